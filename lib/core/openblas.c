/* The way into OpenBLAS. Its variables are the only global ones of the library, since what they
 * guard is global too.
 *
 * Names.  gslcblas, and OpenBLAS's build with 64-bit integers, have routines of the same names, and
 *         the first library in the host's link wins. So ours are looked up in our OpenBLAS itself.
 * Turns.  Each call under way takes a large buffer from a pool. A build without threads has no lock
 *         on that pool; and any build, if it cannot map one more buffer, retries for ever or, from
 *         0.3.31, exits. So in such a build, or under a limit on the address space, calls take
 *         turns with one buffer.
 * Fork.   OpenBLAS stops its threads before a fork, even in the middle of another thread's call,
 *         and the child inherits its locks as they are. So a fork waits for our calls to end. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#endif
#include "core/openblas.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "core/blas.h"
#include "core/process.h"

enum {
    BUFFER_BYTES = 129 << 20
};

static struct {
    slq_openblas routines; /* these two are set as the library loads */
    bool wide;             /* the only OpenBLAS in the process has 64-bit integers */
    atomic_bool take_turns;
    atomic_bool has_buffer;
    atomic_size_t sharing; /* the calls under way that do not hold the gate */
    pthread_mutex_t gate;
    atomic_bool closed; /* the gate is locked to keep calls out */
    bool alone;         /* and no call shares any more */
    pthread_once_t first_work;
} openblas = {.routines = {cblas_dgemm, cblas_dgemv, cblas_dsyrk, cblas_dtrsm, dpotrf_},
              .gate = PTHREAD_MUTEX_INITIALIZER,
              .first_work = PTHREAD_ONCE_INIT};

/* Lets no call start, and waits for those under way. */
static void close_gate(void)
{
    pthread_mutex_lock(&openblas.gate);
    openblas.closed = true;
    while (openblas.sharing > 0) {
        nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
    }
    openblas.alone = true;
}

static void open_gate(void)
{
    openblas.alone = false;
    atomic_store_explicit(&openblas.closed, false, memory_order_release);
    pthread_mutex_unlock(&openblas.gate);
}

/* A call counts itself before it looks at the gate, and close_gate() does the reverse, so one of
 * them always sees the other. */
const slq_openblas *slq_openblas_enter(void)
{
    while (!openblas.take_turns) {
        openblas.sharing++;
        if (!openblas.closed) {
            return &openblas.routines;
        }
        openblas.sharing--;
        pthread_mutex_lock(&openblas.gate);
        pthread_mutex_unlock(&openblas.gate);
    }
    close_gate();
    return &openblas.routines;
}

void slq_openblas_leave(const slq_openblas *const *routines)
{
    (void)routines;
    if (openblas.alone) {
        open_gate();
    } else {
        openblas.sharing--;
    }
}

/* Points `*function` at the symbol `name` of `library`, if it has one. */
static void look_up(void *library, const char *name, void *function)
{
    void *symbol = dlsym(library, name);
    if (symbol != NULL) {
        memcpy(function, &symbol, sizeof symbol);
    }
}

static bool has_wide_integers(const char *configuration)
{
    return strstr(configuration, "USE64BITINT") != NULL;
}

/* A static program has no library to open, and keeps the routines that its link chose. Naming
 * dlopen() outright would draw a warning from that link. */
static void find_routines(void)
{
    __typeof__(dlopen) *open_library = NULL;
    look_up(RTLD_DEFAULT, "dlopen", &open_library);
    void *library =
        open_library != NULL ? open_library("libopenblas.so.0", RTLD_LAZY | RTLD_NOLOAD) : NULL;
    slq_openblas *routines = &openblas.routines;
    openblas.wide = library == NULL && has_wide_integers(openblas_get_config());
    if (library != NULL) {
        look_up(library, "cblas_dgemm", &routines->dgemm);
        look_up(library, "cblas_dgemv", &routines->dgemv);
        look_up(library, "cblas_dsyrk", &routines->dsyrk);
        look_up(library, "cblas_dtrsm", &routines->dtrsm);
        look_up(library, "dpotrf_", &routines->dpotrf);
    }
    dlerror(); /* leave the host no error to find */
}

/* The last handler to be set is the first to be heard, and ours must come before OpenBLAS's. They
 * are set as the library loads, and again before its first work, since in a static program OpenBLAS
 * loads later. So a fork may hear them twice. */
static _Thread_local unsigned fork_depth;

static void before_fork(void)
{
    if (fork_depth++ == 0) {
        close_gate();
    }
}

static void after_fork(void)
{
    if (--fork_depth == 0) {
        open_gate();
    }
}

/* A thread that had just counted itself at the closed gate does not exist in the child. */
static void start_child(void)
{
    openblas.sharing = 0;
    after_fork();
}

static void set_fork_handlers(void)
{
    pthread_atfork(before_fork, after_fork, start_child);
}

static __attribute__((constructor)) void load(void)
{
    find_routines();
    /* By name, since the first OpenBLAS in the process lends its pool to any other. */
    openblas.take_turns = openblas_get_parallel() == OPENBLAS_SEQUENTIAL;
    set_fork_handlers();
}

/* Makes OpenBLAS map its first buffer, which it keeps, if there is room. The gate is closed. */
static bool map_buffer(void)
{
    void *trial =
        mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr): POSIX's own constant */
        return false;
    }
    munmap(trial, BUFFER_BYTES);
    const slq_integer one = 1;
    openblas.routines.dpotrf("L", &one, &(double){1}, &one, &(slq_integer){0}, 1);
    return true;
}

siglq_status slq_blas_prepare(siglq_context *context)
{
    if (context->blas_ready) {
        return SIGLQ_OK;
    }
    if (openblas.wide) {
        return SLQ_FAIL(
            context, SIGLQ_UNAVAILABLE,
            "the program links only an OpenBLAS with 64-bit integers: link libopenblas too");
    }
    if (slq_address_limit() < SIZE_MAX) {
        openblas.take_turns = true;
    }
    if (!openblas.has_buffer) {
        pthread_once(&openblas.first_work, set_fork_handlers);
        close_gate();
        openblas.has_buffer = openblas.has_buffer || map_buffer();
        open_gate();
    }
    if (!openblas.has_buffer) {
        return SLQ_FAIL(context, SIGLQ_OUT_OF_MEMORY,
                        "out of memory: OpenBLAS needs %d bytes of address space for its buffer",
                        BUFFER_BYTES);
    }
    context->blas_ready = true;
    return SIGLQ_OK;
}
