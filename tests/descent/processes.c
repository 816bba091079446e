/* One solve by several processes, for which threads stand in. */
#include <pthread.h>

#include "ledgers.h"

enum {
    RANKS = 2
};

typedef struct team {
    pthread_barrier_t barrier;
    const double *values[RANKS];
    double sums[RANKS][4096];
} team;

typedef struct member {
    team *team;
    size_t rank;
    siglq_solver *solver;
    const siglq_problem *problem;
    const siglq_driver *driver;
    siglq_result *result;
    siglq_status status;
} member;

static int sum_over_team(void *data, double *values, size_t length)
{
    const member *self = data;
    team *all = self->team;
    if (length > COUNT(all->sums[0])) {
        return 1;
    }
    all->values[self->rank] = values;
    pthread_barrier_wait(&all->barrier);
    for (size_t i = 0; i < length; i++) {
        all->sums[self->rank][i] = all->values[0][i] + all->values[1][i];
    }
    pthread_barrier_wait(&all->barrier);
    memcpy(values, all->sums[self->rank], length * sizeof *values);
    return 0;
}

static void *work(void *data)
{
    member *self = data;
    siglq_context *own = NULL;
    self->status = siglq_context_create(&own);
    if (self->status == SIGLQ_OK) {
        self->status =
            siglq_solver_run(own, self->solver, self->problem, self->driver, &self->result);
    }
    siglq_context_free(own);
    return NULL;
}

static siglq_solver *squashing_solver(void)
{
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_squash(context, solver, 1));
    return solver;
}

/* Gives the first member's result, after checking that the other has the same. */
static const siglq_result *solve_together(const siglq_problem *problem, const siglq_driver *driver)
{
    const size_t paths = siglq_driver_get_paths(driver);
    team *all = scratch(1, sizeof *all);
    member members[RANKS] = {
        {all, 0, squashing_solver(), problem, slice(driver, 0, paths / 3), NULL, SIGLQ_OK},
        {all, 1, squashing_solver(), problem, slice(driver, paths / 3, paths - paths / 3), NULL,
         SIGLQ_OK}};
    for (size_t i = 0; i < RANKS; i++) {
        OK(siglq_solver_set_sum(context, members[i].solver, sum_over_team, &members[i]));
    }
    pthread_t other;
    ck_assert_int_eq(pthread_barrier_init(&all->barrier, NULL, RANKS), 0);
    ck_assert_int_eq(pthread_create(&other, NULL, work, &members[1]), 0);
    work(&members[0]);
    ck_assert_int_eq(pthread_join(other, NULL), 0);
    ck_assert_int_eq(pthread_barrier_destroy(&all->barrier), 0);
    OK(members[0].status);
    OK(members[1].status);
    const siglq_result *first = keep_result(members[0].result);
    const siglq_result *second = keep_result(members[1].result);
    SAME_BITS(theta_of(first), theta_of(second),
              siglq_control_get_length(siglq_result_get_control(first)));
    ck_assert_double_eq(cost_of(first), cost_of(second));
    ck_assert_double_eq(figure(first, SIGLQ_FIGURE_PATHS), (double)paths);
    return first;
}

START_TEST(two_processes_reach_the_objective_of_one)
{
    const unsigned traits[] = {LEVERAGE | PAYOFF | VARIANCE, LIMITS | FEE | LEVERAGE | VARIANCE,
                               SPREAD | SHORTFALL, LIMITS | LOSSES | CARRY};
    for (size_t i = 0; i < COUNT(traits); i++) {
        const siglq_problem *problem = parse(random_ledger(traits[i]));
        const siglq_driver *driver = spiky_windows(problem, traits[i] & CARRY ? 240 : 40);
        const siglq_result *alone = run_solver(squashing_solver(), problem, driver);
        const siglq_result *shared = solve_together(problem, driver);
        const siglq_control *control = siglq_result_get_control(shared);
        SAME_BITS(siglq_control_get_squash(control),
                  siglq_control_get_squash(siglq_result_get_control(alone)), 4);
        CLOSE(objective_of(control, problem, driver), figure(alone, SIGLQ_FIGURE_OBJECTIVE),
              i == 0 ? 1e-10 : 0.01);
        if ((traits[i] & CARRY) == 0) { /* each process has a run of its own */
            CLOSE(cost_of(shared), cost_of(backtest(control, problem, driver)), 1e-10);
        }
    }
}
END_TEST

/* Without trades the state grows 20-fold in each window. Its square then overflows on the 160
 * windows of one process, but not on the 80 of the other. */
START_TEST(a_candidate_that_overflows_on_one_process_is_dropped_by_both)
{
    const siglq_problem *problem = parse("horizon 3\n noise price: level\n noise volume: level\n"
                                         "state x = 1\n control u\n d(x) = (x + u) * dt\n"
                                         "cost fuel = (x^2 + u^2 + price * abs(u)) * dt\n"
                                         "limit -3 <= u <= 3\n carry x\n");
    const siglq_driver *driver = spiky_windows(problem, 240);
    const siglq_result *alone = run_solver(squashing_solver(), problem, driver);
    const siglq_control *shared = siglq_result_get_control(solve_together(problem, driver));
    CLOSE(objective_of(shared, problem, driver), figure(alone, SIGLQ_FIGURE_OBJECTIVE), 0.01);
}
END_TEST

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a siglq_sum_fn */
static int fail_at(void *data, double *values, size_t length)
{
    (void)values;
    (void)length;
    return --*(size_t *)data == 0 ? 7 : 0;
}

START_TEST(a_sum_that_fails_ends_the_solve)
{
    const unsigned traits[] = {LEVERAGE | PAYOFF, LIMITS | VARIANCE, FEE | CARRY | SHORTFALL};
    for (size_t i = 0; i < COUNT(traits); i++) {
        const siglq_problem *problem = parse(random_ledger(traits[i]));
        const siglq_driver *driver = spiky_windows(problem, 2);
        siglq_solver *solver = squashing_solver();
        size_t left = SIZE_MAX;
        OK(siglq_solver_set_sum(context, solver, fail_at, &left));
        (void)run_solver(solver, problem, driver);
        const size_t sums = SIZE_MAX - left;
        for (size_t call = 1; call <= sums; call += call < 200 ? 1 : 1 + (sums - call) / 2) {
            left = call;
            SOLVE_FAILS(solver, problem, driver, SIGLQ_IO_ERROR, "over processes returned 7");
        }
    }
}
END_TEST

START_TEST(what_needs_one_process_is_refused)
{
    const siglq_problem *problem = parse(random_ledger(0));
    const siglq_driver *driver = spiky_windows(problem, 8);
    siglq_solver *solver = feedback_solver(1);
    siglq_quadratic *quadratic = NULL;
    OK(siglq_solver_set_sum(context, solver, fail_at, &(size_t){1}));
    INVALID(siglq_solver_assemble(context, solver, problem, driver, &quadratic), "over processes");
    OK(siglq_solver_set_holdout(context, solver, 0.5));
    REFUSED(solver, problem, driver, "several processes");
    OK(siglq_solver_set_holdout(context, solver, 0));
    OK(siglq_solver_set_auto_ridge(context, solver));
    REFUSED(solver, problem, driver, "several processes");
    OK(siglq_solver_set_sum(context, solver, NULL, NULL));
    (void)run_solver(solver, problem, driver);
}
END_TEST

MAIN("processes", two_processes_reach_the_objective_of_one,
     a_candidate_that_overflows_on_one_process_is_dropped_by_both, a_sum_that_fails_ends_the_solve,
     what_needs_one_process_is_refused)
