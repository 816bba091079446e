/* Snapshots: restarts, swaps, refusals and the format. */
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../control/seal.h"
#include "made.h"

enum {
    FIRST = 14
};

/* A control without carry must have the tick that starts its run. */
static bool is_missed(const siglq_control *control, size_t row)
{
    const bool opens = row >= FIRST && (row - FIRST) % STEPS == 0;
    return row != FIRST && (control->endless || !opens) && random_value() > 0.6;
}

static void check_same(answer actual, answer expected)
{
    SAME_BITS(actual.u, expected.u, CONTROLS);
    ck_assert_uint_eq(actual.flags, expected.flags);
}

/* Every other kind also has a memory. */
static const siglq_control *make_to_restart(size_t kind)
{
    siglq_control shape = describe(kind);
    shape.features.memories = kind % 2;
    shape.features.spans[0] = 3;
    return make(shape);
}

START_TEST(a_restart_at_any_tick_changes_no_bit)
{
    for (size_t kind = 0; kind < KINDS; kind++) {
        const siglq_control *control = make_to_restart(kind);
        const feed ticks = new_feed(FIRST, 7);
        siglq_live *unbroken = new_live(control);
        siglq_live *live = new_live(control);
        for (size_t row = 0; row < ticks.rows; row++) {
            const snapshot saved = save(live);
            const snapshot expected = save(unbroken);
            ck_assert(saved.size == expected.size &&
                      memcmp(saved.bytes, expected.bytes, saved.size) == 0);
            live = load(control, saved);
            ck_assert_int_eq(siglq_live_is_running(live), row > FIRST);
            if (row == 0 || !is_missed(control, row)) {
                check_same(give(live, control, ticks, row), give(unbroken, control, ticks, row));
            }
        }
    }
}
END_TEST

/* Ticks come early, late, twice or after a long gap, on a clock that may start again. */
START_TEST(a_restart_changes_no_bit_of_an_unruly_feed)
{
    for (size_t kind = 0; kind < KINDS; kind++) {
        const siglq_control *control = make_to_restart(kind);
        const feed ticks = new_feed(0, 12);
        siglq_live *lives[] = {new_live(control), new_live(control)};
        double time = 0;
        size_t restarts = 0; /* in mid-run */
        for (size_t row = 0; row < ticks.rows; row++) {
            const double gaps[] = {1, 1, 1, 1, 1, 1, 0.7, 1.3, 0.3, 2, 3, 0, 15, -STEPS};
            time += STEP * gaps[(size_t)(7 + 7 * random_value())];
            const double action = row < FIRST ? 1 : random_value();
            const double *observation = ticks.values + row * COLUMNS;
            siglq_status statuses[2];
            answer answers[2] = {0};
            for (size_t i = 0; i < 2; i++) {
                if (action > 0.7) {
                    siglq_live_reset(lives[i]);
                }
                statuses[i] =
                    action > 0.9
                        ? siglq_live_push_history(context, lives[i], time, observation, COLUMNS)
                        : siglq_live_push_state(context, lives[i], time, observation, COLUMNS,
                                                observation, 1, answers[i].u, CONTROLS,
                                                &answers[i].flags);
            }
            ck_assert_int_eq(statuses[1], statuses[0]);
            check_same(answers[1], answers[0]);
            unsigned char bytes[2000];
            size_t size = 0;
            const siglq_status saving =
                siglq_live_save_snapshot(context, lives[1], bytes, sizeof bytes, &size);
            if (saving != SIGLQ_UNAVAILABLE) {
                OK(saving);
                lives[1] = load(control, (snapshot){bytes, size});
                restarts += siglq_live_is_running(lives[1]) != 0;
            }
        }
        ck_assert_uint_gt(restarts, 0);
    }
}
END_TEST

