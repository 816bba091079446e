/* Runs one control along one path a lane. At each sample the control is read from the state and the
 * features so far, and only then is the next step loaded: it cannot look ahead. */
#include "evaluate/runner.h"

#include "step/lanes.h"

static void record(const slq_runner *runner, size_t sample)
{
    const size_t width = runner->bundle.dynamics->width;
    if (runner->trace != NULL) {
        memcpy((slq_vector *)runner->trace + sample * width, runner->z, width * sizeof(slq_vector));
    }
}

static bool run(const siglq_control *control, slq_runner *runner)
{
    const slq_bundle *bundle = &runner->bundle;
    const slq_dynamics *dynamics = bundle->dynamics;
    const slq_features *features = &control->features;
    const size_t width = dynamics->width;
    const slq_vector *move = (const slq_vector *)runner->map.move;
    const slq_vector *weights = (const slq_vector *)runner->map.cost;
    slq_vector *z = (slq_vector *)runner->z;
    slq_vector *u = z + dynamics->order;
    slq_vector *signature = (slq_vector *)runner->scratch;
    slq_vector *increment = signature + features->words;
    slq_vector *scratch = increment + features->letters;
    slq_vector cost = slq_splat(0);
    slq_limiting count = {cost, cost};

    slq_start_state(bundle, z);
    slq_start_features(control, bundle, increment, signature, scratch);
    for (size_t step = 0; step < bundle->steps; step++) {
        slq_law_free(control, step, z, signature, u);
        if (control->band_count > 0) {
            for (size_t k = 0; k < control->controls; k++) {
                cost += 0 * u[k]; /* a limit must not hide an overflow */
            }
            const slq_limiting now =
                slq_law_limit(control, step, z, u, scratch, scratch + control->controls);
            count.saturated += now.saturated;
            count.unmet += now.unmet;
        }
        if (!slq_step_map_take(dynamics, &runner->map, bundle, step, increment)) {
            return false;
        }
        slq_fill_noise(dynamics, increment, z);
        record(runner, step);
        cost += slq_lanes_form(width, weights, z);
        for (size_t i = 0; i < dynamics->states; i++) {
            scratch[i] = slq_lanes_dot(width, move + i * width, z);
        }
        for (size_t i = 0; i < dynamics->states; i++) {
            z[i] += scratch[i];
        }
        slq_features_advance(features, features->decays, increment, signature, signature, scratch);
    }
    record(runner, bundle->steps);
    for (size_t i = 0; i < dynamics->states; i++) {
        z[i] -= ((const slq_vector *)bundle->payoff)[i];
    }
    slq_step_map_finish(dynamics, &runner->map);
    *(slq_vector *)runner->cost = cost + slq_lanes_form(width, weights, z);
    *(slq_vector *)runner->saturated = count.saturated;
    *(slq_vector *)runner->unmet = count.unmet;
    return true;
}

const slq_runner_kernel SLQ_KERNEL(slq_runner_kernel) = {SLQ_LANES, run};
