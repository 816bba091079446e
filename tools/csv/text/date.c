/* Splits a cell into numbers, a month's name and a clock, then tries each order of the numbers. */
#include "csv/text/date.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "csv/text/clock.h"
#include "session.h"

enum {
    MAX_FIELDS = 3,
    MAX_DIGITS = 8,
    MAX_INTERVAL = 96,
    FIRST_YEAR = 1600,
    LAST_YEAR = 2200
};

/* The starts of the months' names in English, German, French, Spanish, Italian, Portuguese and
 * Dutch. */
static const char *const month_names[] = {
    "jan jän ene gen",
    "feb fév fev",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
};
static const char weekday_names[] =
    "mon tue wed thu fri sat sun dienstag mittwoch donnerstag freitag samstag sonntag";
static const char filler_words[] =
    "t d st nd rd th de of at m w mo di mi do fr sa so 年 月 日 년 월 일";

/* What stands between the ends of an interval. */
static const char *const joiners[] = {" - ", "\u2013", " to ", " bis ", "/"};

struct parts {
    int fields[MAX_FIELDS];
    int digits[MAX_FIELDS];
    size_t count;
    int month; /* From a name or a quarter, or 0. */
    bool has_clock;
    struct clock clock;
    const char *last_clock; /* Where the clock starts, if it ends the cell. */
};

/* Whether a word is, or with `as_start` begins with, one in a list separated by spaces. */
static bool is_among(const char *word, size_t length, const char *list, bool as_start)
{
    while (*list != '\0') {
        const size_t size = strcspn(list, " ");
        if ((as_start ? size <= length : size == length) && strncasecmp(word, list, size) == 0) {
            return true;
        }
        list += size + (list[size] == ' ');
    }
    return false;
}

static bool read_number(const char **cursor, struct parts *parts)
{
    const char *start = *cursor;
    if (!parts->has_clock && clock_starts(start)) {
        const bool valid = clock_read(cursor, &parts->clock);
        parts->has_clock = true;
        parts->last_clock = **cursor == '\0' ? start : NULL;
        return valid;
    }
    int value = 0;
    const int digits = read_digits(cursor, MAX_DIGITS, &value);
    const size_t length = parts->count == MAX_FIELDS ? strspn(start, "0123456789") : 0;
    if ((length == 6 || length == 9) && !parts->has_clock) { /* hhmmss, and any milliseconds. */
        *cursor = start;
        read_digits(cursor, 6, &value);
        const bool valid = clock_digits_valid(value);
        parts->clock.seconds = clock_digits_seconds(value);
        read_digits(cursor, 3, &value);
        parts->clock.seconds += value / 1e3;
        parts->has_clock = true;
        return valid;
    }
    if (digits == MAX_DIGITS && parts->count == 0) {
        const int fields[] = {value / 10000, value / 100 % 100, value % 100};
        const int widths[] = {4, 2, 2};
        memcpy(parts->fields, fields, sizeof fields);
        memcpy(parts->digits, widths, sizeof widths);
        parts->count = MAX_FIELDS;
        return true;
    }
    if (parts->count == MAX_FIELDS || (digits > 2 && digits != 4)) {
        return false;
    }
    parts->fields[parts->count] = value;
    parts->digits[parts->count++] = digits;
    return true;
}

static bool read_word(const char **cursor, struct parts *parts)
{
    const char *word = *cursor;
    while (isalpha((unsigned char)**cursor) || (unsigned char)**cursor >= 0x80) {
        ++*cursor;
    }
    const size_t length = (size_t)(*cursor - word);
    if (parts->month == 0 && is_among(word, length, "q", false) && **cursor >= '1' &&
        **cursor <= '4') {
        parts->month = 3 * (*(*cursor)++ - '0');
        return true;
    }
    for (size_t i = 0; parts->month == 0 && i < COUNT_OF(month_names); i++) {
        if (is_among(word, length, month_names[i], true)) {
            parts->month = (int)i + 1;
            return true;
        }
    }
    return is_among(word, length, filler_words, false) ||
           is_among(word, length, weekday_names, true);
}

