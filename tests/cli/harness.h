/* What the command's tests share. Each test runs in an empty directory of its own, in which `cases`
 * is the folder of known problems and `siglq` is on the PATH. */
#ifndef TESTS_CLI_HARNESS_H
#define TESTS_CLI_HARNESS_H

#include <check.h>
#include <jansson.h>
#include <sys/types.h>

#include "session.h"

#define ADD_EACH(tests, test, list) tcase_add_loop_test(tests, test, 0, (int)COUNT_OF(list))

/* How a shell command ended. The texts last until the next one is run. */
struct run {
    int status; /* The exit status, or minus the signal that ended it. */
    const char *out;
    const char *err;
};

/* Each test program defines this, and the harness has main(). One that adds none is skipped. */
void add_tests(TCase *tests);

struct run run(const char *format, ...) PRINTF_LIKE(1);

/* The two halves of run(). */
pid_t run_start(const char *command);
struct run run_finish(pid_t child);

/* Runs `siglq ARGUMENTS --json`, which must succeed. The object lasts until the next call. */
json_t *run_json(const char *format, ...) PRINTF_LIKE(1);

/* A number that the object must have. */
double number_at(const json_t *object, const char *key);

void write_bytes(const char *path, const char *bytes, size_t size);
void write_text(const char *path, const char *text);

/* Writes UTF-8 text in another encoding. */
void write_encoded(const char *path, const char *text, const char *encoding);

/* The contents of a file, which last until the next call. */
const char *read_text(const char *path);

/* A session for calling the readers, and everything that it has said. */
struct session *test_session(void);
const char *test_messages(void);

/* Whether SIGLQ_DATA_DIR leads to the real series. A test then has them in the directory ../data.
 */
bool have_data(void);

/* Checks the rows of cases/expected*.json that read a real series, or else all the others. */
void assert_known_answers(bool on_real_series);

void assert_contains(const char *text, const char *part);

/* Asserts an exit status, a message, and nothing on standard output. */
void assert_fails(struct run result, int status, const char *message);

#endif
