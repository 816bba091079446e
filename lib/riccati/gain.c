/* The best held feedback, by dynamic programming (Levis, Schlueter and Athans 1971, "On the
 * behaviour of optimal linear sampled-data regulators"). The cost to go from a sample is x'Px, for
 * x = (X, 1). Z = diag(P, 0) at a step's end is taken back to its start (see expectation.h), where
 *
 *     Omega = Z_uu,     G = -inverse(Omega) Z_ux,     P = Z_xx + Z_xu G.
 *
 * A variance is no sum over steps. But with m the mean of X(T), the best feedback for it is the
 * best for the terminal cost X'VX - 2m'VX (Zhou and Li 2000, "Continuous-time mean-variance
 * portfolio selection: a stochastic LQ framework"). So E[X(T)] = Psi z is carried back beside Z.
 * The term in m moves the offsets of each step by R V m, with R = inverse(Omega) Psi_u', and so
 * moves m by M V m, with M the sum of Psi_u R.
 *
 * With carry, P(0) joins the terminal cost of the window before, until the gain stays the same. */
#include "riccati/gain.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "feature/transform.h"
#include "problem/root.h"
#include "riccati/expectation.h"

enum {
    MOST_WINDOWS = 500
};

static const double CANCELLED = 1e-14; /* a sum this far below its terms is only rounding */
static const double MEAN_SIZE = 10;    /* of the terms of I - L M L' */
static const double SAME_GAIN = 1e-10; /* relative to the most that an entry has been */

typedef struct recursion {
    const siglq_problem *problem;
    slq_gain_task *task;
    slq_expectation *expectation;
    slq_model model; /* for its start and its terminal cost */
    size_t order;
    size_t width;
    size_t means;      /* the rows of Psi: N with V, and otherwise 0 */
    double *y;         /* Z, and then Psi */
    double *curvature; /* Omega */
    double *sizes;     /* K: of the terms that make up its diagonal */
    double *scratch;   /* for sigma1, or for an entry for each of x */
    double *solved;    /* K x (order + means): inverse(Omega) (Z_ux, Psi_u') */
    double *responses; /* R for each step */
    double *reach;     /* M */
} recursion;

static size_t count_means(const siglq_problem *problem)
{
    return problem->variance_rank > 0 ? problem->states : 0;
}

double slq_gain_bytes(const siglq_problem *problem, size_t steps)
{
    const double order = (double)problem->states + 1;
    const double noises = (double)problem->noises;
    const double columns = (double)count_means(problem) + (problem->carried != NULL ? order : 0);
    return slq_problem_bytes(problem) + 3 * slq_model_bytes(problem) +
           slq_expectation_bytes(problem, count_means(problem)) +
           sizeof(double) *
               ((double)steps * (double)problem->controls * columns + 2 * noises * noises);
}

/* Adds the penalties of one sample to Z. They are the last of the `left` that remain. */
static void add_penalties(const recursion *self, size_t sample, size_t *left)
{
    const size_t one = self->problem->states;
    const size_t width = self->width;
    for (; *left > 0 && self->task->penalties[*left - 1].sample == sample; --*left) {
        const slq_penalty *penalty = &self->task->penalties[*left - 1];
        const double pull = penalty->weight * penalty->centre;
        self->y[penalty->entry * width + penalty->entry] += penalty->weight;
        self->y[penalty->entry * width + one] -= pull;
        self->y[one * width + penalty->entry] -= pull;
        self->y[one * width + one] += pull * penalty->centre;
    }
}

/* Adds the terminal cost to Z, and starts Psi and M. */
static void add_terminal(const recursion *self)
{
    const size_t width = self->width;
    const double *variance = self->problem->terms[SIGLQ_COST_V][0];
    double *psi = self->y + width * width;
    slq_add_scaled(width * width, 1, self->model.terminal, self->y);
    memset(psi, 0, self->means * width * sizeof *psi);
    memset(self->reach, 0, self->means * self->means * sizeof(double));
    for (size_t i = 0; i < self->means; i++) {
        slq_add_scaled(self->means, 1, variance + i * self->means, self->y + i * width);
        psi[i * width + i] = 1;
    }
}

