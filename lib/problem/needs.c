/* What a task asks of the method that serves it. */
#include "problem/needs.h"

static slq_needs need_if(bool condition, size_t need)
{
    return condition ? SLQ_NEED(need) : 0;
}

slq_needs slq_find_needs(const siglq_problem *problem, const siglq_control *shape)
{
    slq_needs needs = need_if(siglq_problem_has_payoff(problem), SLQ_NEED_PAYOFF) |
                      need_if(problem->constraint_count > 0, SLQ_NEED_CONSTRAINTS) |
                      need_if(problem->limits != NULL, SLQ_NEED_LIMITS) |
                      need_if(problem->inputs > 0, SLQ_NEED_INPUTS) |
                      need_if(problem->settlement != SLQ_SETTLE_MEAN, SLQ_NEED_SETTLEMENT) |
                      need_if(problem->carried != NULL, SLQ_NEED_CARRY) |
                      need_if(problem->objective.shortfall > 0, SLQ_NEED_SHORTFALL);
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        needs |= need_if(slq_problem_terms(problem, c) > 0, c) |
                 need_if(problem->tables[c].rows > 0, SLQ_NEED_TABLE);
    }
    if (shape == NULL) {
        return needs;
    }
    const slq_features *features = &shape->features;
    for (size_t d = 0; d < features->noises; d++) {
        needs |= need_if(features->transforms[d] == SIGLQ_TRANSFORM_LEVEL, SLQ_NEED_LEVEL);
    }
    return needs | need_if(shape->states > 0, SLQ_NEED_FEEDBACK) |
           need_if(features->degree < features->level, SLQ_NEED_NOISE_DEGREE) |
           need_if(features->memories > 0, SLQ_NEED_MEMORY) |
           need_if(features->lookback > 0, SLQ_NEED_LOOKBACK) |
           need_if(features->squash != NULL, SLQ_NEED_SQUASH) |
           need_if(features->period > 0, SLQ_NEED_SEASON);
}

siglq_status slq_check_needs(siglq_context *context, const siglq_problem *problem,
                             const siglq_control *shape, slq_needs served, const char *method,
                             const char *advice)
{
    static const char *const names[SLQ_NEEDS] = {[SLQ_NEED_TABLE] = "the table for ",
                                                 [SLQ_NEED_PAYOFF] = "a payoff",
                                                 [SLQ_NEED_CONSTRAINTS] = "constraints",
                                                 [SLQ_NEED_LIMITS] = "limits",
                                                 [SLQ_NEED_FEEDBACK] = "feedback",
                                                 [SLQ_NEED_NOISE_DEGREE] = "a noise degree",
                                                 [SLQ_NEED_MEMORY] = "a memory",
                                                 [SLQ_NEED_LOOKBACK] = "a look-back",
                                                 [SLQ_NEED_LEVEL] = "the level transform",
                                                 [SLQ_NEED_INPUTS] = "inputs",
                                                 [SLQ_NEED_SQUASH] = "squashing",
                                                 [SLQ_NEED_SEASON] = "a season",
                                                 [SLQ_NEED_SETTLEMENT] =
                                                     "settling at the start or the end of a step",
                                                 [SLQ_NEED_CARRY] = "carry",
                                                 [SLQ_NEED_SHORTFALL] = "a shortfall"};
    const slq_needs unserved = slq_find_needs(problem, shape) & ~served;
    if (unserved == 0) {
        return SIGLQ_OK;
    }
    const size_t need = (size_t)__builtin_ctzll(unserved);
    const char *name = names[need];
    const char *coefficient = "";
    if (need < SLQ_COEFFICIENTS) {
        name = slq_coefficient_name((siglq_coefficient)need);
    } else if (need == SLQ_NEED_TABLE) {
        siglq_coefficient c = 0;
        while (problem->tables[c].rows == 0) {
            c++;
        }
        coefficient = slq_coefficient_name(c);
    }
    return SLQ_INVALID(context, "%s cannot serve %s%s%s%s", method, name, coefficient,
                       *advice != '\0' ? ": " : "", advice);
}
