/* Bare numbers are dates in digits, epoch times or a spreadsheet's days, by their size and form. */
#include "csv/dates/layout.h"

#include <math.h>

enum {
    SPREADSHEET_1970 = 25569 /* The day number of 1 January 1970. */
};

/* Reads numbers such as yyyymmddhhmm as dates, if they all are. */
static bool read_as_digits(double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (isnan(date_from_digits(numbers[i]))) {
            return false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = date_from_digits(numbers[i]);
    }
    return true;
}

/* Five digits may be days, or seconds since midnight. As fractions of a day, all must be whole
 * seconds, or whole minutes to five decimals; and one must not be a round decimal such as .25. */
static bool have_times_of_day(const double *numbers, size_t count)
{
    bool recurring = false;
    for (size_t i = 0; i < count; i++) {
        const double seconds = numbers[i] * DAY;
        if (numbers[i] < 1e4 || numbers[i] >= 1e5 ||
            (fabs(remainder(seconds, 1)) > 0.01 && fabs(remainder(seconds, 60)) > 0.45)) {
            return false;
        }
        recurring |= fabs(remainder(numbers[i], 0.001)) > 1e-6;
    }
    return recurring;
}

/* The counts in a second of epoch times, which after 1973 have nine digits or more; or 0. */
static double epoch_rate(double largest)
{
    if (largest >= 1e14) {
        return largest >= 1e17 ? 1e9 : 1e6;
    }
    if (largest >= 1e8) {
        return largest >= 1e11 ? 1e3 : 1;
    }
    return 0;
}

enum unit units_convert(enum counting counting, double *numbers, size_t count)
{
    if (read_as_digits(numbers, count)) {
        return UNIT_KNOWN;
    }
    double least = numbers[0];
    double largest = numbers[0];
    for (size_t i = 0; i < count; i++) {
        least = numbers[i] < least ? numbers[i] : least;
        largest = numbers[i] > largest ? numbers[i] : largest;
    }
    const double size = fmax(-least, largest);
    const double rate = epoch_rate(largest);
    if (rate > 0 && size / rate <= LATEST_TIME) {
        for (size_t i = 0; i < count; i++) {
            numbers[i] /= rate;
        }
        return UNIT_KNOWN;
    }
    /* A fraction of a day is seldom written to better than a second. */
    if ((counting == COUNTING_DATES && largest >= 1e4 && size * DAY <= LATEST_TIME) ||
        have_times_of_day(numbers, count)) {
        for (size_t i = 0; i < count; i++) {
            numbers[i] = rint((numbers[i] - SPREADSHEET_1970) * DAY);
        }
        return UNIT_KNOWN;
    }
    return counting == COUNTING_TIME && size <= LATEST_TIME ? UNIT_GUESSED : UNIT_NONE;
}
