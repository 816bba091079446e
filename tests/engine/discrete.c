/* A settled problem in discrete time, by methods of its own. */
#include "discrete.h"

#include <gsl/gsl_integration.h>

#include "oracle.h"

enum {
    SUBSTEPS = 40,
    NODES = 10,
    ROOM = 64
};

typedef double form[MOST_WIDTH][MOST_WIDTH];

static const siglq_coefficient TABLES[] = {SIGLQ_DYNAMICS_B1, SIGLQ_DYNAMICS_SIGMA0};

siglq_problem *cook_settled(const settled *self)
{
    siglq_problem *problem = cook(self->plan);
    for (size_t i = 0; i < COUNT(TABLES) && self->change > 0; i++) {
        const size_t length = coefficient_length(&self->plan, TABLES[i]);
        double *rows = doubles(2 * length);
        for (size_t j = 0; j < length; j++) {
            rows[j] = self->plan.terms[TABLES[i]][0][j];
            rows[length + j] = 2 * rows[j];
        }
        OK(siglq_problem_set_table(context, problem, TABLES[i], 2, (double[]){0, self->change},
                                   rows, 2 * length));
    }
    if (self->ito) {
        OK(siglq_problem_set_calculus(context, problem, SIGLQ_CALCULUS_ITO));
    }
    problem->settlement = self->settlement;
    return problem;
}

/* Adds `factor` times a coefficient at time t to a block of `matrix`. Of a coefficient of `noises`
 * noises it takes the part for one. */
typedef struct block {
    siglq_coefficient coefficient;
    size_t top, rows, left, columns;
    double factor;
} block;

static void add_block(const recipe *plan, block at, double t, size_t noise, size_t noises,
                      form matrix)
{
    double values[ROOM];
    oracle_coefficient(plan, at.coefficient, t, values);
    for (size_t i = 0; i < at.rows; i++) {
        for (size_t j = 0; j < at.columns; j++) {
            matrix[at.top + i][at.left + j] +=
                at.factor * values[(i * noises + noise) * at.columns + j];
        }
    }
}

static size_t width_of(const recipe *plan)
{
    return plan->n + 1 + plan->k;
}

static double apply(size_t width, form matrix, const double *z)
{
    double sum = 0;
    for (size_t i = 0; i < width * width; i++) {
        sum += z[i / width] * matrix[i / width][i % width] * z[i % width];
    }
    return sum;
}

/* A motion of z: in time, by the drift, or else by a field that stays as it is. */
typedef struct motion {
    const recipe *plan;
    double table; /* 1 before the tables change, and then 2 */
    bool in_time;
    form field;
} motion;

/* y = (z, the running cost). */
static void find_rate(motion *self, double t, const double *y, double *rate)
{
    const size_t n = self->plan->n;
    const size_t k = self->plan->k;
    const size_t width = width_of(self->plan);
    form cost = {{0}};
    if (self->in_time) {
        const block drift[] = {{SIGLQ_DYNAMICS_B2, 0, n, 0, n, 1},
                               {SIGLQ_DYNAMICS_B0, 0, n, n, 1, 1},
                               {SIGLQ_DYNAMICS_B1, 0, n, n + 1, k, self->table}};
        const block costs[] = {{SIGLQ_COST_A, 0, n, 0, n, 1},
                               {SIGLQ_COST_C, 0, n, n, 1, 2},
                               {SIGLQ_COST_F, 0, n, n + 1, k, 2},
                               {SIGLQ_COST_D, n, 1, n + 1, k, 2},
                               {SIGLQ_COST_B, n + 1, k, n + 1, k, 1}};
        memset(self->field, 0, sizeof self->field);
        for (size_t i = 0; i < COUNT(drift); i++) {
            add_block(self->plan, drift[i], t, 0, 1, self->field);
        }
        for (size_t i = 0; i < COUNT(costs); i++) {
            add_block(self->plan, costs[i], t, 0, 1, cost);
        }
    }
    for (size_t i = 0; i < width; i++) {
        rate[i] = 0;
        for (size_t j = 0; j < width; j++) {
            rate[i] += self->field[i][j] * y[j];
        }
    }
    rate[width] = apply(width, cost, y);
}

