/* The command line: help, and a clear refusal of each mistake. */
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "options.h"

#define SOLVE "solve p.json --control-level 1 "
#define TRACK "solve cases/tracking.json "
#define SERIES SOLVE "--series a.csv --columns a --window 3 "
#define SAMPLED SOLVE "--hurst 0.5 --steps 4 "

static const struct {
    const char *arguments;
    const char *message;
} mistakes[] = {
    {"", "give a command"},
    {"fit p.json", "solve or backtest, not \"fit\""},
    {"solve", "needs a PROBLEM"},
    {"solve p.json", "needs --control-level M or --tolerance GAP"},
    {SOLVE "extra", "unexpected argument \"extra\""},
    {SOLVE "--control 2", "unknown flag --control;"},
    {SOLVE "--control-level=2", "--control-level is given twice"},
    {SOLVE "--out", "--out needs a value"},
    {SOLVE "--out --json", "--out needs a value"},
    {SOLVE "--out=", "--out needs a value"},
    {SOLVE "--json=yes", "--json takes no value"},
    {SOLVE "--tolerance 1e-3", "--tolerance cannot go with --control-level"},
    {TRACK "--tolerance 1e-3 --paths cases/irregular-paths.csv", "a tolerance cannot be used here"},
    {TRACK "--tolerance 1e-3 --state-level 2", "a state level keeps the gap from closing"},
    {TRACK "--tolerance 1e-3 --ridge 0", "--tolerance cannot go with --ridge"},
    {"solve p.json --tolerance 0", "--tolerance must be a number above 0"},
    {"solve p.json --tolerance nan", "not \"nan\""},
    {"solve p.json --tolerance 1e999", "not \"1e999\""},
    {"solve p.json --control-level -1", "whole number of 0 or more, not \"-1\""},
    {"solve p.json --control-level 1.5", "not \"1.5\""},
    {"solve p.json --control-level 2x", "not \"2x\""},
    {"solve p.json --control-level 0x2", "not \"0x2\""},
    {SOLVE "--paths a.csv --series b.csv", "choose one driver"},
    {"solve p.json --control-level Auto", "must be auto or a whole number"},
    {"solve p.json --feedback --paths a.csv", "needs --control-level M or --control-level auto"},
    {SOLVE "--steps 3", "--steps applies only with --hurst, or with --feedback and no driver"},
    {SERIES "--feedback --steps 3", "--steps applies only with --hurst"},
    {SERIES "--certify", "--certify applies only with --hurst"},
    {SOLVE "--feedback --steps 3 --distance", "--distance cannot go with --feedback"},
    {SOLVE "--noise-degree -1", "--noise-degree must be a whole number"},
    {SOLVE "--memory 2,0", "a span of --memory must be a positive number of steps, not \"0\""},
    {SOLVE "--memory 2,", "steps, not \"\""},
    {SOLVE "--memory 1e999", "steps, not \"1e999\""},
    {SOLVE "--memory '2 8'", "steps, not \"2 8\""},
    {SOLVE "--memory $(seq -s, 17)", "--memory has more entries than the limit of 16"},
    {"backtest p.json c --paths a.csv --feedback", "--feedback does not apply to backtest"},
    {SOLVE "--seed 3", "--seed applies only with --hurst"},
    {SOLVE "--transform log", "--transform applies only with --paths or --series"},
    {SAMPLED "--samples 9 --lookback 2", "--lookback applies only with --paths or --series"},
    {SOLVE "--paths a.csv --max-gap 1h", "--max-gap applies only with --series"},
    {TRACK "--control-level 1 --series cases/signal-series.csv --window 3",
     "--series needs --columns"},
    {SERIES "--transform log,ln", "difference, relative, log, level or sum, not \"ln\""},
    {SERIES "--transform log,", "level or sum, not \"\""},
    {SERIES "--transform $(yes log, | head -n 1024 | tr -d '\\n')log", "limit of 1024"},
    {SERIES "--lookback -1", "--lookback must be a whole number"},
    {SERIES "--max-gap 5m", "--max-gap must be a duration such as"},
    {SERIES "--max-gap 90", "not \"90\""},
    {SERIES "--every 0s", "--every must be a duration"},
    {SERIES "--every -1h", "not \"-1h\""},
    {SERIES "--every 0x1d", "not \"0x1d\""},
    {SERIES "--start 24:00", "--start must be a time of day"},
    {SERIES "--start 9:30pm", "not \"9:30pm\""},
    {SERIES "--start 09:30 --stride 2", "--start cannot go with --stride"},
    {SERIES "--where Symbol", "--where must be COLUMN=TEXT"},
    {SERIES "--where =A", "--where must be COLUMN=TEXT"},
    {SOLVE "--set a=1 --set b", "--set must be NAME=VALUE, not \"b\""},
    {SOLVE "$(seq -f --set=a%g=1 1025)", "--set is given more than 1024 times"},
    {SERIES "--season 0", "--season must be a period in steps"},
    {SERIES "--season 24x", "not \"24x\""},
    {SERIES "--season 24x1.5", "not \"24x1.5\""},
    {SERIES "--season 1e9x9", "--season is too large"},
    {SOLVE "--paths a.csv --season 24", "--season applies only with --series"},
    {"show", "show needs a PROBLEM"},
    {"show p.json --json", "--json does not apply to show"},
    {SOLVE "--holdout 0.3", "--holdout needs sampled paths"},
    {TRACK "--control-level 1 --ridge auto", "choosing the ridge needs"},
    {SOLVE "--ridge -1", "--ridge must be auto or a number"},
    {SOLVE "--threads 0", "from 1 to 1024"},
    {SOLVE "--hurst 1 --samples 2 --steps 2", "above 0 and below 1"},
    {SAMPLED, "--hurst needs --samples P"},
    {SAMPLED "--samples 0", "of 1 or more"},
    {SAMPLED "--samples 9 --holdout 1", "below 1"},
    {SAMPLED "--samples 9 --seed 18446744073709551616", "--seed is too large"},
    {SAMPLED "--samples 1e19", "--samples is too large"},
    {"backtest p.json", "needs a CONTROL"},
    {"backtest p.json c", "backtest needs a driver"},
    {"backtest p.json c --paths a.csv --ridge 1", "--ridge does not apply to backtest"},
    {SOLVE, "p.json: cannot read it"},
    {"solve --control-level 1 -- --help", "--help: cannot read it"},
    {"solve \"$(printf 'a\\033[2J\\302\\233\\377')\" --control-level 1", "a?[2J??: cannot read"},
};

