/* Having the library's calendar cut a history into windows. */
#ifndef CLI_CSV_CUTTING_H
#define CLI_CSV_CUTTING_H

#include "csv/history.h"
#include "csv/series.h"

/* Makes a driver on [0, horizon], which the caller frees, and warns of what the calendar found. */
siglq_driver *cutting_run(const struct table *table, const struct history *history,
                          const struct series *series, const struct observation *observation,
                          double horizon);

#endif
