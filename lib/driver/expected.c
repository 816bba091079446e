/* A driver that is only an expected signature, supplied by the caller. */
#include <math.h>
#include <string.h>

#include "core/check.h"
#include "driver/source.h"
#include "words/words.h"

typedef struct supplied {
    size_t level;
    const double *values;
} supplied;

static siglq_status expect(siglq_context *context, const slq_source *source, double time,
                           size_t level, double *expected)
{
    const supplied *given = source->data;
    if (level > given->level) {
        return SLQ_INVALID(context,
                           "the expected signature has level %zu, but this needs level %zu",
                           given->level, level);
    }
    if (time != 0 && time != source->horizon) {
        return SLQ_INVALID(context,
                           "an expected signature tells nothing of time %g, only of 0 and %g", time,
                           source->horizon);
    }
    const size_t words = slq_words(source->noises + 1, level);
    memset(expected, 0, words * sizeof *expected);
    memcpy(expected, given->values, (time == 0 ? 1 : words) * sizeof *expected);
    return SIGLQ_OK;
}

siglq_status siglq_driver_create_expected(siglq_context *context, size_t noises, double horizon,
                                          const siglq_tensor *expected, siglq_driver **driver)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    SLQ_NOT_NULL(expected);
    const double *values = siglq_tensor_get_values(expected);
    const size_t length = siglq_tensor_get_length(expected);
    if (siglq_tensor_get_letters(expected) != noises + 1) {
        return SLQ_INVALID(context, "expected has %zu letters, but time and %zu noises make %zu",
                           siglq_tensor_get_letters(expected), noises, noises + 1);
    }
    if (fabs(values[0] - 1) > 1e-12) {
        return SLQ_INVALID(context, "expected has %.15g for the empty word, but must have 1",
                           values[0]);
    }
    if (length > 1 && fabs(values[1] - horizon) > slq_horizon_slack(horizon, 0)) {
        return SLQ_INVALID(context,
                           "expected has %.9g for the time letter, but the horizon is %.9g",
                           values[1], horizon);
    }
    SLQ_TRY(slq_check_memory(context, "the driver", sizeof(double) * (double)length));

    SLQ_ARENA(arena);
    const supplied given = {siglq_tensor_get_level(expected),
                            slq_duplicate(&arena, values, length, sizeof *values)};
    const slq_source source = {.noises = noises,
                               .horizon = horizon,
                               .data = slq_duplicate(&arena, &given, 1, sizeof given),
                               .expect = expect};
    return slq_driver_create(context, &arena, &source, 0, driver);
}
