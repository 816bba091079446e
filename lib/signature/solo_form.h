/* The sizes for which a part of the solo kernel is built. */
#ifndef SLQ_SIGNATURE_SOLO_FORM_H
#define SLQ_SIGNATURE_SOLO_FORM_H

#include "core/check.h"
#include "core/vector.h"
#include "signature/solo.h"
#include "words/words.h"

/* A function that is copied into each build, to meet its constants. Without optimisation the copies
 * gain nothing, and under a sanitizer they take minutes to compile. */
#ifdef __has_feature
#define SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define SANITIZED 0
#endif
#if !defined(__OPTIMIZE__) || SANITIZED || defined(__SANITIZE_ADDRESS__) ||                        \
    defined(__SANITIZE_THREAD__)
#define FORM_INLINE static __attribute__((noinline, unused))
#else
#define FORM_INLINE SLQ_INLINE
#endif

/* Before loops whose count is a constant once they are inlined: in every build, or in those for
 * small shapes. Clang needs no hint, and would act on one before it knows the count. */
#ifdef __clang__
#define UNROLL_ALL
#define UNROLL_SMALL
#else
#define UNROLL_ALL SLQ_UNROLL
#define UNROLL_SMALL _Pragma("GCC unroll 6")
#endif
#define UNROLL_NEVER _Pragma("GCC unroll 1")

enum {
    SMALL_LEVEL = 6,
    BLOCK = SLQ_REGISTERS / 8 /* a store costs four multiply-adds, so these steps share one */
};

/* A build of the kernel has some of these as constants. */
typedef struct form {
    size_t letters;
    size_t level;
    size_t stem_length;
    bool small; /* the level is one of the constants, and at most SMALL_LEVEL */
} form;

FORM_INLINE size_t count_groups(form sizes)
{
    return slq_divide_up(slq_power(sizes.letters, sizes.stem_length), SLQ_LANES);
}

#endif
