/* The statements. Each function reads what follows the first word of its line. */
#include "language/parser.h"

#include <string.h>

#include "language/text.h"

/* Notes a statement that may be made only once. */
static void state_once(const slq_parser *parser, slq_place *place)
{
    const size_t start = parser->statement;
    const slq_scanner *scanner = &parser->scanner;
    if (place->stated) {
        slq_mistake(scanner, start, "%s is stated twice: line %zu has it already",
                    slq_quote(scanner, start, scanner->previous_end),
                    slq_line_of(scanner, place->start));
    }
    *place = (slq_place){true, start};
}

static void expect_equals_sign(slq_parser *parser)
{
    (void)slq_expect(&parser->scanner, '=', "\"=\"");
}

/* A statement is checked only once it is known to be whole. */
static void expect_end(const slq_parser *parser, const char *expected)
{
    const int kind = parser->scanner.token.kind;
    if (kind != SLQ_LINE_END && kind != SLQ_TEXT_END) {
        slq_unexpected(&parser->scanner, expected);
    }
}

static void expect_formula_end(const slq_parser *parser)
{
    expect_end(parser, "an operator such as *, or the end of the line");
}

/* Reads the formula that ends a line. */
static slq_formula read_last_formula(slq_parser *parser)
{
    const size_t first = slq_read_formula(parser);
    expect_formula_end(parser);
    return slq_take_formula(parser, first);
}

/* ---- Declarations ---- */

static _Noreturn void refuse_repeat(const slq_scanner *scanner, slq_token name, const char *noun,
                                    size_t earlier)
{
    slq_mistake(scanner, name.start, "%s is declared twice: it is the %s of line %zu",
                slq_quote_token(scanner, name), noun, slq_line_of(scanner, earlier));
}

static slq_token read_name(slq_scanner *scanner)
{
    const slq_token name = slq_expect(scanner, SLQ_NAME, "a name that starts with a letter");
    if (name.symbol->noun == SLQ_RESERVED) {
        slq_mistake(scanner, name.start,
                    "%s is reserved, as t, dt, at and from all are; choose another name",
                    slq_quote_token(scanner, name));
    }
    return name;
}

/* Reads a name that is not declared yet. The caller gives it its noun. */
static slq_symbol *read_new_name(slq_parser *parser)
{
    const slq_token name = read_name(&parser->scanner);
    if (name.symbol->noun != SLQ_UNDECLARED) {
        refuse_repeat(&parser->scanner, name, slq_nouns[name.symbol->noun], name.symbol->start);
    }
    name.symbol->start = name.start;
    return name.symbol;
}

/* Declares a state, a control, a noise or an input, and returns its index. */
static size_t read_variable(slq_parser *parser, slq_noun noun, slq_factor_kind kind)
{
    slq_symbol *symbol = read_new_name(parser);
    const bool column = noun == SLQ_NOISE || noun == SLQ_INPUT;
    size_t *counts = parser->counts;
    if ((column ? counts[SLQ_NOISE] + counts[SLQ_INPUT] : counts[noun]) == SLQ_MAX_DIMENSION) {
        slq_mistake(&parser->scanner, symbol->start, "this passes the limit of %d %ss",
                    SLQ_MAX_DIMENSION, column ? "noises and input" : slq_nouns[noun]);
    }
    symbol->noun = noun;
    symbol->term = (slq_term){.weight = 1, .factors = {slq_factor_of(kind, counts[noun])}};
    parser->scanner.names->lists[noun][counts[noun]] = symbol;
    return counts[noun]++;
}

static void expect_declaration_end(const slq_parser *parser)
{
    expect_end(parser, "the end of the line, which declares one name without spaces");
}

static void read_state(slq_parser *parser)
{
    const size_t state = read_variable(parser, SLQ_STATE, SLQ_FACTOR_STATE);
    if (slq_accept(&parser->scanner, '=')) {
        parser->starts[state] = slq_read_constant(parser, "a state's value at time 0");
    } else {
        expect_declaration_end(parser);
    }
}

