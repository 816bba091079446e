/* The reader of --paths: many paths, each on its own grid. */
#ifndef CLI_CSV_PATHS_H
#define CLI_CSV_PATHS_H

#include "csv/observation.h"

/* Makes a driver from the columns path, t, w1, ... of the file `path`, which the caller frees; or
 * says why not, and returns NULL. */
siglq_driver *paths_read(struct session *session, const char *path,
                         const struct observation *observation, double horizon);

#endif
