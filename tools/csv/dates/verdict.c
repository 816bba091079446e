/* An order of day, month and year counts if every date is valid under it and they all run one way.
 */
#include "csv/dates/verdict.h"

#include <math.h>

static void warn_of_assumptions(const struct timeline *timeline, const struct reading *reading)
{
    struct session *session = timeline->pool->session;
    const char *name = timeline_name(timeline);
    const struct tally *repeats = &reading->repeats;
    if (reading->falling_line != 0) {
        session_warn(
            session, "newest_first",
            "column \"%.60s\" puts the newest row first, so the rows are read from the bottom up",
            name);
    }
    if (reading->set_back_line != 0) {
        session_warn(session, "clock_change",
                     "line %zu: column \"%.60s\" repeats an hour, which is taken as the end of "
                     "summer time; the rows keep their order",
                     reading->set_back_line, name);
    }
    if (repeats->count > 0 && repeats->count + 1 == timeline->rows) {
        session_warn(session, "no_dates",
                     "column \"%.60s\" never changes, so the first row is taken to be the oldest",
                     name);
    } else if (repeats->count > 0) {
        session_warn(session, "repeated_dates",
                     "column \"%.60s\" repeats the date above it on %zu row%s (first on line %zu); "
                     "remove any "
                     "that is a duplicate, or choose one series of several with --where",
                     name, repeats->count, plural(repeats->count), repeats->line);
    }
}

static bool refuse_broken(const struct timeline *timeline, const struct reading *reading)
{
    struct session *session = timeline->pool->session;
    const size_t line = reading_breaking_line(reading);
    const char *name = timeline_name(timeline);
    if (line == reading->invalid_line) {
        return REFUSE(session,
                      "line %zu: the date in column \"%.60s\" is not written like those above it; "
                      "write them all as yyyy-mm-dd",
                      line, name);
    }
    if (timeline->first_instrument[0] != '\0') {
        return REFUSE(session,
                      "line %zu: the date in column \"%.60s\" is out of order, and the file has "
                      "several instruments; choose one, as with --where \"%.60s=%.60s\"",
                      line, name, timeline->header->names.cells[timeline->layout.instrument_column],
                      timeline->first_instrument);
    }
    return REFUSE(session,
                  "line %zu: the date in column \"%.60s\" is out of order; sort the rows by date, "
                  "or choose one series of several with --where COLUMN=TEXT",
                  line, name);
}

/* The time from a reading's first row to its last. */
static double span(const struct timeline *timeline, const struct reading *reading)
{
    const bool patched = reading->patch_count > 0 && reading->patches[0].row == 0;
    return fabs(timeline->stamps[timeline->rows - 1] + reading->patch.shift - timeline->stamps[0] -
                (patched ? reading->patches[0].shift : 0));
}

/* Of the readings that explain every row, chooses the one whose rows are closest together. */
static bool choose(const struct timeline *timeline, struct verdict *verdict)
{
    bool rises = false;
    for (size_t order = 0; order < timeline->orders; order++) {
        const struct reading *reading = &timeline->readings[order];
        if (reading_breaking_line(reading) == SIZE_MAX) {
            const double excess = span(timeline, reading) - span(timeline, verdict->reading);
            verdict->ambiguous |= fabs(excess) > 1;
            verdict->reading = excess < 0 ? reading : verdict->reading;
            verdict->newest_first |= reading->falling_line != 0;
            rises |= reading->rising_line != 0;
        }
    }
    return !(rises && verdict->newest_first) ||
           REFUSE(timeline->pool->session,
                  "the dates in column \"%.60s\" are ambiguous: they run forward or backward "
                  "according to whether the day or the month comes first; write them as yyyy-mm-dd",
                  timeline_name(timeline));
}

bool verdict_reach(const struct timeline *timeline, struct verdict *verdict)
{
    const struct reading *best = &timeline->readings[0];
    for (size_t order = 1; order < timeline->orders; order++) {
        if (reading_breaking_line(&timeline->readings[order]) > reading_breaking_line(best)) {
            best = &timeline->readings[order];
        }
    }
    const bool broken = reading_breaking_line(best) != SIZE_MAX;
    *verdict = (struct verdict){0};
    if (!timeline->layout.found || (timeline->layout.tentative && broken)) {
        session_warn(timeline->pool->session, "no_dates",
                     "no date column was recognised, so the first row is taken to be the oldest");
        return true;
    }
    if (broken) {
        return refuse_broken(timeline, best);
    }
    verdict->reading = best;
    if (!choose(timeline, verdict)) {
        return false;
    }
    warn_of_assumptions(timeline, verdict->reading);
    return true;
}
