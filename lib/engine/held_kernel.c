/* Sums the cost of a group of paths as a quadratic in theta. X and u are Z (theta, 1), so a step
 * whose cost matrix is W adds Z' (W Z). Rows of Z and of W Z are gathered, and multiplied in tiles.
 *
 * The product is not left to BLAS: it needs one triangle of a product of two different matrices, it
 * runs in every worker at once, and its operands are already packed, one path a lane. */
#include "engine/held.h"

#include "core/check.h"
#include "step/map.h"

typedef slq_vector slq_real;
#include "signature/horner.h"

enum {
    ROWS = SLQ_HELD_TILE,
    COLUMNS = SLQ_REGISTERS / 8,
    BAND = 64 /* columns of the right operand that stay in cache */
};

typedef struct pass {
    const slq_held *held;
    slq_held_worker *worker;
    size_t pitch; /* of the gathered rows: one more than the columns, to spread them in cache */
    size_t gathered;
    slq_vector *z;
    slq_vector *constants; /* the dynamics's z for theta = 0 */
    slq_vector constant;   /* the cost for theta = 0 */
} pass;

static void add_tile(const slq_vector *left, const slq_vector *right, size_t depth, size_t pitch,
                     double *matrix, size_t matrix_pitch)
{
    slq_vector sums[ROWS * COLUMNS] = {0};
    for (size_t k = 0; k < depth; k++, left += pitch, right += pitch) {
        SLQ_UNROLL
        for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++) {
            sums[i] = SLQ_FMA(left[i / COLUMNS], right[i % COLUMNS], sums[i]);
        }
    }
    /* Each round halves the vectors, until lane i holds the total of what was sums[i]. */
    SLQ_UNROLL
    for (size_t count = ROWS * COLUMNS / 2; count >= ROWS * COLUMNS / SLQ_LANES; count /= 2) {
        SLQ_UNROLL
        for (size_t i = 0; i < count; i++) {
            sums[i] =
                slq_evens(sums[2 * i], sums[2 * i + 1]) + slq_odds(sums[2 * i], sums[2 * i + 1]);
        }
    }
    SLQ_UNROLL
    for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++) {
        matrix[i / COLUMNS * matrix_pitch + i % COLUMNS] += sums[i / SLQ_LANES][i % SLQ_LANES];
    }
}

static void multiply_gathered(pass *self)
{
    const size_t columns = self->held->columns;
    const slq_vector *left = (const slq_vector *)self->worker->left;
    const slq_vector *right = (const slq_vector *)self->worker->right;
    for (size_t band = 0; band < columns; band += BAND) {
        const size_t end = slq_min(band + BAND, columns);
        for (size_t i = 0; i < end; i += ROWS) {
            for (size_t j = slq_max(band, i); j < end; j += COLUMNS) {
                add_tile(left + i, right + j, self->gathered, self->pitch,
                         self->worker->matrix + i * columns + j, columns);
            }
        }
    }
    self->gathered = 0;
}

/* to = base + weights' z, as an affine function of theta. */
SLQ_INLINE void combine(const pass *self, const slq_vector *weights, const slq_vector *base,
                        slq_vector *to)
{
    const slq_dynamics *dynamics = &self->held->dynamics;
    const size_t varying = dynamics->states + dynamics->controls;
    slq_lanes_combine(self->held->columns, varying, weights, 1, self->z, base, to);
    to[self->held->unknowns] +=
        slq_lanes_dot(dynamics->width - varying, weights + varying, self->constants + varying);
}

/* Adds the map's cost, of whose matrix only the rows from `first` to `end` meet theta. */
static void add_cost(pass *self, size_t first, size_t end)
{
    const slq_held *held = self->held;
    const slq_vector *cost = (const slq_vector *)self->worker->map.cost;
    for (size_t i = 0; i < held->dynamics.states; i++) {
        self->constants[i] = self->z[i * held->columns + held->unknowns];
    }
    self->constant += slq_lanes_form(held->dynamics.width, cost, self->constants);
    for (size_t i = first; i < end; i++) {
        const size_t at = self->gathered * self->pitch;
        memcpy((slq_vector *)self->worker->left + at, self->z + i * held->columns,
               held->columns * sizeof(slq_vector));
        combine(self, cost + i * held->dynamics.width, NULL,
                (slq_vector *)self->worker->right + at);
        if (++self->gathered == SLQ_HELD_DEPTH) {
            multiply_gathered(self);
        }
    }
}

