/* Reads the coefficients of a problem, whether they are polynomials or tables. */
#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "problem/payoff.h"
#include "problem/root.h"

enum {
    SLOTS = SLQ_MAX_POWER + 2 /* of a coefficient's values: each power of t, and then the table */
};

/* The values in one slot, and how many terms or rows they are. */
static double *slot_values(const siglq_problem *problem, size_t coefficient, size_t slot,
                           size_t *count)
{
    if (slot == SLOTS - 1) {
        *count = problem->tables[coefficient].rows;
        return problem->tables[coefficient].values;
    }
    *count = problem->terms[coefficient][slot] != NULL;
    return problem->terms[coefficient][slot];
}

size_t slq_part_size(const siglq_problem *problem, slq_part part)
{
    const size_t sizes[] = {problem->states, 1, problem->controls};
    return sizes[part];
}

size_t slq_coefficient_size(const siglq_problem *problem, siglq_coefficient coefficient)
{
    const slq_coefficient_kind kind = slq_coefficient_kinds[coefficient];
    return slq_part_size(problem, kind.rows) * (kind.role == SLQ_ROLE_NOISE ? problem->noises : 1) *
           slq_part_size(problem, kind.columns);
}

size_t slq_problem_terms(const siglq_problem *problem, siglq_coefficient coefficient)
{
    const size_t size = slq_coefficient_size(problem, coefficient);
    for (size_t slot = SLOTS, count = 0; slot-- > 0;) {
        const double *values = slot_values(problem, coefficient, slot, &count);
        if (!slq_all_zero(count * size, values)) {
            return slot < SLOTS - 1 ? slot + 1 : 1;
        }
    }
    return 0;
}

bool slq_problem_has_entries(const siglq_problem *problem, siglq_coefficient coefficient,
                             size_t first, size_t count)
{
    const size_t size = slq_coefficient_size(problem, coefficient);
    for (size_t slot = 0, arrays = 0; slot < SLOTS; slot++) {
        const double *values = slot_values(problem, coefficient, slot, &arrays);
        for (size_t i = 0; i < arrays; i++) {
            if (!slq_all_zero(count, values + i * size + first)) {
                return true;
            }
        }
    }
    return false;
}

bool slq_noise_is_additive(const siglq_problem *problem, size_t noise)
{
    const size_t states = problem->states;
    const size_t controls = problem->controls;
    for (size_t row = noise; row < states * problem->noises; row += problem->noises) {
        if (slq_problem_has_entries(problem, SIGLQ_DYNAMICS_SIGMA1, row * controls, controls) ||
            slq_problem_has_entries(problem, SIGLQ_DYNAMICS_SIGMA2, row * states, states)) {
            return false;
        }
    }
    return true;
}

bool slq_problem_is_additive(const siglq_problem *problem)
{
    return slq_problem_terms(problem, SIGLQ_DYNAMICS_SIGMA1) == 0 &&
           slq_problem_terms(problem, SIGLQ_DYNAMICS_SIGMA2) == 0;
}

bool slq_control_pays_spread(const siglq_problem *problem, size_t k)
{
    return slq_problem_has_entries(problem, (siglq_coefficient)SLQ_COST_FEE, k, 1) ||
           slq_problem_has_entries(problem, (siglq_coefficient)SLQ_COST_SPREAD, k * problem->states,
                                   problem->states);
}

bool slq_problem_has_spreads(const siglq_problem *problem)
{
    return slq_problem_terms(problem, (siglq_coefficient)SLQ_COST_FEE) > 0 ||
           slq_problem_terms(problem, (siglq_coefficient)SLQ_COST_SPREAD) > 0;
}

size_t slq_table_row(slq_table table, double time)
{
    size_t low = 0;
    for (size_t high = table.rows; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (table.times[middle] <= time) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

double slq_problem_piece(const siglq_problem *problem, double end, siglq_problem *piece)
{
    double start = 0;
    *piece = *problem;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const slq_table table = problem->tables[c];
        if (table.rows > 0) {
            const size_t row = slq_table_row(table, nextafter(end, 0));
            piece->terms[c][0] = table.values + row * slq_coefficient_size(problem, c);
            piece->tables[c] = (slq_table){0, NULL, NULL};
            start = fmax(start, table.times[row]);
        }
    }
    return start;
}

size_t slq_problem_count_pieces(const siglq_problem *problem)
{
    siglq_problem piece;
    size_t count = 0;
    double end = problem->horizon;
    while (end > 0) {
        end = slq_problem_piece(problem, end, &piece);
        count++;
    }
    return count;
}

void slq_problem_evaluate(const siglq_problem *problem, siglq_coefficient coefficient, double time,
                          double *values)
{
    const size_t size = slq_coefficient_size(problem, coefficient);
    siglq_problem piece;
    (void)slq_problem_piece(problem, nextafter(time, HUGE_VAL), &piece);
    memset(values, 0, size * sizeof *values);
    for (size_t power = slq_problem_terms(&piece, coefficient); power-- > 0;) {
        slq_scale(size, time, values);
        if (piece.terms[coefficient][power] != NULL) {
            slq_add_scaled(size, 1, piece.terms[coefficient][power], values);
        }
    }
}

siglq_problem slq_problem_copy_coefficients(slq_arena *arena, const siglq_problem *problem)
{
    siglq_problem copy = {.states = problem->states,
                          .controls = problem->controls,
                          .noises = problem->noises,
                          .horizon = problem->horizon,
                          .calculus = problem->calculus};
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const size_t bytes = slq_coefficient_size(problem, c) * sizeof(double);
        const slq_table table = problem->tables[c];
        for (size_t power = 0; power <= SLQ_MAX_POWER; power++) {
            const double *term = problem->terms[c][power];
            copy.terms[c][power] = term != NULL ? slq_duplicate(arena, term, 1, bytes) : NULL;
        }
        if (table.rows > 0) {
            copy.tables[c].rows = table.rows;
            copy.tables[c].times = slq_duplicate(arena, table.times, table.rows, sizeof(double));
            copy.tables[c].values = slq_duplicate(arena, table.values, table.rows, bytes);
        }
    }
    return copy;
}

