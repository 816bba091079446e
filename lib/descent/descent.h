/* The fit of a cost that is no quadratic: L-BFGS on white coefficients, through a law whose corners
 * are rounded less at each stage. The optimum is a local one. docs/method.md has the recipe. */
#ifndef SLQ_DESCENT_DESCENT_H
#define SLQ_DESCENT_DESCENT_H

#include "descent/sample.h"
#include "engine/quadratic.h"

enum {
    SLQ_STAGES = 5
};

/* A tau that leaves the law as it is, and whose square is still a number. */
#define SLQ_LEAST_TAU 1e-100

/* What all the fits of one solve share. */
typedef struct slq_descent {
    slq_selection paths;
    siglq_control shape; /* with the gain and the bands */
    double *plain_gains; /* NULL, or those without stand-ins */
    double weight;       /* the sum of the objective's two, which the search divides out */
    double *scales;      /* r: for each control, the size of a move that matters */
    double *slopes;      /* s: and what a unit of it on one step is worth */
    double error;        /* the standard error of the mean cost under feedback alone */
    double reserved;     /* the bytes in use beside a fit */
} slq_descent;

/* One fit. */
typedef struct slq_course {
    slq_features features; /* not yet built */
    double ridge;
    size_t stages;
    size_t gap; /* the paths from here to `gap_end` are left out */
    size_t gap_end;
    const char *stage; /* for the progress callback, with the share of that which this fit spans */
    double from;
    double to;
} slq_course;

typedef struct slq_fitted {
    siglq_control control;
    double objective; /* under the true law, with no penalty */
    double paths;
    size_t rank;
    double residual;
} slq_fitted;

/* The most memory that a fit needs at once, with no tape kept. */
double slq_descent_bytes(const slq_request *request);

/* Measures the paths, and chooses the scales and the gain. The request has been prepared, and its
 * control has its bands. `arena` owns all that this makes. */
siglq_status slq_descent_create(siglq_context *context, slq_arena *arena,
                                const slq_request *request, slq_descent *descent);

/* The descent's control with these features, and with zeros for theta and any omega. It reports a
 * lack of memory through the arena. */
siglq_control slq_descent_control(slq_arena *arena, const slq_descent *descent,
                                  slq_features features);

/* Finds the best, by the true objective, of feedback alone and the ends of the stages. `arena` owns
 * its coefficients. */
siglq_status slq_descend(siglq_context *context, slq_arena *arena, const slq_descent *descent,
                         const slq_course *course, slq_fitted *fitted);

#endif
