/* BLAS and LAPACK on row-major matrices, which LAPACK reads as their transposes. */
#include "core/blas.h"

#include <math.h>

#include "core/check.h"
#include "core/openblas.h"

/* This is written in Fortran, and calls other routines by name from inside OpenBLAS. It works only
 * in the library that answers to those names, whichever it is, so it goes by name too. The trailing
 * size_t arguments are the lengths of the character arguments. */
void dgeev_(const char *, const char *, const slq_integer *, double *, const slq_integer *,
            double *, double *, double *, const slq_integer *, double *, const slq_integer *,
            double *, const slq_integer *, slq_integer *, size_t, size_t);

/* The memory limit keeps every dimension far below INT_MAX. */
#define INTEGER(size) (&(slq_integer){(slq_integer)(size)})

enum {
    SMALL_PRODUCT = 64, /* multiplications below which a call costs more than it saves */
    TILE = 32
};

static enum CBLAS_TRANSPOSE orientation(slq_operand matrix)
{
    return matrix.transposed ? CblasTrans : CblasNoTrans;
}

static double entry(slq_operand matrix, size_t row, size_t column)
{
    return matrix.transposed ? matrix.values[column * matrix.pitch + row]
                             : matrix.values[row * matrix.pitch + column];
}

void slq_add_product(size_t rows, size_t columns, size_t inner, double factor, slq_operand a,
                     slq_operand b, double *c, size_t pitch)
{
    if (rows * columns * inner > SMALL_PRODUCT) {
        SLQ_OPENBLAS(blas);
        blas->dgemm(CblasRowMajor, orientation(a), orientation(b), (int)rows, (int)columns,
                    (int)inner, factor, a.values, (int)a.pitch, b.values, (int)b.pitch, 1, c,
                    (int)pitch);
        return;
    }
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < columns; j++) {
            double sum = 0;
            for (size_t k = 0; k < inner; k++) {
                sum += entry(a, i, k) * entry(b, k, j);
            }
            c[i * pitch + j] += factor * sum;
        }
    }
}

void slq_subtract_square(size_t order, size_t inner, const double *a, size_t a_pitch, double *c,
                         size_t pitch)
{
    SLQ_OPENBLAS(blas);
    blas->dsyrk(CblasRowMajor, CblasUpper, CblasTrans, (int)order, (int)inner, -1, a, (int)a_pitch,
                1, c, (int)pitch);
}

bool slq_cholesky(size_t order, double *matrix)
{
    SLQ_OPENBLAS(blas);
    slq_integer info = 0;
    blas->dpotrf("L", INTEGER(order), matrix, INTEGER(order), &info, 1);
    return info == 0;
}

void slq_subtract_rows(size_t rows, size_t length, const double *weights, const double *a,
                       size_t pitch, double *y)
{
    SLQ_OPENBLAS(blas);
    blas->dgemv(CblasRowMajor, CblasTrans, (int)rows, (int)length, -1, a, (int)pitch, weights,
                (int)pitch, 1, y, 1);
}

void slq_solve_triangle(size_t order, size_t columns, slq_operand u, double *b, size_t pitch)
{
    if (order > 0 && columns > 0) {
        SLQ_OPENBLAS(blas);
        blas->dtrsm(CblasRowMajor, CblasLeft, CblasUpper, orientation(u), CblasNonUnit, (int)order,
                    (int)columns, 1, u.values, (int)u.pitch, b, (int)pitch);
    }
}

bool slq_eigenvalues(size_t order, double *matrix, double *parts, double *scratch)
{
    SLQ_OPENBLAS(blas);
    slq_integer info = 0;
    dgeev_("N", "N", INTEGER(order), matrix, INTEGER(order), parts, parts + order, scratch,
           INTEGER(1), scratch, INTEGER(1), scratch, INTEGER(3 * order), &info, 1, 1);
    return info == 0;
}

typedef enum reflection {
    BLEND,
    COPY_UP,
    COPY_DOWN
} reflection;

/* Gives each entry and its image one value, in tiles that keep both in cache. `factor` scales a
 * blend. */
static inline __attribute__((always_inline)) void
reflect(size_t order, reflection kind, double factor, double *matrix, size_t pitch)
{
    for (size_t top = 0; top < order; top += TILE) {
        for (size_t left = top; left < order; left += TILE) {
            for (size_t i = top; i < slq_min(top + TILE, order); i++) {
                for (size_t j = slq_max(left, i); j < slq_min(left + TILE, order); j++) {
                    double *above = &matrix[i * pitch + j];
                    double *below = &matrix[j * pitch + i];
                    if (kind == BLEND) {
                        *above = factor * *above + factor * *below;
                    }
                    if (kind == COPY_UP) {
                        *above = *below;
                    } else {
                        *below = *above;
                    }
                }
            }
        }
    }
}

void slq_symmetrise(size_t order, double factor, double *matrix, size_t pitch)
{
    reflect(order, BLEND, factor, matrix, pitch);
}

void slq_mirror(size_t order, bool upward, double *matrix)
{
    reflect(order, upward ? COPY_UP : COPY_DOWN, 1, matrix, order);
}
