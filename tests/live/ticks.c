/* Ticks with a zone, inputs, squashing, a season and carry, and ticks that do not come. */
#include "made.h"
#include "oracle.h"

enum {
    FIRST = 10
};

/* The noise of a column at `row`, in the run that starts at `start`. */
static double noise_at(const siglq_control *control, feed ticks, size_t start, size_t row, size_t c)
{
    const double value = ticks.values[row * COLUMNS + c];
    const double origin = ticks.values[start * COLUMNS + c];
    double sum = 0;
    for (size_t r = 1; r < ticks.rows; r++) {
        sum += ((r <= row) - (r <= start)) * ticks.values[r * COLUMNS + c];
    }
    const double noises[] = {value - origin, value / origin - 1, log(value / origin), value, sum,
                             value};
    return noises[control->features.transforms[c]];
}

static double seen_at(const siglq_control *control, feed ticks, size_t start, size_t row, size_t c)
{
    const double *squash = control->features.squash;
    const double noise = noise_at(control, ticks, start, row, c);
    return squash != NULL ? asinh((noise - squash[2 * c]) / squash[2 * c + 1]) : noise;
}

/* All the words of the path from the look-back on, which opens with a jump to each level. */
static const double *signature_at(const siglq_control *control, feed ticks, size_t start,
                                  size_t row)
{
    const size_t oldest = start - control->features.lookback;
    const size_t points = row - oldest + 2;
    double *path = doubles(points * (1 + NOISES));
    for (size_t i = 0; i < points; i++) {
        const size_t r = i > 0 ? oldest + i - 1 : oldest;
        path[i * (1 + NOISES)] = (double)r * STEP;
        for (size_t d = 0; d < NOISES; d++) {
            const bool before_jump =
                i == 0 && control->features.transforms[d] == SIGLQ_TRANSFORM_LEVEL;
            path[i * (1 + NOISES) + 1 + d] = before_jump ? 0 : seen_at(control, ticks, start, r, d);
        }
    }
    return oracle_signature(1 + NOISES, control->features.level, points, NULL, path);
}

static const double *features_at(const siglq_control *control, feed ticks, size_t start, size_t row)
{
    const slq_features *shape = &control->features;
    const double *signature = signature_at(control, ticks, start, row);
    double *features = doubles(shape->count);
    for (size_t w = 0; w < shape->words; w++) {
        size_t letters[4];
        size_t length = 0;
        size_t index = 0;
        OK(siglq_control_read_word(context, control, w, letters, COUNT(letters), &length));
        for (size_t i = 0; i < length; i++) {
            index = index * (1 + NOISES) + 1 + letters[i];
        }
        features[w] = signature[index];
    }
    features[shape->words] = seen_at(control, ticks, start, row, NOISES);
    for (size_t i = 0; i < NOISES * shape->period; i++) {
        for (size_t k = 1; k <= shape->cycles; k++) {
            const size_t past = row + 1 + i % shape->period - k * shape->period;
            features[shape->words + 1 + i] +=
                seen_at(control, ticks, start, past, i / shape->period) / (double)shape->cycles;
        }
    }
    return features;
}

/* The law, by its formulas. */
static answer expect(const siglq_control *control, feed ticks, size_t row)
{
    const size_t step = (row - ticks.first) % STEPS;
    const size_t count = control->features.count;
    const double *features = features_at(control, ticks, row - step, row);
    answer out = {0};
    for (size_t k = 0; k < CONTROLS; k++) {
        const double *gain = control->gains + 3 * (step * CONTROLS + k);
        double v = gain[0] * state_at(row) +
                   gain[1] * noise_at(control, ticks, row - step, row, 1) + gain[2];
        double width = 0;
        for (size_t i = 0; i < count; i++) {
            v += control->theta[k * count + i] * features[i];
            width += control->widths[k * count + i] * features[i];
        }
        out.u[k] = copysign(fmax(0, fabs(v) - fmax(0, width)), v);
    }
    return out;
}

START_TEST(ticks_follow_the_formulas_of_the_law)
{
    size_t idle = 0;
    for (size_t kind = 0; kind < KINDS; kind++) {
        const siglq_control *control = make(describe(kind));
        const feed ticks = new_feed(FIRST, 3);
        FOR_EACH_KERNEL {
            siglq_live *live = new_live(control);
            for (size_t row = 0; row < ticks.rows; row++) {
                const answer out = give(live, control, ticks, row);
                const answer expected = row >= FIRST ? expect(control, ticks, row) : out;
                for (size_t k = 0; k < CONTROLS; k++) {
                    ck_assert_double_eq_tol(out.u[k], expected.u[k], 1e-10);
                }
                ck_assert_uint_eq(out.flags, 0);
                idle += row >= FIRST && out.u[0] == 0;
            }
            OK(siglq_live_copy(context, live, &live));
            ck_assert(siglq_live_is_running(keep_live(live)));
        }
    }
    ck_assert_uint_gt(idle, 50);
}
END_TEST

