/* Live handles with a state, limits and a look-back. */
#include "closed_loop.h"

static siglq_live *new_live(const siglq_control *control)
{
    siglq_live *live = NULL;
    OK(siglq_live_create(context, control, &live));
    return keep_live(live);
}

typedef struct tick {
    double rate;
    unsigned flags;
} tick;

static siglq_status try_sale(siglq_live *live, double time, double price, double inventory,
                             tick *out)
{
    return siglq_live_push_state(context, live, time, &price, 1, (double[]){inventory, price - 100},
                                 2, &out->rate, 1, &out->flags);
}

static tick sell(siglq_live *live, double time, double price, double inventory)
{
    tick out;
    OK(try_sale(live, time, price, inventory, &out));
    return out;
}

static const siglq_control *order_control(void)
{
    return fit_control(feedback_solver(2), limited_order(), fractional(0.3, 10, 200, 1));
}

/* Runs follow one another, so each starts on the tick that ended the last. The clock either runs
 * on, or starts again, with or without the last tick of a run. */
START_TEST(ticks_give_the_controls_of_a_backtest_run_after_run)
{
    const siglq_transform transforms[][2] = {{SIGLQ_TRANSFORM_RELATIVE, SIGLQ_TRANSFORM_LEVEL},
                                             {SIGLQ_TRANSFORM_SUM, SIGLQ_TRANSFORM_LOG}};
    for (size_t round = 0; round < 12; round++) {
        const size_t clock = round % 3;
        const size_t lookback = (size_t[]){0, 3, 8, 5}[round % 4];
        siglq_problem *problem = cook(random_recipe(2, 2, 2, 1, true));
        siglq_solver *solver = new_solver(2);
        if (round < 9) {
            OK(siglq_solver_set_feedback(context, solver, 1));
            OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 1, -0.5, 0.5));
        }
        OK(siglq_solver_set_noise_degree(context, solver, 1 + round / 6));
        OK(siglq_solver_set_memory(context, solver, round % 2, (double[]){3}));
        OK(siglq_solver_set_ridge(context, solver, 0.01));
        const double *history = random_history(300, 2);
        const siglq_driver *paths =
            windows_of(problem, 300, history, transforms[round / 2 % 2], lookback, 5, 5);
        const siglq_control *control = fit_control(solver, problem, paths);
        const double step = siglq_problem_get_horizon(problem) / 5;
        siglq_live *live = new_live(control);
        for (size_t row = 0; row < lookback; row++) {
            OK(siglq_live_push_history(context, live, (double)row * step, history + 2 * row, 2));
        }
        for (size_t run = 0; run < 4; run++) {
            const trajectory path = follow(control, problem, paths, run);
            double controls[12];
            for (size_t i = 0; i < (clock == 2 ? 5 : 6); i++) {
                const size_t row = lookback + 5 * run + i;
                unsigned flags = 0;
                OK(siglq_live_push_state(context, live, step * (double)(clock == 0 ? row : i),
                                         history + 2 * row, 2, path.states + 2 * i, 2,
                                         controls + 2 * i, 2, &flags));
                ck_assert_uint_eq(flags, round < 9 && fabs(controls[2 * i + 1]) == 0.5
                                             ? SIGLQ_TICK_SATURATED
                                             : 0);
            }
            ALL_CLOSE(controls, path.controls, 10, 1e-11);
            OK(siglq_live_copy(context, live, &live));
            siglq_live_reset(keep_live(live));
        }
    }
}
END_TEST

START_TEST(a_run_needs_its_history)
{
    const siglq_problem *problem = cook(tracking());
    const double *history = random_history(100, 1);
    const siglq_control *control = fit_control(
        new_solver(2), problem,
        windows_of(problem, 100, history, (siglq_transform[]){SIGLQ_TRANSFORM_LOG}, 2, 4, 4));
    siglq_live *live = new_live(control);
    double u = 7;
    OK(siglq_live_push_history(context, live, 0, history, 1));
    OK(siglq_live_push_history(context, live, 1, history + 1, 1));
    INVALID(siglq_live_push_history(context, live, 2, (double[]){-1}, 1), "positive");
    INVALID(siglq_live_push_history(context, live, 0.5, history, 1), "oldest first");
    FAILS(siglq_live_push(context, live, 1, history + 1, 1, &u, 1), SIGLQ_UNAVAILABLE,
          "only 1 earlier");
    ck_assert_double_eq(u, 7);
    OK(siglq_live_push(context, live, 2, history + 2, 1, &u, 1));
    INVALID(siglq_live_push_history(context, live, 3, history, 1), "a run is under way");
    INVALID(siglq_control_evaluate(context, control, 1, history, history, &u, 1),
            "has a look-back");
}
END_TEST

START_TEST(an_order_makes_up_for_partial_fills_and_reports_what_it_cannot)
{
    siglq_live *live = new_live(order_control());
    const double fills[] = {1, 0.8, 0.3};
    for (size_t i = 0; i < COUNT(fills); i++) {
        double inventory = 1;
        unsigned seen = 0;
        for (size_t step = 0; step < 10; step++) {
            const tick out = sell(live, 1e6 + (double)step / 10, 100, inventory);
            ck_assert(out.rate >= 0 && out.rate <= 2);
            ck_assert(!(out.flags & SIGLQ_TICK_LIMIT_UNMET) || out.rate == 2);
            inventory -= fills[i] * out.rate / 10;
            seen |= out.flags;
        }
        ck_assert_uint_eq(seen, SIGLQ_TICK_SATURATED | (i == 2 ? SIGLQ_TICK_LIMIT_UNMET : 0));
        /* The last step alone cannot be made up for. */
        ck_assert(i == 2 ? inventory > 0.4 : inventory <= 0.2 * (1 - fills[i]) + 1e-14);
        siglq_live_reset(live);
    }
    const tick oversold = sell(live, 0, 100, -0.1);
    ck_assert(oversold.rate == 0 && (oversold.flags & SIGLQ_TICK_LIMIT_UNMET));
}
END_TEST

