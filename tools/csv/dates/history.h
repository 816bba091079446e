/* A series in memory, oldest row first, and the plan for cutting it into windows. */
#ifndef CLI_CSV_HISTORY_H
#define CLI_CSV_HISTORY_H

#include "csv/observation.h"
#include "pool.h"

/* Times and durations are whole microseconds, which a double holds exactly. */
#define SECOND 1e6
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

struct schedule {
    size_t window;
    size_t stride;
    bool daily;     /* A window starts each day, and not each stride. */
    double start;   /* Its time of day. */
    double max_gap; /* 0 for no limit. */
    double every;   /* 0 to keep the rows as they are. */
};

struct history {
    struct pool *pool;
    const struct observation *observation;
    size_t rows;
    double *values; /* rows x noises. */

    double *times;   /* Since 1970, or NULL if they are not known. */
    double *zones;   /* By how much the clock on the wall is ahead of each, or NULL for 0. */
    bool unit_known; /* If not, the file had bare numbers, which were taken as seconds. */

    /* Piece i is the rows from pieces[i] to before pieces[i + 1]. No window spans two. */
    size_t piece_count;
    size_t *pieces;
};

/* The time of a row by the clock on the wall. */
static inline double history_wall_time(const struct history *history, size_t row)
{
    return history->times[row] + (history->zones != NULL ? history->zones[row] : 0);
}

/* The flag of a schedule that needs the times of the rows, or NULL. */
const char *schedule_timed_flag(const struct schedule *schedule);

/* Takes over the records of a table that has been read, which then no longer knows their lines. */
bool history_from_table(struct table *table, const struct schedule *schedule,
                        const struct observation *observation, struct history *history);

#endif
