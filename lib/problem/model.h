/* A problem in the one form that every engine uses. With z = (X, 1, u), and W_0 = t,
 *
 *     d(X, 1) = sum over letters a of fields[a](t) z dW_a,
 *     J = E[ integral z' running(t) z dt + z(T)' terminal z(T) ]. */
#ifndef SLQ_PROBLEM_MODEL_H
#define SLQ_PROBLEM_MODEL_H

#include "problem/problem.h"

/* A matrix of `width` columns for each power of t, one after another. */
typedef struct slq_polynomial {
    size_t terms; /* at least one */
    size_t size;  /* of each */
    double *values;
} slq_polynomial;

/* A polynomial of zeros. Reports a lack of memory through the arena. */
static inline slq_polynomial slq_polynomial_create(slq_arena *arena, size_t terms, size_t size)
{
    return (slq_polynomial){terms, size, SLQ_NEW(arena, terms * size, double)};
}

static inline double *slq_term_of(slq_polynomial polynomial, size_t power)
{
    return polynomial.values + power * polynomial.size;
}

typedef struct slq_model {
    double horizon;
    size_t states;
    size_t controls;
    size_t letters;
    size_t order;           /* states + 1 */
    size_t width;           /* of z */
    size_t terms;           /* the most of any polynomial */
    slq_polynomial *fields; /* order x width, with a last row of zeros */
    bool *additive;         /* for each letter: its field depends on neither X nor u */
    slq_polynomial running; /* width x width */
    slq_polynomial spreads; /* controls x width: the running cost adds |u|' spreads(t) z */
    double *terminal;       /* width x width */
    double *start;          /* (x0, 1, 0) */
} slq_model;

/* A step that is settled at one end has two phases: time passes while the noise stands still, and
 * the noise jumps while time does. Each is the problem with only some of its coefficients, so the
 * drift that a change of calculus adds goes with the jump. */
typedef enum slq_phase {
    SLQ_PHASE_BOTH,
    SLQ_PHASE_TIME,
    SLQ_PHASE_JUMP
} slq_phase;

/* A jump has the coefficients of its instant, and the rows of the tables that hold this share of
 * its step away. So it takes those of its own step, however the times were rounded. */
#define SLQ_SLIVER 1e-9

/* The phase in which a problem's time passes. */
static inline slq_phase slq_passing_phase(const siglq_problem *problem)
{
    return problem->settlement == SLQ_SETTLE_MEAN ? SLQ_PHASE_BOTH : SLQ_PHASE_TIME;
}

/* Removes from a piece (see slq_problem_piece()) the coefficients that play no part in a phase. */
void slq_keep_phase(siglq_problem *piece, slq_phase phase);

/* What slq_model_create() needs, and the most terms that it gives a polynomial. */
double slq_model_bytes(const siglq_problem *problem);
size_t slq_model_terms(const siglq_problem *problem);

/* The model of a problem without tables, in the given calculus, with time counted in multiples of
 * `unit`, and the noise in multiples of its root. */
siglq_status slq_model_create(siglq_context *context, slq_arena *arena,
                              const siglq_problem *problem, siglq_calculus calculus, double unit,
                              slq_model *model);

/* start' matrix start, for an order x order matrix. */
double slq_model_start_value(const slq_model *model, const double *matrix);

#endif
