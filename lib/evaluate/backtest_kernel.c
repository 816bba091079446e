/* Runs one control along one path a lane. At each sample the control is read from the signature so
 * far, and only then is the next step loaded: it cannot look ahead. */
#include "evaluate/backtest.h"

#include "step/map.h"

typedef slq_vector slq_real;
#include "signature/horner.h"

static void record(const slq_dynamics *dynamics, const slq_vector *z, size_t sample, double *states,
                   double *controls)
{
    for (size_t i = 0; i < dynamics->states; i++) {
        states[sample * dynamics->states + i] = z[i][0];
    }
    for (size_t k = 0; k < dynamics->controls; k++) {
        controls[sample * dynamics->controls + k] = z[dynamics->states + k][0];
    }
}

static bool run(const slq_dynamics *dynamics, const siglq_control *control, slq_runner *runner,
                double *costs, double *states, double *controls)
{
    const size_t width = dynamics->width;
    const slq_vector *move = (const slq_vector *)runner->map.move;
    const slq_vector *weights = (const slq_vector *)runner->map.cost;
    slq_vector *z = (slq_vector *)runner->scratch;
    slq_vector *changes = z + width;
    slq_vector *increment = changes + width;
    slq_vector *signature = increment + dynamics->noises + 1;
    slq_vector cost = slq_splat(0);

    slq_clear(signature, control->words);
    signature[0] = slq_splat(1);
    for (size_t i = 0; i < dynamics->states; i++) {
        z[i] = slq_splat(dynamics->start[i]);
    }
    for (size_t step = 0; step < runner->bundle.steps; step++) {
        for (size_t k = 0; k < dynamics->controls; k++) {
            slq_vector u = slq_splat(0);
            for (size_t w = control->words; w-- > 0;) {
                u += control->theta[k * control->words + w] * signature[w];
            }
            z[dynamics->states + k] = u;
        }
        if (states != NULL) {
            record(dynamics, z, step, states, controls);
        }
        if (!slq_step_map_take(dynamics, &runner->map, &runner->bundle, step, increment)) {
            return false;
        }
        slq_fill_constants(dynamics, slq_splat(1), increment, z);
        cost += slq_lanes_form(width, weights, z);
        for (size_t i = 0; i < dynamics->states; i++) {
            changes[i] = slq_lanes_dot(width, move + i * width, z);
        }
        for (size_t i = 0; i < dynamics->states; i++) {
            z[i] += changes[i];
        }
        slq_horner(dynamics->noises + 1, control->level, increment, signature, signature,
                   signature + control->words);
    }
    if (states != NULL) {
        record(dynamics, z, runner->bundle.steps, states, controls);
    }
    slq_step_map_finish(dynamics, &runner->map);
    cost += slq_lanes_form(width, weights, z);
    memcpy(costs, &cost, sizeof cost);
    return true;
}

const slq_backtest_kernel SLQ_KERNEL(slq_backtest_kernel) = {SLQ_LANES, run};
