/* One small job of each kind that the library does. */
#include "jobs.h"

#include <stdio.h>
#include <unistd.h>

#include "ledger_jobs.h"

enum {
    POINTS = 40000
};

struct stock {
    const siglq_problem *problems[5];
    const siglq_driver *drivers[7];
    const siglq_solver *solvers[9];
    const siglq_control *controls[2]; /* open loop, and closed */
    const siglq_tensor *tensor;
    path_set path;
    const ledger_stock *ledgers;
};

/* The digits of a variant: its driver, its solver and its problem. */
enum {
    BROWNIAN = 0,
    FRACTIONAL = 1,
    SERIES = 2,
    STORED = 3,
    SUPPLIED = 4,
    WINDOWS = 5,
    FEW_FRACTIONAL = 6, /* for a descent, which passes over them hundreds of times */
    EXACT = 0,
    TRUNCATED = 10,
    TOLERANCE = 20,
    VALIDATED = 30,
    DEEP = 40,
    FEEDBACK = 50,
    FEEDBACK_VALIDATED = 60,
    AUTOMATIC = 70,
    REGULATOR = 80,
    CONSTRAINED = 100,
    MULTIPLICATIVE = 200,
    LIMITED = 300,
    HEDGE = 400
};

static int pay_square(void *user_data, size_t points, const double *times, const double *values,
                      double *payoff)
{
    (void)user_data, (void)times;
    payoff[0] = values[points - 1] * values[points - 1];
    return 0;
}

/* A problem with sigma1, V, a table, a leg and a payoff function. */
static siglq_status create_hedge(siglq_context *own, siglq_problem **problem)
{
    siglq_status status = siglq_problem_create(own, 1, 1, 1, 1, problem);
    THEN(siglq_problem_set_coefficient(own, *problem, SIGLQ_DYNAMICS_SIGMA1, 0, (double[]){1}, 1));
    THEN(siglq_problem_set_coefficient(own, *problem, SIGLQ_COST_V, 0, (double[]){1}, 1));
    THEN(siglq_problem_set_table(own, *problem, SIGLQ_COST_B, 2, (double[]){0, 0.25},
                                 (double[]){0.25, 0.5}, 2));
    THEN(siglq_problem_add_leg(own, *problem, 0, 0, SIGLQ_LEG_PUT, SIGLQ_FIXING_MEAN, 0, 1));
    return THEN(siglq_problem_set_payoff(own, *problem, pay_square, NULL));
}

/* An order with a name and each kind of limit. */
static siglq_status create_order(siglq_context *own, siglq_problem **problem)
{
    const siglq_variable state = SIGLQ_VARIABLE_STATE;
    siglq_status status = siglq_problem_create(own, 2, 1, 1, 1, problem);
    THEN(siglq_problem_set_coefficient(own, *problem, SIGLQ_INITIAL_STATE, 0, (double[]){1, 0}, 2));
    THEN(siglq_problem_set_coefficient(own, *problem, SIGLQ_DYNAMICS_B1, 0, (double[]){-1, 0}, 2));
    THEN(siglq_problem_set_coefficient(own, *problem, SIGLQ_DYNAMICS_SIGMA0, 0, (double[]){0, 1},
                                       2));
    THEN(siglq_problem_set_coefficient(own, *problem, SIGLQ_COST_B, 0, (double[]){0.125}, 1));
    THEN(siglq_problem_set_coefficient(own, *problem, SIGLQ_COST_F, 0, (double[]){0, -0.5}, 2));
    THEN(siglq_problem_set_name(own, *problem, state, 0, "inventory"));
    THEN(siglq_problem_add_limit(own, *problem, state, 0, 0, 1));
    THEN(siglq_problem_add_limit_at(own, *problem, state, 0, 1, 0, 0));
    return THEN(siglq_problem_add_limit_table(own, *problem, SIGLQ_VARIABLE_CONTROL, 0, 2,
                                              (double[]){0, 0.5}, (double[]){0, 0},
                                              (double[]){2, 1.5}));
}

static const siglq_problem *new_problem(siglq_status (*create)(siglq_context *, siglq_problem **))
{
    siglq_problem *problem = NULL;
    OK(create(context, &problem));
    return keep_problem(problem);
}

