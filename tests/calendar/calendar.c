/* Cutting dated rows. Each row's value is its number, so a window shows which rows it has. */
#include <stdio.h>
#include <time.h>

#include "support.h"

#define HOUR 3600.0
#define DAY 86400.0
#define JANUARY_8 1704672000.0 /* Of 2024, as are the others. */
#define MARCH_30 1711756800.0
#define OCTOBER_26 1729900800.0

enum {
    MAX_ROWS = 2500
};

static const siglq_transform levels[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_SUM};

typedef struct series {
    size_t rows;
    double times[MAX_ROWS];
    double values[MAX_ROWS];
    double *offsets;
} series;

static series *empty(void)
{
    return scratch(1, sizeof(series));
}

static series *add(series *data, double first, double step, size_t rows)
{
    for (size_t i = 0; i < rows; i++, data->rows++) {
        data->times[data->rows] = first + (double)i * step;
        data->values[data->rows] = (double)data->rows;
    }
    return data;
}

/* Days whose rows have only their date. The counts end with 0. */
static series *dated(double first, const size_t *counts)
{
    series *data = empty();
    for (size_t day = 0; counts[day] > 0; day++) {
        add(data, first + (double)day * DAY, 0, counts[day]);
    }
    return data;
}
#define DATED(first, ...) dated(first, (const size_t[]){__VA_ARGS__, 0})

static void free_calendar(void *calendar)
{
    siglq_calendar_free(calendar);
}

static void free_windows(void *windows)
{
    siglq_windows_free(windows);
}

typedef struct rule {
    size_t window;
    size_t stride;
    size_t lookback;
    bool daily;
    double start;
    double max_gap;
    double every;
} rule;

static siglq_calendar *make(rule wanted)
{
    siglq_calendar *calendar = NULL;
    OK(siglq_calendar_create(context, wanted.window, &calendar));
    keep_handle(calendar, free_calendar);
    OK(siglq_calendar_set_start(context, calendar, wanted.start));
    if (!wanted.daily) {
        OK(siglq_calendar_set_stride(context, calendar,
                                     wanted.stride > 0 ? wanted.stride : wanted.window));
    }
    OK(siglq_calendar_set_lookback(context, calendar, wanted.lookback));
    OK(siglq_calendar_set_max_gap(context, calendar, wanted.max_gap));
    OK(siglq_calendar_set_every(context, calendar, wanted.every));
    return calendar;
}

static siglq_windows *windows;

static siglq_status try_cut(const series *data, rule wanted)
{
    const siglq_status status =
        siglq_calendar_cut(context, make(wanted), 1, 1, data->rows, data->times, data->offsets,
                           data->values, levels, NULL, &windows);
    if (windows != NULL) {
        keep_handle(windows, free_windows);
    }
    return status;
}
#define TRY_CUT(data, ...) try_cut(data, (rule){__VA_ARGS__})
#define CUT(data, ...) OK(TRY_CUT(data, __VA_ARGS__))

/* The first column of each window's first and last row, and then the kinds of the warnings. */
static const char *summary(void)
{
    static char text[400];
    const siglq_driver *driver = siglq_windows_get_driver(windows);
    const size_t columns = siglq_driver_get_noises(driver);
    double *times = doubles(MAX_ROWS);
    double *values = doubles(columns * MAX_ROWS);
    int used = 0;
    for (size_t path = 0, points = 0; path < siglq_driver_get_paths(driver); path++) {
        OK(siglq_driver_read_path(context, driver, path, times, values, MAX_ROWS, &points));
        used += snprintf(text + used, sizeof text - (size_t)used, "%s%g-%g", path > 0 ? " " : "",
                         values[0], values[(points - 1) * columns]);
    }
    for (size_t i = 0; siglq_windows_get_warning(windows, i) != SIGLQ_WARNING_NONE; i++) {
        used += snprintf(text + used, sizeof text - (size_t)used, " %s",
                         siglq_warning_get_name(siglq_windows_get_warning(windows, i)));
    }
    return text;
}
#define GIVES(text) ck_assert_str_eq(summary(), text)

static void expect_warning(const char *part, double value, size_t row)
{
    const char *text = siglq_windows_get_warning_text(windows, 0);
    ck_assert_msg(text != NULL && strstr(text, part) != NULL, "%s", text);
    ck_assert_double_eq(siglq_windows_get_warning_value(windows, 0), value);
    ck_assert_uint_eq(siglq_windows_get_warning_row(windows, 0), row);
}

