/* What a text means, however it is saved and whatever the host's locale. */
#include <locale.h>
#include <sys/stat.h>
#include <uchar.h>
#include <unistd.h>

#include "texts.h"

START_TEST(formulas_follow_the_rules_of_arithmetic)
{
    const struct {
        const char *text;
        double value;
    } formulas[] = {
        {"20 / 250", 0.08},
        {"1 - 2 - 3", -4},
        {"8 / 4 / 2", 1},
        {"2 + 3 * 4", 14},
        {"2^3^2", 512},
        {"-2^2", -4},
        {"(-2)^2", 4},
        {"2^-1", 0.5},
        {"2 * -+-3", 6},
        {".5 + 5. + 1E+2 + 25e-2", 105.75},
        {"1e−3 × 2 ÷ 4", 0.0005},
        {"（1＋2）＊3", 9},
        {"sqrt(16) + exp(0) + log(1)", 5},
        {"abs(-3) + max(1, 2) + min(1, 2)", 6},
        {"1 +  # a comment\n\n (2\n * 3)\n", 7},
        {"0.1000000000000000055511151231257827", 0.1},
    };
    for (size_t i = 0; i < COUNT(formulas); i++) {
        double value = NAN;
        OK(siglq_formula_evaluate(context, formulas[i].text, &value));
        ck_assert_msg(value == formulas[i].value, "%s is %.17g", formulas[i].text, value);
    }
    INVALID(siglq_formula_evaluate(context, "1 2", &(double){0}), "the end of the formula");
    INVALID(siglq_formula_evaluate(context, NULL, &(double){0}), "text is NULL");
}
END_TEST

/* With u = -2 + 4 t held over four steps, and a noise that the test knows. */
static const double TIMES[] = {0, 0.25, 0.5, 0.75, 1};
static const double NOISE[] = {0, 0.3, -0.2, 0.5, 0.9};
static const double HELD[] = {-2, -1, 0, 1};

static siglq_result *run(const siglq_problem *problem)
{
    siglq_driver *path = NULL;
    siglq_control *control = NULL;
    OK(siglq_driver_create_paths(context, 1, 1, 1, &(size_t){5}, TIMES, NOISE, &path));
    OK(siglq_control_create(context, 1, 1, 1, 1, SIGLQ_TRANSFORM_DIFFERENCE, (double[]){-2, 4, 0},
                            3, &control));
    return backtest(keep_control(control), problem, keep_driver(path));
}

START_TEST(each_named_cost_is_what_a_ledger_says)
{
    const siglq_problem *problem = parse("horizon 1\n"
                                         "table v = 2, 4 from 0.5\n"
                                         "table s = 1 from 0, 3 from 0.25\n"
                                         "noise w\n"
                                         "state x = 3\n"
                                         "control u\n"
                                         "d(x) = u * dt\n"
                                         "cost buy = (5 + w) * max(u, 0) / 0.8 * dt\n"
                                         "cost sell = -(5 + w) * max(0, -2 * u) * dt\n"
                                         "cost short = v * min(u, 0) * dt\n"
                                         "cost impact = (u + w)^2 * s / (1 + v) * sqrt(v) * dt\n"
                                         "cost rent = 7 * dt\n"
                                         "cost nothing = 0\n"
                                         "cost left = (x - w)^2 + 1 + x^0\n"
                                         "settle start\n");
    double ledger[7] = {0};
    double x = 3;
    for (size_t i = 0; i < 4; i++) {
        const double u = HELD[i];
        const double v = i < 2 ? 2 : 4;
        ledger[0] += (5 + NOISE[i]) * fmax(u, 0) / 0.8 / 4;
        ledger[1] -= (5 + NOISE[i]) * fmax(-2 * u, 0) / 4;
        ledger[2] += v * fmin(u, 0) / 4;
        ledger[3] += pow(u + NOISE[i], 2) * (i < 1 ? 1 : 3) / (1 + v) * sqrt(v) / 4;
        x += u / 4;
    }
    ledger[4] = 7;
    ledger[6] = pow(x - NOISE[4], 2) + 2;
    const siglq_problem *both[] = {problem, parse(print(problem))};
    for (size_t i = 0; i < COUNT(both); i++) {
        const siglq_result *result = run(both[i]);
        double terms[7];
        OK(siglq_result_read_array(context, result, SIGLQ_ARRAY_TERMS, terms, 7));
        ALL_CLOSE(terms, ledger, 7, 1e-12);
        CLOSE(cost_of(result), ledger[0] + ledger[1] + ledger[2] + ledger[3] + 7 + ledger[6],
              1e-12);
    }
}
END_TEST

