/* Prints any problem as a text that reads back to it. */
#include <stdio.h>
#include <string.h>

#include "control/handle.h"
#include "core/check.h"
#include "language/characters.h"
#include "language/listing.h"
#include "language/text.h"
#include "problem/limits.h"
#include "problem/payoff.h"

enum {
    LINE_BYTES = 72,   /* past which a formula goes on in the next line */
    NUMBER_BYTES = 12, /* for what sets a name apart from another */
    USUAL_NAMES = 4096
};

typedef struct printer {
    slq_listing listing;
    slq_names *names;
    slq_text text;
    SLQ_LIST(const char *) schedules; /* the name of each that is declared, by its number */
    size_t unnamed_schedules;
} printer;

/* ---- Names ---- */

/* Writes `name` with "_" for each character that a name cannot have, in at most `most` bytes. */
static void clean_name(const char *name, size_t most, char *clean)
{
    size_t size = 0;
    if (slq_read_character(name).meaning == SLQ_DIGIT) {
        clean[size++] = '_';
    }
    while (*name != '\0') {
        const slq_character next = slq_read_character(name);
        const size_t length = slq_is_in_name(next) ? next.size : 1;
        if (size + length > most) {
            break;
        }
        memcpy(clean + size, slq_is_in_name(next) ? name : "_", length);
        size += length;
        name += next.size;
    }
    clean[size] = '\0';
}

/* Declares the nearest name to `preferred` that is allowed and free. With `exact`, it declares none
 * but that one, or returns NULL. */
static slq_symbol *claim(printer *self, const char *preferred, slq_noun noun, bool exact)
{
    char name[SLQ_MAX_NAME + 1];
    clean_name(preferred, SLQ_MAX_NAME, name);
    slq_symbol *symbol = slq_intern(self->names, name, strlen(name));
    if (exact && (symbol->noun != SLQ_UNDECLARED || strcmp(name, preferred) != 0)) {
        return NULL;
    }
    for (unsigned number = 2; symbol->noun != SLQ_UNDECLARED; number++) {
        clean_name(preferred, SLQ_MAX_NAME - NUMBER_BYTES, name);
        snprintf(name + strlen(name), NUMBER_BYTES, "_%u", number);
        symbol = slq_intern(self->names, name, strlen(name));
    }
    symbol->noun = noun;
    return symbol;
}

/* Names that can stay as they are do so, and the others then make way. */
static void name_variables(printer *self)
{
    const siglq_problem *problem = &self->listing.problem;
    const struct {
        size_t count;
        char *const *names; /* or NULL */
        size_t first;
        char letter;
    } lists[SLQ_LISTED_NOUNS] = {
        [SLQ_STATE] = {slq_declared_states(problem), problem->names, 0, 'x'},
        [SLQ_NOISE] = {problem->noises, problem->column_names, 0, 'w'},
        [SLQ_CONTROL] = {problem->controls, problem->names, problem->states, 'u'},
        [SLQ_INPUT] = {problem->inputs, problem->column_names, problem->noises, 'i'}};
    for (int pass = 0; pass < 2; pass++) {
        for (slq_noun noun = 0; noun < SLQ_LISTED_NOUNS; noun++) {
            for (size_t i = 0; i < lists[noun].count; i++) {
                const char *name =
                    lists[noun].names != NULL ? lists[noun].names[lists[noun].first + i] : NULL;
                if (name == NULL && pass > 0) {
                    name = slq_format(self->text.work, "%c%zu", lists[noun].letter, i + 1);
                }
                if (name != NULL && self->names->lists[noun][i] == NULL) {
                    self->names->lists[noun][i] = claim(self, name, noun, pass == 0);
                }
            }
        }
    }
}

static const char *name_of(const printer *self, slq_noun noun, size_t index)
{
    return self->names->lists[noun][index]->name;
}

/* ---- Formulas ---- */

/* Follows an operator with a space, or with a new line if this one is long. */
static void write_gap(slq_text *text)
{
    size_t length = 0;
    while (length < text->bytes.count &&
           text->bytes.items[text->bytes.count - 1 - length] != '\n') {
        length++;
    }
    slq_write(text, "%s", length > LINE_BYTES ? "\n    " : " ");
}

static void write_paragraph_end(slq_text *text)
{
    if (text->bytes.items[text->bytes.count - 2] != '\n') {
        slq_write(text, "\n");
    }
}

