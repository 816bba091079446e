/* No noise reaches a limited state, so each of its samples is affine in the values of its control,
 * and all the limits are the constraints of one program in those values. */
#include "step/reach.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "feature/transform.h"
#include "qp/program.h"

enum {
    MOST_STEPS = 256 /* the program's work grows as their cube */
};

double slq_reach_bytes(const siglq_problem *problem, size_t steps, size_t bands)
{
    const double n = (double)slq_min(steps, MOST_STEPS);
    const double rows = n * (double)bands;
    return slq_program_bytes(n, rows) +
           sizeof(double) * (n + 4) * (rows + n + 2 * (double)problem->states);
}

/* Takes X, as a matrix on the control's values and a 1, one step on. */
static void advance(const slq_grid_map *map, size_t k, size_t step, size_t columns, double *state)
{
    const size_t states = map->dynamics->states;
    const size_t width = map->dynamics->width;
    double *before = memcpy(state + states * columns, state, states * columns * sizeof *state);
    slq_add_product(states, columns, states, 1, slq_plain(map->move, width),
                    slq_plain(before, columns), state, columns);
    for (size_t i = 0; i < states; i++) {
        state[i * columns + step] += map->move[i * width + states + 1 + k];
        state[i * columns + columns - 1] += map->move[i * width + states];
    }
}

siglq_status slq_reach_check(siglq_context *context, slq_grid_map *map,
                             const siglq_control *control, size_t k, const double *margins)
{
    const slq_dynamics *dynamics = map->dynamics;
    const size_t n = slq_min(control->steps, MOST_STEPS);
    const size_t most = n * control->band_count;
    SLQ_ARENA(arena);
    double *state = SLQ_NEW(&arena, 2 * dynamics->states * (n + 1), double);
    double *rows = SLQ_NEW(&arena, most * (n + 1), double);
    double *bounds = SLQ_NEW(&arena, 3 * most, double); /* lower, upper, and the multipliers */
    double *vectors = SLQ_NEW(&arena, 3 * n, double);   /* ones, zeros, and the solution */
    slq_program program = {.unknowns = n, .hessian = SLQ_NEW(&arena, n * n, double)};
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < dynamics->states; i++) {
        state[i * (n + 1) + n] = dynamics->start[i];
    }
    for (size_t step = 0; step < n; step++) {
        SLQ_TRY(slq_grid_map_load(context, map, step));
        advance(map, k, step, n + 1, state);
        vectors[step] = 1;
        for (size_t b = 0; b < control->band_count; b++) {
            const slq_band *band = &control->bands[b];
            const double *limits = band->limits + 2 * (step + (band->slopes != NULL));
            if (band->control != k || (isinf(limits[0]) && isinf(limits[1]))) {
                continue;
            }
            double *row = rows + program.constraints * (n + 1);
            row[step] = 1;
            if (band->slopes != NULL) {
                memcpy(row, state + band->variable * (n + 1), (n + 1) * sizeof *row);
            }
            bounds[program.constraints] = limits[0] - margins[b];
            bounds[most + program.constraints++] = limits[1] + margins[b];
        }
    }
    SLQ_TRY(slq_check_result(context, "the state", rows, program.constraints * (n + 1)));
    program.diagonal = vectors;
    program.gradient = vectors + n;
    program.rows = rows;
    program.lower = bounds;
    program.upper = bounds + most;
    slq_evidence evidence;
    const siglq_status status =
        slq_program_solve(context, &program, vectors + 2 * n, bounds + 2 * most, &evidence);
    if (status == SIGLQ_INFEASIBLE) {
        char label[SLQ_LABEL_SIZE];
        return SLQ_FAIL(context, status,
                        "the limits cannot be met from x0: no values of %s keep them all up to "
                        "t = %.6g",
                        slq_problem_label(dynamics->problem, dynamics->states + k, label),
                        slq_grid_time(dynamics->horizon, control->steps, n));
    }
    return status == SIGLQ_NUMERICAL_ERROR ? SIGLQ_OK : status; /* no proof either way */
}
