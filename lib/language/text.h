/* Text that is being written: a printed problem, or part of a message. */
#ifndef SLQ_LANGUAGE_TEXT_H
#define SLQ_LANGUAGE_TEXT_H

#include "language/names.h"

typedef struct slq_text {
    slq_work *work;
    SLQ_LIST(char) bytes; /* with a NUL after them, once any are written */
} slq_text;

__attribute__((format(printf, 2, 3))) void slq_write(slq_text *text, const char *format, ...);

/* In the fewest digits, from 15 on, that read back to the same bits. */
void slq_write_number(slq_text *text, double number);

/* Writes a term without its sign, such as "2 * x * u * dt". `schedule` names its schedule, and
 * `whole` is the text of a factor that stands alone. */
void slq_write_term(slq_text *text, const slq_names *names, const slq_term *term,
                    const char *schedule, const char *whole);

/* The words that the statements and the functions choose among, in the order of their enumerations.
 * Each list ends in NULL. */
extern const char *const slq_settlement_words[];
extern const char *const slq_leg_words[];
extern const char *const slq_fixing_words[]; /* from SIGLQ_FIXING_MEAN on */

#endif
