/* Text that is being written: a printed problem, a report, or part of a message. */
#include "language/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define TIMES " * "

const char *const slq_settlement_words[] = {"mean", "start", "end", NULL};
const char *const slq_fixing_words[] = {"mean", "high", "low", NULL};

__attribute__((format(printf, 2, 0))) static void append(slq_text *text, const char *format,
                                                         va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    SLQ_RESERVE(text->work, text->bytes, size + 1);
    vsnprintf(text->bytes.items + text->bytes.count, size + 1, format, arguments);
    text->bytes.count += size;
}

void slq_write(slq_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append(text, format, arguments);
    va_end(arguments);
}

const char *slq_format(slq_work *work, const char *format, ...)
{
    slq_text text = {.work = work};
    va_list arguments;
    va_start(arguments, format);
    append(&text, format, arguments);
    va_end(arguments);
    return text.bytes.items;
}

slq_digits slq_digits_of(const slq_text *text, double number)
{
    slq_digits digits;
    for (int precision = DBL_DIG; precision <= DBL_DECIMAL_DIG; precision++) {
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, number);
        if (slq_work_read_number(text->work, digits.text) == number) {
            break;
        }
    }
    return digits;
}

static void write_factor(slq_text *text, const slq_names *names, slq_factor factor,
                         const char *after)
{
    static const char *const hints[] = {[SLQ_FACTOR_VARIANCE] = "variance(...)",
                                        [SLQ_FACTOR_LEG] = "(a leg)",
                                        [SLQ_FACTOR_MEAN] = "mean",
                                        [SLQ_FACTOR_SHORTFALL] = "shortfall(...)"};
    static const slq_noun nouns[] = {[SLQ_FACTOR_STATE] = SLQ_STATE,
                                     [SLQ_FACTOR_NOISE] = SLQ_NOISE,
                                     [SLQ_FACTOR_CONTROL] = SLQ_CONTROL,
                                     [SLQ_FACTOR_SIZE] = SLQ_CONTROL};
    const slq_factor_kind kind = slq_kind_of(factor);
    const char *name = kind > SLQ_FACTOR_SIZE
                           ? hints[kind]
                           : names->lists[nouns[kind]][slq_index_of(factor)]->name;
    slq_write(text, kind == SLQ_FACTOR_SIZE ? "abs(%s)%s" : "%s%s", name, after);
}

/* Each factor is followed by a sign of multiplication, and the last sign is taken back. */
void slq_write_term(slq_text *text, const slq_names *names, const slq_term *term,
                    const char *schedule)
{
    if (slq_term_is_number(term) || fabs(term->weight) != 1) {
        slq_write(text, "%s" TIMES, slq_digits_of(text, fabs(term->weight)).text);
    }
    if (term->schedule != NULL) {
        slq_write(text, "%s" TIMES, schedule);
    }
    if (term->power > 0) {
        slq_write(text, term->power > 1 ? "t^%d" TIMES : "t" TIMES, term->power);
    }
    const bool square = term->factors[0] == term->factors[1];
    if (term->factors[1] != 0) {
        write_factor(text, names, term->factors[1], square ? "^2" TIMES : TIMES);
    }
    if (!square) {
        write_factor(text, names, term->factors[0], TIMES);
    }
    if (term->differential == SLQ_BY_TIME) {
        slq_write(text, "dt" TIMES);
    } else if (term->differential != SLQ_BY_NOTHING) {
        const size_t noise = term->differential - (size_t)SLQ_BY_NOISE;
        slq_write(text, "d(%s)" TIMES, names->lists[SLQ_NOISE][noise]->name);
    }
    text->bytes.count -= strlen(TIMES);
    text->bytes.items[text->bytes.count] = '\0';
}