/* Writes into a row what fills it if it is missed. */
static void fill(const siglq_control *control, feed ticks, size_t row)
{
    for (size_t c = 0; c < COLUMNS; c++) {
        const bool is_sum = control->features.transforms[c] == SIGLQ_TRANSFORM_SUM;
        ticks.values[row * COLUMNS + c] = is_sum ? 0 : ticks.values[(row - 1) * COLUMNS + c];
    }
}

/* The gaps fall in the history, within runs, and across their ends. One is longer than two runs. */
START_TEST(a_missed_tick_is_filled_with_the_last_observation)
{
    for (size_t kind = 0; kind < KINDS; kind++) {
        siglq_control shape = describe(kind);
        shape.features.memories = kind % 2;
        shape.features.spans[0] = 3;
        if (!shape.endless && shape.features.period == 0) {
            continue;
        }
        const siglq_control *control = make(shape);
        const feed ticks = new_feed(FIRST, 14);
        siglq_live *broken = new_live(control);
        siglq_live *filled = new_live(control);
        bool after_gap = false;
        for (size_t row = 0; row < ticks.rows; row++) {
            const bool is_reset =
                row >= FIRST && (row - FIRST) % STEPS == 0 && (row == FIRST || !control->endless);
            if (row > 0 && !is_reset && (random_value() > 0.4 || (row > 50 && row < 66))) {
                fill(control, ticks, row);
                give(filled, control, ticks, row);
                after_gap = true;
                continue;
            }
            const answer out = give(broken, control, ticks, row);
            SAME_BITS(out.u, give(filled, control, ticks, row).u, CONTROLS);
            const bool matters =
                row > FIRST || (row == FIRST && siglq_control_get_history(control));
            ck_assert_uint_eq(out.flags, after_gap && matters ? SIGLQ_TICK_MISSED : 0);
            after_gap = false;
        }
    }
}
END_TEST

/* The flag is up for just as long as the look-back is not the one that it should be. */
START_TEST(a_look_back_that_lacks_a_tick_is_flagged)
{
    siglq_control shape = describe(0);
    shape.features.lookback = 8;
    const siglq_control *control = make(shape);
    const feed ticks = new_feed(FIRST, 5);
    for (size_t missed = 1; missed < FIRST + 2 * STEPS; missed++) {
        if (missed >= FIRST && (missed - FIRST) % STEPS == 0) {
            continue;
        }
        siglq_live *broken = new_live(control);
        siglq_live *whole = new_live(control);
        for (size_t row = 0; row < ticks.rows; row++) {
            const answer right = give(whole, control, ticks, row);
            if (row == missed) {
                continue;
            }
            const answer out = give(broken, control, ticks, row);
            const size_t start = row - (row + 2 * (size_t)STEPS - FIRST) % STEPS;
            const bool lacking = row >= FIRST && missed < start && missed + 8 >= start;
            const bool next = row >= FIRST && row == missed + 1;
            ck_assert_uint_eq(out.flags, lacking || next ? SIGLQ_TICK_MISSED : 0);
            if (row >= FIRST && !lacking && (missed < start || missed > row)) {
                SAME_BITS(out.u, right.u, CONTROLS);
            }
        }
    }
}
END_TEST

static answer tick(siglq_live *live, double time, const double *observation)
{
    answer out = {0};
    OK(siglq_live_push_state(context, live, time, observation, COLUMNS, (double[]){0.5}, 1, out.u,
                             CONTROLS, &out.flags));
    return out;
}

static siglq_live *with_history(const siglq_control *control, feed ticks)
{
    siglq_live *live = new_live(control);
    for (size_t row = 0; row < ticks.first; row++) {
        give(live, control, ticks, row);
    }
    ck_assert(!siglq_live_is_running(live));
    return live;
}

/* One clock runs on. The other starts each run at 0, and every third run it also gives the tick at
 * the horizon. In the run after that, both miss the last tick. */
