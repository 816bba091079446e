/* The body of saved format 2: sections, each a tag of four letters, the length of its contents, and
 * those. As in PNG, a reader may skip a section that it does not know if its tag starts with a
 * small letter. A control has one saved form, so the reader refuses any other spelling of it. */
#include <string.h>

#include "control/format.h"
#include "core/check.h"

enum {
    TAG = 4,
    NUMBER = 8, /* every count and every real */
    SIZES = 7   /* the counts of the first section */
};

static void start_section(slq_writer *writer, const char *tag, size_t length)
{
    for (size_t i = 0; i < TAG; i++) {
        slq_put_integer(writer, 1, (unsigned char)tag[i]);
    }
    slq_put_integer(writer, NUMBER, length);
}

static void put_array(slq_writer *writer, const char *tag, size_t count, const double *values)
{
    if (count > 0) {
        start_section(writer, tag, NUMBER * count);
        slq_put_reals(writer, count, values);
    }
}

static size_t gain_count(const siglq_control *control)
{
    return control->states > 0 ? control->steps * control->controls * (control->states + 1) : 0;
}

static size_t slope_count(const siglq_control *control, size_t variable)
{
    return variable < control->states ? control->steps * control->states : 0;
}

static size_t band_length(const siglq_control *control, size_t variable)
{
    return NUMBER * (3 + 4 * control->steps + 2 + slope_count(control, variable));
}

void slq_sections_write(slq_writer *writer, const siglq_control *control)
{
    const slq_features *features = &control->features;
    const size_t sizes[SIZES] = {control->controls, features->noises,   features->level,
                                 features->degree,  features->lookback, control->steps,
                                 control->states};
    start_section(writer, "SIZE", NUMBER * (SIZES + 1 + features->noises));
    for (size_t i = 0; i < SIZES; i++) {
        slq_put_integer(writer, NUMBER, sizes[i]);
    }
    slq_put_reals(writer, 1, &control->horizon);
    for (size_t d = 0; d < features->noises; d++) {
        slq_put_integer(writer, NUMBER, features->transforms[d]);
    }
    put_array(writer, "SPAN", features->memories, features->spans);
    put_array(writer, "COEF", siglq_control_get_length(control), control->theta);
    put_array(writer, "GAIN", gain_count(control), control->gains);
    for (size_t b = 0; b < control->band_count; b++) {
        const slq_band *band = &control->bands[b];
        start_section(writer, "BAND", band_length(control, band->variable));
        slq_put_integer(writer, NUMBER, band->variable);
        slq_put_integer(writer, NUMBER, band->control);
        slq_put_reals(writer, 1, &band->slack);
        slq_put_reals(writer, 2 * (control->steps + 1), band->limits);
        slq_put_reals(writer, 2 * control->steps, band->bounds);
        slq_put_reals(writer, slope_count(control, band->variable), band->slopes);
    }
    for (size_t i = 0; control->names != NULL && i < control->states + control->controls; i++) {
        if (control->names[i] != NULL) {
            start_section(writer, "name", NUMBER + strlen(control->names[i]));
            slq_put_integer(writer, NUMBER, i);
            for (const char *next = control->names[i]; *next != '\0'; next++) {
                slq_put_integer(writer, 1, (unsigned char)*next);
            }
        }
    }
}

typedef struct reader {
    siglq_context *context;
    slq_arena *arena;
    siglq_control *control;
    const unsigned char *next; /* section */
    const unsigned char *end;
    const unsigned char *cursor; /* in the contents of the one that is open */
    size_t length;               /* of those */
    size_t unnamed;              /* the first variable that may still get a name */
} reader;

static size_t take_count(reader *self)
{
    const uint64_t value = slq_take_integer(&self->cursor, NUMBER);
    return value < SIZE_MAX ? (size_t)value : SIZE_MAX;
}

static bool is_small(unsigned char letter)
{
    return letter >= 'a' && letter <= 'z';
}

