/* The control handle. */
#include "control/handle.h"

#include <inttypes.h>
#include <string.h>

#include "core/check.h"
#include "words/words.h"

size_t slq_variable_number(size_t states, size_t controls, siglq_variable variable, size_t index)
{
    if (variable == SIGLQ_VARIABLE_STATE && index < states) {
        return index;
    }
    return variable == SIGLQ_VARIABLE_CONTROL && index < controls ? states + index : SIZE_MAX;
}

bool slq_control_is_plain(const siglq_control *control)
{
    const slq_features *features = &control->features;
    bool plain = control->steps == 0 && slq_features_are_whole(features);
    for (size_t d = 0; d < features->noises; d++) {
        plain &= features->transforms[d] == features->transforms[0] &&
                 features->transforms[d] <= SIGLQ_TRANSFORM_LOG;
    }
    return plain;
}

siglq_status slq_control_check_shape(siglq_context *context, const siglq_control *shape)
{
    const slq_features *features = &shape->features;
    SLQ_TRY(slq_check_noise(context, features->noises, shape->horizon));
    SLQ_TRY(slq_check_range(context, "controls", shape->controls, 1, SLQ_MAX_DIMENSION));
    SLQ_TRY(slq_check_range(context, "states", shape->states, 0, SLQ_MAX_DIMENSION));
    if (shape->states > 0 || slq_features_need_grid(features)) {
        SLQ_TRY(slq_check_range(context, "steps", shape->steps, 1, SIZE_MAX));
    }
    SLQ_TRY(slq_check_transforms(context, features->transforms, features->noises));
    SLQ_TRY(slq_check_spans(context, features->memories, features->spans));
    if (slq_features_are_whole(features)) {
        SLQ_TRY(
            slq_check_words(context, features->noises + 1, "level", features->level, &(size_t){0}));
    }
    SLQ_TRY(slq_check_range(context, "level", features->level, 0, SLQ_MAX_LEVEL));
    if (slq_features_estimate(features) > UINT32_MAX) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "level %zu has %.3g words, but the limit is %" PRIu32, features->level,
                        slq_features_estimate(features), UINT32_MAX);
    }
    return SIGLQ_OK;
}

double slq_control_bytes(const siglq_control *shape)
{
    const double order = (double)shape->states + 1;
    const double controls = (double)shape->controls;
    const double rows = shape->widths != NULL ? 2 * controls : controls;
    const double samples = shape->states > 0 ? (double)shape->steps + 1 : 0;
    const double each_sample = controls * order + (double)shape->band_count * (order + 3);
    return sizeof(double) *
           ((rows + 1) * slq_features_estimate(&shape->features) + samples * each_sample);
}

slq_band slq_band_create(slq_arena *arena, const siglq_control *shape, size_t variable)
{
    slq_band band = {.variable = variable};
    if (variable != SLQ_FACET) {
        band.limits = SLQ_NEW(arena, 2 * (shape->steps + 1), double);
    }
    band.bounds = SLQ_NEW(arena, 2 * shape->steps, double);
    if (variable < shape->states || variable == SLQ_FACET) {
        band.slopes = SLQ_NEW(arena, shape->steps * shape->states, double);
    }
    return band;
}

char **slq_names_duplicate(slq_arena *arena, char *const *names, size_t count)
{
    char **copy = names != NULL ? SLQ_NEW(arena, count, char *) : NULL;
    for (size_t i = 0; copy != NULL && i < count; i++) {
        copy[i] = names[i] != NULL ? slq_duplicate(arena, names[i], strlen(names[i]) + 1, 1) : NULL;
    }
    return copy;
}

static double *duplicate(slq_arena *arena, const double *values, size_t length)
{
    return values != NULL ? slq_duplicate(arena, values, length, sizeof *values) : NULL;
}

