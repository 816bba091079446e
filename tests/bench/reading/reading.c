/* A whole solve on a series of 5 million rows, beside awk summing one column of the same file.
 * Usage: bench-reading COMMAND PROBLEM. */
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

enum {
    ROWS = 5000000,
    RUNS = 5,
    SCRIPT_SIZE = 256
};

static void write_count(FILE *file, time_t row, double price)
{
    fprintf(file, "%lld,%.4f\n", (long long)row, price);
}

static void write_tick(FILE *file, time_t row, double price)
{
    fprintf(file, "%lld,%.17g\n", 1700000000000 + 250 * (long long)row, price);
}

static void write_bar(FILE *file, time_t row, double price)
{
    const time_t time = 1262304000 + 60 * row;
    char date[32];
    strftime(date, sizeof date, "%Y-%m-%d %H:%M:%S", gmtime(&time));
    fprintf(file, "%s,%.4f,%.4f,%.4f,%.4f,%d\n", date, price - 0.01, price + 0.02, price - 0.02,
            price, (int)(row % 977));
}

static void write_german(FILE *file, time_t row, double price)
{
    const time_t time = 1262304000 + 60 * row;
    char date[32];
    strftime(date, sizeof date, "%d.%m.%Y;%H:%M", gmtime(&time));
    fprintf(file, "%s;%d,%02d\n", date, (int)price, (int)(100 * price) % 100);
}

static const struct shape {
    const char *name;
    const char *header;
    void (*write)(FILE *file, time_t row, double price);
    char separator;
    int column; /* That of Close, from 1. */
} shapes[] = {
    {"minute bars", "Datetime,Open,High,Low,Close,Volume", write_bar, ',', 5},
    {"a count and a price", "t,Close", write_count, ',', 2},
    {"ticks of 17 digits", "timestamp,Close", write_tick, ',', 2},
    {"German dates and commas", "Datum;Zeit;Close", write_german, ';', 3},
};

struct use {
    double seconds; /* Of the processor, in the best run. */
    double bytes;   /* Resident, at the peak. */
};

/* Runs a shell command, with the file as its standard input and the benchmark's arguments as its
 * own. */
static bool measure(char *script, char **arguments, FILE *file, struct use *use)
{
    char *words[] = {(char[]){"/bin/sh"}, (char[]){"-c"}, script, arguments[0],
                     arguments[1],        arguments[2],   NULL};
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_adddup2(&streams, fileno(file), STDIN_FILENO);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    int status = 0;
    struct rusage usage;
    const bool done = lseek(fileno(file), 0, SEEK_SET) == 0 &&
                      posix_spawn(&child, words[0], &streams, NULL, words, environ) == 0 &&
                      wait4(child, &status, 0, &usage) == child && status == 0;
    posix_spawn_file_actions_destroy(&streams);
    if (done) {
        const double seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                               1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
        use->seconds = fmin(use->seconds, seconds);
        use->bytes = fmax(use->bytes, 1024 * (double)usage.ru_maxrss);
    }
    return done;
}

static bool compare(const struct shape *shape, char **arguments, FILE *file)
{
    unsigned short seed[3] = {1, 2, 3};
    double price = 100;
    fprintf(file, "%s\n", shape->header);
    for (time_t row = 0; row < ROWS; row++) {
        price *= 1 + (erand48(seed) - 0.5) * 1e-3;
        shape->write(file, row, price);
    }
    const double size = (double)ftell(file);
    char solve[] = "exec \"$1\" solve \"$2\" --series /dev/stdin --columns Close --window 20 "
                   "--control-level 2 --threads 1";
    char sum[SCRIPT_SIZE];
    snprintf(sum, sizeof sum, "exec awk -F'%c' '{s += $%d} END {print s}'", shape->separator,
             shape->column);
    struct use ours = {HUGE_VAL, 0};
    struct use awk = {HUGE_VAL, 0};
    bool done = fflush(file) == 0;
    for (int run = 0; done && run < RUNS; run++) {
        done = measure(solve, arguments, file, &ours) && measure(sum, arguments, file, &awk);
    }
    if (done) {
        printf("%-24s %8.0f %8.2f %8.2f %8.2f %10.0f\n", shape->name, size / 1e6, ours.seconds,
               awk.seconds, ours.seconds / awk.seconds, ours.bytes / 1e6);
    }
    return done;
}

int main(int count, char **arguments)
{
    if (count != 3) {
        fprintf(stderr, "usage: %s COMMAND PROBLEM\n", arguments[0]);
        return EXIT_FAILURE;
    }
    printf("%-24s %8s %8s %8s %8s %10s\n", "5,000,000 rows", "file MB", "siglq s", "awk s", "ratio",
           "memory MB");
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        FILE *file = tmpfile();
        const bool done = file != NULL && compare(&shapes[i], arguments, file);
        if (file != NULL) {
            fclose(file);
        }
        if (!done) {
            fprintf(stderr, "benchmark failed: %s\n", shapes[i].name);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
