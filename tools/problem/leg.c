/* Reads one leg of a payoff. */
#include "problem/reader.h"

static const char *const kinds[] = {
    [SIGLQ_LEG_CALL] = "call",
    [SIGLQ_LEG_PUT] = "put",
    [SIGLQ_LEG_DIGITAL] = "digital",
    [SIGLQ_LEG_FORWARD] = "forward",
};

static const char *const fixings[] = {
    [SIGLQ_FIXING_LAST] = "last",
    [SIGLQ_FIXING_MEAN] = "mean",
    [SIGLQ_FIXING_MAX] = "max",
    [SIGLQ_FIXING_MIN] = "min",
};

bool leg_read(struct reader *reader, const struct node *node)
{
    struct session *session = reader->session;
    const struct node state_node = node_member(node, "state");
    const struct node noise_node = node_member(node, "noise");
    const struct node kind_node = node_member(node, "kind");
    const struct node on = node_member(node, "on");
    size_t state = 0;
    size_t noise = 0;
    size_t kind = 0;
    size_t fixing = SIGLQ_FIXING_LAST;
    double strike = 0;
    double quantity = 1;
    return node_check_keys(session, node, "state, noise, kind, on, strike, quantity") &&
           reader_read_index(reader, &state_node, "N", &state) &&
           reader_read_index(reader, &noise_node, "D", &noise) &&
           node_read_choice(session, &kind_node, kinds, COUNT_OF(kinds), &kind) &&
           (on.value == NULL ||
            node_read_choice(session, &on, fixings, COUNT_OF(fixings), &fixing)) &&
           node_read_optional(session, node, "strike", &strike) &&
           node_read_optional(session, node, "quantity", &quantity) &&
           session_check(session, node->path.text,
                         siglq_problem_add_leg(session->context, reader->problem, state, noise,
                                               (siglq_leg)kind, (siglq_fixing)fixing, strike,
                                               quantity));
}