static siglq_status check_frames(siglq_context *context, const unsigned char *at,
                                 const unsigned char *end)
{
    static const char known[][TAG + 1] = {"SIZE", "SPAN", "COEF", "GAIN", "BAND"};
    while (at < end) {
        const unsigned char *tag = at;
        if (end - at < TAG + NUMBER) {
            return SLQ_INVALID(context, "a section is cut short");
        }
        at += TAG;
        const uint64_t length = slq_take_integer(&at, NUMBER);
        if (length > (uint64_t)(end - at)) {
            return SLQ_INVALID(context, "a section is cut short");
        }
        at += length;
        for (size_t i = 0; i < TAG; i++) {
            if (!is_small(tag[i]) && (tag[i] < 'A' || tag[i] > 'Z')) {
                return SLQ_INVALID(context, "a section's tag is not four letters");
            }
        }
        bool readable = is_small(tag[0]);
        for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
            readable |= memcmp(tag, known[i], TAG) == 0;
        }
        if (!readable) {
            return SLQ_FAIL(
                context, SIGLQ_NEWER_FORMAT,
                "the saved control has a section, %.4s, that siglq %s does not know and "
                "cannot run without",
                (const char *)tag, siglq_version_get_string());
        }
    }
    return SIGLQ_OK;
}

/* Opens the next section that cannot be skipped, if it has this tag. */
static bool open_section(reader *self, const char *tag)
{
    while (self->next < self->end) {
        const bool wanted = memcmp(self->next, tag, TAG) == 0;
        if (!wanted && (!is_small(self->next[0]) || memcmp(self->next, "name", TAG) == 0)) {
            return false;
        }
        self->cursor = self->next + TAG;
        self->length = take_count(self);
        self->next = self->cursor + self->length;
        if (wanted) {
            return true;
        }
    }
    return false;
}

static siglq_status wrong_section(const reader *self, const char *tag)
{
    return SLQ_INVALID(self->context, "its section %s is missing, or has the wrong length", tag);
}

static siglq_status read_shape(reader *self)
{
    siglq_control *control = self->control;
    slq_features *features = &control->features;
    if (!open_section(self, "SIZE") || self->length < (size_t)NUMBER * (SIZES + 1)) {
        return wrong_section(self, "SIZE");
    }
    size_t *const sizes[SIZES] = {&control->controls, &features->noises,   &features->level,
                                  &features->degree,  &features->lookback, &control->steps,
                                  &control->states};
    for (size_t i = 0; i < SIZES; i++) {
        *sizes[i] = take_count(self);
    }
    slq_take_reals(&self->cursor, 1, &control->horizon);
    SLQ_TRY(slq_check_noise(self->context, features->noises, control->horizon));
    SLQ_TRY(
        slq_check_range(self->context, "the noise degree", features->degree, 0, features->level));
    SLQ_TRY(slq_check_range(self->context, "the look-back", features->lookback, 0, UINT32_MAX));
    SLQ_TRY(slq_check_range(self->context, "steps", control->steps, 0, UINT32_MAX));
    if (self->length != NUMBER * (SIZES + 1 + features->noises)) {
        return wrong_section(self, "SIZE");
    }
    siglq_transform *transforms = SLQ_NEW(self->arena, features->noises, siglq_transform);
    SLQ_TRY(slq_arena_check(self->context, self->arena));
    for (size_t d = 0; d < features->noises; d++) {
        const size_t transform = take_count(self);
        SLQ_TRY(slq_check_range(self->context, "transform", transform, 0, SIGLQ_TRANSFORM_SUM));
        transforms[d] = (siglq_transform)transform;
    }
    features->transforms = transforms;
    if (features->degree > 0 && open_section(self, "SPAN")) {
        features->memories = self->length / NUMBER;
        if (self->length % NUMBER != 0 || features->memories == 0 ||
            features->memories > SLQ_MAX_MEMORIES) {
            return wrong_section(self, "SPAN");
        }
        slq_take_reals(&self->cursor, features->memories, features->spans);
    }
    return slq_control_check_shape(self->context, control);
}

/* The count is a double, as a damaged shape could make it overflow. */
static siglq_status read_array(reader *self, const char *tag, double count, double **values)
{
    if (!open_section(self, tag) || (double)self->length != NUMBER * count) {
        return wrong_section(self, tag);
    }
    *values = SLQ_NEW(self->arena, (size_t)count, double);
    SLQ_TRY(slq_arena_check(self->context, self->arena));
    slq_take_reals(&self->cursor, (size_t)count, *values);
    return slq_check_finite(self->context, tag, *values, (size_t)count);
}

