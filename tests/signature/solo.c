/* The step of one path with a word in each lane, as a stream takes it. */
#include "signature/solo.h"
#include "oracle.h"

enum {
    POINTS = 6
};

/* Steps back and forth between two states, and then in place. */
static const double *follow(const slq_solo *solo, slq_arena *arena, const double *values)
{
    const size_t letters = solo->shape.letters;
    double *states[] = {SLQ_NEW(arena, solo->state_length, double),
                        SLQ_NEW(arena, solo->state_length, double)};
    double *sums = SLQ_NEW(arena, solo->scratch_length, double);
    double *increment = doubles(letters);
    for (size_t i = 0; i + 1 < POINTS; i++) {
        for (size_t a = 0; a < letters; a++) {
            increment[a] = values[(i + 1) * letters + a] - values[i * letters + a];
        }
        solo->step(solo, increment, states[i == 1], states[i == 0], sums);
    }
    return states[0];
}

static void check_shape(size_t letters, size_t level)
{
    const slq_shape shape = {letters, letters, level, count_words(letters, level)};
    const double *values = random_values(POINTS * letters, 1);
    const double *expected = oracle_signature(letters, level, POINTS, NULL, values);
    double *actual = doubles(shape.words);
    actual[0] = 1;
    FOR_EACH_KERNEL {
        SLQ_ARENA(arena);
        const slq_solo solo = slq_solo_create(context, &arena, shape);
        const double *state = follow(&solo, &arena, values);
        for (size_t w = 1; w < shape.words; w++) {
            double unit = 0;
            actual[w] = state[slq_solo_find(&solo, w, &unit)];
            actual[w] *= unit;
        }
        ck_assert_double_le(level_error(letters, level, actual, expected), 1e-13);
        const size_t tables = solo.groups * solo.stem_length * solo.lanes + solo.nodes;
        ck_assert_double_le(8 * (double)(solo.work_length + tables),
                            slq_solo_bytes(letters, level));
    }
}

START_TEST(steps_give_the_signature_at_every_shape)
{
    for (size_t letters = 2; letters <= 21; letters++) {
        for (size_t level = 1; count_words(letters, level) < 12000; level++) {
            check_shape(letters, level);
        }
    }
}
END_TEST

MAIN("solo", steps_give_the_signature_at_every_shape)
