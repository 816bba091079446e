/* Notes each step between dates, after allowing for a new century and for the end of summer time.
 */
#include "csv/dates/reading.h"

#include <math.h>

#include "session.h"

static void note_line(size_t *first, bool happens, size_t line)
{
    if (happens && *first == 0) {
        *first = line;
    }
}

size_t reading_breaking_line(const struct reading *reading)
{
    size_t line = SIZE_MAX;
    if (reading->rising_line != 0 && reading->falling_line != 0) {
        line = larger(reading->rising_line, reading->falling_line);
    }
    return reading->invalid_line != 0 ? smaller(reading->invalid_line, line) : line;
}

/* 1 if the dates have risen, -1 if they have fallen, and 0 before either. */
static double direction(const struct reading *reading)
{
    return (reading->rising_line != 0) - (reading->falling_line != 0);
}

/* The whole centuries by which a year of two digits seems to jump. */
static double century_jump(const struct date *date, double step)
{
    return date->short_year && fabs(step) > CENTURY / 2 ? CENTURY * rint(step / CENTURY) : 0;
}

/* Summer time ends in the small hours of a Sunday: from late September to early November in the
 * north, and round the start of April in the south. */
static bool may_end_summer_time(double seconds)
{
    const double days = floor(seconds / DAY);
    const double day_of_year = days - 365.2425 * floor(days / 365.2425);
    const bool is_sunday = fmod(days - 3, 7) == 0; /* 1970 began on a Thursday. */
    return is_sunday && seconds - days * DAY <= 4 * HOUR &&
           ((day_of_year > 262 && day_of_year < 313) || (day_of_year > 70 && day_of_year < 99));
}

/* Whether a step that goes nowhere or backward is an ordinary one, once an hour is given back. */
static bool clock_went_back(const struct reading *reading, const struct date *date, double seconds,
                            double step)
{
    const double forward = step * direction(reading);
    return forward <= 0 && forward >= -HOUR && direction(reading) != 0 && date->has_clock &&
           !date->has_zone && forward + HOUR <= fmax(fmin(fabs(reading->step), HOUR), HOUR / 4) &&
           fabs(seconds - reading->set_back_time) > DAY && may_end_summer_time(seconds);
}

double reading_follow(struct reading *reading, const struct date *date, double seconds, size_t line)
{
    double step = seconds - reading->previous;
    const double jump = century_jump(date, step);
    reading->centuries -= jump;
    step -= jump;
    if (clock_went_back(reading, date, seconds, step)) {
        step += direction(reading) * HOUR;
        reading->set_back += direction(reading) * HOUR;
        reading->set_back_time = seconds;
        note_line(&reading->set_back_line, true, line);
    }
    note_line(&reading->invalid_line, !isfinite(seconds), line);
    note_line(&reading->rising_line, step > 0, line);
    note_line(&reading->falling_line, step < 0, line);
    note_line(&reading->repeat_line, step == 0, line);
    reading->previous = seconds;
    reading->step = step;
    return step;
}
