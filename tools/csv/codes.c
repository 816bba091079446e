/* A code is the least or the greatest value of its column, stands well clear of the others, and is
 * a number that a person would pick. The less it looks picked, the further off it must stand. */
#include "csv/codes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    VARIED = 5 /* Fewer different values than this may be a column of flags or steps. */
};

/* One end of a column, and the rest of it. */
struct extreme {
    double value;
    struct tally rows;
    double least; /* Of the other values. */
    double most;
    size_t variety; /* How many of them differ, up to VARIED. */
};

static struct extreme set_apart(const struct table *table, size_t column, double value)
{
    const size_t pitch = table->selection.count - table->selection.labels;
    struct extreme extreme = {.value = value, .least = HUGE_VAL, .most = -HUGE_VAL};
    double seen[VARIED];
    for (size_t record = 0; record < table->records; record++) {
        const double other = table->numbers[record * pitch + column];
        if (other == value) {
            tally_add(&extreme.rows, extreme.rows.count == 0 ? table_line(table, record) : 0);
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

/* The digits of a number, without its point and the zeros that end it. */
static void write_digits(double value, char (*digits)[32])
{
    snprintf(*digits, sizeof *digits, "%.14e", fabs(value));
    memmove(*digits + 1, *digits + 2, 14);
    size_t length = 15;
    while (length > 1 && (*digits)[length - 1] == '0') {
        length--;
    }
    (*digits)[length] = '\0';
}

/* Such as -99.99, 9999, -8888, the ends of an integer type, or 1e30. */
static bool is_customary(double value)
{
    static const double ends[] = {32767, 32768, 65535, 2147483647, 2147483648, 4294967295};
    char digits[32];
    write_digits(value, &digits);
    const size_t length = strlen(digits);
    bool is_end = false;
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        is_end |= fabs(value) == ends[i];
    }
    const bool repeats = strspn(digits, (char[]){digits[0], '\0'}) == length;
    return is_end || fabs(value) >= 1e20 ||
           (repeats && fabs(value) > 9 && length >= (digits[0] == '9' ? 2 : 4));
}

static bool is_round(double value)
{
    char digits[32];
    write_digits(value, &digits);
    return value == floor(value) && strlen(digits) == 1;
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
    return extreme->rows.count > 1 ? only_negative || distance > range
                                   : value <= 0 && distance > 2 * range;
}

static void check_end(const struct table *table, size_t column, double value)
{
    if (!is_customary(value) && !is_round(value)) {
        return;
    }
    const struct extreme extreme = set_apart(table, column, value);
    if (looks_like_code(&extreme)) {
        const struct tally *rows = &extreme.rows;
        session_warn(
            table->pool.session, "missing_code",
            "column \"%.60s\" is %.15g on %zu row%s (%son line %zu), but otherwise from %g "
            "to %g; if that stands for a missing value, give --missing %.15g",
            table->selection.names[table->selection.labels + column], value, rows->count,
            plural(rows->count), rows->count > 1 ? "first " : "", rows->line, extreme.least,
            extreme.most, value);
    }
}

void codes_check(const struct table *table)
{
    const size_t pitch = table->selection.count - table->selection.labels;
    for (size_t column = 0; column < pitch; column++) {
        const struct extreme all = set_apart(table, column, (double)NAN);
        check_end(table, column, all.least);
        if (all.most > all.least) {
            check_end(table, column, all.most);
        }
    }
}
