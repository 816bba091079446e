/* The functions of a formula. Each reads its arguments, up to their ")", and pushes its value. */
#include "language/parser.h"

#include <string.h>

#include "language/text.h"

typedef struct call {
    slq_parser *parser;
    slq_token name;
    const struct function *function;
} call;

struct function {
    const char *name;
    size_t (*read)(call);
    /* What sets apart those that are read alike. */
    int variant;
    double (*of_one)(double);
};

static _Noreturn void refuse(call self, const char *reason)
{
    slq_scanner *scanner = &self.parser->scanner;
    (void)slq_accept(scanner, ')');
    slq_mistake(scanner, self.name.start, "%s %s",
                slq_quote(scanner, self.name.start, scanner->previous_end), reason);
}

static size_t push_factor(call self, double weight, slq_factor_kind kind, size_t index)
{
    return slq_push(&self.parser->algebra, self.name.start,
                    (slq_term){.weight = weight, .factors = {slq_factor_of(kind, index)}});
}

static size_t read_change(call self)
{
    slq_parser *parser = self.parser;
    const slq_symbol *symbol = parser->scanner.token.symbol;
    if (slq_accept_word(&parser->scanner, "t")) {
        refuse(self, "is written dt");
    }
    if (symbol != NULL && (symbol->noun == SLQ_STATE || symbol->noun == SLQ_CONTROL)) {
        (void)slq_advance(&parser->scanner);
        refuse(self,
               "cannot stand in a formula, where d() takes a noise; write out the terms of a "
               "state's change, and make a quantity a state if its change is to be controlled");
    }
    const size_t noise = slq_read_index(parser, SLQ_NOISE);
    return slq_push(&parser->algebra, self.name.start,
                    (slq_term){.weight = 1, .differential = (uint16_t)(SLQ_BY_NOISE + noise)});
}

/* ---- Functions of constants and tables ---- */

/* Applies a function, if the topmost formula is known. A mistake quotes the ")" that follows. */
static bool apply(call self, size_t first, slq_operation operation)
{
    slq_scanner *scanner = &self.parser->scanner;
    if (!slq_formula_is_known(slq_top(&self.parser->algebra, first))) {
        return false;
    }
    if (scanner->token.kind == ')') {
        scanner->previous_end = scanner->token.end;
    }
    slq_apply(&self.parser->algebra, first, self.name.start, operation);
    return true;
}

static size_t read_elementary(call self)
{
    const size_t first = slq_read_formula(self.parser);
    if (!apply(self, first, (slq_operation){.of_one = self.function->of_one})) {
        refuse(self, "may take only constants and tables; for a function of t, write a polynomial "
                     "or a table");
    }
    return first;
}

/* ---- Spreads ---- */

/* Takes the formula c u off the stack, and pushes size |c u| + sign c u. */
static size_t push_spread(call self, size_t first, double size, double sign)
{
    slq_algebra *algebra = &self.parser->algebra;
    const slq_formula formula = slq_top(algebra, first);
    const slq_term term = *formula.terms;
    if (formula.count > 1 || slq_kind_of(term.factors[0]) != SLQ_FACTOR_CONTROL ||
        term.factors[1] != 0 || term.schedule != NULL || term.power > 0 ||
        term.differential != SLQ_BY_NOTHING) {
        refuse(self,
               "must be of one control alone, as in abs(u), max(u, 0) or max(-u, 0); other factors "
               "go outside, and an option on a noise is a leg of a payoff, such as call(move, 0)");
    }
    const size_t control = slq_index_of(term.factors[0]);
    algebra->stack.count = first;
    (void)push_factor(self, size * fabs(term.weight), SLQ_FACTOR_SIZE, control);
    if (sign != 0) {
        (void)push_factor(self, sign * term.weight, SLQ_FACTOR_CONTROL, control);
    }
    return first;
}

static size_t read_size(call self)
{
    const size_t first = slq_read_formula(self.parser);
    return apply(self, first, (slq_operation){.of_one = fabs}) ? first
                                                               : push_spread(self, first, 1, 0);
}

/* max(x, 0) = (x + |x|) / 2, and min(x, 0) = (x - |x|) / 2. The variant is that sign. */
static size_t read_extreme(call self)
{
    slq_algebra *algebra = &self.parser->algebra;
    const size_t first = slq_read_formula(self.parser);
    (void)slq_expect(&self.parser->scanner, ',', "\",\" and a second argument, as in max(u, 0)");
    const size_t second = slq_read_formula(self.parser);
    slq_term *terms = algebra->stack.items;
    const size_t last = algebra->stack.count - 1;
    double number = HUGE_VAL; /* while neither argument is one */
    if (slq_formula_is_number(slq_top(algebra, second))) {
        number = terms[last].weight;
    } else if (slq_formula_is_number((slq_formula){second - first, terms + first})) {
        number = terms[first].weight;
        terms[first] = terms[last];
    }
    algebra->stack.count = last;
    if (isfinite(number) &&
        apply(self, first,
              (slq_operation){NULL, self.function->variant > 0 ? fmax : fmin, number})) {
        return first;
    }
    if (number != 0) {
        refuse(
            self,
            "must compare one control with 0, as in max(u, 0) or max(-u, 0); each bound is a limit "
            "of its own, and an option on a noise is a leg of a payoff, such as call(move, 0)");
    }
    return push_spread(self, first, self.function->variant / 2.0, 0.5);
}

