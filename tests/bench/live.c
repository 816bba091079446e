/* The time of a live tick. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "batches.h"

enum {
    HOURS = 24,
    TICKS = 100 * HOURS, /* in one turn */
    TIMED = 40 * TICKS,  /* one by one */
};

typedef struct feed {
    siglq_context *context;
    siglq_live *live;
    size_t noises;
    size_t states;
    size_t run;  /* the ticks from one reset to the next */
    double step; /* the time between them */
    double *values;
} feed;

/* Nanoseconds. */
typedef struct figures {
    double mean, median, tail;
} figures;

/* The state swings through the battery's limits, so that some ticks are clipped. */
static void push(const feed *self, size_t start, size_t tick)
{
    const double time = (double)tick * self->step;
    const double *values = self->values + (start + tick) * self->noises;
    double control = 0;
    siglq_status status = SIGLQ_OK;
    if (tick == 0) {
        siglq_live_reset(self->live);
    }
    if (self->states == 0) {
        status =
            siglq_live_push(self->context, self->live, time, values, self->noises, &control, 1);
    } else {
        const double state[] = {time / 6 - 2, values[0] - self->values[start]};
        status = siglq_live_push_state(self->context, self->live, time, values, self->noises, state,
                                       self->states, &control, 1, &(unsigned){0});
    }
    if (status != SIGLQ_OK) {
        require(self->context, status);
    }
}

/* Of the processor's time, in the best turn. */
static double time_mean(const feed *self)
{
    const batch clock = {.context = self->context};
    double mean = HUGE_VAL;
    const double end = now() + 0.5;
    for (int turn = 0; turn < 3 || now() < end; turn++) {
        const double first = batch_clock(&clock);
        for (size_t start = 0; start < TICKS; start += self->run) {
            for (size_t tick = 0; tick < self->run; tick++) {
                push(self, start, tick);
            }
        }
        mean = fmin(mean, 1e9 * (batch_clock(&clock) - first) / TICKS);
    }
    return mean;
}

/* The time between two readings of the clock, with a tick between them if there is a feed. */
static void time_each(const feed *self, figures *result)
{
    double *spans = allocate(TIMED, sizeof *spans);
    for (size_t i = 0; i < TIMED; i++) {
        const size_t tick = self != NULL ? i % self->run : 0;
        const size_t start = i % TICKS - tick;
        const double before = now();
        if (self != NULL) {
            push(self, start, tick);
        }
        spans[i] = 1e9 * (now() - before);
    }
    gsl_sort(spans, 1, TIMED);
    result->median = gsl_stats_quantile_from_sorted_data(spans, 1, TIMED, 0.5);
    result->tail = gsl_stats_quantile_from_sorted_data(spans, 1, TIMED, 0.999);
    free(spans);
}

static figures measure(feed self, const siglq_control *control)
{
    figures result = {0};
    require(self.context, siglq_live_create(self.context, control, &self.live));
    for (size_t i = 0; i < siglq_control_get_lookback(control); i++) {
        require(self.context, siglq_live_push_history(self.context, self.live, (double)i,
                                                      self.values + i * self.noises, self.noises));
    }
    result.mean = time_mean(&self);
    time_each(&self, &result);
    siglq_live_free(self.live);
    return result;
}

static figures measure_shape(siglq_context *context, shape sizes)
{
    const size_t noises = sizes.channels - 1;
    size_t words = 0;
    require(context, siglq_word_count(context, sizes.channels, sizes.level, &words));
    double *values = random_walk(TICKS + words, noises);
    siglq_control *control = NULL;
    require(context, siglq_control_create(context, 1, noises, 1, sizes.level,
                                          SIGLQ_TRANSFORM_DIFFERENCE, values, words, &control));
    const figures result =
        measure((feed){context, NULL, noises, 0, TICKS, 1.0 / TICKS, values}, control);
    siglq_control_free(control);
    free(values);
    return result;
}

/* The problem of tests/cases/battery.json. */
static siglq_problem *new_battery(siglq_context *context)
{
    const struct {
        siglq_coefficient coefficient;
        size_t length;
        double values[4];
    } parts[] = {{SIGLQ_DYNAMICS_B1, 2, {-1, 0}}, {SIGLQ_DYNAMICS_SIGMA0, 2, {0, 1}},
                 {SIGLQ_COST_A, 4, {0.2}},        {SIGLQ_COST_B, 1, {2}},
                 {SIGLQ_COST_F, 2, {0, -0.5}},    {SIGLQ_COST_E, 4, {5, -0.5, -0.5, 0}}};
    siglq_problem *problem = NULL;
    require(context, siglq_problem_create(context, 2, 1, 1, HOURS, &problem));
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        require(context, siglq_problem_set_coefficient(context, problem, parts[i].coefficient, 0,
                                                       parts[i].values, parts[i].length));
    }
    require(context, siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, -1, 1));
    require(context, siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_STATE, 0, -2, 2));
    return problem;
}

/* Its control has feedback, limits, a look-back of a day and 28 words. Each day is a run. */
static figures measure_battery(siglq_context *context)
{
    size_t midnights[TICKS / HOURS - 2];
    const size_t days = sizeof midnights / sizeof *midnights;
    for (size_t day = 0; day < days; day++) {
        midnights[day] = (day + 1) * HOURS;
    }
    double *prices = random_walk(TICKS, 1);
    siglq_problem *problem = new_battery(context);
    siglq_driver *driver = NULL;
    siglq_solver *solver = NULL;
    siglq_result *fit = NULL;
    require(context, siglq_driver_create_windows(context, 1, HOURS, TICKS, prices,
                                                 (siglq_transform[]){SIGLQ_TRANSFORM_DIFFERENCE},
                                                 HOURS, HOURS, days, midnights, &driver));
    require(context, siglq_solver_create(context, &solver));
    require(context, siglq_solver_set_feedback(context, solver, 1));
    require(context, siglq_solver_set_control_level(context, solver, 6));
    require(context, siglq_solver_set_noise_degree(context, solver, 1));
    require(context, siglq_solver_run(context, solver, problem, driver, &fit));
    const figures result =
        measure((feed){context, NULL, 1, 2, HOURS, 1, prices}, siglq_result_get_control(fit));
    siglq_result_free(fit);
    siglq_solver_free(solver);
    siglq_driver_free(driver);
    siglq_problem_free(problem);
    free(prices);
    return result;
}

static void print_figures(const figures *columns, size_t count, double most_mean)
{
    static const char *const names[] = {"Mean", "Median", "99.9th percentile"};
    for (size_t row = 0; row < 3; row++) {
        double values[SHAPES];
        for (size_t i = 0; i < count; i++) {
            values[i] = (double[]){columns[i].mean, columns[i].median, columns[i].tail}[row];
        }
        print_row(names[row], values, count, 0, row == 0 ? most_mean : HUGE_VAL);
    }
}

int main(void)
{
    siglq_context *context = new_context(1);
    figures columns[SHAPES];
    for (size_t i = 0; i < SHAPES; i++) {
        columns[i] = measure_shape(context, TABLE_SHAPES[i]);
    }
    print_heading("A live tick, in ns", TABLE_SHAPES, SHAPES);
    print_figures(columns, SHAPES, HUGE_VAL);

    columns[0] = measure_battery(context);
    puts("\nA tick of the battery, in ns: at most 100 on average\n\n| | Battery |\n|---|---|");
    print_figures(columns, 1, 100);

    time_each(NULL, columns);
    printf("\nThe quantiles include one reading of the clock: %.0f ns\n", columns[0].median);
    print_misses();
    siglq_context_free(context);
    return 0;
}
