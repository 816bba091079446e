/* An assembled quadratic: reading it, evaluating it, and combining partial sums. */
#include "engine/quadratic.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"

void siglq_quadratic_free(siglq_quadratic *quadratic)
{
    if (quadratic != NULL) {
        slq_arena_free(&quadratic->arena);
    }
}

size_t siglq_quadratic_get_unknowns(const siglq_quadratic *quadratic)
{
    return quadratic != NULL ? quadratic->unknowns : 0;
}

size_t siglq_quadratic_get_paths(const siglq_quadratic *quadratic)
{
    return quadratic != NULL ? quadratic->paths : 0;
}

siglq_status siglq_quadratic_read(siglq_context *context, const siglq_quadratic *quadratic,
                                  siglq_quadratic_part part, double *values, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, quadratic, values);
    SLQ_TRY(slq_check_range(context, "part", part, 0, SIGLQ_QUADRATIC_CONSTRAINTS));
    const size_t n = quadratic->unknowns;
    const struct {
        const double *values;
        size_t rows, columns;
    } parts[] = {{quadratic->matrix, n, n},
                 {quadratic->vector, n, 1},
                 {quadratic->constant, 1, 1},
                 {quadratic->rows, quadratic->constraints, n + 1}};
    SLQ_TRY(slq_check_shape(context, "values", length, parts[part].rows, parts[part].columns));
    memcpy(values, parts[part].values, length * sizeof *values);
    return SIGLQ_OK;
}

double slq_quadratic_value(const siglq_quadratic *quadratic, const double *theta)
{
    const size_t n = quadratic->unknowns;
    double value = *quadratic->constant;
    for (size_t i = 0; i < n; i++) {
        const double *row = quadratic->matrix + i * n;
        value +=
            theta[i] * (row[i] * theta[i] + 2 * (slq_dot(i, row, theta) + quadratic->vector[i]));
    }
    return value;
}

double slq_quadratic_rounding(const siglq_quadratic *quadratic, const double *theta)
{
    double size = fabs(*quadratic->constant);
    for (size_t i = 0; i < quadratic->unknowns; i++) {
        size += theta[i] * fabs(quadratic->matrix[i * (quadratic->unknowns + 1)]) * theta[i];
    }
    for (size_t row = 0; row < quadratic->means; row++) {
        size += pow(slq_quadratic_constraint(quadratic, quadratic->constraints + row, theta), 2);
    }
    return 8 * DBL_EPSILON * size;
}

double slq_quadratic_constraint(const siglq_quadratic *quadratic, size_t row, const double *theta)
{
    const size_t n = quadratic->unknowns;
    const double *factors = quadratic->rows + row * (n + 1);
    return slq_dot(n, factors, theta) + factors[n];
}

siglq_status siglq_quadratic_evaluate(siglq_context *context, const siglq_quadratic *quadratic,
                                      const double *theta, size_t length, double *value)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, quadratic, value);
    SLQ_TRY(slq_check_array(context, "theta", theta, length, quadratic->unknowns, 1));
    const double computed = slq_quadratic_value(quadratic, theta);
    SLQ_TRY(slq_check_result(context, "the cost", &computed, 1));
    *value = computed;
    return SIGLQ_OK;
}

static double row_difference(const siglq_quadratic *quadratic, const siglq_quadratic *other,
                             size_t index)
{
    return quadratic->rows[index] - (other != NULL ? other->rows[index] : 0);
}

/* Adds `factor` times the squares of the rows of means, less those of `other` unless it is NULL. */
static void add_squared_means(siglq_quadratic *quadratic, double factor,
                              const siglq_quadratic *other)
{
    const size_t n = quadratic->unknowns;
    for (size_t row = quadratic->constraints; row < quadratic->constraints + quadratic->means;
         row++) {
        const size_t start = row * (n + 1);
        for (size_t i = 0; i <= n; i++) {
            /* The vector and the constant follow the matrix, as one longer row. */
            const size_t columns = i < n ? n : n + 1;
            const double entry = row_difference(quadratic, other, start + i);
            for (size_t j = 0; j < columns; j++) {
                quadratic->matrix[i * n + j] +=
                    factor * (entry * row_difference(quadratic, other, start + j));
            }
        }
    }
}

void slq_quadratic_average(siglq_quadratic *quadratic, size_t paths)
{
    for (size_t i = 0; i < quadratic->length; i++) {
        quadratic->matrix[i] /= (double)paths;
    }
    slq_mirror(quadratic->unknowns, false, quadratic->matrix);
    add_squared_means(quadratic, -1, NULL);
    quadratic->paths = paths;
}

/* The variance of the whole adds that between the means of its two parts. */
void slq_quadratic_merge(siglq_quadratic *quadratic, const siglq_quadratic *other)
{
    const size_t paths = quadratic->paths + other->paths;
    const double kept = (double)quadratic->paths / (double)paths;
    const double added = (double)other->paths / (double)paths;
    const size_t means_at = quadratic->length - quadratic->means * (quadratic->unknowns + 1);
    for (size_t i = 0; i < means_at; i++) {
        quadratic->matrix[i] = kept * quadratic->matrix[i] + added * other->matrix[i];
    }
    add_squared_means(quadratic, kept * added, other);
    for (size_t i = means_at; i < quadratic->length; i++) {
        quadratic->matrix[i] = kept * quadratic->matrix[i] + added * other->matrix[i];
    }
    quadratic->paths = paths;
}

