/* Random limits on random dynamics, against a linear program in the control's values.
 *
 * Nothing here shares code with the library: the steps are a series in long double, and the program
 * has its own simplex method. */
#include <stdio.h>

#include "problem/limits.h"
#include "wild.h"

enum {
    MOST_STATES = 3, /* that no noise reaches; the problem has one more, which is the noise */
    MOST_STEPS = 14,
    PIECES = 3,
    MOST_LIMITS = 8,
    MOST_ROWS = 2 * MOST_LIMITS * (MOST_STEPS + 1),
    Z = MOST_STATES + 2, /* z = (x, u, 1), with zeros for the states that a case lacks */
    U = MOST_STATES,
    ONE = MOST_STATES + 1,
    INSTANCES = INSTRUMENTED ? 400 : 2000
};

typedef long double real;

/* lower <= weights (x, u) <= upper, at each sample. */
typedef struct sampled_limit {
    double weights[MOST_STATES + 1];
    double bounds[MOST_STEPS + 1][2];
} sampled_limit;

typedef struct instance {
    size_t states;
    size_t steps;
    double units[MOST_STATES + 1];
    double start[MOST_STATES];
    size_t changes[PIECES]; /* the half steps on which the pieces start */
    double fields[PIECES][MOST_STATES][Z];
    real moves[PIECES][MOST_STATES][Z]; /* of half a step */
    size_t limit_count;
    sampled_limit limits[MOST_LIMITS];
    siglq_problem *problem; /* its horizon is 1 */
} instance;

static bool chance(double share)
{
    return random_value() < 2 * share - 1;
}

static size_t below(size_t count)
{
    return (size_t)((random_value() + 1) / 2 * (double)count);
}

static double decades(double least, double most)
{
    return pow(10, least + (most - least) * (random_value() + 1) / 2);
}

/* Round numbers make the ties and the parallel facets that people's problems have. */
static double entry(double share, double size)
{
    if (!chance(share)) {
        return 0;
    }
    return chance(0.5) ? copysign(1, random_value()) : size * random_value();
}

/* Sums the series of exp(field * half a step), less its first term. */
static void integrate(instance *self, size_t p)
{
    for (size_t column = 0; column < Z; column++) {
        real term[Z] = {0};
        term[column] = 1;
        for (size_t power = 1; power < 25; power++) {
            real next[Z] = {0};
            for (size_t i = 0; i < self->states; i++) {
                for (size_t j = 0; j < Z; j++) {
                    next[i] += self->fields[p][i][j] * term[j];
                }
                next[i] /= (real)(2 * self->steps * power);
                self->moves[p][i][column] += next[i];
            }
            memcpy(term, next, sizeof term);
        }
    }
}

static void draw_dynamics(instance *self)
{
    const size_t n = self->states + 1;
    double times[PIECES];
    double *b0 = doubles(PIECES * n);
    double *b1 = doubles(PIECES * n);
    double *b2 = doubles(PIECES * n * n);
    const size_t pieces = 1 + below(PIECES);
    for (size_t p = 0; p < PIECES; p++) {
        self->changes[p] = p < pieces ? (2 * self->steps * p + below(2 * p)) / PIECES : SIZE_MAX;
        times[p] = (double)self->changes[p] / (double)(2 * self->steps);
        const bool off = pieces > 1 && chance(0.3);
        const bool same = p > 0 && chance(0.5);
        for (size_t i = 0; i < self->states; i++) {
            double *field = self->fields[p][i];
            for (size_t j = 0; j < self->states; j++) {
                field[j] = entry(j + 1 == i ? 0.8 : 0.25, 4) * self->units[i] / self->units[j];
                field[j] = same ? self->fields[0][i][j] : field[j];
                b2[(p * n + i) * n + j] = field[j];
            }
            field[U] = off ? 0 : entry(i == 0 ? 1 : 0.4, 3) * self->units[i] / self->units[U];
            field[ONE] = entry(0.25, 1) * self->units[i];
            b1[p * n + i] = field[U];
            b0[p * n + i] = field[ONE];
        }
        integrate(self, p);
    }
    siglq_problem *problem = self->problem;
    OK(siglq_problem_set_table(context, problem, SIGLQ_DYNAMICS_B0, pieces, times, b0, pieces * n));
    OK(siglq_problem_set_table(context, problem, SIGLQ_DYNAMICS_B1, pieces, times, b1, pieces * n));
    OK(siglq_problem_set_table(context, problem, SIGLQ_DYNAMICS_B2, pieces, times, b2,
                               pieces * n * n));
}

static double draw_bound(double unit)
{
    if (chance(0.15)) {
        return HUGE_VAL;
    }
    if (chance(0.2)) {
        return decades(-6, 19);
    }
    return unit * (chance(0.3) ? (double)below(3) : 1.4 + 1.5 * random_value());
}

