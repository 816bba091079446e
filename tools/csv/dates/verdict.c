/* An order of day, month and year counts if every date is valid under it and they all run one way.
 * If none does, the rows are out of order, and it is enough that they are valid. */
#include "csv/dates/timeline.h"

#include <math.h>

/* The time from a reading's earliest row to its latest. */
static double span(const struct timeline *timeline, const struct reading *reading)
{
    double earliest = HUGE_VAL;
    double latest = -HUGE_VAL;
    for (size_t row = 0; row < timeline->rows; row++) {
        earliest = fmin(earliest, reading->times[row]);
        latest = fmax(latest, reading->times[row]);
    }
    return latest - earliest;
}

/* Of the readings that count, chooses the one whose rows are closest together. */
static void choose(const struct timeline *timeline, bool in_order, struct verdict *verdict)
{
    bool rises = false;
    for (size_t order = 0; order < timeline->orders; order++) {
        const struct reading *reading = &timeline->readings[order];
        if (in_order ? reading_breaking_line(reading) != SIZE_MAX : reading->invalid_line != 0) {
            continue;
        }
        const double excess = verdict->reading == NULL
                                  ? 0
                                  : span(timeline, reading) - span(timeline, verdict->reading);
        verdict->ambiguous |= fabs(excess) > 1;
        verdict->reading = verdict->reading == NULL || excess < 0 ? reading : verdict->reading;
        verdict->newest_first |= in_order && reading->falling_line != 0;
        rises |= reading->rising_line != 0;
    }
    if (rises && verdict->newest_first) {
        REFUSE(timeline->pool->session,
               "the dates in column \"%.60s\" are ambiguous: they run forward or backward "
               "according to whether the day or the month comes first; write them as yyyy-mm-dd",
               timeline_name(timeline));
    }
}

struct verdict verdict_reach(const struct timeline *timeline)
{
    struct session *session = timeline->pool->session;
    size_t breaking_line = 0; /* Under the order that explains the most rows. */
    size_t invalid_line = 0;
    for (size_t order = 0; order < timeline->orders; order++) {
        const struct reading *reading = &timeline->readings[order];
        const size_t line = reading_breaking_line(reading);
        breaking_line = larger(line, breaking_line);
        invalid_line = larger(reading->invalid_line, invalid_line);
    }
    const bool in_order = breaking_line == SIZE_MAX;
    struct verdict verdict = {.disorder_line = in_order ? 0 : breaking_line};
    if (!timeline->layout.found || (timeline->layout.tentative && !in_order)) {
        session_warn(session, "no_dates",
                     "no date column was recognised, so the first row is taken to be the oldest");
        return verdict;
    }
    choose(timeline, in_order, &verdict);
    if (verdict.reading == NULL) {
        REFUSE(session,
               "line %zu: the date in column \"%.60s\" is not written like those above it; "
               "write them all as yyyy-mm-dd",
               invalid_line, timeline_name(timeline));
    }
    if (verdict.newest_first) {
        session_warn(
            session, "newest_first",
            "column \"%.60s\" puts the newest row first, so the rows are read from the bottom up",
            timeline_name(timeline));
    }
    return verdict;
}
