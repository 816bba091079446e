/* A control run tick by tick. */
#include <linux/seccomp.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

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

START_TEST(ticks_give_theta_against_the_signature_for_every_transform)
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
    INVALID(siglq_control_create(context, 1, 1, 1, 0, 5, theta, 1, &copy), "transform is 5");
    INVALID(siglq_control_create(context, 1, 1, 1, 1, 0, theta, 2, &copy), "theta has length 2");
    INVALID(siglq_control_create(context, 1, 1, 1, 1, 0, theta, 3, &copy), "theta[2] is nan");
    FAILS(siglq_control_create(context, 1, 1, 1, 65, 0, theta, 3, &copy), SIGLQ_OVER_LIMIT, "65");
}
END_TEST

MAIN("live", ticks_give_theta_against_the_signature_for_every_transform,
     a_control_fitted_to_prices_runs_on_prices_as_in_its_backtest,
     a_bad_tick_changes_nothing_and_a_copy_goes_its_own_way, a_tick_makes_no_system_call,
     a_control_keeps_its_shape_and_refuses_a_bad_one)
