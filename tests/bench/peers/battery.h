/* A battery of 1 MW and 4 MWh that trades every hour: its cash, and its best plan at known prices.
 * None of this uses the library. */
#ifndef BATTERY_H
#define BATTERY_H

#include <stddef.h>

#define EFFICIENCY 0.88 /* of a round trip */
#define WEAR 10.0       /* for each MWh sold */

/* Plans count the charge in cells. Every limit is a whole number of them, so a best plan is too. */
enum {
    DAY = 24,
    CELLS = 25, /* in one MWh */
    FULL = 4 * CELLS,
    FIRST_CHARGE = 2 * CELLS,
    MOST_SOLD = CELLS,
    MOST_STORED = 22
};

/* The cash to come, for each charge. */
typedef struct worth {
    double at[FULL + 1];
} worth;

/* The cash of an hour in which the charge falls by `output` MWh. */
double hour_cash(double price, double output);

/* The worth an hour earlier, under the best trade at that hour's price. */
worth worth_before(const worth *after, double price);

/* The cells by which that trade lowers the charge. */
int best_trade(const worth *after, double price, int charge);

/* Writes the output of each hour for one who knows all their prices. */
void plan_with_foresight(size_t hours, const double *prices, double *outputs);

#endif