/* Windows of 3 steps, with a look-back of 2. */
static const siglq_driver *new_windows(void)
{
    siglq_driver *windows = NULL;
    size_t starts[40];
    for (size_t i = 0; i < COUNT(starts); i++) {
        starts[i] = 2 + 3 * i;
    }
    OK(siglq_driver_create_windows(context, 1, 1, 123, random_values(123, 1),
                                   (siglq_transform[]){SIGLQ_TRANSFORM_DIFFERENCE}, 2, 3,
                                   COUNT(starts), starts, &windows));
    return keep_driver(windows);
}

static siglq_solver *new_feedback_solver(size_t level)
{
    siglq_solver *solver = new_solver(level);
    OK(siglq_solver_set_feedback(context, solver, 1));
    return solver;
}

const stock *new_stock(void)
{
    stock *self = scratch(1, sizeof *self);
    recipe plan = random_recipe(2, 1, 1, 2, true);
    plan.horizon = 1;
    siglq_problem *constrained = cook(plan);
    OK(siglq_problem_add_constraint(context, constrained, 1, (double[]){1, 0}, 2, NULL, 0, 1, 1));
    OK(siglq_problem_add_constraint(context, constrained, 0, NULL, 0, (double[]){1}, 1, 9, 10));
    self->problems[0] = cook(plan);
    self->problems[1] = constrained;
    recipe multiplicative = plan;
    SET(&multiplicative, SIGLQ_DYNAMICS_SIGMA2, 0.2, -0.1, 0.1, 0.3);
    self->problems[MULTIPLICATIVE / 100] = cook(multiplicative);
    self->problems[LIMITED / 100] = new_problem(create_order);
    self->problems[HEDGE / 100] = new_problem(create_hedge);

    siglq_driver *series = NULL;
    siglq_driver *supplied = NULL;
    siglq_tensor *expected = new_tensor(2, 8, NULL);
    OK(siglq_driver_create_series(context, 1, 1, 50, random_values(50, 1), 3, 2,
                                  SIGLQ_TRANSFORM_DIFFERENCE, &series));
    OK(siglq_driver_compute_expected(context, brownian(1, 1), expected));
    OK(siglq_driver_create_expected(context, 1, 1, expected, &supplied));
    self->drivers[BROWNIAN] = brownian(1, 1);
    self->drivers[FRACTIONAL] = fractional(0.3, 2, 4200, 1); /* enough to share among threads */
    self->drivers[SERIES] = keep_driver(series);
    self->drivers[STORED] = random_paths(1, 1, 9, 3, 6).driver;
    self->drivers[SUPPLIED] = keep_driver(supplied);
    self->drivers[WINDOWS] = new_windows();
    self->drivers[FEW_FRACTIONAL] = fractional(0.3, 2, 100, 1);

    siglq_solver *solvers[] = {
        new_solver(2),          new_solver(1),          new_solver(0),
        new_solver(1),          new_solver(7),          new_feedback_solver(2),
        new_feedback_solver(2), new_feedback_solver(0), new_feedback_solver(0)};
    OK(siglq_solver_set_state_level(context, solvers[1], 3));
    OK(siglq_solver_set_tolerance(
        context, solvers[2], figure(solve(self->problems[0], NULL, 2), SIGLQ_FIGURE_GAP) * 1.01));
    OK(siglq_solver_set_auto_ridge(context, solvers[3]));
    OK(siglq_solver_set_holdout(context, solvers[3], 0.2));
    OK(siglq_solver_set_noise_degree(context, solvers[6], 1));
    OK(siglq_solver_set_memory(context, solvers[6], 1, (double[]){2}));
    OK(siglq_solver_set_auto_ridge(context, solvers[6]));
    OK(siglq_solver_set_holdout(context, solvers[6], 0.2));
    OK(siglq_solver_set_auto_level(context, solvers[7]));
    OK(siglq_solver_set_ridge(context, solvers[7], 0.5));
    OK(siglq_solver_set_steps(context, solvers[8], 3));
    memcpy(self->solvers, solvers, sizeof solvers);
    self->controls[0] = random_control(&plan, 2);
    self->controls[1] = siglq_result_get_control(
        run_solver(solvers[6], self->problems[LIMITED / 100], self->drivers[WINDOWS]));
    self->tensor = new_tensor(2, 5, siglq_tensor_get_values(expected));
    self->path = random_paths(1, 1, 1, POINTS, POINTS);
    self->ledgers = new_ledger_stock();
    return self;
}

const ledger_stock *ledgers_of(const stock *shared)
{
    return shared->ledgers;
}