/* The new control differs in its transforms, its words, its squashing and its season. */
START_TEST(a_swap_gives_the_bits_of_a_handle_that_saw_every_tick)
{
    for (size_t kind = 0; kind < KINDS; kind++) {
        const siglq_control *next = make(describe(kind));
        siglq_control shape = describe((7 * kind + 3) % KINDS);
        shape.features.lookback = 9;
        shape.endless = next->endless;
        const siglq_control *old = make(shape);
        const feed ticks = new_feed(FIRST, 5);
        siglq_live *unbroken = new_live(next);
        siglq_live *running = new_live(old);
        for (size_t row = 0; row < ticks.rows; row++) {
            if (row < FIRST || !is_missed(next, row)) {
                siglq_live *swapped = load(next, save(running));
                check_same(give(swapped, next, ticks, row), give(unbroken, next, ticks, row));
                give(running, old, ticks, row);
            }
        }
    }
}
END_TEST

static siglq_live *after(const siglq_control *control, size_t rows)
{
    const feed ticks = new_feed(FIRST, 3);
    siglq_live *live = new_live(control);
    for (size_t row = 0; row < rows; row++) {
        give(live, control, ticks, row);
    }
    return live;
}

static siglq_status try_load(const siglq_control *control, snapshot saved)
{
    siglq_live *live = NULL;
    const siglq_status status =
        siglq_live_load_snapshot(context, control, saved.bytes, saved.size, &live);
    ck_assert((live != NULL) == (status == SIGLQ_OK));
    siglq_live_free(live);
    return status;
}

START_TEST(a_control_that_the_ticks_do_not_suit_is_refused)
{
    const siglq_control shape = describe(60);
    siglq_live *live = after(make(shape), FIRST + 5);
    const snapshot running = save(live);
    siglq_live_reset(live);

    siglq_control other = shape;
    other.features.lookback = 6;
    FAILS(try_load(make(other), running), SIGLQ_UNAVAILABLE, "looks back 6 steps");
    FAILS(try_load(make(other), save(live)), SIGLQ_UNAVAILABLE, "has only 5 ticks");
    other = shape;
    other.horizon *= 2;
    INVALID(try_load(make(other), running), "a step of 0.25, but the control of 0.5");
    other = shape;
    other.features.inputs = 0;
    INVALID(try_load(make(other), running), "has 3 columns, but the control has 2");
    other = shape;
    other.endless = false;
    other.steps = 3;
    other.horizon = 3 * STEP;
    FAILS(try_load(make(other), running), SIGLQ_OVER_LIMIT, "past the horizon");

    const feed ticks = new_feed(FIRST, 3);
    const siglq_control *control = make(shape);
    live = after(control, FIRST + 1);
    ticks.values[(size_t)(FIRST + STEPS + 4) * COLUMNS] = -1e200;
    give(live, control, ticks, FIRST + STEPS + 3);
    FAILS(try_load(make(other), save(live)), SIGLQ_OVER_LIMIT, "first tick is past");
    give(live, control, ticks, FIRST + STEPS + 4);
    INVALID(try_load(make(describe(62)), save(live)), "does not suit the control: observation[0]");
    other = shape;
    other.features.degree = 3;
    FAILS(try_load(make(other), save(live)), SIGLQ_NUMERICAL_ERROR, "overflows");
}
END_TEST

START_TEST(columns_are_known_by_their_labels_or_their_names)
{
    siglq_control shape = describe(0);
    const siglq_control *nameless = make(shape);
    shape.column_names = (char *[]){"price", "load", NULL};
    const siglq_control *named = make(shape);
    shape.labels = (char *[]){"A", "B", "C"};
    const snapshot saved = save(after(make(shape), FIRST + 2));
    OK(try_load(nameless, saved));
    OK(try_load(named, saved));
    shape.column_names = (char *[]){"price", "demand", NULL};
    OK(try_load(make(shape), saved));
    shape.labels = (char *[]){"B", "A", "C"};
    INVALID(try_load(make(shape), saved), "column 0 is \"A\" in the snapshot, but \"B\"");
    shape.labels = NULL;
    INVALID(try_load(make(shape), saved), "column 1 is \"load\" in the snapshot, but \"demand\"");
    shape.labels = (char *[]){memset(scratch(301, 1), 'x', 300), NULL, NULL};
    const siglq_control *lengthy = make(shape);
    OK(try_load(lengthy, save(after(lengthy, FIRST + 2))));
    INVALID(try_load(lengthy, saved), "column 0 is \"A\" in the snapshot, but \"xxx");
}
END_TEST

