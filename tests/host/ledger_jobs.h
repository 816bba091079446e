/* The jobs that start from a problem in words, or from a market's calendar. */
#ifndef LEDGER_JOBS_H
#define LEDGER_JOBS_H

#include "jobs.h"

/* Their part of the stock. */
typedef struct ledger_stock ledger_stock;
const ledger_stock *new_ledger_stock(void);
const ledger_stock *ledgers_of(const stock *shared);

/* The variants of run_ledger(). */
enum {
    BATTERY,        /* spreads, carry, facets, an input, squashing, a season and a holdout */
    SHORTFALL,      /* a hedge with a spread */
    SEASONAL,       /* an exact solve with an input, squashing and a season */
    SUMMED_BATTERY, /* these two go through a function that sums over processes */
    SUMMED_SEASONAL,
    LEDGERS
};

/* The variants of run_words(). */
enum {
    FROM_TEXT,
    FROM_FILE
};

job_fn run_words, run_ledger, run_reports, run_trajectories, run_restart, run_calendar;

#endif
