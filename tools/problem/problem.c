/* Reads a problem file. The library reads words, and this file the keys of JSON of format 1. */
#include "problem/problem.h"

#include <math.h>
#include <string.h>

#include "encoding.h"
#include "problem/reader.h"
#include "unicode.h"

enum {
    FORMAT = 1
};

static const struct input_limits limits = {32 * MEBIBYTE, 32 * MEBIBYTE, 32 * MEBIBYTE};

/* The format is judged before the keys, since a later one may have others. */
static bool check_outline(struct session *session, const struct node *root)
{
    const struct node format = node_member(root, "format");
    const double version = json_number_value(format.value);
    if (version > FORMAT && version == floor(version)) {
        return REFUSE(session, "format %g is newer than this release, which reads format %d",
                      version, FORMAT);
    }
    if (!node_check_keys(session, root,
                         "format, states, controls, noises, horizon, x0, calculus, dynamics, "
                         "cost, constraints, limits, payoff, names")) {
        return false;
    }
    if (version != FORMAT) {
        node_refuse(session, &format, "1");
        return false;
    }
    return true;
}

static bool read_dimension(struct session *session, const struct node *root, const char *key,
                           size_t *dimension)
{
    const struct node node = node_member(root, key);
    const double number = json_number_value(node.value);
    if (number < 1 || number > MAX_DIMENSION || number != floor(number)) {
        node_refuse(session, &node, "a whole number from 1 to 1024");
        return false;
    }
    *dimension = (size_t)number;
    return true;
}

static bool create_problem(struct reader *reader, const struct node *root)
{
    struct session *session = reader->session;
    const struct node horizon_node = node_member(root, "horizon");
    size_t states = 0;
    size_t controls = 0;
    size_t noises = 0;
    double horizon = 0;
    return read_dimension(session, root, "states", &states) &&
           read_dimension(session, root, "controls", &controls) &&
           read_dimension(session, root, "noises", &noises) &&
           node_read_number(session, &horizon_node, &horizon) &&
           session_check(session, NULL,
                         siglq_problem_create(session->context, states, controls, noises, horizon,
                                              &reader->problem));
}

static bool read_calculus(struct reader *reader, const struct node *root)
{
    static const char *const words[] = {
        [SIGLQ_CALCULUS_STRATONOVICH] = "stratonovich", [SIGLQ_CALCULUS_ITO] = "ito"};
    struct session *session = reader->session;
    const struct node node = node_member(root, "calculus");
    size_t calculus = 0;
    return node.value == NULL ||
           (node_read_choice(session, &node, words, COUNT_OF(words), &calculus) &&
            session_check(session, node.path.text,
                          siglq_problem_set_calculus(session->context, reader->problem,
                                                     (siglq_calculus)calculus)));
}

static bool read_name(struct reader *reader, const struct node *node, siglq_variable variable,
                      size_t index)
{
    if (!json_is_string(node->value)) {
        node_refuse(reader->session, node, "text");
        return false;
    }
    return session_check(reader->session, node->path.text,
                         siglq_problem_set_name(reader->session->context, reader->problem, variable,
                                                index, json_string_value(node->value)));
}

static bool read_names_of(struct reader *reader, const struct node *names, siglq_variable variable)
{
    const bool states = variable == SIGLQ_VARIABLE_STATE;
    const struct node list = node_member(names, states ? "states" : "controls");
    const struct shape shape = reader_shape(reader, states ? "N" : "K");
    if (list.value != NULL && json_array_size(list.value) != shape.extents[0]) {
        char expected[KEY_PATH_SIZE];
        snprintf(expected, sizeof expected, "an array of %zu (one name for each %s)",
                 shape.extents[0], shape.nouns[0]);
        node_refuse(reader->session, &list, expected);
        return false;
    }
    bool done = true;
    for (size_t i = 0; done && i < json_array_size(list.value); i++) {
        const struct node name = node_entry(&list, i);
        done = read_name(reader, &name, variable, i);
    }
    return done;
}

static bool read_names(struct reader *reader, const struct node *root)
{
    const struct node names = node_member(root, "names");
    return names.value == NULL || (node_check_keys(reader->session, &names, "states, controls") &&
                                   read_names_of(reader, &names, SIGLQ_VARIABLE_STATE) &&
                                   read_names_of(reader, &names, SIGLQ_VARIABLE_CONTROL));
}

