/* One step's matrices, to rounding, however coarse the step.
 *
 * In the step's own time x from 0 to 1, dX/dx = G(x) z, with G a polynomial. So X moves by
 * sum of D_k x^k times z(0), where (k + 1) D_(k+1) = G_k + sum of G_j D_(k-j), and the running cost
 * is an integral of products of powers of x. Where the series would be long, the step is cut into
 * 2^n parts: equal ones, joined by squaring, if no coefficient depends on t. A step in which
 * a table changes is first cut there.
 *
 * A step that is settled at one end joins two such flows: that of time alone, and the noise's jump,
 * which takes no time and so has no running cost. */
#include "step/lanes.h"

#include <math.h>

#include "core/check.h"

enum {
    MOST_TERMS = 20 + 4 * SLQ_MAX_POWER,
    MOST_SWEEPS = 100, /* of balancing */
    MOST_SQUARINGS = 60,
    MOST_HALVINGS = 20 /* where each part must be integrated */
};

static const double NEGLIGIBLE = DBL_EPSILON / 16;
static const double SLOW = 0.125;   /* a coupling that balancing need not make smaller */
static const double BALANCED = 1.1; /* a change of unit that is not worth making */

typedef struct matrices {
    slq_vector *move;
    slq_vector *cost;
} matrices;

/* A share of a step's increments, in one phase and one piece of the problem. */
typedef struct stretch {
    slq_vector time; /* at which it starts */
    slq_vector share;
    const slq_vector *increment;
    const slq_piece *piece;
    slq_phase phase;
} stretch;

/* The map's scratch, by name. */
typedef struct workshop {
    const slq_dynamics *dynamics;
    size_t move_size;
    size_t form_size;
    slq_vector *field;   /* G */
    slq_vector *series;  /* D_1, D_2, ... */
    slq_vector *running; /* the running cost, in powers of x */
    slq_vector *first;   /* two matrices of the cost's size */
    slq_vector *second;
    matrices part;
    matrices next; /* of a stretch that follows others */
} workshop;

static workshop lay_out(const slq_dynamics *dynamics, slq_vector *scratch)
{
    workshop self = {.dynamics = dynamics,
                     .move_size = dynamics->states * dynamics->width,
                     .form_size = dynamics->width * dynamics->width};
    self.field = scratch;
    self.series = self.field + dynamics->field_terms * self.move_size;
    self.part.move = self.series + dynamics->most_terms * self.move_size;
    self.part.cost = self.part.move + self.move_size;
    self.next.move = self.part.cost + self.form_size;
    self.next.cost = self.next.move + self.move_size;
    self.first = self.next.cost + self.form_size;
    self.second = self.first + self.form_size;
    self.running = self.second + self.form_size;
    return self;
}

/* to = factor from. */
SLQ_INLINE void set_scaled(size_t length, slq_vector factor, const double *from, slq_vector *to)
{
    for (size_t i = 0; i < length; i++) {
        to[i] = factor * from[i];
    }
}

/* to += factor from. */
SLQ_INLINE void add_scaled(size_t length, slq_vector factor, const slq_vector *from, slq_vector *to)
{
    for (size_t i = 0; i < length; i++) {
        to[i] = SLQ_FMA(factor, from[i], to[i]);
    }
}

/* Rewrites a polynomial in t as one in x, where t = time + length x. */
static void localise(size_t terms, size_t size, slq_vector time, slq_vector length,
                     slq_vector *values)
{
    slq_vector factor = slq_splat(1);
    for (size_t done = 0; done < terms && terms > 1; done++) {
        for (size_t power = terms - 1; power > done; power--) {
            add_scaled(size, time, values + power * size, values + (power - 1) * size);
        }
        for (size_t i = 0; i < size; i++) {
            values[done * size + i] *= factor;
        }
        factor *= length;
    }
}

/* Sets G and the running cost for a stretch. */
static void expand_coefficients(const workshop *self, const stretch *part)
{
    const slq_dynamics *dynamics = self->dynamics;
    const size_t size = dynamics->field_terms * self->move_size;
    const bool jump = part->phase == SLQ_PHASE_JUMP;
    const double *fields = jump ? part->piece->jump : part->piece->fields;
    const slq_vector length = part->share * part->increment[0];
    set_scaled(size, length, fields, self->field);
    for (size_t a = 1; a < dynamics->field_count && part->phase != SLQ_PHASE_TIME; a++) {
        slq_vector factor = part->share;
        if (!dynamics->additive) {
            factor *= part->increment[a];
        }
        for (size_t i = 0; i < size; i++) {
            self->field[i] = SLQ_FMA(factor, slq_splat(fields[a * size + i]), self->field[i]);
        }
    }
    localise(dynamics->field_terms, self->move_size, part->time, jump ? slq_splat(0) : length,
             self->field);
    if (!jump) {
        set_scaled(dynamics->running_terms * self->form_size, length, part->piece->running,
                   self->running);
        localise(dynamics->running_terms, self->form_size, part->time, length, self->running);
    }
}

