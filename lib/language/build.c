/* Makes the problem that the statements of a text describe. */
#include "language/parser.h"

#include "problem/needs.h"

/* The noises whose values are used. */
static size_t *list_valued(const slq_parser *parser, size_t *count)
{
    size_t *noises = SLQ_KEPT(parser->work, parser->counts[SLQ_NOISE], size_t);
    for (size_t d = 0; d < parser->counts[SLQ_NOISE]; d++) {
        if (!parser->noises[d].value.stated) {
            continue;
        }
        if (parser->counts[SLQ_STATE] + *count == SLQ_MAX_DIMENSION) {
            slq_mistake(&parser->scanner, parser->noises[d].value.start,
                        "the states and the noises whose values are used pass the limit of %d",
                        SLQ_MAX_DIMENSION);
        }
        noises[(*count)++] = d;
    }
    return noises;
}

static void set_columns(const slq_parser *parser, siglq_problem *problem)
{
    const size_t columns = problem->noises + problem->inputs;
    problem->column_names = SLQ_KEPT(parser->work, columns, char *);
    problem->transforms = SLQ_KEPT(parser->work, columns, siglq_transform);
    problem->stated_transforms = SLQ_KEPT(parser->work, columns, bool);
    for (size_t d = 0; d < problem->noises; d++) {
        problem->column_names[d] = parser->names.lists[SLQ_NOISE][d]->name;
        problem->transforms[d] = parser->noises[d].transform;
        problem->stated_transforms[d] = parser->noises[d].has_transform;
    }
    for (size_t i = problem->noises; i < columns; i++) {
        problem->column_names[i] = parser->names.lists[SLQ_INPUT][i - problem->noises]->name;
        problem->transforms[i] = SIGLQ_TRANSFORM_INPUT;
        problem->stated_transforms[i] = true;
    }
}

static void set_variables(const slq_parser *parser, siglq_problem *problem)
{
    slq_work *work = parser->work;
    const size_t declared = slq_declared_states(problem);
    double *start = SLQ_KEPT(work, problem->states, double);
    slq_formula *changes = SLQ_KEPT(work, problem->states, slq_formula);
    slq_term *moves = SLQ_KEPT(work, problem->valued, slq_term);
    bool *carried = SLQ_KEPT(work, problem->states, bool);
    problem->names = SLQ_KEPT(work, problem->states + problem->controls, char *);
    for (size_t i = 0; i < declared; i++) {
        problem->names[i] = parser->names.lists[SLQ_STATE][i]->name;
        start[i] = parser->names.lists[SLQ_STATE][i]->value;
        changes[i] = parser->states[i].change;
        carried[i] = parser->states[i].carried;
    }
    for (size_t v = 0; v < problem->valued; v++) {
        const size_t noise = problem->valued_noises[v];
        problem->names[declared + v] = problem->column_names[noise];
        moves[v] = (slq_term){.weight = 1, .differential = (uint16_t)(SLQ_BY_NOISE + noise)};
        changes[declared + v] = (slq_formula){1, moves + v};
    }
    for (size_t k = 0; k < problem->controls; k++) {
        problem->names[problem->states + k] = parser->names.lists[SLQ_CONTROL][k]->name;
    }
    problem->terms[SIGLQ_INITIAL_STATE][0] = start;
    problem->changes = changes;
    problem->carried = parser->carry_place.stated ? carried : NULL;
}

static void add_legs(const slq_parser *parser, siglq_problem *problem)
{
    for (size_t state = 0; state < parser->counts[SLQ_STATE]; state++) {
        const slq_formula payoff = parser->states[state].payoff;
        for (size_t i = 0; i < payoff.count; i++) {
            const slq_payoff_leg leg = parser->legs.items[slq_index_of(payoff.terms[i].factors[0])];
            slq_work_try(parser->work, siglq_problem_add_leg(parser->work->context, problem, state,
                                                             leg.noise, leg.kind, leg.fixing,
                                                             leg.strike, payoff.terms[i].weight));
        }
    }
}

