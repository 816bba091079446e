/* Steps that are settled at one end, and the gain for them, against the same in discrete time. */
#include "discrete.h"
#include "oracle.h"

#include "problem/root.h"

enum {
    STEPS = 4,
    GAINS = 3 * STEPS /* of two states and one control */
};

static const slq_settlement ENDS[] = {SLQ_SETTLE_START, SLQ_SETTLE_END};

/* The cost of an open-loop control on one path up to `until`, where it leaves z. */
static double ledger(const settled *self, const siglq_control *control, const path_set *set,
                     size_t path, double until, double *z)
{
    const recipe *plan = &self->plan;
    const double *times = set->times + set->starts[path];
    const double *values = set->values + set->starts[path] * plan->d;
    const size_t points = set->points[path];
    double *controls = doubles(points * plan->k);
    OK(siglq_control_evaluate(context, control, points, times, values, controls, points * plan->k));
    oracle_coefficient(plan, SIGLQ_INITIAL_STATE, 0, z);
    z[plan->n] = 1;
    double cost = 0;
    for (size_t i = 0; i + 1 < points && times[i] <= until; i++) {
        double moves[2];
        for (size_t d = 0; d < plan->d; d++) {
            moves[d] = values[(i + 1) * plan->d + d] - values[i * plan->d + d];
        }
        memcpy(z + plan->n + 1, controls + i * plan->k, plan->k * sizeof *z);
        const double share = fmin((until - times[i]) / (times[i + 1] - times[i]), 1);
        cost += take_step(self, times[i], times[i + 1], share, moves, z);
    }
    return cost + final_cost(self, z);
}

static void check_paths(const settled *self, const path_set *set, const siglq_driver *driver)
{
    const double horizon = self->plan.horizon;
    const double times[] = {0, set->times[1], 0.37 * horizon, horizon};
    const siglq_control *control = random_control(&self->plan, 1);
    const double *theta = siglq_control_get_coefficients(control);
    const size_t n = siglq_control_get_length(control);
    siglq_problem *constrained = cook_settled(self);
    double *expected = doubles(set->count);
    double means[COUNT(times)] = {0};
    double mean = 0;
    for (size_t c = 0; c < COUNT(times); c++) {
        OK(siglq_problem_add_constraint(context, constrained, times[c], (double[]){1, 0}, 2, NULL,
                                        0, 0, 0));
        for (size_t p = 0; p < set->count; p++) {
            double z[MOST_WIDTH] = {0};
            expected[p] = ledger(self, control, set, p, times[c], z);
            means[c] += z[0] / (double)set->count;
            mean += times[c] == horizon ? expected[p] / (double)set->count : 0;
        }
    }
    FOR_EACH_KERNEL {
        double *costs = doubles(set->count);
        siglq_result *result = NULL;
        OK(siglq_control_backtest(context, control, cook_settled(self), driver, costs, set->count,
                                  &result));
        keep_result(result);
        ALL_CLOSE(costs, expected, set->count, 1e-8);

        const siglq_quadratic *quadratic = exact_quadratic(constrained, driver, 1);
        double value = 0;
        OK(siglq_quadratic_evaluate(context, quadratic, theta, n, &value));
        CLOSE(value, mean, 1e-8);
        const double *rows =
            read_part(quadratic, SIGLQ_QUADRATIC_CONSTRAINTS, COUNT(times) * (n + 1));
        double actual[COUNT(times)] = {0};
        for (size_t i = 0; i < COUNT(times) * (n + 1); i++) {
            actual[i / (n + 1)] += rows[i] * (i % (n + 1) < n ? theta[i % (n + 1)] : 1);
        }
        ALL_CLOSE(actual, means, COUNT(times), 1e-8);
    }
}

/* Variants: 1 for noise that the state and the control multiply, 2 for coefficients in t, and 4 for
 * tables in their place. */
static settled random_settled(size_t k, size_t d, size_t variant, slq_settlement settlement)
{
    const size_t terms = variant & 2 ? 3 : 1;
    const recipe plan = variant & 1 ? random_leveraged_recipe(2, k, d, terms, false)
                                    : random_recipe(2, k, d, terms, true);
    return (settled){plan, settlement, false, variant & 4 ? 0.6 * plan.horizon : 0};
}

START_TEST(costs_and_constraints_match_a_separate_ledger)
{
    for (size_t i = 0; i < 12; i++) {
        const settled self = random_settled(2, 2, i / 2, ENDS[i % 2]);
        const path_set set = random_paths(2, self.plan.horizon, 11, 5, 9);
        check_paths(&self, &set, set.driver);
    }
}
END_TEST

