/* Which terms each statement allows, and which statements go together. */
#include "language/parser.h"

#include "language/text.h"

static slq_factor_kind kind_of(const slq_term *term)
{
    return slq_kind_of(term->factors[0]);
}

/* A term as the text has it, or else as it was multiplied out. */
static const char *quote_term(const slq_parser *parser, const slq_term *term)
{
    if (term->end > 0) {
        return slq_quote(&parser->scanner, term->start, term->end);
    }
    const bool named = term->schedule != NULL && term->schedule->name != NULL;
    slq_term shown = *term;
    shown.weight = slq_term_is_known(term) && isfinite(term->weight) ? term->weight : 1;
    slq_text text = {.work = parser->work};
    slq_write(&text, "in \"");
    slq_write_term(&text, parser->scanner.names, &shown, named ? term->schedule->name : "(tables)");
    slq_write(&text, "\"");
    return text.bytes.items;
}

void slq_refuse_term(const slq_parser *parser, const slq_term *term, const char *reason)
{
    slq_mistake(&parser->scanner, term->start, "the term %s %s", quote_term(parser, term), reason);
}

void slq_check_terms(const slq_parser *parser, slq_formula formula, slq_fault_fn *find_fault)
{
    for (size_t i = 0; i < formula.count; i++) {
        const char *fault = find_fault(formula.terms + i);
        if (fault != NULL) {
            slq_refuse_term(parser, formula.terms + i, fault);
        }
    }
}

/* The fault of a factor that stands alone, anywhere but in its own statement. */
static const char *misplaced(const slq_term *term)
{
    static const char leg[] = "holds a leg, which belongs in \"payoff STATE = ...\"; a final cost "
                              "in that state is then of the state less its payoff";
    static const char *const faults[] = {
        [SLQ_FACTOR_VARIANCE] = "holds a variance, which belongs in a cost without dt",
        [SLQ_FACTOR_LEG] = leg,
        [SLQ_FACTOR_MEAN] = "holds the mean, which belongs after \"minimise\"",
        [SLQ_FACTOR_SHORTFALL] = "holds a shortfall, which belongs after \"minimise\""};
    return faults[kind_of(term)];
}

static bool varies(const slq_term *term)
{
    return term->power > 0 || term->schedule != NULL;
}

/* Whether a term is a constant times one factor. */
static bool is_plain(const slq_term *term)
{
    return term->factors[1] == 0 && !varies(term) && term->differential == SLQ_BY_NOTHING;
}

/* A coefficient is a polynomial or a table. */
static void check_variation(const slq_parser *parser, const slq_term *term)
{
    const slq_usage *usage = parser->usages + term->coefficient;
    const bool table = term->schedule != NULL;
    const slq_term *other = table ? usage->timed : usage->tabled.items;
    if (table && term->power > 0) {
        slq_refuse_term(parser, term, "has both t and a table, but may use only one of them");
    }
    if (varies(term) && other != NULL) {
        slq_refuse_term(
            parser, term,
            slq_format(parser->work,
                       "has %s, but a term of the same kind on line %zu has %s; one coefficient "
                       "(here %s) may use tables or t, not both",
                       table ? "a table" : "t", slq_line_of(&parser->scanner, other->start),
                       table ? "t" : "a table", slq_coefficient_name(term->coefficient)));
    }
}

/* Gives each term of a cost, or else of a change, its coefficient, and notes what it uses. */
static void note_usage(slq_parser *parser, slq_formula formula, bool cost)
{
    for (slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        term->coefficient = (uint16_t)slq_term_coefficient(term, cost);
        check_variation(parser, term);
        slq_usage *usage = parser->usages + term->coefficient;
        usage->terms++;
        if (usage->first == NULL && term->weight != 0) {
            usage->first = term;
        }
        if (term->power > 0) {
            usage->timed = term;
        }
        if (term->schedule != NULL) {
            SLQ_APPEND(parser->work, usage->tabled, *term);
        }
        for (size_t f = 0; f < 2; f++) {
            const slq_factor_kind kind = slq_kind_of(term->factors[f]);
            if (kind == SLQ_FACTOR_CONTROL || kind == SLQ_FACTOR_SIZE) {
                parser->used_controls[slq_index_of(term->factors[f])] = true;
            }
        }
    }
}

