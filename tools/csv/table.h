/* The one CSV reader: the records of the wanted columns, with everything around them set aside. */
#ifndef CLI_CSV_TABLE_H
#define CLI_CSV_TABLE_H

#include <math.h>

#include "csv/dates/timeline.h"
#include "csv/text/number.h"

enum {
    LABEL_SIZE = 64
};

/* A count of rows of some kind, and the line of the first. */
struct tally {
    size_t count;
    size_t line;
};

static inline void tally_add(struct tally *tally, size_t line)
{
    if (tally->count++ == 0) {
        tally->line = line;
    }
}

/* Records from `record` on stand on one line after another, from `line`. */
struct line_run {
    uint32_t record;
    uint32_t line;
};

/* How a column writes numbers: its decimal mark, the line that showed that, and its currency. */
struct spelling {
    enum mark mark;
    size_t line;
    const char *currency;
};

struct table {
    /* The records, in the order of the file. One with a missing value is kept, with a NaN, only
     * where rows share their dates. */
    size_t records;
    double *numbers;  /* records x the wanted columns that hold numbers. */
    uint32_t *groups; /* With a label column: the rank of each label by first appearance. */

    struct json_t *labels; /* An object that maps each label to its rank. */
    struct timeline timeline;
    struct header header;

    struct pool pool;
    struct selection selection;
    struct input input;
    struct rows rows;
    struct rows scout;          /* Looks down the file for decimal marks. */
    struct spelling *spellings; /* One for each cell of the header. */
    struct line_run *runs;
    size_t run_count;
    struct tally dropped;
    struct tally short_rows;
    struct tally notes;
    struct tally other_case; /* Rows that fail a filter by their letter case alone. */
    size_t stray_line;   /* The first note since the last record: a footer, unless one follows. */
    bool in_body;        /* A record has come since the last header. */
    bool set_apart;      /* A note or a blank line has come since the last record. */
    size_t next_table;   /* The line of a header that was set apart, until a record follows it. */
    bool ended;          /* That record began another table. */
    struct tally joined; /* Such headers, where no date tells whether the table goes on. */
    double *codes;       /* The value of each missing-value code, or NaN if it is text. */
    size_t most_matches; /* Of the filters, in turn, by any row that fails one. */
    char other_label[LABEL_SIZE]; /* What such a row has for the next filter. */
};

/* Reads the file `path` as far as its header, into a table that has only its pool and selection. */
void table_read_header(struct table *table, const char *path);

/* Reads every record, and warns of the rows that it leaves out. There is at least one. */
void table_read_records(struct table *table);

/* The numbers in each record. */
static inline size_t table_width(const struct table *table)
{
    return table->selection.count - table->selection.labels;
}

static inline bool table_is_complete(const struct table *table, size_t record)
{
    return !isnan(table->numbers[record * table_width(table)]);
}

/* Reads the row of a record again, as the current one. That is quick in the order of the file. */
void table_revisit(struct table *table, size_t record);

/* The line on which a record starts. */
size_t table_line(const struct table *table, size_t record);

/* The label of rank `group`. */
const char *table_label(const struct table *table, size_t group);

/* Frees a table, however far it was read. */
void table_close(struct table *table);

/* ---- records.c: storing the rows that are data ---- */

/* The cell of the current row in wanted column `index`. */
static inline const char *selected_cell(const struct table *table, size_t index)
{
    return row_cell(&table->rows.row, table->selection.columns[index]);
}

/* Prepares a table whose wanted columns are known. */
void records_start(struct table *table);

/* Stores the current row, or drops it if a value is missing. `date` is NULL if it has none. */
void records_add(struct table *table, const struct date *date);

/* ---- decimal.c ---- */

/* Reads a cell of the current row. It refuses one that is not a number, one whose mark or currency
 * is not its column's, and one such as 1,234 when nothing in the file says which number that is. */
double decimal_read(struct table *table, size_t column);

#endif