static void read_control(slq_parser *parser)
{
    (void)read_variable(parser, SLQ_CONTROL, SLQ_FACTOR_CONTROL);
    expect_end(parser, "the end of the line, which declares one name without spaces (a bound is "
                       "another line: \"limit u >= 0\")");
}

static void read_input(slq_parser *parser)
{
    (void)read_variable(parser, SLQ_INPUT, SLQ_FACTOR_NONE);
    expect_declaration_end(parser);
}

static void read_noise(slq_parser *parser)
{
    const size_t noise = read_variable(parser, SLQ_NOISE, SLQ_FACTOR_NOISE);
    if (slq_accept(&parser->scanner, ':')) {
        const char *words[SIGLQ_TRANSFORM_INPUT + 1] = {NULL};
        for (siglq_transform each = 0; each < SIGLQ_TRANSFORM_INPUT; each++) {
            words[each] = slq_transform_name(each);
        }
        parser->stated_transforms[noise] = true;
        parser->transforms[noise] = (siglq_transform)slq_expect_choice(
            &parser->scanner, words, "a transform: difference, relative, log, level or sum");
    }
    expect_end(parser, "the end of the line, as in \"noise price\" or \"noise price: level\"");
}

static void read_const(slq_parser *parser)
{
    slq_symbol *symbol = read_new_name(parser);
    expect_equals_sign(parser);
    const double value = slq_read_constant(parser, "a constant");
    symbol->noun = SLQ_CONSTANT;
    symbol->term.weight = symbol->setting != NULL ? *symbol->setting : value;
}

/* Reads the time of a table's row, which follows `count` others. */
static double read_row_time(slq_parser *parser, const double *times, size_t count)
{
    slq_scanner *scanner = &parser->scanner;
    if (!slq_accept_word(scanner, "from")) {
        if (count > 0) {
            slq_unexpected(scanner, "\"from\" and a time, as in \"table v = 2, 0.5 from 0.1\"");
        }
        return 0;
    }
    const size_t start = scanner->token.start;
    const double time = slq_read_constant(parser, "a time");
    if (count == 0 && time != 0) {
        slq_mistake(scanner, start, "a table's first value holds from 0, not from %.15g", time);
    }
    if (count > 0 && time <= times[count - 1]) {
        slq_mistake(scanner, start, "a table's times must rise, but %.15g follows %.15g", time,
                    times[count - 1]);
    }
    return time;
}

static void read_table(slq_parser *parser)
{
    slq_symbol *symbol = read_new_name(parser);
    SLQ_LIST(double) times = {0};
    SLQ_LIST(double) values = {0};
    expect_equals_sign(parser);
    do {
        const double value = slq_read_constant(parser, "a table's value");
        const double time = read_row_time(parser, times.items, times.count);
        SLQ_APPEND(parser->work, values, value);
        SLQ_APPEND(parser->work, times, time);
    } while (slq_accept(&parser->scanner, ','));
    slq_schedule *schedule = slq_new_schedule(&parser->algebra, times.count, times.items);
    memcpy(schedule->table.values, values.items, values.count * sizeof(double));
    symbol->noun = SLQ_TABLE;
    symbol->term = (slq_term){.weight = 1, .schedule = schedule};
    schedule->name = symbol->name;
}

/* ---- Formulas ---- */

static void read_change(slq_parser *parser)
{
    slq_scanner *scanner = &parser->scanner;
    (void)slq_expect(scanner, '(', "\"(\", as in \"d(x) = u * dt\"");
    const size_t state = slq_read_index(parser, SLQ_STATE);
    (void)slq_expect(scanner, ')', "\")\"");
    state_once(parser, parser->change_places + state);
    (void)slq_expect(scanner, '=', "\"=\", as in \"d(x) = u * dt\"");
    parser->changes[state] = read_last_formula(parser);
    slq_check_change(parser, parser->changes[state]);
}

static void read_cost(slq_parser *parser)
{
    const slq_token name = read_name(&parser->scanner);
    if (name.symbol->cost.stated) {
        refuse_repeat(&parser->scanner, name, "cost", name.symbol->cost.start);
    }
    name.symbol->cost = (slq_place){true, name.start};
    (void)slq_expect(&parser->scanner, '=', "\"=\", as in \"cost impact = u^2 * dt\"");
    const slq_named_cost cost = {name.symbol->name, read_last_formula(parser)};
    slq_check_cost(parser, cost.formula);
    SLQ_APPEND(parser->work, parser->costs, cost);
}

