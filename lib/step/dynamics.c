/* Lays out a problem for the kernels that follow sampled paths. */
#include "step/dynamics.h"

#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"

enum {
    BASE_TERMS = 20 /* enough for a step whose field has a norm of about 1.3 */
};

/* The models of one piece. That of the jump has no letters unless steps are settled at one end. */
typedef struct phases {
    slq_model passing;
    slq_model jump;
} phases;

size_t slq_dynamics_terms(size_t field_terms)
{
    return BASE_TERMS + 2 * (field_terms - 1);
}

size_t slq_dynamics_width(const siglq_problem *problem)
{
    return problem->states + 1 + problem->controls +
           (slq_problem_is_additive(problem) ? problem->noises : 0) +
           (slq_problem_has_spreads(problem) ? problem->controls : 0);
}

double slq_dynamics_bytes(const siglq_problem *problem)
{
    const double width = (double)slq_dynamics_width(problem);
    const double terms = (double)slq_model_terms(problem);
    const double fields = slq_problem_is_additive(problem) ? 1 : 1 + terms;
    const double copies = problem->settlement == SLQ_SETTLE_MEAN ? 1 : 2;
    return copies * (double)slq_problem_count_pieces(problem) *
           (fields * slq_model_bytes(problem) + sizeof(double) * (3 * terms + 3) * width * width);
}

static void copy_form(const slq_dynamics *dynamics, const slq_model *model, const double *from,
                      double *to)
{
    for (size_t i = 0; i < model->width; i++) {
        memcpy(to + i * dynamics->width, from + i * model->width, model->width * sizeof *to);
    }
}

/* A spread is a block of the running cost, between |u| and (X, 1). */
static void copy_spreads(const slq_dynamics *dynamics, const slq_model *model, const double *from,
                         double *form)
{
    const size_t width = dynamics->width;
    for (size_t row = dynamics->sizes; row < width; row++, from += model->width) {
        for (size_t j = 0; j < dynamics->order; j++) {
            form[row * width + j] = form[j * width + row] = from[j] / 2;
        }
    }
}

static void copy_field(const slq_dynamics *dynamics, const slq_model *model, size_t letter,
                       double *fields)
{
    const size_t states = dynamics->states;
    const bool merged = dynamics->additive && letter > 0;
    const slq_polynomial field = model->fields[letter];
    for (size_t power = 0; power < field.terms; power++) {
        double *to = fields + ((merged ? 1 : letter) * dynamics->field_terms + power) * states *
                                  dynamics->width;
        for (size_t i = 0; i < states; i++, to += dynamics->width) {
            const double *from = slq_term_of(field, power) + i * model->width;
            if (merged) {
                to[model->width + letter - 1] = from[states];
            } else {
                memcpy(to, from, model->width * sizeof *to);
            }
        }
    }
}

/* The fields of a model, or NULL if it has none. */
static double *copy_fields(slq_arena *arena, const slq_dynamics *dynamics, const slq_model *model)
{
    const size_t size = dynamics->field_terms * dynamics->states * dynamics->width;
    double *fields =
        model->letters > 0 ? SLQ_NEW(arena, dynamics->field_count * size, double) : NULL;
    for (size_t a = 0; fields != NULL && a < model->letters; a++) {
        copy_field(dynamics, model, a, fields);
    }
    return fields;
}

static void copy_piece(slq_arena *arena, slq_dynamics *dynamics, const phases *models,
                       slq_piece *piece)
{
    const slq_model *model = &models->passing;
    const size_t width = dynamics->width;
    piece->fields = copy_fields(arena, dynamics, model);
    piece->jump = copy_fields(arena, dynamics, &models->jump);
    piece->running = SLQ_NEW(arena, dynamics->running_terms * width * width, double);
    if (piece->running == NULL) {
        return;
    }
    for (size_t power = 0; power < dynamics->running_terms; power++) {
        double *form = piece->running + power * width * width;
        if (power < model->running.terms) {
            copy_form(dynamics, model, slq_term_of(model->running, power), form);
        }
        if (power < model->spreads.terms) {
            copy_spreads(dynamics, model, slq_term_of(model->spreads, power), form);
        }
        dynamics->state_cost |= !slq_all_zero(dynamics->states * width, form);
        dynamics->running_cost |= !slq_all_zero(width * width, form);
    }
}

