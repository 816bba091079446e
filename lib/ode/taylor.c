/* Integrates backward by Taylor series. A step adds terms until each entry's are negligible beside
 * that entry's own, so the accuracy does not depend on units; if they are not, it is shortened. */
#include "ode/taylor.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/arena.h"
#include "core/blas.h"
#include "core/check.h"
#include "problem/problem.h"
#include "words/words.h"

enum {
    BASE_TERMS = 30,
    MOST_TERMS = BASE_TERMS + 2 * SLQ_MAX_POWER + 1,
    MOST_POWERS = 2 * SLQ_MAX_LEVEL + 2 * SLQ_MAX_POWER + 2,
    STEPS_PER_REPORT = 64,
    TRIAL_STEPS = 2000 /* after which their pace predicts the rest */
};

static const double NEGLIGIBLE = DBL_EPSILON / 16;
static const double FLOOR = 1e-30; /* an entry this far below the largest counts as zero */
static const double FIRST_STEP = 0.0625;
static const double MOST_STEPS = 1e6;
static const double POLE_STEP = 1e-12; /* relative to the time covered */

typedef struct stepper {
    const slq_ode *ode;
    double *terms;
    double *magnitudes; /* of each entry's terms, summed */
    double largest;     /* of the entries of y so far */
} stepper;

size_t slq_series_limit(size_t terms)
{
    return BASE_TERMS + terms;
}

double slq_ode_bytes(size_t terms)
{
    return sizeof(double) * (double)(slq_series_limit(terms) + 1);
}

/* Builds the series of one step, and returns whether it converges. A polynomial coefficient can
 * make some terms vanish, so several must be negligible in a row; and the first step, where whole
 * entries start from zero, takes every term. */
static bool expand(stepper *self, slq_series *y, bool first)
{
    const slq_ode *ode = self->ode;
    const size_t limit = slq_series_limit(ode->terms);
    double largest = self->largest;
    size_t quiet = 0;
    for (size_t i = 0; i < ode->size; i++) {
        self->magnitudes[i] = fabs(self->terms[i]);
    }
    for (y->count = 1; y->count < limit && (first || quiet <= ode->terms); y->count++) {
        double *term = self->terms + y->count * ode->size;
        memset(term, 0, ode->size * sizeof *term);
        ode->derive(ode->data, *y, term);
        const double factor = y->length / (double)y->count;
        const double floor = FLOOR * largest;
        bool negligible = true;
        for (size_t i = 0; i < ode->size; i++) {
            term[i] *= factor;
            self->magnitudes[i] += fabs(term[i]);
            negligible &= fabs(term[i]) <= NEGLIGIBLE * (self->magnitudes[i] + floor);
            largest = fabs(term[i]) > largest ? fabs(term[i]) : largest;
        }
        quiet = negligible ? quiet + 1 : 0;
    }
    y->count -= quiet > ode->terms ? quiet - ode->terms - 1 : 0;
    return quiet > ode->terms && slq_all_finite(self->magnitudes, ode->size);
}

/* Moves the start of the series to its end, adding the small terms first. */
static void advance(stepper *self, slq_series y, double *end)
{
    const size_t size = self->ode->size;
    memset(end, 0, size * sizeof *end);
    for (size_t k = y.count; k-- > 0;) {
        slq_add_scaled(size, 1, slq_series_term(y, k), end);
    }
    for (size_t i = 0; i < size; i++) {
        self->largest = fabs(end[i]) > self->largest ? fabs(end[i]) : self->largest;
    }
    memcpy(self->terms, end, size * sizeof *end);
}

siglq_status slq_ode_solve(siglq_context *context, const slq_ode *ode, double from, double to,
                           double *y, double *pole)
{
    const size_t limit = slq_series_limit(ode->terms);
    SLQ_ARENA(arena);
    stepper self = {.ode = ode};
    self.terms = SLQ_NEW(&arena, limit * ode->size, double);
    self.magnitudes = SLQ_NEW(&arena, ode->size, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    memcpy(self.terms, y, ode->size * sizeof *y);
    advance(&self, (slq_series){.count = 1, .terms = self.terms}, y);

    /* Counting from `from` resolves a boundary layer there, however thin. */
    const double span = from - to;
    double covered = 0;
    double length = FIRST_STEP;
    for (size_t tries = 0; covered < span; tries++) {
        if (tries % STEPS_PER_REPORT == 0) {
            SLQ_TRY(slq_progress(context, ode->stage, covered / span));
        }
        if (length <= POLE_STEP * covered || length < DBL_MIN) {
            *pole = from - covered;
            return self.largest > 1e250 || covered == 0 ? slq_overflow(context, "the cost")
                                                        : SIGLQ_UNBOUNDED;
        }
        if (tries > TRIAL_STEPS && (double)tries > TRIAL_STEPS + MOST_STEPS * covered) {
            return SLQ_FAIL(
                context, SIGLQ_OVER_LIMIT,
                "the problem is too stiff: %s would take about %.1e steps, but the limit is %.0e",
                ode->stage, (double)tries / covered, MOST_STEPS);
        }
        const bool last = length >= span - covered;
        slq_series series = {from - covered, last ? span - covered : length, 0, ode->size,
                             self.terms};
        if (!expand(&self, &series, covered == 0)) {
            length = series.length / 2;
            continue;
        }
        if (ode->accept != NULL) {
            ode->accept(ode->data, series);
        }
        advance(&self, series, y);
        covered = last ? span : covered + length;
        const size_t spare = limit - series.count;
        length *= spare > 14 ? 2 : 0.85 + 0.04 * (double)spare;
    }
    return SIGLQ_OK;
}

siglq_status slq_ode_solve_linear(siglq_context *context, const slq_ode *ode, double from,
                                  double to, double *y)
{
    const siglq_status status = slq_ode_solve(context, ode, from, to, y, &(double){0});
    return status == SIGLQ_UNBOUNDED ? slq_overflow(context, "the cost") : status;
}

void slq_series_add_moments(slq_series y, size_t size, size_t powers, double *moments)
{
    /* I(p, k), the integral of t^p x^k over x in [0, 1], by parts, in which every term is positive:
     * (k + 1) I(p, k) = end^p + p length I(p - 1, k + 1). */
    enum {
        ROWS = 16 /* of I in one product */
    };
    double integrals[MOST_TERMS + MOST_POWERS] = {0};
    double weights[ROWS * MOST_TERMS];
    const double end = fmax(y.time - y.length, 0);
    double end_power = 1;
    for (size_t p = 0; p < powers; p++) {
        for (size_t k = 0; k + p + 1 < y.count + powers; k++) {
            integrals[k] = (end_power + (double)p * y.length * integrals[k + 1]) / (double)(k + 1);
        }
        end_power *= end;
        memcpy(weights + p % ROWS * y.count, integrals, y.count * sizeof *weights);
        if (p % ROWS == ROWS - 1 || p + 1 == powers) {
            slq_add_product(p % ROWS + 1, size, y.count, y.length, slq_plain(weights, y.count),
                            slq_plain(y.terms, y.pitch), moments + (p - p % ROWS) * size, size);
        }
    }
}
