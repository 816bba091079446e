/* Checks a cell's spelling and rewrites it in C's, for strtod() to round. */
#include "csv/text/number.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "session.h"

enum {
    MAX_LENGTH = 400,
    MAX_PLAIN_DIGITS = 19 /* So many fit in 64 bits. */
};

static const char *const minus_signs[] = {"-", "\u2212", "\u2013"};
static const char *const spaces[] = {" ", "\u00A0", "\u202F", "\u2009"};
static const char *const apostrophes[] = {"'", "\u2019"};
static const char *const currencies[] = {"$", "€", "£", "¥", "￥", "₹", "₩", "₽", "R$", "CHF"};
/* With Excel's #N/A in German, Italian and Portuguese, Dutch, and Russian. */
static const char *const missing_words[] = {"",     ".",    "ND",  "NA",   "N/A",  "N.A.",
                                            "<NA>", "null", "#NV", "#N/D", "#N/B", "#Н/Д"};

struct speller {
    const char *from;
    char *to;
    const char *currency; /* The sign that has been passed, or NULL. */
};

/* Moves past whichever of `choices` comes next, and returns it, or NULL. */
static const char *pass(const char **cursor, const char *const *choices, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (**cursor == *choices[i] && strncmp(*cursor, choices[i], strlen(choices[i])) == 0) {
            *cursor += strlen(choices[i]);
            return choices[i];
        }
    }
    return NULL;
}

static void copy_sign(struct speller *speller)
{
    if (pass(&speller->from, minus_signs, COUNT_OF(minus_signs)) != NULL) {
        *speller->to++ = '-';
    } else if (*speller->from == '+') {
        speller->from++;
    }
}

static const char *after_spaces(const char *cursor)
{
    while (pass(&cursor, spaces, COUNT_OF(spaces)) != NULL) {
    }
    return cursor;
}

/* Moves past a currency sign and the spaces round it, unless the cell has had one. */
static void pass_currency(struct speller *speller)
{
    if (speller->currency == NULL && *speller->from != '\0' &&
        !isdigit((unsigned char)*speller->from)) {
        const char *cursor = after_spaces(speller->from);
        speller->currency = pass(&cursor, currencies, COUNT_OF(currencies));
        if (speller->currency != NULL) {
            speller->from = after_spaces(cursor);
        }
    }
}

static size_t copy_digits(struct speller *speller)
{
    size_t count = 0;
    for (; isdigit((unsigned char)*speller->from); count++) {
        *speller->to++ = *speller->from++;
    }
    return count;
}

/* Copies the groups after the first. All follow the same separator and have three digits, except
 * that inner groups after a comma may have two, as in India. */
static bool copy_groups(struct speller *speller, size_t length)
{
    const char *separator = speller->from;
    size_t digits = 3;
    while (strncmp(speller->from, separator, length) == 0 &&
           isdigit((unsigned char)speller->from[length])) {
        speller->from += length;
        digits = copy_digits(speller);
        if (digits != 3 && (digits != 2 || *separator != ',')) {
            return false;
        }
    }
    return digits == 3;
}

/* The length of the thousands separator that starts `text`, or 0. */
static size_t separator_length(const char *text, enum mark mark)
{
    const char *end = text + (*text == (mark == MARK_COMMA ? '.' : ','));
    if (end == text && pass(&end, spaces, COUNT_OF(spaces)) == NULL) {
        pass(&end, apostrophes, COUNT_OF(apostrophes));
    }
    return isdigit((unsigned char)*end) ? (size_t)(end - text) : 0;
}

static bool copy_magnitude(struct speller *speller, enum mark mark)
{
    const bool leading_zero = *speller->from == '0';
    size_t digits = copy_digits(speller);
    const size_t separator = separator_length(speller->from, mark);
    if (separator > 0 &&
        (digits == 0 || digits > 3 || leading_zero || !copy_groups(speller, separator))) {
        return false;
    }
    if (*speller->from == (mark == MARK_COMMA ? ',' : '.')) {
        speller->from++;
        *speller->to++ = '.';
        digits += copy_digits(speller);
    }
    if (separator == 0 && (*speller->from == 'e' || *speller->from == 'E')) {
        *speller->to++ = *speller->from++;
        copy_sign(speller);
        if (copy_digits(speller) == 0) {
            return false;
        }
    }
    *speller->to = '\0';
    return digits > 0;
}

/* Accounts write -5 as (5) or 5-, and put a currency sign on either side of any part. A price
 * such as 5,- is not negative. */
