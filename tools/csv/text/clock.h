/* Times of day, within the text of a date. */
#ifndef CLI_CSV_CLOCK_H
#define CLI_CSV_CLOCK_H

#include <stdbool.h>

struct clock {
    double seconds;
    double zone; /* The offset from UTC, in seconds. */
    bool has_zone;
};

static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* Reads up to `most` digits, and returns how many there were. */
static inline int read_digits(const char **cursor, int most, int *value)
{
    int digits = 0;
    for (*value = 0; digits < most && is_digit(**cursor); digits++) {
        *value = 10 * *value + (*(*cursor)++ - '0');
    }
    return digits;
}

/* Whether an hour stands at `text`, with a colon or PM after it. */
bool clock_starts(const char *text);

/* Reads h[:mm[:ss[.fff]]] [AM|PM] and any zone into a zeroed clock, and moves past them. */
bool clock_read(const char **cursor, struct clock *clock);

/* Whether the number hhmmss is a time of day, and its seconds. */
bool clock_digits_valid(int hhmmss);
int clock_digits_seconds(int hhmmss);

#endif
