/* The bands that limits of each kind give, under controls that nothing else restrains. */
#include <stdio.h>

#include "problem/limits.h"
#include "wild.h"

/* The charge of a battery is two steps from its control. */
#define RAMP                                                                                       \
    "horizon 24\n noise price\n state charge\n state output\n control ramp\n"                      \
    "d(charge) = -output * dt\n d(output) = ramp * dt\n cost wear = ramp^2 * dt\n"                 \
    "limit -0.3 <= ramp <= 0.3\n limit -1 <= output <= 1\n limit -2 <= charge <= 2\n"

/* One state, to which a test adds dynamics and limits. */
#define STORE "horizon 1\n noise w\n state x = 1\n control u\n cost c = u^2 * dt\n"

/* A chain of three, which ends in x. */
#define CHAIN                                                                                      \
    "noise w\n state x\n state v\n state a\n control u\n cost c = u^2 * dt\n"                      \
    "d(v) = a * dt\n d(a) = u * dt\n"

static siglq_problem *parse(const char *text)
{
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem));
    return keep_problem(problem);
}

static siglq_control *planned(const siglq_problem *problem, size_t steps)
{
    const wild_control wild = make_wild(problem, steps, 100);
    OK(wild.status);
    ck_assert_str_eq(wild.unplanned, "");
    return wild.control;
}

static siglq_control *unplanned(const char *text, size_t steps, const char *reason)
{
    const wild_control wild = make_wild(parse(text), steps, 100);
    OK(wild.status);
    ck_assert_msg(strstr(wild.unplanned, reason) != NULL, "%s", wild.unplanned);
    return wild.control;
}

static siglq_status try_bands(const char *text, size_t steps)
{
    return make_wild(parse(text), steps, 1).status;
}

static siglq_driver *one_path(const siglq_problem *problem, size_t steps)
{
    return windows_of(problem, steps + 1, random_values((steps + 1) * problem->noises, 1), NULL, 0,
                      steps, steps);
}

static bool is_unmet(const siglq_control *control, const siglq_problem *problem,
                     const siglq_driver *driver)
{
    return warns(backtest(control, problem, driver), SIGLQ_WARNING_LIMIT_UNMET);
}

static void start_at(siglq_problem *problem, const double *x0)
{
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_INITIAL_STATE, 0, x0,
                                     siglq_problem_get_states(problem)));
}

/* The largest magnitude of a state on a path. */
static double peak(const siglq_problem *problem, trajectory path, size_t state)
{
    double most = 0;
    for (size_t i = 0; i < path.points; i++) {
        most = fmax(most, fabs(path.states[i * siglq_problem_get_states(problem) + state]));
    }
    return most;
}

/* The first tick of a run, or with a later `time` the second. Returns its flags. */
static unsigned tick(const siglq_control *control, double time, const double *state, double *u)
{
    siglq_live *live = NULL;
    unsigned flags = 0;
    OK(siglq_live_create(context, control, &live));
    keep_live(live);
    const size_t states = siglq_control_get_states(control);
    OK(siglq_live_push_state(context, live, 0, &(double){0}, 1, state, states, u, 1, &flags));
    if (time > 0) {
        OK(siglq_live_push_state(context, live, time, &(double){0}, 1, state, states, u, 1,
                                 &flags));
    }
    return flags;
}

START_TEST(one_state_needs_one_band_and_a_ramp_one_for_each_step_that_it_takes_to_stop)
{
    const siglq_control *plain = planned(limited_order(), 20);
    ck_assert_uint_eq(plain->band_count, 2);
    ck_assert(plain->bands[0].variable == 0 && plain->bands[0].idle == NULL && plain->sums == 0);
    /* Three limits and a watch. An output of 1 takes 1 / 0.3 hours to stop. */
    ck_assert_uint_eq(planned(parse(RAMP), 24)->band_count, 4 + 3);
    ck_assert_uint_eq(planned(parse(RAMP), 96)->band_count, 4 + 13);
}
END_TEST

