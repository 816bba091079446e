/* Builds a siglq_problem from the keys of a problem file of format 1. */
#include "problem/problem.h"

#include <math.h>

#include "problem/reader.h"

enum {
    FORMAT = 1
};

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

siglq_problem *problem_read(struct session *session, const char *path)
{
    struct reader reader = {.session = session, .pool = {.session = session}};
    session->file = path;
    const struct node root = {.value = document_load(&reader.pool, path)};
    const bool done =
        root.value != NULL && check_outline(session, &root) && create_problem(&reader, &root) &&
        read_calculus(&reader, &root) && read_names(&reader, &root) &&
        coefficients_read(&reader, &root) &&
        read_list(&reader, &root, "constraints", constraint_read) &&
        read_list(&reader, &root, "limits", limit_read) &&
        read_list(&reader, &root, "payoff", leg_read) &&
        session_check(session, "cost.B", siglq_problem_check(session->context, reader.problem));
    if (!done) {
        siglq_problem_free(reader.problem);
    }
    json_decref(root.value);
    pool_free(&reader.pool);
    session->file = NULL;
    return done ? reader.problem : NULL;
}
