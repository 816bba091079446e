/* The inside of a context, and how a function reports failure and progress through it. */
#ifndef SLQ_CORE_CONTEXT_H
#define SLQ_CORE_CONTEXT_H

#include <stdbool.h>

#include <siglq/core.h>

enum {
    SLQ_MESSAGE_SIZE = 512
};

struct siglq_context {
    size_t threads;
    size_t memory_limit;
    siglq_kernel kernel;
    siglq_progress_fn progress;
    void *progress_data;
    bool blas_ready; /* see slq_blas_prepare() */
    char message[SLQ_MESSAGE_SIZE];
    int system_error;            /* the errno that the message words, or 0 */
    struct slq_arena *workspace; /* NULL, or what signature/workspace.c has kept */
};

/* Sets the message, if there is a context. The old message may be among the arguments. */
__attribute__((cold, format(printf, 2, 3))) void slq_set_message(siglq_context *context,
                                                                 const char *format, ...);

/* Sets the message and evaluates to `status`. */
#define SLQ_FAIL(context, status, ...) (slq_set_message(context, __VA_ARGS__), (status))
#define SLQ_INVALID(context, ...) SLQ_FAIL(context, SIGLQ_INVALID_ARGUMENT, __VA_ARGS__)

/* Returns from the calling function if `call` fails. Scoped arenas make that safe. */
#define SLQ_TRY(call)                                                                              \
    do {                                                                                           \
        const siglq_status slq_tried = (call);                                                     \
        if (slq_tried != SIGLQ_OK) {                                                               \
            return slq_tried;                                                                      \
        }                                                                                          \
    } while (0)

/* Frees any workspace. */
void slq_drop_workspace(siglq_context *context);

/* Tells the progress callback, and returns SIGLQ_CANCELLED if it asks to stop. */
siglq_status slq_progress(siglq_context *context, const char *stage, double fraction);

/* Declares the builds of a kernel, one for each instruction set, and picks the context's. */
#ifdef SLQ_HAVE_X86_KERNELS
#define SLQ_DECLARE_KERNEL(type, name) extern const type name##_portable, name##_avx2, name##_avx512
#define SLQ_PICK_KERNEL(context, name)                                                             \
    ((const __typeof__(name##_portable) *[]){&name##_portable, &name##_avx2,                       \
                                             &name##_avx512}[(context)->kernel])
#else
#define SLQ_DECLARE_KERNEL(type, name) extern const type name##_portable
#define SLQ_PICK_KERNEL(context, name) ((void)(context), &name##_portable)
#endif

/* The most doubles in a vector of any kernel. */
enum {
    SLQ_MAX_LANES = 8
};

#endif