START_TEST(windows_follow_the_stride_and_the_look_back)
{
    series *data = add(empty(), JANUARY_8, DAY, 8);
    CUT(data, .window = 2, .lookback = 1);
    GIVES("1-3 3-5 5-7");
    ck_assert_uint_eq(siglq_windows_get_starts(windows)[2], 5);
    ck_assert_ptr_null(siglq_windows_get_offsets(windows));
    SAME_BITS(siglq_windows_get_times(windows), data->times, 8);
    CUT(data, .window = 1, .stride = SIZE_MAX, .lookback = 2);
    GIVES("2-3");
    INVALID(TRY_CUT(data, .window = 8), "needs 9 rows, but the series has 8");
    INVALID(TRY_CUT(data, .window = 2, .lookback = SIZE_MAX), "a look-back of 5 would fit");

    data->values[3] = (double)NAN;
    CUT(data, .window = 3);
    GIVES("0-4 4-7");
    ck_assert_uint_eq(siglq_windows_get_rows(windows), 7);
    ck_assert_double_eq(siglq_windows_get_times(windows)[3], data->times[4]);
    OK(siglq_calendar_cut(context, make((rule){.window = 3}), 1, 1, 8, NULL, NULL, data->values,
                          levels, NULL, &windows));
    keep_handle(windows, free_windows);
    GIVES("0-4 4-7");
    ck_assert_ptr_null(siglq_windows_get_times(windows));
}
END_TEST

START_TEST(nights_are_cut_out_or_warned_of)
{
    series *data = add(empty(), JANUARY_8 + 9 * HOUR, 600, 4);
    add(data, JANUARY_8 + DAY + 9 * HOUR, 600, 3);
    CUT(data, .window = 2);
    GIVES("0-2 2-4 4-6 gap");
    expect_warning("1 of the 3 windows spans a night", HOUR, 0);
    CUT(data, .window = 2, .stride = 1);
    expect_warning("2 of the 5 windows span a night", HOUR, 0);
    CUT(data, .window = 2, .max_gap = 600);
    GIVES("0-2 4-6");
    CUT(data, .window = 3, .max_gap = HOUR, .daily = true, .start = 9 * HOUR);
    GIVES("0-3");
    CUT(data, .window = 1, .lookback = 3, .daily = true, .start = 9 * HOUR);
    GIVES("4-5 gap");
    CUT(data, .window = 1, .every = 900, .max_gap = HOUR);
    GIVES("0-1 1-3 4-5");
    CUT(data, .window = 1, .every = 900, .daily = true, .start = 9.25 * HOUR);
    GIVES("1-3 gap");
    expect_warning("resampling fills 1 night", HOUR, 0);
    INVALID(TRY_CUT(data, .window = 4, .max_gap = HOUR), "the longest piece between gaps has 4");
    INVALID(TRY_CUT(data, .window = 1, .every = 4 * DAY), "resampling leaves 0");
    INVALID(TRY_CUT(data, .window = 1, .daily = true, .start = 61), "no row at exactly 00:01:01");
    INVALID(TRY_CUT(data, .window = 1, .lookback = 1, .max_gap = HOUR, .daily = true,
                    .start = 9 * HOUR),
            "without a gap");
    INVALID(TRY_CUT(data, .window = 5, .lookback = 1, .daily = true, .start = 9 * HOUR),
            "no row at 09:00 has the 1 rows of history");
    FAILS(TRY_CUT(data, .window = 1, .every = 1e-6), SIGLQ_OVER_LIMIT, "limit of 1000000000");
}
END_TEST

START_TEST(uneven_times_and_skipped_days_are_warned_of)
{
    series *data = empty();
    for (size_t burst = 0; burst < 4; burst++) {
        add(data, JANUARY_8 + 30 * (double)burst, 1, 3);
    }
    CUT(data, .window = 11);
    expect_warning("3 of 11 steps", 1, 0);
    data = add(empty(), JANUARY_8, 1, MAX_ROWS - 3);
    add(data, data->times[data->rows - 1] + 0.1, 0.1, 3);
    CUT(data, .window = 2000);
    GIVES("0-2000");
    CUT(add(add(empty(), JANUARY_8, DAY, 1), JANUARY_8 + DAY + 60, DAY, 3), .window = 1,
        .daily = true);
    expect_warning("3 of the 4 days have no row at exactly 00:00", 0, 0);
}
END_TEST

