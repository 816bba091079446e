/* Makes limits and constraints of relations, with the variables on one side. */
#include "language/parser.h"

#include "core/check.h"
#include "problem/limits.h"

/* A bound of this size is none. */
static const double FAR = 1e20;

/* By which two formulas for the horizon may differ. */
static const double ROUNDING = 1e-14;

/* lower <= weights (X, u) <= upper, in each row. */
typedef struct inequality {
    size_t rows;
    const double *times;
    size_t width;
    double *weights;
    double *lower;
    double *upper;
} inequality;

/* Adds `sign` times the variables of a formula to the weights. */
static void add_variables(const siglq_problem *problem, const inequality *self, slq_formula formula,
                          double sign)
{
    for (const slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        const slq_factor factor = term->factors[0];
        const size_t first = slq_kind_of(factor) == SLQ_FACTOR_CONTROL ? problem->states : 0;
        if (factor != 0) {
            double *weights = self->weights + first + slq_problem_locate(problem, factor);
            slq_term_add_rows(term, sign, self->rows, self->times, weights, self->width);
        }
    }
}

static void add_known(const inequality *self, slq_formula formula, double sign, double *bounds)
{
    for (const slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        if (term->factors[0] == 0) {
            slq_term_add_rows(term, sign, self->rows, self->times, bounds, 1);
        }
    }
}

/* Writes the bounds that `side` sets on `middle`. `none` is the infinity for no bound. */
static void set_bounds(const inequality *self, slq_formula middle, const slq_formula *side,
                       double none, double *bounds)
{
    if (side != NULL) {
        add_known(self, *side, 1, bounds);
        add_known(self, middle, -1, bounds);
    }
    for (size_t row = 0; row < self->rows; row++) {
        if (side == NULL || (none > 0 ? bounds[row] : -bounds[row]) >= FAR) {
            bounds[row] = none;
        }
    }
}

static bool is_used(const inequality *self, size_t variable)
{
    size_t row = 0;
    while (row < self->rows && self->weights[row * self->width + variable] == 0) {
        row++;
    }
    return row < self->rows;
}

/* The first variable in [first, end) that has a weight, or `end`. */
static size_t find_used(const inequality *self, size_t first, size_t end)
{
    while (first < end && !is_used(self, first)) {
        first++;
    }
    return first;
}

static void check_limit(const slq_parser *parser, const siglq_problem *problem,
                        const inequality *self, size_t start)
{
    const size_t control = find_used(self, problem->states, self->width);
    const size_t noise = find_used(self, slq_declared_states(problem), problem->states);
    if (find_used(self, 0, self->width) == self->width) {
        slq_mistake(&parser->scanner, start, "this limit contains no state and no control");
    }
    if (control == self->width && noise < problem->states) {
        slq_mistake(
            &parser->scanner, start,
            "this limit contains the noise \"%s\" but no control, so nothing can keep it; a limit "
            "that noise reaches must contain a control, as in \"rate <= 0.1 * volume\"",
            problem->names[noise]);
    }
    const size_t second = find_used(self, control + 1, self->width);
    if (second < self->width) {
        slq_mistake(&parser->scanner, start,
                    "this limit contains the controls \"%s\" and \"%s\", but may have at most one; "
                    "for a budget that several controls share, charge a cost on their sum",
                    problem->names[control], problem->names[second]);
    }
}

static void check_rows(const slq_parser *parser, const inequality *self, size_t start)
{
    if (!slq_all_finite(self->weights, self->rows * self->width)) {
        slq_mistake(&parser->scanner, start, "a weight here is not a finite number");
    }
    for (size_t row = 0; row < self->rows; row++) {
        if (!(self->lower[row] <= self->upper[row])) {
            slq_mistake(&parser->scanner, start,
                        "the bounds cross at t = %.6g: nothing is at least %.9g and at most %.9g",
                        self->times[row], self->lower[row], self->upper[row]);
        }
    }
}

/* Adds below <= middle <= above. Either end may be NULL. If neither is, they are the same, or hold
 * no variable. */
static void pose(slq_parser *parser, siglq_problem *problem, const slq_relation *relation,
                 const slq_formula *below, slq_formula middle, const slq_formula *above)
{
    slq_work *work = parser->work;
    const size_t start = relation->start;
    const slq_table rows = relation->at.stated ? (slq_table){1, &relation->time, NULL}
                                               : slq_merge_rows(&parser->algebra, start,
                                                                relation->sides, relation->count);
    inequality self = {rows.rows, rows.times, problem->states + problem->controls,
                       NULL,      NULL,       NULL};
    slq_spend(&parser->algebra, start, (double)self.rows * (double)self.width);
    self.weights = SLQ_SCRATCH(work, self.rows * (self.width + 2), double);
    self.lower = self.weights + self.rows * self.width;
    self.upper = self.lower + self.rows;
    add_variables(problem, &self, middle, 1);
    add_variables(problem, &self, below != NULL ? *below : *above, -1);
    set_bounds(&self, middle, below, -HUGE_VAL, self.lower);
    set_bounds(&self, middle, above, HUGE_VAL, self.upper);
    check_rows(parser, &self, start);
    siglq_status status = SIGLQ_OK;
    if (relation->constraint) {
        status = slq_problem_add_constraint(work->context, problem, relation->time, self.weights,
                                            *self.lower, *self.upper);
    } else {
        check_limit(parser, problem, &self, start);
        status =
            slq_problem_add_linear_limit(work->context, problem, relation->at.stated, self.rows,
                                         self.times, self.weights, self.lower, self.upper);
    }
    if (status != SIGLQ_OK && status != SIGLQ_OUT_OF_MEMORY) {
        slq_mistake(&parser->scanner, start, "%s", work->context->message);
    }
    slq_work_try(work, status);
}

/* Adds `left` compared with `right`, as bounds on the first that has a variable. */
static void pose_pair(slq_parser *parser, siglq_problem *problem, const slq_relation *relation,
                      const slq_formula *left, const slq_formula *right)
{
    const bool swapped = slq_formula_is_known(*left);
    const slq_formula *bound = swapped ? left : right;
    const bool equal = relation->comparison == SLQ_EQUALS;
    const bool upper = (relation->comparison == SLQ_AT_MOST) != swapped;
    pose(parser, problem, relation, equal || !upper ? bound : NULL, swapped ? *right : *left,
         equal || upper ? bound : NULL);
}

void slq_add_relation(slq_parser *parser, siglq_problem *problem, slq_relation *relation)
{
    const slq_formula *sides = relation->sides;
    if (relation->time < 0 || relation->time > problem->horizon * (1 + ROUNDING)) {
        slq_mistake(&parser->scanner, relation->at.start,
                    "the time is %.15g, but must lie between 0 and the horizon, %.15g",
                    relation->time, problem->horizon);
    }
    relation->time = fmin(relation->time, problem->horizon);
    if (relation->count == 3 && slq_formula_is_known(sides[0]) && slq_formula_is_known(sides[2])) {
        const size_t least = relation->comparison == SLQ_AT_MOST ? 0 : 2;
        pose(parser, problem, relation, sides + least, sides[1], sides + 2 - least);
        return;
    }
    for (size_t i = 1; i < relation->count; i++) {
        pose_pair(parser, problem, relation, sides + i - 1, sides + i);
    }
}
