/* The columns and rows that are selected from a table, and whether a row has them. */
#ifndef CLI_CSV_SELECTION_H
#define CLI_CSV_SELECTION_H

#include "csv/text/rows.h"

#define NO_COLUMN SIZE_MAX

struct selection {
    /* The columns. The first `labels` of them hold text, and the rest numbers. A lone label may
     * group the rows. Otherwise the rows are one history: the first `filters` labels choose them,
     * and any other is their date. */
    const char **names;
    size_t *columns; /* Where each is, once that is known. */
    size_t count;
    size_t labels;
    bool grouped;
    size_t filters;
    const char *const *texts; /* What each filter keeps. */

    const char *const *other_names; /* For the numbers, in a file that lacks `names`; or NULL. */
    bool implied; /* The user did not give the names, so a lone column of numbers needs none. */

    struct row missing; /* More cells that mean a missing value. */
    bool numbered;      /* There is no header, and the names are 1, 2, ... */
    bool sort;          /* The rows may be in any order. */
};

/* Changes the names of the numbers to ones that a header has, if the selection allows that. `rows`
 * is just below the header. */
bool selection_fall_back(struct selection *selection, const struct row *header, struct rows *rows);

/* The flag that keeps the rows with `text` in the column `name`. */
const char *selection_write_filter(struct pool *pool, const char *name, const char *text);

/* Whether a column is one of those of numbers that are selected. */
bool selection_has(const struct selection *selection, size_t column);

/* Counts the wanted names in a row, giving up on one that is plainly not the header. */
size_t selection_count_names(const struct selection *selection, const struct row *row);

/* Finds the column of each wanted name in a row. */
void selection_locate(struct selection *selection, const struct row *row);

/* Whether a row has figures, and a number or a missing value in each column that should. */
bool selection_finds_data(const struct selection *selection, const struct row *row);

/* The first column from `start` with this name, in the same letter case if there is one. */
size_t row_find(const struct row *row, const char *name, size_t start);

/* Whether a cell is a number or a date. */
bool cell_is_figure(const char *cell);

bool row_has_figures(const struct row *row);

/* Whether a row looks like data whatever is wanted: it starts with a figure or has a date, and has
 * a number besides. */
bool row_is_record(const struct row *row);

#endif
