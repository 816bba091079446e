/* BLAS and LAPACK on row-major matrices. Only the calling thread uses them, so the host's choice of
 * OpenBLAS threads never multiplies with ours. `pitch` is the distance between rows. */
#ifndef SLQ_CORE_BLAS_H
#define SLQ_CORE_BLAS_H

#include "core/context.h"

/* Call before the first routine below. OpenBLAS maps a large buffer on first use, and if the
 * address space has no room it retries for ever, or exits; this reports that as an error instead.
 * The routines may then be called from any number of threads (see core/openblas.c). */
siglq_status slq_blas_prepare(siglq_context *context);

/* A matrix as an operand of a product. */
typedef struct slq_operand {
    const double *values;
    size_t pitch;
    bool transposed;
} slq_operand;

static inline slq_operand slq_plain(const double *values, size_t pitch)
{
    return (slq_operand){values, pitch, false};
}

static inline slq_operand slq_transposed(const double *values, size_t pitch)
{
    return (slq_operand){values, pitch, true};
}

/* c += factor a b, where a is rows x inner and b is inner x columns. */
void slq_add_product(size_t rows, size_t columns, size_t inner, double factor, slq_operand a,
                     slq_operand b, double *c, size_t pitch);

/* The upper triangle of c -= a'a, where a is inner x order. */
void slq_subtract_square(size_t order, size_t inner, const double *a, size_t a_pitch, double *c,
                         size_t pitch);

/* Replaces the upper triangle of `matrix` by U, with matrix = U'U. False unless it is positive
 * definite. */
bool slq_cholesky(size_t order, double *matrix);

/* y -= the sum of weights[i * pitch] times row i of a, which is rows x length. */
void slq_subtract_rows(size_t rows, size_t length, const double *weights, const double *a,
                       size_t pitch, double *y);

/* b = inverse(u) b, for an upper triangle u (or its transpose), where b is order x columns. */
void slq_solve_triangle(size_t order, size_t columns, slq_operand u, double *b, size_t pitch);

/* b = inverse(U'U) b, for the upper triangle U of slq_cholesky(), where b is order x columns. */
static inline void slq_solve_factored(size_t order, size_t columns, const double *u, double *b)
{
    slq_solve_triangle(order, columns, slq_transposed(u, order), b, columns);
    slq_solve_triangle(order, columns, slq_plain(u, order), b, columns);
}

/* Writes the real parts of the eigenvalues, and then the imaginary ones. The matrix is finite, and
 * is overwritten. `scratch` has 3 order entries. False if the iteration fails. */
bool slq_eigenvalues(size_t order, double *matrix, double *parts, double *scratch);

static inline double slq_dot(size_t length, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* y += factor x. */
static inline void slq_add_scaled(size_t length, double factor, const double *restrict x,
                                  double *restrict y)
{
    for (size_t i = 0; i < length; i++) {
        y[i] += factor * x[i];
    }
}

static inline void slq_scale(size_t length, double factor, double *x)
{
    for (size_t i = 0; i < length; i++) {
        x[i] *= factor;
    }
}

static inline bool slq_all_zero(size_t length, const double *x)
{
    for (size_t i = 0; i < length; i++) {
        if (x[i] != 0) {
            return false;
        }
    }
    return true;
}

/* matrix = factor (matrix + matrix'), in place. */
void slq_symmetrise(size_t order, double factor, double *matrix, size_t pitch);

/* Copies the lower triangle onto the upper if `upward`, or else the upper onto the lower. */
void slq_mirror(size_t order, bool upward, double *matrix);

#endif