/* The paths of a driver on an even grid. */
static path_set read_paths(const siglq_driver *driver, size_t count, size_t points)
{
    const path_set set = random_paths(1, 1, count, points, points);
    for (size_t p = 0; p < count; p++) {
        OK(siglq_driver_read_path(context, driver, p, set.times + p * points,
                                  set.values + p * points, points, &(size_t){0}));
    }
    return set;
}

/* A sample of 10 steps is at 0.3 T only to rounding, on either side. */
START_TEST(a_jump_takes_the_row_of_its_own_step_and_itos_drift)
{
    for (size_t i = 0; i < 12; i++) {
        settled self = random_settled(1, 1, 4 + i / 6, ENDS[i % 2]);
        self.ito = true;
        self.change = self.plan.horizon * (0.3 + 1e-16 * ((double)(i / 2 % 3) - 1));
        const siglq_driver *driver = fractional_for(cook(self.plan), 0.5, 10, 3, 1);
        const path_set set = read_paths(driver, 3, 11);
        check_paths(&self, &set, driver);
    }
}
END_TEST

/* dq = u dt and dX = q dW, with X(1) for the cost, on one step on which the price rises by 3. */
START_TEST(a_position_is_traded_first_and_then_held)
{
    recipe plan = {2, 1, 1, 1, {{NULL}}};
    SET(&plan, SIGLQ_INITIAL_STATE, 10, 0);
    SET(&plan, SIGLQ_DYNAMICS_B1, 1, 0);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA2, 0, 0, 1, 0);
    SET(&plan, SIGLQ_COST_G, 0, 0.5);
    const siglq_control *control = random_control(&plan, 0);
    siglq_driver *driver = NULL;
    OK(siglq_driver_create_paths(context, 1, 1, 1, (size_t[]){2}, (double[]){0, 1},
                                 (double[]){0, 3}, &driver));
    keep_driver(driver);
    const double trade = siglq_control_get_coefficients(control)[0];
    const settled start = {.plan = plan, .settlement = SLQ_SETTLE_START};
    const settled end = {.plan = plan, .settlement = SLQ_SETTLE_END};
    CLOSE(cost_of(backtest(control, cook_settled(&start), driver)), 3 * (10 + trade), 1e-15);
    CLOSE(cost_of(backtest(control, cook_settled(&end), driver)), 30, 1e-15);
}
END_TEST

/* Checks the task's gains and curvatures, and returns the regulator's cost. */
static double check_task(const settled *self, slq_gain_task task, size_t windows, double tolerance)
{
    slq_gain_task expected = task;
    task.gains = doubles(GAINS);
    task.curvatures = doubles(STEPS);
    expected.gains = doubles(GAINS);
    expected.curvatures = doubles(STEPS);
    OK(slq_gain_solve(context, &task));
    const double cost = regulate(self, &expected, windows);
    ck_assert(task.regular);
    ALL_CLOSE(task.gains, expected.gains, GAINS, tolerance);
    ALL_CLOSE(task.curvatures, expected.curvatures, STEPS, tolerance);
    return cost;
}

START_TEST(an_unlimited_problem_has_the_discrete_regulator)
{
    for (size_t i = 0; i < 16; i++) {
        settled self = random_settled(1, 1, i < 12 ? i / 2 : 3, ENDS[i % 2]);
        self.ito = i >= 12;
        const siglq_problem *problem = cook_settled(&self);
        const slq_gain_task task = {.problem = problem,
                                    .steps = STEPS,
                                    .gains = doubles(GAINS),
                                    .curvatures = doubles(STEPS)};
        const double cost = regulate(&self, &task, 1);
        const siglq_result *plain = run_solver(regulator(STEPS), problem, NULL);
        CLOSE(cost_of(plain), cost, 1e-8);
        ALL_CLOSE(siglq_control_get_gains(siglq_result_get_control(plain)), task.gains, GAINS,
                  1e-8);

        const siglq_driver *driver = fractional_for(problem, 0.5, STEPS, 100, 1);
        siglq_solver *solver = feedback_solver(2);
        OK(siglq_solver_set_covariance(context, solver, 1, (double[]){1}, 1));
        const siglq_result *fitted = run_solver(solver, problem, driver);
        const siglq_control *control = siglq_result_get_control(fitted);
        ALL_CLOSE(siglq_control_get_gains(control), task.gains, GAINS, 1e-8);
        CLOSE(cost_of(fitted), cost_of(backtest(control, problem, driver)), 1e-11);
        if (slq_problem_is_additive(problem)) {
            const siglq_result *certificate =
                certify_on(siglq_result_get_control(plain), problem, driver);
            CLOSE(figure(certificate, SIGLQ_FIGURE_OPTIMAL_COST), cost, 1e-8);
            CLOSE(cost_of(certificate), cost, 1e-8);
        }
    }
}
END_TEST

