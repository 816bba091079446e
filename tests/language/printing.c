/* Words and matrices state the same problems, and what is printed reads back. */
#include "texts.h"

enum {
    ROUNDS = 40
};

static size_t pick(size_t count)
{
    return (size_t)((random_value() + 1) / 2 * (double)count);
}

/* The formula of lq.h, entry by entry. Each index stands for its letter of the shape, and "." for
 * the state whose change it is. */
static const struct {
    siglq_coefficient coefficient;
    const char *factors;
} FORMULA[] = {
    {SIGLQ_DYNAMICS_B0, ".dt"},
    {SIGLQ_DYNAMICS_B1, ".u@ * dt"},
    {SIGLQ_DYNAMICS_B2, ".x@ * dt"},
    {SIGLQ_DYNAMICS_SIGMA0, ".d(w@)"},
    {SIGLQ_DYNAMICS_SIGMA1, ".d(w@) * u@"},
    {SIGLQ_DYNAMICS_SIGMA2, ".d(w@) * x@"},
    {SIGLQ_COST_A, "x@ * x@ * dt"},
    {SIGLQ_COST_B, "u@ * u@ * dt"},
    {SIGLQ_COST_C, "2 * x@ * dt"},
    {SIGLQ_COST_D, "2 * u@ * dt"},
    {SIGLQ_COST_F, "2 * x@ * u@ * dt"},
    {SIGLQ_COST_E, "x@ * x@"},
    {SIGLQ_COST_G, "2 * x@"},
};

/* One problem, as matrices and as the parts of a text. */
typedef struct twins {
    recipe sizes;
    siglq_problem *matrices;
    page head;
    page changes[3];
    page tail;
} twins;

/* Writes `weight` times the factors of one entry. */
static void write_entry(twins *self, size_t row, size_t entry, const char *weight)
{
    const char *factors = FORMULA[row].factors;
    const char *axes = siglq_coefficient_get_shape(FORMULA[row].coefficient);
    size_t indices[3] = {0};
    for (size_t axis = strlen(axes); axis-- > 0;) {
        const size_t extent = axes[axis] == 'N'   ? self->sizes.n
                              : axes[axis] == 'K' ? self->sizes.k
                                                  : self->sizes.d;
        indices[axis] = entry % extent;
        entry /= extent;
    }
    size_t axis = *factors == '.';
    page *text = axis > 0 ? self->changes + indices[0] : &self->tail;
    add(text, " +\n %s * ", weight);
    for (factors += axis; *factors != '\0'; factors++) {
        if (*factors == '@') {
            add(text, "%zu", indices[axis++]);
        } else {
            add(text, "%c", *factors);
        }
    }
}

/* Gives both twins one coefficient of the recipe: as it is, or its first term as a table. */
static void state_coefficient(twins *self, size_t row)
{
    const siglq_coefficient c = FORMULA[row].coefficient;
    const size_t length = coefficient_length(&self->sizes, c);
    double *const *terms = self->sizes.terms[c];
    const bool table = terms[0] != NULL && siglq_coefficient_may_vary(c) && pick(3) == 0;
    if (FORMULA[row].factors[0] != '.') {
        add(&self->tail, "\ncost c%zu = 0", row);
    }
    if (table) {
        const double times[] = {0, 0.3 + 0.1 * random_value(), 0.6};
        const double scales[] = {1, 1.5 + random_value(), 0.5};
        double *values = doubles(3 * length);
        for (size_t i = 0; i < 3 * length; i++) {
            values[i] = scales[i / length] * terms[0][i % length];
        }
        OK(siglq_problem_set_table(context, self->matrices, c, 3, times, values, 3 * length));
        add(&self->head, "table v%zu = 1, %.17g from %.17g, 0.5 from 0.6\n", row, scales[1],
            times[1]);
    }
    for (size_t power = 0; power < (table ? 1 : TERMS); power++) {
        for (size_t i = 0; terms[power] != NULL && i < length; i++) {
            char weight[64];
            snprintf(weight, sizeof weight, table ? "%.17g * v%zu" : "%.17g * t^%zu",
                     terms[power][i], table ? row : power);
            write_entry(self, row, i, weight);
        }
    }
}

/* V = 2 a a' + b b', of two random a and b. */
static void state_variance(twins *self)
{
    const size_t n = self->sizes.n;
    double *v = doubles(n * n);
    add(&self->tail, "\ncost risk = 0");
    for (int weight = 2; weight > 0; weight--) {
        const double *a = random_values(n, 1);
        add(&self->tail, " + %d * variance(7", weight);
        for (size_t i = 0; i < n; i++) {
            add(&self->tail, " + %.17g * x%zu", a[i], i);
            for (size_t j = 0; j < n; j++) {
                v[i * n + j] += weight * a[i] * a[j];
            }
        }
        add(&self->tail, ")");
    }
    OK(siglq_problem_set_coefficient(context, self->matrices, SIGLQ_COST_V, 0, v, n * n));
}