/* An infinite bound is written as people write it. */
static double finite_of(double bound)
{
    return isinf(bound) ? copysign(SLQ_NO_BOUND, bound) : bound;
}

static void declare_schedule(printer *self, const slq_schedule *schedule)
{
    slq_text *text = &self->text;
    const slq_table table = schedule->table;
    const char *name = schedule->name;
    if (name == NULL) {
        name = slq_format(text->work, "table%zu", ++self->unnamed_schedules);
    }
    name = claim(self, name, SLQ_TABLE, false)->name;
    self->schedules.items[schedule->number] = name;
    slq_write(text, "table %s = %s", name, slq_digits_of(text, finite_of(table.values[0])).text);
    const size_t last = slq_table_row(table, self->listing.problem.horizon);
    for (size_t row = 1; row <= last; row++) {
        slq_write(text, ",");
        write_gap(text);
        slq_write(text, "%s from %s", slq_digits_of(text, finite_of(table.values[row])).text,
                  slq_digits_of(text, table.times[row]).text);
    }
    slq_write(text, "\n");
}

/* Declares the tables of a formula, before the line that holds it. */
static void declare_schedules(printer *self, slq_formula formula)
{
    SLQ_RESERVE(self->text.work, self->schedules, self->listing.problem.schedule_count);
    for (size_t i = 0; i < formula.count; i++) {
        const slq_schedule *schedule = formula.terms[i].schedule;
        if (schedule != NULL && self->schedules.items[schedule->number] == NULL) {
            declare_schedule(self, schedule);
        }
    }
}

/* Writes the sign that joins a term to those before it. */
static void write_sign(slq_text *text, double weight, bool first)
{
    if (first) {
        slq_write(text, "%s", weight < 0 ? "-" : "");
    } else {
        slq_write(text, "%s", weight < 0 ? " -" : " +");
        write_gap(text);
    }
}

/* Writes the sign and the weight of a factor that stands alone. */
static void write_weight(slq_text *text, double weight, bool first)
{
    write_sign(text, weight, first);
    if (fabs(weight) != 1) {
        slq_write(text, "%s * ", slq_digits_of(text, fabs(weight)).text);
    }
}

static void write_formula(printer *self, slq_formula formula)
{
    slq_text *text = &self->text;
    slq_write(text, "%s", formula.count == 0 ? "0" : "");
    for (size_t i = 0; i < formula.count; i++) {
        slq_term term = formula.terms[i];
        if (slq_kind_of(term.factors[0]) == SLQ_FACTOR_VARIANCE) {
            write_weight(text, term.weight, i == 0);
            slq_write(text, "variance(");
            write_formula(self, self->listing.problem.variances[slq_index_of(term.factors[0])]);
            slq_write(text, ")");
            continue;
        }
        term.weight = term.factors[0] == 0 ? finite_of(term.weight) : term.weight;
        write_sign(text, term.weight, i == 0);
        slq_write_term(text, self->names, &term,
                       term.schedule != NULL ? self->schedules.items[term.schedule->number] : NULL);
    }
}

/* Writes a line of the form `before` `name` `after` = formula. */
static void write_definition(printer *self, const char *before, const char *name, const char *after,
                             slq_formula formula)
{
    declare_schedules(self, formula);
    slq_write(&self->text, "%s%s%s = ", before, name, after);
    write_formula(self, formula);
    slq_write(&self->text, "\n");
}

/* ---- Statements ---- */

static void write_declarations(printer *self)
{
    const siglq_problem *problem = &self->listing.problem;
    const double *start = problem->terms[SIGLQ_INITIAL_STATE][0];
    slq_text *text = &self->text;
    slq_write(text, "horizon %s\n\n", slq_digits_of(text, problem->horizon).text);
    for (size_t d = 0; d < problem->noises; d++) {
        slq_write(text, "noise %s", name_of(self, SLQ_NOISE, d));
        if (siglq_problem_has_transform(problem, d)) {
            slq_write(text, ": %s", slq_transform_name(problem->transforms[d]));
        }
        slq_write(text, "\n");
    }
    for (size_t i = 0; i < problem->inputs; i++) {
        slq_write(text, "input %s\n", name_of(self, SLQ_INPUT, i));
    }
    for (size_t i = 0; i < slq_declared_states(problem); i++) {
        slq_write(text, "state %s", name_of(self, SLQ_STATE, i));
        if (start != NULL && start[i] != 0) {
            slq_write(text, " = %s", slq_digits_of(text, start[i]).text);
        }
        slq_write(text, "\n");
    }
    for (size_t k = 0; k < problem->controls; k++) {
        slq_write(text, "control %s\n", name_of(self, SLQ_CONTROL, k));
    }
}

