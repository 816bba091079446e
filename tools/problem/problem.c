/* Builds a siglq_problem from the keys of a problem file of format 1. */
#include "problem/problem.h"

#include <math.h>
#include <string.h>

#include "problem/document.h"

enum {
    FORMAT = 1,
    MAX_DIMENSION = 1024
};

struct reader {
    struct session *session;
    struct pool pool;
    siglq_problem *problem;
};

/* `axes` spells a shape: N for states, K for controls and D for noises. */
static const struct coefficient {
    const char *group; /* NULL at the top of the file. */
    const char *key;
    const char *axes;
    siglq_coefficient name;
    bool varies;
} coefficients[] = {
    {NULL, "x0", "N", SIGLQ_INITIAL_STATE, false},
    {"dynamics", "b0", "N", SIGLQ_DYNAMICS_B0, true},
    {"dynamics", "b1", "NK", SIGLQ_DYNAMICS_B1, true},
    {"dynamics", "b2", "NN", SIGLQ_DYNAMICS_B2, true},
    {"dynamics", "sigma0", "ND", SIGLQ_DYNAMICS_SIGMA0, true},
    {"dynamics", "sigma2", "NDN", SIGLQ_DYNAMICS_SIGMA2, true},
    {"cost", "A", "NN", SIGLQ_COST_A, true},
    {"cost", "B", "KK", SIGLQ_COST_B, true},
    {"cost", "C", "N", SIGLQ_COST_C, true},
    {"cost", "D", "K", SIGLQ_COST_D, true},
    {"cost", "E", "NN", SIGLQ_COST_E, false},
    {"cost", "F", "NK", SIGLQ_COST_F, true},
    {"cost", "G", "N", SIGLQ_COST_G, false},
};

static struct shape shape_of(const siglq_problem *problem, const char *axes)
{
    static const char *const nouns[] = {"state", "control", "noise"};
    const size_t extents[] = {siglq_problem_get_states(problem),
                              siglq_problem_get_controls(problem),
                              siglq_problem_get_noises(problem)};
    struct shape shape = {.rank = strlen(axes)};
    for (size_t axis = 0; axis < shape.rank; axis++) {
        const size_t kind = axes[axis] == 'N' ? 0 : axes[axis] == 'K' ? 1 : 2;
        shape.extents[axis] = extents[kind];
        shape.nouns[axis] = nouns[kind];
    }
    return shape;
}

/* The format is judged before the keys, since a later one may have others. */
static bool check_outline(struct session *session, const struct node *root)
{
    const struct node format = node_member(root, "format");
    const struct node dynamics = node_member(root, "dynamics");
    const struct node cost = node_member(root, "cost");
    const double version = json_number_value(format.value);
    if (version > FORMAT && version == floor(version)) {
        return REFUSE(session, "format %g is newer than this release, which reads format %d",
                      version, FORMAT);
    }
    if (!node_check_keys(session, root,
                         "format, states, controls, noises, horizon, x0, calculus, dynamics, "
                         "cost, constraints")) {
        return false;
    }
    if (version != FORMAT) {
        node_refuse(session, &format, "1");
        return false;
    }
    return (dynamics.value == NULL ||
            node_check_keys(session, &dynamics, "b0, b1, b2, sigma0, sigma2")) &&
           (cost.value == NULL || node_check_keys(session, &cost, "A, B, C, D, E, F, G"));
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
    const struct node node = node_member(root, "calculus");
    const char *name = json_is_string(node.value) ? json_string_value(node.value) : "";
    if (node.value == NULL || strcmp(name, "stratonovich") == 0) {
        return true;
    }
    if (strcmp(name, "ito") != 0) {
        node_refuse(reader->session, &node, "\"stratonovich\" or \"ito\"");
        return false;
    }
    return session_check(
        reader->session, node.path.text,
        siglq_problem_set_calculus(reader->session->context, reader->problem, SIGLQ_CALCULUS_ITO));
}

