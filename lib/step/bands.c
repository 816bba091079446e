/* Turns a problem's limits into a control's bands.
 *
 * A state that no noise reaches, and only one control, has the next sample X' = a X + c + b u, so
 * its limits there are an interval for u. If no other state enters, the values of X from which some
 * allowed u reaches that interval are an interval too. Narrowing X to it, backward from the
 * horizon, keeps every later limit within reach (Bertsekas and Rhodes 1971, "On the minimax
 * reachability of target sets and target tubes"). */
#include "step/bands.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "feature/one_path.h"
#include "problem/limits.h"
#include "step/map.h"

#include "control/law.h"

static const double ROUNDING = 1e-9; /* of a state, relative to its limits and its start */

typedef struct builder {
    const siglq_problem *problem;
    siglq_control *control;
    slq_dynamics dynamics;
    slq_grid_map map;
    size_t *sources; /* the states that drive one state, itself first */
    bool *seen;
} builder;

static size_t count_limited(const siglq_problem *problem)
{
    size_t count = 0;
    for (size_t variable = 0; variable < problem->states + problem->controls; variable++) {
        count += slq_problem_is_limited(problem, variable);
    }
    return count;
}

double slq_bands_bytes(const siglq_problem *problem, size_t steps)
{
    if (problem->limits == NULL) {
        return 0;
    }
    return slq_dynamics_bytes(problem) + slq_step_map_bytes(problem, 0) +
           sizeof(double) * (double)count_limited(problem) * ((double)steps + 1) *
               (double)(problem->states + 4);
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

/* Finds the one control that reaches a band's state, and whether no other state does. */
static siglq_status find_control(siglq_context *context, const builder *self, slq_band *band,
                                 bool *alone)
{
    const siglq_problem *problem = self->problem;
    char labels[3][SLQ_LABEL_SIZE];
    const char *label = slq_problem_label(problem, band->variable, labels[0]);
    memset(self->seen, 0, problem->states * sizeof *self->seen);
    self->seen[band->variable] = true;
    self->sources[0] = band->variable;
    band->control = SIZE_MAX;
    size_t count = 1;
    for (size_t next = 0; next < count; next++) {
        const size_t state = self->sources[next];
        if (enters(problem, state, SLQ_ROLE_NOISE, SLQ_PART_ONE, 0)) {
            return SLQ_INVALID(context, "%s cannot be limited, because noise reaches it%s%s", label,
                               next > 0 ? " through " : "",
                               next > 0 ? slq_problem_label(problem, state, labels[1]) : "");
        }
        for (size_t k = 0; k < problem->controls; k++) {
            if (k == band->control ||
                !enters(problem, state, SLQ_ROLE_DRIFT, SLQ_PART_CONTROL, k)) {
                continue;
            }
            if (band->control != SIZE_MAX) {
                return SLQ_INVALID(
                    context,
                    "%s cannot be limited, because both %s and %s move it, and each control is "
                    "clipped alone: use one control that takes either sign",
                    label, slq_problem_label(problem, problem->states + band->control, labels[1]),
                    slq_problem_label(problem, problem->states + k, labels[2]));
            }
            band->control = k;
        }
        for (size_t j = 0; j < problem->states; j++) {
            if (!self->seen[j] && enters(problem, state, SLQ_ROLE_DRIFT, SLQ_PART_STATE, j)) {
                self->seen[j] = true;
                self->sources[count++] = j;
            }
        }
    }
    *alone = count == 1;
    return band->control != SIZE_MAX
               ? SIGLQ_OK
               : SLQ_INVALID(context, "%s cannot be limited, because no control moves it", label);
}

static double largest_finite(const double *values, size_t length)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++) {
        largest = isfinite(values[i]) ? fmax(largest, fabs(values[i])) : largest;
    }
    return largest;
}

static siglq_status cannot_hold(siglq_context *context, const builder *self, const slq_band *band,
                                size_t sample, const double *range)
{
    char label[SLQ_LABEL_SIZE];
    slq_problem_label(self->problem, band->variable, label);
    if (range[0] <= range[1]) {
        return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                        "the limits of %s cannot be met from x0: it starts at %.9g, but to meet "
                        "them within the limits of its control it must start from %.9g to %.9g",
                        label, self->dynamics.start[band->variable], range[0], range[1]);
    }
    return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                    "the limits of %s cannot be met: from no value that is allowed at t = %.6g can "
                    "its control reach those that follow",
                    label, slq_grid_time(self->problem->horizon, self->control->steps, sample));
}

/* Sets a band for one step, from the `range` of its state at the next sample, and narrows that
 * range to what is allowed at this sample. */
