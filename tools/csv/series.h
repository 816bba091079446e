/* The reader of --series: one history, cut into windows. */
#ifndef CLI_CSV_SERIES_H
#define CLI_CSV_SERIES_H

#include <siglq/driver.h>

#include "session.h"

struct series {
    const char *path;
    const char *columns; /* Names as one line of CSV, one for each noise. */
    size_t window;
    size_t stride;
    siglq_transform transform;
};

/* Makes a driver with `noises` components on [0, horizon]. The caller frees it. */
siglq_driver *series_read(struct session *session, const struct series *series, size_t noises,
                          double horizon);

/* Copies the name of the column of one noise, from 0, into `name`. */
void series_name_column(struct session *session, const struct series *series, size_t noise,
                        char *name, size_t size);

/* The word for a transform, as --transform takes it, or NULL past the last. */
const char *transform_name(siglq_transform transform);

#endif
