/* The paper's scheme. With the state truncated, z = (X, 1, u) is a sum over words of Z[w] (theta,
 * 1) S^w, so a part of the cost with weights Q and second moments G adds
 *
 *     sum over v and w of G[v][w] Z[v]' Q Z[w]
 *
 * to the quadratic in (theta, 1). The parts are the terminal cost, and each power of t of the
 * running cost. */
#include <math.h>
#include <string.h>

#include "core/blas.h"
#include "core/check.h"
#include "driver/gram.h"
#include "driver/mean.h"
#include "engine/expand.h"
#include "engine/quadratic.h"
#include "tensor/algebra.h"
#include "words/words.h"

enum {
    PANEL = 256, /* rows of G in one product */
    PARTS = SLQ_MAX_POWER + 2
};

/* Part 0 is the terminal cost, and part p + 1 the running cost's term in t^p. */
typedef struct part {
    bool present;
    size_t level; /* of the words that it meets */
} part;

typedef struct scheme {
    const slq_request *request;
    slq_model model;
    size_t columns;         /* the unknowns, and the constant */
    double *z;              /* words x width x columns */
    const double *expected; /* NULL for Brownian noise */
    siglq_quadratic *quadratic;
} scheme;

static size_t top_level(const slq_request *request)
{
    return slq_max(request->state_level, request->control.features.level);
}

static bool touches(slq_coefficient_kind kind, slq_part entries)
{
    return kind.rows == entries || kind.columns == entries;
}

static part describe_part(const slq_request *request, size_t index)
{
    const slq_role role = index == 0 ? SLQ_ROLE_TERMINAL : SLQ_ROLE_RUNNING;
    const size_t power = index == 0 ? 0 : index - 1;
    part self = {.present = false};
    for (siglq_coefficient c = 0; (size_t)c < SLQ_COEFFICIENTS; c++) {
        const slq_coefficient_kind kind = slq_coefficient_kinds[c];
        if (kind.role != role || slq_problem_terms(request->problem, c) <= power) {
            continue;
        }
        self.present = true;
        if (touches(kind, SLQ_PART_STATE)) {
            self.level = slq_max(self.level, request->state_level);
        }
        if (touches(kind, SLQ_PART_CONTROL)) {
            self.level = slq_max(self.level, request->control.features.level);
        }
    }
    return self;
}

/* The level of the expected signature that the cost needs, and the highest of any part. */
static size_t signature_level(const slq_request *request, size_t *part_level)
{
    size_t level = 0;
    *part_level = 0;
    for (size_t index = 0; index < PARTS; index++) {
        const part self = describe_part(request, index);
        if (self.present) {
            level = slq_max(level, 2 * self.level + index);
            *part_level = slq_max(*part_level, self.level);
        }
    }
    return level;
}

static double scratch_bytes(const slq_request *request)
{
    const siglq_problem *problem = request->problem;
    const size_t letters = problem->noises + 1;
    const double words = slq_words_estimate(letters, top_level(request));
    const double columns = slq_unknowns_estimate(request) + 1;
    const double row = (double)(problem->states + 1 + problem->controls) * columns;
    size_t part_level = 0;
    const size_t level = signature_level(request, &part_level);
    const double bytes = columns * slq_expand_bytes(problem, request->state_level) +
                         slq_expect_bytes(request->driver, top_level(request)) +
                         sizeof(double) * (3 * words * row + fmin(PANEL, words) * (words + row));
    if (slq_driver_is_brownian(request->driver)) {
        return bytes + slq_brownian_gram_bytes(letters, part_level);
    }
    return bytes + slq_expect_bytes(request->driver, level) +
           sizeof(double) * slq_words_estimate(letters, level) +
           slq_shuffle_gram_bytes(letters, part_level);
}

