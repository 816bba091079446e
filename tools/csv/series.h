/* The reader of --series: one history, cut into windows. */
#ifndef CLI_CSV_SERIES_H
#define CLI_CSV_SERIES_H

#include "csv/dates/history.h"

struct series {
    const char *path;
    const char *columns; /* Names as one line of CSV, one for each noise. */
    const char *missing; /* Codes in the same form, or NULL. */
    const char *where;   /* COLUMN=TEXT, or NULL. */
    bool no_header;
    struct schedule schedule;
};

/* Makes a driver on [0, horizon]. The caller frees it. */
siglq_driver *series_read(struct session *session, const struct series *series,
                          const struct observation *observation, double horizon);

/* Copies the name of the column of one noise, from 0, into `name`. */
void series_name_column(struct session *session, const struct series *series, size_t noise,
                        char *name, size_t size);

#endif
