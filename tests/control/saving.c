/* The saved form of a control, in a buffer and in a file. */
#include <dirent.h>
#include <float.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fixtures.h"
#include "seal.h"

/* Written from docs/saved-control.md without the library. They never change. */
#define FORMAT_1 CASES "/../fixtures/control-format-1.siglq"
#define FORMAT_2 CASES "/../fixtures/control-format-2.siglq"
#define EXTRAS CASES "/../fixtures/control-format-2-extras.siglq"

enum {
    SIZE = 36 + 26 * 8 + 4,
    SIZE_2 = 1771,
    EXTRAS_SIZE = 2030,
    FRAME = 12 /* the tag and the length of a section */
};

static unsigned char *read_bytes(const char *path, size_t size)
{
    unsigned char *bytes = scratch(size + 1, 1);
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fread(bytes, 1, size + 1, file), size);
    fclose(file);
    return bytes;
}

static siglq_control *load(const char *path)
{
    siglq_control *control = NULL;
    OK(siglq_control_load_file(context, path, &control));
    return keep_control(control);
}

static size_t visit_files(int (*action)(const char *))
{
    size_t count = 0;
    DIR *directory = opendir(".");
    ck_assert_ptr_nonnull(directory);
    for (const struct dirent *entry; (entry = readdir(directory)) != NULL;) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            count += action == NULL || action(entry->d_name) == 0;
        }
    }
    closedir(directory);
    return count;
}

static void leave_folder(void *name)
{
    visit_files(remove);
    ck_assert(chdir("..") == 0 && rmdir(name) == 0);
}

static void enter_folder(void)
{
    static char name[32];
    snprintf(name, sizeof name, "saving-XXXXXX");
    ck_assert(mkdtemp(name) != NULL && chdir(name) == 0);
    keep_handle(name, leave_folder);
}

START_TEST(format_1_opens_whole_and_saves_to_the_same_bytes)
{
    double theta[26];
    for (size_t i = 0; i < 26; i++) {
        theta[i] = ((double)i - 12) / 7;
    }
    memcpy(theta + 1, (double[]){-0.0, DBL_TRUE_MIN, DBL_MAX}, 3 * sizeof *theta);
    const siglq_control *control = load(FORMAT_1);
    ck_assert(siglq_control_get_controls(control) == 2 && siglq_control_get_noises(control) == 2 &&
              siglq_control_get_level(control) == 2);
    ck_assert(siglq_control_get_horizon(control) == 0.1 &&
              siglq_control_get_transform(control) == SIGLQ_TRANSFORM_LOG);
    SAME_BITS(siglq_control_get_coefficients(control), theta, 26);

    unsigned char bytes[SIZE];
    ck_assert_uint_eq(siglq_control_get_saved_size(control), SIZE);
    INVALID(siglq_control_save_buffer(context, control, bytes, SIZE - 1), "capacity");
    OK(siglq_control_save_buffer(context, control, bytes, SIZE));
    ck_assert_mem_eq(bytes, read_bytes(FORMAT_1, SIZE), SIZE);
}
END_TEST

/* The bytes of a saved control, with room to grow. */
typedef struct saved {
    unsigned char bytes[2 * EXTRAS_SIZE];
    size_t size;
} saved;

static saved read_saved(const char *path, size_t size)
{
    saved self = {.size = size};
    memcpy(self.bytes, read_bytes(path, size), size);
    return self;
}

static saved save(const siglq_control *control)
{
    saved self = {.size = siglq_control_get_saved_size(control)};
    OK(siglq_control_save_buffer(context, control, self.bytes, sizeof self.bytes));
    return self;
}

/* Loads from memory of just that size, so that a sanitizer sees any read past the end. */
static siglq_status try_load(const saved *self, siglq_control **control)
{
    unsigned char *bytes = malloc(self->size + (self->size == 0));
    ck_assert_ptr_nonnull(bytes);
    const siglq_status status = siglq_control_load_buffer(
        context, memcpy(bytes, self->bytes, self->size), self->size, control);
    free(bytes);
    ck_assert((status == SIGLQ_OK) == (*control != NULL));
    return status;
}

static siglq_status load_sealed(saved *self, siglq_control **control)
{
    seal(self->bytes, self->size);
    return try_load(self, control);
}

static void expect_bytes(const siglq_control *control, const saved *expected)
{
    const saved actual = save(control);
    ck_assert_uint_eq(actual.size, expected->size);
    ck_assert_mem_eq(actual.bytes, expected->bytes, expected->size);
}

/* The sections of FORMAT_2, and its checksum. */
enum {
    SIZES,
    SPANS,
    THETA,
    GAINS,
    STATE_BAND,
    CONTROL_BAND,
    STATE_NAME,
    CONTROL_NAME,
    END
};

