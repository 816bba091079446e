/* Reads a time of day from left to right: its numbers, AM or PM, and its zone. */
#include "csv/text/clock.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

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

/* The length of "PM" or "am" at `text`, with any space or dash before it, or 0. */
static size_t meridiem_length(const char *text)
{
    const size_t gap = strncmp(text, "\u202F", 3) == 0 ? 3 : *text == '-' ? 1 : strspn(text, " ");
    const char *word = text + gap;
    const bool found = (strncasecmp(word, "am", 2) == 0 || strncasecmp(word, "pm", 2) == 0) &&
                       !islower((unsigned char)word[2]);
    return found ? gap + 2 : 0;
}

bool clock_starts(const char *text)
{
    int hours = 0;
    return read_digits(&text, 2, &hours) > 0 &&
           (*text == ':' || (hours <= 12 && !is_digit(*text) && meridiem_length(text) > 0));
}

/* Reads [zone] [+hh[:]mm]. A zone's name is passed over. */
static void read_zone(const char **cursor, struct clock *clock)
{
    *cursor += strncmp(*cursor, "\u202F", 3) == 0 ? 3 : 0;
    *cursor += strspn(*cursor, " ");
    size_t zone = 0;
    while (isupper((unsigned char)(*cursor)[zone])) {
        zone++;
    }
    clock->has_zone = zone == 1 && **cursor == 'Z';
    const char *region = zone > 0 ? *cursor + strcspn(*cursor, "/0123456789") : "";
    if ((region[0] == '/' && !is_digit(region[1])) ||
        (**cursor == '(' && isupper((unsigned char)(*cursor)[1]))) {
        *cursor += strlen(*cursor); /* As in America/New_York, or (CET). */
    } else if (!islower((unsigned char)(*cursor)[zone])) {
        *cursor += zone;
    }
    if ((**cursor == '+' || **cursor == '-') && is_digit((*cursor)[1])) {
        const double sign = **cursor == '+' ? 1 : -1;
        ++*cursor;
        int hours = 0;
        int minutes = 0;
        read_digits(cursor, 2, &hours);
        *cursor += **cursor == ':';
        read_digits(cursor, 2, &minutes);
        clock->zone = sign * (3600.0 * hours + 60.0 * minutes);
        clock->has_zone = true;
    }
}

bool clock_read(const char **cursor, struct clock *clock)
{
    int hours = 0;
    read_digits(cursor, 2, &hours);
    const int minutes = read_sixtieths(cursor);
    double seconds = read_sixtieths(cursor);
    if ((**cursor == '.' || **cursor == ',' || **cursor == ':') && is_digit((*cursor)[1])) {
        int nanoseconds = 0;
        ++*cursor;
        for (int digits = read_digits(cursor, 9, &nanoseconds); digits < 9; digits++) {
            nanoseconds *= 10;
        }
        seconds += nanoseconds / 1e9;
        while (is_digit(**cursor)) {
            ++*cursor;
        }
    }
    const bool valid = hours <= 24 && minutes < 60 && seconds < 61;
    if (**cursor != '\0') {
        const size_t meridiem = meridiem_length(*cursor);
        *cursor += meridiem;
        if (meridiem > 0) {
            hours = hours % 12 + (tolower((unsigned char)(*cursor)[-2]) == 'p' ? 12 : 0);
        }
        read_zone(cursor, clock);
    }
    clock->seconds = 3600.0 * hours + 60.0 * minutes + seconds;
    return valid && fabs(clock->zone) < 24 * 3600;
}

bool clock_digits_valid(int hhmmss)
{
    return hhmmss <= 240000 && hhmmss / 100 % 100 < 60 && hhmmss % 100 < 60;
}

int clock_digits_seconds(int hhmmss)
{
    return 3600 * (hhmmss / 10000) + 60 * (hhmmss / 100 % 100) + hhmmss % 100;
}
