/* A battery's cash, and its best plan by dynamic programming. */
#include "battery.h"

#include <stdlib.h>

#include "bench.h"

double hour_cash(double price, double output)
{
    return output > 0 ? (price - WEAR) * output : price * output / EFFICIENCY;
}

worth worth_before(const worth *after, double price)
{
    worth before = *after;
    for (int trade = -MOST_STORED; trade <= MOST_SOLD; trade++) {
        const double cash = hour_cash(price, (double)trade / CELLS);
        const int highest = trade < 0 ? FULL + trade : FULL;
        for (int charge = trade > 0 ? trade : 0; charge <= highest; charge++) {
            const double total = cash + after->at[charge - trade];
            before.at[charge] = total > before.at[charge] ? total : before.at[charge];
        }
    }
    return before;
}

int best_trade(const worth *after, double price, int charge)
{
    int best = 0;
    double most = after->at[charge];
    for (int trade = -MOST_STORED; trade <= MOST_SOLD; trade++) {
        if (trade > charge || charge - trade > FULL) {
            continue;
        }
        const double total = hour_cash(price, (double)trade / CELLS) + after->at[charge - trade];
        if (total > most) {
            most = total;
            best = trade;
        }
    }
    return best;
}

void plan_with_foresight(size_t hours, const double *prices, double *outputs)
{
    worth *worths = allocate(hours + 1, sizeof *worths);
    for (size_t hour = hours; hour-- > 0;) {
        worths[hour] = worth_before(&worths[hour + 1], prices[hour]);
    }
    int charge = FIRST_CHARGE;
    for (size_t hour = 0; hour < hours; hour++) {
        const int trade = best_trade(&worths[hour + 1], prices[hour], charge);
        outputs[hour] = (double)trade / CELLS;
        charge -= trade;
    }
    free(worths);
}