static siglq_status check_band(siglq_context *context, const siglq_control *control,
                               const slq_band *band)
{
    const size_t steps = control->steps;
    SLQ_TRY(slq_check_range(context, "a limit's control", band->control, 0, control->controls - 1));
    if (!(band->slack >= 0 && band->slack < HUGE_VAL)) {
        return SLQ_INVALID(context, "a limit's slack is %g, but must be finite and not negative",
                           band->slack);
    }
    bool as_stated = band->variable == control->states + band->control;
    for (size_t i = 0; i <= steps; i++) {
        const double *limits = band->limits + 2 * i;
        const double *bounds = band->bounds + 2 * slq_min(i, steps - 1);
        SLQ_TRY(slq_check_bounds(context, limits[0], limits[1]));
        SLQ_TRY(slq_check_bounds(context, bounds[0], bounds[1]));
        as_stated &= bounds[0] == limits[0] && bounds[1] == limits[1];
    }
    if (band->variable >= control->states && !as_stated) {
        return SLQ_INVALID(context, "a control is not clipped to the limits that it states");
    }
    return slq_check_finite(context, "slopes", band->slopes, slope_count(control, band->variable));
}

static siglq_status read_band(reader *self)
{
    siglq_context *context = self->context;
    siglq_control *control = self->control;
    const size_t steps = control->steps;
    const size_t variable = self->length >= NUMBER ? take_count(self) : 0;
    if (self->length != band_length(control, variable)) {
        return wrong_section(self, "BAND");
    }
    slq_band *band = &control->bands[control->band_count];
    SLQ_TRY(slq_check_range(context, "a limit's variable", variable,
                            control->band_count > 0 ? band[-1].variable + 1 : 0,
                            control->states + control->controls - 1));
    *band = slq_band_create(self->arena, control, variable);
    SLQ_TRY(slq_arena_check(context, self->arena));
    control->band_count++;
    band->control = take_count(self);
    slq_take_reals(&self->cursor, 1, &band->slack);
    slq_take_reals(&self->cursor, 2 * (steps + 1), band->limits);
    slq_take_reals(&self->cursor, 2 * steps, band->bounds);
    slq_take_reals(&self->cursor, slope_count(control, variable), band->slopes);
    return check_band(context, control, band);
}

static siglq_status read_name(reader *self)
{
    siglq_control *control = self->control;
    const size_t variables = control->states + control->controls;
    if (self->length <= NUMBER || self->length > NUMBER + SLQ_MAX_NAME ||
        memchr(self->cursor + NUMBER, '\0', self->length - NUMBER) != NULL) {
        return wrong_section(self, "name");
    }
    const size_t variable = take_count(self);
    SLQ_TRY(slq_check_range(self->context, "a name's variable", variable, self->unnamed,
                            variables - 1));
    self->unnamed = variable + 1;
    if (control->names == NULL) {
        control->names = SLQ_NEW(self->arena, variables, char *);
    }
    char *name = SLQ_NEW(self->arena, self->length - NUMBER + 1, char);
    SLQ_TRY(slq_arena_check(self->context, self->arena));
    control->names[variable] = memcpy(name, self->cursor, self->length - NUMBER);
    return SIGLQ_OK;
}

siglq_status slq_sections_read(siglq_context *context, slq_arena *arena, const unsigned char *bytes,
                               size_t size, siglq_control *control)
{
    reader self = {context, arena, control, bytes, bytes + size, NULL, 0, 0};
    *control = (siglq_control){.controls = 0};
    SLQ_TRY(check_frames(context, self.next, self.end));
    SLQ_TRY(read_shape(&self));
    const double controls = (double)control->controls;
    SLQ_TRY(read_array(&self, "COEF", controls * slq_features_estimate(&control->features),
                       &control->theta));
    if (control->states > 0) {
        SLQ_TRY(read_array(&self, "GAIN",
                           (double)control->steps * controls * (double)(control->states + 1),
                           &control->gains));
        control->bands = SLQ_NEW(arena, control->states + control->controls + 1, slq_band);
        SLQ_TRY(slq_arena_check(context, arena));
        while (open_section(&self, "BAND")) {
            SLQ_TRY(read_band(&self));
        }
    }
    while (open_section(&self, "name")) {
        SLQ_TRY(read_name(&self));
    }
    return self.next == self.end ? SIGLQ_OK : SLQ_INVALID(context, "a section is out of place");
}
