/* --series on CSV as people have it: the right numbers, or a message that names the cause. */
#include "csv/series.h"
#include "harness.h"

/* Three prices that rise by 1000.5 and then fall by 1002, beside dates or in a spelling. */
#define DATED(a, b, c) "Date;P\n" a ";1\n" b ";1001.5\n" c ";-0.5\n"
#define NEWEST_FIRST(c, b, a) "Date;P\n" c ";-0.5\n" b ";1001.5\n" a ";1\n"
#define SPELT(a, b, c) "Date;P\n2024-01-02;" a "\n2024-01-03;" b "\n2024-01-04;" c "\n"
#define BODY "2024-01-02,1\n2024-01-03,1001.5\n2024-01-04,-0.5\n"
#define PLAIN "Date,P\n" BODY

/* Reads s.csv as one window of two steps. */
static siglq_driver *read_series(const char *columns, size_t noises, siglq_transform transform)
{
    const struct series series = {
        .path = "s.csv", .columns = columns, .schedule = {.window = 2, .stride = 1}};
    const siglq_transform transforms[] = {transform, transform};
    return series_read(test_session(), &series,
                       &(struct observation){noises, transforms, .lookback = 0}, 1, NULL, NULL);
}

/* `message` is a part of the warnings, or NULL if there must be none. */
static void assert_prices(const char *column, const char *message)
{
    siglq_driver *driver = read_series(column, 1, SIGLQ_TRANSFORM_DIFFERENCE);
    double times[3] = {0};
    double noise[3] = {0};
    size_t points = 0;
    ck_assert_msg(driver != NULL, "%s", test_messages());
    ck_assert_uint_eq(siglq_driver_get_paths(driver), 1);
    ck_assert_int_eq(
        siglq_driver_read_path(test_session()->context, driver, 0, times, noise, 3, &points),
        SIGLQ_OK);
    ck_assert_double_eq(noise[1], 1000.5);
    ck_assert_double_eq(noise[2], -1.5);
    if (message == NULL) {
        ck_assert_str_eq(test_messages(), "");
    } else {
        assert_contains(test_messages(), message);
    }
    siglq_driver_free(driver);
}

struct example {
    const char *text;
    const char *message;
};

