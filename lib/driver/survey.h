/* What feedback needs to know of a driver's paths before it fits them: their grid, and how much
 * they vary. */
#ifndef SLQ_DRIVER_SURVEY_H
#define SLQ_DRIVER_SURVEY_H

#include "driver/ranks.h"
#include "driver/source.h"

/* The steps of the first path. */
siglq_status slq_count_steps(siglq_context *context, const siglq_driver *driver, size_t *steps);

/* That path `index` lies on the even grid of `steps` steps. */
siglq_status slq_check_grid(siglq_context *context, const slq_source *source, const slq_path *path,
                            size_t index, size_t steps);

/* Checks that of every path. For the first D = `noises` columns, `moments`, (D + 1) x D and zero on
 * entry, receives the mean of (W(T) - W(0)) (W(T) - W(0))' / T, and then for each noise that of the
 * sum of its squared steps / T. For fractional noise these are the exact expectations. */
siglq_status slq_survey(siglq_context *context, const slq_ranks *ranks, const siglq_driver *driver,
                        size_t noises, size_t steps, double *moments);

#endif
