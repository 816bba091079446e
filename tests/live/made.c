/* Controls of every kind with random coefficients, and feeds of ticks for them. */
#include "made.h"

siglq_control describe(size_t kind)
{
    static const double squash[2 * COLUMNS] = {0.1, 0.5, 1.2, 0.25, 1.5, 2};
    static size_t valued_noises[] = {1};
    siglq_transform *transforms = scratch(COLUMNS, sizeof *transforms);
    transforms[0] = (siglq_transform)(kind % 5);
    transforms[1] = (siglq_transform)((kind + 2) % 5);
    transforms[2] = SIGLQ_TRANSFORM_INPUT;
    const size_t bits = kind / 5;
    const bool seasonal = bits & 2;
    return (siglq_control){.controls = CONTROLS,
                           .horizon = STEPS * STEP,
                           .features = {.noises = NOISES,
                                        .level = 3,
                                        .degree = 1 + kind % 3,
                                        .lookback = bits & 8 ? 4 : 0,
                                        .inputs = 1,
                                        .period = seasonal ? 3 : 0,
                                        .cycles = seasonal ? 1 + kind % 3 : 0,
                                        .transforms = transforms,
                                        .squash = bits & 1 ? squash : NULL},
                           .steps = STEPS,
                           .states = 2,
                           .valued = 1,
                           .valued_noises = valued_noises,
                           .endless = bits & 4};
}

const siglq_control *make(siglq_control shape)
{
    const size_t most = 2000;
    shape.theta = random_values(most, 1);
    shape.widths = random_values(most, 0.3);
    shape.gains = random_values(most, 1);
    siglq_control *control = NULL;
    OK(siglq_control_copy(context, &shape, &control));
    return keep_control(control);
}

siglq_live *new_live(const siglq_control *control)
{
    siglq_live *live = NULL;
    OK(siglq_live_create(context, control, &live));
    return keep_live(live);
}

feed new_feed(size_t first, size_t runs)
{
    const size_t rows = first + runs * STEPS;
    double *values = random_values(rows * COLUMNS, 0.5);
    for (size_t i = 0; i < rows * COLUMNS; i++) {
        values[i] += 1;
    }
    return (feed){first, rows, values};
}

double state_at(size_t row)
{
    return sin((double)row);
}

answer give(siglq_live *live, const siglq_control *control, feed ticks, size_t row)
{
    const double time = (double)row * STEP;
    const double *observation = ticks.values + row * COLUMNS;
    answer out = {0};
    if (row < ticks.first) {
        OK(siglq_live_push_history(context, live, time, observation, COLUMNS));
        return out;
    }
    if (!control->endless && (row - ticks.first) % STEPS == 0) {
        siglq_live_reset(live);
    }
    OK(siglq_live_push_state(context, live, time, observation, COLUMNS, (double[]){state_at(row)},
                             1, out.u, CONTROLS, &out.flags));
    return out;
}

snapshot save(const siglq_live *live)
{
    size_t capacity = 0;
    OK(siglq_live_save_snapshot(context, live, NULL, 0, &capacity));
    snapshot saved = {scratch(capacity, 1), 0};
    OK(siglq_live_save_snapshot(context, live, saved.bytes, capacity, &saved.size));
    return saved;
}

siglq_live *load(const siglq_control *control, snapshot saved)
{
    siglq_live *live = NULL;
    OK(siglq_live_load_snapshot(context, control, saved.bytes, saved.size, &live));
    return keep_live(live);
}