static bool split(const char *cursor, struct parts *parts)
{
    bool valid = true;
    while (valid && *cursor != '\0') {
        if (!is_digit(*cursor) && strchr(" -/.,", *cursor) != NULL) {
            cursor++;
        } else {
            valid = is_digit(*cursor) ? read_number(&cursor, parts) : read_word(&cursor, parts);
        }
    }
    return valid;
}

/* Counts days from March, so that a leap day ends its year. */
static int day_number(int year, int month, int day)
{
    const int years = year - (month <= 2);
    return 365 * years + years / 4 - years / 100 + years / 400 +
           (153 * ((month + 9) % 12) + 2) / 5 + day;
}

/* The start of a day whose year is field `year_field`, or NaN if there is no such day. */
static double midnight(const struct parts *parts, size_t year_field, int month, int day)
{
    const int digits = parts->digits[year_field];
    const int year = parts->fields[year_field] + (digits == 2 ? 2000 : 0);
    if (digits == 1 || year < FIRST_YEAR || year > LAST_YEAR || month < 1 || month > 12 ||
        day < 1 ||
        day_number(year, month, day) >= day_number(year + month / 12, month % 12 + 1, 1)) {
        return (double)NAN;
    }
    return DAY * (day_number(year, month, day) - day_number(1970, 1, 1));
}

/* The day of a spelling that can be read in one way only. */
static double only_reading(const struct parts *parts)
{
    const int *fields = parts->fields;
    const size_t year = parts->digits[0] == 4 || parts->count == 1 ? 0 : 1;
    if (parts->count == 0) {
        return parts->has_clock && parts->month == 0 ? 0 : (double)NAN;
    }
    if (parts->month != 0 && parts->count < 3) {
        return midnight(parts, year, parts->month, parts->count == 2 ? fields[1 - year] : 1);
    }
    if (parts->month == 0 && parts->count > 1 && parts->digits[year] == 4) {
        return midnight(parts, year, fields[1 - year], parts->count == 3 ? fields[2] : 1);
    }
    return (double)NAN;
}

/* Reads the day of a cell into `date`, and leaves its clock in `parts`. */
static bool read_day(const char *cell, struct parts *parts, struct date *date)
{
    *parts = (struct parts){0};
    if (!split(cell, parts)) {
        return false;
    }
    *date = (struct date){.has_day = parts->count > 0, .has_clock = parts->has_clock};
    date->short_year =
        date->has_day && parts->digits[0] != 4 && parts->digits[parts->count - 1] != 4;
    const int *fields = parts->fields;
    double *seconds = date->seconds;
    if (parts->count == 3 && parts->month == 0 && parts->digits[0] != 4) {
        seconds[DAY_FIRST] = midnight(parts, 2, fields[1], fields[0]);
        seconds[MONTH_FIRST] = midnight(parts, 2, fields[0], fields[1]);
        seconds[YEAR_FIRST] = midnight(parts, 0, fields[1], fields[2]);
    } else {
        seconds[DAY_FIRST] = seconds[MONTH_FIRST] = seconds[YEAR_FIRST] = only_reading(parts);
    }
    return !isnan(seconds[DAY_FIRST]) || !isnan(seconds[MONTH_FIRST]) ||
           !isnan(seconds[YEAR_FIRST]);
}

static void add_clock(const char *cell, const struct clock *clock, struct date *date)
{
    /* On its own, 09:00-10:00 is an interval, and not a time with its offset. */
    date->has_zone = clock->has_zone &&
                     (date->has_day || clock->zone > 0 || strlen(cell) > strlen("09:00-10:00"));
    date->zone = date->has_zone ? clock->zone : 0;
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        date->seconds[order] += clock->seconds - date->zone;
    }
}

/* Whether a cell is one end of an interval. A short number such as 10 is not. */
static bool read_end(const char *cell, struct date *date)
{
    struct parts parts;
    if (!read_day(cell, &parts, date)) {
        return false;
    }
    add_clock(cell, &parts.clock, date);
    return date->has_clock || parts.count + (parts.month != 0) > 1;
}