START_TEST(methods_without_steps_refuse_settlement)
{
    const siglq_problem *problem = cook_settled(&(settled){tracking(), SLQ_SETTLE_START, false, 0});
    REFUSED(new_solver(1), problem, NULL, "cannot serve settling");
    INVALID(siglq_riccati_create(context, problem, &(siglq_riccati *){NULL}),
            "cannot serve settling");
    INVALID(siglq_quadratic_create_truncated(context, problem, fractional(0.5, 4, 4, 1), 1, 2,
                                             &(siglq_quadratic *){NULL}),
            "cannot serve settling");
}
END_TEST

static const slq_penalty PENALTIES[] = {
    {0, 3, 2, -1}, {1, 0, 3, 0.5}, {1, 3, 1, 0}, {3, 1, 5, 2}, {STEPS, 0, 7, 1}};

START_TEST(penalties_join_the_cost)
{
    for (size_t i = 0; i < 4; i++) {
        const settled self = random_settled(1, 1, i, ENDS[i % 2]);
        const slq_gain_task task = {.problem = cook_settled(&self),
                                    .steps = STEPS,
                                    .penalty_count = COUNT(PENALTIES),
                                    .penalties = PENALTIES};
        check_task(&self, task, 1, 1e-8);
    }
}
END_TEST

/* State 0 is carried. State 1 starts each window again, or else is a level that moves state 0. */
START_TEST(with_carry_the_gain_is_that_of_many_windows)
{
    for (size_t valued = 0; valued < 2; valued++) {
        settled self = random_settled(1, 1, 0, ENDS[valued]);
        SET(&self.plan, SIGLQ_DYNAMICS_B1, 2, valued ? 0 : 1);
        SET(&self.plan, SIGLQ_DYNAMICS_B2, -1, 0.5, 0, 0);
        SET(&self.plan, SIGLQ_DYNAMICS_B0, 0.3, 0);
        SET(&self.plan, SIGLQ_COST_E, 0, 0, 0, 1);
        SET(&self.plan, SIGLQ_COST_G, 0, 0.2);
        siglq_problem *problem = cook_settled(&self);
        problem->valued = valued;
        problem->carried = (bool[]){true, false};
        const slq_gain_task task = {
            .problem = problem, .steps = STEPS, .penalty_count = 4, .penalties = PENALTIES};
        check_task(&self, task, 10, 1e-7);
    }
}
END_TEST

/* No noise reaches state 1, so a variance in it costs nothing, and must leave the cost of any path
 * to the next window as it was. The mean path shows that: on it the two gains give one control. */
START_TEST(with_carry_a_variance_is_about_each_windows_own_mean)
{
    settled self = random_settled(1, 1, 0, SLQ_SETTLE_START);
    SET(&self.plan, SIGLQ_DYNAMICS_B1, 0, 1);
    SET(&self.plan, SIGLQ_DYNAMICS_B2, -3, 1, 0, 0);
    double first[2];
    for (size_t i = 0; i < 2; i++) {
        SET(&self.plan, SIGLQ_COST_V, 0, 0, 0, 5 * (double)i);
        SET(&self.plan, SIGLQ_COST_A, 0, 0, 0, 1);
        SET(&self.plan, SIGLQ_COST_E, 0, 0, 0, 1);
        SET(&self.plan, SIGLQ_COST_F, 0, 0);
        siglq_problem *problem = cook_settled(&self);
        problem->carried = (bool[]){true, false};
        slq_gain_task task = {.problem = problem, .steps = STEPS, .gains = doubles(GAINS)};
        OK(slq_gain_solve(context, &task));
        const double *x0 = self.plan.terms[SIGLQ_INITIAL_STATE][0];
        first[i] = task.gains[0] * x0[0] + task.gains[1] * x0[1] + task.gains[2];
    }
    CLOSE(first[1], first[0], 1e-9);
}
END_TEST

/* A store, dX = -u dt, whose sales earn a price. */
static settled store(size_t controls)
{
    recipe plan = {2, controls, 1, 4, {{NULL}}};
    double *drift = doubles(2 * controls);
    double *cash = doubles(2 * controls);
    for (size_t k = 0; k < controls; k++) {
        drift[k] = -1;
        cash[controls + k] = -0.5;
    }
    set_term(&plan, SIGLQ_DYNAMICS_B1, 0, drift, 2 * controls);
    set_term(&plan, SIGLQ_COST_F, 0, cash, 2 * controls);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 0, 1);
    return (settled){.plan = plan, .settlement = SLQ_SETTLE_START};
}

