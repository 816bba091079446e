/* The two facts about a word that Brownian moments depend on. */
#ifndef SLQ_DRIVER_BROWNIAN_H
#define SLQ_DRIVER_BROWNIAN_H

#include "words/words.h"

/* The Ito drift of S^w is factor * S^word. */
typedef struct slq_drift {
    size_t word;
    double factor; /* 1 after a final time letter, 1/2 after a repeated noise letter, else 0 */
} slq_drift;

slq_drift slq_word_drift(size_t letters, size_t word);

/* S^w scales as t^(weight / 2): a time letter weighs 2, and any other 1. */
size_t slq_word_weight(size_t letters, size_t word);

/* Fawcett's formula: expected = exp(time (e_0 + the sum of e_d e_d / 2)). */
void slq_brownian_signature(size_t letters, size_t level, double time, double *expected);

#endif
