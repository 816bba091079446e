/* Stands for gslcblas, or for an OpenBLAS with 64-bit integers, that a host links first: it has the
 * names of the library's routines, and none of them may be called. */
#include <stdlib.h>

#define IMPOSTOR(name)                                                                             \
    void name(void)                                                                                \
    {                                                                                              \
        abort();                                                                                   \
    }

IMPOSTOR(cblas_dgemm)
IMPOSTOR(cblas_dgemv)
IMPOSTOR(cblas_dsyrk)
IMPOSTOR(cblas_dtrsm)
IMPOSTOR(dpotrf_)
