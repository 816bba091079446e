/* The reading of one text. formulas.c and functions.c have the grammar of formulas, statements.c
 * that of lines, rules.c says which terms each statement allows, and build.c makes the problem. */
#ifndef SLQ_LANGUAGE_PARSER_H
#define SLQ_LANGUAGE_PARSER_H

#include "language/algebra.h"
#include "problem/payoff.h"

/* A place in the text, where something may be stated. */
typedef struct slq_place {
    bool stated;
    size_t start;
} slq_place;

/* A limit or a constraint: sides[0] <= sides[1] [<= sides[2]], or >=, or ==. */
typedef struct slq_relation {
    size_t start;
    bool constraint;
    int comparison;
    size_t count;
    slq_formula sides[3];
    slq_place at;
    double time;
} slq_relation;

typedef struct slq_state_facts {
    slq_place change_place;
    slq_place payoff_place;
    slq_formula change;
    slq_formula payoff;
    bool carried;
} slq_state_facts;

typedef struct slq_noise_facts {
    bool has_transform;
    siglq_transform transform;
    slq_place value; /* its first use */
} slq_noise_facts;

typedef struct slq_parser {
    slq_work *work;
    slq_scanner scanner;
    slq_algebra algebra;
    slq_names names;
    slq_names set;    /* the overrides, as constants */
    size_t statement; /* where the one that is being read starts */
    size_t depth;     /* of the formula that is being read */
    bool in_objective;

    /* What the factors that stand alone refer to. */
    SLQ_LIST(slq_formula) variances;
    SLQ_LIST(slq_payoff_leg) legs;
    SLQ_LIST(double) shares;

    /* What the statements have said. */
    size_t counts[SLQ_LISTED_NOUNS];
    slq_state_facts states[SLQ_MAX_DIMENSION];
    slq_noise_facts noises[SLQ_MAX_DIMENSION];
    SLQ_LIST(slq_named_cost) costs;
    SLQ_LIST(slq_relation) relations;
    slq_place horizon_place;
    slq_place settle_place;
    slq_place carry_place;
    slq_place objective_place;
    double horizon;
    siglq_calculus calculus;
    slq_settlement settlement;
    slq_objective objective;
    const slq_symbol *latest_table; /* the one whose first value lasts the longest */
    double latest_change;
    slq_place uses_table[SLQ_COEFFICIENTS];
    slq_place uses_time[SLQ_COEFFICIENTS];
} slq_parser;

/* ---- formulas.c ---- */

/* Reads a formula onto the stack, and returns its first term. */
size_t slq_read_formula(slq_parser *parser);

/* Reads a formula of constants, which a mistake calls `what`. */
double slq_read_constant(slq_parser *parser, const char *what);

/* Reads a name that was declared as this noun. */
const slq_symbol *slq_read_name(slq_parser *parser, slq_noun noun);

/* What a name that has been read was declared as. It must be that noun. */
const slq_symbol *slq_find_name(slq_parser *parser, slq_token name, slq_noun noun);

/* Takes the topmost formula off the stack and keeps the terms that matter. */
slq_formula slq_take_formula(slq_parser *parser, size_t first);

/* ---- functions.c ---- */

/* Reads the arguments of the function `name`, after their "(", and pushes its value. */
size_t slq_read_call(slq_parser *parser, slq_token name);

/* Whether a word is a function's name, before "(". */
bool slq_is_function(slq_span word);

/* ---- statements.c ---- */

void slq_read_statements(slq_parser *parser);

bool slq_is_statement(slq_span word);

/* ---- rules.c ---- */

/* Refuses a term, and says why after quoting it. */
_Noreturn void slq_refuse_term(const slq_parser *parser, const slq_term *term, const char *reason);

/* Each refuses the first term that has no place in such a formula. */
void slq_check_change(slq_parser *parser, slq_formula formula);
void slq_check_cost(slq_parser *parser, slq_formula formula);
void slq_check_variance(const slq_parser *parser, slq_formula formula);
void slq_check_payoff(const slq_parser *parser, slq_formula formula);
void slq_check_side(const slq_parser *parser, slq_formula formula);
void slq_check_objective(const slq_parser *parser, slq_formula formula);

/* Refuses statements that do not go together. */
void slq_check_whole(const slq_parser *parser);

/* ---- build.c and relations.c ---- */

/* Makes the problem that the statements describe. The caller frees it, even after a failure. */
void slq_build(slq_parser *parser, siglq_problem **problem);

void slq_add_relation(slq_parser *parser, siglq_problem *problem, slq_relation *relation);

#endif
