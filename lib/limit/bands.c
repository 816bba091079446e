/* Turns a problem's limits into a control's bands: samples them as rules, plans for those of each
 * control together, and writes the rules and the plan's facets as bands. */
#include "limit/bands.h"

#include <stdio.h>
#include <string.h>

#include "core/check.h"
#include "limit/eliminate.h"
#include "limit/fill.h"
#include "limit/plan.h"

typedef struct builder {
    const siglq_problem *problem;
    slq_rules rules;
    slq_grid_map map;
    slq_filler filler;
    slq_facets facets;
    char *unplanned;
} builder;

/* The most bands that state no rule: a plan's for each control, and a watch for each rule. */
static size_t most_facets(const siglq_problem *problem, size_t rules)
{
    return slq_min(problem->controls, rules) * SLQ_MAX_FACETS + rules;
}

double slq_bands_bytes(const siglq_problem *problem, size_t steps)
{
    if (problem->limits == NULL) {
        return 0;
    }
    const size_t count = slq_rules_count(problem);
    return slq_dynamics_bytes(problem) + slq_step_map_bytes(problem, 0) +
           slq_rules_bytes(problem, steps) + slq_eliminator_bytes(1, 2 * count) +
           sizeof(slq_band) * (double)most_facets(problem, count) +
           sizeof(double) * (double)count * ((double)steps + 1) * (double)(problem->states + 4);
}

static void report(const builder *self, const slq_rule *rule, const char *reason)
{
    char label[SLQ_LABEL_SIZE];
    if (*self->unplanned == '\0') {
        snprintf(self->unplanned, SLQ_MESSAGE_SIZE, "the limits of %s cannot be planned for: %s",
                 slq_limit_label(self->problem, rule->limit, label), reason);
    }
}

static bool is_planned_with(const slq_rule *rule, size_t k)
{
    return rule->control == k && rule->bounded && rule->kind != SLQ_RULE_NOISY;
}

static bool has_two_limits(const slq_rule *rule, size_t steps)
{
    return slq_all_finite(rule->limits + 2, 2 * steps);
}

/* Reports a state that the control moves only through others, if nothing bounds those. To put it
 * right on each step can take a control that grows without end. */
static void report_loops(const builder *self, const slq_rules *group)
{
    bool held = false;
    for (size_t r = 0; r < group->count; r++) {
        held |= !group->list[r].indirect && has_two_limits(&group->list[r], self->map.steps);
    }
    for (size_t r = 0; !held && r < group->count; r++) {
        if (group->list[r].indirect) {
            report(self, &group->list[r],
                   "its control moves it only through other states, and may swing ever wider to "
                   "keep it. Give that control, or a state that it moves directly, two limits");
        }
    }
}

static siglq_status create_motion(siglq_context *context, slq_arena *arena, builder *self,
                                  const slq_rules *group, slq_motion *motion)
{
    bool *chosen = SLQ_NEW(arena, self->problem->states, bool);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t r = 0; r < group->count; r++) {
        for (size_t j = 0; j < self->problem->states; j++) {
            chosen[j] |= group->list[r].sources[j];
        }
    }
    return slq_motion_create(context, arena, &self->map, chosen, group->list->control, motion);
}

/* Fills the bands of a group's rules on states, and adds those of the other facets of `sets`, which
 * may be NULL. A rule with several sources also gets a watch, because those can grow until its band
 * is lost in their rounding. */
static siglq_status fill_group(siglq_context *context, builder *self, const slq_rules *group,
                               const slq_motion *motion, slq_polytope *sets)
{
    double slack = 0;
    for (size_t r = 0; r < group->count; r++) {
        const slq_rule *rule = &group->list[r];
        if (rule->kind == SLQ_RULE_STATES) {
            SLQ_TRY(slq_fill_states(context, &self->filler, motion, rule, sets));
            if (!rule->alone) {
                SLQ_TRY(slq_fill_watch(context, &self->filler, rule, &self->facets));
            }
        }
        slack = fmax(slack, rule->band->slack);
    }
    return sets != NULL
               ? slq_fill_facets(context, &self->filler, motion, sets, slack, &self->facets)
               : SIGLQ_OK;
}

/* Serves a rule whose group could not be planned for. If it has one source, it is planned for with
 * the control's `own` limits alone, which may be NULL. If not, it is kept one step at a time. */
static siglq_status serve_alone(siglq_context *context, builder *self, const slq_rule *rule,
                                const slq_rule *own)
{
    slq_rule pair[] = {*rule, own != NULL ? *own : *rule};
    const slq_rules group = {own != NULL ? 2 : 1, pair};
    SLQ_ARENA(arena);
    slq_motion motion;
    slq_limit_plan plan = {.sets = NULL};
    SLQ_TRY(create_motion(context, &arena, self, &group, &motion));
    if (rule->alone) {
        SLQ_TRY(slq_limit_plan_create(context, &arena, &motion, &group, &plan));
    }
    return fill_group(context, self, &group, &motion, plan.sets);
}

