/* A header of several rows, its tiers, stands directly above the first record. A column is named by
 * one of its cells, or else by some of them from the top down, joined with '/'. */
#include <string.h>
#include <strings.h>

#include "csv/header/search.h"
#include "unicode.h"

enum {
    MAX_TIERS = 8
};

struct tiers {
    const char **cells[MAX_TIERS]; /* Each has `width`. */
    size_t count;
    size_t width;
    struct place lowest;
    struct place body;
};

/* A spreadsheet writes a merged cell in its first column only, so a blank takes the cell to its
 * left. */
static const char **spread(struct pool *pool, const struct row *row, size_t width, bool merged)
{
    const char **cells = pool_take(pool, width, sizeof *cells);
    for (size_t column = 0; column < width; column++) {
        const char *cell = row_cell(row, column);
        cells[column] =
            merged && *cell == '\0' && column > 0 ? cells[column - 1] : pool_text(pool, "%s", cell);
    }
    return cells;
}

/* Copies the rows above the first record. There are none if the separator does not suit. */
static struct tiers gather(const struct search *search, unsigned char separator)
{
    struct rows *rows = search->rows;
    const struct row *row = &rows->row;
    struct place places[MAX_TIERS];
    struct tiers tiers = {0};
    size_t above = 0;
    search_start(search, separator);
    while (tiers.width == 0 && search_next(search)) {
        /* A date whose values are all missing is a record too. */
        if (row_is_record(row) ||
            (row->count > 1 && row->filled == 1 && cell_is_figure(row->cells[0]))) {
            tiers.count = above < 2 ? 0 : smaller(above, MAX_TIERS);
            tiers.width = row->count;
            tiers.body = row->place;
        } else {
            places[above++ % MAX_TIERS] = row->place;
        }
    }
    for (size_t i = 0; i < tiers.count; i++) {
        tiers.lowest = places[(above - tiers.count + i) % MAX_TIERS];
        rows_seek(rows, tiers.lowest, rows->dialect);
        rows_next(rows);
        const bool merged = i + 1 < tiers.count && row->filled > 1;
        tiers.cells[i] = spread(search->pool, row, tiers.width, merged);
    }
    return tiers;
}

/* Whether `name` is a cell of the column from tier `top` down, or with `joined` several of them. */
static bool has_name(const struct tiers *tiers, size_t column, size_t top, const char *name,
                     bool joined)
{
    for (size_t i = top; i < tiers->count; i++) {
        const char *cell = tiers->cells[i][column];
        const size_t length = joined ? strlen(cell) : 0;
        if ((*cell != '\0' && unicode_same_name(cell, name)) ||
            (length > 0 && strncasecmp(name, cell, length) == 0 && name[length] == '/' &&
             has_name(tiers, column, i + 1, name + length + 1, true))) {
            return true;
        }
    }
    return false;
}

/* Finds the first two columns of a name, and counts them. */
static size_t find(const struct tiers *tiers, const char *name, size_t columns[2])
{
    size_t found = 0;
    for (int joined = 0; joined <= 1 && found == 0; joined++) {
        for (size_t column = 0; column < tiers->width && found < 2; column++) {
            if (has_name(tiers, column, 0, name, joined)) {
                columns[found++] = column;
            }
        }
    }
    return found;
}

static const char *write_title(struct pool *pool, const struct tiers *tiers, size_t column)
{
    const char *title = "";
    for (size_t i = 0; i < tiers->count; i++) {
        const char *cell = tiers->cells[i][column];
        title = pool_text(pool, "%s%s%s", title, *title != '\0' && *cell != '\0' ? "/" : "", cell);
    }
    return title;
}

/* The one column of a name, or NO_COLUMN. It refuses a name that only needs to be joined properly.
 */
static size_t locate(struct pool *pool, const struct tiers *tiers, const char *name)
{
    size_t columns[2] = {tiers->width - 1, tiers->width - 1};
    const size_t found = find(tiers, name, columns);
    if (found == 1) {
        return columns[0];
    }
    const char *first = write_title(pool, tiers, columns[0]);
    const char *second = write_title(pool, tiers, columns[1]);
    if (found == 2 && strcmp(first, second) != 0) {
        REFUSE(pool->session,
               "columns %zu and %zu are both named \"%.60s\"; join the cells of the header's "
               "rows, as in \"%.200s\" or \"%.200s\"",
               columns[0] + 1, columns[1] + 1, name, first, second);
    }
    if (found == 0 && strchr(name, '/') != NULL && strchr(first, '/') != NULL) {
        REFUSE(pool->session,
               "no column is named \"%.60s\"; join the cells of the header's rows from the top "
               "down, as in \"%.200s\"",
               name, first);
    }
    return NO_COLUMN;
}

static bool choose(const struct search *search, const struct tiers *tiers)
{
    struct selection *selection = search->selection;
    for (size_t i = 0; i < selection->count; i++) {
        selection->columns[i] = locate(search->pool, tiers, selection->names[i]);
        if (selection->columns[i] == NO_COLUMN) {
            return false;
        }
    }
    const struct row names = {tiers->cells[tiers->count - 1], tiers->width, tiers->width,
                              tiers->lowest};
    for (size_t column = 0; column < tiers->width; column++) {
        for (size_t i = tiers->count - 1; *names.cells[column] == '\0' && i-- > 0;) {
            names.cells[column] = tiers->cells[i][column];
        }
    }
    *search->header = (struct header){names, search->rows->dialect, tiers->body, tiers->body};
    return true;
}

bool search_tiers(const struct search *search)
{
    for (const char *next = search->separators; *next != '\0'; next++) {
        const struct tiers tiers = gather(search, (unsigned char)*next);
        if (tiers.count > 0 && choose(search, &tiers)) {
            return true;
        }
    }
    return false;
}
