#include <stdbool.h>
#include <stdio.h>

#include <siglq/siglq.h>

/* dX = (1 + u + X) dt + (1 + X) o dW from X = 10. Minimise E[integral of u^2 dt + X(1)^2]. */
int main(void)
{
    const siglq_coefficient ones[] = {
        SIGLQ_DYNAMICS_B0,     SIGLQ_DYNAMICS_B1, SIGLQ_DYNAMICS_B2, SIGLQ_DYNAMICS_SIGMA0,
        SIGLQ_DYNAMICS_SIGMA2, SIGLQ_COST_B,      SIGLQ_COST_E};
    siglq_context *ctx = NULL;
    siglq_problem *problem = NULL;
    siglq_driver *noise = NULL;
    siglq_solver *solver = NULL;
    siglq_result *result = NULL;
    double one = 1, start = 10, cost = 0, gap = 0;

    bool failed = siglq_context_create(&ctx) || siglq_problem_create(ctx, 1, 1, 1, 1.0, &problem) ||
                  siglq_problem_set_coefficient(ctx, problem, SIGLQ_INITIAL_STATE, 0, &start, 1);
    for (size_t i = 0; i < 7 && !failed; i++) {
        failed = siglq_problem_set_coefficient(ctx, problem, ones[i], 0, &one, 1);
    }
    failed = failed || siglq_driver_create_brownian(ctx, 1, 1.0, &noise) ||
             siglq_solver_create(ctx, &solver) || siglq_solver_set_tolerance(ctx, solver, 1e-8) ||
             siglq_solver_run(ctx, solver, problem, noise, &result) ||
             siglq_result_read_figure(ctx, result, SIGLQ_FIGURE_COST, &cost) ||
             siglq_result_read_figure(ctx, result, SIGLQ_FIGURE_GAP, &gap);
    if (failed) {
        fprintf(stderr, "%s\n", siglq_context_get_message(ctx));
    } else {
        printf("cost %.6f, within %.0e of the optimum\n", cost, gap);
    }
    siglq_result_free(result);
    siglq_solver_free(solver);
    siglq_driver_free(noise);
    siglq_problem_free(problem);
    siglq_context_free(ctx);
    return failed;
}
