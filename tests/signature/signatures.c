/* Signatures from every kernel, against published values, an oracle, and the plain kernel. */
#include <jansson.h>
#include <stdio.h>

#include "oracle.h"

static double *batch(size_t channels, size_t level, size_t paths, const size_t *points,
                     const double *times, const double *values)
{
    const size_t length = paths * count_words(channels + (times != NULL), level);
    double *signatures = doubles(length);
    OK(siglq_signature_compute_batch(context, channels, level, paths, points, times, values,
                                     signatures, length));
    return signatures;
}

/* The plain kernel, one step at a time. */
static double *plain(size_t channels, size_t level, size_t points, const double *times,
                     const double *values)
{
    const size_t letters = channels + (times != NULL);
    const size_t words = count_words(letters, level);
    double *signature = doubles(words);
    double *step = doubles(letters);
    signature[0] = 1;
    for (size_t i = 1; i < points; i++) {
        step[0] = times != NULL ? times[i] - times[i - 1] : 0;
        for (size_t c = 0; c < channels; c++) {
            step[letters - channels + c] =
                values[i * channels + c] - values[(i - 1) * channels + c];
        }
        OK(siglq_signature_extend(context, letters, level, step, signature, words));
    }
    return signature;
}

/* The same path, with each step cut into `parts`: its signature is the same. */
static double *refine(size_t channels, size_t points, const double *values, size_t parts,
                      size_t copies)
{
    const size_t length = ((points - 1) * parts + 1) * channels;
    double *finer = doubles(copies * length);
    for (size_t i = 0; i < copies * length; i++) {
        const size_t sample = i % length / channels;
        const double *from = values + sample / parts * channels + i % channels;
        const double share = (double)(sample % parts) / (double)parts;
        /* Far from the origin, a new sample would be rounded off its line. */
        const double start = from[0] - (parts > 1 ? values[i % channels] : 0);
        finer[i] = share > 0 ? start + share * (from[channels] - from[0]) : start;
    }
    return finer;
}

static void check_case(const json_t *entry)
{
    const size_t channels = (size_t)json_integer_value(json_object_get(entry, "channels"));
    const size_t level = (size_t)json_integer_value(json_object_get(entry, "level"));
    const json_t *path = json_object_get(entry, "path");
    const size_t points = json_array_size(path);
    const size_t words = count_words(channels, level);
    double *values = doubles(points * channels);
    double *expected = doubles(words);
    for (size_t i = 0; i < points * channels; i++) {
        values[i] =
            json_number_value(json_array_get(json_array_get(path, i / channels), i % channels));
    }
    for (size_t w = 0; w < words; w++) {
        expected[w] =
            w == 0 ? 1
                   : json_number_value(json_array_get(json_object_get(entry, "signature"), w - 1));
    }
    ck_assert_double_le(
        level_error(channels, level, plain(channels, level, points, NULL, values), expected),
        1e-12);
    /* Alone or in a batch; as given, or so fine that the shortcut is taken. */
    for (size_t variant = 0; variant < 4; variant++) {
        const size_t copies = variant % 2 ? 17 : 1;
        const size_t parts = variant / 2 ? 1 + 600 / points : 1;
        size_t lengths[17];
        for (size_t i = 0; i < copies; i++) {
            lengths[i] = (points - 1) * parts + 1;
        }
        const double *signatures = batch(channels, level, copies, lengths, NULL,
                                         refine(channels, points, values, parts, copies));
        for (size_t i = 0; i < copies; i++) {
            ck_assert_double_le(level_error(channels, level, signatures + i * words, expected),
                                1e-12);
        }
    }
}

START_TEST(every_kernel_gives_the_published_signatures)
{
    json_t *cases = json_load_file(CASES "/signatures.json", 0, NULL);
    ck_assert_uint_gt(json_array_size(cases), 0);
    FOR_EACH_KERNEL {
        for (size_t i = 0; i < json_array_size(cases); i++) {
            check_case(json_array_get(cases, i));
        }
    }
    json_decref(cases);
}
END_TEST

