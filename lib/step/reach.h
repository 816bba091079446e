/* Whether limits that act together can hold at all. */
#ifndef SLQ_STEP_REACH_H
#define SLQ_STEP_REACH_H

#include "control/handle.h"
#include "step/map.h"

double slq_reach_bytes(const siglq_problem *problem, size_t steps, size_t bands);

/* SIGLQ_INFEASIBLE: no sequence of values of control `k` keeps all its bands' limits from x0, each
 * widened by its entry of `margins`. Only the first few hundred steps are tried. */
siglq_status slq_reach_check(siglq_context *context, slq_grid_map *map,
                             const siglq_control *control, size_t k, const double *margins);

#endif