START_TEST(a_run_that_cannot_be_played_again_has_no_snapshot)
{
    unsigned char bytes[1000];
    size_t size = 0;
    siglq_live *live = after(make(describe(0)), FIRST + 1);
    INVALID(siglq_live_save_snapshot(context, live, bytes, 10, &size), "capacity is 10");
    INVALID(siglq_live_save_snapshot(context, live, NULL, 10, &size), "buffer is NULL");
    OK(siglq_live_push_state(context, live, (FIRST + 0.2) * STEP, (double[]){1, 1, 1}, COLUMNS,
                             doubles(1), 1, doubles(CONTROLS), CONTROLS, NULL));
    FAILS(siglq_live_save_snapshot(context, live, bytes, sizeof bytes, &size), SIGLQ_UNAVAILABLE,
          "more ticks than samples");
    siglq_live_reset(live);
    OK(siglq_live_save_snapshot(context, live, bytes, sizeof bytes, &size));

    siglq_control *gridless = NULL;
    OK(siglq_control_create(context, 1, 1, 1, 1, SIGLQ_TRANSFORM_DIFFERENCE, doubles(3), 3,
                            &gridless));
    live = load(gridless, save(new_live(keep_control(gridless))));
    OK(siglq_live_push(context, live, 0, doubles(1), 1, doubles(1), 1));
    FAILS(siglq_live_save_snapshot(context, live, bytes, sizeof bytes, &size), SIGLQ_UNAVAILABLE,
          "no even grid");
}
END_TEST

static uint64_t bits_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* An endless run with a look-back of 1, whose second run missed its first tick. */
static const double TICKS[][2 + COLUMNS] = {
    {1, 3, 1.25, 2, 3}, {1.25, 0, 1.5, 4, 5}, {1.75, 1, 1.75, 6, 7}};

/* Its snapshot in format 1, written from docs/live.md. Every later release must read it. */
static snapshot write_format_1(void)
{
    const uint64_t header[] = {bits_of(STEP), 1, 2, 1, bits_of(1.5), 1, STEPS - 1, 0};
    const unsigned char names[] = {1, 'p', 2, 'P', '1', 0, 0, 0, 0};
    const snapshot saved = {scratch(300, 1), 80 + sizeof TICKS + sizeof names + CHECKSUM_SIZE};
    memcpy(saved.bytes, "\x89SLIVE\r\n\1\0\0\0\3\0\0", 16);
    for (size_t i = 0; i < COUNT(header); i++) {
        write_integer(saved.bytes + 16 + 8 * i, 8, header[i]);
    }
    for (size_t i = 0; i < 15; i++) {
        write_integer(saved.bytes + 80 + 8 * i, 8, bits_of(TICKS[i / 5][i % 5]));
    }
    memcpy(saved.bytes + 80 + sizeof TICKS, names, sizeof names);
    seal(saved.bytes, saved.size);
    return saved;
}

static const siglq_control *control_of_format_1(void)
{
    siglq_control shape = describe(20);
    shape.features.lookback = 1;
    shape.column_names = (char *[]){"p", NULL, NULL};
    shape.labels = (char *[]){"P1", NULL, NULL};
    return make(shape);
}

START_TEST(the_format_is_the_one_that_the_manual_gives)
{
    const siglq_control *control = control_of_format_1();
    const snapshot expected = write_format_1();
    siglq_live *live = new_live(control);
    OK(siglq_live_push_history(context, live, -STEP, (double[]){1, 1, 1}, COLUMNS));
    for (size_t i = 0; i <= COUNT(TICKS); i++) {
        OK(siglq_live_push_state(context, live, i > 0 ? TICKS[i - 1][0] : 0,
                                 TICKS[i > 0 ? i - 1 : 0] + 2, COLUMNS, doubles(1), 1,
                                 doubles(CONTROLS), CONTROLS, NULL));
    }
    const snapshot saved = save(live);
    ck_assert_uint_eq(saved.size, expected.size);
    ck_assert_mem_eq(saved.bytes, expected.bytes, saved.size);
    const feed ticks = new_feed(0, 2);
    check_same(give(load(control, expected), control, ticks, 8), give(live, control, ticks, 8));
}
END_TEST

