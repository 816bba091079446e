/* The files of power markets, and columns that are found without being named. */
#include <string.h>
#include <time.h>

#include "harness.h"

#define SOLVE "solve cases/battery.json --window 24 --feedback --control-level 0 "
#define PRICE SOLVE "--columns Price "
#define CASE "cases/calendar/"

/* Writes twin.csv: the prices that a shell command prints, every `step` seconds from 8 January. */
static void write_twin(const char *command, time_t step)
{
    const char *prices = run("%s", command).out;
    FILE *file = fopen("twin.csv", "w");
    ck_assert_ptr_nonnull(file);
    fputs("Time,Price\n", file);
    for (time_t time = 1704672000; *prices != '\0'; time += step) {
        char date[32];
        struct tm parts;
        const int length = (int)strcspn(prices, "\n");
        strftime(date, sizeof date, "%Y-%m-%dT%H:%M", gmtime_r(&time, &parts));
        fprintf(file, "%s,%.*s\n", date, length, prices);
        prices += length + 1;
    }
    ck_assert_int_eq(fclose(file), 0);
}

#define ROWS(name) "tail -n +2 " CASE name ".csv | "
#define EDIT(name, script) "(head -n 1 " CASE name ".csv; " ROWS(name) script ")"
#define COPY(name) "cat " CASE name ".csv"
#define LAST_CELLS "sed 's/.*,//'"

static const struct {
    const char *file;   /* The command that prints it. */
    const char *prices; /* And the one that prints those of its twin. */
    time_t step;
    const char *flags;
    const char *own_flags; /* Those that the twin does without. */
} twins[] = {
    {COPY("hour-range"), ROWS("hour-range") LAST_CELLS, 3600, "--start 06:00", ""},
    {COPY("period"), ROWS("period") LAST_CELLS, 1800, "--every 1h", ""},
    {COPY("nodes"), ROWS("nodes") "grep BETA | " LAST_CELLS, 3600, "", "--where node=BETA"},
    {COPY("long"), ROWS("long") "grep ALPHA,total | " LAST_CELLS, 3600, "",
     "--where node=ALPHA --where part=total"},
    {COPY("unsorted"), ROWS("unsorted") "sort | " LAST_CELLS, 3600, "", "--sort"},
    {COPY("serial"), ROWS("serial") LAST_CELLS, 3600, "--start 06:00", ""},
    /* As a spreadsheet leaves them. */
    {EDIT("serial", "awk -F, '{printf \"%.5f,%s\\n\", $1, $2}'"), ROWS("serial") LAST_CELLS, 3600,
     "--start 07:00", ""},
    {EDIT("period", "tac"), ROWS("period") LAST_CELLS, 1800, "--every 1h", ""},
    {EDIT("period", "sort -s -r -t, -k1,1"), ROWS("period") LAST_CELLS, 1800, "--every 1h", ""},
    {EDIT("period", "sort -t, -k3"), ROWS("period") LAST_CELLS, 1800, "--every 1h", "--sort"},
    {EDIT("period", "sed 's/,/ 00:00:00,/'"), ROWS("period") LAST_CELLS, 1800, "--every 1h", ""},
    {EDIT("period", "sed 's/,/,SP/'"), ROWS("period") LAST_CELLS, 1800, "--every 1h", ""},
    {EDIT("period", "sed '2s/[^,]*$//; 49s/[^,]*$//; 70s/[^,]*$/NA/'"),
     ROWS("period") LAST_CELLS " | sed '2s/.*//; 49s/.*//; 70s/.*//'", 1800, "--every 1h", ""},
    {EDIT("hour-range", "sed 's/^2024-01-\\(..\\)/452\\1/; s/^45208/45299/; s/^45209/45300/; "
                        "s/^45210/45301/; s/^45211/45302/; s/^45212/45303/'"),
     ROWS("hour-range") LAST_CELLS, 3600, "--start 06:00", ""},
};

START_TEST(a_markets_file_has_the_cost_of_its_twin)
{
    write_twin(twins[_i].prices, twins[_i].step);
    const double cost = number_at(run_json(PRICE "--series twin.csv %s", twins[_i].flags), "cost");
    ck_assert_int_eq(run("%s > s.csv", twins[_i].file).status, 0);
    const json_t *answer =
        run_json(PRICE "--series s.csv %s %s", twins[_i].flags, twins[_i].own_flags);
    ck_assert_double_eq(number_at(answer, "cost"), cost);
}
END_TEST

