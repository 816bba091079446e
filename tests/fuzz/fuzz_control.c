/* Fuzzes the loader of saved controls, as given and with the length and the checksum repaired.
 * Whatever loads must save to the same bytes, less any that were skipped, and must run live. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <siglq/control.h>

#include "../control/seal.h"
#include "harness.h"

enum {
    MOST = 1024,      /* states, controls or columns */
    MOST_HISTORY = 8, /* ticks */
    TICKS = 4
};

/* The saved form, which the caller frees. */
static uint8_t *save(siglq_context *context, const siglq_control *control)
{
    const size_t size = siglq_control_get_saved_size(control);
    uint8_t *saved = malloc(size);
    require(saved != NULL && siglq_control_save_buffer(context, control, saved, size) == SIGLQ_OK);
    return saved;
}

static void check_saving(siglq_context *context, const siglq_control *control, const uint8_t *bytes,
                         size_t size)
{
    const size_t kept = siglq_control_get_saved_size(control);
    uint8_t *saved = save(context, control);
    require(kept < size || (kept == size && memcmp(saved, bytes, size) == 0));
    siglq_control *again = NULL;
    require(siglq_control_load_buffer(context, saved, kept, &again) == SIGLQ_OK &&
            siglq_control_get_saved_size(again) == kept);
    uint8_t *saved_again = save(context, again);
    require(memcmp(saved_again, saved, kept) == 0);
    free(saved_again);
    free(saved);
    siglq_control_free(again);
}

/* A control is finite, and within its own limits at one of the samples. */
static void check_output(const siglq_control *control, const double *u)
{
    for (size_t k = 0; k < siglq_control_get_controls(control); k++) {
        const double *limits = siglq_control_get_limits(control, SIGLQ_VARIABLE_CONTROL, k);
        bool within = limits == NULL;
        for (size_t i = 0; !within && i < siglq_control_get_steps(control); i++) {
            within = limits[2 * i] <= u[k] && u[k] <= limits[2 * i + 1];
        }
        require(within && isfinite(u[k]));
    }
}

/* Ticks may be refused, since the coefficients, the horizon and the look-back are anything. */
static void run_live(siglq_context *context, const siglq_control *control)
{
    static double inputs[MOST + MOST_HISTORY];
    static double u[MOST];
    const size_t columns = siglq_control_get_noises(control) + siglq_control_get_inputs(control);
    siglq_live *live = NULL;
    const siglq_status status = siglq_live_create(context, control, &live);
    require(status == SIGLQ_OK || status == SIGLQ_OVER_LIMIT);
    for (size_t i = 0; i < MOST + MOST_HISTORY; i++) {
        inputs[i] = (double)(1 + i % 5) / 2;
    }
    for (size_t i = 0; live != NULL && i < MOST_HISTORY; i++) {
        require(siglq_live_push_history(context, live, (double)i - MOST_HISTORY, inputs + i,
                                        columns) == SIGLQ_OK);
    }
    for (size_t i = 0; live != NULL && i < TICKS; i++) {
        const double time = (double)i / (TICKS - 1) * siglq_control_get_horizon(control);
        if (siglq_live_push_state(context, live, time, inputs + i, columns, inputs + 2 * i,
                                  siglq_control_get_states(control), u,
                                  siglq_control_get_controls(control), NULL) == SIGLQ_OK) {
            check_output(control, u);
        }
    }
    siglq_live_free(live);
}

static void load(const uint8_t *bytes, size_t size)
{
    struct session *session = fuzz_start();
    siglq_control *control = NULL;
    if (session_check(session, NULL,
                      siglq_control_load_buffer(session->context, bytes, size, &control))) {
        check_saving(session->context, control, bytes, size);
        run_live(session->context, control);
    }
    fuzz_finish(control != NULL);
    siglq_control_free(control);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0) {
        load(data, size);
    }
    uint8_t *repaired = size >= SECTIONS_AT + CHECKSUM_SIZE ? malloc(size) : NULL;
    if (repaired != NULL) {
        seal(memcpy(repaired, data, size), size);
        load(repaired, size);
        free(repaired);
    }
    return 0;
}
