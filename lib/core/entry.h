/* What a public function does first, so that the host's floating-point modes neither reach the
 * library's arithmetic nor are changed by it. */
#ifndef SLQ_CORE_ENTRY_H
#define SLQ_CORE_ENTRY_H

#include <fenv.h>

static inline fenv_t slq_enter(void)
{
    fenv_t host;
    feholdexcept(&host);
    return host;
}

static inline void slq_leave(const fenv_t *host)
{
    fesetenv(host);
}

/* The first line of every public function that returns a status. It holds until the return. */
#define SLQ_ENTER() __attribute__((cleanup(slq_leave))) const fenv_t slq_host_modes = slq_enter()

#endif