START_TEST(every_kernel_matches_the_plain_one_on_ragged_batches)
{
    const size_t shapes[][3] = {{1, 0, 9},  {1, 1, 9},  {3, 2, 30},  {1, 5, 300}, {2, 3, 200},
                                {2, 6, 99}, {5, 3, 70}, {9, 2, 400}, {3, 4, 400}};
    for (size_t i = 0; i < 2 * COUNT(shapes); i++) {
        const size_t channels = shapes[i / 2][0];
        const size_t level = shapes[i / 2][1];
        const size_t letters = channels + i % 2;
        path_set set = random_paths(channels, 1, 13 + i, 2, shapes[i / 2][2]);
        set.points[set.count - 1] = 1;
        const double *times = i % 2 ? set.times : NULL;
        FOR_EACH_KERNEL {
            const double *signatures =
                batch(channels, level, set.count, set.points, times, set.values);
            for (size_t p = 0; p < set.count; p++) {
                const double *expected =
                    plain(channels, level, set.points[p], times ? times + set.starts[p] : NULL,
                          set.values + set.starts[p] * channels);
                const double *actual = signatures + p * count_words(letters, level);
                ALL_CLOSE(actual, expected, count_words(letters, level), 1e-13);
            }
        }
    }
}
END_TEST

/* Paths on which recovery from Lyndon words, left to itself, loses most. */
static double *hard_path(size_t kind, size_t channels, size_t points)
{
    double *values = random_values(points * channels, 1);
    for (size_t i = channels; i < points * channels && kind > 0; i++) {
        const size_t sample = i / channels;
        const double noise = values[i] / sqrt((double)points);
        const double steps[] = {0,                                        /* white noise, above */
                                noise,                                    /* Brownian */
                                1 / (double)points + 1e-4 * noise,        /* nearly straight */
                                noise * pow(1e4, (double)(i % channels)), /* badly scaled */
                                sample == points / 2 ? 1 : 1e-3 * noise,  /* one jump */
                                sample < points / 16 ? noise + 0.02
                                                     : 1e-6 * noise}; /* over early */
        values[i] = values[i - channels] + steps[kind];
    }
    return values;
}

START_TEST(the_shortcut_loses_no_digit_on_hard_paths)
{
    const size_t shapes[][2] = {
        {2, 4}, {2, 7}, {2, INSTRUMENTED ? 8 : 11}, {3, INSTRUMENTED ? 4 : 6}};
    const size_t copies = 16;
    const size_t points = 2001;
    size_t lengths[16];
    for (size_t i = 0; i < copies; i++) {
        lengths[i] = points;
    }
    double worst[2] = {0, 0};
    for (size_t i = 0; i < 6 * COUNT(shapes); i++) {
        const size_t channels = shapes[i / 6][0];
        const size_t level = shapes[i / 6][1];
        const double *values = hard_path(i % 6, channels, points);
        const double *expected = oracle_signature(channels, level, points, NULL, values);
        const double plain_error =
            level_error(channels, level, plain(channels, level, points, NULL, values), expected);
        const double *repeated = refine(channels, points, values, 1, copies);
        FOR_EACH_KERNEL {
            const double error = level_error(
                channels, level, batch(channels, level, copies, lengths, NULL, repeated), expected);
            ck_assert_msg(error <= 10 * fmax(plain_error, 4e-15), "case %zu: %g against %g", i,
                          error, plain_error);
            worst[0] = fmax(worst[0], error);
            worst[1] = fmax(worst[1], plain_error);
        }
    }
    printf("largest error on hard paths %.1e; of the plain kernel %.1e\n", worst[0], worst[1]);
    fflush(stdout);
}
END_TEST

START_TEST(a_long_path_has_the_same_bits_on_any_number_of_threads)
{
    const size_t level = 6;
    path_set set = random_paths(1, 1, 40, 2, 2000);
    const path_set one = random_paths(1, 1, 1, 250000, 250000);
    const double *expected = plain(1, level, one.points[0], one.times, one.values);
    FOR_EACH_KERNEL {
        const double *results[2][2];
        for (size_t i = 0; i < 2; i++) {
            OK(siglq_context_set_threads(context, 1 + 2 * i));
            results[i][0] = batch(1, level, 1, one.points, one.times, one.values);
            results[i][1] = batch(1, level, set.count, set.points, set.times, set.values);
        }
        ck_assert_double_le(level_error(2, level, results[0][0], expected), 1e-12);
        SAME_BITS(results[1][0], results[0][0], count_words(2, level));
        SAME_BITS(results[1][1], results[0][1], set.count * count_words(2, level));
    }
}
END_TEST

