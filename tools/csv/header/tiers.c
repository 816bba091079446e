/* A header of several rows, its tiers, stands directly above the first record. A column is named by
 * one of its cells, or else by some of them from the top down, joined with '/'. */
#include <string.h>
#include <strings.h>

#include "csv/header/search.h"
#include "unicode.h"

enum {
    MAX_TIERS = 8,
    TITLE_SIZE = 200
};

struct tiers {
    struct row rows[MAX_TIERS];
    size_t count;
    size_t width;
    struct place body;
};

/* A spreadsheet writes a merged cell in its first column only, so a blank takes the cell to its
 * left. */
static bool spread(struct pool *pool, struct row *row, size_t width, bool merged)
{
    const char **cells = pool_take(pool, width, sizeof *cells);
    for (size_t column = 0; cells != NULL && column < width; column++) {
        const char *cell = row_cell(row, column);
        cells[column] = merged && *cell == '\0' && column > 0 ? cells[column - 1] : cell;
    }
    *row = (struct row){cells, width, width, row->place};
    return cells != NULL;
}

/* Copies the rows above the first record. There are none if the separator does not suit. */
static bool gather(const struct search *search, unsigned char separator, struct tiers *tiers)
{
    struct rows *rows = search->rows;
    struct place places[MAX_TIERS];
    size_t above = 0;
    *tiers = (struct tiers){0};
    for (search_start(search, separator); tiers->width == 0; above++) {
        if (!search_next(search)) {
            return true;
        }
        /* A date whose values are all missing is a record too. */
        if (row_is_record(&rows->row) ||
            (rows->row.count > 1 && rows->row.filled == 1 && cell_is_figure(rows->row.cells[0]))) {
            tiers->width = rows->row.count;
            tiers->body = rows->row.place;
            break;
        }
        places[above % MAX_TIERS] = rows->row.place;
    }
    tiers->count = above < 2 ? 0 : smaller(above, MAX_TIERS);
    for (size_t i = 0; i < tiers->count; i++) {
        struct row *tier = &tiers->rows[i];
        rows_seek(rows, places[(above - tiers->count + i) % MAX_TIERS], rows->dialect);
        rows_next(rows);
        const bool merged = i + 1 < tiers->count && rows->row.filled > 1;
        if (!row_copy(search->pool, &rows->row, 0, tier) ||
            !spread(search->pool, tier, tiers->width, merged)) {
            return false;
        }
    }
    return true;
}

/* Whether `name` is a cell of the column from tier `top` down, or with `joined` several of them. */
static bool has_name(const struct tiers *tiers, size_t column, size_t top, const char *name,
                     bool joined)
{
    for (size_t i = top; i < tiers->count; i++) {
        const char *cell = tiers->rows[i].cells[column];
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

static void write_title(const struct tiers *tiers, size_t column, char title[TITLE_SIZE])
{
    *title = '\0';
    for (size_t i = 0; i < tiers->count; i++) {
        const char *cell = tiers->rows[i].cells[column];
        const size_t used = strlen(title);
        snprintf(title + used, TITLE_SIZE - used, "%s%s", used > 0 && *cell != '\0' ? "/" : "",
                 cell);
    }
}

/* Explains a name that does not find one column, if the tiers can. */
static enum finding explain(struct session *session, const struct tiers *tiers, const char *name)
{
    size_t columns[2] = {tiers->width - 1, tiers->width - 1};
    char titles[2][TITLE_SIZE];
    const size_t found = find(tiers, name, columns);
    write_title(tiers, columns[0], titles[0]);
    write_title(tiers, columns[1], titles[1]);
    if (found == 2 && strcmp(titles[0], titles[1]) != 0) {
        session_say(session, OUTCOME_BAD_INPUT,
                    "columns %zu and %zu are both named \"%.60s\"; join the cells of the header's "
                    "rows, as in \"%s\" or \"%s\"",
                    columns[0] + 1, columns[1] + 1, name, titles[0], titles[1]);
        return FINDING_REFUSAL;
    }
    if (found == 0 && strchr(name, '/') != NULL && strchr(titles[0], '/') != NULL) {
        session_say(
            session, OUTCOME_BAD_INPUT,
            "no column is named \"%.60s\"; join the cells of the header's rows from the top "
            "down, as in \"%s\"",
            name, titles[0]);
        return FINDING_REFUSAL;
    }
    return FINDING_NONE;
}

static enum finding choose(const struct search *search, struct tiers *tiers)
{
    struct header *header = search->header;
    for (size_t i = 0; i < search->selection->count; i++) {
        size_t columns[2];
        if (find(tiers, search->selection->names[i], columns) != 1) {
            return explain(search->pool->session, tiers, search->selection->names[i]);
        }
        header->columns[i] = columns[0];
    }
    struct row *names = &tiers->rows[tiers->count - 1];
    for (size_t column = 0; column < tiers->width; column++) {
        for (size_t i = tiers->count - 1; *names->cells[column] == '\0' && i-- > 0;) {
            names->cells[column] = tiers->rows[i].cells[column];
        }
    }
    *header =
        (struct header){*names, search->rows->dialect, header->columns, tiers->body, tiers->body};
    return FINDING_HEADER;
}

enum finding search_tiers(const struct search *search)
{
    enum finding finding = FINDING_NONE;
    for (const char *next = search->separators; *next != '\0' && finding == FINDING_NONE; next++) {
        struct tiers tiers;
        if (!gather(search, (unsigned char)*next, &tiers)) {
            return FINDING_REFUSAL;
        }
        finding = tiers.count > 0 ? choose(search, &tiers) : FINDING_NONE;
    }
    return finding;
}