static bool respell(struct speller *speller, enum mark mark)
{
    pass_currency(speller);
    const char *minus = strchr(speller->from, '-');
    const bool bracketed = *speller->from == '(';
    const bool trailing = !bracketed && minus != NULL && minus > speller->from &&
                          isdigit((unsigned char)minus[-1]) && minus[1] == '\0';
    if (bracketed || trailing) {
        *speller->to++ = '-';
        speller->from += bracketed;
    } else {
        copy_sign(speller);
    }
    pass_currency(speller);
    if (!copy_magnitude(speller, mark)) {
        return false;
    }
    pass_currency(speller);
    if ((bracketed || trailing) && *speller->from++ != (bracketed ? ')' : '-')) {
        return false;
    }
    pass_currency(speller);
    return *speller->from == '\0';
}

/* Rewrites a cell into `plain`, if it is a number with this mark. */
static bool to_plain(const char *cell, enum mark mark, char (*plain)[MAX_LENGTH + 1])
{
    struct speller speller = {cell, *plain, NULL};
    return strlen(cell) <= MAX_LENGTH && respell(&speller, mark);
}

bool number_is_spelt(const char *cell)
{
    char plain[MAX_LENGTH + 1];
    return to_plain(cell, MARK_POINT, &plain) || to_plain(cell, MARK_COMMA, &plain);
}

/* Appends the digits at the cursor to `whole`, and counts them. */
static size_t append_digits(const char **cursor, uint64_t *whole)
{
    const char *start = *cursor;
    const char *end = start;
    uint64_t sum = *whole;
    for (; *end >= '0' && *end <= '9'; end++) {
        sum = 10 * sum + (uint64_t)(*end - '0');
    }
    *whole = sum;
    *cursor = end;
    return (size_t)(end - start);
}

/* Divides by 10^decimals with one rounding, or returns false. Where both numbers are exact as
 * doubles, their quotient does: Clinger, "How to read floating point numbers accurately", 1990. */
static bool scale_down(uint64_t whole, size_t decimals, double *value)
{
    static const double powers[MAX_PLAIN_DIGITS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,
                                                        1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
                                                        1e14, 1e15, 1e16, 1e17, 1e18, 1e19};
    *value = (double)whole / powers[decimals];
    return decimals == 0 || (whole <= (uint64_t)1 << DBL_MANT_DIG && FLT_EVAL_METHOD == 0);
}

bool number_read_plain(const char *cell, enum mark mark, double *value)
{
    const bool negative = *cell == '-';
    const char *cursor = cell + negative;
    uint64_t whole = 0;
    size_t digits = append_digits(&cursor, &whole);
    size_t decimals = 0;
    if (mark != MARK_NONE && *cursor == (mark == MARK_COMMA ? ',' : '.')) {
        cursor++;
        decimals = append_digits(&cursor, &whole);
        digits += decimals;
    }
    if (*cursor != '\0' || digits == 0 || digits > MAX_PLAIN_DIGITS) {
        return false;
    }
    if (scale_down(whole, decimals, value)) {
        *value = negative ? -*value : *value;
        return true;
    }
    /* A long number with a comma has to be respelt first. */
    if (mark == MARK_COMMA) {
        return false;
    }
    *value = strtod(cell, NULL);
    return true;
}

bool number_read(const char *cell, enum mark mark, double *value)
{
    char plain[MAX_LENGTH + 1];
    if (number_read_plain(cell, mark, value)) {
        return true;
    }
    if (!to_plain(cell, mark, &plain)) {
        return false;
    }
    *value = strtod(plain, NULL);
    return isfinite(*value);
}

enum mark number_marks(const char *cell)
{
    double value = 0;
    return (number_read(cell, MARK_POINT, &value) ? MARK_POINT : MARK_NONE) |
           (number_read(cell, MARK_COMMA, &value) ? MARK_COMMA : MARK_NONE);
}

const char *number_currency(const char *cell)
{
    for (; *cell != '\0'; cell++) {
        const bool may_be_sign = *cell == '$' || (unsigned char)*cell > '9';
        const char *currency = may_be_sign ? pass(&cell, currencies, COUNT_OF(currencies)) : NULL;
        if (currency != NULL) {
            return currency;
        }
    }
    return NULL;
}

bool number_is_missing(const char *cell)
{
    if (isdigit((unsigned char)*cell) || *cell == '-') {
        return false;
    }
    if (strncasecmp(cell, "#N/A", 4) == 0) {
        return true; /* Bloomberg adds a reason. */
    }
    for (size_t i = 0; i < COUNT_OF(missing_words); i++) {
        if (strcasecmp(cell, missing_words[i]) == 0) {
            return true;
        }
    }
    return false;
}

bool number_is_failure(const char *cell)
{
    char *end = NULL;
    const double value = strtod(cell, &end);
    return *cell == '#' || (*end == '\0' && !isfinite(value));
}
