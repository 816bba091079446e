/* Controls that only their bands restrain. */
#include "wild.h"

wild_control make_wild(const siglq_problem *problem, size_t steps, double size)
{
    const size_t length = problem->controls * count_words(problem->noises + 1, 2);
    wild_control wild = {.control = NULL};
    OK(siglq_control_create(context, problem->controls, problem->noises, problem->horizon, 2,
                            SIGLQ_TRANSFORM_DIFFERENCE, random_values(length, size), length,
                            &wild.control));
    siglq_control *control = keep_control(wild.control);
    control->steps = steps;
    control->states = problem->states;
    control->valued = problem->valued;
    control->valued_noises = problem->valued_noises;
    control->gains = doubles(steps * problem->controls * (problem->states + 1));
    wild.status = slq_bands_create(context, &control->arena, problem, control, wild.unplanned);
    return wild;
}
