/* The way into OpenBLAS, which is shared with the host and with other calling threads. */
#ifndef SLQ_CORE_OPENBLAS_H
#define SLQ_CORE_OPENBLAS_H

#include <cblas.h>
#include <stdbool.h>
#include <stdint.h>

/* An integer that LAPACK takes by its address. Where the low half of a number comes first, a
 * library with 32-bit integers and one with 64-bit integers both read this one right. */
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
typedef int64_t slq_integer;
#else
typedef int slq_integer;
#endif

/* The trailing size_t is the length of the character argument. */
void dpotrf_(const char *, const slq_integer *, double *, const slq_integer *, slq_integer *,
             size_t);

/* OpenBLAS's own routines, whatever else in the process has their names. */
typedef struct slq_openblas {
    __typeof__(cblas_dgemm) *dgemm;
    __typeof__(cblas_dgemv) *dgemv;
    __typeof__(cblas_dsyrk) *dsyrk;
    __typeof__(cblas_dtrsm) *dtrsm;
    __typeof__(dpotrf_) *dpotrf;
} slq_openblas;

const slq_openblas *slq_openblas_enter(void);
void slq_openblas_leave(const slq_openblas *const *routines);

/* Waits until this thread may call OpenBLAS, which it then may to the end of the scope. Such scopes
 * must not nest. */
#define SLQ_OPENBLAS(name)                                                                         \
    __attribute__((cleanup(slq_openblas_leave), unused)) const slq_openblas *const name =          \
        slq_openblas_enter()

#endif
