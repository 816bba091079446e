/* The controls among which cross-validation chooses. An automatic level tries three families:
 *
 *     linear in the noise, to a high level, for a long and smooth memory;
 *     linear in the noise and in its memories, for a fine recent one;
 *     words of any degree, to a low level, for limits, payoffs and noise that multiplies. */
#include "fit/candidates.h"

#include <string.h>

#include "core/check.h"
#include "driver/survey.h"
#include "fit/fit.h"

enum {
    LINEAR_LEVEL = 8,
    MEMORY_LEVEL = 4,
    WHOLE_LEVEL = 5,
    /* Past these a fit costs more time than a user who gave no level expects. */
    MOST_WORDS = 160,
    MOST_UNKNOWNS = 1300
};

static const double SPANS[] = {2, 8, 32};
static const double FINE_RIDGES[] = {0,
                                     1e-8,
                                     1e-6,
                                     1e-5,
                                     1e-4,
                                     3e-4,
                                     1e-3,
                                     3e-3,
                                     0.01,
                                     0.03,
                                     0.1,
                                     0.3,
                                     1,
                                     3,
                                     10,
                                     30,
                                     100,
                                     1e3,
                                     SLQ_ENDLESS_RIDGE};
static const double COARSE_RIDGES[] = {0, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 1, 10, SLQ_ENDLESS_RIDGE};

typedef struct lister {
    const siglq_context *context;
    const siglq_solver *solver;
    const slq_request *request;
    slq_candidates *candidates;
} lister;

slq_features slq_candidate_features(const slq_candidates *candidates, size_t shape)
{
    slq_features features = candidates->families[candidates->shapes[shape].family];
    features.level = candidates->shapes[shape].level;
    features.degree = candidates->shapes[shape].degree;
    return features;
}

static bool is_affordable(const lister *self, const slq_features *features)
{
    slq_request request = *self->request;
    request.control.features = *features;
    const bool small =
        slq_features_estimate(features) - (double)slq_features_extras(features) <= MOST_WORDS &&
        slq_unknowns_estimate(&request) <= MOST_UNKNOWNS;
    /* However many the controls and the noises, the first family must be able to see the noise. */
    const bool least = features->level == 1 && self->candidates->family_count == 0;
    return (small || least) && slq_memory_fits(self->context, slq_fit_need(&request, self->solver));
}

/* Adds the family of `features`, at the highest level that is affordable, with a shape for each
 * level from `least_level` on and each degree from `least_degree` on. */
static void add_family(const lister *self, slq_features features, size_t least_level,
                       size_t least_degree)
{
    slq_candidates *candidates = self->candidates;
    while (features.level > 0 && !is_affordable(self, &features)) {
        features.level--;
    }
    for (size_t level = least_level; level <= features.level; level++) {
        const size_t most = slq_min(features.degree, level);
        for (size_t degree = slq_min(least_degree, most); degree <= most; degree++) {
            candidates->shapes[candidates->shape_count++] =
                (slq_shape_choice){candidates->family_count, level, degree};
        }
    }
    if (features.level >= least_level) {
        candidates->families[candidates->family_count++] = features;
    }
}

/* The steps of the paths' even grid, or 0 if they have none. */
static siglq_status find_grid(siglq_context *context, const slq_request *request, size_t *steps)
{
    const slq_source *source = request->driver->source;
    SLQ_TRY(slq_count_steps(context, request->driver, steps));
    if (source->even || request->control.steps > 0) {
        return SIGLQ_OK;
    }
    SLQ_ARENA(arena);
    double *moments = SLQ_NEW(&arena, (source->noises + 1) * source->noises, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    const siglq_status status =
        slq_survey(context, &request->ranks, request->driver, source->noises, *steps, moments);
    *steps = status == SIGLQ_OK ? *steps : 0;
    return status == SIGLQ_INVALID_ARGUMENT ? SIGLQ_OK : status;
}

siglq_status slq_candidates_list(siglq_context *context, const siglq_solver *solver,
                                 const slq_request *request, slq_candidates *candidates)
{
    slq_features features = request->control.features;
    if (solver->level_rule != SLQ_LEVEL_AUTO) {
        *candidates = (slq_candidates){.family_count = 1,
                                       .families = {features},
                                       .shape_count = 1,
                                       .shapes = {{0, features.level, features.degree}},
                                       .ridge_count = sizeof FINE_RIDGES / sizeof *FINE_RIDGES,
                                       .ridges = FINE_RIDGES};
        return SIGLQ_OK;
    }
    const bool given = solver->has_ridge && !solver->auto_ridge;
    *candidates =
        (slq_candidates){.ridge_count = given ? 1 : sizeof COARSE_RIDGES / sizeof *COARSE_RIDGES,
                         .ridges = given ? &solver->ridge : COARSE_RIDGES};
    const lister self = {context, solver, request, candidates};
    features.level = LINEAR_LEVEL;
    features.degree = solver->has_degree ? solver->degree : 1;
    features.memories = solver->memories; /* building level 0 has dropped them */
    add_family(&self, features, 0, features.degree);

    if (!solver->has_memory && features.degree > 0) {
        size_t steps = 0;
        SLQ_TRY(find_grid(context, request, &steps));
        slq_features recent = features;
        recent.level = MEMORY_LEVEL;
        memcpy(recent.spans, SPANS, sizeof SPANS);
        while (recent.memories < sizeof SPANS / sizeof *SPANS &&
               SPANS[recent.memories] < (double)(steps + features.lookback)) {
            recent.memories++;
        }
        if (recent.memories > 0) {
            add_family(&self, recent, 1, features.degree);
        }
    }
    if (!solver->has_degree) {
        features.level = features.degree = WHOLE_LEVEL;
        add_family(&self, features, 2, 2);
    }
    return SIGLQ_OK;
}
