/* Writes rules and facets as bands.
 *
 * On a step, each says lower <= a X + leverage u <= upper. Divided by the leverage, that is a band
 * on u. With no leverage the step is idle, and the band only checks a X. */
#include "limit/fill.h"

#include <float.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"

/* How far inside its bound a state is held, relative to the bound's size. From the very edge, a
 * saturated control could not take back what rounding adds, and unstable dynamics would magnify it.
 * A facet needs more than a stated limit, as it also stands for those that pruning dropped. */
static const double STATED_MARGIN = 16 * DBL_EPSILON;
static const double FACET_MARGIN = 1e-12;

/* A step with less than this share of a band's greatest leverage is weak. */
static const double WEAK = 1e-4;

typedef struct interval {
    double lower;
    double upper;
} interval;

static const interval EVERYTHING = {-HUGE_VAL, HUGE_VAL};

static interval stated(const slq_rule *rule, size_t sample)
{
    return (interval){rule->limits[2 * sample], rule->limits[2 * sample + 1]};
}

/* Moves each end outward by a share of itself, or inward by a negative one. */
static interval widen(interval range, double share)
{
    return (interval){range.lower * (1 - share * copysign(1, range.lower)),
                      range.upper * (1 + share * copysign(1, range.upper))};
}

static double *slopes_of(const slq_filler *filler, const slq_band *band, size_t step)
{
    return band->slopes + step * filler->shape->states;
}

static void set_bounds(const slq_band *band, size_t step, interval range)
{
    band->bounds[2 * step] = range.lower;
    band->bounds[2 * step + 1] = range.upper;
}

static interval bounds_of(const slq_band *band, size_t step)
{
    return (interval){band->bounds[2 * step], band->bounds[2 * step + 1]};
}

/* Divides a step of a band, whose slopes so far hold a, by a leverage. */
static siglq_status divide(siglq_context *context, const slq_filler *filler, const slq_band *band,
                           size_t step, double leverage)
{
    const size_t states = filler->shape->states;
    double *slopes = slopes_of(filler, band, step);
    for (size_t j = 0; j < states; j++) {
        slopes[j] = 0 - slopes[j] / leverage;
    }
    const double a = band->bounds[2 * step] / leverage;
    const double b = band->bounds[2 * step + 1] / leverage;
    const interval range = leverage > 0 ? (interval){a, b} : (interval){b, a};
    set_bounds(band, step, range);
    const bool sound = range.lower < HUGE_VAL && range.upper > -HUGE_VAL;
    return sound && slq_all_finite(slopes, states) ? SIGLQ_OK : slq_overflow(context, "a limit");
}

static siglq_status make_idle(siglq_context *context, const slq_filler *filler, slq_band *band,
                              size_t step)
{
    const interval range = bounds_of(band, step);
    if (isinf(range.lower) && isinf(range.upper)) {
        return SIGLQ_OK;
    }
    if (band->idle == NULL) {
        band->idle = SLQ_NEW(filler->arena, filler->shape->steps, bool);
        SLQ_TRY(slq_arena_check(context, filler->arena));
    }
    band->idle[step] = true;
    set_bounds(band, step, widen(range, SLQ_LEEWAY));
    return SIGLQ_OK;
}

/* The most that a step from x0 makes of a band's row, in the size of its terms. */
static double start_size(const slq_filler *filler, const slq_band *band)
{
    double most = 0;
    for (size_t step = 0; step < filler->shape->steps; step++) {
        slq_sum sum = {0, 0};
        for (size_t j = 0; j < filler->shape->states; j++) {
            slq_sum_add(&sum, slopes_of(filler, band, step)[j] * filler->start[j]);
        }
        most = fmax(most, sum.size);
    }
    return most;
}

/* Divides each step of a rule's band by its leverage. The band has one slack, which is the rule's
 * leeway at the greatest leverage. That would not cover rounding on a weak step, which is widened.
 * `drift` is the most that a step adds to what the rule bounds. */
static siglq_status finish(siglq_context *context, const slq_filler *filler, const slq_rule *rule,
                           slq_band *band, double drift)
{
    const size_t steps = filler->shape->steps;
    const double leeway = slq_rule_leeway(rule, steps, start_size(filler, band) + drift);
    double greatest = 0;
    for (size_t step = 0; step < steps; step++) {
        greatest = fmax(greatest, fabs(filler->leverages[step]));
    }
    greatest = greatest > 0 ? greatest : 1;
    band->slack = leeway / greatest;
    for (size_t step = 0; step < steps; step++) {
        const double leverage = filler->leverages[step];
        if (leverage == 0) {
            SLQ_TRY(make_idle(context, filler, band, step));
        } else if (fabs(leverage) < WEAK * greatest) {
            band->bounds[2 * step] -= WEAK * leeway;
            band->bounds[2 * step + 1] += WEAK * leeway;
        }
        SLQ_TRY(divide(context, filler, band, step, leverage != 0 ? leverage : greatest));
    }
    return slq_check_result(context, "a limit", &band->slack, 1);
}

/* Fills a band with a rule as it stands at the start of each step. */
static siglq_status fill_as_stated(siglq_context *context, const slq_filler *filler,
                                   const slq_rule *rule, slq_band *band)
{
    const size_t states = filler->shape->states;
    for (size_t step = 0; step < filler->shape->steps; step++) {
        memcpy(slopes_of(filler, band, step), rule->weights[step], states * sizeof(double));
        filler->leverages[step] = rule->weights[step][states + rule->control];
        set_bounds(band, step, stated(rule, step));
    }
    return finish(context, filler, rule, band, 0);
}

siglq_status slq_fill_mixed(siglq_context *context, const slq_filler *filler, const slq_rule *rule)
{
    return fill_as_stated(context, filler, rule, rule->band);
}

