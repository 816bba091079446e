/* Output files stay whole through full disks and signals, and a terminal gets a progress bar. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness.h"
#include "support.h"

#define QUICK                                                                                      \
    "siglq solve cases/tracking.json --control-level 6 --hurst 0.3 --samples 40 --steps 30 "       \
    "--ridge 1 "
#define ENDLESS                                                                                    \
    "siglq solve cases/tracking.json --control-level 3 --hurst 0.3 --samples 1e7 --steps 1000 "    \
    "--threads 1 "

static const char *const outputs[] = {"--out", "--plot"};

static const struct {
    const char *flags;
    const char *message;
} unwritable[] = {
    {"--out absent/c", "No such file or directory"},
    {"--plot .", "not a regular file"},
    {"--plot pipe", "not a regular file"},
    {"--out loop", "symbolic links"},
    {"--out ./p.json", "one of the inputs"},
    {"--plot link", "one of the inputs"},
    {"--out new --plot ./new", "the same file"},
    {"--out new --plot dangling", "the same file"},
    {"--out ../out", "the report or the messages go there"},
};

START_TEST(a_bad_output_is_refused_before_the_inputs_are_read)
{
    write_text("p.json", "not a problem");
    assert_fails(run("mkfifo pipe; ln -s loop loop; ln -s p.json link; ln -s new dangling; "
                     "siglq solve p.json --control-level 1 %s",
                     unwritable[_i].flags),
                 2, unwritable[_i].message);
    ck_assert_str_eq(read_text("p.json"), "not a problem");
    ck_assert_str_eq(run("ls -A").out, "cases\ndangling\nlink\nloop\np.json\npipe\n");
}
END_TEST

START_TEST(a_link_is_followed_and_permissions_are_kept)
{
    struct stat status = {0};
    write_text("old", "old");
    const gid_t group = chown("old", (uid_t)-1, 4321) == 0 ? 4321 : getegid(); /* as root */
    ck_assert_int_eq(
        run("chmod 640 old; mkdir d; ln -s ../old d/link; " QUICK "%s d/link", outputs[_i]).status,
        0);
    ck_assert(lstat("d/link", &status) == 0 && S_ISLNK(status.st_mode));
    ck_assert(stat("old", &status) == 0 && status.st_size > 1000);
    ck_assert_uint_eq(status.st_mode & 0777, 0640);
    ck_assert_uint_eq(status.st_gid, group);
}
END_TEST

START_TEST(a_full_disk_leaves_the_old_file_whole)
{
    write_text("old", "old");
    const struct run result = run("ulimit -f 1; " QUICK "%s old", outputs[_i]);
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "File too large");
    assert_contains(result.out, "Cost");
    ck_assert_str_eq(read_text("old"), "old");
    ck_assert_str_eq(run("ls -A").out, "cases\nold\n");
}
END_TEST

static const char *const blas_threads[] = {"", "2", "0", "many"};

/* A hang ends with the status of `timeout`. */
START_TEST(a_short_address_space_ends_in_an_answer_or_a_message)
{
    if (skip_if_instrumented("ulimit -v")) {
        return;
    }
    for (int megabytes = 100; megabytes <= 400; megabytes += 50) {
        const struct run result = run("ulimit -v %d000; OPENBLAS_NUM_THREADS=%s timeout 60 siglq "
                                      "solve cases/tracking.json --control-level 8",
                                      megabytes, blas_threads[_i]);
        if (result.status != 0 && megabytes < 300) {
            assert_fails(result, 1, "memory");
        } else {
            ck_assert_int_eq(result.status, 0);
        }
    }
}
END_TEST

START_TEST(a_failed_standard_output_is_reported)
{
    assert_fails(run(QUICK "--json > /dev/full"), 1, "cannot write to standard output");
    assert_fails(run("siglq --help >&-"), 1, "cannot write to standard output");
}
END_TEST

static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

/* The bar shows that the work is under way. */
START_TEST(a_signal_ends_long_work_and_wipes_the_bar)
{
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const int keeps_open = open(ptsname(terminal), O_RDWR | O_NOCTTY);
    char text[4096];
    write_text("old", "old");
    snprintf(text, sizeof text,
             "TERM=xterm; export TERM; exec " ENDLESS "--out old --plot new 2> %s",
             ptsname(terminal));
    const pid_t child = run_start(text);
    ssize_t size = read(terminal, text, sizeof text - 1);
    kill(child, signals[_i]);
    ck_assert_int_eq(run_finish(child).status, -signals[_i]);
    close(keeps_open);
    for (ssize_t more = size; more > 0; size += more > 0 ? more : 0) {
        more = read(terminal, text + size, sizeof text - 1 - (size_t)size);
    }
    ck_assert_int_gt(size, 4);
    text[size] = '\0';
    assert_contains(text, "% ");
    ck_assert_str_eq(text + size - 4, "\r\033[K");
    ck_assert_str_eq(read_text("old"), "old");
    ck_assert_str_eq(run("ls -A").out, "cases\nold\n");
    close(terminal);
}
END_TEST

START_TEST(there_is_no_bar_without_a_terminal)
{
    const pid_t child = run_start("exec " ENDLESS);
    usleep(700000);
    kill(child, SIGTERM);
    assert_fails(run_finish(child), -SIGTERM, "");
    ck_assert_str_eq(read_text("../err"), "");
}
END_TEST

static const int killers[] = {SIGTERM, SIGKILL};

/* Signals come later and later, until a run finishes. Only SIGKILL can leave a temporary file. */
START_TEST(a_signal_at_any_moment_leaves_whole_files)
{
    ck_assert_int_eq(run(QUICK "--out c0 --plot p0 && cp c0 c && cp p0 p").status, 0);
    for (useconds_t delay = 1000, finished = 0; !finished; delay += delay / 4) {
        const pid_t child = run_start("exec " QUICK "--out c --plot p");
        usleep(delay);
        kill(child, killers[_i]);
        int status = 0;
        ck_assert_int_eq(waitpid(child, &status, 0), child);
        finished = WIFEXITED(status);
        ck_assert_str_eq(
            run("cmp c c0 && cmp p p0 && ls %s", killers[_i] == SIGKILL ? "" : "-A").out,
            "c\nc0\ncases\np\np0\n");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_EACH(tests, a_bad_output_is_refused_before_the_inputs_are_read, unwritable);
    ADD_EACH(tests, a_link_is_followed_and_permissions_are_kept, outputs);
    ADD_EACH(tests, a_full_disk_leaves_the_old_file_whole, outputs);
    ADD_EACH(tests, a_short_address_space_ends_in_an_answer_or_a_message, blas_threads);
    tcase_add_test(tests, a_failed_standard_output_is_reported);
    ADD_EACH(tests, a_signal_ends_long_work_and_wipes_the_bar, signals);
    tcase_add_test(tests, there_is_no_bar_without_a_terminal);
    ADD_EACH(tests, a_signal_at_any_moment_leaves_whole_files, killers);
}
