/* A problem as the rollout reads it: its dynamics, and where its step maps can be other than zero.
 * A book of many assets leaves nearly all of them empty. */
#ifndef SLQ_ROLLOUT_LEDGER_H
#define SLQ_ROLLOUT_LEDGER_H

#include "step/dynamics.h"

/* The entries of row i are in the columns[starts[i]] to columns[starts[i + 1] - 1]. */
typedef struct slq_pattern {
    const uint32_t *starts;
    const uint32_t *columns;
} slq_pattern;

typedef struct slq_ledger {
    slq_dynamics dynamics;
    size_t entries; /* of a step: those of its move, and then those of its cost */
    slq_pattern move;
    slq_pattern cost;
    bool *spreads; /* for each control: it pays for its size */
} slq_ledger;

double slq_ledger_bytes(const siglq_problem *problem);

siglq_status slq_ledger_create(siglq_context *context, slq_arena *arena,
                               const siglq_problem *problem, slq_ledger *ledger);

#endif
