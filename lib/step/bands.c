/* Turns a problem's limits into a control's bands.
 *
 * A state that no noise reaches, and only one control, has the next sample X' = a X + c + b u, so
 * its limits there are an interval for u. If no other state enters, the values of X from which some
 * allowed u reaches that interval are an interval too. Narrowing X to it, backward from the
 * horizon, keeps every later limit within reach (Bertsekas and Rhodes 1971, "On the minimax
 * reachability of target sets and target tubes"). */
#include "step/bands.h"

#include <float.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "feature/transform.h"
#include "problem/limits.h"
#include "step/reach.h"

static const double ROUNDING = 1e-9; /* of a state, relative to its size */

typedef struct builder {
    const siglq_problem *problem;
    siglq_control *control;
    slq_dynamics dynamics;
    slq_grid_map map;
    size_t *sources; /* the states that drive one state, itself first */
    bool *seen;
    double *margins; /* for each band, how far rounding may leave its state outside */
    size_t *ties;    /* for each control, the states that enter its bands, with repeats */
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
    const size_t count = count_limited(problem);
    return slq_dynamics_bytes(problem) + slq_step_map_bytes(problem, 0) +
           slq_reach_bytes(problem, steps, count) +
           sizeof(double) * (double)count * ((double)steps + 1) * (double)(problem->states + 4);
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
    if (band->control == SIZE_MAX) {
        return SLQ_INVALID(context, "%s cannot be limited, because no control moves it", label);
    }
    *alone = count == 1;
    self->ties[band->control] += count;
    return SIGLQ_OK;
}

/* Of the entries that are finite and not zero, or 0 if there is none. */
static double least_size(const double *values, size_t length)
{
    double least = HUGE_VAL;
    for (size_t i = 0; i < length; i++) {
        least = values[i] != 0 ? fmin(least, fabs(values[i])) : least;
    }
    return least < HUGE_VAL ? least : 0;
}

/* A size that the state must take on, or failing that, its nearest bound. A far bound says nothing,
 * since people write 1e20 for none. */
static double state_size(const builder *self, const slq_band *band)
{
    const size_t samples = self->control->steps + 1;
    double size = fabs(self->dynamics.start[band->variable]);
    for (size_t i = 0; i < samples; i++) {
        size = fmax(size, fmax(band->limits[2 * i], -band->limits[2 * i + 1]));
    }
    return size > 0 ? size : least_size(band->limits, 2 * samples);
}

/* What a unit of a band's control moves its state by, on the step that is loaded. */
static double leverage(const builder *self, const slq_band *band)
{
    const slq_dynamics *dynamics = &self->dynamics;
    return self->map.move[band->variable * dynamics->width + dynamics->order + band->control];
}

static siglq_status cannot_start(siglq_context *context, const builder *self, const slq_band *band,
                                 const double *range)
{
    char label[SLQ_LABEL_SIZE];
    return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                    "the limits of %s cannot be met from x0: it starts at %.9g, but to meet "
                    "them within the limits of its control it must start from %.9g to %.9g",
                    slq_problem_label(self->problem, band->variable, label),
                    self->dynamics.start[band->variable], range[0], range[1]);
}

static siglq_status cannot_continue(siglq_context *context, const builder *self,
                                    const slq_band *band, size_t sample)
{
    char label[SLQ_LABEL_SIZE];
    return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                    "the limits of %s cannot be met: from no value that is allowed at t = %.6g can "
                    "its control reach those that follow",
                    slq_problem_label(self->problem, band->variable, label),
                    slq_grid_time(self->problem->horizon, self->control->steps, sample));
}

/* The X with a X + c + push = bound, moved a few roundings toward `inward`. From the very edge, a
 * saturated control could not take back what rounding adds, and unstable dynamics would magnify it.
 */
static double edge(double bound, double a, double c, double push, double inward)
{
    const double size = fabs(bound) + fabs(c) + fabs(push);
    return isinf(size) ? -inward * HUGE_VAL
                       : (bound - c - push) / a + inward * 4 * DBL_EPSILON * size;
}

/* Sets a band for one step, from the `range` of its state at the next sample, and narrows that
 * range to what is allowed at this sample. `b` is the leverage. */
static void step_back(const builder *self, slq_band *band, bool alone, size_t step, double b,
                      double *range)
{
    const size_t states = self->problem->states;
    const double *move = self->map.move + band->variable * self->dynamics.width;
    const double a = 1 + move[band->variable];
    const double c = move[states];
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
    const double kept = fmax(a, DBL_EPSILON); /* alone, a is positive but for rounding */
    range[0] = fmax(band->limits[2 * step], alone ? edge(range[0], kept, c, most, 1) : -HUGE_VAL);
    range[1] =
        fmin(band->limits[2 * step + 1], alone ? edge(range[1], kept, c, least, -1) : HUGE_VAL);
}

static siglq_status fill_state_band(siglq_context *context, builder *self, size_t index)
{
    slq_band *band = &self->control->bands[index];
    const size_t steps = self->control->steps;
    const double start = self->dynamics.start[band->variable];
    const double rounding = self->margins[index] = ROUNDING * state_size(self, band);
    bool alone = false;
    SLQ_TRY(find_control(context, self, band, &alone));
    /* Less than this is what rounding leaves of a table's row that ends on a sample. */
    double negligible = 0;
    for (size_t step = steps; step-- > 0;) {
        SLQ_TRY(slq_grid_map_load(context, &self->map, step));
        negligible = fmax(negligible, 4 * DBL_EPSILON * (double)steps * fabs(leverage(self, band)));
    }
    double range[] = {band->limits[2 * steps], band->limits[2 * steps + 1]};
    for (size_t step = steps; step-- > 0;) {
        SLQ_TRY(slq_grid_map_load(context, &self->map, step));
        const double b = leverage(self, band);
        step_back(self, band, alone, step, fabs(b) > negligible ? b : 0, range);
        if (!(range[0] <= range[1] + rounding && range[0] < HUGE_VAL && range[1] > -HUGE_VAL)) {
            return cannot_continue(context, self, band, step);
        }
        range[0] = fmin(range[0], range[1]);
        const double slope = band->slopes[step * self->problem->states + band->variable];
        band->slack = fmax(band->slack, rounding * fabs(slope));
    }
    const double *own =
        siglq_control_get_limits(self->control, SIGLQ_VARIABLE_CONTROL, band->control);
    if (band->slack == 0 && own != NULL) {
        band->slack = ROUNDING * least_size(own, 2 * steps);
    }
    if (start < range[0] - rounding || start > range[1] + rounding) {
        return cannot_start(context, self, band, range);
    }
    return slq_check_result(context, "a limit", band->slopes, steps * self->problem->states);
}

siglq_status slq_bands_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, siglq_control *control,
                              char unplanned[SLQ_MESSAGE_SIZE])
{
    const size_t steps = control->steps;
    *unplanned = '\0';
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
    self.margins = SLQ_NEW(&scratch, control->band_count, double);
    self.ties = SLQ_NEW(&scratch, problem->controls, size_t);
    SLQ_TRY(slq_arena_check(context, &scratch));
    for (size_t b = 0; b < control->band_count && control->bands[b].slopes != NULL; b++) {
        SLQ_TRY(fill_state_band(context, &self, b));
    }
    for (size_t k = 0; k < problem->controls; k++) {
        if (self.ties[k] > 1) { /* narrowing has settled it for one state */
            SLQ_TRY(slq_reach_check(context, &self.map, control, k, self.margins));
        }
    }
    return SIGLQ_OK;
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
