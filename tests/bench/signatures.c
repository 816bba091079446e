/* Batch signatures against the core's peak and the peer; awkward batches; threads and growth. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "peer.h"

enum {
    PATHS = 256,
    STEPS = 1000
};

typedef struct shape {
    size_t channels, level;
} shape;

typedef struct batch {
    siglq_context *context;
    shape shape;
    size_t paths, words, steps;
    size_t *points;
    double *values, *signatures;
} batch;

/* Path i has `steps` steps, or if `uneven`, from 1 to twice that. */
static batch new_batch(shape shape, size_t paths, size_t steps, int uneven)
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

static void free_batch(batch *self)
{
    siglq_context_free(self->context);
    free(self->points);
    free(self->values);
    free(self->signatures);
}

static void run_batch(void *data)
{
    const batch *self = data;
    require(self->context,
            siglq_signature_compute_batch(self->context, self->shape.channels, self->shape.level,
                                          self->paths, self->points, NULL, self->values,
                                          self->signatures, self->paths * self->words));
}

static double nanoseconds_a_step(shape shape, size_t paths, size_t steps, int uneven,
                                 size_t threads)
{
    batch self = new_batch(shape, paths, steps, uneven);
    require(self.context, siglq_context_set_threads(self.context, threads));
    const double nanoseconds = 1e9 * best_seconds(run_batch, &self) / (double)self.steps;
    free_batch(&self);
    return nanoseconds;
}

/* The largest difference between two sets of signatures, relative to its level's largest entry. */
static double largest_difference(const batch *self, const double *others)
{
    double worst = 0;
    for (size_t w = 0, size = 1; w < self->paths * self->words;) {
        double largest = 0;
        double difference = 0;
        for (const size_t end = w + size; w < end; w++) {
            largest = fmax(largest, fabs(others[w]));
            difference = fmax(difference, fabs(self->signatures[w] - others[w]));
        }
        worst = fmax(worst, difference / largest);
        size = w % self->words == 0 ? 1 : size * self->shape.channels;
    }
    return worst;
}

static void compare_shapes(const char *title, const shape *shapes, size_t count, double peak)
{
    printf("\n%s: %d paths of %d steps\n", title, PATHS, STEPS);
    puts("channels level  ns/step  % of peak  peer ns/step  peer/ours  difference");
    double log_sum = 0;
    for (size_t i = 0; i < count; i++) {
        batch self = new_batch(shapes[i], PATHS, STEPS, 0);
        double *theirs = allocate(PATHS * self.words, sizeof *theirs);
        const double ours = best_seconds(run_batch, &self) / (double)self.steps;
        const double peer = peer_seconds(shapes[i].channels, shapes[i].level, PATHS, STEPS + 1,
                                         self.values, theirs) /
                            (double)self.steps;
        const double share = horner_count(shapes[i].channels, shapes[i].level) / ours / peak;
        printf("%8zu %5zu %8.2f %10.0f", shapes[i].channels, shapes[i].level, 1e9 * ours,
               100 * share);
        if (peer > 0) {
            printf(" %13.1f %10.1f %11.1e", 1e9 * peer, peer / ours,
                   largest_difference(&self, theirs));
        }
        putchar('\n');
        log_sum += log(share);
        free(theirs);
        free_batch(&self);
    }
    printf("geometric mean: %.0f%% of the peak by the Horner count\n",
           100 * exp(log_sum / (double)count));
}

static void compare_batches(const shape *shapes, size_t count)
{
    static const struct {
        const char *name;
        size_t paths, steps;
        int uneven;
    } kinds[] = {{"1 path", 1, STEPS, 0},
                 {"3 paths", 3, STEPS, 0},
                 {"9 paths", 9, STEPS, 0},
                 {"67 paths", 67, STEPS, 0},
                 {"uneven lengths", PATHS, STEPS, 1},
                 {"1 path, 256,000 steps", 1, (size_t)PATHS * STEPS, 0},
                 {"20-step paths", PATHS, 20, 0},
                 {"10 times the paths", (size_t)10 * PATHS, STEPS, 0},
                 {"10 times the steps", PATHS, (size_t)10 * STEPS, 0}};
    printf("\nOther batches, ns/step\n%-26s", "channels, level");
    for (size_t i = 0; i < count; i++) {
        printf(" %5zu,%-2zu", shapes[i].channels, shapes[i].level);
    }
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        printf("\n%-26s", kinds[kind].name);
        for (size_t i = 0; i < count; i++) {
            printf(" %8.2f", nanoseconds_a_step(shapes[i], kinds[kind].paths, kinds[kind].steps,
                                                kinds[kind].uneven, 1));
        }
    }
    for (siglq_kernel kernel = SIGLQ_KERNEL_PORTABLE; kernel <= SIGLQ_KERNEL_AVX2; kernel++) {
        printf("\n%-26s", kernel == SIGLQ_KERNEL_AVX2 ? "the AVX2 kernel" : "the portable kernel");
        for (size_t i = 0; i < count; i++) {
            batch self = new_batch(shapes[i], PATHS, STEPS, 0);
            if (siglq_context_set_kernel(self.context, kernel) == SIGLQ_OK) {
                printf(" %8.2f", 1e9 * best_seconds(run_batch, &self) / (double)self.steps);
            }
            free_batch(&self);
        }
    }
    printf("\n%-26s", "2 threads / 1, 2,560 paths");
    for (size_t i = 0; i < count; i++) {
        printf(" %7.2fx", nanoseconds_a_step(shapes[i], (size_t)10 * PATHS, STEPS, 0, 1) /
                              nanoseconds_a_step(shapes[i], (size_t)10 * PATHS, STEPS, 0, 2));
    }
    putchar('\n');
}

int main(void)
{
    static const shape usual[] = {{2, 3}, {2, 5}, {2, 7}, {2, 11}, {3, 4}, {3, 6},
                                  {4, 4}, {4, 6}, {6, 4}, {10, 3}, {10, 4}};
    static const shape others[] = {{2, 2}, {2, 9}, {3, 8}, {5, 5}, {7, 3}, {30, 2}};
    const double peak = fma_peak();
    printf("One core's peak: %.1f GFMA/s\n", 1e-9 * peak);
    compare_shapes("Batch signatures", usual, sizeof usual / sizeof *usual, peak);
    compare_shapes("Other shapes", others, sizeof others / sizeof *others, peak);
    compare_batches(usual, sizeof usual / sizeof *usual);
    return 0;
}
