/* The characters of a text: their encodings, and what each is to the language. */
#ifndef SLQ_LANGUAGE_CHARACTERS_H
#define SLQ_LANGUAGE_CHARACTERS_H

#include "language/work.h"

/* A character of ASCII punctuation stands for itself, and so do those that look like it. */
enum {
    SLQ_DIGIT = '0',
    SLQ_LETTER = 'a',
    SLQ_SPACE = ' ',
    SLQ_LINE_END = '\n',
    SLQ_AT_MOST = 128,
    SLQ_AT_LEAST,
    SLQ_STRAY,    /* a sign that the language has no use for */
    SLQ_NOT_UTF8, /* a byte that starts no character */
    SLQ_MEANINGS
};

typedef struct slq_character {
    uint32_t code;
    int meaning;
    size_t size; /* in bytes; CR LF is one character */
} slq_character;

/* The first character of UTF-8 text that ends in a NUL. */
slq_character slq_read_character(const char *text);

static inline bool slq_is_in_name(slq_character character)
{
    return character.meaning == SLQ_LETTER || character.meaning == SLQ_DIGIT;
}

/* Copies UTF-8, UTF-16 or UTF-32 into UTF-8 with no byte-order mark and a NUL after it, and updates
 * the size. */
const char *slq_decode(slq_work *work, const unsigned char *bytes, size_t *size);

#endif
