/* Lists the entries of matrices as the terms of formulas: the way back from problem/formula.c. */
#include "language/listing.h"

#include <float.h>
#include <math.h>

void slq_list_term(slq_listing *listing, slq_term term, slq_table table, size_t pitch)
{
    size_t same = 1;
    while (same < table.rows && table.values[same * pitch] == table.values[0]) {
        same++;
    }
    if (same == table.rows) {
        term.weight *= table.values[0];
    } else {
        slq_schedule *schedule = SLQ_SCRATCH(listing->work, 1, slq_schedule);
        schedule->number = listing->problem.schedule_count++;
        schedule->table = table;
        schedule->table.values = SLQ_SCRATCH(listing->work, table.rows, double);
        for (size_t row = 0; row < table.rows; row++) {
            schedule->table.values[row] = term.weight * table.values[row * pitch];
        }
        term.weight = 1;
        term.schedule = schedule;
    }
    if (term.weight != 0) {
        SLQ_APPEND(listing->work, listing->terms, term);
    }
}

slq_formula slq_finish_formula(slq_listing *listing)
{
    const size_t count = listing->terms.count;
    listing->terms.count = 0;
    return (slq_formula){count, SLQ_KEEP(listing->work, listing->terms.items, count)};
}

slq_factor slq_variable_factor(const siglq_problem *problem, size_t variable)
{
    const size_t declared = slq_declared_states(problem);
    if (variable >= problem->states) {
        return slq_factor_of(SLQ_FACTOR_CONTROL, variable - problem->states);
    }
    return variable < declared
               ? slq_factor_of(SLQ_FACTOR_STATE, variable)
               : slq_factor_of(SLQ_FACTOR_NOISE, problem->valued_noises[variable - declared]);
}

static slq_factor part_factor(slq_part part, size_t index)
{
    static const slq_factor_kind kinds[] = {[SLQ_PART_STATE] = SLQ_FACTOR_STATE,
                                            [SLQ_PART_ONE] = SLQ_FACTOR_NONE,
                                            [SLQ_PART_CONTROL] = SLQ_FACTOR_CONTROL};
    return slq_factor_of(kinds[part], index);
}

/* Appends `term` times one entry of a coefficient. `powers` is what slq_problem_terms() gives. */
static void list_entry(slq_listing *listing, siglq_coefficient c, size_t powers, size_t entry,
                       slq_term term)
{
    const siglq_problem *problem = &listing->problem;
    slq_table table = problem->tables[c];
    if (table.rows > 0) {
        table.values += entry;
        slq_list_term(listing, term, table, slq_coefficient_size(problem, c));
        return;
    }
    for (; term.power < powers; term.power++) {
        double *values = problem->terms[c][term.power];
        if (values != NULL) {
            slq_list_term(listing, term, (slq_table){1, NULL, values + entry}, 0);
        }
    }
}

static slq_formula list_change(slq_listing *listing, const size_t *powers, size_t state)
{
    const siglq_problem *problem = &listing->problem;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const slq_coefficient_kind kind = slq_coefficient_kinds[c];
        if (powers[c] == 0 || (kind.role != SLQ_ROLE_DRIFT && kind.role != SLQ_ROLE_NOISE)) {
            continue;
        }
        const size_t columns = slq_part_size(problem, kind.columns);
        const size_t row_size = slq_coefficient_size(problem, c) / problem->states;
        for (size_t i = 0; i < row_size; i++) {
            const size_t by =
                kind.role == SLQ_ROLE_DRIFT ? SLQ_BY_TIME : SLQ_BY_NOISE + i / columns;
            list_entry(listing, c, powers[c], state * row_size + i,
                       (slq_term){.weight = 1,
                                  .factors = {part_factor(kind.columns, i % columns)},
                                  .differential = (uint16_t)by});
        }
    }
    return slq_finish_formula(listing);
}