/* Adds one constraint's expectation for the lanes in which it falls in this step. `scratch` has
 * columns + 2 width entries. */
static bool add_constraint(const pass *self, size_t constraint, size_t step,
                           const slq_vector *increment, slq_vector *scratch)
{
    const slq_held *held = self->held;
    const slq_dynamics *dynamics = &held->dynamics;
    slq_held_worker *worker = self->worker;
    slq_vector due = slq_splat(0);
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        due[lane] = worker->agenda.steps[constraint * SLQ_LANES + lane] == step;
    }
    if (slq_sum_lanes(due) == 0) {
        return true;
    }
    if (!SLQ_KERNEL(slq_step_map_compute)(
            dynamics, &worker->partial, ((const slq_vector *)worker->bundle.times)[step], increment,
            due * ((const slq_vector *)worker->agenda.shares)[constraint])) {
        return false;
    }
    slq_vector *weights = scratch;
    slq_vector *moved = weights + dynamics->width;
    slq_vector *row = moved + dynamics->width;
    for (size_t i = 0; i < dynamics->width; i++) {
        weights[i] = due * held->weights[constraint * dynamics->width + i];
    }
    slq_lanes_combine(dynamics->width, dynamics->states, weights, 1,
                      (const slq_vector *)worker->partial.move, weights, moved);
    combine(self, moved, NULL, row);
    for (size_t j = 0; j < held->columns; j++) {
        worker->rows[constraint * held->columns + j] += slq_sum_lanes(row[j]);
    }
    return true;
}

/* The signature is the first control's row of Z. This copies it to the others. */
static void repeat_signature(const slq_held *held, slq_vector *z)
{
    slq_vector *signature = z + held->dynamics.states * held->columns;
    for (size_t k = 1; k < held->dynamics.controls; k++) {
        memcpy(signature + k * (held->columns + held->words), signature, held->words * sizeof *z);
    }
}

static bool add(const slq_held *held, slq_held_worker *worker)
{
    const slq_dynamics *dynamics = &held->dynamics;
    const size_t columns = held->columns;
    const size_t varying = dynamics->states + dynamics->controls;
    const size_t signature = dynamics->states * columns;
    const slq_vector alive = *(const slq_vector *)worker->bundle.alive;
    const slq_vector *move = (const slq_vector *)worker->map.move;
    slq_vector *increment = (slq_vector *)worker->scratch;
    slq_vector *constants = increment + dynamics->noises + 1;
    slq_vector *scratch = constants + dynamics->width;
    pass self = {held, worker, columns + 1, 0, (slq_vector *)worker->z[0], constants, slq_splat(0)};

    slq_clear(self.z, varying * columns);
    for (size_t i = 0; i < dynamics->states; i++) {
        self.z[i * columns + held->unknowns] = alive * dynamics->start[i];
    }
    self.z[signature] = alive;
    for (size_t step = 0; step < worker->bundle.steps; step++) {
        if (!slq_step_map_take(dynamics, &worker->map, &worker->bundle, step, increment)) {
            return false;
        }
        repeat_signature(held, self.z);
        slq_fill_constants(dynamics, alive, increment, constants);
        add_cost(&self, dynamics->state_cost ? 0 : dynamics->states, varying);
        for (size_t i = 0; i < held->constraints && worker->agenda.busy[step]; i++) {
            if (!add_constraint(&self, i, step, increment, scratch)) {
                return false;
            }
        }
        slq_vector *next = (slq_vector *)worker->z[1 - step % 2];
        for (size_t i = 0; i < dynamics->states; i++) {
            combine(&self, move + i * dynamics->width, self.z + i * columns, next + i * columns);
        }
        slq_horner(dynamics->noises + 1, held->level, increment, self.z + signature,
                   next + signature, scratch);
        self.z = next;
    }
    slq_step_map_finish(dynamics, &worker->map);
    add_cost(&self, 0, dynamics->states);
    multiply_gathered(&self);
    worker->constant += slq_sum_lanes(self.constant);
    return true;
}

const slq_held_kernel SLQ_KERNEL(slq_held_kernel) = {SLQ_LANES, add};
