/* Every job under every fault: a clean status, no leak, and handles that still work.
 * The linker sends the static library's calls to the wrappers here. */
#include <errno.h>
#include <execinfo.h>
#include <linux/seccomp.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "jobs.h"

enum {
    MOST_EVENTS = 1 << 18, /* the allocations of a job, or its calls of the progress callback */
    MOST_STACKS = 1 << 12, /* the ways by which they come */
    ALL_TRIED = 100,       /* a job's first events, which are all faults in turn */
    DEEPEST_CALL = 48
};

static struct {
    atomic_bool on;
    atomic_size_t allocations;
    atomic_size_t failing; /* the allocation to refuse, from 1 */
    atomic_size_t bytes;
    atomic_size_t peak;
    atomic_size_t threads; /* that may still be made */
    atomic_size_t refused_threads;
    atomic_size_t locks;
    uint64_t *stacks; /* NULL, or for each allocation a hash of the calls that led to it */
} watch;

static uint64_t hash_stack(void)
{
    void *frames[DEEPEST_CALL];
    uint64_t hash = 0;
    for (int i = backtrace(frames, DEEPEST_CALL); i-- > 0;) {
        hash = hash * UINT64_C(0x100000001b3) + (uintptr_t)frames[i];
    }
    return hash;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
int __real_pthread_mutex_lock(pthread_mutex_t *mutex);

void *__wrap_calloc(size_t count, size_t size)
{
    if (!watch.on) {
        return __real_calloc(count, size);
    }
    const size_t number = ++watch.allocations;
    if (watch.stacks != NULL && number < MOST_EVENTS) {
        watch.stacks[number] = hash_stack();
    }
    void *memory = number == watch.failing ? NULL : __real_calloc(count, size);
    const size_t added = malloc_usable_size(memory);
    const size_t bytes = atomic_fetch_add(&watch.bytes, added) + added;
    watch.peak = bytes > watch.peak ? bytes : watch.peak;
    return memory;
}

void __wrap_free(void *memory)
{
    watch.bytes -= watch.on ? malloc_usable_size(memory) : 0;
    __real_free(memory);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument)
{
    if (watch.threads == 0) {
        watch.refused_threads++;
        return EAGAIN;
    }
    watch.threads--;
    return __real_pthread_create(thread, attributes, start, argument);
}

int __wrap_pthread_mutex_lock(pthread_mutex_t *mutex)
{
    watch.locks += watch.on;
    return __real_pthread_mutex_lock(mutex);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void start_watch(size_t failing)
{
    watch.allocations = watch.bytes = watch.peak = watch.locks = 0;
    watch.failing = failing;
    watch.on = true;
}

/* Setting the limit frees the workspace that the context keeps. */
static void drop_workspace(void)
{
    OK(siglq_context_set_memory_limit(context, siglq_context_get_memory_limit(context)));
}

/* Runs a job, and checks that it leaves no memory behind but the workspace that a context keeps. */
static siglq_status run_watched(const job *next, const stock *shared, size_t failing,
                                double *answer)
{
    start_watch(failing);
    const siglq_status status = next->run(context, shared, next->variant, answer);
    drop_workspace();
    watch.on = false;
    ck_assert_msg(watch.bytes == 0, "%s leaks %zu bytes at fault %zu", next->name,
                  (size_t)watch.bytes, failing);
    return status;
}

static double answer_of(const job *next, const stock *shared)
{
    double answer = 0;
    const siglq_status status = run_watched(next, shared, 0, &answer);
    ck_assert_msg(status == SIGLQ_OK, "%s: %s", next->name, siglq_context_get_message(context));
    return answer;
}

static void expect_fault(const job *next, size_t index, siglq_status status, siglq_status expected,
                         const char *text)
{
    const char *message = siglq_context_get_message(context);
    ck_assert_msg(status == expected && strstr(message, text) != NULL, "%s at fault %zu: %s (%s)",
                  next->name, index, siglq_status_describe(status), message);
}

/* A descent or a cross-validation does the same thing thousands of times. Of the events 1 to
 * `count` that come by the same calls, the first two and the last stand for the rest. An
 * instrumented build is ten times as slow, and takes only the first. */
static const bool *choose_faults(const uint64_t *stacks, size_t count)
{
    ck_assert_uint_lt(count, MOST_EVENTS);
    bool *chosen = scratch(count + 1, sizeof *chosen);
    struct {
        size_t seen, last;
    } ways[MOST_STACKS] = {{0}};
    size_t known = 0;
    for (size_t number = 1; number <= count; number++) {
        size_t way = 0;
        while (way < known && stacks[ways[way].last] != stacks[number]) {
            way++;
        }
        known += way == known;
        if (known == MOST_STACKS) {
            ck_abort_msg("a job has too many ways to a fault");
        }
        ways[way].seen++;
        chosen[number] =
            INSTRUMENTED ? ways[way].seen == 1 : ways[way].seen <= 2 || number <= ALL_TRIED;
        ways[way].last = number;
    }
    for (size_t way = 0; !INSTRUMENTED && way < known; way++) {
        chosen[ways[way].last] = true;
    }
    return chosen;
}

START_TEST(any_allocation_may_fail)
{
    const stock *shared = new_stock();
    OK(siglq_context_set_threads(context, 2));
    watch.threads = SIZE_MAX;
    uint64_t *stacks = scratch(MOST_EVENTS, sizeof *stacks);
    for (const job *next = JOBS; next->name != NULL; next++) {
        watch.stacks = stacks;
        const double expected = answer_of(next, shared);
        const size_t allocations = watch.allocations;
        watch.stacks = NULL;
        ck_assert_uint_gt(allocations, 0);
        const bool *chosen = choose_faults(stacks, allocations);
        for (size_t failing = 1; failing <= allocations; failing++) {
            if (!chosen[failing]) {
                continue;
            }
            const siglq_status status = run_watched(next, shared, failing, &(double){0});
            /* A search for a tolerance keeps the best control so far. */
            expect_fault(next, failing, status,
                         status == SIGLQ_TOLERANCE_NOT_MET ? status : SIGLQ_OUT_OF_MEMORY,
                         "out of memory");
        }
        CLOSE(answer_of(next, shared), expected, 0);
    }
    siglq_context *other = context;
    start_watch(1);
    const siglq_status status = siglq_context_create(&other);
    watch.on = false;
    ck_assert(status == SIGLQ_OUT_OF_MEMORY && other == NULL);
}
END_TEST

typedef struct listener {
    size_t calls;
    size_t cancelling; /* the call to refuse, from 1 */
    pthread_t thread;
    bool misled;
    uint64_t *stacks; /* NULL, or for each call a hash of those that led to it */
} listener;

static int listen_to(void *user_data, const char *stage, double fraction)
{
    listener *self = user_data;
    self->misled |= *stage == '\0' || !(fraction >= 0 && fraction <= 1) ||
                    !pthread_equal(self->thread, pthread_self());
    self->calls++;
    if (self->stacks != NULL && self->calls < MOST_EVENTS) {
        self->stacks[self->calls] = hash_stack();
    }
    return self->calls == self->cancelling;
}

/* Returns how many times it was cancelled. With threads, the number of calls varies. */
static size_t cancel_job(const job *next, const stock *shared, listener *ear, uint64_t *stacks)
{
    ear->calls = ear->cancelling = 0;
    ear->stacks = stacks;
    const double expected = answer_of(next, shared);
    ear->stacks = NULL;
    const size_t calls = ear->calls;
    const bool *chosen = choose_faults(stacks, calls);
    size_t cancelled = 0;
    for (ear->cancelling = 1; ear->cancelling <= calls; ear->cancelling++) {
        if (!chosen[ear->cancelling]) {
            continue;
        }
        ear->calls = 0;
        const siglq_status status = run_watched(next, shared, 0, &(double){0});
        if (status == SIGLQ_OK) {
            ck_assert_uint_lt(ear->calls, ear->cancelling);
        } else {
            expect_fault(next, ear->cancelling, status, SIGLQ_CANCELLED, "cancelled");
            ck_assert_uint_eq(ear->calls, ear->cancelling);
            cancelled++;
        }
    }
    ear->cancelling = 0;
    CLOSE(answer_of(next, shared), expected, 0);
    return cancelled;
}

START_TEST(any_progress_call_may_cancel)
{
    const stock *shared = new_stock();
    listener ear = {.thread = pthread_self()};
    uint64_t *stacks = scratch(MOST_EVENTS, sizeof *stacks);
    size_t cancelled = 0;
    watch.threads = SIZE_MAX;
    OK(siglq_context_set_progress(context, listen_to, &ear));
    for (size_t threads = 1; threads <= 2; threads++) {
        OK(siglq_context_set_threads(context, threads));
        for (const job *next = JOBS; next->name != NULL; next++) {
            cancelled += cancel_job(next, shared, &ear, stacks);
        }
    }
    ck_assert(!ear.misled && cancelled > 100);
}
END_TEST

START_TEST(refused_threads_change_no_bit)
{
    const stock *shared = new_stock();
    for (const job *next = JOBS; next->name != NULL; next++) {
        OK(siglq_context_set_threads(context, 1));
        const double expected = answer_of(next, shared);
        OK(siglq_context_set_threads(context, 4));
        for (size_t allowed = 0; allowed < 4; allowed++) {
            watch.threads = allowed;
            CLOSE(answer_of(next, shared), expected, 0);
        }
    }
    ck_assert_uint_gt(watch.refused_threads, 0);
}
END_TEST

/* The estimates leave out small arrays, and the handles that a job holds between its calls. */
START_TEST(a_job_keeps_to_any_memory_limit_that_it_accepts)
{
    const size_t slack = 32768;
    const stock *shared = new_stock();
    watch.threads = SIZE_MAX;
    OK(siglq_context_set_threads(context, 4));
    for (const job *next = JOBS; next->name != NULL; next++) {
        siglq_status status = SIGLQ_OK;
        for (size_t limit = 1 << 24; limit > 0; limit = limit * 3 / 4) {
            OK(siglq_context_set_memory_limit(context, limit));
            status = run_watched(next, shared, 0, &(double){0});
            ck_assert_msg(watch.peak <= limit + slack, "%s used %zu bytes of %zu", next->name,
                          (size_t)watch.peak, limit);
            if (status != SIGLQ_OK) {
                expect_fault(next, limit, status,
                             status == SIGLQ_TOLERANCE_NOT_MET ? status : SIGLQ_OVER_LIMIT,
                             "bytes of memory");
            }
        }
        ck_assert_int_ne(status, SIGLQ_OK);
    }
}
END_TEST

START_TEST(memory_does_not_grow_with_the_paths)
{
    const siglq_problem *problem = cook(tracking());
    siglq_solver *solvers[] = {new_solver(3), new_solver(2)};
    OK(siglq_solver_set_auto_ridge(context, solvers[0]));
    OK(siglq_solver_set_state_level(context, solvers[1], 3));
    size_t peaks[4];
    for (size_t i = 0; i < 4; i++) {
        const siglq_driver *driver = fractional(0.3, 16, i % 2 ? 50000 : 5000, 1);
        siglq_result *result = NULL;
        start_watch(0);
        const siglq_status status =
            siglq_solver_run(context, solvers[i / 2], problem, driver, &result);
        siglq_result_free(result);
        watch.on = false;
        OK(status);
        peaks[i] = watch.peak;
    }
    CLOSE((double)peaks[1], (double)peaks[0], 0.02); /* the allocator rounds sizes as it likes */
    CLOSE((double)peaks[3], (double)peaks[2], 0.02);
}
END_TEST

START_TEST(a_tick_takes_no_memory_and_no_lock)
{
    const recipe plan = tracking();
    siglq_live *live = NULL;
    OK(siglq_live_create(context, random_control(&plan, 4), &live));
    size_t accepted = 0;
    start_watch(0);
    for (size_t i = 0; i < 200; i++) {
        accepted += siglq_live_push(context, live, (double)i / 100, (double[]){sin((double)i)}, 1,
                                    &(double){0}, 1) == SIGLQ_OK;
    }
    siglq_live_reset(live);
    watch.on = false;
    siglq_live_free(live);
    ck_assert(accepted == 101 && watch.allocations == 0 && watch.locks == 0);
}
END_TEST

/* History, then runs of four ticks and one past the horizon, some from a state beyond its limits.
 * Returns whether each tick was taken or refused as it should be, and every flag came up. */
static bool run_closed_loop(siglq_live *live)
{
    bool right = true;
    unsigned seen = 0;
    for (size_t i = 0; i < 100; i++) {
        const double price = sin((double)i);
        const double state[] = {i % 3 == 0 ? 5 : 0.5, price};
        const size_t sample = i % 10;
        const double time = (double)i / 3;
        unsigned flags = 0;
        if (sample < 4) {
            siglq_live_reset(live);
            right &= siglq_live_push_history(context, live, time, &price, 1) == SIGLQ_OK;
        } else if (i != 15) {
            right &= siglq_live_push_state(context, live, time, &price, 1, state, 2, &(double){0},
                                           1, &flags) == (sample < 8 ? SIGLQ_OK : SIGLQ_OVER_LIMIT);
        }
        seen |= flags;
    }
    return right && seen == (SIGLQ_TICK_SATURATED | SIGLQ_TICK_LIMIT_UNMET | SIGLQ_TICK_MISSED);
}

/* History, then an endless run with a missed tick, and a snapshot after each tick. */
static bool run_endless(siglq_live *live)
{
    bool right = true;
    unsigned char snapshot[1024];
    for (int time = -4; time < 20; time++) {
        const double row[] = {sin(time), cos(time)};
        if (time < 0) {
            right &= siglq_live_push_history(context, live, time, row, 2) == SIGLQ_OK;
        } else if (time != 7) {
            right &= siglq_live_push_state(context, live, time, row, 2, (double[]){1, 0}, 2,
                                           &(double){0}, 1, NULL) == SIGLQ_OK;
        }
        right &= siglq_live_save_snapshot(context, live, snapshot, sizeof snapshot, &(size_t){0}) ==
                 SIGLQ_OK;
    }
    return right;
}

/* In strict mode, the kernel ends a process at any call but read, write and exit. */
START_TEST(a_closed_loop_tick_takes_no_memory_no_lock_and_no_system_call)
{
    const stock *shared = new_stock();
    siglq_live *lives[4] = {NULL};
    for (size_t i = 0; i < COUNT(lives); i++) {
        OK(siglq_live_create(context, i < 2 ? closed_loop_of(shared) : battery_of(shared),
                             &lives[i]));
        keep_live(lives[i]);
    }
    start_watch(0);
    const bool right = run_closed_loop(lives[0]) && run_endless(lives[2]);
    watch.on = false;
    ck_assert(right && watch.allocations == 0 && watch.locks == 0);
    if (skip_if_instrumented("system calls forbidden")) {
        return;
    }
    const pid_t child = fork();
    if (child == 0) {
        if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT) != 0) {
            _exit(77);
        }
        syscall(SYS_exit, !(run_closed_loop(lives[1]) && run_endless(lives[3])));
    }
    int status = 0;
    ck_assert(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) != 1);
    if (WEXITSTATUS(status) == 77) {
        puts("skipped: this system has no strict mode");
        fflush(stdout);
    }
}
END_TEST

MAIN("faults", any_allocation_may_fail, any_progress_call_may_cancel, refused_threads_change_no_bit,
     a_job_keeps_to_any_memory_limit_that_it_accepts, memory_does_not_grow_with_the_paths,
     a_tick_takes_no_memory_and_no_lock,
     a_closed_loop_tick_takes_no_memory_no_lock_and_no_system_call)
