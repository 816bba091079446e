/* Adds up the terms of formulas into coefficients. */
#include "problem/formula.h"

#include <string.h>

#include "core/check.h"
#include "core/limit.h"
#include "problem/root.h"

static slq_part part_of(slq_factor factor)
{
    if (slq_kind_of(factor) >= SLQ_FACTOR_CONTROL) {
        return SLQ_PART_CONTROL;
    }
    return factor != 0 ? SLQ_PART_STATE : SLQ_PART_ONE;
}

static slq_role role_of(const slq_term *term, bool cost)
{
    const bool by_time = term->differential == SLQ_BY_TIME;
    if (!cost) {
        return by_time ? SLQ_ROLE_DRIFT : SLQ_ROLE_NOISE;
    }
    if (slq_kind_of(term->factors[0]) == SLQ_FACTOR_SIZE) {
        return SLQ_ROLE_SPREAD;
    }
    return by_time ? SLQ_ROLE_RUNNING : SLQ_ROLE_TERMINAL;
}

static bool has_parts(slq_coefficient_kind kind, slq_part one, slq_part other)
{
    return (kind.rows == one && kind.columns == other) ||
           (kind.rows == other && kind.columns == one);
}

siglq_coefficient slq_term_coefficient(const slq_term *term, bool cost)
{
    if (slq_kind_of(term->factors[0]) == SLQ_FACTOR_VARIANCE) {
        return SIGLQ_COST_V;
    }
    const slq_role role = role_of(term, cost);
    const slq_part first = part_of(term->factors[0]);
    const slq_part second = cost ? part_of(term->factors[1]) : SLQ_PART_STATE;
    siglq_coefficient c = 0;
    while (slq_coefficient_kinds[c].role != role ||
           !has_parts(slq_coefficient_kinds[c], first, second)) {
        c++;
    }
    return c;
}

size_t slq_problem_locate(const siglq_problem *problem, slq_factor factor)
{
    const size_t index = slq_index_of(factor);
    return slq_kind_of(factor) == SLQ_FACTOR_NOISE ? problem->value_states[index] : index;
}

void slq_term_add_rows(const slq_term *term, double share, slq_table sum, size_t pitch)
{
    for (size_t i = 0; i < sum.rows; i++) {
        double weight = share * term->weight;
        if (term->schedule != NULL) {
            const slq_table table = term->schedule->table;
            weight *= table.values[slq_table_row(table, sum.times[i])];
        }
        sum.values[i * pitch] += weight;
    }
}

/* A problem whose coefficients are being added up, in arrays that `arena` owns. */
typedef struct adder {
    siglq_context *context;
    slq_arena *arena;
    siglq_problem *problem;
    double bytes; /* of those arrays */
} adder;

/* Finds the rows that a term adds to: its coefficient's table, or else the one for its power of t.
 * They are made when the first term needs them. */
static siglq_status find_rows(adder *self, const slq_term *term, slq_table *rows)
{
    static const double start = 0;
    slq_table *table = &self->problem->tables[term->coefficient];
    double **values = &table->values;
    *rows = *table;
    if (table->rows == 0) {
        values = &self->problem->terms[term->coefficient][term->power];
        *rows = (slq_table){1, &start, NULL};
    }
    if (*values == NULL) {
        const size_t size = slq_coefficient_size(self->problem, term->coefficient);
        self->bytes += sizeof(double) * (double)rows->rows * (double)size;
        SLQ_TRY(slq_check_memory(self->context, "a problem of this size", self->bytes));
        *values = SLQ_NEW(self->arena, rows->rows * size, double);
    }
    rows->values = *values;
    return slq_arena_check(self->context, self->arena);
}

/* Adds `share` of a term to one entry of its coefficient. */
static siglq_status add_entry(adder *self, const slq_term *term, double share, size_t entry)
{
    const size_t size = slq_coefficient_size(self->problem, term->coefficient);
    slq_table sum;
    SLQ_TRY(find_rows(self, term, &sum));
    sum.values += entry;
    slq_term_add_rows(term, share, sum, size);
    for (size_t row = 0; row < sum.rows; row++) {
        SLQ_TRY(slq_check_result(self->context, "a sum of terms", sum.values + row * size, 1));
    }
    return SIGLQ_OK;
}

