/* An order that makes up for partial fills: fit to a history, save the control, and run it live.
 * The fit is told nothing of the price's model. Usage: execution [FILE], to name the saved control.
 */
#include <math.h>

#include "example.h"

enum {
    TICKS = 40, /* in one order */
    HISTORY = 1000 * TICKS
};

/* Stands in for a market: a price that is pulled back to 100. */
static double next_price(double price, unsigned short seed[3])
{
    return price + 0.1 * (100 - price) + 0.4 * (erand48(seed) - 0.5);
}

/* Sell one lot. The cost is the shortfall against the price on arrival, with the impact of trading.
 * It never buys, never oversells, and must finish. */
static const char order[] = "horizon 1\n"
                            "noise move: difference\n"
                            "state inventory = 1\n"
                            "control rate\n"
                            "d(inventory) = -rate * dt\n"
                            "cost impact = 0.1 * rate^2 * dt\n"
                            "cost slippage = -move * rate * dt\n"
                            "limit 0 <= rate <= 2\n"
                            "limit inventory >= 0\n"
                            "limit inventory == 0 at 1\n";

static void fit(siglq_context *context, const double *prices, const char *file)
{
    siglq_problem *problem = NULL;
    must(context, siglq_problem_parse(context, order, sizeof order - 1, 0, NULL, NULL, &problem));
    siglq_driver *windows = NULL;
    must(context, siglq_driver_create_series(context, 1, 1.0, HISTORY, prices, TICKS, TICKS / 4,
                                             SIGLQ_TRANSFORM_DIFFERENCE, &windows));
    siglq_result *result = solve_with_feedback(context, problem, windows, AUTO_LEVEL, 0.3);
    print_holdout(context, result);
    must(context, siglq_control_save_file(context, siglq_result_get_control(result), file));
    siglq_result_free(result);
    siglq_driver_free(windows);
    siglq_problem_free(problem);
}

/* One order, in a market that fills only a share of what is asked. */
static void trade(siglq_context *context, siglq_live *live, double share, unsigned short seed[3])
{
    double price = 100;
    double inventory = 1;
    double warned = 1;
    siglq_live_reset(live);
    for (int tick = 0; tick < TICKS; tick++) {
        const double time = (double)tick / TICKS;
        double rate = 0;
        unsigned flags = 0;
        must(context, siglq_live_push_state(context, live, time, &price, 1, &inventory, 1, &rate, 1,
                                            &flags));
        if (flags & SIGLQ_TICK_LIMIT_UNMET && time < warned) {
            warned = time;
        }
        inventory -= share * rate / TICKS;
        price = next_price(price, seed);
    }
    printf("With %3.0f%% fills, %4.1f%% is left unsold", 100 * share, 100 * fabs(inventory));
    printf(warned < 1 ? "; it said so at time %.2f\n" : "\n", warned);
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

    /* The trading system needs only the file. */
    siglq_control *control = NULL;
    siglq_live *live = NULL;
    must(context, siglq_control_load_file(context, file, &control));
    must(context, siglq_live_create(context, control, &live));
    trade(context, live, 1, seed);
    trade(context, live, 0.8, seed);
    trade(context, live, 0.4, seed);
    siglq_live_free(live);
    siglq_control_free(control);
    siglq_context_free(context);
    return 0;
}
