/* The controllable sets of Borrelli, Bemporad and Morari 2017, "Predictive Control for Linear and
 * Hybrid Systems". Backward from the horizon,
 *
 *     S_i = { x : x meets its limits at sample i, and some allowed u has A x + b u + c in S_i+1 }.
 *
 * With carry, the last set also holds only states that start the next window within S_0. */
#include "limit/plan.h"

#include "core/check.h"
#include "core/limit.h"
#include "feature/transform.h"
#include "limit/eliminate.h"

typedef struct planner {
    const siglq_problem *problem;
    const slq_motion *motion;
    const slq_rules *rules;
    slq_eliminator eliminator;
    double *row; /* on (x, u) */
} planner;

static siglq_status infeasible(siglq_context *context, const planner *self)
{
    const siglq_problem *problem = self->problem;
    char label[SLQ_LABEL_SIZE];
    slq_problem_label(problem, problem->states + self->motion->control, label);
    if (problem->carried != NULL) {
        return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                        "the limits cannot be met from x0: no values of %s keep them all in one "
                        "window after another",
                        label);
    }
    return SLQ_FAIL(
        context, SIGLQ_INFEASIBLE,
        "the limits cannot be met from x0: no values of %s keep them all up to t = %.6g", label,
        problem->horizon);
}

/* The failure where the set of a sample is empty. */
static siglq_status cannot_continue(siglq_context *context, const planner *self, size_t sample)
{
    const siglq_problem *problem = self->problem;
    if (self->motion->dimension > 1) {
        return infeasible(context, self);
    }
    char label[SLQ_LABEL_SIZE];
    return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                    "the limits of %s cannot be met%s: from no value that is allowed at t = %.6g "
                    "can its control reach those that follow",
                    slq_problem_label(problem, self->motion->states[0], label),
                    problem->carried != NULL ? " in one window after another" : "",
                    slq_grid_time(problem->horizon, self->motion->steps, sample));
}

/* The failure where x0 is outside the first set. */
static siglq_status cannot_start(siglq_context *context, const planner *self,
                                 const slq_polytope *set)
{
    if (set->dimension > 1) {
        return infeasible(context, self);
    }
    double lower = -HUGE_VAL;
    double upper = HUGE_VAL;
    for (size_t i = 0; i < set->count; i++) {
        if (set->normals[i] > 0) {
            upper = 0 + set->bounds[i].value; /* never -0 */
        } else {
            lower = 0 - set->bounds[i].value;
        }
    }
    char label[SLQ_LABEL_SIZE];
    return SLQ_FAIL(
        context, SIGLQ_INFEASIBLE,
        "the limits of %s cannot be met from x0: it starts at %.9g, but to meet them "
        "within the limits of its control%s it must start from %.9g to %.9g",
        slq_problem_label(self->problem, self->motion->states[0], label), self->motion->start[0],
        self->problem->carried != NULL ? ", in one window after another," : "", lower, upper);
}

/* Adds a sample's limits: those on x to the set, and those with u to the joint inequalities. */
static void add_limits(planner *self, size_t sample)
{
    const slq_motion *motion = self->motion;
    for (size_t r = 0; r < self->rules->count; r++) {
        const slq_rule *rule = &self->rules->list[r];
        slq_motion_gather(motion, rule->weights[sample], self->row);
        self->row[motion->dimension] =
            rule->weights[sample][self->problem->states + motion->control];
        for (size_t side = 0; side < 2; side++) {
            const double sign = side == 0 ? -1 : 1;
            const double limit = rule->limits[2 * sample + side];
            const slq_sum bound = {sign * limit, fabs(limit)};
            if (isinf(limit)) {
                continue;
            }
            if (rule->kind == SLQ_RULE_STATES) {
                slq_polytope_cut(&self->eliminator.set, sign, self->row, bound);
            } else if (sample < motion->steps) {
                slq_eliminator_add(&self->eliminator, sign, self->row, bound);
            }
        }
    }
}

/* Cuts the last set down to the states that start the next window in `first`. There the states
 * that are not carried are at x0. */
static void wrap(planner *self, const slq_polytope *first)
{
    const slq_motion *motion = self->motion;
    for (size_t i = 0; i < first->count; i++) {
        slq_sum bound = first->bounds[i];
        for (size_t j = 0; j < motion->dimension; j++) {
            self->row[j] = slq_normal(first, i)[j];
            if (!self->problem->carried[motion->states[j]]) {
                slq_sum_add(&bound, -self->row[j] * motion->start[j]);
                self->row[j] = 0;
            }
        }
        slq_polytope_cut(&self->eliminator.set, 1, self->row, bound);
    }
}