/* Omega may be flat because a control's effects on several states cancel. This finds what each of
 * its diagonal entries would be if they did not. */
static void find_sizes(const recursion *self, size_t step)
{
    const siglq_problem *problem = self->problem;
    const size_t controls = problem->controls;
    const double length = problem->horizon / (double)self->task->steps;
    const struct {
        siglq_coefficient coefficient;
        size_t rows; /* for each state */
        double weight;
    } effects[] = {{SIGLQ_DYNAMICS_B1, 1, length * length},
                   {SIGLQ_DYNAMICS_SIGMA1, problem->noises, length}};
    memset(self->sizes, 0, controls * sizeof(double));
    for (size_t e = 0; e < sizeof effects / sizeof *effects; e++) {
        slq_problem_evaluate(problem, effects[e].coefficient, ((double)step + 0.5) * length,
                             self->scratch);
        for (size_t row = 0; row < problem->states * effects[e].rows; row++) {
            const size_t state = row / effects[e].rows;
            const double weight = effects[e].weight * fabs(self->y[state * (self->width + 1)]);
            for (size_t k = 0; k < controls; k++) {
                const double effect = self->scratch[row * controls + k];
                self->sizes[k] += weight * effect * effect;
            }
        }
    }
}

/* Fills `solved`. */
static siglq_status solve_step(siglq_context *context, const recursion *self, size_t step)
{
    slq_gain_task *task = self->task;
    const size_t controls = self->problem->controls;
    const size_t order = self->order;
    const size_t columns = order + self->means;
    const double *psi = self->y + self->width * self->width;
    for (size_t k = 0; k < controls; k++) {
        const double *row = self->y + (order + k) * self->width;
        memcpy(self->curvature + k * controls, row + order, controls * sizeof *row);
        memcpy(self->solved + k * columns, row, order * sizeof *row);
        for (size_t i = 0; i < self->means; i++) {
            self->solved[k * columns + order + i] = psi[i * self->width + order + k];
        }
    }
    find_sizes(self, step);
    for (size_t k = 0; task->curvatures != NULL && k < controls; k++) {
        const double curvature = self->curvature[k * controls + k];
        const bool flat = fabs(curvature) <= CANCELLED * self->sizes[k];
        task->curvatures[step * controls + k] = flat ? 0 : curvature;
    }
    if (!slq_factor_semidefinite(controls, self->sizes, self->curvature)) {
        task->regular = false;
        if (!task->lenient) {
            const double time = slq_grid_time(self->problem->horizon, task->steps, step);
            return slq_refuse_curvature(context, self->problem, time, self->curvature);
        }
    }
    slq_solve_factored(controls, columns, self->curvature, self->solved);
    return SIGLQ_OK;
}

/* Z_xx += Z_xu G. Where that leaves only rounding, it leaves 0, which no earlier step can mistake
 * for curvature. */
static void close_cost(const recursion *self, const double *gain)
{
    const size_t order = self->order;
    double *change = self->scratch;
    for (size_t i = 0; i < order; i++) {
        double *row = self->y + i * self->width;
        memset(change, 0, order * sizeof *change);
        for (size_t k = 0; k < self->problem->controls; k++) {
            slq_add_scaled(order, row[order + k], gain + k * order, change);
        }
        for (size_t j = 0; j < order; j++) {
            const double sum = row[j] + change[j];
            row[j] = fabs(sum) < CANCELLED * fabs(row[j]) ? 0 : sum;
        }
    }
    slq_symmetrise(order, 0.5, self->y, self->width);
}

/* Chooses u at the start of a step, and leaves y as the step before it finds it. */
static void close_loop(const recursion *self, size_t step)
{
    const size_t controls = self->problem->controls;
    const size_t order = self->order;
    const size_t width = self->width;
    const size_t columns = order + self->means;
    double *psi = self->y + width * width;
    double *gain = self->task->gains + step * controls * order;
    for (size_t k = 0; k < controls; k++) {
        for (size_t j = 0; j < order; j++) {
            gain[k * order + j] = 0 - self->solved[k * columns + j]; /* never -0 */
        }
        memcpy(self->responses + (step * controls + k) * self->means,
               self->solved + k * columns + order, self->means * sizeof(double));
    }
    slq_add_product(self->means, self->means, controls, 1, slq_plain(psi + order, width),
                    slq_plain(self->solved + order, columns), self->reach, self->means);
    slq_add_product(self->means, order, controls, 1, slq_plain(psi + order, width),
                    slq_plain(gain, order), psi, width);
    close_cost(self, gain);
    memset(self->y + order * width, 0, controls * width * sizeof(double));
    for (size_t i = 0; i < width + self->means; i++) {
        memset(self->y + i * width + order, 0, controls * sizeof(double));
    }
}