static size_t start_of(const saved *self, size_t section)
{
    size_t at = SECTIONS_AT;
    for (; section > 0; section--) {
        at += FRAME + self->bytes[at + 4] + (size_t)256 * self->bytes[at + 5];
    }
    return at;
}

/* Puts `added` bytes, or as many letters if `bytes` is NULL, in place of `removed`. */
static void splice(saved *self, size_t at, size_t removed, const void *bytes, size_t added)
{
    memmove(self->bytes + at + added, self->bytes + at + removed, self->size - at - removed);
    if (bytes != NULL) {
        memcpy(self->bytes + at, bytes, added);
    } else {
        memset(self->bytes + at, 'x', added);
    }
    self->size += added - removed;
}

static void resize(saved *self, size_t section, size_t length)
{
    const size_t contents = start_of(self, section) + FRAME;
    const size_t old = start_of(self, section + 1) - contents;
    const size_t kept = length < old ? length : old;
    splice(self, contents + kept, old - kept, NULL, length - kept);
    write_integer(self->bytes + contents - 8, 8, length);
}

static void set_field(saved *self, size_t section, size_t field, uint64_t value)
{
    write_integer(self->bytes + start_of(self, section) + FRAME + 8 * field, 8, value);
}

static uint64_t bits_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

START_TEST(format_2_opens_whole_and_saves_to_the_same_bytes)
{
    const siglq_variable state = SIGLQ_VARIABLE_STATE, own = SIGLQ_VARIABLE_CONTROL;
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LOG, SIGLQ_TRANSFORM_LEVEL,
                                          SIGLQ_TRANSFORM_SUM};
    const double spans[] = {1.5, 4};
    const double state_limits[] = {0, 1, 0, 1, -INFINITY, 1, 0, 1, 0.25, 0.25};
    const double control_limits[] = {-1, 0.75, -1, 0.75, -1, INFINITY, -1, 0.75, -1, 0.75};
    double theta[2 * 58], gains[4 * 2 * 3];
    for (size_t i = 0; i < COUNT(theta); i++) {
        theta[i] = ((double)(i * 37 % 101) - 50) / 400;
    }
    for (size_t i = 0; i < COUNT(gains); i++) {
        gains[i] = ((double)(i * 7 % 13) - 6) / 8;
    }
    const siglq_control *control = load(FORMAT_2);
    ck_assert(siglq_control_get_controls(control) == 2 && siglq_control_get_noises(control) == 3 &&
              siglq_control_get_states(control) == 2 && siglq_control_get_horizon(control) == 2);
    ck_assert(siglq_control_get_level(control) == 3 &&
              siglq_control_get_noise_degree(control) == 1 &&
              siglq_control_get_lookback(control) == 2 && siglq_control_get_steps(control) == 4);
    ck_assert(siglq_control_get_memories(control) == 2 &&
              siglq_control_get_length(control) == COUNT(theta));
    ck_assert_mem_eq(siglq_control_get_transforms(control), transforms, sizeof transforms);
    SAME_BITS(siglq_control_get_spans(control), spans, 2);
    SAME_BITS(siglq_control_get_coefficients(control), theta, COUNT(theta));
    SAME_BITS(siglq_control_get_gains(control), gains, COUNT(gains));
    SAME_BITS(siglq_control_get_limits(control, state, 1), state_limits, 10);
    SAME_BITS(siglq_control_get_limits(control, own, 0), control_limits, 10);
    ck_assert_str_eq(siglq_control_get_name(control, state, 1), "stock");
    ck_assert_str_eq(siglq_control_get_name(control, own, 1), "d\303\251bit");
    ck_assert(!siglq_control_get_limits(control, state, 0) &&
              !siglq_control_get_limits(control, own, 1) &&
              !siglq_control_get_name(control, state, 0) &&
              !siglq_control_get_name(control, own, 0));
    const saved file = read_saved(FORMAT_2, SIZE_2);
    expect_bytes(control, &file);
}
END_TEST