/* The terms that the series needs, by a scalar series that bounds it; 0 if they are too many.
 * `field` is G, in any units of the states. */
static size_t bound_terms(const workshop *self, const slq_vector *field)
{
    const slq_dynamics *dynamics = self->dynamics;
    double norms[2 * SLQ_MAX_POWER + 1];
    for (size_t power = 0; power < dynamics->field_terms; power++) {
        slq_vector norm = slq_splat(0);
        for (size_t i = 0; i < dynamics->states; i++) {
            const slq_vector *row = field + power * self->move_size + i * dynamics->width;
            slq_vector sum = slq_splat(0);
            for (size_t j = 0; j < dynamics->states; j++) {
                sum += slq_abs(row[j]);
            }
            norm = slq_larger(sum, norm);
        }
        norms[power] = slq_largest_lane(norm);
    }
    double bounds[MOST_TERMS + 1];
    size_t quiet = 0;
    for (size_t k = 0; k <= dynamics->most_terms; k++) {
        double sum = k < dynamics->field_terms;
        for (size_t j = 0; j < slq_min(k, dynamics->field_terms); j++) {
            sum += norms[j] * bounds[k - 1 - j];
        }
        bounds[k] = sum * dynamics->reciprocals[k + 1];
        quiet = bounds[k] < NEGLIGIBLE ? quiet + 1 : 0;
        if (quiet == dynamics->field_terms) {
            return k + 1 - quiet;
        }
    }
    return 0;
}

/* Changes the unit of state i so that its row and its column of `field` are of like size (Osborne
 * 1960, "On pre-conditioning of matrices"). False if they already were. */
static bool balance_state(const workshop *self, size_t i, slq_vector *field)
{
    const slq_dynamics *dynamics = self->dynamics;
    const size_t width = dynamics->width;
    const slq_vector *end = field + dynamics->field_terms * self->move_size;
    slq_vector row = slq_splat(SLOW);
    slq_vector column = slq_splat(SLOW);
    for (const slq_vector *term = field; term < end; term += self->move_size) {
        for (size_t j = 0; j < dynamics->states; j++) {
            row += slq_abs(term[i * width + j]);
            column += slq_abs(term[j * width + i]);
        }
    }
    slq_vector unit = row / column;
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        unit[lane] = sqrt(unit[lane]);
    }
    const slq_vector inverse = 1 / unit;
    const double change = slq_largest_lane(slq_larger(unit, inverse));
    if (!(change > BALANCED) || !isfinite(slq_sum_lanes(unit + inverse))) {
        return false;
    }
    for (slq_vector *term = field; term < end; term += self->move_size) {
        for (size_t j = 0; j < dynamics->states; j++) {
            term[i * width + j] *= inverse;
            term[j * width + i] *= unit;
        }
    }
    return true;
}

/* The series is the same in any units of the states, but its bound is not. So a step is too long
 * only if it is still too long once they are balanced. */
static size_t count_terms(const workshop *self)
{
    size_t terms = bound_terms(self, self->field);
    if (terms > 0) {
        return terms;
    }
    slq_vector *balanced = self->series;
    memcpy(balanced, self->field, self->dynamics->field_terms * self->move_size * sizeof *balanced);
    bool changed = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && changed && terms == 0; sweep++) {
        changed = false;
        for (size_t i = 0; i < self->dynamics->states; i++) {
            changed |= balance_state(self, i, balanced);
        }
        terms = bound_terms(self, balanced);
    }
    return terms;
}

/* Returns the terms that it took, which are fewer if the series ends. It does wherever no state
 * feeds back on itself, as in most ledgers. */