const siglq_control *closed_loop_of(const stock *shared)
{
    return shared->controls[1];
}

siglq_status finish_job(siglq_context *own, siglq_status status, siglq_result *result,
                        double *answer)
{
    const bool has_cost = siglq_result_has_figure(result, SIGLQ_FIGURE_COST);
    THEN(siglq_result_read_figure(own, result,
                                  has_cost ? SIGLQ_FIGURE_COST : SIGLQ_FIGURE_OBJECTIVE, answer));
    *(unsigned char *)answer ^=
        siglq_result_get_warning(result, 0) + 16 * siglq_result_get_warning(result, 1);
    siglq_result_free(result);
    return status;
}

static siglq_status run_solve(siglq_context *own, const stock *shared, size_t variant,
                              double *answer)
{
    siglq_result *result = NULL;
    const siglq_status status =
        siglq_solver_run(own, shared->solvers[variant / 10 % 10], shared->problems[variant / 100],
                         shared->drivers[variant % 10], &result);
    return finish_job(own, status, result, answer);
}

/* The ways to judge a control, and the digit for the closed loop. */
enum {
    SIMULATE,
    CERTIFY,
    COMPARE,
    CERTIFY_FRACTIONAL,
    COMPARE_PATHS,
    CLOSED = 10
};

static siglq_status run_judgement(siglq_context *own, const stock *shared, size_t variant,
                                  double *answer)
{
    const bool closed = variant / CLOSED % 10;
    const siglq_control *control = shared->controls[closed];
    const siglq_problem *problem = shared->problems[variant / 100];
    const siglq_driver *driver = shared->drivers[closed ? WINDOWS : FRACTIONAL];
    siglq_result *result = NULL;
    siglq_status status = SIGLQ_OK;
    double rows[2][40] = {{0}};
    switch (variant % 10) {
    case SIMULATE:
        status = siglq_control_simulate(own, control, problem, driver, 5, rows[0], rows[1], 4,
                                        &(size_t){0});
        *answer = rows[1][1];
        return status;
    case CERTIFY:
        status = siglq_control_certify(own, control, problem, &result);
        break;
    case COMPARE:
        status = siglq_control_compare(own, control, control, problem, driver, &result);
        break;
    case CERTIFY_FRACTIONAL:
        status = siglq_control_certify_fractional(own, control, problem, driver, &result);
        break;
    default:
        status = siglq_control_compare_paths(own, control, control, problem, driver, rows[0],
                                             rows[1], COUNT(rows[0]), &result);
    }
    return finish_job(own, status, result, answer);
}

/* Merges two quadratics, sends their sums, and minimises them. It frees the quadratics. */
static siglq_status finish_merge(siglq_context *own, siglq_status status,
                                 const siglq_solver *solver, const siglq_problem *problem,
                                 siglq_quadratic *parts[2], double *answer)
{
    siglq_result *result = NULL;
    double sums[32];
    const size_t length = siglq_quadratic_get_sums_length(parts[0]);
    THEN(length <= COUNT(sums) ? siglq_quadratic_merge(own, parts[0], parts[1])
                               : SIGLQ_INVALID_ARGUMENT);
    THEN(siglq_quadratic_export_sums(own, parts[0], sums, length));
    THEN(siglq_quadratic_import_sums(own, parts[1], sums, length));
    THEN(siglq_solver_run_quadratic(own, solver, problem, parts[1], &result));
    siglq_quadratic_free(parts[0]);
    siglq_quadratic_free(parts[1]);
    return finish_job(own, status, result, answer);
}

/* Makes a problem and a solver too, and merges the sums of two slices. */
static siglq_status run_merge(siglq_context *own, const stock *shared, size_t variant,
                              double *answer)
{
    siglq_problem *problem = NULL;
    siglq_solver *solver = NULL;
    siglq_quadratic *parts[2] = {NULL, NULL};
    siglq_status status = siglq_problem_create(own, 1, 1, 1, 1, &problem);
    for (siglq_coefficient c = 0; c <= SIGLQ_COST_B; c++) {
        THEN(siglq_problem_set_coefficient(own, problem, c, 0, (double[]){0.5}, 1));
    }
    THEN(siglq_problem_add_constraint(own, problem, 1, (double[]){1}, 1, NULL, 0, 0, 0));
    for (size_t i = 0; i < 2; i++) {
        siglq_driver *part = NULL;
        THEN(siglq_driver_slice(own, shared->drivers[STORED], 4 * i, 4, &part));
        THEN(variant == TRUNCATED
                 ? siglq_quadratic_create_truncated(own, problem, part, 1, 2, &parts[i])
                 : siglq_quadratic_create_exact(own, problem, part, 1, &parts[i]));
        siglq_driver_free(part);
    }
    THEN(siglq_solver_create(own, &solver));
    status = finish_merge(own, status, solver, problem, parts, answer);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    return status;
}