/* From an output of 1, the hourly outputs are at least 0.7, 0.4, 0.1 and -0.2. */
START_TEST(a_ramp_is_planned_to_the_very_edge)
{
    const double fall = 0.85 + 0.55 + 0.25;
    siglq_problem *problem = parse(RAMP);
    start_at(problem, (double[]){fall - 2, 1});
    const siglq_control *control = planned(problem, 24);
    const siglq_driver *driver = one_path(problem, 24);
    const trajectory path = follow(control, problem, driver, 0);
    ALL_CLOSE(path.controls, ((double[]){-0.3, -0.3, -0.3}), 3, 1e-10);
    CLOSE(path.states[6], -2, 1e-12);
    ck_assert(!is_unmet(control, problem, driver));

    const double past[] = {fall - 2 - 1e-6, 1};
    start_at(problem, past);
    FAILS(make_wild(problem, 24, 1).status, SIGLQ_INFEASIBLE, "no values of control 0 (ramp)");
    /* A live handle knows three hours ahead. */
    double u = 0;
    ck_assert(tick(control, 0, past, &u) & SIGLQ_TICK_LIMIT_UNMET);
    ck_assert_double_eq(u, -0.3);
}
END_TEST

START_TEST(an_unstable_system_is_held_at_the_edge_of_its_reach)
{
    /* The limit of the first is just where its control can no longer bring it back. */
    const char *texts[] = {
        "horizon 60\n noise w\n state x\n control u\n cost c = u^2 * dt\n"
        "d(x) = (3 * x + 0.7 * u) * dt\n limit -3 <= u <= 3\n limit -0.7 <= x <= 0.7\n",
        "horizon 30\n noise w\n state x\n state v\n control u\n cost c = u^2 * dt\n"
        "d(x) = v * dt\n d(v) = (9 * x + u) * dt\n limit -2 <= u <= 2\n limit -0.7 <= x <= 0.7\n",
        "horizon 30\n noise w\n state x\n state v\n control u\n cost c = u^2 * dt\n"
        "d(x) = v * dt\n d(v) = (v - 4 * x + u) * dt\n limit -2 <= u <= 2\n"
        "limit -0.7 <= x <= 0.7\n"};
    for (size_t i = 0; i < 4 * COUNT(texts); i++) {
        const siglq_problem *problem = parse(texts[i / 4]);
        const size_t steps = 60 + 50 * (i % 4);
        const siglq_control *control = planned(problem, steps);
        const siglq_driver *driver = one_path(problem, steps);
        CLOSE(peak(problem, follow(control, problem, driver, 0), 0), 0.7, 1e-11);
        ck_assert(!is_unmet(control, problem, driver));
    }
}
END_TEST

START_TEST(a_step_without_leverage_is_planned_for_and_checked)
{
    const siglq_problem *problem = parse(STORE "table open = 1, 0 from 0.5\n"
                                               "d(x) = (1 - open * u) * dt\n limit x <= 2\n"
                                               "limit x <= 1.25 at 1\n");
    const siglq_control *control = planned(problem, 10);
    ck_assert_uint_eq(control->band_count, 1);
    for (size_t i = 0; i < 5; i++) {
        const siglq_driver *driver = one_path(problem, 10);
        ck_assert_double_le(follow(control, problem, driver, 0).states[10], 1.25);
        ck_assert(!is_unmet(control, problem, driver));
    }
    double u = 0;
    ck_assert(!(tick(control, 0.9, &(double){1.15}, &u) & SIGLQ_TICK_LIMIT_UNMET));
    ck_assert(tick(control, 0.9, &(double){1.150001}, &u) & SIGLQ_TICK_LIMIT_UNMET);
    ck_assert(tick(control, 0.6, &(double){0.850001}, &u) & SIGLQ_TICK_LIMIT_UNMET);
}
END_TEST

/* The market closes a billionth of a step after a sample. */
START_TEST(a_step_with_little_leverage_hides_no_breach)
{
    const siglq_problem *problem = parse(STORE "table open = 1, 0 from 0.9 + 1e-10\n"
                                               "d(x) = -open * u * dt\n limit 0 <= u <= 2\n"
                                               "limit x == 0 at 1\n");
    const siglq_control *control = planned(problem, 10);
    ck_assert(!is_unmet(control, problem, one_path(problem, 10)));
    double u = 0;
    ck_assert(tick(control, 0.1, &(double){1.6 + 1e-7}, &u) & SIGLQ_TICK_LIMIT_UNMET);
}
END_TEST

