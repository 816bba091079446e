/* The reading of one text. formulas.c and functions.c have the grammar of formulas, statements.c
 * that of lines, rules.c says which terms each statement allows, and build.c makes the problem. */
#ifndef SLQ_LANGUAGE_PARSER_H
#define SLQ_LANGUAGE_PARSER_H

#include "language/algebra.h"
#include "problem/payoff.h"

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

/* The terms that add to one coefficient. */
typedef struct slq_usage {
    size_t terms;
    const slq_term *first;     /* that has a weight, or NULL */
    const slq_term *timed;     /* one that has t, or NULL */
    SLQ_LIST(slq_term) tabled; /* those that have a schedule */
} slq_usage;

typedef struct slq_parser {
    slq_work *work;
    slq_scanner scanner;
    slq_algebra algebra;
    size_t statement; /* where the one that is being read starts */
    size_t depth;     /* of the formula that is being read */
    bool in_objective;

    /* What the factors that stand alone refer to. */
    SLQ_LIST(slq_formula) variances;
    SLQ_LIST(slq_payoff_leg) legs;
    SLQ_LIST(double) shares;

    /* What the statements have said. The problem has all that needs no sizes. */
    siglq_problem *problem;
    size_t counts[SLQ_LISTED_NOUNS];
    double starts[SLQ_MAX_DIMENSION];
    slq_formula changes[SLQ_MAX_DIMENSION];
    bool carried[SLQ_MAX_DIMENSION];
    siglq_transform transforms[SLQ_MAX_DIMENSION];
    bool stated_transforms[SLQ_MAX_DIMENSION];
    SLQ_LIST(slq_named_cost) costs;
    SLQ_LIST(slq_relation) relations;

    /* Where they have said it. */
    slq_place horizon_place;
    slq_place settle_place;
    slq_place carry_place;
    slq_place objective_place;
    slq_place change_places[SLQ_MAX_DIMENSION];
    slq_place payoff_places[SLQ_MAX_DIMENSION];
    slq_place value_places[SLQ_MAX_DIMENSION]; /* the first use of each noise's value */

    /* What the changes and the costs use. */
    bool used_controls[SLQ_MAX_DIMENSION];
    slq_usage usages[SLQ_COEFFICIENTS];
} slq_parser;

/* ---- formulas.c ---- */

/* Reads a formula onto the stack, and returns its first term. */
size_t slq_read_formula(slq_parser *parser);

/* Reads a formula of constants, which a mistake calls `what`. */
double slq_read_constant(slq_parser *parser, const char *what);

/* Reads the name of a state or of a noise, and returns its index. */
size_t slq_read_index(slq_parser *parser, slq_noun noun);

/* Takes the topmost formula off the stack and keeps the terms that matter. */
slq_formula slq_take_formula(slq_parser *parser, size_t first);

/* ---- functions.c ---- */

/* Reads the arguments of the function `name`, after their "(", and pushes its value. */
size_t slq_read_call(slq_parser *parser, slq_token name);

/* Whether a word is a function's name, before "(". */
bool slq_is_function(const char *word);

/* ---- statements.c ---- */

void slq_read_statements(slq_parser *parser);

bool slq_is_statement(const char *word);

/* ---- rules.c ---- */

/* Refuses a term, and says why after quoting it. */
_Noreturn void slq_refuse_term(const slq_parser *parser, const slq_term *term, const char *reason);

/* Why a term has no place in a formula of some kind, or NULL. */
typedef const char *slq_fault_fn(const slq_term *term);
slq_fault_fn slq_fault_in_variance, slq_fault_in_payoff, slq_fault_in_side, slq_fault_in_objective;

/* Refuses the first term that has a fault. */
void slq_check_terms(const slq_parser *parser, slq_formula formula, slq_fault_fn *find_fault);

/* The same for a change or a cost, whose terms also get their coefficients. */
void slq_check_change(slq_parser *parser, slq_formula formula);
void slq_check_cost(slq_parser *parser, slq_formula formula);

/* Refuses statements that do not go together. */
void slq_check_whole(const slq_parser *parser);

/* ---- build.c and relations.c ---- */

/* Completes the parser's problem. */
void slq_build(slq_parser *parser);

void slq_add_relation(slq_parser *parser, slq_relation *relation);

#endif
