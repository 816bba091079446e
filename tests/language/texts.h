/* Shorthands for the tests of the language. All that they make is freed when the test ends. */
#ifndef TESTS_LANGUAGE_TEXTS_H
#define TESTS_LANGUAGE_TEXTS_H

#include <stdarg.h>
#include <stdio.h>

#include "fixtures.h"

/* The six lines of a whole problem, which a test adds to. */
#define BASE "horizon 1\nnoise w\nstate x\nstate y\ncontrol u\ncost effort = u^2 * dt\n"

static inline siglq_status try_parse(const char *text)
{
    siglq_problem *problem = NULL;
    const siglq_status status =
        siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem);
    ck_assert((status == SIGLQ_OK) == (problem != NULL));
    siglq_problem_free(problem);
    return status;
}

static inline siglq_problem *parse_bytes(const void *bytes, size_t size)
{
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, bytes, size, 0, NULL, NULL, &problem));
    return keep_problem(problem);
}

static inline siglq_problem *parse(const char *text)
{
    return parse_bytes(text, strlen(text));
}

static inline const char *print(const siglq_problem *problem)
{
    size_t size = 0;
    OK(siglq_problem_print(context, problem, NULL, 0, &size));
    char *text = scratch(size, 1);
    OK(siglq_problem_print(context, problem, text, size, &size));
    ck_assert_uint_eq(strlen(text) + 1, size);
    return text;
}

/* A text that is being written, in room that is known to be enough. */
typedef struct page {
    char *text;
    size_t size;
    size_t room;
} page;

static inline page new_page(size_t room)
{
    return (page){scratch(room, 1), 0, room};
}

__attribute__((format(printf, 2, 3))) static inline void add(page *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    self->size +=
        (size_t)vsnprintf(self->text + self->size, self->room - self->size, format, arguments);
    va_end(arguments);
    if (self->size >= self->room) {
        ck_abort_msg("the page is full");
    }
}

#endif
