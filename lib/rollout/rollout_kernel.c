/* The rollout and its backward pass. At each sample the control is read from the state and the
 * features so far, and only then is the step taken: it cannot look ahead. */
#include "rollout/rollout.h"

#include "engine/tile_product.h"
#include "rollout/costs.h"
#include "rollout/smooth.h"

SLQ_INLINE const slq_vector *tape_row(const slq_rollout *self, const double *tape, size_t step)
{
    return (const slq_vector *)tape + 1 + 2 * self->ledger->dynamics.states + step * self->pitch;
}

SLQ_INLINE slq_entries entries_of(const slq_rollout *self, const slq_vector *row)
{
    if (self->entries != NULL) {
        return (slq_entries){self->entries, true};
    }
    const slq_vector *own = row + self->features + self->ledger->dynamics.increments;
    return (slq_entries){(const double *)own, false};
}

/* The slopes that a run has kept of one step. Its responses follow them. */
SLQ_INLINE slq_vector *slopes_of(const slq_rollout *self, size_t step)
{
    const slq_dynamics *dynamics = &self->ledger->dynamics;
    return (slq_vector *)self->slopes +
           step * (dynamics->width + SLQ_RESPONSE_SIZE * dynamics->controls);
}

/* Copies the first `lanes` lanes of each entry of a matrix that the pattern has. */
SLQ_INLINE void gather(slq_pattern pattern, size_t rows, size_t width, const double *matrix,
                       size_t lanes, double *entries)
{
    for (size_t i = 0; i < rows; i++) {
        for (size_t e = pattern.starts[i]; e < pattern.starts[i + 1]; e++) {
            memcpy(entries + e * lanes, matrix + (i * width + pattern.columns[e]) * SLQ_LANES,
                   lanes * sizeof *entries);
        }
    }
}

/* Writes those of the map of one step of the bundle. */
SLQ_INLINE bool find_entries(slq_rollout *self, size_t step, size_t lanes, double *entries)
{
    const slq_dynamics *dynamics = &self->ledger->dynamics;
    if (!slq_step_map_take(dynamics, &self->map, &self->bundle, step,
                           (slq_vector *)self->scratch)) {
        return false;
    }
    gather(self->ledger->move, dynamics->states, dynamics->width, self->map.move, lanes, entries);
    gather(self->ledger->cost, dynamics->width, dynamics->width, self->map.cost, lanes, entries);
    return true;
}

static bool find_steady_entries(slq_rollout *self)
{
    if (self->entries != NULL && !self->has_entries) {
        self->has_entries = find_entries(self, 0, 1, self->entries);
    }
    return self->entries == NULL || self->has_entries;
}

/* Writes the row of one step of the bundle, from the row before it, which may be the same. */
static bool fill_row(slq_rollout *self, const siglq_control *control, size_t step,
                     const slq_vector *before, slq_vector *row)
{
    const size_t increments = self->ledger->dynamics.increments;
    slq_vector *increment = (slq_vector *)self->scratch;
    slq_vector *scratch = increment + control->features.letters;
    if (step == 0) {
        slq_start_features(control, &self->bundle, increment, row, scratch);
    } else {
        slq_advance_features(control, &self->bundle, step - 1, increment, before, row, scratch);
    }
    slq_load_changes(&self->bundle, self->bundle.values, step, increment);
    for (size_t d = 0; d < increments; d++) {
        row[self->features + d] = increment[1 + d];
    }
    return self->entries != NULL ||
           find_entries(self, step, SLQ_LANES, (double *)(row + self->features + increments));
}

static bool record(slq_rollout *self, const siglq_control *control, double *tape)
{
    const size_t head = 2 * self->ledger->dynamics.states + 1;
    memcpy(tape, self->bundle.start, head * sizeof(slq_vector));
    slq_vector *row = (slq_vector *)tape + head;
    const slq_vector *before = row;
    for (size_t step = 0; step < self->bundle.steps; step++) {
        if (!fill_row(self, control, step, before, row)) {
            return false;
        }
        before = row;
        row += self->pitch;
    }
    return true;
}