/* The controls were computed from docs/saved-control.md, without the library. */
START_TEST(format_2_runs_as_it_is_documented)
{
    const struct {
        double time, observation[3], state[2], control[2];
        unsigned flags;
    } ticks[] = {
        {0, {100, -0.25, 0.125}, {1, 0.5}, {-0.875, 0.4315206294168813}, SIGLQ_TICK_SATURATED},
        {0.5, {104, 0.5, 0.375}, {-1, -0.5}, {-0.4068250336479437, -0.136531383110716}, 0},
        {0.8, {97, 1.25, -0.25}, {0.5, 0.125}, {0.12421184025661197, -1.68186508060214}, 0},
        {2,
         {99, -1, 0.5},
         {0, 3},
         {-1, 3.6101715882341447},
         SIGLQ_TICK_SATURATED | SIGLQ_TICK_LIMIT_UNMET | SIGLQ_TICK_MISSED},
    };
    siglq_live *live = NULL;
    OK(siglq_live_create(context, load(FORMAT_2), &live));
    OK(siglq_live_push_history(context, keep_live(live), -1, (double[]){98, 0.5, 0.25}, 3));
    OK(siglq_live_push_history(context, live, -0.5, (double[]){101, 0.75, -0.5}, 3));
    for (size_t i = 0; i < COUNT(ticks); i++) {
        double u[2];
        unsigned flags = 0;
        OK(siglq_live_push_state(context, live, ticks[i].time, ticks[i].observation, 3,
                                 ticks[i].state, 2, u, 2, &flags));
        ALL_CLOSE(u, ticks[i].control, 2, 1e-14);
        ck_assert_uint_eq(flags, ticks[i].flags);
    }
}
END_TEST

/* The sections of EXTRAS that FORMAT_2 lacks, by their places. */
enum {
    INPUTS = 2,
    SEASON = 3,
    SQUASH = 4,
    VALUED = 7,
    WIDTHS = 8,
    FACET = 10,
    IDLE = 11,
    LAST_FACET = 14,
    OWN_BAND = 15,
    SUMS = 16,
    COLUMN_NAME = 20,
    LABEL = 22,
    EXTRAS_END = 23
};

START_TEST(the_later_sections_open_whole_and_save_to_the_same_bytes)
{
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LEVEL, SIGLQ_TRANSFORM_DIFFERENCE,
                                          SIGLQ_TRANSFORM_INPUT};
    const double squash[] = {1, 2, 0, 0.5, -1, 4};
    const size_t valued[] = {0, 1};
    double widths[2 * 20];
    for (size_t i = 0; i < COUNT(widths); i++) {
        widths[i] = ((double)(i * 11 % 17) - 7) / 64;
    }
    siglq_control *control = NULL;
    OK(siglq_control_copy(context, load(EXTRAS), &control));
    keep_control(control);
    ck_assert(siglq_control_get_noises(control) == 2 && siglq_control_get_inputs(control) == 1);
    ck_assert(siglq_control_get_season_period(control) == 2 &&
              siglq_control_get_season_cycles(control) == 2);
    ck_assert(siglq_control_get_lookback(control) == 1 && siglq_control_get_history(control) == 4);
    ck_assert(siglq_control_get_length(control) == COUNT(widths) &&
              siglq_control_get_extras(control) == 5 && siglq_control_has_carry(control));
    ck_assert(siglq_control_get_states(control) == 1 &&
              siglq_control_get_gain_columns(control) == 4);
    ck_assert_mem_eq(siglq_control_get_gain_noises(control), valued, sizeof valued);
    ck_assert_mem_eq(siglq_control_get_transforms(control), transforms, sizeof transforms);
    SAME_BITS(siglq_control_get_squash(control), squash, COUNT(squash));
    SAME_BITS(siglq_control_get_widths(control), widths, COUNT(widths));
    ck_assert_str_eq(siglq_control_get_name(control, SIGLQ_VARIABLE_CONTROL, 1), "rate");
    ck_assert(siglq_control_get_limits(control, SIGLQ_VARIABLE_STATE, 0)[1] == 3);
    ck_assert_ptr_null(siglq_control_get_limits(control, SIGLQ_VARIABLE_STATE, 1));
    ck_assert_ptr_null(siglq_control_get_limits(control, SIGLQ_VARIABLE_CONTROL, 2));
    const char *names[] = {"volume", NULL, "forecast", NULL};
    const char *labels[] = {NULL, "Preis (\342\202\254)", "f1", NULL};
    for (size_t c = 0; c < COUNT(names); c++) {
        ck_assert_pstr_eq(siglq_control_get_column_name(control, c), names[c]);
        ck_assert_pstr_eq(siglq_control_get_label(control, c), labels[c]);
    }
    /* Time, two noises and their memories are letters 0 to 4. */
    for (size_t extra = 0; extra < 5; extra++) {
        size_t letter = 0, length = 0;
        OK(siglq_control_read_word(context, control, 15 + extra, &letter, 1, &length));
        ck_assert(length == 1 && letter == 5 + extra);
    }
    const saved file = read_saved(EXTRAS, EXTRAS_SIZE);
    expect_bytes(control, &file);

    const siglq_control *older = load(FORMAT_2);
    ck_assert(!siglq_control_get_widths(older) && !siglq_control_get_squash(older) &&
              !siglq_control_get_gain_noises(older) && !siglq_control_get_label(older, 0) &&
              !siglq_control_has_carry(older) && siglq_control_get_history(older) == 2);
    ck_assert_uint_eq(siglq_control_get_gain_columns(load(FORMAT_1)), 0);
}
END_TEST

