/* The inside of a problem: the coefficients as the user set them. */
#ifndef SLQ_PROBLEM_PROBLEM_H
#define SLQ_PROBLEM_PROBLEM_H

#include <siglq/lq.h>

#include "core/arena.h"

enum {
    SLQ_COEFFICIENTS = SIGLQ_COST_G + 1,
    SLQ_MAX_POWER = 32
};

typedef struct slq_constraint {
    struct slq_constraint *next;
    double time;
    double lower;
    double upper;
    const double *weights; /* on z = (X, 1, u) */
} slq_constraint;

struct siglq_problem {
    slq_arena arena;
    size_t states;
    size_t controls;
    size_t noises;
    double horizon;
    siglq_calculus calculus;
    double *terms[SLQ_COEFFICIENTS][SLQ_MAX_POWER + 1]; /* NULL where never set */
    size_t constraint_count;
    slq_constraint *constraints;
    slq_constraint *last_constraint;
};

/* One more than the highest power of t with a term that is not zero. */
size_t slq_problem_terms(const siglq_problem *problem, siglq_coefficient coefficient);

/* The problem without its constraints, with terms that `arena` owns. */
siglq_problem slq_problem_copy_coefficients(slq_arena *arena, const siglq_problem *problem);

/* That `time` lies in [0, T]. */
siglq_status slq_problem_check_time(siglq_context *context, const siglq_problem *problem,
                                    double time);

/* A hash of all that a quadratic depends on: everything but the constraints' bounds. */
uint64_t slq_problem_hash(const siglq_problem *problem);

/* Mixes bytes into a hash (FNV-1a). */
uint64_t slq_hash(uint64_t hash, const void *bytes, size_t size);

/* siglq_problem_check(), and that `driver` can drive the problem. */
siglq_status slq_problem_check_driver(siglq_context *context, const siglq_problem *problem,
                                      const siglq_driver *driver);

/* That something called `name` has the problem's noises and horizon. */
siglq_status slq_problem_check_noise(siglq_context *context, const siglq_problem *problem,
                                     const char *name, size_t noises, double horizon);

#endif
