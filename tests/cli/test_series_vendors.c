/* Series in the shapes that vendors give them: each has the cost of its clean twin. */
#include <string.h>

#include "harness.h"

#define SOLVE "solve cases/tracking.json --control-level 2 "
#define SERIES SOLVE "--window 3 --series "

static const struct {
    const char *name;
    const char *columns;
    const char *flags;
    const char *kinds;  /* Of the warnings, with the flags. */
    int status;         /* Without the flags, */
    const char *advice; /* and a part of what is said then. */
} vendors[] = {
    {"stacked-tables", "Alpha", "", "several_tables notes", 0, "only the first table is read"},
    {"missing-code", "T", "--missing -200", "missing_values", 0, "give --missing -200"},
    {"no-header-messages", "5", "--no-header", "", 2, "give --no-header"},
    {"no-header-bars", "6", "--no-header", "", 2, "give --no-header"},
    {"spring-hour", "Price", "", "missing_values", 0, "line 10"},
    {"autumn-hour", "Last", "", "clock_change", 0, "line 12: column \"Datum von\" repeats an hour"},
    {"notes-under-header", "RATE", "", "notes missing_values", 0, "skipped 4 rows"},
    {"hour-pm", "Close", "", "newest_first", 0, "newest row first"},
    {"nights", "Close", "--max-gap 1h", "", 0, "2 of the 6 windows span a night"},
    {"ticks", "Close", "--every 1s", "", 0, "resample with --every"},
    {"symbols", "close_price", "--where Symbol=.AAA", "", 2, "--where \"Symbol=.AAA\""},
};

/* The kinds of the warnings about the file, separated by spaces. */
static void assert_kinds(const json_t *answer, const char *expected)
{
    const json_t *warnings = json_object_get(answer, "warnings");
    char kinds[200] = "";
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *kind = json_string_value(json_object_get(json_array_get(warnings, i), "kind"));
        const size_t used = strlen(kinds);
        if (strcmp(kind, "singular") != 0) {
            snprintf(kinds + used, sizeof kinds - used, "%s%s", used > 0 ? " " : "", kind);
        }
    }
    ck_assert_str_eq(kinds, expected);
}

START_TEST(a_vendors_file_has_the_cost_of_its_twin)
{
    const char *name = vendors[_i].name;
    const char *twin =
        strcmp(name, "nights") == 0 ? SOLVE "--paths" : SOLVE "--columns Value --window 3 --series";
    const double cost = number_at(run_json("%s cases/series/%s.clean.csv", twin, name), "cost");
    const json_t *answer = run_json(SERIES "cases/series/%s.csv --columns %s %s", name,
                                    vendors[_i].columns, vendors[_i].flags);
    ck_assert_double_eq_tol(number_at(answer, "cost"), cost, 1e-12 * cost);
    assert_kinds(answer, vendors[_i].kinds);

    const struct run result =
        run("siglq " SERIES "cases/series/%s.csv --columns %s", name, vendors[_i].columns);
    ck_assert_int_eq(result.status, vendors[_i].status);
    assert_contains(result.err, vendors[_i].advice);
}
END_TEST

#define TICKERS                                                                                    \
    "Price,Close,Close,Open,Open\nTicker,AAA,BBB,AAA,BBB\nDate,,,,\n2024-01-02,7,1,8,9\n"          \
    "2024-01-03,7,4,8,9\n2024-01-04,7,-2.5,8,9\n"
#define STATIONS "Day,Station,P\n1,A,7\n1,B,1\n2,A,8\n2,B,4\n3,B,-2.5\n3,A,x\n"