static size_t sum_series(const workshop *self, size_t terms, slq_vector *move)
{
    const slq_dynamics *dynamics = self->dynamics;
    const size_t size = self->move_size;
    const size_t width = dynamics->width;
    size_t taken = 0;
    slq_clear(move, size);
    for (size_t k = 0; k < slq_min(terms, taken + dynamics->field_terms); k++) {
        slq_vector *term = self->series + k * size;
        for (size_t i = 0; i < size; i++) {
            term[i] = k < dynamics->field_terms ? self->field[k * size + i] : slq_splat(0);
        }
        for (size_t j = 0; j < slq_min(k, dynamics->field_terms); j++) {
            for (size_t i = 0; i < size; i += width) {
                slq_lanes_combine(width, dynamics->states, self->field + j * size + i, 1,
                                  term - (j + 1) * size, term + i, term + i);
            }
        }
        slq_vector total = slq_splat(0);
        for (size_t i = 0; i < size; i++) {
            term[i] *= dynamics->reciprocals[k + 1];
            move[i] += term[i];
            total += slq_abs(term[i]);
        }
        if (slq_sum_lanes(total) != 0) {
            taken = k + 1;
        }
    }
    return taken;
}

/* Gives a cost of zeros the integral of (I + D)' Q (I + D), as Y + Y', where for the term Q of x^m
 * Y = Q / 2(m + 1) + sum over j of D_j' (Q / (j + m + 1) + Q sum over k of D_k / 2(j + k + m + 1)).
 */
static void integrate_cost(const workshop *self, size_t terms, slq_vector *cost)
{
    const slq_dynamics *dynamics = self->dynamics;
    const size_t size = self->move_size;
    const size_t width = dynamics->width;
    for (size_t m = 0; m < dynamics->running_terms; m++) {
        const slq_vector *weights = self->running + m * self->form_size;
        add_scaled(self->form_size, slq_splat(dynamics->reciprocals[m + 1] / 2), weights, cost);
        for (size_t j = 1; j <= terms && dynamics->state_cost; j++) {
            slq_vector shares[MOST_TERMS];
            set_scaled(terms, slq_splat(0.5), dynamics->reciprocals + j + m + 2, shares);
            slq_lanes_combine(size, terms, shares, 1, self->series, NULL, self->first);
            for (size_t i = 0; i < size; i += width) {
                slq_lanes_combine(width, dynamics->states, weights + i, 1, self->first, NULL,
                                  self->second + i);
            }
            add_scaled(size, slq_splat(dynamics->reciprocals[j + m + 1]), weights, self->second);
            for (size_t i = 0; i < width; i++) {
                slq_lanes_combine(width, dynamics->states, self->series + (j - 1) * size + i, width,
                                  self->second, cost + i * width, cost + i * width);
            }
        }
    }
    for (size_t i = 0; i < width; i++) {
        for (size_t j = 0; j <= i; j++) {
            cost[i * width + j] += cost[j * width + i];
            cost[j * width + i] = cost[i * width + j];
        }
    }
}

/* Extends `span` by the part of `phase` that follows it, which may be `span` itself. */
static void append(const workshop *self, matrices span, matrices next, slq_phase phase)
{
    const size_t width = self->dynamics->width;
    slq_vector *transition = self->first;
    slq_clear(transition, self->form_size);
    memcpy(transition, span.move, self->move_size * sizeof *transition);
    for (size_t i = 0; i < width; i++) {
        transition[i * width + i] += 1;
    }
    if (phase != SLQ_PHASE_JUMP) {
        for (size_t i = 0; i < self->form_size; i += width) {
            slq_lanes_combine(width, width, next.cost + i, 1, transition, NULL, self->second + i);
        }
        for (size_t i = 0; i < width; i++) {
            slq_lanes_combine(width, width, transition + i, width, self->second,
                              span.cost + i * width, span.cost + i * width);
        }
    }
    for (size_t i = 0; i < self->move_size; i += width) {
        slq_lanes_combine(width, width, next.move + i, 1, transition, span.move + i,
                          self->second + i);
    }
    memcpy(span.move, self->second, self->move_size * sizeof *transition);
}

/* Fills `whole` for a stretch. */
static bool integrate(const workshop *self, const stretch *all, matrices whole)
{
    const bool jump = all->phase == SLQ_PHASE_JUMP;
    const bool steady = self->dynamics->steady || jump;
    double done = 0;
    double length = 1;
    int halvings = 0;
    while (done < 1) {
        stretch part = *all;
        part.time += done * all->share * all->increment[0];
        part.share *= length;
        expand_coefficients(self, &part);
        size_t terms = count_terms(self);
        if (terms == 0) {
            length /= 2;
            if (++halvings > (steady ? MOST_SQUARINGS : MOST_HALVINGS)) {
                return false;
            }
            continue;
        }
        const matrices span = done == 0 ? whole : self->part;
        terms = sum_series(self, terms, span.move);
        slq_clear(span.cost, self->form_size);
        if (!jump) {
            integrate_cost(self, terms, span.cost);
        }
        if (done > 0) {
            append(self, whole, span, all->phase);
        }
        done += length;
        while (steady && done < 1) {
            append(self, whole, whole, all->phase);
            done *= 2;
        }
    }
    return true;
}