static const char *fault_in_change(const slq_term *term)
{
    if (kind_of(term) == SLQ_FACTOR_SIZE) {
        return "has abs or max, but the dynamics must stay linear: make the control the rate of "
               "the stored quantity, and put the losses in the cash, as a cost";
    }
    if (term->factors[1] != 0) {
        return "multiplies two variables, but a change must be affine (linear, plus a constant) in "
               "the states, controls and noises; a gain is written \"position * d(move)\", and any "
               "other product belongs in a cost";
    }
    if (misplaced(term) == NULL && term->differential == SLQ_BY_NOTHING) {
        return "needs \"* dt\" or \"* d(NOISE)\", as each term of a change does";
    }
    return misplaced(term);
}

void slq_check_change(slq_parser *parser, slq_formula formula)
{
    slq_check_terms(parser, formula, fault_in_change);
    note_usage(parser, formula, false);
}

static const char *fault_in_cost(const slq_term *term)
{
    if (term->differential >= SLQ_BY_NOISE) {
        return "has d(NOISE), which a cost cannot: let a state collect it, as in \"d(wealth) = "
               "position * d(move)\", and write \"cost loss = -wealth\"";
    }
    if (slq_kind_of(term->factors[1]) >= SLQ_FACTOR_CONTROL && kind_of(term) == SLQ_FACTOR_SIZE) {
        return "multiplies abs or max by a control; only something affine in the states and noises "
               "may multiply them";
    }
    return kind_of(term) != SLQ_FACTOR_VARIANCE ? misplaced(term) : NULL;
}

static const char *fault_in_running_cost(const slq_term *term)
{
    if (misplaced(term) == NULL && term->differential == SLQ_BY_NOTHING) {
        return "has no dt, but others in this cost do; multiply it by dt for a running cost, or "
               "give it a cost of its own to be paid at the horizon";
    }
    return misplaced(term);
}

static const char *fault_in_final_cost(const slq_term *term)
{
    if (kind_of(term) == SLQ_FACTOR_CONTROL || kind_of(term) == SLQ_FACTOR_SIZE) {
        return "has a control, but a cost without dt is paid at the horizon, where there is none; "
               "multiply by dt for a running cost";
    }
    if (varies(term)) {
        return "has t or a table, but a cost without dt is paid at the horizon; write the value "
               "there, or multiply by dt for a running cost";
    }
    if (kind_of(term) == SLQ_FACTOR_VARIANCE && term->weight < 0) {
        return "rewards a variance, whose weight cannot be negative";
    }
    return NULL;
}

void slq_check_cost(slq_parser *parser, slq_formula formula)
{
    bool running = false;
    for (size_t i = 0; i < formula.count; i++) {
        running |= formula.terms[i].differential == SLQ_BY_TIME;
    }
    slq_check_terms(parser, formula, fault_in_cost);
    slq_check_terms(parser, formula, running ? fault_in_running_cost : fault_in_final_cost);
    note_usage(parser, formula, true);
}

const char *slq_fault_in_variance(const slq_term *term)
{
    return is_plain(term) && kind_of(term) <= SLQ_FACTOR_NOISE
               ? NULL
               : "cannot stand in a variance, which is of something affine in the states at the "
                 "horizon, with constant weights";
}

const char *slq_fault_in_payoff(const slq_term *term)
{
    return is_plain(term) && kind_of(term) == SLQ_FACTOR_LEG
               ? NULL
               : "is not a constant times a leg: call(x, K), put(x, K), digital(x, K) or "
                 "forward(x, K), where x is a noise, or mean(), high() or low() of one";
}

const char *slq_fault_in_side(const slq_term *term)
{
    if (kind_of(term) == SLQ_FACTOR_SIZE) {
        return "has abs or max, but a limit or a constraint is linear; write -1 <= u <= 1";
    }
    if (term->factors[1] != 0) {
        return "multiplies two variables, but a limit or a constraint is linear";
    }
    if (term->power > 0) {
        return "has t, which a limit or a constraint cannot; use a table, or \"at\" a time";
    }
    if (term->differential != SLQ_BY_NOTHING) {
        return "has dt or d(NOISE), but a limit or a constraint is on values, not on changes";
    }
    return misplaced(term);
}

const char *slq_fault_in_objective(const slq_term *term)
{
    if (!is_plain(term) || kind_of(term) < SLQ_FACTOR_MEAN) {
        return "has no place in \"minimise A * mean + B * shortfall(SHARE)\", which is of the sum "
               "of the costs; state anything else as a cost";
    }
    return term->weight < 0 ? "has a negative weight; to maximise cash, make it a negative cost"
                            : NULL;
}

/* ---- The statements together ---- */

