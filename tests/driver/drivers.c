/* Brownian, supplied, stored, callback and series drivers, and their expected signatures. */
#include "oracle.h"

static const double *expected_signature(const siglq_driver *driver, size_t level)
{
    siglq_tensor *tensor = new_tensor(siglq_driver_get_noises(driver) + 1, level, NULL);
    OK(siglq_driver_compute_expected(context, driver, tensor));
    return siglq_tensor_get_values(tensor);
}

static void expect_path(const siglq_driver *driver, size_t index, size_t points,
                        const double *times, const double *values)
{
    double read_times[8];
    double read_values[16];
    size_t count = 0;
    OK(siglq_driver_read_path(context, driver, index, read_times, read_values, 8, &count));
    ck_assert_uint_eq(count, points);
    ALL_CLOSE(read_times, times, points, 1e-15);
    ALL_CLOSE(read_values, values, points * siglq_driver_get_noises(driver), 1e-15);
}

START_TEST(brownian_signature_is_fawcetts_exponential)
{
    for (size_t letters = 2; letters <= 4; letters++) {
        double *generator = doubles(count_words(letters, 2));
        generator[1] = 1.7;
        for (size_t a = 1; a < letters; a++) {
            generator[1 + letters + a * letters + a] = 1.7 / 2;
        }
        siglq_tensor *expected = new_tensor(letters, 6, NULL);
        OK(siglq_tensor_exp(context, new_tensor(letters, 2, generator), expected));
        ALL_CLOSE(expected_signature(brownian(letters - 1, 1.7), 6),
                  siglq_tensor_get_values(expected), count_words(letters, 6), 1e-15);
    }
}
END_TEST

START_TEST(mean_signature_is_the_mean_however_it_is_batched)
{
    const path_set set = random_paths(2, 1.5, 21, 2, 40);
    const size_t words = count_words(3, 4);
    double *expected = doubles(words);
    for (size_t p = 0; p < set.count; p++) {
        const double *one = oracle_signature(2, 4, set.points[p], set.times + set.starts[p],
                                             set.values + 2 * set.starts[p]);
        for (size_t w = 0; w < words; w++) {
            expected[w] += one[w] / 21;
        }
    }
    FOR_EACH_KERNEL {
        ALL_CLOSE(expected_signature(set.driver, 4), expected, words, 1e-14);
        siglq_tensor *sums[] = {new_tensor(3, 4, NULL), new_tensor(3, 4, NULL)};
        for (size_t part = 0; part < 3; part++) {
            OK(siglq_driver_accumulate_signatures(context, slice(set.driver, 7 * part, 7),
                                                  sums[part % 2]));
        }
        OK(siglq_tensor_add(context, sums[0], sums[1], sums[0]));
        OK(siglq_tensor_scale(context, sums[0], 1 / siglq_tensor_get_values(sums[0])[0], sums[0]));
        ALL_CLOSE(siglq_tensor_get_values(sums[0]), expected, words, 1e-14);
    }
    CLOSE(*expected_signature(set.driver, 0), 1, 0);
}
END_TEST

START_TEST(a_path_is_measured_from_its_first_sample)
{
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_paths(context, 1, 2, 2, (size_t[]){2, 3},
                                 (double[]){0, 2.0000001, 100, 100.5, 102},
                                 (double[]){0, 1, 50, 53, 49}, &driver));
    const siglq_driver *second = slice(driver, 1, 1);
    expect_path(driver, 0, 2, (double[]){0, 2}, (double[]){0, 1});
    ck_assert_uint_eq(siglq_driver_get_paths(driver), 2);
    siglq_driver_free(driver); /* the slice outlives it */
    expect_path(second, 0, 3, (double[]){0, 0.5, 2}, (double[]){0, 3, -1});
    CLOSE(siglq_driver_get_horizon(second), 2, 0);
}
END_TEST

START_TEST(a_series_is_cut_into_windows)
{
    const double prices[] = {10, 1, 20, 2, 40, 4, 10, 8, 5, 2, 6, 6};
    const double expected[][6] = {{0, 0, -30, 4, -35, -2},
                                  {0, 0, -0.75, 1, -0.875, -0.5},
                                  {0, 0, -2 * M_LN2, M_LN2, -3 * M_LN2, -M_LN2}};
    for (siglq_transform transform = 0; transform <= SIGLQ_TRANSFORM_LOG; transform++) {
        for (size_t stride = 1; stride <= 2; stride++) {
            siglq_driver *driver = NULL;
            OK(siglq_driver_create_series(context, 2, 3, 6, prices, 2, stride, transform, &driver));
            ck_assert_uint_eq(siglq_driver_get_paths(keep_driver(driver)), 4 / stride);
            expect_path(driver, 2 / stride, 3, (double[]){0, 1.5, 3}, expected[transform]);
        }
    }
}
END_TEST

typedef struct supply {
    path_set set;
    size_t failing; /* this path, and every later one, fails */
    int code;       /* or is cut short, if this is 0 */
} supply;

static int supply_path(void *user_data, size_t index, double *times, double *values,
                       size_t capacity, size_t *points)
{
    const supply *self = user_data;
    const size_t count = self->set.points[index];
    memcpy(times, self->set.times + self->set.starts[index], count * sizeof *times);
    memcpy(values, self->set.values + self->set.starts[index], count * sizeof *values);
    *points = count > capacity || index >= self->failing ? count - 1 : count;
    return index >= self->failing ? self->code : 0;
}