static bool read_interval(const char *cell, struct date *date)
{
    char start[MAX_INTERVAL];
    struct date end;
    for (size_t i = 0; i < COUNT_OF(joiners) && strlen(cell) < sizeof start; i++) {
        for (const char *at = cell; (at = strstr(at, joiners[i])) != NULL; at++) {
            memcpy(start, cell, (size_t)(at - cell));
            start[at - cell] = '\0';
            if (read_end(start, date) && read_end(at + strlen(joiners[i]), &end)) {
                return true;
            }
        }
    }
    return false;
}

static bool recall(const struct date_memo *memo, const char *cell, struct date *date)
{
    if (!memo->held || strncmp(cell, memo->text, memo->length) != 0) {
        return false;
    }
    const char *cursor = cell + memo->length;
    struct clock clock = {0};
    if (memo->midnight.has_clock && !(clock_starts(cursor) && clock_read(&cursor, &clock))) {
        return false;
    }
    *date = memo->midnight;
    add_clock(cell, &clock, date);
    return *cursor == '\0';
}

bool date_read_next(struct date_memo *memo, const char *cell, struct date *date)
{
    struct parts parts;
    if (recall(memo, cell, date)) {
        return true;
    }
    if (!read_day(cell, &parts, date)) {
        return read_interval(cell, date);
    }
    memo->length = parts.last_clock != NULL ? (size_t)(parts.last_clock - cell) : strlen(cell);
    memo->held = memo->length < DATE_MEMO_SIZE && parts.has_clock == (parts.last_clock != NULL);
    if (memo->held) {
        memcpy(memo->text, cell, memo->length);
        memo->midnight = *date;
    }
    add_clock(cell, &parts.clock, date);
    return true;
}

bool date_read(const char *cell, struct date *date)
{
    struct date_memo memo = {0};
    return date_read_next(&memo, cell, date);
}

bool date_read_bare_clock(const char *cell, struct date *date)
{
    int hhmmss = 0;
    const int digits = read_digits(&cell, 6, &hhmmss);
    for (int part = 0, value = 0; digits <= 2 && part < 2 && *cell == '.'; part++) {
        cell++;
        if (read_digits(&cell, 2, &value) != 2 || (part == 0) != (*cell == '.')) {
            return false;
        }
        hhmmss = 100 * hhmmss + value;
    }
    const double seconds = clock_digits_seconds(hhmmss);
    *date = (struct date){.seconds = {seconds, seconds, seconds}, .has_clock = true};
    return digits > 0 && *cell == '\0' && clock_digits_valid(hhmmss);
}

bool date_from_fields(int year, int month, int day, struct date *date)
{
    const struct parts parts = {.fields = {year}, .digits = {year < 100 ? 2 : 4}};
    const double seconds = midnight(&parts, 0, month, day);
    *date = (struct date){
        .seconds = {seconds, seconds, seconds}, .has_day = true, .short_year = year < 100};
    return !isnan(seconds);
}

double date_from_digits(double number)
{
    /* Each length is filled out to yyyymmddhhmmss. Before 1900, ten digits are epoch seconds. */
    static const struct {
        double least;
        double scale;
        double rest;
    } forms[] = {{1900e10, 1, 0}, {1900e8, 1e2, 0}, {1900e6, 1e4, 0}, {FIRST_YEAR * 1e2, 1e8, 1e6}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const double full = number * forms[i].scale + forms[i].rest;
        if (number >= forms[i].least && number == floor(number) && full < (LAST_YEAR + 1) * 1e10) {
            const int day = (int)(full / 1e6);
            const int clock = (int)(full - 1e6 * day);
            struct date date;
            date_from_fields(day / 10000, day / 100 % 100, day % 100, &date);
            return clock_digits_valid(clock) ? date.seconds[0] + clock_digits_seconds(clock)
                                             : (double)NAN;
        }
    }
    return (double)NAN;
}