START_TEST(a_tick_takes_the_nearest_step_and_tells_of_a_missed_one)
{
    const siglq_control *control = fit_control(regulator(10), cook(sale()), NULL);
    const double *gains = siglq_control_get_gains(control);
    siglq_live *live = new_live(control);
    const double times[] = {0, 0.04, 0.14, 0.16, 0.4, 0.5, 1};
    const size_t steps[] = {0, 0, 1, 2, 4, 5, 9};
    for (size_t i = 0; i < COUNT(times); i++) {
        const tick out = sell(live, times[i], 100, 0.5);
        CLOSE(out.rate, 0.5 * gains[3 * steps[i]] + gains[3 * steps[i] + 2], 1e-15);
        ck_assert_uint_eq(out.flags, i == 4 || i == 6 ? SIGLQ_TICK_MISSED : 0);
    }
}
END_TEST

/* At level 1 a still price leaves only the memory's decay, which must follow the clock. */
START_TEST(a_memory_decays_with_time_and_not_with_ticks)
{
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_memory(context, solver, 1, (double[]){2}));
    const siglq_control *control = fit_control(solver, cook(sale()), fractional(0.1, 10, 200, 1));
    double rates[2] = {0};
    for (size_t skip = 0; skip < 2; skip++) {
        siglq_live *live = new_live(control);
        for (size_t i = 0; i <= 4; i += i > 0 && skip ? 3 : 1) {
            rates[skip] = sell(live, (double)i / 10, i > 0 ? 101 : 100, 1).rate;
        }
    }
    CLOSE(rates[1], rates[0], 1e-14);
}
END_TEST

START_TEST(a_bad_tick_changes_nothing)
{
    const siglq_control *control = order_control();
    siglq_live *lives[] = {new_live(control), new_live(control)};
    for (size_t step = 0; step < 3; step++) {
        const double time = (double)step / 10;
        tick out = {7, 99};
        INVALID(try_sale(lives[0], time, 100, NAN, &out), "state[0] is nan");
        INVALID(siglq_live_push_state(context, lives[0], time, &out.rate, 1, NULL, 0, &out.rate, 1,
                                      &out.flags),
                "state is NULL");
        INVALID(siglq_live_push_state(context, lives[0], time, &out.rate, 1, doubles(1), 1,
                                      &out.rate, 1, &out.flags),
                "state has length 1, but must have 2");
        INVALID(siglq_live_push(context, lives[0], time, &out.rate, 1, &out.rate, 1),
                "needs the state");
        if (step > 0) {
            FAILS(try_sale(lives[0], time, 1e200, 1, &out), SIGLQ_NUMERICAL_ERROR, "overflows");
        }
        ck_assert(out.rate == 7 && out.flags == 99);
        ck_assert_double_eq(sell(lives[0], time, 100 + time, 0.9).rate,
                            sell(lives[1], time, 100 + time, 0.9).rate);
    }
    INVALID(siglq_control_evaluate(context, control, 1, doubles(1), doubles(1), doubles(1), 1),
            "needs the state");
}
END_TEST

START_TEST(a_control_keeps_its_names_unless_the_first_format_holds_it)
{
    siglq_problem *problem = cook(sale());
    ck_assert_ptr_null(siglq_problem_get_name(problem, SIGLQ_VARIABLE_STATE, 0));
    OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_STATE, 1, "price"));
    OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_CONTROL, 0, "rate"));
    INVALID(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_CONTROL, 0, ""),
            "length of the name is 0");
    ck_assert_str_eq(siglq_problem_get_name(problem, SIGLQ_VARIABLE_CONTROL, 0), "rate");
    ck_assert_ptr_null(siglq_problem_get_name(problem, SIGLQ_VARIABLE_CONTROL, 1));
    const siglq_driver *paths = fractional(0.3, 10, 50, 1);
    const siglq_control *closed = fit_control(feedback_solver(2), problem, paths);
    ck_assert_str_eq(siglq_control_get_name(closed, SIGLQ_VARIABLE_STATE, 1), "price");
    ck_assert_ptr_null(siglq_control_get_name(closed, SIGLQ_VARIABLE_STATE, 0));
    siglq_solver *solver = new_solver(2);
    ck_assert_ptr_null(
        siglq_control_get_name(fit_control(solver, problem, paths), SIGLQ_VARIABLE_CONTROL, 0));
    OK(siglq_solver_set_noise_degree(context, solver, 1));
    const siglq_control *open = fit_control(solver, problem, paths);
    ck_assert_str_eq(siglq_control_get_name(open, SIGLQ_VARIABLE_CONTROL, 0), "rate");
    ck_assert_ptr_null(siglq_control_get_name(open, SIGLQ_VARIABLE_STATE, 1));
}
END_TEST

MAIN("closed loop", ticks_give_the_controls_of_a_backtest_run_after_run, a_run_needs_its_history,
     an_order_makes_up_for_partial_fills_and_reports_what_it_cannot,
     a_tick_takes_the_nearest_step_and_tells_of_a_missed_one,
     a_memory_decays_with_time_and_not_with_ticks, a_bad_tick_changes_nothing,
     a_control_keeps_its_names_unless_the_first_format_holds_it)
