/* Fits whose paths are shared among MPI ranks: one that is exact, and one under limits. Path i of a
 * seed is the same everywhere, so each rank draws only its own, and all get the same control.
 * Usage: mpirun -n RANKS mpi [--alone], where --alone is the plain solve to compare with. */
#include <limits.h>
#include <mpi.h>
#include <string.h>

#include "example.h"

enum {
    PATHS = 2000,
    STEPS = 50,
    LEVEL = 4
};

static int sum_over_ranks(void *communicator, double *values, size_t length)
{
    return length > INT_MAX || MPI_Allreduce(MPI_IN_PLACE, values, (int)length, MPI_DOUBLE, MPI_SUM,
                                             *(MPI_Comm *)communicator) != MPI_SUCCESS;
}

static void fit(siglq_context *context, const siglq_solver *solver, const siglq_problem *problem,
                const siglq_driver *paths, const char *name, int rank)
{
    siglq_result *result = NULL;
    /* If this ends one rank, mpirun ends the others. */
    must(context, siglq_solver_run(context, solver, problem, paths, &result));
    if (rank == 0) {
        printf("%s paths %.0f objective %.17g\n", name, figure(context, result, SIGLQ_FIGURE_PATHS),
               figure(context, result, SIGLQ_FIGURE_OBJECTIVE));
    }
    siglq_result_free(result);
}

int main(int argc, char **argv)
{
    const int alone = argc > 1 && strcmp(argv[1], "--alone") == 0;
    siglq_context *context = new_context();
    siglq_problem *problem = new_regulator(context, 0, 0.5, 0.05);
    siglq_solver *solver = new_feedback_solver(context, LEVEL);
    MPI_Comm world = MPI_COMM_WORLD;
    int rank = 0;
    int ranks = 1;
    if (!alone) {
        MPI_Init(&argc, &argv);
        MPI_Comm_rank(world, &rank);
        MPI_Comm_size(world, &ranks);
        must(context, siglq_solver_set_sum(context, solver, sum_over_ranks, &world));
    }
    const size_t first = (size_t)(PATHS * rank / ranks);
    const size_t end = (size_t)(PATHS * (rank + 1) / ranks);
    siglq_driver *all = NULL;
    siglq_driver *own = NULL;
    must(context, siglq_driver_create_fractional(context, 1, 1.0, 0.25, STEPS, PATHS, 1, &all));
    must(context, siglq_driver_slice(context, all, first, end - first, &own));
    if (rank == 0) {
        printf("ranks %d\n", ranks);
    }

    fit(context, solver, problem, own, "exact", rank);
    must(context, siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_CONTROL, 0, -1, 1));
    fit(context, solver, problem, own, "limited", rank);

    if (!alone) {
        MPI_Finalize();
    }
    siglq_driver_free(own);
    siglq_driver_free(all);
    siglq_solver_free(solver);
    siglq_problem_free(problem);
    siglq_context_free(context);
    return 0;
}
