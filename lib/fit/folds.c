/* Cuts the folds, and compares scores over them. */
#include "fit/validation.h"

#include <gsl/gsl_statistics_double.h>

#include "core/check.h"

siglq_status slq_folds_cut(siglq_context *context, const siglq_driver *driver, bool levels,
                           slq_folds *folds)
{
    const size_t paths = driver->paths;
    const size_t gap = driver->source->neighbours;
    const size_t count = slq_min(SLQ_FOLDS, (paths + gap) / (1 + gap));
    folds->count = count;
    if (count < 2) {
        return SLQ_INVALID(context,
                           "choosing the %s needs two folds that share no data: "
                           "at least %zu paths to fit, and there are %zu",
                           levels ? "control level" : "ridge", gap + 2, paths);
    }
    const size_t inside = paths - (count - 1) * gap;
    size_t first = 0;
    for (size_t i = 0; i < 2 * count - 1; i++) {
        const size_t fold = inside / count + (i / 2 < inside % count);
        folds->parts[i] = slq_driver_part(driver, first, i % 2 == 0 ? fold : gap);
        first += folds->parts[i].paths;
    }
    return SIGLQ_OK;
}

bool slq_folds_are_close(const slq_folds *folds, const double *scores, const double *best,
                         double errors)
{
    const size_t count = folds->count;
    double losses[SLQ_FOLDS];
    for (size_t k = 0; k < count; k++) {
        losses[k] = scores[k] - best[k];
    }
    return slq_all_finite(losses, count) &&
           gsl_stats_mean(losses, 1, count) <=
               errors * gsl_stats_sd(losses, 1, count) / sqrt((double)count);
}
