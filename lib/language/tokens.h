/* A text as tokens, and the mistakes in it. */
#ifndef SLQ_LANGUAGE_TOKENS_H
#define SLQ_LANGUAGE_TOKENS_H

#include "language/characters.h"
#include "language/names.h"

/* Any other token has the meaning of its character for a kind. */
enum {
    SLQ_NAME = SLQ_LETTER,
    SLQ_NUMBER = SLQ_DIGIT,
    SLQ_EQUALS = SLQ_MEANINGS,
    SLQ_TEXT_END
};

typedef struct slq_token {
    int kind;
    size_t start;
    size_t end;
    double number;
    slq_symbol *symbol; /* NULL unless it is a name */
} slq_token;

typedef struct slq_scanner {
    slq_work *work;
    slq_names *names;
    const char *text;
    size_t size;
    slq_token token;     /* the next to be read */
    size_t previous_end; /* of the one before it */
    size_t parentheses;  /* that are open */
} slq_scanner;

/* Decodes a text and finds its first token. */
slq_scanner slq_scanner_start(slq_work *work, const void *bytes, size_t size);

/* Reads a token. A line's end is one only where a statement can end. */
slq_token slq_advance(slq_scanner *scanner);

bool slq_token_is(slq_token token, const char *word);

/* Reads the next token if it is of this kind, or this name. */
bool slq_accept(slq_scanner *scanner, int kind);
bool slq_accept_word(slq_scanner *scanner, const char *word);

/* Reads a token of this kind, which a mistake calls `expected`. */
slq_token slq_expect(slq_scanner *scanner, int kind, const char *expected);

/* Reads the ")" for the "(" at `open`. */
void slq_expect_closing(slq_scanner *scanner, size_t open);

/* Reads one of `words`, which end in NULL, and returns its index. */
size_t slq_expect_choice(slq_scanner *scanner, const char *const *words, const char *expected);

/* The character that starts at a byte, which may be the end of the text. */
slq_character slq_character_at(const slq_scanner *scanner, size_t at);

/* Passes spaces and comments, and also the ends of lines if asked to. */
size_t slq_skip_blanks(const slq_scanner *scanner, size_t at, bool lines);

/* ---- mistakes.c ---- */

/* Refuses the text, naming the line and the column of the byte `start`. */
__attribute__((format(printf, 3, 4))) _Noreturn void
slq_mistake(const slq_scanner *scanner, size_t start, const char *format, ...);

/* Refuses the next token. */
_Noreturn void slq_unexpected(const slq_scanner *scanner, const char *expected);

/* Refuses the character at a byte, which can be in no token. */
_Noreturn void slq_refuse_character(const slq_scanner *scanner, size_t at);

/* For messages: the line of a byte; a part of the text or a token, on one line and cut short if it
 * is long; and "; did you mean ...?", or "" if there is no guess. */
size_t slq_line_of(const slq_scanner *scanner, size_t start);
const char *slq_quote(const slq_scanner *scanner, size_t start, size_t end);
const char *slq_quote_token(const slq_scanner *scanner, slq_token token);
const char *slq_suggest(const slq_scanner *scanner, slq_guess guess);

/* The same for a word of the language, unless it is a known habit from another. */
const char *slq_correct(const slq_scanner *scanner, slq_guess guess);

#endif
