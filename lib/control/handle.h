/* The inside of a control: law.h evaluates it. */
#ifndef SLQ_CONTROL_HANDLE_H
#define SLQ_CONTROL_HANDLE_H

#include <siglq/control.h>

#include "feature/features.h"

enum {
    SLQ_MAX_NAME = 255 /* bytes */
};

/* What a limit leaves to one control on each step i:
 *
 *     lower_i <= u[control] - slopes_i X_i <= upper_i.
 *
 * On an idle step the control cannot help, so the band leaves u out, and only checks the state.
 * The variables are numbered with the states first, and the controls after them. */
typedef struct slq_band {
    size_t variable; /* whose limits it states, or SLQ_FACET */
    size_t control;
    double slack;   /* how far rounding alone may leave the control outside */
    double *limits; /* (steps + 1) x 2: as the user stated them, at each sample; NULL in a facet */
    double *bounds; /* steps x 2 */
    double *slopes; /* steps x states, or NULL for the limits of a control */
    bool *idle;     /* NULL, or for each step */
} slq_band;

/* The variable of a band that states no variable's limits. */
#define SLQ_FACET SIZE_MAX

struct siglq_control {
    slq_arena arena; /* empty in a control that something else owns */
    size_t controls;
    double horizon;
    slq_features features;
    double *theta;  /* controls x features */
    double *widths; /* NULL, or omega, likewise */
    size_t steps;   /* of its even grid, or 0 if any grid will do */
    size_t states;  /* 0 without a gain; the last `valued` are the values of noises */
    size_t valued;
    size_t *valued_noises; /* rising */
    double *gains;         /* steps x controls x (states + 1) */
    bool endless;          /* it was fitted with carry */
    size_t band_count;
    slq_band *bands;     /* a later one wins, so the controls' own limits come last */
    uint64_t sums;       /* a hash of the limits on sums that the bands keep, or 0 */
    char **names;        /* NULL, or for each variable its name or NULL */
    char **column_names; /* NULL, or the problem's for each column, or NULL */
    char **labels;       /* the same, as the data that it was fitted to had them */
};

/* The number of a variable, or SIZE_MAX if there is no such one. */
size_t slq_variable_number(size_t states, size_t controls, siglq_variable variable, size_t index);

/* Whether release 1.0.0 had such controls. */
bool slq_control_is_plain(const siglq_control *control);

/* Checks the sizes of a control, and the description of its features. */
siglq_status slq_control_check_shape(siglq_context *context, const siglq_control *shape);

/* What a control holds, by its sizes. */
double slq_control_bytes(const siglq_control *shape);

/* A band of zeros for a control of that shape. This and the next two report a lack of memory
 * through the arena. */
slq_band slq_band_create(slq_arena *arena, const siglq_control *shape, size_t variable);

/* A copy that `arena` owns, with its features built. Where theta is NULL, the copy's is zero. */
siglq_control slq_control_duplicate(slq_arena *arena, const siglq_control *control);

/* A copy of `count` names, any of which may be NULL, as may the array. */
char **slq_names_duplicate(slq_arena *arena, char *const *names, size_t count);

#endif
