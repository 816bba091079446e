/* The signature of one path, against the peer and against a large batch. Each figure comes from a
 * process of its own, since a heap that has held large blocks hides the cost of fresh pages. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "batches.h"
#include "peer.h"

typedef double measure_fn(shape shape, size_t steps);

/* This process frees nothing, so a child's heap is as new. */
static double in_child(measure_fn *measure, shape shape, size_t steps)
{
    int ends[2];
    double figure = NAN;
    fflush(stdout);
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child == 0) {
        figure = measure(shape, steps);
        _exit(write(ends[1], &figure, sizeof figure) != sizeof figure);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0 ||
        read(ends[0], &figure, sizeof figure) != sizeof figure) {
        fputs("benchmark failed: a child process gave no figure\n", stderr);
        exit(1);
    }
    close(ends[0]);
    close(ends[1]);
    return figure;
}

/* The time of a step of `first` over that of `second`. */
static double ratio(batch first, batch second)
{
    double times[2];
    race(&first, &second, times);
    free_batch(&first);
    free_batch(&second);
    return times[0] / times[1];
}

static batch peers_path(shape shape, size_t steps)
{
    batch self = new_batch(shape, 1, steps, false);
    self.by_peer = true;
    return self;
}

static double lead_over_peer(shape shape, size_t steps)
{
    return ratio(peers_path(shape, steps), new_batch(shape, 1, steps, false));
}

static double cost_over_batch(shape shape, size_t steps)
{
    return ratio(new_batch(shape, 1, steps, false), new_batch(shape, PATHS, STEPS, false));
}

static double first_call(batch self)
{
    const double start = batch_clock(&self);
    run_batch(&self);
    const double microseconds = 1e6 * (batch_clock(&self) - start);
    free_batch(&self);
    return microseconds;
}

static double our_first_call(shape shape, size_t steps)
{
    return first_call(new_batch(shape, 1, steps, false));
}

static double peers_first_call(shape shape, size_t steps)
{
    return first_call(peers_path(shape, steps));
}

/* A row of the least figure from `processes` processes. */
static void report(const char *note, measure_fn *measure, size_t steps, int processes, double least,
                   double most)
{
    double figures[SHAPES];
    for (size_t i = 0; i < SHAPES; i++) {
        figures[i] = HUGE_VAL;
        for (int run = 0; run < processes; run++) {
            figures[i] = fmin(figures[i], in_child(measure, TABLE_SHAPES[i], steps));
        }
    }
    char name[64];
    snprintf(name, sizeof name, "%zu step%s%s", steps, steps > 1 ? "s" : "", note);
    print_row(name, figures, SHAPES, least, most);
}

int main(void)
{
    /* The kernel changes after 1, 2 and 2,999 steps, and rounds the steps up to a multiple of 4. */
    static const size_t lengths[] = {1, 2, 3, 5, 20, 100, 1000, 3000, 10000};
    const bool with_peer = load_peer();
    if (with_peer) {
        print_heading("One path: times as fast as the peer, at least 1", TABLE_SHAPES, SHAPES);
        for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
            report("", lead_over_peer, lengths[i], 1, 1, HUGE_VAL);
        }
    }
    print_heading("One path: the time of a step, over the large batch's", TABLE_SHAPES, SHAPES);
    report(", at most 9", cost_over_batch, 20, 1, 0, 9);
    report(", at most 4.5", cost_over_batch, 1000, 1, 0, 4.5);
    print_heading("One path: a process's first call, in microseconds", TABLE_SHAPES, SHAPES);
    static const size_t first_lengths[] = {20, 1000, 3000};
    for (size_t i = 0; i < sizeof first_lengths / sizeof *first_lengths; i++) {
        report("", our_first_call, first_lengths[i], 5, 0, HUGE_VAL);
        if (with_peer) {
            report(", the peer", peers_first_call, first_lengths[i], 5, 0, HUGE_VAL);
        }
    }
    print_misses();
    return 0;
}
