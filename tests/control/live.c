/* A control run tick by tick. */
#include <float.h>
#include <linux/seccomp.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "closed_loop.h"
#include "oracle.h"

static siglq_control *new_control(size_t controls, size_t noises, size_t level,
                                  siglq_transform transform)
{
    const size_t length = controls * count_words(noises + 1, level);
    siglq_control *control = NULL;
    OK(siglq_control_create(context, controls, noises, 1, level, transform,
                            random_values(length, 1), length, &control));
    return keep_control(control);
}

static siglq_live *new_live(const siglq_control *control)
{
    siglq_live *live = NULL;
    OK(siglq_live_create(context, control, &live));
    return keep_live(live);
}

static double push(siglq_live *live, double time, double observation)
{
    double u = NAN;
    OK(siglq_live_push(context, live, time, &observation, 1, &u, 1));
    return u;
}

static void check_every_transform(void)
{
    for (size_t i = 0; i < 63; i++) {
        const siglq_transform transform = (siglq_transform)(i % 3);
        const size_t noises = 1 + i / 3 % 3;
        const size_t level = i / 9;
        const size_t words = count_words(noises + 1, level);
        const siglq_control *control = new_control(2, noises, level, transform);
        const path_set path = random_paths(noises, 1, 1, 12, 12);
        siglq_live *live = new_live(control);
        double *clock = doubles(12);
        double *prices = doubles(12 * noises);
        double *ticks = doubles(24);
        for (size_t j = 0; j < 12; j++) {
            for (size_t at = j * noises; at < (j + 1) * noises; at++) {
                const double w = path.values[at] /= 4;
                prices[at] = (double[]){50 + w, 50 * (1 + w), 50 * exp(w)}[transform];
            }
            clock[j] = 9 + path.times[j];
            OK(siglq_live_push(context, live, clock[j], prices + j * noises, noises, ticks + 2 * j,
                               2));
            const double *signature =
                oracle_signature(noises, level, j + 1, path.times, path.values);
            double expected[2] = {0, 0};
            for (size_t w = 0; w < 2 * words; w++) {
                expected[w / words] +=
                    siglq_control_get_coefficients(control)[w] * signature[w % words];
            }
            ALL_CLOSE(ticks + 2 * j, expected, 2, 1e-12);
        }
        double *values = doubles(24);
        OK(siglq_control_evaluate(context, control, 12, clock, prices, values, 24));
        SAME_BITS(values, ticks, 24);
    }
}

START_TEST(ticks_give_theta_against_the_signature_for_every_transform)
{
    FOR_EACH_KERNEL {
        check_every_transform();
    }
}
END_TEST

/* A backtest holds the words in their own order, and steps them by another rule. */
static void check_against_backtest(size_t controls, size_t noises, size_t level, size_t degree)
{
    const siglq_problem *problem = cook(random_recipe(1, controls, noises, 1, true));
    const siglq_driver *paths = fractional_for(problem, 0.3, 6, 40, 1);
    siglq_solver *solver = new_solver(level);
    OK(siglq_solver_set_noise_degree(context, solver, degree));
    OK(siglq_solver_set_ridge(context, solver, 0.1));
    const siglq_control *control = fit_control(solver, problem, paths);
    const trajectory path = follow(control, problem, paths, 3);
    double *ticks = doubles(6 * controls);
    FOR_EACH_KERNEL {
        OK(siglq_control_evaluate(context, control, 6, path.times, path.noise, ticks,
                                  6 * controls));
        ALL_CLOSE(ticks, path.controls, 6 * controls, 1e-12);
    }
}

START_TEST(ticks_give_the_controls_of_a_backtest_for_every_set_of_words)
{
    for (size_t level = 1; level <= 10; level++) {
        check_against_backtest(1, 1, level, level % 3);
        check_against_backtest(2, 2, level, 1);
    }
    check_against_backtest(1, 1, 30, 1);
    check_against_backtest(1, 3, 4, 3);
    for (size_t noises = 7; noises < 18; noises++) {
        check_against_backtest(1, noises, 1 + noises % 3, 1);
    }
}
END_TEST

START_TEST(a_copy_keeps_the_kernel_of_its_original)
{
    const siglq_control *control = new_control(1, 1, 7, SIGLQ_TRANSFORM_DIFFERENCE);
    FOR_EACH_KERNEL {
        siglq_live *live = new_live(control);
        siglq_live *copy = NULL;
        push(live, 0, 1);
        push(live, 0.01, 2);
        OK(siglq_context_set_kernel(context,
                                    kernel > 0 ? SIGLQ_KERNEL_PORTABLE : (siglq_kernel)kernel));
        OK(siglq_live_copy(context, live, &copy));
        keep_live(copy);
        for (size_t i = 1; i < 10; i++) {
            const double price = random_value();
            ck_assert_double_eq(push(copy, (double)i / 10, price),
                                push(live, (double)i / 10, price));
        }
    }
}
END_TEST