static void state_payoff(twins *self, size_t state)
{
    static const char *const legs[] = {"call", "put", "digital", "forward"};
    static const char *const fixings[] = {"", "mean(", "high(", "low("};
    add(&self->tail, "\npayoff x%zu = 0", state);
    for (size_t count = pick(3); count > 0; count--) {
        const size_t leg = pick(4);
        const size_t fixing = pick(4);
        const size_t noise = pick(self->sizes.d);
        const double *numbers = random_values(2, 0.5);
        OK(siglq_problem_add_leg(context, self->matrices, state, noise, (siglq_leg)leg,
                                 (siglq_fixing)fixing, numbers[0], numbers[1]));
        add(&self->tail, " + %s(%sw%zu%s, %.17g) * %.17g", legs[leg], fixings[fixing], noise,
            fixing > 0 ? ")" : "", numbers[0], numbers[1]);
    }
}

static const char *make_twins(twins *self)
{
    const size_t n = 1 + pick(3);
    const size_t k = 1 + pick(2);
    const size_t d = 1 + pick(2);
    const size_t terms = 1 + pick(TERMS);
    self->sizes = random_recipe(n, k, d, terms, pick(2) == 0);
    if (pick(2) == 0) {
        set_term(&self->sizes, SIGLQ_DYNAMICS_SIGMA1, 0, random_values(n * d * k, 0.3), n * d * k);
    }
    self->matrices = cook(self->sizes);
    self->head = new_page(1 << 16);
    self->tail = new_page(1 << 14);
    add(&self->head, "horizon %.17g\n", self->sizes.horizon);
    for (size_t i = 0; i < n; i++) {
        add(&self->head, "state x%zu = %.17g\n", i, self->sizes.terms[SIGLQ_INITIAL_STATE][0][i]);
        self->changes[i] = new_page(1 << 13);
        state_payoff(self, i);
    }
    for (size_t i = 0; i < k + d; i++) {
        add(&self->head, i < k ? "control u%zu\n" : "noise w%zu\n", i < k ? i : i - k);
    }
    for (size_t row = 0; row < COUNT(FORMULA); row++) {
        state_coefficient(self, row);
    }
    state_variance(self);
    if (pick(2) == 0) {
        OK(siglq_problem_set_calculus(context, self->matrices, SIGLQ_CALCULUS_ITO));
        add(&self->head, "ito\n");
    }
    for (size_t i = 0; i < n; i++) {
        add(&self->head, "d(x%zu) = 0%s\n", i, self->changes[i].text);
    }
    add(&self->head, "%s", self->tail.text);
    return self->head.text;
}

START_TEST(random_problems_cost_the_same_in_every_form)
{
    for (uint64_t round = 0; round < ROUNDS; round++) {
        twins both;
        const siglq_problem *words = parse(make_twins(&both));
        siglq_driver *paths = NULL;
        OK(siglq_driver_create_fractional(context, both.sizes.d, both.sizes.horizon, 0.5, 4, 6,
                                          round, &paths));
        keep_driver(paths);
        const siglq_control *control = random_control(&both.sizes, 2);
        const double cost = cost_of(backtest(control, both.matrices, paths));
        const siglq_problem *forms[] = {words, parse(print(words)), parse(print(both.matrices))};
        for (size_t i = 0; i < COUNT(forms); i++) {
            CLOSE(cost_of(backtest(control, forms[i], paths)), cost, 1e-11);
            ck_assert(strcmp(print(parse(print(forms[i]))), print(forms[i])) == 0);
        }
        release_handles();
    }
}
END_TEST

