/* Checks of a whole problem, and of what it is used with.
 *
 * On an interval, B(t) is a weighted mean of its Bernstein coefficients, and the first and last are
 * its values at the ends. So it is positive definite there if they all are, and halving the
 * interval settles every other case: no dip between sample points can be missed. */
#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"
#include "problem/needs.h"

enum {
    MOST_HALVINGS = 26 /* the coefficients are then within rounding of the values */
};

/* The least eigenvalue that counts as positive, relative to the terms of the diagonal. */
static const double DEFINITE_MARGIN = 1e-14;
static const double SEMIDEFINITE_MARGIN = -1e-10;

typedef struct bisection {
    size_t order;
    size_t terms;
    double *factor; /* scratch for one matrix */
    double failure; /* where B is not positive definite, as a fraction of the horizon */
} bisection;

static bool is_definite(const bisection *self, const double *matrix)
{
    memcpy(self->factor, matrix, self->order * self->order * sizeof *matrix);
    return slq_cholesky(self->order, self->factor);
}

/* `points` holds the coefficients on [start, start + 2^-depth], and is followed by room for those
 * of every deeper interval. */
static bool stays_definite(bisection *self, double *points, double start, int depth)
{
    const size_t size = self->order * self->order;
    size_t definite = 0;
    while (definite < self->terms && is_definite(self, points + definite * size)) {
        definite++;
    }
    if (definite == self->terms) {
        return true;
    }
    if (definite == 0 || depth == MOST_HALVINGS) {
        self->failure = start;
        return false;
    }
    /* De Casteljau's rule leaves the right half in place. */
    double *left = points + self->terms * size;
    for (size_t round = 0; round < self->terms; round++) {
        memcpy(left + round * size, points, size * sizeof *points);
        for (size_t i = 0; i < (self->terms - 1 - round) * size; i++) {
            points[i] = points[i] / 2 + points[i + size] / 2;
        }
    }
    return stays_definite(self, left, start, depth + 1) &&
           stays_definite(self, points, start + ldexp(1, -depth - 1), depth + 1);
}

/* The Bernstein coefficients on [0, T] of B, with each term's diagonal lowered by `margin`. */
static void fill_points(const siglq_problem *problem, size_t terms, double margin, double *points)
{
    const size_t order = problem->controls;
    for (size_t power = 0; power < terms; power++) {
        const double *term = problem->terms[SIGLQ_COST_B][power];
        double weight = pow(problem->horizon, (double)power);
        for (size_t i = terms; term != NULL && i-- > power;) {
            double *point = points + i * order * order;
            slq_add_scaled(order * order, weight, term, point);
            for (size_t k = 0; k < order; k++) {
                point[k * order + k] -= margin * weight * fabs(term[k * order + k]);
            }
            weight *= (double)(i - power) / (double)slq_max(i, 1);
        }
    }
    for (size_t i = 0; margin < 0 && i < terms; i++) {
        for (size_t k = 0; k < order; k++) {
            points[(i * order + k) * order + k] += DBL_MIN;
        }
    }
}

