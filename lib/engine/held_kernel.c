/* Sums the cost of a group of paths as a quadratic in theta. X and u are Z (theta, 1), so a step
 * whose cost matrix is Q adds Z' (Q Z). Rows of Z and of Q Z are gathered, and multiplied in tiles.
 */
#include "engine/held.h"

#include "core/check.h"
#include "engine/tile_product.h"
#include "step/lanes.h"

enum {
    STRIP = 64 /* columns of the right operand that stay in cache */
};

/* A constraint this close before a sample, in horizons, is at the sample. */
static const double SAME_TIME = 1e-12;

typedef struct pass {
    slq_vector constant; /* the cost of `constants` */
    const slq_held *held;
    slq_held_worker *worker;
    size_t pitch; /* of the gathered rows: one more than the columns, to spread them in cache */
    size_t gathered;
    slq_vector *z;         /* the rows of X and of u */
    slq_vector *constants; /* the whole of z for a theta of zeros */
    slq_vector *signature;
    slq_vector *increment;
    slq_vector *packed;  /* weights on the rows of z */
    slq_vector *scratch; /* 2 columns + 2 width */
} pass;

static void multiply_gathered(pass *self)
{
    const size_t columns = self->held->columns;
    const slq_vector *left = (const slq_vector *)self->worker->left;
    const slq_vector *right = (const slq_vector *)self->worker->right;
    for (size_t strip = 0; strip < columns; strip += STRIP) {
        const size_t end = slq_min(strip + STRIP, columns);
        for (size_t i = 0; i < end; i += SLQ_TILE) {
            for (size_t j = slq_max(strip, i); j < end; j += SLQ_TILE_COLUMNS) {
                slq_add_tile(left + i, right + j, self->gathered, self->pitch,
                             self->worker->matrix + i * columns + j, columns);
            }
        }
    }
    self->gathered = 0;
}

/* Z has no row for the 1 of z. */
SLQ_INLINE size_t entry_of_row(const slq_dynamics *dynamics, size_t row)
{
    return row < dynamics->states ? row : row + 1;
}

/* to = base + weights' z, as an affine function of the unknowns. */
SLQ_INLINE void combine(const pass *self, const slq_vector *weights, const slq_vector *base,
                        slq_vector *to)
{
    const slq_dynamics *dynamics = &self->held->dynamics;
    const size_t states = dynamics->states;
    const size_t varying = states + dynamics->controls;
    for (size_t i = 0; i < varying; i++) {
        self->packed[i] = weights[entry_of_row(dynamics, i)];
    }
    slq_lanes_combine(self->held->columns, varying, self->packed, 1, self->z, base, to);
    to[self->held->unknowns] += weights[states] * self->constants[states] +
                                slq_lanes_dot(dynamics->width - varying - 1, weights + varying + 1,
                                              self->constants + varying + 1);
}

/* The next gathered row of either side. */
static slq_vector *next_row(const pass *self, double *side)
{
    return (slq_vector *)side + self->gathered * self->pitch;
}

static void gather(pass *self, const slq_vector *left)
{
    memcpy(next_row(self, self->worker->left), left, self->held->columns * sizeof *left);
    if (++self->gathered == SLQ_HELD_DEPTH) {
        multiply_gathered(self);
    }
}

/* Counts a cost of `weight` times the square of row i of Z in the sizes. */
static void add_sizes(const pass *self, size_t i, slq_vector weight)
{
    const slq_held *held = self->held;
    for (size_t k = 0; k < held->dynamics.controls && held->may_be_flat; k++) {
        const slq_vector entry = self->z[i * held->columns + k * held->control->features.count];
        self->worker->sizes[k] += slq_sum_lanes(slq_abs(weight) * entry * entry);
    }
}

/* Adds the map's cost, whose matrix meets the unknowns only in the rows from `first` to `end`. */
static void add_cost(pass *self, size_t first, size_t end)
{
    const slq_dynamics *dynamics = &self->held->dynamics;
    const slq_vector *cost = (const slq_vector *)self->worker->map.cost;
    slq_vector sum = slq_splat(0);
    for (size_t i = 0; i < dynamics->width; i++) {
        const slq_vector row =
            slq_lanes_dot(dynamics->width, cost + i * dynamics->width, self->constants);
        sum = SLQ_FMA(self->constants[i], row, sum);
    }
    self->constant += sum;
    for (size_t i = first; i < end; i++) {
        const size_t entry = entry_of_row(dynamics, i);
        combine(self, cost + entry * dynamics->width, NULL, next_row(self, self->worker->right));
        add_sizes(self, i, cost[entry * dynamics->width + entry]);
        gather(self, self->z + i * self->held->columns);
    }
}

