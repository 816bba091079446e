/* The gain and the scales of a descent. The gain is not fitted, since that turns it unstable. It is
 * Riccati's gain G(a, b) for the cost without its spreads, with two stand-ins for what a quadratic
 * cannot say:
 *
 *     a times the variance of the linear part of the final cost, for a shortfall;
 *     b_k ((y - centre) / half-width)^2 on each step, for each y with two limits that u_k moves.
 *
 * One pass under a first gain measures what a control is worth, and that sets a and b. */
#include "descent/descent.h"

#include <string.h>

#include <gsl/gsl_statistics_double.h>

#include "core/blas.h"
#include "core/check.h"
#include "problem/root.h"
#include "riccati/gain.h"

static const double SHARP = 1e-6; /* of a control's range */
static const double PINNED = 1e8; /* for an infinite penalty, beside a control's curvature */

typedef struct designer {
    const slq_request *request;
    slq_descent *descent;
    double *weights;    /* b */
    double *curvatures; /* steps x K */
    double *scratch;    /* steps */
    double *leverages;  /* for each band: the most that a unit of u moves its state in a step */
    slq_penalty *penalties;
} designer;

/* Which gain to find. */
typedef struct design {
    bool costs; /* the problem's own play a part */
    double a;
    bool limits; /* so do the designer's weights */
    bool pins;   /* and the states that must equal a value */
    bool lenient;
} design;

static void drop_costs(siglq_problem *problem)
{
    for (size_t c = 0; c < SLQ_COEFFICIENTS; c++) {
        if (slq_role_is_cost(slq_coefficient_kinds[c].role)) {
            memset(problem->terms[c], 0, sizeof problem->terms[c]);
            problem->tables[c].rows = 0;
        }
    }
    problem->variance_rank = 0;
}

/* Adds a times the variance of 2 G'Y. */
static siglq_status add_variance(siglq_context *context, slq_arena *arena, double a,
                                 const double *linear, siglq_problem *problem)
{
    const size_t n = problem->states;
    const double *own = problem->terms[SIGLQ_COST_V][0];
    double *variance = SLQ_NEW(arena, n * n, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t i = 0; i < n * n; i++) {
        variance[i] = 4 * a * (linear[i / n] * linear[i % n]) + (own != NULL ? own[i] : 0);
    }
    problem->terms[SIGLQ_COST_V][0] = variance;
    return slq_square_root(context, arena, "V", n, variance, &problem->variance_root,
                           &problem->variance_rank);
}

/* The weight of a band's variable at a sample at which it is within `half` of its centre. */
static double weigh_limit(const designer *self, design plan, size_t b, double half)
{
    const slq_descent *descent = self->descent;
    const size_t k = descent->shape.bands[b].control;
    if (half > 0) {
        return plan.limits ? self->weights[k] / half / half : 0;
    }
    const double leverage = self->leverages[b];
    if (!plan.pins || leverage == 0 || descent->scales[k] == 0) {
        return 0;
    }
    return PINNED * descent->slopes[k] / descent->scales[k] / leverage / leverage;
}

static size_t list_penalties(const designer *self, design plan)
{
    const siglq_control *control = &self->descent->shape;
    size_t count = 0;
    for (size_t sample = 0; sample <= control->steps; sample++) {
        for (size_t b = 0; b < control->band_count; b++) {
            const slq_band *band = &control->bands[b];
            const bool state = band->variable < control->states;
            if (band->limits == NULL || sample == (state ? 0 : control->steps)) {
                continue;
            }
            const double lower = band->limits[2 * sample];
            const double upper = band->limits[2 * sample + 1];
            const double half = (upper - lower) / 2;
            const double weight = half < HUGE_VAL ? weigh_limit(self, plan, b, half) : 0;
            if (weight > 0) {
                self->penalties[count++] = (slq_penalty){
                    sample, state ? band->variable : band->variable + 1, weight, lower + half};
            }
        }
    }
    return count;
}

/* Makes the descent's gain that of the design. */
static siglq_status find_gain(siglq_context *context, const designer *self, design plan,
                              bool *regular)
{
    siglq_problem problem = *self->request->assumed;
    const double *linear = problem.terms[SIGLQ_COST_G][0];
    if (!plan.costs) {
        drop_costs(&problem);
    }
    SLQ_ARENA(arena);
    if (plan.a > 0 && linear != NULL) {
        SLQ_TRY(add_variance(context, &arena, plan.a, linear, &problem));
    }
    slq_gain_task task = {.problem = &problem,
                          .steps = self->descent->shape.steps,
                          .penalty_count = list_penalties(self, plan),
                          .penalties = self->penalties,
                          .lenient = plan.lenient,
                          .gains = self->descent->shape.gains,
                          .curvatures = self->curvatures};
    SLQ_TRY(slq_gain_solve(context, &task));
    *regular = task.regular;
    return SIGLQ_OK;
}

