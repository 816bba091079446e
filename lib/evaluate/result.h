/* The inside of a result, and how it is filled. */
#ifndef SLQ_EVALUATE_RESULT_H
#define SLQ_EVALUATE_RESULT_H

#include "control/handle.h"

enum {
    SLQ_FIGURES = SIGLQ_FIGURE_ROUNDING + 1,
    SLQ_ARRAYS = SIGLQ_ARRAY_MULTIPLIERS + 1,
    SLQ_MAX_WARNINGS = 10
};

struct siglq_result {
    slq_arena arena;
    bool known[SLQ_FIGURES];
    double figures[SLQ_FIGURES];
    size_t constraints;
    double *arrays[SLQ_ARRAYS]; /* NULL if absent */
    siglq_control control;      /* absent if its theta is NULL */
    siglq_result *holdout;
    size_t warning_count;
    struct {
        siglq_warning kind;
        char text[SLQ_MESSAGE_SIZE];
    } warnings[SLQ_MAX_WARNINGS];
};

/* An empty result that `arena` owns. */
siglq_status slq_result_create(siglq_context *context, slq_arena *arena, siglq_result **result);

/* Ends a public call: the caller gets `made`, which takes over `arena`. */
siglq_status slq_result_hand_over(slq_arena *arena, siglq_result *made, siglq_result **result);

/* Records a figure, unless it is not finite. */
void slq_result_set(siglq_result *result, siglq_figure figure, double value);

__attribute__((format(printf, 3, 4))) void slq_result_warn(siglq_result *result, siglq_warning kind,
                                                           const char *format, ...);

/* For a figure, called `what`, that a result can do without: turns a failure that lies in the
 * problem, not in the system or the caller's wishes, into a warning. */
siglq_status slq_result_excuse(siglq_context *context, siglq_result *result, const char *what,
                               siglq_status status);

#endif
