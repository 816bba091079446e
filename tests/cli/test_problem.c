/* The problem file: its spellings, errors that name the key, and the same problems in words. In
 * JSON, ' stands for ". */
#include <glob.h>
#include <math.h>
#include <string.h>

#include "harness.h"
#include "load.h"

#define ONE "{'format': 1, 'states': 1, 'controls': 1, 'noises': 1, 'horizon': 1, "
#define TWO "{'format': 1, 'states': 2, 'controls': 1, 'noises': 1, 'horizon': 1, "
#define PLAIN ONE "'x0': 3,\r\n'dynamics': {'b1': 1}, 'cost': {'B': 2, 'E': 1}}"

static void write_problem(const char *text, const char *encoding)
{
    char json[1024];
    snprintf(json, sizeof json, "%s", text);
    for (char *quote = strchr(json, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    write_encoded("p.json", json, encoding);
}

static const struct {
    const char *text;
    const char *encoding;
} spellings[] = {
    {PLAIN, "UTF-8"},
    {"\uFEFF" PLAIN, "UTF-8"},
    {"\uFEFF" PLAIN, "UTF-16LE"},
    {PLAIN, "UTF-16BE"},
    {ONE "'x0': [3], 'dynamics': {'b1': [[1]], 'sigma2': [[[0]]]}, 'cost': {'B': [2], 'E': 1}}",
     "UTF-8"},
    {ONE "'x0': 3e0, 'calculus': 'ito', 'constraints': [], 'dynamics': {'b1': {'t_powers': 1}},"
         "'cost': {'B': {'t_powers': [2, [[0]]]}, 'E': {'t_powers': [1]}}}",
     "UTF-8"},
    {ONE "'x0': 3, 'limits': [], 'payoff': [], 'names': {'controls': ['u']},"
         "'dynamics': {'b1': {'times': [0], 'values': [[[1]]]}, 'sigma1': 0},"
         "'cost': {'B': {'times': 0, 'values': 2}, 'E': 1, 'V': 0}}",
     "UTF-8"},
    {TWO "'x0': [0, 3], 'dynamics': {'b1': [0, [1]]}, 'cost': {'B': 2, 'E': [[0, 0], [0, 1]]}}",
     "UTF-8"},
};

/* The least of 2 u^2 + (3 + u)^2 is 6. */
START_TEST(each_spelling_gives_the_same_problem)
{
    write_problem(spellings[_i].text, spellings[_i].encoding);
    ck_assert_double_eq_tol(number_at(run_json("solve p.json --control-level 0"), "cost"), 6,
                            1e-10);
    ck_assert_str_eq(read_text("../err"), "");
}
END_TEST

START_TEST(a_name_in_a_code_page_gets_a_warning)
{
    write_problem(ONE "'cost': {'B': 1}, 'names': {'states': ['d\u00e9bit']}}", "CP1252");
    siglq_problem *problem = problem_load(test_session(), "p.json", NULL, 0);
    ck_assert_str_eq(siglq_problem_get_name(problem, SIGLQ_VARIABLE_STATE, 0), "d\u00e9bit");
    assert_contains(test_messages(), "warning: p.json: the file is not UTF-8");
    siglq_problem_free(problem);
}
END_TEST

static const struct {
    const char *text;
    const char *message;
} mistakes[] = {
    {"", "the file is empty"},
    {"[1]", "line 1, column 1: the character \"[\" has no meaning"},
    {"{}", "format is missing"},
    {"{'format': 2, 'novelty': 1}", "format 2 is newer"},
    {"{'format': '1'}", "format must be 1, not the text \"1\""},
    {"{'format': 1, 'states': 1e9}", "states must be a whole number from 1 to 1024"},
    {"{'format': 1, 'states': 1, 'controls': 1.5}", "controls must be a whole number"},
    {"{'format': 1, 'states': 1, 'controls': 1, 'noises': 1}", "horizon is missing"},
    {"{'format': 1, 'states': 1, 'controls': 1, 'noises': 1, 'horizon': -1}", "horizon"},
    {ONE "'X0': 1}", "unknown key \"X0\""},
    {ONE "'\\u001b[2J': 1}", "unknown key \"?[2J\""},
    {ONE "'cost': {'B': 1, 'Q': 1}}", "unknown key \"cost.Q\"; the keys allowed there are A, B,"},
    {ONE "'cost': {'B': {'powers': [1]}}}", "unknown key \"cost.B.powers\""},
    {ONE "'cost': {'B': 1,\n'B': 2}}", "line 2: cost.B: not valid JSON: duplicate"},
    {ONE "'cost': {'B': 1,}}", "line 1: cost: not valid JSON"},
    {ONE "'x0': [1,\n]}", "; remove the comma before it"},
    {"// Units: days\n" PLAIN, "; JSON has no comments"},
    {TWO "\r\r'x0': [1, NaN]}", "line 3: x0[1]: not a finite number"},
    {ONE "'cost': {'B': 1e999}}", "cost.B: not a finite number"},
    {ONE "'cost': []}", "cost must be an object"},
    {ONE "'calculus': 'Ito'}", "calculus must be \"stratonovich\" or \"ito\""},
    {ONE "'x0': null}", "x0 must be a number, not null"},
    {ONE "'x0': [[1]]}", "x0[0] must be a number, not an array of 1"},
    {TWO "'x0': 1}", "x0 must be an array of 2 (one number for each state), not the number 1"},
    {TWO "'dynamics': {'b2': [[1, 2], [3]]}}", "dynamics.b2[1] must be an array of 2"},
    {TWO "'dynamics': {'b0': {'t_powers': [[1, 2], [3, true]]}}}", "b0.t_powers[1][1] must be"},
    {TWO "'cost': {'B': 1, 'A': [[1, 2], [3, 4]]}}", "cost.A: "},
    {ONE "'cost': {'B': {'t_powers': []}}}", "cost.B.t_powers must be an array"},
    {ONE "'cost': {'B': 1, 'E': {'t_powers': [1, 2]}}}", "cost.E cannot depend on t"},
    {ONE "'cost': {'B': {'t_powers': [1, -2]}}}", "positive definite"},
    {ONE "'x0': 1}", "positive definite"},
    {ONE "'constraints': {}}", "constraints must be an array"},
    {ONE "'constraints': [{'state': 1, 'lower': 0}]}", "constraints[0].time is missing"},
    {ONE "'constraints': [{'time': 1, 'min': 0}]}", "unknown key \"constraints[0].min\""},
    {ONE "'constraints': [{'time': 2, 'control': 1, 'lower': 0}]}", "constraints[0]: "},
    {ONE "'cost': {'B': {'values': [1]}}}", "cost.B.times is missing"},
    {ONE "'cost': {'B': {'times': [], 'values': []}}}", "cost.B.times must be an array of times"},
    {ONE "'cost': {'B': {'times': [0]}}}", "cost.B.values is missing"},
    {ONE "'cost': {'B': {'times': [0.1], 'values': [1]}}}", "cost.B.times must start at 0"},
    {ONE "'cost': {'B': {'times': [0, 0.5, 0.5], 'values': [1, 1, 1]}}}", "cost.B.times[2] is 0.5"},
    {ONE "'cost': {'B': {'times': [0, '1'], 'values': [1, 1]}}}",
     "cost.B.times[1] must be a number"},
    {ONE "'cost': {'B': {'times': [0, 0.5], 'values': [1]}}}",
     "cost.B.values must be an array of 2"},
    {ONE "'cost': {'B': {'times': [0, 0.5], 'values': [1, 0]}}}",
     "cost.B: B is not positive definite at t = 0.5"},
    {ONE "'cost': {'B': {'times': [0], 'values': [1], 't_powers': [1]}}}",
     "cost.B must have either"},
    {ONE "'x0': {'times': [0, 0.5], 'values': [1, 2]}}", "x0 cannot depend on t"},
    {TWO "'dynamics': {'sigma2': {'times': [0], 'values': [[[[0, 0]], [[0]]]]}}}",
     "dynamics.sigma2.values[0][1][0] must be an array of 2"},
    {TWO "'dynamics': {'sigma1': 1}}", "dynamics.sigma1 must be an array of 2"},
    {TWO "'cost': {'V': [[1, 2], [2, 1]]}}", "cost.V: V is not positive semidefinite"},
    {ONE "'limits': {}}", "limits must be an array"},
    {ONE "'limits': [1]}", "limits[0] must be an object"},
    {ONE "'limits': [{'lower': 0}]}", "limits[0] must have either"},
    {ONE "'limits': [{'state': 0, 'control': 0}]}", "limits[0] must have either"},
    {TWO "'limits': [{'control': 1}]}",
     "limits[0].control must be the index of a control, from 0 to 0"},
    {TWO "'limits': [{'state': 0.5}]}",
     "limits[0].state must be the index of a state, from 0 to 1"},
    {ONE "'limits': [{'state': 0, 'upper': null}]}", "limits[0].upper must be a number or a table"},
    {ONE "'limits': [{'state': 0, 'time': 2, 'lower': 0}]}", "limits[0]: time is 2"},
    {ONE "'limits': [{'state': 0, 'time': 1, 'lower': {}}]}", "since the limit has a time"},
    {ONE "'limits': [{'state': 0, 'lower': {'t_powers': [1]}}]}",
     "unknown key \"limits[0].lower.t_powers\""},
    {ONE "'limits': [{'state': 0, 'lower': 1, 'upper': {'times': [0, 0.5], 'values': [2, 0]}}]}",
     "limits[0]: the limits of state 0 cross at t = 0.5"},
    {ONE "'payoff': [{'noise': 0, 'kind': 'call'}]}", "payoff[0].state is missing"},
    {ONE "'payoff': [{'state': 0, 'noise': -1}]}", "payoff[0].noise must be the index of a noise"},
    {ONE "'payoff': [{'state': 0, 'noise': 0, 'kind': 'swap'}]}",
     "payoff[0].kind must be \"call\", \"put\", \"digital\" or \"forward\""},
    {ONE "'payoff': [{'state': 0, 'noise': 0, 'kind': 'put', 'on': 1}]}", "payoff[0].on must be"},
    {ONE "'payoff': [{'state': 0, 'noise': 0, 'kind': 'put', 'strike': '1'}]}",
     "payoff[0].strike must be a number"},
    {ONE "'names': {'noises': ['a']}}", "unknown key \"names.noises\""},
    {TWO "'names': {'states': ['a']}}", "names.states must be an array of 2"},
    {ONE "'names': {'controls': [1]}}", "names.controls[0] must be text"},
    {ONE "'names': {'states': ['']}}", "names.states[0]: "},
};

START_TEST(a_mistake_is_named)
{
    write_problem(mistakes[_i].text, "UTF-8");
    ck_assert_ptr_null(problem_load(test_session(), "p.json", NULL, 0));
    ck_assert_int_eq(test_session()->outcome, OUTCOME_BAD_INPUT);
    assert_contains(test_messages(), "siglq: p.json: ");
    assert_contains(test_messages(), mistakes[_i].message);
}
END_TEST

#define SAMPLED "--hurst 0.5 --steps 10 --samples 200 --feedback --control-level 2"
#define RECIPES "cases/../../examples/recipes/"
#define SELLING "{'format': 1, 'controls': 1, 'horizon': 1, "

static void assert_same_cost(const char *one, const char *other, const char *options)
{
    const double expected = number_at(run_json("solve %s %s", one, options), "cost");
    const double cost = number_at(run_json("solve %s %s", other, options), "cost");
    ck_assert_msg(fabs(cost - expected) <= 1e-9 * fabs(expected), "%s costs %.12g, but %s %.12g",
                  one, expected, other, cost);
}

/* Each recipe that matrices can state. */
static const struct {
    const char *words;
    const char *matrices;
} recipes[] = {
    {RECIPES "signal.lq",
     SELLING "'states': 2, 'noises': 2, 'x0': [1, 0],"
             "'dynamics': {'b1': [-1, 0], 'sigma0': [[0, 0], [1, 0]]},"
             "'cost': {'B': 0.1, 'F': [0, -0.5], 'E': [[5, -0.5], [-0.5, 0]]}}"},
    {RECIPES "impact.lq", SELLING
     "'states': 3, 'noises': 1, 'x0': [1, 0, 0],"
     "'dynamics': {'b1': [-1, 1, 0], 'b2': [[0, 0, 0], [0, -5, 0], [0, 0, 0]], 'sigma0': [0, 0, "
     "1]},"
     "'cost': {'B': 0.05, 'F': [0, 0.5, -0.5], 'E': [[5, 0, -0.5], [0, 0, 0], [-0.5, 0, 0]]},"
     "'limits': [{'control': 0, 'lower': 0}, {'state': 0, 'time': 1, 'lower': 0, 'upper': 0}]}"},
    {RECIPES "vwap.lq",
     SELLING "'states': 2, 'noises': 1, 'dynamics': {'b1': [-1, 0], 'sigma0': [0, 1],"
             "'b0': {'times': [0, 0.1, 0.9], 'values': [[2, 0], [0.625, 0], [3, 0]]}},"
             "'cost': {'A': [[20, 0], [0, 0]], 'F': [0, -0.5], 'E': [[5, -0.5], [-0.5, 0]],"
             "'B': {'times': [0, 0.1, 0.9], 'values': [0.025, 0.08, 0.016666666666666666]}}}"},
    {RECIPES "call.lq", ONE "'dynamics': {'sigma1': 1}, 'cost': {'V': 1},"
                            "'payoff': [{'state': 0, 'noise': 0, 'kind': 'call', 'strike': 0}],"
                            "'limits': [{'control': 0, 'lower': 0, 'upper': 1}]}"},
    {RECIPES "portfolio.lq",
     ONE "'x0': 1, 'dynamics': {'b1': 0.2, 'sigma1': 0.25}, 'cost': {'G': -0.5, 'V': 2}}"},
};

START_TEST(a_recipe_costs_what_its_matrices_do)
{
    write_problem(recipes[_i].matrices, "UTF-8");
    assert_same_cost("p.json", recipes[_i].words, SAMPLED);
}
END_TEST

START_TEST(the_cases_in_words_are_the_recipes_and_the_order)
{
    assert_same_cost("cases/order.json", "cases/order.lq", SAMPLED);
    ck_assert_int_eq(run("cmp cases/storage.lq " RECIPES "battery.lq").status, 0);
    ck_assert_int_eq(run("cmp cases/hedge.lq " RECIPES "hedge.lq").status, 0);
}
END_TEST

START_TEST(show_reads_back_for_every_case)
{
    glob_t found;
    ck_assert_int_eq(glob("cases/{*.json,*.lq,limits/*.json,../../examples/recipes/*.lq}",
                          GLOB_BRACE, NULL, &found),
                     0);
    ck_assert_int_eq(run("awk 'BEGIN { OFS = \",\"; print \"a,b,c,d\"; for (i = 0; i < 600; i++) "
                         "print 5 + sin(i), 5 + cos(i * i), sin(3 * i * i), cos(i / 3) }' > s.csv")
                         .status,
                     0);
    size_t solved = 0;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        if (strstr(path, "expected") != NULL || strstr(path, "signatures") != NULL ||
            strstr(path, "tiny-lp") != NULL) {
            continue;
        }
        ck_assert_msg(run("siglq show %s > p.lq && siglq show p.lq | cmp - p.lq", path).status == 0,
                      "%s", path);
        siglq_problem *problem = problem_load(test_session(), path, NULL, 0);
        const size_t columns =
            siglq_problem_get_noises(problem) + siglq_problem_get_inputs(problem);
        siglq_problem_free(problem);
        char options[128] = SAMPLED;
        if (strstr(path, ".lq") != NULL) {
            snprintf(options, sizeof options,
                     "--series s.csv --columns %.*s --window 6 --feedback --control-level 1",
                     (int)(2 * columns - 1), "a,b,c,d");
        }
        const int status = run("siglq solve %s %s", path, options).status;
        if (status == 0) {
            assert_same_cost(path, "p.lq", options);
            solved++;
        } else {
            ck_assert_int_eq(run("siglq solve p.lq %s", options).status, status);
        }
    }
    globfree(&found);
    ck_assert_uint_ge(solved, 30);
}
END_TEST

#define WORDS                                                                                      \
    "# d\u00e9but\r\nhorizon 1\r\nconst start = 3\r\nconst effort = 1\r\nnoise w\r\nstate x = "    \
    "start\r\n"                                                                                    \
    "control u\r\nd(x) = u \u00d7 dt\r\ncost effort = effort * u^2 * dt\r\ncost miss "             \
    "=\u00a0x^2\r\n"

static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "UTF-32", "CP1252"};

