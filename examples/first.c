#include <stdbool.h>
#include <stdio.h>

#include <siglq/siglq.h>

/* Hold x near 0 against rough noise. */
static const char text[] = "horizon 1\n"
                           "noise w\n"
                           "state x\n"
                           "control u\n"
                           "d(x) = u * dt + d(w)\n"
                           "cost miss = x^2 * dt\n"
                           "cost effort = 0.1 * u^2 * dt\n";

int main(void)
{
    siglq_context *ctx = NULL;
    siglq_problem *problem = NULL;
    siglq_driver *paths = NULL, *fresh = NULL;
    siglq_solver *solver = NULL;
    siglq_result *fit = NULL, *proof = NULL;
    double cost = 0, gap = 0;

    const bool failed = siglq_context_create(&ctx) ||
                        siglq_problem_parse(ctx, text, sizeof text - 1, 0, NULL, NULL, &problem) ||
                        siglq_driver_create_fractional(ctx, 1, 1.0, 0.25, 100, 10000, 1, &paths) ||
                        siglq_driver_create_fractional(ctx, 1, 1.0, 0.25, 100, 2000, 2, &fresh) ||
                        siglq_solver_create(ctx, &solver) ||
                        siglq_solver_set_feedback(ctx, solver, 1) ||
                        siglq_solver_set_auto_level(ctx, solver) ||
                        siglq_solver_run(ctx, solver, problem, paths, &fit) ||
                        siglq_control_certify_fractional(ctx, siglq_result_get_control(fit),
                                                         problem, fresh, &proof) ||
                        siglq_result_read_figure(ctx, proof, SIGLQ_FIGURE_COST, &cost) ||
                        siglq_result_read_figure(ctx, proof, SIGLQ_FIGURE_GAP, &gap);
    if (failed) {
        fprintf(stderr, "%s\n", siglq_context_get_message(ctx));
    } else {
        printf("cost %.4f, which is %.2f%% above the best possible\n", cost, 100 * gap);
    }
    siglq_result_free(proof);
    siglq_result_free(fit);
    siglq_solver_free(solver);
    siglq_driver_free(fresh);
    siglq_driver_free(paths);
    siglq_problem_free(problem);
    siglq_context_free(ctx);
    return failed;
}
