/* The public ways from a text to a problem. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "core/check.h"
#include "core/file.h"
#include "language/parser.h"

enum {
    MOST_BYTES = 32 << 20,
    READ_BYTES = 1 << 16
};

typedef struct request {
    const void *text;
    size_t size;
    const char *path; /* NULL, or that of the file to read the text from, once it is open */
    int file;
    size_t constants; /* that the caller sets */
    const char *const *names;
    const double *values;
    siglq_problem draft; /* its arena outlasts a failure */
    siglq_problem *problem;
    double value; /* of a lone formula */
} request;

static void read_file(slq_work *work, request *self)
{
    SLQ_LIST(char) bytes = {0};
    ssize_t count = 0;
    do {
        SLQ_RESERVE(work, bytes, READ_BYTES);
        count = read(self->file, bytes.items + bytes.count, READ_BYTES);
        if (count < 0 && errno != EINTR) {
            slq_work_fail(work, slq_file_error(work->context, "read", self->path, errno));
        }
        bytes.count += count > 0 ? (size_t)count : 0;
    } while (count != 0 && bytes.count <= MOST_BYTES);
    self->text = bytes.items;
    self->size = bytes.count;
}

static slq_parser *start_parser(slq_work *work, request *self)
{
    if (self->path != NULL) {
        read_file(work, self);
    }
    if (self->size > MOST_BYTES) {
        slq_work_fail(work,
                      SLQ_INVALID(work->context, "the text is larger than the limit of %d MiB",
                                  MOST_BYTES >> 20));
    }
    slq_parser *parser = SLQ_SCRATCH(work, 1, slq_parser);
    parser->work = work;
    parser->problem = &self->draft;
    parser->algebra.scanner = &parser->scanner;
    parser->scanner = slq_scanner_start(work, self->text, self->size);
    return parser;
}

static void parse(slq_work *work, void *data)
{
    request *self = data;
    slq_parser *parser = start_parser(work, self);
    slq_names *names = parser->scanner.names;
    for (size_t i = 0; i < self->constants; i++) {
        slq_intern(names, self->names[i], strlen(self->names[i]))->setting = self->values + i;
    }
    slq_read_statements(parser);
    for (size_t i = 0; i < self->constants; i++) {
        const char *name = self->names[i];
        if (slq_intern(names, name, strlen(name))->noun != SLQ_CONSTANT) {
            const slq_guess guess = slq_guess_name(names, name, 1U << SLQ_CONSTANT);
            slq_work_fail(work,
                          SLQ_INVALID(work->context,
                                      "cannot set \"%.80s\", since no \"const\" declares it%s",
                                      name, slq_suggest(&parser->scanner, guess)));
        }
    }
    slq_check_whole(parser);
    slq_build(parser);
    self->problem = SLQ_KEEP(work, &self->draft, 1);
    self->problem->arena = (slq_arena){0};
    slq_arena_move(&self->problem->arena, &self->draft.arena);
    slq_arena_move(&self->problem->arena, &work->kept);
}

static siglq_status make_problem(siglq_context *context, request *self, siglq_problem **problem)
{
    const char *const *names = self->names;
    const double *values = self->values;
    for (size_t i = 0; i < self->constants; i++) {
        SLQ_NOT_NULL(context, names, values);
        SLQ_NOT_NULL(context, names[i]);
        if (!isfinite(values[i])) {
            return SLQ_INVALID(context, "the constant \"%.80s\" is set to %g, but must be finite",
                               names[i], values[i]);
        }
    }
    const siglq_status status = slq_work_run(context, parse, self);
    slq_arena_free(&self->draft.arena);
    *problem = self->problem;
    return status;
}

siglq_status siglq_problem_parse(siglq_context *context, const void *text, size_t size,
                                 size_t constants, const char *const *names, const double *values,
                                 siglq_problem **problem)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(problem);
    SLQ_NOT_NULL(context, text);
    request self = {
        .text = text, .size = size, .constants = constants, .names = names, .values = values};
    return make_problem(context, &self, problem);
}

siglq_status siglq_problem_load_file(siglq_context *context, const char *path, size_t constants,
                                     const char *const *names, const double *values,
                                     siglq_problem **problem)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(problem);
    SLQ_NOT_NULL(context, path);
    request self = {.path = path, .constants = constants, .names = names, .values = values};
    self.file = open(path, O_RDONLY | O_CLOEXEC);
    if (self.file < 0) {
        return slq_file_error(context, "read", path, errno);
    }
    const siglq_status status = make_problem(context, &self, problem);
    close(self.file);
    if (status != SIGLQ_OK && status != SIGLQ_IO_ERROR) {
        return SLQ_FAIL(context, status, "%.150s: %s", path, context->message);
    }
    return status;
}

static void evaluate(slq_work *work, void *data)
{
    request *self = data;
    slq_parser *parser = start_parser(work, self);
    self->value = slq_read_constant(parser, "the formula");
    (void)slq_accept(&parser->scanner, SLQ_LINE_END);
    if (parser->scanner.token.kind != SLQ_TEXT_END) {
        slq_unexpected(&parser->scanner, "an operator such as *, or the end of the formula");
    }
}

siglq_status siglq_formula_evaluate(siglq_context *context, const char *text, double *value)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, text, value);
    request self = {.text = text, .size = strlen(text)};
    SLQ_TRY(slq_work_run(context, evaluate, &self));
    *value = self.value;
    return SIGLQ_OK;
}