double slq_problem_bytes(const siglq_problem *problem)
{
    double entries = 0;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        for (size_t slot = 0, count = 0; slot < SLOTS; slot++) {
            (void)slot_values(problem, c, slot, &count);
            entries += (double)count * (double)(slq_coefficient_size(problem, c) + 1);
        }
    }
    return sizeof(double) * entries;
}

siglq_status slq_problem_mix_noise(siglq_context *context, slq_arena *arena,
                                   const siglq_problem *problem, const double *covariance,
                                   siglq_problem *mixed)
{
    const size_t noises = problem->noises;
    double *root = NULL;
    size_t rank = 0;
    SLQ_TRY(slq_square_root(context, arena, "the covariance", noises, covariance, &root, &rank));
    *mixed = *problem;
    mixed->arena = (slq_arena){0};
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const slq_coefficient_kind kind = slq_coefficient_kinds[c];
        const size_t columns = slq_part_size(problem, kind.columns);
        const size_t block = noises * columns; /* of one state */
        for (size_t slot = 0, count = 0; kind.role == SLQ_ROLE_NOISE && slot < SLOTS; slot++) {
            const double *from = slot_values(problem, c, slot, &count);
            double **to = slot < SLOTS - 1 ? &mixed->terms[c][slot] : &mixed->tables[c].values;
            *to = count > 0 ? SLQ_NEW(arena, count * problem->states * block, double) : NULL;
            SLQ_TRY(slq_arena_check(context, arena));
            for (size_t i = 0; i < count * problem->states; i++) {
                slq_add_product(rank, columns, noises, 1, slq_plain(root, noises),
                                slq_plain(from + i * block, columns), *to + i * block, columns);
            }
        }
    }
    return SIGLQ_OK;
}

uint64_t slq_hash(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): a number's bytes */
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    }
    return hash;
}

/* Zeros leave no trace, so a term set to zero is the same as one never set. */
static uint64_t hash_array(uint64_t hash, size_t label, const double *values, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (values[i] != 0) {
            hash =
                slq_hash(hash, (double[]){(double)label, (double)i, values[i]}, 3 * sizeof(double));
        }
    }
    return hash;
}

uint64_t slq_problem_hash(const siglq_problem *problem)
{
    const double header[] = {
        (double)problem->states, (double)problem->controls, (double)problem->noises,
        problem->horizon,        problem->calculus,         (double)problem->constraint_count,
        problem->payoff != NULL, (double)problem->inputs,   (double)problem->valued,
        problem->settlement,     problem->objective.mean,   problem->objective.shortfall,
        problem->objective.share};
    uint64_t hash = slq_hash(SLQ_HASH_START, header, sizeof header);
    if (problem->carried != NULL) {
        hash = slq_hash(hash, problem->carried, problem->states * sizeof(bool));
    }
    size_t label = 0;
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        for (size_t slot = 0, count = 0; slot < SLOTS; slot++) {
            const double *values = slot_values(problem, c, slot, &count);
            hash = hash_array(hash, label++, values, count * slq_coefficient_size(problem, c));
        }
        hash = hash_array(hash, label++, problem->tables[c].times, problem->tables[c].rows);
    }
    for (const slq_constraint *row = problem->constraints; row != NULL; row = row->next) {
        hash = hash_array(hash, label++, &row->time, 1);
        hash = hash_array(hash, label++, row->weights, problem->states + 1 + problem->controls);
    }
    for (const slq_payoff_leg *leg = problem->legs; leg != NULL; leg = leg->next) {
        const double fields[] = {(double)leg->state, (double)leg->noise, leg->kind,
                                 leg->fixing,        leg->strike,        leg->quantity};
        hash = hash_array(hash, label++, fields, sizeof fields / sizeof *fields);
    }
    return hash;
}
