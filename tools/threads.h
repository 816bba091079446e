/* The threads of the process. */
#ifndef CLI_THREADS_H
#define CLI_THREADS_H

/* Keeps OpenBLAS to one thread, so that --threads changes no bit of a result, unless
 * OPENBLAS_NUM_THREADS asks for more and the address space has no limit. Call it first of all. */
void threads_start(void);

#endif
