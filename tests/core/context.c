/* The context, the version and the statuses. */
#include <stdio.h>
#include <sys/resource.h>

#include "fixtures.h"

START_TEST(version_is_that_of_the_headers_and_the_build)
{
    char text[32];
    snprintf(text, sizeof text, "%d.%d.%d", SIGLQ_VERSION_MAJOR, SIGLQ_VERSION_MINOR,
             SIGLQ_VERSION_PATCH);
    ck_assert_int_eq(siglq_version_get_number(), SIGLQ_VERSION_NUMBER);
    ck_assert_str_eq(siglq_version_get_string(), text);
    ck_assert_str_eq(PROJECT_VERSION, text);
}
END_TEST

START_TEST(every_status_has_its_own_description)
{
    for (int a = SIGLQ_OK; a <= SIGLQ_NEWER_FORMAT + 1; a++) {
        for (int b = 0; b < a; b++) {
            ck_assert_str_ne(siglq_status_describe(a), siglq_status_describe(b));
        }
    }
    ck_assert_str_eq(siglq_status_describe(-1), "unknown status");
}
END_TEST

START_TEST(settings_are_kept_and_bad_ones_change_nothing)
{
    ck_assert_str_eq(siglq_context_get_message(context), "");
    ck_assert_uint_eq(siglq_context_get_threads(context), 1);
    OK(siglq_context_set_threads(context, 3));
    OK(siglq_context_set_memory_limit(context, 12345));
    OK(siglq_context_set_kernel(context, SIGLQ_KERNEL_PORTABLE));
    INVALID(siglq_context_set_threads(context, 0), "threads is 0, but must be at least 1");
    INVALID(siglq_context_set_threads(context, 1025), "threads is 1025, but must be at most 1024");
    INVALID(siglq_context_set_memory_limit(context, 0), "bytes is 0");
    INVALID(siglq_context_set_kernel(context, 3), "kernel is 3");
    ck_assert_uint_eq(siglq_context_get_threads(context), 3);
    ck_assert_uint_eq(siglq_context_get_memory_limit(context), 12345);
    ck_assert_int_eq(siglq_context_get_kernel(context), SIGLQ_KERNEL_PORTABLE);
}
END_TEST

START_TEST(default_memory_limit_is_half_of_the_process_limit)
{
    if (skip_if_instrumented("a data limit")) {
        return;
    }
    struct rlimit before;
    siglq_context *limited = NULL;
    const size_t bytes = siglq_context_get_memory_limit(context);
    ck_assert_int_eq(getrlimit(RLIMIT_DATA, &before), 0);
    ck_assert_int_eq(setrlimit(RLIMIT_DATA, &(struct rlimit){bytes, before.rlim_max}), 0);
    const siglq_status status = siglq_context_create(&limited);
    ck_assert_int_eq(setrlimit(RLIMIT_DATA, &before), 0);
    OK(status);
    ck_assert_uint_eq(siglq_context_get_memory_limit(limited), bytes / 2);
    siglq_context_free(limited);
}
END_TEST

START_TEST(refusal_gives_the_bytes_and_the_level_that_fits)
{
    siglq_tensor *tensor = NULL;
    OK(siglq_context_set_memory_limit(context, 8 * 1023UL));
    FAILS(siglq_tensor_create(context, 2, 12, &tensor), SIGLQ_OVER_LIMIT,
          "level 12 needs 6.55e+04 bytes of memory, but the limit is 8184; level 9 would fit");
    FAILS(siglq_tensor_create(context, 2, SIZE_MAX, &tensor), SIGLQ_OVER_LIMIT,
          "above the limit of 64; level 9 would fit");
    new_tensor(2, 9, NULL);
    OK(siglq_context_set_memory_limit(context, 1));
    FAILS(siglq_tensor_create(context, 2, 3, &tensor), SIGLQ_OVER_LIMIT, "no level would fit");
    OK(siglq_context_set_memory_limit(context, SIZE_MAX));
    FAILS(siglq_tensor_create(context, 1000, 64, &tensor), SIGLQ_OVER_LIMIT, "level 64 needs");
    ck_assert_ptr_null(tensor);
}
END_TEST

MAIN("context", version_is_that_of_the_headers_and_the_build, every_status_has_its_own_description,
     settings_are_kept_and_bad_ones_change_nothing,
     default_memory_limit_is_half_of_the_process_limit,
     refusal_gives_the_bytes_and_the_level_that_fits)
