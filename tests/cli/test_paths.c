/* --paths: gathering rows into paths, and errors that name the line or the path. */
#include "csv/paths.h"
#include "harness.h"

#define HEADER "path,t,w1,w2\n"

static const siglq_transform differences[2];
static const struct observation two_noises = {2, differences, .lookback = 0};

static const char *const spellings[] = {
    HEADER "z,0,0,0\nz,0.25,1,-1\nz,1,2,-2\na,0,0,0\na,1,3,-3\n",
    HEADER "z,0,0,0\na,0,0,0\nz,0.25,1,-1\na,1,3,-3\nz,1,2,-2\n",
    HEADER "7,5,10,10\n7,5.25,11,9\n7,5.5,NA,0\n7,6,12,8\n" HEADER "1,0,0,0\n1,1,3,-3\nEnd\n",
    HEADER "a,1,3,-3\na,0,0,0\nz,1,2,-2\nz,0.25,1,-1\nz,0,0,0\n",
    "Run 4\nW2;T;note;Path;W1\n0;0;;z;0\n-1;0,25;;z;1\n-2;1,000;;z;2\n0;0;;a;0\n-3;1;;a;3\n",
};

static void assert_path(const siglq_driver *driver, size_t index, size_t points, double time,
                        double value)
{
    double times[3] = {0};
    double values[6] = {0};
    size_t found = 0;
    ck_assert_int_eq(
        siglq_driver_read_path(test_session()->context, driver, index, times, values, 3, &found),
        SIGLQ_OK);
    ck_assert_uint_eq(found, points);
    ck_assert_double_eq(times[1], time);
    ck_assert_double_eq(values[2], value);
    ck_assert_double_eq(values[3], -value);
}

START_TEST(each_spelling_gives_the_same_paths)
{
    write_text("p.csv", spellings[_i]);
    siglq_driver *driver = paths_read(test_session(), "p.csv", &two_noises, 1);
    ck_assert_msg(siglq_driver_get_paths(driver) == 2, "%s", test_messages());
    assert_path(driver, 0, 3, 0.25, 1);
    assert_path(driver, 1, 2, 1, 3);
    siglq_driver_free(driver);
}
END_TEST

static const struct {
    const char *text;
    const char *message;
} mistakes[] = {
    {HEADER "a,0,0,0\na,0.5,1,1\na,0.5,2,2\na,1,0,0\n",
     "line 4: the times of path \"a\" do not increase"},
    {HEADER "a,0,0,0\na,1,1,1\nb,1,0,0\nb,0,1,1\n", "line 5: the times of path \"b\""},
    {HEADER "a,0,0,0\na,1,1,1\nb,0,0,0\nb,0.9,1,1\n",
     "path \"b\" runs from t = 0 (line 4) to 0.9 (line 5)"},
    {HEADER "a,0,0,0\nb,0,0,0\na,1,1,1\n", "line 3: path \"b\" has one point"},
    {HEADER "a,0,0,0\na,1,x,1\n", "line 3: \"x\" in column \"w1\""},
    {"path,t,w1\na,0,0\n", "no column is named \"w2\"; line 1 has \"path\", \"t\", \"w1\""},
    {"path,t,w1,w2,W3\na,0,0,0,0\n", "a column \"W3\", but the problem has only 2 noises"},
};

START_TEST(a_mistake_is_named)
{
    write_text("p.csv", mistakes[_i].text);
    ck_assert_ptr_null(paths_read(test_session(), "p.csv", &two_noises, 1));
    ck_assert_int_eq(test_session()->outcome, OUTCOME_BAD_INPUT);
    assert_contains(test_messages(), mistakes[_i].message);
}
END_TEST

START_TEST(a_noise_may_be_named_like_a_later_column)
{
    const struct observation named = {2, differences, .names = (const char *[]){"w5", "w10"}};
    write_text("p.csv", "path,t,w10,w5\na,0,0,0\na,1,-3,3\n");
    siglq_driver *driver = paths_read(test_session(), "p.csv", &named, 1);
    ck_assert_msg(driver != NULL, "%s", test_messages());
    assert_path(driver, 0, 2, 1, 3);
    siglq_driver_free(driver);
}
END_TEST

START_TEST(inputs_may_be_pipes)
{
    const struct run result = run("mkfifo pipe; cat cases/irregular-paths.csv > pipe & cat "
                                  "cases/paper-brownian.json | siglq solve /dev/stdin --paths pipe "
                                  "--control-level 2");
    assert_contains(result.out, "335.306093");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, each_spelling_gives_the_same_paths, spellings);
    ADD_EACH(tests, a_mistake_is_named, mistakes);
    tcase_add_test(tests, a_noise_may_be_named_like_a_later_column);
    tcase_add_test(tests, inputs_may_be_pipes);
}