START_TEST(resampling_keeps_the_last_level_and_sums_changes)
{
    const double times[] = {0, 20, 40, 60, 150, 180};
    const double values[] = {0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5};
    const double expected[] = {0, 0, 3, 6, 3, 6, 5, 15};
    double grid[4];
    double found[8];
    size_t points = 0;
    OK(siglq_calendar_cut(context, make((rule){.window = 3, .every = 60}), 2, 1, 6, times, NULL,
                          values, levels, NULL, &windows));
    keep_handle(windows, free_windows);
    OK(siglq_driver_read_path(context, siglq_windows_get_driver(windows), 0, grid, found, 4,
                              &points));
    SAME_BITS(found, expected, 8);
    ck_assert_double_eq(siglq_windows_get_times(windows)[2], 120);
}
END_TEST

/* Hourly rows from midnight on 30 March, in a zone whose clocks go forward the next night. */
static series *spring(void)
{
    series *data = add(empty(), MARCH_30 - HOUR, HOUR, 96);
    data->offsets = doubles(data->rows);
    for (size_t row = 0; row < data->rows; row++) {
        data->offsets[row] = row < 26 ? HOUR : 2 * HOUR;
    }
    return data;
}

START_TEST(days_drift_unless_they_start_by_the_clock)
{
    series *data = spring();
    CUT(data, .window = 24);
    GIVES("0-24 24-48 48-72 drift");
    expect_warning("that of 2024-04-01 starts at 01:00", 0, 0);
    CUT(data, .window = 24, .lookback = 6, .every = HOUR);
    expect_warning("2 of the 3 do not start at 06:00", 6 * HOUR, 0);
    CUT(data, .window = 24, .stride = 30);
    GIVES("0-24 30-54 60-84");
    CUT(data, .window = 24, .daily = true);
    GIVES("0-24 24-48 47-71 71-95");
    CUT(data, .window = 2, .every = 12 * HOUR);
    GIVES("0-24 24-47 47-71 71-95");
    ck_assert_double_eq(siglq_windows_get_offsets(windows)[3], 2 * HOUR);
}
END_TEST

START_TEST(a_warning_gives_the_date_of_the_c_library)
{
    for (int trial = 0; trial < 200; trial++) {
        const time_t time = (time_t)(DAY * floor(8e4 * random_value()));
        char date[16];
        struct tm parts;
        strftime(date, sizeof date, "%Y-%m-%d", gmtime_r(&time, &parts));
        series *data = add(empty(), (double)time - DAY, 12 * HOUR, 2);
        CUT(add(data, (double)time + 12 * HOUR, 12 * HOUR, 3), .window = 2);
        expect_warning(date, 0, 0);
    }
}
END_TEST

START_TEST(rows_that_share_a_date_are_laid_over_it)
{
    series *data = DATED(JANUARY_8, 20, 48, 48, 5);
    CUT(data, .window = 24, .every = HOUR, .daily = true);
    GIVES("20-68 68-116 repeated_dates");
    expect_warning("the 48 of each date", 1800, 1);
    ck_assert_double_eq(siglq_windows_get_times(windows)[0], JANUARY_8 + 14 * HOUR);
    data->values[21] = (double)NAN;
    CUT(data, .window = 1, .daily = true, .start = HOUR);
    GIVES("22-23 70-71 118-119 repeated_dates");
    CUT(DATED(JANUARY_8, 24), .window = 1, .daily = true, .start = 6 * HOUR, .max_gap = HOUR);
    GIVES("6-7 repeated_dates");
    CUT(DATED(MARCH_30, 24, 23, 24), .window = 1, .daily = true, .start = 3 * HOUR);
    GIVES("3-4 26-27 50-51 repeated_dates");
    CUT(DATED(OCTOBER_26, 48, 50, 48), .window = 1, .daily = true, .start = 3 * HOUR);
    GIVES("6-7 56-57 104-105 repeated_dates");
    CUT(DATED(OCTOBER_26, 25, 24, 24, 1), .window = 24, .every = HOUR);
    GIVES("0-24 24-48 48-72 repeated_dates drift");
}
END_TEST

