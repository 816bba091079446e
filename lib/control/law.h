/* The control law, for the fit, the backtest and the live handle alike:
 *
 *     v = G_i (X_i, 1) + theta S_i,     w = max(0, omega S_i),     u = limit(v - clip(v, -w, w)).
 *
 * Include feature/one_path.h or feature/many_paths.h first. */
#ifndef SLQ_CONTROL_LAW_H
#define SLQ_CONTROL_LAW_H

#include "control/handle.h"

/* Row k of the gain of a step. */
static inline const double *slq_gain_row(const siglq_control *control, size_t step, size_t k)
{
    return control->gains + (step * control->controls + k) * (control->states + 1);
}

/* u = G (X, 1) + theta S, before any limit. */
static inline void slq_law_free(const siglq_control *control, size_t step, const slq_real *state,
                                const slq_signature *signature, slq_real *u)
{
    const size_t controls = control->controls;
    for (size_t k = 0; k < controls; k++) {
        u[k] = slq_pair(&control->features, control->theta, k, signature);
        if (control->states > 0) {
            const double *gain = slq_gain_row(control, step, k);
            u[k] += slq_weighted_sum(control->states, gain, state) + gain[control->states];
        }
    }
}

/* `value`, or the nearer end of [lower, upper] if it is outside. A NaN stays. */
static inline slq_real slq_clip(slq_real value, slq_real lower, slq_real upper)
{
    return slq_if_less(value, lower, lower, slq_if_less(upper, value, upper, value));
}

/* Takes the no-trade zone out of u, for a control that has widths. An overflow in one reaches u. */
static inline void slq_law_zone(const siglq_control *control, const slq_signature *signature,
                                slq_real *u)
{
    for (size_t k = 0; k < control->controls; k++) {
        const slq_real sum = slq_pair(&control->features, control->widths, k, signature);
        const slq_real width = slq_if_less(sum, slq_real_of(0), slq_real_of(0), sum);
        u[k] += 0 * sum - slq_clip(u[k], -width, width);
    }
}

/* What the state adds to both bounds of a band. */
static inline slq_real slq_band_shift(const siglq_control *control, const slq_band *band,
                                      size_t step, const slq_real *state)
{
    if (band->slopes == NULL) {
        return slq_real_of(0);
    }
    return slq_weighted_sum(control->states, band->slopes + step * control->states, state);
}

static inline bool slq_band_is_idle(const slq_band *band, size_t step)
{
    return band->idle != NULL && band->idle[step];
}

/* Each is 1 where it is so, and otherwise 0. */
typedef struct slq_limiting {
    slq_real saturated;
    slq_real unmet;
} slq_limiting;

/* Clips u to each band in turn. A band is unmet if a later one pulls its control back out.
 * `scratch` has two entries for each control. */
static inline slq_limiting slq_law_limit(const siglq_control *control, size_t step,
                                         const slq_real *state, slq_real *restrict u,
                                         slq_real *restrict scratch)
{
    const slq_real zero = slq_real_of(0);
    const slq_real one = slq_real_of(1);
    slq_real *floors = scratch;
    slq_real *ceilings = scratch + control->controls;
    slq_limiting outcome = {zero, zero};
    for (size_t k = 0; k < control->controls; k++) {
        floors[k] = slq_real_of(-HUGE_VAL);
        ceilings[k] = slq_real_of(HUGE_VAL);
    }
    for (size_t b = 0; b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        const size_t k = band->control;
        const slq_real shift = slq_band_shift(control, band, step, state);
        const slq_real lower = shift + band->bounds[2 * step];
        const slq_real upper = shift + band->bounds[2 * step + 1];
        if (slq_band_is_idle(band, step)) {
            outcome.unmet = slq_if_less(slq_real_of(band->slack), lower, one, outcome.unmet);
            outcome.unmet = slq_if_less(upper, slq_real_of(-band->slack), one, outcome.unmet);
            continue;
        }
        outcome.saturated =
            slq_if_less(u[k], lower, one, slq_if_less(upper, u[k], one, outcome.saturated));
        u[k] = slq_clip(u[k], lower, upper);
        floors[k] = slq_if_less(floors[k], lower - band->slack, lower - band->slack, floors[k]);
        ceilings[k] =
            slq_if_less(upper + band->slack, ceilings[k], upper + band->slack, ceilings[k]);
    }
    for (size_t k = 0; k < control->controls; k++) {
        outcome.unmet = slq_if_less(ceilings[k], floors[k], one, outcome.unmet);
    }
    return outcome;
}

#endif
