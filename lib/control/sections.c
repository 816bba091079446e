/* Reads the body of saved format 2, and checks every field. A control has one saved form, so any
 * other spelling of it is refused.
 *
 * A section is a tag of four letters, the length of its contents, and those. As in PNG, a reader
 * may skip a section that it does not know if its tag starts with a small letter. So a tag has a
 * capital if the control would run wrongly without the section. */
#include "control/format.h"

#include <string.h>

#include "core/check.h"

enum {
    TAG = SLQ_TAG_SIZE,
    NUMBER = SLQ_NUMBER_SIZE
};

static const char KNOWN[][TAG + 1] = {"SIZE", "SPAN", "INPT", "SEAS", "SQSH", "COEF",
                                      "GAIN", "VALU", "WIDE", "CARY", "BAND", "FACE",
                                      "IDLE", "sums", "name", "coln", "labl"};

typedef struct reader {
    siglq_context *context;
    slq_arena *arena;
    siglq_control *control;
    const unsigned char *next; /* section */
    const unsigned char *end;
    size_t sections;             /* that are known, and so not skipped */
    const char *tag;             /* of the one last asked for */
    const unsigned char *cursor; /* in the contents of the one that is open */
    size_t length;               /* of those */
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

static bool is_known(const unsigned char *tag)
{
    for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++) {
        if (memcmp(tag, KNOWN[i], TAG) == 0) {
            return true;
        }
    }
    return false;
}

static siglq_status check_frames(reader *self)
{
    siglq_context *context = self->context;
    for (const unsigned char *at = self->next; at < self->end;) {
        const unsigned char *tag = at;
        if (self->end - at < TAG + NUMBER) {
            return SLQ_INVALID(context, "a section is cut short");
        }
        at += TAG;
        const uint64_t length = slq_take_integer(&at, NUMBER);
        if (length > (uint64_t)(self->end - at)) {
            return SLQ_INVALID(context, "a section is cut short");
        }
        at += length;
        for (size_t i = 0; i < TAG; i++) {
            if (!is_small(tag[i]) && (tag[i] < 'A' || tag[i] > 'Z')) {
                return SLQ_INVALID(context, "a section's tag is not four letters");
            }
        }
        if (is_known(tag)) {
            self->sections++;
        } else if (!is_small(tag[0])) {
            return SLQ_FAIL(
                context, SIGLQ_NEWER_FORMAT,
                "the saved control has a section, %.4s, that siglq %s does not know and "
                "cannot run without",
                (const char *)tag, siglq_version_get_string());
        }
    }
    return SIGLQ_OK;
}

/* Opens the next known section, if it has this tag. */
static bool open_section(reader *self, const char *tag)
{
    self->tag = tag;
    while (self->next < self->end) {
        const bool found = memcmp(self->next, tag, TAG) == 0;
        if (!found && is_known(self->next)) {
            return false;
        }
        self->cursor = self->next + TAG;
        self->length = take_count(self);
        self->next = self->cursor + self->length;
        if (found) {
            return true;
        }
    }
    return false;
}

static siglq_status wrong_section(const reader *self)
{
    return SLQ_INVALID(self->context, "its section %s is missing, or has the wrong length",
                       self->tag);
}

/* The count is a double, as a damaged shape could make it overflow. */
static siglq_status expect_numbers(const reader *self, double count)
{
    return (double)self->length == NUMBER * count ? SIGLQ_OK : wrong_section(self);
}

static siglq_status take_array(reader *self, double count, double **values)
{
    SLQ_TRY(expect_numbers(self, count));
    *values = SLQ_NEW(self->arena, (size_t)count, double);
    SLQ_TRY(slq_arena_check(self->context, self->arena));
    slq_take_reals(&self->cursor, (size_t)count, *values);
    return slq_check_finite(self->context, self->tag, *values, (size_t)count);
}

