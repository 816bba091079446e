/* The nearest point of a polyhedron, by the method of D. Goldfarb and A. Idnani (1983), "A
 * numerically stable dual method for solving strictly convex quadratic programs".
 *
 * The point is always the nearest one on the active faces. The most violated constraint joins them,
 * and on the way any face whose multiplier falls to zero leaves. The active normals are kept as
 * R'Q, with the rows of Q orthonormal. */
#include "qp/project.h"

#include <math.h>
#include <string.h>

#include "core/arena.h"
#include "core/check.h"
#include "qp/dense.h"

static const double SATISFIED = 1e-14; /* a violation, relative to its terms, that is rounding */
static const double DEPENDENT = 1e-10; /* the sine of the angle from the active normals' span */
static const double REDUNDANT = 1e-9; /* a violation that a dependent constraint may be left with */
static const double TRACE = 1e-8; /* of the start's rounding, that return_to_faces() may leave */

typedef struct face {
    size_t slab;
    double sign;       /* 1 at the upper bound and -1 at the lower: the normal is sign * row */
    double multiplier; /* not negative, unless the slab is an equality */
} face;

typedef struct search {
    size_t dimension;
    size_t count;
    const slq_slab *slabs;
    double *point;
    const double *start;
    size_t capacity;
    size_t active;
    face *faces;
    double *basis;    /* Q: capacity x dimension */
    double *triangle; /* R': row j holds the normal of face j in that basis */
    double *across;   /* the part of the joining normal outside the span */
    double *along;    /* the rest, in the basis */
    double *weights;  /* the same, in the active normals */
    enum {
        FREE,
        ACTIVE,
        SET_ASIDE
    } * states;
} search;

static double bound_of(const search *self, face side)
{
    return side.sign > 0 ? self->slabs[side.slab].upper : self->slabs[side.slab].lower;
}

static double violation(const search *self, face side)
{
    return side.sign * (slq_dot(self->dimension, self->slabs[side.slab].row, self->point) -
                        bound_of(self, side));
}

/* The size of the terms whose rounding is in a violation. */
static double magnitude(const search *self, face side)
{
    const slq_slab *slab = &self->slabs[side.slab];
    double sum = slab->offset + fabs(bound_of(self, side));
    for (size_t i = 0; i < self->dimension; i++) {
        sum += fabs(slab->row[i]) * (fabs(self->point[i]) + TRACE * fabs(self->start[i]));
    }
    return sum;
}

static bool find_most_violated(const search *self, face *worst)
{
    double most = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (self->states[i] != FREE) {
            continue;
        }
        const double value = slq_dot(self->dimension, self->slabs[i].row, self->point);
        const face side = {i, value > self->slabs[i].upper ? 1 : -1, 0};
        const double excess = side.sign * (value - bound_of(self, side));
        if (excess > most && excess > SATISFIED * magnitude(self, side)) {
            most = excess;
            *worst = side;
        }
    }
    return most > 0;
}

/* Splits a normal into `across`, `along` and `weights`, and returns the length of `across`, or 0 if
 * the normal depends on the active ones. Gram and Schmidt's process needs two rounds. */
static double split_normal(const search *self, face side)
{
    const size_t n = self->dimension;
    memset(self->across, 0, n * sizeof(double));
    memset(self->along, 0, self->active * sizeof(double));
    slq_add_scaled(n, side.sign, self->slabs[side.slab].row, self->across);
    for (size_t round = 0; round < 2; round++) {
        for (size_t j = 0; j < self->active; j++) {
            const double part = slq_dot(n, self->basis + j * n, self->across);
            self->along[j] += part;
            slq_add_scaled(n, -part, self->basis + j * n, self->across);
        }
    }
    memcpy(self->weights, self->along, self->active * sizeof(double));
    for (size_t j = self->active; j-- > 0;) {
        const double *normal = self->triangle + j * self->capacity;
        self->weights[j] /= normal[j];
        slq_add_scaled(j, -self->weights[j], normal, self->weights);
    }
    const double length = sqrt(slq_dot(n, self->across, self->across));
    return length > DEPENDENT && self->active < self->capacity ? length : 0;
}

static void add_face(search *self, face side, double length)
{
    double *normal = self->triangle + self->active * self->capacity;
    memcpy(normal, self->along, self->active * sizeof *normal);
    normal[self->active] = length;
    for (size_t i = 0; i < self->dimension; i++) {
        self->basis[self->active * self->dimension + i] = self->across[i] / length;
    }
    self->faces[self->active++] = side;
    self->states[side.slab] = ACTIVE;
}

static void rotate(size_t count, size_t pitch, double cosine, double sine, double *a, double *b)
{
    for (size_t i = 0; i < count * pitch; i += pitch) {
        const double first = a[i];
        a[i] = cosine * first + sine * b[i];
        b[i] = cosine * b[i] - sine * first;
    }
}

