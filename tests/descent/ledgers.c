#include "ledgers.h"

#include <stdio.h>

const unsigned MIXTURES[] = {
    CONTROL_LIMITS,
    LIMITS | DEADLINE | SETTLE_END,
    LIMITS | VOLUME_CAP | TABLE,
    LIMITS | RAMP | POLYNOMIAL,
    FEE | SETTLE_START,
    LIMITS | SPREAD | LEVERAGE | PAYOFF | VARIANCE,
    LIMITS | LOSSES | CARRY | SETTLE_START,
    LIMITS | FEE | RAMP | CARRY | VARIANCE | SETTLE_END,
    SPREAD | LEVERAGE | PAYOFF | SHORTFALL | SETTLE_START,
    LIMITS | LOSSES | TABLE | CARRY | SHORTFALL,
    CONTROL_LIMITS | SPREAD | POLYNOMIAL | LEVERAGE | SETTLE_END,
};
const size_t MIXTURE_COUNT = COUNT(MIXTURES);

/* Each line is there with all the traits of `with`, and none of `without`. q is the unit of
 * quantity, m that of price, and r a random number near 1 that changes from line to line. */
static const struct {
    unsigned with;
    unsigned without;
    const char *text;
} LINES[] = {
    {0, 0, "horizon 3\nconst q = 1\nconst m = 1\nnoise price: level\nnoise volume: level"},
    {0, 0, "state charge = q\nstate wealth\ncontrol flow\ncontrol hedge"},
    {0, RAMP, "d(charge) = -flow * dt - 0.05 * r * charge * dt"},
    {RAMP, 0, "state output\nd(output) = flow * dt\nd(charge) = -output * dt"},
    {0, RAMP | LOSSES, "cost cash = -price * flow * dt"},
    {RAMP, 0, "cost cash = -price * output * dt"},
    {LOSSES, 0, "cost cash = price * (max(-flow, 0) / 0.9 - max(flow, 0)) * dt"},
    {0, LOSSES, "cost impact = 0.3 * r * m / q * flow^2 * dt"},
    {0, LOSSES, "cost holding = 0.2 * r * m / q * (charge - q)^2 * dt"},
    {0, 0, "cost hedging = r * m / q * hedge^2 * dt + 0.1 * m * q * dt"},
    {0, LEVERAGE, "d(wealth) = m * hedge * dt + 0.3 * r * q * d(price)"},
    {LEVERAGE, 0, "d(wealth) = (hedge + 0.2 * r * charge) * d(price)"},
    {0, 0, "cost loss = -wealth + 0.02 * r / (m * q) * wealth^2"},
    {CONTROL_LIMITS, 0, "limit -r * q <= flow <= q\nlimit hedge <= 0.3 * r * q"},
    {STATE_LIMITS, 0, "limit 0 <= charge <= 2 * r * q"},
    {DEADLINE, 0, "limit charge == 0.5 * r * q at 3"},
    {VOLUME_CAP, 0, "limit flow <= 0.5 * r * volume"},
    {FEE, 0, "cost fee = 0.2 * r * m * abs(flow) * dt"},
    {SPREAD, 0,
     "cost spread = 0.02 * r * (price + m / q * charge) * (abs(flow) + abs(hedge)) * dt"},
    {TABLE, 0, "table tariff = 0.1, 0.4 * r from 1.2\ncost tariffs = tariff * m * charge * dt"},
    {TABLE, LEVERAGE, "state meter\nd(meter) = tariff * flow * dt\ncost bill = m / q * meter^2"},
    {POLYNOMIAL, 0, "cost ageing = 0.1 * r * t * m / q * flow^2 * dt"},
    {PAYOFF, 0, "payoff wealth = r * q * call(price, 3 * m)"},
    {VARIANCE, 0, "cost risk = 0.3 * r / (m * q) * variance(wealth)"},
    {SHORTFALL, 0, "minimise 0.5 * r * mean + shortfall(0.25)"},
    {CARRY, 0, "carry charge"},
    {CARRY | RAMP, 0, "carry output"},
    {SETTLE_START, 0, "settle start"},
    {SETTLE_END, 0, "settle end"},
};

const char *random_ledger(unsigned traits)
{
    char *text = scratch(4096, 1);
    char *end = text;
    for (size_t i = 0; i < COUNT(LINES); i++) {
        if ((traits & LINES[i].with) != LINES[i].with || (traits & LINES[i].without) != 0) {
            continue;
        }
        const int r = 100 + (int)(30 * random_value());
        for (const char *next = LINES[i].text; *next != '\0'; next++) {
            const bool alone = *next == 'r' && strchr(" -", next[-1]) && strchr(" \n", next[1]);
            end += alone ? snprintf(end, 16, "(%d / 100)", r) : snprintf(end, 2, "%c", *next);
        }
        *end++ = '\n';
    }
    return text;
}

siglq_problem *in_units(const char *text, units scale)
{
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, text, strlen(text), 2, (const char *[]){"q", "m"},
                           (double[]){scale.quantity, scale.price}, &problem));
    return keep_problem(problem);
}

siglq_problem *parse(const char *text)
{
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem));
    return keep_problem(problem);
}

static size_t count_rows(size_t windows)
{
    return LOOKBACK + windows * WINDOW + 1;
}

double *spiky_market(size_t windows)
{
    double *rows = doubles(2 * count_rows(windows));
    double excess = 0;
    for (size_t i = 0; i < count_rows(windows); i++) {
        excess = 0.5 * excess + random_value();
        const double spike = random_value() > 0.96 ? 20 + 15 * random_value() : 0;
        rows[2 * i] = 3 + sin(2 * M_PI * (double)i / WINDOW) + excess + spike;
        rows[2 * i + 1] = 1.5 + random_value();
    }
    return rows;
}

siglq_driver *market_in_units(const siglq_problem *problem, const double *market, size_t windows,
                              units scale)
{
    const size_t rows = count_rows(windows);
    double *values = doubles(2 * rows);
    for (size_t i = 0; i < 2 * rows; i++) {
        values[i] = market[i] * (i % 2 == 0 ? scale.price : scale.quantity);
    }
    const siglq_transform levels[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_LEVEL};
    return windows_of(problem, rows, values, levels, LOOKBACK, WINDOW, WINDOW);
}

siglq_driver *spiky_windows(const siglq_problem *problem, size_t windows)
{
    return market_in_units(problem, spiky_market(windows), windows, (units){1, 1});
}

double objective_of(const siglq_control *control, const siglq_problem *problem,
                    const siglq_driver *driver)
{
    return figure(backtest(control, problem, driver), siglq_problem_has_objective(problem)
                                                          ? SIGLQ_FIGURE_OBJECTIVE
                                                          : SIGLQ_FIGURE_COST);
}