static void read_payoff(slq_parser *parser)
{
    const size_t state = slq_read_index(parser, SLQ_STATE);
    state_once(parser, parser->payoff_places + state);
    expect_equals_sign(parser);
    const slq_formula formula = read_last_formula(parser);
    slq_check_terms(parser, formula, slq_fault_in_payoff);
    slq_payoff_leg *legs = SLQ_KEPT(parser->work, formula.count, slq_payoff_leg);
    for (size_t i = 0; i < formula.count; i++) {
        legs[i] = parser->legs.items[slq_index_of(formula.terms[i].factors[0])];
        legs[i].state = state;
        legs[i].quantity = formula.terms[i].weight;
        legs[i].next = parser->problem->legs;
        parser->problem->legs = legs + i;
    }
}

static bool is_comparison(int kind)
{
    return kind == SLQ_AT_MOST || kind == SLQ_AT_LEAST || kind == SLQ_EQUALS;
}

static void read_relation(slq_parser *parser, bool constraint)
{
    slq_scanner *scanner = &parser->scanner;
    slq_relation relation = {.start = parser->statement, .constraint = constraint, .count = 1};
    relation.sides[0] = slq_take_formula(parser, slq_read_formula(parser));
    relation.comparison = scanner->token.kind;
    if (!is_comparison(relation.comparison)) {
        slq_unexpected(scanner, "an operator, <=, >= or ==");
    }
    while (is_comparison(scanner->token.kind)) {
        const slq_token sign = slq_advance(scanner);
        if (relation.count > 1 &&
            (relation.count > 2 || sign.kind != relation.comparison || sign.kind == SLQ_EQUALS)) {
            slq_mistake(scanner, sign.start,
                        "a chain is A <= B <= C or A >= B >= C; state the rest on another line");
        }
        relation.sides[relation.count++] = slq_take_formula(parser, slq_read_formula(parser));
    }
    if (slq_accept_word(scanner, "at")) {
        relation.at = (slq_place){true, scanner->token.start};
        relation.time = slq_read_constant(parser, "a time");
    } else if (constraint) {
        slq_unexpected(scanner, "\"at\" and the time at which the constraint holds on average");
    }
    expect_formula_end(parser);
    for (size_t i = 0; i < relation.count; i++) {
        slq_check_terms(parser, relation.sides[i], slq_fault_in_side);
    }
    SLQ_APPEND(parser->work, parser->relations, relation);
}

static void read_limit(slq_parser *parser)
{
    read_relation(parser, false);
}

static void read_constraint(slq_parser *parser)
{
    read_relation(parser, true);
}

static void read_minimise(slq_parser *parser)
{
    slq_objective *objective = &parser->problem->objective;
    state_once(parser, &parser->objective_place);
    parser->in_objective = true;
    const slq_formula formula = read_last_formula(parser);
    parser->in_objective = false;
    slq_check_terms(parser, formula, slq_fault_in_objective);
    if (formula.count == 0) {
        slq_mistake(&parser->scanner, parser->statement,
                    "the mean or a shortfall needs a weight above 0");
    }
    objective->stated = true;
    for (const slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        if (slq_kind_of(term->factors[0]) == SLQ_FACTOR_MEAN) {
            objective->mean = term->weight;
        } else if (objective->shortfall == 0) {
            objective->shortfall = term->weight;
            objective->share = parser->shares.items[slq_index_of(term->factors[0])];
        } else {
            slq_refuse_term(parser, term, "is a second shortfall, but an objective takes one");
        }
    }
}

/* ---- Settings ---- */

static void read_horizon(slq_parser *parser)
{
    state_once(parser, &parser->horizon_place);
    if (parser->scanner.token.kind == '=') {
        slq_unexpected(&parser->scanner, "a number, as in \"horizon 24\"");
    }
    const size_t value = parser->scanner.token.start;
    parser->problem->horizon = slq_read_constant(parser, "the horizon");
    expect_formula_end(parser);
    if (parser->problem->horizon <= 0) {
        slq_mistake(&parser->scanner, value, "the horizon is %.15g, but must be above 0",
                    parser->problem->horizon);
    }
}