static bool read_list(struct reader *reader, const struct node *root, const char *key,
                      bool (*read_entry)(struct reader *, const struct node *))
{
    const struct node list = node_member(root, key);
    if (list.value != NULL && !json_is_array(list.value)) {
        node_refuse(reader->session, &list, "an array of objects");
        return false;
    }
    for (size_t i = 0; i < json_array_size(list.value); i++) {
        const struct node entry = node_entry(&list, i);
        if (!read_entry(reader, &entry)) {
            return false;
        }
    }
    return true;
}

static bool read_json(struct reader *reader, struct text text)
{
    struct session *session = reader->session;
    const struct node root = {.value = document_parse(&reader->pool, text)};
    const bool done =
        root.value != NULL && check_outline(session, &root) && create_problem(reader, &root) &&
        read_calculus(reader, &root) && read_names(reader, &root) &&
        coefficients_read(reader, &root) &&
        read_list(reader, &root, "constraints", constraint_read) &&
        read_list(reader, &root, "limits", limit_read) &&
        read_list(reader, &root, "payoff", leg_read) &&
        session_check(session, "cost.B", siglq_problem_check(session->context, reader->problem));
    json_decref(root.value);
    return done;
}

/* Splits NAME=VALUE. The name is the pool's. */
static bool read_setting(struct reader *reader, const char *setting, const char **name,
                         double *value)
{
    struct session *session = reader->session;
    const char *start = setting + strspn(setting, " ");
    const char *sign = start + strcspn(start, "=");
    if (*sign != '=' || siglq_formula_evaluate(session->context, sign + 1, value) != SIGLQ_OK) {
        return REFUSE(session,
                      "--set %.200s: expected NAME=VALUE, with a finite number or a formula of "
                      "numbers, such as spread=0.001 or days=20/250",
                      setting);
    }
    size_t length = (size_t)(sign - start);
    while (length > 0 && start[length - 1] == ' ') {
        length--;
    }
    char *copy = pool_take(&reader->pool, length + 1, 1);
    if (copy != NULL) {
        snprintf(copy, length + 1, "%s", start);
    }
    *name = copy;
    return copy != NULL;
}

static bool read_words(struct reader *reader, struct text text, const char *const *settings,
                       size_t count)
{
    const char **names = pool_take(&reader->pool, count + 1, sizeof *names);
    double *values = pool_take(&reader->pool, count + 1, sizeof *values);
    bool done = values != NULL;
    for (size_t i = 0; done && i < count; i++) {
        done = read_setting(reader, settings[i], names + i, values + i);
    }
    return done && session_check(reader->session, NULL,
                                 siglq_problem_parse(reader->session->context, text.data, text.size,
                                                     count, names, values, &reader->problem));
}

/* Text in wider units, such as UTF-16, has zero bytes. Nothing says which code page other text is
 * in. */
static bool decode(struct pool *pool, struct text *text)
{
    const bool guessed =
        memchr(text->data, 0, text->size) == NULL && !unicode_is_valid(text->data, text->size);
    if (!encoding_decode(pool, text)) {
        return false;
    }
    if (guessed) {
        session_warn(pool->session, "code_page",
                     "the file is not UTF-8, so its names may be misread; save it as UTF-8");
    }
    return true;
}

static bool read_file(struct reader *reader, const char *path, const char *const *settings,
                      size_t count)
{
    struct text text;
    if (!input_read(&reader->pool, path, &limits, &text) || !decode(&reader->pool, &text)) {
        return false;
    }
    if (text.data[strspn(text.data, " \t\r\n")] != '{') {
        return read_words(reader, text, settings, count);
    }
    if (count > 0) {
        return REFUSE(reader->session,
                      "--set %.200s: a JSON problem has no constants; \"siglq show\" turns it into "
                      "words",
                      settings[0]);
    }
    return read_json(reader, text);
}

siglq_problem *problem_load(struct session *session, const char *path, const char *const *settings,
                            size_t count)
{
    struct reader reader = {.session = session, .pool = {.session = session}};
    session->file = path;
    const bool done = read_file(&reader, path, settings, count);
    if (!done) {
        siglq_problem_free(reader.problem);
    }
    pool_free(&reader.pool);
    session->file = NULL;
    return done ? reader.problem : NULL;
}

bool problem_show(struct session *session, const siglq_problem *problem, FILE *out)
{
    struct pool pool = {.session = session};
    siglq_context *context = session->context;
    size_t size = 0;
    char *text = NULL;
    if (session_check(session, NULL, siglq_problem_print(context, problem, NULL, 0, &size))) {
        text = pool_take(&pool, size, 1);
    }
    const bool done =
        text != NULL &&
        session_check(session, NULL, siglq_problem_print(context, problem, text, size, &size));
    if (done) {
        fputs(text, out);
    }
    pool_free(&pool);
    return done;
}