/* Says in the text's own terms why B is not as it must be. */
static _Noreturn void refuse_curvature(const slq_parser *parser, const siglq_problem *problem)
{
    const size_t controls = problem->controls;
    slq_symbol *const *symbols = parser->names.lists[SLQ_CONTROL];
    for (size_t k = 0; slq_problem_needs_definite_b(problem) && k < controls; k++) {
        if (!slq_problem_has_entries(problem, SIGLQ_COST_B, k * controls + k, 1)) {
            slq_mistake(&parser->scanner, symbols[k]->start,
                        "nothing holds back the control \"%.80s\": add a cost such as "
                        "\"0.01 * %.80s^2 * dt\", a spread or limits",
                        symbols[k]->name, symbols[k]->name);
        }
    }
    size_t start = symbols[0]->start;
    for (size_t c = problem->cost_count; c-- > 0;) {
        const slq_formula formula = problem->costs[c].formula;
        for (size_t i = formula.count; i-- > 0;) {
            if (slq_term_coefficient(formula.terms + i, true) == SIGLQ_COST_B) {
                start = formula.terms[i].start;
            }
        }
    }
    slq_mistake(
        &parser->scanner, start,
        "the products of controls, from here on, must add up to a cost that rises whichever "
        "way the controls move; check their signs (their matrix %s)",
        parser->work->context->message);
}

static void mark_controls(slq_formula formula, bool *used)
{
    for (size_t i = 0; i < formula.count; i++) {
        for (size_t f = 0; f < 2; f++) {
            const slq_factor factor = formula.terms[i].factors[f];
            const slq_factor_kind kind = slq_kind_of(factor);
            if (kind == SLQ_FACTOR_CONTROL || kind == SLQ_FACTOR_SIZE) {
                used[slq_index_of(factor)] = true;
            }
        }
    }
}

static void check_controls_matter(const slq_parser *parser, const siglq_problem *problem)
{
    bool *used = SLQ_SCRATCH(parser->work, problem->controls, bool);
    for (size_t i = 0; i < problem->states; i++) {
        mark_controls(problem->changes[i], used);
    }
    for (size_t c = 0; c < problem->cost_count; c++) {
        mark_controls(problem->costs[c].formula, used);
    }
    for (size_t k = 0; k < problem->controls; k++) {
        const slq_symbol *control = parser->names.lists[SLQ_CONTROL][k];
        if (!used[k]) {
            slq_mistake(&parser->scanner, control->start,
                        "the control \"%s\" moves no state and is in no cost; is a line such as "
                        "\"d(x) = u * dt\" missing?",
                        control->name);
        }
    }
}

void slq_build(slq_parser *parser, siglq_problem **problem)
{
    slq_work *work = parser->work;
    const size_t *counts = parser->counts;
    size_t valued = 0;
    size_t *valued_noises = list_valued(parser, &valued);
    slq_work_try(work, siglq_problem_create(work->context, counts[SLQ_STATE] + valued,
                                            counts[SLQ_CONTROL], counts[SLQ_NOISE], parser->horizon,
                                            problem));
    siglq_problem *self = *problem;
    self->inputs = counts[SLQ_INPUT];
    self->valued = valued;
    self->valued_noises = valued_noises;
    self->calculus = parser->calculus;
    self->settlement = parser->settlement;
    self->objective = parser->objective;
    self->schedule_count = parser->algebra.schedules;
    self->cost_count = parser->costs.count;
    self->costs = slq_work_keep(work, parser->costs.items, self->cost_count, sizeof *self->costs);
    self->variances =
        slq_work_keep(work, parser->variances.items, parser->variances.count, sizeof(slq_formula));
    set_columns(parser, self);
    set_variables(parser, self);
    slq_work_try(work, slq_problem_add_up(work->context, self));
    add_legs(parser, self);
    for (size_t i = 0; i < parser->relations.count; i++) {
        slq_add_relation(parser, self, parser->relations.items + i);
    }
    check_controls_matter(parser, self);
    const siglq_status status = siglq_problem_check(work->context, self);
    if (status == SIGLQ_INVALID_ARGUMENT) {
        refuse_curvature(parser, self);
    }
    slq_work_try(work, status);
    slq_arena_move(&self->arena, &work->kept);
}