/* The same for a hedge, with feedback and a memory. */
static siglq_status run_hedge_merge(siglq_context *own, const stock *shared, size_t variant,
                                    double *answer)
{
    (void)variant;
    siglq_problem *problem = NULL;
    siglq_solver *solver = NULL;
    siglq_quadratic *parts[2] = {NULL, NULL};
    siglq_status status = create_hedge(own, &problem);
    THEN(siglq_solver_create(own, &solver));
    THEN(siglq_solver_set_control_level(own, solver, 1));
    THEN(siglq_solver_set_feedback(own, solver, 1));
    THEN(siglq_solver_set_covariance(own, solver, 1, (double[]){1}, 1));
    THEN(siglq_solver_set_memory(own, solver, 1, (double[]){2}));
    for (size_t i = 0; i < 2; i++) {
        siglq_driver *half = NULL;
        THEN(siglq_driver_slice(own, shared->drivers[WINDOWS], 20 * i, 20, &half));
        THEN(siglq_solver_assemble(own, solver, problem, half, &parts[i]));
        siglq_driver_free(half);
    }
    status = finish_merge(own, status, solver, problem, parts, answer);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    return status;
}

/* Makes a problem with limits, and observed paths of either kind, and backtests on them. */
static siglq_status run_observations(siglq_context *own, const stock *shared, size_t variant,
                                     double *answer)
{
    const double *values = shared->path.values;
    const siglq_transform transform =
        variant == WINDOWS ? SIGLQ_TRANSFORM_SUM : SIGLQ_TRANSFORM_LEVEL;
    const double times[] = {0, 1.0 / 3, 2.0 / 3, 1, 4.0 / 3, 5.0 / 3};
    siglq_problem *problem = NULL;
    siglq_driver *driver = NULL;
    siglq_result *result = NULL;
    siglq_status status = create_order(own, &problem);
    THEN(variant == WINDOWS ? siglq_driver_create_windows(own, 1, 1, 9, values, &transform, 2, 3, 2,
                                                          (size_t[]){2, 5}, &driver)
                            : siglq_driver_create_observed(own, 1, 1, 1, (size_t[]){6}, times,
                                                           values, &transform, 2, &driver));
    THEN(siglq_control_backtest(own, closed_loop_of(shared), problem, driver, NULL, 0, &result));
    siglq_driver_free(driver);
    siglq_problem_free(problem);
    return finish_job(own, status, result, answer);
}

static siglq_status run_riccati(siglq_context *own, const stock *shared, size_t variant,
                                double *answer)
{
    (void)variant;
    siglq_riccati *riccati = NULL;
    double state[14];
    siglq_status status = siglq_riccati_create(own, shared->problems[0], &riccati);
    THEN(siglq_riccati_compute_feedback(own, riccati, 0.3, state, 2, answer, 1));
    THEN(siglq_problem_expand_state(own, shared->problems[0], 0, answer, 1, 2, state, 14));
    siglq_riccati_free(riccati);
    return status;
}

static siglq_status run_qp(siglq_context *own, const stock *shared, size_t variant, double *answer)
{
    (void)shared, (void)variant;
    siglq_qp *qp = NULL;
    double x[2];
    siglq_status status =
        siglq_qp_create(own, 2, (double[]){1, 0, 0, 0}, 4, (double[]){0, -1}, 2, &qp);
    THEN(siglq_qp_add_constraint(own, qp, (double[]){1, 1}, 2, -INFINITY, 5));
    THEN(siglq_qp_solve(own, qp, x, 2));
    THEN(siglq_qp_read_figure(own, qp, SIGLQ_QP_OBJECTIVE, answer));
    siglq_qp_free(qp);
    return status;
}

