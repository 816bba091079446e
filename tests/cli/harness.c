/* Runs a suite in a scratch directory. Usage: test_NAME COMMAND CASES. */
#include "harness.h"

#include <fcntl.h>
#include <ftw.h>
#include <iconv.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    COMMAND_SIZE = 4096,
    TEST_SECONDS = 120,
    EXIT_SKIPPED = 77
};

static char scratch[PATH_MAX];
static char cases[PATH_MAX];
static char data[PATH_MAX];

/* What the test under way holds. */
static struct {
    char *out;
    char *err;
    char *file;
    json_t *json;
    struct session session;
    char *messages;
    size_t messages_size;
} held;

static const char *load(const char *path, char **text)
{
    FILE *file = fopen(path, "rb");
    struct stat status = {0};
    ck_assert_msg(file != NULL && fstat(fileno(file), &status) == 0, "cannot read %s", path);
    free(*text);
    *text = calloc((size_t)status.st_size + 1, 1);
    ck_assert_ptr_nonnull(*text);
    ck_assert_uint_eq(fread(*text, 1, (size_t)status.st_size, file), (size_t)status.st_size);
    fclose(file);
    return *text;
}

const char *read_text(const char *path)
{
    return load(path, &held.file);
}

void write_bytes(const char *path, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
}

void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

void write_encoded(const char *path, const char *text, const char *encoding)
{
    char source[COMMAND_SIZE];
    char encoded[4 * COMMAND_SIZE];
    size_t left = (size_t)snprintf(source, sizeof source, "%s", text);
    size_t room = sizeof encoded;
    char *from = source;
    char *to = encoded;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    write_bytes(path, encoded, sizeof encoded - room);
}

pid_t run_start(const char *command)
{
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "../out",
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, "../err",
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);

    /* Whatever started the tests may have left signals ignored. */
    posix_spawnattr_t attributes;
    sigset_t every_signal;
    sigfillset(&every_signal);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &every_signal);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

    char script[COMMAND_SIZE];
    snprintf(script, sizeof script, "%s", command);
    char *arguments[] = {(char[]){"/bin/sh"}, (char[]){"-c"}, script, NULL};
    pid_t child = 0;
    ck_assert_int_eq(posix_spawn(&child, arguments[0], &streams, &attributes, arguments, environ),
                     0);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&streams);
    return child;
}

struct run run_finish(pid_t child)
{
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    const struct run result = {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
                               load("../out", &held.out), load("../err", &held.err)};
    /* A sanitizer's exit status could pass for the command's own. */
    ck_assert_msg(strstr(result.err, "Sanitizer") == NULL &&
                      strstr(result.err, "runtime error") == NULL,
                  "%.3000s", result.err);
    return result;
}

struct run run(const char *format, ...)
{
    char command[COMMAND_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    return run_finish(run_start(command));
}

json_t *run_json(const char *format, ...)
{
    char flags[COMMAND_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(flags, sizeof flags, format, arguments);
    va_end(arguments);
    const struct run result = run("siglq %s --json", flags);
    ck_assert_msg(result.status == 0, "siglq %s: status %d: %s", flags, result.status, result.err);
    json_decref(held.json);
    held.json = json_loads(result.out, JSON_REJECT_DUPLICATES, NULL);
    ck_assert_msg(json_is_object(held.json), "not one object: %.1000s", result.out);
    return held.json;
}

double number_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    ck_assert_msg(json_is_number(value), "no number under \"%s\"", key);
    return json_number_value(value);
}

struct session *test_session(void)
{
    return &held.session;
}

const char *test_messages(void)
{
    fflush(held.session.messages);
    return held.messages;
}

bool have_data(void)
{
    return data[0] != '\0';
}

/* Compares a number, or nested arrays of them, to a share `tolerance` of each. */
static void assert_close(const json_t *found, const json_t *expected, double tolerance,
                         const char *what)
{
    ck_assert_msg(json_is_number(found) == json_is_number(expected) &&
                      json_array_size(found) == json_array_size(expected),
                  "%s is missing, or has another shape", what);
    const double value = json_number_value(expected);
    ck_assert_msg(fabs(json_number_value(found) - value) <= tolerance * fabs(value),
                  "%s is %.12g, not %.12g", what, json_number_value(found), value);
    for (size_t i = 0; i < json_array_size(expected); i++) {
        assert_close(json_array_get(found, i), json_array_get(expected, i), tolerance, what);
    }
}

static void assert_answer(json_t *row, const char *flags)
{
    const char *problem = json_string_value(json_object_get(row, "problem"));
    const json_t *answer = run_json("solve cases/%s %s", problem, flags);
    const double tolerance = strstr(flags, "--memory") != NULL ? 1e-6 : 1e-8;
    for (void *at = json_object_iter(row); at != NULL; at = json_object_iter_next(row, at)) {
        const char *key = json_object_iter_key(at);
        const json_t *expected = json_object_iter_value(at);
        const json_t *found = strcmp(key, "first_gain") == 0
                                  ? json_array_get(json_object_get(answer, "gains"), 0)
                                  : json_object_get(answer, key);
        char what[COMMAND_SIZE];
        snprintf(what, sizeof what, "%s %s: %s", problem, flags, key);
        if (json_is_number(expected) || json_is_array(expected)) {
            assert_close(found, expected, tolerance, what);
        }
    }
}

static size_t assert_answers_in(const char *path, bool on_real_series)
{
    json_t *rows = json_load_file(path, 0, NULL);
    size_t checked = 0;
    ck_assert_uint_gt(json_array_size(rows), 0);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        const char *flags = json_string_value(json_object_get(row, "args"));
        if ((strstr(flags, "../data/") != NULL) == on_real_series) {
            assert_answer(row, flags);
            checked++;
        }
    }
    json_decref(rows);
    return checked;
}