START_TEST(a_damaged_snapshot_is_refused)
{
    const siglq_control *control = control_of_format_1();
    snapshot saved = write_format_1();
    for (size_t bit = 0; bit < 8 * saved.size; bit++) {
        saved.bytes[bit / 8] ^= 1U << bit % 8;
        FAILS(try_load(control, saved), SIGLQ_DAMAGED_FILE, "snapshot");
        saved.bytes[bit / 8] ^= 1U << bit % 8;
    }
    for (size_t size = 0; size <= saved.size + 1; size++) {
        FAILS(try_load(control, (snapshot){saved.bytes, size}),
              size == saved.size ? SIGLQ_OK : SIGLQ_DAMAGED_FILE, "");
    }
    const struct {
        size_t at, size;
        uint64_t value;
        siglq_status status;
        const char *text;
    } edits[] = {{8, 4, 3, SIGLQ_NEWER_FORMAT, "format 3"},
                 {8, 4, 0, SIGLQ_DAMAGED_FILE, "format 0"},
                 {12, 4, UINT32_MAX, SIGLQ_DAMAGED_FILE, "calls for"},
                 {32, 8, UINT64_MAX, SIGLQ_DAMAGED_FILE, "calls for"},
                 {40, 8, 0, SIGLQ_DAMAGED_FILE, "calls for"},
                 {48, 8, bits_of(NAN), SIGLQ_DAMAGED_FILE, "describes no run"},
                 {72, 8, 1, SIGLQ_DAMAGED_FILE, "describes no run"},
                 {88, 8, bits_of(-1), SIGLQ_DAMAGED_FILE, "tick 0 holds"},
                 {136, 8, bits_of(INFINITY), SIGLQ_DAMAGED_FILE, "tick 1 holds"},
                 {200, 1, 255, SIGLQ_DAMAGED_FILE, "calls for"},
                 {207, 1, 1, SIGLQ_DAMAGED_FILE, "calls for"}};
    for (size_t i = 0; i < COUNT(edits); i++) {
        saved = write_format_1();
        write_integer(saved.bytes + edits[i].at, edits[i].size, edits[i].value);
        seal(saved.bytes, saved.size);
        FAILS(try_load(control, saved), edits[i].status, edits[i].text);
    }
}
END_TEST

/* In strict mode, the kernel ends a process at any call but read, write and exit. */
START_TEST(endless_ticks_and_their_snapshots_make_no_system_call)
{
    if (skip_if_instrumented("system calls forbidden")) {
        return;
    }
    siglq_live *live = after(make(describe(77)), FIRST);
    const pid_t child = fork();
    if (child == 0) {
        const bool strict = prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT) == 0;
        long failures = 0;
        for (size_t row = FIRST; row < 1000; row += 1 + row % 3) {
            unsigned char bytes[2000];
            double u[CONTROLS];
            failures |= siglq_live_push_state(context, live, (double)row * STEP,
                                              (double[]){2 + state_at(row), 1, 1}, COLUMNS,
                                              (double[]){0}, 1, u, CONTROLS, NULL) != SIGLQ_OK;
            failures |= siglq_live_save_snapshot(context, live, bytes, sizeof bytes,
                                                 &(size_t){0}) != SIGLQ_OK;
        }
        syscall(strict ? SYS_exit : SYS_exit_group, failures);
    }
    int status = 0;
    ck_assert(waitpid(child, &status, 0) == child && WIFEXITED(status));
    ck_assert_int_eq(WEXITSTATUS(status), 0);
}
END_TEST

MAIN("snapshot", a_restart_at_any_tick_changes_no_bit, a_restart_changes_no_bit_of_an_unruly_feed,
     a_swap_gives_the_bits_of_a_handle_that_saw_every_tick,
     a_control_that_the_ticks_do_not_suit_is_refused,
     columns_are_known_by_their_labels_or_their_names,
     a_run_that_cannot_be_played_again_has_no_snapshot, the_format_is_the_one_that_the_manual_gives,
     a_damaged_snapshot_is_refused, endless_ticks_and_their_snapshots_make_no_system_call)