/* Checks B on one piece of the problem, which starts at `start`. */
static siglq_status check_piece(siglq_context *context, const siglq_problem *piece, bool definite,
                                bool table, double start)
{
    bisection self = {.order = piece->controls,
                      .terms = slq_max(1, slq_problem_terms(piece, SIGLQ_COST_B))};
    const size_t size = self.order * self.order;
    const size_t matrices = self.terms == 1 ? 1 : self.terms * (MOST_HALVINGS + 1);
    SLQ_TRY(slq_check_memory(context, "checking B",
                             sizeof(double) * (double)size * (double)(matrices + 1)));
    SLQ_TRY(slq_blas_prepare(context));
    SLQ_ARENA(arena);
    double *points = SLQ_NEW(&arena, matrices * size, double);
    self.factor = SLQ_NEW(&arena, size, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    fill_points(piece, self.terms, definite ? DEFINITE_MARGIN : SEMIDEFINITE_MARGIN, points);
    SLQ_TRY(slq_check_result(context, "B", points, self.terms * size));
    if (stays_definite(&self, points, 0, 0)) {
        return SIGLQ_OK;
    }
    if (self.terms == 1 && !table) {
        return SLQ_INVALID(context, "B is not positive %sdefinite", definite ? "" : "semi");
    }
    return SLQ_INVALID(context, "B is not positive %sdefinite at t = %.6g", definite ? "" : "semi",
                       table ? start : self.failure * piece->horizon);
}

siglq_status siglq_problem_check(siglq_context *context, const siglq_problem *problem)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem);
    const bool definite = slq_problem_needs_definite_b(problem);
    const bool table = problem->tables[SIGLQ_COST_B].rows > 0;
    if (definite && slq_problem_terms(problem, SIGLQ_COST_B) == 0) {
        return SLQ_INVALID(context, "B is zero, but must be positive definite");
    }
    double end = problem->horizon;
    do {
        siglq_problem piece;
        end = slq_problem_piece(problem, end, &piece);
        SLQ_TRY(check_piece(context, &piece, definite, table, end));
    } while (table && end > 0);
    return SIGLQ_OK;
}

siglq_status slq_problem_check_noise(siglq_context *context, const siglq_problem *problem,
                                     const char *name, size_t noises, double horizon)
{
    if (noises != problem->noises) {
        return SLQ_INVALID(context, "the %s has %zu noises, but the problem has %zu", name, noises,
                           problem->noises);
    }
    if (fabs(horizon - problem->horizon) > 1e-14 * horizon) {
        return SLQ_INVALID(context, "the %s has horizon %.15g, but the problem has %.15g", name,
                           horizon, problem->horizon);
    }
    return SIGLQ_OK;
}

static siglq_status check_inputs(siglq_context *context, const siglq_problem *problem,
                                 const slq_source *source)
{
    const siglq_transform *transforms = source->transforms;
    size_t inputs = 0;
    for (size_t c = 0; transforms != NULL && c < source->noises; c++) {
        if (transforms[c] == SIGLQ_TRANSFORM_INPUT) {
            inputs++;
        } else if (inputs > 0) {
            return SLQ_INVALID(context, "column %zu of the driver is a noise, but follows an input",
                               c);
        }
    }
    if (inputs != problem->inputs) {
        return SLQ_INVALID(
            context,
            "the problem has %zu inputs, but the driver has %zu: an input is a column "
            "of a series or of observed paths, after the noises",
            problem->inputs, inputs);
    }
    return SIGLQ_OK;
}

static siglq_status check_carry(siglq_context *context, const siglq_problem *problem,
                                const slq_source *source)
{
    if (!source->endless) {
        return SLQ_INVALID(context, "carry needs the windows of a series, each starting where the "
                                    "last one ends: the stride must be the window");
    }
    for (size_t i = 0; i < problem->valued; i++) {
        const size_t noise = problem->valued_noises[i];
        if (source->transforms[noise] != SIGLQ_TRANSFORM_LEVEL) {
            return SLQ_INVALID(context,
                               "with carry the noise %s must be a level, as its value is used: "
                               "otherwise it would jump to 0 between windows",
                               problem->column_names[noise]);
        }
    }
    return SIGLQ_OK;
}

siglq_status slq_problem_check_driver(siglq_context *context, const siglq_problem *problem,
                                      const siglq_driver *driver)
{
    const slq_source *source = driver->source;
    SLQ_TRY(check_inputs(context, problem, source));
    SLQ_TRY(slq_problem_check_noise(context, problem, "driver", source->noises - problem->inputs,
                                    source->horizon));
    SLQ_TRY(problem->carried != NULL ? check_carry(context, problem, source) : SIGLQ_OK);
    if (problem->calculus == SIGLQ_CALCULUS_ITO && !source->brownian &&
        slq_problem_terms(problem, SIGLQ_DYNAMICS_SIGMA2) > 0) {
        return SLQ_INVALID(context, "Ito calculus with sigma2 != 0 holds for Brownian noise only: "
                                    "write the problem in Stratonovich form for this driver");
    }
    return siglq_problem_check(context, problem);
}