static const struct example readable[] = {
    {PLAIN, NULL},
    {"Date,P\r2024-01-02,1\r\n2024-01-03,1001.5\n\n , \n2024-01-04,-0.5", NULL},
    {"p\tDATE\n1\t2024-01-02\n1001.5\t2024-01-03\n-0.5\t2024-01-04\n", NULL},
    {"Date | P |\n2024-01-02 | 1 |\n2024-01-03 | 1001.5 |\n2024-01-04 | -0.5 |\n", NULL},
    {"sep=^\nDate^P\n2024-01-02^1\n2024-01-03^1001.5\n2024-01-04^-0.5\n", NULL},
    {"Date,N,\" P \"\n2024-01-02,\"a,\n\"\"b\"\"\",1\n2024-01-03,5\" "
     "pipe,\"1,001.5\"\n2024-01-04,,-.5\n",
     NULL},
    {"P\nSeries,P\nExported: 2024-02-01\n\n" PLAIN ",,\n", NULL},
    {"Oil, P\n" SPELT("1,0", "1001,5", "-0,5"), NULL},
    {"Date,P\n,USD/m3\n" BODY "Total,1002\nSource: EIA\n", "skipped 3 rows of notes"},
    {"Date,P\n2024-01-02,1\nPage 2\n\uFEFFdate,p\n2024-01-03,1001.5\n# gap\n2024-01-04,-0.5\n",
     "skipped 2"},
    {"Date,P\n2023-01-01,\n2023-01-02,ND\n2023-01-03,na\n2023-01-04,Null\n2023-01-05,#N/A\n"
     "2023-01-06,n/a\n2023-01-07,.\n2023-01-08\n" BODY,
     "dropped 8 rows with a missing value (first on line 2)"},
    {"Date,P,Q\n" BODY, "kept 3 rows with fewer cells"},
    {"N,P\na,1\nb,1001.5\nc,-0.5\nTotal,1002\n", "no date column"},
    {"Cable,P\n1.2045,1\n1.3,1001.5\n1.1,-0.5\n", "no date column"},
    {NEWEST_FIRST("01.2024", "12.2023", "11.2023"), "newest row first"},
    {NEWEST_FIRST("20240102 090000", "20240101 170100", "20240101 170000"), "newest row first"},
    {"P\n1\n1001,5\n-0,5\n", "no date column"},
    {SPELT("1", "1.001,5", "-0,5"), NULL},
    {SPELT("+1", "1 001,5", "\u22120,5"), NULL},
    {SPELT("1\u00A0", "1\u00A0001.5", "-5E-01"), NULL},
    {SPELT("1", "1'001.5", "-0.5"), NULL},
    {SPELT("1,000", "1001,5", "-0,5"), NULL},
    {SPELT("1.000", "2000,5", "998,5"), NULL},
    {SPELT("1,00,000", "1,01,000.5", "99,998.5"), NULL},
    {SPELT("$1.00", "$ 1,001.50", "-$0.50"), NULL},
    {SPELT("1 €", "1 001,5\u00A0€", "-0,5 €"), NULL},
    {SPELT("1", "1,001.5", "(0.5)"), NULL},
    {SPELT("£1", "£1001.5", "£ (0.5)"), NULL},
    {SPELT("1", "1.001,5", "0,5-"), NULL},
    {"Date,P\n2024-01-01,#N/A N/A\n" BODY "2024-01-05,#NV\n", "dropped 2 rows"},
    {"Price,P\nTicker,AAPL\nDate,\n" BODY, "skipped 2 rows"},
    {"Date,Q,,Date,P\n2024-01-09,7,,2024-01-02,1\n2024-01-08,7,,2024-01-03,1001.5\n,,,2024-01-04,-"
     "0.5\n",
     NULL},
    {"Date,Contract,P\n2024-01-02,H4,1\n2024-01-03,H4,1001.5\n2024-01-04,M4,-0.5\n", NULL},
    {"<TICKER>,<DATE>,<P>,P\nA,20240104,0,-0.5\nA,20240103,0,1001.5\nA,20240102,0,1\n",
     "newest row first"},
    {NEWEST_FIRST("2-gen-24", "29-dic-23", "30-ott-23"), "newest row first"},
    {NEWEST_FIRST("Do 04.01.2024", "Mittwoch, 3. Januar 2024", "Di 02.01.2024"),
     "newest row first"},
    {NEWEST_FIRST("2024.01.02D09:30:00.3", "2024.01.02D09:30:00.2", "2024.01.02D09:30:00.1"),
     "newest row first"},
    {NEWEST_FIRST("20240102 09:32 US/Eastern", "20240102 09:31 America/New_York", "20240102 09:30"),
     "newest row first"},
    {NEWEST_FIRST("=\"2024-01-04\"", "=\"2024-01-03\"", "=\"2024-01-02\""), "newest row first"},
    {DATED("31/01/2024", "01/02/2024", "02/02/2024"), NULL},
    {DATED("1/2/24", "1/31/24", "2/1/24"), NULL},
    {DATED("01.02.2024", "01.03.2024", "01.04.2024"), NULL},
    {DATED("31-Dec-99", "03JAN00", "4 Jan 00"), NULL},
    {DATED("Fri, Feb 2nd, 2024", "1. März 2024", "2024年4月1日"), NULL},
    {DATED("2024Q4", "2025-01", "Feb 2025"), NULL},
    {DATED("1/2/2024 12:30 AM", "1/2/2024 11:00 AM", "1/2/2024 1:00 PM"), "long gap"},
    {DATED("2024-10-27T02:30+02:00", "2024-10-27 02:10:00+0100", "2024-10-27T01:10:00.5Z"), NULL},
    {DATED("2024-01-02", "2024-01-02", "2024-01-03"), "repeats the date above it on 1 row"},
    {DATED("2024-01-02", "2024-01-02", "2024-01-02"), "never changes"},
    {NEWEST_FIRST("2024-02-01", "2024-01-31", "2023-12-31"), "newest row first"},
    {NEWEST_FIRST("02/01/2024", "01/31/2024", "01/02/2024"), "newest row first"},
    {NEWEST_FIRST("20240201", "20240131", "20231231"), "newest row first"},
    {NEWEST_FIRST("45324", "45323,5", "45323"), "newest row first"},
    {"Expiry,Time,When,P\n,9:31,2024-01-02,-0.5\n,9:30,2024-01-02,1001.5\n,16:00,2024-01-01,1\n",
     "newest row first"},
};