static void write_leg(printer *self, const slq_payoff_leg *leg, bool first)
{
    static const char *const words[] = {"call", "put", "digital", "forward"};
    slq_text *text = &self->text;
    const char *fixing = name_of(self, SLQ_NOISE, leg->noise);
    if (leg->fixing != SIGLQ_FIXING_LAST) {
        fixing = slq_format(text->work, "%s(%s)", slq_fixing_words[leg->fixing - SIGLQ_FIXING_MEAN],
                            fixing);
    }
    write_weight(text, leg->quantity, first);
    slq_write(text, "%s(%s, %s)", words[leg->kind], fixing, slq_digits_of(text, leg->strike).text);
}

static void write_payoffs(printer *self)
{
    const siglq_problem *problem = &self->listing.problem;
    SLQ_LIST(slq_payoff_leg) legs = {0}; /* the latest first */
    for (const slq_payoff_leg *leg = problem->legs; leg != NULL; leg = leg->next) {
        SLQ_APPEND(self->text.work, legs, *leg);
    }
    for (size_t state = 0; state < slq_declared_states(problem); state++) {
        bool first = true;
        for (size_t i = legs.count; i-- > 0;) {
            if (legs.items[i].state != state) {
                continue;
            }
            if (first) {
                slq_write(&self->text, "payoff %s = ", name_of(self, SLQ_STATE, state));
            }
            write_leg(self, legs.items + i, first);
            first = false;
        }
        slq_write(&self->text, "%s", first ? "" : "\n");
    }
    if (problem->payoff != NULL) {
        slq_write(&self->text,
                  "payoff ...    # a function of the path, which words cannot state\n");
    }
}

/* The formula of one side of `bounds`, which have a lower and an upper in each row. */
static slq_formula list_bound(printer *self, slq_table bounds, size_t side)
{
    bounds.values += side;
    slq_list_term(&self->listing, (slq_term){.weight = 1}, bounds, 2);
    return slq_finish_formula(&self->listing);
}

static bool is_infinite(slq_formula bound)
{
    return bound.count > 0 && isinf(bound.terms->weight);
}

/* Writes bounds on the terms that have just been listed. `time` is NULL for all times. */
static void write_relation(printer *self, const char *word, slq_table bounds, const double *time)
{
    slq_text *text = &self->text;
    const slq_formula middle = slq_finish_formula(&self->listing);
    const slq_formula lower = list_bound(self, bounds, 0);
    const slq_formula upper = list_bound(self, bounds, 1);
    bool equal = true;
    for (size_t row = 0; row < bounds.rows; row++) {
        equal &= bounds.values[2 * row] == bounds.values[2 * row + 1];
    }
    const bool only_lower = equal || is_infinite(upper);
    declare_schedules(self, middle);
    declare_schedules(self, lower);
    if (!equal) {
        declare_schedules(self, upper);
    }
    slq_write(text, "%s ", word);
    if (!only_lower && !is_infinite(lower)) {
        write_formula(self, lower);
        slq_write(text, " <= ");
    }
    write_formula(self, middle);
    const char *comparison = only_lower ? ">=" : "<=";
    slq_write(text, " %s ", equal ? "==" : comparison);
    write_formula(self, only_lower ? lower : upper);
    if (time != NULL) {
        slq_write(text, " at %s", slq_digits_of(text, *time).text);
    }
    slq_write(text, "\n");
}

/* Lists a variable, by its number among the states and then the controls, times some weights. */
static void list_variable(printer *self, size_t variable, slq_table weights, size_t pitch)
{
    const slq_factor factor = slq_variable_factor(&self->listing.problem, variable);
    slq_list_term(&self->listing, (slq_term){.weight = 1, .factors = {factor}}, weights, pitch);
}

