/* The library in a host's process: what it must leave alone, and where it must still work.
 * This host links gslcblas first, as `pkg-config --libs gsl` would have it. */
#include <cblas.h>
#include <dlfcn.h>
#include <fenv.h>
#include <gsl/gsl_errno.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "jobs.h"

typedef struct shift {
    const stock *shared;
    size_t threads;
    size_t failures;
    double answers[32];
} shift;

static void *run_all(void *argument)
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
    int rounding;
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
    state->rounding = fegetround();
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

START_TEST(a_forked_child_goes_on_with_its_parents_handles)
{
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
    int status = -1;
    ck_assert(waitpid(process, &status, 0) == process && status == 0);
}
END_TEST

static const char *library_of(const char *symbol)
{
    Dl_info place;
    ck_assert(dladdr(dlsym(RTLD_DEFAULT, symbol), &place) != 0);
    return place.dli_fname;
}

/* The check of the symbols shows that the library calls no cblas_ name. */
START_TEST(blas_binds_to_openblas_though_gslcblas_comes_first)
{
    ck_assert_ptr_nonnull(strstr(library_of("cblas_dgemm"), "gslcblas"));
    const char *routines[] = {"dgemm_", "dsyrk_", "dtrsm_", "dpotrf_", "dgemv_", "dgebal_"};
    for (size_t i = 0; i < COUNT(routines); i++) {
        ck_assert_ptr_nonnull(strstr(library_of(routines[i]), "openblas"));
    }
}
END_TEST

MAIN("guest", the_hosts_settings_stay_and_nothing_is_printed,
     many_host_threads_share_handles_and_get_the_same_bits,
     a_forked_child_goes_on_with_its_parents_handles,
     blas_binds_to_openblas_though_gslcblas_comes_first)
