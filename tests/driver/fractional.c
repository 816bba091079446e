/* The fractional sampler: its law, and that a path depends on its seed and index alone. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>

#include "oracle.h"

static double *read_values(const siglq_driver *driver, size_t index)
{
    const size_t capacity = siglq_driver_get_max_points(driver);
    double *values = doubles(capacity * siglq_driver_get_noises(driver));
    size_t points = 0;
    OK(siglq_driver_read_path(context, driver, index, doubles(capacity), values, capacity,
                              &points));
    ck_assert_uint_eq(points, capacity);
    return values;
}

/* Two paths at once, so that the halves of a pair are compared too. */
static void check_covariance(double hurst, size_t steps)
{
    const size_t pairs = INSTRUMENTED ? 400 : 6000;
    const size_t size = 4 * (steps + 1);
    const double horizon = 2;
    double *moments = doubles(size * size);
    double *joint = doubles(size);
    double *times = doubles(steps + 1);
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_fractional(context, 2, horizon, hurst, steps, 2 * pairs, 7, &driver));
    keep_driver(driver);
    for (size_t p = 0; p < 2 * pairs; p++) {
        OK(siglq_driver_read_path(context, driver, p, times, joint + p % 2 * size / 2, steps + 1,
                                  &(size_t){0}));
        for (size_t i = 0; p % 2 == 1 && i < size * size; i++) {
            moments[i] += joint[i / size] * joint[i % size] / (double)pairs;
        }
    }
    for (size_t i = 0; i < size * size; i++) {
        const size_t a = i / size;
        const size_t b = i % size;
        const size_t samples[] = {a % (size / 2) / 2, b % (size / 2) / 2};
        const double s = horizon * (double)samples[0] / (double)steps;
        const double t = horizon * (double)samples[1] / (double)steps;
        const bool related = a % 2 == b % 2 && 2 * a / size == 2 * b / size;
        const double expected =
            related ? (pow(s, 2 * hurst) + pow(t, 2 * hurst) - pow(fabs(s - t), 2 * hurst)) / 2 : 0;
        const double error = sqrt((pow(s * t, 2 * hurst) + expected * expected) / (double)pairs);
        if (!(fabs(moments[i] - expected) <= 4.5 * error)) {
            ck_abort_msg("H = %g, entry %zu, %zu: %g, not %g", hurst, a, b, moments[i], expected);
        }
    }
    CLOSE(times[steps], horizon, 0);
}

START_TEST(covariance_follows_the_formula)
{
    const double hursts[] = {0.05, 0.25, 0.5, 0.95};
    const size_t steps[] = {1, 2, 7, 16};
    for (size_t i = 0; i < 16; i++) {
        check_covariance(hursts[i / 4], steps[i % 4]);
    }
}
END_TEST

START_TEST(long_paths_have_the_right_variance_at_every_lag)
{
    const double hursts[] = {0.001, 0.05, 0.25, 0.5, 0.95, 0.999};
    const size_t paths = INSTRUMENTED ? 32 : 1500;
    for (size_t h = 0; h < COUNT(hursts); h++) {
        const siglq_driver *driver = fractional(hursts[h], 1000, paths, 11);
        double variances[4] = {0};
        for (size_t p = 0; p < paths; p++) {
            const double *values = read_values(driver, p);
            for (size_t i = 0, lag = 1; i < 4; i++, lag *= 10) {
                variances[i] += pow(values[1000] - values[1000 - lag], 2) / (double)paths;
            }
        }
        for (size_t i = 0; i < 4; i++) {
            CLOSE(variances[i], pow(10, ((double)i - 3) * 2 * hursts[h]),
                  4 * sqrt(2 / (double)paths));
        }
    }
}
END_TEST

/* With one step, a path is one scaled sum of two normals, so their own law shows. */
START_TEST(increments_are_normal)
{
    const size_t count = INSTRUMENTED ? 30000 : 100000;
    const siglq_driver *driver = fractional(0.5, 1, count, 3);
    double *draws = doubles(count);
    for (size_t i = 0; i < count; i++) {
        double values[2];
        OK(siglq_driver_read_path(context, driver, i, (double[2]){0}, values, 2, &(size_t){0}));
        draws[i] = values[1];
    }
    gsl_sort(draws, 1, count);
    double distance = 0;
    for (size_t i = 0; i < count; i++) {
        distance =
            fmax(distance, fabs(gsl_cdf_ugaussian_P(draws[i]) - ((double)i + 0.5) / (double)count));
    }
    ck_assert_double_lt(distance * sqrt((double)count), 1.95); /* Kolmogorov's test at 0.1% */
    ck_assert_double_gt(draws[count - 1], 3.7);
    ck_assert_double_lt(draws[0], -3.7);
}
END_TEST