START_TEST(a_mistake_is_named)
{
    assert_fails(run("siglq %s", mistakes[_i].arguments), 2, mistakes[_i].message);
}
END_TEST

START_TEST(help_covers_the_command_asked_about)
{
    struct run result = run("siglq --help");
    ck_assert(result.status == 0 && result.err[0] == '\0');
    assert_contains(result.out, "siglq solve PROBLEM");
    assert_contains(result.out, "siglq backtest PROBLEM CONTROL");
    result = run("siglq solve --nonsense --help");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.out, "--ridge");
    result = run("siglq backtest --help");
    assert_contains(result.out, "--series");
    ck_assert_ptr_null(strstr(result.out, "--ridge"));
}
END_TEST

/* The help lists the flags of the manual's tables that the command knows, so one that is missing
 * from the manual shows here. */
START_TEST(help_describes_every_flag)
{
    const struct run result = run("siglq --help | grep -o '^  --[a-z-]*' | sort -u | wc -l");
    ck_assert_int_eq(strtol(result.out, NULL, 10), FLAG_COUNT);
}
END_TEST

START_TEST(the_version_is_that_of_the_library)
{
    const struct run result = run("siglq --version");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.out, siglq_version_get_string());
}
END_TEST

START_TEST(values_may_follow_an_equals_sign_and_have_an_exponent)
{
    const json_t *answer = run_json("solve --hurst=0.5 --samples=1e2 --steps 4 --control-level=1 "
                                    "--seed 18446744073709551615 cases/tracking.json");
    ck_assert_double_eq(number_at(answer, "paths"), 100);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, a_mistake_is_named, mistakes);
    tcase_add_test(tests, help_covers_the_command_asked_about);
    tcase_add_test(tests, help_describes_every_flag);
    tcase_add_test(tests, the_version_is_that_of_the_library);
    tcase_add_test(tests, values_may_follow_an_equals_sign_and_have_an_exponent);
}
