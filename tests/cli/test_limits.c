/* A problem's limits hold, or the user is told. Input past the command's own limits is refused by
 * name, also when address space is short. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "csv/paths.h"
#include "harness.h"
#include "load.h"
#include "support.h"

#define BROWNIAN " --hurst 0.5 --samples 200 --steps "
#define FEEDBACK " --feedback --control-level 2"
#define SERIES " --series walk.csv --columns price --window 24"

/* The least and the most of a column, counted from 1, of the trajectories in t.csv. */
struct span {
    double least;
    double most;
};

static struct span span_of(int column)
{
    const char *next = run("tail -n +2 t.csv | cut -d, -f%d", column).out;
    struct span span = {HUGE_VAL, -HUGE_VAL};
    for (char *end = NULL;; next = end) {
        const double value = strtod(next, &end);
        if (end == next) {
            return span;
        }
        span = (struct span){fmin(span.least, value), fmax(span.most, value)};
    }
}

static bool has_warning(const json_t *answer, const char *kind)
{
    const json_t *warnings = json_object_get(answer, "warnings");
    bool found = false;
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const json_t *warning = json_array_get(warnings, i);
        found |= strcmp(json_string_value(json_object_get(warning, "kind")), kind) == 0;
    }
    return found;
}

START_TEST(a_far_bound_hides_no_shortfall)
{
    assert_fails(run("siglq solve cases/limits/far-bound.json" FEEDBACK BROWNIAN "20"), 1,
                 "must start from -1 to -0.2");
}
END_TEST

START_TEST(a_limit_holds_while_the_control_is_off)
{
    const json_t *answer =
        run_json("solve cases/limits/control-off.json --out c" FEEDBACK BROWNIAN "20");
    ck_assert_ptr_null(json_object_get(answer, "warnings"));
    answer =
        run_json("backtest cases/limits/control-off.json c --trajectories t.csv" BROWNIAN "20");
    ck_assert_ptr_null(json_object_get(answer, "warnings"));
    ck_assert_double_le(span_of(4).most, 0.3);
    ck_assert_double_gt(span_of(4).most, 0.3 - 1e-9);
}
END_TEST

START_TEST(a_battery_with_a_ramp_limit_never_overfills)
{
    run("awk -F, 'NR == 1 { print \"time,price\" } NR > 1 { print $1 \",\" 100 * $2 }' "
        "cases/signal-series.csv > walk.csv");
    const json_t *answer = run_json("solve cases/limits/ramp.json --out c" FEEDBACK SERIES);
    ck_assert(!has_warning(answer, "limit_unmet") && !has_warning(answer, "limit_unplanned"));
    answer = run_json("backtest cases/limits/ramp.json c --trajectories t.csv" SERIES);
    ck_assert_ptr_null(json_object_get(answer, "warnings"));
    const struct {
        int column;
        double bound;
    } limits[] = {{4, 2}, {6, 1}, {7, 0.3}};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        const struct span span = span_of(limits[i].column);
        const double most = fmax(span.most, -span.least);
        ck_assert_double_le(most, limits[i].bound);
        ck_assert_double_gt(most, limits[i].bound - 1e-9);
    }
}
END_TEST

START_TEST(a_limit_behind_other_states_is_warned_of_or_fails)
{
    ck_assert(has_warning(run_json("solve cases/limits/second-order.json" FEEDBACK BROWNIAN "200"),
                          "limit_unplanned"));
    const struct run third =
        run("siglq solve cases/limits/third-order.json" FEEDBACK BROWNIAN "100");
    assert_contains(third.err, "the limits of state 0 cannot be planned for");
}
END_TEST

START_TEST(an_order_of_another_size_is_spread_over_its_time)
{
    const char *order = "echo '{\"format\": 1, \"states\": 2, \"controls\": 1, \"noises\": 1, "
                        "\"horizon\": 1, \"dynamics\": {\"b1\": [-1, 0], \"sigma0\": [0, 1]}, "
                        "\"cost\": {\"B\": 0.1, \"F\": [0, -0.5]}, \"limits\": [{\"control\": 0, "
                        "\"lower\": 0}, {\"state\": 0, \"time\": 1, \"lower\": 0, \"upper\": 0}], ";
    run("%s\"x0\": [1, 0]}' > one.json; %s\"x0\": [3, 0]}' > three.json", order, order);
    run_json("solve one.json --out c" FEEDBACK BROWNIAN "20");
    const json_t *answer = run_json("backtest three.json c --trajectories t.csv" BROWNIAN "20");
    ck_assert_ptr_null(json_object_get(answer, "warnings"));
    /* An even rate is 3. To leave the two extra lots to the last step would take 41. */
    ck_assert_double_lt(span_of(6).most, 6);
    ck_assert_double_gt(span_of(4).least, -1e-12);
}
END_TEST

/* Sanitizers reserve terabytes of address space. */
#define CONFINED "ulimit -v 400000; "

