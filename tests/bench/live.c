/* The latency of a live step, against the peer's step in a batch. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "peer.h"

enum {
    TICKS = 1000000,
    PEER_POINTS = 1001
};

typedef struct feed {
    siglq_context *context;
    siglq_live *live;
    size_t noises;
    double *values;
} feed;

static void push(const feed *self, size_t tick)
{
    double control = 0;
    require(self->context,
            siglq_live_push(self->context, self->live, (double)tick * (1.0 / TICKS),
                            self->values + tick * self->noises, self->noises, &control, 1));
}

static void push_all(void *data)
{
    const feed *self = data;
    siglq_live_reset(self->live);
    for (size_t tick = 0; tick < TICKS; tick++) {
        push(self, tick);
    }
}

/* Nanoseconds between two readings of the clock, with a tick or nothing between them: sorted. */
static void time_each(const feed *self, int pushing, double *spans)
{
    siglq_live_reset(self->live);
    for (size_t tick = 0; tick < TICKS; tick++) {
        const double start = now();
        if (pushing) {
            push(self, tick);
        }
        spans[tick] = 1e9 * (now() - start);
    }
    gsl_sort(spans, 1, TICKS);
}

static double quantile(const double *sorted, double share)
{
    return gsl_stats_quantile_from_sorted_data(sorted, 1, TICKS, share);
}

static void measure(size_t channels, size_t level)
{
    feed self = {new_context(1), NULL, channels - 1, random_walk(TICKS, channels)};
    size_t words = 0;
    siglq_control *control = NULL;
    require(self.context, siglq_word_count(self.context, channels, level, &words));
    require(self.context,
            siglq_control_create(self.context, 1, self.noises, 1, level, SIGLQ_TRANSFORM_DIFFERENCE,
                                 self.values, words, &control));
    require(self.context, siglq_live_create(self.context, control, &self.live));
    double *spans = allocate(TICKS, sizeof *spans);
    printf("%8zu %5zu %8.1f", channels, level, 1e9 * best_seconds(push_all, &self) / TICKS);
    for (int pushing = 1; pushing >= 0; pushing--) {
        time_each(&self, pushing, spans);
        printf(" %8.0f %6.0f", quantile(spans, 0.5), quantile(spans, 0.999));
    }
    const double peer = peer_seconds(channels, level, 256, PEER_POINTS, self.values, spans);
    if (peer > 0) {
        printf(" %9.1f", 1e9 * peer / 256 / (PEER_POINTS - 1));
    }
    putchar('\n');
    free(spans);
    free(self.values);
    siglq_live_free(self.live);
    siglq_control_free(control);
    siglq_context_free(self.context);
}

int main(void)
{
    puts("A live step, in ns         with the clock  the clock alone");
    puts("channels level     mean   median  99.9%   median  99.9%      peer");
    measure(2, 3);
    measure(2, 5);
    measure(3, 4);
    measure(6, 3);
    return 0;
}