START_TEST(a_callback_gives_what_stored_paths_give_and_its_first_failure_is_reported)
{
    supply paths = {random_paths(1, 1, 9000, 3, 9), SIZE_MAX, 0};
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_callback(context, 1, 1, 9000, 9, supply_path, &paths, &driver));
    keep_driver(driver);
    OK(siglq_context_set_threads(context, 3));
    SAME_BITS(expected_signature(driver, 3), expected_signature(paths.set.driver, 3), 15);
    paths.failing = 4000;
    INVALID(siglq_driver_compute_expected(context, driver, new_tensor(2, 3, NULL)),
            "path 4000: its times run from 0 to");
    paths.code = 5;
    FAILS(siglq_driver_accumulate_signatures(context, driver, new_tensor(2, 3, NULL)),
          SIGLQ_IO_ERROR, "path 4000: the callback returned 5");
    FAILS(siglq_driver_read_path(context, driver, 4001, doubles(9), doubles(9), 9, &(size_t){0}),
          SIGLQ_IO_ERROR, "path 4001");
}
END_TEST

START_TEST(a_supplied_signature_is_checked_and_returned)
{
    const double *values = expected_signature(brownian(1, 2), 3);
    siglq_tensor *tensor = new_tensor(2, 3, values);
    siglq_driver *driver = NULL;
    INVALID(siglq_driver_create_expected(context, 2, 2, tensor, &driver), "expected has 2 letters");
    INVALID(siglq_driver_create_expected(context, 1, 1, tensor, &driver),
            "has 2 for the time letter");
    INVALID(siglq_driver_create_expected(context, 1, 2, new_tensor(2, 0, NULL), &driver),
            "0 for the empty word");
    OK(siglq_driver_create_expected(context, 1, 2, tensor, &driver));
    SAME_BITS(expected_signature(keep_driver(driver), 2), values, 7);
    INVALID(siglq_driver_compute_expected(context, driver, new_tensor(2, 4, NULL)),
            "has level 3, but this needs level 4");
    INVALID(siglq_driver_compute_expected(context, driver, new_tensor(3, 1, NULL)),
            "the tensor has 3 letters");
    INVALID(siglq_driver_accumulate_signatures(context, driver, tensor), "needs sampled paths");
    INVALID(siglq_driver_slice(context, driver, 0, 1, &(siglq_driver *){NULL}),
            "needs sampled paths");
    INVALID(siglq_driver_read_path(context, driver, 0, doubles(1), doubles(1), 1, &(size_t){0}),
            "needs sampled paths");
}
END_TEST

START_TEST(bad_data_is_named)
{
    const size_t points[] = {2, 3};
    const double times[] = {0, 1, 0, 0.5, 1};
    const double values[] = {1, 2, 3, -4, 5};
    siglq_driver *driver = NULL;
    INVALID(siglq_driver_create_paths(context, 1, 2, 2, points, times, values, &driver),
            "path 0: its times run from 0 to 1, but the horizon is 2");
    INVALID(siglq_driver_create_paths(context, 1, 1, 2, points, (double[]){0, 1, 0, 1, 1}, values,
                                      &driver),
            "path 1: times must increase");
    INVALID(siglq_driver_create_paths(context, 1, 1, 2, points, times, (double[]){0, 0, 0, NAN, 0},
                                      &driver),
            "path 1: values[1] is nan");
    INVALID(siglq_driver_create_paths(context, 1, 1, 2, (size_t[]){2, 1}, times, values, &driver),
            "path 1 has 1 points");
    INVALID(siglq_driver_create_series(context, 1, 1, 5, values, 5, 1, 0, &driver),
            "5 rows, too few");
    INVALID(siglq_driver_create_series(context, 1, 1, 5, values, 0, 1, 0, &driver), "window is 0");
    INVALID(siglq_driver_create_series(context, 1, 1, 5, values, 1, 0, 0, &driver), "stride is 0");
    INVALID(siglq_driver_create_series(context, 1, 1, 5, values, 1, 1, 6, &driver),
            "transform is 6");
    INVALID(
        siglq_driver_create_series(context, 1, 1, 5, values, 1, 1, SIGLQ_TRANSFORM_LOG, &driver),
        "values[3][0] is -4");
    INVALID(siglq_driver_create_series(context, 1, 1, 2, (double[]){0, INFINITY}, 1, 1, 0, &driver),
            "values[1] is inf");
    INVALID(siglq_driver_create_callback(context, 1, 1, 0, 2, supply_path, NULL, &driver),
            "paths is 0");
    INVALID(siglq_driver_create_callback(context, 1, 1, 1, 1, supply_path, NULL, &driver),
            "max_points is 1");
    INVALID(siglq_driver_create_callback(context, 1, 1, 1, 2, NULL, NULL, &driver),
            "callback is NULL");
    const siglq_driver *three = fractional(0.5, 4, 3, 1);
    INVALID(siglq_driver_slice(context, three, 3, 1, &driver), "first is 3");
    INVALID(siglq_driver_slice(context, three, 1, 3, &driver), "paths is 3, but must be at most 2");
    INVALID(siglq_driver_read_path(context, three, 3, doubles(5), doubles(5), 5, &(size_t){0}),
            "index is 3");
    INVALID(siglq_driver_read_path(context, three, 0, doubles(5), doubles(5), 4, &(size_t){0}),
            "capacity is 4");
}
END_TEST

MAIN("drivers", brownian_signature_is_fawcetts_exponential,
     mean_signature_is_the_mean_however_it_is_batched, a_path_is_measured_from_its_first_sample,
     a_series_is_cut_into_windows,
     a_callback_gives_what_stored_paths_give_and_its_first_failure_is_reported,
     a_supplied_signature_is_checked_and_returned, bad_data_is_named)