static void add_to_sums(const pass *self, size_t index, const slq_vector *row)
{
    for (size_t j = 0; j < self->held->columns; j++) {
        self->worker->rows[index * self->held->columns + j] += slq_sum_lanes(row[j]);
    }
}

/* Adds a constraint's expectation to row `index` of the sums, for the lanes in which it `falls` in
 * this step. */
static bool add_constraint(const pass *self, const slq_constraint *constraint, size_t index,
                           size_t step, slq_bits falls)
{
    const slq_dynamics *dynamics = &self->held->dynamics;
    slq_held_worker *worker = self->worker;
    const slq_vector start = ((const slq_vector *)worker->bundle.times)[step];
    const slq_vector zero = slq_splat(0);
    const slq_vector due = slq_select(falls, slq_splat(1), zero);
    if (slq_sum_lanes(due) == 0) {
        return true;
    }
    const slq_vector share = slq_clip((constraint->time - start) / self->increment[0], zero, due);
    if (!SLQ_KERNEL(slq_step_map_compute)(dynamics, &worker->partial, start, self->increment,
                                          slq_select(falls, share, zero))) {
        return false;
    }
    slq_vector *weights = self->scratch;
    slq_vector *moved = weights + dynamics->width;
    slq_vector *row = moved + dynamics->width;
    slq_clear(weights, dynamics->width);
    for (size_t i = 0; i < dynamics->order + dynamics->controls; i++) {
        weights[i] = due * constraint->weights[i];
    }
    slq_lanes_combine(dynamics->width, dynamics->states, weights, 1,
                      (const slq_vector *)worker->partial.move, weights, moved);
    combine(self, moved, NULL, row);
    add_to_sums(self, index, row);
    return true;
}

/* Adds those that fall in this step. A path's last step takes all that remain. */
static bool add_constraints(const pass *self, size_t step)
{
    const slq_dynamics *dynamics = &self->held->dynamics;
    const slq_bundle *bundle = &self->worker->bundle;
    const slq_vector *times = (const slq_vector *)bundle->times;
    const slq_vector start = times[step];
    const slq_bits last =
        (slq_bits)(start < times[step + 1]) & (slq_bits)(times[step + 1] == times[bundle->steps]);
    const slq_vector end = slq_select(last, slq_splat(HUGE_VAL), times[step + 1]);
    const double earliest = -slq_largest_lane(-start);
    const double latest = slq_largest_lane(end);
    const slq_constraint *next = dynamics->problem->constraints;
    for (size_t i = 0; next != NULL; i++, next = next->next) {
        const double time = next->time + SAME_TIME * dynamics->horizon;
        if (earliest <= time && time < latest &&
            !add_constraint(self, next, i, step,
                            (slq_bits)(start <= time) & (slq_bits)(time < end))) {
            return false;
        }
    }
    return true;
}

/* Makes the rows of u those of G (X, 1) + theta S. */
static void close_loop(const pass *self, size_t step)
{
    const slq_held *held = self->held;
    const siglq_control *control = held->control;
    const size_t states = held->dynamics.states;
    const size_t count = control->features.count;
    for (size_t k = 0; k < control->controls; k++) {
        const double *gain = slq_gain_row(control, step, k);
        slq_vector *row = self->z + (states + k) * held->columns;
        for (size_t j = 0; j < states; j++) {
            self->packed[j] = slq_splat(gain[j]);
        }
        slq_lanes_combine(held->columns, states, self->packed, 1, self->z, NULL, row);
        for (size_t w = 0; w < count; w++) {
            row[k * count + w] += self->signature[w];
        }
        row[held->unknowns] += gain[states] * self->constants[states];
        self->constants[states + 1 + k] = row[held->unknowns];
    }
}

/* In open loop the row of each control is the signature, which is kept in that of the first. */
static void repeat_signature(const pass *self)
{
    const size_t count = self->held->control->features.count;
    for (size_t k = 1; k < self->held->dynamics.controls; k++) {
        memcpy(self->signature + k * (self->held->columns + count), self->signature,
               count * sizeof *self->signature);
    }
}