/* Prices grow tenfold from tick to tick, up to an overflow: of the signature if theta is small, and
 * else of the sum. */
START_TEST(an_overflow_changes_nothing_whatever_theta_is)
{
    const double sizes[] = {0, 1, 1e30, 1e31, 1e200};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        double theta[31];
        for (size_t w = 0; w < COUNT(theta); w++) {
            theta[w] = sizes[i];
        }
        siglq_control *control = NULL;
        OK(siglq_control_create(context, 1, 1, 1, 4, SIGLQ_TRANSFORM_DIFFERENCE, theta, 31,
                                &control));
        siglq_live *tried = new_live(keep_control(control));
        siglq_live *spared = new_live(control);
        push(tried, 0, 0);
        push(spared, 0, 0);
        size_t power = 1;
        double u = 0;
        siglq_status status = SIGLQ_OK;
        while ((status = siglq_live_push(context, tried, (double)power / 400,
                                         (double[]){pow(10, (double)power)}, 1, &u, 1)) ==
               SIGLQ_OK) {
            ck_assert_double_eq(push(spared, (double)power / 400, pow(10, (double)power)), u);
            power++;
        }
        FAILS(status, SIGLQ_NUMERICAL_ERROR, "overflows");
        /* The largest word is price^4 / 24. */
        ck_assert_uint_eq(power,
                          (size_t)ceil((log10(DBL_MAX) + log10(24 / fmax(sizes[i], 1))) / 4));
        const double price = pow(10, (double)power - 1);
        ck_assert_double_eq(push(tried, 0.25, price), push(spared, 0.25, price));
    }
}
END_TEST

START_TEST(a_tick_touches_no_fresh_page)
{
    if (skip_if_instrumented("page faults counted")) {
        return;
    }
    const siglq_control *control = new_control(1, 1, 16, SIGLQ_TRANSFORM_DIFFERENCE);
    long faults = 0;
    /* The first handle brings in the code and the stack. */
    for (size_t round = 0; round < 2; round++) {
        siglq_live *live = new_live(control);
        struct rusage before;
        struct rusage after;
        ck_assert_int_eq(getrusage(RUSAGE_SELF, &before), 0);
        for (size_t i = 0; i < 4; i++) {
            push(live, (double)i / 4, (double)i);
        }
        ck_assert_int_eq(getrusage(RUSAGE_SELF, &after), 0);
        faults = after.ru_minflt - before.ru_minflt;
    }
    ck_assert_int_eq(faults, 0);
}
END_TEST

START_TEST(a_control_fitted_to_prices_runs_on_prices_as_in_its_backtest)
{
    double prices[101] = {80};
    for (size_t i = 1; i < 101; i++) {
        prices[i] = prices[i - 1] * (1 + 0.1 * random_value());
    }
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_series(context, 1, 1, 101, prices, 5, 2, SIGLQ_TRANSFORM_LOG, &driver));
    const siglq_problem *problem = cook(execution());
    const siglq_control *control = siglq_result_get_control(solve(problem, keep_driver(driver), 2));
    ck_assert_int_eq(siglq_control_get_transform(control), SIGLQ_TRANSFORM_LOG);
    siglq_driver *moves = NULL;
    OK(siglq_driver_create_series(context, 1, 1, 101, prices, 5, 2, SIGLQ_TRANSFORM_DIFFERENCE,
                                  &moves));
    ck_assert(warns(backtest(control, problem, keep_driver(moves)), SIGLQ_WARNING_OTHER_TRANSFORM));
    ck_assert(!warns(backtest(control, problem, driver), SIGLQ_WARNING_OTHER_TRANSFORM));
    ck_assert(!warns(backtest(control, problem, fractional(0.5, 5, 9, 1)),
                     SIGLQ_WARNING_OTHER_TRANSFORM));
    double states[12];
    double rates[6];
    OK(siglq_control_simulate(context, control, problem, driver, 7, states, rates, 6,
                              &(size_t){0}));
    siglq_live *live = new_live(control);
    for (size_t i = 0; i < 5; i++) {
        CLOSE(push(live, (double)i / 5, prices[14 + i]), rates[i], 1e-12);
    }
}
END_TEST