static void keep_value(const recursion *self, size_t sample)
{
    const size_t order = self->order;
    for (size_t i = 0; self->task->values != NULL && i < order; i++) {
        memcpy(self->task->values + (sample * order + i) * order, self->y + i * self->width,
               order * sizeof(double));
    }
}

/* Solves (I - M V) m = Psi (x0, 1), and moves the offsets by R V m. With V = L'L, that is
 * (I - L M L') L m = L Psi (x0, 1), whose matrix is the curvature of the cost in the mean. */
static siglq_status centre_on_mean(siglq_context *context, const recursion *self)
{
    const size_t n = self->means;
    const size_t rank = self->problem->variance_rank;
    const double *root = self->problem->variance_root;
    const double *psi = self->y + self->width * self->width;
    SLQ_ARENA(arena);
    double *half = SLQ_NEW(&arena, rank * n, double);
    double *curvature = SLQ_NEW(&arena, rank * rank, double);
    double *sizes = SLQ_NEW(&arena, rank, double);
    double *mean = SLQ_NEW(&arena, n, double);
    double *rooted = SLQ_NEW(&arena, rank, double); /* L m */
    double *pull = SLQ_NEW(&arena, n, double);      /* V m */
    SLQ_TRY(slq_arena_check(context, &arena));
    slq_add_product(n, 1, self->order, 1, slq_plain(psi, self->width),
                    slq_plain(self->model.start, 1), mean, 1);
    for (size_t i = 0; i < rank; i++) {
        curvature[i * rank + i] = 1;
        sizes[i] = MEAN_SIZE;
        rooted[i] = slq_dot(n, root + i * n, mean);
    }
    slq_add_product(rank, n, n, 1, slq_plain(root, n), slq_plain(self->reach, n), half, n);
    slq_add_product(rank, rank, n, -1, slq_plain(half, n), slq_transposed(root, n), curvature,
                    rank);
    if (!slq_factor_semidefinite(rank, sizes, curvature)) {
        self->task->regular = false;
        if (!self->task->lenient) {
            return SLQ_FAIL(
                context, SIGLQ_UNBOUNDED,
                "some control moves the mean of the final state with no risk, and at no cost or at "
                "a profit, so the problem has no single optimum: charge for its square (B)");
        }
    }
    slq_solve_factored(rank, 1, curvature, rooted);
    slq_add_product(n, 1, rank, 1, slq_transposed(root, n), slq_plain(rooted, 1), pull, 1);
    for (size_t row = 0; row < self->task->steps * self->problem->controls; row++) {
        self->task->gains[row * self->order + n] += slq_dot(n, self->responses + row * n, pull);
    }
    /* The term in m adds -2 m'V Psi x to the cost to go, which carry passes on. */
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            self->y[j * self->width + n] -= pull[i] * psi[i * self->width + j];
            self->y[n * self->width + j] = self->y[j * self->width + n];
        }
    }
    return SIGLQ_OK;
}

/* Goes back over one window. Z holds the cost of any that follow, and is left as P(0). */
static siglq_status solve_window(siglq_context *context, const recursion *self)
{
    slq_gain_task *task = self->task;
    size_t penalties = task->penalty_count;
    task->regular = true;
    add_terminal(self);
    add_penalties(self, task->steps, &penalties);
    keep_value(self, task->steps);
    for (size_t step = task->steps; step-- > 0;) {
        SLQ_TRY(slq_expectation_step_back(context, self->expectation, step, self->y));
        add_penalties(self, step, &penalties);
        SLQ_TRY(solve_step(context, self, step));
        close_loop(self, step);
        keep_value(self, step);
    }
    if (self->means > 0) {
        SLQ_TRY(centre_on_mean(context, self));
    }
    return slq_check_result(context, "the gain", task->gains,
                            task->steps * self->problem->controls * self->order);
}