START_TEST(prefixes_and_chens_product_agree_with_the_oracle)
{
    const path_set set = random_paths(2, 1, 1, 30, 30);
    const size_t words = count_words(3, 4);
    const double *whole = oracle_signature(2, 4, 30, set.times, set.values);
    double *prefixes = doubles(30 * words);
    double *rest = doubles(words);
    OK(siglq_signature_compute_prefixes(context, 2, 4, 30, set.times, set.values, prefixes,
                                        30 * words));
    for (size_t i = 0; i < 30; i++) {
        ALL_CLOSE(prefixes + i * words, oracle_signature(2, 4, i + 1, set.times, set.values), words,
                  1e-14);
        OK(siglq_signature_compute(context, 2, 4, 30 - i, set.times + i, set.values + 2 * i, rest,
                                   words));
        OK(siglq_signature_join(context, 3, 4, prefixes + i * words, rest, rest, words));
        ALL_CLOSE(rest, whole, words, 1e-14);
    }
    OK(siglq_context_set_memory_limit(context,
                                      2 * words * sizeof(double))); /* only the plain kernel fits */
    ALL_CLOSE(batch(2, 4, 1, set.points, set.times, set.values), whole, words, 1e-14);
}
END_TEST

START_TEST(bad_samples_are_found_wherever_they_lie)
{
    for (size_t most = 3; most <= 400; most *= 11) {
        path_set set = random_paths(1, 1, 3, most, most);
        double out[3 * 15];
        for (size_t i = 0; i < 3 * most; i++) {
            char name[2][32];
            snprintf(name[0], sizeof name[0], "values[%zu] is", i);
            snprintf(name[1], sizeof name[1], "times[%zu] is", i);
            for (size_t variant = 0; variant < 6; variant++) {
                double *spoilt = (variant % 2 ? set.times : set.values) + i;
                const double kept = *spoilt;
                *spoilt = (double[]){NAN, INFINITY, -INFINITY}[variant / 2];
                INVALID(siglq_signature_compute_batch(context, 1, 3, 3, set.points, set.times,
                                                      set.values, out, COUNT(out)),
                        name[variant % 2]);
                *spoilt = kept;
            }
        }
        set.times[2] = set.times[1];
        INVALID(siglq_signature_compute(context, 1, 3, most, set.times, set.values, out, 15),
                "times must increase, but times[2]");
        set.values[most - 1] = 1e200;
        FAILS(siglq_signature_compute(context, 1, 3, most, NULL, set.values, out, 4),
              SIGLQ_NUMERICAL_ERROR, "overflows");
        set.values[0] = NAN;
        INVALID(siglq_signature_compute_batch(context, 1, 3, 2, (size_t[]){1, most}, NULL,
                                              set.values, out, 8),
                "values[0] is nan");
    }
}
END_TEST

START_TEST(bad_shapes_are_named)
{
    const double path[] = {0, 1, 2, 3};
    double out[7] = {1};
    INVALID(siglq_signature_compute(context, 0, 2, 2, NULL, path, out, 7), "channels is 0");
    INVALID(siglq_signature_compute(context, 2, 2, 0, NULL, path, out, 7), "path 0 has 0 points");
    INVALID(siglq_signature_compute(context, 2, 2, SIZE_MAX, NULL, path, out, 7),
            "more than any array");
    INVALID(siglq_signature_compute(context, 2, 2, 2, NULL, path, out, 6),
            "length 6, but must have 7");
    INVALID(siglq_signature_compute_batch(context, 2, 2, 0, (size_t[]){1}, NULL, path, out, 0),
            "paths is 0");
    INVALID(siglq_signature_compute_prefixes(context, 2, 2, 2, NULL, path, out, 7),
            "must be 2 x 7");
    INVALID(siglq_signature_compute_prefixes(context, 0, 2, 2, NULL, path, out, 7),
            "channels is 0");
    INVALID(siglq_signature_join(context, 2, 1, path, path, out, 4), "first has length 4");
    INVALID(siglq_signature_join(context, 0, 1, path, path, out, 4), "letters is 0");
    INVALID(siglq_signature_join(context, 2, 1, path, (double[]){1, NAN, 0}, out, 3),
            "second[1] is nan");
    INVALID(siglq_signature_extend(context, 2, 2, (double[]){1, NAN}, out, 7),
            "increment[1] is nan");
    FAILS(siglq_signature_extend(context, 2, 2, (double[]){1, 1e200}, out, 7),
          SIGLQ_NUMERICAL_ERROR, "overflows");
    FAILS(siglq_signature_compute(context, 2, 64, 2, NULL, path, out, 7), SIGLQ_OVER_LIMIT,
          "level 64");
    SAME_BITS(out, ((double[7]){1}), 7);
}
END_TEST

MAIN("signature", every_kernel_gives_the_published_signatures,
     every_kernel_matches_the_plain_one_on_ragged_batches,
     the_shortcut_loses_no_digit_on_hard_paths,
     a_long_path_has_the_same_bits_on_any_number_of_threads,
     prefixes_and_chens_product_agree_with_the_oracle, bad_samples_are_found_wherever_they_lie,
     bad_shapes_are_named)
