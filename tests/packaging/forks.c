/* Forks while another thread solves. In a static program the library loads before OpenBLAS does,
 * which turns round the order of their fork handlers. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

#include <siglq/siglq.h>

enum {
    UNKNOWNS = 500,
    FORKS = 40
};

static double identity[UNKNOWNS * UNKNOWNS];
static atomic_bool stop;

static bool solves(void)
{
    siglq_context *context = NULL;
    siglq_qp *qp = NULL;
    double x[UNKNOWNS] = {0};
    const bool solved = !siglq_context_create(&context) &&
                        !siglq_qp_create(context, UNKNOWNS, identity, (size_t)UNKNOWNS * UNKNOWNS,
                                         x, UNKNOWNS, &qp) &&
                        !siglq_qp_solve(context, qp, x, UNKNOWNS);
    siglq_qp_free(qp);
    siglq_context_free(context);
    return solved;
}

static void *keep_solving(void *success)
{
    while (solves()) {
        if (stop) {
            return success;
        }
    }
    return NULL;
}

int main(void)
{
    for (size_t i = 0; i < UNKNOWNS; i++) {
        identity[i * (UNKNOWNS + 1)] = 1;
    }
    pthread_t thread;
    int status = pthread_create(&thread, NULL, keep_solving, identity);
    for (int i = 0; i < FORKS && status == 0; i++) {
        const pid_t child = fork();
        if (child == 0) {
            _exit(!solves());
        }
        status = waitpid(child, &status, 0) == child ? status : 1;
    }
    stop = true;
    void *success = NULL;
    return status != 0 || pthread_join(thread, &success) != 0 || success == NULL;
}
