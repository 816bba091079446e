/* Fits a control again, for its cost under its limits. */
#ifndef SLQ_FIT_REFIT_H
#define SLQ_FIT_REFIT_H

#include "fit/minimise.h"

enum {
    SLQ_REFIT_QUADRATICS = 4 /* the most that exist at once, the fit's own included */
};

/* Improves the theta of the request's control, which minimises `unlimited` under that ridge.
 * `objective` receives its mean cost under the limits, with the ridge's penalty. */
siglq_status slq_refit(siglq_context *context, const slq_request *request,
                       const siglq_quadratic *unlimited, double ridge, double *objective);

#endif
