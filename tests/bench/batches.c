/* What the benchmarks of signatures share: the shapes, batches of random walks, and tables. */
#include "batches.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "peer.h"

const shape TABLE_SHAPES[SHAPES] = {{2, 3}, {2, 5}, {2, 7}, {2, 11}, {3, 4}, {3, 6},
                                    {4, 4}, {4, 6}, {6, 4}, {10, 3}, {10, 4}};

static size_t misses;

batch new_batch(shape shape, size_t paths, size_t steps, bool uneven)
{
    batch self = {.context = new_context(1), .shape = shape, .paths = paths};
    require(self.context, siglq_word_count(self.context, shape.channels, shape.level, &self.words));
    self.points = allocate(paths, sizeof *self.points);
    for (size_t i = 0; i < paths; i++) {
        self.points[i] = 1 + (uneven ? 1 + (i * 7919) % (2 * steps) : steps);
        self.steps += self.points[i] - 1;
    }
    self.values = random_walk(self.steps + paths, shape.channels);
    self.signatures = allocate(paths * self.words, sizeof *self.signatures);
    return self;
}

void free_batch(batch *self)
{
    siglq_context_free(self->context);
    free(self->points);
    free(self->values);
    free(self->signatures);
}

void run_batch(const batch *self)
{
    const size_t channels = self->shape.channels;
    const size_t level = self->shape.level;
    if (self->by_peer) {
        run_peer(channels, level, self->paths, self->points[0], self->values, self->signatures);
    } else if (self->paths == 1) {
        require(self->context,
                siglq_signature_compute(self->context, channels, level, self->points[0], NULL,
                                        self->values, self->signatures, self->words));
    } else {
        require(self->context, siglq_signature_compute_batch(
                                   self->context, channels, level, self->paths, self->points, NULL,
                                   self->values, self->signatures, self->paths * self->words));
    }
}

double batch_clock(const batch *self)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return siglq_context_get_threads(self->context) > 1
               ? now()
               : (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Repeats a small batch until the clock's own time does not count. */
static double time_step(const batch *self)
{
    const size_t calls = 1 + 2000000 / (self->steps * self->words + 200);
    const double start = batch_clock(self);
    for (size_t i = 0; i < calls; i++) {
        run_batch(self);
    }
    return 1e9 * (batch_clock(self) - start) / (double)(calls * self->steps);
}

void race(const batch *first, const batch *second, double nanoseconds[2])
{
    nanoseconds[0] = nanoseconds[1] = HUGE_VAL;
    const double end = now() + 0.04;
    for (int turn = 0; turn < 3 || now() < end; turn++) {
        nanoseconds[0] = fmin(nanoseconds[0], time_step(first));
        nanoseconds[1] = fmin(nanoseconds[1], time_step(second));
    }
}

void print_heading(const char *title, const shape *shapes, size_t count)
{
    printf("\n%s\n\n| Channels, level |", title);
    for (size_t i = 0; i < count; i++) {
        printf(" %zu,%zu |", shapes[i].channels, shapes[i].level);
    }
    printf("\n|---|");
    for (size_t i = 0; i < count; i++) {
        printf("---|");
    }
    putchar('\n');
}

void print_row(const char *name, const double *figures, size_t count, double least, double most)
{
    printf("| %s |", name);
    for (size_t i = 0; i < count; i++) {
        const bool missed = !(figures[i] >= least && figures[i] <= most);
        const int decimals = (figures[i] < 0.995) + (figures[i] < 9.95);
        printf(" %.*f%s |", decimals, figures[i], missed ? " MISSED" : "");
        misses += missed;
    }
    putchar('\n');
    fflush(stdout);
}

void print_misses(void)
{
    printf("\nTargets missed: %zu\n", misses);
}