/* Makes the model of one phase of a piece, and raises the counts of terms to suit it. */
static siglq_status model_phase(siglq_context *context, slq_arena *arena, slq_dynamics *dynamics,
                                const siglq_problem *piece, slq_phase phase, slq_model *model)
{
    siglq_problem part = *piece;
    slq_keep_phase(&part, phase);
    SLQ_TRY(slq_model_create(context, arena, &part, SIGLQ_CALCULUS_STRATONOVICH, 1, model));
    for (size_t a = 0; a < model->letters; a++) {
        dynamics->field_terms = slq_max(dynamics->field_terms, model->fields[a].terms);
    }
    dynamics->running_terms = slq_max(dynamics->running_terms, model->running.terms);
    dynamics->running_terms = slq_max(dynamics->running_terms, model->spreads.terms);
    return SIGLQ_OK;
}

/* Makes the models of each piece, and finds its times. */
static siglq_status cut_pieces(siglq_context *context, slq_arena *arena, slq_dynamics *dynamics,
                               phases *models)
{
    const slq_phase passing = slq_passing_phase(dynamics->problem);
    double end = dynamics->horizon;
    for (size_t p = dynamics->piece_count; p-- > 0;) {
        siglq_problem piece;
        dynamics->pieces[p].end = end < dynamics->horizon ? end : HUGE_VAL;
        end = slq_problem_piece(dynamics->problem, end, &piece);
        dynamics->pieces[p].start = p > 0 ? end : -HUGE_VAL;
        SLQ_TRY(model_phase(context, arena, dynamics, &piece, passing, &models[p].passing));
        if (passing == SLQ_PHASE_TIME) {
            SLQ_TRY(model_phase(context, arena, dynamics, &piece, SLQ_PHASE_JUMP, &models[p].jump));
        }
    }
    dynamics->steady = dynamics->field_terms == 1 && dynamics->running_terms == 1;
    dynamics->uniform = dynamics->steady && dynamics->piece_count == 1;
    dynamics->most_terms = slq_dynamics_terms(dynamics->field_terms);
    return SIGLQ_OK;
}

siglq_status slq_dynamics_create(siglq_context *context, slq_arena *arena,
                                 const siglq_problem *problem, slq_dynamics *dynamics)
{
    const size_t states = problem->states;
    const size_t width = slq_dynamics_width(problem);
    *dynamics = (slq_dynamics){.problem = problem,
                               .states = states,
                               .controls = problem->controls,
                               .noises = problem->noises,
                               .order = states + 1,
                               .width = width,
                               .horizon = problem->horizon,
                               .additive = slq_problem_is_additive(problem),
                               .piece_count = slq_problem_count_pieces(problem)};
    dynamics->increments = dynamics->additive ? problem->noises : 0;
    dynamics->sizes = dynamics->order + dynamics->controls + dynamics->increments;
    dynamics->field_count = dynamics->additive ? 2 : problem->noises + 1;
    SLQ_ARENA(scratch);
    phases *models = SLQ_NEW(&scratch, dynamics->piece_count, phases);
    dynamics->pieces = SLQ_NEW(arena, dynamics->piece_count, slq_piece);
    SLQ_TRY(slq_arena_check(context, &scratch));
    SLQ_TRY(slq_arena_check(context, arena));
    SLQ_TRY(cut_pieces(context, &scratch, dynamics, models));

    const size_t reciprocals = 2 * dynamics->most_terms + dynamics->running_terms + 1;
    dynamics->terminal = SLQ_NEW(arena, width * width, double);
    dynamics->start = slq_duplicate(arena, models->passing.start, states, sizeof(double));
    dynamics->entry = SLQ_NEW(arena, states * problem->noises, double);
    dynamics->reciprocals = SLQ_NEW(arena, reciprocals, double);
    for (size_t p = 0; p < dynamics->piece_count; p++) {
        copy_piece(arena, dynamics, &models[p], &dynamics->pieces[p]);
    }
    SLQ_TRY(slq_arena_check(context, arena));

    copy_form(dynamics, &models->passing, models->passing.terminal, dynamics->terminal);
    slq_problem_evaluate(problem, SIGLQ_DYNAMICS_SIGMA0, 0, dynamics->entry);
    for (size_t n = 1; n < reciprocals; n++) {
        dynamics->reciprocals[n] = 1 / (double)n;
    }
    return SIGLQ_OK;
}