/* A limit on one variable, or with `other` on the sum of two. */
static void draw_limit(instance *self, size_t variable, size_t other)
{
    sampled_limit *limit = &self->limits[self->limit_count++];
    const double unit = self->units[variable];
    limit->weights[other] = copysign(decades(-1, 1), random_value()) * unit / self->units[other];
    limit->weights[variable] = 1;
    const bool once = chance(0.2);
    const size_t rows = once ? 1 : 1 + below(2);
    const size_t sample = chance(0.5) && once ? self->steps : 1 + below(self->steps - 1);
    double lower[2];
    double upper[2];
    double weights[2 * (MOST_STATES + 2)] = {0};
    for (size_t row = 0; row < rows; row++) {
        const double one = -draw_bound(unit);
        const double another = draw_bound(unit);
        lower[row] = fmin(one, another);
        upper[row] = fmax(one, another);
        if (once && chance(0.6)) {
            lower[row] = upper[row] = unit * entry(0.5, 0.3) / 4;
        }
        memcpy(weights + row * (self->states + 2), limit->weights, self->states * sizeof(double));
        weights[row * (self->states + 2) + self->states + 1] = limit->weights[U];
    }
    const double time = (double)sample / (double)self->steps;
    OK(slq_problem_add_linear_limit(context, self->problem, once, rows,
                                    once ? &time : (double[]){0, time}, weights, lower, upper));
    const size_t last = self->steps - (limit->weights[U] != 0);
    for (size_t i = 0; i <= self->steps; i++) {
        const bool holds = once ? i == (sample < last ? sample : last) : i <= last;
        const size_t row = i < sample ? 0 : rows - 1;
        limit->bounds[i][0] = holds ? lower[row] : -HUGE_VAL;
        limit->bounds[i][1] = holds ? upper[row] : HUGE_VAL;
    }
}

static instance draw(size_t most_states)
{
    instance self = {.states = 1 + below(most_states), .steps = 3 + below(MOST_STEPS - 2)};
    const bool scaled = chance(0.5);
    for (size_t j = 0; j <= U; j++) {
        self.units[j] = scaled ? decades(-4, 4) : 1;
    }
    recipe plan = {self.states + 1, 1, 1, 1, {{NULL}}};
    double start[MOST_STATES + 1] = {0};
    double noise[MOST_STATES + 1] = {0};
    for (size_t j = 0; j < self.states; j++) {
        start[j] = self.start[j] = self.units[j] * entry(0.5, 1) / 2;
    }
    noise[self.states] = 1;
    set_term(&plan, SIGLQ_INITIAL_STATE, 0, start, plan.n);
    set_term(&plan, SIGLQ_DYNAMICS_SIGMA0, 0, noise, plan.n);
    SET(&plan, SIGLQ_COST_B, 1);
    self.problem = cook(plan);
    draw_dynamics(&self);
    if (chance(0.8)) {
        draw_limit(&self, U, U);
    }
    for (size_t count = 1 + below(4); count > 0; count--) {
        const size_t state = below(self.states);
        const size_t other = chance(0.5) ? U : below(self.states);
        draw_limit(&self, state, chance(0.25) ? other : state);
    }
    return self;
}

/* Takes z over one step. With `sizes`, every term counts by its magnitude. */
static void advance(const instance *self, size_t step, bool sizes, real *z)
{
    for (size_t half = 2 * step; half < 2 * step + 2; half++) {
        size_t p = PIECES - 1;
        while (self->changes[p] > half) {
            p--;
        }
        real before[Z];
        memcpy(before, z, sizeof before);
        for (size_t i = 0; i < self->states; i++) {
            for (size_t j = 0; j < Z; j++) {
                z[i] += (sizes ? fabsl(self->moves[p][i][j]) : self->moves[p][i][j]) * before[j];
            }
        }
    }
}

static real weigh(const sampled_limit *limit, bool sizes, const real *z)
{
    real sum = 0;
    for (size_t j = 0; j <= U; j++) {
        sum += (sizes ? fabs(limit->weights[j]) : limit->weights[j]) * z[j];
    }
    return sum;
}

/* Each row gives a slack, which must not be negative, as its last entry less the others times
 * unknowns that must not be either. At first those are the two signs of the control on each step.
 */
typedef struct program {
    size_t rows;
    size_t columns;
    real entries[MOST_ROWS][2 * MOST_STEPS + 1];
} program;

