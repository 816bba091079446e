/* How observations become noise. */
#include "feature/transform.h"

#include "core/check.h"

const siglq_transform slq_differences[SLQ_MAX_DIMENSION] = {SIGLQ_TRANSFORM_DIFFERENCE};

static const char *const NAMES[] = {[SIGLQ_TRANSFORM_DIFFERENCE] = "difference",
                                    [SIGLQ_TRANSFORM_RELATIVE] = "relative",
                                    [SIGLQ_TRANSFORM_LOG] = "log",
                                    [SIGLQ_TRANSFORM_LEVEL] = "level",
                                    [SIGLQ_TRANSFORM_SUM] = "sum",
                                    [SIGLQ_TRANSFORM_INPUT] = "input"};

siglq_transform *slq_repeat_transform(slq_arena *arena, siglq_transform transform, size_t noises)
{
    siglq_transform *transforms = SLQ_NEW(arena, noises, siglq_transform);
    for (size_t d = 0; transforms != NULL && d < noises; d++) {
        transforms[d] = transform;
    }
    return transforms;
}

const char *slq_transform_name(siglq_transform transform)
{
    return NAMES[transform];
}

siglq_status slq_check_noise(siglq_context *context, size_t noises, double horizon)
{
    SLQ_NOT_NULL(context);
    SLQ_TRY(slq_check_range(context, "noises", noises, 1, SLQ_MAX_DIMENSION));
    return slq_check_positive(context, "horizon", horizon);
}

siglq_status slq_check_transforms(siglq_context *context, const siglq_transform *transforms,
                                  size_t noises)
{
    for (size_t d = 0; d < noises; d++) {
        SLQ_TRY(slq_check_range(context, "transform", transforms[d], 0,
                                sizeof NAMES / sizeof *NAMES - 1));
    }
    return SIGLQ_OK;
}

siglq_status slq_check_observations(siglq_context *context, const siglq_transform *transforms,
                                    size_t noises, size_t rows, const double *values)
{
    SLQ_TRY(slq_check_finite(context, "values", values, rows * noises));
    for (size_t i = 0; i < rows; i++) {
        for (size_t d = 0; d < noises; d++) {
            if (slq_needs_positive(transforms[d]) && values[i * noises + d] <= 0) {
                return SLQ_INVALID(context,
                                   "values[%zu][%zu] is %g, but the transform needs it positive", i,
                                   d, values[i * noises + d]);
            }
        }
    }
    return SIGLQ_OK;
}

void slq_transform_rows(const siglq_transform *transforms, size_t noises, size_t lookback,
                        size_t points, double *rows)
{
    for (size_t d = 0; d < noises; d++) {
        double *column = rows + d;
        const double origin = column[lookback * noises];
        double noise = 0;
        for (size_t i = 0; i < lookback + points; i++) {
            noise = slq_transform(transforms[d], origin, noise, column[i * noises]);
            column[i * noises] = noise;
        }
        const double sum_at_start = column[lookback * noises];
        for (size_t i = 0; transforms[d] == SIGLQ_TRANSFORM_SUM && i < lookback + points; i++) {
            column[i * noises] -= sum_at_start;
        }
    }
}
