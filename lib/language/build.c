/* Completes the problem that the statements of a text describe, once its sizes are known. */
#include "language/parser.h"

#include "problem/needs.h"

/* Each noise whose value is used becomes a state, whose change is that of the noise. */
static void add_valued_noises(slq_parser *parser)
{
    siglq_problem *problem = parser->problem;
    problem->valued_noises = SLQ_KEPT(parser->work, problem->noises, size_t);
    problem->value_states = SLQ_KEPT(parser->work, problem->noises, size_t);
    slq_term *moves = SLQ_KEPT(parser->work, problem->noises, slq_term);
    for (size_t d = 0; d < problem->noises; d++) {
        if (!parser->value_places[d].stated) {
            continue;
        }
        if (problem->states == SLQ_MAX_DIMENSION) {
            slq_mistake(&parser->scanner, parser->value_places[d].start,
                        "the states and the noises whose values are used pass the limit of %d",
                        SLQ_MAX_DIMENSION);
        }
        moves[d] = (slq_term){.weight = 1,
                              .differential = (uint16_t)(SLQ_BY_NOISE + d),
                              .coefficient = SIGLQ_DYNAMICS_SIGMA0};
        parser->changes[problem->states] = (slq_formula){1, moves + d};
        problem->valued_noises[problem->valued++] = d;
        problem->value_states[d] = problem->states++;
    }
}

static void copy_names(const slq_parser *parser, slq_noun noun, char **names)
{
    for (size_t i = 0; i < parser->counts[noun]; i++) {
        names[i] = parser->scanner.names->lists[noun][i]->name;
    }
}

static void set_columns(slq_parser *parser)
{
    slq_work *work = parser->work;
    siglq_problem *problem = parser->problem;
    const size_t columns = problem->noises + problem->inputs;
    for (size_t i = problem->noises; i < columns; i++) {
        parser->transforms[i] = SIGLQ_TRANSFORM_INPUT;
        parser->stated_transforms[i] = true;
    }
    problem->transforms = SLQ_KEEP(work, parser->transforms, columns);
    problem->stated_transforms = SLQ_KEEP(work, parser->stated_transforms, columns);
    problem->column_names = SLQ_KEPT(work, columns, char *);
    copy_names(parser, SLQ_NOISE, problem->column_names);
    copy_names(parser, SLQ_INPUT, problem->column_names + problem->noises);
}

static void set_variables(const slq_parser *parser)
{
    slq_work *work = parser->work;
    siglq_problem *problem = parser->problem;
    problem->terms[SIGLQ_INITIAL_STATE][0] = SLQ_KEEP(work, parser->starts, problem->states);
    problem->changes = SLQ_KEEP(work, parser->changes, problem->states);
    if (parser->carry_place.stated) {
        problem->carried = SLQ_KEEP(work, parser->carried, problem->states);
    }
    problem->names = SLQ_KEPT(work, problem->states + problem->controls, char *);
    copy_names(parser, SLQ_STATE, problem->names);
    copy_names(parser, SLQ_CONTROL, problem->names + problem->states);
    for (size_t v = 0; v < problem->valued; v++) {
        const size_t noise = problem->valued_noises[v];
        problem->names[problem->value_states[noise]] = problem->column_names[noise];
    }
}

/* A coefficient that uses tables has a row for each time at which any of them changes. */
static void set_rows(slq_parser *parser, siglq_coefficient c)
{
    siglq_problem *problem = parser->problem;
    const slq_usage *usage = parser->usages + c;
    const slq_formula tabled = {usage->tabled.count, usage->tabled.items};
    const slq_table rows = slq_merge_rows(&parser->algebra, tabled.terms->start, &tabled, 1);
    const size_t others = usage->terms - tabled.count; /* are added to every row too */
    slq_spend(&parser->algebra, tabled.terms->start, (double)rows.rows * (double)others);
    /* One row is a constant, which every engine serves. */
    if (rows.rows > 1) {
        problem->tables[c].rows = rows.rows;
        problem->tables[c].times = SLQ_KEEP(parser->work, rows.times, rows.rows);
    }
}

/* Says in the text's own terms why B is not as it must be. */
static _Noreturn void refuse_curvature(const slq_parser *parser)
{
    const siglq_problem *problem = parser->problem;
    slq_symbol *const *symbols = parser->scanner.names->lists[SLQ_CONTROL];
    for (size_t k = 0; slq_problem_needs_definite_b(problem) && k < problem->controls; k++) {
        if (!slq_problem_has_entries(problem, SIGLQ_COST_B, k * problem->controls + k, 1)) {
            slq_mistake(&parser->scanner, symbols[k]->start,
                        "nothing holds back the control \"%.80s\": add a cost such as "
                        "\"0.01 * %.80s^2 * dt\", a spread or limits",
                        symbols[k]->name, symbols[k]->name);
        }
    }
    slq_mistake(
        &parser->scanner, parser->usages[SIGLQ_COST_B].first->start,
        "the products of controls, from here on, must add up to a cost that rises whichever "
        "way the controls move; check their signs (their matrix %s)",
        parser->work->context->message);
}

static void check_controls(const slq_parser *parser)
{
    for (size_t k = 0; k < parser->problem->controls; k++) {
        const slq_symbol *control = parser->scanner.names->lists[SLQ_CONTROL][k];
        if (!parser->used_controls[k]) {
            slq_mistake(&parser->scanner, control->start,
                        "the control \"%s\" moves no state and is in no cost; is a line such as "
                        "\"d(x) = u * dt\" missing?",
                        control->name);
        }
    }
    const siglq_status status = siglq_problem_check(parser->work->context, parser->problem);
    if (status == SIGLQ_INVALID_ARGUMENT) {
        refuse_curvature(parser);
    }
    slq_work_try(parser->work, status);
}

void slq_build(slq_parser *parser)
{
    slq_work *work = parser->work;
    siglq_problem *problem = parser->problem;
    problem->states = parser->counts[SLQ_STATE];
    problem->controls = parser->counts[SLQ_CONTROL];
    problem->noises = parser->counts[SLQ_NOISE];
    problem->inputs = parser->counts[SLQ_INPUT];
    problem->schedule_count = parser->algebra.marks.count;
    problem->cost_count = parser->costs.count;
    problem->costs = SLQ_KEEP(work, parser->costs.items, parser->costs.count);
    problem->variances = SLQ_KEEP(work, parser->variances.items, parser->variances.count);
    add_valued_noises(parser);
    set_columns(parser);
    set_variables(parser);
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        if (parser->usages[c].tabled.count > 0) {
            set_rows(parser, c);
        }
    }
    slq_work_try(work, slq_problem_add_up(work->context, problem));
    for (size_t i = 0; i < parser->relations.count; i++) {
        slq_add_relation(parser, parser->relations.items + i);
    }
    check_controls(parser);
}
