/* Spotting a number, such as -999, that stands for a missing value. A code is the least or the
 * greatest value of its column, stands well clear of the others, and is a number that a person
 * would pick. The less it looks picked, the further off it must stand. */
#include <stdio.h>
#include <string.h>

#include "calendar/history.h"

enum {
    DIGITS_SIZE = 32,
    VARIED = 5 /* Fewer different values than this may be a column of flags or steps. */
};

/* One end of a column, and the rest of it. */
struct extreme {
    double value;
    size_t rows;
    size_t first;
    double least; /* Of the other values. */
    double most;
    size_t variety; /* How many of them differ, up to VARIED. */
};

static struct extreme set_apart(const slq_history *history, size_t column, double value)
{
    struct extreme extreme = {.value = value, .least = HUGE_VAL, .most = -HUGE_VAL};
    double seen[VARIED];
    for (size_t row = 0; row < history->rows; row++) {
        const double other = history->values[row * history->columns + column];
        if (isnan(other)) {
            continue;
        }
        if (other == value) {
            extreme.first = extreme.rows == 0 ? row : extreme.first;
            extreme.rows++;
            continue;
        }
        extreme.least = other < extreme.least ? other : extreme.least;
        extreme.most = other > extreme.most ? other : extreme.most;
        if (extreme.variety < VARIED) {
            size_t i = 0;
            while (i < extreme.variety && seen[i] != other) {
                i++;
            }
            seen[i] = other;
            extreme.variety += i == extreme.variety;
        }
    }
    return extreme;
}

/* Writes the digits of a number, without its point and the zeros that end it, and counts them. */
static size_t write_digits(double value, char digits[DIGITS_SIZE])
{
    snprintf(digits, DIGITS_SIZE, "%.14e", fabs(value));
    memmove(digits + 1, strrchr(digits, 'e') - 14, 14);
    size_t length = 15;
    while (length > 1 && digits[length - 1] == '0') {
        length--;
    }
    digits[length] = '\0';
    return length;
}

/* Such as -99.99, 9999, -8888, the ends of an integer type, or 1e30. */
static bool is_customary(double value)
{
    static const double ends[] = {32767, 32768, 65535, 2147483647, 2147483648, 4294967295};
    char digits[DIGITS_SIZE];
    const size_t length = write_digits(value, digits);
    bool is_end = false;
    for (size_t i = 0; i < sizeof ends / sizeof *ends; i++) {
        is_end |= fabs(value) == ends[i];
    }
    const bool repeats = strspn(digits, (char[]){digits[0], '\0'}) == length;
    return is_end || fabs(value) >= 1e20 ||
           (repeats && fabs(value) > 9 && length >= (digits[0] == '9' ? 2 : 4));
}

static bool is_round(double value)
{
    char digits[DIGITS_SIZE];
    return value == floor(value) && write_digits(value, digits) == 1;
}

static bool looks_like_code(const struct extreme *extreme)
{
    const double value = extreme->value;
    const double range = extreme->most - extreme->least;
    const double distance = fmax(extreme->least - value, value - extreme->most);
    const bool only_negative = value < 0 && extreme->least >= 0;
    if (is_customary(value)) {
        return extreme->variety > 1 && (only_negative || distance > range / (value < 0 ? 10 : 2));
    }
    if (!is_round(value) || extreme->variety < VARIED) {
        return false;
    }
    return extreme->rows > 1 ? only_negative || distance > range
                             : value <= 0 && distance > 2 * range;
}

static void check_end(const slq_history *history, size_t column, const char *name, double value)
{
    if (!is_customary(value) && !is_round(value)) {
        return;
    }
    const struct extreme extreme = set_apart(history, column, value);
    if (!looks_like_code(&extreme)) {
        return;
    }
    char title[80];
    if (name != NULL) {
        snprintf(title, sizeof title, "\"%.60s\"", name);
    } else {
        snprintf(title, sizeof title, "%zu", column);
    }
    slq_windows_warn(history->windows, SIGLQ_WARNING_MISSING_CODE, value, extreme.first,
                     "column %s is %.15g on %zu row%s, but otherwise from %g to %g", title, value,
                     extreme.rows, slq_plural(extreme.rows), extreme.least, extreme.most);
}

void slq_check_codes(const slq_history *history, const char *const *names)
{
    for (size_t column = 0; column < history->columns; column++) {
        const struct extreme all = set_apart(history, column, (double)NAN);
        const char *name = names != NULL ? names[column] : NULL;
        if (all.most > all.least) {
            check_end(history, column, name, all.least);
            check_end(history, column, name, all.most);
        }
    }
}
