/* Version, status codes and the context.
 *
 * These rules hold for every function of the library; a function's comment adds to them.
 *
 * Errors.     A call that can fail takes a context first and returns a siglq_status. On failure
 *             siglq_context_get_message() names the cause, and every handle is as it was before.
 *             Any such call may return SIGLQ_INVALID_ARGUMENT (a NULL pointer, the context
 *             included; a wrong length; NaN or infinity). One that needs memory may return
 *             SIGLQ_OUT_OF_MEMORY or SIGLQ_OVER_LIMIT, one that computes SIGLQ_NUMERICAL_ERROR,
 *             and a long one SIGLQ_CANCELLED. After a failure an output array holds no result.
 * Arrays.     Row-major doubles. A `length` counts elements and must equal the stated shape.
 *             An output array must not overlap an input unless the function allows it.
 * Ownership.  Input is copied, or used during the call only, unless stated. A constructor fills
 *             its last argument, with NULL on failure (but see SIGLQ_TOLERANCE_NOT_MET), and the
 *             caller frees that handle. Freeing NULL is allowed. No handle refers to the context
 *             that made it.
 * Getters     that take no context cannot fail. Given NULL, they return 0 or NULL.
 * Threads.    A context belongs to one thread at a time. Any number of threads may pass the same
 *             handle as `const`, each with its own context; a handle passed without `const` must
 *             not be in use elsewhere.
 *             Give a calling thread 256 KiB of stack.
 * The host.   The library never prints, exits, aborts or installs a signal handler, and leaves no
 *             thread running when a call returns. Its only global state guards its calls of
 *             OpenBLAS, for which fork() waits.
 * Arithmetic. A call, and any callback that it makes, runs in the default floating-point modes: no
 *             traps, rounding to nearest, subnormal numbers kept. On return the caller's modes and
 *             exception flags are as they were, except that FE_INEXACT may be raised. A callback
 *             must leave the modes as it finds them.
 * Growth.     Later releases may add enumerators. Existing values never change.
 *
 * Everything here is available since 1.0.0 unless its comment says otherwise. */
#ifndef SIGLQ_CORE_H
#define SIGLQ_CORE_H

#include <stddef.h>
#include <stdint.h>

#define SIGLQ_VERSION_MAJOR 1
#define SIGLQ_VERSION_MINOR 2
#define SIGLQ_VERSION_PATCH 0
/* The version of these headers as one number: 1.2.3 is 10203. */
#define SIGLQ_VERSION_NUMBER                                                                       \
    (SIGLQ_VERSION_MAJOR * 10000 + SIGLQ_VERSION_MINOR * 100 + SIGLQ_VERSION_PATCH)

#if defined(__GNUC__)
#define SIGLQ_API __attribute__((visibility("default")))
#else
#define SIGLQ_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The outcome of a call. Only SIGLQ_OK is zero. */
typedef enum siglq_status {
    SIGLQ_OK = 0,
    SIGLQ_INVALID_ARGUMENT = 1,  /* Bad input, or options that do not go together. */
    SIGLQ_OUT_OF_MEMORY = 2,     /* The system refused an allocation. */
    SIGLQ_OVER_LIMIT = 3,        /* Past the memory limit or another stated limit. */
    SIGLQ_CANCELLED = 4,         /* The progress callback asked to stop. */
    SIGLQ_NON_CONVEX = 5,        /* The objective curves downward in some direction. */
    SIGLQ_UNBOUNDED = 6,         /* The objective has no lower bound. */
    SIGLQ_INFEASIBLE = 7,        /* The constraints cannot all hold. */
    SIGLQ_NUMERICAL_ERROR = 8,   /* A result overflowed, or rounding stopped an iteration. */
    SIGLQ_TOLERANCE_NOT_MET = 9, /* There is still a result, to be freed. */
    SIGLQ_UNAVAILABLE = 10,      /* What was asked for does not apply, or not yet. */
    SIGLQ_IO_ERROR = 11,         /* A file, or a path callback, failed. */
    SIGLQ_DAMAGED_FILE = 12,     /* Not a saved control or snapshot, or not as written. */
    SIGLQ_NEWER_FORMAT = 13      /* One saved in a format of a later release. */
} siglq_status;

/* The instruction sets that the vector kernels are compiled for. */
typedef enum siglq_kernel {
    SIGLQ_KERNEL_PORTABLE = 0,
    SIGLQ_KERNEL_AVX2 = 1,
    SIGLQ_KERNEL_AVX512 = 2
} siglq_kernel;

