/* Samples a problem's limits, and traces each through the dynamics to the control that moves it. */
#include "limit/rule.h"

#include <math.h>

#include "core/check.h"
#include "limit/polytope.h"

size_t slq_rules_count(const siglq_problem *problem)
{
    size_t count = 0;
    for (size_t variable = 0; variable < problem->states + problem->controls; variable++) {
        count += slq_problem_is_limited(problem, variable);
    }
    for (const slq_limit *limit = problem->limits; limit != NULL; limit = limit->next) {
        count += slq_limit_leads(problem, limit);
    }
    return count;
}

double slq_rules_bytes(const siglq_problem *problem, size_t steps)
{
    const double numbers = 3 * ((double)steps + 1) + (double)problem->states;
    return (double)slq_rules_count(problem) * (2 * sizeof(slq_rule) + sizeof(double) * numbers);
}

/* Whether a coefficient of `role` lets entry `column` of a part of z move a state. */
static bool enters(const siglq_problem *problem, size_t state, slq_role role, slq_part part,
                   size_t column)
{
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const slq_coefficient_kind kind = slq_coefficient_kinds[c];
        const size_t row = slq_coefficient_size(problem, c) / problem->states;
        const bool whole_row = role == SLQ_ROLE_NOISE;
        if (kind.role == role && (whole_row || kind.columns == part) &&
            slq_problem_has_entries(problem, c, state * row + column, whole_row ? row : 1)) {
            return true;
        }
    }
    return false;
}

/* What reaches a rule. Each index is SIZE_MAX if there is none. */
typedef struct reach {
    size_t noisy;       /* the nearest state that noise moves */
    size_t controls[2]; /* the first two, of which those that the rule has come first */
    size_t held;        /* the controls that it has */
    size_t sources;
    bool direct; /* it has a control, or a state that one moves */
} reach;

static void note_control(reach *found, size_t k)
{
    if (found->controls[0] == SIZE_MAX) {
        found->controls[0] = k;
    } else if (found->controls[0] != k && found->controls[1] == SIZE_MAX) {
        found->controls[1] = k;
    }
}

/* Marks a rule's sources, breadth first. `queue` has room for the states. */
static reach trace(const siglq_problem *problem, const slq_rule *rule, size_t *queue)
{
    reach found = {.noisy = SIZE_MAX, .controls = {SIZE_MAX, SIZE_MAX}};
    for (size_t k = 0; k < problem->controls; k++) {
        if (slq_limit_has(problem, rule->limit, problem->states + k)) {
            note_control(&found, k);
            found.held++;
            found.direct = true;
        }
    }
    for (size_t j = 0; j < problem->states; j++) {
        if (slq_limit_has(problem, rule->limit, j)) {
            rule->sources[j] = true;
            queue[found.sources++] = j;
        }
    }
    const size_t own = found.sources;
    for (size_t next = 0; next < found.sources; next++) {
        const size_t state = queue[next];
        if (enters(problem, state, SLQ_ROLE_NOISE, SLQ_PART_ONE, 0)) {
            found.noisy = state;
            break;
        }
        for (size_t k = 0; k < problem->controls; k++) {
            if (enters(problem, state, SLQ_ROLE_DRIFT, SLQ_PART_CONTROL, k)) {
                note_control(&found, k);
                found.direct |= next < own;
            }
        }
        for (size_t j = 0; j < problem->states; j++) {
            if (!rule->sources[j] && enters(problem, state, SLQ_ROLE_DRIFT, SLQ_PART_STATE, j)) {
                rule->sources[j] = true;
                queue[found.sources++] = j;
            }
        }
    }
    return found;
}

static siglq_status refuse_unkeepable(siglq_context *context, const siglq_problem *problem,
                                      const slq_limit *limit, reach found)
{
    char labels[3][SLQ_LABEL_SIZE];
    const char *label = slq_limit_label(problem, limit, labels[0]);
    if (found.noisy != SIZE_MAX && found.held == 0) {
        const bool through = found.noisy != limit->variable;
        return SLQ_INVALID(context,
                           "%s cannot be limited, because noise reaches it%s%s: give it a cost, or "
                           "write a limit that also has the control in it",
                           label, through ? " through " : "",
                           through ? slq_problem_label(problem, found.noisy, labels[1]) : "");
    }
    if (found.controls[1] != SIZE_MAX && (found.noisy == SIZE_MAX || found.held > 1)) {
        return SLQ_INVALID(
            context,
            "%s cannot be limited, because both %s and %s move it, and each control is clipped "
            "alone: %s",
            label, slq_problem_label(problem, problem->states + found.controls[0], labels[1]),
            slq_problem_label(problem, problem->states + found.controls[1], labels[2]),
            limit->weights == NULL ? "use one control that takes either sign, or give it a cost"
                                   : "limit its parts one by one, or give the sum a cost");
    }
    if (found.controls[0] == SIZE_MAX) {
        return SLQ_INVALID(context, "%s cannot be limited, because no control moves it", label);
    }
    return SIGLQ_OK;
}