START_TEST(a_bad_tick_changes_nothing_and_a_copy_goes_its_own_way)
{
    const siglq_control *control = new_control(1, 1, 3, SIGLQ_TRANSFORM_RELATIVE);
    siglq_live *live = new_live(control);
    siglq_live *copy = NULL;
    double u = 7;
    INVALID(siglq_live_push(context, live, 0, (double[]){-1}, 1, &u, 1), "positive");
    const double first = push(live, 2, 10);
    const double second = push(live, 2.25, 11);
    OK(siglq_live_copy(context, live, &copy));
    const struct {
        double time, price;
        const char *text;
    } ticks[] = {{NAN, 1, "time is nan"},
                 {2.25, 1, "must increase"},
                 {2.5, NAN, "observation[0] is nan"},
                 {2.5, INFINITY, "is inf"},
                 {2.5, 0, "positive"}};
    for (size_t i = 0; i < COUNT(ticks); i++) {
        INVALID(siglq_live_push(context, live, ticks[i].time, &ticks[i].price, 1, &u, 1),
                ticks[i].text);
    }
    FAILS(siglq_live_push(context, live, 3.001, (double[]){1}, 1, &u, 1), SIGLQ_OVER_LIMIT,
          "past the horizon");
    FAILS(siglq_live_push(context, live, 2.5, (double[]){1e200}, 1, &u, 1), SIGLQ_NUMERICAL_ERROR,
          "overflows");
    INVALID(siglq_live_push(context, live, 2.5, (double[]){1, 1}, 2, &u, 1),
            "observation has length 2");
    INVALID(siglq_live_push(context, live, 2.5, (double[]){1}, 1, &u, 0), "control has length 0");
    CLOSE(u, 7, 0);

    const double third = push(live, 3, 9);
    siglq_live_reset(live);
    CLOSE(push(live, 0, 20), first, 0);
    CLOSE(push(live, 0.25, 22), second, 0);
    CLOSE(push(keep_live(copy), 3, 9), third, 0);
    INVALID(siglq_control_evaluate(context, control, 2, (double[]){0, 0}, (double[]){1, 1},
                                   (double[2]){0}, 2),
            "sample 1: times must");
}
END_TEST

/* In strict mode, the kernel ends a process at any call but read, write and exit. */
START_TEST(a_tick_makes_no_system_call)
{
    if (skip_if_instrumented("system calls forbidden")) {
        return;
    }
    siglq_live *live = new_live(new_control(1, 1, 12, SIGLQ_TRANSFORM_LOG));
    const pid_t child = fork();
    if (child == 0) {
        long failures = prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT) == 0 ? 0 : 77;
        for (size_t i = 0; i < 1000 && failures == 0; i++) {
            const double price = i % 10 == 9 ? -1 : 2 + sin((double)i);
            const siglq_status status =
                siglq_live_push(context, live, (double)i / 1000, &price, 1, &(double){0}, 1);
            failures += (status == SIGLQ_OK) != (price > 0);
        }
        syscall(SYS_exit, failures);
    }
    int status = 0;
    ck_assert(waitpid(child, &status, 0) == child && WIFEXITED(status));
    if (WEXITSTATUS(status) == 77) {
        puts("skipped: this system has no strict mode");
        fflush(stdout);
    } else {
        ck_assert_int_eq(WEXITSTATUS(status), 0);
    }
}
END_TEST

START_TEST(a_control_keeps_its_shape_and_refuses_a_bad_one)
{
    siglq_control *copy = NULL;
    OK(siglq_control_copy(context, new_control(3, 2, 2, SIGLQ_TRANSFORM_LOG), &copy));
    keep_control(copy);
    ck_assert(siglq_control_get_controls(copy) == 3 && siglq_control_get_noises(copy) == 2 &&
              siglq_control_get_level(copy) == 2);
    ck_assert(siglq_control_get_length(copy) == 39 && siglq_control_get_horizon(copy) == 1);
    const double theta[] = {1, 2, NAN};
    INVALID(siglq_control_create(context, 0, 1, 1, 0, 0, theta, 0, &copy), "controls is 0");
    INVALID(siglq_control_create(context, 1, 0, 1, 0, 0, theta, 1, &copy), "noises is 0");
    INVALID(siglq_control_create(context, 1, 1, -1, 0, 0, theta, 1, &copy), "horizon is -1");
    INVALID(siglq_control_create(context, 1, 1, 1, 0, 9, theta, 1, &copy), "transform is 9");
    INVALID(siglq_control_create(context, 1, 1, 1, 1, 0, theta, 2, &copy), "theta has length 2");
    INVALID(siglq_control_create(context, 1, 1, 1, 1, 0, theta, 3, &copy), "theta[2] is nan");
    FAILS(siglq_control_create(context, 1, 1, 1, 65, 0, theta, 3, &copy), SIGLQ_OVER_LIMIT, "65");
}
END_TEST

MAIN("live", ticks_give_theta_against_the_signature_for_every_transform,
     ticks_give_the_controls_of_a_backtest_for_every_set_of_words,
     a_copy_keeps_the_kernel_of_its_original, an_overflow_changes_nothing_whatever_theta_is,
     a_tick_touches_no_fresh_page, a_control_fitted_to_prices_runs_on_prices_as_in_its_backtest,
     a_bad_tick_changes_nothing_and_a_copy_goes_its_own_way, a_tick_makes_no_system_call,
     a_control_keeps_its_shape_and_refuses_a_bad_one)
