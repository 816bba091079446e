/* Reads the keys at the top of a problem in JSON. */
#include <math.h>

#include "load.h"
#include "json/node.h"

enum {
    FORMAT = 1
};

/* The format is judged before the keys, since a later one may have others. */
static void check_format(struct node root)
{
    const struct node format = node_member(root, "format");
    const double version = json_number_value(format.value);
    if (version > FORMAT && version == floor(version)) {
        REFUSE(node_session(root), "format %g is newer than this release, which reads format %d",
               version, FORMAT);
    }
    node_check_keys(root, "format, states, controls, noises, horizon, x0, calculus, dynamics, "
                          "cost, constraints, limits, payoff, names");
    if (version != FORMAT) {
        node_refuse(format, "%d", FORMAT);
    }
}

static size_t read_dimension(struct node root, const char *key)
{
    const struct node node = node_member(root, key);
    const double number = json_number_value(node.value);
    if (number < 1 || number > MAX_DIMENSION || number != floor(number)) {
        node_refuse(node, "a whole number from 1 to %d", MAX_DIMENSION);
    }
    return (size_t)number;
}

static void read_calculus(struct node node)
{
    static const char *const words[] = {
        [SIGLQ_CALCULUS_STRATONOVICH] = "stratonovich", [SIGLQ_CALCULUS_ITO] = "ito"};
    if (node.value != NULL) {
        const siglq_calculus calculus = (siglq_calculus)node_choice(node, words, COUNT_OF(words));
        node_require(node, siglq_problem_set_calculus(node_session(node)->context,
                                                      node.document->problem, calculus));
    }
}

static void read_names(struct node list, siglq_variable variable, char axis)
{
    if (list.value != NULL) {
        node_check_length(list, axis, "name");
    }
    for (size_t i = 0; i < json_array_size(list.value); i++) {
        const struct node name = node_entry(list, i);
        if (!json_is_string(name.value)) {
            node_refuse(name, "text");
        }
        node_require(name,
                     siglq_problem_set_name(node_session(list)->context, list.document->problem,
                                            variable, i, json_string_value(name.value)));
    }
}

static void read_list(struct node list, void (*read_entry)(struct node))
{
    if (list.value != NULL && !json_is_array(list.value)) {
        node_refuse(list, "an array of objects");
    }
    for (size_t i = 0; i < json_array_size(list.value); i++) {
        read_entry(node_entry(list, i));
    }
}

void keys_read(struct node root)
{
    struct session *session = node_session(root);
    check_format(root);
    const size_t states = read_dimension(root, "states");
    const size_t controls = read_dimension(root, "controls");
    const size_t noises = read_dimension(root, "noises");
    const double horizon = node_number(node_member(root, "horizon"));
    session_require(session, siglq_problem_create(session->context, states, controls, noises,
                                                  horizon, &root.document->problem));
    read_calculus(node_member(root, "calculus"));
    const struct node names = node_member(root, "names");
    if (names.value != NULL) {
        node_check_keys(names, "states, controls");
        read_names(node_member(names, "states"), SIGLQ_VARIABLE_STATE, 'N');
        read_names(node_member(names, "controls"), SIGLQ_VARIABLE_CONTROL, 'K');
    }
    coefficients_read(root);
    read_list(node_member(root, "constraints"), entries_read_constraint);
    read_list(node_member(root, "limits"), entries_read_limit);
    read_list(node_member(root, "payoff"), entries_read_leg);
    node_require(node_member(node_member(root, "cost"), "B"),
                 siglq_problem_check(session->context, root.document->problem));
}