/* Lists what happens in one piece in the first `step.share` of a step, and returns the count. */
static size_t list_stretches(const slq_dynamics *dynamics, stretch step, stretch list[2])
{
    const slq_vector length = slq_larger(step.increment[0], slq_splat(DBL_MIN));
    const slq_vector from =
        slq_clip((step.piece->start - step.time) / length, slq_splat(0), step.share);
    const slq_vector to =
        slq_clip((step.piece->end - step.time) / length, slq_splat(0), step.share);
    stretch passing = step;
    passing.time += from * step.increment[0];
    passing.share = to - from;
    list[0] = passing;
    if (step.phase == SLQ_PHASE_BOTH) {
        return 1;
    }
    const bool last = dynamics->problem->settlement == SLQ_SETTLE_START;
    const double place = last ? 1 - SLQ_SLIVER : SLQ_SLIVER;
    const slq_bits here = (slq_bits)(from <= place) & (slq_bits)(to > place);
    stretch jump = step;
    jump.phase = SLQ_PHASE_JUMP;
    if (last) {
        jump.time += step.increment[0];
    }
    jump.share = slq_select(here, slq_splat(1), slq_splat(0));
    list[0] = last ? passing : jump;
    list[1] = last ? jump : passing;
    return 2;
}

/* The last piece that starts by `time`. */
static const slq_piece *find_piece(const slq_dynamics *dynamics, double time)
{
    size_t low = 0;
    for (size_t high = dynamics->piece_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (dynamics->pieces[middle].start <= time) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return &dynamics->pieces[low];
}

bool SLQ_KERNEL(slq_step_map_compute)(const slq_dynamics *dynamics, slq_step_map *map,
                                      slq_vector time, const slq_vector *increment,
                                      slq_vector share)
{
    const workshop self = lay_out(dynamics, (slq_vector *)map->scratch);
    const matrices whole = {(slq_vector *)map->move, (slq_vector *)map->cost};
    const double earliest = -slq_largest_lane(-time);
    const double latest = slq_largest_lane(time + share * increment[0]);
    stretch step = {.time = time,
                    .share = share,
                    .increment = increment,
                    .piece = find_piece(dynamics, earliest),
                    .phase = slq_passing_phase(dynamics->problem)};
    for (bool begun = false; !begun || step.piece[-1].end < latest; step.piece++) {
        stretch list[2];
        const size_t count = list_stretches(dynamics, step, list);
        for (size_t i = 0; i < count; i++) {
            if (!integrate(&self, &list[i], begun ? self.next : whole)) {
                return false;
            }
            if (begun) {
                append(&self, whole, self.next, list[i].phase);
            }
            begun = true;
        }
    }
    return true;
}

bool SLQ_KERNEL(slq_step_map_recall)(const slq_dynamics *dynamics, slq_step_map *map, size_t index,
                                     const slq_vector *times, const slq_vector *increment)
{
    const size_t move_size = dynamics->states * dynamics->width;
    const size_t form_size = dynamics->width * dynamics->width;
    double *record = map->records + index * slq_step_record(dynamics->states, dynamics->width);
    double *move = record + 2;
    double *cost = move + move_size;
    if (record[0] == times[0][0] && record[1] == times[1][0]) {
        set_scaled(move_size, slq_splat(1), move, (slq_vector *)map->move);
        set_scaled(form_size, slq_splat(1), cost, (slq_vector *)map->cost);
        return true;
    }
    if (!SLQ_KERNEL(slq_step_map_compute)(dynamics, map, times[0], increment, slq_splat(1))) {
        return false;
    }
    record[0] = times[0][0];
    record[1] = times[1][0];
    slq_copy_first_lane(move_size, SLQ_LANES, map->move, move);
    slq_copy_first_lane(form_size, SLQ_LANES, map->cost, cost);
    return true;
}

static bool compute_still(const slq_dynamics *dynamics, slq_step_map *map, double time,
                          double length, double *increment)
{
    slq_vector *changes = (slq_vector *)increment;
    changes[0] = slq_splat(length);
    return SLQ_KERNEL(slq_step_map_compute)(dynamics, map, slq_splat(time), changes, slq_splat(1));
}

const slq_step_map_kernel SLQ_KERNEL(slq_step_map_kernel) = {SLQ_LANES, compute_still};