/* The second moments of a part: G[v][w] = gram(v, w) factors[weight(v) + weight(w)]. */
static siglq_status part_moments(siglq_context *context, slq_arena *arena, const scheme *self,
                                 size_t index, size_t level, slq_gram *gram, double *factors)
{
    const size_t letters = self->model.letters;
    if (self->expected == NULL) {
        for (size_t weight = 0; weight <= 4 * level; weight++) {
            const double power = (double)weight / 2 + (double)index;
            factors[weight] = pow(self->model.horizon, power) / (index > 0 ? power : 1);
        }
        return slq_brownian_gram_create(context, arena, letters, level, gram);
    }
    factors[0] = 1;
    if (index == 0) {
        return slq_shuffle_gram_create(context, arena, letters, level, self->expected, gram);
    }
    /* Integrating appends the time letter, and each factor t shuffles with it. */
    size_t reach = 2 * level + index - 1;
    const size_t words = slq_words(letters, reach);
    double *integrated = SLQ_NEW(arena, words, double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t w = 0; w < words; w++) {
        integrated[w] = self->expected[slq_append_letter(letters, w, 0)];
    }
    for (; reach > 2 * level; reach--) {
        for (size_t length = 0; length < reach; length++) {
            slq_unshuffle_time(letters, length, integrated + slq_level_start(letters, length + 1),
                               integrated + slq_level_start(letters, length));
        }
    }
    return slq_shuffle_gram_create(context, arena, letters, level, integrated, gram);
}

/* In the gram's order, and for the components of z that the weights touch: left = Z, right = Q Z.
 */
static void gather(const scheme *self, const slq_gram *gram, const double *weights, double *left,
                   double *right)
{
    const size_t width = self->model.width;
    const size_t columns = self->columns;
    for (size_t place = 0; place < gram->words; place++) {
        const double *z = self->z + gram->rows[place].word * width * columns;
        for (size_t i = 0; i < width; i++) {
            if (slq_all_zero(width, weights + i * width)) {
                continue;
            }
            memcpy(left, z + i * columns, columns * sizeof *z);
            for (size_t j = 0; j < width; j++) {
                if (weights[i * width + j] != 0) {
                    slq_add_scaled(columns, weights[i * width + j], z + j * columns, right);
                }
            }
            left += columns;
            right += columns;
        }
    }
}

/* Adds left' right, both rows x columns, to the quadratic in (theta, 1). */
static void add_outer(siglq_quadratic *quadratic, size_t rows, const double *left,
                      const double *right)
{
    const size_t n = quadratic->unknowns;
    slq_add_product(n, n, rows, 1, slq_transposed(left, n + 1), slq_plain(right, n + 1),
                    quadratic->matrix, n);
    /* The constant follows the vector. */
    slq_add_product(n + 1, 1, rows, 1, slq_transposed(left, n + 1), slq_plain(right + n, n + 1),
                    quadratic->vector, 1);
}

static siglq_status add_part(siglq_context *context, const scheme *self, size_t index, size_t level)
{
    const slq_model *model = &self->model;
    const double *weights = index == 0 ? model->terminal : slq_term_of(model->running, index - 1);
    size_t touched = 0;
    for (size_t i = 0; i < model->width; i++) {
        touched += !slq_all_zero(model->width, weights + i * model->width);
    }
    SLQ_ARENA(arena);
    slq_gram gram;
    double factors[4 * SLQ_MAX_LEVEL + 1];
    SLQ_TRY(part_moments(context, &arena, self, index, level, &gram, factors));
    const size_t row = touched * self->columns;
    const size_t most_rows = slq_min(PANEL, gram.words);
    double *left = SLQ_NEW(&arena, gram.words * row, double);
    double *right = SLQ_NEW(&arena, gram.words * row, double);
    double *panel = SLQ_NEW(&arena, most_rows * gram.words, double);
    double *product = SLQ_NEW(&arena, most_rows * row, double);
    SLQ_TRY(slq_arena_check(context, &arena));

    gather(self, &gram, weights, left, right);
    for (size_t top = 0, count = 0; top < gram.words; top += count) {
        SLQ_TRY(slq_progress(context, "assembling the cost", (double)top / (double)gram.words));
        const slq_gram_row *rows = gram.rows + top;
        const size_t size = rows->end - rows->start;
        count = slq_min(PANEL, rows->end - top);
        for (size_t i = 0; i < count; i++) {
            for (size_t j = 0; j < size; j++) {
                panel[i * size + j] =
                    rows[i].values[j] * factors[rows[i].weight + gram.rows[rows->start + j].weight];
            }
        }
        memset(product, 0, count * row * sizeof *product);
        slq_add_product(count, row, size, 1, slq_plain(panel, size),
                        slq_plain(right + rows->start * row, row), product, row);
        add_outer(self->quadratic, count * touched, left + top * row, product);
    }
    return SIGLQ_OK;
}

