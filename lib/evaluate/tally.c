/* Statistics of a stream of numbers. */
#include "evaluate/tally.h"

#include <math.h>

#include <gsl/gsl_statistics_double.h>

#include "core/check.h"

enum {
    TAIL_SHARE = 20
};

void slq_tally_absorb(slq_tally *self, slq_tally *part)
{
    const double gap = part->mean - self->mean;
    const double share = part->count / (self->count + part->count);
    self->squares += part->squares + self->count * share * gap * gap;
    self->mean += share * gap;
    self->count += part->count;
    *part = (slq_tally){0, 0, 0};
}

siglq_status slq_tallies_share(siglq_context *context, const slq_ranks *ranks, slq_tally *tallies,
                               size_t count)
{
    for (slq_tally *own = tallies; ranks->sum != NULL && own < tallies + count; own++) {
        double sums[] = {own->count, own->count * own->mean};
        SLQ_TRY(slq_ranks_sum(context, ranks, sums, 2));
        const double mean = sums[1] / fmax(sums[0], 1);
        double squares = own->squares + own->count * (own->mean - mean) * (own->mean - mean);
        SLQ_TRY(slq_ranks_sum(context, ranks, &squares, 1));
        *own = (slq_tally){sums[0], mean, squares};
    }
    return SIGLQ_OK;
}

double slq_tally_deviation(const slq_tally *self)
{
    return sqrt(self->squares / self->count);
}

double slq_tally_error(const slq_tally *self, double overlap)
{
    const double independent = 1 + (self->count - 1) / fmax(overlap, 1);
    return sqrt(self->squares / self->count / (independent - 1));
}

double slq_tail_bytes(size_t numbers)
{
    return 2 * sizeof(double) * (double)slq_divide_up(numbers, TAIL_SHARE);
}

slq_tail slq_tail_create(slq_arena *arena, size_t numbers)
{
    const size_t size = slq_divide_up(numbers, TAIL_SHARE);
    return (slq_tail){size, 0, SLQ_NEW(arena, 2 * size, double)};
}

/* Selection leaves the least entries first. */
static void prune(slq_tail *self)
{
    (void)gsl_stats_select(self->negated, 1, self->count, self->size - 1);
    self->count = self->size;
}

void slq_tail_add(slq_tail *self, double value)
{
    if (self->negated != NULL) {
        self->negated[self->count++] = -value;
        if (self->count == 2 * self->size) {
            prune(self);
        }
    }
}

double slq_tail_mean(slq_tail *self)
{
    if (self->negated == NULL) {
        return (double)NAN;
    }
    prune(self);
    return -gsl_stats_mean(self->negated, 1, self->size);
}