/* Each holds the series 1, 4, -2.5. */
static const struct {
    const char *text;
    const char *flags;
    const char *kinds;
} shapes[] = {
    /* Aligned by spaces. */
    {"Title: P\n\nDATE         P\n2024-01-02   1\n2024-01-03   4\n2024-01-04 -2.5\n", "P", ""},
    {"Date P Q\n2024-01-02 09:30 1 7\n2024-01-02 1:30 PM 4 7\n2024-01-02 17:30 -2.5 7\n", "P", ""},
    {"Date       Time  P\n2024-01-02 09:32 -2.5\n2024-01-02 09:31 4\n2024-01-02 09:30 1\n", "P",
     "newest_first"},
    {"          Open  Adj Close\nDate\n2024-01-02   7   1\n2024-01-03   8   4\n2024-01-04   9 "
     "-2.5\n",
     "'Adj Close'", "notes"},
    {"         P\n202401   1\n202402   4\n202403 -2.5\n\nAnnual\n         P\n2024   7\n", "P",
     "several_tables notes"},
    {"\"Site\" \"P\"\n\"1\" \"a b\" 1\n\"2\" \"c\" 4\n\"3\" \"d\" -2.5\n", "P", "no_dates"},
    {"# Made up\n# year  P\n  2022  1\n  2023  4\n  2024 -2.5\n", "P", ""},
    {"Month     P\n--------  --\nJan 2024  1\nFeb 2024  4\nMar 2024  -2.5\n", "P", "notes"},
    {"#YY  MM DD hh mm P\n#yr  mo dy hr mn m\n2024 01 02 00 10 -2.5\n2024 01 02 00 00 4\n2024 01 "
     "01 23 50 1\n",
     "P", "notes newest_first"},
    /* Headers of several rows. */
    {TICKERS, "Close/BBB", ""},
    {TICKERS, "close/bbb", ""},
    {",AAA,,BBB,\nDate,Open,Close,Open,Close\n2024-01-02,7,7,7,1\n2024-01-03,7,7,7,4\n2024-01-04,7,"
     "7,7,-2.5\n",
     "BBB/Close", ""},
    {"Rates\n;EUR/USD;EUR/USD\n;Bid;Ask\n2024-01-02;7;1\n2024-01-03;7;4\n2024-01-04;7;-2,5\n",
     "EUR/USD/Ask", ""},
    {",A,A/B\n,B,C\n2024-01-02,7,1\n2024-01-03,7,4\n2024-01-04,7,-2.5\n", "A/B", "notes"},
    /* No header. */
    {"1704153600000,7,1\n1704153660000,7,4\n1704153720000,7,-2.5\n", "3 --no-header", ""},
    {"1704153720,-2.5\n1704153660,4\n1704153600,1\n", "2 --no-header", "newest_first"},
    {"7.5,1\n3.5,4\n9.5,-2.5\n", "2 --no-header", "no_dates"},
    {"Made in 2024\n# 1 2 3\n25,7,1\n21,7,4\n28,7,-2.5\n", "3 --no-header", "notes no_dates"},
    {"1\n4\n-2.5\n", "1 --no-header", "no_dates"},
    {"20240102 170000;7,5;1\n20240102 170100;7,5;4\n20240102 170200;7,5;-2,5\n", "3 --no-header",
     ""},
    {"2024 1   1\n2024 2   4\n2024 3 -2.5\n", "3 --no-header", "no_dates"},
    {"Export\nWhen,What\n2024-01-02,1\n2024-01-03,4\n2024-01-04,-2.5\n", "2 --no-header", "notes"},
    {"A,2024-01-02,1\nB,2024-01-02,7\nA,2024-01-03,4\nA,2024-01-04,-2.5\n",
     "3 --no-header --where 1=A", ""},
    {"Version,2\n2024-01-02,1,7\n2024-01-03,4,7\n2024-01-04,-2.5,7\n", "2 --no-header", "notes"},
    {"2024,5,\n2024-01-02,1,7\n2024-01-03,4,7\n2024-01-04,-2.5,7\n", "2 --no-header", "notes"},
    {"2024 1 Report\n2024-01-02;1\n2024-01-03;4\n2024-01-04;-2,5\n", "2 --no-header", "notes"},
    {"2024-02-01,96\n2024-01-02,7,1\n2024-01-03,7,4\n2024-01-04,7,-2.5\n", "3 --no-header",
     "notes"},
    {"2024-01-02,1,\n2024-01-03,4,7\n2024-01-04,-2.5,7\n", "2 --no-header", ""},
    /* Numbers as names. */
    {"0,1\n7,1\n7,4\n7,-2.5\n", "1", "no_dates"},
    {"0.5,2,10\n7,1,7\n7,4,7\n7,-2.5,7\n", "2", "numeric_header no_dates"},
    /* Several tables. */
    {"Date,P\n2024-01-02,1\n2024-01-03,4\n\nPage 2\nDate,P\n2024-01-04,-2.5\n", "P", "notes"},
    {",P\n202403,-2.5\n202402,4\n202401,1\n\n,P\n202403,7\n", "P", "several_tables newest_first"},
    {"Date,P\n2024-01-02,1\n2024-01-03,4\n2024-01-04,-2.5\n\nDate,A,B\n2024-01-02,7,8\n", "P",
     "several_tables notes"},
    {"X1,P\n202401,1\n202402,4\n202403,-2.5\n\nX1,P\n2024,7\n", "P", "several_tables"},
    {"Lot,P\n202401,1\n100000,4\n202403,-2.5\n", "P", "no_dates"},
    {"N,P\na,1\nb,4\nMore\nN,P\nc,-2.5\n", "P", "several_tables notes no_dates"},
    /* Chosen rows, and missing values. */
    {STATIONS, "P --where station=B", ""},
    {STATIONS "4,b,9\n", "P --where station=B", "other_case"},
    {"t;P\n1;1\n2;-200,0\n3;4\n4;n/e\n5;-\n6;-2,5\n", "P --missing -2e2,N/E,-", "missing_values"},
    {"t;P\n1;1\n2;-99,99\n3;4\n4;-2,5\n", "P --missing '\"-99,99\"'", "missing_values"},
};