/* Makes the last column of the rows of X that of `constants`. */
static void store_state(const pass *self)
{
    for (size_t i = 0; i < self->held->dynamics.states; i++) {
        self->z[i * self->held->columns + self->held->unknowns] = self->constants[i];
    }
}

/* Adds the terminal cost of Y, and the second moment of the root of V times Y - x0. Measuring from
 * x0 leaves the variance as it is, and keeps a large state from cancelling in it. */
static void finish(pass *self)
{
    const slq_held *held = self->held;
    const slq_dynamics *dynamics = &held->dynamics;
    const size_t states = dynamics->states;
    for (size_t i = 0; i < states; i++) {
        self->constants[i] -= ((const slq_vector *)self->worker->bundle.payoff)[i];
    }
    store_state(self);
    slq_vector *cost = (slq_vector *)self->worker->map.cost;
    for (size_t i = 0; i < dynamics->width * dynamics->width; i++) {
        cost[i] = slq_splat(dynamics->terminal[i]);
    }
    add_cost(self, 0, states);

    for (size_t i = 0; i < states; i++) {
        self->constants[i] -= self->constants[states] * dynamics->start[i];
    }
    store_state(self);
    for (size_t r = 0; r < dynamics->problem->variance_rank; r++) {
        slq_vector *row = next_row(self, self->worker->right);
        for (size_t i = 0; i < states; i++) {
            self->packed[i] = slq_splat(dynamics->problem->variance_root[r * states + i]);
            add_sizes(self, i, self->packed[i] * self->packed[i]);
        }
        slq_lanes_combine(held->columns, states, self->packed, 1, self->z, NULL, row);
        self->constant += row[held->unknowns] * row[held->unknowns];
        add_to_sums(self, dynamics->problem->constraint_count + r, row);
        gather(self, row);
    }
    multiply_gathered(self);
    self->worker->constant += slq_sum_lanes(self->constant);
}

static bool add(const slq_held *held, slq_held_worker *worker)
{
    const slq_dynamics *dynamics = &held->dynamics;
    const slq_features *features = &held->control->features;
    const size_t columns = held->columns;
    const slq_vector *move = (const slq_vector *)worker->map.move;
    pass self = {
        .held = held, .worker = worker, .pitch = columns + 1, .z = (slq_vector *)worker->z[0]};
    self.constants = (slq_vector *)worker->scratch;
    self.signature = self.constants + dynamics->width;
    self.increment = self.signature + features->count;
    self.packed = self.increment + features->letters;
    self.scratch = self.packed + dynamics->width;
    const bool feedback = held->control->states > 0;
    if (!feedback) {
        self.signature = self.z + dynamics->states * columns;
    }

    slq_clear(self.z, dynamics->states * columns);
    memcpy(self.constants, worker->bundle.start, dynamics->order * sizeof(slq_vector));
    store_state(&self);
    slq_start_features(held->control, &worker->bundle, self.increment, self.signature,
                       self.scratch);
    for (size_t step = 0; step < worker->bundle.steps; step++) {
        if (feedback) {
            close_loop(&self, step);
        } else {
            repeat_signature(&self);
        }
        if (!slq_step_map_take(dynamics, &worker->map, &worker->bundle, step, self.increment)) {
            return false;
        }
        slq_fill_noise(dynamics, self.increment + 1, self.constants);
        if (dynamics->running_cost) {
            add_cost(&self, dynamics->state_cost ? 0 : dynamics->states,
                     dynamics->states + dynamics->controls);
        }
        if (dynamics->problem->constraints != NULL && !add_constraints(&self, step)) {
            return false;
        }
        slq_vector *next = (slq_vector *)worker->z[1 - step % 2];
        for (size_t i = 0; i < dynamics->states; i++) {
            combine(&self, move + i * dynamics->width, self.z + i * columns, next + i * columns);
            self.constants[i] = next[i * columns + held->unknowns];
        }
        slq_vector *signature = feedback ? self.signature : next + dynamics->states * columns;
        slq_advance_features(held->control, &worker->bundle, step, self.increment, self.signature,
                             signature, self.scratch);
        self.z = next;
        self.signature = signature;
    }
    finish(&self);
    return true;
}

const slq_held_kernel SLQ_KERNEL(slq_held_kernel) = {SLQ_LANES, add};
