/* What the benchmarks share: clocks, references and the running of the command. */
#include "bench.h"

#include <cblas.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

static _Noreturn void give_up(const char *reason)
{
    fprintf(stderr, "benchmark failed: %s\n", reason);
    exit(1);
}

void require(siglq_context *context, siglq_status status)
{
    if (status != SIGLQ_OK) {
        give_up(siglq_context_get_message(context));
    }
}

siglq_context *new_context(size_t threads)
{
    siglq_context *context = NULL;
    require(NULL, siglq_context_create(&context));
    require(context, siglq_context_set_threads(context, threads));
    return context;
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (memory == NULL) {
        give_up("out of memory");
    }
    return memory;
}

double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double best_seconds(void (*work)(void *), void *data)
{
    double best = HUGE_VAL;
    const double end = now() + 0.3;
    for (int run = 0; run < 3 || now() < end; run++) {
        const double start = now();
        work(data);
        best = fmin(best, now() - start);
    }
    return best;
}

double horner_count(size_t letters, size_t level)
{
    double count = 0;
    for (size_t k = 1; k <= level; k++) {
        count += pow((double)letters, (double)k) * (double)(level - k + 1);
    }
    return count;
}

double *random_walk(size_t points, size_t channels)
{
    unsigned short seed[3] = {1, 2, 3};
    double *values = allocate(points * channels, sizeof *values);
    for (size_t i = channels; i < points * channels; i++) {
        values[i] = values[i - channels] + (erand48(seed) - 0.5) * sqrt(12.0 / 1000);
    }
    return values;
}

process_use run_solve(const char *command, const char *cases, const char *problem,
                      const char *options)
{
    char program[1024];
    char path[1024];
    char line[1024];
    snprintf(program, sizeof program, "%s", command);
    snprintf(path, sizeof path, "%s/%s", cases, problem);
    snprintf(line, sizeof line, "%s", options);
    char *arguments[64] = {program, (char[]){"solve"}, path};
    for (size_t i = 3; (arguments[i] = strtok(i == 3 ? line : NULL, " ")) != NULL; i++) {
        for (char *tab = arguments[i]; (tab = strchr(tab, '\t')) != NULL;) {
            *tab = ' ';
        }
    }
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO);

    process_use use = {HUGE_VAL, 0};
    for (int run = 0; run < 3; run++) {
        pid_t child = 0;
        int status = 0;
        struct rusage usage;
        const double start = now();
        if (posix_spawn(&child, program, &quiet, NULL, arguments, environ) != 0 ||
            wait4(child, &status, 0, &usage) < 0 || status != 0) {
            give_up(options);
        }
        use.seconds = fmin(use.seconds, now() - start);
        use.bytes = fmax(use.bytes, 1024 * (double)usage.ru_maxrss);
    }
    posix_spawn_file_actions_destroy(&quiet);
    return use;
}

typedef struct update {
    int width, rows;
    bool transposed;
    double *values, *sum;
} update;

static void run_update(void *data)
{
    const update *self = data;
    for (int i = 0; i < 100; i++) {
        cblas_dsyrk(CblasRowMajor, CblasUpper, self->transposed ? CblasTrans : CblasNoTrans,
                    self->width, self->rows, 1, self->values,
                    self->transposed ? self->width : self->rows, 1, self->sum, self->width);
    }
}

double dsyrk_seconds(int width)
{
    update self = {width, 0, false, random_walk(2048, (size_t)width),
                   allocate((size_t)width * (size_t)width, sizeof(double))};
    double best = HUGE_VAL;
    for (int trial = 0; trial < 4; trial++) {
        self.rows = trial / 2 ? 2048 : 256;
        self.transposed = trial % 2;
        best = fmin(best, best_seconds(run_update, &self) / 100 / self.rows);
    }
    free(self.values);
    free(self.sum);
    return best;
}

void dpotrf_(const char *, const int *, double *, const int *, int *, size_t);

double dpotrf_seconds(int order)
{
    const size_t n = (size_t)order;
    double *matrix = allocate(n * n, sizeof *matrix);
    double best = HUGE_VAL;
    for (int run = 0; run < 4; run++) {
        for (size_t i = 0; i < n * n; i++) {
            matrix[i] = i % (n + 1) == 0 ? 2 : 1;
        }
        int info = 0;
        const double start = now();
        dpotrf_(run % 2 ? "U" : "L", &order, matrix, &order, &info, 1);
        best = info == 0 ? fmin(best, now() - start) : best;
    }
    free(matrix);
    return best;
}

void print_ratio(const char *name, double ratio, double least, double most)
{
    printf("    %-44s %8.4g%s\n", name, ratio, ratio >= least && ratio <= most ? "" : "  MISSED");
}