START_TEST(a_shape_gives_the_right_series)
{
    write_text("s.csv", shapes[_i].text);
    write_text("twin.csv", "t,P\n0,1\n1,4\n2,-2.5\n");
    const double cost =
        number_at(run_json(SOLVE "--window 2 --series twin.csv --columns P"), "cost");
    const json_t *answer =
        run_json(SOLVE "--window 2 --stride 1 --series s.csv --columns %s", shapes[_i].flags);
    ck_assert_double_eq(number_at(answer, "cost"), cost);
    assert_kinds(answer, shapes[_i].kinds);
}
END_TEST

static const struct {
    const char *text;
    const char *flags;
    const char *message;
} doubtful[] = {
    {"Date        P  Q\n2024-01-02  1  7\n2024-01-03     7\n", "P",
     "line 3 has 2 cells, but the header has 3"},
    {"Date P\n2024-01-02 1 7\n2024-01-03 4 7\n", "P", "no column is named \"P\""},
    {"Date  P  P\n2024-01-02  1  7\n", "P", "columns 2 and 3 are both named"},
    {TICKERS, "Close", "as in \"Close/AAA\" or \"Close/BBB\""},
    {TICKERS, "BBB/Close", "from the top down, as in \"Open/BBB\""},
    {"34200.5,1,7\n34201.5,4,8\n34202.5,3,8\n", "1",
     "line 1 has the chosen names, but looks like data"},
    {"1,7,8\n2,3,4\n3,7,8\n", "3", "line 2 has the chosen names, but looks like data"},
    {"1,2\n3,4\n", "P --no-header", "the columns are named 1, 2 and so on"},
    {"1,2\n3,4\n", "3 --no-header", "the data has 2 columns"},
    {"1,2\n3,4,5\n", "2 --no-header", "line 2 has 3 cells, but the first row has 2"},
    {"Date,P\n2024-01-02,1\n2024-01-03,4\nDate,P\n2024-01-01,7\n", "P",
     "line 5: the date in column \"Date\" is out of order"},
    {STATIONS, "P --where Station=b", "has \"A\", for example, but never \"b\""},
    {STATIONS, "P --where Site=B", "no column is named \"Site\""},
    {STATIONS, "P --missing '\"'", "--missing must be a list of codes"},
    {"t,P\n1,1\n2,n/e\n", "P", "--missing can name it"},
};

START_TEST(a_doubtful_shape_is_refused)
{
    write_text("s.csv", doubtful[_i].text);
    assert_fails(run("siglq " SOLVE "--window 1 --series s.csv --columns %s", doubtful[_i].flags),
                 2, doubtful[_i].message);
}
END_TEST

static const struct {
    const char *values;
    const char *code; /* NULL if none should be suspected. */
} columns[] = {
    {"3.1 -2.4 -99.99 1.7", "-99.99"},
    {"-45 130 -99.99 1.7", "-99.99"},
    {"1012.5 1013.1 9999.0 1011.9", "9999"},
    {"3.1 -2.4 1e20 1.7", "1e+20"},
    {"31 24 -32768 17", "-32768"},
    {"647 1200 -200 2040 -200 900 1500", "-200"},
    {"50.1 50.4 0 50.2 49.8 49.9", "0"},
    {"3 1.5 -1 0.2 -1 8 11", "-1"},
    {"0 5 0 120 30 0 7 2", NULL},
    {"1 -1 1 1 -1 0 1", NULL},
    {"18.3 19.9 -36.98 10.1 13.6 15.1", NULL},
    {"95.2 97.1 99.99 96.4 91.3", NULL},
    {"100 100.5 101.2 102.9 101.7 103.4", NULL},
};

START_TEST(a_code_for_missing_values_is_suspected)
{
    const struct run result = run("(echo P; echo %s | tr ' ' '\\n') | siglq " SOLVE
                                  "--window 1 --columns P --series /dev/stdin",
                                  columns[_i].values);
    const char *advice = strstr(result.err, "give --missing ");
    char code[32];
    if (columns[_i].code == NULL) {
        ck_assert_int_eq(result.status, 0);
        ck_assert_ptr_null(advice);
    } else {
        ck_assert(advice != NULL && sscanf(advice, "give --missing %31s", code) == 1);
        ck_assert_str_eq(code, columns[_i].code);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, a_vendors_file_has_the_cost_of_its_twin, vendors);
    ADD_EACH(tests, a_shape_gives_the_right_series, shapes);
    ADD_EACH(tests, a_doubtful_shape_is_refused, doubtful);
    ADD_EACH(tests, a_code_for_missing_values_is_suspected, columns);
}