/* Goes through the window once, unless a set is crowded. `first` is the first set of the next
 * window, which has no facets if there is none. */
static siglq_status go_back(siglq_context *context, slq_arena *arena, planner *self,
                            const slq_polytope *first, slq_polytope *sets)
{
    const slq_motion *motion = self->motion;
    slq_eliminator *eliminator = &self->eliminator;
    const slq_polytope whole = {.dimension = motion->dimension};
    double bytes = 0;
    for (size_t sample = motion->steps + 1; sample-- > 0;) {
        const bool last = sample == motion->steps;
        const slq_polytope *next = last ? &whole : &sets[sample + 1];
        SLQ_TRY(slq_progress(context, "planning for the limits",
                             1 - (double)sample / (double)motion->steps));
        slq_eliminator_start(eliminator, motion, sample, next);
        add_limits(self, sample);
        if (last) {
            wrap(self, first);
        }
        slq_eliminate(eliminator, next);
        if (eliminator->set.empty) {
            return cannot_continue(context, self, sample);
        }
        if (eliminator->crowded) {
            return SIGLQ_OK;
        }
        bytes += slq_polytope_bytes(motion->dimension, eliminator->set.count);
        SLQ_TRY(slq_check_memory(context, "the plan for the limits", bytes));
        sets[sample] = slq_polytope_duplicate(arena, &eliminator->set);
        SLQ_TRY(slq_arena_check(context, arena));
    }
    return slq_polytope_holds(sets, motion->start) ? SIGLQ_OK : cannot_start(context, self, sets);
}

/* Whether a round took less than `tolerance` from the set `before`, of which `after` is a part. */
static bool is_same(planner *self, const slq_polytope *before, const slq_polytope *after,
                    double tolerance)
{
    slq_tableau *tableau = &self->eliminator.tableau;
    tableau->allowance = HUGE_VAL;
    bool same = true;
    for (size_t i = 0; same && i < after->count; i++) {
        const double enough = after->bounds[i].value + tolerance * after->bounds[i].size;
        same = slq_support(tableau, before, slq_normal(after, i), enough).value <= enough;
    }
    return same;
}

siglq_status slq_limit_plan_create(siglq_context *context, slq_arena *arena,
                                   const slq_motion *motion, const slq_rules *rules,
                                   slq_limit_plan *plan)
{
    const size_t d = motion->dimension;
    planner self = {.problem = motion->dynamics->problem, .motion = motion, .rules = rules};
    SLQ_TRY(slq_check_memory(context, "the plan for the limits",
                             slq_eliminator_bytes(d, 2 * rules->count)));
    SLQ_ARENA(scratch);
    self.eliminator = slq_eliminator_create(&scratch, d, 2 * rules->count);
    self.row = SLQ_NEW(&scratch, d + 1, double);
    SLQ_TRY(slq_arena_check(context, &scratch));
    slq_polytope *sets = SLQ_NEW(arena, motion->steps + 1, slq_polytope);
    SLQ_TRY(slq_arena_check(context, arena));

    /* An unstable state would magnify what a round still took, so the rounds go on until that is
     * rounding, though the leeway will do in the end. */
    slq_polytope first = {.dimension = d};
    for (size_t round = 1;; round++) {
        SLQ_ARENA(made);
        SLQ_TRY(go_back(context, &made, &self, &first, sets));
        if (self.eliminator.crowded) {
            *plan = (slq_limit_plan){SLQ_PLAN_CROWDED, NULL};
            return SIGLQ_OK;
        }
        const double tolerance = round < SLQ_MAX_ROUNDS ? 4 * SLQ_ROUNDING : SLQ_LEEWAY;
        const bool settled =
            self.problem->carried == NULL || is_same(&self, &first, sets, tolerance);
        if (settled || round == SLQ_MAX_ROUNDS) {
            slq_arena_move(arena, &made);
            *plan = (slq_limit_plan){settled ? SLQ_PLAN_MADE : SLQ_PLAN_UNSETTLED, sets};
            return SIGLQ_OK;
        }
        first = slq_polytope_duplicate(&scratch, sets);
        SLQ_TRY(slq_arena_check(context, &scratch));
    }
}
