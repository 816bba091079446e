/* What every suite shares: a context, assertions, seeded random numbers and the runner. */
#include "support.h"

#include <stdio.h>

siglq_context *context;

static unsigned short seed[3];

static struct kept {
    struct kept *next;
    void *handle;
    void (*release)(void *);
} * kept;

void expect_status(const char *file, int line, const char *call, siglq_status actual,
                   siglq_status expected, const char *text)
{
    const char *message = siglq_context_get_message(context);
    if (actual != expected || strstr(message, text) == NULL) {
        ck_abort_msg("%s:%d: %s gave \"%s\" (%s), not \"%s\" (%s)", file, line, call,
                     siglq_status_describe(actual), message, siglq_status_describe(expected), text);
    }
}

void expect_close(const char *file, int line, const double *actual, const double *expected,
                  size_t length, double tolerance)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++) {
        largest = fmax(largest, fabs(expected[i]));
    }
    for (size_t i = 0; i < length; i++) {
        if (!(fabs(actual[i] - expected[i]) <= tolerance * largest)) {
            ck_abort_msg("%s:%d: entry %zu is %.17g, not %.17g: off by %.2g of the largest", file,
                         line, i, actual[i], expected[i], fabs(actual[i] - expected[i]) / largest);
        }
    }
}

void keep_handle(void *handle, void (*release)(void *))
{
    struct kept *added = malloc(sizeof *added);
    if (added == NULL || handle == NULL) {
        abort();
    }
    *added = (struct kept){kept, handle, release};
    kept = added;
}

void release_handles(void)
{
    while (kept != NULL) {
        struct kept *next = kept->next;
        kept->release(kept->handle);
        free(kept);
        kept = next;
    }
}

#define DEFINE_KEEPER(type)                                                                        \
    static void release_##type(void *handle)                                                       \
    {                                                                                              \
        siglq_##type##_free(handle);                                                               \
    }                                                                                              \
    DECLARE_KEEPER(type)                                                                           \
    {                                                                                              \
        keep_handle(handle, release_##type);                                                       \
        return handle;                                                                             \
    }
DEFINE_KEEPER(tensor)
DEFINE_KEEPER(driver)
DEFINE_KEEPER(problem)
DEFINE_KEEPER(quadratic)
DEFINE_KEEPER(riccati)
DEFINE_KEEPER(qp)
DEFINE_KEEPER(control)
DEFINE_KEEPER(solver)
DEFINE_KEEPER(result)
DEFINE_KEEPER(live)

void *scratch(size_t count, size_t size)
{
    void *memory = malloc(count * size + 1);
    keep_handle(memory, free);
    return memset(memory, 0, count * size + 1);
}

double *doubles(size_t count)
{
    return scratch(count, sizeof(double));
}

double random_value(void)
{
    return 2 * erand48(seed) - 1;
}

double *random_values(size_t count, double scale)
{
    double *values = doubles(count);
    for (size_t i = 0; i < count; i++) {
        values[i] = scale * random_value();
    }
    return values;
}

bool next_kernel(int *kernel)
{
    *kernel += 1;
    return siglq_context_set_kernel(context, (siglq_kernel)*kernel) == SIGLQ_OK;
}

bool skip_if_instrumented(const char *what)
{
    if (INSTRUMENTED) {
        printf("skipped: an instrumented build cannot run with %s\n", what);
        fflush(stdout);
    }
    return INSTRUMENTED;
}

size_t count_words(size_t letters, size_t level)
{
    return level == 0 ? 1 : 1 + letters * count_words(letters, level - 1);
}

static void set_up(void)
{
    memcpy(seed, (unsigned short[]){2026, 12, 18}, sizeof seed);
    OK(siglq_context_create(&context));
}

static void tear_down(void)
{
    release_handles();
    siglq_context_free(context);
}

int run_tests(const char *name, const TTest *const *tests, size_t count)
{
    Suite *suite = suite_create(name);
    TCase *group = tcase_create(name);
    tcase_add_checked_fixture(group, set_up, tear_down);
    tcase_set_timeout(group, 0); /* Meson's timeout stops a hang */
    for (size_t i = 0; i < count; i++) {
        tcase_add_test(group, tests[i]);
    }
    suite_add_tcase(suite, group);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed > 0;
}
