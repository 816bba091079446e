/* Solves a program by one of two methods, and passes on only an answer that has been checked.
 *
 * In the factor's variables it is to minimise y'y / 2 + g'(y, z). Usually nothing depends on the
 * flat variables z. They then stay zero, and y is the nearest feasible point to -g. Every other
 * program goes to the simplex method, as does one whose projection fails its check. */
#include "qp/program.h"

#include <math.h>

#include "core/check.h"
#include "qp/certificate.h"
#include "qp/dense.h"
#include "qp/factor.h"
#include "qp/project.h"
#include "qp/simplex.h"

static const double ACCURATE = 1e-11; /* a residual that needs no second method */
static const double PASSABLE = 1e-6;  /* the largest that a solution may have */
static const double AMPLIFIED = 1e3;  /* a ratio of the part of g in y to g itself */

typedef struct reduction {
    const slq_program *program;
    const slq_factor *factor;
    size_t forms;  /* the constraints, and then the gradient */
    double *table; /* unknowns x forms */
} reduction;

double slq_program_bytes(double unknowns, double constraints)
{
    const double active = fmin(unknowns, constraints);
    return sizeof(double) *
           (unknowns * (2 * constraints + active + 13) + active * active + 12 * constraints);
}

/* Of a form's part in y. */
static double form_length(const reduction *self, size_t form)
{
    double length = 0;
    for (size_t i = 0; i < self->factor->rank; i++) {
        length = hypot(length, self->table[i * self->forms + form]);
    }
    return length;
}

/* The gradient's part in y, unless only a tiny curvature makes that large. */
static double gradient_length(const reduction *self)
{
    const slq_program *program = self->program;
    const double pull =
        slq_largest_product(program->unknowns, program->gradient, self->factor->scales);
    return hypot(fmin(form_length(self, program->constraints), AMPLIFIED * pull),
                 sqrt(program->magnitude));
}

/* Whether any form has a part in z that rounding cannot explain. */
static bool depends_on_flat(const reduction *self)
{
    const slq_factor *factor = self->factor;
    for (size_t form = 0; factor->rank < factor->order && form < self->forms; form++) {
        const double noise =
            slq_factor_noise(factor) *
            (form < self->forms - 1 ? form_length(self, form) : gradient_length(self));
        for (size_t i = factor->rank; i < factor->order; i++) {
            if (fabs(self->table[i * self->forms + form]) >
                (self->program->diagonal[factor->pivots[i]] > 0 ? noise : 0)) {
                return true;
            }
        }
    }
    return false;
}

/* Constraint c on y, divided by `length`. */
static slq_slab make_slab(const reduction *self, size_t c, double length, double *row)
{
    const slq_program *program = self->program;
    for (size_t i = 0; i < self->factor->rank; i++) {
        row[i] = self->table[i * self->forms + c];
    }
    slq_scale(self->factor->rank, 1 / length, row);
    const double offset = slq_program_row(program, c)[program->unknowns];
    return (slq_slab){row, (program->lower[c] - offset) / length,
                      (program->upper[c] - offset) / length, fabs(offset) / length};
}

/* Solves the program with z at zero. `found` stays false if that will not do. */
static siglq_status solve_by_projection(siglq_context *context, const slq_program *program,
                                        const slq_factor *factor, double *x, double *multipliers,
                                        bool *found)
{
    const size_t n = program->unknowns;
    const size_t m = program->constraints;
    SLQ_ARENA(arena);
    const reduction self = {program, factor, m + 1, SLQ_NEW(&arena, n * (m + 1), double)};
    double *rows = SLQ_NEW(&arena, m * factor->rank, double);
    double *lengths = SLQ_NEW(&arena, m, double);
    slq_slab *slabs = SLQ_NEW(&arena, m, slq_slab);
    double *point = SLQ_NEW(&arena, n, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_factor_reduce(factor, program, self.table);
    SLQ_TRY(slq_check_result(context, "the minimiser", self.table, n * self.forms));
    if (depends_on_flat(&self)) {
        return SIGLQ_OK;
    }
    for (size_t c = 0; c < m; c++) {
        const double length = form_length(&self, c);
        lengths[c] = length > 0 ? length : 1;
        slabs[c] = make_slab(&self, c, lengths[c], rows + c * factor->rank);
    }
    for (size_t i = 0; i < factor->rank; i++) {
        point[i] = -self.table[i * self.forms + m];
    }
    SLQ_TRY(slq_project(context, factor->rank, m, slabs, point, multipliers, found));
    slq_factor_restore(factor, point, x);
    for (size_t c = 0; c < m; c++) {
        multipliers[c] /= lengths[c];
    }
    return *found ? SIGLQ_OK
                  : slq_check_contradiction(context, program, factor->scales, multipliers);
}

static siglq_status solve_factored(siglq_context *context, const slq_program *program,
                                   const slq_factor *factor, double *x, double *multipliers,
                                   slq_evidence *evidence)
{
    bool found = false;
    SLQ_TRY(solve_by_projection(context, program, factor, x, multipliers, &found));
    if (found) {
        SLQ_TRY(
            slq_kkt_residuals(context, program, factor, factor->scales, x, multipliers, evidence));
        if (program->constraints == 0 ||
            (evidence->error <= ACCURATE && slq_meets_bounds(program, factor->scales, x))) {
            return SIGLQ_OK;
        }
    }
    SLQ_ARENA(arena);
    double *units = SLQ_NEW(&arena, program->unknowns, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(slq_simplex_solve(context, program, factor, x, multipliers, units));
    SLQ_TRY(slq_kkt_residuals(context, program, factor, units, x, multipliers, evidence));
    if (evidence->error > PASSABLE) {
        return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR,
                        "rounding leaves a condition for a minimum violated by %.1e of its size",
                        evidence->error);
    }
    return SIGLQ_OK;
}

siglq_status slq_program_solve(siglq_context *context, const slq_program *program, double *x,
                               double *multipliers, slq_evidence *evidence)
{
    const size_t n = program->unknowns;
    SLQ_ARENA(arena);
    slq_factor factor;
    SLQ_TRY(slq_factor_create(context, &arena, program, &factor));
    const siglq_status status = solve_factored(context, program, &factor, x, multipliers, evidence);
    slq_factor_release(&factor);
    SLQ_TRY(status);

    evidence->rank = factor.rank;
    evidence->missed_gain =
        factor.rank < n ? evidence->steepest * evidence->steepest / (2 * factor.tolerance) : 0;
    SLQ_TRY(slq_check_result(context, "the minimiser", x, n));
    SLQ_TRY(slq_check_result(context, "a multiplier", multipliers, program->constraints));
    return slq_check_result(context, "the minimum",
                            (double[]){evidence->objective, evidence->dual_residual}, 2);
}