static siglq_status read_array(reader *self, const char *tag, double count, double **values)
{
    return open_section(self, tag) ? take_array(self, count, values) : wrong_section(self);
}

static siglq_status read_sizes(reader *self)
{
    siglq_context *context = self->context;
    siglq_control *control = self->control;
    slq_features *features = &control->features;
    if (!open_section(self, "SIZE") || self->length / NUMBER <= SLQ_SHAPE_COUNTS) {
        return wrong_section(self);
    }
    size_t *const counts[SLQ_SHAPE_COUNTS] = {
        &control->controls,  &features->noises, &features->level, &features->degree,
        &features->lookback, &control->steps,   &control->states};
    for (size_t i = 0; i < SLQ_SHAPE_COUNTS; i++) {
        *counts[i] = take_count(self);
    }
    slq_take_reals(&self->cursor, 1, &control->horizon);
    SLQ_TRY(slq_check_noise(context, features->noises, control->horizon));
    SLQ_TRY(slq_check_range(context, "the noise degree", features->degree, 0, features->level));
    SLQ_TRY(slq_check_range(context, "the look-back", features->lookback, 0, UINT32_MAX));
    SLQ_TRY(slq_check_range(context, "steps", control->steps, 0, UINT32_MAX));
    SLQ_TRY(expect_numbers(self, (double)(SLQ_SHAPE_COUNTS + 1 + features->noises)));
    /* Whatever columns follow the noises are inputs. */
    siglq_transform *transforms =
        slq_repeat_transform(self->arena, SIGLQ_TRANSFORM_INPUT, SLQ_MAX_DIMENSION);
    SLQ_TRY(slq_arena_check(context, self->arena));
    for (size_t d = 0; d < features->noises; d++) {
        const size_t transform = take_count(self);
        SLQ_TRY(slq_check_range(context, "transform", transform, 0, SIGLQ_TRANSFORM_SUM));
        transforms[d] = (siglq_transform)transform;
    }
    features->transforms = transforms;
    return SIGLQ_OK;
}

static siglq_status read_squash(reader *self)
{
    slq_features *features = &self->control->features;
    const size_t columns = slq_features_columns(features);
    double *squash = NULL;
    SLQ_TRY(take_array(self, 2 * (double)columns, &squash));
    for (size_t c = 0; c < columns; c++) {
        SLQ_TRY(slq_check_positive(self->context, "the scale of a squash", squash[2 * c + 1]));
    }
    features->squash = squash;
    return SIGLQ_OK;
}

static siglq_status read_features(reader *self)
{
    siglq_context *context = self->context;
    slq_features *features = &self->control->features;
    if (features->degree > 0 && open_section(self, "SPAN")) {
        features->memories = slq_max(1, slq_min(self->length / NUMBER, SLQ_MAX_MEMORIES));
        SLQ_TRY(expect_numbers(self, (double)features->memories));
        slq_take_reals(&self->cursor, features->memories, features->spans);
    }
    if (open_section(self, "INPT")) {
        SLQ_TRY(expect_numbers(self, 2));
        features->inputs = take_count(self);
        const size_t ignored = take_count(self);
        SLQ_TRY(slq_check_range(context, "inputs", features->inputs, 1,
                                SLQ_MAX_DIMENSION - features->noises));
        SLQ_TRY(slq_check_range(context, "the flag of ignored inputs", ignored, 0, 1));
        features->ignores_inputs = ignored == 1;
    }
    if (open_section(self, "SEAS")) {
        SLQ_TRY(expect_numbers(self, 2));
        features->period = take_count(self);
        features->cycles = take_count(self);
        SLQ_TRY(slq_check_season(context, features->period, features->cycles));
    }
    return open_section(self, "SQSH") ? read_squash(self) : SIGLQ_OK;
}

