/* The control law with its corners rounded over a width tau, and its slopes, for the rollout's
 * kernel. Without that, a step that is clipped or inside the no-trade zone would have no slope.
 * With the ramp p(x) = (x + sqrt(x^2 + tau^2)) / 2,
 *
 *     w = p(omega S),     z = p(v - w) - p(-v - w),     u = lower + p(z - lower) - p(z - upper). */
#ifndef SLQ_ROLLOUT_SMOOTH_H
#define SLQ_ROLLOUT_SMOOTH_H

#include "rollout/rollout.h"
#include "step/lanes.h"

/* One control on one step: what the limits leave it, and how it answers to each part of the law. */
typedef struct slq_response {
    slq_vector lower;
    slq_vector upper;
    slq_vector lower_band; /* the index of the band that sets each */
    slq_vector upper_band;
    slq_vector to_lower;
    slq_vector to_upper;
    slq_vector to_free;  /* v */
    slq_vector to_width; /* omega S */
} slq_response;

_Static_assert(sizeof(slq_response) == SLQ_RESPONSE_SIZE * sizeof(slq_vector),
               "as it is allocated");

typedef struct slq_ramp {
    slq_vector excess; /* p(x) - max(x, 0) */
    slq_vector slope;
} slq_ramp;

/* So many taus from 0, the excess is lost to rounding. A missing limit is taken to be there. */
static const double SLQ_FAR = 0x1p28;

SLQ_INLINE slq_ramp slq_ramp_at(slq_vector x, double tau)
{
    const slq_vector distance = -slq_larger(-slq_abs(x), slq_splat(-SLQ_FAR * tau));
    slq_vector root = SLQ_FMA(distance, distance, slq_splat(tau * tau));
    SLQ_UNROLL
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        root[lane] = sqrt(root[lane]);
    }
    const slq_vector excess = (root - distance) / 2;
    const slq_vector tail = excess / root;
    return (slq_ramp){excess, slq_if_less(x, slq_splat(0), tail, 1 - tail)};
}

/* Clipping to each band in turn is clipping to one interval. */
SLQ_INLINE void slq_find_intervals(const siglq_control *control, size_t step,
                                   const slq_vector *state, slq_response *responses)
{
    for (size_t k = 0; k < control->controls; k++) {
        responses[k].lower = slq_splat(-HUGE_VAL);
        responses[k].upper = slq_splat(HUGE_VAL);
        responses[k].lower_band = responses[k].upper_band = slq_splat(-1);
    }
    for (size_t b = 0; b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        if (slq_band_is_idle(band, step)) {
            continue;
        }
        slq_response *own = &responses[band->control];
        const slq_vector shift = slq_band_shift(control, band, step, state);
        const slq_vector lower = shift + band->bounds[2 * step];
        const slq_vector upper = shift + band->bounds[2 * step + 1];
        const slq_vector least = slq_clip(own->lower, lower, upper);
        const slq_vector most = slq_clip(own->upper, lower, upper);
        const slq_vector index = slq_splat((double)b);
        own->lower_band = slq_select((slq_bits)(least != own->lower), index, own->lower_band);
        own->upper_band = slq_select((slq_bits)(most != own->upper), index, own->upper_band);
        own->lower = least;
        own->upper = most;
    }
}

/* Takes u from v to the smooth law's value. `taus` has one for each control. */
SLQ_INLINE void slq_law_smooth(const siglq_control *control, const bool *spreads,
                               const double *taus, size_t step, const slq_vector *state,
                               const slq_vector *features, slq_vector *u, slq_response *responses,
                               bool sloped)
{
    slq_find_intervals(control, step, state, responses);
    for (size_t k = 0; k < control->controls; k++) {
        slq_response *own = &responses[k];
        const double tau = taus[k];
        slq_vector z = u[k];
        slq_vector to_free = slq_splat(1);
        slq_vector to_width = slq_splat(0);
        if (spreads[k]) {
            const slq_vector sum = slq_pair(&control->features, control->widths, k, features);
            const slq_ramp zone = slq_ramp_at(sum, tau);
            const slq_vector width = slq_larger(slq_splat(0), sum) + zone.excess;
            const slq_ramp above = slq_ramp_at(z - width, tau);
            const slq_ramp below = slq_ramp_at(-z - width, tau);
            z = z - slq_clip(z, -width, width) + (above.excess - below.excess);
            to_free = above.slope + below.slope;
            to_width = (below.slope - above.slope) * zone.slope;
        }
        const slq_ramp lower = slq_ramp_at(z - own->lower, tau);
        const slq_ramp upper = slq_ramp_at(z - own->upper, tau);
        u[k] = slq_clip(z, own->lower, own->upper) + (lower.excess - upper.excess);
        if (sloped) {
            own->to_lower = 1 - lower.slope;
            own->to_upper = upper.slope;
            own->to_free = (lower.slope - upper.slope) * to_free;
            own->to_width = (lower.slope - upper.slope) * to_width;
        }
    }
}

/* to += the sum of factors[k] times row k, for rows of `length` entries that are `pitch` apart. */
SLQ_INLINE void slq_add_rows(size_t length, size_t count, const slq_vector *factors,
                             const double *rows, size_t pitch, slq_vector *to)
{
    for (size_t j = 0; j < length; j++) {
        slq_vector sum = to[j];
        for (size_t k = 0; k < count; k++) {
            sum = SLQ_FMA(factors[k], slq_splat(rows[k * pitch + j]), sum);
        }
        to[j] = sum;
    }
}

/* Takes the slope in u back through that law. It adds to the slope in X, and writes those in each
 * theta S and then, with widths, in each omega S. */
SLQ_INLINE void slq_law_reverse(const siglq_control *control, size_t step,
                                const slq_response *responses, const slq_vector *in_u,
                                slq_vector *in_state, slq_vector *in_sums)
{
    for (size_t k = 0; k < control->controls; k++) {
        in_sums[k] = in_u[k] * responses[k].to_free;
        if (control->widths != NULL) {
            in_sums[control->controls + k] = in_u[k] * responses[k].to_width;
        }
    }
    slq_add_rows(control->states, control->controls, in_sums, slq_gain_row(control, step, 0),
                 control->states + 1, in_state);
    for (size_t b = 0; b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        if (band->slopes != NULL) {
            const slq_response *own = &responses[band->control];
            const slq_vector zero = slq_splat(0);
            const slq_vector share =
                slq_select((slq_bits)(own->lower_band == (double)b), own->to_lower, zero) +
                slq_select((slq_bits)(own->upper_band == (double)b), own->to_upper, zero);
            const slq_vector in_bound = share * in_u[band->control];
            if (slq_largest_lane(share) > 0) {
                slq_add_rows(control->states, 1, &in_bound, band->slopes + step * control->states,
                             0, in_state);
            }
        }
    }
}

#endif
