/* Follows the dates under each order of day, month and year at once. An order counts if every date
 * is valid under it and they all run one way. */
#include "csv/timeline.h"

#include <math.h>
#include <string.h>

#include "csv/number.h"
#include "csv/room.h"

enum {
    HOUR_SECONDS = 3600,
    DAY_SECONDS = 86400
};

bool timeline_start(struct timeline *timeline, const struct wanted *wanted, struct rows *rows)
{
    timeline->wanted = wanted;
    timeline->orders = 1;
    timeline->readings[0] = (struct reading){.previous = (double)NAN, .set_back_time = -HUGE_VAL};
    return layout_find(timeline->pool, timeline->header, wanted, rows, &timeline->layout);
}

const char *timeline_name(const struct timeline *timeline)
{
    return timeline->header->names.cells[timeline->layout.date_column];
}

static bool add_clock(struct timeline *timeline, const struct row *row, struct date *date)
{
    const struct layout *layout = &timeline->layout;
    struct date clock;
    if (!(layout->clock_form == CLOCK_SPELT
              ? date_read_next(&timeline->memos[1], row_cell(row, layout->clock_column), &clock)
              : layout_read_clock(layout, row, &clock))) {
        return false;
    }
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        date->seconds[order] += clock.seconds[order];
    }
    date->zone += clock.zone;
    date->has_zone |= clock.has_zone;
    date->has_clock = true;
    return true;
}

/* Like the orders of a date, the two decimal marks are tried side by side. */
static bool read_number(const struct timeline *timeline, const char *cell, struct date *date)
{
    double point = (double)NAN;
    double comma = (double)NAN;
    bool valid = number_read_plain(cell, MARK_NONE, &point);
    if (valid) {
        comma = point;
    } else {
        valid = number_read(cell, MARK_POINT, &point);
        if (!valid || timeline->readings[1].invalid_line == 0) {
            valid |= number_read(cell, MARK_COMMA, &comma);
        }
    }
    *date = (struct date){.seconds = {point, comma, comma}};
    return valid;
}

static bool read_day(struct timeline *timeline, const struct row *row, struct date *date)
{
    const struct layout *layout = &timeline->layout;
    const char *cell = row_cell(row, layout->date_column);
    if (layout->numeric) {
        return read_number(timeline, cell, date);
    }
    return layout->date_width > 1 ? layout_read_fields(layout, row, date)
                                  : date_read_next(&timeline->memos[0], cell, date);
}

bool timeline_read(struct timeline *timeline, const struct row *row, struct date *date)
{
    return read_day(timeline, row, date) &&
           (timeline->layout.clock_column == NO_COLUMN || add_clock(timeline, row, date));
}

bool timeline_refuse(struct timeline *timeline, const struct row *row)
{
    const struct layout *layout = &timeline->layout;
    struct date date;
    const bool bad_clock = read_day(timeline, row, &date);
    const size_t column = bad_clock ? layout->clock_column : layout->date_column;
    return REFUSE(timeline->pool->session, "line %zu: \"%.60s\" in column \"%.60s\" %s",
                  row->place.line, row_cell(row, column), timeline->header->names.cells[column],
                  bad_clock                ? "is not a time of day"
                  : layout->date_width > 1 ? "and the cells after it are not a date"
                                           : "is not a date like the others");
}

static void note_line(size_t *first, bool happens, size_t line)
{
    if (happens && *first == 0) {
        *first = line;
    }
}

/* Series that were pasted side by side drift apart at the first holiday of one of them. */
static bool check_aligned(const struct timeline *timeline, const struct row *row)
{
    const struct wanted *wanted = timeline->wanted;
    const char *const *names = wanted->names;
    const char *first = row_cell(row, timeline->layout.date_column);
    for (size_t i = wanted->labels + 1; i < wanted->count; i++) {
        const char *own = row_cell(row, timeline->layout.own_dates[i]);
        if (own != first && strcmp(own, first) != 0) {
            return REFUSE(
                timeline->pool->session,
                "line %zu: \"%.60s\" is dated \"%.60s\", but \"%.60s\" is dated \"%.60s\"; "
                "align the series on one date column",
                row->place.line, names[wanted->labels], first, names[i], own);
        }
    }
    return true;
}

