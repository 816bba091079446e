/* Model-predictive control of the battery. Each hour it forecasts the next 24 prices, by a ridge
 * regression for that hour of the day, and takes the first step of the best plan for them. */
#ifndef MPC_H
#define MPC_H

#include <stdbool.h>
#include <stddef.h>

typedef struct mpc {
    const char *name;
    size_t lags; /* the latest prices that a forecast uses */
    /* Whether those, and what it regresses on them, are asinh((price - median) / scale). */
    bool squashed_lags;
    bool squashed_forecasts;
} mpc;

/* Fits the forecasts to the rows before `first`, and writes the output for each of `hours` rows
 * from there on. A trade is done at the price of its own row, or if `blind` at that of the next. */
void run_mpc(mpc kind, const double *prices, size_t first, size_t hours, bool blind,
             double *outputs);

#endif
