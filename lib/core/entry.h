/* What a public function does first, so that the host's floating-point environment neither reaches
 * the library's arithmetic nor is changed by it. Until the function returns, nothing traps,
 * rounding is to nearest and subnormal numbers are kept; the threads that it starts inherit that.
 * Then the host's modes and exception flags are back as they were. */
#ifndef SLQ_CORE_ENTRY_H
#define SLQ_CORE_ENTRY_H

#ifdef __x86_64__

#include <stdint.h>

/* <fenv.h> saves the whole x87 unit, which takes ten times as long as a live tick. Doubles obey the
 * SSE register MXCSR alone. The x87 rules how printf rounds a message's numbers, and a few sums
 * inside GSL and OpenBLAS. Its flags are slow to read, so those sums may leave FE_INEXACT raised.
 */
typedef struct slq_modes {
    uint32_t sse;
    uint16_t x87;
} slq_modes;

enum {
    SLQ_EXCEPTIONS = 0x3f, /* the flags of both units, and the masks of the x87 */
    SLQ_SSE_DEFAULT = 0x1f80,
    SLQ_X87_DEFAULT = 0x37f
};

static inline slq_modes slq_enter(void)
{
    slq_modes host = {0, 0};
    __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(host.sse), "=m"(host.x87) : : "memory");
    if ((host.sse | SLQ_EXCEPTIONS) != (SLQ_SSE_DEFAULT | SLQ_EXCEPTIONS)) {
        __asm__ volatile("ldmxcsr %0" : : "m"((uint32_t){SLQ_SSE_DEFAULT}) : "memory");
    }
    if (host.x87 != SLQ_X87_DEFAULT) {
        __asm__ volatile("fldcw %0" : : "m"((uint16_t){SLQ_X87_DEFAULT}) : "memory");
    }
    return host;
}

static inline void slq_leave(const slq_modes *host)
{
    uint32_t sse = host->sse;
    if (host->x87 != SLQ_X87_DEFAULT) {
        /* A raised x87 flag would trap once the host's word unmasks it. They can only be cleared
         * all at once, so the harmless ones move to MXCSR, where <fenv.h> finds them too. */
        uint16_t flags = 0;
        __asm__ volatile("fnstsw %0" : "=a"(flags));
        if (flags & ~host->x87 & SLQ_EXCEPTIONS) {
            sse |= flags & host->x87 & SLQ_EXCEPTIONS;
            __asm__ volatile("fnclex");
        }
        __asm__ volatile("fldcw %0" : : "m"(host->x87) : "memory");
    }
    /* Writing the register costs less than reading whether a flag was raised. */
    __asm__ volatile("ldmxcsr %0" : : "m"(sse) : "memory");
}

#else

#include <fenv.h>

typedef fenv_t slq_modes;

static inline slq_modes slq_enter(void)
{
    fenv_t host;
    fegetenv(&host);
    fesetenv(FE_DFL_ENV);
    return host;
}

static inline void slq_leave(const slq_modes *host)
{
    fesetenv(host);
}

#endif

/* The first line of every public function that returns a status. It holds until the return. */
#define SLQ_ENTER()                                                                                \
    __attribute__((cleanup(slq_leave), unused)) const slq_modes slq_host_modes = slq_enter()

#endif