/* A symbol may change with the date, as when a future rolls, but not within one. */
static bool check_instrument(struct timeline *timeline, const struct row *row, bool same_date)
{
    const size_t column = timeline->layout.instrument_column;
    const char *instrument = row_cell(row, column);
    if (column == NO_COLUMN ||
        strncmp(instrument, timeline->instrument, INSTRUMENT_SIZE - 1) == 0) {
        return true;
    }
    const char *name = timeline->header->names.cells[column];
    if (same_date) {
        return REFUSE(
            timeline->pool->session,
            "line %zu: column \"%.60s\" has both \"%.60s\" and \"%.60s\" for one date; choose one "
            "instrument, as with --where \"%.60s=%.60s\"",
            row->place.line, name, timeline->instrument, instrument, name, timeline->instrument);
    }
    if (timeline->first_instrument[0] == '\0') {
        memcpy(timeline->first_instrument, timeline->instrument, INSTRUMENT_SIZE);
    }
    snprintf(timeline->instrument, INSTRUMENT_SIZE, "%s", instrument);
    return true;
}

/* The first line that a reading cannot explain, or SIZE_MAX. */
static size_t breaking_line(const struct reading *reading)
{
    size_t line = SIZE_MAX;
    if (reading->rising_line != 0 && reading->falling_line != 0) {
        line = reading->rising_line > reading->falling_line ? reading->rising_line
                                                            : reading->falling_line;
    }
    return reading->invalid_line != 0 && reading->invalid_line < line ? reading->invalid_line
                                                                      : line;
}

/* 1 if the dates have risen, -1 if they have fallen, and 0 before either. */
static double direction(const struct reading *reading)
{
    return (reading->rising_line != 0) - (reading->falling_line != 0);
}

/* The whole centuries by which a year of two digits seems to jump. */
static double century_jump(const struct date *date, double step)
{
    return date->short_year && fabs(step) > SECONDS_PER_CENTURY / 2
               ? SECONDS_PER_CENTURY * rint(step / SECONDS_PER_CENTURY)
               : 0;
}

/* Summer time ends in the small hours of a Sunday: from late September to early November in the
 * north, and round the start of April in the south. */
static bool may_end_summer_time(double seconds)
{
    const double days = floor(seconds / DAY_SECONDS);
    const double day_of_year = days - 365.2425 * floor(days / 365.2425);
    const bool is_sunday = fmod(days - 3, 7) == 0; /* 1970 began on a Thursday. */
    return is_sunday && seconds - days * DAY_SECONDS <= 4 * HOUR_SECONDS &&
           ((day_of_year > 262 && day_of_year < 313) || (day_of_year > 70 && day_of_year < 99));
}

/* Whether a step that goes nowhere or backward is an ordinary one, once an hour is given back. */
static bool clock_went_back(const struct reading *reading, const struct date *date, double seconds,
                            double step)
{
    const double forward = step * direction(reading);
    return forward <= 0 && forward >= -HOUR_SECONDS && direction(reading) != 0 && date->has_clock &&
           !date->has_zone &&
           forward + HOUR_SECONDS <=
               fmax(fmin(fabs(reading->step), HOUR_SECONDS), HOUR_SECONDS / 4.0) &&
           fabs(seconds - reading->set_back_time) > DAY_SECONDS && may_end_summer_time(seconds);
}

/* Takes the next date under one order, and returns the step to it. */
static double follow(struct reading *reading, const struct date *date, double seconds, size_t line)
{
    double step = seconds - reading->previous;
    const double jump = century_jump(date, step);
    reading->centuries -= jump;
    step -= jump;
    if (clock_went_back(reading, date, seconds, step)) {
        step += direction(reading) * HOUR_SECONDS;
        reading->set_back += direction(reading) * HOUR_SECONDS;
        reading->set_back_time = seconds;
        note_line(&reading->set_back_line, true, line);
    }
    note_line(&reading->invalid_line, !isfinite(seconds), line);
    note_line(&reading->rising_line, step > 0, line);
    note_line(&reading->falling_line, step < 0, line);
    if (step == 0) {
        tally_add(&reading->repeats, line);
    }
    reading->previous = seconds;
    reading->step = step;
    return step;
}

