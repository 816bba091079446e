/* Writes the sections of a saved control. What the control lacks has none. */
#include "control/format.h"

#include <string.h>

static void put_count(slq_writer *writer, uint64_t count)
{
    slq_put_integer(writer, SLQ_NUMBER_SIZE, count);
}

/* Returns where the contents start, for end_section(). */
static size_t start_section(slq_writer *writer, const char *tag)
{
    slq_put_bytes(writer, SLQ_TAG_SIZE, tag);
    put_count(writer, 0);
    return writer->size;
}

/* Fills in the length. */
static void end_section(const slq_writer *writer, size_t start)
{
    put_count(&(slq_writer){writer->bytes, start - SLQ_NUMBER_SIZE}, writer->size - start);
}

static void put_counts(slq_writer *writer, const char *tag, size_t length, const size_t *counts)
{
    const size_t start = start_section(writer, tag);
    for (size_t i = 0; i < length; i++) {
        put_count(writer, counts[i]);
    }
    end_section(writer, start);
}

static void put_array(slq_writer *writer, const char *tag, size_t length, const double *values)
{
    if (values != NULL && length > 0) {
        const size_t start = start_section(writer, tag);
        slq_put_reals(writer, length, values);
        end_section(writer, start);
    }
}

static void put_shape(slq_writer *writer, const siglq_control *control)
{
    const slq_features *features = &control->features;
    const size_t counts[SLQ_SHAPE_COUNTS] = {control->controls, features->noises,   features->level,
                                             features->degree,  features->lookback, control->steps,
                                             control->states};
    const size_t start = start_section(writer, "SIZE");
    for (size_t i = 0; i < SLQ_SHAPE_COUNTS; i++) {
        put_count(writer, counts[i]);
    }
    slq_put_reals(writer, 1, &control->horizon);
    for (size_t d = 0; d < features->noises; d++) {
        put_count(writer, features->transforms[d]);
    }
    end_section(writer, start);
    put_array(writer, "SPAN", features->memories, features->spans);
    if (features->inputs > 0) {
        put_counts(writer, "INPT", 2, (size_t[]){features->inputs, features->ignores_inputs});
    }
    if (features->period > 0) {
        put_counts(writer, "SEAS", 2, (size_t[]){features->period, features->cycles});
    }
}

static void put_band(slq_writer *writer, const siglq_control *control, const slq_band *band)
{
    const size_t steps = control->steps;
    const bool facet = band->variable == SLQ_FACET;
    size_t start = start_section(writer, facet ? "FACE" : "BAND");
    if (!facet) {
        put_count(writer, band->variable);
    }
    put_count(writer, band->control);
    slq_put_reals(writer, 1, &band->slack);
    slq_put_reals(writer, facet ? 0 : 2 * (steps + 1), band->limits);
    slq_put_reals(writer, 2 * steps, band->bounds);
    slq_put_reals(writer, band->slopes != NULL ? steps * control->states : 0, band->slopes);
    end_section(writer, start);
    if (band->idle != NULL) {
        start = start_section(writer, "IDLE");
        for (size_t i = 0; i < steps; i++) {
            slq_put_integer(writer, 1, band->idle[i]);
        }
        end_section(writer, start);
    }
}

static void put_feedback(slq_writer *writer, const siglq_control *control)
{
    put_array(writer, "GAIN", control->steps * control->controls * (control->states + 1),
              control->gains);
    if (control->valued > 0) {
        put_counts(writer, "VALU", control->valued, control->valued_noises);
    }
    put_array(writer, "WIDE", siglq_control_get_length(control), control->widths);
    if (control->endless) {
        put_counts(writer, "CARY", 0, NULL);
    }
    for (size_t b = 0; b < control->band_count; b++) {
        put_band(writer, control, &control->bands[b]);
    }
    if (control->sums != 0) {
        const size_t start = start_section(writer, "sums");
        put_count(writer, control->sums);
        end_section(writer, start);
    }
}

static void put_names(slq_writer *writer, const char *tag, size_t count, char *const *names)
{
    for (size_t i = 0; names != NULL && i < count; i++) {
        if (names[i] != NULL) {
            const size_t start = start_section(writer, tag);
            put_count(writer, i);
            slq_put_bytes(writer, strlen(names[i]), names[i]);
            end_section(writer, start);
        }
    }
}

void slq_sections_write(slq_writer *writer, const siglq_control *control)
{
    const size_t columns = slq_features_columns(&control->features);
    put_shape(writer, control);
    put_array(writer, "SQSH", 2 * columns, control->features.squash);
    put_array(writer, "COEF", siglq_control_get_length(control), control->theta);
    if (control->states > 0) {
        put_feedback(writer, control);
    }
    put_names(writer, "name", control->states + control->controls, control->names);
    put_names(writer, "coln", columns, control->column_names);
    put_names(writer, "labl", columns, control->labels);
}
