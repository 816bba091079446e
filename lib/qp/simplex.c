/* The primal active-set method, which is the simplex method where H is zero.
 *
 * The active rows stay at a bound. The point first goes to the least value along the curved edges,
 * and then down the steepest other edge, letting go of that edge's row. A row that it runs into
 * becomes active. While rows are violated, the value is the sum of their violations; after that it
 * is the objective.
 *
 * A round ends when no edge descends. The point is then computed afresh from the active rows, and
 * it is the answer if a further round does not move it. */
#include "qp/simplex.h"

#include <string.h>

#include "core/limit.h"
#include "qp/dense.h"
#include "qp/point.h"

enum {
    MOST_ROUNDS = 14,
    PATIENCE = 50 /* steps of no length, after which edges are chosen with some chance */
};

static const double ROUNDING = 1e-14; /* the first round's tolerance */
static const double LEEWAY = 1e-12;   /* and its leeway */
static const double LOOSENING = 4;    /* of the tolerance, from round to round */
static const double PARALLEL = 1e-11; /* the rate of a row along a direction of length 1 */
static const double ADRIFT = 1e-13; /* the error of a purified direction that calls for a rebuild */

/* 1, or after many steps in one place a number in [0, 1), which breaks any cycle. */
static double draw(slq_simplex *self)
{
    self->chance = self->chance * 6364136223846793005U + 1442695040888963407U;
    return self->stalled > PATIENCE ? ldexp((double)(self->chance >> 11), -53) : 1;
}

/* Whether a slope lets the point leave along an edge, in one direction or the other. */
static bool descends(const slq_simplex *self, const slq_edge *edge, double slope)
{
    return (edge->role == SLQ_PINNED || self->states[edge->row].side * slope > 0) &&
           slq_simplex_is_significant(self, slope, edge);
}

/* The edge that descends most steeply, or the count of edges if none does. */
static size_t choose_edge(slq_simplex *self)
{
    size_t best = self->n;
    double steepest = 0;
    for (size_t j = 0; j < self->n; j++) {
        const slq_edge *edge = &self->edges.edge[j];
        const slq_row *row = &self->balanced.rows[edge->row];
        if (self->idle[j] || edge->role == SLQ_CURVED ||
            (edge->role == SLQ_ACTIVE && row->lower == row->upper)) {
            continue;
        }
        const double slope = slq_long_dot(self->n, edge->direction, self->gradient);
        const double steepness = draw(self) * fabs(slope) / edge->length;
        if (steepness > steepest && descends(self, edge, slope)) {
            steepest = steepness;
            best = j;
        }
    }
    return best;
}

/* Forgets which edges lead nowhere. */
static void reconsider(slq_simplex *self)
{
    memset(self->idle, 0, self->n * sizeof *self->idle);
    self->stationary = false;
}

static void take_step(slq_simplex *self, size_t freed, slq_stop end, bool flat)
{
    slq_add_scaled(self->n, end.step, self->direction, self->point);
    for (size_t i = 0; i < self->n; i++) {
        self->reach[i] = fmax(self->reach[i], fabs(self->point[i]));
    }
    if (freed < self->n && self->edges.edge[freed].role == SLQ_ACTIVE) {
        self->states[self->edges.edge[freed].row].active = false;
    }
    const bool met = end.row < self->m && slq_edges_activate(&self->edges, end.row, freed, flat);
    if (met) {
        self->states[end.row] = (slq_row_state){.side = end.side, .active = true};
    } else if (freed < self->n) {
        slq_edges_curve(&self->edges, freed);
    }
    const bool moved = end.step * slq_largest(self->n, self->direction) >
                       LEEWAY * slq_largest(self->n, self->point);
    self->stalled = moved ? 0 : self->stalled + 1;
    self->stationary = !met;
    self->steps++;
    self->updates++;
    slq_simplex_review(self, false);
}

/* A rebuild costs about as much as one update for each edge, and only sheds their rounding. */
static bool is_worn(const slq_simplex *self)
{
    return self->updates > self->n / 4;
}

static siglq_status rebuild(siglq_context *context, slq_simplex *self)
{
    SLQ_TRY(slq_edges_rebuild(context, &self->edges));
    for (size_t c = 0; c < self->m; c++) {
        self->states[c].active = false;
    }
    for (size_t j = 0; j < self->n; j++) {
        if (self->edges.edge[j].role == SLQ_ACTIVE) {
            self->states[self->edges.edge[j].row].active = true;
        }
    }
    self->updates = 0;
    reconsider(self);
    return SIGLQ_OK;
}

/* Whether a curvature that rounding hides could turn the objective upward within a step. */
static bool may_turn(const slq_simplex *self, double slope, double step)
{
    const double extent = slq_largest_product(self->n, self->balanced.roots, self->direction);
    return -slope < step * self->balanced.factor->tolerance * extent * extent;
}

/* Goes along the direction, which is that of edge `freed`, or among the curved edges if that is the
 * count. Even those can be flat, if a row that is active is all but parallel to a ray. */