static void read_ito(slq_parser *parser)
{
    parser->problem->calculus = SIGLQ_CALCULUS_ITO;
    expect_end(parser, "the end of the line");
}

static void read_settle(slq_parser *parser)
{
    state_once(parser, &parser->settle_place);
    parser->problem->settlement = (slq_settlement)slq_expect_choice(
        &parser->scanner, slq_settlement_words, "mean, start or end");
    expect_end(parser, "the end of the line");
}

static void read_carry(slq_parser *parser)
{
    parser->carry_place = (slq_place){true, parser->statement};
    do {
        parser->carried[slq_read_index(parser, SLQ_STATE)] = true;
    } while (slq_accept(&parser->scanner, ','));
    expect_end(parser, "\",\" or the end of the line");
}

static const struct statement {
    const char *word;
    void (*read)(slq_parser *parser);
} STATEMENTS[] = {
    {"horizon", read_horizon},
    {"const", read_const},
    {"table", read_table},
    {"noise", read_noise},
    {"input", read_input},
    {"state", read_state},
    {"control", read_control},
    {"d", read_change},
    {"cost", read_cost},
    {"payoff", read_payoff},
    {"limit", read_limit},
    {"constraint", read_constraint},
    {"ito", read_ito},
    {"settle", read_settle},
    {"carry", read_carry},
    {"minimise", read_minimise},
    {NULL, NULL},
};

static const struct statement *find_statement(const char *word)
{
    const struct statement *statement = STATEMENTS;
    while (statement->word != NULL && strcmp(word, statement->word) != 0) {
        statement++;
    }
    return statement;
}

bool slq_is_statement(const char *word)
{
    return find_statement(word)->word != NULL;
}

static _Noreturn void refuse_statement(const slq_parser *parser)
{
    const slq_scanner *scanner = &parser->scanner;
    const slq_token token = scanner->token;
    const char *quoted = slq_quote_token(scanner, token);
    if (token.kind == '+' || token.kind == '-' || token.kind == '*') {
        slq_mistake(
            scanner, token.start,
            "a statement cannot start with %s; to continue a line, end it with the operator",
            quoted);
    }
    if (token.symbol == NULL) {
        slq_unexpected(scanner, "a statement");
    }
    slq_guess guess = {.word = token.symbol->name};
    const char *rest = guess.word + 1;
    if (guess.word[0] == 'd' && slq_intern(scanner->names, rest, strlen(rest))->noun == SLQ_STATE) {
        slq_mistake(scanner, token.start, "%s is no statement; write d(%s)", quoted, rest);
    }
    if (slq_character_at(scanner, slq_skip_blanks(scanner, token.end, false)).meaning == '=') {
        slq_mistake(
            scanner, token.start,
            "%s is no statement; a line starts with what it states, as in \"const sigma = 0.2\", "
            "\"state x = 1\" or \"cost risk = x^2\"",
            quoted);
    }
    for (const struct statement *each = STATEMENTS; each->word != NULL; each++) {
        slq_guess_word(&guess, each->word);
    }
    slq_mistake(scanner, token.start,
                "%s is none of the statements horizon, const, table, noise, input, state, control, "
                "d(), cost, payoff, limit, constraint, ito, settle, carry and minimise%s",
                quoted, slq_correct(scanner, guess));
}

void slq_read_statements(slq_parser *parser)
{
    slq_scanner *scanner = &parser->scanner;
    while (scanner->token.kind != SLQ_TEXT_END) {
        const slq_symbol *first = scanner->token.symbol;
        const struct statement *statement = find_statement(first != NULL ? first->name : "");
        if (statement->word == NULL) {
            refuse_statement(parser);
        }
        parser->statement = slq_advance(scanner).start;
        statement->read(parser);
        expect_formula_end(parser);
        (void)slq_accept(scanner, SLQ_LINE_END);
    }
}