static void check_complete(const slq_parser *parser)
{
    static const char *const examples[] = {
        [SLQ_STATE] = "state x", [SLQ_NOISE] = "noise move", [SLQ_CONTROL] = "control u"};
    const slq_scanner *scanner = &parser->scanner;
    if (!parser->horizon_place.stated) {
        slq_mistake(scanner, scanner->size,
                    "the text ends with no horizon; add \"horizon 1\", say");
    }
    for (slq_noun noun = SLQ_STATE; noun <= SLQ_CONTROL; noun++) {
        if (parser->counts[noun] == 0) {
            slq_mistake(scanner, scanner->size,
                        "the text ends with no %s; add \"%s\", say, even if nothing uses it",
                        slq_nouns[noun], examples[noun]);
        }
    }
}

/* A table that does not change before the horizon, and whose middle row is past it, is in
 * another unit of time. */
static void check_units(const slq_parser *parser)
{
    const double horizon = parser->problem->horizon;
    for (const slq_symbol *symbol = parser->scanner.names->latest; symbol != NULL;
         symbol = symbol->earlier) {
        if (symbol->noun != SLQ_TABLE) {
            continue;
        }
        const slq_table table = symbol->term.schedule->table;
        if (table.times[table.rows / 2] > horizon && table.times[1] >= horizon) {
            slq_mistake(&parser->scanner, symbol->start,
                        "this table first changes at %.15g, %s the horizon of %.15g; are they in "
                        "the same unit?",
                        table.times[1], table.times[1] > horizon ? "after" : "on", horizon);
        }
    }
}

static bool is_carried(const slq_parser *parser, slq_factor factor)
{
    return slq_kind_of(factor) == SLQ_FACTOR_STATE && parser->carried[slq_index_of(factor)];
}

static void refuse_carried(const slq_parser *parser, slq_formula formula)
{
    for (const slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        if (kind_of(term) == SLQ_FACTOR_VARIANCE) {
            refuse_carried(parser, parser->variances.items[slq_index_of(term->factors[0])]);
        }
        if (term->differential == SLQ_BY_NOTHING &&
            (is_carried(parser, term->factors[0]) || is_carried(parser, term->factors[1]))) {
            slq_refuse_term(parser, term,
                            "is paid at the horizon, but holds a state that \"carry\" passes on to "
                            "the next window; drop it, or make it a running cost");
        }
    }
}

static void check_carry(const slq_parser *parser)
{
    const slq_scanner *scanner = &parser->scanner;
    for (size_t d = 0; d < parser->counts[SLQ_NOISE]; d++) {
        if (parser->value_places[d].stated && parser->transforms[d] != SIGLQ_TRANSFORM_LEVEL) {
            slq_mistake(scanner, parser->value_places[d].start,
                        "with \"carry\", a noise whose value is used must be a level, or its "
                        "return to 0 in each window would make money; write \"noise %s: level\"",
                        scanner->names->lists[SLQ_NOISE][d]->name);
        }
    }
    for (const slq_payoff_leg *leg = parser->problem->legs; leg != NULL; leg = leg->next) {
        if (parser->carried[leg->state]) {
            slq_mistake(scanner, parser->payoff_places[leg->state].start,
                        "\"carry\" passes the state \"%s\" on to the next window, so it cannot owe "
                        "a payoff",
                        scanner->names->lists[SLQ_STATE][leg->state]->name);
        }
    }
    for (size_t c = 0; c < parser->costs.count; c++) {
        refuse_carried(parser, parser->costs.items[c].formula);
    }
}

static void refuse_constraints(const slq_parser *parser, const char *rival, size_t start)
{
    for (size_t i = 0; i < parser->relations.count; i++) {
        if (parser->relations.items[i].constraint) {
            slq_mistake(&parser->scanner, parser->relations.items[i].start,
                        "constraints do not go with %s, as on line %zu; write a limit, which holds "
                        "on every path, or a cost",
                        rival, slq_line_of(&parser->scanner, start));
        }
    }
}

void slq_check_whole(const slq_parser *parser)
{
    check_complete(parser);
    check_units(parser);
    const slq_term *fee = parser->usages[SLQ_COST_FEE].first;
    const slq_term *spread = fee != NULL ? fee : parser->usages[SLQ_COST_SPREAD].first;
    if (spread != NULL) {
        refuse_constraints(parser, "a spread (abs or max)", spread->start);
    }
    if (parser->carry_place.stated) {
        check_carry(parser);
        refuse_constraints(parser, "\"carry\"", parser->carry_place.start);
    }
    if (parser->problem->objective.shortfall > 0) {
        const slq_term *variance = parser->usages[SIGLQ_COST_V].first;
        if (variance != NULL) {
            slq_refuse_term(parser, variance,
                            "does not go with a shortfall, since a variance is no cost of one "
                            "path; keep one of the two");
        }
        refuse_constraints(parser, "a shortfall", parser->objective_place.start);
    }
}