START_TEST(a_far_bound_is_none_and_a_nearer_one_hides_nothing)
{
    const siglq_control *control =
        planned(parse(STORE "state y\n d(x) = -u * dt\n d(y) = d(w)\n limit -1e20 <= y <= 1e30\n"
                            "limit 0 <= u <= 1e20\n"),
                4);
    ck_assert_double_eq(siglq_control_get_limits(control, SIGLQ_VARIABLE_CONTROL, 0)[1], HUGE_VAL);
    ck_assert_double_eq(siglq_control_get_limits(control, SIGLQ_VARIABLE_STATE, 1)[0], -HUGE_VAL);
    siglq_problem *problem =
        parse(STORE "d(x) = -u * dt\n limit 0 <= u <= 1e19\n limit 0 <= x <= 1e19\n");
    start_at(problem, &(double){0});
    double u = 0;
    ck_assert(tick(planned(problem, 4), 0, &(double){-1e-6}, &u) & SIGLQ_TICK_LIMIT_UNMET);
}
END_TEST

START_TEST(a_start_outside_a_limit_is_unmet_though_one_step_mends_it)
{
    siglq_problem *problem = parse(STORE "d(x) = -u * dt\n limit 0 <= x <= 2\n");
    const siglq_control *control = planned(problem, 4);
    const siglq_driver *driver = one_path(problem, 4);
    const double starts[] = {0, -1e-15, 2 + 1e-15, -1e-6, 2.5};
    for (size_t i = 0; i < COUNT(starts); i++) {
        start_at(problem, &starts[i]);
        ck_assert(is_unmet(control, problem, driver) == (i >= 3));
    }
}
END_TEST

/* With u <= 2 x, each of ten steps leaves at least 0.8 of x. */
START_TEST(a_limit_on_a_control_and_a_state_is_planned_for)
{
#define DRAIN STORE "d(x) = -u * dt\n limit u <= 2 * x\n limit u - 2 * x >= -5\n"
    const siglq_problem *problem = parse(DRAIN "limit x <= 0.108 at 1\n");
    const siglq_control *control = planned(problem, 10);
    ck_assert_uint_eq(control->band_count, 2);
    for (size_t p = 0; p < 5; p++) {
        const trajectory path = follow(control, problem, one_path(problem, 10), 0);
        for (size_t i = 0; i < 10; i++) {
            ck_assert_double_le(path.controls[i], 2 * path.states[i]);
        }
        ck_assert_double_le(path.states[10], 0.108);
    }
    FAILS(try_bands(DRAIN "limit x <= 0.107 at 1\n", 10), SIGLQ_INFEASIBLE, "to 0.996");
    FAILS(try_bands(DRAIN "limit u - 2 * x >= 1 at 0.5\n", 10), SIGLQ_INFEASIBLE,
          "the limits of the sum of x and u cross at t = 0.5");
    INVALID(try_bands(DRAIN "limit u >= x at 0.55\n", 10),
            "the sum of x and u has a limit at time");
}
END_TEST

START_TEST(the_weights_of_a_limit_may_follow_a_table)
{
    const siglq_problem *problem =
        parse(STORE "table share = 1, 0 from 0.25, 3 from 0.65\n table on = 2, 0 from 0.5\n"
                    "d(x) = u * dt\n limit -1 <= share * u + x <= 1.5\n limit on * u <= 1\n");
    const siglq_control *control = planned(problem, 10);
    const double shares[] = {1, 1, 1, 0, 0, 0, 0, 3, 3, 3};
    for (size_t p = 0; p < 10; p++) {
        const trajectory path = follow(control, problem, one_path(problem, 10), 0);
        for (size_t i = 0; i < 10; i++) {
            ck_assert_double_le(fabs(shares[i] * path.controls[i] + path.states[i] - 0.25),
                                1.25 + 1e-14);
            ck_assert(i >= 5 || path.controls[i] <= 0.5);
        }
    }
}
END_TEST

START_TEST(a_limit_that_noise_reaches_binds_but_yields_to_the_controls_own)
{
    const siglq_problem *problem =
        parse("horizon 1\n noise volume: level\n state left = 1\n control rate\n"
              "d(left) = -rate * dt\n cost c = rate^2 * dt\n limit rate <= 0.1 * volume\n"
              "limit rate >= 0.5\n limit left == 0 at 1\n");
    siglq_control *control = planned(problem, 4);
    memset(control->theta, 0, siglq_control_get_length(control) * sizeof(double));
    control->theta[0] = 100;
    const double volumes[][5] = {{8, 12, 9, 30, 0}, {8, 2, 9, 30, 0}, {8, 12, 9, 10, 0}};
    const double rates[][4] = {{0.8, 1.2, 0.9, 1.1}, {0.8, 0.5, 0.9, 1.8}, {0.8, 1.2, 0.9, 1}};
    const siglq_transform level = SIGLQ_TRANSFORM_LEVEL;
    control->features.transforms = &level;
    for (size_t i = 0; i < COUNT(volumes); i++) {
        const siglq_driver *driver = windows_of(problem, 5, volumes[i], &level, 0, 4, 4);
        ALL_CLOSE(follow(control, problem, driver, 0).controls, rates[i], 4, 1e-11);
        ck_assert(is_unmet(control, problem, driver) == (i > 0));
    }
}
END_TEST

