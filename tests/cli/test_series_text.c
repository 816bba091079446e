/* The reader's short cuts against independent answers, and files much longer than its window. */
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "csv/series.h"
#include "csv/table.h"
#include "csv/text/number.h"
#include "harness.h"

static unsigned draw(unsigned bound)
{
    static unsigned short state[3] = {1, 2, 3};
    return (unsigned)nrand48(state) % bound;
}

START_TEST(a_number_halfway_between_doubles_goes_to_the_even_one)
{
    double value = 0;
    ck_assert(number_read("4503599627370496.5", MARK_POINT, &value) && value == 0x1p52);
    ck_assert(number_read("4503599627370497,5", MARK_COMMA, &value) && value == 0x1p52 + 2);
    ck_assert(number_read("4503599627370496.501", MARK_POINT, &value) && value == 0x1p52 + 1);
}
END_TEST

START_TEST(a_number_is_rounded_as_strtod_rounds_it)
{
    for (int trial = 0; trial < 200000; trial++) {
        char cell[32] = "-";
        const unsigned digits = 1 + draw(22);
        const unsigned point = draw(digits + 2);
        char *end = cell + draw(2);
        for (unsigned i = 0; i < digits; i++) {
            end = stpcpy(end, i == point ? "." : "");
            *end++ = (char)('0' + draw(10));
        }
        double value = 0;
        if (!number_read(cell, MARK_POINT, &value) || value != strtod(cell, NULL)) {
            ck_abort_msg("%s is read as %.17g", cell, value);
        }
    }
}
END_TEST

static const char *const date_formats[] = {"%Y-%m-%dT%H:%M:%SZ", "%d %b %Y %I:%M:%S %p",
                                           "%H:%M:%S %Y/%m/%d", "%Y%m%d %H%M%S"};

START_TEST(a_column_of_dates_has_the_times_of_the_c_library)
{
    struct date_memo memo = {0};
    for (time_t time = -2000000000;
         time<2000000000; time += draw(8)> 0 ? draw(9000) : draw(9000000)) {
        char cell[64];
        struct tm parts;
        struct date date = {0};
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
        strftime(cell, sizeof cell, date_formats[_i], gmtime_r(&time, &parts));
#pragma GCC diagnostic pop
        if (!date_read_next(&memo, cell, &date) || date.seconds[DAY_FIRST] != (double)time) {
            ck_abort_msg("%s is read as %.17g", cell, date.seconds[DAY_FIRST]);
        }
    }
}
END_TEST

/* Appends a cell and a bar, without the spaces round it. */
static void note_cell(void *bytes, size_t size, void *text)
{
    const char *cell = size > 0 ? bytes : "";
    for (; size > 0 && *cell == ' '; size--) {
        cell++;
    }
    while (size > 0 && cell[size - 1] == ' ') {
        size--;
    }
    sprintf(strchr(text, '\0'), "%.*s|", (int)size, cell);
}

START_TEST(a_line_is_split_as_libcsv_splits_it)
{
    for (int trial = 0; trial < 20000; trial++) {
        char line[16] = "";
        char expected[64] = "";
        char found[64] = "";
        for (unsigned i = draw(12); i-- > 0;) {
            line[i] = "ab,,\"\" "[draw(7)];
        }
        struct csv_parser parser;
        csv_init(&parser, 0);
        csv_parse(&parser, line, strlen(line), note_cell, NULL, expected);
        const size_t before = strlen(expected);
        csv_parse(&parser, "\n", 1, note_cell, NULL, expected);
        csv_free(&parser);
        /* A blank row has no cells, and nor has one whose quote stays open. */
        if (strlen(expected) == before || expected[strspn(expected, "|")] == '\0') {
            expected[0] = '\0';
        }
        struct pool pool = {.session = test_session()};
        const struct row row = row_from_list(&pool, line);
        for (size_t i = 0; i < row.count; i++) {
            sprintf(strchr(found, '\0'), "%s|", row.cells[i]);
        }
        pool_free(&pool);
        if (strcmp(found, expected) != 0) {
            ck_abort_msg("%s gives %s, not %s", line, found, expected);
        }
    }
}
END_TEST

enum {
    LONG_ROWS = 20000
};

static void put_encoded(FILE *file, iconv_t converter, char *text)
{
    char bytes[1024];
    char *to = bytes;
    size_t left = strlen(text);
    size_t room = sizeof bytes;
    if (iconv(converter, &text, &left, &to, &room) != 0) {
        ck_abort_msg("cannot encode %s", text);
    }
    fwrite(bytes, 1, (size_t)(to - bytes), file);
}

