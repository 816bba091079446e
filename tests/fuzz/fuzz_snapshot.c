/* Fuzzes the loader of snapshots, as given and with the checksum repaired. Whatever loads must
 * tick, and a handle loaded from its own snapshot must tick alike. */
#include <stdlib.h>
#include <string.h>

#include "../control/seal.h"
#include "control/handle.h"
#include "harness.h"

enum {
    STEPS = 4,
    COLUMNS = 3,
    CAPACITY = 4096
};

/* With carry and a season, or with only a look-back. */
static siglq_control *new_control(siglq_context *context, bool endless)
{
    static const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LOG, SIGLQ_TRANSFORM_SUM,
                                                 SIGLQ_TRANSFORM_INPUT};
    static const double squash[2 * COLUMNS] = {0, 1, 0, 2, 1, 3};
    double coefficients[100];
    for (size_t i = 0; i < sizeof coefficients / sizeof *coefficients; i++) {
        coefficients[i] = 1 / (double)(i + 1);
    }
    char label[] = "price";
    const siglq_control shape = {.controls = 1,
                                 .horizon = STEPS,
                                 .features = {.noises = 2,
                                              .level = 2,
                                              .degree = 2,
                                              .memories = 1,
                                              .spans = {2},
                                              .lookback = 3,
                                              .inputs = 1,
                                              .period = endless ? 2 : 0,
                                              .cycles = endless ? 2 : 0,
                                              .transforms = transforms,
                                              .squash = endless ? squash : NULL},
                                 .theta = coefficients,
                                 .steps = STEPS,
                                 .states = 1,
                                 .gains = coefficients,
                                 .endless = endless,
                                 .labels = (char *[]){label, NULL, NULL}};
    siglq_control *control = NULL;
    require(siglq_control_copy(context, &shape, &control) == SIGLQ_OK);
    return control;
}

/* Ticks may be refused, since the times so far are anything. */
static void tick_alike(siglq_context *context, siglq_live *first, siglq_live *second)
{
    for (size_t i = 0; i < 20; i += 1 + i % 3) {
        const double observation[COLUMNS] = {(double)(1 + i), -1, 2};
        double u[2] = {0, 0};
        unsigned flags[2] = {0, 0};
        const siglq_status status = siglq_live_push_state(context, first, (double)i, observation,
                                                          COLUMNS, observation, 1, u, 1, flags);
        require(siglq_live_push_state(context, second, (double)i, observation, COLUMNS, observation,
                                      1, u + 1, 1, flags + 1) == status);
        require(isfinite(u[0]) && u[0] == u[1] && flags[0] == flags[1]);
    }
}

static void load(siglq_context *context, const siglq_control *control, const uint8_t *bytes,
                 size_t size)
{
    siglq_live *live = NULL;
    const siglq_status status = siglq_live_load_snapshot(context, control, bytes, size, &live);
    require((status == SIGLQ_OK) == (live != NULL));
    uint8_t saved[CAPACITY];
    if (live != NULL &&
        siglq_live_save_snapshot(context, live, saved, sizeof saved, &size) == SIGLQ_OK) {
        siglq_live *again = NULL;
        require(siglq_live_load_snapshot(context, control, saved, size, &again) == SIGLQ_OK);
        tick_alike(context, live, again);
        siglq_live_free(again);
    }
    siglq_live_free(live);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    siglq_context *context = fuzz_start()->context;
    uint8_t *repaired = size >= SECTIONS_AT + CHECKSUM_SIZE ? malloc(size) : NULL;
    if (repaired != NULL) {
        seal(memcpy(repaired, data, size), size);
    }
    for (int endless = 0; size > 0 && endless < 2; endless++) {
        siglq_control *control = new_control(context, endless);
        load(context, control, data, size);
        if (repaired != NULL) {
            load(context, control, repaired, size);
        }
        siglq_control_free(control);
    }
    free(repaired);
    fuzz_finish(true);
    return 0;
}