siglq_control slq_control_duplicate(slq_arena *arena, const siglq_control *control)
{
    const size_t steps = control->steps;
    siglq_control copy = *control;
    copy.arena = (slq_arena){0};
    slq_features_build(arena, &copy.features);
    const size_t length = siglq_control_get_length(&copy);
    copy.theta = control->theta != NULL ? duplicate(arena, control->theta, length)
                                        : SLQ_NEW(arena, length, double);
    copy.widths = duplicate(arena, control->widths, length);
    if (copy.valued > 0) {
        copy.valued_noises = slq_duplicate(arena, copy.valued_noises, copy.valued, sizeof(size_t));
    }
    const size_t columns = slq_features_columns(&copy.features);
    copy.column_names = slq_names_duplicate(arena, control->column_names, columns);
    copy.labels = slq_names_duplicate(arena, control->labels, columns);
    copy.gains = duplicate(arena, control->gains, steps * copy.controls * (copy.states + 1));
    copy.names = slq_names_duplicate(arena, control->names, copy.states + copy.controls);
    copy.bands = copy.band_count > 0
                     ? slq_duplicate(arena, control->bands, copy.band_count, sizeof *copy.bands)
                     : NULL;
    for (size_t b = 0; copy.bands != NULL && b < copy.band_count; b++) {
        slq_band *band = &copy.bands[b];
        band->limits = duplicate(arena, band->limits, 2 * (steps + 1));
        band->bounds = duplicate(arena, band->bounds, 2 * steps);
        band->slopes = duplicate(arena, band->slopes, steps * copy.states);
        if (band->idle != NULL) {
            band->idle = slq_duplicate(arena, band->idle, steps, sizeof *band->idle);
        }
    }
    return copy;
}

siglq_status siglq_control_copy(siglq_context *context, const siglq_control *control,
                                siglq_control **copy)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(copy);
    SLQ_NOT_NULL(context, control);
    SLQ_TRY(slq_check_memory(context, "the control", slq_control_bytes(control)));
    SLQ_ARENA(arena);
    const siglq_control made = slq_control_duplicate(&arena, control);
    siglq_control *self = slq_duplicate(&arena, &made, 1, sizeof made);
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_arena_move(&self->arena, &arena);
    *copy = self;
    return SIGLQ_OK;
}

siglq_status siglq_control_copy_with_labels(siglq_context *context, const siglq_control *control,
                                            const char *const *labels, size_t count,
                                            siglq_control **copy)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(copy);
    SLQ_NOT_NULL(context, control, labels);
    const size_t columns = slq_features_columns(&control->features);
    if (count != columns) {
        return SLQ_INVALID(context, "there are %zu labels, but the control has %zu columns", count,
                           columns);
    }
    SLQ_ARENA(arena);
    siglq_control labelled = *control;
    labelled.labels = SLQ_NEW(&arena, count, char *);
    for (size_t c = 0; labelled.labels != NULL && c < count; c++) {
        if (labels[c] != NULL && *labels[c] != '\0' && !slq_control_is_plain(control)) {
            labelled.labels[c] = slq_duplicate(&arena, labels[c], strlen(labels[c]) + 1, 1);
        }
    }
    SLQ_TRY(slq_arena_check(context, &arena));
    return siglq_control_copy(context, &labelled, copy);
}

siglq_status siglq_control_create(siglq_context *context, size_t controls, size_t noises,
                                  double horizon, size_t level, siglq_transform transform,
                                  const double *theta, size_t length, siglq_control **control)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(control);
    siglq_control shape = {
        .controls = controls, .horizon = horizon, .features = slq_features_plain(noises, level)};
    SLQ_TRY(slq_control_check_shape(context, &shape));
    SLQ_TRY(slq_check_range(context, "transform", transform, 0, SIGLQ_TRANSFORM_SUM));
    SLQ_TRY(
        slq_check_array(context, "theta", theta, length, controls, slq_words(noises + 1, level)));
    SLQ_ARENA(arena);
    shape.features.transforms = slq_repeat_transform(&arena, transform, noises);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(siglq_control_copy(context, &shape, control));
    memcpy((*control)->theta, theta, length * sizeof *theta);
    return SIGLQ_OK;
}

void siglq_control_free(siglq_control *control)
{
    if (control != NULL) {
        slq_arena_free(&control->arena);
    }
}