/* Writes the limits as a program, each loosened by `share` of the size of its terms. */
static void write_program(const instance *self, real share, program *to)
{
    const size_t n = self->steps;
    real responses[MOST_STEPS + 1][Z] = {{0}}; /* to each step's control, and to none */
    real sizes[Z] = {[ONE] = 1};
    responses[n][ONE] = 1;
    for (size_t j = 0; j < self->states; j++) {
        responses[n][j] = self->start[j];
        sizes[j] = fabs(self->start[j]);
    }
    to->rows = 0;
    to->columns = 2 * n;
    for (size_t i = 0; i <= n; i++) {
        for (size_t k = 0; k < n; k++) {
            responses[k][U] = k == i ? self->units[U] : 0;
        }
        for (size_t r = 0; r < 2 * self->limit_count; r++) {
            const sampled_limit *limit = &self->limits[r / 2];
            const real sign = r % 2 == 0 ? -1 : 1;
            const real bound = limit->bounds[i][r % 2];
            if (isinf(bound)) {
                continue;
            }
            real *row = to->entries[to->rows++];
            for (size_t k = 0; k < n; k++) {
                row[k] = sign * weigh(limit, false, responses[k]);
                row[n + k] = -row[k];
            }
            row[2 * n] = sign * (bound - weigh(limit, false, responses[n])) +
                         share * (fabsl(bound) + weigh(limit, true, sizes));
        }
        for (size_t k = 0; i < n && k <= n; k++) {
            advance(self, i, false, responses[k]);
        }
        advance(self, i, true, sizes);
    }
}

/* The dual simplex method with no objective, and Bland's rule against cycles. */
static bool can_be_met(const instance *self, real share)
{
    program *lp = scratch(1, sizeof *lp);
    write_program(self, share, lp);
    const size_t n = lp->columns;
    size_t names[MOST_ROWS + 2 * MOST_STEPS]; /* of the columns' unknowns, and then of the rows' */
    for (size_t i = 0; i < COUNT(names); i++) {
        names[i] = i;
    }
    for (;;) {
        size_t r = SIZE_MAX;
        for (size_t i = 0; i < lp->rows; i++) {
            r = lp->entries[i][n] < 0 && (r == SIZE_MAX || names[n + i] < names[n + r]) ? i : r;
        }
        if (r == SIZE_MAX) {
            return true;
        }
        real *row = lp->entries[r];
        size_t c = SIZE_MAX;
        for (size_t j = 0; j < n; j++) {
            c = row[j] < 0 && (c == SIZE_MAX || names[j] < names[c]) ? j : c;
        }
        if (c == SIZE_MAX) {
            return false;
        }
        const real pivot = row[c];
        row[c] = 1;
        for (size_t j = 0; j <= n; j++) {
            row[j] /= pivot;
        }
        for (size_t i = 0; i < lp->rows; i++) {
            real *other = lp->entries[i];
            const real factor = other[c];
            other[c] = i != r ? 0 : factor;
            for (size_t j = 0; i != r && j <= n; j++) {
                const real rest = other[j] - factor * row[j];
                other[j] = fabsl(rest) > 1e-11L * fabsl(other[j]) ? rest : 0;
            }
        }
        const size_t name = names[c];
        names[c] = names[n + r];
        names[n + r] = name;
    }
}

/* The most by which a path breaks a limit, in units of what rounding explains: 1e-9 of the bound,
 * and 1e-10 of all the terms that have made the states, whose `sizes` it adds to. */
static double worst_breach(const instance *self, const trajectory *path, real *sizes)
{
    real worst = 0;
    for (size_t i = 0; i <= self->steps; i++) {
        real z[Z] = {[U] = path->controls[i]};
        for (size_t j = 0; j < self->states; j++) {
            z[j] = path->states[i * (self->states + 1) + j];
            sizes[j] = fmaxl(sizes[j], fabsl(z[j]));
        }
        sizes[U] = fabsl(z[U]);
        for (size_t r = 0; r < self->limit_count; r++) {
            const sampled_limit *limit = &self->limits[r];
            const real value = weigh(limit, false, z);
            const real breach = fmaxl(limit->bounds[i][0] - value, value - limit->bounds[i][1]);
            if (breach > 0) {
                worst = fmaxl(worst, breach / (1e-9L * fabsl(value) + 1e-20L +
                                               1e-10L * weigh(limit, true, sizes)));
            }
        }
        if (i < self->steps) {
            advance(self, i, true, sizes);
        }
    }
    return (double)worst;
}

