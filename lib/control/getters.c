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

size_t siglq_control_get_inputs(const siglq_control *control)
{
    return control != NULL ? control->features.inputs : 0;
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

const double *siglq_control_get_widths(const siglq_control *control)
{
    return control != NULL ? control->widths : NULL;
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

size_t siglq_control_get_season_period(const siglq_control *control)
{
    return control != NULL ? control->features.period : 0;
}

size_t siglq_control_get_season_cycles(const siglq_control *control)
{
    return control != NULL ? control->features.cycles : 0;
}

size_t siglq_control_get_history(const siglq_control *control)
{
    return control != NULL ? slq_features_history(&control->features) : 0;
}

const double *siglq_control_get_squash(const siglq_control *control)
{
    return control != NULL ? control->features.squash : NULL;
}

size_t siglq_control_get_extras(const siglq_control *control)
{
    return control != NULL ? slq_features_extras(&control->features) : 0;
}

size_t siglq_control_get_steps(const siglq_control *control)
{
    return control != NULL ? control->steps : 0;
}

size_t siglq_control_get_states(const siglq_control *control)
{
    return control != NULL ? control->states - control->valued : 0;
}

const double *siglq_control_get_gains(const siglq_control *control)
{
    return control != NULL ? control->gains : NULL;
}

size_t siglq_control_get_gain_columns(const siglq_control *control)
{
    return control != NULL && control->states > 0 ? control->states + 1 : 0;
}

const size_t *siglq_control_get_gain_noises(const siglq_control *control)
{
    return control != NULL && control->valued > 0 ? control->valued_noises : NULL;
}

int siglq_control_has_carry(const siglq_control *control)
{
    return control != NULL && control->endless;
}

int siglq_control_get_format(const siglq_control *control)
{
    if (control == NULL) {
        return 0;
    }
    return slq_control_is_plain(control) ? 1 : 2;
}

const double *siglq_control_get_spans(const siglq_control *control)
{
    return siglq_control_get_memories(control) > 0 ? control->features.spans : NULL;
}

/* The number of a variable that the user declared, or SIZE_MAX. */
static size_t declared_number(const siglq_control *control, siglq_variable variable, size_t index)
{
    if (control == NULL ||
        (variable == SIGLQ_VARIABLE_STATE && index >= siglq_control_get_states(control))) {
        return SIZE_MAX;
    }
    return slq_variable_number(control->states, control->controls, variable, index);
}

const double *siglq_control_get_limits(const siglq_control *control, siglq_variable variable,
                                       size_t index)
{
    const size_t number = declared_number(control, variable, index);
    for (size_t b = 0; number != SIZE_MAX && b < control->band_count; b++) {
        if (control->bands[b].variable == number) {
            return control->bands[b].limits;
        }
    }
    return NULL;
}

const char *siglq_control_get_name(const siglq_control *control, siglq_variable variable,
                                   size_t index)
{
    const size_t number = declared_number(control, variable, index);
    return number != SIZE_MAX && control->names != NULL ? control->names[number] : NULL;
}

static const char *column_text(const siglq_control *control, char *const *texts, size_t column)
{
    return texts != NULL && column < slq_features_columns(&control->features) ? texts[column]
                                                                              : NULL;
}

const char *siglq_control_get_column_name(const siglq_control *control, size_t column)
{
    return control != NULL ? column_text(control, control->column_names, column) : NULL;
}

const char *siglq_control_get_label(const siglq_control *control, size_t column)
{
    return control != NULL ? column_text(control, control->labels, column) : NULL;
}

siglq_status siglq_control_read_word(siglq_context *context, const siglq_control *control,
                                     size_t index, size_t *word, size_t capacity, size_t *length)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, word, length);
    const slq_features *features = &control->features;
    SLQ_TRY(slq_check_range(context, "index", index, 0, features->count - 1));
    size_t spelling[SLQ_MAX_LEVEL];
    size_t needed = 1;
    if (index < features->words) {
        needed = slq_features_spell(features, index, spelling);
    } else {
        spelling[0] = features->letters + (index - features->words);
    }
    SLQ_TRY(slq_check_range(context, "capacity", capacity, needed, SIZE_MAX));
    memcpy(word, spelling, needed * sizeof *word);
    *length = needed;
    return SIGLQ_OK;
}
