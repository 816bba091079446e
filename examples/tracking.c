/* Tracking a rough signal. The state is the distance from the signal, and speed has a price. The
 * feedback that is optimal for Brownian noise chases moves that a rough signal tends to take back;
 * one fitted to rough paths knows better. Both meet the same fresh paths. */
#include "example.h"

int main(void)
{
    siglq_context *context = new_context();
    siglq_problem *problem = new_regulator(context, 0, 0.5, 0.05);
    siglq_solver *solver = new_feedback_solver(context, 0);
    siglq_driver *noise = NULL;
    siglq_result *brownian = NULL;
    must(context, siglq_solver_set_steps(context, solver, 250));
    must(context, siglq_driver_create_brownian(context, 1, 1.0, &noise));
    must(context, siglq_solver_run(context, solver, problem, noise, &brownian));
    const double hursts[] = {0.0625, 0.25, 0.5, 0.75};
    puts("Hurst   fitted   Riccati  paired error");
    for (size_t i = 0; i < COUNT(hursts); i++) {
        siglq_driver *paths = NULL;
        siglq_driver *training = NULL;
        siglq_driver *fresh = NULL;
        must(context,
             siglq_driver_create_fractional(context, 1, 1.0, hursts[i], 250, 20000, 1, &paths));
        must(context, siglq_driver_slice(context, paths, 0, 10000, &training));
        must(context, siglq_driver_slice(context, paths, 10000, 10000, &fresh));
        siglq_result *fitted = solve_with_feedback(context, problem, training, 4, 0);
        siglq_result *match = NULL;
        must(context,
             siglq_control_compare(context, siglq_result_get_control(fitted),
                                   siglq_result_get_control(brownian), problem, fresh, &match));
        printf("%-6g %7.4f %9.4f %13.4f\n", hursts[i], figure(context, match, SIGLQ_FIGURE_COST),
               figure(context, match, SIGLQ_FIGURE_BASELINE_COST),
               figure(context, match, SIGLQ_FIGURE_PAIRED_ERROR));
        siglq_result_free(match);
        siglq_result_free(fitted);
        siglq_driver_free(fresh);
        siglq_driver_free(training);
        siglq_driver_free(paths);
    }
    siglq_result_free(brownian);
    siglq_driver_free(noise);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
