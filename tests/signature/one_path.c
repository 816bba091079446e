/* Signatures of one short path, and the workspace that a context keeps between calls. */
#include <stdio.h>

#include "oracle.h"

static double *sign(siglq_context *with, size_t channels, size_t level, size_t points,
                    const double *times, const double *values)
{
    const size_t words = count_words(channels + (times != NULL), level);
    double *signature = doubles(words);
    OK(siglq_signature_compute(with, channels, level, points, times, values, signature, words));
    return signature;
}

/* A time letter is a channel like any other, so one oracle serves for both forms. */
static void check_path(size_t letters, size_t level, size_t points)
{
    const path_set set = random_paths(letters - 1, 1, 1, points + 1, points + 1);
    double *joined = doubles(points * letters);
    for (size_t i = 0; i < points; i++) {
        joined[i * letters] = set.times[i];
        memcpy(joined + i * letters + 1, set.values + i * (letters - 1),
               (letters - 1) * sizeof *joined);
    }
    const double *expected = oracle_signature(letters, level, points, NULL, joined);
    const size_t words = count_words(letters, level);
    FOR_EACH_KERNEL {
        const double *actual = sign(context, letters, level, points, NULL, joined);
        ALL_CLOSE(actual, expected, words, 1e-14);
        if (points > 1) {
            ck_assert_double_le(level_error(letters, level, actual, expected), 1e-13);
        }
        SAME_BITS(sign(context, letters - 1, level, points, set.times, set.values), actual, words);
    }
}

START_TEST(short_paths_agree_with_the_oracle_at_every_shape)
{
    const size_t alphabets[] = {2, 3, 4, 5, 8, 9, 16, 17, 20, 33};
    const size_t lengths[] = {1, 2, 3, 4, 5, 6, 7, 21, 131};
    for (size_t i = 0; i < COUNT(alphabets); i++) {
        for (size_t level = 1; count_words(alphabets[i], level) < (INSTRUMENTED ? 1200 : 9000);
             level++) {
            for (size_t j = 0; j < COUNT(lengths); j++) {
                check_path(alphabets[i], level, lengths[j]);
            }
        }
    }
}
END_TEST

START_TEST(a_rough_path_loses_no_digit_and_a_loop_closes)
{
    const size_t shapes[][2] = {{2, 4}, {2, 7}, {2, INSTRUMENTED ? 9 : 11}, {3, 6}, {6, 3}};
    const size_t points = 1001;
    for (size_t i = 0; i < COUNT(shapes); i++) {
        const size_t channels = shapes[i][0];
        const size_t level = shapes[i][1];
        const size_t words = count_words(channels, level);
        double *values = random_values(points * channels, 1);
        const double *expected = oracle_signature(channels, level, points, NULL, values);
        double *prefixes = doubles(points * words);
        OK(siglq_signature_compute_prefixes(context, channels, level, points, NULL, values,
                                            prefixes, points * words));
        const double plain =
            level_error(channels, level, prefixes + (points - 1) * words, expected);
        FOR_EACH_KERNEL {
            const double *actual = sign(context, channels, level, points, NULL, values);
            ck_assert_double_le(level_error(channels, level, actual, expected),
                                10 * fmax(plain, 4e-15));
        }
        memcpy(values + (points - 1) * channels, values, channels * sizeof *values);
        SAME_BITS(sign(context, channels, level, points, NULL, values) + 1, doubles(channels),
                  channels);
    }
}
END_TEST

START_TEST(only_a_signature_that_overflows_is_refused)
{
    const size_t words = count_words(3, 4);
    double *out = doubles(words);
    for (size_t points = 1; points <= 9; points++) {
        double *values = doubles(3 * points);
        for (size_t i = 0; i < 3 * points; i++) {
            char name[32];
            snprintf(name, sizeof name, "values[%zu] is", i);
            values[i] = i % 2 ? NAN : INFINITY;
            INVALID(siglq_signature_compute(context, 3, 1, points, NULL, values, out, 4), name);
            INVALID(siglq_signature_compute(context, 3, 4, points, NULL, values, out, words), name);
            values[i] = 0;
        }
        if (points > 1) {
            values[3 * points - 1] = 1e77;
            CLOSE(sign(context, 3, 4, points, NULL, values)[words - 1], 1e308 / 24, 1e-14);
            values[3 * points - 1] = 1e78;
            FAILS(siglq_signature_compute(context, 3, 4, points, NULL, values, out, words),
                  SIGLQ_NUMERICAL_ERROR, "overflows");
        }
    }
}
END_TEST

