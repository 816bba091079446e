/* Keeps OpenBLAS from starting threads that would never work.
 *
 * As it loads, before main(), OpenBLAS starts a thread for each core in the affinity mask. Each one
 * spins for a while and maps a 128 MiB buffer, and under `ulimit -v` retries that for ever, or from
 * 0.3.31 exits. So the mask is narrowed to one core until main() begins, and only then are any
 * threads asked for. */
#include "threads.h"

#include <cblas.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/resource.h>

#include <siglq/core.h>

#if defined(__linux__) && defined(__GLIBC__)

static cpu_set_t full_mask;
static bool narrowed;

/* Runs before any library is initialised. */
static void narrow_mask(int count, char **arguments, char **environment)
{
    (void)count;
    (void)arguments;
    (void)environment;
    const int core = sched_getcpu();
    if (core >= 0 && sched_getaffinity(0, sizeof full_mask, &full_mask) == 0) {
        cpu_set_t one_core;
        CPU_ZERO(&one_core);
        CPU_SET((size_t)core, &one_core);
        narrowed = sched_setaffinity(0, sizeof one_core, &one_core) == 0;
    }
}

typedef void startup_fn(int, char **, char **);
__attribute__((section(".preinit_array"), used)) static startup_fn *const startup = narrow_mask;

static void restore_mask(void)
{
    if (narrowed) {
        sched_setaffinity(0, sizeof full_mask, &full_mask);
    }
}

#else

static void restore_mask(void)
{
}

#endif

static bool address_space_is_limited(void)
{
    struct rlimit limit;
    return (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) ||
           (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY);
}

void threads_start(void)
{
    restore_mask();
    const char *text = getenv("OPENBLAS_NUM_THREADS");
    const long wanted = text != NULL ? strtol(text, NULL, 10) : 1;
    const long cores = (long)siglq_process_get_cores();
    const bool alone = wanted < 1 || address_space_is_limited();
    openblas_set_num_threads(alone ? 1 : (int)(wanted < cores ? wanted : cores));
}
