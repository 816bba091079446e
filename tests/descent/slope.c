/* The backward pass against finite differences of the forward one, and that against a backtest. */
#include "ledgers.h"

#include "descent/lbfgs.h"
#include "descent/sample.h"

typedef struct setup {
    slq_arena arena;
    siglq_problem *problem;
    siglq_driver *driver;
    siglq_control *control;
    slq_ledger ledger;
    slq_sample sample;
} setup;

static void release(void *arena)
{
    slq_arena_free(arena);
}

/* A fitted control, with its coefficients shaken so that it is at no optimum. */
static setup *set_up(unsigned traits, size_t windows)
{
    setup *self = scratch(1, sizeof *self);
    keep_handle(&self->arena, release);
    self->problem = parse(random_ledger(traits));
    self->driver = spiky_windows(self->problem, windows);
    siglq_solver *solver = feedback_solver(1);
    OK(siglq_solver_set_squash(context, solver, 1));
    const siglq_control *fitted = fit_control(solver, self->problem, slice(self->driver, 0, 3));
    OK(siglq_control_copy(context, fitted, &self->control));
    keep_control(self->control);
    for (size_t row = 0; row < slq_control_rows(self->control); row++) {
        const bool zoned = slq_control_pays_spread(self->problem, row % 2);
        for (size_t i = 0; i < self->control->features.count; i++) {
            slq_control_row(self->control, row)[i] = row < 2 || zoned ? 0.3 * random_value() : 0;
        }
    }
    OK(slq_ledger_create(context, &self->arena, self->problem, &self->ledger));
    return self;
}

static void record(setup *self, size_t gap, size_t gap_end)
{
    self->sample = (slq_sample){
        .selection = {&self->ledger, self->driver, {NULL, NULL}, gap, gap_end}, .stage = "testing"};
    OK(slq_sample_record(context, &self->arena, self->control, 0, &self->sample));
}

static double value_at(setup *self, const double *taus)
{
    double value = 0;
    OK(slq_sample_evaluate(context, &self->sample, self->control, taus, HUGE_VAL, &value));
    return value;
}

START_TEST(the_slope_is_that_of_finite_differences)
{
    const double taus[] = {0.1, 0.03};
    const double step = 1e-6;
    for (size_t m = 0; m < MIXTURE_COUNT; m++) {
        setup *self = set_up(MIXTURES[m], 23);
        const size_t count = self->control->features.count;
        const size_t length = slq_control_rows(self->control) * count;
        double *slopes = doubles(length);
        double *differences = doubles(length);
        FOR_EACH_KERNEL {
            record(self, 7, 9);
            (void)value_at(self, taus);
            for (size_t i = 0; i < length; i++) {
                slopes[i] = self->sample.slopes[i / count * self->sample.pitch + i % count];
            }
            for (size_t i = 0; i < length; i++) {
                double *coefficient = slq_control_row(self->control, i / count) + i % count;
                const double kept = *coefficient;
                *coefficient = kept + step;
                const double above = value_at(self, taus);
                *coefficient = kept - step;
                differences[i] = (above - value_at(self, taus)) / (2 * step);
                *coefficient = kept;
            }
            ALL_CLOSE(slopes, differences, length, 1e-6);
        }
    }
}
END_TEST

START_TEST(the_smooth_law_tends_to_that_of_a_backtest)
{
    for (size_t m = 0; m < MIXTURE_COUNT; m++) {
        if ((MIXTURES[m] & CARRY) == 0) {
            setup *self = set_up(MIXTURES[m], 13);
            record(self, 0, 0);
            const double expected = objective_of(self->control, self->problem, self->driver);
            CLOSE(value_at(self, NULL), expected, 1e-12);
            CLOSE(value_at(self, (double[]){1e-12, 1e-12}), expected, 1e-9);
        }
    }
}
END_TEST

START_TEST(an_endless_run_is_fitted_in_eight_pieces_on_every_kernel)
{
    setup *self = set_up(LIMITS | LOSSES | CARRY, 19);
    double expected = 0;
    for (size_t piece = 0, first = 0; piece < 8; piece++) {
        const size_t windows = piece < 3 ? 3 : 2;
        expected += (double)windows / 19 *
                    objective_of(self->control, self->problem, slice(self->driver, first, windows));
        first += windows;
    }
    FOR_EACH_KERNEL {
        record(self, 0, 0);
        CLOSE(value_at(self, NULL), expected, 1e-12);
    }
}
END_TEST

/* A valley of ten curvatures, whose floor is at 1, and which is a cliff past 1.5. */
static siglq_status valley(siglq_context *own, void *data, const double *x, double bound,
                           double *value, double *slope)
{
    (void)own;
    (void)data;
    (void)bound;
    *value = 0;
    for (size_t i = 0; i < 10; i++) {
        const double curvature = (double)(1 + i * i);
        *value += x[i] > 1.5 ? HUGE_VAL : curvature * (x[i] - 1) * (x[i] - 1) / 2;
        slope[i] = curvature * (x[i] - 1);
    }
    return SIGLQ_OK;
}

START_TEST(lbfgs_finds_the_floor_of_a_valley)
{
    double *x = doubles(10);
    double residual = 1;
    OK(slq_lbfgs_minimise(context, valley, NULL, 10, 1e-9, x, &residual));
    for (size_t i = 0; i < 10; i++) {
        CLOSE(x[i], 1, 1e-3);
    }
    ck_assert_double_lt(residual, 1e-2);
}
END_TEST

MAIN("slope", the_slope_is_that_of_finite_differences, the_smooth_law_tends_to_that_of_a_backtest,
     an_endless_run_is_fitted_in_eight_pieces_on_every_kernel, lbfgs_finds_the_floor_of_a_valley)