static siglq_status run_signature(siglq_context *own, const stock *shared, size_t points,
                                  double *answer)
{
    double signature[511] = {0};
    siglq_status status = siglq_signature_compute(own, 1, 8, points, shared->path.times,
                                                  shared->path.values, signature, 511);
    THEN(siglq_signature_join(own, 2, 8, signature, signature, signature, 511));
    THEN(siglq_signature_extend(own, 2, 8, (double[]){1, 2}, signature, 511));
    *answer = signature[5];
    return status;
}

static siglq_status run_algebra(siglq_context *own, const stock *shared, size_t variant,
                                double *answer)
{
    (void)variant;
    siglq_tensor *tensor = NULL;
    siglq_status status = siglq_tensor_create(own, 2, 4, &tensor);
    THEN(siglq_tensor_log(own, shared->tensor, tensor));
    THEN(siglq_tensor_exp(own, tensor, tensor));
    THEN(siglq_tensor_invert(own, tensor, tensor));
    THEN(siglq_tensor_shuffle(own, tensor, shared->tensor, tensor));
    THEN(siglq_tensor_concatenate(own, tensor, tensor, tensor));
    THEN(siglq_tensor_add(own, tensor, tensor, tensor));
    THEN(siglq_tensor_scale(own, tensor, 2, tensor));
    THEN(siglq_tensor_project(own, tensor, 3, tensor));
    THEN(siglq_tensor_pair(own, tensor, tensor, answer));
    siglq_tensor_free(tensor);
    return status;
}

static int straight_path(void *user_data, size_t index, double *times, double *values,
                         size_t capacity, size_t *points)
{
    (void)user_data;
    times[0] = values[0] = 0;
    times[1] = 1;
    values[1] = (double)index;
    *points = capacity;
    return 0;
}

static siglq_status run_drivers(siglq_context *own, const stock *shared, size_t variant,
                                double *answer)
{
    (void)variant;
    const path_set *path = &shared->path;
    siglq_driver *drivers[6] = {NULL};
    siglq_tensor *sum = NULL;
    siglq_status status = siglq_tensor_create(own, 2, 3, &sum);
    THEN(siglq_driver_create_brownian(own, 1, 1, &drivers[0]));
    THEN(siglq_driver_create_expected(own, 1, 1, shared->tensor, &drivers[1]));
    THEN(siglq_driver_create_fractional(own, 1, 1, 0.7, 8, 3, 1, &drivers[2]));
    THEN(siglq_driver_create_paths(own, 1, path->times[9], 1, (size_t[]){10}, path->times,
                                   path->values, &drivers[3]));
    THEN(siglq_driver_create_callback(own, 1, 1, 3, 2, straight_path, NULL, &drivers[4]));
    THEN(siglq_driver_create_series(own, 1, 1, 9, path->values, 2, 1, SIGLQ_TRANSFORM_DIFFERENCE,
                                    &drivers[5]));
    THEN(siglq_driver_read_path(own, drivers[2], 1, (double[9]){0}, (double[9]){0}, 9,
                                &(size_t){0}));
    for (size_t i = 0; i < 6; i++) {
        THEN(i < 2 ? siglq_driver_compute_expected(own, drivers[i], sum)
                   : siglq_driver_accumulate_signatures(own, drivers[i], sum));
        siglq_driver_free(drivers[i]);
    }
    THEN(siglq_tensor_pair(own, sum, sum, answer));
    siglq_tensor_free(sum);
    return status;
}

static siglq_status run_deployment(siglq_context *own, const stock *shared, size_t variant,
                                   double *answer)
{
    char name[64];
    snprintf(name, sizeof name, "job-%ld-%p.siglq", (long)getpid(), (void *)own);
    siglq_control *control = NULL;
    siglq_live *lives[2] = {NULL, NULL};
    siglq_status status = siglq_control_save_file(own, shared->controls[variant / CLOSED], name);
    THEN(siglq_control_load_file(own, name, &control));
    THEN(siglq_live_create(own, control, &lives[0]));
    if (variant == CLOSED) {
        THEN(siglq_live_push_history(own, lives[0], -0.5, (double[]){3}, 1));
        THEN(siglq_live_push_history(own, lives[0], -0.25, (double[]){2}, 1));
        THEN(siglq_live_copy(own, lives[0], &lives[1]));
        THEN(siglq_live_push_state(own, lives[1], 0, (double[]){1}, 1, (double[]){1, 0}, 2, answer,
                                   1, &(unsigned){0}));
    } else {
        THEN(siglq_control_evaluate(own, control, 1, (double[]){0}, (double[]){1}, answer, 1));
        THEN(siglq_live_push(own, lives[0], 0, (double[]){1}, 1, answer, 1));
        THEN(siglq_live_copy(own, lives[0], &lives[1]));
        THEN(siglq_live_push(own, lives[1], 0.5, (double[]){2}, 1, answer, 1));
    }
    siglq_live_free(lives[0]);
    siglq_live_free(lives[1]);
    siglq_control_free(control);
    unlink(name);
    return status;
}

