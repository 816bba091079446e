/* A battery on real prices: our control beside model-predictive control and foresight. All learn
 * from the same rows, and one ledger counts their cash on the days after those. */
#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "battery.h"
#include "contest.h"
#include "mpc.h"

enum {
    FITTED_ROWS = 30672, /* three and a half years */
    MOST_ROWS = 50000,
    CYCLES = 7,
    HISTORY = CYCLES * DAY,
    SKIPPED = 77 /* to Meson */
};

static const mpc PEERS[] = {{"MPC, 25 prices", 25, false, false},
                            {"MPC, 25 squashed prices", 25, true, true},
                            {"MPC, 169 squashed prices", 169, true, true},
                            {"MPC, prices from 25 squashed", 25, true, false}};

typedef struct market {
    const double *prices;
    size_t days; /* after the fitted rows */
    bool blind;  /* a trade is done at the next price */
} market;

/* Reads the last column of a file with one line of header, and returns its rows. */
static size_t read_prices(const char *folder, const char *name, double *prices)
{
    char line[4096];
    snprintf(line, sizeof line, "%s/%s-hourly.csv", folder, name);
    FILE *file = fopen(line, "r");
    if (file == NULL) {
        return 0;
    }
    size_t rows = 0;
    for (bool header = true; rows < MOST_ROWS && fgets(line, sizeof line, file); header = false) {
        const char *comma = strrchr(line, ',');
        if (!header && comma != NULL) {
            prices[rows++] = strtod(comma + 1, NULL);
        }
    }
    fclose(file);
    return rows;
}

static const double *settled_prices(const market *self)
{
    return self->prices + FITTED_ROWS + (self->blind ? 1 : 0);
}

/* The cash of each day, to be freed. */
static double *count_cash(const market *self, const double *outputs)
{
    double *cash = allocate(self->days, sizeof *cash);
    for (size_t hour = 0; hour < self->days * DAY; hour++) {
        cash[hour / DAY] += hour_cash(settled_prices(self)[hour], outputs[hour]);
    }
    return cash;
}

static siglq_driver *cut_days(siglq_context *context, const market *self, size_t first, size_t days)
{
    size_t *starts = allocate(days, sizeof *starts);
    for (size_t day = 0; day < days; day++) {
        starts[day] = first + day * DAY;
    }
    const siglq_transform level = SIGLQ_TRANSFORM_LEVEL;
    siglq_driver *driver = NULL;
    require(context,
            siglq_driver_create_windows(context, 1, DAY, first + days * DAY + 1, self->prices,
                                        &level, HISTORY, DAY, days, starts, &driver));
    free(starts);
    return driver;
}

static entry run_ours(const market *self)
{
    char text[1024];
    snprintf(text, sizeof text,
             "horizon 24\n"
             "const efficiency = %g\n"
             "const wear = %g\n"
             "noise price: level\n"
             "state charge = 2\n"
             "control output\n"
             "d(charge) = -output * dt\n"
             "cost purchases = price * max(-output, 0) / efficiency * dt\n"
             "cost sales = -price * max(output, 0) * dt\n"
             "cost cycling = wear * max(output, 0) * dt\n"
             "limit -efficiency <= output <= 1\n"
             "limit 0 <= charge <= 4\n"
             "settle %s\n"
             "carry charge\n",
             EFFICIENCY, WEAR, self->blind ? "end" : "start");
    siglq_context *context = new_context(1);
    siglq_problem *problem = NULL;
    require(context, siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem));
    siglq_solver *solver = new_feedback_solver(context);
    require(context, siglq_solver_set_auto_level(context, solver));
    require(context, siglq_solver_set_lookback(context, solver, DAY));
    require(context, siglq_solver_set_season(context, solver, DAY, CYCLES));
    require(context, siglq_solver_set_squash(context, solver, 1));
    siglq_driver *fitted = cut_days(context, self, HISTORY, (FITTED_ROWS - 1 - HISTORY) / DAY);
    siglq_driver *tested = cut_days(context, self, FITTED_ROWS, self->days);
    const entry ours = fit_and_run(context, solver, problem, fitted, tested);
    siglq_driver_free(fitted);
    siglq_driver_free(tested);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return ours;
}

static void report_peer(const market *self, const char *name, const double *outputs,
                        const double *our_cash)
{
    double *cash = count_cash(self, outputs);
    const double mean = gsl_stats_mean(cash, 1, self->days);
    printf("  %-30s %7.1f   ours less this %+7.1f +- %.1f\n", name, mean,
           gsl_stats_mean(our_cash, 1, self->days) - mean,
           paired_error(self->days, our_cash, cash));
    free(cash);
}

static void hold_contest(const char *name, const market *self)
{
    const size_t hours = self->days * DAY;
    const entry ours = run_ours(self);
    double *our_cash = count_cash(self, ours.controls);
    const double mean = gsl_stats_mean(our_cash, 1, self->days);
    require_same_cost(&ours, -mean);
    printf("%s, settle %s: cash a day over %zu days\n", name, self->blind ? "end" : "start",
           self->days);
    printf("  %-30s %7.1f   level %zu, fitted in %.1f CPU seconds\n", "siglq", mean, ours.level,
           ours.seconds);
    double *outputs = ours.controls;
    for (size_t i = 0; i < sizeof PEERS / sizeof *PEERS; i++) {
        run_mpc(PEERS[i], self->prices, FITTED_ROWS, hours, self->blind, outputs);
        report_peer(self, PEERS[i].name, outputs, our_cash);
    }
    plan_with_foresight(hours, settled_prices(self), outputs);
    report_peer(self, "foresight", outputs, our_cash);
    free(outputs);
    free(our_cash);
}

int main(void)
{
    static double prices[MOST_ROWS];
    const char *const names[] = {"ontario", "victoria"};
    const char *folder = getenv("SIGLQ_DATA_DIR");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const size_t rows = folder != NULL ? read_prices(folder, names[i], prices) : 0;
        if (rows <= FITTED_ROWS + HISTORY) {
            printf("skipped: SIGLQ_DATA_DIR has no whole %s-hourly.csv\n", names[i]);
            return SKIPPED;
        }
        const size_t days = (rows - 1 - FITTED_ROWS) / DAY;
        hold_contest(names[i], &(market){prices, days, false});
        hold_contest(names[i], &(market){prices, days, true});
    }
    return 0;
}
