/* The inside of a calendar, and of the windows that it cuts. */
#ifndef SLQ_CALENDAR_CALENDAR_H
#define SLQ_CALENDAR_CALENDAR_H

#include <siglq/calendar.h>

#include "core/arena.h"

/* In this layer, times and durations are whole microseconds, which a double holds exactly. */
#define SLQ_SECOND 1e6
#define SLQ_MINUTE (60 * SLQ_SECOND)
#define SLQ_HOUR (60 * SLQ_MINUTE)
#define SLQ_DAY (24 * SLQ_HOUR)

/* The largest time or duration, in seconds. */
#define SLQ_LATEST_TIME 1e11

struct siglq_calendar {
    slq_arena arena;
    size_t window;
    size_t stride;
    size_t lookback;
    bool daily;     /* a window starts each day, and not each stride */
    double start;   /* its time of day */
    double max_gap; /* 0 for no limit */
    double every;   /* 0 to keep the rows as they are */
};

typedef struct slq_notice {
    siglq_warning kind;
    double value;
    size_t row;
    char text[SLQ_MESSAGE_SIZE];
} slq_notice;

struct siglq_windows {
    slq_arena arena;
    siglq_driver *driver;
    size_t rows;
    double *times; /* in seconds, as are the offsets */
    double *offsets;
    size_t count;
    size_t *starts;
    size_t notice_count;
    slq_notice *notices; /* with room for one of each kind, and two codes for each column */
};

/* Adds a warning. */
__attribute__((format(printf, 5, 6))) void slq_windows_warn(siglq_windows *windows,
                                                            siglq_warning kind, double value,
                                                            size_t row, const char *format, ...);

/* ---- dates.c: times by the clock on the wall ---- */

typedef struct slq_date_text {
    char text[40];
} slq_date_text;

/* From 1 to 12. */
int slq_month(double time);

/* As yyyy-mm-dd. */
slq_date_text slq_write_date(double time);

/* As hh:mm, or hh:mm:ss if that is not a whole minute. */
slq_date_text slq_write_clock(double time_of_day);

#endif
