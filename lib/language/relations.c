/* Makes limits and constraints of relations, with the variables on one side. */
#include "language/parser.h"

#include "core/check.h"
#include "problem/limits.h"

/* By which two formulas for the horizon may differ. */
static const double ROUNDING = 1e-14;

/* lower <= weights (X, u) <= upper, in each row. */
typedef struct inequality {
    const siglq_problem *problem;
    size_t rows;
    const double *times;
    size_t width;
    double *weights;
    double *lower;
    double *upper;
} inequality;

/* Adds `sign` times the variables of a formula to the weights. */
static void add_variables(const inequality *self, slq_formula formula, double sign)
{
    for (const slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        const slq_factor factor = term->factors[0];
        const size_t first = slq_kind_of(factor) == SLQ_FACTOR_CONTROL ? self->problem->states : 0;
        if (factor != 0) {
            double *weights = self->weights + first + slq_problem_locate(self->problem, factor);
            slq_term_add_rows(term, sign, (slq_table){self->rows, self->times, weights},
                              self->width);
        }
    }
}

static void add_known(slq_table bounds, slq_formula formula, double sign)
{
    for (const slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        if (term->factors[0] == 0) {
            slq_term_add_rows(term, sign, bounds, 1);
        }
    }
}

/* The bounds that `side` sets on `middle`: from above if `sign` is 1, from below if it is -1. */
static double *find_bounds(slq_work *work, slq_table bounds, slq_formula middle,
                           const slq_formula *side, double sign)
{
    bounds.values = SLQ_SCRATCH(work, bounds.rows, double);
    if (side != NULL) {
        add_known(bounds, *side, 1);
        add_known(bounds, middle, -1);
    }
    for (size_t row = 0; row < bounds.rows; row++) {
        if (side == NULL || sign * bounds.values[row] >= SLQ_NO_BOUND) {
            bounds.values[row] = sign * HUGE_VAL;
        }
    }
    return bounds.values;
}

/* The first variable from `first` on that has a weight, or else at least the width. */
static size_t find_used(const inequality *self, size_t first)
{
    for (size_t variable = first; variable < self->width; variable++) {
        for (size_t row = 0; row < self->rows; row++) {
            if (self->weights[row * self->width + variable] != 0) {
                return variable;
            }
        }
    }
    return self->width;
}

static void check_limit(const slq_scanner *scanner, const inequality *self, size_t start)
{
    const siglq_problem *problem = self->problem;
    const size_t noise = find_used(self, slq_declared_states(problem));
    const size_t control = find_used(self, problem->states);
    const size_t second = find_used(self, control + 1);
    if (find_used(self, 0) == self->width) {
        slq_mistake(scanner, start, "this limit contains no state and no control");
    }
    if (control == self->width && noise < problem->states) {
        slq_mistake(
            scanner, start,
            "this limit contains the noise \"%s\" but no control, so nothing can keep it; a limit "
            "that noise reaches must contain a control, as in \"rate <= 0.1 * volume\"",
            problem->names[noise]);
    }
    if (second < self->width) {
        slq_mistake(scanner, start,
                    "this limit contains the controls \"%s\" and \"%s\", but may have at most one; "
                    "for a budget that several controls share, charge a cost on their sum",
                    problem->names[control], problem->names[second]);
    }
}

static void check_rows(const slq_scanner *scanner, const inequality *self, size_t start)
{
    if (!slq_all_finite(self->weights, self->rows * self->width)) {
        slq_mistake(scanner, start, "a weight here is not a finite number");
    }
    for (size_t row = 0; row < self->rows; row++) {
        if (!(self->lower[row] <= self->upper[row])) {
            slq_mistake(scanner, start,
                        "the bounds cross at t = %.6g: nothing is at least %.9g and at most %.9g",
                        self->times[row], self->lower[row], self->upper[row]);
        }
    }
}

/* Adds below <= middle <= above. Either end may be NULL. If neither is, they are the same, or hold
 * no variable. */
static void pose(slq_parser *parser, const slq_relation *relation, const slq_formula *below,
                 slq_formula middle, const slq_formula *above)
{
    slq_work *work = parser->work;
    siglq_problem *problem = parser->problem;
    const size_t start = relation->start;
    const slq_table rows = relation->at.stated ? (slq_table){1, &relation->time, NULL}
                                               : slq_merge_rows(&parser->algebra, start,
                                                                relation->sides, relation->count);
    inequality self = {.problem = problem,
                       .rows = rows.rows,
                       .times = rows.times,
                       .width = problem->states + problem->controls};
    slq_spend(&parser->algebra, start, (double)self.rows * (double)self.width);
    self.weights = SLQ_SCRATCH(work, self.rows * self.width, double);
    self.lower = find_bounds(work, rows, middle, below, -1);
    self.upper = find_bounds(work, rows, middle, above, 1);
    add_variables(&self, middle, 1);
    add_variables(&self, below != NULL ? *below : *above, -1);
    check_rows(&parser->scanner, &self, start);
    siglq_status status = SIGLQ_OK;
    if (relation->constraint) {
        status = slq_problem_add_constraint(work->context, problem, relation->time, self.weights,
                                            *self.lower, *self.upper);
    } else {
        check_limit(&parser->scanner, &self, start);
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
static void pose_pair(slq_parser *parser, const slq_relation *relation, const slq_formula *left,
                      const slq_formula *right)
{
    const bool swapped = slq_formula_is_known(*left);
    const slq_formula *bound = swapped ? left : right;
    const bool equal = relation->comparison == SLQ_EQUALS;
    const bool upper = (relation->comparison == SLQ_AT_MOST) != swapped;
    pose(parser, relation, equal || !upper ? bound : NULL, swapped ? *right : *left,
         equal || upper ? bound : NULL);
}

void slq_add_relation(slq_parser *parser, slq_relation *relation)
{
    const slq_formula *sides = relation->sides;
    const double horizon = parser->problem->horizon;
    if (relation->time < 0 || relation->time > horizon * (1 + ROUNDING)) {
        slq_mistake(&parser->scanner, relation->at.start,
                    "the time is %.15g, but must lie between 0 and the horizon, %.15g",
                    relation->time, horizon);
    }
    relation->time = fmin(relation->time, horizon);
    if (relation->count == 3 && slq_formula_is_known(sides[0]) && slq_formula_is_known(sides[2])) {
        const size_t least = relation->comparison == SLQ_AT_MOST ? 0 : 2;
        pose(parser, relation, sides + least, sides[1], sides + 2 - least);
        return;
    }
    for (size_t i = 1; i < relation->count; i++) {
        pose_pair(parser, relation, sides + i - 1, sides + i);
    }
}
