/* Cross-validation of a quadratic.
 *
 * Each fold is summed once for a family; the others' sums merge into its training set. The choice
 * is the simplest candidate whose mean score is within one standard error of the best, paired over
 * the folds (Breiman, Friedman, Olshen and Stone 1984, "Classification and regression trees"):
 * noise in the score should favour the control that assumes less. Fewer words are simpler, and then
 * a larger ridge. */
#include "fit/validation.h"

#include <math.h>

#include <gsl/gsl_statistics_double.h>

#include "core/check.h"
#include "fit/minimise.h"

typedef struct candidate {
    size_t shape;
    double words;
    double ridge;
    bool blind;               /* it ignores the noise */
    double scores[SLQ_FOLDS]; /* infinite where there was no solution */
} candidate;

typedef struct validation {
    const slq_candidates *list;
    slq_request request; /* of the family at hand */
    slq_folds cut;
    siglq_quadratic *folds[SLQ_FOLDS];
    size_t count;
    candidate *candidates; /* shapes x ridges */
} validation;

/* Assembles each fold into `arena`, and merges them and the gaps into `whole`. */
static siglq_status assemble_folds(siglq_context *context, slq_arena *arena, validation *self,
                                   siglq_quadratic *whole)
{
    slq_request request = self->request;
    for (size_t i = 0; i < 2 * self->cut.count - 1; i++) {
        SLQ_ARENA(gap_arena);
        siglq_quadratic *gap = NULL;
        siglq_quadratic **part = i % 2 == 1 ? &gap : &self->folds[i / 2];
        request.driver = &self->cut.parts[i];
        if (request.driver->paths > 0) {
            SLQ_TRY(
                slq_quadratic_assemble(context, i % 2 == 1 ? &gap_arena : arena, &request, part));
            slq_quadratic_merge(whole, *part);
        }
    }
    return SIGLQ_OK;
}

/* The cost on a fold of the fit to its training set. By chance it misses the constraints, and the
 * multipliers price that in. */
static siglq_status score(siglq_context *context, const validation *self, siglq_quadratic *training,
                          const siglq_quadratic *fold, double ridge, double *value)
{
    SLQ_ARENA(arena);
    slq_minimum minimum;
    SLQ_TRY(slq_minimise(context, &arena, self->request.problem, training, ridge, &minimum));
    *value = slq_quadratic_value(fold, minimum.theta);
    for (size_t c = 0; c < fold->constraints; c++) {
        *value += minimum.multipliers[c] * (slq_quadratic_constraint(fold, c, minimum.theta) -
                                            slq_quadratic_constraint(training, c, minimum.theta));
    }
    return SIGLQ_OK;
}

static siglq_status score_shape(siglq_context *context, const validation *self, size_t shape,
                                size_t k, siglq_quadratic *training)
{
    const slq_candidates *list = self->list;
    const slq_features features = slq_candidate_features(list, shape);
    SLQ_ARENA(arena);
    siglq_quadratic *fold = NULL;
    SLQ_TRY(slq_quadratic_restrict(context, &arena, training, features, &training));
    SLQ_TRY(slq_quadratic_restrict(context, &arena, self->folds[k], features, &fold));
    siglq_context quiet = *context; /* its failures and its progress are not the caller's */
    quiet.progress = NULL;
    for (size_t r = 0; r < list->ridge_count; r++) {
        const size_t index = shape * list->ridge_count + r;
        candidate *one = &self->candidates[index];
        SLQ_TRY(slq_progress(
            context, list->shape_count > 1 ? "choosing the control" : "choosing the ridge",
            (double)(k * self->count + index) / (double)(self->cut.count * self->count)));
        const siglq_status status =
            score(&quiet, self, training, fold, one->ridge, &one->scores[k]);
        if (status == SIGLQ_OUT_OF_MEMORY) {
            return SLQ_FAIL(context, status, "%s", quiet.message);
        }
        one->scores[k] = status == SIGLQ_OK ? one->scores[k] : HUGE_VAL;
    }
    return SIGLQ_OK;
}