START_TEST(only_four_words_are_reserved)
{
    const siglq_problem *problem = parse("horizon 1\nconst abs = 2\nnoise mean: sum\nnoise level\n"
                                         "state d\nstate cost\ncontrol limit\n"
                                         "d(d) = d * d(mean)\n"
                                         "payoff cost = call(mean, abs) + put(mean(mean), 0)\n"
                                         "cost limit = abs * abs(limit) * dt\n"
                                         "limit limit <= abs\nminimise mean\n");
    ck_assert_str_eq(print(problem), "horizon 1\n\nnoise mean: sum\nnoise level\n"
                                     "state d\nstate cost\ncontrol limit\n\n"
                                     "d(d) = d * d(mean)\nd(cost) = 0\n"
                                     "payoff cost = call(mean, 2) + put(mean(mean), 0)\n\n"
                                     "cost limit = 2 * abs(limit) * dt\n\n"
                                     "limit limit <= 2\n\nminimise mean\n");
}
END_TEST

#define PLAIN "horizon 1\nnoise 𝑤\nstate σ₁ = -1\ncontrol 率\nd(σ₁) = 率 * dt\nlimit -1 <= 率 <= 1"
#define PASTED                                                                                          \
    "# caf\xe9\r\n\thorizon\u00a01\r\n\r\nnoise\u3000𝑤\u200b\rstate σ₁ = −1\u2028control 率\n" \
    "d(σ₁) = 率 × dt # \x01\n\ufefflimit –1 ≤ 率 ⩽ 1\r\n\x1a"

static const void *swap_bytes(const void *text, size_t size, size_t unit)
{
    unsigned char *swapped = scratch(size, 1);
    for (size_t i = 0; i < size; i++) {
        swapped[i] = ((const unsigned char *)text)[i ^ (unit - 1)];
    }
    return swapped;
}

START_TEST(a_text_reads_the_same_however_it_is_saved)
{
    static const char16_t utf16[] = u"\ufeff" PLAIN;
    static const char32_t utf32[] = U"\ufeff" PLAIN;
    const char *expected = print(parse(PLAIN));
    ck_assert_str_eq(print(parse("\ufeff" PLAIN)), expected);
    ck_assert_str_eq(print(parse(PASTED)), expected);
    for (size_t unit = 2; unit <= 4; unit += 2) {
        const size_t size = (unit == 2 ? sizeof utf16 : sizeof utf32) - unit;
        const void *native = unit == 2 ? (const void *)utf16 : utf32;
        const char *orders[] = {native, swap_bytes(native, size, unit)};
        for (size_t i = 0; i < COUNT(orders); i++) {
            ck_assert_str_eq(print(parse_bytes(orders[i], size)), expected);
            ck_assert_str_eq(print(parse_bytes(orders[i] + unit, size - unit)), expected);
        }
    }
    siglq_problem *problem = NULL;
    INVALID(siglq_problem_parse(context, utf16, sizeof utf16 - 3, 0, NULL, NULL, &problem),
            "line 6, column 18: the character \"\ufffd\"");
    INVALID(
        siglq_problem_parse(context, (char16_t[]){' ', 0xD800, 'b'}, 6, 0, NULL, NULL, &problem),
        "column 2: the character \"\ufffd\"");
}
END_TEST

/* Few machines have a locale with a decimal comma installed, so this writes glibc's file for one.
 */
START_TEST(the_locale_of_the_host_plays_no_part)
{
    static const struct {
        uint32_t magic, count, offsets[6];
        char point[4], none[4];
        uint32_t wide_point, wide_none;
        char codeset[8];
    } numeric = {0x20031114, 6, {32, 36, 36, 40, 44, 48}, ",", "", ',', 0, "UTF-8"};
    char folder[] = "/tmp/siglq-locale-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(folder));
    page path = new_page(64);
    add(&path, "%s/LC_NUMERIC", folder);
    FILE *file = fopen(path.text, "wbe");
    ck_assert(file != NULL && fwrite(&numeric, sizeof numeric, 1, file) == 1 && fclose(file) == 0);
    ck_assert_int_eq(setenv("LOCPATH", "/tmp", 1), 0);
    const bool found = setlocale(LC_NUMERIC, folder + strlen("/tmp/")) != NULL;
    ck_assert(unlink(path.text) == 0 && rmdir(folder) == 0 && found);

    const siglq_problem *problem =
        parse("horizon 1.5\nnoise w\nstate x\ncontrol u\nd(x) = u * dt\nlimit u <= 0.25");
    const char *text = print(problem);
    page host = new_page(16);
    add(&host, "%.1f", siglq_problem_get_horizon(problem));
    ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, "C"));
    ck_assert_str_eq(host.text, "1,5");
    ck_assert_ptr_nonnull(strstr(text, "limit u <= 0.25\n"));
}
END_TEST