/* These too were computed without the library. */
START_TEST(the_later_sections_run_as_they_are_documented)
{
    const double history[][3] = {{2, 10, 0}, {3, 10.5, 1}, {1, 9.75, -2}, {4, 10.25, 3}};
    const struct {
        double observation[3], state, control[2];
        unsigned flags;
    } ticks[] = {
        {{2.5, 10, 0.5}, 0.5, {0.0867757495415752, 0.9743757296553366}, 0},
        {{6, 11, -1}, 0.75, {-0.5, -4.912183067610358}, SIGLQ_TICK_SATURATED},
        {{0.5, 9.5, 2},
         -2,
         {-1, -1.689684041724597},
         SIGLQ_TICK_SATURATED | SIGLQ_TICK_LIMIT_UNMET},
    };
    siglq_live *live = NULL;
    OK(siglq_live_create(context, load(EXTRAS), &live));
    keep_live(live);
    for (size_t i = 0; i < COUNT(history); i++) {
        OK(siglq_live_push_history(context, live, (double)i / 2 - 2, history[i], 3));
    }
    for (size_t i = 0; i < COUNT(ticks); i++) {
        double u[2];
        unsigned flags = 0;
        OK(siglq_live_push_state(context, live, (double)i / 2, ticks[i].observation, 3,
                                 &ticks[i].state, 1, u, 2, &flags));
        ALL_CLOSE(u, ticks[i].control, 2, 1e-14);
        ck_assert_uint_eq(flags, ticks[i].flags);
    }
}
END_TEST

START_TEST(labels_go_on_a_copy_and_are_saved_in_format_2_alone)
{
    const char *lengthy = memset(scratch(301, 1), 'x', 300);
    const char *labels[] = {lengthy, "", NULL};
    const siglq_control *bare = load(FORMAT_2);
    siglq_control *control = NULL;
    INVALID(siglq_control_copy_with_labels(context, bare, labels, 2, &control), "3 columns");
    OK(siglq_control_copy_with_labels(context, bare, labels, 3, &control));
    const saved file = save(keep_control(control));
    OK(try_load(&file, &control));
    ck_assert_str_eq(siglq_control_get_label(keep_control(control), 0), lengthy);
    ck_assert(!siglq_control_get_label(control, 1) && !siglq_control_get_label(control, 2));
    ck_assert_ptr_null(siglq_control_get_label(bare, 0));

    OK(siglq_control_copy_with_labels(context, load(FORMAT_1), labels, 2, &control));
    ck_assert_ptr_null(siglq_control_get_label(keep_control(control), 0));
    const saved plain = read_saved(FORMAT_1, SIZE);
    expect_bytes(control, &plain);
}
END_TEST

/* The bits of a control's kind. Any one of them calls for format 2. */
enum {
    WITH_GAIN = 1,
    WITH_LIMITS = 2,
    WITH_DEGREE = 4,
    WITH_MEMORY = 8,
    WITH_LOOKBACK = 16,
    WITH_TRANSFORMS = 32,
    KINDS = 64
};

