/* Every sum is judged against the size of its terms, so that no verdict depends on units. */
#include "qp/certificate.h"

#include "qp/dense.h"

static const double CANCELLED = 1e-11; /* a sum that counts as zero */
static const double CLEAR = 1e-9;      /* a sum that does not */
static const double ROUNDING = 1e-15;  /* of the largest entry of a vector */
static const double FEW_DIGITS = 1e-5;
static const double NEGLIGIBLE = 1e-12; /* terms, beside the size that they could have */

static slq_sum add_products(slq_sum total, size_t count, const double *a, size_t pitch,
                            const double *b)
{
    for (size_t i = 0; i < count; i++) {
        slq_sum_add(&total, a[i * pitch] * b[i]);
    }
    return total;
}

static double relative(double residual, double size)
{
    return residual > 0 ? residual / size : 0;
}

static slq_sum row_at(const slq_program *program, size_t c, const double *x)
{
    const size_t n = program->unknowns;
    const double *row = slq_program_row(program, c);
    return add_products((slq_sum){row[n], fabs(row[n])}, n, row, 1, x);
}

/* Entry i of A'y. */
static slq_sum column_at(const slq_program *program, size_t i, const double *y)
{
    return add_products((slq_sum){0, 0}, program->constraints, program->rows + i,
                        program->unknowns + 1, y);
}

/* Writes Hx, and the size of the terms of each entry. */
static void multiply(const slq_program *program, const double *x, double *values, double *sizes)
{
    const size_t n = program->unknowns;
    for (size_t i = 0; i < n; i++) {
        const double *row = program->hessian + i * n;
        const slq_sum own = add_products((slq_sum){0, 0}, 1, program->diagonal + i, 1, x + i);
        const slq_sum total = add_products(own, i, row, 1, x);
        const double along = x[i];
        for (size_t j = 0; j < i; j++) {
            values[j] += row[j] * along;
            sizes[j] += fabs(row[j] * along);
        }
        values[i] = total.value;
        sizes[i] = total.size;
    }
}

/* The largest unknown, in its unit. Its rounding may spread to all the others. */
static double reach_of(const slq_program *program, const double *units, const double *x)
{
    double reach = 0;
    for (size_t i = 0; i < program->unknowns; i++) {
        reach = fmax(reach, fabs(x[i]) / units[i]);
    }
    return reach;
}

/* A row at x, with a size of at least the rounding that can have spread to it. */
static slq_sum spread_row_at(const slq_program *program, size_t c, const double *units,
                             double reach, const double *x)
{
    slq_sum value = row_at(program, c, x);
    for (size_t i = 0; i < program->unknowns; i++) {
        value.size = fmax(value.size, fabs(slq_program_row(program, c)[i]) * units[i] * reach);
    }
    return value;
}

static double violation_of(const slq_program *program, size_t c, slq_sum value)
{
    const double excess = fmax(value.value - program->upper[c], program->lower[c] - value.value);
    return relative(excess, value.size + excess);
}

