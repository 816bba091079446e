/* Turns flags into a calendar's settings, and adds lines and flags to its warnings. */
#include "csv/history.h"

#include <siglq/calendar.h>

enum {
    ADVICE_SIZE = 200
};

/* The flag of a schedule that needs the times of the rows, or NULL. */
static const char *timed_flag(const struct schedule *schedule)
{
    if (schedule->daily) {
        return "--start";
    }
    if (schedule->every > 0) {
        return "--every";
    }
    return schedule->max_gap > 0 ? "--max-gap" : NULL;
}

/* Refuses a flag that needs dates which the file lacks, and warns of any guess that it relies on.
 */
static bool check_times(const struct table *table, const struct history *history,
                        const struct series *series)
{
    struct session *session = table->pool.session;
    const struct schedule *schedule = &series->schedule;
    const char *timed = timed_flag(schedule);
    const char *flag = timed == NULL && series->sort ? "--sort" : timed;
    if (flag == NULL) {
        return true;
    }
    if (!history->dated) {
        return REFUSE(session,
                      "%s needs the time of each row, but no date column was recognised; name it "
                      "with --time COLUMN",
                      flag);
    }
    const char *name = timeline_name(&table->timeline);
    const size_t other = table->timeline.layout.other_column;
    if (timed != NULL && history->times == NULL) {
        return REFUSE(session,
                      "%s needs the time of each row, but the numbers in column \"%.60s\" have no "
                      "known unit; write them as yyyy-mm-dd hh:mm:ss",
                      flag, name);
    }
    if (timed != NULL && !history->unit_known) {
        session_warn(session, "time_unit", "%s takes the numbers in column \"%.60s\" as seconds",
                     flag, name);
    }
    if (history->ambiguous) {
        session_warn(session, "date_order",
                     "the dates in column \"%.60s\" can be read in more than one way; %s takes the "
                     "one that puts the rows closest together",
                     name, flag);
    }
    if (other != NO_COLUMN && (schedule->daily || schedule->every > HOUR)) {
        session_warn(session, "time_column",
                     "%s goes by the clock of column \"%.60s\", though \"%.60s\" has other times; "
                     "choose with --time COLUMN",
                     flag, name, table->header.names.cells[other]);
    }
    return true;
}

static bool set_calendar(struct session *session, const struct schedule *schedule, size_t lookback,
                         siglq_calendar **calendar)
{
    siglq_context *context = session->context;
    return session_check(session, NULL,
                         siglq_calendar_create(context, schedule->window, calendar)) &&
           session_check(session, NULL,
                         schedule->daily
                             ? siglq_calendar_set_start(context, *calendar, schedule->start)
                             : siglq_calendar_set_stride(context, *calendar, schedule->stride)) &&
           session_check(session, NULL,
                         siglq_calendar_set_lookback(context, *calendar, lookback)) &&
           session_check(session, "--max-gap",
                         siglq_calendar_set_max_gap(context, *calendar, schedule->max_gap)) &&
           session_check(session, "--every",
                         siglq_calendar_set_every(context, *calendar, schedule->every));
}

/* What to do about a warning of the calendar, or the empty text if it does not apply. */
static void advise(const struct history *history, siglq_warning kind, double value, size_t line,
                   char advice[ADVICE_SIZE])
{
    const int minutes = kind == SIGLQ_WARNING_DRIFT ? (int)(value / MINUTE) : 0;
    *advice = '\0';
    if (kind == SIGLQ_WARNING_MISSING_CODE) {
        snprintf(advice, ADVICE_SIZE,
                 "if that stands for a missing value, as on line %zu, give --missing %.15g", line,
                 value);
    } else if (kind == SIGLQ_WARNING_UNEVEN_TIMES) {
        snprintf(advice, ADVICE_SIZE, "resample with --every DURATION");
    } else if (kind == SIGLQ_WARNING_SKIPPED_DAYS) {
        snprintf(advice, ADVICE_SIZE, "--every can fill the times between rows");
    } else if (kind == SIGLQ_WARNING_GAP && history->unit_known) {
        snprintf(advice, ADVICE_SIZE, "--max-gap %.0fh keeps windows clear of them", value / HOUR);
    } else if (kind == SIGLQ_WARNING_DRIFT && history->unit_known) {
        snprintf(advice, ADVICE_SIZE, "--start %02d:%02d starts one at that time each day",
                 minutes / 60, minutes % 60);
    } else if (kind == SIGLQ_WARNING_REPEATED_DATES && value > 0) {
        snprintf(advice, ADVICE_SIZE, "if they are of several series, choose one with --where");
    }
}

static void warn_of_repeats(const struct table *table, const struct history *history)
{
    const struct tally *repeats = &history->repeats;
    if (repeats->count > 0 && repeats->count + 1 == history->rows) {
        session_warn(table->pool.session, "no_dates",
                     "column \"%.60s\" never changes, so the first row is taken to be the oldest",
                     timeline_name(&table->timeline));
    } else if (repeats->count > 0) {
        session_warn(table->pool.session, "repeated_dates",
                     "column \"%.60s\" repeats the date above it on %zu row%s (first on line %zu); "
                     "remove any that is a duplicate, or choose one series of several with --where",
                     timeline_name(&table->timeline), repeats->count, plural(repeats->count),
                     repeats->line);
    }
}

static void pass_on_warnings(const struct table *table, const struct history *history,
                             const siglq_windows *windows)
{
    bool repeats_explained = false;
    for (size_t i = 0; siglq_windows_get_warning(windows, i) != SIGLQ_WARNING_NONE; i++) {
        const siglq_warning kind = siglq_windows_get_warning(windows, i);
        const size_t record = history_record(history, siglq_windows_get_warning_row(windows, i));
        char advice[ADVICE_SIZE];
        advise(history, kind, siglq_windows_get_warning_value(windows, i),
               table_line(table, record), advice);
        if (*advice != '\0') {
            session_warn(table->pool.session, siglq_warning_get_name(kind), "%s; %s",
                         siglq_windows_get_warning_text(windows, i), advice);
            repeats_explained |= kind == SIGLQ_WARNING_REPEATED_DATES;
        }
    }
    if (!repeats_explained) {
        warn_of_repeats(table, history);
    }
}

siglq_driver *cutting_run(const struct table *table, const struct history *history,
                          const struct series *series, const struct observation *observation,
                          double horizon)
{
    struct session *session = table->pool.session;
    const struct selection *selection = &table->selection;
    siglq_calendar *calendar = NULL;
    siglq_windows *windows = NULL;
    siglq_driver *driver = NULL;
    if (check_times(table, history, series) &&
        set_calendar(session, &series->schedule, observation->lookback, &calendar) &&
        session_check(session, NULL,
                      siglq_calendar_cut(session->context, calendar, observation->noises, horizon,
                                         history->rows, history->times, history->zones,
                                         history->values, observation->transforms,
                                         selection->names + selection->labels, &windows))) {
        const siglq_driver *all = siglq_windows_get_driver(windows);
        pass_on_warnings(table, history, windows);
        session_check(
            session, NULL,
            siglq_driver_slice(session->context, all, 0, siglq_driver_get_paths(all), &driver));
    }
    siglq_windows_free(windows);
    siglq_calendar_free(calendar);
    return driver;
}
