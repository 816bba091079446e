/* Adds up the terms of formulas into coefficients. */
#include "problem/formula.h"

#include <stdlib.h>
#include <string.h>

#include "core/check.h"
#include "core/limit.h"
#include "feature/transform.h"
#include "problem/root.h"

/* The most terms times rows that one coefficient may take to add up. */
static const double MOST_CELLS = 1e8;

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
    if (slq_kind_of(factor) != SLQ_FACTOR_NOISE) {
        return slq_index_of(factor);
    }
    size_t low = 0;
    for (size_t high = problem->valued; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (problem->valued_noises[middle] <= slq_index_of(factor)) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return slq_declared_states(problem) + low;
}

static int compare_times(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

size_t slq_sort_times(double *times, size_t count)
{
    qsort(times, count, sizeof *times, compare_times);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        if (times[i] > times[kept - 1]) {
            times[kept++] = times[i];
        }
    }
    return kept;
}

void slq_term_add_rows(const slq_term *term, double share, size_t rows, const double *times,
                       double *values, size_t pitch)
{
    for (size_t i = 0; i < rows; i++) {
        double weight = share * term->weight;
        if (term->schedule != NULL) {
            const slq_table table = term->schedule->table;
            weight *= table.values[slq_table_row(table, times[i])];
        }
        values[i * pitch] += weight;
    }
}

/* Formulas on their way into a problem: the changes of its first states, and then some costs. */
typedef struct sum {
    siglq_problem *problem;
    size_t changes;
    size_t cost_count;
    const slq_named_cost *costs;
} sum;

static slq_formula formula_at(const sum *self, size_t f)
{
    return f < self->changes ? self->problem->changes[f] : self->costs[f - self->changes].formula;
}

/* What the terms of one coefficient ask of it. */
typedef struct demand {
    size_t terms;
    uint64_t powers; /* a bit for each */
    size_t times;    /* in all its schedules */
} demand;

/* `users` gets, for each schedule, a bit for each coefficient that uses it. */
static void survey(const sum *self, demand *demands, uint32_t *users,
                   const slq_schedule **schedules)
{
    for (size_t f = 0; f < self->changes + self->cost_count; f++) {
        const slq_formula formula = formula_at(self, f);
        for (size_t i = 0; i < formula.count; i++) {
            const slq_term *term = formula.terms + i;
            const slq_schedule *schedule = term->schedule;
            const siglq_coefficient c = slq_term_coefficient(term, f >= self->changes);
            demands[c].terms++;
            demands[c].powers |= UINT64_C(1) << term->power;
            if (schedule != NULL && (users[schedule->number] >> c & 1) == 0) {
                users[schedule->number] |= 1U << c;
                schedules[schedule->number] = schedule;
                demands[c].times += schedule->table.rows;
            }
        }
    }
}

/* Gives coefficient c the rows of all its schedules, with no values yet. */
static siglq_status merge_times(siglq_context *context, slq_arena *arena, siglq_problem *problem,
                                siglq_coefficient c, demand wanted, const uint32_t *users,
                                const slq_schedule *const *schedules)
{
    double *times = SLQ_NEW(arena, wanted.times, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t s = 0, count = 0; s < problem->schedule_count; s++) {
        if (users[s] >> c & 1) {
            const slq_table table = schedules[s]->table;
            memcpy(times + count, table.times, table.rows * sizeof *times);
            count += table.rows;
        }
    }
    const size_t rows = slq_sort_times(times, wanted.times);
    if ((double)rows * (double)wanted.terms > MOST_CELLS) {
        return SLQ_INVALID(context,
                           "%zu terms of one kind share tables of %zu rows, which passes the limit "
                           "of %.0f for their product",
                           wanted.terms, rows, MOST_CELLS);
    }
    /* One row is a constant, which every engine serves. */
    if (rows > 1) {
        problem->tables[c] = (slq_table){rows, times, NULL};
    }
    return SIGLQ_OK;
}

static siglq_status make_room(siglq_context *context, slq_arena *arena, const sum *self)
{
    siglq_problem *problem = self->problem;
    SLQ_ARENA(scratch);
    demand demands[SLQ_COEFFICIENTS] = {{0}};
    uint32_t *users = SLQ_NEW(&scratch, problem->schedule_count, uint32_t);
    const slq_schedule **schedules =
        SLQ_NEW(&scratch, problem->schedule_count, const slq_schedule *);
    SLQ_TRY(slq_arena_check(context, &scratch));
    survey(self, demands, users, schedules);
    double bytes = 0;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        if (demands[c].terms == 0) {
            continue; /* a single cost borrows the problem's dynamics */
        }
        if (demands[c].times > 0) {
            SLQ_TRY(merge_times(context, arena, problem, c, demands[c], users, schedules));
        }
        const size_t size = slq_coefficient_size(problem, c);
        const size_t rows = problem->tables[c].rows;
        const size_t arrays = slq_max(rows, (size_t)__builtin_popcountll(demands[c].powers));
        bytes += sizeof(double) * (double)arrays * (double)size;
        SLQ_TRY(slq_check_memory(context, "a problem of this size", bytes));
        if (rows > 0) {
            problem->tables[c].values = SLQ_NEW(arena, rows * size, double);
        }
        for (size_t power = 0; rows == 0 && power <= SLQ_MAX_POWER; power++) {
            if (demands[c].powers >> power & 1) {
                problem->terms[c][power] = SLQ_NEW(arena, size, double);
            }
        }
    }
    return slq_arena_check(context, arena);
}