/* The settings and the last error message of one calling thread. */
typedef struct siglq_context siglq_context;

/* A control law, with the horizon and the transforms that it was made for: see control.h. It never
 * changes once made. */
typedef struct siglq_control siglq_control;

/* Hears that `fraction`, in [0, 1], of the work named `stage` is done, and returns 0 to go on or
 * anything else to cancel. It runs on the calling thread, must return normally, and must not use
 * the context or the handles of the call under way. `stage` is a static string for people. */
typedef int (*siglq_progress_fn)(void *user_data, const char *stage, double fraction);

/* The version of the library that is loaded, in the form of SIGLQ_VERSION_NUMBER. */
SIGLQ_API int siglq_version_get_number(void);

/* The same as a static string, such as "1.0.0". */
SIGLQ_API const char *siglq_version_get_string(void);

/* A static string that describes `status` in a few words. Never NULL. */
SIGLQ_API const char *siglq_status_describe(siglq_status status);

/* Makes a context with one thread, the fastest kernel that this processor runs, no progress
 * callback, and a memory limit of half of what the process may use (the least of physical
 * memory, its resource limits and the limits of its control groups). */
SIGLQ_API siglq_status siglq_context_create(siglq_context **context);

/* Frees a context. */
SIGLQ_API void siglq_context_free(siglq_context *context);

/* The message of the last call that failed on this context, or "" if none has. It is valid until
 * the context's next use. Never NULL, even for a NULL context. */
SIGLQ_API const char *siglq_context_get_message(const siglq_context *context);

/* The system's errno behind that message, or 0 if the system did not cause the failure.
 * Since 1.2.0. */
SIGLQ_API int siglq_context_get_errno(const siglq_context *context);

/* The threads that the caller can keep busy, 1 to 1024: the processors that it may run on, but no
 * more than the CPU quota of its control groups, rounded up. Since 1.2.0. */
SIGLQ_API size_t siglq_process_get_cores(void);

/* Lets a call use up to `threads` threads, 1 to 1024, the caller's included. The count changes no
 * bit of any result. A call uses fewer if the system refuses a thread or the memory limit has no
 * room for its workspace. OpenBLAS's own threads are the host's to set. */
SIGLQ_API siglq_status siglq_context_set_threads(siglq_context *context, size_t threads);

/* The thread count. */
SIGLQ_API size_t siglq_context_get_threads(const siglq_context *context);

/* Sets the memory that one call may allocate. A call that needs more returns SIGLQ_OVER_LIMIT
 * before it starts. `bytes` is positive; SIZE_MAX lifts the limit. */
SIGLQ_API siglq_status siglq_context_set_memory_limit(siglq_context *context, size_t bytes);

/* The memory limit in bytes. */
SIGLQ_API size_t siglq_context_get_memory_limit(const siglq_context *context);

/* Sets the progress callback, or removes it if `callback` is NULL. `user_data` stays the caller's
 * and is only handed back. */
SIGLQ_API siglq_status siglq_context_set_progress(siglq_context *context,
                                                  siglq_progress_fn callback, void *user_data);

/* Chooses the kernel. Kernels agree to rounding. Pinning one fixes the library's own arithmetic,
 * but libm and OpenBLAS still choose their code by the processor, which can change the last digits.
 * SIGLQ_UNAVAILABLE: this processor or build lacks it. */
SIGLQ_API siglq_status siglq_context_set_kernel(siglq_context *context, siglq_kernel kernel);

/* The kernel in use. */
SIGLQ_API siglq_kernel siglq_context_get_kernel(const siglq_context *context);

/* Writes `size` bytes to the file `path` atomically and durably: whatever happens, it holds what it
 * held before or all of them. A symbolic link is followed. An existing file keeps its permissions
 * and POSIX access control list, and its owner and group as far as the caller may give them; a new
 * group gets no more rights than others had. A kill can leave a file .siglq-*.tmp beside it, which
 * is safe to delete. SIGLQ_IO_ERROR: it could not be written, or is not a regular file, or its list
 * could not be kept. Since 1.1.0. */
SIGLQ_API siglq_status siglq_file_write(siglq_context *context, const char *path, const void *bytes,
                                        size_t size);

#ifdef __cplusplus
}
#endif

#endif
