/* The names that a text declares. */
#ifndef SLQ_LANGUAGE_NAMES_H
#define SLQ_LANGUAGE_NAMES_H

#include "feature/transform.h"
#include "language/work.h"
#include "problem/formula.h"

/* What a name stands for. Costs have names of their own, which may repeat the others'. */
typedef enum slq_noun {
    SLQ_STATE,
    SLQ_NOISE,
    SLQ_CONTROL,
    SLQ_INPUT,
    SLQ_LISTED_NOUNS,
    SLQ_CONSTANT = SLQ_LISTED_NOUNS,
    SLQ_TABLE,
    SLQ_COST
} slq_noun;

/* The word that declares each. */
extern const char *const slq_nouns[SLQ_COST + 1];

typedef struct slq_symbol {
    char *name; /* kept */
    slq_noun noun;
    size_t index;                 /* in its list */
    size_t start;                 /* of its declaration, in the text */
    double value;                 /* of a constant, or of a state at time 0 */
    const slq_schedule *schedule; /* of a table */
} slq_symbol;

typedef struct slq_names {
    slq_work *work;
    size_t count;
    size_t capacity; /* 0 or a power of two */
    slq_symbol **slots;
    slq_symbol *lists[SLQ_LISTED_NOUNS][SLQ_MAX_DIMENSION];
} slq_names;

/* Some bytes of a text. */
typedef struct slq_span {
    const char *text;
    size_t length;
} slq_span;

slq_span slq_span_of(const char *text);

bool slq_span_is(slq_span word, const char *text);

/* Whether nothing may be called so. */
bool slq_span_is_reserved(slq_span word);

/* The cost of that name, or else what else has it; NULL if there is none. */
slq_symbol *slq_names_find(const slq_names *names, slq_span word, bool cost);

/* Adds a name that slq_names_find() does not know. The caller lists it. */
slq_symbol *slq_names_add(slq_names *names, slq_span word, slq_noun noun);

/* The search for what a misspelt word was meant to be. Start with the word alone. */
typedef struct slq_guess {
    slq_span word;
    const char *nearest; /* NULL while none is near enough */
    size_t distance;
} slq_guess;

void slq_guess_word(slq_guess *guess, const char *candidate);

/* Tries every name of the nouns in a set, which has a bit for each. */
void slq_guess_name(slq_guess *guess, const slq_names *names, unsigned nouns);

#endif
