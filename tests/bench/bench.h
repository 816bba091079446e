/* What the benchmarks share: clocks, references and the running of the command. */
#ifndef BENCH_H
#define BENCH_H

#include <siglq/siglq.h>

/* Ends the benchmark if a call fails. */
void require(siglq_context *context, siglq_status status);

siglq_context *new_context(size_t threads);

/* Zeroed memory, or the end of the benchmark. */
void *allocate(size_t count, size_t size);

double now(void);

/* The least time of `work`, over three runs or as many as fit in 0.3 seconds. */
double best_seconds(void (*work)(void *), void *data);

/* The fused multiply-adds a second of one core, with the widest vectors that it has. */
double fma_peak(void);

/* What dpotrf takes. */
double dpotrf_seconds(int order);

/* Prints a ratio, and marks it if it is outside its target. */
void print_ratio(const char *name, double ratio, double least, double most);

/* What dsyrk takes for one row, in the layout and the batch that suit OpenBLAS best. */
double dsyrk_seconds(int width);

/* The multiply-adds of one Horner step: the sum of letters^k (level - k + 1). */
double horner_count(size_t letters, size_t level);

/* Seeded random walks: points x channels values, with steps of about 1 / sqrt(1000). */
double *random_walk(size_t points, size_t channels);

/* Runs `command solve` on a problem in `cases`, with `options` split at spaces. A tab stands for a
 * space within one. */
typedef struct process_use {
    double seconds; /* the least of three runs */
    double bytes;   /* resident, at the peak */
} process_use;
process_use run_solve(const char *command, const char *cases, const char *problem,
                      const char *options);

#endif
