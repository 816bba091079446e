/* Which rows of a series each window has: look-backs, gaps, days, resampling and clocks. */
#include <string.h>

#include "csv/series.h"
#include "harness.h"

/* Writes a row for each of the times between bars, whose value is its number from 0. */
static void write_rows(const char *name, const char *times)
{
    FILE *file = fopen("s.csv", "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "%s;P\n", name);
    for (int row = 0; *times != '\0'; row++) {
        const size_t length = strcspn(times, "|");
        fprintf(file, "%.*s;%d\n", (int)length, times, row);
        times += length + (times[length] == '|');
    }
    ck_assert_int_eq(fclose(file), 0);
}

/* The noise of each window, such as "0 1 2, 2 3 4"; or the empty text after a refusal. */
static const char *read_windows(struct schedule schedule, siglq_transform transform,
                                size_t lookback)
{
    static char text[400];
    schedule.stride = schedule.stride > 0 ? schedule.stride : schedule.window;
    const struct series series = {.path = "s.csv", .columns = "P", .schedule = schedule};
    siglq_driver *driver =
        series_read(test_session(), &series,
                    &(struct observation){1, &transform, .lookback = lookback}, 1, NULL, NULL);
    text[0] = '\0';
    for (size_t path = 0; path < siglq_driver_get_paths(driver); path++) {
        double times[16];
        double noise[16];
        size_t points = 0;
        ck_assert_int_eq(siglq_driver_read_path(test_session()->context, driver, path, times, noise,
                                                COUNT_OF(times), &points),
                         SIGLQ_OK);
        for (size_t i = 0; i < points; i++) {
            const size_t used = strlen(text);
            snprintf(text + used, sizeof text - used, "%s%g",
                     i > 0      ? " "
                     : path > 0 ? ", "
                                : "",
                     noise[i]);
        }
    }
    siglq_driver_free(driver);
    return text;
}

#define TWO_DAYS(a, b)                                                                             \
    a " 09:00|" a " 09:10|" a " 09:20|" a " 09:30|" b " 09:00|" b " 09:10|" b " 09:20"
#define SESSIONS TWO_DAYS("2024-01-02", "2024-01-03")
#define SUNDAY "2024-10-27 "
#define AUTUMN                                                                                     \
    SUNDAY "01:30|" SUNDAY "02:00|" SUNDAY "02:30|" SUNDAY "02:00|" SUNDAY "02:30|" SUNDAY "03:00"
#define DAILY(hours) .daily = true, .start = (hours)*HOUR

static const struct {
    const char *name;
    const char *times;
    struct schedule schedule;
    size_t lookback;
    const char *windows;
    const char *message; /* A part of what is said, or NULL for silence. */
} cuts[] = {
    /* Look-backs. */
    {"t", "0|1|2|3|4|5|6", {.window = 2}, 1, "1 2 3, 3 4 5", NULL},
    {"t", "0|1|2|3|4|5|6", {.window = 1, .stride = 3}, 2, "2 3, 5 6", NULL},
    {"t", "0|1|2|3", {.window = 1, .stride = SIZE_MAX}, 2, "2 3", NULL},
    {"t", "0|1|2|3", {.window = 2}, 2, "", "the series has 4; a look-back of 1 would fit"},
    {"t", "0|1|2|3", {.window = 2}, SIZE_MAX, "", "a look-back of 1 would fit"},
    /* Gaps. */
    {"Date",
     SESSIONS,
     {.window = 2},
     0,
     "0 1 2, 2 3 4, 4 5 6",
     "1 of the 3 windows spans a night or another long gap, which counts as one step; --max-gap "
     "1h"},
    {"Date", SESSIONS, {.window = 1, .stride = 2}, 2, "2 3, 4 5", "1 of the 2 windows spans"},
    {"Date", SESSIONS, {.window = 1, .stride = 2}, 0, "0 1, 2 3, 4 5", NULL},
    {"Date", SESSIONS, {.window = 2, .max_gap = 10 * MINUTE}, 0, "0 1 2, 4 5 6", NULL},
    {"Date", SESSIONS, {.window = 1, .max_gap = HOUR}, 2, "2 3", NULL},
    {"Date",
     SESSIONS,
     {.window = 4, .max_gap = HOUR},
     0,
     "",
     "the longest piece between gaps has 4"},
    {"Date", "2024-01-04|2024-01-05|2024-01-08|2024-01-09", {.window = 3}, 0, "0 1 2 3", NULL},
    {"Date",
     "2024-01-09|2024-01-08|2024-01-05|2024-01-04",
     {.window = 1, .max_gap = 2 * DAY},
     0,
     "3 2, 1 0",
     "newest row first"},
    {"Date",
     "30.12.99|31.12.99|01.01.00|03.01.00",
     {.window = 1, .max_gap = DAY},
     0,
     "0 1, 1 2",
     NULL},
    {"Date",
     "01/11/2024|01/12/2024|01/13/2024|01/15/2024",
     {.window = 1, .max_gap = DAY},
     0,
     "0 1, 1 2",
     NULL},
    {"Date",
     "01/02/2024|01/03/2024|01/05/2024",
     {.window = 1, .max_gap = DAY},
     0,
     "0 1",
     "more than one way"},
    /* Days. */
    {"Date", SESSIONS, {.window = 1, DAILY(9)}, 0, "0 1, 4 5", NULL},
    {"Date", SESSIONS, {.window = 1, DAILY(9)}, 1, "4 5", "spans a night"},
    {"Date", SESSIONS, {.window = 3, .max_gap = HOUR, DAILY(9)}, 0, "0 1 2 3", NULL},
    {"Date",
     SESSIONS,
     {.window = 1, .max_gap = HOUR, DAILY(9)},
     1,
     "",
     "no row at 09:00 has the 1 rows of history"},
    {"Date", SESSIONS, {.window = 1, DAILY(9.25)}, 0, "", "no row at exactly 09:15"},
    {"Date",
     "2024-01-02 09:00|2024-01-03 09:01|2024-01-04 09:01|2024-01-05 09:01",
     {.window = 1, DAILY(9)},
     0,
     "0 1",
     "3 of the 4 days have no row"},
    {"Date",
     "2024-03-08 09:00-05:00|2024-03-08 10:00-05:00|2024-03-11 09:00-04:00|2024-03-11 10:00-04:00",
     {.window = 1, DAILY(9)},
     0,
     "0 1, 2 3",
     NULL},
    /* Resampling. */
    {"Time",
     "10:00:00.5|10:00:01|10:00:01|10:00:03.2|10:00:04.9",
     {.window = 3, .every = 1},
     0,
     "2 2 2 3",
     "repeats"},
    {"Time",
     "10:00:00.1|10:00:00.2|10:00:00.3|10:00:00.4",
     {.window = 3, .every = 0.1},
     0,
     "0 1 2 3",
     NULL},
    {"Date",
     SESSIONS,
     {.window = 1, .every = 15 * MINUTE, .max_gap = HOUR},
     0,
     "0 1, 1 3, 4 5",
     NULL},
    {"Date",
     SESSIONS,
     {.window = 1, .every = 15 * MINUTE, DAILY(9.25)},
     0,
     "1 3",
     "resampling fills 1 night"},
    {"Date", SESSIONS, {.window = 1, .every = 4 * DAY}, 0, "", "resampling leaves 0"},
    {"Date", SESSIONS, {.window = 1, .every = 1e-6}, 0, "", "over the limit of 1000000000"},
    {"Date",
     "2024-11-02 00:00-04:00|2024-11-03 00:00-04:00|2024-11-04 00:00-05:00|2024-11-05 00:00-05:00",
     {.window = 3, .every = DAY},
     0,
     "0 1 2 3",
     NULL},
    {"Time",
     "9:00:00|9:00:01|9:00:02|9:00:30|9:00:31|9:01:10|9:01:11|9:02:00",
     {.window = 7},
     0,
     "0 1 2 3 4 5 6 7",
     "very uneven: 3 of 7 steps"},
    /* The end of summer time. */
    {"Date",
     AUTUMN,
     {.window = 5, .max_gap = 30 * MINUTE},
     0,
     "0 1 2 3 4 5",
     "line 5: column \"Date\" repeats an hour"},
    {"Date", AUTUMN, {.window = 2, .every = HOUR}, 0, "1 3 5", "repeats an hour"},
    {"Date", AUTUMN, {.window = 1, DAILY(2)}, 0, "1 2", "repeats an hour"},
    {"Date",
     SUNDAY "03:00|" SUNDAY "02:00|" SUNDAY "02:00|" SUNDAY "01:00",
     {.window = 3, .every = HOUR},
     0,
     "3 2 1 0",
     "repeats an hour"},
    {"Date",
     "2024-10-28 02:00|2024-10-28 02:30|2024-10-28 02:00",
     {.window = 1},
     0,
     "",
     "out of order"},
    {"Date", SUNDAY "02:00|" SUNDAY "02:30|" SUNDAY "02:15", {.window = 1}, 0, "", "out of order"},
    {"Date",
     SUNDAY "02:00Z|" SUNDAY "02:30Z|" SUNDAY "02:00Z",
     {.window = 1},
     0,
     "",
     "out of order"},
    /* Dates over several columns, and orders that part late. */
    {"Year;Month",
     "2024;2|2024;1|2023;11",
     {.window = 1, .max_gap = 31 * DAY},
     0,
     "1 0",
     "newest row first"},
    {"Year;Month;Day",
     "2024;2;28|2024;2;30",
     {.window = 1},
     0,
     "",
     "and the cells after it are not a date"},
    {"Date;Hour",
     "2024-01-15;1|2024-01-15;26",
     {.window = 1},
     0,
     "",
     "\"26\" in column \"Hour\" is not a time of day"},
    {"Date",
     "2024-01-12 09:00+01:00|01/13/2024 09:00+02:00|01/14/2024 09:00+03:00",
     {.window = 1, DAILY(9)},
     0,
     "0 1, 1 2",
     NULL},
    /* Times that are not known. */
    {"Name",
     "a|b|c",
     {.window = 1, .max_gap = HOUR},
     0,
     "",
     "--max-gap needs the time of each row, but no date column"},
    {"Year", "2022|2023|2024", {.window = 1, .every = DAY}, 0, "", "have no known unit"},
    {"t", "0|1e300", {.window = 1, DAILY(0)}, 0, "", "have no known unit"},
    {"t", "0.5|1.5|9.5", {.window = 1, .max_gap = 1}, 0, "0 1", "as seconds"},
};

START_TEST(a_schedule_gives_the_right_rows)
{
    write_rows(cuts[_i].name, cuts[_i].times);
    const char *windows = read_windows(cuts[_i].schedule, SIGLQ_TRANSFORM_LEVEL, cuts[_i].lookback);
    ck_assert_msg(strcmp(windows, cuts[_i].windows) == 0, "%s: %s", windows, test_messages());
    if (cuts[_i].message == NULL) {
        ck_assert_str_eq(test_messages(), "");
    } else {
        assert_contains(test_messages(), cuts[_i].message);
    }
}
END_TEST

/* Each is 13:00, 14:00 and 16:00 on 15 January 2024, on the clock that it shows. */
static const struct {
    const char *name;
    const char *times;
} spellings[] = {
    {"Date", "2024-01-15 01-PM|2024-01-15 02-PM|2024-01-15 04-PM"},
    {"Date", "Jan 15, 2024 1pm|Jan 15, 2024 2 PM|Jan 15, 2024 4:00 pm"},
    {"MTU", "15/01/2024 13:00:00 - 15/01/2024 14:00:00|15/01/2024 14:00 (CET) - 15/01/2024 15:00 "
            "(CET)|15.01.2024 16:00 - 17:00"},
    {"Interval", "2024-01-15T13:00Z/2024-01-15T14:00Z|2024-01-15T14:00Z/"
                 "2024-01-15T15:00Z|2024-01-15T16:00Z/2024-01-15T17:00Z"},
    {"Date;Hours", "2024-01-15;13:00-14:00|2024-01-15;14:00 - 15:00|2024-01-15;16:00\u201317:00"},
    {"Date;Time", "15/01/2024;13.00.00|15/01/2024;14.00.00|15/01/2024;16.00.00"},
    {"<DATE>;<TIME>", "20240115;130000|20240115;140000|20240115;160000"},
    {"Date", "20240115 130000000|20240115 135959999|20240115 160000000"},
    {"Date;Hour", "2024-01-15;13|2024-01-15;14X|2024-01-15;16"},
    {"#YY;MM;DD;hh;mm", "24;01;15;13;00|24;01;15;13;30|24;01;15;16;00"},
    {"No;year;month;day;hour", "1;2024;1;15;13|2;2024;1;15;14|3;2024;1;15;16"},
    {"Date", "2024011513|2024011514|2024011516"},
    {"TIMESTAMP_START", "202401151300|202401151400|202401151600"},
    {"Time", "20240115130000|20240115140000|20240115160000"},
    {"Date", "45306,541667|45306,583333|45306,666667"},
    {"unix", "1705323600|1705327200|1705334400"},
    {"open_time", "1705323600000|1705327200000|1705334400000"},
    {"timestamp", "1705323600000000|1705327200000000|1705334400000000"},
    {"ts_event", "1705323600000000000|1705327200000000000|1705334400000000000"},
};

START_TEST(a_spelling_gives_the_right_times)
{
    write_rows(spellings[_i].name, spellings[_i].times);
    const struct schedule schedule = {.window = 3, .every = HOUR, DAILY(13)};
    ck_assert_str_eq(read_windows(schedule, SIGLQ_TRANSFORM_LEVEL, 0), "0 1 1 2");
    ck_assert_str_eq(test_messages(), "");
}
END_TEST

START_TEST(resampling_loses_no_change)
{
    write_rows("Time", "10:00:00|10:00:20|10:00:40|10:01:00|10:02:30|10:03:00");
    const struct schedule schedule = {.window = 3, .every = MINUTE};
    ck_assert_str_eq(read_windows(schedule, SIGLQ_TRANSFORM_SUM, 0), "0 6 6 15");
}
END_TEST

#define TWO "solve cases/authors-2d.json --control-level 1 "

/* The same two windows as a series and as paths; and, without the look-back, as noise. */
START_TEST(each_column_has_its_transform)
{
    write_text("s.csv", "t,a,b\n0,1,-1\n1,2,5\n2,3,-2\n3,6,4\n");
    write_text("p.csv", "path,t,w1,w2\nx,0,1,-1\nx,1,2,5\nx,2,3,-2\ny,0,2,5\ny,1,3,-2\ny,2,6,4\n");
    write_text("n.csv", "path,t,w1,w2\nx,0,0,0\nx,1,1,5\ny,0,0,0\ny,1,0.5,-2\nz,0,0,0\nz,1,1,4\n");
    const char *series = "--series s.csv --columns a,b --window 1 --transform";
    double cost = number_at(run_json(TWO "--paths n.csv"), "cost");
    ck_assert_double_eq(number_at(run_json(TWO "%s relative,sum", series), "cost"), cost);
    cost = number_at(run_json(TWO "%s relative,sum --lookback 1", series), "cost");
    ck_assert_double_eq(
        number_at(run_json(TWO "--paths p.csv --transform relative,sum --lookback 1"), "cost"),
        cost);
    assert_contains(run("siglq " TWO "%s log,level --lookback 1", series).out,
                    "2 windows of 1 step (stride 1, log,level, look-back 1)");
    assert_fails(run("siglq " TWO "%s sum,log", series), 2, "line 2: column \"b\" is -1");
    assert_fails(run("siglq " TWO "%s sum,sum,sum", series), 2,
                 "has 3 words, but the problem has 2 noises");
    assert_fails(run("siglq " TWO "--paths p.csv --lookback 2"), 2, "--lookback 1 would fit");
    assert_fails(run("siglq " TWO "--paths p.csv"), 2, "must span the horizon");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, a_schedule_gives_the_right_rows, cuts);
    ADD_EACH(tests, a_spelling_gives_the_right_times, spellings);
    tcase_add_test(tests, resampling_loses_no_change);
    tcase_add_test(tests, each_column_has_its_transform);
}
