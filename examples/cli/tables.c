/* A backtest's paths as CSV. */
#include "tables.h"

#include "output.h"
#include "progress.h"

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
        fprintf(csv, "%zu,%.17g\n", i, job->path_costs[i]);
    }
    return true;
}

bool tables_write_costs(struct job *job, const char *path)
{
    return has_room(job, 1, 2) && output_print(job->session, path, print_costs, job);
}

struct trajectories {
    struct job *job;
    size_t capacity;
    size_t widths[4]; /* Of the time, the noise, the state and the control. */
    double *parts[4];
};

static bool print_path(FILE *csv, const struct trajectories *self, size_t index)
{
    const struct job *job = self->job;
    siglq_context *context = job->session->context;
    size_t points = 0;
    siglq_status status = siglq_driver_read_path(context, job->driver, index, self->parts[0],
                                                 self->parts[1], self->capacity, &points);
    if (status == SIGLQ_OK) {
        status = siglq_control_simulate(context, job->control, job->problem, job->driver, index,
                                        self->parts[2], self->parts[3], self->capacity, &points);
    }
    for (size_t row = 0; status == SIGLQ_OK && row < points; row++) {
        fprintf(csv, "%zu", index);
        for (size_t part = 0; part < COUNT_OF(self->parts); part++) {
            for (size_t i = 0; i < self->widths[part]; i++) {
                fprintf(csv, ",%.17g", self->parts[part][row * self->widths[part] + i]);
            }
        }
        fputc('\n', csv);
    }
    return session_check(job->session, "--trajectories", status);
}

static bool print_trajectories(FILE *csv, void *data)
{
    const struct trajectories *self = data;
    const size_t paths = siglq_driver_get_paths(self->job->driver);
    fputs("path,t", csv);
    for (size_t part = 1; part < COUNT_OF(self->parts); part++) {
        for (size_t i = 1; i <= self->widths[part]; i++) {
            fprintf(csv, ",%c%zu", "twxu"[part], i);
        }
    }
    fputc('\n', csv);
    bool printed = true;
    for (size_t i = 0; printed && i < paths; i++) {
        progress_show(NULL, "writing trajectories", (double)i / (double)paths);
        printed = print_path(csv, self, i);
    }
    return printed;
}

bool tables_write_trajectories(struct job *job, const char *path)
{
    struct trajectories self = {job,
                                siglq_driver_get_max_points(job->driver),
                                {1, siglq_problem_get_noises(job->problem),
                                 siglq_problem_get_states(job->problem),
                                 siglq_problem_get_controls(job->problem)},
                                {NULL}};
    size_t columns = 1;
    for (size_t part = 0; part < COUNT_OF(self.parts); part++) {
        self.parts[part] = pool_take(&job->pool, self.capacity, self.widths[part] * sizeof(double));
        columns += self.widths[part];
    }
    return self.parts[3] != NULL && has_room(job, self.capacity, columns) &&
           output_print(job->session, path, print_trajectories, &self);
}