START_TEST(the_caller_overrides_constants)
{
    const char *text = "const days = 1\nconst years = days / 250\nhorizon years\n"
                       "noise w\nstate x\ncontrol u\nd(x) = u * dt\nlimit u <= days";
    const size_t size = strlen(text);
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, text, size, 2, (const char *[]){"days", "days"},
                           (double[]){5, 20}, &problem));
    CLOSE(siglq_problem_get_horizon(keep_problem(problem)), 0.08, 0);
    const double one[] = {1};
    INVALID(siglq_problem_parse(context, text, size, 1, (const char *[]){"day"}, one, &problem),
            "cannot set \"day\", since no \"const\" declares it; did you mean \"days\"?");
    INVALID(siglq_problem_parse(context, text, size, 1, (const char *[]){"x"}, one, &problem),
            "cannot set \"x\"");
    INVALID(siglq_problem_parse(context, text, size, 1, (const char *[]){"days"}, (double[]){NAN},
                                &problem),
            "must be finite");
    INVALID(siglq_problem_parse(context, text, size, 1, NULL, one, &problem), "names is NULL");
    INVALID(siglq_problem_parse(context, text, size, 1, (const char *[]){NULL}, one, &problem),
            "names[i] is NULL");
    INVALID(siglq_problem_parse(context, NULL, 0, 0, NULL, NULL, &problem), "text is NULL");
    INVALID(siglq_problem_parse(context, text, size, 0, NULL, NULL, NULL), "problem is NULL");
}
END_TEST

static siglq_status load(const char *path, siglq_problem **problem)
{
    return siglq_problem_load_file(context, path, 0, NULL, NULL, problem);
}

START_TEST(a_file_is_loaded_and_tells_what_it_states)
{
    siglq_problem *hedge = NULL;
    OK(siglq_problem_load_file(context, CASES "/hedge.lq", 1, (const char *[]){"spread"},
                               (double[]){0}, &hedge));
    keep_problem(hedge);
    ck_assert_uint_eq(siglq_problem_get_states(hedge), 2);
    ck_assert(siglq_problem_uses_value(hedge, 0) &&
              siglq_problem_uses_value(parse(print(hedge)), 0));
    ck_assert_str_eq(siglq_problem_get_name(hedge, SIGLQ_VARIABLE_CONTROL, 0), "trade");
    ck_assert_ptr_null(siglq_problem_get_name(hedge, SIGLQ_VARIABLE_STATE, 2));
    ck_assert_uint_eq(siglq_problem_get_costs(hedge), 2);
    ck_assert_str_eq(siglq_problem_get_cost_name(hedge, 1), "trading");
    ck_assert_ptr_null(siglq_problem_get_cost_name(hedge, 2));
    ck_assert(siglq_problem_has_objective(hedge) && !siglq_problem_has_carry(hedge));
    ck_assert(siglq_problem_get_mean_weight(hedge) == 0 &&
              siglq_problem_get_shortfall_weight(hedge) == 1 &&
              siglq_problem_get_shortfall_share(hedge) == 0.05);

    const siglq_problem *other =
        parse(BASE "input f\nnoise p: level\ncost a = p * u * dt\ncarry y");
    ck_assert(siglq_problem_get_noises(other) == 2 && siglq_problem_get_inputs(other) == 1);
    ck_assert_str_eq(siglq_problem_get_column_name(other, 2), "f");
    ck_assert_ptr_null(siglq_problem_get_column_name(other, 3));
    ck_assert(!siglq_problem_has_transform(other, 0) && siglq_problem_has_transform(other, 1));
    ck_assert_int_eq(siglq_problem_get_transform(other, 0), SIGLQ_TRANSFORM_DIFFERENCE);
    ck_assert_int_eq(siglq_problem_get_transform(other, 1), SIGLQ_TRANSFORM_LEVEL);
    ck_assert_int_eq(siglq_problem_get_transform(other, 2), SIGLQ_TRANSFORM_INPUT);
    ck_assert(!siglq_problem_uses_value(other, 0) && siglq_problem_uses_value(other, 1));
    ck_assert(!siglq_problem_is_carried(other, 0) && siglq_problem_is_carried(other, 1) &&
              !siglq_problem_is_carried(other, 9));
    ck_assert(!siglq_problem_has_objective(other) && siglq_problem_get_mean_weight(other) == 1);

    siglq_problem *none = NULL;
    FAILS(load(CASES "/absent.lq", &none), SIGLQ_IO_ERROR, "absent.lq: No such file");
    FAILS(load(CASES, &none), SIGLQ_IO_ERROR, "cannot read");
    INVALID(load(CASES "/order.json", &none), "order.json: line 1, column 1: ");
    INVALID(load("/dev/zero", &none), "larger than the limit of 32 MiB");
    INVALID(load(NULL, &none), "path is NULL");
    INVALID(load(CASES "/hedge.lq", NULL), "problem is NULL");
}
END_TEST

