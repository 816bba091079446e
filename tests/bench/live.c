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
    FITTED_DAYS = 90,
    TIMED = 40 * TICKS, /* one by one */
};

/* The problem of tests/cases/storage.lq. */
static const char STORAGE[] = "horizon 24\n"
                              "noise price: level\n"
                              "state charge = 2\n"
                              "control output\n"
                              "d(charge) = -output * dt\n"
                              "cost purchases = price * max(-output, 0) / 0.88 * dt\n"
                              "cost sales = (10 - price) * max(output, 0) * dt\n"
                              "limit -0.88 <= output <= 1\n"
                              "limit 0 <= charge <= 4\n"
                              "settle start\n"
                              "carry charge\n";

typedef struct feed {
    siglq_context *context;
    siglq_live *live;
    size_t noises;
    size_t states;
    size_t run;  /* the ticks from one reset to the next */
    double step; /* the time between them */
    double *values;
    bool endless; /* its clock runs on, and it is never reset */
    size_t ticks; /* so far */
} feed;

/* Nanoseconds. */
typedef struct figures {
    double mean, median, tail;
} figures;

/* The state swings through the battery's limits, so that some ticks are clipped. */
static void push(feed *self, size_t start, size_t tick)
{
    const double time = (double)(self->endless ? self->ticks++ : tick) * self->step;
    const double *values = self->values + (start + tick) * self->noises;
    double control = 0;
    siglq_status status = SIGLQ_OK;
    if (tick == 0 && !self->endless) {
        siglq_live_reset(self->live);
    }
    if (self->states == 0) {
        status =
            siglq_live_push(self->context, self->live, time, values, self->noises, &control, 1);
    } else {
        const double state[] = {(double)tick / 6 - (self->endless ? 0 : 2),
                                values[0] - self->values[start]};
        status = siglq_live_push_state(self->context, self->live, time, values, self->noises, state,
                                       self->states, &control, 1, &(unsigned){0});
    }
    if (status != SIGLQ_OK) {
        require(self->context, status);
    }
}

/* Of the processor's time, in the best turn. */
static double time_mean(feed *self)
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
static void time_each(feed *self, figures *result)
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
    for (; self.ticks < siglq_control_get_history(control); self.ticks++) {
        require(self.context,
                siglq_live_push_history(self.context, self.live, (double)self.ticks,
                                        self.values + self.ticks * self.noises, self.noises));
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
        measure((feed){context, NULL, noises, 0, TICKS, 1.0 / TICKS, values, false, 0}, control);
    siglq_control_free(control);
    free(values);
    return result;
}

/* The problem of tests/cases/battery.json, which is reset each midnight. */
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

/* Fits a control of degree 1 with a look-back of a day, and feeds it. Each day is a run. */
static figures measure_days(siglq_context *context, const siglq_problem *problem,
                            siglq_solver *solver, size_t history)
{
    size_t midnights[FITTED_DAYS];
    for (size_t day = 0; day < FITTED_DAYS; day++) {
        midnights[day] = history + day * HOURS;
    }
    double *prices = random_walk(TICKS, 1);
    const siglq_transform transform = siglq_problem_get_transform(problem, 0);
    siglq_driver *driver = NULL;
    siglq_result *fit = NULL;
    require(context, siglq_driver_create_windows(context, 1, HOURS, TICKS, prices, &transform,
                                                 history, HOURS, FITTED_DAYS, midnights, &driver));
    require(context, siglq_solver_set_noise_degree(context, solver, 1));
    require(context, siglq_solver_set_lookback(context, solver, HOURS));
    require(context, siglq_solver_run(context, solver, problem, driver, &fit));
    const siglq_control *control = siglq_result_get_control(fit);
    const feed days = {context, NULL, 1,      siglq_control_get_states(control),
                       HOURS,   1,    prices, siglq_control_has_carry(control),
                       0};
    const figures result = measure(days, control);
    siglq_result_free(fit);
    siglq_driver_free(driver);
    free(prices);
    return result;
}

static siglq_solver *new_solver(siglq_context *context, size_t level)
{
    siglq_solver *solver = NULL;
    require(context, siglq_solver_create(context, &solver));
    require(context, siglq_solver_set_feedback(context, solver, 1));
    require(context, siglq_solver_set_control_level(context, solver, level));
    return solver;
}

static figures measure_battery(siglq_context *context)
{
    siglq_problem *problem = new_battery(context);
    siglq_solver *solver = new_solver(context, 6);
    const figures result = measure_days(context, problem, solver, HOURS);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    return result;
}

/* storage.lq with squashing and a season of a week's days. */
static figures measure_storage(siglq_context *context, size_t level, size_t memories)
{
    siglq_problem *problem = NULL;
    require(context,
            siglq_problem_parse(context, STORAGE, sizeof STORAGE - 1, 0, NULL, NULL, &problem));
    siglq_solver *solver = new_solver(context, level);
    require(context, siglq_solver_set_memory(context, solver, memories, (double[]){2, 8, 32}));
    require(context, siglq_solver_set_squash(context, solver, 1));
    require(context, siglq_solver_set_season(context, solver, HOURS, 7));
    const figures result = measure_days(context, problem, solver, (size_t)7 * HOURS);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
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

    columns[0] = measure_storage(context, 6, 0);
    columns[1] = measure_storage(context, 8, 0);
    columns[2] = measure_storage(context, 4, 3);
    puts("\nA tick of storage.lq, in ns: at most 200 on average\n\n"
         "| | Level 6 | Level 8 | Level 4, three memories |\n|---|---|---|---|");
    print_figures(columns, 3, 200);

    time_each(NULL, columns);
    printf("\nThe quantiles include one reading of the clock: %.0f ns\n", columns[0].median);
    print_misses();
    siglq_context_free(context);
    return 0;
}
