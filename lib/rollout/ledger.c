/* Finds the pattern of the step maps. With F the entries of z that any field lets move each state,
 * a step's move lies in F's transitive closure M, and its cost in (I + M)' Q (I + M). */
#include "rollout/ledger.h"

double slq_ledger_bytes(const siglq_problem *problem)
{
    const double width = (double)slq_dynamics_width(problem);
    return slq_dynamics_bytes(problem) + (2 * sizeof(uint32_t) + 4) * width * (width + 1);
}

/* Marks the places at which any of `count` matrices of `size` entries is not zero. */
static void mark(size_t count, size_t size, const double *matrices, bool *marks)
{
    for (size_t m = 0; m < count; m++) {
        for (size_t i = 0; i < size; i++) {
            marks[i] |= matrices[m * size + i] != 0;
        }
    }
}

static void join_row(size_t width, const bool *from, bool *to)
{
    for (size_t j = 0; j < width; j++) {
        to[j] |= from[j];
    }
}

/* Warshall's algorithm closes the move, and the cost then spreads along it on both sides. */
static void close_patterns(size_t states, size_t width, bool *move, bool *cost)
{
    for (size_t via = 0; via < states; via++) {
        for (size_t i = 0; i < states; i++) {
            if (move[i * width + via]) {
                join_row(width, move + via * width, move + i * width);
            }
        }
    }
    for (size_t i = 0; i < width; i++) {
        for (size_t via = 0; via < states; via++) {
            if (cost[i * width + via]) {
                join_row(width, move + via * width, cost + i * width);
            }
        }
    }
    for (size_t via = 0; via < states; via++) {
        for (size_t i = 0; i < width; i++) {
            if (move[via * width + i]) {
                join_row(width, cost + via * width, cost + i * width);
            }
        }
    }
}

siglq_status slq_ledger_create(siglq_context *context, slq_arena *arena,
                               const siglq_problem *problem, slq_ledger *ledger)
{
    const slq_dynamics *dynamics = &ledger->dynamics;
    SLQ_TRY(slq_dynamics_create(context, arena, problem, &ledger->dynamics));
    const size_t states = dynamics->states;
    const size_t width = dynamics->width;
    const size_t rows = states + width;
    bool *move = SLQ_NEW(arena, rows * width, bool);
    uint32_t *starts = SLQ_NEW(arena, rows + 1, uint32_t);
    uint32_t *columns = SLQ_NEW(arena, rows * width, uint32_t);
    ledger->spreads = SLQ_NEW(arena, problem->controls, bool);
    SLQ_TRY(slq_arena_check(context, arena));

    const size_t matrices = dynamics->field_count * dynamics->field_terms;
    bool *cost = move + states * width;
    for (size_t p = 0; p < dynamics->piece_count; p++) {
        const slq_piece *piece = &dynamics->pieces[p];
        mark(matrices, states * width, piece->fields, move);
        if (piece->jump != NULL) {
            mark(matrices, states * width, piece->jump, move);
        }
        mark(dynamics->running_terms, width * width, piece->running, cost);
    }
    close_patterns(states, width, move, cost);

    uint32_t count = 0;
    for (size_t i = 0; i < rows; i++) {
        for (uint32_t j = 0; j < width; j++) {
            if (move[i * width + j]) {
                columns[count++] = j;
            }
        }
        starts[i + 1] = count;
    }
    ledger->entries = count;
    ledger->move = (slq_pattern){starts, columns};
    ledger->cost = (slq_pattern){starts + states, columns};
    for (size_t k = 0; k < problem->controls; k++) {
        ledger->spreads[k] = slq_control_pays_spread(problem, k);
    }
    return SIGLQ_OK;
}
