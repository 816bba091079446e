/* Chooses the ridge by cross-validation on contiguous folds.
 *
 * Between two folds lie as many paths as overlap any one, so no two folds share a step of the data.
 * Each fold is summed once; the others' sums merge into its training set. The choice is the largest
 * ridge whose mean score is within one standard error of the best, paired over the folds: noise in
 * the score should favour the control that assumes less. The baseline is given two, because the
 * best of many candidates beats it by one quite often where there is nothing to find. */
#include "fit/validation.h"

#include <math.h>

#include <gsl/gsl_statistics_double.h>

#include "core/check.h"
#include "driver/source.h"
#include "fit/minimise.h"

/* The last is the baseline, to rounding in the cost. */
static const double RIDGES[] = {0,   1e-8, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03,
                                0.1, 0.3,  1,    3,    10,   30,   100,  1e3,  1e12};

enum {
    CANDIDATES = sizeof RIDGES / sizeof *RIDGES
};

typedef struct validation {
    size_t count;
    siglq_quadratic *folds[SLQ_FOLDS];
    double scores[CANDIDATES][SLQ_FOLDS]; /* infinite where there was no solution */
} validation;

/* Assembles `paths` paths from `first` on, and merges them into `whole`. */
static siglq_status add_paths(siglq_context *context, slq_arena *arena, slq_request request,
                              size_t first, size_t paths, siglq_quadratic *whole,
                              siglq_quadratic **part)
{
    const siglq_driver slice = slq_driver_part(request.driver, first, paths);
    request.driver = &slice;
    SLQ_TRY(slq_quadratic_assemble(context, arena, &request, part));
    slq_quadratic_merge(whole, *part);
    return SIGLQ_OK;
}

static siglq_status assemble_folds(siglq_context *context, slq_arena *arena,
                                   const slq_request *request, validation *self,
                                   siglq_quadratic *whole)
{
    const size_t paths = request->driver->paths;
    const size_t gap = request->driver->source->neighbours;
    self->count = slq_min(SLQ_FOLDS, (paths + gap) / (1 + gap));
    if (self->count < 2) {
        return SLQ_INVALID(context,
                           "choosing the ridge needs two folds that share no data: "
                           "at least %zu paths to fit, and there are %zu",
                           gap + 2, paths);
    }
    const size_t inside = paths - (self->count - 1) * gap;
    for (size_t k = 0, first = 0; k < self->count; k++) {
        const size_t size = inside / self->count + (k < inside % self->count);
        SLQ_TRY(add_paths(context, arena, *request, first, size, whole, &self->folds[k]));
        first += size;
        if (gap > 0 && first < paths) {
            SLQ_ARENA(scratch);
            SLQ_TRY(add_paths(context, &scratch, *request, first, gap, whole,
                              &(siglq_quadratic *){NULL}));
            first += gap;
        }
    }
    return SIGLQ_OK;
}

/* The fold's cost. By chance it misses the constraints, and the multipliers price that in. */
static double score(const siglq_quadratic *training, const siglq_quadratic *fold,
                    const slq_minimum *minimum)
{
    double value = slq_quadratic_value(fold, minimum->theta);
    for (size_t c = 0; c < fold->constraints; c++) {
        value += minimum->multipliers[c] * (slq_quadratic_constraint(fold, c, minimum->theta) -
                                            slq_quadratic_constraint(training, c, minimum->theta));
    }
    return value;
}

static siglq_status score_folds(siglq_context *context, const slq_request *request,
                                validation *self)
{
    SLQ_ARENA(arena);
    siglq_quadratic *training = NULL;
    slq_minimum minimum = slq_minimum_create(&arena, self->folds[0]);
    SLQ_TRY(slq_quadratic_allocate(context, &arena, request, &training));
    siglq_context quiet = *context; /* its failures and its progress are not the caller's */
    quiet.progress = NULL;
    for (size_t k = 0; k < self->count; k++) {
        training->paths = 0;
        for (size_t other = 1; other < self->count; other++) {
            slq_quadratic_merge(training, self->folds[(k + other) % self->count]);
        }
        for (size_t i = 0; i < CANDIDATES; i++) {
            SLQ_TRY(
                slq_progress(context, "choosing the ridge",
                             (double)(k * CANDIDATES + i) / (double)(self->count * CANDIDATES)));
            const siglq_status status =
                slq_minimise(&quiet, request->problem, training, RIDGES[i], &minimum);
            if (status == SIGLQ_OUT_OF_MEMORY) {
                return SLQ_FAIL(context, status, "%s", quiet.message);
            }
            self->scores[i][k] =
                status == SIGLQ_OK ? score(training, self->folds[k], &minimum) : HUGE_VAL;
        }
    }
    return SIGLQ_OK;
}

/* If no ridge gives a solution on every fold, the choice is none, and the solve will say why. */
static double choose(const validation *self)
{
    size_t best = 0;
    double least = HUGE_VAL;
    for (size_t i = 0; i < CANDIDATES; i++) {
        const double mean = gsl_stats_mean(self->scores[i], 1, self->count);
        if (slq_all_finite(self->scores[i], self->count) && mean < least) {
            least = mean;
            best = i;
        }
    }
    for (size_t i = CANDIDATES - 1; i > best; i--) {
        double losses[SLQ_FOLDS];
        for (size_t k = 0; k < self->count; k++) {
            losses[k] = self->scores[i][k] - self->scores[best][k];
        }
        const double error = gsl_stats_sd(losses, 1, self->count) / sqrt((double)self->count);
        if (slq_all_finite(losses, self->count) &&
            gsl_stats_mean(losses, 1, self->count) <= (i == CANDIDATES - 1 ? 2 : 1) * error) {
            return RIDGES[i];
        }
    }
    return RIDGES[best];
}

siglq_status slq_choose_ridge(siglq_context *context, slq_arena *arena, const slq_request *request,
                              siglq_quadratic **quadratic, double *ridge)
{
    SLQ_ARENA(scratch);
    validation self;
    SLQ_TRY(slq_quadratic_allocate(context, arena, request, quadratic));
    SLQ_TRY(assemble_folds(context, &scratch, request, &self, *quadratic));
    SLQ_TRY(score_folds(context, request, &self));
    *ridge = choose(&self);
    return SIGLQ_OK;
}
