/* Text that is being written: a printed problem, a report, or part of a message. */
#ifndef SLQ_LANGUAGE_TEXT_H
#define SLQ_LANGUAGE_TEXT_H

#include "language/names.h"

typedef struct slq_text {
    slq_work *work;
    SLQ_LIST(char) bytes; /* with a NUL after them, once any are written */
} slq_text;

/* Appends what printf() would print. */
__attribute__((format(printf, 2, 3))) void slq_write(slq_text *text, const char *format, ...);

/* The same as a string in scratch memory. */
__attribute__((format(printf, 2, 3))) const char *slq_format(slq_work *work, const char *format,
                                                             ...);

typedef struct slq_digits {
    char text[32];
} slq_digits;

/* A number in the fewest digits, from 15 on, that read back to the same bits. */
slq_digits slq_digits_of(const slq_text *text, double number);

/* Writes a term without its sign, such as "2 * x * u * dt". `schedule` names its schedule. A factor
 * that stands alone is only hinted at. */
void slq_write_term(slq_text *text, const slq_names *names, const slq_term *term,
                    const char *schedule);

/* The words that the statements and the functions choose among, in the order of their enumerations.
 * Each list ends in NULL. */
extern const char *const slq_settlement_words[];
extern const char *const slq_fixing_words[]; /* from SIGLQ_FIXING_MEAN on */

#endif
