/* Cross-validation of a descent. Each candidate is fitted by the first stages of the same descent,
 * and scored by its backtest on the fold that was left out. The shapes are tried at one ridge, and
 * two larger ridges at the best shape.
 *
 * Spikes make the scores noisy, and the best of many is partly luck. So a family displaces an
 * earlier, simpler one only by a standard error, and the winner its baseline only by two. */
#include "fit/validation.h"

#include <gsl/gsl_statistics_double.h>

#include "core/check.h"
#include "evaluate/backtest.h"

enum {
    STAGES = 2,
    RIDGES = 2
};

static const double RIDGE_PATHS[RIDGES] = {10, 100}; /* each ridge, times the number of paths */

typedef struct entrant {
    slq_choice choice;
    double scores[SLQ_FOLDS];
    double mean;
} entrant;

typedef struct contest {
    const slq_descent *descent;
    const char *stage;
    slq_folds folds;
    double fits; /* in all, and so far */
    double done;
    entrant best;
} contest;

static siglq_status score_fold(siglq_context *context, contest *self, const slq_choice *choice,
                               size_t k, double *score)
{
    const slq_selection *paths = &self->descent->paths;
    const siglq_driver *fold = &self->folds.parts[2 * k];
    const size_t first = fold->first - paths->driver->first;
    const size_t gap = paths->driver->source->neighbours;
    const slq_course course = {.features = choice->features,
                               .ridge = choice->ridge,
                               .stages = STAGES,
                               .gap = k > 0 ? first - gap : 0,
                               .gap_end =
                                   first + fold->paths + (k + 1 < self->folds.count ? gap : 0),
                               .stage = self->stage,
                               .from = self->done / self->fits,
                               .to = (self->done + 1) / self->fits};
    self->done++;
    SLQ_ARENA(arena);
    slq_fitted fitted;
    SLQ_TRY(slq_descend(context, &arena, self->descent, &course, &fitted));
    const slq_comparison trial = {
        .problem = paths->ledger->dynamics.problem, .driver = fold, .controls = {&fitted.control}};
    return slq_backtest_objective(context, &trial, score);
}

static siglq_status score(siglq_context *context, contest *self, entrant *one)
{
    for (size_t k = 0; k < self->folds.count; k++) {
        SLQ_TRY(score_fold(context, self, &one->choice, k, &one->scores[k]));
    }
    one->mean = gsl_stats_mean(one->scores, 1, self->folds.count);
    return SIGLQ_OK;
}

/* Makes a choice the leader if it scores better. */
static siglq_status enter(siglq_context *context, contest *self, slq_choice choice, entrant *leader)
{
    entrant one = {.choice = choice};
    SLQ_TRY(score(context, self, &one));
    if (one.mean < leader->mean) {
        *leader = one;
    }
    return SIGLQ_OK;
}

/* Each candidate is a search of its own, so not every shape is worth one. A family has its top
 * shape, and at its full degree the levels up to 4 and the even ones; with memories, the even ones.
 */
static bool is_tried(const slq_candidates *candidates, size_t index)
{
    const slq_shape_choice shape = candidates->shapes[index];
    const slq_features *top = &candidates->families[shape.family];
    const bool on_grid = shape.level % 2 == 0 || (shape.level < 4 && top->memories == 0);
    return shape.degree >= slq_min(top->degree, shape.level) &&
           (on_grid || shape.level == top->level);
}

static siglq_status try_family(siglq_context *context, contest *self,
                               const slq_candidates *candidates, size_t family, double ridge)
{
    entrant leader = {.mean = HUGE_VAL};
    for (size_t i = 0; i < candidates->shape_count; i++) {
        if (candidates->shapes[i].family == family && is_tried(candidates, i)) {
            const slq_choice choice = {slq_candidate_features(candidates, i), ridge};
            SLQ_TRY(enter(context, self, choice, &leader));
        }
    }
    if (leader.mean < self->best.mean &&
        (family == 0 || !slq_folds_are_close(&self->folds, self->best.scores, leader.scores, 1))) {
        self->best = leader;
    }
    return SIGLQ_OK;
}

siglq_status slq_select_by_descent(siglq_context *context, const siglq_solver *solver,
                                   const slq_descent *descent, const slq_candidates *candidates,
                                   slq_choice *choice)
{
    const siglq_driver *driver = descent->paths.driver;
    const bool levels = solver->level_rule == SLQ_LEVEL_AUTO;
    const size_t ridges = solver->has_ridge && !solver->auto_ridge ? 0 : RIDGES;
    contest self = {.descent = descent,
                    .stage = levels ? "choosing the control" : "choosing the ridge",
                    .best = {.choice = *choice, .mean = HUGE_VAL}};
    SLQ_TRY(slq_folds_cut(context, driver, levels, &self.folds));
    size_t entrants = ridges + 1;
    for (size_t i = 0; i < candidates->shape_count; i++) {
        entrants += is_tried(candidates, i);
    }
    self.fits = (double)(entrants * self.folds.count);
    for (size_t family = 0; family < candidates->family_count; family++) {
        SLQ_TRY(try_family(context, &self, candidates, family, choice->ridge));
    }
    *choice = self.best.choice;
    if (slq_features_are_blind(&choice->features)) {
        return SIGLQ_OK;
    }
    for (size_t r = 0; r < ridges; r++) {
        SLQ_TRY(enter(context, &self,
                      (slq_choice){choice->features, RIDGE_PATHS[r] / (double)driver->paths},
                      &self.best));
    }
    entrant baseline = {.choice = {slq_features_blind(choice->features), choice->ridge}};
    SLQ_TRY(score(context, &self, &baseline));
    if (!slq_folds_are_close(&self.folds, baseline.scores, self.best.scores, SLQ_BASELINE_ERRORS)) {
        *choice = self.best.choice;
    } else if (levels) {
        *choice = baseline.choice;
    } else {
        choice->ridge = SLQ_ENDLESS_RIDGE;
    }
    return SIGLQ_OK;
}