START_TEST(days_that_drift_are_warned_of)
{
    const char *name = _i == 0 ? "spring" : "absent-row";
    const struct run result = run("siglq " PRICE "--series " CASE "%s.csv --json", name);
    assert_contains(result.out, "\"drift\"");
    assert_contains(result.err, "--start 00:00");
    ck_assert_str_eq(run("siglq " PRICE "--series " CASE "%s.csv --start 00:00", name).err, "");
}
END_TEST

START_TEST(one_of_two_clocks_is_chosen)
{
#define DAILY PRICE "--start 00:00 --series "
    const double cost = number_at(run_json(DAILY CASE "spring.csv"), "cost");
    assert_contains(run("siglq " DAILY CASE "two-clocks.csv").err,
                    "the clock of column \"start_utc\", though \"start_local\"");
    ck_assert_double_eq(number_at(run_json(DAILY CASE "two-clocks.csv --time start_local"), "cost"),
                        cost);
    ck_assert_str_eq(run("siglq " DAILY CASE "two-clocks.csv --time START_UTC").err, "");
    run("sed '1s/start_local/day,clock/; s/ \\(..:..,[^ ]*\\)$/,\\1/' " CASE
        "two-clocks.csv > s.csv");
    ck_assert_double_eq(number_at(run_json(DAILY "s.csv --time clock"), "cost"), cost);
    assert_fails(run("siglq " DAILY "s.csv --time when"), 2, "no column is named \"when\"");
    assert_fails(run("siglq " DAILY CASE "nodes.csv --time node"), 2,
                 "\"ALPHA\" in column \"node\" is not a date");
}
END_TEST

static const struct {
    const char *file;
    const char *flags;
    const char *message;
} refused[] = {
    {COPY("nodes"), "", "as with --where node=ALPHA\n"},
    {EDIT("nodes", "sed 1s/ALPHA/Alfa/"), "", "as with --where node=ALPHA\n"},
    {COPY("long"), "", "--where node=ALPHA --where part=total\n"},
    {COPY("long"), "--where part=loss", "as with --where node=ALPHA\n"},
    {COPY("long"), "--where node=BETA --where part=Total",
     "never \"Total\" where the others match"},
    {COPY("unsorted"), "", "line 5: the date in column \"time\" is out of order; give --sort"},
    {EDIT("nodes", "sort -t, -k2,2 -s"), "", "--where node=ALPHA"},
    {EDIT("nodes", "sort -t, -k2,2 -s"), "--sort", "--where node=ALPHA"},
    {EDIT("nodes", "sed 's/ALPHA/NO 1/; s/BETA/NO 2/; 9d'"), "", "--where \"node=NO 1\""},
    {"sed '1s/$/,Zone/; 2,$s/.*/&,DK1\\n&,DK2/' " CASE "period.csv", "", "with --where Zone=DK1\n"},
    {"echo Date,Zone,Price; for d in 1 2 3; do echo 2024-01-0$d,SE1,1; echo 2024-01-0$d,SE2,2; "
     "done",
     "", "--where Zone=SE1"},
    {EDIT("nodes", "sed 's/ALPHA/$SPX/'"), "", "as with --where 'node=$SPX'\n"},
    {EDIT("period", "sed 100d"), "--every 1h", "2024-01-10 has 47, where the days before have 48"},
    {"echo Price; seq 30", "--sort", "--sort needs the time of each row"},
};

START_TEST(a_file_of_doubtful_rows_is_refused)
{
    assert_fails(
        run("(%s) | siglq " PRICE "--series /dev/stdin %s", refused[_i].file, refused[_i].flags), 2,
        refused[_i].message);
}
END_TEST

/* The converter of this code page holds each letter back until it has seen the next byte. */
START_TEST(the_last_letter_of_a_file_in_hebrew_is_read)
{
    write_encoded("s.csv", "t,שער,Kind\n0,1,א\n1,2,א\n2,4,א", "CP1255");
    const json_t *answer = run_json("solve cases/tracking.json --control-level 0 --series s.csv "
                                    "--window 1 --columns שער --where Kind=א");
    ck_assert_double_eq(number_at(answer, "paths"), 2);
}
END_TEST

/* Trades share their times, and neither a side nor a number of its own makes one another series. */
START_TEST(trades_are_one_series)
{
    const struct run result =
        run("awk 'BEGIN {print \"time,id,side,Price\"; for (i = 0; i < 300; i++) printf "
            "\"10:%%02d:00,T%%d,%%s,%%d\\n\", i / 6, i, i * i %% 7 < 2 ? \"BUY\" : \"SELL\", 50 + "
            "i %% 9}' "
            "| siglq " PRICE "--series /dev/stdin --every 1min");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.err, "repeats the date above it on 250 rows");
}
END_TEST

