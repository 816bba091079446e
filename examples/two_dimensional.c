/* The authors' problem with two states, controls and noises, and a cost that grows with time. The
 * truncated objective is not a cost: at L = M = 3 it lies far below what any control can reach. */
#include "example.h"

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = NULL;
    must(context, siglq_problem_create(context, 2, 2, 2, 1.0, &problem));
    SET(context, problem, SIGLQ_INITIAL_STATE, 0, 10, -5);
    SET(context, problem, SIGLQ_DYNAMICS_B0, 0, 2, 0);
    SET(context, problem, SIGLQ_DYNAMICS_B1, 0, 1, 0, 0.2, 0.8);
    SET(context, problem, SIGLQ_DYNAMICS_B2, 0, -0.3, 0.7, 0.5, -0.5);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA0, 0, 0.9, 0.1, 0, 1);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA2, 0, 0.6, 0, 0, 0.4, 0.1, 0.3, -0.4, 0.2);
    SET(context, problem, SIGLQ_COST_B, 0, 0.5, 0, 0, 0.5);
    SET(context, problem, SIGLQ_COST_B, 1, 0.5, 0, 0, 0.5);
    SET(context, problem, SIGLQ_COST_E, 0, 1, 0, 0, 1);

    double optimum = 0;
    printf("Objective (true cost)\n%15s%20s%20s%20s", "M=0", "M=1", "M=2", "M=3");
    for (size_t row = 1; row <= 8; row++) {
        print_state_level(row % 8);
        for (size_t level = 0; level <= 3; level++) {
            siglq_result *result = solve(context, problem, NULL, level, row % 8);
            printf("%9.5f (%7.3f) ", figure(context, result, SIGLQ_FIGURE_OBJECTIVE),
                   figure(context, result, SIGLQ_FIGURE_COST));
            optimum = figure(context, result, SIGLQ_FIGURE_OPTIMAL_COST);
            siglq_result_free(result);
        }
    }
    printf("\n\nThe optimum over all controls is %.10f\n", optimum);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
