/* Polytopes as lists of facets. */
#include "limit/polytope.h"

/* A facet this far from the origin is at infinity. Dynamics that forget fast put one there. */
static const double FAR = 1e60;

double slq_polytope_bytes(size_t dimension, size_t capacity)
{
    return (double)capacity * (sizeof(double) * (double)dimension + sizeof(slq_sum));
}

slq_polytope slq_polytope_create(slq_arena *arena, size_t dimension, size_t capacity)
{
    slq_polytope polytope = {.dimension = dimension};
    polytope.normals = SLQ_NEW(arena, capacity * dimension, double);
    polytope.bounds = SLQ_NEW(arena, capacity, slq_sum);
    return polytope;
}

slq_polytope slq_polytope_duplicate(slq_arena *arena, const slq_polytope *polytope)
{
    slq_polytope copy = *polytope;
    copy.normals = slq_duplicate(arena, copy.normals, copy.count * copy.dimension, sizeof(double));
    copy.bounds = slq_duplicate(arena, copy.bounds, copy.count, sizeof(slq_sum));
    return copy;
}

void slq_polytope_cut(slq_polytope *polytope, double sign, const double *normal, slq_sum bound)
{
    const double scale = slq_largest(polytope->dimension, normal);
    if (bound.size >= FAR * scale) {
        polytope->empty |= bound.value < -SLQ_LEEWAY * bound.size;
        return;
    }
    for (size_t j = 0; j < polytope->dimension; j++) {
        slq_normal(polytope, polytope->count)[j] = sign * normal[j] / scale;
    }
    polytope->bounds[polytope->count++] = (slq_sum){bound.value / scale, bound.size / scale};
}

void slq_polytope_drop(slq_polytope *polytope, size_t facet)
{
    const size_t last = --polytope->count;
    for (size_t j = 0; j < polytope->dimension; j++) {
        const double entry = slq_normal(polytope, facet)[j];
        slq_normal(polytope, facet)[j] = slq_normal(polytope, last)[j];
        slq_normal(polytope, last)[j] = entry;
    }
    const slq_sum bound = polytope->bounds[facet];
    polytope->bounds[facet] = polytope->bounds[last];
    polytope->bounds[last] = bound;
}

bool slq_polytope_holds(const slq_polytope *polytope, const double *point)
{
    bool holds = true;
    for (size_t i = 0; i < polytope->count; i++) {
        slq_sum slack = polytope->bounds[i];
        for (size_t j = 0; j < polytope->dimension; j++) {
            slq_sum_add(&slack, -slq_normal(polytope, i)[j] * point[j]);
        }
        holds &= slq_sum_net(slack, SLQ_LEEWAY / 2) >= 0;
    }
    return holds;
}

double slq_polytope_parallel(const slq_polytope *polytope, size_t facet, const double *normal)
{
    const double *own = slq_normal(polytope, facet);
    size_t lead = 0;
    while (fabs(own[lead]) < 1) {
        lead++;
    }
    const double factor = normal[lead] * own[lead];
    for (size_t j = 0; j < polytope->dimension; j++) {
        if (fabs(normal[j] - factor * own[j]) > SLQ_ROUNDING * fabs(normal[j])) {
            return 0;
        }
    }
    return factor;
}
