/* The reader of --series: one history, cut into windows. */
#ifndef CLI_CSV_SERIES_H
#define CLI_CSV_SERIES_H

#include "csv/dates/history.h"

enum {
    SERIES_MAX_FILTERS = 16
};

struct series {
    const char *path;
    const char *columns;                     /* Names as one line of CSV, one for each noise. */
    const char *missing;                     /* Codes in the same form, or NULL. */
    const char *where;                       /* COLUMN=TEXT, or NULL. */
    const char *filters[SERIES_MAX_FILTERS]; /* Each is COLUMN=TEXT. */
    size_t filter_count;
    const char *time; /* The name of the date column, or NULL to find it. */
    bool sort;
    bool no_header;
    size_t season; /* Its rows, or 0 without one. */
    size_t cycles;
    struct schedule schedule;
};

/* Makes a driver on [0, horizon]. The caller frees it. */
siglq_driver *series_read(struct session *session, const struct series *series,
                          const struct observation *observation, double horizon);

/* Copies the name of the column of one noise, from 0, into `name`. */
void series_name_column(struct session *session, const struct series *series, size_t noise,
                        char *name, size_t size);

#endif