/* The first of these gains that holds every control back, or else for each control the first that
 * holds it. A sum of them would depend on the units. */
static siglq_status find_first_gain(siglq_context *context, const designer *self)
{
    static const design designs[] = {{.costs = true, .lenient = true},
                                     {.a = 1, .lenient = true},
                                     {.limits = true, .lenient = true}};
    const siglq_control *control = &self->descent->shape;
    const size_t rows = control->steps * control->controls;
    const size_t order = control->states + 1;
    SLQ_ARENA(arena);
    double *mixed = SLQ_NEW(&arena, rows * order, double);
    bool *held = SLQ_NEW(&arena, rows, bool);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t k = 0; k < control->controls; k++) {
        self->weights[k] = 1;
    }
    for (size_t i = 0; i < sizeof designs / sizeof *designs; i++) {
        bool regular = false;
        SLQ_TRY(find_gain(context, self, designs[i], &regular));
        if (regular) {
            return SIGLQ_OK;
        }
        for (size_t row = 0; row < rows; row++) {
            if (!held[row] && self->curvatures[row] > 0) {
                held[row] = true;
                memcpy(mixed + row * order, control->gains + row * order, order * sizeof *mixed);
            }
        }
    }
    memcpy(control->gains, mixed, rows * order * sizeof *mixed);
    return SIGLQ_OK;
}

/* Half the median width of the narrowest band of control k, where that is neither 0 nor infinite.
 */
static double find_half_width(const designer *self, size_t k)
{
    const siglq_control *control = &self->descent->shape;
    double least = HUGE_VAL;
    for (size_t b = 0; b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        size_t count = 0;
        for (size_t step = 0; band->control == k && step < control->steps; step++) {
            const double width = band->bounds[2 * step + 1] - band->bounds[2 * step];
            const bool idle = band->idle != NULL && band->idle[step];
            if (width > 2 * band->slack && width < HUGE_VAL && !idle) {
                self->scratch[count++] = width;
            }
        }
        if (count > 0) {
            least = fmin(least, gsl_stats_median(self->scratch, 1, count) / 2);
        }
    }
    return least;
}

static siglq_status find_deviation(siglq_context *context, const slq_sample *sample,
                                   double *deviation)
{
    const slq_ranks *ranks = &sample->selection.ranks;
    double mean = 0;
    for (size_t i = 0; i < sample->count; i++) {
        mean += sample->costs[i] / sample->paths;
    }
    SLQ_TRY(slq_ranks_sum(context, ranks, &mean, 1));
    double variance = 0;
    for (size_t i = 0; i < sample->count; i++) {
        variance += (sample->costs[i] - mean) * (sample->costs[i] - mean) / sample->paths;
    }
    SLQ_TRY(slq_ranks_sum(context, ranks, &variance, 1));
    *deviation = sqrt(variance);
    return SIGLQ_OK;
}

