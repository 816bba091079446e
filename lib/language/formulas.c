/* The grammar of a formula:
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = {"+" | "-"} atom ["^" signed]
 *     atom    = number | name | name "(" arguments ")" | "(" sum ")" */
#include "language/parser.h"

#include <string.h>

#include "language/text.h"

enum {
    MOST_DEPTH = 64
};

/* Why a name may be unknown. `nouns` has a bit for each noun that it might have been meant for. */
static const char *explain_unknown(const slq_scanner *scanner, slq_token name, unsigned nouns)
{
    const char *word = name.symbol->name;
    if (word[0] == 'd' &&
        slq_intern(scanner->names, word + 1, strlen(word + 1))->noun == SLQ_NOISE) {
        return slq_format(scanner->work, "; the change of a noise is d(%s)", word + 1);
    }
    if (name.symbol->cost.stated) {
        return "; a cost has that name, but a formula cannot use a cost";
    }
    if (slq_token_is(name, "horizon") || slq_token_is(name, "T")) {
        return "; to use the horizon, write \"const T = 1\" and \"horizon T\"";
    }
    if (slq_token_is(name, "inf") || slq_token_is(name, "infinity")) {
        return "; leave out a bound that there is not, or write 1e20";
    }
    if (slq_is_statement(word)) {
        return "; if it starts a statement, the line before ends in an operator or an open \"(\"";
    }
    if (slq_is_function(word)) {
        return "; a function needs \"(\" after it";
    }
    return slq_suggest(scanner, slq_guess_name(scanner->names, word, nouns));
}

static _Noreturn void refuse_unknown(const slq_scanner *scanner, slq_token name, unsigned nouns)
{
    slq_mistake(scanner, name.start, "the name %s is not declared above%s",
                slq_quote_token(scanner, name), explain_unknown(scanner, name, nouns));
}

size_t slq_read_index(slq_parser *parser, slq_noun noun)
{
    slq_scanner *scanner = &parser->scanner;
    const char *expected = noun == SLQ_STATE ? "the name of a state" : "the name of a noise";
    const slq_token name = slq_expect(scanner, SLQ_NAME, expected);
    const slq_noun found = name.symbol->noun;
    if (found >= SLQ_RESERVED) {
        refuse_unknown(scanner, name, 1U << noun);
    }
    if (found != noun) {
        slq_mistake(scanner, name.start, "expected a %s, but %s is %s %s", slq_nouns[noun],
                    slq_quote_token(scanner, name), found == SLQ_INPUT ? "an" : "a",
                    slq_nouns[found]);
    }
    return slq_index_of(name.symbol->term.factors[0]);
}

static slq_term term_of_name(const slq_parser *parser, slq_token name)
{
    const slq_scanner *scanner = &parser->scanner;
    if (parser->in_objective && slq_token_is(name, "mean")) {
        return (slq_term){.weight = 1, .factors = {slq_factor_of(SLQ_FACTOR_MEAN, 0)}};
    }
    if (name.symbol->noun == SLQ_UNDECLARED) {
        refuse_unknown(scanner, name, (1U << SLQ_RESERVED) - 1);
    }
    if (name.symbol->noun == SLQ_INPUT) {
        slq_mistake(scanner, name.start,
                    "%s is an input, which only the control sees; to use its value in a formula, "
                    "declare it as a noise with \": level\"",
                    slq_quote_token(scanner, name));
    }
    return name.symbol->term;
}

static void descend(slq_parser *parser, size_t start)
{
    if (++parser->depth > MOST_DEPTH) {
        slq_mistake(&parser->scanner, start, "the formula is nested deeper than the limit of %d",
                    MOST_DEPTH);
    }
}

/* Reads what stands in parentheses, after the name of a function or alone. */
static size_t read_enclosed(slq_parser *parser, const slq_token *name)
{
    const size_t open = slq_advance(&parser->scanner).start;
    descend(parser, open);
    const size_t first = name != NULL ? slq_read_call(parser, *name) : slq_read_formula(parser);
    slq_expect_closing(&parser->scanner, open);
    parser->depth--;
    if (name != NULL) {
        slq_label(&parser->algebra, first, name->start);
    }
    return first;
}

