/* Turns a table's dates, or its bare numbers, into times, and puts the oldest row first. */
#include "csv/dates/history.h"

#include <math.h>

#include "csv/dates/verdict.h"
#include "csv/table.h"

/* Beyond this, microseconds are far from whole, and the number is no time. */
static const double latest_time = 1e17;

const char *schedule_timed_flag(const struct schedule *schedule)
{
    if (schedule->max_gap > 0) {
        return "--max-gap";
    }
    if (schedule->every > 0) {
        return "--every";
    }
    return schedule->daily ? "--start" : NULL;
}

/* Gives each row its time and zone under the reading that was chosen. */
static bool apply_patches(const struct reading *reading, bool with_zones, struct history *history)
{
    struct patch patch = {0};
    size_t next = 0;
    if (with_zones && reading->patch_count > 0) {
        history->zones = pool_take(history->pool, history->rows, sizeof *history->zones);
        if (history->zones == NULL) {
            return false;
        }
    }
    for (size_t row = 0; reading->patch_count > 0 && row < history->rows; row++) {
        if (next < reading->patch_count && reading->patches[next].row == row) {
            patch = reading->patches[next++];
        }
        history->times[row] += patch.shift;
        if (history->zones != NULL) {
            history->zones[row] = patch.zone * SECOND;
        }
    }
    return true;
}

/* Reads numbers such as yyyymmddhhmm as dates, if they all are. */
static bool read_as_digits(struct history *history)
{
    for (size_t row = 0; row < history->rows; row++) {
        if (isnan(date_from_digits(history->times[row]))) {
            return false;
        }
    }
    for (size_t row = 0; row < history->rows; row++) {
        history->times[row] = date_from_digits(history->times[row]);
    }
    return true;
}

/* The length of what bare numbers count, judged by the largest; or 0 if it is not known. Epoch
 * times after 1973 have nine digits or more, and spreadsheets' days after 1927 have five. */
static double find_unit(enum counting counting, double largest)
{
    static const struct {
        double least;
        double unit;
    } epochs[] = {{1e17, SECOND / 1e9}, {1e14, SECOND / 1e6}, {1e11, SECOND / 1e3}, {1e8, SECOND}};
    for (size_t i = 0; i < COUNT_OF(epochs); i++) {
        if (largest >= epochs[i].least) {
            return epochs[i].unit;
        }
    }
    return counting == COUNTING_DATES && largest >= 1e4 ? DAY : 0;
}

static void convert_times(const struct layout *layout, struct history *history)
{
    double *times = history->times;
    double unit = SECOND;
    if (layout->numeric && !read_as_digits(history)) {
        unit = find_unit(layout->counting, fmax(times[0], times[history->rows - 1]));
    }
    history->unit_known = unit > 0;
    unit = unit > 0 ? unit : SECOND;
    if ((!history->unit_known && layout->counting != COUNTING_TIME) ||
        fmax(fabs(times[0]), fabs(times[history->rows - 1])) * unit > latest_time) {
        history->times = NULL;
        return;
    }
    /* A fraction of a day is seldom written to better than a second. */
    const double grain = unit == DAY ? SECOND : 1;
    for (size_t row = 0; row < history->rows; row++) {
        times[row] = grain * rint(times[row] * (unit / grain));
    }
}

static bool check_times(const struct table *table, const struct verdict *verdict, const char *flag,
                        const struct history *history)
{
    struct session *session = table->pool.session;
    if (verdict->reading == NULL) {
        return REFUSE(session, "%s needs the time of each row, but no date column was recognised",
                      flag);
    }
    const char *name = timeline_name(&table->timeline);
    if (history->times == NULL) {
        return REFUSE(session,
                      "%s needs the time of each row, but the numbers in column \"%.60s\" have no "
                      "known unit; write them as yyyy-mm-dd hh:mm:ss",
                      flag, name);
    }
    if (!history->unit_known) {
        session_warn(session, "time_unit", "%s takes the numbers in column \"%.60s\" as seconds",
                     flag, name);
    }
    if (verdict->ambiguous) {
        session_warn(session, "date_order",
                     "the dates in column \"%.60s\" can be read in more than one way; %s takes the "
                     "one that puts the rows closest together",
                     name, flag);
    }
    return true;
}

static void reverse(double *values, size_t rows, size_t width)
{
    for (size_t row = 0; values != NULL && row < rows / 2; row++) {
        double *upper = values + row * width;
        double *lower = values + (rows - 1 - row) * width;
        for (size_t i = 0; i < width; i++) {
            const double value = upper[i];
            upper[i] = lower[i];
            lower[i] = value;
        }
    }
}

bool history_from_table(struct table *table, const struct schedule *schedule,
                        const struct observation *observation, struct history *history)
{
    const char *flag = schedule_timed_flag(schedule);
    struct verdict verdict;
    *history = (struct history){.pool = &table->pool,
                                .observation = observation,
                                .rows = table->records,
                                .values = table->numbers};
    pool_drop(&table->pool, table->runs);
    if (!verdict_reach(&table->timeline, &verdict)) {
        return false;
    }
    if (verdict.reading != NULL) {
        history->times = table->timeline.stamps;
        if (!apply_patches(verdict.reading, schedule->daily || schedule->every > 0, history)) {
            return false;
        }
        convert_times(&table->timeline.layout, history);
    }
    if (verdict.newest_first) {
        reverse(history->values, history->rows, observation->noises);
        reverse(history->times, history->rows, 1);
        reverse(history->zones, history->rows, 1);
    }
    return flag == NULL || check_times(table, &verdict, flag, history);
}
