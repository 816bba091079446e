/* The library in a host's process: what it must leave alone, and where it must still work.
 * This host runs with floating-point traps on, and links an impostor of OpenBLAS first. */
#include <cblas.h>
#include <fenv.h>
#include <gsl/gsl_errno.h>
#include <limits.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "jobs.h"

enum {
    /* What docs/embedding.md asks for. OpenBLAS's thread-local storage takes 60 KiB of it. */
    STACK_BYTES = 256 << 10
};

static __attribute__((constructor)) void set_traps(void)
{
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
}

static void handle_gsl_error(const char *reason, const char *file, int line, int error)
{
    ck_abort_msg("GSL's handler heard %s (%d) from %s:%d", reason, error, file, line);
}

static void handle_signal(int number)
{
    (void)number;
}

typedef struct host_state {
    void (*handlers[NSIG])(int);
    int blocked[NSIG];
    int blas_threads;
    int free_descriptor;
    char locale[256];
} host_state;

static host_state *read_state(void)
{
    host_state *state = scratch(1, sizeof *state);
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        state->handlers[number] = sigaction(number, NULL, &action) == 0 ? action.sa_handler : NULL;
        state->blocked[number] = sigismember(&mask, number);
    }
    state->blas_threads = openblas_get_num_threads();
    state->free_descriptor = dup(STDERR_FILENO);
    close(state->free_descriptor);
    snprintf(state->locale, sizeof state->locale, "%s", setlocale(LC_ALL, NULL));
    return state;
}

START_TEST(the_hosts_settings_stay_and_nothing_is_printed)
{
    FILE *output = tmpfile();
    const int kept[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    ck_assert(output != NULL && setlocale(LC_ALL, "C.UTF-8") != NULL);
    gsl_set_error_handler(handle_gsl_error);
    signal(SIGINT, handle_signal);
    openblas_set_num_threads(INSTRUMENTED ? 1 : 3);
    const host_state *before = read_state();

    dup2(fileno(output), STDOUT_FILENO);
    dup2(fileno(output), STDERR_FILENO);
    shift work = {.shared = new_stock(), .threads = 2};
    run_all(&work);
    recipe plan = tracking();
    SET(&plan, SIGLQ_COST_B, -1);
    INVALID(siglq_solver_run(context, new_solver(1), cook(plan), brownian_for(cook(plan)),
                             &(siglq_result *){NULL}),
            "definite");
    fflush(NULL);
    dup2(kept[0], STDOUT_FILENO);
    dup2(kept[1], STDERR_FILENO);

    struct stat printed;
    ck_assert_uint_eq(work.failures, 0);
    ck_assert(fstat(fileno(output), &printed) == 0 && printed.st_size == 0);
    ck_assert_mem_eq(read_state(), before, sizeof *before);
    ck_assert(gsl_set_error_handler(NULL) == handle_gsl_error);
    fclose(output);
}
END_TEST

START_TEST(many_host_threads_share_handles_and_get_the_same_bits)
{
    shift alone = {.shared = new_stock(), .threads = 1};
    shift shifts[8];
    pthread_t threads[8];
    run_all(&alone);
    for (size_t i = 0; i < 8; i++) {
        shifts[i] = (shift){.shared = alone.shared, .threads = 1 + i % 3};
        ck_assert_int_eq(pthread_create(&threads[i], NULL, run_all, &shifts[i]), 0);
    }
    for (size_t i = 0; i < 8; i++) {
        ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
        ck_assert_uint_eq(shifts[i].failures, 0);
        SAME_BITS(shifts[i].answers, alone.answers, COUNT(alone.answers));
    }
}
END_TEST

/* A solve that spends its time in OpenBLAS, over and over until it is told to stop. */
typedef struct chore {
    const siglq_problem *problem;
    const siglq_driver *driver;
    const siglq_solver *solver;
    double cost;
    atomic_long rounds; /* that are left */
    atomic_size_t failures;
} chore;

static chore *new_chore(size_t level, long rounds)
{
    chore *self = scratch(1, sizeof *self);
    self->problem = cook(tracking());
    self->driver = brownian_for(self->problem);
    self->solver = new_solver(level);
    self->cost = cost_of(run_solver(self->solver, self->problem, self->driver));
    self->rounds = rounds;
    return self;
}

static bool solves_right(const chore *self)
{
    siglq_context *own = NULL;
    siglq_result *result = NULL;
    double cost = 0;
    const bool solved =
        !siglq_context_create(&own) &&
        !siglq_solver_run(own, self->solver, self->problem, self->driver, &result) &&
        !siglq_result_read_figure(own, result, SIGLQ_FIGURE_COST, &cost);
    siglq_result_free(result);
    siglq_context_free(own);
    return solved && cost == self->cost;
}

static void *repeat(void *argument)
{
    chore *self = argument;
    while (self->rounds-- > 0) {
        self->failures += !solves_right(self);
    }
    return NULL;
}

START_TEST(solves_at_once_do_not_spoil_each_other)
{
    openblas_set_num_threads(1);
    chore *work = new_chore(5, INSTRUMENTED ? 40 : 3200);
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT(threads); i++) {
        ck_assert_int_eq(pthread_create(&threads[i], NULL, repeat, work), 0);
    }
    for (size_t i = 0; i < COUNT(threads); i++) {
        ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
    }
    ck_assert_uint_eq(work->failures, 0);
}
END_TEST