#define WORDS                                                                                      \
    "horizon 1\nnoise price: log\nnoise flow\ninput guess\nstate x\ncontrol u\n"                   \
    "d(x) = u * dt + d(price) - 2 * d(flow)\ncost c = (x^2 + u^2) * dt\n"
#define FIT "solve p.lq --control-level 1 --feedback --window 2 "

static void write_words(void)
{
    write_text("p.lq", WORDS);
    run("awk 'BEGIN {print \"t,Guess,other,FLOW,Price\"; for (i = 0; i < 61; i++) "
        "print i \",\" sin(3 * i) \",\" i %% 4 \",\" cos(i * i) \",\" 3 + sin(i * i)}' > s.csv");
}

START_TEST(a_problem_in_words_names_its_columns)
{
    write_words();
    const double cost = number_at(
        run_json(FIT "--series s.csv --columns Price,FLOW,Guess --transform log,difference"),
        "cost");
    ck_assert_double_eq(number_at(run_json(FIT "--series s.csv"), "cost"), cost);
    run("awk -F, 'NR == 1 {print \"path,t,guess,flow,price\"} NR > 1 {v = $2 \",\" $4 \",\" $5; "
        "if ($1 > 0) print int(($1 - 1) / 2) \",\" ($1 %% 2 ? 0.5 : 1) \",\" v; "
        "if ($1 %% 2 == 0 && $1 < 60) print $1 / 2 \",0,\" v}' s.csv > p.csv");
    ck_assert_double_eq_tol(
        number_at(run_json("solve p.lq --control-level 1 --feedback --paths p.csv"), "cost"), cost,
        1e-12);
    assert_fails(run("siglq " FIT "--series s.csv --transform level"), 2,
                 "gives \"price\" the transform log, but --transform gives it level");
    assert_fails(run("siglq " FIT "--series s.csv --columns Price,FLOW"), 2,
                 "2 noises and 1 input");
    assert_fails(run("sed 1s/FLOW/F/ s.csv | siglq " FIT "--series /dev/stdin"), 2,
                 "name the columns with --columns");
    assert_fails(run("siglq solve p.lq --control-level 1 --hurst 0.5 --samples 9 --steps 2"), 2,
                 "the problem has inputs");
    write_text("p.lq", WORDS "carry x\n");
    assert_fails(run("siglq " FIT "--series s.csv --stride 1"), 2, "--stride must be the window");
}
END_TEST

START_TEST(a_lone_column_serves_a_lone_noise)
{
    write_text("p.lq", "horizon 1\nnoise w\nstate x\ncontrol u\nd(x) = u * dt + d(w)\n"
                       "cost c = (x^2 + u^2) * dt\n");
    const double cost =
        number_at(run_json(FIT "--series " CASE "period.csv --columns Price"), "cost");
    ck_assert_double_eq(number_at(run_json(FIT "--series " CASE "period.csv"), "cost"), cost);
    assert_fails(run("siglq " FIT "--series cases/signal-series.csv"), 2,
                 "no column is named \"w\"");
}
END_TEST

START_TEST(a_backtest_takes_its_columns_and_history_from_the_control)
{
#define TEST "backtest p.lq c.siglq --window 2 --series s.csv "
    write_words();
    const json_t *fit = run_json(
        FIT "--series s.csv --columns Price,other,FLOW --season 3x4 --lookback 2 --out c.siglq");
    const double cost = number_at(fit, "cost");
    const json_t *test = run_json(TEST "--costs costs.csv");
    ck_assert_double_eq_tol(number_at(test, "cost"), cost, 1e-9);
    ck_assert_double_eq(number_at(test, "paths"), (60 - 12) / 2.0);
    assert_contains(run("siglq " TEST "--columns Price,FLOW,other --json").out, "other_columns");
    ck_assert_ptr_null(strstr(run("siglq " TEST "--columns Price,other,Guess").err, "--columns"));
    run("sed -i 1s/other/another/ s.csv");
    assert_contains(run("siglq " TEST).out, "price,flow,guess");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, a_markets_file_has_the_cost_of_its_twin, twins);
    tcase_add_loop_test(tests, days_that_drift_are_warned_of, 0, 2);
    tcase_add_test(tests, one_of_two_clocks_is_chosen);
    ADD_EACH(tests, a_file_of_doubtful_rows_is_refused, refused);
    tcase_add_test(tests, the_last_letter_of_a_file_in_hebrew_is_read);
    tcase_add_test(tests, trades_are_one_series);
    tcase_add_test(tests, a_problem_in_words_names_its_columns);
    tcase_add_test(tests, a_lone_column_serves_a_lone_noise);
    tcase_add_test(tests, a_backtest_takes_its_columns_and_history_from_the_control);
}