static siglq_status read_valued_noises(reader *self)
{
    siglq_control *control = self->control;
    control->valued = slq_max(1, slq_min(self->length / NUMBER, control->states));
    SLQ_TRY(expect_numbers(self, (double)control->valued));
    control->valued_noises = SLQ_NEW(self->arena, control->valued, size_t);
    SLQ_TRY(slq_arena_check(self->context, self->arena));
    for (size_t i = 0, least = 0; i < control->valued; i++) {
        const size_t noise = take_count(self);
        SLQ_TRY(slq_check_range(self->context, "a noise in the gain", noise, least,
                                control->features.noises - 1));
        control->valued_noises[i] = noise;
        least = noise + 1;
    }
    return SIGLQ_OK;
}

static siglq_status check_pairs(siglq_context *context, const double *pairs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        SLQ_TRY(slq_check_bounds(context, pairs[2 * i], pairs[2 * i + 1]));
    }
    return SIGLQ_OK;
}

static siglq_status check_own_band(siglq_context *context, const siglq_control *control,
                                   const slq_band *band)
{
    bool as_stated = band->variable == control->states + band->control;
    for (size_t i = 0; i <= control->steps; i++) {
        const double *limits = band->limits + 2 * i;
        const double *bounds = band->bounds + 2 * slq_min(i, control->steps - 1);
        as_stated &= bounds[0] == limits[0] && bounds[1] == limits[1];
    }
    return as_stated
               ? SIGLQ_OK
               : SLQ_INVALID(context, "a control is not clipped to the limits that it states");
}

static siglq_status read_idle_steps(reader *self, slq_band *band)
{
    const size_t steps = self->control->steps;
    if (self->length != steps) {
        return wrong_section(self);
    }
    band->idle = SLQ_NEW(self->arena, steps, bool);
    SLQ_TRY(slq_arena_check(self->context, self->arena));
    for (size_t i = 0; i < steps; i++) {
        SLQ_TRY(slq_check_range(self->context, "the flag of an idle step", self->cursor[i], 0, 1));
        band->idle[i] = self->cursor[i] == 1;
    }
    return SIGLQ_OK;
}

/* Reads the open band, from after its variable. */
static siglq_status read_band(reader *self, size_t variable)
{
    siglq_context *context = self->context;
    siglq_control *control = self->control;
    const size_t steps = control->steps;
    const bool facet = variable == SLQ_FACET;
    const bool own = !facet && variable >= control->states;
    const size_t samples = facet ? 0 : steps + 1;
    const size_t slopes = own ? 0 : steps * control->states;
    const size_t fields = facet ? 2 : 3;
    SLQ_TRY(expect_numbers(self, (double)(fields + 2 * samples + 2 * steps + slopes)));
    slq_band *band = &control->bands[control->band_count++];
    *band = slq_band_create(self->arena, control, variable);
    SLQ_TRY(slq_arena_check(context, self->arena));
    band->control = take_count(self);
    slq_take_reals(&self->cursor, 1, &band->slack);
    slq_take_reals(&self->cursor, 2 * samples, band->limits);
    slq_take_reals(&self->cursor, 2 * steps, band->bounds);
    slq_take_reals(&self->cursor, slopes, band->slopes);

    SLQ_TRY(slq_check_range(context, "a limit's control", band->control, 0, control->controls - 1));
    if (!(band->slack >= 0 && band->slack < HUGE_VAL)) {
        return SLQ_INVALID(context, "a limit's slack is %g, but must be finite and not negative",
                           band->slack);
    }
    SLQ_TRY(check_pairs(context, band->limits, samples));
    SLQ_TRY(check_pairs(context, band->bounds, steps));
    SLQ_TRY(slq_check_finite(context, "slopes", band->slopes, slopes));
    if (own) {
        return check_own_band(context, control, band);
    }
    return open_section(self, "IDLE") ? read_idle_steps(self, band) : SIGLQ_OK;
}

