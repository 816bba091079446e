/* The grammar of a formula:
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = {"+" | "-"} atom ["^" signed]
 *     atom    = number | name | name "(" arguments ")" | "(" sum ")" */
#include "language/parser.h"

#include "language/text.h"

enum {
    MOST_DEPTH = 64
};

static const char *article(slq_noun noun)
{
    return noun == SLQ_INPUT ? "an" : "a";
}

/* Why a name may be unknown, if it is not misspelt. */
static const char *explain_unknown(const slq_parser *parser, slq_span word)
{
    slq_text text = {.work = parser->work};
    const slq_span rest = {word.text + 1, word.length - 1};
    const slq_symbol *changed =
        word.text[0] == 'd' ? slq_names_find(&parser->names, rest, false) : NULL;
    if (changed != NULL && changed->noun == SLQ_NOISE) {
        slq_write(&text, "; the change of a noise is d(%s)", changed->name);
        return text.bytes.items;
    }
    if (slq_names_find(&parser->names, word, true) != NULL) {
        return "; a cost has that name, but a formula cannot use a cost";
    }
    if (slq_span_is(word, "horizon") || slq_span_is(word, "T")) {
        return "; to use the horizon, write \"const T = 1\" and \"horizon T\"";
    }
    if (slq_span_is(word, "inf") || slq_span_is(word, "infinity")) {
        return "; leave out a bound that there is not, or write 1e20";
    }
    if (slq_is_statement(word)) {
        return "; if it starts a statement, the line before ends in an operator or an open \"(\"";
    }
    return slq_is_function(word) ? "; a function needs \"(\" after it" : NULL;
}

/* `nouns` has a bit for each noun that the name might have been meant for. */
static const slq_symbol *find(const slq_parser *parser, slq_token name, unsigned nouns)
{
    const slq_scanner *scanner = &parser->scanner;
    slq_guess guess = {.word = slq_token_span(scanner, name)};
    const slq_symbol *symbol = slq_names_find(&parser->names, guess.word, false);
    if (symbol != NULL) {
        return symbol;
    }
    const char *advice = explain_unknown(parser, guess.word);
    if (advice == NULL) {
        slq_guess_name(&guess, &parser->names, nouns);
        advice = slq_suggest(scanner, guess);
    }
    slq_mistake(scanner, name.start, "the name %s is not declared above%s",
                slq_quote(scanner, name.start, name.end), advice);
}

const slq_symbol *slq_find_name(slq_parser *parser, slq_token name, slq_noun noun)
{
    const slq_scanner *scanner = &parser->scanner;
    const slq_symbol *symbol = find(parser, name, 1U << noun);
    if (symbol->noun != noun) {
        slq_mistake(scanner, name.start, "expected a %s, but %s is %s %s", slq_nouns[noun],
                    slq_quote(scanner, name.start, name.end), article(symbol->noun),
                    slq_nouns[symbol->noun]);
    }
    return symbol;
}

const slq_symbol *slq_read_name(slq_parser *parser, slq_noun noun)
{
    const char *expected = noun == SLQ_STATE ? "the name of a state" : "the name of a noise";
    return slq_find_name(parser, slq_expect(&parser->scanner, SLQ_NAME, expected), noun);
}

static slq_term term_of_name(const slq_parser *parser, slq_token name)
{
    static const slq_factor_kind kinds[SLQ_COST] = {[SLQ_STATE] = SLQ_FACTOR_STATE,
                                                    [SLQ_NOISE] = SLQ_FACTOR_NOISE,
                                                    [SLQ_CONTROL] = SLQ_FACTOR_CONTROL};
    const slq_scanner *scanner = &parser->scanner;
    const slq_span word = slq_token_span(scanner, name);
    if (slq_span_is(word, "t")) {
        return (slq_term){.weight = 1, .power = 1};
    }
    if (slq_span_is(word, "dt")) {
        return (slq_term){.weight = 1, .differential = SLQ_BY_TIME};
    }
    if (parser->in_objective && slq_span_is(word, "mean")) {
        return (slq_term){.weight = 1, .factors = {slq_factor_of(SLQ_FACTOR_MEAN, 0)}};
    }
    const slq_symbol *symbol = find(parser, name, ~(1U << SLQ_COST));
    if (symbol->noun == SLQ_INPUT) {
        slq_mistake(scanner, name.start,
                    "%s is an input, which only the control sees; to use its value in a formula, "
                    "declare it as a noise with \": level\"",
                    slq_quote(scanner, name.start, name.end));
    }
    return (slq_term){.weight = symbol->noun == SLQ_CONSTANT ? symbol->value : 1,
                      .schedule = symbol->schedule,
                      .factors = {slq_factor_of(kinds[symbol->noun], symbol->index)}};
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
    const slq_span word = slq_token_span(scanner, token);
    if (token.kind != SLQ_NAME || slq_span_is(word, "at") || slq_span_is(word, "from")) {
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
    const slq_term *term = formula.terms;
    if (formula.count > 1 || !slq_term_is_known(term) || term->schedule != NULL) {
        slq_mistake(scanner, start, "%s must be made of numbers and constants, but is %s", what,
                    slq_quote(scanner, start, scanner->previous_end));
    }
    if (!isfinite(term->weight)) {
        slq_mistake(scanner, start, "%s is not a finite number",
                    slq_quote(scanner, start, scanner->previous_end));
    }
    parser->algebra.stack.count = first;
    return term->weight;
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
    if (value && !parser->noises[slq_index_of(factor)].value.stated) {
        parser->noises[slq_index_of(factor)].value = (slq_place){true, start};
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
    return (slq_formula){kept, slq_work_keep(parser->work, terms, kept, sizeof *terms)};
}
