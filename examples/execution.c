/* Optimal execution on a mean-reverting price: fit to a history, save the control, and run it live.
 * The fit is told nothing of the price's model. Usage: execution [FILE], to name the saved control.
 */
#include "example.h"

enum {
    TICKS = 40, /* in one order */
    HISTORY = 2000 * TICKS
};

/* Stands in for a market: a price that is pulled back to 100. */
static double next_price(double price, unsigned short seed[3])
{
    return price + 0.1 * (100 - price) + 0.4 * (erand48(seed) - 0.5);
}

/* Sell one lot. The states are the inventory q and the price's move P, and the control is the rate
 * of sale u. The cost is E[integral of (0.1 u - P) u dt + (5 q - P) q]: the shortfall against the
 * arrival price, with the impact of trading and a charge on what is left. */
static siglq_problem *new_order(siglq_context *context)
{
    siglq_problem *problem = NULL;
    must(context, siglq_problem_create(context, 2, 1, 1, 1.0, &problem));
    SET(context, problem, SIGLQ_INITIAL_STATE, 0, 1, 0);
    SET(context, problem, SIGLQ_DYNAMICS_B1, 0, -1, 0);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA0, 0, 0, 1);
    SET(context, problem, SIGLQ_COST_B, 0, 0.1);
    SET(context, problem, SIGLQ_COST_F, 0, 0, -0.5);
    SET(context, problem, SIGLQ_COST_E, 0, 5, -0.5, -0.5, 0);
    must(context,
         siglq_problem_add_constraint(context, problem, 1.0, (double[]){1, 0}, 2, NULL, 0, 0, 0));
    return problem;
}

static void fit(siglq_context *context, const double *prices, const char *file)
{
    siglq_problem *problem = new_order(context);
    siglq_driver *windows = NULL;
    siglq_solver *solver = NULL;
    siglq_result *result = NULL;
    must(context, siglq_driver_create_series(context, 1, 1.0, HISTORY, prices, TICKS, TICKS / 4,
                                             SIGLQ_TRANSFORM_DIFFERENCE, &windows));
    must(context, siglq_solver_create(context, &solver));
    must(context, siglq_solver_set_control_level(context, solver, 4));
    must(context, siglq_solver_set_auto_ridge(context, solver));
    must(context, siglq_solver_set_holdout(context, solver, 0.3));
    must(context, siglq_solver_run(context, solver, problem, windows, &result));

    const siglq_result *holdout = siglq_result_get_holdout(result);
    printf("Shortfall on the holdout %.4f, against %.4f for a fixed schedule (paired error %.4f)\n",
           figure(context, holdout, SIGLQ_FIGURE_COST),
           figure(context, holdout, SIGLQ_FIGURE_BASELINE_COST),
           figure(context, holdout, SIGLQ_FIGURE_PAIRED_ERROR));
    for (size_t i = 0; siglq_result_get_warning_text(result, i) != NULL; i++) {
        printf("Warning: %s\n", siglq_result_get_warning_text(result, i));
    }
    must(context, siglq_control_save_file(context, siglq_result_get_control(result), file));
    siglq_result_free(result);
    siglq_solver_free(solver);
    siglq_driver_free(windows);
    siglq_problem_free(problem);
}

/* The trading system needs only the file. */
static void trade(siglq_context *context, const char *file, double price, unsigned short seed[3])
{
    siglq_control *control = NULL;
    siglq_live *live = NULL;
    must(context, siglq_control_load_file(context, file, &control));
    must(context, siglq_live_create(context, control, &live));
    siglq_control_free(control);

    double inventory = 1;
    puts("\n time    price  inventory   rate");
    for (int tick = 0; tick < TICKS; tick++) {
        const double time = (double)tick / TICKS;
        double rate = 0;
        must(context, siglq_live_push(context, live, time, &price, 1, &rate, 1));
        if (tick % 4 == 0) {
            printf("%5.2f %8.3f %10.3f %6.2f\n", time, price, inventory, rate);
        }
        inventory -= rate / TICKS;
        price = next_price(price, seed);
    }
    printf("%5.2f %8.3f %10.3f\n", 1.0, price, inventory);
    puts("\nThe final inventory is zero on average, not on each path.");
    siglq_live_free(live);
}

int main(int argc, char **argv)
{
    static double prices[HISTORY] = {100};
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 1; i < HISTORY; i++) {
        prices[i] = next_price(prices[i - 1], seed);
    }
    const char *file = argc > 1 ? argv[1] : "execution.control";
    siglq_context *context = new_context();
    fit(context, prices, file);
    trade(context, file, prices[HISTORY - 1], seed);
    siglq_context_free(context);
    return 0;
}
