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
static bool has_room(struct job *job, size_t rows_of_a_path, size_t columns)
{
    return pool_has_room(&job->pool, 3.0 * CELL_SIZE * (double)siglq_driver_get_paths(job->driver) *
                                         (double)rows_of_a_path * (double)columns);
}

static bool print_costs(FILE *csv, void *data)
{
    const struct job *job = data;
    fputs("path,cost\n", csv);
    for (size_t i = 0; i < siglq_driver_get_paths(job->driver); i++) {
        fprintf(csv, "%zu,%.17g\n", i, job->costs.control[i]);
    }
    return true;
}

bool tables_write_costs(struct job *job, const char *path)
{
    return has_room(job, 1, 2) && output_print(job->session, path, print_costs, job);
}

/* Whether a reader of the file could take this name for that of another column. */
static bool is_ambiguous(const struct job *job, const char *name)
{
    size_t uses = 0;
    for (enum quantity kind = 0; kind < QUANTITY_KINDS; kind++) {
        for (size_t i = 0; i < quantity_count(job, kind); i++) {
            uses += unicode_same_name(name, quantity_name(job, kind, i).text);
        }
    }
    const bool noise = tolower((unsigned char)name[0]) == 'w' && name[1] != '\0' &&
                       name[1 + strspn(name + 1, "0123456789")] == '\0';
    return uses > 1 || noise || name[0] == ' ' || name[strlen(name) - 1] == ' ' ||
           unicode_same_name(name, "path") || unicode_same_name(name, "t");
}

/* A spreadsheet runs a cell that starts with one of =+-@ as a formula, so an apostrophe goes
 * first. So it does after a semicolon, where some spreadsheets start a new cell. */
static void print_heading(FILE *csv, const struct job *job, enum quantity kind, size_t index)
{
    const struct name name = quantity_name(job, kind, index);
    const char *quote = strpbrk(name.text, ",;\"") != NULL ? "\"" : "";
    fprintf(csv, ",%s", quote);
    for (const char *at = name.text; *at != '\0'; at++) {
        if ((at == name.text || at[-1] == ';') && strspn(at + strspn(at, " \""), "=+-@") > 0) {
            fputc('\'', csv);
        }
        fprintf(csv, "%c%s", *at, *at == '"' ? "\"" : "");
    }
    if (quantity_given_name(job, kind, index) != NULL && is_ambiguous(job, name.text)) {
        fprintf(csv, " (%s)", quantity_symbol(kind, index).text);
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

static bool print_trajectories(FILE *csv, void *data)
{
    struct trajectory *path = data;
    const size_t paths = siglq_driver_get_paths(path->driver);
    fputs("path,t", csv);
    for (enum quantity kind = 0; kind < QUANTITY_KINDS; kind++) {
        for (size_t i = 0; i < path->dimensions[kind]; i++) {
            print_heading(csv, path->job, kind, i);
        }
    }
    fputc('\n', csv);
    for (size_t i = 0; i < paths; i++) {
        progress_show(NULL, "writing trajectories", (double)i / (double)paths);
        if (!trajectory_simulate(path, i, "--trajectories")) {
            return false;
        }
        print_path(csv, path, i);
    }
    return true;
}

bool tables_write_trajectories(struct job *job, const char *path)
{
    struct trajectory trajectory;
    if (!trajectory_open(job, job->driver, true, &trajectory)) {
        return false;
    }
    size_t columns = 2;
    for (size_t kind = 0; kind < QUANTITY_KINDS; kind++) {
        columns += trajectory.dimensions[kind];
    }
    return has_room(job, siglq_driver_get_max_points(job->driver), columns) &&
           output_print(job->session, path, print_trajectories, &trajectory);
}