/* ---- Factors that stand alone ---- */

static size_t read_variance(call self)
{
    slq_parser *parser = self.parser;
    const size_t first = slq_read_formula(parser);
    const slq_formula argument = slq_top(&parser->algebra, first);
    slq_check_terms(parser, argument, slq_fault_in_variance);
    /* Its matrix is filled far faster than terms are multiplied. */
    slq_spend(&parser->algebra, self.name.start,
              (double)argument.count * (double)argument.count / 16);
    for (slq_term *term = argument.terms; term < argument.terms + argument.count; term++) {
        term->weight = term->factors[0] != 0 ? term->weight : 0; /* a constant has no variance */
    }
    const slq_formula kept = slq_take_formula(parser, first);
    SLQ_APPEND(parser->work, parser->variances, kept);
    return push_factor(self, 1, SLQ_FACTOR_VARIANCE, parser->variances.count - 1);
}

static size_t read_leg(call self)
{
    static const char *const expected = "a noise, or mean(), high() or low() of one";
    slq_parser *parser = self.parser;
    slq_scanner *scanner = &parser->scanner;
    slq_payoff_leg leg = {.kind = (siglq_leg)self.function->variant};
    slq_scanner ahead = *scanner;
    (void)slq_expect(&ahead, SLQ_NAME, expected);
    if (ahead.token.kind == '(') {
        leg.fixing = (siglq_fixing)(SIGLQ_FIXING_MEAN +
                                    slq_expect_choice(scanner, slq_fixing_words, expected));
        (void)slq_advance(scanner);
    }
    leg.noise = slq_read_index(parser, SLQ_NOISE);
    if (leg.fixing != SIGLQ_FIXING_LAST) {
        (void)slq_expect(scanner, ')', "\")\"");
    }
    (void)slq_expect(scanner, ',',
                     "\",\" and a strike, as in call(move, 0) (a leg reads one noise, so give a "
                     "spread or a basket a column of its own)");
    leg.strike = slq_read_constant(parser, "a strike");
    SLQ_APPEND(parser->work, parser->legs, leg);
    return push_factor(self, 1, SLQ_FACTOR_LEG, parser->legs.count - 1);
}

static size_t read_shortfall(call self)
{
    slq_parser *parser = self.parser;
    const double share = slq_read_constant(parser, "the share of a shortfall");
    if (!(share > 0 && share <= 1)) {
        refuse(self, "needs a share above 0 and at most 1, such as 0.05 for the worst 5% of paths");
    }
    SLQ_APPEND(parser->work, parser->shares, share);
    return push_factor(self, 1, SLQ_FACTOR_SHORTFALL, parser->shares.count - 1);
}

static size_t read_fixing(call self)
{
    slq_mistake(&self.parser->scanner, self.name.start,
                "%s of a noise can stand only in a leg of a payoff, as in call(mean(move), 0); a "
                "cost or a constraint is a mean already",
                slq_quote_token(&self.parser->scanner, self.name));
}

static const struct function FUNCTIONS[] = {
    {"d", read_change, 0, NULL},
    {"sqrt", read_elementary, 0, sqrt},
    {"exp", read_elementary, 0, exp},
    {"log", read_elementary, 0, log},
    {"abs", read_size, 0, NULL},
    {"max", read_extreme, 1, NULL},
    {"min", read_extreme, -1, NULL},
    {"variance", read_variance, 0, NULL},
    {"call", read_leg, SIGLQ_LEG_CALL, NULL},
    {"put", read_leg, SIGLQ_LEG_PUT, NULL},
    {"digital", read_leg, SIGLQ_LEG_DIGITAL, NULL},
    {"forward", read_leg, SIGLQ_LEG_FORWARD, NULL},
    {"mean", read_fixing, 0, NULL},
    {"high", read_fixing, 0, NULL},
    {"low", read_fixing, 0, NULL},
    {"shortfall", read_shortfall, 0, NULL},
    {NULL, NULL, 0, NULL},
};

static const struct function *find_function(const char *word)
{
    const struct function *function = FUNCTIONS;
    while (function->name != NULL && strcmp(word, function->name) != 0) {
        function++;
    }
    return function;
}

bool slq_is_function(const char *word)
{
    return find_function(word)->name != NULL;
}

size_t slq_read_call(slq_parser *parser, slq_token name)
{
    const slq_scanner *scanner = &parser->scanner;
    slq_guess guess = {.word = name.symbol->name};
    const struct function *function = find_function(guess.word);
    if (function->name != NULL) {
        return function->read((call){parser, name, function});
    }
    const char *quoted = slq_quote_token(scanner, name);
    if (name.symbol->noun != SLQ_UNDECLARED) {
        slq_mistake(scanner, name.start,
                    "%s is not a function: write it alone for its value, and with * to multiply",
                    quoted);
    }
    for (function = FUNCTIONS; function->name != NULL; function++) {
        slq_guess_word(&guess, function->name);
    }
    slq_mistake(scanner, name.start,
                "%s is none of the functions d, abs, max, min, sqrt, exp, log, variance, call, "
                "put, digital, forward and shortfall%s",
                quoted, slq_correct(scanner, guess));
}