/* E[weights' z(t)] pairs the expected signature at t with Z. */
static siglq_status add_constraints(siglq_context *context, const scheme *self)
{
    const size_t width = self->model.width;
    const size_t level = top_level(self->request);
    const size_t words = slq_words(self->model.letters, level);
    SLQ_ARENA(arena);
    double *expected = SLQ_NEW(&arena, words, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    double *row = self->quadratic->rows;
    double time = -1;
    for (const slq_constraint *next = self->request->problem->constraints; next != NULL;
         next = next->next) {
        if (next->time != time) {
            time = next->time;
            SLQ_TRY(slq_driver_expect(context, self->request->driver, time, level, expected));
        }
        for (size_t w = 0; w < words; w++) {
            slq_add_product(1, self->columns, width, expected[w], slq_plain(next->weights, width),
                            slq_plain(self->z + w * width * self->columns, self->columns), row,
                            self->columns);
        }
        row += self->columns;
    }
    return SIGLQ_OK;
}

static siglq_status assemble(siglq_context *context, const slq_request *request,
                             siglq_quadratic *quadratic)
{
    SLQ_ARENA(arena);
    scheme self = {.request = request, .columns = quadratic->unknowns + 1, .quadratic = quadratic};
    const slq_model *model = &self.model;
    SLQ_TRY(slq_model_create(context, &arena, request->problem, SIGLQ_CALCULUS_STRATONOVICH, 1,
                             &self.model));
    const bool closed_form = slq_driver_is_brownian(request->driver);
    const size_t level = closed_form ? 0 : signature_level(request, &(size_t){0});
    double *expected = SLQ_NEW(&arena, slq_words(model->letters, level), double);
    self.z =
        SLQ_NEW(&arena, slq_words(model->letters, top_level(request)) * model->width * self.columns,
                double);
    SLQ_TRY(slq_arena_check(context, &arena));

    for (size_t w = 0; w < quadratic->words; w++) {
        for (size_t k = 0; k < model->controls; k++) {
            self.z[(w * model->width + model->order + k) * self.columns + k * quadratic->words +
                   w] = 1;
        }
    }
    SLQ_TRY(slq_expand_state(context, model, request->state_level, self.columns, self.z));
    SLQ_TRY(add_constraints(context, &self));
    if (!closed_form) {
        SLQ_TRY(slq_driver_expect(context, request->driver, request->driver->source->horizon, level,
                                  expected));
        self.expected = expected;
    }
    for (size_t index = 0; index <= model->running.terms; index++) {
        const part next = describe_part(request, index);
        if (next.present) {
            SLQ_TRY(add_part(context, &self, index, next.level));
        }
    }
    slq_symmetrise(quadratic->unknowns, 0.5, quadratic->matrix, quadratic->unknowns);
    return SIGLQ_OK;
}

const slq_engine slq_truncated_engine = {"the truncated scheme", SLQ_PAPER_NEEDS,
                                         "solve on sampled paths, without a state level",
                                         scratch_bytes, assemble};