#define JOB(run, variant)                                                                          \
    {                                                                                              \
#run " " #variant, run, variant                                                            \
    }

const job JOBS[] = {
    JOB(run_solve, BROWNIAN + EXACT),
    JOB(run_solve, BROWNIAN + EXACT + CONSTRAINED),
    JOB(run_solve, BROWNIAN + DEEP),
    JOB(run_solve, BROWNIAN + TRUNCATED),
    JOB(run_solve, BROWNIAN + TOLERANCE),
    JOB(run_solve, FRACTIONAL + EXACT),
    JOB(run_solve, FRACTIONAL + TRUNCATED + CONSTRAINED),
    JOB(run_solve, STORED + DEEP + CONSTRAINED),
    JOB(run_solve, SERIES + VALIDATED + CONSTRAINED),
    JOB(run_solve, SUPPLIED + TRUNCATED + CONSTRAINED),
    JOB(run_solve, FRACTIONAL + FEEDBACK),
    JOB(run_solve, WINDOWS + FEEDBACK_VALIDATED + CONSTRAINED),
    JOB(run_solve, FRACTIONAL + FEEDBACK + MULTIPLICATIVE),
    JOB(run_solve, FEW_FRACTIONAL + FEEDBACK + LIMITED),
    JOB(run_solve, WINDOWS + FEEDBACK_VALIDATED + LIMITED),
    JOB(run_solve, WINDOWS + AUTOMATIC),
    JOB(run_solve, FRACTIONAL + FEEDBACK + HEDGE),
    JOB(run_solve, WINDOWS + FEEDBACK_VALIDATED + HEDGE),
    JOB(run_solve, STORED + EXACT + HEDGE),
    JOB(run_solve, BROWNIAN + REGULATOR + MULTIPLICATIVE),
    JOB(run_judgement, SIMULATE),
    JOB(run_judgement, CERTIFY),
    JOB(run_judgement, COMPARE),
    JOB(run_judgement, COMPARE + HEDGE),
    JOB(run_judgement, CERTIFY_FRACTIONAL),
    JOB(run_judgement, SIMULATE + CLOSED + LIMITED),
    JOB(run_judgement, COMPARE_PATHS + CLOSED + LIMITED),
    JOB(run_merge, EXACT),
    JOB(run_merge, TRUNCATED),
    JOB(run_hedge_merge, 0),
    JOB(run_observations, WINDOWS),
    JOB(run_observations, STORED),
    JOB(run_riccati, 0),
    JOB(run_qp, 0),
    JOB(run_signature, 3),
    JOB(run_signature, POINTS),
    JOB(run_algebra, 0),
    JOB(run_drivers, 0),
    JOB(run_deployment, 0),
    JOB(run_deployment, CLOSED),
    JOB(run_words, FROM_TEXT),
    JOB(run_words, FROM_FILE),
    JOB(run_ledger, BATTERY),
    JOB(run_ledger, SHORTFALL),
    JOB(run_ledger, SEASONAL),
    JOB(run_ledger, SUMMED_BATTERY),
    JOB(run_ledger, SUMMED_SEASONAL),
    JOB(run_reports, 0),
    JOB(run_trajectories, 0),
    JOB(run_restart, 0),
    JOB(run_calendar, 0),
    {NULL, NULL, 0},
};
_Static_assert(COUNT(JOBS) <= COUNT((shift){0}.answers), "a shift has an answer for each job");

void *run_all(void *argument)
{
    shift *self = argument;
    siglq_context *own = NULL;
    self->failures = siglq_context_create(&own) || siglq_context_set_threads(own, self->threads);
    for (size_t i = 0; JOBS[i].name != NULL; i++) {
        self->failures +=
            JOBS[i].run(own, self->shared, JOBS[i].variant, &self->answers[i]) != SIGLQ_OK;
    }
    siglq_context_free(own);
    return NULL;
}
