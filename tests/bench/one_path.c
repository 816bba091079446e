/* The signature of one path, against a large batch. */
#include <math.h>
#include <stdio.h>

#include "batches.h"

/* A row with the time of a step over the large batch's. */
static void report(const char *name, size_t steps, double most)
{
    double ratios[SHAPES];
    for (size_t i = 0; i < SHAPES; i++) {
        batch path = new_batch(TABLE_SHAPES[i], 1, steps, false);
        batch large = new_batch(TABLE_SHAPES[i], PATHS, STEPS, false);
        double times[2];
        race(&path, &large, times);
        ratios[i] = times[0] / times[1];
        free_batch(&path);
        free_batch(&large);
    }
    print_row(name, ratios, SHAPES, 0, most);
}

int main(void)
{
    print_heading("One path: the time of a step, over the large batch's", TABLE_SHAPES, SHAPES);
    report("20 steps, at most 9", 20, 9);
    report("1,000 steps", 1000, HUGE_VAL);
    print_misses();
    return 0;
}
