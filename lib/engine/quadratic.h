/* The inside of a quadratic, and the engines that assemble one. */
#ifndef SLQ_ENGINE_QUADRATIC_H
#define SLQ_ENGINE_QUADRATIC_H

#include "problem/problem.h"

/* What to assemble. The driver has passed slq_problem_check_driver(). */
typedef struct slq_request {
    const siglq_problem *problem;
    const siglq_driver *driver;
    size_t control_level;
    bool truncated;
    size_t state_level; /* 0 unless truncated */
} slq_request;

struct siglq_quadratic {
    slq_arena arena;
    uint64_t problem_hash;
    size_t control_level;
    bool truncated;
    size_t state_level;
    bool brownian; /* in closed form */
    siglq_transform transform;
    size_t paths;
    size_t words;
    size_t unknowns;
    size_t constraints;

    /* The four parts lie one after another, `length` entries in all. */
    size_t length;
    double *matrix;
    double *vector;
    double *constant;
    double *rows;
};

typedef struct slq_engine {
    /* The most scratch memory that assembly needs on one thread. */
    double (*bytes)(const slq_request *request);
    /* Fills a quadratic that is zero. */
    siglq_status (*assemble)(siglq_context *context, const slq_request *request,
                             siglq_quadratic *quadratic);
} slq_engine;

extern const slq_engine slq_truncated_engine; /* any driver */
extern const slq_engine slq_brownian_engine;  /* the exact state, in closed form */
extern const slq_engine slq_held_engine;      /* the exact state, on sampled paths */

double slq_unknowns_estimate(const slq_request *request);
double slq_quadratic_bytes(const slq_request *request);

/* The scratch memory of the request's engine. */
double slq_engine_bytes(const slq_request *request);

/* Refuses a request for which need(request, extra) is over the memory limit, naming the level to
 * lower and how far. */
typedef double slq_request_need_fn(const slq_request *request, const void *extra);
siglq_status slq_request_check(siglq_context *context, const slq_request *request,
                               slq_request_need_fn *need, const void *extra);

/* The need of assembly alone; it takes nothing extra. */
double slq_assembly_need(const slq_request *request, const void *extra);

/* A quadratic of zeros, and an assembled one. `arena` owns them. The request has been checked. */
siglq_status slq_quadratic_allocate(siglq_context *context, slq_arena *arena,
                                    const slq_request *request, siglq_quadratic **quadratic);
siglq_status slq_quadratic_assemble(siglq_context *context, slq_arena *arena,
                                    const slq_request *request, siglq_quadratic **quadratic);

/* `quadratic` becomes the mean over its own paths, which may be none, and those of `other`. */
void slq_quadratic_merge(siglq_quadratic *quadratic, const siglq_quadratic *other);

double slq_quadratic_value(const siglq_quadratic *quadratic, const double *theta);

/* About how far rounding in the parts and in their sum may move that value. */
double slq_quadratic_rounding(const siglq_quadratic *quadratic, const double *theta);

/* The expectation that constraint `row` bounds. */
double slq_quadratic_constraint(const siglq_quadratic *quadratic, size_t row, const double *theta);

#endif
