/* One history, cut into windows. */
#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"

typedef struct series {
    const double *values;
    size_t stride;
} series;

static siglq_status read_window(siglq_context *context, const slq_source *source, void *workspace,
                                size_t index, slq_path *path)
{
    (void)context;
    (void)workspace;
    const series *history = source->data;
    const size_t noises = source->noises;
    const double *rows = history->values + index * history->stride * noises;
    path->points = source->max_points;
    for (size_t i = 0; i < path->points; i++) {
        path->times[i] = (double)i / (double)(path->points - 1) * source->horizon;
        for (size_t d = 0; d < noises; d++) {
            path->values[i * noises + d] =
                slq_transform(source->transform, rows[d], rows[i * noises + d]);
        }
    }
    return SIGLQ_OK;
}

siglq_status siglq_driver_create_series(siglq_context *context, size_t noises, double horizon,
                                        size_t rows, const double *values, size_t window,
                                        size_t stride, siglq_transform transform,
                                        siglq_driver **driver)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    SLQ_NOT_NULL(values);
    SLQ_TRY(slq_check_range(context, "window", window, 1, SIZE_MAX));
    SLQ_TRY(slq_check_range(context, "stride", stride, 1, SIZE_MAX));
    SLQ_TRY(slq_check_range(context, "transform", transform, 0, SIGLQ_TRANSFORM_LOG));
    if (rows <= window) {
        return SLQ_INVALID(context, "the series has %zu rows, too few for one window of %zu steps",
                           rows, window);
    }
    SLQ_TRY(slq_check_memory(context, "a copy of the series",
                             sizeof(double) * (double)rows * (double)noises));
    SLQ_TRY(slq_check_finite(context, "values", values, rows * noises));
    for (size_t i = 0; transform != SIGLQ_TRANSFORM_DIFFERENCE && i < rows * noises; i++) {
        if (values[i] <= 0) {
            return SLQ_INVALID(context,
                               "values[%zu][%zu] is %g, but the transform needs it positive",
                               i / noises, i % noises, values[i]);
        }
    }

    SLQ_ARENA(arena);
    const series history = {slq_duplicate(&arena, values, rows * noises, sizeof *values), stride};
    const slq_source source = {.noises = noises,
                               .horizon = horizon,
                               .data = slq_duplicate(&arena, &history, 1, sizeof history),
                               .read = read_window,
                               .max_points = window + 1,
                               .transform = transform,
                               .overlap = (double)window / (double)stride};
    return slq_driver_create(context, &arena, &source, (rows - 1 - window) / stride + 1, driver);
}