START_TEST(a_kept_workspace_excuses_no_argument)
{
    const double path[] = {0, 1, 2, 3};
    double *out = sign(context, 2, 2, 2, NULL, path);
    INVALID(siglq_signature_compute(context, 2, 2, 2, NULL, path, out, 6), "must have 7");
    INVALID(siglq_signature_compute(context, 2, 2, 0, NULL, path, out, 7), "has 0 points");
    INVALID(siglq_signature_compute(context, 2, 2, SIZE_MAX, NULL, path, out, 7), "any array");
    INVALID(siglq_signature_compute(context, 2, 2, 2, NULL, NULL, out, 7), "values is NULL");
    INVALID(siglq_signature_compute(context, 2, 2, 2, NULL, path, NULL, 7), "signature is NULL");
    OK(siglq_context_set_memory_limit(context, 8));
    FAILS(siglq_signature_compute(context, 2, 2, 2, NULL, path, out, 7), SIGLQ_OVER_LIMIT, "limit");
}
END_TEST

/* Lengths for a word in each lane, for the full walk and for the shortcut. */
static const size_t LENGTHS[] = {3, 20, 3001, 12000};

/* Changes the workspace, and at times leaves it full of NaN. */
static int sign_another(void *values, const char *stage, double fraction)
{
    (void)stage;
    (void)fraction;
    const size_t level = random_value() < 0 ? 5 : 10;
    const size_t points = LENGTHS[(size_t)(2 + 2 * random_value())];
    double *last = (double *)values + 2 * points - 1;
    const double kept = *last;
    const bool spoilt = random_value() < 0;
    const size_t words = count_words(2, level);
    *last = spoilt ? NAN : kept;
    OK(siglq_context_set_progress(context, NULL, NULL));
    FAILS(siglq_signature_compute(context, 2, level, points, NULL, values, doubles(words), words),
          spoilt ? SIGLQ_INVALID_ARGUMENT : SIGLQ_OK, "");
    *last = kept;
    return 0;
}

START_TEST(what_a_context_did_before_changes_no_bit)
{
    const size_t level = 10;
    const path_set set = random_paths(2, 1, 1, 12000, 12000);
    double *others = random_values(2 * set.points[0], 1);
    FOR_EACH_KERNEL {
        const double *expected[COUNT(LENGTHS)];
        for (size_t i = 0; i < COUNT(LENGTHS); i++) {
            siglq_context *fresh = NULL;
            OK(siglq_context_create(&fresh));
            OK(siglq_context_set_kernel(fresh, siglq_context_get_kernel(context)));
            OK(siglq_context_set_memory_limit(fresh, 10000000)); /* too little to keep any */
            expected[i] = sign(fresh, 2, level, LENGTHS[i], NULL, set.values);
            siglq_context_free(fresh);
        }
        for (size_t trial = 0; trial < 30; trial++) {
            const size_t i = (size_t)(2 + 2 * random_value());
            if (trial % 3 == 1) {
                sign_another(others, "", 0);
            } else if (trial % 3 == 2) {
                OK(siglq_context_set_progress(context, sign_another, others));
            }
            SAME_BITS(sign(context, 2, level, LENGTHS[i], NULL, set.values), expected[i],
                      count_words(2, level));
        }
    }
}
END_TEST

MAIN("one path", short_paths_agree_with_the_oracle_at_every_shape,
     a_rough_path_loses_no_digit_and_a_loop_closes, only_a_signature_that_overflows_is_refused,
     a_kept_workspace_excuses_no_argument, what_a_context_did_before_changes_no_bit)
