/* What a problem tells of itself. */
#include "control/handle.h"
#include "problem/formula.h"

size_t siglq_problem_get_states(const siglq_problem *problem)
{
    return problem != NULL ? slq_declared_states(problem) : 0;
}

size_t siglq_problem_get_controls(const siglq_problem *problem)
{
    return problem != NULL ? problem->controls : 0;
}

size_t siglq_problem_get_noises(const siglq_problem *problem)
{
    return problem != NULL ? problem->noises : 0;
}

double siglq_problem_get_horizon(const siglq_problem *problem)
{
    return problem != NULL ? problem->horizon : 0;
}

size_t siglq_problem_get_constraints(const siglq_problem *problem)
{
    return problem != NULL ? problem->constraint_count : 0;
}

const char *siglq_problem_get_name(const siglq_problem *problem, siglq_variable variable,
                                   size_t index)
{
    if (problem == NULL || problem->names == NULL ||
        (variable == SIGLQ_VARIABLE_STATE && index >= slq_declared_states(problem))) {
        return NULL;
    }
    const size_t number = slq_variable_number(problem->states, problem->controls, variable, index);
    return number != SIZE_MAX ? problem->names[number] : NULL;
}

size_t siglq_problem_get_inputs(const siglq_problem *problem)
{
    return problem != NULL ? problem->inputs : 0;
}

const char *siglq_problem_get_column_name(const siglq_problem *problem, size_t column)
{
    if (problem == NULL || problem->column_names == NULL ||
        column >= problem->noises + problem->inputs) {
        return NULL;
    }
    return problem->column_names[column];
}

int siglq_problem_has_transform(const siglq_problem *problem, size_t column)
{
    return siglq_problem_get_column_name(problem, column) != NULL &&
           problem->stated_transforms[column];
}

siglq_transform siglq_problem_get_transform(const siglq_problem *problem, size_t column)
{
    return siglq_problem_has_transform(problem, column) ? problem->transforms[column]
                                                        : SIGLQ_TRANSFORM_DIFFERENCE;
}

int siglq_problem_uses_value(const siglq_problem *problem, size_t noise)
{
    return problem != NULL && problem->valued > 0 && noise < problem->noises &&
           problem->value_states[noise] != 0;
}

size_t siglq_problem_get_costs(const siglq_problem *problem)
{
    return problem != NULL ? problem->cost_count : 0;
}

const char *siglq_problem_get_cost_name(const siglq_problem *problem, size_t index)
{
    return index < siglq_problem_get_costs(problem) ? problem->costs[index].name : NULL;
}

int siglq_problem_has_objective(const siglq_problem *problem)
{
    return problem != NULL && problem->objective.stated;
}

double siglq_problem_get_mean_weight(const siglq_problem *problem)
{
    if (problem == NULL) {
        return 0;
    }
    return problem->objective.stated ? problem->objective.mean : 1;
}

double siglq_problem_get_shortfall_weight(const siglq_problem *problem)
{
    return problem != NULL ? problem->objective.shortfall : 0;
}

double siglq_problem_get_shortfall_share(const siglq_problem *problem)
{
    return problem != NULL ? problem->objective.share : 0;
}

int siglq_problem_has_carry(const siglq_problem *problem)
{
    return problem != NULL && problem->carried != NULL;
}

int siglq_problem_is_carried(const siglq_problem *problem, size_t state)
{
    return siglq_problem_has_carry(problem) && state < problem->states && problem->carried[state];
}
