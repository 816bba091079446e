/* BLAS and LAPACK on row-major matrices, which Fortran reads as their transposes.
 *
 * The Fortran names are used on purpose. GSL brings gslcblas into the process, whose slow cblas_
 * routines shadow OpenBLAS's if a host links it first; it has none of the Fortran names. */
#include "core/blas.h"

#include <sys/mman.h>

#include "core/check.h"

/* The trailing size_t arguments are the lengths of the character arguments. */
void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
            const double *, const int *, const double *, const int *, const double *, double *,
            const int *, size_t, size_t);
void dgemv_(const char *, const int *, const int *, const double *, const double *, const int *,
            const double *, const int *, const double *, double *, const int *, size_t);
void dsyrk_(const char *, const char *, const int *, const int *, const double *, const double *,
            const int *, const double *, double *, const int *, size_t, size_t);
void dtrsm_(const char *, const char *, const char *, const char *, const int *, const int *,
            const double *, const double *, const int *, double *, const int *, size_t, size_t,
            size_t, size_t);
void dgebal_(const char *, const int *, double *, const int *, int *, int *, double *, int *,
             size_t);
void dgesv_(const int *, const int *, double *, const int *, int *, double *, const int *, int *);
void dgeev_(const char *, const char *, const int *, double *, const int *, double *, double *,
            double *, const int *, double *, const int *, double *, const int *, int *, size_t,
            size_t);
void dpotrf_(const char *, const int *, double *, const int *, int *, size_t);

/* The memory limit keeps every dimension far below INT_MAX. */
#define INT(size) (&(const int){(int)(size)})
#define REAL(value) (&(const double){value})

enum {
    OPENBLAS_BUFFER = 129 << 20,
    SMALL_PRODUCT = 64, /* multiplications below which a call costs more than it saves */
    TILE = 32
};

siglq_status slq_blas_prepare(siglq_context *context)
{
    if (context->blas_ready) {
        return SIGLQ_OK;
    }
    void *room =
        mmap(NULL, OPENBLAS_BUFFER, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr): POSIX's own constant */
        return SLQ_FAIL(context, SIGLQ_OUT_OF_MEMORY,
                        "out of memory: OpenBLAS needs %d bytes of address space for its buffer",
                        OPENBLAS_BUFFER);
    }
    munmap(room, OPENBLAS_BUFFER);
    double one = 1;
    context->blas_ready = slq_cholesky(1, &one); /* OpenBLAS takes the room now, and keeps it */
    return SIGLQ_OK;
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
        dgemm_(b.transposed ? "T" : "N", a.transposed ? "T" : "N", INT(columns), INT(rows),
               INT(inner), &factor, b.values, INT(b.pitch), a.values, INT(a.pitch), REAL(1), c,
               INT(pitch), 1, 1);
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
    dsyrk_("L", "N", INT(order), INT(inner), REAL(-1), a, INT(a_pitch), REAL(1), c, INT(pitch), 1,
           1);
}

bool slq_cholesky(size_t order, double *matrix)
{
    int info = 0;
    dpotrf_("L", INT(order), matrix, INT(order), &info, 1);
    return info == 0;
}

void slq_subtract_rows(size_t rows, size_t length, const double *weights, const double *a,
                       size_t pitch, double *y)
{
    dgemv_("N", INT(length), INT(rows), REAL(-1), a, INT(pitch), weights, INT(pitch), REAL(1), y,
           INT(1), 1);
}

void slq_solve_triangle(size_t order, size_t columns, slq_operand u, double *b, size_t pitch)
{
    if (order > 0 && columns > 0) {
        dtrsm_("R", "L", u.transposed ? "T" : "N", "N", INT(columns), INT(order), REAL(1), u.values,
               INT(u.pitch), b, INT(pitch), 1, 1, 1, 1);
    }
}

bool slq_solve_transposed(size_t order, double *matrix, int *pivots, double *b)
{
    int info = 0;
    dgesv_(INT(order), INT(1), matrix, INT(order), pivots, b, INT(order), &info);
    return info == 0;
}

bool slq_eigenvalues(size_t order, double *matrix, double *parts, double *scratch)
{
    int info = 0;
    dgeev_("N", "N", INT(order), matrix, INT(order), parts, parts + order, scratch, INT(1), scratch,
           INT(1), scratch, INT(3 * order), &info, 1, 1);
    return info == 0;
}

void slq_balance(size_t order, double *matrix, double *units)
{
    dgebal_("S", INT(order), matrix, INT(order), &(int){0}, &(int){0}, units, &(int){0}, 1);
    for (size_t i = 0; i < order; i++) {
        units[i] = 1 / units[i]; /* it has balanced the transpose */
    }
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
