/* The way into OpenBLAS. PRETEND_OPENBLAS makes it pass for another build: `serial`; `wide`, with a
 * build of 64-bit integers ahead of it; or `only-wide`, with that one alone. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/blas.h"
#include "core/openblas.h"
#include "core/process.h"
#include "fixtures.h"

static bool pretends(const char *build)
{
    const char *chosen = getenv("PRETEND_OPENBLAS");
    return chosen != NULL && strstr(chosen, build) != NULL;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
int __real_openblas_get_parallel(void);
const char *__real_openblas_get_config(void);
void *__real_dlsym(void *library, const char *name);

int __wrap_openblas_get_parallel(void)
{
    return pretends("serial") ? OPENBLAS_SEQUENTIAL : __real_openblas_get_parallel();
}

const char *__wrap_openblas_get_config(void)
{
    return pretends("wide") ? "OpenBLAS 0.3.21 USE64BITINT" : __real_openblas_get_config();
}

void *__wrap_dlsym(void *library, const char *name)
{
    return pretends("only-wide") ? NULL : __real_dlsym(library, name);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

START_TEST(lapack_gives_known_answers)
{
    /* The transpose is the companion matrix of (x - 2)(x^2 + 1). */
    const double matrix[9] = {0, 1, 0, 0, 0, 1, 2, -1, 2};
    double copy[9];
    double parts[6];
    ck_assert(slq_eigenvalues(3, memcpy(copy, matrix, sizeof copy), parts, (double[9]){0}));
    for (size_t i = 0; i < 3; i++) {
        const bool real = parts[3 + i] == 0;
        ck_assert_double_eq_tol(parts[i], real ? 2 : 0, 1e-14);
        ck_assert_double_eq_tol(fabs(parts[3 + i]), real ? 0 : 1, 1e-14);
    }
    CLOSE(parts[0] + parts[1] + parts[2], 2, 1e-14);

    double definite[4] = {4, 2, 2, 10};
    ck_assert(slq_cholesky(2, definite) && !slq_cholesky(2, (double[]){1, 2, 2, 1}));
    ALL_CLOSE(definite, ((double[]){2, 1, 2, 3}), 4, 0);
}
END_TEST

static void *pass_through(void *argument)
{
    SLQ_OPENBLAS(blas);
    *(atomic_bool *)argument = true;
    return NULL;
}

/* Whether a second thread gets in while this one is inside, within so many milliseconds. */
static bool calls_overlap(int patience)
{
    atomic_bool entered = false;
    bool overlapped = false;
    pthread_t thread;
    {
        SLQ_OPENBLAS(blas);
        ck_assert_int_eq(pthread_create(&thread, NULL, pass_through, &entered), 0);
        for (int waited = 0; waited < patience && !entered; waited++) {
            usleep(1000);
        }
        overlapped = entered;
    }
    ck_assert(pthread_join(thread, NULL) == 0 && entered);
    return overlapped;
}

static void limit_address_space(rlim_t bytes)
{
    struct rlimit limit;
    ck_assert_int_eq(getrlimit(RLIMIT_AS, &limit), 0);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    ck_assert_int_eq(setrlimit(RLIMIT_AS, &limit), 0);
}

START_TEST(calls_take_turns_only_without_locks_or_under_a_limit)
{
    const bool shares =
        openblas_get_parallel() != OPENBLAS_SEQUENTIAL && slq_address_limit() == SIZE_MAX;
    OK(slq_blas_prepare(context));
    ck_assert(calls_overlap(shares ? 60000 : 100) == shares);
    limit_address_space((rlim_t)1 << 60);
    siglq_context *later = NULL;
    OK(siglq_context_create(&later));
    OK(slq_blas_prepare(later));
    siglq_context_free(later);
    ck_assert(!calls_overlap(100));
}
END_TEST

/* Limits the address space to what is mapped now, and so many MiB more. */
static void leave_room(size_t mebibytes)
{
    char text[32] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    ck_assert(file != NULL && fgets(text, sizeof text, file) != NULL && fclose(file) == 0);
    limit_address_space(strtoul(text, NULL, 10) * getpagesize() + (mebibytes << 20));
}

enum {
    ORDER = 300
};

/* Factorises the identity many times, on a new context. */
static void *factorise(void *matrix)
{
    siglq_context *own = NULL;
    bool done = !siglq_context_create(&own) && !slq_blas_prepare(own);
    for (size_t i = 0; i < 100; i++) {
        done = done && slq_cholesky(ORDER, matrix);
    }
    siglq_context_free(own);
    return done ? matrix : NULL;
}

START_TEST(one_buffer_serves_every_context)
{
    if (skip_if_instrumented("a limit on the address space")) {
        return;
    }
    leave_room(100);
    FAILS(slq_blas_prepare(context), SIGLQ_OUT_OF_MEMORY, "address space");
    leave_room(180);
    OK(slq_blas_prepare(context));
    pthread_t threads[2];
    for (size_t i = 0; i < COUNT(threads); i++) {
        double *identity = doubles((size_t)ORDER * ORDER);
        for (size_t j = 0; j < ORDER; j++) {
            identity[j * (ORDER + 1)] = 1;
        }
        ck_assert_int_eq(pthread_create(&threads[i], NULL, factorise, identity), 0);
    }
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *done = NULL;
        ck_assert(pthread_join(threads[i], &done) == 0 && done != NULL);
    }
}
END_TEST

START_TEST(a_build_with_wide_integers_alone_is_refused_by_name)
{
    const siglq_problem *problem = cook(tracking());
    FAILS(siglq_solver_run(context, new_solver(1), problem, brownian_for(problem),
                           &(siglq_result *){NULL}),
          SIGLQ_UNAVAILABLE, "64-bit integers");
}
END_TEST

int main(void)
{
    const TTest *const tests[] = {lapack_gives_known_answers,
                                  calls_take_turns_only_without_locks_or_under_a_limit,
                                  one_buffer_serves_every_context};
    return pretends("only-wide")
               ? run_tests("openblas", &a_build_with_wide_integers_alone_is_refused_by_name, 1)
               : run_tests("openblas", tests, sizeof tests / sizeof(const TTest *));
}