/* Adds `share` of a term to one entry of its coefficient. */
static siglq_status add_entry(siglq_context *context, const siglq_problem *problem,
                              siglq_coefficient c, const slq_term *term, double share, size_t entry)
{
    const slq_table table = problem->tables[c].rows > 0
                                ? problem->tables[c]
                                : (slq_table){1, &(double){0}, problem->terms[c][term->power]};
    const size_t size = slq_coefficient_size(problem, c);
    slq_term_add_rows(term, share, table.rows, table.times, table.values + entry, size);
    for (size_t row = 0; row < table.rows; row++) {
        SLQ_TRY(slq_check_result(context, "a sum of terms", table.values + row * size + entry, 1));
    }
    return SIGLQ_OK;
}

static siglq_status add_change(siglq_context *context, const siglq_problem *problem, size_t state,
                               const slq_term *term)
{
    const siglq_coefficient c = slq_term_coefficient(term, false);
    const size_t columns = slq_part_size(problem, slq_coefficient_kinds[c].columns);
    const size_t row = term->differential == SLQ_BY_TIME
                           ? state
                           : state * problem->noises + term->differential - SLQ_BY_NOISE;
    return add_entry(context, problem, c, term, 1,
                     row * columns + slq_problem_locate(problem, term->factors[0]));
}

/* The variance of a'X is trace(a a' Cov X). */
static void add_variance(const siglq_problem *problem, const slq_term *term)
{
    const slq_formula a = problem->variances[slq_index_of(term->factors[0])];
    size_t places[SLQ_MAX_DIMENSION];
    for (size_t i = 0; i < a.count; i++) {
        places[i] = slq_problem_locate(problem, a.terms[i].factors[0]);
    }
    for (size_t i = 0; i < a.count; i++) {
        double *row = problem->terms[SIGLQ_COST_V][0] + places[i] * problem->states;
        for (size_t j = 0; j < a.count; j++) {
            row[places[j]] += term->weight * (a.terms[i].weight * a.terms[j].weight);
        }
    }
}

/* A cost's matrix is symmetric in z, so a product has half its weight on either side. */
static siglq_status add_cost(siglq_context *context, const siglq_problem *problem,
                             const slq_term *term)
{
    const siglq_coefficient c = slq_term_coefficient(term, true);
    if (c == SIGLQ_COST_V) {
        add_variance(problem, term);
        return SIGLQ_OK;
    }
    const slq_coefficient_kind kind = slq_coefficient_kinds[c];
    const size_t columns = slq_part_size(problem, kind.columns);
    const bool in_order = part_of(term->factors[0]) == kind.rows;
    const size_t row = slq_problem_locate(problem, term->factors[!in_order]);
    const size_t column = slq_problem_locate(problem, term->factors[in_order]);
    const bool whole = kind.role == SLQ_ROLE_SPREAD || term->factors[0] == term->factors[1];
    if (!whole && kind.rows == kind.columns) {
        SLQ_TRY(add_entry(context, problem, c, term, 0.5, column * columns + row));
    }
    return add_entry(context, problem, c, term, whole ? 1 : 0.5, row * columns + column);
}

static siglq_status add_up(siglq_context *context, slq_arena *arena, const sum *self)
{
    siglq_problem *problem = self->problem;
    SLQ_TRY(make_room(context, arena, self));
    for (size_t f = 0; f < self->changes + self->cost_count; f++) {
        const slq_formula formula = formula_at(self, f);
        for (size_t i = 0; i < formula.count; i++) {
            SLQ_TRY(f < self->changes ? add_change(context, problem, f, formula.terms + i)
                                      : add_cost(context, problem, formula.terms + i));
        }
    }
    const double *v = problem->terms[SIGLQ_COST_V][0];
    if (v == NULL) {
        return SIGLQ_OK;
    }
    SLQ_TRY(slq_check_result(context, "a variance", v, problem->states * problem->states));
    return slq_square_root(context, arena, "the sum of the variances", problem->states, v,
                           &problem->variance_root, &problem->variance_rank);
}

siglq_status slq_problem_add_up(siglq_context *context, siglq_problem *problem)
{
    return add_up(context, &problem->arena,
                  &(sum){problem, problem->states, problem->cost_count, problem->costs});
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
    return add_up(context, arena, &(sum){part, 0, 1, part->costs});
}