/* A hash of all that partial sums must agree on. */
static uint64_t identity(const siglq_quadratic *quadratic)
{
    const siglq_control *control = &quadratic->control;
    const slq_features *features = &control->features;
    const uint64_t settings[] = {features->level,        features->degree,    features->lookback,
                                 control->steps,         control->states,     quadratic->truncated,
                                 quadratic->state_level, quadratic->gain_hash};
    uint64_t hash = slq_hash(quadratic->problem_hash, settings, sizeof settings);
    hash = slq_hash(hash, features->spans, features->memories * sizeof *features->spans);
    const size_t columns = slq_features_columns(features);
    if (features->squash != NULL) {
        hash = slq_hash(hash, features->squash, 2 * columns * sizeof *features->squash);
    }
    if (slq_features_extras(features) > 0) {
        const uint64_t extras[] = {slq_features_extras(features), features->period,
                                   features->cycles};
        hash = slq_hash(hash, extras, sizeof extras);
    }
    return slq_hash(hash, features->transforms, columns * sizeof *features->transforms);
}

#define STRANGER                                                                                   \
    "another problem, level or transform, or for other features, another grid or another gain "    \
    "(with sigma1 or sigma2, give every solver the same covariance)"

static siglq_status check_has_paths(siglq_context *context, const char *name,
                                    const siglq_quadratic *quadratic)
{
    if (quadratic->paths == 0) {
        return SLQ_INVALID(context, "%s is not a mean over paths, so it has no partial sums", name);
    }
    return SIGLQ_OK;
}

siglq_status siglq_quadratic_merge(siglq_context *context, siglq_quadratic *quadratic,
                                   const siglq_quadratic *other)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, quadratic, other);
    SLQ_TRY(check_has_paths(context, "quadratic", quadratic));
    SLQ_TRY(check_has_paths(context, "other", other));
    if (identity(quadratic) != identity(other) || quadratic->length != other->length) {
        return SLQ_INVALID(context, "other was assembled for " STRANGER);
    }
    SLQ_TRY(slq_check_range(context, "the paths of other", other->paths, 1,
                            SIZE_MAX - quadratic->paths));
    slq_quadratic_merge(quadratic, other);
    return SIGLQ_OK;
}

/* The exported sums are the count of paths; that count times a tag of the identity, by which a
 * stranger among the addends shows; the matrix's upper triangle by rows; and the other parts. They
 * hold the second moment of V in place of its variance, as only that adds. */
enum {
    SUMS_HEADER = 2
};

static double tag(const siglq_quadratic *quadratic)
{
    return (double)(identity(quadratic) >> 40) + 1;
}

size_t siglq_quadratic_get_sums_length(const siglq_quadratic *quadratic)
{
    if (quadratic == NULL) {
        return 0;
    }
    return SUMS_HEADER + quadratic->length - quadratic->unknowns * (quadratic->unknowns - 1) / 2;
}

/* The index of the entry that is exported after entry `index`. */
static size_t next_exported(size_t unknowns, size_t index)
{
    index++;
    return index % unknowns == 0 && index / unknowns < unknowns ? index + index / unknowns : index;
}

siglq_status siglq_quadratic_export_sums(siglq_context *context, const siglq_quadratic *quadratic,
                                         double *sums, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, quadratic, sums);
    SLQ_TRY(check_has_paths(context, "quadratic", quadratic));
    SLQ_TRY(
        slq_check_shape(context, "sums", length, siglq_quadratic_get_sums_length(quadratic), 1));
    SLQ_ARENA(arena);
    siglq_quadratic moments = *quadratic;
    if (moments.means > 0) {
        moments.matrix = slq_duplicate(&arena, moments.matrix, moments.length, sizeof(double));
        SLQ_TRY(slq_arena_check(context, &arena));
        add_squared_means(&moments, 1, NULL);
    }
    const double paths = (double)quadratic->paths;
    sums[0] = paths;
    sums[1] = paths * tag(quadratic);
    for (size_t i = SUMS_HEADER, at = 0; i < length;
         i++, at = next_exported(quadratic->unknowns, at)) {
        sums[i] = paths * moments.matrix[at];
    }
    return slq_check_result(context, "a sum", sums, length);
}

siglq_status siglq_quadratic_import_sums(siglq_context *context, siglq_quadratic *quadratic,
                                         const double *sums, size_t length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, quadratic);
    SLQ_TRY(check_has_paths(context, "quadratic", quadratic));
    SLQ_TRY(slq_check_array(context, "sums", sums, length,
                            siglq_quadratic_get_sums_length(quadratic), 1));
    const double paths = sums[0];
    if (!(paths >= 1 && paths == floor(paths) && paths <= fmin(0x1p53, (double)SIZE_MAX))) {
        return SLQ_INVALID(context, "sums[0] is %g, but must be a count of paths", paths);
    }
    if (fabs(sums[1] - paths * tag(quadratic)) > 1e-13 * sums[1]) {
        return SLQ_INVALID(context, "sums come, at least in part, from " STRANGER);
    }
    for (size_t i = SUMS_HEADER, at = 0; i < length;
         i++, at = next_exported(quadratic->unknowns, at)) {
        quadratic->matrix[at] = sums[i];
    }
    slq_quadratic_average(quadratic, (size_t)paths);
    return SIGLQ_OK;
}