static void run(motion *self, double from, double to, double *y)
{
    const size_t size = width_of(self->plan) + 1;
    const double h = (to - from) / SUBSTEPS;
    const double places[] = {0, 0.5, 0.5, 1};
    const double weights[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    for (int i = 0; i < SUBSTEPS && h > 0; i++) {
        double start[MOST_WIDTH + 1];
        double rate[MOST_WIDTH + 1] = {0};
        memcpy(start, y, size * sizeof *y);
        for (size_t stage = 0; stage < 4; stage++) {
            double trial[MOST_WIDTH + 1] = {0};
            for (size_t j = 0; j < size; j++) {
                trial[j] = start[j] + places[stage] * h * rate[j];
            }
            find_rate(self, from + (i + places[stage]) * h, trial, rate);
            for (size_t j = 0; j < size; j++) {
                y[j] += weights[stage] * h * rate[j];
            }
        }
    }
}

static void pass_time(const settled *self, double from, double to, double *y)
{
    const double change = self->change > 0 ? fmin(fmax(self->change, from), to) : to;
    run(&(motion){.plan = &self->plan, .table = 1, .in_time = true}, from, change, y);
    run(&(motion){.plan = &self->plan, .table = 2, .in_time = true}, change, to, y);
}

/* z moves by exp(the sum of s dW), or in Ito's calculus by exp(the sum of s dW - s s h / 2). */
static void jump(const settled *self, double from, double to, const double *moves, double *y)
{
    const recipe *plan = &self->plan;
    const size_t n = plan->n;
    const size_t width = width_of(plan);
    const double t = self->settlement == SLQ_SETTLE_START ? to : from;
    const double inside = t + 1e-6 * ((from + to) / 2 - t);
    const double table = self->change > 0 && inside > self->change ? 2 : 1;
    const block blocks[] = {{SIGLQ_DYNAMICS_SIGMA2, 0, n, 0, n, 1},
                            {SIGLQ_DYNAMICS_SIGMA0, 0, n, n, 1, table},
                            {SIGLQ_DYNAMICS_SIGMA1, 0, n, n + 1, plan->k, 1}};
    motion flow = {.plan = plan};
    for (size_t d = 0; d < plan->d; d++) {
        form s = {{0}};
        for (size_t i = 0; i < COUNT(blocks); i++) {
            add_block(plan, blocks[i], t, d, plan->d, s);
        }
        for (size_t i = 0; i < n; i++) {
            for (size_t j = 0; j < width; j++) {
                flow.field[i][j] += moves[d] * s[i][j];
                for (size_t m = 0; m < n && self->ito; m++) {
                    flow.field[i][j] -= s[i][m] * s[m][j] * (to - from) / 2;
                }
            }
        }
    }
    run(&flow, 0, 1, y);
}

double take_step(const settled *self, double from, double to, double share, const double *moves,
                 double *z)
{
    const size_t width = width_of(&self->plan);
    double y[MOST_WIDTH + 1] = {0};
    memcpy(y, z, width * sizeof *z);
    if (self->settlement == SLQ_SETTLE_END && share > 0) {
        jump(self, from, to, moves, y);
    }
    pass_time(self, from, from + share * (to - from), y);
    if (self->settlement == SLQ_SETTLE_START && share == 1) {
        jump(self, from, to, moves, y);
    }
    memcpy(z, y, width * sizeof *z);
    return y[width];
}

double final_cost(const settled *self, const double *z)
{
    const size_t n = self->plan.n;
    form cost = {{0}};
    add_block(&self->plan, (block){SIGLQ_COST_E, 0, n, 0, n, 1}, 0, 0, 1, cost);
    add_block(&self->plan, (block){SIGLQ_COST_G, 0, n, n, 1, 2}, 0, 0, 1, cost);
    return apply(n + 1, cost, z);
}

static double penalty_at(const slq_gain_task *task, size_t sample, size_t one, const double *z)
{
    double sum = 0;
    for (size_t i = 0; i < task->penalty_count; i++) {
        const slq_penalty *penalty = &task->penalties[i];
        if (penalty->sample == sample) {
            sum += penalty->weight * pow(z[penalty->entry] - penalty->centre * z[one], 2);
        }
    }
    return sum;
}

/* The cost to go from z at the end of a window, given that from the start of the next. */
static double value_at_end(const settled *self, const slq_gain_task *task, form later,
                           const double *z)
{
    const size_t n = self->plan.n;
    double next[MOST_WIDTH] = {0};
    oracle_coefficient(&self->plan, SIGLQ_INITIAL_STATE, 0, next);
    for (size_t i = 0; i < n; i++) {
        const bool *carried = task->problem->carried;
        const bool goes_on = i + task->problem->valued >= n || (carried != NULL && carried[i]);
        next[i] = goes_on ? z[i] : next[i] * z[n];
    }
    next[n] = z[n];
    return final_cost(self, z) + penalty_at(task, task->steps, n, z) + apply(n + 1, later, next);
}

/* The expected cost to go from z at the start of a step, given that from the next sample. */
static double value_at_step(const settled *self, const slq_gain_task *task, size_t step, form later,
                            const double *z)
{
    const size_t n = self->plan.n;
    const double h = self->plan.horizon / (double)task->steps;
    gsl_integration_fixed_workspace *rule =
        gsl_integration_fixed_alloc(gsl_integration_fixed_hermite, NODES, 0, 1 / (2 * h), 0, 0);
    double sum = penalty_at(task, step, n, z);
    for (size_t i = 0; i < NODES; i++) {
        double next[MOST_WIDTH];
        memcpy(next, z, sizeof next);
        double cost = take_step(self, (double)step * h, (double)(step + 1) * h, 1,
                                gsl_integration_fixed_nodes(rule) + i, next);
        cost += step + 1 < task->steps ? apply(n + 1, later, next)
                                       : value_at_end(self, task, later, next);
        sum += cost * gsl_integration_fixed_weights(rule)[i] / sqrt(2 * M_PI * h);
    }
    gsl_integration_fixed_free(rule);
    return sum;
}

/* Reads the quadratic off its values, and minimises it over the control. */
static void step_back(const settled *self, const slq_gain_task *task, size_t step, form value)
{
    const size_t order = self->plan.n + 1;
    form whole = {{0}};
    for (size_t i = 0; i <= order; i++) {
        for (size_t j = i + 1; j-- > 0;) {
            double z[MOST_WIDTH] = {0};
            z[i] = 1;
            z[j] = 1;
            const double cost = value_at_step(self, task, step, value, z);
            whole[i][j] = i == j ? cost : (cost - whole[i][i] - whole[j][j]) / 2;
            whole[j][i] = whole[i][j];
        }
    }
    task->curvatures[step] = whole[order][order];
    for (size_t j = 0; j < order; j++) {
        task->gains[step * order + j] = -whole[order][j] / whole[order][order];
        for (size_t i = 0; i < order; i++) {
            value[i][j] = whole[i][j] + whole[i][order] * task->gains[step * order + j];
        }
    }
}

double regulate(const settled *self, const slq_gain_task *task, size_t windows)
{
    form value = {{0}};
    for (size_t step = windows * task->steps; step-- > 0;) {
        step_back(self, task, step % task->steps, value);
    }
    double start[MOST_WIDTH] = {0};
    oracle_coefficient(&self->plan, SIGLQ_INITIAL_STATE, 0, start);
    start[self->plan.n] = 1;
    return apply(self->plan.n + 1, value, start);
}
