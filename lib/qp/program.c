/* Solves a program in the factor's variables, where it is to minimise y'y / 2 + g'(y, z).
 *
 * Usually nothing depends on the flat variables z, they stay zero, and y is the nearest feasible
 * point to -g. Otherwise each round adds |z - z_before|^2 / 2 pitch^2, which makes it such a
 * projection again, with a pitch that grows (the proximal point method). */
#include "qp/program.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "qp/factor.h"
#include "qp/project.h"

enum {
    MOST_ROUNDS = 200,
    GROWING_ROUNDS = 16
};

static const double SETTLED = 1e-14;   /* a round's move, relative to the point */
static const double DESCENT = 1e-9;    /* the share of the gradient along a ray that counts */
static const double UNFEASIBLE = 1e-6; /* a residual that must not be passed off as a solution */

typedef struct reduction {
    const slq_program *program;
    slq_factor factor;
    size_t forms;    /* the constraints, and then the gradient */
    double *table;   /* unknowns x forms */
    double *units;   /* of each variable; 0 for a flat one that stays zero */
    double *lengths; /* of each form's part in y, and later of each row in the projection */
    slq_slab *slabs;
    double *point;
} reduction;

double slq_program_bytes(double unknowns, double constraints)
{
    const double active = fmin(unknowns, constraints);
    return sizeof(double) *
           (unknowns * (2 * constraints + active + 13) + active * active + 12 * constraints);
}

static double *gradient_entry(const reduction *self, size_t variable)
{
    return self->table + variable * self->forms + self->forms - 1;
}

static double form_length(const reduction *self, size_t form, size_t first, size_t end)
{
    double length = 0;
    for (size_t i = first; i < end; i++) {
        length = hypot(length, self->table[i * self->forms + form]);
    }
    return length;
}

/* A direction that is only nearly flat, with curvature up to the tolerance, leaves each form a part
 * of about the root of that. Such parts are dropped; a flat variable with a real one gets the unit
 * that makes it a match for y. Returns whether there is any. */
static bool choose_units(const reduction *self)
{
    const slq_factor *factor = &self->factor;
    const size_t last = self->forms - 1;
    bool any = false;
    for (size_t form = 0; form <= last; form++) {
        self->lengths[form] = form_length(self, form, 0, factor->rank);
    }
    self->lengths[last] = hypot(self->lengths[last], sqrt(self->program->magnitude));
    for (size_t i = 0; i < factor->order; i++) {
        self->units[i] = i < factor->rank;
    }
    for (size_t i = factor->rank; i < factor->order; i++) {
        const double noise =
            self->program->diagonal[factor->pivots[i]] > 0 ? 10 * sqrt(factor->tolerance) : 0;
        double *entries = self->table + i * self->forms;
        double strongest = 0;
        for (size_t form = 0; form < last; form++) {
            const double size = fabs(entries[form]);
            if (size > noise * self->lengths[form]) {
                strongest = fmax(
                    strongest, size / (self->lengths[form] > 0
                                           ? self->lengths[form]
                                           : form_length(self, form, factor->rank, factor->order)));
            } else if (size < noise * noise * self->lengths[form]) {
                entries[form] = 0;
            }
        }
        entries[last] = fabs(entries[last]) > noise * self->lengths[last] ? entries[last] : 0;
        self->units[i] = strongest > 0 ? 1 / strongest : entries[last] != 0;
        any |= self->units[i] > 0;
    }
    return any;
}

/* The constraints on the variables from `first` on, each counted in its unit. */
static void fill_slabs(const reduction *self, size_t first)
{
    const slq_program *program = self->program;
    const size_t n = program->unknowns;
    for (size_t form = 0; form < program->constraints; form++) {
        slq_slab *slab = &self->slabs[form];
        double length = 0;
        for (size_t i = 0; i < n; i++) {
            slab->row[i] = i < first ? 0 : self->table[i * self->forms + form] * self->units[i];
            length = hypot(length, slab->row[i]);
        }
        length = length > 0 ? length : 1;
        slq_scale(n, 1 / length, slab->row);
        const double offset = program->rows[form * (n + 1) + n];
        slab->lower = (program->lower[form] - offset) / length;
        slab->upper = (program->upper[form] - offset) / length;
        slab->offset = fabs(offset) / length;
        self->lengths[form] = length;
    }
}

static double norm(size_t length, const double *x)
{
    return sqrt(slq_dot(length, x, x));
}

/* Whether the objective falls along a flat ray that no constraint ends: it does if the nearest such
 * ray to minus the gradient is not zero. `slope` receives the length of the flat gradient. */
static siglq_status find_ray(siglq_context *context, const reduction *self, double *multipliers,
                             double *slope, bool *found)
{
    const size_t n = self->factor.order;
    fill_slabs(self, self->factor.rank);
    for (size_t form = 0; form < self->program->constraints; form++) {
        slq_slab *slab = &self->slabs[form];
        *slab = (slq_slab){slab->row, isinf(slab->lower) ? slab->lower : 0,
                           isinf(slab->upper) ? slab->upper : 0, 0};
    }
    for (size_t i = 0; i < n; i++) {
        self->point[i] = i < self->factor.rank ? 0 : -*gradient_entry(self, i) * self->units[i];
    }
    *slope = norm(n, self->point);
    SLQ_TRY(
        slq_project(context, n, self->program->constraints, self->slabs, self->point, multipliers));
    *found = norm(n, self->point) > DESCENT * *slope;
    return SIGLQ_OK;
}