#define PROBLEM "siglq solve --control-level 1 "
#define PATHS "siglq solve cases/tracking.json --control-level 1 --paths "
#define OPEN "echo '{\"a\":'"
#define REPEAT(bytes, character) "head -c " #bytes " /dev/zero | tr '\\0' '" character "'"

static const struct {
    const char *command;
    const char *message;
} excesses[] = {
    {PROBLEM "/dev/zero", "limit of 32 MiB"},
    {PROBLEM ".", "Is a directory"},
    {"truncate -s 33M big; " PROBLEM "big", "limit of 32 MiB"},
    {"(" OPEN "; " REPEAT(100000, "[") ") | " PROBLEM "/dev/stdin",
     "nested deeper than the limit of 16"},
    {"(" OPEN "; echo [; yes 0, | head -n 2000000) | " PROBLEM "/dev/stdin",
     "more values than the limit"},
    {"echo '{\"format\": 1, \"states\": 1024, \"controls\": 1, \"noises\": 1024, \"horizon\": 1, "
     "\"dynamics\": {\"sigma2\": [0]}}' | " PROBLEM "/dev/stdin",
     "sigma2 must be an array of 1024"},
    {PATHS "/dev/zero", "a line is longer than the limit"},
    {PATHS ".", "Is a directory"},
    {"truncate -s 3G big; " PATHS "big", "limit of 2048 MiB"},
    {REPEAT(1500000, "x") " | " PATHS "/dev/stdin", "line 1: the line is longer than the limit"},
    {"(echo path,t,w1; " REPEAT(1000000, ",") ") | " PATHS "/dev/stdin",
     "line 2: more columns than the limit"},
    {"(printf path,t,w1; " REPEAT(1000000, ",") ") | " PATHS "/dev/stdin",
     "line 1: more columns than the limit"},
    {"(echo path,t,w1; echo '\"'; yes 1,2,3 | head -n 300000) | " PATHS "/dev/stdin",
     "line 2: a quote is not closed"},
};

START_TEST(an_excess_is_refused)
{
    assert_fails(run("%s", excesses[_i].command), 2, excesses[_i].message);
}
END_TEST

START_TEST(an_excess_is_refused_in_little_memory)
{
    if (!skip_if_instrumented("ulimit -v")) {
        for (size_t i = 0; i < COUNT_OF(excesses); i++) {
            assert_fails(run(CONFINED "%s", excesses[i].command), 2, excesses[i].message);
        }
        assert_fails(run(CONFINED "yes 1,2,3 | " PATHS "/dev/stdin"), 1, "bytes of memory");
        assert_fails(run(CONFINED "siglq solve cases/tracking.json --control-level 12"), 1,
                     "would fit");
    }
}
END_TEST

START_TEST(an_endless_pipe_is_refused)
{
    assert_fails(run("yes 1,2,3 | " PATHS "/dev/stdin"), 2, "limit of 256 MiB for a pipe");
}
END_TEST

/* Raises the memory limit until the file is read: each shortage on the way is a clean failure. */
START_TEST(a_shortage_of_memory_is_a_message)
{
    struct session *session = test_session();
    const struct observation one_noise = {1, (siglq_transform[]){SIGLQ_TRANSFORM_DIFFERENCE},
                                          .lookback = 0};
    siglq_problem *problem = NULL;
    siglq_driver *driver = NULL;
    for (size_t bytes = 1000; problem == NULL || driver == NULL; bytes += 2000) {
        siglq_problem_free(problem);
        siglq_driver_free(driver);
        ck_assert_uint_lt(bytes, 10000000);
        ck_assert_int_eq(siglq_context_set_memory_limit(session->context, bytes), SIGLQ_OK);
        session->outcome = OUTCOME_DONE;
        problem = problem_load(session, "cases/time-varying.json", NULL, 0);
        driver = paths_read(session, "cases/irregular-paths.csv", &one_noise, 1);
        ck_assert_int_eq(session->outcome,
                         problem != NULL && driver != NULL ? OUTCOME_DONE : OUTCOME_FAILED);
    }
    assert_contains(test_messages(), "bytes of memory or more; the limit is 1000\n");
    siglq_problem_free(problem);
    siglq_driver_free(driver);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_far_bound_hides_no_shortfall);
    tcase_add_test(tests, a_limit_holds_while_the_control_is_off);
    tcase_add_test(tests, a_battery_with_a_ramp_limit_never_overfills);
    tcase_add_test(tests, a_limit_behind_other_states_is_warned_of_or_fails);
    tcase_add_test(tests, an_order_of_another_size_is_spread_over_its_time);
    ADD_EACH(tests, an_excess_is_refused, excesses);
    tcase_add_test(tests, an_excess_is_refused_in_little_memory);
    tcase_add_test(tests, an_endless_pipe_is_refused);
    tcase_add_test(tests, a_shortage_of_memory_is_a_message);
}