/* The least of 2 u^2 + (3 + u)^2 again. */
START_TEST(words_are_read_in_any_encoding_with_constants_set)
{
    write_encoded("p.lq", WORDS, encodings[_i]);
    ck_assert_double_eq_tol(
        number_at(run_json("solve p.lq --control-level 0 --set effort=9 --set ' effort = 4 / 2'"),
                  "cost"),
        6, 1e-10);
}
END_TEST

START_TEST(a_wrong_setting_is_refused)
{
    write_text("p.lq", WORDS);
    assert_fails(run("siglq show p.lq --set efort=1"), 2, "did you mean \"effort\"?");
    assert_fails(run("siglq show p.lq --set effort=0,5"), 2,
                 "--set effort=0,5: expected NAME=VALUE");
    assert_fails(run("siglq show p.lq --set effort=-1"), 2, "p.lq: line 9, column 15: ");
    assert_fails(run("siglq show cases/order.json --set a=1"), 2, "has no constants");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, each_spelling_gives_the_same_problem, spellings);
    tcase_add_test(tests, a_name_in_a_code_page_gets_a_warning);
    ADD_EACH(tests, a_mistake_is_named, mistakes);
    ADD_EACH(tests, a_recipe_costs_what_its_matrices_do, recipes);
    tcase_add_test(tests, the_cases_in_words_are_the_recipes_and_the_order);
    tcase_add_test(tests, show_reads_back_for_every_case);
    ADD_EACH(tests, words_are_read_in_any_encoding_with_constants_set, encodings);
    tcase_add_test(tests, a_wrong_setting_is_refused);
}
