/* Turns flags into a calendar's settings, and adds lines and flags to its warnings. */
#include "csv/history.h"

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
static void check_times(const struct table *table, const struct history *history,
                        const struct series *series)
{
    struct session *session = table->pool.session;
    const struct schedule *schedule = &series->schedule;
    const char *timed = timed_flag(schedule);
    const char *flag = timed == NULL && series->sort ? "--sort" : timed;
    if (flag == NULL) {
        return;
    }
    if (!history->dated) {
        REFUSE(session,
               "%s needs the time of each row, but no date column was recognised; name it "
               "with --time COLUMN",
               flag);
    }
    const char *name = timeline_name(&table->timeline);
    const size_t other = table->timeline.layout.other_column;
    if (timed != NULL && history->times == NULL) {
        REFUSE(session,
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
}

static void set_calendar(struct session *session, const struct schedule *schedule, size_t lookback,
                         siglq_calendar *calendar)
{
    siglq_context *context = session->context;
    session_require(session, schedule->daily
                                 ? siglq_calendar_set_start(context, calendar, schedule->start)
                                 : siglq_calendar_set_stride(context, calendar, schedule->stride));
    session_require(session, siglq_calendar_set_lookback(context, calendar, lookback));
    session_require(session, siglq_calendar_set_max_gap(context, calendar, schedule->max_gap));
    session_require(session, siglq_calendar_set_every(context, calendar, schedule->every));
}

/* What to do about warning `index` of the calendar, or NULL if it does not apply. */
static const char *advise(struct cutting *cutting, size_t index)
{
    struct pool *pool = &cutting->table.pool;
    const struct history *history = &cutting->history;
    const siglq_warning kind = siglq_windows_get_warning(cutting->windows, index);
    const double value = siglq_windows_get_warning_value(cutting->windows, index);
    const size_t row = siglq_windows_get_warning_row(cutting->windows, index);
    if (kind == SIGLQ_WARNING_MISSING_CODE) {
        return pool_text(pool,
                         "if that stands for a missing value, as on line %zu, give --missing %.15g",
                         table_line(&cutting->table, history_record(history, row)), value);
    }
    if (kind == SIGLQ_WARNING_UNEVEN_TIMES) {
        return "resample with --every DURATION";
    }
    if (kind == SIGLQ_WARNING_SKIPPED_DAYS) {
        return "--every can fill the times between rows";
    }
    if (kind == SIGLQ_WARNING_GAP && history->unit_known) {
        return pool_text(pool, "--max-gap %.0fh keeps windows clear of them", value / HOUR);
    }
    if (kind == SIGLQ_WARNING_DRIFT && history->unit_known) {
        const int minutes = (int)(value / MINUTE);
        return pool_text(pool, "--start %02d:%02d starts one at that time each day", minutes / 60,
                         minutes % 60);
    }
    return kind == SIGLQ_WARNING_REPEATED_DATES && value > 0
               ? "if they are of several series, choose one with --where"
               : NULL;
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

static void pass_on_warnings(struct cutting *cutting)
{
    const siglq_windows *windows = cutting->windows;
    bool repeats_explained = false;
    for (size_t i = 0; siglq_windows_get_warning(windows, i) != SIGLQ_WARNING_NONE; i++) {
        const siglq_warning kind = siglq_windows_get_warning(windows, i);
        const char *advice = advise(cutting, i);
        if (advice != NULL) {
            session_warn(cutting->table.pool.session, siglq_warning_get_name(kind), "%s; %s",
                         siglq_windows_get_warning_text(windows, i), advice);
            repeats_explained |= kind == SIGLQ_WARNING_REPEATED_DATES;
        }
    }
    if (!repeats_explained) {
        warn_of_repeats(&cutting->table, &cutting->history);
    }
}

void cutting_run(struct cutting *cutting)
{
    struct session *session = cutting->table.pool.session;
    const struct selection *selection = &cutting->table.selection;
    const struct schedule *schedule = &cutting->series->schedule;
    const struct observation *observation = cutting->observation;
    const struct history *history = &cutting->history;
    check_times(&cutting->table, history, cutting->series);
    session_require(session,
                    siglq_calendar_create(session->context, schedule->window, &cutting->calendar));
    set_calendar(session, schedule, observation->lookback, cutting->calendar);
    session_require(session,
                    siglq_calendar_cut(session->context, cutting->calendar, observation->columns,
                                       cutting->horizon, history->rows, history->times,
                                       history->zones, history->values, observation->transforms,
                                       selection->names + selection->labels, &cutting->windows));
    pass_on_warnings(cutting);
    const siglq_driver *all = siglq_windows_get_driver(cutting->windows);
    session_require(session, siglq_driver_slice(session->context, all, 0,
                                                siglq_driver_get_paths(all), &cutting->driver));
}