/* Runs a live handle on the noise of a path, with the steps of this file. */
static trajectory run_live(const instance *self, const siglq_control *control, trajectory path)
{
    const size_t n = self->states + 1;
    siglq_live *live = NULL;
    OK(siglq_live_create(context, control, &live));
    keep_live(live);
    path.states = doubles(path.points * n);
    path.controls = doubles(path.points);
    memcpy(path.states, self->start, self->states * sizeof(double));
    for (size_t i = 0; i < self->steps; i++) {
        double *state = path.states + i * n;
        OK(siglq_live_push_state(context, live, path.times[i], path.noise + i, 1, state, n,
                                 path.controls + i, 1, NULL));
        real z[Z] = {[U] = path.controls[i], [ONE] = 1};
        for (size_t j = 0; j < self->states; j++) {
            z[j] = state[j];
        }
        advance(self, i, false, z);
        for (size_t j = 0; j < self->states; j++) {
            state[n + j] = (double)z[j];
        }
    }
    return path;
}

typedef struct tally {
    size_t kept;
    size_t infeasible;
    size_t unplanned;
    size_t alarms; /* kept, but said to be unmet */
} tally;

static void try_paths(const instance *self, const wild_control *wild, size_t number, tally *counts)
{
    const size_t paths = 3;
    const size_t rows = paths * self->steps + 1;
    const siglq_driver *driver =
        windows_of(self->problem, rows, random_values(rows, decades(-1, 2)), NULL, 0, self->steps,
                   self->steps);
    const bool unmet =
        warns(backtest(wild->control, self->problem, driver), SIGLQ_WARNING_LIMIT_UNMET);
    const bool planned = *wild->unplanned == '\0';
    for (size_t p = 0; p < paths; p++) {
        const trajectory path = follow(wild->control, self->problem, driver, p);
        const trajectory live = run_live(self, wild->control, path);
        const double breach = worst_breach(self, &path, (real[Z]){[ONE] = 1});
        ck_assert_msg(breach <= 1 || (!planned && unmet), "case %zu: %g", number, breach);
        const double live_breach = worst_breach(self, &live, (real[Z]){[ONE] = 1});
        ck_assert_msg(live_breach <= 1 || !planned, "case %zu, live: %g", number, live_breach);
    }
    counts->kept += planned;
    counts->unplanned += !planned;
    counts->alarms += planned && unmet;
}

START_TEST(each_case_is_kept_or_rightly_infeasible_or_warned_of)
{
    tally counts = {0};
    for (size_t number = 0; number < INSTANCES; number++) {
        const instance self = draw(MOST_STATES);
        const wild_control wild =
            make_wild(self.problem, self.steps, self.units[U] * decades(-1, 4));
        if (wild.status == SIGLQ_INFEASIBLE) {
            ck_assert_msg(!can_be_met(&self, 0), "case %zu can be met", number);
            counts.infeasible++;
        } else if (wild.status != SIGLQ_OK) {
            INVALID(wild.status, "no control moves it");
        } else {
            ck_assert_msg(can_be_met(&self, 1e-8L), "case %zu cannot be met", number);
            try_paths(&self, &wild, number, &counts);
        }
        release_handles();
    }
    printf("%zu kept, of which %zu with a false alarm; %zu infeasible; %zu unplanned\n",
           counts.kept, counts.alarms, counts.infeasible, counts.unplanned);
    ck_assert_uint_le(counts.alarms, counts.kept / 500);
    ck_assert_uint_gt(counts.kept, INSTANCES / 4);
    ck_assert_uint_gt(counts.infeasible, INSTANCES / 10);
    ck_assert_uint_gt(counts.unplanned, INSTANCES / 100);
}
END_TEST

START_TEST(with_carry_a_plan_holds_in_one_window_after_another)
{
    size_t kept = 0;
    for (size_t number = 0; number < INSTANCES / 4; number++) {
        instance self = draw(2);
        const size_t n = self.states + 1;
        bool carried[MOST_STATES + 1] = {true, self.states > 1 && chance(0.7)};
        self.problem->carried = carried;
        const wild_control wild = make_wild(self.problem, self.steps, 100 * self.units[U]);
        real sizes[Z] = {[ONE] = 1};
        for (size_t window = 0; wild.status == SIGLQ_OK && !*wild.unplanned && window < 4;
             window++) {
            trajectory path = {self.steps + 1, doubles(self.steps), random_values(self.steps, 1),
                               NULL, NULL};
            for (size_t i = 0; i < self.steps; i++) {
                path.times[i] = (double)i / (double)self.steps;
            }
            path = run_live(&self, wild.control, path);
            const double breach = worst_breach(&self, &path, sizes);
            ck_assert_msg(breach <= 1, "case %zu, window %zu: %g", number, window, breach);
            for (size_t j = 0; j < self.states; j++) {
                self.start[j] = carried[j] ? path.states[self.steps * n + j] : self.start[j];
            }
            kept += window == 0;
        }
        release_handles();
    }
    ck_assert_uint_gt(kept, INSTANCES / 20);
}
END_TEST

MAIN("random limits", each_case_is_kept_or_rightly_infeasible_or_warned_of,
     with_carry_a_plan_holds_in_one_window_after_another)