static void write_limits(printer *self)
{
    const siglq_problem *problem = &self->listing.problem;
    const size_t width = problem->states + problem->controls;
    SLQ_LIST(slq_limit) limits = {0}; /* the latest first */
    for (const slq_limit *limit = problem->limits; limit != NULL; limit = limit->next) {
        SLQ_APPEND(self->text.work, limits, *limit);
    }
    for (size_t i = limits.count; i-- > 0;) {
        const slq_limit *limit = limits.items + i;
        const slq_table bounds = limit->bounds;
        if (limit->weights == NULL) {
            list_variable(self, limit->variable, (slq_table){1, NULL, &(double){1}}, 0);
        }
        for (size_t place = 0; limit->weights != NULL && place < width; place++) {
            const size_t v = (problem->states + place) % width; /* the control first */
            list_variable(self, v, (slq_table){bounds.rows, bounds.times, limit->weights + v},
                          width);
        }
        write_relation(self, "limit", bounds, limit->once ? bounds.times : NULL);
    }
}

static void write_constraints(printer *self)
{
    const siglq_problem *problem = &self->listing.problem;
    for (const slq_constraint *row = problem->constraints; row != NULL; row = row->next) {
        for (size_t v = 0; v < problem->states + problem->controls; v++) {
            double weight = row->weights[v < problem->states ? v : v + 1];
            list_variable(self, v, (slq_table){1, NULL, &weight}, 0);
        }
        write_relation(self, "constraint", (slq_table){1, NULL, (double[]){row->lower, row->upper}},
                       &row->time);
    }
}

static void write_objective(slq_text *text, slq_objective objective)
{
    slq_write(text, "minimise ");
    if (objective.mean > 0) {
        write_weight(text, objective.mean, true);
        slq_write(text, "mean");
    }
    if (objective.shortfall > 0) {
        write_weight(text, objective.shortfall, objective.mean == 0);
        slq_write(text, "shortfall(%s)", slq_digits_of(text, objective.share).text);
    }
    slq_write(text, "\n");
}

static void write_settings(printer *self)
{
    const siglq_problem *problem = &self->listing.problem;
    slq_text *text = &self->text;
    if (problem->calculus == SIGLQ_CALCULUS_ITO) {
        slq_write(text, "ito\n");
    }
    if (problem->settlement != SLQ_SETTLE_MEAN) {
        slq_write(text, "settle %s\n", slq_settlement_words[problem->settlement]);
    }
    if (problem->carried != NULL) {
        const char *before = "carry ";
        for (size_t i = 0; i < slq_declared_states(problem); i++) {
            if (problem->carried[i]) {
                slq_write(text, "%s%s", before, name_of(self, SLQ_STATE, i));
                before = ", ";
            }
        }
        slq_write(text, "\n");
    }
    if (problem->objective.stated) {
        write_objective(text, problem->objective);
    }
}

static void write_problem(printer *self)
{
    const siglq_problem *problem = &self->listing.problem;
    write_declarations(self);
    write_paragraph_end(&self->text);
    for (size_t i = 0; i < slq_declared_states(problem); i++) {
        write_definition(self, "d(", name_of(self, SLQ_STATE, i), ")", problem->changes[i]);
    }
    write_payoffs(self);
    write_paragraph_end(&self->text);
    for (size_t c = 0; c < problem->cost_count; c++) {
        write_definition(self, "cost ", problem->costs[c].name, "", problem->costs[c].formula);
    }
    write_paragraph_end(&self->text);
    write_limits(self);
    write_constraints(self);
    write_paragraph_end(&self->text);
    write_settings(self);
    write_paragraph_end(&self->text);
}

typedef struct request {
    const siglq_problem *problem;
    char *text;
    size_t capacity;
    size_t *size;
} request;

static void print(slq_work *work, void *data)
{
    const request *asked = data;
    printer *self = SLQ_SCRATCH(work, 1, printer);
    self->text.work = work;
    slq_listing_start(work, asked->problem, &self->listing);
    self->names = slq_names_create(work, USUAL_NAMES + self->listing.problem.schedule_count);
    name_variables(self);
    write_problem(self);
    /* The NUL takes the place of the last paragraph's empty line. */
    const size_t size = self->text.bytes.count;
    self->text.bytes.items[size - 1] = '\0';
    *asked->size = size;
    if (asked->text == NULL) {
        return;
    }
    if (asked->capacity < size) {
        slq_work_fail(work, SLQ_INVALID(work->context, "capacity is %zu, but the text takes %zu",
                                        asked->capacity, size));
    }
    memcpy(asked->text, self->text.bytes.items, size);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the task writes to them */
siglq_status siglq_problem_print(siglq_context *context, const siglq_problem *problem, char *text,
                                 size_t capacity, size_t *size)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem, size);
    if (capacity > 0) {
        SLQ_NOT_NULL(context, text);
    }
    return slq_work_run(context, print, &(request){problem, text, capacity, size});
}