static void start_state(const slq_rollout *self, const slq_vector *start, slq_vector *z)
{
    const slq_dynamics *dynamics = &self->ledger->dynamics;
    const bool *carried = dynamics->problem->carried;
    memcpy(z, start, dynamics->order * sizeof *z);
    const slq_bits continues = (slq_bits)(*(const slq_vector *)self->continues != 0);
    for (size_t i = 0; carried != NULL && i < dynamics->states; i++) {
        if (carried[i]) {
            z[i] = slq_select(continues, ((const slq_vector *)self->opening)[i], z[i]);
        }
    }
}

/* Takes u from v to the law's value, and counts what the limits did. */
SLQ_INLINE void apply_law(const slq_rollout *self, const siglq_control *control, size_t step,
                          const slq_vector *features, slq_vector *z)
{
    slq_vector *u = z + self->ledger->dynamics.order;
    slq_vector *scratch = (slq_vector *)self->scratch;
    if (control->widths != NULL) {
        slq_law_zone(control, features, u);
    }
    if (control->band_count > 0) {
        for (size_t k = 0; k < control->controls; k++) {
            *(slq_vector *)self->cost += 0 * u[k]; /* a limit must not hide an overflow */
        }
        const slq_limiting now = slq_law_limit(control, step, z, u, scratch);
        *(slq_vector *)self->saturated += now.saturated;
        *(slq_vector *)self->unmet += now.unmet;
    }
}

SLQ_INLINE void keep_trace(const slq_rollout *self, size_t sample)
{
    const size_t width = self->ledger->dynamics.width;
    if (self->trace != NULL) {
        memcpy((slq_vector *)self->trace + sample * width, self->z, width * sizeof(slq_vector));
    }
}

/* A step waits on its own arithmetic, which is time enough to fetch the next row of a tape. */
SLQ_INLINE void prefetch(const slq_vector *row, size_t length)
{
    for (size_t i = 0; i < length; i += SLQ_MAX_LANES / SLQ_LANES) {
        __builtin_prefetch(row + i);
    }
}

static bool run(slq_rollout *self, const siglq_control *control, const double *tape,
                const double *taus)
{
    const slq_ledger *ledger = self->ledger;
    const slq_dynamics *dynamics = &ledger->dynamics;
    const size_t states = dynamics->states;
    const size_t steps = tape != NULL ? control->steps : self->bundle.steps;
    const slq_vector *start = (const slq_vector *)(tape != NULL ? tape : self->bundle.start);
    const slq_vector *payoff = start + dynamics->order;
    slq_vector *z = (slq_vector *)self->z;
    slq_vector *u = z + dynamics->order;
    slq_vector *cost = (slq_vector *)self->cost;
    slq_vector *change = (slq_vector *)self->scratch;
    if (!find_steady_entries(self)) {
        return false;
    }
    *cost = slq_splat(0);
    *(slq_vector *)self->saturated = slq_splat(0);
    *(slq_vector *)self->unmet = slq_splat(0);
    start_state(self, start, z);

    for (size_t step = 0; step < steps; step++) {
        const slq_vector *row = (const slq_vector *)self->row;
        if (tape != NULL) {
            row = tape_row(self, tape, step);
            prefetch(row + self->pitch, self->pitch);
        } else if (!fill_row(self, control, step, row, (slq_vector *)self->row)) {
            return false;
        }
        slq_vector *slopes = self->slopes != NULL ? slopes_of(self, step) : NULL;
        slq_law_free(control, step, z, row, u);
        if (taus == NULL) {
            apply_law(self, control, step, row, z);
        } else if (slopes != NULL) {
            slq_law_smooth(control, ledger->spreads, taus, step, z, row, u,
                           (slq_response *)(slopes + dynamics->width), true);
        } else {
            slq_law_smooth(control, ledger->spreads, taus, step, z, row, u, (slq_response *)change,
                           false);
        }
        slq_fill_noise(dynamics, row + self->features, z);
        const slq_entries entries = entries_of(self, row);
        *cost += slq_step_cost(ledger, entries, z, taus, slopes);
        keep_trace(self, step);
        for (size_t i = 0; i < states; i++) {
            change[i] = slq_row_times(ledger->move, i, entries, z);
        }
        for (size_t i = 0; i < states; i++) {
            z[i] += change[i];
        }
    }

    keep_trace(self, steps);
    for (size_t i = 0; i < states; i++) {
        z[i] -= payoff[i];
    }
    *cost += slq_final_cost(dynamics, z, self->slopes != NULL ? slopes_of(self, steps) : NULL);
    return true;
}