START_TEST(a_limit_that_no_one_control_can_keep_is_refused_by_name)
{
    const double start = 0;
    const double bounds[] = {0, 1};
    /* The weights are on x, y, the value of w, u and v. */
    const struct {
        double weights[5];
        const char *message;
    } cases[] = {
        {{0, 0, 0, 1, 1}, "the sum of u and v cannot be limited, because both control 0 (u) and"},
        {{0, 0, 1, 1, 1}, "both control 0 (u) and control 1 (v) move it"},
        {{1, 1, 0, 0, 0}, "clipped alone: limit its parts one by one"},
        {{0, 1, 0, 1, 0}, "both control 0 (u) and control 1 (v) move it"},
        {{1, 0, 1, 0, 0}, "because noise reaches it through"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        siglq_problem *problem = parse(STORE "state y\n control v\n d(x) = u * dt\n d(y) = v * dt\n"
                                             "cost e = (v - w)^2 * dt\n");
        OK(slq_problem_add_linear_limit(context, problem, false, 1, &start, cases[i].weights,
                                        bounds, bounds + 1));
        INVALID(make_wild(problem, 4, 1).status, cases[i].message);
    }
}
END_TEST

START_TEST(weights_that_make_no_limit_are_refused)
{
    siglq_problem *problem = cook(sale());
    const double times[] = {0, 0.5};
    const double ones[] = {1, 1, 1};
    const double twos[] = {2, 2};
#define ADD(rows, ...)                                                                             \
    slq_problem_add_linear_limit(context, problem, false, rows, times, (double[]){__VA_ARGS__},    \
                                 ones, twos)
    INVALID(ADD(1, 0, 0, 0), "a limit must hold a state or a control");
    INVALID(ADD(1, NAN, 0, 0), "weights");
    INVALID(ADD(2, 1, 0, 0, 0, 0, 0), "no value of state 0 meets its limit at t = 0.5");
    INVALID(ADD(1, 1e-320, 0, 0), "no value of state 0");
    OK(ADD(1, 0, 0, -4));
    ALL_CLOSE(problem->limits->bounds.values, ((double[]){-0.5, -0.25}), 2, 0);
    for (size_t i = 0; i < SLQ_MAX_SUMS; i++) {
        OK(ADD(1, 1, 0, 1));
    }
    FAILS(ADD(1, 1, 0, 1), SIGLQ_OVER_LIMIT, "at most 10000 limits on several variables");

    char name[200] = {0};
    char label[SLQ_LABEL_SIZE];
    ck_assert_str_eq(slq_limit_label(problem, problem->limits, label),
                     "the sum of state 0 and control 0");
    OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_CONTROL, 0, memset(name, 'a', 199)));
    ck_assert_str_eq(slq_limit_label(problem, problem->limits, label),
                     "the sum of state 0 and more");
    OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_STATE, 0, name));
    ck_assert_str_eq(slq_limit_label(problem, problem->limits, label), "a sum");
}
END_TEST

START_TEST(a_backtest_notices_other_limits_on_sums)
{
#define SOLD STORE "d(x) = -u * dt\n limit u >= 0\n"
    const siglq_problem *problem = parse(SOLD "limit u <= x\n limit u + x <= 5\n");
    siglq_control *control = planned(problem, 5);
    const siglq_driver *driver = one_path(problem, 5);
    const char *texts[] = {SOLD "limit u + x <= 5\n limit u <= x\n", SOLD "limit u <= x\n",
                           SOLD "limit u <= 2 * x\n limit u + x <= 5\n",
                           SOLD "limit u <= x\n limit u + x <= 5\n limit x >= 0\n"};
    /* As release 1.1.0 kept a far bound. */
    control->bands[control->band_count - 1].limits[1] = 1e20;
    for (size_t i = 0; i < COUNT(texts); i++) {
        ck_assert(warns(backtest(control, parse(texts[i]), driver), SIGLQ_WARNING_OTHER_LIMITS) ==
                  (i > 0));
    }
}
END_TEST