siglq_status slq_kkt_residuals(siglq_context *context, const slq_program *program,
                               const slq_factor *factor, const double *units, const double *x,
                               const double *multipliers, slq_evidence *evidence)
{
    SLQ_ARENA(arena);
    double *values = SLQ_NEW(&arena, program->unknowns, double);
    double *sizes = SLQ_NEW(&arena, program->unknowns, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    multiply(program, x, values, sizes);
    const double energy = fabs(slq_dot(program->unknowns, x, values));
    const double doubt = factor->rank < factor->order
                             ? slq_factor_noise(factor) * sqrt(energy + program->magnitude)
                             : 0;
    *evidence = (slq_evidence){.objective = 0};
    double residual = 0;
    double unexplained = 0;
    double size = 0;
    double stiffest = 0;
    for (size_t i = 0; i < program->unknowns; i++) {
        const double gradient = program->gradient[i];
        const double left = fabs(values[i] + gradient + column_at(program, i, multipliers).value);
        evidence->objective += x[i] * (values[i] / 2 + gradient);
        evidence->steepest = fmax(evidence->steepest, factor->scales[i] * left);
        residual = fmax(residual, units[i] * left);
        size = fmax(size, units[i] * (sizes[i] + fabs(gradient)));
        stiffest = fmax(stiffest, units[i] * program->diagonal[i] * units[i]);
        if (left > doubt * sqrt(program->diagonal[i])) {
            unexplained = fmax(unexplained, units[i] * left);
        }
    }
    /* If every term is itself rounding, it is that of the largest unknown. */
    const double reach = reach_of(program, units, x);
    size = size > NEGLIGIBLE * stiffest * reach ? size : stiffest * reach;
    unexplained = unexplained > ROUNDING * stiffest * reach ? unexplained : 0;
    evidence->dual_residual = relative(residual, size);

    for (size_t c = 0; c < program->constraints; c++) {
        const slq_sum value = spread_row_at(program, c, units, reach, x);
        evidence->primal_residual =
            fmax(evidence->primal_residual, violation_of(program, c, value));
        if (multipliers[c] != 0) {
            const double slack =
                fabs(value.value - (multipliers[c] > 0 ? program->upper[c] : program->lower[c]));
            evidence->complementarity =
                fmax(evidence->complementarity, relative(slack, value.size + slack));
        }
    }
    evidence->error = fmax(relative(unexplained, size),
                           fmax(evidence->primal_residual, evidence->complementarity));
    return SIGLQ_OK;
}

bool slq_meets_bounds(const slq_program *program, const double *scales, const double *x)
{
    const size_t n = program->unknowns;
    const double pull = slq_largest_product(n, program->gradient, scales);
    bool meets = true;
    for (size_t c = 0; meets && c < program->constraints; c++) {
        const double *row = slq_program_row(program, c);
        const double value = row_at(program, c, x).value;
        const double nearest = fmin(fmax(value, program->lower[c]), program->upper[c]);
        const double size = fabs(nearest) + fabs(row[n]);
        meets = size == 0 ||
                fabs(value - nearest) <=
                    FEW_DIGITS * size + NEGLIGIBLE * pull * slq_largest_product(n, row, scales);
    }
    return meets;
}

/* The largest entry of A'y that does not cancel, in `units`. It is infinite unless it is lost in
 * the rounding of the other entries, both in those units and as the program was posed. */
static double find_leftover(const slq_program *program, const double *units, const double *y)
{
    slq_sum posed = {0, 0};
    slq_sum scaled = {0, 0};
    for (size_t i = 0; i < program->unknowns; i++) {
        const slq_sum column = column_at(program, i, y);
        if (!isfinite(column.size)) {
            return HUGE_VAL;
        }
        const double left = fabs(slq_sum_net(column, CANCELLED));
        posed = (slq_sum){fmax(posed.value, left), fmax(posed.size, column.size)};
        scaled = (slq_sum){fmax(scaled.value, units[i] * left),
                           fmax(scaled.size, units[i] * column.size)};
    }
    const bool lost =
        posed.value <= ROUNDING * posed.size && scaled.value <= ROUNDING * scaled.size;
    return lost ? scaled.value : HUGE_VAL;
}

/* A leftover must not close the gap for any x within 1 / CLEAR times the distance of the bounds. */
siglq_status slq_check_contradiction(siglq_context *context, const slq_program *program,
                                     const double *units, const double *weights)
{
    const size_t n = program->unknowns;
    slq_sum margin = {0, 0};
    double distance = 0;
    size_t involved = 0;
    size_t last = 0;
    for (size_t c = 0; c < program->constraints; c++) {
        if (weights[c] != 0) {
            const double *row = slq_program_row(program, c);
            const double bound = weights[c] > 0 ? program->upper[c] : program->lower[c];
            const double length = slq_largest_product(n, row, units);
            margin.value += weights[c] * (bound - row[n]);
            margin.size += fabs(weights[c]) * (fabs(bound) + fabs(row[n]));
            distance = fmax(distance, length > 0 ? fabs(bound - row[n]) / length : 0);
            involved++;
            last = c;
        }
    }
    margin.value += find_leftover(program, units, weights) * distance / CLEAR;
    if (!(margin.value < -CLEAR * margin.size)) {
        return SIGLQ_OK;
    }
    return SLQ_FAIL(context, SIGLQ_INFEASIBLE,
                    "the constraints are infeasible: constraint %zu cannot hold%s", last,
                    involved > 1 ? " together with the others" : "");
}

static bool is_flat(const slq_program *program, double flatness, const double *ray)
{
    const size_t n = program->unknowns;
    double curvature = 0;
    double extent = 0;
    for (size_t i = 0; i < n; i++) {
        const slq_sum before = add_products((slq_sum){0, 0}, i, program->hessian + i * n, 1, ray);
        curvature += ray[i] * (2 * before.value + program->diagonal[i] * ray[i]);
        extent += sqrt(program->diagonal[i]) * fabs(ray[i]);
    }
    return curvature <= 2 * flatness * extent * extent;
}

siglq_status slq_check_ray(siglq_context *context, const slq_program *program, double flatness,
                           const double *units, const double *x, const double *ray)
{
    const size_t n = program->unknowns;
    const slq_sum slope = add_products((slq_sum){0, 0}, n, program->gradient, 1, ray);
    const double reach = reach_of(program, units, x);
    bool proved = slope.value < -CANCELLED * slope.size && is_flat(program, flatness, ray);
    for (size_t c = 0; proved && c < program->constraints; c++) {
        const slq_sum rate = add_products((slq_sum){0, 0}, n, slq_program_row(program, c), 1, ray);
        const double bound = rate.value > 0 ? program->upper[c] : program->lower[c];
        proved = (isinf(bound) || fabs(rate.value) <= CANCELLED * rate.size) &&
                 violation_of(program, c, spread_row_at(program, c, units, reach, x)) <= CLEAR;
    }
    return proved ? SLQ_FAIL(context, SIGLQ_UNBOUNDED,
                             "the objective is unbounded below: it falls along a direction in "
                             "which it does not curve")
                  : SIGLQ_OK;
}
