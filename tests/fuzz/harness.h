/* What the fuzz targets share: a session, the input as a file, and the rules for any reader. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <siglq/driver.h>

#include "session.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which libFuzzer reports, unless the condition holds. */
void require(bool condition);

/* A fresh session with a small memory limit. */
struct session *fuzz_start(void);

/* The path of a file that holds these bytes, until the next call. */
const char *fuzz_file(const uint8_t *data, size_t size);

/* Ends the session. A reader fails exactly when it has said why, and only in printable text. */
void fuzz_finish(bool succeeded);

/* As fuzz_finish(), for a reader that returned `driver`, which is checked and freed. */
void fuzz_finish_driver(siglq_driver *driver);

#endif