static siglq_status score_family(siglq_context *context, validation *self, size_t family,
                                 siglq_quadratic *whole)
{
    SLQ_ARENA(arena);
    siglq_quadratic *training = NULL;
    SLQ_TRY(assemble_folds(context, &arena, self, whole));
    SLQ_TRY(slq_quadratic_allocate(context, &arena, &self->request, &training));
    for (size_t k = 0; k < self->cut.count; k++) {
        training->paths = 0;
        for (size_t other = 1; other < self->cut.count; other++) {
            slq_quadratic_merge(training, self->folds[(k + other) % self->cut.count]);
        }
        for (size_t shape = 0; shape < self->list->shape_count; shape++) {
            if (self->list->shapes[shape].family == family) {
                SLQ_TRY(score_shape(context, self, shape, k, training));
            }
        }
    }
    return SIGLQ_OK;
}

/* The candidate with the least mean score, among the blind ones if `blind`. NULL if none has a
 * solution on every fold. */
static const candidate *find_best(const validation *self, bool blind)
{
    const candidate *best = NULL;
    double least = HUGE_VAL;
    for (const candidate *one = self->candidates; one < self->candidates + self->count; one++) {
        const double mean = gsl_stats_mean(one->scores, 1, self->cut.count);
        if ((one->blind || !blind) && slq_all_finite(one->scores, self->cut.count) &&
            mean < least) {
            least = mean;
            best = one;
        }
    }
    return best;
}

/* If no candidate has a solution on every fold, the choice is the largest shape of the first family
 * with the least ridge, and the solve will say why. */
static const candidate *choose(const validation *self)
{
    const candidate *best = find_best(self, false);
    const candidate *baseline = find_best(self, true);
    if (best == NULL) {
        size_t shape = 0;
        while (shape + 1 < self->list->shape_count && self->list->shapes[shape + 1].family == 0) {
            shape++;
        }
        return &self->candidates[shape * self->list->ridge_count];
    }
    best = baseline != NULL && slq_folds_are_close(&self->cut, baseline->scores, best->scores,
                                                   SLQ_BASELINE_ERRORS)
               ? baseline
               : best;
    const candidate *chosen = best;
    for (const candidate *one = self->candidates; one < self->candidates + self->count; one++) {
        const bool simpler =
            one->words != chosen->words ? one->words < chosen->words : one->ridge > chosen->ridge;
        if (one->blind == best->blind && simpler &&
            slq_folds_are_close(&self->cut, one->scores, best->scores, 1)) {
            chosen = one;
        }
    }
    return chosen;
}

siglq_status slq_validate(siglq_context *context, slq_arena *arena, const slq_request *request,
                          const slq_candidates *candidates, siglq_quadratic **quadratic,
                          double *ridge)
{
    validation self = {.list = candidates,
                       .request = *request,
                       .count = candidates->shape_count * candidates->ridge_count};
    SLQ_TRY(slq_folds_cut(context, request->driver, candidates->shape_count > 1, &self.cut));
    self.candidates = SLQ_NEW(arena, self.count, candidate);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; i < self.count; i++) {
        const size_t shape = i / candidates->ridge_count;
        const slq_features features = slq_candidate_features(candidates, shape);
        const double own = candidates->ridges[i % candidates->ridge_count];
        self.candidates[i] =
            (candidate){shape,
                        slq_features_estimate(&features),
                        own,
                        slq_features_are_blind(&features) || own == SLQ_ENDLESS_RIDGE,
                        {0}};
    }
    siglq_quadratic *wholes[SLQ_MAX_FAMILIES];
    for (size_t family = 0; family < candidates->family_count; family++) {
        self.request = *request;
        SLQ_TRY(
            slq_request_set_features(context, arena, &self.request, candidates->families[family]));
        SLQ_TRY(slq_quadratic_allocate(context, arena, &self.request, &wholes[family]));
        SLQ_TRY(score_family(context, &self, family, wholes[family]));
    }
    const candidate *chosen = choose(&self);
    /* Where no word sees the noise, every ridge is as good as the least. */
    const slq_features features = slq_candidate_features(candidates, chosen->shape);
    const bool idle = candidates->shape_count > 1 && slq_features_are_blind(&features);
    *ridge = idle ? candidates->ridges[0] : chosen->ridge;
    return slq_quadratic_restrict(context, arena, wholes[candidates->shapes[chosen->shape].family],
                                  features, quadratic);
}