START_TEST(a_loop_that_can_blow_up_is_unplanned_and_its_breach_is_seen)
{
#define LOOP "horizon 1\n" CHAIN "limit -0.3 <= x <= 0.3\n"
    const char *reason = "state 0 (x) cannot be planned for: its control moves it only through";
    const char *loop = LOOP "d(x) = v * dt\n";
    const siglq_problem *problem = parse(loop);
    const siglq_driver *driver = one_path(problem, 100);
    unplanned(LOOP "d(x) = v * dt\n limit u >= -1\n limit a == 0 at 1\n", 5, reason);
    planned(parse(LOOP "d(x) = v * dt\n limit -1 <= a <= 1\n"), 5);
    const siglq_control *control = unplanned(loop, 100, reason);
    ck_assert_double_gt(peak(problem, follow(control, problem, driver, 0), 0), 1);
    ck_assert(is_unmet(control, problem, driver));

    /* A trace of direct effect makes it no better. */
    problem = parse(LOOP "d(x) = (v + 1e-12 * u) * dt\n");
    control = planned(problem, 100);
    ck_assert_double_gt(peak(problem, follow(control, problem, driver, 0), 0), 1);
    ck_assert(is_unmet(control, problem, driver));
}
END_TEST

/* Adds limits that hold the first two of three states, at the horizon, in a polygon of 520 sides.
 */
static siglq_problem *in_polygon(siglq_problem *problem)
{
    for (size_t side = 1; side <= 260; side++) {
        const double angle = M_PI * (double)side / 261;
        OK(slq_problem_add_linear_limit(context, problem, true, 1, &problem->horizon,
                                        (double[]){cos(angle), sin(angle), 0, 0}, &(double){-0.1},
                                        &(double){0.1}));
    }
    return problem;
}

START_TEST(past_too_many_facets_each_lone_state_is_still_planned_for)
{
#define CROWD "horizon 3\n" CHAIN "d(x) = v * dt\n limit a == 0.5 at 2.4\n"
    const char *texts[] = {CROWD "limit -1 <= u <= 1\n", CROWD};
    for (size_t i = 0; i < COUNT(texts); i++) {
        const siglq_problem *problem = in_polygon(parse(texts[i]));
        const wild_control wild = make_wild(problem, 10, 100);
        OK(wild.status);
        ck_assert(strstr(wild.unplanned, i == 0 ? "too many sides" : "may swing") != NULL);
        const siglq_driver *driver = one_path(problem, 10);
        const trajectory path = follow(wild.control, problem, driver, 0);
        const double *last = path.states + 30;
        CLOSE(path.states[8 * 3 + 2], 0.5, 1e-11);
        ck_assert_double_gt(hypot(last[0], last[1]), 0.11);
        ck_assert(is_unmet(wild.control, problem, driver));
    }
}
END_TEST

START_TEST(with_carry_a_window_ends_where_the_next_can_start)
{
    const char *texts[] = {RAMP "limit charge >= 1 at 1\n",
                           RAMP "limit charge >= 1 at 1\n carry charge, output\n"};
    for (size_t carry = 0; carry < 2; carry++) {
        siglq_problem *window = parse(texts[0]);
        siglq_problem *problem = parse(texts[carry]);
        start_at(window, (double[]){1, 0});
        start_at(problem, (double[]){1, 0});
        siglq_control *control = planned(problem, 24);
        control->theta[1] = 1e4; /* it sells all that it may by the end of each day */
        size_t broken = 0;
        for (size_t day = 0; day < 20; day++) {
            const trajectory path = follow(control, window, one_path(window, 24), 0);
            broken += path.states[2] < 1 || peak(window, path, 0) > 2;
            start_at(window, path.states + 48);
        }
        ck_assert_uint_eq(broken, carry ? 0 : 19);
    }
}
END_TEST

START_TEST(with_carry_a_surplus_in_each_window_is_infeasible_or_unplanned)
{
#define SURPLUS(rate) STORE "d(x) = (" #rate " - u) * dt\n limit u <= 1\n carry x\n limit x <= 2\n"
    planned(parse(SURPLUS(1)), 4);
    FAILS(try_bands(SURPLUS(1.4), 4), SIGLQ_INFEASIBLE,
          "in one window after another, it must start from -inf to 0.8");
    FAILS(try_bands(SURPLUS(1.4) "limit x >= 1\n", 4), SIGLQ_INFEASIBLE,
          "cannot be met in one window after another: from no value");
    FAILS(try_bands(SURPLUS(1.4) "state y\n d(y) = u * dt\n limit y <= 9\n", 4), SIGLQ_INFEASIBLE,
          "keep them all in one window after another");
    unplanned(SURPLUS(1.001), 4, "still shrink after 100 windows");
}
END_TEST

