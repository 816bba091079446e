/* The paper's Brownian figure as a table: what the control of each state level L and control level
 * M really costs, and how far it is from the optimal control. No path is simulated. */
#include "example.h"

static void print_table(siglq_context *context, const siglq_problem *problem, const char *title,
                        siglq_figure which)
{
    printf("%s\n%16s%10s%10s%10s%10s%10s", title, "M=0", "M=1", "M=2", "M=3", "M=4", "M=5");
    for (size_t row = 1; row <= 6; row++) {
        print_state_level(row % 6);
        for (size_t level = 0; level <= 5; level++) {
            siglq_result *result = solve(context, problem, NULL, level, row % 6);
            siglq_result *certificate = NULL;
            must(context, siglq_control_certify(context, siglq_result_get_control(result), problem,
                                                &certificate));
            printf("%10.3f", figure(context, certificate, which));
            siglq_result_free(certificate);
            siglq_result_free(result);
        }
    }
    puts("\n");
}

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = new_regulator(context, 1, 0, 1);
    SET(context, problem, SIGLQ_INITIAL_STATE, 0, 10);
    SET(context, problem, SIGLQ_DYNAMICS_B0, 0, 1);
    SET(context, problem, SIGLQ_DYNAMICS_SIGMA2, 0, 1);
    SET(context, problem, SIGLQ_COST_E, 0, 1);

    print_table(context, problem, "Cost", SIGLQ_FIGURE_COST);
    print_table(context, problem, "L2 distance from the optimal control", SIGLQ_FIGURE_DISTANCE);
    siglq_riccati *riccati = NULL;
    must(context, siglq_riccati_create(context, problem, &riccati));
    printf("The optimum over all controls is %.9f\n", siglq_riccati_get_cost(riccati));

    siglq_riccati_free(riccati);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
