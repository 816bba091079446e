/* One fit by descent. With x_k the white theta and omega of control k, over r_k, it minimises
 *
 *     J / (n sum(r s)) + (1 / P + ridge) / 2  sum over k of  r_k s_k / sum(r s)  |x_k|^2
 *
 * on P paths of n steps, where |x_k| leaves out the words of time. No term has a unit.
 *
 * The search takes the answer to be about as large as r. Where that is wrong, the wide corners of
 * the first stage can lead it onto a plateau, so it starts again from 0 on a finer scale. */
#include "descent/descent.h"

#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "descent/lbfgs.h"
#include "descent/whitening.h"
#include "evaluate/backtest.h"
#include "riccati/gain.h"

static const double FIRST_TAU = 0.5; /* of r */
static const double SHARPENING = 3;
static const double ZOOM = 27;         /* from one search to the next */
static const double FAR = 10;          /* a factor by which |x| is not about 1 */
static const double WIDE = 1e3;        /* a zone, in x, that no trade leaves */
static const double LEAST_FALL = 1e-9; /* that is worth a step */
static const double IDLE_STEP = 1e-6;  /* of the gain so far */
static const double IDLE_STAGE = 2e-3;

typedef struct fit {
    const slq_descent *descent;
    const slq_course *course;
    siglq_control control; /* at the point in hand */
    size_t rows;           /* of theta and omega */
    slq_sample sample;
    slq_whitening whitening;
    double worth; /* sum(r s) */
    double unit;  /* of the objective */
    double first; /* the objective of feedback alone */
    double *taus;
    double *scratch; /* as long as x, which is rank x rows */
    double zoom;     /* of this search: r and the unit are over this */
    size_t stage;
    size_t evaluations; /* in that stage */
} fit;

static double search_bytes(double rows, double features)
{
    return sizeof(double) * (SLQ_LBFGS_VECTORS + 8) * rows * features;
}

double slq_descent_bytes(const slq_request *request)
{
    const siglq_problem *problem = request->problem;
    const size_t points = request->driver->source->max_points;
    const double features = slq_features_estimate(&request->control.features);
    const double variables = (double)(problem->states + problem->controls);
    return slq_ledger_bytes(problem) + slq_gain_bytes(problem, points) +
           sizeof(slq_penalty) * variables * (double)points +
           slq_sample_bytes(problem, request->driver, features) +
           search_bytes(2 * (double)problem->controls, features);
}

siglq_control slq_descent_control(slq_arena *arena, const slq_descent *descent,
                                  slq_features features)
{
    siglq_control control = descent->shape;
    slq_features_build(arena, &features);
    control.features = features;
    const size_t length = siglq_control_get_length(&control);
    control.theta = SLQ_NEW(arena, length, double);
    const bool spreads = slq_problem_has_spreads(descent->paths.ledger->dynamics.problem);
    control.widths = spreads ? SLQ_NEW(arena, length, double) : NULL;
    return control;
}

static void set_coefficients(const fit *self, const double *x, const siglq_control *control)
{
    const slq_whitening *white = &self->whitening;
    memcpy(self->scratch, x, white->rank * self->rows * sizeof *x);
    slq_solve_triangle(white->rank, self->rows, slq_plain(white->factor, white->rank),
                       self->scratch, self->rows);
    for (size_t row = 0; row < self->rows; row++) {
        const double scale = self->descent->scales[slq_row_owner(control, row)] / self->zoom;
        double *coefficients = slq_control_row(control, row);
        for (size_t i = 0; i < white->rank; i++) {
            coefficients[white->pivots[i]] =
                scale * self->scratch[i * self->rows + row] / white->sizes[i];
        }
    }
}

/* What the penalty charges for half the square of an entry of x in that row. */
static double penalty_weight(const fit *self, size_t row)
{
    const size_t k = slq_row_owner(&self->control, row);
    const double share = self->descent->scales[k] * self->descent->slopes[k] / self->worth;
    return (1 / self->sample.paths + self->course->ridge) * share / self->zoom;
}