/* Runs feedback alone for s, the sum over the paths of the mean of |dJ/du|, and for a. */
static siglq_status measure(siglq_context *context, const designer *self, double *a)
{
    slq_descent *descent = self->descent;
    const siglq_problem *problem = self->request->problem;
    slq_features constant = slq_features_blind(descent->shape.features);
    constant.level = 0;
    SLQ_ARENA(arena);
    const siglq_control control = slq_descent_control(&arena, descent, constant);
    double *taus = SLQ_NEW(&arena, control.controls, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    /* The law is as good as exact and has no zone, but a tie with a limit counts half. */
    for (size_t k = 0; k < control.controls; k++) {
        const double half = find_half_width(self, k);
        taus[k] = half < HUGE_VAL ? SHARP * half : SLQ_LEAST_TAU;
        if (control.widths != NULL) {
            control.widths[k] = -taus[k] / SHARP;
        }
    }
    slq_sample sample = {.selection = descent->paths, .stage = "measuring the paths"};
    double objective = 0;
    double deviation = 0;
    SLQ_TRY(slq_sample_record(context, &arena, &control, descent->reserved, &sample));
    SLQ_TRY(slq_sample_evaluate(context, &sample, &control, taus, DBL_MAX, &objective));
    SLQ_TRY(slq_check_result(context, "the cost", &objective, 1));
    SLQ_TRY(find_deviation(context, &sample, &deviation));
    slq_add_scaled(control.controls, 1 / ((double)control.steps * descent->weight), sample.sizes,
                   descent->slopes);
    descent->error = descent->weight * deviation / sqrt(sample.paths);
    *a = deviation > 0 ? problem->objective.shortfall / descent->weight / deviation : 0;
    return slq_check_result(context, "the slope of the cost", descent->slopes, control.controls);
}

/* r is the move at which the curvature of G(a, 0) would take back the slope, within the limits. */
static void find_scales(const designer *self)
{
    const slq_descent *descent = self->descent;
    const size_t controls = descent->shape.controls;
    for (size_t k = 0; k < controls; k++) {
        const double curvature =
            gsl_stats_median(self->curvatures + k, controls, descent->shape.steps);
        const double move = curvature > 0 ? descent->slopes[k] / (2 * curvature) : HUGE_VAL;
        descent->scales[k] = fmin(find_half_width(self, k), move);
        self->weights[k] = descent->scales[k] * descent->slopes[k];
    }
}

static siglq_status find_leverages(siglq_context *context, slq_arena *arena, const designer *self)
{
    const siglq_control *control = &self->descent->shape;
    const slq_dynamics *dynamics = &self->descent->paths.ledger->dynamics;
    slq_grid_map map = slq_grid_map_create(context, arena, dynamics, control->steps);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t step = control->steps; step-- > 0;) {
        SLQ_TRY(slq_grid_map_load(context, &map, step));
        for (size_t b = 0; b < control->band_count; b++) {
            const slq_band *band = &control->bands[b];
            if (band->variable < control->states) {
                const double *move = map.move + band->variable * dynamics->width;
                self->leverages[b] =
                    fmax(self->leverages[b], fabs(move[dynamics->order + band->control]));
            }
        }
    }
    return SIGLQ_OK;
}

static siglq_status design_gain(siglq_context *context, slq_arena *arena, const designer *self)
{
    slq_descent *descent = self->descent;
    const size_t controls = descent->shape.controls;
    design plan = {.costs = true, .lenient = true};
    bool regular = false;
    SLQ_TRY(find_first_gain(context, self));
    SLQ_TRY(measure(context, self, &plan.a));
    SLQ_TRY(find_gain(context, self, plan, &regular));
    find_scales(self);
    if (!slq_all_finite(descent->scales, controls)) {
        /* Neither limits nor curvature hold some control back. This fails, and says which. */
        plan.lenient = false;
        SLQ_TRY(find_gain(context, self, plan, &regular));
    }
    SLQ_TRY(slq_check_result(context, "the scale of a control", descent->scales, controls));
    plan.pins = true;
    if (regular && plan.a == 0 && list_penalties(self, (design){.limits = true}) > 0) {
        SLQ_TRY(find_gain(context, self, plan, &regular));
        const size_t length = descent->shape.steps * controls * (descent->shape.states + 1);
        descent->plain_gains = slq_duplicate(arena, descent->shape.gains, length, sizeof(double));
        SLQ_TRY(slq_arena_check(context, arena));
    }
    plan.limits = true;
    plan.lenient = false;
    for (size_t k = 0; k < controls; k++) {
        plan.lenient |= self->weights[k] == 0; /* the paths give that control nothing to do */
    }
    return find_gain(context, self, plan, &regular);
}

siglq_status slq_descent_create(siglq_context *context, slq_arena *arena,
                                const slq_request *request, slq_descent *descent)
{
    const siglq_problem *problem = request->problem;
    const siglq_control *control = &request->control;
    slq_ledger *ledger = SLQ_NEW(arena, 1, slq_ledger);
    *descent =
        (slq_descent){.paths = {ledger, request->driver, request->ranks, 0, 0},
                      .shape = *control,
                      .weight = slq_mean_weight(problem) + problem->objective.shortfall,
                      .reserved = slq_ledger_bytes(problem) + 3 * slq_control_bytes(control)};
    descent->scales = SLQ_NEW(arena, control->controls, double);
    descent->slopes = SLQ_NEW(arena, control->controls, double);
    SLQ_ARENA(scratch);
    designer self = {.request = request, .descent = descent};
    self.weights = SLQ_NEW(&scratch, control->controls, double);
    self.curvatures = SLQ_NEW(&scratch, control->steps * control->controls, double);
    self.scratch = SLQ_NEW(&scratch, control->steps, double);
    self.leverages = SLQ_NEW(&scratch, control->band_count, double);
    self.penalties =
        SLQ_NEW(&scratch, control->steps * (control->states + control->controls), slq_penalty);
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(slq_arena_check(context, &scratch));
    SLQ_TRY(slq_ledger_create(context, arena, problem, ledger));
    SLQ_TRY(find_leverages(context, &scratch, &self));
    return design_gain(context, arena, &self);
}
