/* The inside of a problem: all that the user has set. problem.c has the setters of coefficients and
 * constraints, getters.c the public getters, values.c reads coefficients, formula.c adds them up
 * from the formulas of a text, and validate.c checks the whole. */
#ifndef SLQ_PROBLEM_PROBLEM_H
#define SLQ_PROBLEM_PROBLEM_H

#include "core/arena.h"
#include "problem/coefficients.h"

enum {
    SLQ_MAX_POWER = 32,
    SLQ_LABEL_SIZE = 96
};

typedef struct slq_constraint {
    struct slq_constraint *next;
    double time;
    double lower;
    double upper;
    const double *weights; /* on z */
} slq_constraint;

/* Each row of values holds from its time to the next. */
typedef struct slq_table {
    size_t rows; /* 0 for no table */
    const double *times;
    double *values;
} slq_table;

/* When, within a step, the noise moves. */
typedef enum slq_settlement {
    SLQ_SETTLE_MEAN,  /* together with time */
    SLQ_SETTLE_START, /* after time has passed */
    SLQ_SETTLE_END    /* before it passes */
} slq_settlement;

/* mean * the mean of the paths' costs + shortfall * the mean of the largest `share` of them. */
typedef struct slq_objective {
    bool stated; /* if not, it is the mean alone, and the rest is zero */
    double mean;
    double shortfall;
    double share;
} slq_objective;

struct siglq_problem {
    slq_arena arena;
    size_t states; /* the declared ones, and then the valued noises */
    size_t controls;
    size_t noises;
    size_t inputs;
    double horizon;
    siglq_calculus calculus;

    /* A coefficient has terms in powers of t, NULL where never set, or else a table. */
    double *terms[SLQ_COEFFICIENTS][SLQ_MAX_POWER + 1];
    slq_table tables[SLQ_COEFFICIENTS];
    size_t variance_rank;
    double *variance_root; /* rank x states: V = root' root */

    size_t constraint_count;
    slq_constraint *constraints;
    slq_constraint *last_constraint;
    struct slq_limit *limits;
    struct slq_payoff_leg *legs;
    siglq_payoff_fn payoff;
    void *payoff_data;
    char **names; /* NULL, or those of the states and then of the controls */

    /* What only a problem in words can state. A noise whose value is used is also one of the last
     * `valued` states, which starts at 0 and has a 1 for that noise in sigma0. */
    size_t valued;
    size_t *valued_noises;       /* rising */
    size_t *value_states;        /* for each noise, that state or else 0 */
    siglq_transform *transforms; /* NULL, or those of the noises and then of the inputs */
    bool *stated_transforms;     /* with them: which the text states; any other is the driver's */
    char **column_names;         /* NULL, or likewise */
    slq_settlement settlement;
    bool *carried; /* NULL without carry, or for each state */
    slq_objective objective;

    /* Its formulas (formula.h), which add up to all the coefficients but x0. */
    const struct slq_formula *changes; /* of each state; NULL unless the problem is in words */
    size_t cost_count;
    const struct slq_named_cost *costs;
    const struct slq_formula *variances; /* what each is of */
    size_t schedule_count;
};

/* The states that the user knows of. */
static inline size_t slq_declared_states(const siglq_problem *problem)
{
    return problem->states - problem->valued;
}

/* Whether control k pays for its size, and whether any does. */
bool slq_control_pays_spread(const siglq_problem *problem, size_t k);
bool slq_problem_has_spreads(const siglq_problem *problem);

/* Makes `part` the problem with named cost `index` for its only cost, V and its root included. It
 * borrows the problem's other arrays, and `arena` owns the rest. */
siglq_status slq_problem_with_cost(siglq_context *context, slq_arena *arena,
                                   const siglq_problem *problem, size_t index, siglq_problem *part);

/* The size of a part of z. */
size_t slq_part_size(const siglq_problem *problem, slq_part part);

/* The entries of one term of a coefficient. */
size_t slq_coefficient_size(const siglq_problem *problem, siglq_coefficient coefficient);

/* One more than the highest power of t with a term that is not zero. A table counts as constant. */
size_t slq_problem_terms(const siglq_problem *problem, siglq_coefficient coefficient);

/* Whether any of `count` entries of a coefficient, from `first` on, is ever other than zero. */
bool slq_problem_has_entries(const siglq_problem *problem, siglq_coefficient coefficient,
                             size_t first, size_t count);

/* Whether one noise, or every one, moves X by an amount that depends on neither X nor u. */
bool slq_noise_is_additive(const siglq_problem *problem, size_t noise);
bool slq_problem_is_additive(const siglq_problem *problem);

/* The row in force at `time`. */
size_t slq_table_row(slq_table table, double time);

/* The tables cut [0, T] into pieces, on each of which every coefficient is a polynomial. This makes
 * `piece` the problem, without tables, on the last piece that starts before `end`, and returns that
 * start. The piece borrows the problem's arrays. */
double slq_problem_piece(const siglq_problem *problem, double end, siglq_problem *piece);
size_t slq_problem_count_pieces(const siglq_problem *problem);

/* Writes a coefficient's value at `time`. */
void slq_problem_evaluate(const siglq_problem *problem, siglq_coefficient coefficient, double time,
                          double *values);

/* The sizes, the calculus and the coefficients alone, in arrays that `arena` owns, and what those
 * take. */
siglq_problem slq_problem_copy_coefficients(slq_arena *arena, const siglq_problem *problem);
double slq_problem_bytes(const siglq_problem *problem);

/* Makes `mixed` the problem for a noise of standard components that drives X as a noise of the
 * given covariance drives the problem's. `arena` owns its sigmas, and it borrows the rest. */
siglq_status slq_problem_mix_noise(siglq_context *context, slq_arena *arena,
                                   const siglq_problem *problem, const double *covariance,
                                   siglq_problem *mixed);

/* A hash of all that a quadratic depends on: everything but names and the constraints' bounds. */
uint64_t slq_problem_hash(const siglq_problem *problem);

#define SLQ_HASH_START UINT64_C(0xcbf29ce484222325)

/* Mixes bytes into a hash (Fowler, Noll and Vo's FNV-1a). */
uint64_t slq_hash(uint64_t hash, const void *bytes, size_t size);

/* Calls a variable, by its number among the states and then the controls, what a message should. */
const char *slq_problem_label(const siglq_problem *problem, size_t variable,
                              char label[SLQ_LABEL_SIZE]);

/* Finds that number, for a declared state or a control. */
siglq_status slq_problem_find_variable(siglq_context *context, const siglq_problem *problem,
                                       siglq_variable variable, size_t index, size_t *number);

/* siglq_problem_add_constraint(), with a finite weight for each state and then each control. */
siglq_status slq_problem_add_constraint(siglq_context *context, siglq_problem *problem, double time,
                                        const double *weights, double lower, double upper);

/* That `time` lies in [0, T]. */
siglq_status slq_problem_check_time(siglq_context *context, const siglq_problem *problem,
                                    double time);

/* That the times of the table for `name` start at 0 and rise. */
siglq_status slq_check_table_times(siglq_context *context, const char *name, size_t rows,
                                   const double *times);

/* siglq_problem_check(), and that `driver` can drive the problem. */
siglq_status slq_problem_check_driver(siglq_context *context, const siglq_problem *problem,
                                      const siglq_driver *driver);

/* That something called `name` has the problem's noises and horizon. */
siglq_status slq_problem_check_noise(siglq_context *context, const siglq_problem *problem,
                                     const char *name, size_t noises, double horizon);

#endif