static void find_slope(const fit *self, const double *x, double *slope)
{
    const slq_whitening *white = &self->whitening;
    for (size_t row = 0; row < self->rows; row++) {
        const double scale = self->descent->scales[slq_row_owner(&self->control, row)] / self->unit;
        const double *slopes = self->sample.slopes + row * self->sample.pitch;
        for (size_t i = 0; i < white->rank; i++) {
            slope[i * self->rows + row] = scale * slopes[white->pivots[i]] / white->sizes[i];
        }
    }
    slq_solve_triangle(white->rank, self->rows, slq_transposed(white->factor, white->rank), slope,
                       self->rows);
    for (size_t row = 0; row < self->rows; row++) {
        const double weight = penalty_weight(self, row);
        for (size_t i = white->time_rank; i < white->rank; i++) {
            slope[i * self->rows + row] += weight * x[i * self->rows + row];
        }
    }
}

static double find_penalty(const fit *self, const double *x)
{
    double penalty = 0;
    for (size_t row = 0; row < self->rows; row++) {
        double square = 0;
        for (size_t i = self->whitening.time_rank; i < self->whitening.rank; i++) {
            square += x[i * self->rows + row] * x[i * self->rows + row];
        }
        penalty += penalty_weight(self, row) * square / 2;
    }
    return penalty;
}

static void count_evaluation(fit *self)
{
    const slq_course *course = self->course;
    const double within = fmin((double)self->evaluations++ / SLQ_LBFGS_STEPS, 1);
    const double done = ((double)self->stage + within) / (double)course->stages;
    const double fraction = fmin(course->from + done * (course->to - course->from), course->to);
    self->sample.fraction = fmax(self->sample.fraction, fraction); /* a second search adds none */
}

static siglq_status evaluate(siglq_context *context, void *data, const double *x, double bound,
                             double *value, double *slope)
{
    fit *self = data;
    const double unit = self->unit / self->zoom;
    const double penalty = find_penalty(self, x);
    const double most = (bound - penalty) * unit;
    double objective = 0;
    count_evaluation(self);
    set_coefficients(self, x, &self->control);
    SLQ_TRY(
        slq_sample_evaluate(context, &self->sample, &self->control, self->taus, most, &objective));
    *value = HUGE_VAL;
    if (objective <= most && objective < HUGE_VAL) {
        *value = objective / unit + penalty;
        find_slope(self, x, slope);
    }
    return SIGLQ_OK;
}

/* The objective under the true law. With carry it is that of the whole run, and not of its pieces,
 * unless some paths are left out. */
static siglq_status judge(siglq_context *context, fit *self, double *objective)
{
    const slq_selection *paths = &self->sample.selection;
    const siglq_problem *problem = paths->ledger->dynamics.problem;
    if (problem->carried == NULL || paths->gap_end > 0) {
        return slq_sample_evaluate(context, &self->sample, &self->control, NULL, 0, objective);
    }
    const slq_comparison run = {.problem = problem,
                                .driver = paths->driver,
                                .controls = {&self->control},
                                .ranks = paths->ranks};
    return slq_backtest_objective(context, &run, objective);
}

/* Keeps x if it is the best so far. */
static siglq_status consider(siglq_context *context, fit *self, const double *x, slq_fitted *fitted,
                             double *objective)
{
    set_coefficients(self, x, &self->control);
    SLQ_TRY(judge(context, self, objective));
    if (*objective < fitted->objective) {
        fitted->objective = *objective;
        set_coefficients(self, x, &fitted->control);
    }
    return SIGLQ_OK;
}

/* That share of what the fit has gained, unless the paths can tell smaller changes apart. */
static double slight(const fit *self, const slq_fitted *fitted, double share)
{
    return fmin(share * (self->first - fitted->objective), self->descent->error);
}