START_TEST(a_fitted_control_of_any_kind_comes_back_to_the_bit_in_the_oldest_format)
{
    recipe plan = {2, 1, 2, 1, {{NULL}}};
    SET(&plan, SIGLQ_DYNAMICS_B1, 1, 0);
    SET(&plan, SIGLQ_DYNAMICS_SIGMA0, 0, 0, 1, 0.5);
    SET(&plan, SIGLQ_COST_A, 1, -1, -1, 1);
    SET(&plan, SIGLQ_COST_B, 0.1);
    const double *values = random_values(50, 1);
    const size_t starts[] = {2, 5, 8, 11, 14, 17, 20};
    for (unsigned kind = 0; kind < KINDS; kind++) {
        siglq_problem *problem = cook(plan);
        siglq_solver *solver = new_solver(2);
        siglq_driver *driver = NULL;
        OK(siglq_problem_set_name(context, problem, SIGLQ_VARIABLE_CONTROL, 0, "rate"));
        if (kind & WITH_LIMITS) {
            OK(siglq_problem_add_limit(context, problem, SIGLQ_VARIABLE_STATE, 0, -0.1, INFINITY));
            OK(siglq_problem_add_limit_at(context, problem, SIGLQ_VARIABLE_CONTROL, 0, 1, -1, 0.5));
        }
        OK(siglq_solver_set_feedback(context, solver, (kind & (WITH_GAIN | WITH_LIMITS)) != 0));
        OK(siglq_solver_set_noise_degree(context, solver, kind & WITH_DEGREE ? kind % 2 : 9));
        OK(siglq_solver_set_memory(context, solver, (kind & WITH_MEMORY) != 0, (double[]){2.5}));
        OK(siglq_solver_set_ridge(context, solver, 0.1));
        const siglq_transform transforms[] = {SIGLQ_TRANSFORM_DIFFERENCE,
                                              kind & WITH_TRANSFORMS ? SIGLQ_TRANSFORM_LEVEL
                                                                     : SIGLQ_TRANSFORM_DIFFERENCE};
        OK(siglq_driver_create_windows(context, 2, 1, 25, values, transforms,
                                       kind & WITH_LOOKBACK ? 2 : 0, 3, COUNT(starts), starts,
                                       &driver));
        const siglq_control *fitted =
            siglq_result_get_control(run_solver(solver, problem, keep_driver(driver)));

        const saved file = save(fitted);
        siglq_control *loaded = NULL;
        OK(try_load(&file, &loaded));
        expect_bytes(keep_control(loaded), &file);
        CLOSE(cost_of(backtest(loaded, problem, driver)),
              cost_of(backtest(fitted, problem, driver)), 0);
        ck_assert_uint_eq(file.bytes[FORMAT_AT], kind == 0 ? 1 : 2);
        ck_assert_int_eq(siglq_control_get_format(fitted), file.bytes[FORMAT_AT]);
        ck_assert_pstr_eq(siglq_control_get_name(loaded, SIGLQ_VARIABLE_CONTROL, 0),
                          kind == 0 ? NULL : "rate");
    }
}
END_TEST

START_TEST(only_the_transforms_of_the_first_release_go_in_format_1)
{
    for (siglq_transform transform = 0; transform <= SIGLQ_TRANSFORM_SUM; transform++) {
        siglq_control *control = NULL;
        OK(siglq_control_create(context, 1, 2, 1, 0, transform, (double[]){7}, 1, &control));
        const saved file = save(keep_control(control));
        ck_assert_uint_eq(file.bytes[FORMAT_AT], transform <= SIGLQ_TRANSFORM_LOG ? 1 : 2);
        OK(try_load(&file, &control));
        ck_assert_int_eq(siglq_control_get_transforms(keep_control(control))[1], transform);
    }
}
END_TEST

START_TEST(every_flipped_bit_and_every_other_length_is_refused)
{
    saved files[] = {read_saved(FORMAT_1, SIZE), read_saved(FORMAT_2, SIZE_2)};
    siglq_control *control = NULL;
    for (saved *file = files; file < files + COUNT(files); file++) {
        const size_t size = file->size;
        for (size_t bit = 0; bit < 8 * size; bit++) {
            file->bytes[bit / 8] ^= 1U << bit % 8;
            const bool newer = bit >= 64 && bit < 96 && (bit >= 72 || file->bytes[FORMAT_AT] > 2);
            FAILS(try_load(file, &control), newer ? SIGLQ_NEWER_FORMAT : SIGLQ_DAMAGED_FILE,
                  newer ? "newer" : "damaged");
            file->bytes[bit / 8] ^= 1U << bit % 8;
        }
        for (file->size = 0; file->size <= size + 1; file->size += 1 + (file->size == size - 1)) {
            FAILS(try_load(file, &control), SIGLQ_DAMAGED_FILE, "damaged");
        }
    }
}
END_TEST

/* A file that ends after its gains, a band or a name is whole. */
START_TEST(a_cut_behind_a_good_checksum_is_refused)
{
    const saved whole = read_saved(FORMAT_2, SIZE_2);
    for (size_t end = SECTIONS_AT, next = STATE_BAND; next < END; end++) {
        saved file = whole;
        siglq_control *control = NULL;
        file.size = end + CHECKSUM_SIZE;
        if (end == start_of(&whole, next)) {
            OK(load_sealed(&file, &control));
            expect_bytes(keep_control(control), &file);
            next++;
        } else {
            FAILS(load_sealed(&file, &control), SIGLQ_DAMAGED_FILE, "damaged");
        }
    }
}
END_TEST