static bool read_term(struct reader *reader, const struct node *node,
                      const struct coefficient *coefficient, size_t power)
{
    const struct shape shape = shape_of(reader->problem, coefficient->axes);
    double *values = node_read_array(&reader->pool, node, &shape);
    const bool done =
        values != NULL && session_check(reader->session, node->path.text,
                                        siglq_problem_set_coefficient(
                                            reader->session->context, reader->problem,
                                            coefficient->name, power, values, shape_size(&shape)));
    pool_drop(&reader->pool, values);
    return done;
}

static bool read_polynomial(struct reader *reader, const struct node *node,
                            const struct coefficient *coefficient)
{
    const struct node powers = node_member(node, "t_powers");
    const size_t terms = json_array_size(powers.value);
    if (json_is_number(powers.value)) {
        return read_term(reader, &powers, coefficient, 0);
    }
    if (terms == 0) {
        node_refuse(reader->session, &powers, "an array with a term for each power of t");
        return false;
    }
    if (terms > 1 && !coefficient->varies) {
        return REFUSE(reader->session, "%s cannot depend on t", node->path.text);
    }
    for (size_t power = 0; power < terms; power++) {
        const struct node term = node_entry(&powers, power);
        if (!read_term(reader, &term, coefficient, power)) {
            return false;
        }
    }
    return true;
}

static bool read_coefficients(struct reader *reader, const struct node *root)
{
    bool done = true;
    for (size_t i = 0; done && i < COUNT_OF(coefficients); i++) {
        const struct coefficient *coefficient = &coefficients[i];
        const struct node group =
            coefficient->group != NULL ? node_member(root, coefficient->group) : *root;
        const struct node node = node_member(&group, coefficient->key);
        if (json_is_object(node.value)) {
            done = node_check_keys(reader->session, &node, "t_powers") &&
                   read_polynomial(reader, &node, coefficient);
        } else if (node.value != NULL) {
            done = read_term(reader, &node, coefficient, 0);
        }
    }
    return done;
}

/* The weights of a constraint on the state or on the control: none if the key is absent. */
struct weights {
    double *values;
    size_t length;
};

static bool read_weights(struct reader *reader, const struct node *constraint, const char *key,
                         const char *axes, struct weights *weights)
{
    const struct node node = node_member(constraint, key);
    const struct shape shape = shape_of(reader->problem, axes);
    if (node.value == NULL) {
        return true;
    }
    *weights = (struct weights){node_read_array(&reader->pool, &node, &shape), shape_size(&shape)};
    return weights->values != NULL;
}

static bool read_bound(struct session *session, const struct node *constraint, const char *key,
                       double *bound)
{
    const struct node node = node_member(constraint, key);
    return node.value == NULL || node_read_number(session, &node, bound);
}

static bool read_constraint(struct reader *reader, const struct node *node)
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
        read_bound(session, node, "lower", &lower) && read_bound(session, node, "upper", &upper) &&
        session_check(session, node->path.text,
                      siglq_problem_add_constraint(session->context, reader->problem, time,
                                                   state.values, state.length, control.values,
                                                   control.length, lower, upper));
    pool_drop(&reader->pool, state.values);
    pool_drop(&reader->pool, control.values);
    return done;
}

static bool read_constraints(struct reader *reader, const struct node *root)
{
    const struct node list = node_member(root, "constraints");
    if (list.value != NULL && !json_is_array(list.value)) {
        node_refuse(reader->session, &list, "an array of objects");
        return false;
    }
    for (size_t i = 0; i < json_array_size(list.value); i++) {
        const struct node constraint = node_entry(&list, i);
        if (!read_constraint(reader, &constraint)) {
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
        read_calculus(&reader, &root) && read_coefficients(&reader, &root) &&
        read_constraints(&reader, &root) &&
        session_check(session, "cost.B", siglq_problem_check(session->context, reader.problem));
    if (!done) {
        siglq_problem_free(reader.problem);
    }
    json_decref(root.value);
    pool_free(&reader.pool);
    session->file = NULL;
    return done ? reader.problem : NULL;
}