static size_t read_atom(slq_parser *parser)
{
    slq_scanner *scanner = &parser->scanner;
    const slq_token token = scanner->token;
    if (token.kind == '(') {
        return read_enclosed(parser, NULL);
    }
    if (slq_accept(scanner, SLQ_NUMBER)) {
        return slq_push(&parser->algebra, token.start, (slq_term){.weight = token.number});
    }
    if (token.kind != SLQ_NAME || slq_token_is(token, "at") || slq_token_is(token, "from")) {
        slq_unexpected(scanner, "a number, a name or \"(\"");
    }
    (void)slq_advance(scanner);
    if (scanner->token.kind == '(') {
        return read_enclosed(parser, &token);
    }
    return slq_push(&parser->algebra, token.start, term_of_name(parser, token));
}

/* Takes a formula of constants off the stack. */
static double take_constant(slq_parser *parser, size_t first, size_t start, const char *what)
{
    const slq_scanner *scanner = &parser->scanner;
    const slq_formula formula = slq_top(&parser->algebra, first);
    if (!slq_formula_is_number(formula)) {
        slq_mistake(scanner, start, "%s must be made of numbers and constants, but is %s", what,
                    slq_quote(scanner, start, scanner->previous_end));
    }
    if (!isfinite(formula.terms->weight)) {
        slq_mistake(scanner, start, "%s is not a finite number",
                    slq_quote(scanner, start, scanner->previous_end));
    }
    parser->algebra.stack.count = first;
    return formula.terms->weight;
}

static size_t read_signed(slq_parser *parser)
{
    slq_scanner *scanner = &parser->scanner;
    bool negative = false;
    while (scanner->token.kind == '-' || scanner->token.kind == '+') {
        negative ^= slq_advance(scanner).kind == '-';
    }
    const size_t start = scanner->token.start;
    const size_t first = read_atom(parser);
    if (slq_accept(scanner, '^')) {
        const size_t exponent_start = scanner->token.start;
        descend(parser, exponent_start);
        const size_t exponent = read_signed(parser);
        parser->depth--;
        slq_raise(&parser->algebra, first,
                  take_constant(parser, exponent, exponent_start, "an exponent"), start);
    }
    if (negative) {
        slq_negate(&parser->algebra, first);
    }
    return first;
}

static size_t read_product(slq_parser *parser)
{
    slq_scanner *scanner = &parser->scanner;
    const size_t start = scanner->token.start;
    const size_t first = read_signed(parser);
    for (;;) {
        if (slq_accept(scanner, '*')) {
            slq_multiply(&parser->algebra, first, read_signed(parser), start);
        } else if (slq_accept(scanner, '/')) {
            slq_divide(&parser->algebra, first, read_signed(parser), start);
        } else {
            return first;
        }
    }
}

size_t slq_read_formula(slq_parser *parser)
{
    slq_scanner *scanner = &parser->scanner;
    const size_t start = scanner->token.start;
    const size_t first = read_product(parser);
    bool more = scanner->token.kind == '+' || scanner->token.kind == '-';
    while (more) {
        const bool subtract = slq_advance(scanner).kind == '-';
        const size_t next = read_product(parser);
        if (subtract) {
            slq_negate(&parser->algebra, next);
        }
        more = scanner->token.kind == '+' || scanner->token.kind == '-';
        slq_collect(&parser->algebra, first, start, !more);
    }
    return first;
}

double slq_read_constant(slq_parser *parser, const char *what)
{
    const size_t start = parser->scanner.token.start;
    return take_constant(parser, slq_read_formula(parser), start, what);
}

/* Whether a factor is the value of a noise, whose first use it notes. */
static bool note_value(slq_parser *parser, slq_factor factor, size_t start)
{
    const bool value = slq_kind_of(factor) == SLQ_FACTOR_NOISE;
    if (value && !parser->value_places[slq_index_of(factor)].stated) {
        parser->value_places[slq_index_of(factor)] = (slq_place){true, start};
    }
    return value;
}

slq_formula slq_take_formula(slq_parser *parser, size_t first)
{
    slq_term *terms = parser->algebra.stack.items + first;
    size_t kept = 0;
    for (size_t i = 0; i < parser->algebra.stack.count - first; i++) {
        if (!isfinite(terms[i].weight)) {
            slq_refuse_term(parser, terms + i, "and those like it add up to no finite number");
        }
        /* A noise's value counts even at a weight of 0, so that no constant changes the gain's
         * shape, and a control fitted with one value runs with another. */
        const bool first_valued = note_value(parser, terms[i].factors[0], terms[i].start);
        const bool second_valued = note_value(parser, terms[i].factors[1], terms[i].start);
        if (terms[i].weight != 0 || first_valued || second_valued) {
            terms[kept++] = terms[i];
        }
    }
    parser->algebra.stack.count = first;
    return (slq_formula){kept, SLQ_KEEP(parser->work, terms, kept)};
}
