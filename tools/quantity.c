/* Finds what the library knows of one component of a quantity. */
#include "quantity.h"

#include "unicode.h"

static siglq_variable variable_of(enum quantity quantity)
{
    return quantity == QUANTITY_STATE ? SIGLQ_VARIABLE_STATE : SIGLQ_VARIABLE_CONTROL;
}

size_t quantity_count(const struct job *job, enum quantity quantity)
{
    const size_t counts[QUANTITY_KINDS] = {
        siglq_problem_get_noises(job->problem) + siglq_problem_get_inputs(job->problem),
        siglq_problem_get_states(job->problem), siglq_problem_get_controls(job->problem)};
    return counts[quantity];
}

const char *quantity_given_name(const struct job *job, enum quantity quantity, size_t index)
{
    if (quantity == QUANTITY_NOISE) {
        return NULL;
    }
    const char *name = siglq_problem_get_name(job->problem, variable_of(quantity), index);
    return name != NULL ? name : siglq_control_get_name(job->control, variable_of(quantity), index);
}

struct name quantity_symbol(enum quantity quantity, size_t index)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "%c%zu", "wxu"[quantity], index + 1);
    return name;
}

struct name quantity_name(const struct job *job, enum quantity quantity, size_t index)
{
    const char *given = quantity_given_name(job, quantity, index);
    struct name name = quantity_symbol(quantity, index);
    if (given != NULL) {
        snprintf(name.text, sizeof name.text, "%s", given);
        unicode_make_printable(name.text);
    }
    return name;
}

const double *quantity_limits(const struct job *job, enum quantity quantity, size_t index)
{
    return quantity != QUANTITY_NOISE
               ? siglq_control_get_limits(job->control, variable_of(quantity), index)
               : NULL;
}
