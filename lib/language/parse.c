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

/* The constants that the caller sets. */
typedef struct settings {
    size_t count;
    const char *const *names;
    const double *values;
} settings;

typedef struct request {
    const void *text;
    size_t size;
    const char *path; /* of the file to read the text from, once it is open */
    int file;
    settings overrides;
    siglq_problem *problem;
    double value;
} request;

static slq_parser *start_parser(slq_work *work, const request *self)
{
    if (self->size > MOST_BYTES) {
        slq_work_fail(work,
                      SLQ_INVALID(work->context, "the text is larger than the limit of %d MiB",
                                  MOST_BYTES >> 20));
    }
    slq_parser *parser = SLQ_SCRATCH(work, 1, slq_parser);
    parser->work = work;
    parser->names.work = work;
    parser->set.work = work;
    parser->algebra.scanner = &parser->scanner;
    parser->scanner = slq_scanner_start(work, self->text, self->size);
    return parser;
}

/* The last value for a name wins. */
static void note_overrides(slq_parser *parser, settings overrides)
{
    for (size_t i = 0; i < overrides.count; i++) {
        const slq_span name = slq_span_of(overrides.names[i]);
        slq_symbol *symbol = slq_names_find(&parser->set, name, false);
        if (symbol == NULL) {
            symbol = slq_names_add(&parser->set, name, SLQ_CONSTANT);
        }
        symbol->value = overrides.values[i];
    }
}

static void check_overrides_were_used(const slq_parser *parser, settings overrides)
{
    slq_work *work = parser->work;
    for (size_t i = 0; i < overrides.count; i++) {
        slq_guess guess = {.word = slq_span_of(overrides.names[i])};
        const slq_symbol *symbol = slq_names_find(&parser->names, guess.word, false);
        if (symbol == NULL || symbol->noun != SLQ_CONSTANT) {
            slq_guess_name(&guess, &parser->names, 1U << SLQ_CONSTANT);
            slq_work_fail(work,
                          SLQ_INVALID(work->context,
                                      "cannot set \"%.80s\", since no \"const\" declares it%s",
                                      overrides.names[i], slq_suggest(&parser->scanner, guess)));
        }
    }
}

static void parse(slq_work *work, void *data)
{
    request *self = data;
    slq_parser *parser = start_parser(work, self);
    note_overrides(parser, self->overrides);
    slq_read_statements(parser);
    check_overrides_were_used(parser, self->overrides);
    slq_check_whole(parser);
    slq_build(parser, &self->problem);
}

static void read_and_parse(slq_work *work, void *data)
{
    request *self = data;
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
    parse(work, self);
}

static siglq_status check_overrides(siglq_context *context, settings overrides)
{
    const char *const *names = overrides.names;
    const double *values = overrides.values;
    for (size_t i = 0; i < overrides.count; i++) {
        SLQ_NOT_NULL(context, names, values);
        SLQ_NOT_NULL(context, names[i]);
        if (!isfinite(values[i])) {
            return SLQ_INVALID(context, "the constant \"%.80s\" is set to %g, but must be finite",
                               names[i], values[i]);
        }
    }
    return SIGLQ_OK;
}

static siglq_status make_problem(siglq_context *context, slq_task_fn *task, request *self,
                                 siglq_problem **problem)
{
    SLQ_TRY(check_overrides(context, self->overrides));
    const siglq_status status = slq_work_run(context, task, self);
    if (status == SIGLQ_OK) {
        *problem = self->problem;
    } else {
        siglq_problem_free(self->problem);
    }
    return status;
}

siglq_status siglq_problem_parse(siglq_context *context, const void *text, size_t size,
                                 size_t constants, const char *const *names, const double *values,
                                 siglq_problem **problem)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(problem);
    SLQ_NOT_NULL(context, text);
    request self = {.text = text, .size = size, .overrides = {constants, names, values}};
    return make_problem(context, parse, &self, problem);
}

siglq_status siglq_problem_load_file(siglq_context *context, const char *path, size_t constants,
                                     const char *const *names, const double *values,
                                     siglq_problem **problem)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(problem);
    SLQ_NOT_NULL(context, path);
    request self = {.path = path, .overrides = {constants, names, values}};
    self.file = open(path, O_RDONLY | O_CLOEXEC);
    if (self.file < 0) {
        return slq_file_error(context, "read", path, errno);
    }
    const siglq_status status = make_problem(context, read_and_parse, &self, problem);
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
