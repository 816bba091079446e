/* The inside of a quadratic, and the engines that assemble one. */
#ifndef SLQ_ENGINE_QUADRATIC_H
#define SLQ_ENGINE_QUADRATIC_H

#include "driver/ranks.h"
#include "problem/needs.h"

/* What to assemble. The driver has passed slq_problem_check_driver(). */
typedef struct slq_request {
    const siglq_problem *problem;
    const siglq_driver *driver;
    slq_ranks ranks; /* with which the driver's paths are shared */
    /* The control whose theta is sought. Estimates and checks read only its shape; for assembly it
     * has come from slq_request_prepare(). */
    siglq_control control;
    bool truncated;
    size_t state_level; /* 0 unless truncated */
    bool squash;

    /* Set by slq_request_prepare(), with feedback. */
    const siglq_problem *assumed; /* the problem for the standard noise that the gain assumes */
    double *moments; /* as for slq_survey(), with that noise's covariance; NULL if it is additive */
    double *values;  /* P at each sample, if the regression will need it */
} slq_request;

struct siglq_quadratic {
    slq_arena arena;
    uint64_t problem_hash;
    uint64_t gain_hash;    /* of the covariance that the gain depends on, if it does */
    siglq_control control; /* the request's, whose arrays it borrows */
    bool truncated;
    size_t state_level;
    bool brownian; /* in closed form */
    size_t paths;
    size_t words; /* and extras */
    size_t unknowns;
    size_t constraints;
    size_t means; /* the rank of V */

    /* The four parts lie one after another, `length` entries in all. After the constraints' rows
     * come those of E[root (Y - x0)], for the root of V. Their squares have been taken from the
     * cost, which makes its second moment a variance. */
    size_t length;
    double *matrix;
    double *vector;
    double *constant;
    double *rows;
};

typedef struct slq_engine {
    const char *name;
    slq_needs serves;
    const char *advice; /* to one who needs more */
    /* The most scratch memory that assembly needs on one thread. */
    double (*bytes)(const slq_request *request);
    /* Fills a quadratic that is zero. */
    siglq_status (*assemble)(siglq_context *context, const slq_request *request,
                             siglq_quadratic *quadratic);
} slq_engine;

extern const slq_engine slq_truncated_engine;  /* the paper's scheme, on any driver */
extern const slq_engine slq_brownian_engine;   /* the exact state, in closed form */
extern const slq_engine slq_held_engine;       /* the exact state, on sampled paths */
extern const slq_engine slq_regression_engine; /* faster, for feedback on additive noise */

/* A request for an open-loop control of all the words of a level, on the exact state. */
slq_request slq_request_create(const siglq_problem *problem, const siglq_driver *driver,
                               size_t level);

/* Gives the control the transforms that the problem states, unless the driver contradicts them. */
siglq_status slq_request_take_transforms(siglq_context *context, slq_request *request);

double slq_unknowns_estimate(const slq_request *request);
double slq_quadratic_bytes(const slq_request *request);

/* The scratch memory of the request's engine, with the control that it assembles for. */
double slq_engine_bytes(const slq_request *request);

/* Refuses a request that no engine and no descent can serve, or for which need(request, extra) is
 * over the memory limit, naming the level to lower and how far. */
typedef double slq_request_need_fn(const slq_request *request, const void *extra);
siglq_status slq_request_check(siglq_context *context, const slq_request *request,
                               slq_request_need_fn *need, const void *extra);

/* The need of assembly alone; it takes nothing extra. */
double slq_assembly_need(const slq_request *request, const void *extra);

/* Gives the request's control its grid, its features, a theta of zeros and, if it has states, room
 * for its gain, which for a quadratic it also finds. `covariance` is that of the noise, or NULL to
 * take it from the paths. `arena` owns all this. */
siglq_status slq_request_prepare(siglq_context *context, slq_arena *arena, slq_request *request,
                                 const double *covariance);

/* Gives a prepared request other features, and the grid and the theta of zeros that go with them.
 */
siglq_status slq_request_set_features(siglq_context *context, slq_arena *arena,
                                      slq_request *request, slq_features features);

/* Ends a public constructor: checks the request, and assembles it. */
siglq_status slq_quadratic_create(siglq_context *context, slq_request request,
                                  const double *covariance, siglq_quadratic **quadratic);

/* A quadratic of zeros, and an assembled one. `arena` owns them. The request has been checked. */
siglq_status slq_quadratic_allocate(siglq_context *context, slq_arena *arena,
                                    const slq_request *request, siglq_quadratic **quadratic);
siglq_status slq_quadratic_assemble(siglq_context *context, slq_arena *arena,
                                    const slq_request *request, siglq_quadratic **quadratic);

/* `quadratic` becomes the mean over its own paths, which may be none, and those of `other`. */
void slq_quadratic_merge(siglq_quadratic *quadratic, const siglq_quadratic *other);

/* Ends the assembly of a sampled engine, which has left sums over the paths in the upper triangle.
 */
void slq_quadratic_average(siglq_quadratic *quadratic, size_t paths);

/* The quadratic for a control that sees only `part` of the features, as slq_features_locate() takes
 * it. `arena` owns it, unless it is `quadratic` itself. */
siglq_status slq_quadratic_restrict(siglq_context *context, slq_arena *arena,
                                    siglq_quadratic *quadratic, slq_features part,
                                    siglq_quadratic **restricted);

double slq_quadratic_value(const siglq_quadratic *quadratic, const double *theta);

/* About how far rounding in the parts and in their sum may move that value. */
double slq_quadratic_rounding(const siglq_quadratic *quadratic, const double *theta);

/* The expectation that constraint `row` bounds. */
double slq_quadratic_constraint(const siglq_quadratic *quadratic, size_t row, const double *theta);

#endif