/* Makes P(0) a cost of where the window before it ends. The carried states and the levels go on
 * from there, and the rest start again at x0. */
static void pass_on(const recursion *self)
{
    const siglq_problem *problem = self->problem;
    const size_t one = problem->states;
    const size_t width = self->width;
    for (size_t i = 0; i < slq_declared_states(problem); i++) {
        for (size_t j = 0; !problem->carried[i] && j <= one; j++) {
            self->y[one * width + j] += self->model.start[i] * self->y[i * width + j];
            self->y[j * width + one] = self->y[one * width + j];
            self->y[i * width + j] = 0;
            self->y[j * width + i] = 0;
        }
    }
    self->y[one * width + one] = 0; /* it grows with every window, and moves no gain */
}

/* Whether the gains are still `earlier`, which then becomes them. `largest` has the most that each
 * entry of a step's gain has been. */
static bool stays_the_same(const recursion *self, double *earlier, double *largest)
{
    const double *gains = self->task->gains;
    const size_t size = self->problem->controls * self->order;
    const size_t length = self->task->steps * size;
    for (size_t i = 0; i < length; i++) {
        largest[i % size] = fmax(largest[i % size], fabs(gains[i]));
    }
    bool same = true;
    for (size_t i = 0; i < length; i++) {
        same &= fabs(gains[i] - earlier[i]) <= SAME_GAIN * largest[i % size];
        earlier[i] = gains[i];
    }
    return same;
}

/* The last window of an endless run never comes, so only the first need be regular. */
static siglq_status solve_run(siglq_context *context, const recursion *self)
{
    const size_t size = self->problem->controls * self->order;
    SLQ_ARENA(arena);
    double *earlier = SLQ_NEW(&arena, self->task->steps * size, double);
    double *largest = SLQ_NEW(&arena, size, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    const bool lenient = self->task->lenient;
    self->task->lenient = true;
    bool settled = false;
    for (size_t window = 1; window < MOST_WINDOWS && !settled; window++) {
        SLQ_TRY(solve_window(context, self));
        pass_on(self);
        settled = stays_the_same(self, earlier, largest) && window > 1;
    }
    self->task->lenient = lenient;
    return solve_window(context, self);
}

siglq_status slq_gain_solve(siglq_context *context, slq_gain_task *task)
{
    const siglq_problem *problem = task->problem;
    const size_t controls = problem->controls;
    /* An additive noise adds to the cost, but leaves the gain as it is. */
    const bool noisy = task->cost != NULL || !slq_problem_is_additive(problem);
    __attribute__((cleanup(slq_expectation_free))) slq_expectation expectation =
        slq_expectation_create(problem, task->steps, count_means(problem), noisy);
    recursion self = {.problem = problem,
                      .task = task,
                      .expectation = &expectation,
                      .order = problem->states + 1,
                      .width = problem->states + 1 + controls,
                      .means = count_means(problem)};
    SLQ_ARENA(arena);
    self.y = SLQ_NEW(&arena, (self.width + self.means) * self.width, double);
    self.curvature = SLQ_NEW(&arena, controls * controls, double);
    self.sizes = SLQ_NEW(&arena, controls, double);
    self.scratch = SLQ_NEW(&arena, self.order * problem->noises * controls, double);
    self.solved = SLQ_NEW(&arena, controls * (self.order + self.means), double);
    self.responses = SLQ_NEW(&arena, task->steps * controls * self.means, double);
    self.reach = SLQ_NEW(&arena, self.means * self.means, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    siglq_problem last;
    (void)slq_problem_piece(problem, problem->horizon, &last);
    SLQ_TRY(slq_model_create(context, &arena, &last, problem->calculus, 1, &self.model));

    SLQ_TRY(problem->carried != NULL ? solve_run(context, &self) : solve_window(context, &self));
    if (task->cost == NULL) {
        return SIGLQ_OK;
    }
    self.model.order = self.width; /* the pitch of Z */
    *task->cost = slq_model_start_value(&self.model, self.y);
    return slq_check_result(context, "the cost", task->cost, 1);
}