static siglq_status serve_control(siglq_context *context, builder *self, size_t k)
{
    SLQ_ARENA(arena);
    slq_rules group = {0, SLQ_NEW(&arena, self->rules.count, slq_rule)};
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t r = 0; r < self->rules.count; r++) {
        if (is_planned_with(&self->rules.list[r], k)) {
            group.list[group.count++] = self->rules.list[r];
        }
    }
    if (group.count == 0 || group.list->kind == SLQ_RULE_OWN) {
        return SIGLQ_OK;
    }
    report_loops(self, &group);
    slq_motion motion;
    slq_limit_plan plan;
    SLQ_TRY(create_motion(context, &arena, self, &group, &motion));
    SLQ_TRY(slq_limit_plan_create(context, &arena, &motion, &group, &plan));
    if (plan.outcome == SLQ_PLAN_UNSETTLED) {
        report(self, group.list,
               "the states from which they can be kept still shrink after 100 windows, so a longer "
               "run may break them");
    }
    if (plan.outcome != SLQ_PLAN_CROWDED) {
        return fill_group(context, self, &group, &motion, plan.sets);
    }
    report(self, group.list,
           "the states from which they can be kept make a shape with too many sides (512 are "
           "allowed), so they may be broken. Fewer steps would give it fewer");
    const slq_rule *last = &group.list[group.count - 1];
    for (size_t r = 0; r < group.count && group.list[r].kind != SLQ_RULE_OWN; r++) {
        SLQ_TRY(
            serve_alone(context, self, &group.list[r], last->kind == SLQ_RULE_OWN ? last : NULL));
    }
    return SIGLQ_OK;
}

/* Gives each rule a band that has its limits. That is all that a control's own need, and a rule
 * that bounds nothing. */
static siglq_status start_bands(siglq_context *context, const builder *self, slq_band *bands)
{
    const slq_filler *filler = &self->filler;
    const size_t steps = self->map.steps;
    for (size_t r = 0; r < self->rules.count; r++) {
        slq_rule *rule = &self->rules.list[r];
        slq_band *band = &bands[r];
        rule->band = band;
        *band = slq_band_create(filler->arena, filler->shape,
                                rule->limit->weights != NULL ? SLQ_FACET : rule->limit->variable);
        SLQ_TRY(slq_arena_check(context, filler->arena));
        band->control = rule->control;
        memcpy(band->bounds, rule->limits, 2 * steps * sizeof(double));
        if (band->limits != NULL) {
            memcpy(band->limits, rule->limits, 2 * (steps + 1) * sizeof(double));
        }
        if (rule->kind == SLQ_RULE_MIXED || rule->kind == SLQ_RULE_NOISY) {
            SLQ_TRY(slq_fill_mixed(context, filler, rule));
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_bands_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, siglq_control *control,
                              char unplanned[SLQ_MESSAGE_SIZE])
{
    *unplanned = '\0';
    SLQ_ARENA(scratch);
    builder self = {.problem = problem, .unplanned = unplanned};
    slq_dynamics dynamics;
    SLQ_TRY(slq_rules_create(context, &scratch, problem, control->steps, &self.rules));
    SLQ_TRY(slq_dynamics_create(context, &scratch, problem, &dynamics));
    const size_t count = self.rules.count;
    self.map = slq_grid_map_create(context, &scratch, &dynamics, control->steps);
    self.filler = (slq_filler){.arena = arena, .shape = control, .start = dynamics.start};
    self.filler.leverages = SLQ_NEW(&scratch, control->steps, double);
    self.filler.normal = SLQ_NEW(&scratch, problem->states, double);
    self.filler.row = SLQ_NEW(&scratch, problem->states + 1, double);
    self.facets.bands = SLQ_NEW(&scratch, most_facets(problem, count) + count, slq_band);
    slq_band *stated = SLQ_NEW(&scratch, count, slq_band);
    SLQ_TRY(slq_arena_check(context, &scratch));

    SLQ_TRY(start_bands(context, &self, stated));
    for (size_t k = 0; k < problem->controls; k++) {
        SLQ_TRY(serve_control(context, &self, k));
    }
    memcpy(self.facets.bands + self.facets.count, stated, count * sizeof *stated);
    control->sums = slq_limits_hash(problem);
    control->band_count = self.facets.count + count;
    control->bands = slq_duplicate(arena, self.facets.bands, control->band_count, sizeof *stated);
    return slq_arena_check(context, arena);
}

siglq_status slq_bands_compare(siglq_context *context, const siglq_problem *problem,
                               const siglq_control *control, bool *same)
{
    const size_t length = 2 * (control->steps + 1);
    SLQ_ARENA(arena);
    double *limits = SLQ_NEW(&arena, length, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    siglq_context quiet = *context; /* limits that do not suit the grid are only different */
    size_t unmatched = 0;
    for (size_t variable = 0; variable < problem->states + problem->controls; variable++) {
        unmatched += slq_problem_is_limited(problem, variable);
    }
    *same = control->sums == slq_limits_hash(problem);
    for (size_t b = 0; *same && b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        if (band->variable == SLQ_FACET) {
            continue;
        }
        *same =
            slq_problem_is_limited(problem, band->variable) &&
            slq_limits_sample(&quiet, problem, band->variable, control->steps, limits) == SIGLQ_OK;
        for (size_t i = 0; i < length; i += 2) {
            double kept[] = {band->limits[i], band->limits[i + 1]};
            slq_forget_far_bounds(kept); /* which a control of 1.1.0 may have */
            *same &= limits[i] == kept[0] && limits[i + 1] == kept[1];
        }
        unmatched--;
    }
    *same &= unmatched == 0;
    return SIGLQ_OK;
}
