/* Decodes a problem file, and hands it to the library if it is in words, or to json/ if it is not.
 */
#include "load.h"

#include <string.h>

#include "input.h"
#include "json/node.h"

static const struct input_limits limits = {32 * MEBIBYTE, 32 * MEBIBYTE, 32 * MEBIBYTE};

struct loading {
    const char *path;
    const char *const *settings;
    size_t count;
    struct input input;
    struct document document;
};

/* Splits NAME=VALUE, and returns the name. */
static const char *read_setting(struct pool *pool, const char *setting, double *value)
{
    const char *start = setting + strspn(setting, " ");
    size_t length = strcspn(start, "=");
    if (start[length] != '=' ||
        siglq_formula_evaluate(pool->session->context, start + length + 1, value) != SIGLQ_OK) {
        REFUSE(pool->session,
               "--set %.200s: expected NAME=VALUE, with a finite number or a formula of "
               "numbers, such as spread=0.001 or days=20/250",
               setting);
    }
    while (length > 0 && start[length - 1] == ' ') {
        length--;
    }
    return pool_text(pool, "%.*s", (int)length, start);
}

static void read_words(struct loading *loading, const char *text, size_t size)
{
    struct pool *pool = &loading->document.pool;
    const char **names = pool_take(pool, loading->count, sizeof *names);
    double *values = pool_take(pool, loading->count, sizeof *values);
    for (size_t i = 0; i < loading->count; i++) {
        names[i] = read_setting(pool, loading->settings[i], values + i);
    }
    session_require(pool->session,
                    siglq_problem_parse(pool->session->context, text, size, loading->count, names,
                                        values, &loading->document.problem));
}

static void read_file(void *data)
{
    struct loading *loading = data;
    struct pool *pool = &loading->document.pool;
    struct input *input = &loading->input;
    input_open(pool, loading->path, &limits, input);
    encoding_detect(pool, NULL, 0, input);
    if (input->converter != NULL && input->unit == 1) {
        session_warn(pool->session, "code_page",
                     "the file is not UTF-8, so its names may be misread; save it as UTF-8");
    }
    const size_t room = encoding_bound(input) + INPUT_LEAST_ROOM;
    char *text = pool_take(pool, room, 1);
    size_t size = 0;
    for (size_t offset = input->start; offset < input->size;) {
        size += encoding_read(input, &offset, text + size, room - size);
    }
    text[size] = '\0';
    pool_drop(pool, input->held);
    if (text[strspn(text, " \t\r\n")] != '{') {
        read_words(loading, text, size);
    } else if (loading->count == 0) {
        keys_read(document_parse(&loading->document, text, size));
    } else {
        REFUSE(pool->session,
               "--set %.200s: a JSON problem has no constants; \"siglq show\" turns it into "
               "words",
               loading->settings[0]);
    }
}

siglq_problem *problem_load(struct session *session, const char *path, const char *const *settings,
                            size_t count)
{
    struct loading loading = {path, settings, count, .document.pool.session = session};
    struct document *document = &loading.document;
    if (!session_try(session, read_file, &loading)) {
        siglq_problem_free(document->problem);
        document->problem = NULL;
    }
    json_decref(document->root);
    input_close(&loading.input);
    pool_free(&document->pool);
    return document->problem;
}
