/* Brownian motion in closed form. */
#include "driver/brownian.h"

#include "core/check.h"
#include "driver/source.h"

slq_drift slq_word_drift(size_t letters, size_t word)
{
    if (word == 0) {
        return (slq_drift){0, 0};
    }
    const size_t parent = slq_parent(letters, word);
    const size_t last = slq_last_letter(letters, word);
    if (last == 0) {
        return (slq_drift){parent, 1};
    }
    if (parent > 0 && slq_last_letter(letters, parent) == last) {
        return (slq_drift){slq_parent(letters, parent), 0.5};
    }
    return (slq_drift){0, 0};
}

size_t slq_word_weight(size_t letters, size_t word)
{
    size_t weight = 0;
    for (; word > 0; word = slq_parent(letters, word)) {
        weight += slq_last_letter(letters, word) == 0 ? 2 : 1;
    }
    return weight;
}

void slq_brownian_signature(size_t letters, size_t level, double time, double *expected)
{
    const size_t words = slq_words(letters, level);
    expected[0] = 1;
    for (size_t w = 1; w < words; w++) {
        const slq_drift drift = slq_word_drift(letters, w);
        const double rate = drift.factor * expected[drift.word];
        expected[w] = rate == 0 ? 0 : rate * time * 2 / (double)slq_word_weight(letters, w);
    }
}

static siglq_status expect(siglq_context *context, const slq_source *source, double time,
                           size_t level, double *expected)
{
    (void)context;
    slq_brownian_signature(source->noises + 1, level, time, expected);
    return SIGLQ_OK;
}

slq_source slq_brownian_source(size_t noises, double horizon)
{
    return (slq_source){.noises = noises,
                        .horizon = horizon,
                        .brownian = true,
                        .transforms = slq_differences,
                        .expect = expect};
}

siglq_status siglq_driver_create_brownian(siglq_context *context, size_t noises, double horizon,
                                          siglq_driver **driver)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    SLQ_ARENA(arena);
    const slq_source source = slq_brownian_source(noises, horizon);
    return slq_driver_create(context, &arena, &source, 0, driver);
}