/* Removes a face, and restores the triangle by plane rotations. */
static void drop_face(search *self, size_t leaving)
{
    const size_t pitch = self->capacity;
    const size_t later = --self->active - leaving;
    self->states[self->faces[leaving].slab] = FREE;
    memmove(self->faces + leaving, self->faces + leaving + 1, later * sizeof *self->faces);
    memmove(self->triangle + leaving * pitch, self->triangle + (leaving + 1) * pitch,
            later * pitch * sizeof(double));
    for (size_t j = leaving; j < self->active; j++) {
        double *corner = self->triangle + j * pitch + j;
        const double length = hypot(corner[0], corner[1]);
        const double cosine = corner[0] / length;
        const double sine = corner[1] / length;
        rotate(self->active - j, pitch, cosine, sine, corner, corner + 1);
        rotate(self->dimension, 1, cosine, sine, self->basis + j * self->dimension,
               self->basis + (j + 1) * self->dimension);
    }
    for (size_t i = 0; i < self->count; i++) {
        self->states[i] = self->states[i] == SET_ASIDE ? FREE : self->states[i];
    }
}

/* The step at which the first multiplier of an inequality reaches zero. */
static double find_blocking(const search *self, size_t *blocking)
{
    double step = HUGE_VAL;
    for (size_t j = 0; j < self->active; j++) {
        const slq_slab *slab = &self->slabs[self->faces[j].slab];
        if (slab->lower < slab->upper && self->weights[j] > DEPENDENT &&
            self->faces[j].multiplier < step * self->weights[j]) {
            step = fmax(self->faces[j].multiplier, 0) / self->weights[j];
            *blocking = j;
        }
    }
    return step;
}

/* Whether the active faces imply a face that depends on them. Its bound must agree with theirs,
 * since far from the origin rounding can hide a violation. */
static bool is_redundant(const search *self, face side)
{
    double gap = -side.sign * bound_of(self, side);
    double size = fabs(gap) + self->slabs[side.slab].offset;
    for (size_t j = 0; j < self->active; j++) {
        const face other = self->faces[j];
        gap += self->weights[j] * other.sign * bound_of(self, other);
        size += (fabs(self->weights[j]) + SATISFIED / REDUNDANT) *
                (fabs(bound_of(self, other)) + self->slabs[other.slab].offset);
    }
    const double reach =
        fmin(slq_norm(self->dimension, self->point), slq_norm(self->dimension, self->start));
    return gap <= REDUNDANT * size + SATISFIED * reach;
}

/* Makes a violated constraint hold. False if nothing can. */
static bool enforce(search *self, face side)
{
    double length = split_normal(self, side);
    if (length == 0 && is_redundant(self, side)) {
        self->states[side.slab] = SET_ASIDE;
        return true;
    }
    for (;;) {
        size_t blocking = 0;
        const double partial = find_blocking(self, &blocking);
        const double full = length > 0 ? violation(self, side) / (length * length) : HUGE_VAL;
        const double step = fmin(partial, full);
        if (isinf(step)) {
            return false;
        }
        slq_add_scaled(self->dimension, length > 0 ? -step : 0, self->across, self->point);
        side.multiplier += step;
        for (size_t j = 0; j < self->active; j++) {
            self->faces[j].multiplier -= step * self->weights[j];
        }
        if (!(partial < full)) {
            add_face(self, side, length);
            return true;
        }
        drop_face(self, blocking);
        length = split_normal(self, side);
    }
}

/* A point that came from far away is on its faces only to the rounding of that distance. */
static void return_to_faces(const search *self)
{
    for (size_t j = 0; j < self->active; j++) {
        const double miss = violation(self, self->faces[j]);
        slq_add_scaled(self->dimension, -miss / self->triangle[j * self->capacity + j],
                       self->basis + j * self->dimension, self->point);
    }
}

siglq_status slq_project(siglq_context *context, size_t dimension, size_t count,
                         const slq_slab *slabs, double *point, double *multipliers, bool *found)
{
    SLQ_ARENA(arena);
    search self = {.dimension = dimension,
                   .count = count,
                   .slabs = slabs,
                   .capacity = slq_min(dimension, count)};
    self.point = point;
    self.start = slq_duplicate(&arena, point, dimension, sizeof *point);
    self.faces = SLQ_NEW(&arena, self.capacity, face);
    self.basis = SLQ_NEW(&arena, self.capacity * dimension, double);
    self.triangle = SLQ_NEW(&arena, self.capacity * self.capacity, double);
    self.across = SLQ_NEW(&arena, dimension, double);
    self.along = SLQ_NEW(&arena, self.capacity, double);
    self.weights = SLQ_NEW(&arena, self.capacity, double);
    self.states = slq_allocate(&arena, count, sizeof *self.states);
    SLQ_TRY(slq_arena_check(context, &arena));

    memset(multipliers, 0, count * sizeof *multipliers);
    *found = false;
    const size_t most_rounds = 100 + 50 * count;
    face side = {0, 0, 0};
    for (size_t round = 0; find_most_violated(&self, &side); round++) {
        SLQ_TRY(
            slq_progress(context, "meeting the constraints", (double)self.active / (double)count));
        if (round == most_rounds || !enforce(&self, side)) {
            multipliers[side.slab] = side.sign;
            for (size_t j = 0; j < self.active; j++) {
                const double weight = fabs(self.weights[j]) > DEPENDENT ? self.weights[j] : 0;
                multipliers[self.faces[j].slab] = -self.faces[j].sign * weight;
            }
            return SIGLQ_OK;
        }
        return_to_faces(&self);
    }
    *found = true;
    for (size_t j = 0; j < self.active; j++) {
        side = self.faces[j];
        const bool equality = slabs[side.slab].lower == slabs[side.slab].upper;
        multipliers[side.slab] = equality || side.multiplier > 0 ? side.sign * side.multiplier : 0;
    }
    return SIGLQ_OK;
}
