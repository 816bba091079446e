/* Storing the rows of a table that are data. */
#ifndef CLI_CSV_RECORDS_H
#define CLI_CSV_RECORDS_H

#include "csv/table.h"

/* The cell of the current row in wanted column `index`. */
static inline const char *selected_cell(const struct table *table, size_t index)
{
    return row_cell(&table->rows.row, table->header.columns[index]);
}

/* Prepares a table whose wanted columns are known. */
bool records_start(struct table *table);

/* Stores the current row, or drops it if a value is missing. `date` is NULL if it has none. */
bool records_add(struct table *table, const struct date *date);

#endif
