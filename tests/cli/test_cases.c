/* The command against known answers. */
#include "harness.h"

START_TEST(every_known_answer_is_reproduced)
{
    ck_assert_int_eq(run("ln -s cases/irregular-paths.csv cases/signal-series.csv .").status, 0);
    assert_known_answers(false);
}
END_TEST

START_TEST(a_tolerance_stops_at_the_first_level_that_meets_it)
{
    const json_t *answer = run_json("solve cases/paper-brownian.json --tolerance 1e-8");
    ck_assert_double_eq(number_at(answer, "control_level"), 9);
    ck_assert_double_le(number_at(answer, "gap"), 1e-8);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_known_answer_is_reproduced);
    tcase_add_test(tests, a_tolerance_stops_at_the_first_level_that_meets_it);
}
