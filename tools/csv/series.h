/* The reader of --series: one history, cut into windows. */
#ifndef CLI_CSV_SERIES_H
#define CLI_CSV_SERIES_H

#include "csv/observation.h"
#include "csv/text/date.h"

/* The settings of the library's calendar. */
struct schedule {
    size_t window;
    size_t stride;
    bool daily;     /* A window starts each day, and not each stride. */
    double start;   /* Its time of day. */
    double max_gap; /* 0 for no limit. */
    double every;   /* 0 to keep the rows as they are. */
};

struct series {
    const char *path;
    const char *columns; /* Names as one line of CSV, or NULL for those of the observation. */
    const char *missing; /* Codes in the same form, or NULL. */
    const char *const *filters; /* Each is COLUMN=TEXT. */
    size_t filter_count;
    const char *time; /* The name of the date column, or NULL to find it. */
    bool sort;
    bool no_header;
    struct schedule schedule;
};

/* Makes a driver on [0, horizon], which the caller frees, or says why not and returns NULL. If
 * `labels` is not NULL, it gets the names of any header's columns that were read, which `keeper`
 * owns. */
siglq_driver *series_read(struct session *session, const struct series *series,
                          const struct observation *observation, double horizon,
                          struct pool *keeper, const char *const **labels);

#endif