/* The variables rise, and no facet follows a control's own band, which therefore always holds. */
static siglq_status read_bands(reader *self)
{
    siglq_control *control = self->control;
    control->bands = SLQ_NEW(self->arena, self->sections, slq_band);
    SLQ_TRY(slq_arena_check(self->context, self->arena));
    for (size_t least = 0;;) {
        size_t variable = SLQ_FACET;
        if (open_section(self, "BAND")) {
            if (self->length < NUMBER) {
                return wrong_section(self);
            }
            variable = take_count(self);
            SLQ_TRY(slq_check_range(self->context, "a limit's variable", variable, least,
                                    control->states + control->controls - 1));
            least = variable + 1;
        } else if (least > control->states || !open_section(self, "FACE")) {
            return SIGLQ_OK;
        }
        SLQ_TRY(read_band(self, variable));
    }
}

static siglq_status read_feedback(reader *self, double coefficients)
{
    siglq_control *control = self->control;
    const double rows = (double)control->steps * (double)control->controls;
    SLQ_TRY(read_array(self, "GAIN", rows * (double)(control->states + 1), &control->gains));
    if (open_section(self, "VALU")) {
        SLQ_TRY(read_valued_noises(self));
    }
    if (open_section(self, "WIDE")) {
        SLQ_TRY(take_array(self, coefficients, &control->widths));
    }
    if (open_section(self, "CARY")) {
        SLQ_TRY(expect_numbers(self, 0));
        control->endless = true;
    }
    SLQ_TRY(read_bands(self));
    if (open_section(self, "sums")) {
        SLQ_TRY(expect_numbers(self, 1));
        control->sums = slq_take_integer(&self->cursor, NUMBER);
    }
    return SIGLQ_OK;
}

/* Reads the names of any of `count` things, each of at most `longest` bytes. */
static siglq_status read_names(reader *self, const char *tag, size_t count, size_t longest,
                               char ***names)
{
    for (size_t least = 0; open_section(self, tag);) {
        if (self->length <= NUMBER || self->length - NUMBER > longest ||
            memchr(self->cursor + NUMBER, '\0', self->length - NUMBER) != NULL) {
            return wrong_section(self);
        }
        const size_t index = take_count(self);
        SLQ_TRY(slq_check_range(self->context, "a name's index", index, least, count - 1));
        least = index + 1;
        if (*names == NULL) {
            *names = SLQ_NEW(self->arena, count, char *);
        }
        char *name = SLQ_NEW(self->arena, self->length - NUMBER + 1, char);
        SLQ_TRY(slq_arena_check(self->context, self->arena));
        (*names)[index] = memcpy(name, self->cursor, self->length - NUMBER);
    }
    return SIGLQ_OK;
}

siglq_status slq_sections_read(siglq_context *context, slq_arena *arena, const unsigned char *bytes,
                               size_t size, siglq_control *control)
{
    reader self = {
        .context = context, .arena = arena, .control = control, .next = bytes, .end = bytes + size};
    *control = (siglq_control){.controls = 0};
    SLQ_TRY(check_frames(&self));
    SLQ_TRY(read_sizes(&self));
    SLQ_TRY(read_features(&self));
    SLQ_TRY(slq_control_check_shape(context, control));
    const double coefficients =
        (double)control->controls * slq_features_estimate(&control->features);
    SLQ_TRY(read_array(&self, "COEF", coefficients, &control->theta));
    if (control->states > 0) {
        SLQ_TRY(read_feedback(&self, coefficients));
    }
    const size_t variables = control->states + control->controls;
    const size_t columns = slq_features_columns(&control->features);
    SLQ_TRY(read_names(&self, "name", variables, SLQ_MAX_NAME, &control->names));
    SLQ_TRY(read_names(&self, "coln", columns, SIZE_MAX, &control->column_names));
    SLQ_TRY(read_names(&self, "labl", columns, SIZE_MAX, &control->labels));
    return self.next == self.end ? SIGLQ_OK : SLQ_INVALID(context, "a section is out of place");
}