/* A first pitch over which the flat gradient moves about as far as the constraints lie. */
static double first_stride(const reduction *self, double slope)
{
    fill_slabs(self, 0);
    double reach = HUGE_VAL;
    for (size_t form = 0; form < self->program->constraints; form++) {
        const double bounds[] = {fabs(self->slabs[form].lower), fabs(self->slabs[form].upper)};
        for (size_t side = 0; side < 2; side++) {
            reach = bounds[side] > 0 ? fmin(reach, bounds[side]) : reach;
        }
    }
    const double pitch = slope > 0 && isfinite(reach) ? sqrt(reach / slope) : 1;
    return self->factor.rank > 0 ? fmin(fmax(pitch, 1e-3), 1e3) : pitch;
}

/* One round from `reduced`, which is (y, z). `drift` receives how far z moved, relative to the
 * point: the share of the gradient that nothing balances yet. */
static siglq_status run_round(siglq_context *context, const reduction *self, double *reduced,
                              double *multipliers, double *drift)
{
    const size_t n = self->factor.order;
    fill_slabs(self, 0);
    for (size_t i = 0; i < n; i++) {
        const double before =
            i >= self->factor.rank && self->units[i] > 0 ? reduced[i] / self->units[i] : 0;
        self->point[i] = before - *gradient_entry(self, i) * self->units[i];
    }
    const double reach = norm(n, self->point);
    SLQ_TRY(
        slq_project(context, n, self->program->constraints, self->slabs, self->point, multipliers));
    double move = 0;
    for (size_t i = 0; i < n; i++) {
        if (i >= self->factor.rank && self->units[i] > 0) {
            move = hypot(move, self->point[i] - reduced[i] / self->units[i]);
        }
        reduced[i] = self->point[i] * self->units[i];
    }
    for (size_t form = 0; form < self->program->constraints; form++) {
        multipliers[form] /= self->lengths[form];
    }
    *drift = move > 0 ? move / (reach + norm(n, self->point)) : 0;
    return SIGLQ_OK;
}

static siglq_status solve_reduced(siglq_context *context, const reduction *self, double *reduced,
                                  double *multipliers)
{
    const size_t rank = self->factor.rank;
    bool unbounded = false;
    double growth = 1;
    if (choose_units(self)) {
        double slope = 0;
        SLQ_TRY(find_ray(context, self, multipliers, &slope, &unbounded));
        growth = first_stride(self, slope);
    }
    bool settled = false;
    double drift = HUGE_VAL;
    for (size_t round = 0; round < MOST_ROUNDS && !settled; round++) {
        slq_scale(self->factor.order - rank, growth, self->units + rank);
        const double before = drift;
        SLQ_TRY(run_round(context, self, reduced, multipliers, &drift));
        /* A tiny drift that has stopped falling is rounding in the gradient, and would never end.
         */
        settled = !(drift > SETTLED) || (drift < DESCENT && drift > before / 2);
        if (unbounded) { /* and feasible, as the round has shown */
            return SLQ_FAIL(context, SIGLQ_UNBOUNDED,
                            "the objective is unbounded below: it falls along a direction in which "
                            "it does not curve");
        }
        growth = round < GROWING_ROUNDS ? 3 : 1;
    }
    if (!settled) {
        return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR,
                        "the objective's flat directions did not settle in %d rounds", MOST_ROUNDS);
    }
    return SIGLQ_OK;
}

static siglq_status solve_factored(siglq_context *context, const reduction *self, double *x,
                                   double *multipliers)
{
    const slq_program *program = self->program;
    const size_t n = program->unknowns;
    const size_t m = program->constraints;
    SLQ_ARENA(arena);
    double *rows = SLQ_NEW(&arena, m * n, double);
    double *reduced = SLQ_NEW(&arena, n, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < m; i++) {
        self->slabs[i].row = rows + i * n;
        slq_factor_load_form(&self->factor, program->rows + i * (n + 1), i, self->forms,
                             self->table);
    }
    slq_factor_load_form(&self->factor, program->gradient, m, self->forms, self->table);
    slq_factor_reduce_forms(&self->factor, self->forms, self->table);
    SLQ_TRY(slq_check_result(context, "the minimiser", self->table, n * self->forms));
    SLQ_TRY(solve_reduced(context, self, reduced, multipliers));
    slq_factor_restore(&self->factor, reduced, x);
    return SIGLQ_OK;
}

siglq_status slq_program_solve(siglq_context *context, const slq_program *program, double *x,
                               double *multipliers, slq_evidence *evidence)
{
    const size_t n = program->unknowns;
    const size_t m = program->constraints;
    SLQ_ARENA(arena);
    reduction self = {.program = program, .forms = m + 1};
    self.table = SLQ_NEW(&arena, n * self.forms, double);
    self.units = SLQ_NEW(&arena, n, double);
    self.lengths = SLQ_NEW(&arena, self.forms, double);
    self.slabs = SLQ_NEW(&arena, m, slq_slab);
    self.point = SLQ_NEW(&arena, n, double);
    SLQ_TRY(slq_factor_create(context, &arena, program, &self.factor));
    const siglq_status status = solve_factored(context, &self, x, multipliers);
    slq_factor_release(&self.factor);
    SLQ_TRY(status);

    evidence->rank = self.factor.rank;
    slq_kkt_residuals(program, self.factor.scales, x, multipliers, evidence);
    evidence->missed_gain =
        self.factor.rank < n ? evidence->steepest * evidence->steepest / (2 * self.factor.tolerance)
                             : 0;
    SLQ_TRY(slq_check_result(context, "the minimiser", x, n));
    SLQ_TRY(slq_check_result(context, "a multiplier", multipliers, m));
    SLQ_TRY(slq_check_result(context, "the minimum",
                             (double[]){evidence->objective, evidence->dual_residual}, 2));
    if (evidence->primal_residual > UNFEASIBLE) {
        return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR,
                        "rounding leaves a constraint violated by %.1e of its size",
                        evidence->primal_residual);
    }
    return SIGLQ_OK;
}