START_TEST(a_band_that_overflows_is_a_failure)
{
    FAILS(try_bands(STORE "d(x) = 1e-310 * u * dt\n limit x <= 2\n", 4), SIGLQ_NUMERICAL_ERROR,
          "a limit");
}
END_TEST

/* The linker sends the library's allocations here. */
static size_t countdown;
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size)
{
    return countdown > 0 && --countdown == 0 ? NULL : __real_calloc(count, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static int cancel_in_time(void *data, const char *stage, double fraction)
{
    (void)stage;
    (void)fraction;
    return --*(size_t *)data == 0;
}

static siglq_status make_bands(const siglq_problem *problem, size_t steps)
{
    SLQ_ARENA(arena);
    siglq_control control = {.controls = 1, .steps = steps, .states = problem->states};
    return slq_bands_create(context, &arena, problem, &control, (char[SLQ_MESSAGE_SIZE]){0});
}

START_TEST(planning_fails_cleanly_at_every_point)
{
    const siglq_problem *problem =
        parse(RAMP "table on = 1, 0 from 20\n state y\n d(y) = on * ramp * dt\n limit y <= 5\n"
                   "limit on * ramp + charge <= 2\n carry charge, output\n");
    size_t point = 0;
    do {
        countdown = ++point;
        const siglq_status status = make_bands(problem, 12);
        ck_assert_int_eq(status, countdown == 0 ? SIGLQ_OUT_OF_MEMORY : SIGLQ_OK);
    } while (countdown == 0);
    countdown = 0;
    ck_assert_uint_gt(point, 50);

    size_t left = 0;
    OK(siglq_context_set_progress(context, cancel_in_time, &left));
    for (point = 1; left == 0; point++) {
        left = point;
        const siglq_status status = make_bands(problem, 12);
        ck_assert_int_eq(status, left == 0 ? SIGLQ_CANCELLED : SIGLQ_OK);
    }
    ck_assert_uint_gt(point, 24);
}
END_TEST

START_TEST(a_plan_keeps_to_the_memory_limit)
{
    const char *lone = STORE "d(x) = -u * dt\n limit -2 <= x <= 2\n";
    const char *fed = STORE "state y\n d(x) = (y - u) * dt\n limit x <= 2\n";
    /* Too little for the steps, for the elimination, for the sets and for the bands. */
    const struct {
        const char *text;
        size_t steps;
        size_t bytes;
    } cases[] = {
        {lone, 10000, 200000}, {lone, 10, 200000}, {lone, 10000, 300000}, {fed, 10000, 700000}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const siglq_problem *problem = parse(cases[i].text);
        OK(siglq_context_set_memory_limit(context, cases[i].bytes));
        FAILS(make_bands(problem, cases[i].steps), SIGLQ_OVER_LIMIT, "the plan for the limits");
        OK(siglq_context_set_memory_limit(context, 1 << 30));
    }
}
END_TEST

MAIN("plans", one_state_needs_one_band_and_a_ramp_one_for_each_step_that_it_takes_to_stop,
     a_ramp_is_planned_to_the_very_edge, an_unstable_system_is_held_at_the_edge_of_its_reach,
     a_step_without_leverage_is_planned_for_and_checked,
     a_step_with_little_leverage_hides_no_breach,
     a_far_bound_is_none_and_a_nearer_one_hides_nothing,
     a_start_outside_a_limit_is_unmet_though_one_step_mends_it,
     a_limit_on_a_control_and_a_state_is_planned_for, the_weights_of_a_limit_may_follow_a_table,
     a_limit_that_noise_reaches_binds_but_yields_to_the_controls_own,
     a_limit_that_no_one_control_can_keep_is_refused_by_name,
     weights_that_make_no_limit_are_refused, a_backtest_notices_other_limits_on_sums,
     a_loop_that_can_blow_up_is_unplanned_and_its_breach_is_seen,
     past_too_many_facets_each_lone_state_is_still_planned_for,
     with_carry_a_window_ends_where_the_next_can_start,
     with_carry_a_surplus_in_each_window_is_infeasible_or_unplanned,
     a_band_that_overflows_is_a_failure, planning_fails_cleanly_at_every_point,
     a_plan_keeps_to_the_memory_limit)
