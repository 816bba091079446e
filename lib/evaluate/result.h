/* The inside of a result, and how it is filled. */
#ifndef SLQ_EVALUATE_RESULT_H
#define SLQ_EVALUATE_RESULT_H

#include "control/handle.h"
#include "problem/problem.h"

enum {
    SLQ_FIGURES = SIGLQ_FIGURE_BASELINE_OBJECTIVE + 1,
    SLQ_ARRAYS = SIGLQ_ARRAY_TERMS + 1,
    SLQ_MAX_WARNINGS = 14
};

typedef struct slq_result_array {
    const double *values; /* NULL if absent */
    size_t length;
} slq_result_array;

struct siglq_result {
    slq_arena arena;
    bool known[SLQ_FIGURES];
    double figures[SLQ_FIGURES];
    bool penalised; /* whether the objective includes a ridge penalty */
    slq_result_array arrays[SLQ_ARRAYS];
    siglq_control control; /* each is absent if its theta is NULL */
    siglq_control baseline;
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

/* Makes `kept` a copy of a control that a solve has found, with the problem's names. */
siglq_status slq_result_keep_control(siglq_context *context, slq_arena *arena,
                                     const siglq_problem *problem, const siglq_control *control,
                                     siglq_control *kept);

/* Records a figure, unless it is not finite. */
void slq_result_set(siglq_result *result, siglq_figure figure, double value);

__attribute__((format(printf, 3, 4))) void slq_result_warn(siglq_result *result, siglq_warning kind,
                                                           const char *format, ...);

/* Warns if rounding may have moved the cost noticeably. */
void slq_result_warn_of_rounding(siglq_result *result);

/* The rounding that is noticeable, relative to what it spoils, and what to say of it. */
#define SLQ_NOTICEABLE 1e-6
#define SLQ_ROUNDING_CAUSES                                                                        \
    "Its usual causes are a high level; unstable dynamics over a long horizon, which feedback "    \
    "cures; and a penalty that dwarfs B, for which a constraint or a limit may serve"

/* For a figure, called `what`, that a result can do without: turns a failure that lies in the
 * problem, not in the system or the caller's wishes, into a warning. */
siglq_status slq_result_excuse(siglq_context *context, siglq_result *result, const char *what,
                               siglq_status status);

#endif