static siglq_status follow(siglq_context *context, slq_simplex *self, size_t freed)
{
    const double slope = slq_long_dot(self->n, self->direction, self->gradient);
    const double curvature = slq_balanced_multiply(&self->balanced, self->direction, self->scratch);
    const bool flat = slq_balanced_is_flat(&self->balanced, self->direction, curvature);
    const bool straight = flat && freed < self->n;
    const bool optimising = self->violated == 0;
    slq_stop end = slq_simplex_find_stop(
        self, freed, optimising && !straight ? -slope / curvature : HUGE_VAL, PARALLEL);
    const bool doubtful = optimising && flat && !slq_simplex_falls_clearly(self);
    if (optimising && flat && !doubtful && end.row == self->m) {
        SLQ_TRY(slq_simplex_refute_boundedness(context, self));
        if (isinf(end.step)) {
            /* The check has seen a row that ends the ray. */
            end = slq_simplex_find_stop(self, freed, HUGE_VAL, ROUNDING);
        }
    }
    if (slope < 0 && isfinite(end.step) &&
        !(straight && doubtful && may_turn(self, slope, end.step))) {
        take_step(self, freed, end, straight);
    } else if (freed < self->n) {
        self->idle[freed] = true;
    } else {
        self->stationary = true;
    }
    return SIGLQ_OK;
}

/* Takes steps until no edge descends. */
static siglq_status descend(siglq_context *context, slq_simplex *self)
{
    const size_t n = self->n;
    const size_t most_tries = 1000 + 50 * (n + self->m);
    for (size_t tries = 0; tries < most_tries; tries++) {
        SLQ_TRY(slq_progress(context, "meeting the constraints",
                             (double)self->steps / (double)(self->steps + n + self->m)));
        if (self->violated == 0 && !self->witnessed) {
            slq_simplex_write_vector(self, self->point, self->witness);
            self->witnessed = true;
        }
        slq_simplex_find_gradient(self);
        self->stationary = self->stationary || !slq_simplex_aim(self);
        const size_t freed = self->stationary ? choose_edge(self) : n;
        if (self->stationary && freed == n) {
            return SIGLQ_OK;
        }
        double *direction = freed < n ? self->edges.edge[freed].direction : self->direction;
        if (slq_edges_purify(&self->edges, freed, direction) > ADRIFT && is_worn(self)) {
            SLQ_TRY(rebuild(context, self));
            continue;
        }
        if (freed < n) {
            const double slope = slq_long_dot(n, direction, self->gradient);
            if (!descends(self, &self->edges.edge[freed], slope)) {
                continue; /* its slope was rounding */
            }
            memcpy(self->direction, direction, n * sizeof *direction);
            slq_scale(n, copysign(1, -slope), self->direction);
        }
        const bool seeking = self->violated > 0;
        SLQ_TRY(follow(context, self, freed));
        if (seeking && self->violated == 0) {
            reconsider(self);
        }
    }
    return SLQ_FAIL(context, SIGLQ_NUMERICAL_ERROR,
                    "the constraints are too nearly dependent to settle in %zu steps", most_tries);
}

/* If rounding keeps the rounds from agreeing, the tolerance grows until they do. */
static siglq_status run_rounds(siglq_context *context, slq_simplex *self)
{
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        const size_t steps = self->steps;
        slq_simplex_review(self, true);
        reconsider(self);
        SLQ_TRY(descend(context, self));
        if (self->violated > 0) {
            SLQ_TRY(slq_simplex_refute_feasibility(context, self));
        } else if (self->steps == steps) {
            break;
        }
        if (round > 0) {
            self->tolerance *= LOOSENING;
            self->leeway /= LOOSENING;
            SLQ_TRY(is_worn(self) ? rebuild(context, self) : SIGLQ_OK);
        }
        slq_simplex_settle(self);
    }
    self->violated = 0;
    for (size_t c = 0; c < self->m; c++) {
        self->states[c].violated = false;
    }
    slq_simplex_write_solution(self, 0);
    return SIGLQ_OK;
}

siglq_status slq_simplex_solve(siglq_context *context, const slq_program *program,
                               const slq_factor *factor, double *x, double *multipliers,
                               double *units)
{
    const size_t n = program->unknowns;
    const size_t m = program->constraints;
    SLQ_TRY(slq_check_memory(context, "the simplex method",
                             sizeof(double) * (double)n * (double)(n + 12) +
                                 slq_program_bytes((double)n, (double)m)));
    SLQ_ARENA(arena);
    slq_simplex self = {.n = n, .m = m, .tolerance = ROUNDING, .leeway = LEEWAY};
    self.x = x;
    self.multipliers = multipliers;
    self.units = units;
    self.states = SLQ_NEW(&arena, m, slq_row_state);
    self.idle = SLQ_NEW(&arena, n, bool);
    self.point = SLQ_NEW(&arena, n, double);
    self.witness = SLQ_NEW(&arena, n, double);
    self.reach = SLQ_NEW(&arena, n, double);
    self.gradient = SLQ_NEW(&arena, n, double);
    self.sizes = SLQ_NEW(&arena, n, double);
    self.scratch = SLQ_NEW(&arena, n, double);
    self.direction = SLQ_NEW(&arena, n, double);
    SLQ_TRY(slq_balanced_create(context, &arena, program, factor, &self.balanced));
    SLQ_TRY(slq_edges_create(context, &arena, &self.balanced, &self.edges));
    for (size_t i = 0; i < n; i++) {
        units[factor->pivots[i]] = self.balanced.units[i];
    }
    return run_rounds(context, &self);
}