START_TEST(the_setters_know_only_the_declared_states)
{
    siglq_problem *problem = parse("horizon 1\nnoise w\nstate x\ncontrol u\n"
                                   "cost a = u^2 * dt\ncost b = x * w\n");
    const double before = cost_of(run(problem));
    OK(siglq_problem_set_coefficient(context, problem, SIGLQ_INITIAL_STATE, 0, &(double){10}, 1));
    CLOSE(cost_of(run(problem)) - before, 10 * NOISE[4], 1e-14);
    INVALID(siglq_problem_set_coefficient(context, problem, SIGLQ_INITIAL_STATE, 0, NOISE, 2),
            "x0 has length 2");
    FAILS(siglq_problem_set_coefficient(context, problem, SIGLQ_COST_B, 0, NOISE, 1),
          SIGLQ_UNAVAILABLE, "only x0 can be set");
    FAILS(siglq_problem_set_table(context, problem, SIGLQ_COST_B, 2, TIMES, NOISE, 2),
          SIGLQ_UNAVAILABLE, "and not B");
    INVALID(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_STATE, 1, 0, 1), "state is 1");
    INVALID(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_STATE, 1, "p"), "state is 1");
    OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_CONTROL, 0, "w"));
    OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, 0, 1));
    OK(siglq_problem_add_constraint(context, problem, 1, &(double){2}, 1, &(double){3}, 1, 0, 0));
    ck_assert_ptr_nonnull(
        strstr(print(problem), "limit 0 <= w_2 <= 1\nconstraint 2 * x + 3 * w_2 == 0 at 1\n"));
}
END_TEST

/* The same problem with the states that a user of matrices would add. */
START_TEST(each_noise_whose_value_is_used_is_a_state_of_its_own)
{
#define COLUMNS "horizon 1\nnoise a\nnoise b\nnoise c\nnoise e\nstate x\ncontrol u\n"
#define LEDGER(a, c, e)                                                                            \
    "d(x) = (u + " e ") * dt + " a " * d(b)\ncost all = (u - " c " + 2 * x)^2 * dt\n"              \
    "cost last = " a " * " e " + variance(x - 3 * " c ")\n"
    const siglq_problem *values = parse(COLUMNS LEDGER("a", "c", "e"));
    const siglq_problem *states = parse(
        COLUMNS
        "state E\nstate C\nstate A\nd(A) = d(a)\nd(C) = d(c)\nd(E) = d(e)\n" LEDGER("A", "C", "E"));
    const siglq_control *control = random_control(&(recipe){.k = 1, .d = 4, .horizon = 1}, 1);
    const siglq_driver *paths = random_paths(4, 1, 5, 3, 6).driver;
    const siglq_result *result = backtest(control, values, paths);
    CLOSE(cost_of(result), cost_of(backtest(control, states, paths)), 1e-12);
    double terms[2];
    OK(siglq_result_read_array(context, result, SIGLQ_ARRAY_TERMS, terms, 2));
    CLOSE(terms[0] + terms[1], cost_of(result), 1e-12);
}
END_TEST

/* The best control is u = 3 w, which leaves only the constant. */
START_TEST(a_gain_has_a_column_for_a_noise_whose_value_is_used)
{
    siglq_riccati *riccati = NULL;
    OK(siglq_riccati_create(
        context, parse("horizon 1\nnoise w\nstate x\ncontrol u\ncost a = ((u - 3 * w)^2 + 2) * dt"),
        &riccati));
    CLOSE(siglq_riccati_get_cost(keep_riccati(riccati)), 2, 1e-12);
    double gain[2];
    OK(siglq_riccati_compute_feedback(context, riccati, 0.5, gain, 2, &(double){0}, 1));
    ALL_CLOSE(gain, ((double[]){0, 3}), 2, 1e-12);
}
END_TEST

START_TEST(sums_of_another_settlement_do_not_merge)
{
    const siglq_driver *paths = fractional(0.5, 4, 8, 1);
    siglq_quadratic *sums = exact_quadratic(parse(BASE "settle start"), paths, 1);
    OK(siglq_quadratic_merge(context, sums, exact_quadratic(parse(BASE "settle start"), paths, 1)));
    INVALID(
        siglq_quadratic_merge(context, sums, exact_quadratic(parse(BASE "settle end"), paths, 1)),
        "problem");
}
END_TEST

MAIN("reading", formulas_follow_the_rules_of_arithmetic, each_named_cost_is_what_a_ledger_says,
     each_noise_whose_value_is_used_is_a_state_of_its_own,
     a_gain_has_a_column_for_a_noise_whose_value_is_used, sums_of_another_settlement_do_not_merge,
     only_four_words_are_reserved, a_text_reads_the_same_however_it_is_saved,
     the_locale_of_the_host_plays_no_part, the_caller_overrides_constants,
     a_file_is_loaded_and_tells_what_it_states, the_setters_know_only_the_declared_states)
