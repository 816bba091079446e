/* Input past the stated limits is refused by name, also when address space is short. */
#include "csv/paths.h"
#include "harness.h"
#include "problem/problem.h"
#include "support.h"

/* Sanitizers reserve terabytes of address space. */
#define CONFINED "ulimit -v 400000; "

#define PROBLEM "siglq solve --control-level 1 "
#define PATHS "siglq solve cases/tracking.json --control-level 1 --paths "
#define REPEAT(bytes, character) "head -c " #bytes " /dev/zero | tr '\\0' '" character "'"

static const struct {
    const char *command;
    const char *message;
} excesses[] = {
    {PROBLEM "/dev/zero", "limit of 32 MiB"},
    {PROBLEM ".", "Is a directory"},
    {"truncate -s 33M big; " PROBLEM "big", "limit of 32 MiB"},
    {REPEAT(100000, "[") " | " PROBLEM "/dev/stdin", "nested deeper than the limit of 16"},
    {"(echo [; yes 0, | head -n 2000000) | " PROBLEM "/dev/stdin", "more values than the limit"},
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
        problem = problem_read(session, "cases/time-varying.json");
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
    ADD_EACH(tests, an_excess_is_refused, excesses);
    tcase_add_test(tests, an_excess_is_refused_in_little_memory);
    tcase_add_test(tests, an_endless_pipe_is_refused);
    tcase_add_test(tests, a_shortage_of_memory_is_a_message);
}