START_TEST(other_repeated_dates_stay_as_they_are)
{
    CUT(DATED(JANUARY_8, 24, 24, 24), .window = 2, .every = DAY);
    GIVES("23-71 repeated_dates");
    CUT(DATED(JANUARY_8, 7, 7), .window = 5, .max_gap = 12 * HOUR);
    GIVES("0-5 7-12 repeated_dates");
    CUT(DATED(JANUARY_8, 7, 7), .window = 6, .max_gap = DAY);
    expect_warning("the 7 of each date", DAY / 7, 1);
    CUT(DATED(JANUARY_8, 2, 1), .window = 2);
    expect_warning("1 row has the date", 0, 1);
    CUT(DATED(JANUARY_8 + HOUR, 24, 24), .window = 47);
    expect_warning("46 rows have the date", 0, 1);

    const series *data = DATED(JANUARY_8, 24, 24, 23, 24, 24);
    CUT(data, .window = 1, .daily = true);
    GIVES("0-1 24-25 48-49 71-72 95-96 repeated_dates");
    INVALID(TRY_CUT(data, .window = 1, .every = HOUR),
            "2024-01-10 has 23, where the days before have 24");
    INVALID(TRY_CUT(data, .window = 1, .daily = true, .start = HOUR), "cannot be laid evenly");
    INVALID(TRY_CUT(DATED(MARCH_30 + 90 * DAY, 24, 23, 24), .window = 1, .every = HOUR), "has 23");
    INVALID(TRY_CUT(DATED(JANUARY_8 - 20 * DAY, 24, 23, 24), .window = 1, .every = HOUR), "has 23");
}
END_TEST

/* A state that counts the windows of its run costs 0, 1, 2, ... at their ends. */
static const char counter[] = "horizon 1\nnoise w\nstate x\nstate y\ncontrol u\n"
                              "d(x) = dt\nd(y) = u * dt + d(w)\n"
                              "cost count = x * dt\ncost effort = u^2 * dt\ncarry x\n";

static void expect_runs(const char *expected)
{
    siglq_problem *problem = NULL;
    siglq_solver *solver = NULL;
    siglq_result *fit = NULL;
    siglq_result *test = NULL;
    const siglq_driver *driver = siglq_windows_get_driver(windows);
    double costs[8];
    OK(siglq_problem_parse(context, counter, strlen(counter), 0, NULL, NULL, &problem));
    OK(siglq_solver_create(context, &solver));
    OK(siglq_solver_set_feedback(context, keep_solver(solver), 1));
    OK(siglq_solver_set_control_level(context, solver, 0));
    OK(siglq_solver_run(context, solver, keep_problem(problem), driver, &fit));
    OK(siglq_control_backtest(context, siglq_result_get_control(keep_result(fit)), problem, driver,
                              costs, strlen(expected), &test));
    keep_result(test);
    for (size_t i = 0; expected[i] != '\0'; i++) {
        CLOSE(costs[i], expected[i] - '0' + 0.5, 1e-6);
    }
}

START_TEST(a_carried_state_passes_from_day_to_day)
{
    CUT(spring(), .window = 24, .daily = true);
    expect_runs("0123");
    CUT(DATED(OCTOBER_26, 24, 25, 24, 1), .window = 24, .daily = true);
    expect_runs("012");
    series *data = add(add(empty(), JANUARY_8, HOUR, 49), JANUARY_8 + 4 * DAY, HOUR, 49);
    CUT(data, .window = 24, .daily = true, .max_gap = HOUR);
    expect_runs("0101");
    data = add(add(empty(), JANUARY_8, HOUR, 48), JANUARY_8 + 4 * DAY, HOUR, 49);
    CUT(data, .window = 24, .daily = true);
    expect_runs("0123");
    CUT(data, .window = 12, .daily = true);
    expect_runs("0101");
}
END_TEST

static const struct {
    double values[8];
    double code; /* NaN if none should be suspected. */
} columns[] = {
    {{3.1, -2.4, -99.99, 1.7, NAN, 1, 2, 1}, -99.99},
    {{1012.5, 1013.1, 9999, 1011.9, 1012, 1012, 1012, 1012}, 9999},
    {{3.1, -2.4, 1e20, 1.7, 1, 1, 1, 1}, 1e20},
    {{31, 24, -32768, 17, 17, 17, 17, 17}, -32768},
    {{647, 1200, -200, 2040, -200, 900, 1501, 901}, -200},
    {{50.1, 50.4, 0, 50.2, 49.8, 49.9, 50.1, 50.1}, 0},
    {{50.1, 50.4, 700, 50.2, 49.8, 49.9, 700, 50.1}, 700},
    {{31, 24, -8888, 17, 17, 17, 17, 17}, -8888},
    {{50.1, 50.4, 700, 50.2, 49.8, 49.9, 50.1, 50.1}, NAN},
    {{0, 5, 0, 120, 30, 0, 7, 2}, NAN},
    {{1, -1, 1, 1, -1, 0, 1, 1}, NAN},
    {{1, 1, 9999, 1, 1, 1, 1, 1}, NAN},
    {{95.2, 97.1, 99.99, 96.4, 91.3, 92, 93, 94}, NAN},
    {{9, 9, 9, 9, 9, 9, 9, 9}, NAN},
};

