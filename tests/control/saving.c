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

enum {
    SIZE = 36 + 26 * 8 + 4,
    SIZE_2 = 1771,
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
    unsigned char bytes[2 * SIZE_2];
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
        {STATE_NAME, 0, 3, "variable is 3"},
        {CONTROL_NAME, 0, 4, "variable is 4"},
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

START_TEST(any_changed_byte_behind_a_good_checksum_is_refused_or_kept)
{
    const saved whole = read_saved(FORMAT_2, SIZE_2);
    size_t refused = 0;
    for (size_t at = SECTIONS_AT; at < SIZE_2 - CHECKSUM_SIZE; at++) {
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
    ck_assert_uint_gt(refused, (size_t)END * FRAME);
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
     a_fitted_control_of_any_kind_comes_back_to_the_bit_in_the_oldest_format,
     only_the_transforms_of_the_first_release_go_in_format_1,
     every_flipped_bit_and_every_other_length_is_refused, a_cut_behind_a_good_checksum_is_refused,
     a_field_out_of_range_is_refused_behind_a_good_checksum,
     any_changed_byte_behind_a_good_checksum_is_refused_or_kept,
     a_section_of_the_wrong_length_or_out_of_order_is_refused,
     an_unknown_section_is_skipped_unless_its_tag_starts_with_a_capital,
     a_control_past_the_memory_limit_is_refused,
     a_file_is_replaced_through_links_and_keeps_its_mode, what_cannot_be_a_file_is_named,
     a_full_disk_or_a_kill_leaves_the_old_file_whole)
