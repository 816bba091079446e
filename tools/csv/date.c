/* Splits a cell into numbers, a month's name and a clock, then tries each order of the numbers. */
#include "csv/date.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "session.h"

enum {
    MAX_FIELDS = 3,
    MAX_DIGITS = 8,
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

struct parts {
    int fields[MAX_FIELDS];
    int digits[MAX_FIELDS];
    size_t count;
    int month; /* From a name or a quarter, or 0. */
    bool has_clock;
    double clock;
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

static bool is_digit(char character)
{
    return isdigit((unsigned char)character);
}

/* Reads up to `most` digits, and returns how many there were. */
static int read_digits(const char **cursor, int most, int *value)
{
    int digits = 0;
    for (*value = 0; digits < most && is_digit(**cursor); digits++) {
        *value = 10 * *value + (*(*cursor)++ - '0');
    }
    return digits;
}

/* Reads ":nn" if it is there. */
static int read_sixtieths(const char **cursor)
{
    int value = 0;
    if (**cursor == ':' && is_digit((*cursor)[1])) {
        ++*cursor;
        read_digits(cursor, 2, &value);
    }
    return value;
}

/* Reads h:mm[:ss[.fff]] [AM|PM] [zone] [+hh[:]mm]. A zone's name is passed over. */
static bool read_clock(const char **cursor, double *clock)
{
    int hours = 0;
    read_digits(cursor, 2, &hours);
    const int minutes = read_sixtieths(cursor);
    double seconds = read_sixtieths(cursor);
    if (**cursor != '\0' && strchr(".,:", **cursor) != NULL && is_digit((*cursor)[1])) {
        double unit = 1;
        for (++*cursor; is_digit(**cursor); ++*cursor) {
            unit /= 10;
            seconds += unit * (**cursor - '0');
        }
    }
    const bool valid = hours <= 24 && minutes < 60 && seconds < 61;
    *cursor += strncmp(*cursor, "\u202F", 3) == 0 ? 3 : strspn(*cursor, " ");
    if ((strncasecmp(*cursor, "am", 2) == 0 || strncasecmp(*cursor, "pm", 2) == 0) &&
        !islower((unsigned char)(*cursor)[2])) {
        hours = hours % 12 + (tolower((unsigned char)**cursor) == 'p' ? 12 : 0);
        *cursor += 2;
    }
    *clock = 3600.0 * hours + 60.0 * minutes + seconds;
    *cursor += strspn(*cursor, " ");
    const size_t zone = strspn(*cursor, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    const size_t region = strcspn(*cursor, "/0123456789");
    if (zone > 0 && (*cursor)[region] == '/') {
        *cursor += strlen(*cursor); /* As in America/New_York. */
    } else if (!islower((unsigned char)(*cursor)[zone])) {
        *cursor += zone;
    }
    if ((**cursor == '+' || **cursor == '-') && is_digit((*cursor)[1])) {
        const double sign = *(*cursor)++ == '+' ? 1 : -1;
        int offset_hours = 0;
        int offset_minutes = 0;
        read_digits(cursor, 2, &offset_hours);
        *cursor += **cursor == ':';
        read_digits(cursor, 2, &offset_minutes);
        *clock -= sign * (3600.0 * offset_hours + 60.0 * offset_minutes);
    }
    return valid;
}

static bool read_number(const char **cursor, struct parts *parts)
{
    const char *start = *cursor;
    int value = 0;
    const int digits = read_digits(cursor, MAX_DIGITS, &value);
    if (**cursor == ':' && digits <= 2 && !parts->has_clock) {
        *cursor = start;
        parts->has_clock = true;
        return read_clock(cursor, &parts->clock);
    }
    if (digits == 6 && parts->count == MAX_FIELDS && !parts->has_clock) {
        const int seconds = 3600 * (value / 10000) + 60 * (value / 100 % 100) + value % 100;
        parts->has_clock = true;
        parts->clock = seconds;
        return true;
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
        if (strchr(" -/.,", *cursor) != NULL) {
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
    return 86400.0 * (day_number(year, month, day) - day_number(2000, 1, 1));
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

bool date_read(const char *cell, struct date *date)
{
    struct parts parts = {0};
    if (!split(cell, &parts)) {
        return false;
    }
    const int *fields = parts.fields;
    double *seconds = date->seconds;
    if (parts.count == 3 && parts.month == 0 && parts.digits[0] != 4) {
        seconds[DAY_FIRST] = midnight(&parts, 2, fields[1], fields[0]);
        seconds[MONTH_FIRST] = midnight(&parts, 2, fields[0], fields[1]);
        seconds[YEAR_FIRST] = midnight(&parts, 0, fields[1], fields[2]);
    } else {
        seconds[DAY_FIRST] = seconds[MONTH_FIRST] = seconds[YEAR_FIRST] = only_reading(&parts);
    }
    date->has_day = parts.count > 0;
    date->has_clock = parts.has_clock;
    date->short_year = date->has_day && parts.digits[0] != 4 && parts.digits[parts.count - 1] != 4;
    bool valid = false;
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        seconds[order] += parts.clock;
        valid |= !isnan(seconds[order]);
    }
    return valid;
}