/* Orders differ by whole days, and zones change twice a year, so a patch lasts for many rows. */
static bool patch(struct timeline *timeline, struct reading *reading, const struct date *date)
{
    const double apart = reading->previous - timeline->stamps[timeline->rows];
    const struct patch next = {timeline->rows,
                               (apart == 0 || timeline->layout.numeric ? apart : rint(apart)) +
                                   reading->centuries + reading->set_back,
                               date->zone - reading->set_back};
    if (next.shift == reading->patch.shift && next.zone == reading->patch.zone) {
        return true;
    }
    reading->patches =
        room_for_one_more(timeline->pool, reading->patches, reading->patch_count, sizeof next);
    if (reading->patches == NULL) {
        return false;
    }
    reading->patches[reading->patch_count++] = reading->patch = next;
    return true;
}

/* Gives each order a reading of its own, at the first date on which they disagree. */
static bool part_readings(struct timeline *timeline)
{
    const struct reading *first = &timeline->readings[0];
    for (; timeline->orders < DATE_ORDERS; timeline->orders++) {
        struct reading *reading = &timeline->readings[timeline->orders];
        *reading = *first;
        reading->patches =
            pool_take(timeline->pool, 2 * first->patch_count, sizeof *first->patches);
        if (reading->patches == NULL) {
            return false;
        }
        for (size_t i = 0; i < first->patch_count; i++) {
            reading->patches[i] = first->patches[i];
        }
    }
    return true;
}

static bool make_room(struct timeline *timeline, const struct date *date)
{
    timeline->stamps = room_for_one_more(timeline->pool, timeline->stamps, timeline->rows,
                                         sizeof *timeline->stamps);
    const double *seconds = date->seconds;
    return timeline->stamps != NULL &&
           ((seconds[0] == seconds[1] && seconds[0] == seconds[2]) || part_readings(timeline));
}

bool timeline_add(struct timeline *timeline, const struct row *row, const struct date *date)
{
    if (!make_room(timeline, date)) {
        return false;
    }
    bool same_date = false;
    bool stamped = false;
    for (size_t order = 0; order < timeline->orders; order++) {
        struct reading *reading = &timeline->readings[order];
        if (reading->invalid_line != 0) {
            continue;
        }
        same_date |= follow(reading, date, date->seconds[order], row->place.line) == 0;
        if (breaking_line(reading) != SIZE_MAX) {
            continue;
        }
        if (!stamped) {
            timeline->stamps[timeline->rows] = date->seconds[order];
            stamped = true;
        }
        if (!patch(timeline, reading, date)) {
            return false;
        }
    }
    timeline->rows++;
    return check_aligned(timeline, row) && check_instrument(timeline, row, same_date);
}

bool timeline_continues(const struct timeline *timeline, const struct date *date)
{
    bool continues = false;
    for (size_t order = 0; order < DATE_ORDERS; order++) {
        struct reading trial = timeline->readings[order < timeline->orders ? order : 0];
        follow(&trial, date, date->seconds[order], 1);
        continues |= breaking_line(&trial) == SIZE_MAX;
    }
    return continues;
}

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
    const size_t line = breaking_line(reading);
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
        if (breaking_line(reading) == SIZE_MAX) {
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

bool timeline_judge(const struct timeline *timeline, struct verdict *verdict)
{
    const struct reading *best = &timeline->readings[0];
    for (size_t order = 1; order < timeline->orders; order++) {
        if (breaking_line(&timeline->readings[order]) > breaking_line(best)) {
            best = &timeline->readings[order];
        }
    }
    const bool broken = breaking_line(best) != SIZE_MAX;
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