/* Adds a band that allows everything. */
static siglq_status add_band(siglq_context *context, const slq_filler *filler, size_t control,
                             slq_facets *facets)
{
    siglq_control grown = *filler->shape;
    grown.band_count = facets->count + 1;
    SLQ_TRY(slq_check_memory(context, "the plan for the limits", slq_control_bytes(&grown)));
    slq_band band = slq_band_create(filler->arena, filler->shape, SLQ_FACET);
    SLQ_TRY(slq_arena_check(context, filler->arena));
    band.control = control;
    for (size_t step = 0; step < filler->shape->steps; step++) {
        set_bounds(&band, step, EVERYTHING);
    }
    facets->bands[facets->count++] = band;
    return SIGLQ_OK;
}

siglq_status slq_fill_watch(siglq_context *context, const slq_filler *filler, const slq_rule *rule,
                            slq_facets *facets)
{
    SLQ_TRY(add_band(context, filler, rule->control, facets));
    return fill_as_stated(context, filler, rule, &facets->bands[facets->count - 1]);
}

/* Takes the facets that are parallel to `normal` out of a set. Returns what they and the `limits`
 * leave to normal x, less the margins. A range with no room for those shrinks to its middle. */
static interval take_parallel(slq_polytope *set, const double *normal, interval limits)
{
    interval range = widen(limits, -STATED_MARGIN);
    for (size_t i = set->count; i-- > 0;) {
        const double factor = slq_polytope_parallel(set, i, normal);
        if (factor == 0) {
            continue;
        }
        const slq_sum bound = set->bounds[i];
        const double edge = factor * (bound.value + SLQ_ROUNDING * bound.size);
        const double inside = factor * (bound.value - FACET_MARGIN * bound.size);
        if (factor > 0 && edge < limits.upper) {
            range.upper = fmin(range.upper, inside);
        } else if (factor < 0 && edge > limits.lower) {
            range.lower = fmax(range.lower, inside);
        }
        slq_polytope_drop(set, i);
    }
    if (range.lower > range.upper) {
        const double middle = (range.lower + range.upper) / 2;
        range.lower = fmin(fmax(middle, limits.lower), limits.upper);
        range.upper = range.lower;
    }
    return range;
}

/* Writes a step of a band, yet to be divided, that keeps the filler's normal x' in `range`. Returns
 * what the step adds to that sum by itself, and leaves the leverage at the end of the row. */
static slq_sum aim(const slq_filler *filler, const slq_motion *motion, const slq_band *band,
                   size_t step, interval range)
{
    const slq_sum shift = slq_motion_pull(motion, step, filler->normal, filler->row);
    for (size_t i = 0; i < motion->dimension; i++) {
        slopes_of(filler, band, step)[motion->states[i]] = filler->row[i];
    }
    set_bounds(band, step, (interval){range.lower - shift.value, range.upper - shift.value});
    return shift;
}

siglq_status slq_fill_states(siglq_context *context, const slq_filler *filler,
                             const slq_motion *motion, const slq_rule *rule, slq_polytope *sets)
{
    slq_polytope whole = {.dimension = motion->dimension};
    double drift = 0;
    for (size_t step = 0; step < motion->steps; step++) {
        slq_motion_gather(motion, rule->weights[step + 1], filler->normal);
        const interval range = take_parallel(sets != NULL ? &sets[step + 1] : &whole,
                                             filler->normal, stated(rule, step + 1));
        drift = fmax(drift, aim(filler, motion, rule->band, step, range).size);
        filler->leverages[step] = filler->row[motion->dimension];
    }
    return finish(context, filler, rule, rule->band, drift);
}

/* Drops the facets of a set that the control cannot move on the step before. Returns the one of the
 * rest that it moves least. */
static size_t find_weakest(const slq_filler *filler, const slq_motion *motion, size_t step,
                           slq_polytope *set)
{
    size_t weakest = 0;
    double least = HUGE_VAL;
    for (size_t i = 0; i < set->count;) {
        slq_motion_pull(motion, step, slq_normal(set, i), filler->row);
        const double leverage = fabs(filler->row[motion->dimension]);
        if (leverage == 0) {
            slq_polytope_drop(set, i);
            continue;
        }
        if (leverage < least) {
            weakest = i;
            least = leverage;
        }
        i++;
    }
    return weakest;
}

/* Where rounding makes bands cross, the later wins. So the weakest come first: they would ask the
 * most of the control, and lose the least by giving way. */
siglq_status slq_fill_facets(siglq_context *context, const slq_filler *filler,
                             const slq_motion *motion, slq_polytope *sets, double slack,
                             slq_facets *facets)
{
    const size_t first = facets->count;
    for (size_t step = 0; step < motion->steps; step++) {
        slq_polytope *set = &sets[step + 1];
        size_t weakest = find_weakest(filler, motion, step, set);
        for (size_t b = first; set->count > 0; b++) {
            if (b == facets->count) {
                SLQ_TRY(add_band(context, filler, motion->control, facets));
            }
            slq_band *band = &facets->bands[b];
            const double leeway = SLQ_LEEWAY * set->bounds[weakest].size;
            memcpy(filler->normal, slq_normal(set, weakest), motion->dimension * sizeof(double));
            aim(filler, motion, band, step, take_parallel(set, filler->normal, EVERYTHING));
            const double leverage = filler->row[motion->dimension];
            band->slack = fmax(fmax(band->slack, slack), fmin(leeway / fabs(leverage), DBL_MAX));
            SLQ_TRY(divide(context, filler, band, step, leverage));
            weakest = find_weakest(filler, motion, step, set);
        }
    }
    return SIGLQ_OK;
}
