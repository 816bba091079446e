/* A fit with feedback, with its paths shared among MPI ranks. Path i of a seed is the same
 * everywhere, so each rank draws only its own. One reduction adds the sums, and rank 0 solves.
 * Usage: mpirun -n RANKS mpi [--alone], where --alone is the plain solve to compare with. */
#include <limits.h>
#include <mpi.h>
#include <string.h>

#include "example.h"

enum {
    PATHS = 5000,
    STEPS = 200,
    LEVEL = 4
};

/* On rank 0, the quadratic of all the paths. There are at least as many paths as ranks. */
static siglq_quadratic *reduce(siglq_context *context, const siglq_solver *solver,
                               const siglq_problem *problem, const siglq_driver *all, size_t rank,
                               size_t ranks)
{
    const size_t first = PATHS * rank / ranks;
    siglq_driver *share = NULL;
    siglq_quadratic *quadratic = NULL;
    must(context,
         siglq_driver_slice(context, all, first, PATHS * (rank + 1) / ranks - first, &share));
    must(context, siglq_solver_assemble(context, solver, problem, share, &quadratic));
    siglq_driver_free(share);

    const size_t length = siglq_quadratic_get_sums_length(quadratic);
    double *sums = length <= INT_MAX ? malloc(2 * length * sizeof *sums) : NULL;
    if (sums == NULL) {
        fputs("the sums are too large to send\n", stderr);
        exit(EXIT_FAILURE); /* mpirun then ends the other ranks */
    }
    double *totals = sums + length;
    must(context, siglq_quadratic_export_sums(context, quadratic, sums, length));
    MPI_Reduce(sums, totals, (int)length, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) {
        must(context, siglq_quadratic_import_sums(context, quadratic, totals, length));
        printf("ranks %zu, each sending %zu bytes\n", ranks, length * sizeof *sums);
    }
    free(sums);
    return quadratic;
}

int main(int argc, char **argv)
{
    siglq_context *context = new_context();
    siglq_problem *problem = new_regulator(context, 0, 0.5, 0.05);
    siglq_solver *solver = new_feedback_solver(context, LEVEL);
    siglq_driver *all = NULL;
    siglq_result *result = NULL;
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.25, STEPS, PATHS, 1, &all));
    if (argc > 1 && strcmp(argv[1], "--alone") == 0) {
        must(context, siglq_solver_run(context, solver, problem, all, &result));
    } else {
        int rank = 0;
        int ranks = 0;
        MPI_Init(&argc, &argv);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks);
        siglq_quadratic *quadratic =
            reduce(context, solver, problem, all, (size_t)rank, (size_t)ranks);
        MPI_Finalize();
        if (rank == 0) {

            must(context, siglq_solver_run_quadratic(context, solver, problem, quadratic, &result));
        }
        siglq_quadratic_free(quadratic);
    }
    if (result != NULL) {
        printf("paths %.0f\ncost %.17g\n", figure(context, result, SIGLQ_FIGURE_PATHS),
               figure(context, result, SIGLQ_FIGURE_COST));
    }
    siglq_result_free(result);
    siglq_driver_free(all);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