START_TEST(a_spelling_gives_the_right_prices)
{
    write_text("s.csv", readable[_i].text);
    assert_prices("P", readable[_i].message);
}
END_TEST

static const struct {
    const char *encoding;
    const char *text;
    const char *column;
} encoded[] = {
    {"UTF-8", "\uFEFF" PLAIN, "P"},
    {"UTF-8", "Date,CLÔTURE\n" BODY, "clôture"},
    {"UTF-8", "Date,\"P, USD\"\n" BODY, "\"P, USD\""},
    {"UTF-16LE", "\uFEFFDate,価格\n" BODY, "価格"},
    {"UTF-16BE", "\uFEFF" PLAIN, "P"},
    {"UTF-16LE", PLAIN, "P"},
    {"UTF-16BE", PLAIN, "P"},
    {"UTF-32LE", "\uFEFF" PLAIN, "P"},
    {"CP1252", "Café €\n" SPELT("1", "1\u00A0001,5", "-0,5"), "P"},
    {"CP1251", "Дата,Цена\n" BODY, "Цена"},
    {"CP932", "日付,終値\n" BODY, "終値"},
};

START_TEST(an_encoding_gives_the_right_prices)
{
    write_encoded("s.csv", encoded[_i].text, encoded[_i].encoding);
    assert_prices(encoded[_i].column, NULL);
}
END_TEST

static const struct example refused[] = {
    {SPELT("1,234", "2", "3"), "line 2: \"1,234\" in column \"P\" is ambiguous"},
    {SPELT("1", "1.234", "3"), "write it as \"1.2340\""},
    {"Date,P\n2024-01-02,\"1,234\"\n", "is ambiguous"},
    {SPELT("1.5", "2,5", "3"),
     "line 3: \"2,5\" in column \"P\" does not fit the decimal point of line 2"},
    {SPELT("1", "inf", "3"), "line 3: \"inf\" in column \"P\" is not a finite number"},
    {SPELT("NaN", "2", "3"), "line 2: \"NaN\""},
    {SPELT("1", "5,-", "3"), "line 3: \"5,-\""},
    {SPELT("1", "(-5)", "3"), "line 3: \"(-5)\""},
    {SPELT("1", "-", "3"), "leave the cell empty to drop the row"},
    {SPELT("1%", "2%", "3%"), "can mean 5 or 0.05"},
    {SPELT("$1", "2", "€3"), "line 4: \"€3\" in column \"P\" is not in $"},
    {SPELT("1", "1.234 €", "3"), "write it as \"1.2340 €\""},
    {SPELT("", "ND", ""), "every row lacks a value"},
    {DATED("3 янв 2024", "2 янв 2024", "1 янв 2024"),
     "line 2: \"3 янв 2024\" in column \"Date\" is not a date in a known form"},
    {"Date,Ticker,P\n2024-01-02,A,1\n2024-01-02,B,2\n2024-01-03,A,1\n",
     "line 3: column \"Ticker\" has both \"A\" and \"B\""},
    {SPELT("1", "2", "1e999"), "line 4: \"1e999\""},
    {SPELT("1", "12 34", "3"), "line 3: \"12 34\""},
    {SPELT("1", "2", "\033[2J3"), "line 4: \"[2J3\""},
    {"N,P\na,inf\nb,1\nc,2\nd,3\n", "line 2: \"inf\""},
    {"P\n1\n2\n3\nabc\n", "line 5: \"abc\""},
    {PLAIN "2024-01-05,1,234.5\n", "line 5 has 3 cells, but the header has 2"},
    {PLAIN "Subtotal,7\n2024-01-05,1\n", "line 5: a row without a date"},
    {PLAIN "2024-02-30,1\n", "line 5: \"2024-02-30\" in column \"Date\" is not a date"},
    {PLAIN "20240301 256100,1\n", "line 5: \"20240301 256100\" in column \"Date\" is not a date"},
    {PLAIN "2024-03-01T09:30+99:00,1\n",
     "line 5: \"2024-03-01T09:30+99:00\" in column \"Date\" is"},
    {PLAIN "2024-01-05,\"1\n2024-01-06,2\n", "line 5: a quote is never closed"},
    {"Date,N,P\n2024-01-02,\"a,1\n2024-01-03,\"b\",2\n", "line 2: a quote is not closed properly"},
    {DATED("2024-01-02", "2024-01-04", "2024-01-03"),
     "line 4: the date in column \"Date\" is out of order"},
    {DATED("01/03/2024", "02/02/2024", "03/01/2024"), "are ambiguous"},
    {DATED("13/01/2024", "14/01/2024", "01/15/2024"),
     "line 4: the date in column \"Date\" is not written"},
    {"Prices\nDate;Open;Close\n2024-01-02;1,5;2,5\n",
     "no column is named \"P\"; line 2 has \"Date\", \"Open\", \"Close\""},
    {"Date,P,P\n2024-01-02,1,2\n", "columns 2 and 3 are both named"},
    {"Date,P\n", "no data below the header"},
    {"Date,P\n2024-01-02,1\n2024-01-03,1\n", "needs 3 rows, but the series has 2"},
    {"\n \n", "no table"},
    {"PK\3\4", "Excel workbook"},
};