static siglq_status add_change(adder *self, size_t state, const slq_term *term)
{
    const siglq_problem *problem = self->problem;
    const size_t columns = slq_part_size(problem, slq_coefficient_kinds[term->coefficient].columns);
    const size_t row = term->differential == SLQ_BY_TIME
                           ? state
                           : state * problem->noises + term->differential - SLQ_BY_NOISE;
    return add_entry(self, term, 1, row * columns + slq_problem_locate(problem, term->factors[0]));
}

/* The variance of a'X is trace(a a' Cov X). */
static siglq_status add_variance(adder *self, const slq_term *term)
{
    const siglq_problem *problem = self->problem;
    const slq_formula a = problem->variances[slq_index_of(term->factors[0])];
    slq_table v;
    SLQ_TRY(find_rows(self, term, &v));
    for (const slq_term *i = a.terms; i < a.terms + a.count; i++) {
        double *row = v.values + slq_problem_locate(problem, i->factors[0]) * problem->states;
        for (const slq_term *j = a.terms; j < a.terms + a.count; j++) {
            row[slq_problem_locate(problem, j->factors[0])] +=
                term->weight * (i->weight * j->weight);
        }
    }
    return SIGLQ_OK;
}

/* A cost's matrix is symmetric in z, so a product has half its weight on either side. */
static siglq_status add_cost(adder *self, const slq_term *term)
{
    const slq_coefficient_kind kind = slq_coefficient_kinds[term->coefficient];
    if (kind.role == SLQ_ROLE_VARIANCE) {
        return add_variance(self, term);
    }
    const size_t columns = slq_part_size(self->problem, kind.columns);
    const bool in_order = part_of(term->factors[0]) == kind.rows;
    const size_t row = slq_problem_locate(self->problem, term->factors[in_order ? 0 : 1]);
    const size_t column = slq_problem_locate(self->problem, term->factors[in_order ? 1 : 0]);
    const bool whole = kind.role == SLQ_ROLE_SPREAD || term->factors[0] == term->factors[1];
    if (!whole && kind.rows == kind.columns) {
        SLQ_TRY(add_entry(self, term, 0.5, column * columns + row));
    }
    return add_entry(self, term, whole ? 1 : 0.5, row * columns + column);
}

static siglq_status add_costs(adder *self)
{
    siglq_problem *problem = self->problem;
    for (size_t c = 0; c < problem->cost_count; c++) {
        const slq_formula formula = problem->costs[c].formula;
        for (size_t i = 0; i < formula.count; i++) {
            SLQ_TRY(add_cost(self, formula.terms + i));
        }
    }
    const double *v = problem->terms[SIGLQ_COST_V][0];
    if (v == NULL) {
        return SIGLQ_OK;
    }
    SLQ_TRY(slq_check_result(self->context, "a variance", v, problem->states * problem->states));
    return slq_square_root(self->context, self->arena, "the sum of the variances", problem->states,
                           v, &problem->variance_root, &problem->variance_rank);
}

siglq_status slq_problem_add_up(siglq_context *context, siglq_problem *problem)
{
    adder self = {context, &problem->arena, problem, 0};
    for (size_t state = 0; state < problem->states; state++) {
        const slq_formula formula = problem->changes[state];
        for (size_t i = 0; i < formula.count; i++) {
            SLQ_TRY(add_change(&self, state, formula.terms + i));
        }
    }
    return add_costs(&self);
}

siglq_status slq_problem_with_cost(siglq_context *context, slq_arena *arena,
                                   const siglq_problem *problem, size_t index, siglq_problem *part)
{
    *part = *problem;
    part->arena = (slq_arena){0};
    part->variance_rank = 0;
    part->variance_root = NULL;
    part->cost_count = 1;
    part->costs += index;
    for (size_t c = 0; c < SLQ_COEFFICIENTS; c++) {
        const slq_role role = slq_coefficient_kinds[c].role;
        if (slq_role_is_cost(role) || role == SLQ_ROLE_SPREAD) {
            memset(part->terms[c], 0, sizeof part->terms[c]);
            part->tables[c] = (slq_table){0, NULL, NULL};
        }
    }
    const slq_formula formula = part->costs->formula;
    for (const slq_term *term = formula.terms; term < formula.terms + formula.count; term++) {
        if (term->schedule != NULL) {
            part->tables[term->coefficient] = problem->tables[term->coefficient];
            part->tables[term->coefficient].values = NULL;
        }
    }
    return add_costs(&(adder){context, arena, part, 0});
}
