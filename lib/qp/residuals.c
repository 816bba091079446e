/* The optimality conditions of a program, checked without its factor. Each residual is divided by
 * the size of its terms, with the unknowns in the units that give H a unit diagonal. */
#include <math.h>

#include "qp/program.h"

typedef struct sum {
    double value;
    double size;
} sum;

static sum add_products(sum total, size_t count, const double *a, size_t pitch, const double *b)
{
    for (size_t i = 0; i < count; i++) {
        total.value += a[i * pitch] * b[i];
        total.size += fabs(a[i * pitch] * b[i]);
    }
    return total;
}

static double relative(double residual, double size)
{
    return residual > 0 ? residual / size : 0;
}

void slq_kkt_residuals(const slq_program *program, const double *scales, const double *x,
                       const double *multipliers, slq_evidence *evidence)
{
    const size_t n = program->unknowns;
    double residual = 0;
    double size = 0;
    double reach = 0; /* of x and of the pull on it, whose rounding spreads to all its entries */
    evidence->objective = 0;
    for (size_t i = 0; i < n; i++) {
        const double *row = program->hessian + i * n;
        sum slope = add_products((sum){0, 0}, 1, program->diagonal + i, 1, x + i);
        slope = add_products(slope, i, row, 1, x);
        slope = add_products(slope, n - i - 1, row + i + 1, 1, x + i + 1);
        evidence->objective += x[i] * (slope.value / 2 + program->gradient[i]);
        slope = add_products(slope, 1, program->gradient + i, 1, &(double){1});
        slope = add_products(slope, program->constraints, program->rows + i, n + 1, multipliers);
        residual = fmax(residual, scales[i] * fabs(slope.value));
        size = fmax(size, scales[i] * slope.size);
        reach = fmax(reach, fmax(fabs(x[i]) / scales[i], fabs(program->gradient[i]) * scales[i]));
    }
    evidence->steepest = residual;
    evidence->dual_residual = relative(residual, size);

    evidence->primal_residual = 0;
    evidence->complementarity = 0;
    for (size_t c = 0; c < program->constraints; c++) {
        const double *row = program->rows + c * (n + 1);
        sum value = add_products((sum){row[n], fabs(row[n])}, n, row, 1, x);
        for (size_t i = 0; i < n; i++) {
            value.size = fmax(value.size, fabs(row[i]) * scales[i] * reach);
        }
        const double violation =
            fmax(value.value - program->upper[c], program->lower[c] - value.value);
        const double slack =
            fabs(value.value - (multipliers[c] > 0 ? program->upper[c] : program->lower[c]));
        evidence->primal_residual =
            fmax(evidence->primal_residual, relative(violation, value.size + violation));
        if (multipliers[c] != 0) {
            evidence->complementarity =
                fmax(evidence->complementarity, relative(slack, value.size + slack));
        }
    }
}