START_TEST(a_doubtful_file_is_refused)
{
    write_text("s.csv", refused[_i].text);
    ck_assert_ptr_null(read_series("P", 1, SIGLQ_TRANSFORM_DIFFERENCE));
    ck_assert_int_eq(test_session()->outcome, OUTCOME_BAD_INPUT);
    assert_contains(test_messages(), refused[_i].message);
}
END_TEST

static const struct {
    const char *text;
    double rise;
} marks[] = {
    {"t,P\n0,0\n1,1.250\n2,0\n", 1.25},
    {"t;P;Q\n0;0;7,5\n1;1.250;1\n2;0;1\n", 1250},
    {"t;P;Q\n0;0;7\n1;1,250;1\n2;0;0,5\n", 1.25},
    {"t,P,Q\n0,0,7.5\n1,\"1,250\",1\n2,0,1\n", 1250},
};

START_TEST(the_rest_of_the_file_settles_a_mark)
{
    write_text("s.csv", marks[_i].text);
    siglq_driver *driver = read_series("P", 1, SIGLQ_TRANSFORM_DIFFERENCE);
    double samples[6] = {0};
    size_t points = 0;
    siglq_driver_read_path(test_session()->context, driver, 0, samples, samples + 3, 3, &points);
    ck_assert_double_eq(samples[4], marks[_i].rise);
    siglq_driver_free(driver);
}
END_TEST

START_TEST(columns_and_transform_must_suit_the_file)
{
    write_text("s.csv", PLAIN);
    ck_assert_ptr_null(read_series("P", 1, SIGLQ_TRANSFORM_LOG));
    assert_contains(test_messages(), "line 4: column \"P\" is -0.5, but the log transform");
    ck_assert_ptr_null(read_series("P", 2, SIGLQ_TRANSFORM_DIFFERENCE));
    assert_contains(test_messages(), "--columns names 1 column, but the problem has 2 noises");
    ck_assert_ptr_null(read_series("P,p", 2, SIGLQ_TRANSFORM_DIFFERENCE));
    assert_contains(test_messages(), "chosen twice");
}
END_TEST

START_TEST(series_side_by_side_must_share_their_dates)
{
#define PAIRED "Date,P,,Date,Q\n2024-01-02,1,,2024-01-02,5\n2024-01-03,2,,2024-01-03,6\n"
    write_text("s.csv", PAIRED "2024-01-04,3,,2024-01-04,7\n2024-01-05,4,,,\n");
    siglq_driver *driver = read_series("P,Q", 2, SIGLQ_TRANSFORM_DIFFERENCE);
    ck_assert_uint_eq(siglq_driver_get_paths(driver), 1);
    siglq_driver_free(driver);
    write_text("s.csv", PAIRED "2024-01-04,3,,2024-01-05,7\n");
    ck_assert_ptr_null(read_series("P,Q", 2, SIGLQ_TRANSFORM_DIFFERENCE));
    assert_contains(test_messages(),
                    "line 4: \"P\" is dated \"2024-01-04\", but \"Q\" is dated \"2024-01-05\"");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, a_spelling_gives_the_right_prices, readable);
    ADD_EACH(tests, an_encoding_gives_the_right_prices, encoded);
    ADD_EACH(tests, a_doubtful_file_is_refused, refused);
    ADD_EACH(tests, the_rest_of_the_file_settles_a_mark, marks);
    tcase_add_test(tests, series_side_by_side_must_share_their_dates);
    tcase_add_test(tests, columns_and_transform_must_suit_the_file);
}
