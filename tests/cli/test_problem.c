/* The problem file: its spellings, and errors that name the key. Here ' stands for ". */
#include <string.h>

#include "harness.h"
#include "problem/problem.h"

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
    {TWO "'x0': [0, 3], 'dynamics': {'b1': [0, [1]]}, 'cost': {'B': 2, 'E': [[0, 0], [0, 1]]}}",
     "UTF-8"},
};

/* The least of 2 u^2 + (3 + u)^2 is 6. */
START_TEST(each_spelling_gives_the_same_problem)
{
    write_problem(spellings[_i].text, spellings[_i].encoding);
    ck_assert_double_eq_tol(number_at(run_json("solve p.json --control-level 0"), "cost"), 6,
                            1e-10);
}
END_TEST

static const struct {
    const char *text;
    const char *message;
} mistakes[] = {
    {"", "the file is empty"},
    {"[1]", "the file must be an object, not an array of 1"},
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
};

START_TEST(a_mistake_is_named)
{
    write_problem(mistakes[_i].text, "UTF-8");
    ck_assert_ptr_null(problem_read(test_session(), "p.json"));
    ck_assert_int_eq(test_session()->outcome, OUTCOME_BAD_INPUT);
    assert_contains(test_messages(), "siglq: p.json: ");
    assert_contains(test_messages(), mistakes[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, each_spelling_gives_the_same_problem, spellings);
    ADD_EACH(tests, a_mistake_is_named, mistakes);
}
