/* Each mistake gets its line and column, the term at fault and what to write; each limit holds. */
#include "texts.h"

static const struct {
    const char *lines; /* from line 7 on */
    const char *message;
} mistakes[] = {
    /* Characters and tokens. */
    {"cost a = x²", "line 7, column 11: the character \"²\" has no meaning here; write a power"},
    {"cost a = |u| * dt", "column 10: the character \"|\" has no meaning here; write abs(u)"},
    {"minimise shortfall(5%)", "such as 0.05"},
    {"cost a = x $", "column 12: the character \"$\" has no meaning here"},
    {"state z；", "column 8: the character \"；\" has no meaning here"},
    {"cost a = x €", "the character \"€\""},
    {"cost a = x \x01", "the character U+0001"},
    {"cost a = x \x7f", "the character U+007F"},
    {"cost a = x \xe2\x81\xa3", "the character U+2063"},
    {"state d\xe9"
     "bit",
     "line 7, column 8: the byte 0xE9 is not UTF-8; save the file as UTF-8"},
    {"state \x80", "the byte 0x80"},
    {"state \xff", "the byte 0xFF"},
    {"state \xc0\xa0", "the byte 0xC0"},
    {"state \xed\xa0\x80", "the byte 0xED"},
    {"state \xf4\x90\x80\x80", "the byte 0xF4"},
    {"cost a = x ** 2",
     "column 13: expected a number, a name or \"(\", but found \"*\"; write a power"},
    {"cost a = x * * 2", "but found \"*\""},
    {"cost a = 2x",
     "column 11: expected an operator such as *, or the end of the line, but found \"x\""},
    {"cost a = 2e", "but found \"e\""},
    {"cost a = 0x10", "but found \"x10\""},
    {"cost a = x.y", "but found \".\""},
    {"const a = 0,5", "write a number with a decimal point"},
    {"const a = 0, 5", "but found \",\""},
    {"const a = 1e999", "the number \"1e999\" is too large"},
    {"cost a = x // note", "in words they start with #"},
    {"// note", "in words they start with #"},
    {"limit u < 1", "column 9: expected an operator, <=, >= or ==, but found \"<\"; a bound can"},
    {"limit 0 <= u > 1", "write <= or >="},
    {"limit u = 1", "or ==, but found \"=\""},
    {"limit u", "line 7, column 8: expected an operator, <=, >= or ==, but the line ends"},
    {"cost a = (x + y\nlimit u <= 1", "line 7, column 10: this \"(\" is not closed"},
    {"cost a = (x + y", "line 7, column 10: this \"(\" is not closed"},
    {"cost a = (x y)", "column 13: expected an operator or \")\", but found \"y\""},
    {"cost a = x)", "but found \")\""},
    {"cost a = x +", "column 13: expected a number, a name or \"(\", but the line ends"},
    {"cost a = x +\nlimit u <= 1",
     "line 8, column 1: the name \"limit\" is not declared above; if it"},
    {"cost a = x\n  + y",
     "line 8, column 3: a statement cannot start with \"+\"; to continue a line"},
    {"- y", "cannot start with \"-\""},
    {"* y", "cannot start with \"*\""},
    {"\r\n\r\t5", "line 9, column 2: expected a statement, but found \"5\""},
    /* Names. */
    {"state écart\ncost a = écart + ecart",
     "line 8, column 18: the name \"ecart\" is not declared above; did you mean \"écart\"?"},
    {"state 価格差\ncost a = 価差", "did you mean \"価格差\"?"},
    {"const price = 1\nconst prize = 1\ncost a = pirce", "did you mean \"price\"?"},
    {"cost a = X", "did you mean \"x\"?"},
    {"cost a = unheard_of_and_longer_than_a_guess_looks_at", "looks_at\" is not declared above"},
    {"cost a = z\nstate z", "the name \"z\" is not declared above"},
    {"const a = a", "the name \"a\" is not declared above"},
    {"d(x) = dw", "the change of a noise is d(w)"},
    {"d(x) = dy", "the name \"dy\" is not declared above"},
    {"cost a = 2 * effort", "a formula cannot use a cost"},
    {"limit x == 0 at T", "write \"const T = 1\" and \"horizon T\""},
    {"limit x == 0 at horizon", "to use the horizon"},
    {"limit x <= inf", "leave out a bound"},
    {"limit x <= infinity", "leave out a bound"},
    {"cost a = abs u", "a function needs \"(\""},
    {"cost a = w(t)", "\"w\" is not a function: write it alone for its value"},
    {"cost a = t(2)", "\"t\" is not a function"},
    {"cost a = varience(x)", "and shortfall; did you mean \"variance\"?"},
    {"cost a = from", "but found \"from\""},
    {"limit x <= at 1", "but found \"at\""},
    {"state t", "column 7: \"t\" is reserved"},
    {"const dt = 1", "\"dt\" is reserved"},
    {"control at", "\"at\" is reserved"},
    {"noise from", "\"from\" is reserved"},
    {"noise x", "\"x\" is declared twice: it is the state of line 3"},
    {"cost effort = x", "it is the cost of line 6"},
    {"state 2x", "expected a name that starts with a letter"},
    {"state a, b", "which declares one name"},
    {"control selling rate", "one name without spaces"},
    {"noise p level", "\"noise price: level\""},
    {"noise p: levle", "level or sum, but found \"levle\"; did you mean \"level\"?"},
    {"noise p: input", "but found \"input\""},
    {"noise p:\nstate z", "but the line ends"},
    {"input f\ncost a = f * u * dt",
     "line 8, column 10: \"f\" is an input, which only the control sees"},
    {"minimize mean", "did you mean \"minimise\"?"},
    {"dx = u * dt", "\"dx\" is no statement; write d(x)"},
    {"xy", "\"xy\" is none of the statements"},
    {"du = 1", "as in \"const sigma = 0.2\""},
    {"dz", "\"dz\" is none of the statements"},
    /* Habits from elsewhere. */
    {"sigma = 0.2", "as in \"const sigma = 0.2\""},
    {"maximise x", "\"cost gain = -wealth\""},
    {"minimise cvar(0.95)", "write shortfall(0.05)"},
    {"cost a = x^2 at 1", "a cost without dt is paid at the horizon"},
    {"control z >= 0", "\"limit u >= 0\""},
    {"payoff x = call(max(w), 0)", "; write high"},
    {"payoff x = call(w - 1, 0)", "a column of its own"},
    {"payoff x = max(w - 1, 0)", "such as call(move, 0)"},
    {"d(x) = y * w", "\"position * d(move)\""},
    {"d(x) = y * d(w) / w", "a return or 1 / volume in a column"},
    {"state x1\ncost a = z1", "did you mean \"x1\"?"},
    /* Constants and tables. */
    {"table v = 1, 2 from 7\ntable s = 1, 2 from 0.5",
     "line 7, column 7: this table first changes at 7, after the horizon of 1"},
    {"table hourly = 5, 6 from 1, 7 from 2, 8 from 3", "first changes at 1, on the horizon of 1"},
    {"const a = x", "a constant must be made of numbers and constants, but is \"x\""},
    {"state z = 1 + w", "a state's value at time 0 must be made of numbers and constants"},
    {"table v = 1, 2 from 0.5\nconst a = v", "but is \"v\""},
    {"const a = 1 / 0", "\"1 / 0\" divides by zero"},
    {"const a = log(0)", "\"log(0)\" is not a finite number"},
    {"const a = sqrt(-1", "is not a finite number"},
    {"const a = 1e200 * 1e200", "\"1e200 * 1e200\" is not a finite number"},
    {"const a = 1e308 + 1e308", "is not a finite number"},
    {"const a = max(1, 1e308 + 1e308)", "must compare"},
    {"cost a = 1e308 * x + 1e308 * x", "and those like it add up to no finite number"},
    {"cost a = 1 * (y + 1e308 + 1e308)", "is not a finite number"},
    {"cost a = 1 * (y + 1e308) + 1e308", "and those like it add up"},
    {"cost a = exp(-t) * x * dt", "\"exp(-t)\" may take only constants and tables"},
    {"table v = 1, 2", "expected \"from\" and a time"},
    {"table v = 1 from 0.5", "a table's first value holds from 0"},
    {"table v = 1, 2 from 0.5, 3 from 0.5", "column 33: a table's times must rise"},
    {"table v = 1, 0 from 0.5\ncost a = x / v * dt", "\"x / v\" is not a finite number"},
    /* Products. */
    {"cost a = x + 3 * x * y *  # a note\n u",
     "line 7, column 14: \"3 * x * y * u\" passes degree 2"},
    {"cost a = x^3", "\"x^3\" passes degree 2"},
    {"cost a = x^1e300", "passes degree 2"},
    {"cost a = t^33 * dt", "\"t^33\" passes the limit of t^32"},
    {"cost a = x^0.5", "raises a variable or t to the power 0.5"},
    {"cost a = t^-1 * dt", "to the power -1"},
    {"cost a = 2^x", "an exponent must be made of numbers and constants"},
    {"cost a = x / y", "\"x / y\" divides by what is not known in advance"},
    {"cost a = x / (1 + t) * dt", "a divisor is made of constants and tables"},
    {"d(x) = dt * d(w)", "multiplies two changes"},
    {"cost a = x * variance(y)", "only a constant may weigh one"},
    {"cost a = variance(y) * x", "only a constant may weigh one"},
    /* Changes. */
    {"d(x) = u", "column 8: the term \"u\" needs \"* dt\" or \"* d(NOISE)\""},
    {"d(x) = x * u * dt", "the term \"x * u * dt\" multiplies two variables"},
    {"d(x) = (1 + 2 * x * u) * dt", "column 13: the term in \"x * u * dt\" multiplies two"},
    {"d(x) = 3 * (u * dt + 2)", "the term in \"6\" needs"},
    {"table v = 1\nd(x) = v * (u * dt + y)", "the term in \"v * y\" needs"},
    {"table v = 1\nd(x) = v * v * (u * dt + y)", "the term in \"(tables) * y\" needs"},
    {"d(x) = -max(u, 0) / 0.9 * dt",
     "make the control the rate of the stored quantity, and put the losses in the cash"},
    {"d(x) = variance(y) * dt", "belongs in a cost without dt"},
    {"d(x) = dt\nd(x) = dt", "line 8, column 1: \"d(x)\" is stated twice: line 7 has it already"},
    {"d(u) = dt", "expected a state, but \"u\" is a control"},
    {"input f\nd(x) = d(f)", "expected a noise, but \"f\" is an input"},
    {"d(x) = d(y)", "\"d(y)\" cannot stand in a formula"},
    {"d(x) = d(u)", "\"d(u)\" cannot stand in a formula"},
    {"d(x) = d(t)", "is written dt"},
    {"d(x) = d(W)", "did you mean \"w\"?"},
    {"d(x) / dt = u", "as in \"d(x) = u * dt\""},
    {"table v = 1, 2 from 0.5\nd(x) = v * t * dt", "has both t and a table"},
    {"table v = 1, 2 from 0.5\nd(x) = v * dt\nd(y) = t * dt",
     "line 9, column 8: the term \"t * dt\" has t, but a term of the same kind on line 8 has a "
     "table; one coefficient (here b0)"},
    {"table v = 1, 2 from 0.5\ncost a = (t * x + v * y) * dt",
     "has a table, but a term of the same kind on line 8 has t"},
    /* Costs. */
    {"cost a = x^2 * dt + 5 * y^2", "column 21: the term \"5 * y^2\" has no dt, but others"},
    {"cost a = u^2",
     "the term \"u^2\" has a control, but a cost without dt is paid at the horizon"},
    {"cost a = abs(u)", "has a control"},
    {"cost a = t * x", "has t or a table"},
    {"cost a = -x * d(w)", "let a state collect it"},
    {"cost a = u * abs(u) * dt", "multiplies abs or max by a control"},
    {"cost a = abs(x) * dt", "\"abs(x)\" must be of one control alone"},
    {"cost a = abs(u - 1) * dt", "must be of one control alone"},
    {"cost a = abs(u * x) * dt", "must be of one control alone"},
    {"cost a = abs(u * t) * dt", "must be of one control alone"},
    {"cost a = abs(u * dt)", "must be of one control alone"},
    {"table v = 1\ncost a = abs(u * v) * dt", "must be of one control alone"},
    {"cost a = max(u, 1) * dt", "\"max(u, 1)\" must compare one control with 0"},
    {"cost a = max(u + 1, x + 1) * dt", "must compare one control with 0"},
    {"cost a = max(u) * dt", "as in max(u, 0)"},
    {"cost a = variance(x) * dt", "belongs in a cost without dt"},
    {"cost a = -variance(x)", "whose weight cannot be negative"},
    {"cost a = variance(u)", "the term \"u\" cannot stand in a variance"},
    {"cost a = variance(x^2)", "cannot stand in a variance"},
    {"cost a = variance(x * dt)", "cannot stand in a variance"},
    {"cost a = 2 * (x + call(w, 0))", "holds a leg, which belongs in \"payoff STATE = ...\""},
    {"cost a = shortfall(0.1)", "belongs after \"minimise\""},
    {"cost a = mean(x)", "a cost or a constraint is a mean already"},
    {"control v", "line 7, column 9: the control \"v\" moves no state and is in no cost"},
    {"control v\nd(x) = v * dt", "line 7, column 9: nothing holds back the control \"v\""},
    {"cost a = x^2 * dt - 2 * u^2 * dt", "line 6, column 15: the products of controls"},
    {"cost a = -2 * u^2 * dt\nlimit u <= 1", "the products of controls"},
    /* Payoffs. */
    {"payoff x = call(w, 0) - 0.02", "the term \"0.02\" is not a constant times a leg"},
    {"payoff x = t * call(w, 0)", "is not a constant times a leg"},
    {"payoff x = call(y, 0)", "expected a noise, but \"y\" is a state"},
    {"payoff x = call(max(w), 0)", "or mean(), high() or low() of one, but found \"max\""},
    {"payoff x = forward(w)", "and a strike"},
    {"payoff x = put(w, 0)\npayoff x = put(w, 1)", "\"payoff x\" is stated twice"},
    /* Limits and constraints. */
    {"limit abs(u) <= 1", "write -1 <= u <= 1"},
    {"limit x * u <= 1", "multiplies two variables, but a limit"},
    {"limit u <= 1 - t", "column 16: the term \"t\" has t"},
    {"limit u * dt <= 1", "is on values, not on changes"},
    {"limit 0 <= u >= 1", "a chain is A <= B <= C"},
    {"limit 0 == u == 1", "a chain is"},
    {"limit 0 <= u <= 1 <= 2", "a chain is"},
    {"limit 2 <= u <= 1", "line 7, column 1: the bounds cross at t = 0"},
    {"limit 1e308 * u <= -1e308 * u", "a weight here is not a finite number"},
    {"limit 1 <= 2", "contains no state and no control"},
    {"limit x <= w", "contains the noise \"w\" but no control"},
    {"control v\nlimit u + v <= 1", "contains the controls \"u\" and \"v\""},
    {"table v = 1, 0 from 0.5\nlimit v * u >= 1", "line 8, column 1: no value of control 0 (u)"},
    {"limit x == 0 at 2", "column 17: the time is 2, but must lie between 0 and the horizon, 1"},
    {"limit x == 0 at -1", "the time is -1"},
    {"constraint x == 0", "expected \"at\""},
    /* The ledger. */
    {"horizon 2", "\"horizon\" is stated twice: line 1"},
    {"settle begin", "expected mean, start or end"},
    {"ito please", "expected the end of the line"},
    {"carry x y", "expected \",\" or the end of the line"},
    {"carry x\ncost a = w * u * dt",
     "line 8, column 10: with \"carry\", a noise whose value is used must be a level"},
    {"carry x\ncost a = x * y", "the term \"x * y\" is paid at the horizon, but holds a state"},
    {"carry y\ncost a = x * y", "is paid at the horizon, but holds a state"},
    {"carry x\ncost a = variance(y - x)", "the term \"x\" is paid at the horizon"},
    {"carry x\npayoff x = call(w, 0)", "cannot owe a payoff"},
    {"carry x\nconstraint y == 0 at 1",
     "line 8, column 1: constraints do not go with \"carry\", as on line 7"},
    {"cost a = abs(u) * dt\nconstraint y == 0 at 1", "do not go with a spread"},
    {"minimise shortfall(0.1)\nconstraint y == 0 at 1", "do not go with a shortfall"},
    {"minimise shortfall(0.1)\ncost a = variance(x)", "does not go with a shortfall"},
    {"minimise shortfall(5)", "\"shortfall(5)\" needs a share above 0 and at most 1"},
    {"minimise shortfall(0)", "needs a share above 0"},
    {"minimise shortfall(0.1) + shortfall(0.2)", "is a second shortfall"},
    {"minimise -mean", "has a negative weight"},
    {"minimise 0 * mean", "needs a weight above 0"},
    {"minimise mean + x", "the term \"x\" has no place"},
    {"minimise mean * dt", "has no place"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    for (size_t i = 0; i < COUNT(mistakes); i++) {
        page text = new_page(1024);
        add(&text, BASE "%s", mistakes[i].lines);
        INVALID(try_parse(text.text), mistakes[i].message);
        ck_assert_int_eq(strncmp(siglq_context_get_message(context), "line ", 5), 0);
    }
}
END_TEST

START_TEST(what_is_missing_is_named)
{
    INVALID(try_parse(""), "line 1, column 1: the text ends with no horizon");
    INVALID(try_parse("horizon 1\nnoise w\ncontrol u\n"), "no state");
    INVALID(try_parse("horizon 1\nstate x\ncontrol u\n"), "no noise");
    INVALID(try_parse("horizon 1\nnoise w\nstate x\n"), "no control");
    INVALID(try_parse("horizon 0"), "column 9: the horizon is 0, but must be above 0");
    INVALID(try_parse("horizon = 1"), "as in \"horizon 24\"");
    INVALID(try_parse("{\"format\": 1}"), "\"siglq show\" turns it into words");
    FAILS(try_parse(BASE "cost a = 1e308 * x^2\ncost b = 1e308 * x^2"), SIGLQ_NUMERICAL_ERROR,
          "overflows");
    FAILS(try_parse(BASE "cost a = variance(1e200 * x)"), SIGLQ_NUMERICAL_ERROR, "overflows");
}
END_TEST

/* `before`, `count` copies of `format`, each with its number for "@", and `after`. */
static const char *repeat(const char *before, const char *format, int count, const char *after)
{
    page text = new_page(strlen(before) + (size_t)count * (strlen(format) + 16) + 4096);
    add(&text, "%s", before);
    for (int i = 0; i < count; i++) {
        for (const char *next = format; *next != '\0'; next++) {
            add(&text, *next == '@' ? "%d" : "%c", *next == '@' ? i : *next);
        }
    }
    add(&text, "%s", after);
    return text.text;
}

static const char *nest(const char *open, const char *close, int depth)
{
    return repeat(repeat(BASE "const a = ", open, depth, "1"), close, depth, "");
}

START_TEST(each_limit_is_exact)
{
    OK(try_parse(nest("(", ")", 64)));
    INVALID(try_parse(nest("(", ")", 65)), "nested deeper than the limit of 64");
    INVALID(try_parse(nest("sqrt(", ")", 65)), "nested deeper");
    INVALID(try_parse(nest("1^", "", 65)), "nested deeper");
    OK(try_parse(nest("-", "", 10000)));
    OK(try_parse(BASE "cost a = (1 + t)^32 * x * dt"));
    OK(try_parse(repeat(BASE "state ", "a", 255, "")));
    INVALID(try_parse(repeat(BASE "state ", "é", 128, "")),
            "é...\" is longer than the limit of 255");
    OK(try_parse(repeat(BASE, "state x@\n", 1022, "")));
    INVALID(try_parse(repeat(BASE, "state x@\n", 1023, "")), "limit of 1024 states");
    INVALID(try_parse(repeat(BASE, "state x@\n", 1022, "cost a = w")), "values are used pass");
    INVALID(try_parse(repeat(BASE "control a", "é", 100, repeat("\nd(x) = dt * a", "é", 100, ""))),
            "é.\": add a cost");
    INVALID(try_parse(repeat(BASE, "input f@\n", 1024, "")), "1024 noises and inputs");
    INVALID(try_parse(repeat(BASE, "constraint x == 0 at 1\n", 10001, "")),
            "line 10007, column 1: a problem takes at most 10000");

    const size_t size = ((size_t)32 << 20) + 1;
    siglq_problem *problem = NULL;
    INVALID(siglq_problem_parse(context, scratch(size, 1), size, 0, NULL, NULL, &problem),
            "32 MiB");
}
END_TEST

START_TEST(a_short_text_cannot_ask_for_endless_work)
{
    const char *declared = repeat(BASE, "state x@\ncontrol u@\n", 1000, "cost a = (0");
    const char *sum = repeat(declared, " + x@ + u@", 1000, ")^2 * dt");
    INVALID(try_parse(sum), "multiplies out to more than the limit of 2,000,000 terms");

    const char *tables = repeat(BASE, "table v@ = 1, 2 from 1 / (2 + @)\n", 11000, "cost a = (0");
    INVALID(try_parse(repeat(tables, " + v@", 11000, ")^2 * dt")), "the limit of 50,000,000");
    INVALID(try_parse(repeat(tables, " + v@", 11000, ") * dt")), "line 11007, column 15: by here");

    OK(siglq_context_set_memory_limit(context, (size_t)4 << 20));
    FAILS(try_parse(repeat(BASE, "state x@\n", 1000, "cost a = x^2")), SIGLQ_OVER_LIMIT, "memory");
    FAILS(try_parse(tables), SIGLQ_OVER_LIMIT, "memory");
}
END_TEST

MAIN("mistakes", a_mistake_is_located_and_explained, what_is_missing_is_named, each_limit_is_exact,
     a_short_text_cannot_ask_for_endless_work)
