/* The date and the time of day of a time by the clock on the wall. */
#ifndef SLQ_CALENDAR_DATES_H
#define SLQ_CALENDAR_DATES_H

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