static slq_rule_kind kind_of(const slq_rule *rule, reach found)
{
    if (found.held == 0) {
        return SLQ_RULE_STATES;
    }
    if (rule->limit->weights == NULL) {
        return SLQ_RULE_OWN;
    }
    return found.noisy == SIZE_MAX ? SLQ_RULE_MIXED : SLQ_RULE_NOISY;
}

typedef struct maker {
    const siglq_problem *problem;
    size_t steps;
    size_t *queue;
    const double *unit; /* a 1 among zeros, of which a variable's weights are a part */
    slq_rules made;
} maker;

static siglq_status add_rule(siglq_context *context, slq_arena *arena, maker *self,
                             const slq_limit *limit)
{
    const siglq_problem *problem = self->problem;
    const size_t steps = self->steps;
    slq_rule rule = {.limit = limit, .weights = SLQ_NEW(arena, steps + 1, const double *)};
    rule.limits = SLQ_NEW(arena, 2 * (steps + 1), double);
    rule.sources = SLQ_NEW(arena, problem->states, bool);
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(slq_limits_sample_like(context, problem, limit, steps, rule.limits));
    for (size_t i = 0; i <= steps; i++) {
        rule.weights[i] = limit->weights != NULL ? slq_limit_weights(problem, limit, steps, i)
                                                 : self->unit - limit->variable;
        rule.bounded |= isfinite(rule.limits[2 * i]) || isfinite(rule.limits[2 * i + 1]);
    }
    const reach found = trace(problem, &rule, self->queue);
    if (rule.bounded) {
        SLQ_TRY(refuse_unkeepable(context, problem, limit, found));
    }
    rule.alone = found.sources == 1;
    rule.kind = kind_of(&rule, found);
    rule.control = found.controls[0] != SIZE_MAX ? found.controls[0] : 0;
    rule.indirect = rule.bounded && !found.direct;
    self->made.list[self->made.count++] = rule;
    return SIGLQ_OK;
}

siglq_status slq_rules_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, size_t steps, slq_rules *rules)
{
    const size_t variables = problem->states + problem->controls;
    const size_t count = slq_rules_count(problem);
    maker self = {.problem = problem, .steps = steps};
    self.queue = SLQ_NEW(arena, problem->states, size_t);
    self.made.list = SLQ_NEW(arena, count, slq_rule);
    *rules = (slq_rules){0, SLQ_NEW(arena, count, slq_rule)};
    double *zeros = SLQ_NEW(arena, 2 * variables, double);
    SLQ_TRY(slq_arena_check(context, arena));
    zeros[variables] = 1;
    self.unit = zeros + variables;

    for (size_t variable = 0; variable < variables; variable++) {
        const slq_limit *limit = slq_problem_find_limit(problem, variable);
        if (limit != NULL) {
            SLQ_TRY(add_rule(context, arena, &self, limit));
        }
    }
    for (const slq_limit *limit = problem->limits; limit != NULL; limit = limit->next) {
        if (slq_limit_leads(problem, limit)) {
            SLQ_TRY(add_rule(context, arena, &self, limit));
        }
    }
    for (slq_rule_kind kind = 0; kind < SLQ_RULE_KINDS; kind++) {
        for (size_t r = 0; r < count; r++) {
            if (self.made.list[r].kind == kind) {
                rules->list[rules->count++] = self.made.list[r];
            }
        }
    }
    return SIGLQ_OK;
}

/* The leeway is relative to a size that the rule's value must take on, or else to its nearest
 * bound, so that a far bound hides nothing. With a bound of 0 and no such size, there is only a
 * guess: the next bound counts for less if it is large, and past a trillion it is no guide at all.
 */
double slq_rule_leeway(const slq_rule *rule, size_t steps, double drift)
{
    double size = drift;
    double next = HUGE_VAL;
    bool zero = false;
    for (size_t i = 0; i < 2 * (steps + 1); i++) {
        const double bound = rule->limits[i];
        size = fmax(size, i % 2 == 0 ? bound : -bound);
        next = bound != 0 ? fmin(next, fabs(bound)) : next;
        zero |= bound == 0;
    }
    if (!zero && rule->bounded) {
        size = fmax(size, next);
    }
    if (size == 0) {
        size = fmin(next, next < 1e12 ? fmax(next / 1000, 1) : 1);
    }
    return SLQ_LEEWAY * size;
}
