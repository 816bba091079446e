/* The best held feedback, by dynamic programming (Levis, Schlueter and Athans 1971, "On the
 * behaviour of optimal linear sampled-data regulators"). Within a step u is one more state, so the
 * cost to go is z'Zz, and backward from Z = diag(P, 0) at the step's end
 *
 *     -dZ/dt = Q + a'Z + Za + sum of s_j' Z s_j,
 *     Omega = Z_uu,     G = -inverse(Omega) Z_ux,     P = Z_xx + Z_xu G     at its start.
 *
 * A variance is no sum over steps. But with m the mean of X(T), the best feedback for it is the
 * best for the terminal cost X'VX - 2m'VX (Zhou and Li 2000, "Continuous-time mean-variance
 * portfolio selection: a stochastic LQ framework"). So E[X(T)] = Psi z is carried back beside Z.
 * The term in m moves the offsets of each step by R V m, with R = inverse(Omega) Psi_u', and so
 * moves m by M V m, with M the sum of Psi_u R. */
#include "riccati/gain.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "feature/transform.h"
#include "ode/backward.h"
#include "problem/root.h"

static const double FLAT_MEAN = 1e-13; /* what rounding may leave of I - L M L' */

typedef struct recursion {
    const siglq_problem *problem;
    size_t steps;
    size_t order;
    size_t width;
    size_t letters;        /* of time and of the noises that matter */
    size_t means;          /* the rows of Psi: N with V, and otherwise 0 */
    slq_backward backward; /* of the current piece, with all of z for its state */
    double *y;             /* Z, and then Psi */
    double *curvature;     /* Omega */
    double *solved;        /* K x (order + means): inverse(Omega) (Z_ux, Psi_u') */
    double *responses;     /* R for each step */
    double *reach;         /* M */
} recursion;

double slq_gain_bytes(const siglq_problem *problem, size_t steps)
{
    const double states = (double)problem->states;
    const double width = states + 1 + (double)problem->controls;
    const double means = problem->variance_rank > 0 ? states : 0;
    return slq_problem_bytes(problem) + slq_model_bytes(problem) + slq_backward_bytes(problem) +
           slq_ode_bytes(slq_model_terms(problem) + 4) * width * (width + means) +
           sizeof(double) * ((double)steps * (double)problem->controls * means +
                             2 * (double)problem->noises * (double)problem->noises);
}

static void derive(void *data, slq_series y, double *slope)
{
    const recursion *self = data;
    const size_t size = self->width * self->width;
    slq_backward_follow(&self->backward, y);
    slq_add_state_cost(&self->backward, y.count - 1, slope);
    slq_add_lyapunov(&self->backward, y, slope);
    slq_symmetrise(self->width, 1, slope, self->width);
    slq_add_drift(&self->backward, slq_series_part(y, size), self->means, slope + size);
}

static void set_terminal(const recursion *self)
{
    const double *variance = self->problem->terms[SIGLQ_COST_V][0];
    slq_backward_terminal(&self->backward, self->y);
    for (size_t i = 0; i < self->means; i++) {
        slq_add_scaled(self->means, 1, variance + i * self->means, self->y + i * self->width);
        self->y[(self->width + i) * self->width + i] = 1;
    }
}

/* Chooses u at the start of a step, and leaves y as the step before it finds it. */
static siglq_status close_loop(siglq_context *context, const recursion *self, size_t step,
                               double *gain)
{
    const size_t controls = self->problem->controls;
    const size_t order = self->order;
    const size_t width = self->width;
    const size_t columns = order + self->means;
    double *psi = self->y + width * width;
    for (size_t k = 0; k < controls; k++) {
        const double *row = self->y + (order + k) * width;
        memcpy(self->curvature + k * controls, row + order, controls * sizeof *row);
        memcpy(self->solved + k * columns, row, order * sizeof *row);
        for (size_t i = 0; i < self->means; i++) {
            self->solved[k * columns + order + i] = psi[i * width + order + k];
        }
    }
    SLQ_TRY(slq_factor_curvature(context, self->problem,
                                 slq_grid_time(self->problem->horizon, self->steps, step),
                                 self->curvature));
    slq_solve_factored(controls, columns, self->curvature, self->solved);
    for (size_t k = 0; k < controls; k++) {
        for (size_t j = 0; j < order; j++) {
            gain[k * order + j] = 0 - self->solved[k * columns + j]; /* never -0 */
        }
        memcpy(self->responses + (step * controls + k) * self->means,
               self->solved + k * columns + order, self->means * sizeof(double));
    }
    slq_add_product(self->means, self->means, controls, 1, slq_plain(psi + order, width),
                    slq_plain(self->solved + order, columns), self->reach, self->means);
    slq_add_product(width + self->means, order, controls, 1, slq_plain(self->y + order, width),
                    slq_plain(gain, order), self->y, width);
    slq_symmetrise(order, 0.5, self->y, width);
    memset(self->y + order * width, 0, controls * width * sizeof(double));
    for (size_t i = 0; i < width + self->means; i++) {
        memset(self->y + i * width + order, 0, controls * sizeof(double));
    }
    return SIGLQ_OK;
}

