/* What a caller can read of a control. */
#include <string.h>

#include "control/handle.h"
#include "core/check.h"

size_t siglq_control_get_controls(const siglq_control *control)
{
    return control != NULL ? control->controls : 0;
}

size_t siglq_control_get_noises(const siglq_control *control)
{
    return control != NULL ? control->features.noises : 0;
}

double siglq_control_get_horizon(const siglq_control *control)
{
    return control != NULL ? control->horizon : 0;
}

size_t siglq_control_get_level(const siglq_control *control)
{
    return control != NULL ? control->features.level : 0;
}

siglq_transform siglq_control_get_transform(const siglq_control *control)
{
    return control != NULL ? control->features.transforms[0] : SIGLQ_TRANSFORM_DIFFERENCE;
}

size_t siglq_control_get_length(const siglq_control *control)
{
    return control != NULL ? control->controls * control->features.count : 0;
}

const double *siglq_control_get_coefficients(const siglq_control *control)
{
    return control != NULL ? control->theta : NULL;
}

const siglq_transform *siglq_control_get_transforms(const siglq_control *control)
{
    return control != NULL ? control->features.transforms : NULL;
}

size_t siglq_control_get_noise_degree(const siglq_control *control)
{
    return control != NULL ? control->features.degree : 0;
}

size_t siglq_control_get_memories(const siglq_control *control)
{
    return control != NULL ? control->features.memories : 0;
}

size_t siglq_control_get_lookback(const siglq_control *control)
{
    return control != NULL ? control->features.lookback : 0;
}

size_t siglq_control_get_steps(const siglq_control *control)
{
    return control != NULL ? control->steps : 0;
}

size_t siglq_control_get_states(const siglq_control *control)
{
    return control != NULL ? control->states : 0;
}

const double *siglq_control_get_gains(const siglq_control *control)
{
    return control != NULL ? control->gains : NULL;
}

int siglq_control_get_format(const siglq_control *control)
{
    return control != NULL ? 2 - slq_control_is_plain(control) : 0;
}

const double *siglq_control_get_spans(const siglq_control *control)
{
    return siglq_control_get_memories(control) > 0 ? control->features.spans : NULL;
}

const double *siglq_control_get_limits(const siglq_control *control, siglq_variable variable,
                                       size_t index)
{
    for (size_t b = 0; control != NULL && b < control->band_count; b++) {
        if (control->bands[b].variable ==
            slq_variable_number(control->states, control->controls, variable, index)) {
            return control->bands[b].limits;
        }
    }
    return NULL;
}

const char *siglq_control_get_name(const siglq_control *control, siglq_variable variable,
                                   size_t index)
{
    if (control == NULL || control->names == NULL) {
        return NULL;
    }
    const size_t number = slq_variable_number(control->states, control->controls, variable, index);
    return number != SIZE_MAX ? control->names[number] : NULL;
}

siglq_status siglq_control_read_word(siglq_context *context, const siglq_control *control,
                                     size_t index, size_t *word, size_t capacity, size_t *length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, word, length);
    SLQ_TRY(slq_check_range(context, "index", index, 0, control->features.words - 1));
    size_t spelling[SLQ_MAX_LEVEL];
    const size_t needed = slq_features_spell(&control->features, index, spelling);
    SLQ_TRY(slq_check_range(context, "capacity", capacity, needed, SIZE_MAX));
    memcpy(word, spelling, needed * sizeof *word);
    *length = needed;
    return SIGLQ_OK;
}
