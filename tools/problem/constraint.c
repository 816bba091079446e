/* Reads a constraint: bounds on an expectation at one time. */
#include <math.h>

#include "problem/reader.h"

/* The weights of a constraint on the state or on the control: none if the key is absent. */
struct weights {
    double *values;
    size_t length;
};

static bool read_weights(struct reader *reader, const struct node *constraint, const char *key,
                         const char *axes, struct weights *weights)
{
    const struct node node = node_member(constraint, key);
    const struct shape shape = reader_shape(reader, axes);
    if (node.value == NULL) {
        return true;
    }
    *weights = (struct weights){node_read_array(&reader->pool, &node, &shape), shape_size(&shape)};
    return weights->values != NULL;
}

bool constraint_read(struct reader *reader, const struct node *node)
{
    struct session *session = reader->session;
    const struct node time_node = node_member(node, "time");
    struct weights state = {0};
    struct weights control = {0};
    double time = 0;
    double lower = -HUGE_VAL;
    double upper = HUGE_VAL;
    const bool done =
        node_check_keys(session, node, "time, state, control, lower, upper") &&
        node_read_number(session, &time_node, &time) &&
        read_weights(reader, node, "state", "N", &state) &&
        read_weights(reader, node, "control", "K", &control) &&
        node_read_optional(session, node, "lower", &lower) &&
        node_read_optional(session, node, "upper", &upper) &&
        session_check(session, node->path.text,
                      siglq_problem_add_constraint(session->context, reader->problem, time,
                                                   state.values, state.length, control.values,
                                                   control.length, lower, upper));
    pool_drop(&reader->pool, state.values);
    pool_drop(&reader->pool, control.values);
    return done;
}
