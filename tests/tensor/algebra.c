/* The tensor algebra, by hand-sized cases and by its identities on random input. */
#include "oracle.h"

static siglq_tensor *random_tensor(size_t letters, size_t level)
{
    return new_tensor(letters, level, random_values(count_words(letters, level), 1));
}

static void expect_tensor(const siglq_tensor *actual, const double *expected, double tolerance)
{
    ALL_CLOSE(siglq_tensor_get_values(actual), expected, siglq_tensor_get_length(actual),
              tolerance);
}

static double pair(const siglq_tensor *a, const siglq_tensor *b)
{
    double value = NAN;
    OK(siglq_tensor_pair(context, a, b, &value));
    return value;
}

START_TEST(small_cases_match_hand_calculation)
{
    const siglq_tensor *a = new_tensor(2, 1, (double[]){1, 2, 3});
    const siglq_tensor *b = new_tensor(2, 1, (double[]){4, 5, 6});
    siglq_tensor *c = new_tensor(2, 2, NULL);
    OK(siglq_tensor_add(context, a, b, c));
    expect_tensor(c, (double[]){5, 7, 9, 0, 0, 0, 0}, 0);
    OK(siglq_tensor_scale(context, c, -2, c));
    expect_tensor(c, (double[]){-10, -14, -18, 0, 0, 0, 0}, 0);
    OK(siglq_tensor_concatenate(context, a, b, c));
    expect_tensor(c, (double[]){4, 13, 18, 10, 12, 15, 18}, 0);
    OK(siglq_tensor_shuffle(context, a, b, c));
    expect_tensor(c, (double[]){4, 13, 18, 20, 27, 27, 36}, 0);
    CLOSE(pair(a, c), 4 + 26 + 54, 0);
    OK(siglq_tensor_project(context, c, 1, c));
    expect_tensor(c, (double[]){4, 13, 18, 0, 0, 0, 0}, 0);
    ck_assert_uint_eq(siglq_tensor_get_letters(c), 2);
    ck_assert_uint_eq(siglq_tensor_get_level(c), 2);
}
END_TEST

START_TEST(shuffle_multiplies_pairings_with_a_signature)
{
    for (size_t i = 0; i < 48; i++) {
        const size_t letters = 1 + i % 3;
        const size_t first = i / 3 % 4;
        const size_t second = i / 12;
        const siglq_tensor *a = random_tensor(letters, first);
        const siglq_tensor *b = random_tensor(letters, second);
        const siglq_tensor *signature = new_tensor(
            letters, 7, oracle_signature(letters, 7, 4, NULL, random_values(4 * letters, 1)));
        siglq_tensor *product = new_tensor(letters, 7, NULL);
        siglq_tensor *truncated = new_tensor(letters, 2, NULL);
        OK(siglq_tensor_shuffle(context, a, b, product));
        OK(siglq_tensor_shuffle(context, b, a, truncated));
        CLOSE(pair(product, signature), pair(a, signature) * pair(b, signature), 1e-12);
        expect_tensor(truncated, siglq_tensor_get_values(product), 1e-15);
    }
}
END_TEST

START_TEST(concatenation_is_associative_with_any_aliasing)
{
    for (size_t letters = 1; letters <= 3; letters++) {
        siglq_tensor *a = random_tensor(letters, 5);
        siglq_tensor *square = new_tensor(letters, 5, siglq_tensor_get_values(a));
        siglq_tensor *b = random_tensor(letters, 5);
        OK(siglq_tensor_concatenate(context, square, square, square));
        OK(siglq_tensor_concatenate(context, square, b, square));
        OK(siglq_tensor_concatenate(context, a, b, b));
        OK(siglq_tensor_concatenate(context, a, b, a));
        expect_tensor(a, siglq_tensor_get_values(square), 1e-14);
    }
}
END_TEST

START_TEST(exp_log_and_inverse_undo_each_other)
{
    for (size_t i = 0; i < 18; i++) {
        const size_t letters = 1 + i % 3;
        const size_t level = i / 3;
        const siglq_tensor *a = random_tensor(letters, level);
        siglq_tensor *b = new_tensor(letters, level, NULL);
        siglq_tensor *c = new_tensor(letters, level, NULL);
        OK(siglq_tensor_exp(context, a, b));
        OK(siglq_tensor_log(context, b, c));
        expect_tensor(c, siglq_tensor_get_values(a), 1e-13);

        OK(siglq_tensor_scale(context, a, -1, c));
        OK(siglq_tensor_exp(context, c, c));
        OK(siglq_tensor_invert(context, b, b));
        expect_tensor(b, siglq_tensor_get_values(c), 1e-13);
    }
    const double line[] = {0, 0, 0.3, -1.1};
    siglq_tensor *signature = new_tensor(2, 6, NULL);
    OK(siglq_tensor_exp(context, new_tensor(2, 1, line + 1), signature));
    expect_tensor(signature, oracle_signature(2, 6, 2, NULL, line), 1e-15);
}
END_TEST

START_TEST(failures_name_the_cause_and_leave_the_result)
{
    const double values[] = {0, 1e200, 3};
    siglq_tensor *a = new_tensor(2, 1, values);
    siglq_tensor *big = new_tensor(2, 1, (double[]){1e200, 1e200, 0});
    siglq_tensor *other = new_tensor(3, 1, NULL);
    INVALID(siglq_tensor_create(context, 0, 1, &(siglq_tensor *){NULL}), "letters is 0");
    INVALID(siglq_tensor_set_values(context, a, values, 2), "values has length 2, but must have 3");
    INVALID(siglq_tensor_set_values(context, a, (double[]){0, NAN, 0}, 3), "values[1] is nan");
    INVALID(siglq_tensor_add(context, a, other, a), "b has 3 letters, but a has 2");
    INVALID(siglq_tensor_concatenate(context, a, a, other), "result has 3 letters");
    INVALID(siglq_tensor_shuffle(context, a, other, a), "b has 3 letters");
    INVALID(siglq_tensor_shuffle(context, a, a, other), "result has 3 letters");
    INVALID(siglq_tensor_project(context, a, 0, other), "result has 3 letters");
    INVALID(siglq_tensor_pair(context, a, other, &(double){0}), "b has 3 letters");
    INVALID(siglq_tensor_scale(context, a, INFINITY, a), "factor is inf");
    INVALID(siglq_tensor_log(context, a, a), "must be positive");
    INVALID(siglq_tensor_invert(context, a, a), "no inverse");
    FAILS(siglq_tensor_concatenate(context, big, big, a), SIGLQ_NUMERICAL_ERROR, "overflows");
    FAILS(siglq_tensor_exp(context, big, a), SIGLQ_NUMERICAL_ERROR, "overflows");
    FAILS(siglq_tensor_pair(context, a, a, &(double){0}), SIGLQ_NUMERICAL_ERROR, "overflows");
    SAME_BITS(siglq_tensor_get_values(a), values, 3);
}
END_TEST

MAIN("tensor", small_cases_match_hand_calculation, shuffle_multiplies_pairings_with_a_signature,
     concatenation_is_associative_with_any_aliasing, exp_log_and_inverse_undo_each_other,
     failures_name_the_cause_and_leave_the_result)