static void step_back(const builder *self, slq_band *band, bool alone, size_t step, double *range)
{
    const size_t states = self->problem->states;
    const double *move = self->map.move + band->variable * self->dynamics.width;
    const double a = 1 + move[band->variable];
    const double c = move[states];
    const double b = move[states + 1 + band->control];
    double *bounds = band->bounds + 2 * step;
    bounds[b < 0] = b != 0 ? (range[0] - c) / b : -HUGE_VAL;
    bounds[b >= 0] = b != 0 ? (range[1] - c) / b : HUGE_VAL;
    for (size_t j = 0; b != 0 && j < states; j++) {
        band->slopes[step * states + j] = 0 - (j == band->variable ? a : move[j]) / b;
    }

    const double *own =
        siglq_control_get_limits(self->control, SIGLQ_VARIABLE_CONTROL, band->control);
    const double *allowed = own != NULL ? own + 2 * step : (const double[]){-HUGE_VAL, HUGE_VAL};
    const double most = b != 0 ? b * allowed[b > 0] : 0;
    const double least = b != 0 ? b * allowed[b < 0] : 0;
    const bool narrows = alone && a > 0;
    range[0] = fmax(band->limits[2 * step], narrows ? (range[0] - c - most) / a : -HUGE_VAL);
    range[1] = fmin(band->limits[2 * step + 1], narrows ? (range[1] - c - least) / a : HUGE_VAL);
}

static siglq_status fill_state_band(siglq_context *context, builder *self, slq_band *band)
{
    const size_t steps = self->control->steps;
    const double start = self->dynamics.start[band->variable];
    const double rounding =
        ROUNDING * fmax(largest_finite(band->limits, 2 * steps + 2), fabs(start));
    bool alone = false;
    SLQ_TRY(find_control(context, self, band, &alone));
    double range[] = {band->limits[2 * steps], band->limits[2 * steps + 1]};
    for (size_t step = steps; step-- > 0;) {
        SLQ_TRY(slq_grid_map_load(context, &self->map, step));
        step_back(self, band, alone, step, range);
        if (!(range[0] <= range[1] + rounding && range[0] < HUGE_VAL && range[1] > -HUGE_VAL)) {
            return cannot_hold(context, self, band, step, (const double[]){1, 0});
        }
        range[0] = fmin(range[0], range[1]);
        const double slope = band->slopes[step * self->problem->states + band->variable];
        band->slack = fmax(band->slack, rounding * fabs(slope));
    }
    const double *own =
        siglq_control_get_limits(self->control, SIGLQ_VARIABLE_CONTROL, band->control);
    band->slack = fmax(band->slack, own != NULL ? ROUNDING * largest_finite(own, 2 * steps) : 0);
    if (start < range[0] - rounding || start > range[1] + rounding) {
        return cannot_hold(context, self, band, 0, range);
    }
    return slq_check_result(context, "a limit", band->slopes, steps * self->problem->states);
}

/* Catches what narrowing one state at a time cannot. */
static siglq_status check_first_step(siglq_context *context, const builder *self)
{
    const size_t controls = self->problem->controls;
    SLQ_ARENA(arena);
    double *u = SLQ_NEW(&arena, 4 * controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    if (slq_law_limit(self->control, 0, self->dynamics.start, u, u + controls, u + 2 * controls)
            .unmet != 0) {
        return SLQ_FAIL(
            context, SIGLQ_INFEASIBLE,
            "the limits cannot be met from x0: no control keeps them all over the first "
            "step");
    }
    return SIGLQ_OK;
}

siglq_status slq_bands_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, siglq_control *control)
{
    const size_t steps = control->steps;
    control->bands = SLQ_NEW(arena, count_limited(problem), slq_band);
    for (size_t variable = 0; variable < problem->states + problem->controls; variable++) {
        if (slq_problem_is_limited(problem, variable)) {
            slq_band band = slq_band_create(arena, control, variable);
            SLQ_TRY(slq_arena_check(context, arena));
            SLQ_TRY(slq_limits_sample(context, problem, variable, steps, band.limits));
            band.control = variable - problem->states; /* a state's band is filled in below */
            memcpy(band.bounds, band.limits, 2 * steps * sizeof(double));
            control->bands[control->band_count++] = band;
        }
    }
    SLQ_ARENA(scratch);
    builder self = {.problem = problem, .control = control};
    SLQ_TRY(slq_dynamics_create(context, &scratch, problem, &self.dynamics));
    self.map = slq_grid_map_create(context, &scratch, &self.dynamics, steps);
    self.sources = SLQ_NEW(&scratch, problem->states, size_t);
    self.seen = SLQ_NEW(&scratch, problem->states, bool);
    SLQ_TRY(slq_arena_check(context, &scratch));
    for (size_t b = 0; b < control->band_count && control->bands[b].slopes != NULL; b++) {
        SLQ_TRY(fill_state_band(context, &self, &control->bands[b]));
    }
    return check_first_step(context, &self);
}

siglq_status slq_bands_compare(siglq_context *context, const siglq_problem *problem,
                               const siglq_control *control, bool *same)
{
    const size_t length = 2 * (control->steps + 1);
    *same = count_limited(problem) == control->band_count;
    SLQ_ARENA(arena);
    double *limits = SLQ_NEW(&arena, length, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    siglq_context quiet = *context; /* limits that do not suit the grid are only different */
    for (size_t b = 0; *same && b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        *same =
            slq_limits_sample(&quiet, problem, band->variable, control->steps, limits) == SIGLQ_OK;
        for (size_t i = 0; i < length; i++) {
            *same &= limits[i] == band->limits[i];
        }
    }
    return SIGLQ_OK;
}
