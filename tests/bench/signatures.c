/* Batch signatures against the core's peak and the peer; awkward batches; threads and growth. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "batches.h"
#include "peer.h"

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
    const bool with_peer = load_peer();
    double ours[SHAPES];
    double theirs[SHAPES];
    double leads[SHAPES];
    double shares[SHAPES];
    double difference = 0;
    for (size_t i = 0; i < count; i++) {
        batch self = new_batch(shapes[i], PATHS, STEPS, false);
        batch other = new_batch(shapes[i], PATHS, STEPS, false);
        other.by_peer = with_peer;
        double times[2];
        race(&self, &other, times);
        ours[i] = times[0];
        theirs[i] = times[1];
        leads[i] = times[1] / times[0];
        shares[i] =
            100 * horner_count(shapes[i].channels, shapes[i].level) / (1e-9 * ours[i]) / peak;
        difference = fmax(difference, largest_difference(&self, other.signatures));
        free_batch(&self);
        free_batch(&other);
    }
    print_heading(title, shapes, count);
    print_row("ns a step", ours, count, 0, HUGE_VAL);
    if (with_peer) {
        print_row("The peer", theirs, count, 0, HUGE_VAL);
        print_row("Times as fast", leads, count, 1, HUGE_VAL);
    }
    print_row("% of the peak", shares, count, 0, HUGE_VAL);
    if (with_peer) {
        printf("\nThe peer's signatures differ by at most %.1e of a level.\n", difference);
    }
}

typedef struct variant {
    const char *name;
    size_t paths, steps, threads;
    bool uneven;
    siglq_kernel fastest_kernel;
} variant;

static void compare_variant(variant kind)
{
    double ratios[SHAPES];
    for (size_t i = 0; i < SHAPES; i++) {
        batch usual = new_batch(TABLE_SHAPES[i], PATHS, STEPS, false);
        batch self = new_batch(TABLE_SHAPES[i], kind.paths, kind.steps, kind.uneven);
        require(self.context, siglq_context_set_threads(self.context, kind.threads));
        if (kind.fastest_kernel < siglq_context_get_kernel(self.context)) {
            require(self.context, siglq_context_set_kernel(self.context, kind.fastest_kernel));
        }
        double times[2];
        race(&self, &usual, times);
        ratios[i] = times[0] / times[1];
        free_batch(&self);
        free_batch(&usual);
    }
    print_row(kind.name, ratios, SHAPES, 0, HUGE_VAL);
}

int main(void)
{
    static const shape others[] = {{2, 2}, {2, 9}, {3, 8}, {5, 5}, {7, 3}, {30, 2}};
    const siglq_kernel best = SIGLQ_KERNEL_AVX512;
    const variant variants[] = {
        {"9 paths", 9, STEPS, 1, false, best},
        {"67 paths", 67, STEPS, 1, false, best},
        {"Uneven lengths", PATHS, STEPS, 1, true, best},
        {"Paths of 20 steps", PATHS, 20, 1, false, best},
        {"One path of 256,000 steps", 1, (size_t)PATHS * STEPS, 1, false, best},
        {"Ten times the paths", (size_t)10 * PATHS, STEPS, 1, false, best},
        {"The same on two threads", (size_t)10 * PATHS, STEPS, 2, false, best},
        {"Ten times the steps", PATHS, (size_t)10 * STEPS, 1, false, best},
        {"The AVX2 kernel", PATHS, STEPS, 1, false, SIGLQ_KERNEL_AVX2},
        {"The portable kernel", PATHS, STEPS, 1, false, SIGLQ_KERNEL_PORTABLE}};
    const double peak = fma_peak();
    printf("One core's peak: %.1f GFMA/s\n", 1e-9 * peak);
    compare_shapes("A large batch", TABLE_SHAPES, SHAPES, peak);
    compare_shapes("A large batch at other shapes", others, sizeof others / sizeof *others, peak);
    print_heading("The time of a step, over the large batch's", TABLE_SHAPES, SHAPES);
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        compare_variant(variants[i]);
    }
    print_misses();
    return 0;
}