START_TEST(a_clock_that_starts_again_keeps_the_season_in_phase)
{
    for (size_t kind = 10; kind < 35; kind += 20) {
        const siglq_control *control = make(describe(kind));
        const feed ticks = new_feed(FIRST, 8);
        siglq_live *steady = with_history(control, ticks);
        siglq_live *daily = with_history(control, ticks);
        for (size_t row = FIRST; row + 1 < ticks.rows; row++) {
            const size_t sample = (row - FIRST) % STEPS;
            const size_t run = (row - FIRST) / STEPS;
            const double *observation = ticks.values + row * COLUMNS;
            if (sample == STEPS - 1 && run % 3 == 1) {
                continue;
            }
            if (sample == 0) {
                siglq_live_reset(steady);
                siglq_live_reset(daily);
            }
            const answer out = tick(daily, (double)sample * STEP, observation);
            const answer expected = tick(steady, (double)row * STEP, observation);
            SAME_BITS(out.u, expected.u, CONTROLS);
            ck_assert_uint_eq(out.flags, expected.flags);
            if (sample == STEPS - 1 && run % 3 == 0) {
                tick(daily, STEPS * STEP, observation + COLUMNS);
            }
        }
    }
}
END_TEST

/* Once the runs of such ticks are history, nothing is left of how they came. */
START_TEST(early_late_and_extra_ticks_keep_an_endless_run_in_phase)
{
    const siglq_control *control = make(describe(74));
    ck_assert(control->features.transforms[0] == SIGLQ_TRANSFORM_SUM && control->endless);
    const feed ticks = new_feed(FIRST, 200);
    siglq_live *even = with_history(control, ticks);
    siglq_live *uneven = with_history(control, ticks);
    for (size_t row = FIRST; row < ticks.rows; row++) {
        const bool last_run = row + STEPS >= ticks.rows;
        double observation[COLUMNS];
        memcpy(observation, ticks.values + row * COLUMNS, sizeof observation);
        const answer expected = tick(even, (double)row * STEP, observation);
        double time = (double)row * STEP;
        if (row > FIRST && !last_run) {
            time += 0.3 * STEP * random_value();
            observation[0] /= 2;
            tick(uneven, time - 0.1 * STEP, (double[]){observation[0], 7, 7});
        }
        const answer out = tick(uneven, time, observation);
        ck_assert_uint_eq(out.flags, 0);
        if (last_run) {
            SAME_BITS(out.u, expected.u, CONTROLS);
        }
    }
    FAILS(siglq_live_push_state(context, even, 1e300, ticks.values, COLUMNS, (double[]){0}, 1,
                                doubles(CONTROLS), CONTROLS, NULL),
          SIGLQ_OVER_LIMIT, "too many steps");
}
END_TEST

/* The bad tick falls on the same sample as the last, on the next, or in a later run. */
START_TEST(a_refused_tick_leaves_no_trace)
{
    for (size_t kind = 70; kind < 75; kind++) {
        siglq_control shape = describe(kind);
        shape.features.degree = 3;
        const siglq_control *control = make(shape);
        const feed ticks = new_feed(FIRST, 4);
        siglq_live *tried = with_history(control, ticks);
        siglq_live *spared = with_history(control, ticks);
        for (size_t row = FIRST; row < ticks.rows; row++) {
            SAME_BITS(give(tried, control, ticks, row).u, give(spared, control, ticks, row).u,
                      CONTROLS);
            const double time = ((double)row + (double[]){0.1, 1, 1, 9}[row % 4]) * STEP;
            FAILS(siglq_live_push_state(context, tried, time, (double[]){1e308, 1e308, 1.7e308},
                                        COLUMNS, (double[]){1.7e308}, 1, doubles(CONTROLS),
                                        CONTROLS, NULL),
                  SIGLQ_NUMERICAL_ERROR, "overflows");
        }
    }
}
END_TEST

START_TEST(the_value_of_a_noise_is_no_state_to_the_user)
{
    siglq_control shape = describe(1);
    double u[CONTROLS];
    const double observation[] = {1, 2, 3};
    siglq_live *live = new_live(make(shape));
    INVALID(siglq_live_push_state(context, live, 0, observation, COLUMNS, doubles(2), 2, u,
                                  CONTROLS, NULL),
            "state has length 2, but must have 1");
    INVALID(siglq_live_push_state(context, live, 0, observation, NOISES, doubles(1), 1, u, CONTROLS,
                                  NULL),
            "observation has length 2, but must have 3");
    shape.states = 1;
    const siglq_control *control = make(shape);
    double evaluated[CONTROLS];
    OK(siglq_live_push(context, new_live(control), 0, observation, COLUMNS, u, CONTROLS));
    OK(siglq_control_evaluate(context, control, 1, doubles(1), observation, evaluated, CONTROLS));
    SAME_BITS(evaluated, u, CONTROLS);
}
END_TEST

MAIN("ticks", ticks_follow_the_formulas_of_the_law,
     a_missed_tick_is_filled_with_the_last_observation, a_look_back_that_lacks_a_tick_is_flagged,
     a_clock_that_starts_again_keeps_the_season_in_phase,
     early_late_and_extra_ticks_keep_an_endless_run_in_phase, a_refused_tick_leaves_no_trace,
     the_value_of_a_noise_is_no_state_to_the_user)
