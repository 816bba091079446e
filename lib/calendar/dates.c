/* The C library's gmtime_r() would read the host's time zone, so the days are counted here. */
#include <math.h>
#include <stdio.h>

#include "calendar/calendar.h"

typedef struct date {
    int year;
    int month;
    int day;
} date;

/* Counts from 1 March of year 0, so that a leap day ends its year, and each century but every
 * fourth is a day short. */
static date find_date(double time)
{
    const double days = floor(time / SLQ_DAY) + 719468;
    const double centuries = floor((4 * days + 3) / 146097);
    const int day_of_century = (int)(days - floor(146097 * centuries / 4));
    const int years = (4 * day_of_century + 3) / 1461;
    const int day_of_year = day_of_century - 1461 * years / 4;
    const int months = (5 * day_of_year + 2) / 153;
    return (date){.year = 100 * (int)centuries + years + (months >= 10),
                  .month = (months + 2) % 12 + 1,
                  .day = day_of_year - (153 * months + 2) / 5 + 1};
}

int slq_month(double time)
{
    return find_date(time).month;
}

slq_date_text slq_write_date(double time)
{
    const date found = find_date(time);
    slq_date_text written;
    snprintf(written.text, sizeof written.text, "%04d-%02d-%02d", found.year, found.month,
             found.day);
    return written;
}

slq_date_text slq_write_clock(double time_of_day)
{
    const int seconds = (int)(time_of_day / SLQ_SECOND);
    slq_date_text written;
    snprintf(written.text, sizeof written.text, "%02d:%02d:%02d", seconds / 3600, seconds / 60 % 60,
             seconds % 60);
    if (seconds % 60 == 0) {
        written.text[sizeof "hh:mm" - 1] = '\0';
    }
    return written;
}
