/* Checks a cell's spelling and rewrites it in C's, for strtod() to round. */
#include "csv/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "session.h"

enum {
    MAX_LENGTH = 400
};

static const char *const minus_signs[] = {"-", "\u2212", "\u2013"};
static const char *const group_separators[] = {" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
static const char *const missing_words[] = {"", ".", "ND", "NA", "N/A", "#N/A", "null"};

struct speller {
    const char *from;
    char *to;
};

/* The length of whichever of `choices` starts `text`, or 0. */
static size_t match(const char *text, const char *const *choices, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (*text == *choices[i] && strncmp(text, choices[i], strlen(choices[i])) == 0) {
            return strlen(choices[i]);
        }
    }
    return 0;
}

static void copy_sign(struct speller *speller)
{
    const size_t minus = match(speller->from, minus_signs, COUNT_OF(minus_signs));
    if (minus > 0) {
        *speller->to++ = '-';
    }
    speller->from += minus > 0 ? minus : *speller->from == '+';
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
    while (strncmp(speller->from, separator, length) == 0) {
        speller->from += length;
        digits = copy_digits(speller);
        if (digits != 3 && (digits != 2 || *separator != ',')) {
            return false;
        }
    }
    return digits == 3;
}

static bool respell(struct speller *speller, enum mark mark)
{
    const char decimal = mark == MARK_COMMA ? ',' : '.';
    const char other = mark == MARK_COMMA ? '.' : ',';
    copy_sign(speller);
    const bool leading_zero = *speller->from == '0';
    size_t digits = copy_digits(speller);
    const size_t separator = *speller->from == other ? 1
                                                     : match(speller->from, group_separators,
                                                             COUNT_OF(group_separators));
    if (separator > 0 &&
        (digits == 0 || digits > 3 || leading_zero || !copy_groups(speller, separator))) {
        return false;
    }
    if (*speller->from == decimal) {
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
    return digits > 0 && *speller->from == '\0';
}

/* Rewrites a cell into `plain`, if it is a number with this mark. */
static bool to_plain(const char *cell, enum mark mark, char (*plain)[MAX_LENGTH + 1])
{
    struct speller speller = {cell, *plain};
    return strlen(cell) <= MAX_LENGTH && respell(&speller, mark);
}

bool number_is_spelt(const char *cell)
{
    char plain[MAX_LENGTH + 1];
    return to_plain(cell, MARK_POINT, &plain) || to_plain(cell, MARK_COMMA, &plain);
}

bool number_read(const char *cell, enum mark mark, double *value)
{
    char plain[MAX_LENGTH + 1];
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

bool number_is_missing(const char *cell)
{
    if (isdigit((unsigned char)*cell) || *cell == '-') {
        return false;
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