/* Goes back through the pieces and the steps together. `arena` owns the first piece's model. */
static siglq_status recur(siglq_context *context, slq_arena *arena, recursion *self, double *gains)
{
    const siglq_problem *problem = self->problem;
    const double horizon = problem->horizon;
    double time = horizon;
    double piece_start = horizon;
    for (size_t step = self->steps; step-- > 0;) {
        const double step_start = slq_grid_time(horizon, self->steps, step);
        while (time > step_start) {
            if (time == piece_start) {
                siglq_problem piece;
                piece_start = slq_problem_piece(problem, time, &piece);
                slq_arena_free(arena);
                SLQ_TRY(slq_backward_create(context, arena, &piece, &self->backward));
                self->backward.model.order = self->width;
                self->backward.model.letters = self->letters;
            }
            if (time == horizon) {
                set_terminal(self);
            }
            const slq_ode ode = {"computing the gain",
                                 (self->width + self->means) * self->width,
                                 self->backward.model.terms,
                                 self,
                                 derive,
                                 NULL};
            const double to = fmax(piece_start, step_start);
            SLQ_TRY(slq_ode_solve_linear(context, &ode, time / horizon, to / horizon, self->y));
            time = to;
        }
        SLQ_TRY(close_loop(context, self, step, gains + step * problem->controls * self->order));
    }
    return SIGLQ_OK;
}

/* Solves (I - M V) m = Psi (x0, 1), and moves the offsets by R V m. With V = L'L, that is
 * (I - L M L') L m = L Psi (x0, 1), whose matrix is the curvature of the cost in the mean. */
static siglq_status centre_on_mean(siglq_context *context, const recursion *self, double *gains)
{
    const size_t n = self->means;
    const size_t rank = self->problem->variance_rank;
    const double *root = self->problem->variance_root;
    SLQ_ARENA(arena);
    double *half = SLQ_NEW(&arena, rank * n, double);
    double *curvature = SLQ_NEW(&arena, rank * rank, double);
    double *mean = SLQ_NEW(&arena, 2 * n + rank, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    double *pull = mean + n;
    double *rooted = pull + n;
    slq_add_product(n, 1, self->order, 1,
                    slq_plain(self->y + self->width * self->width, self->width),
                    slq_plain(self->backward.model.start, 1), mean, 1);
    for (size_t i = 0; i < rank; i++) {
        curvature[i * rank + i] = 1;
        rooted[i] = slq_dot(n, root + i * n, mean);
    }
    slq_add_product(rank, n, n, 1, slq_plain(root, n), slq_plain(self->reach, n), half, n);
    slq_add_product(rank, rank, n, -1, slq_plain(half, n), slq_transposed(root, n), curvature,
                    rank);
    bool curved = slq_cholesky(rank, curvature);
    for (size_t i = 0; i < rank; i++) {
        curved &= curvature[i * rank + i] > sqrt(FLAT_MEAN);
    }
    if (!curved) {
        return SLQ_FAIL(context, SIGLQ_UNBOUNDED,
                        "some control moves the mean of X(T) with no risk, and at no cost or at a "
                        "profit, so the problem has no single optimum: charge for it in B");
    }
    slq_solve_factored(rank, 1, curvature, rooted);
    slq_add_product(n, 1, rank, 1, slq_transposed(root, n), slq_plain(rooted, 1), pull, 1);
    for (size_t row = 0; row < self->steps * self->problem->controls; row++) {
        gains[row * self->order + n] += slq_dot(n, self->responses + row * n, pull);
    }
    return SIGLQ_OK;
}

siglq_status slq_gain_compute(siglq_context *context, const siglq_problem *problem, size_t steps,
                              double *gains, double *cost)
{
    const size_t controls = problem->controls;
    recursion self = {
        .problem = problem,
        .steps = steps,
        .order = problem->states + 1,
        .width = problem->states + 1 + controls,
        /* An additive noise adds to the cost, but leaves the gain as it is. */
        .letters = cost == NULL && slq_problem_is_additive(problem) ? 1 : 1 + problem->noises,
        .means = problem->variance_rank > 0 ? problem->states : 0};
    SLQ_ARENA(arena);
    self.y = SLQ_NEW(&arena, (self.width + self.means) * self.width, double);
    self.curvature = SLQ_NEW(&arena, controls * controls, double);
    self.solved = SLQ_NEW(&arena, controls * (self.order + self.means), double);
    self.responses = SLQ_NEW(&arena, steps * controls * self.means, double);
    self.reach = SLQ_NEW(&arena, self.means * self.means, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    SLQ_ARENA(piece_arena);
    SLQ_TRY(recur(context, &piece_arena, &self, gains));
    if (self.means > 0) {
        SLQ_TRY(centre_on_mean(context, &self, gains));
    }
    if (cost != NULL) {
        *cost = slq_model_start_value(&self.backward.model, self.y);
        SLQ_TRY(slq_check_result(context, "the cost", cost, 1));
    }
    return slq_check_result(context, "the gain", gains, steps * controls * self.order);
}