/* Gives OpenBLAS threads, unless they are GNU OpenMP's, which a child cannot start again. */
static void start_blas_threads(void)
{
    openblas_set_num_threads(INSTRUMENTED || openblas_get_parallel() == OPENBLAS_OPENMP ? 1 : 2);
}

static void expect_success(pid_t child)
{
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

START_TEST(a_forked_child_goes_on_with_its_parents_handles)
{
    start_blas_threads();
    shift parent = {.shared = new_stock(), .threads = 2};
    run_all(&parent);
    const pid_t process = fork();
    if (process == 0) {
        shift child = {.shared = parent.shared, .threads = 2};
        run_all(&child);
        for (size_t i = 0; i < COUNT(child.answers); i++) {
            child.failures += child.answers[i] != parent.answers[i];
        }
        _exit(child.failures > 0);
    }
    expect_success(process);
}
END_TEST

START_TEST(a_fork_may_come_while_another_thread_solves)
{
    if (skip_if_instrumented("a fork among threads")) {
        return;
    }
    start_blas_threads();
    chore *work = new_chore(8, LONG_MAX);
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, repeat, work), 0);
    for (size_t i = 0; i < 20; i++) {
        const pid_t process = fork();
        if (process == 0) {
            _exit(!solves_right(work));
        }
        expect_success(process);
    }
    work->rounds = 0;
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
    ck_assert_uint_eq(work->failures, 0);
}
END_TEST

START_TEST(a_small_stack_is_enough)
{
    if (skip_if_instrumented("a small stack")) {
        return;
    }
    start_blas_threads();
    shift work = {.shared = new_stock(), .threads = 1};
    chore *large = new_chore(9, 1);
    pthread_attr_t small;
    pthread_t thread;
    ck_assert(!pthread_attr_init(&small) && !pthread_attr_setstacksize(&small, STACK_BYTES) &&
              !pthread_attr_setguardsize(&small, 1 << 20));
    ck_assert(!pthread_create(&thread, &small, run_all, &work) && !pthread_join(thread, NULL));
    ck_assert(!pthread_create(&thread, &small, repeat, large) && !pthread_join(thread, NULL));
    ck_assert_uint_eq(work.failures + large->failures, 0);
    pthread_attr_destroy(&small);
}
END_TEST

MAIN("guest", the_hosts_settings_stay_and_nothing_is_printed,
     many_host_threads_share_handles_and_get_the_same_bits, solves_at_once_do_not_spoil_each_other,
     a_forked_child_goes_on_with_its_parents_handles, a_fork_may_come_while_another_thread_solves,
     a_small_stack_is_enough)
