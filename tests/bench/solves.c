/* Solves by the command, as whole processes, each against a reference from the same run.
 * Usage: bench-solves COMMAND CASES */
#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

static const char *command;
static const char *cases;

static process_use solve(const char *problem, const char *options, size_t threads)
{
    char line[256];
    snprintf(line, sizeof line, "%s --threads %zu", options, threads);
    return run_solve(command, cases, problem, line);
}

static void report(const char *name, process_use use, const char *reference, double seconds,
                   double target)
{
    printf("%-34s %7.3f %6.0f  %-22s %7.3f %6.2f %7.0f\n", name, use.seconds, use.bytes / 1e6,
           reference, seconds, use.seconds / seconds, target);
}

static void report_growth(const char *name, const char *levels, const char *reference,
                          double step_seconds, double target)
{
    const size_t sizes[][2] = {{10000, 1000}, {1000, 1000}, {1000, 10000}};
    char options[3][128];
    process_use uses[3];
    for (size_t i = 0; i < 3; i++) {
        snprintf(options[i], sizeof options[i], "--hurst 0.25 --samples %zu --steps %zu %s",
                 sizes[i][0], sizes[i][1], levels);
        uses[i] = solve("paper-fbm.json", options[i], 1);
    }
    report(name, uses[0], reference, 1e7 * step_seconds, target);
    printf("    2 threads: %.2f times as fast\n",
           uses[0].seconds / solve("paper-fbm.json", options[0], 2).seconds);
    printf("    10 times the paths: %.1f times the time, %.2f times the memory\n",
           uses[0].seconds / uses[1].seconds, uses[0].bytes / uses[1].bytes);
    printf("    10 times the steps: %.1f times the time\n", uses[2].seconds / uses[1].seconds);
}

static void report_levels(const char *problem, size_t first, size_t last)
{
    for (size_t level = first; level <= last; level++) {
        char name[64];
        char options[64];
        snprintf(name, sizeof name, "%.*s M=%zu", (int)strcspn(problem, "."), problem, level);
        snprintf(options, sizeof options, "--control-level %zu", level);
        const process_use use = solve(problem, options, 1);
        printf("%-34s %7.3f %6.0f\n", name, use.seconds, use.bytes / 1e6);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: bench-solves COMMAND CASES\n", stderr);
        return 2;
    }
    command = argv[1];
    cases = argv[2];
    const double peak = fma_peak();
    printf("One core's peak: %.1f GFMA/s. OpenBLAS runs its %s kernels.\n\n", 1e-9 * peak,
           openblas_get_corename());
    printf("%-34s %7s %6s  %-22s %7s %6s %7s\n", "Whole process, one thread", "seconds", "MB",
           "reference", "seconds", "ratio", "at most");
    /* A child's peak memory starts from its parent's, so the large references come last. */
    report_growth("paper-fbm L=5 M=3, 10,000 x 1,000", "--state-level 5 --control-level 3",
                  "8,166 FMAs a step", horner_count(2, 11) / peak, 1);
    report_growth("paper-fbm M=5, 10,000 x 1,000", "--control-level 5", "dsyrk, 2 rows a step",
                  2 * dsyrk_seconds(63), 2);
    report_levels("paper-brownian.json", 8, 12);
    report_levels("authors-2d.json", 4, 7);
    const process_use truncated = solve("authors-2d.json", "--state-level 7 --control-level 3", 1);
    const process_use exact = solve("paper-brownian.json", "--control-level 11", 1);
    report("authors-2d L=7 M=3", truncated, "dpotrf, 3,280", dpotrf_seconds(3280), 1);
    report("paper-brownian M=11", exact, "dpotrf, 4,095", dpotrf_seconds(4095), 2);
    printf("    memory: %.2f times that matrix (at most 3)\n", exact.bytes / (8.0 * 4095 * 4095));
    return 0;
}