/* Rows of many lengths, so that the window's edge falls within line breaks, characters and quotes.
 * Only the last row shows that the comma is the decimal mark. */
static void write_long(const char *encoding, const char *letter)
{
    FILE *file = fopen("s.csv", "wb");
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char text[320] = "t;Note;P\r\n";
    ck_assert_ptr_nonnull(file);
    put_encoded(file, converter, text);
    for (int row = 0; row < LONG_ROWS; row++) {
        char *end = text + sprintf(text, "%d;\"a\r\n", row);
        for (unsigned i = draw(60); i > 0; i--) {
            end = stpcpy(end, letter);
        }
        sprintf(end, "\";%d,%s\r\n", 1 + row % 900, row + 1 < LONG_ROWS ? "500" : "5");
        put_encoded(file, converter, text);
    }
    iconv_close(converter);
    ck_assert_int_eq(fclose(file), 0);
}

static const struct {
    const char *encoding;
    const char *letter;
} encodings[] = {{"UTF-8", "価"}, {"UTF-16", "\U0001F4C8"}, {"UTF-32", "é"}, {"CP1252", "é"}};

static const struct selection prices = {.names = (const char *[]){"P"}, .count = 1};

static void read_header(void *table)
{
    table_read_header(table, "s.csv");
}

static void read_records(void *table)
{
    table_read_records(table);
}

START_TEST(a_long_file_is_read_whole)
{
    struct session *session = test_session();
    struct table table = {.pool.session = session, .selection = prices};
    write_long(encodings[_i].encoding, encodings[_i].letter);
    ck_assert_msg(session_try(session, read_header, &table) &&
                      session_try(session, read_records, &table),
                  "%s", test_messages());
    ck_assert_uint_eq(table.records, LONG_ROWS);
    ck_assert((table.input.converter == NULL) == (_i == 0));
    for (size_t row = 0; row < LONG_ROWS; row++) {
        if (table.numbers[row] != 1.5 + (double)(row % 900) ||
            (row % 97 == 0 && table_line(&table, row) != 2 + 2 * row)) {
            ck_abort_msg("row %zu is %g, on line %zu", row, table.numbers[row],
                         table_line(&table, row));
        }
    }
    table_close(&table);
}
END_TEST

START_TEST(a_file_that_shrinks_is_refused)
{
    struct session *session = test_session();
    struct table table = {.pool.session = session, .selection = prices};
    ck_assert_int_eq(run("(echo t,P; seq -f %%g,1 50000) > s.csv").status, 0);
    ck_assert(session_try(session, read_header, &table));
    ck_assert_int_eq(truncate("s.csv", 200000), 0);
    ck_assert(!session_try(session, read_records, &table));
    table_close(&table);
    assert_contains(test_messages(), "cut short while it was being read");
}
END_TEST

START_TEST(a_file_may_be_larger_than_the_memory_limit)
{
    const struct series series = {
        .path = "s.csv", .columns = "P", .schedule = {.window = 9, .stride = 9}};
    const struct observation observation = {1, (siglq_transform[]){SIGLQ_TRANSFORM_LOG},
                                            .lookback = 0};
    ck_assert_int_eq(
        run("(echo t,P,Note; seq -f \"%%g,1,$(seq -s ' ' 600)\" 10000) > s.csv").status, 0);
    ck_assert_int_eq(siglq_context_set_memory_limit(test_session()->context, 6 << 20), SIGLQ_OK);
    siglq_driver *driver = series_read(test_session(), &series, &observation, 1, NULL, NULL);
    ck_assert_msg(siglq_driver_get_paths(driver) == 1111, "%s", test_messages());
    siglq_driver_free(driver);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_number_halfway_between_doubles_goes_to_the_even_one);
    tcase_add_test(tests, a_number_is_rounded_as_strtod_rounds_it);
    ADD_EACH(tests, a_column_of_dates_has_the_times_of_the_c_library, date_formats);
    tcase_add_test(tests, a_line_is_split_as_libcsv_splits_it);
    ADD_EACH(tests, a_long_file_is_read_whole, encodings);
    tcase_add_test(tests, a_file_that_shrinks_is_refused);
    tcase_add_test(tests, a_file_may_be_larger_than_the_memory_limit);
}
