/* Text that is being written: a printed problem, or part of a message. */
#include "language/text.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    NUMBER_SIZE = 32
};

const char *const slq_settlement_words[] = {"mean", "start", "end", NULL};
const char *const slq_leg_words[] = {"call", "put", "digital", "forward", NULL};
const char *const slq_fixing_words[] = {"mean", "high", "low", NULL};

void slq_write(slq_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    SLQ_RESERVE(text->work, text->bytes, size + 1);
    va_start(arguments, format);
    vsnprintf(text->bytes.items + text->bytes.count, size + 1, format, arguments);
    va_end(arguments);
    text->bytes.count += size;
}

void slq_write_number(slq_text *text, double number)
{
    char digits[NUMBER_SIZE];
    for (int precision = DBL_DIG; precision <= DBL_DECIMAL_DIG; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, number);
        if (slq_work_read_number(text->work, digits) == number) {
            break;
        }
    }
    slq_write(text, "%s", digits);
}

/* Starts a factor of the term that began at `start`. */
static void write_times(slq_text *text, size_t start)
{
    slq_write(text, "%s", text->bytes.count > start ? " * " : "");
}

static void write_factor(slq_text *text, const slq_names *names, slq_factor factor,
                         const char *whole)
{
    static const slq_noun nouns[] = {[SLQ_FACTOR_STATE] = SLQ_STATE,
                                     [SLQ_FACTOR_NOISE] = SLQ_NOISE,
                                     [SLQ_FACTOR_CONTROL] = SLQ_CONTROL,
                                     [SLQ_FACTOR_SIZE] = SLQ_CONTROL};
    const slq_factor_kind kind = slq_kind_of(factor);
    const char *name =
        kind > SLQ_FACTOR_SIZE ? whole : names->lists[nouns[kind]][slq_index_of(factor)]->name;
    slq_write(text, kind == SLQ_FACTOR_SIZE ? "abs(%s)" : "%s", name);
}

void slq_write_term(slq_text *text, const slq_names *names, const slq_term *term,
                    const char *schedule, const char *whole)
{
    const size_t start = text->bytes.count;
    const bool bare = term->schedule == NULL && term->power == 0 && term->factors[0] == 0 &&
                      term->differential == SLQ_BY_NOTHING;
    if (bare || fabs(term->weight) != 1) {
        slq_write_number(text, fabs(term->weight));
    }
    if (term->schedule != NULL) {
        write_times(text, start);
        slq_write(text, "%s", schedule);
    }
    if (term->power > 0) {
        write_times(text, start);
        slq_write(text, term->power > 1 ? "t^%d" : "t", term->power);
    }
    if (term->factors[1] != 0) {
        write_times(text, start);
        write_factor(text, names, term->factors[1], whole);
    }
    if (term->factors[0] != term->factors[1]) {
        write_times(text, start);
        write_factor(text, names, term->factors[0], whole);
    } else if (term->factors[0] != 0) {
        slq_write(text, "^2");
    }
    if (term->differential == SLQ_BY_TIME) {
        write_times(text, start);
        slq_write(text, "dt");
    } else if (term->differential != SLQ_BY_NOTHING) {
        write_times(text, start);
        slq_write(text, "d(%s)", names->lists[SLQ_NOISE][term->differential - SLQ_BY_NOISE]->name);
    }
}
