/* Reads the coefficients that the library lists: each a constant, a polynomial or a table. */
#include <string.h>

#include "json/node.h"

static void read_term(struct node node, siglq_coefficient coefficient, size_t power)
{
    const struct array term = node_array(node, siglq_coefficient_get_shape(coefficient));
    node_require(node,
                 siglq_problem_set_coefficient(node_session(node)->context, node.document->problem,
                                               coefficient, power, term.values, term.length));
}

static void read_polynomial(struct node node, siglq_coefficient coefficient)
{
    const struct node powers = node_member(node, "t_powers");
    const size_t terms = json_array_size(powers.value);
    if (json_object_size(node.value) > 1) {
        REFUSE(node_session(node), "%s must have either t_powers, or times and values",
               node.path.text);
    }
    if (terms > 1 && !siglq_coefficient_may_vary(coefficient)) {
        REFUSE(node_session(node), "%s cannot depend on t", node.path.text);
    }
    if (json_is_number(powers.value)) {
        read_term(powers, coefficient, 0);
    } else if (terms == 0) {
        node_refuse(powers, "an array with a term for each power of t");
    }
    for (size_t power = 0; power < terms; power++) {
        read_term(node_entry(powers, power), coefficient, power);
    }
}

static void read_table(struct node node, siglq_coefficient coefficient)
{
    const struct timetable table = node_timetable(node, siglq_coefficient_get_shape(coefficient));
    node_require(node, siglq_problem_set_table(node_session(node)->context, node.document->problem,
                                               coefficient, table.times.length, table.times.values,
                                               table.rows.values, table.rows.length));
}

static void read_coefficient(struct node node, siglq_coefficient coefficient)
{
    if (json_is_object(node.value)) {
        node_check_keys(node, "t_powers, times, values");
    }
    if (json_object_get(node.value, "t_powers") != NULL) {
        read_polynomial(node, coefficient);
    } else if (json_is_object(node.value)) {
        read_table(node, coefficient);
    } else if (node.value != NULL) {
        read_term(node, coefficient, 0);
    }
}

/* The key of a coefficient within `group`, such as "A" for "cost.A"; NULL if it is not there. */
static const char *key_within(struct node group, siglq_coefficient coefficient)
{
    const char *key = siglq_coefficient_get_key(coefficient);
    const size_t length = strlen(group.path.text);
    return strncmp(key, group.path.text, length) == 0 && key[length] == '.' ? key + length + 1
                                                                            : NULL;
}

static void read_group(struct node group)
{
    const char *keys = "";
    for (siglq_coefficient each = 0; siglq_coefficient_get_key(each) != NULL; each++) {
        const char *key = key_within(group, each);
        if (key != NULL) {
            keys = pool_text(&group.document->pool, "%s%s%s", keys, *keys != '\0' ? ", " : "", key);
        }
    }
    if (group.value != NULL) {
        node_check_keys(group, keys);
    }
    for (siglq_coefficient each = 0; siglq_coefficient_get_key(each) != NULL; each++) {
        const char *key = key_within(group, each);
        if (key != NULL) {
            read_coefficient(node_member(group, key), each);
        }
    }
}

void coefficients_read(struct node root)
{
    read_coefficient(node_member(root, siglq_coefficient_get_key(SIGLQ_INITIAL_STATE)),
                     SIGLQ_INITIAL_STATE);
    read_group(node_member(root, "dynamics"));
    read_group(node_member(root, "cost"));
}