static siglq_status run_stage(siglq_context *context, fit *self, double *x, slq_fitted *fitted)
{
    const double share = FIRST_TAU / pow(SHARPENING, (double)self->stage) / self->zoom;
    for (size_t k = 0; k < self->control.controls; k++) {
        self->taus[k] = fmax(share * self->descent->scales[k], SLQ_LEAST_TAU);
    }
    self->evaluations = 0;
    const double negligible =
        fmax(LEAST_FALL, slight(self, fitted, IDLE_STEP) / self->unit * self->zoom);
    return slq_lbfgs_minimise(context, evaluate, self, self->whitening.rank * self->rows,
                              negligible, x, &fitted->residual);
}

/* Runs the stages from 0, until one changes next to nothing. The scale was `wrong` if x ends far
 * from 1 in size, or if a stage ends above feedback alone. */
static siglq_status search(siglq_context *context, fit *self, double *x, slq_fitted *fitted,
                           bool *wrong)
{
    const size_t length = self->whitening.rank * self->rows;
    memset(x, 0, length * sizeof *x);
    *wrong = false;
    double objective = HUGE_VAL;
    for (self->stage = 0; self->stage < self->course->stages; self->stage++) {
        const double before = objective;
        SLQ_TRY(run_stage(context, self, x, fitted));
        SLQ_TRY(consider(context, self, x, fitted, &objective));
        *wrong |= objective > self->first;
        if (fabs(objective - before) < slight(self, fitted, IDLE_STAGE)) {
            break;
        }
    }
    const double size = sqrt(slq_dot(length, x, x) / (double)self->control.controls);
    *wrong |= size > FAR || size < 1 / FAR;
    return SIGLQ_OK;
}

/* The best answer to a wide spread is not to trade, and that lies at no finite width. */
static siglq_status consider_abstaining(siglq_context *context, fit *self, double *x,
                                        slq_fitted *fitted)
{
    const size_t controls = self->control.controls;
    for (size_t k = 0; k < controls; k++) {
        x[controls + k] = self->descent->paths.ledger->spreads[k] ? WIDE : 0;
    }
    return consider(context, self, x, fitted, &(double){0});
}

siglq_status slq_descend(siglq_context *context, slq_arena *arena, const slq_descent *descent,
                         const slq_course *course, slq_fitted *fitted)
{
    const size_t controls = descent->shape.controls;
    SLQ_ARENA(scratch);
    *fitted = (slq_fitted){.control = slq_descent_control(arena, descent, course->features)};
    fit self = {
        .descent = descent,
        .course = course,
        .control = slq_descent_control(&scratch, descent, course->features),
        .sample = {.selection = descent->paths, .stage = course->stage, .fraction = course->from},
        .zoom = 1,
        .worth = slq_dot(controls, descent->scales, descent->slopes)};
    const slq_features *features = &self.control.features;
    self.rows = slq_control_rows(&self.control);
    self.sample.selection.gap = course->gap;
    self.sample.selection.gap_end = course->gap_end;
    self.taus = SLQ_NEW(&scratch, controls, double);
    self.scratch = SLQ_NEW(&scratch, self.rows * features->count, double);
    double *x = SLQ_NEW(&scratch, self.rows * features->count, double);
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(slq_arena_check(context, &scratch));

    const double reserved =
        descent->reserved + search_bytes((double)self.rows, (double)features->count);
    SLQ_TRY(slq_sample_record(context, &scratch, &self.control, reserved, &self.sample));
    SLQ_TRY(slq_whitening_create(context, &scratch, features, self.sample.gram, self.sample.pitch,
                                 &self.whitening));
    fitted->paths = self.sample.paths;
    fitted->rank = controls * self.whitening.rank;
    SLQ_TRY(judge(context, &self, &fitted->objective));
    self.first = fitted->objective;
    self.unit = (double)self.control.steps * self.worth * descent->weight;
    if (self.worth == 0 || course->stages == 0) {
        return SIGLQ_OK;
    }
    bool wrong = false;
    SLQ_TRY(self.control.widths != NULL ? consider_abstaining(context, &self, x, fitted)
                                        : SIGLQ_OK);
    SLQ_TRY(search(context, &self, x, fitted, &wrong));
    self.zoom = ZOOM;
    return wrong ? search(context, &self, x, fitted, &wrong) : SIGLQ_OK;
}
