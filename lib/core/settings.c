/* A context as its owner sees it: making one, its settings and its last message. */
#include <stdlib.h>

#include "core/arena.h"
#include "core/check.h"
#include "core/openblas.h"
#include "core/process.h"

enum {
    MAX_THREADS = 1024
};

/* Each kernel's instructions include those of the kernels before it. */
static siglq_kernel fastest_kernel(void)
{
#ifdef SLQ_HAVE_X86_KERNELS
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return __builtin_cpu_supports("avx512f") ? SIGLQ_KERNEL_AVX512 : SIGLQ_KERNEL_AVX2;
    }
#endif
    return SIGLQ_KERNEL_PORTABLE;
}

/* This is often a thread's first allocation, for which malloc maps as much as OpenBLAS does for its
 * buffer. It must not take the room that slq_blas_prepare() has just found in another thread. */
static siglq_context *allocate_context(void)
{
    SLQ_OPENBLAS(turn);
    return calloc(1, sizeof(siglq_context));
}

siglq_status siglq_context_create(siglq_context **context)
{
    SLQ_ENTER();
    if (context == NULL) {
        return SIGLQ_INVALID_ARGUMENT;
    }
    *context = allocate_context();
    if (*context == NULL) {
        return SIGLQ_OUT_OF_MEMORY;
    }
    (*context)->threads = 1;
    (*context)->memory_limit = slq_process_memory() / 2;
    (*context)->kernel = fastest_kernel();
    return SIGLQ_OK;
}

void slq_drop_workspace(siglq_context *context)
{
    if (context->workspace != NULL) {
        slq_arena_free(context->workspace);
        context->workspace = NULL;
    }
}

void siglq_context_free(siglq_context *context)
{
    if (context != NULL) {
        slq_drop_workspace(context);
    }
    free(context);
}

const char *siglq_context_get_message(const siglq_context *context)
{
    return context != NULL ? context->message : "context is NULL";
}

int siglq_context_get_errno(const siglq_context *context)
{
    return context != NULL ? context->system_error : 0;
}

size_t siglq_process_get_cores(void)
{
    return slq_min(slq_process_cores(), MAX_THREADS);
}

siglq_status siglq_context_set_threads(siglq_context *context, size_t threads)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_range(context, "threads", threads, 1, MAX_THREADS));
    context->threads = threads;
    return SIGLQ_OK;
}

size_t siglq_context_get_threads(const siglq_context *context)
{
    return context != NULL ? context->threads : 0;
}

siglq_status siglq_context_set_memory_limit(siglq_context *context, size_t bytes)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_range(context, "bytes", bytes, 1, SIZE_MAX));
    context->memory_limit = bytes;
    slq_drop_workspace(context); /* it may be too much for the new limit */
    return SIGLQ_OK;
}

size_t siglq_context_get_memory_limit(const siglq_context *context)
{
    return context != NULL ? context->memory_limit : 0;
}

siglq_status siglq_context_set_progress(siglq_context *context, siglq_progress_fn callback,
                                        void *user_data)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context);
    context->progress = callback;
    context->progress_data = user_data;
    return SIGLQ_OK;
}

siglq_status siglq_context_set_kernel(siglq_context *context, siglq_kernel kernel)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_range(context, "kernel", kernel, 0, SIGLQ_KERNEL_AVX512));
    if (kernel > fastest_kernel()) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE, "kernel %d does not run on this processor",
                        (int)kernel);
    }
    context->kernel = kernel;
    return SIGLQ_OK;
}

siglq_kernel siglq_context_get_kernel(const siglq_context *context)
{
    return context != NULL ? context->kernel : SIGLQ_KERNEL_PORTABLE;
}
