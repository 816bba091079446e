/* The names in a text. Each has one symbol, whether it is declared or not. */
#ifndef SLQ_LANGUAGE_NAMES_H
#define SLQ_LANGUAGE_NAMES_H

#include "feature/transform.h"
#include "language/work.h"
#include "problem/formula.h"

/* What a name stands for. */
typedef enum slq_noun {
    SLQ_STATE,
    SLQ_NOISE,
    SLQ_CONTROL,
    SLQ_INPUT,
    SLQ_LISTED_NOUNS,
    SLQ_CONSTANT = SLQ_LISTED_NOUNS,
    SLQ_TABLE,
    SLQ_RESERVED,
    SLQ_UNDECLARED
} slq_noun;

/* The word that declares each. */
extern const char *const slq_nouns[SLQ_RESERVED];

/* A place in the text, where something may be stated. */
typedef struct slq_place {
    bool stated;
    size_t start;
} slq_place;

typedef struct slq_symbol {
    struct slq_symbol *next;    /* in its bucket */
    struct slq_symbol *earlier; /* among all */
    slq_noun noun;
    size_t start;          /* of its declaration, in the text */
    slq_term term;         /* what it means in a formula */
    slq_place cost;        /* costs have names of their own, which may repeat the others' */
    const double *setting; /* the value that the caller gives a constant, or NULL */
    char name[];
} slq_symbol;

typedef struct slq_names {
    slq_work *work;
    size_t bucket_count;
    slq_symbol **buckets;
    slq_symbol *latest;
    slq_symbol *lists[SLQ_LISTED_NOUNS][SLQ_MAX_DIMENSION];
} slq_names;

/* The reserved names, in a table that stays quick up to about `expected` others. */
slq_names *slq_names_create(slq_work *work, size_t expected);

/* The symbol, in kept memory, of the name in `length` bytes of `text`. */
slq_symbol *slq_intern(slq_names *names, const char *text, size_t length);

/* The search for what a misspelt word was meant to be. Start with the word alone. */
typedef struct slq_guess {
    const char *word;
    const char *nearest; /* NULL while none is near enough */
    size_t distance;
} slq_guess;

void slq_guess_word(slq_guess *guess, const char *candidate);

/* Tries every name of the nouns in a set, which has a bit for each. */
slq_guess slq_guess_name(const slq_names *names, const char *word, unsigned nouns);

#endif