START_TEST(a_path_depends_on_its_seed_and_index_alone)
{
    const double *expected = read_values(fractional(0.25, 100, 38, 5), 37);
    FOR_EACH_KERNEL {
        const siglq_driver *many = fractional(0.25, 100, 1000000, 5);
        SAME_BITS(read_values(many, 37), expected, 101);
        SAME_BITS(read_values(slice(slice(many, 30, 10), 5, 3), 2), expected, 101);
    }
    ck_assert_double_ne(read_values(fractional(0.25, 100, 38, 6), 37)[100], expected[100]);
}
END_TEST

START_TEST(mean_signature_has_the_same_bits_on_any_number_of_threads)
{
    const siglq_driver *driver = fractional(0.25, 300, INSTRUMENTED ? 301 : 1001, 1);
    FOR_EACH_KERNEL {
        siglq_tensor *means[3];
        for (size_t i = 0; i < 3; i++) {
            means[i] = new_tensor(2, 7, NULL);
            OK(siglq_context_set_threads(context, i + 1));
            OK(siglq_driver_compute_expected(context, driver, means[i]));
            SAME_BITS(siglq_tensor_get_values(means[i]), siglq_tensor_get_values(means[0]),
                      count_words(2, 7));
        }
    }
}
END_TEST

START_TEST(the_shortcut_loses_no_digit_of_a_mean_of_rough_paths)
{
    const size_t level = INSTRUMENTED ? 7 : 9;
    const size_t words = count_words(2, level);
    const size_t paths = 32;
    const size_t points = 501;
    const double hursts[] = {0.02, 0.1, 0.25, 0.9};
    double *times = doubles(points);
    double *values = doubles(points);
    double *prefixes = doubles(points * words);
    for (size_t i = 0; i < COUNT(hursts); i++) {
        const siglq_driver *driver = fractional(hursts[i], points - 1, paths, 1);
        double *expected = doubles(words);
        double *plain = doubles(words);
        for (size_t p = 0; p < paths; p++) {
            OK(siglq_driver_read_path(context, driver, p, times, values, points, &(size_t){0}));
            OK(siglq_signature_compute_prefixes(context, 1, level, points, times, values, prefixes,
                                                points * words));
            const double *signature = oracle_signature(1, level, points, times, values);
            for (size_t w = 0; w < words; w++) {
                expected[w] += signature[w] / (double)paths;
                plain[w] += prefixes[(points - 1) * words + w] / (double)paths;
            }
        }
        const double plain_error = level_error(2, level, plain, expected);
        FOR_EACH_KERNEL {
            siglq_tensor *mean = new_tensor(2, level, NULL);
            OK(siglq_driver_compute_expected(context, driver, mean));
            ck_assert_double_le(level_error(2, level, siglq_tensor_get_values(mean), expected),
                                10 * fmax(plain_error, 4e-15));
        }
    }
}
END_TEST

START_TEST(bad_parameters_are_named)
{
    siglq_driver *driver = NULL;
    INVALID(siglq_driver_create_fractional(context, 1, 1, 0, 1, 1, 0, &driver), "hurst is 0");
    INVALID(siglq_driver_create_fractional(context, 1, 1, 1, 1, 1, 0, &driver), "hurst is 1");
    INVALID(siglq_driver_create_fractional(context, 1, 1, NAN, 1, 1, 0, &driver), "hurst is nan");
    INVALID(siglq_driver_create_fractional(context, 0, 1, 0.5, 1, 1, 0, &driver), "noises is 0");
    INVALID(siglq_driver_create_fractional(context, 1, INFINITY, 0.5, 1, 1, 0, &driver),
            "horizon is inf");
    INVALID(siglq_driver_create_fractional(context, 1, 1, 0.5, 0, 1, 0, &driver), "steps is 0");
    INVALID(siglq_driver_create_fractional(context, 1, 1, 0.5, 1, 0, 0, &driver), "paths is 0");
    FAILS(siglq_driver_create_fractional(context, 1, 1, 0.5, SIZE_MAX, 1, 0, &driver),
          SIGLQ_OVER_LIMIT, "steps is");
    FAILS(siglq_driver_create_fractional(context, 1, 1, 0.5, 1, SIZE_MAX, 0, &driver),
          SIGLQ_OVER_LIMIT, "paths is");
    FAILS(siglq_driver_create_fractional(context, 1024, 1, 0.5, 1 << 26, 1, 0, &driver),
          SIGLQ_OVER_LIMIT, "bytes of memory");
}
END_TEST

MAIN("fractional", covariance_follows_the_formula, long_paths_have_the_right_variance_at_every_lag,
     increments_are_normal, a_path_depends_on_its_seed_and_index_alone,
     mean_signature_has_the_same_bits_on_any_number_of_threads,
     the_shortcut_loses_no_digit_of_a_mean_of_rough_paths, bad_parameters_are_named)
