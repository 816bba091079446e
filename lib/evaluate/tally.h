/* Statistics of a stream of numbers. */
#ifndef SLQ_EVALUATE_TALLY_H
#define SLQ_EVALUATE_TALLY_H

#include "core/arena.h"
#include "driver/ranks.h"

/* A running mean and sum of squared deviations (Welford 1962, "Note on a method for calculating
 * corrected sums of squares and products"). */
typedef struct slq_tally {
    double count;
    double mean;
    double squares;
} slq_tally;

static inline void slq_tally_add(slq_tally *self, double value)
{
    const double deviation = value - self->mean;
    self->mean += deviation / ++self->count;
    self->squares += deviation * (value - self->mean);
}

/* Moves all of `part`, which is not empty, into `self`. */
void slq_tally_absorb(slq_tally *self, slq_tally *part);

/* Makes each of `count` tallies that of all the processes. */
siglq_status slq_tallies_share(siglq_context *context, const slq_ranks *ranks, slq_tally *tallies,
                               size_t count);

/* The root of the mean squared deviation. */
double slq_tally_deviation(const slq_tally *self);

/* The standard error of the mean, where `overlap` neighbours, if more than 1, count for one
 * independent number. NaN for one number alone. */
double slq_tally_error(const slq_tally *self, double overlap);

/* The largest twentieth, rounded up, of a known count of numbers. */
typedef struct slq_tail {
    size_t size;
    size_t count;
    double *negated; /* room for twice the size, or NULL to keep nothing */
} slq_tail;

double slq_tail_bytes(size_t numbers);

/* It reports a lack of memory through the arena. */
slq_tail slq_tail_create(slq_arena *arena, size_t numbers);
void slq_tail_add(slq_tail *self, double value);

/* NaN if nothing was kept. */
double slq_tail_mean(slq_tail *self);

#endif