/* A product of two different variables has half its weight on either side of the diagonal. */
static void list_cost(slq_listing *listing, const size_t *powers, slq_role role)
{
    const siglq_problem *problem = &listing->problem;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const slq_coefficient_kind kind = slq_coefficient_kinds[c];
        const size_t columns = slq_part_size(problem, kind.columns);
        const size_t size =
            kind.role == role && powers[c] > 0 ? slq_coefficient_size(problem, c) : 0;
        for (size_t i = 0; i < size; i++) {
            const slq_factor a = part_factor(kind.rows, i / columns);
            const slq_factor b = part_factor(kind.columns, i % columns);
            if (kind.rows != kind.columns || a <= b) {
                list_entry(listing, c, powers[c], i,
                           (slq_term){.weight = a == b ? 1 : 2,
                                      .factors = {a > b ? a : b, a > b ? b : a},
                                      .differential =
                                          role == SLQ_ROLE_RUNNING ? SLQ_BY_TIME : SLQ_BY_NOTHING});
            }
        }
    }
}

/* Each row of the root of V gives one variance. It is scaled to a largest weight of 1. */
static void list_variances(slq_listing *listing)
{
    siglq_problem *problem = &listing->problem;
    const size_t states = problem->states;
    slq_formula *variances = SLQ_SCRATCH(listing->work, problem->variance_rank, slq_formula);
    double *weights = SLQ_SCRATCH(listing->work, problem->variance_rank, double);
    for (size_t r = 0; r < problem->variance_rank; r++) {
        const double *row = problem->variance_root + r * states;
        size_t largest = 0;
        for (size_t i = 1; i < states; i++) {
            largest = fabs(row[i]) > fabs(row[largest]) ? i : largest;
        }
        for (size_t i = 0; i < states; i++) {
            slq_list_term(listing,
                          (slq_term){.weight = 1, .factors = {part_factor(SLQ_PART_STATE, i)}},
                          (slq_table){1, NULL, &(double){row[i] / row[largest]}}, 0);
        }
        variances[r] = slq_finish_formula(listing);
        /* The square of a root is not quite the number that the user wrote. */
        const double square = row[largest] * row[largest];
        const double entry = problem->terms[SIGLQ_COST_V][0][largest * states + largest];
        weights[r] = fabs(square - entry) <= 4 * DBL_EPSILON * entry ? entry : square;
    }
    for (size_t r = 0; r < problem->variance_rank; r++) {
        const slq_term term = {.weight = weights[r],
                               .factors = {slq_factor_of(SLQ_FACTOR_VARIANCE, r)}};
        SLQ_APPEND(listing->work, listing->terms, term);
    }
    problem->variances = variances;
}

static void name_cost(slq_listing *listing, slq_named_cost *costs, const char *name)
{
    if (listing->terms.count > 0) {
        costs[listing->problem.cost_count++] = (slq_named_cost){name, slq_finish_formula(listing)};
    }
}

void slq_listing_start(slq_work *work, const siglq_problem *problem, slq_listing *listing)
{
    *listing = (slq_listing){.work = work, .problem = *problem};
    if (problem->changes != NULL) {
        return;
    }
    size_t powers[SLQ_COEFFICIENTS];
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        powers[c] = slq_problem_terms(problem, c);
    }
    slq_formula *changes = SLQ_SCRATCH(work, problem->states, slq_formula);
    for (size_t i = 0; i < problem->states; i++) {
        changes[i] = list_change(listing, powers, i);
    }
    slq_named_cost *costs = SLQ_SCRATCH(work, 3, slq_named_cost);
    list_cost(listing, powers, SLQ_ROLE_RUNNING);
    name_cost(listing, costs, "running");
    list_cost(listing, powers, SLQ_ROLE_TERMINAL);
    name_cost(listing, costs, "final");
    list_variances(listing);
    name_cost(listing, costs, "risk");
    listing->problem.changes = changes;
    listing->problem.costs = costs;
}