void assert_known_answers(bool on_real_series)
{
    const size_t checked = assert_answers_in("cases/expected.json", on_real_series) +
                           assert_answers_in("cases/expected-feedback.json", on_real_series);
    ck_assert_uint_gt(checked, 0);
}

void assert_contains(const char *text, const char *part)
{
    ck_assert_msg(strstr(text, part) != NULL, "\"%s\" is not in: %.1500s", part, text);
}

void assert_fails(struct run result, int status, const char *message)
{
    ck_assert_msg(result.status == status, "status %d, not %d: %.1500s", result.status, status,
                  result.err);
    assert_contains(result.err, message);
    ck_assert_str_eq(result.out, "");
}

static void set_up(void)
{
    char directory[PATH_MAX + 16];
    snprintf(directory, sizeof directory, "%s/XXXXXX", scratch);
    ck_assert(mkdtemp(directory) != NULL && chdir(directory) == 0);
    ck_assert(data[0] == '\0' || symlink(data, "data") == 0);
    ck_assert(mkdir("work", 0700) == 0 && chdir("work") == 0 && symlink(cases, "cases") == 0);
    held.session.messages = open_memstream(&held.messages, &held.messages_size);
    ck_assert_ptr_nonnull(held.session.messages);
    ck_assert_int_eq(siglq_context_create(&held.session.context), SIGLQ_OK);
}

static void tear_down(void)
{
    siglq_context_free(held.session.context);
    fclose(held.session.messages);
    free(held.messages);
    free(held.out);
    free(held.err);
    free(held.file);
    json_decref(held.json);
    memset(&held, 0, sizeof held);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

static bool prepare(const char *command_path, const char *cases_path)
{
    char command[PATH_MAX];
    char search[4 * PATH_MAX];
    const char *temporary = getenv("TMPDIR");
    const char *real_series = getenv("SIGLQ_DATA_DIR");
    const char *inherited = getenv("PATH");
    if (real_series == NULL || realpath(real_series, data) == NULL) {
        data[0] = '\0';
    }
    if (realpath(command_path, command) == NULL || realpath(cases_path, cases) == NULL) {
        return false;
    }
    snprintf(search, sizeof search, "%s:%s", dirname(command),
             inherited != NULL ? inherited : "/usr/bin:/bin");
    snprintf(scratch, sizeof scratch, "%s/siglq-XXXXXX", temporary != NULL ? temporary : "/tmp");
    return setenv("PATH", search, 1) == 0 && mkdtemp(scratch) != NULL;
}

int main(int count, char **arguments)
{
    if (count != 3 || !prepare(arguments[1], arguments[2])) {
        fprintf(stderr, "usage: %s COMMAND CASES\n", arguments[0]);
        return EXIT_FAILURE;
    }
    Suite *suite = suite_create(basename(arguments[0]));
    TCase *tests = tcase_create("cli");
    tcase_set_timeout(tests, TEST_SECONDS);
    tcase_add_checked_fixture(tests, set_up, tear_down);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failures = srunner_ntests_failed(runner);
    const int tests_run = srunner_ntests_run(runner);
    srunner_free(runner);
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return failures > 0 ? EXIT_FAILURE : tests_run > 0 ? EXIT_SUCCESS : EXIT_SKIPPED;
}
