/* Fourier-Motzkin elimination of the control.
 *
 * Some u meets every inequality just if none that bounds it from below passes one that bounds it
 * from above, and each such pair is an inequality on x. Nearly all are redundant: two facets of the
 * next set give a facet only if they touch. So a pair is tried only if one of them cuts the box
 * around the other, which leaves a few linear programs for each facet, not one for each pair. */
#include "limit/eliminate.h"

#include <string.h>

/* Of the linear programs of one step: about a second. Only a set of many dimensions comes to this
 * before it has too many facets. */
static const double MOST_WORK = 3e8;

static size_t capacity_for(size_t stated)
{
    return 4 * (size_t)SLQ_MAX_FACETS + 2 * stated;
}

double slq_eliminator_bytes(size_t dimension, size_t stated)
{
    return 4 * slq_polytope_bytes(dimension + 1, capacity_for(stated));
}

slq_eliminator slq_eliminator_create(slq_arena *arena, size_t dimension, size_t stated)
{
    slq_eliminator self = {.capacity = capacity_for(stated)};
    self.set = slq_polytope_create(arena, dimension, self.capacity);
    self.joint = slq_polytope_create(arena, dimension + 1, self.capacity);
    self.face = slq_polytope_create(arena, dimension, self.capacity);
    self.box = SLQ_NEW(arena, 2 * dimension, double);
    self.normal = SLQ_NEW(arena, dimension, double);
    self.tableau = slq_tableau_create(arena, dimension, self.capacity);
    return self;
}

void slq_eliminator_start(slq_eliminator *self, const slq_motion *motion, size_t step,
                          const slq_polytope *next)
{
    self->set.count = 0;
    self->tableau.allowance = MOST_WORK;
    self->joint.count = next->count;
    for (size_t i = 0; i < next->count; i++) {
        const slq_sum shift =
            slq_motion_pull(motion, step, slq_normal(next, i), slq_normal(&self->joint, i));
        self->joint.bounds[i] =
            (slq_sum){next->bounds[i].value - shift.value, next->bounds[i].size + shift.size};
    }
}

void slq_eliminator_add(slq_eliminator *self, double sign, const double *row, slq_sum bound)
{
    slq_polytope *joint = &self->joint;
    for (size_t j = 0; j < joint->dimension; j++) {
        slq_normal(joint, joint->count)[j] = sign * row[j];
    }
    joint->bounds[joint->count++] = bound;
}

static double leverage(const slq_eliminator *self, size_t i)
{
    return slq_normal(&self->joint, i)[self->set.dimension];
}

static void find_box(slq_eliminator *self, const slq_polytope *next, size_t facet)
{
    const size_t d = next->dimension;
    const slq_sum bound = next->bounds[facet];
    self->face.count = next->count;
    memcpy(self->face.normals, next->normals, next->count * d * sizeof(double));
    memcpy(self->face.bounds, next->bounds, next->count * sizeof(slq_sum));
    slq_polytope_cut(&self->face, -1, slq_normal(next, facet), (slq_sum){-bound.value, bound.size});
    for (size_t side = 0; side < 2 * d; side++) {
        memset(self->normal, 0, d * sizeof(double));
        self->normal[side / 2] = side % 2 == 0 ? 1 : -1;
        const slq_sum most = slq_support(&self->tableau, &self->face, self->normal, -HUGE_VAL);
        self->box[side] = isfinite(most.value) ? most.value + SLQ_LEEWAY * most.size : HUGE_VAL;
    }
}

static bool cuts_box(const slq_eliminator *self, const slq_polytope *next, size_t facet)
{
    const double *normal = slq_normal(next, facet);
    double most = 0;
    for (size_t j = 0; j < next->dimension; j++) {
        if (normal[j] != 0) {
            most += fabs(normal[j]) * self->box[2 * j + (normal[j] < 0)];
        }
    }
    return most >= next->bounds[facet].value - SLQ_LEEWAY * next->bounds[facet].size;
}

static void prune(slq_eliminator *self, size_t most)
{
    slq_prune(&self->tableau, &self->set);
    self->crowded = !self->set.empty && (self->set.count > most || self->tableau.allowance < 0);
}

static bool goes_on(const slq_eliminator *self)
{
    return !self->crowded && !self->set.empty;
}

/* Cuts the set by the sum of two joint inequalities in which u cancels. */
static void combine(slq_eliminator *self, size_t upper, size_t lower)
{
    const slq_polytope *joint = &self->joint;
    const double total = leverage(self, upper) - leverage(self, lower);
    const double weights[] = {-leverage(self, lower) / total, leverage(self, upper) / total};
    for (size_t j = 0; j < self->set.dimension; j++) {
        slq_sum entry = {0, 0};
        slq_sum_add(&entry, weights[0] * slq_normal(joint, upper)[j]);
        slq_sum_add(&entry, weights[1] * slq_normal(joint, lower)[j]);
        self->normal[j] = slq_sum_net(entry, SLQ_ROUNDING);
    }
    const slq_sum a = joint->bounds[upper];
    const slq_sum b = joint->bounds[lower];
    slq_polytope_cut(&self->set, 1, self->normal,
                     (slq_sum){weights[0] * a.value + weights[1] * b.value,
                               weights[0] * a.size + weights[1] * b.size});
    if (self->set.count == self->capacity) {
        prune(self, self->capacity / 2);
    }
}

void slq_eliminate(slq_eliminator *self, const slq_polytope *next)
{
    const slq_polytope *joint = &self->joint;
    size_t lowers = 0;
    for (size_t i = 0; i < joint->count; i++) {
        if (leverage(self, i) == 0) {
            slq_polytope_cut(&self->set, 1, slq_normal(joint, i), joint->bounds[i]);
        }
        lowers += leverage(self, i) < 0;
    }
    for (size_t upper = 0; upper < joint->count && goes_on(self); upper++) {
        if (leverage(self, upper) <= 0) {
            continue;
        }
        const bool boxed = upper < next->count && lowers > 4 * next->dimension;
        if (boxed) {
            find_box(self, next, upper);
        }
        for (size_t lower = 0; lower < joint->count && goes_on(self); lower++) {
            if (leverage(self, lower) < 0 &&
                (!boxed || lower >= next->count || cuts_box(self, next, lower))) {
                combine(self, upper, lower);
            }
        }
    }
    if (goes_on(self)) {
        prune(self, SLQ_MAX_FACETS);
    }
}