/* Only the last step can meet a penalty at the horizon, and of two like controls one is enough. */
START_TEST(a_lenient_gain_leaves_a_flat_control_alone)
{
    const settled self = store(2);
    slq_gain_task task = {.problem = cook_settled(&self),
                          .steps = STEPS,
                          .penalty_count = 1,
                          .penalties = &(slq_penalty){STEPS, 0, 0.7, 2},
                          .gains = doubles(2UL * GAINS),
                          .curvatures = doubles(2UL * STEPS)};
    INVALID(slq_gain_solve(context, &task),
            "no curvature in control 1, with the controls before it, on the step from t = 3");
    task.lenient = true;
    OK(slq_gain_solve(context, &task));
    ck_assert(!task.regular);
    ALL_CLOSE(task.curvatures, ((double[]){0, 0, 0, 0, 0, 0, 0.7, 0.7}), 2UL * STEPS, 1e-15);
    const double gains[2 * GAINS] = {[18] = 1, [19] = 0.5 / 0.7, [20] = -2};
    ALL_CLOSE(task.gains, gains, COUNT(gains), 1e-15);
}
END_TEST

START_TEST(a_lenient_gain_bears_a_mean_without_risk)
{
    settled self = store(1);
    SET(&self.plan, SIGLQ_COST_V, 1, 0, 0, 0);
    slq_gain_task task = {.problem = cook_settled(&self), .steps = 1, .gains = doubles(3)};
    FAILS(slq_gain_solve(context, &task), SIGLQ_UNBOUNDED, "with no risk");
    task.lenient = true;
    OK(slq_gain_solve(context, &task));
    ck_assert(!task.regular);
    ALL_CLOSE(task.gains, ((double[]){0.25, 0.125, 0}), 3, 1e-15);
}
END_TEST

static int count_down(void *data, const char *stage, double share)
{
    (void)stage;
    (void)share;
    int *left = data;
    return --*left == 0;
}

START_TEST(a_gain_can_be_cancelled_in_either_phase)
{
    for (size_t i = 0; i < COUNT(ENDS); i++) {
        const settled self = random_settled(1, 1, 1, ENDS[i]);
        siglq_problem *problem = cook_settled(&self);
        problem->carried = (bool[]){true, false};
        slq_gain_task task = {.problem = problem, .steps = STEPS, .gains = doubles(GAINS)};
        for (int calls = 1; calls <= 4; calls++) {
            int left = calls;
            OK(siglq_context_set_progress(context, count_down, &left));
            FAILS(slq_gain_solve(context, &task), SIGLQ_CANCELLED, "");
            OK(siglq_context_set_progress(context, NULL, NULL));
        }
    }
}
END_TEST

/* One row of a table, or a term in t, is enough to make a cost truly not convex. */
START_TEST(only_a_cost_with_every_term_convex_is_called_flat)
{
    settled self = store(1);
    INVALID(slq_refuse_if_flat(context, cook(tracking())), "no curvature");
    OK(slq_refuse_if_flat(context, cook(self.plan)));
    SET(&self.plan, SIGLQ_COST_F, 0, 0);
    SET(&self.plan, SIGLQ_COST_C, 5, -5);
    siglq_problem *problem = cook(self.plan);
    INVALID(slq_refuse_if_flat(context, problem), "no curvature");
    OK(siglq_problem_set_table(context, problem, SIGLQ_COST_A, 2, (double[]){0, 1},
                               (double[]){1, 2, 2, 1, 1, 0, 0, 1}, 8));
    OK(slq_refuse_if_flat(context, problem));
    set_term(&self.plan, SIGLQ_COST_A, 1, (double[]){1, 0, 0, -1}, 4);
    OK(slq_refuse_if_flat(context, cook(self.plan)));
}
END_TEST

MAIN("settlement", a_gain_can_be_cancelled_in_either_phase,
     only_a_cost_with_every_term_convex_is_called_flat,
     costs_and_constraints_match_a_separate_ledger,
     a_jump_takes_the_row_of_its_own_step_and_itos_drift, a_position_is_traded_first_and_then_held,
     an_unlimited_problem_has_the_discrete_regulator, methods_without_steps_refuse_settlement,
     penalties_join_the_cost, with_carry_the_gain_is_that_of_many_windows,
     with_carry_a_variance_is_about_each_windows_own_mean,
     a_lenient_gain_leaves_a_flat_control_alone, a_lenient_gain_bears_a_mean_without_risk)
