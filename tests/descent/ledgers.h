/* Random problems that are no quadratics, and prices with spikes. All are freed when the test ends.
 */
#ifndef LEDGERS_H
#define LEDGERS_H

#include "closed_loop.h"

enum {
    WINDOW = 6,
    LOOKBACK = 2
};

/* What a problem has beside a store that trades a price, and a second control that hedges. */
enum trait {
    CONTROL_LIMITS = 1 << 0,
    STATE_LIMITS = 1 << 1,
    DEADLINE = 1 << 2,
    VOLUME_CAP = 1 << 3,
    RAMP = 1 << 4,
    FEE = 1 << 5,
    SPREAD = 1 << 6,
    LOSSES = 1 << 7,
    TABLE = 1 << 8,
    POLYNOMIAL = 1 << 9,
    LEVERAGE = 1 << 10,
    VARIANCE = 1 << 11,
    PAYOFF = 1 << 12,
    SHORTFALL = 1 << 13,
    CARRY = 1 << 14,
    SETTLE_START = 1 << 15,
    SETTLE_END = 1 << 16,
    LIMITS = CONTROL_LIMITS | STATE_LIMITS
};

/* Mixtures that have every trait among them. */
extern const unsigned MIXTURES[];
extern const size_t MIXTURE_COUNT;

typedef struct units {
    double quantity;
    double price;
} units;

/* The text of such a problem, with random numbers in it. */
const char *random_ledger(unsigned traits);
siglq_problem *in_units(const char *text, units scale);
siglq_problem *parse(const char *text);

/* Rows of a price that reverts to a daily shape and sometimes spikes, and of a volume. */
double *spiky_market(size_t windows);
siglq_driver *market_in_units(const siglq_problem *problem, const double *market, size_t windows,
                              units scale);
siglq_driver *spiky_windows(const siglq_problem *problem, size_t windows);

/* What the problem minimises, from a backtest. */
double objective_of(const siglq_control *control, const siglq_problem *problem,
                    const siglq_driver *driver);

#endif