/* Adds left' right to `matrix`, summed over the steps and the lanes. If they are the same, it
 * leaves out the tiles below the diagonal. */
static void add_products(const slq_rollout *self, size_t steps, const slq_vector *left, size_t rows,
                         const slq_vector *right, double *matrix)
{
    const size_t columns = slq_pad_to_tile(self->features);
    for (size_t i = 0; i < rows; i += SLQ_TILE) {
        for (size_t j = left == right ? i : 0; j < columns; j += SLQ_TILE_COLUMNS) {
            slq_add_tile(left + i, right + j, steps, self->pitch, matrix + i * columns + j,
                         columns);
        }
    }
}

static void add_gram(const slq_rollout *self, const double *tape, double *gram)
{
    const slq_vector *rows = tape_row(self, tape, 0);
    add_products(self, self->bundle.even_steps, rows, self->features, rows, gram);
}

static void reverse(slq_rollout *self, const siglq_control *control, const double *tape,
                    const slq_adjoint *adjoint)
{
    const slq_pattern move = self->ledger->move;
    const slq_dynamics *dynamics = &self->ledger->dynamics;
    const size_t states = dynamics->states;
    const size_t controls = dynamics->controls;
    const slq_vector weights = slq_load(adjoint->weights);
    slq_vector *in_state = (slq_vector *)adjoint->states;
    slq_vector *in_z = (slq_vector *)self->scratch;
    slq_vector *sizes = in_z + dynamics->width;
    slq_vector *pulls = (slq_vector *)self->pulls;
    (void)find_steady_entries(self); /* as some rollout has, for the run */
    slq_clear(in_z, dynamics->width + controls);
    for (size_t i = 0; i < states; i++) {
        in_state[i] += weights * slopes_of(self, control->steps)[i];
    }

    for (size_t step = control->steps; step-- > 0;) {
        const slq_vector *row = tape_row(self, tape, step);
        const slq_entries entries = entries_of(self, row);
        prefetch(row, self->features);
        const slq_vector *slopes = slopes_of(self, step);
        for (size_t j = 0; j < dynamics->order + controls; j++) {
            in_z[j] = weights * slopes[j];
        }
        for (size_t i = 0; i < states; i++) {
            for (size_t e = move.starts[i]; e < move.starts[i + 1]; e++) {
                in_z[move.columns[e]] =
                    SLQ_FMA(slq_entry(entries, e), in_state[i], in_z[move.columns[e]]);
            }
        }
        for (size_t i = 0; i < states; i++) {
            in_state[i] += in_z[i];
        }
        const slq_vector *in_u = in_z + dynamics->order;
        for (size_t k = 0; k < controls; k++) {
            sizes[k] += slq_abs(in_u[k]);
        }
        slq_law_reverse(control, step, (const slq_response *)(slopes + dynamics->width), in_u,
                        in_state, pulls + step * self->pitch);
    }

    for (size_t k = 0; k < controls; k++) {
        adjoint->sizes[k] += slq_sum_lanes(sizes[k]);
    }
    add_products(self, control->steps, pulls, slq_control_rows(control), tape_row(self, tape, 0),
                 adjoint->coefficients);
}

const slq_rollout_kernel SLQ_KERNEL(slq_rollout_kernel) = {SLQ_LANES, record, run, reverse,
                                                           add_gram};
