/* What every suite shares: a context, assertions, seeded random numbers and the runner. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <siglq/siglq.h>

/* NOLINTNEXTLINE(bugprone-sizeof-expression): the elements may be pointers */
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Fresh for each test, as are the random numbers. */
extern siglq_context *context;

#define OK(call) expect_status(__FILE__, __LINE__, #call, call, SIGLQ_OK, "")

/* The call fails with `status`, and its message holds `text`. */
#define FAILS(call, status, text) expect_status(__FILE__, __LINE__, #call, call, status, text)
#define INVALID(call, text) FAILS(call, SIGLQ_INVALID_ARGUMENT, text)

/* Within `tolerance` of the expected value, or of the expected array's largest entry. */
#define CLOSE(actual, expected, tolerance)                                                         \
    ALL_CLOSE(&(double){actual}, &(double){expected}, 1, tolerance)
#define ALL_CLOSE(actual, expected, length, tolerance)                                             \
    expect_close(__FILE__, __LINE__, actual, expected, length, tolerance)
#define SAME_BITS(actual, expected, length)                                                        \
    ck_assert_mem_eq(actual, expected, (length) * sizeof(double))

void expect_status(const char *file, int line, const char *call, siglq_status actual,
                   siglq_status expected, const char *text);
void expect_close(const char *file, int line, const double *actual, const double *expected,
                  size_t length, double tolerance);

/* Zeroed memory, and handles, that are freed when the test ends. */
void *scratch(size_t count, size_t size);
double *doubles(size_t count);
void keep_handle(void *handle, void (*release)(void *));
void release_handles(void);
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a declaration */
#define DECLARE_KEEPER(type) siglq_##type *keep_##type(siglq_##type *handle)
DECLARE_KEEPER(tensor);
DECLARE_KEEPER(driver);
DECLARE_KEEPER(problem);
DECLARE_KEEPER(quadratic);
DECLARE_KEEPER(riccati);
DECLARE_KEEPER(qp);
DECLARE_KEEPER(control);
DECLARE_KEEPER(solver);
DECLARE_KEEPER(result);
DECLARE_KEEPER(live);

/* In [-1, 1). */
double random_value(void);
double *random_values(size_t count, double scale);

/* Moves the context to the next kernel that this machine runs. Start with `kernel` at -1. */
bool next_kernel(int *kernel);
#define FOR_EACH_KERNEL for (int kernel = -1; next_kernel(&kernel);)

/* Says that a test is skipped, and returns true, in a build whose sanitizer or
 * coverage counters cannot bear `what`. */
bool skip_if_instrumented(const char *what);

size_t count_words(size_t letters, size_t level);

int run_tests(const char *name, const TTest *const *tests, size_t count);

#define MAIN(name, ...)                                                                            \
    int main(void)                                                                                 \
    {                                                                                              \
        const TTest *const tests[] = {__VA_ARGS__};                                                \
        return run_tests(name, tests, sizeof tests / sizeof(const TTest *));                       \
    }

#endif
