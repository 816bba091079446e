/* A backtest's paths as CSV. */
#include <ctype.h>
#include <string.h>

#include "output.h"
#include "progress.h"
#include "trajectory.h"
#include "unicode.h"

enum {
    CELL_SIZE = 25 /* The most bytes of a number in 17 digits, with its separator. */
};

/* The text grows by doubling, so it can take three times its size for a moment. */
static void check_room(struct job *job, size_t rows_of_a_path, size_t columns)
{
    pool_check_room(&job->pool, 3.0 * CELL_SIZE * (double)siglq_driver_get_paths(job->driver) *
                                    (double)rows_of_a_path * (double)columns);
}

void tables_print_costs(void *data)
{
    struct job *job = data;
    check_room(job, 1, 2);
    fputs("path,cost\n", job->out);
    for (size_t i = 0; i < job->costs.paths; i++) {
        fprintf(job->out, "%zu,%.17g\n", i, job->costs.control[i]);
    }
}

/* A column after the path and the time. */
struct heading {
    char *symbol; /* Such as w1, x1 or u1. */
    char *name;   /* That which was given, made safe to show, or else the symbol itself. */
};

static struct heading *list_headings(const struct trajectory *path, size_t count)
{
    struct pool *pool = &path->job->pool;
    struct heading *headings = pool_take(pool, count, sizeof *headings);
    struct heading *next = headings;
    for (enum quantity kind = 0; kind < QUANTITY_KINDS; kind++) {
        for (size_t i = 0; i < path->dimensions[kind]; i++, next++) {
            const char *given = quantity_name(path->job, kind, i);
            next->symbol = pool_text(pool, "%c%zu", "wxu"[kind], i + 1);
            next->name = given != NULL ? pool_text(pool, "%s", given) : next->symbol;
            unicode_make_printable(next->name);
        }
    }
    return headings;
}

/* Whether a reader of the file could take this name for that of another column. */
static bool is_ambiguous(const char *name, const struct heading *headings, size_t count)
{
    size_t uses = 0;
    for (size_t i = 0; i < count; i++) {
        uses += unicode_same_name(name, headings[i].name);
    }
    const bool noise = tolower((unsigned char)name[0]) == 'w' && name[1] != '\0' &&
                       name[1 + strspn(name + 1, "0123456789")] == '\0';
    return uses > 1 || noise || name[0] == ' ' || name[strlen(name) - 1] == ' ' ||
           unicode_same_name(name, "path") || unicode_same_name(name, "t");
}

/* A spreadsheet runs a cell that starts with one of =+-@ as a formula, so an apostrophe goes
 * first. So it does after a semicolon, where some spreadsheets start a new cell. */
static void print_heading(FILE *csv, const struct heading *headings, size_t count, size_t index)
{
    const char *name = headings[index].name;
    const char *quote = strpbrk(name, ",;\"") != NULL ? "\"" : "";
    fprintf(csv, ",%s", quote);
    for (const char *at = name; *at != '\0'; at++) {
        if ((at == name || at[-1] == ';') && strspn(at + strspn(at, " \""), "=+-@") > 0) {
            fputc('\'', csv);
        }
        fprintf(csv, "%c%s", *at, *at == '"' ? "\"" : "");
    }
    if (name != headings[index].symbol && is_ambiguous(name, headings, count)) {
        fprintf(csv, " (%s)", headings[index].symbol);
    }
    fputs(quote, csv);
}

static void print_path(FILE *csv, const struct trajectory *path, size_t index)
{
    for (size_t row = 0; row < path->points; row++) {
        fprintf(csv, "%zu,%.17g", index, path->times[row]);
        for (size_t kind = 0; kind < QUANTITY_KINDS; kind++) {
            for (size_t i = 0; i < path->dimensions[kind]; i++) {
                fprintf(csv, ",%.17g", path->values[kind][row * path->dimensions[kind] + i]);
            }
        }
        fputc('\n', csv);
    }
}

void tables_print_trajectories(void *data)
{
    struct job *job = data;
    struct trajectory path = trajectory_open(job, job->driver, true);
    const size_t paths = siglq_driver_get_paths(job->driver);
    const size_t count = path.dimensions[QUANTITY_NOISE] + path.dimensions[QUANTITY_STATE] +
                         path.dimensions[QUANTITY_CONTROL];
    const struct heading *headings = list_headings(&path, count);
    check_room(job, siglq_driver_get_max_points(job->driver), 2 + count);
    fputs("path,t", job->out);
    for (size_t i = 0; i < count; i++) {
        print_heading(job->out, headings, count, i);
    }
    fputc('\n', job->out);
    for (size_t i = 0; i < paths; i++) {
        progress_show(NULL, "writing trajectories", (double)i / (double)paths);
        trajectory_simulate(&path, i);
        print_path(job->out, &path, i);
    }
}