START_TEST(a_field_out_of_range_is_refused_behind_a_good_checksum)
{
    const uint64_t nan = bits_of(NAN), infinity = bits_of(INFINITY), wrapping = (1ULL << 61) + 2;
    const struct {
        size_t section, field;
        uint64_t value;
        const char *text;
    } cases[] = {
        {SIZES, 0, 0, "controls is 0"},
        {SIZES, 0, wrapping, "controls is"},
        {SIZES, 0, 3, "COEF"},
        {SIZES, 1, 0, "noises is 0"},
        {SIZES, 1, wrapping + 1, "noises is"},
        {SIZES, 1, 2, "SIZE"},
        {SIZES, 2, 65, "level is 65"},
        {SIZES, 2, 64, "COEF"},
        {SIZES, 3, 4, "degree is 4"},
        {SIZES, 3, 0, "COEF"},
        {SIZES, 4, 1ULL << 32, "look-back is"},
        {SIZES, 5, 0, "steps is 0"},
        {SIZES, 5, UINT64_MAX, "steps is"},
        {SIZES, 5, UINT32_MAX, "GAIN"},
        {SIZES, 6, 1025, "states is 1025"},
        {SIZES, 6, 0, "out of place"},
        {SIZES, 7, 0, "horizon is 0"},
        {SIZES, 7, nan, "horizon is nan"},
        {SIZES, 10, 5, "transform"},
        {SIZES, 10, 1ULL << 32, "transform"},
        {SPANS, 1, 0, "span is 0"},
        {SPANS, 1, infinity, "span is inf"},
        {SPANS, 1, bits_of(1.5), "twice"},
        {THETA, 115, nan, "COEF[115]"},
        {GAINS, 23, infinity, "GAIN[23]"},
        {STATE_BAND, 0, 2, "BAND"},
        {STATE_BAND, 1, 2, "control is 2"},
        {STATE_BAND, 2, nan, "slack is nan"},
        {STATE_BAND, 2, infinity, "slack is inf"},
        {STATE_BAND, 2, bits_of(-1), "slack is -1"},
        {STATE_BAND, 12, 0, "lower = 0.25 and upper = 0"},
        {STATE_BAND, 13, nan, "lower = nan"},
        {STATE_BAND, 20, 0, "lower = 0.5 and upper = 0"},
        {STATE_BAND, 28, infinity, "slopes[7]"},
        {CONTROL_BAND, 0, 4, "variable is 4"},
        {CONTROL_BAND, 1, 1, "not clipped"},
        {CONTROL_BAND, 3, 0, "not clipped"},
        {CONTROL_BAND, 20, infinity, "not clipped"},
        {STATE_NAME, 0, 3, "index is 3"},
        {CONTROL_NAME, 0, 4, "index is 4"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        saved file = read_saved(FORMAT_2, SIZE_2);
        set_field(&file, cases[i].section, cases[i].field, cases[i].value);
        FAILS(load_sealed(&file, &(siglq_control *){NULL}), SIGLQ_DAMAGED_FILE, cases[i].text);
    }
    /* Of format 1: the transform, the three sizes, and the high halves of the horizon and of theta.
     */
    const size_t offsets[] = {12, 16, 20, 24, 32, 40};
    const char *texts[] = {"transform", "controls", "noises", "level", "horizon", "theta[0]"};
    for (size_t i = 0; i < COUNT(offsets); i++) {
        saved file = read_saved(FORMAT_1, SIZE);
        write_integer(file.bytes + offsets[i], 4, i == 0 ? SIGLQ_TRANSFORM_LEVEL : UINT32_MAX);
        FAILS(load_sealed(&file, &(siglq_control *){NULL}), SIGLQ_DAMAGED_FILE, texts[i]);
    }
}
END_TEST

START_TEST(a_later_section_out_of_range_or_of_the_wrong_length_is_refused)
{
    const saved whole = read_saved(EXTRAS, EXTRAS_SIZE);
    siglq_control *control = NULL;
    const struct {
        size_t section, field;
        uint64_t value;
        const char *text;
    } cases[] = {
        {INPUTS, 0, 0, "inputs is 0"},
        {INPUTS, 0, 1023, "inputs is 1023"},
        {INPUTS, 1, 2, "ignored inputs is 2"},
        {INPUTS, 1, 1, "COEF"},
        {SEASON, 0, 0, "period is 0"},
        {SEASON, 1, 1ULL << 63, "cycles is"},
        {SQUASH, 0, bits_of(NAN), "SQSH[0]"},
        {SQUASH, 5, 0, "squash is 0"},
        {VALUED, 1, 0, "gain is 0"},
        {VALUED, 1, 2, "gain is 2"},
        {WIDTHS, 39, bits_of(INFINITY), "WIDE[39]"},
        {FACET, 0, 2, "control is 2"},
        {FACET, 2, bits_of(3), "lower = 3"},
        {FACET, 16, bits_of(NAN), "slopes[8]"},
        {OWN_BAND, 0, UINT64_MAX, "variable is"},
        {COLUMN_NAME, 0, 0, "index is 0"},
        {LABEL, 0, 3, "index is 3"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        saved file = whole;
        set_field(&file, cases[i].section, cases[i].field, cases[i].value);
        FAILS(load_sealed(&file, &control), SIGLQ_DAMAGED_FILE, cases[i].text);
    }
    for (size_t section = INPUTS; section <= SUMS; section++) {
        saved file = whole;
        const size_t size = start_of(&whole, section + 1) - start_of(&whole, section);
        resize(&file, section, size - FRAME + 1);
        FAILS(load_sealed(&file, &control), SIGLQ_DAMAGED_FILE, "wrong length");
    }
}
END_TEST

START_TEST(nothing_overrides_or_idles_the_limits_of_a_control)
{
    const saved whole = read_saved(EXTRAS, EXTRAS_SIZE);
    const size_t sections[] = {LAST_FACET, IDLE};
    for (size_t i = 0; i < COUNT(sections); i++) {
        saved file = whole;
        const size_t start = start_of(&whole, sections[i]);
        splice(&file, start_of(&whole, OWN_BAND + 1), 0, whole.bytes + start,
               start_of(&whole, sections[i] + 1) - start);
        FAILS(load_sealed(&file, &(siglq_control *){NULL}), SIGLQ_DAMAGED_FILE, "out of place");
    }
}
END_TEST

START_TEST(any_changed_byte_behind_a_good_checksum_is_refused_or_kept)
{
    const saved whole = read_saved(EXTRAS, EXTRAS_SIZE);
    size_t refused = 0;
    for (size_t at = SECTIONS_AT; at < EXTRAS_SIZE - CHECKSUM_SIZE; at++) {
        const unsigned char changes[] = {0, 0xFF, whole.bytes[at] ^ 0x80};
        for (size_t i = 0; i < COUNT(changes); i++) {
            saved file = whole;
            siglq_control *control = NULL;
            file.bytes[at] = changes[i];
            const siglq_status status = load_sealed(&file, &control);
            if (status == SIGLQ_OK) {
                expect_bytes(control, &file);
                siglq_control_free(control);
            } else {
                FAILS(status, SIGLQ_DAMAGED_FILE, "damaged");
                refused++;
            }
        }
    }
    ck_assert_uint_gt(refused, (size_t)EXTRAS_END * FRAME);
}
END_TEST

START_TEST(a_section_of_the_wrong_length_or_out_of_order_is_refused)
{
    const saved whole = read_saved(FORMAT_2, SIZE_2);
    siglq_control *control = NULL;
    for (size_t section = SIZES; section < END; section++) {
        const size_t start = start_of(&whole, section);
        const size_t size = start_of(&whole, section + 1) - start;
        const size_t length = size - FRAME;
        const size_t lengths[] = {0, 7, 8, 8 + 256, length - 8, length - 1, length + 1, length + 8};
        for (size_t i = 0; i < (section < STATE_NAME ? COUNT(lengths) : 4); i++) {
            saved file = whole;
            resize(&file, section, lengths[i]);
            FAILS(load_sealed(&file, &control), SIGLQ_DAMAGED_FILE, "damaged");
        }
        for (size_t place = SIZES; place <= END; place++) {
            const size_t at = start_of(&whole, place);
            saved file = whole;
            splice(&file, at, 0, whole.bytes + start, size);
            FAILS(load_sealed(&file, &control), SIGLQ_DAMAGED_FILE, "damaged");
            if (place != section && place != section + 1) {
                splice(&file, at < start ? start + size : start, size, NULL, 0);
                FAILS(load_sealed(&file, &control), SIGLQ_DAMAGED_FILE, "damaged");
            }
        }
    }
}
END_TEST

START_TEST(an_unknown_section_is_skipped_unless_its_tag_starts_with_a_capital)
{
    const saved whole = read_saved(FORMAT_2, SIZE_2);
    const char section[] = "nOTE\3\0\0\0\0\0\0\0abc";
    for (size_t place = SIZES; place <= END; place++) {
        const size_t at = start_of(&whole, place);
        saved file = whole;
        siglq_control *control = NULL;
        splice(&file, at, 0, section, sizeof section - 1);
        OK(load_sealed(&file, &control));
        expect_bytes(keep_control(control), &whole);
        file.bytes[at] = 'N';
        FAILS(load_sealed(&file, &control), SIGLQ_NEWER_FORMAT, "a section, NOTE,");
        file.bytes[at + 3] = '_';
        FAILS(load_sealed(&file, &control), SIGLQ_DAMAGED_FILE, "four letters");
    }
}
END_TEST

START_TEST(a_control_past_the_memory_limit_is_refused)
{
    saved file = read_saved(FORMAT_2, SIZE_2);
    siglq_control *control = NULL;
    set_field(&file, SIZES, 4, UINT32_MAX);
    OK(siglq_context_set_memory_limit(context, 1 << 20));
    OK(load_sealed(&file, &control));
    FAILS(siglq_live_create(context, keep_control(control), &(siglq_live *){NULL}),
          SIGLQ_OVER_LIMIT, "memory");
    OK(siglq_context_set_memory_limit(context, SIZE_2));
    FAILS(siglq_control_load_file(context, FORMAT_2, &control), SIGLQ_OVER_LIMIT, "memory");
}
END_TEST

START_TEST(a_file_is_replaced_through_links_and_keeps_its_mode)
{
    const recipe plan = tracking();
    struct stat status;
    enter_folder();
    ck_assert(symlink("real", "link") == 0 && symlink("./link", "far") == 0);
    OK(siglq_control_save_file(context, random_control(&plan, 5), "far"));
    ck_assert_int_eq(chmod("real", 0640), 0);
    OK(siglq_control_save_file(context, load(FORMAT_1), "./far"));
    ck_assert_mem_eq(read_bytes("real", SIZE), read_bytes(FORMAT_1, SIZE), SIZE);
    ck_assert(lstat("real", &status) == 0 && (status.st_mode & 0777) == 0640);
    ck_assert(lstat("far", &status) == 0 && S_ISLNK(status.st_mode));
    ck_assert_uint_eq(visit_files(NULL), 3);
}
END_TEST

START_TEST(what_cannot_be_a_file_is_named)
{
    const siglq_control *control = load(FORMAT_1);
    siglq_control *loaded = NULL;
    char *endless = memset(scratch(5000, 1), 'x', 4999);
    enter_folder();
    ck_assert(mkfifo("pipe", 0600) == 0 && symlink("loop", "loop") == 0);
    const char *cases[][2] = {{"pipe", "not a regular file"},
                              {".", "not a regular file"},
                              {"no/such", "no/such: No such"},
                              {"loop", "symbolic links"},
                              {endless, "too long"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        FAILS(siglq_control_save_file(context, control, cases[i][0]), SIGLQ_IO_ERROR, cases[i][1]);
        FAILS(siglq_control_load_file(context, cases[i][0], &loaded), SIGLQ_IO_ERROR, cases[i][1]);
    }
    FAILS(siglq_control_load_file(context, CASES "/stiff.json", &loaded), SIGLQ_DAMAGED_FILE,
          "stiff.json: this is not a saved control");
    ck_assert_uint_eq(visit_files(NULL), 2);
}
END_TEST

/* Past the limit on a file's size, a write fails as on a full disk, or its signal kills. */
START_TEST(a_full_disk_or_a_kill_leaves_the_old_file_whole)
{
    const recipe plan = tracking();
    const siglq_control *large = random_control(&plan, 13);
    enter_folder();
    OK(siglq_control_save_file(context, load(FORMAT_1), "control"));
    for (int killed = 0; killed < 2; killed++) {
        const pid_t child = fork();
        if (child == 0) {
            signal(SIGXFSZ, killed ? SIG_DFL : SIG_IGN);
            setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
            setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, 1000});
            _exit(siglq_control_save_file(context, large, "control"));
        }
        int status = 0;
        ck_assert_int_eq(waitpid(child, &status, 0), child);
        ck_assert(killed ? WIFSIGNALED(status)
                         : WEXITSTATUS(status) == SIGLQ_IO_ERROR && visit_files(NULL) == 1);
        ck_assert_mem_eq(read_bytes("control", SIZE), read_bytes(FORMAT_1, SIZE), SIZE);
    }
}
END_TEST

MAIN("saving", format_1_opens_whole_and_saves_to_the_same_bytes,
     format_2_opens_whole_and_saves_to_the_same_bytes, format_2_runs_as_it_is_documented,
     the_later_sections_open_whole_and_save_to_the_same_bytes,
     the_later_sections_run_as_they_are_documented,
     labels_go_on_a_copy_and_are_saved_in_format_2_alone,
     a_fitted_control_of_any_kind_comes_back_to_the_bit_in_the_oldest_format,
     only_the_transforms_of_the_first_release_go_in_format_1,
     every_flipped_bit_and_every_other_length_is_refused, a_cut_behind_a_good_checksum_is_refused,
     a_field_out_of_range_is_refused_behind_a_good_checksum,
     a_later_section_out_of_range_or_of_the_wrong_length_is_refused,
     nothing_overrides_or_idles_the_limits_of_a_control,
     any_changed_byte_behind_a_good_checksum_is_refused_or_kept,
     a_section_of_the_wrong_length_or_out_of_order_is_refused,
     an_unknown_section_is_skipped_unless_its_tag_starts_with_a_capital,
     a_control_past_the_memory_limit_is_refused,
     a_file_is_replaced_through_links_and_keeps_its_mode, what_cannot_be_a_file_is_named,
     a_full_disk_or_a_kill_leaves_the_old_file_whole)