START_TEST(a_code_for_missing_values_is_suspected)
{
    for (size_t i = 0; i < COUNT(columns); i++) {
        const char *const names[] = {"Price"};
        OK(siglq_calendar_cut(context, make((rule){.window = 1}), 1, 1, 8, NULL, NULL,
                              columns[i].values, levels, i % 2 == 0 ? names : NULL, &windows));
        keep_handle(windows, free_windows);
        if (isnan(columns[i].code)) {
            ck_assert_ptr_null(siglq_windows_get_warning_text(windows, 0));
        } else {
            expect_warning(i % 2 == 0 ? "column \"Price\" is" : "column 0 is", columns[i].code, 2);
        }
    }
}
END_TEST

START_TEST(bad_input_is_refused)
{
    siglq_calendar *calendar = NULL;
    INVALID(siglq_calendar_create(context, 0, &calendar), "window is 0");
    calendar = make((rule){.window = 1});
    INVALID(siglq_calendar_set_stride(context, calendar, 0), "stride is 0");
    INVALID(siglq_calendar_set_start(context, calendar, DAY), "below 86400");
    INVALID(siglq_calendar_set_start(context, calendar, (double)NAN), "not nan");
    INVALID(siglq_calendar_set_every(context, calendar, -1), "resampling must be");
    INVALID(siglq_calendar_set_max_gap(context, calendar, HUGE_VAL), "gap must be");

    series *data = add(empty(), JANUARY_8, HOUR, 4);
    const rule timed[] = {
        {.window = 1, .daily = true}, {.window = 1, .max_gap = 1}, {.window = 1, .every = 1}};
    for (size_t i = 0; i < COUNT(timed); i++) {
        INVALID(siglq_calendar_cut(context, make(timed[i]), 1, 1, 4, NULL, NULL, data->values,
                                   levels, NULL, &windows),
                "need the time of each row");
    }
    INVALID(siglq_calendar_cut(context, calendar, 1, 1, 4, NULL, data->values, data->values, levels,
                               NULL, &windows),
            "need the time of each row");
    INVALID(siglq_calendar_cut(context, calendar, 0, 1, 4, NULL, NULL, data->values, levels, NULL,
                               &windows),
            "noises");
    INVALID(TRY_CUT(empty(), .window = 1, .every = 1), "resampling leaves 0");
    data->offsets = data->times;
    INVALID(TRY_CUT(data, .window = 1), "offsets[0]");
    data->times[2] = JANUARY_8;
    INVALID(TRY_CUT(data, .window = 1), "times must not fall, but times[2]");
    data->times[2] = (double)NAN;
    INVALID(TRY_CUT(data, .window = 1), "times[2] is nan");
    data->values[1] = HUGE_VAL;
    INVALID(TRY_CUT(data, .window = 1), "values[1] is infinite");
    OK(siglq_context_set_memory_limit(context, 1000));
    FAILS(TRY_CUT(spring(), .window = 1), SIGLQ_OVER_LIMIT, "cutting the series");
    FAILS(TRY_CUT(add(empty(), 0, 1, 2), .window = 1, .every = 1e-3), SIGLQ_OVER_LIMIT,
          "resampling");
}
END_TEST

MAIN("calendar", windows_follow_the_stride_and_the_look_back, nights_are_cut_out_or_warned_of,
     uneven_times_and_skipped_days_are_warned_of, resampling_keeps_the_last_level_and_sums_changes,
     days_drift_unless_they_start_by_the_clock, a_warning_gives_the_date_of_the_c_library,
     rows_that_share_a_date_are_laid_over_it, other_repeated_dates_stay_as_they_are,
     a_carried_state_passes_from_day_to_day, a_code_for_missing_values_is_suspected,
     bad_input_is_refused)