START_TEST(a_statement_is_printed_in_its_plainest_form)
{
    static const struct {
        const char *lines;
        const char *printed;
    } rows[] = {
        {"limit 1 >= -2 * u + 3 >= -1", "\nlimit 1 <= u <= 2\n"},
        {"limit 2 >= u", "\nlimit u <= 2\n"},
        {"limit 2 == x at 0.5", "\nlimit x == 2 at 0.5\n"},
        {"limit -1e20 <= u <= 1e25", "\nlimit u >= -1e+20\n"},
        {"limit -x <= u <= x + 1", "\nlimit -u - x <= 0\nlimit u - x <= 1\n"},
        {"limit 0 <= u <= 0.1 * w", "\nlimit u >= 0\nlimit u - 0.1 * w <= 0\n"},
        {"limit x == 0 at 0.1 * 3 / 0.3", "\nlimit x == 0 at 1\n"},
        {"limit u == y", "\nlimit u - y == 0\n"},
        {"table v = 1, 1e20 from 0.5\nlimit -1 <= u <= v",
         "\ntable table1 = 1, 1e+20 from 0.5\nlimit -1 <= u <= table1\n"},
        {"table v = 1, 2 from 0.5\nlimit u == v",
         "\ntable table1 = 1, 2 from 0.5\nlimit u == table1\n"},
        {"table v = 1, 2 from 0.5\nlimit u >= v * w",
         "\ntable table1 = -1, -2 from 0.5\nlimit u + table1 * w >= 0\n"},
        {"table v = 1, 2 from 0.5\nconstraint v * x <= v + u at 0.5",
         "\nconstraint 2 * x - u <= 2 at 0.5\n"},
        {"constraint -1 <= 0 * x <= 1 at 0", "\nconstraint -1 <= 0 <= 1 at 0\n"},
        {"table v = 1, 2 from 0.5\nd(x) = v * dt\nd(y) = v * v * (x + y) * v * dt",
         "\ntable v = 1, 2 from 0.5\nd(x) = v * dt\ntable table1 = 1, 8 from 0.5\nd(y) = table1 * "
         "x * dt + table1 * y * dt\n"},
        {"table v = 1, 2 from 1, 3 from 2\nd(x) = v * dt", "\ntable v = 1, 2 from 1\nd(x)"},
        {"table v = 3\nd(x) = v * dt", "\ntable v = 3\nd(x) = v * dt\n"},
        {"cost a = (x + y) * (x - y) + 1", "\ncost a = x^2 - y^2 + 1\n"},
        {"cost a = (max(u, 0) + max(-u, 0)) * t * dt", "\ncost a = t * abs(u) * dt\n"},
        {"cost a = variance(x - w) / 4 + variance(3)",
         "\ncost a = 0.25 * variance(x - w) + variance(0)\n"},
        {"input f\ncarry y\ncarry x\nsettle end", "\nnoise w\ninput f\n"},
        {"carry y\ncarry x\nsettle end", "\nsettle end\ncarry x, y\n"},
        {"carry y\ncost a = x^2 + variance(x)\npayoff x = put(w, 0)", "\ncarry y\n"},
        {"minimise (mean + 3 * shortfall(1 / 20)) / 4",
         "\nminimise 0.25 * mean + 0.75 * shortfall(0.05)\n"},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        page text = new_page(1024);
        add(&text, BASE "%s", rows[i].lines);
        const char *printed = print(parse(text.text));
        ck_assert_msg(strstr(printed, rows[i].printed) != NULL, "%s", printed);
        ck_assert_str_eq(print(parse(printed)), printed);
    }
}
END_TEST

START_TEST(names_become_allowed_and_distinct)
{
    page longest = new_page(256);
    add(&longest, "%255s", "");
    const char *names[][2] = {
        {"price move", "price_move_2"},
        {"price_move", "price_move"},
        {"t", "t_2"},
        {"2 €\n#", "_2____"},
        {NULL, "x5_2"},
        {"x5", "x5"},
        {"d\xe9"
         "bit",
         "d_bit"},
        {"débit", "débit"},
        {"débit", "débit_2"},
        {"w1", "w1"},
        {longest.text, NULL},
        {longest.text, NULL},
    };
    recipe sizes = {.n = COUNT(names), .k = 1, .d = 1, .horizon = 1};
    SET(&sizes, SIGLQ_COST_B, 1);
    siglq_problem *problem = cook(sizes);
    for (size_t i = 0; i < COUNT(names); i++) {
        if (names[i][0] != NULL) {
            OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_STATE, i, names[i][0]));
        }
    }
    const siglq_problem *again = parse(print(problem));
    for (size_t i = 0; names[i][1] != NULL; i++) {
        ck_assert_str_eq(siglq_problem_get_name(again, SIGLQ_VARIABLE_STATE, i), names[i][1]);
    }
    ck_assert_str_eq(siglq_problem_get_column_name(again, 0), "w1_2");
}
END_TEST

static int pay_last(void *data, size_t points, const double *times, const double *values,
                    double *payoff)
{
    (void)data;
    (void)times;
    payoff[0] = values[points - 1];
    return 0;
}

START_TEST(nothing_is_left_out_in_silence)
{
    siglq_problem *problem = parse(BASE);
    char text[8];
    size_t size = 0;
    INVALID(siglq_problem_print(context, problem, text, sizeof text, &size), "capacity is 8");
    ck_assert_uint_eq(size, strlen(print(problem)) + 1);
    INVALID(siglq_problem_print(context, problem, NULL, size, &size), "text is NULL");
    INVALID(siglq_problem_print(context, NULL, NULL, 0, &size), "problem is NULL");
    OK(siglq_problem_set_payoff(context, problem, pay_last, NULL));
    ck_assert_ptr_nonnull(strstr(print(problem), "a function of the path"));
    INVALID(try_parse(print(problem)), "expected the name of a state");
}
END_TEST

MAIN("printing", random_problems_cost_the_same_in_every_form,
     a_statement_is_printed_in_its_plainest_form, names_become_allowed_and_distinct,
     nothing_is_left_out_in_silence)
