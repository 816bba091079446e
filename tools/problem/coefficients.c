/* Reads the coefficients that the library lists: each a constant, a polynomial or a table. */
#include <string.h>

#include "problem/reader.h"

static bool read_term(struct reader *reader, const struct node *node, siglq_coefficient coefficient,
                      size_t power)
{
    const struct shape shape = reader_shape(reader, siglq_coefficient_get_shape(coefficient));
    double *values = node_read_array(&reader->pool, node, &shape);
    const bool done =
        values != NULL && session_check(reader->session, node->path.text,
                                        siglq_problem_set_coefficient(
                                            reader->session->context, reader->problem, coefficient,
                                            power, values, shape_size(&shape)));
    pool_drop(&reader->pool, values);
    return done;
}

static bool read_polynomial(struct reader *reader, const struct node *node,
                            siglq_coefficient coefficient)
{
    const struct node powers = node_member(node, "t_powers");
    const size_t terms = json_array_size(powers.value);
    if (json_object_size(node->value) > 1) {
        return REFUSE(reader->session, "%s must have either t_powers, or times and values",
                      node->path.text);
    }
    if (json_is_number(powers.value)) {
        return read_term(reader, &powers, coefficient, 0);
    }
    if (terms == 0) {
        node_refuse(reader->session, &powers, "an array with a term for each power of t");
        return false;
    }
    if (terms > 1 && !siglq_coefficient_may_vary(coefficient)) {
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

static bool read_table(struct reader *reader, const struct node *node,
                       siglq_coefficient coefficient)
{
    const char *axes = siglq_coefficient_get_shape(coefficient);
    const struct shape shape = reader_shape(reader, axes);
    struct timetable table = {0};
    const bool done =
        reader_read_timetable(reader, node, axes, &table) &&
        session_check(reader->session, node->path.text,
                      siglq_problem_set_table(reader->session->context, reader->problem,
                                              coefficient, table.rows, table.times, table.values,
                                              table.rows * shape_size(&shape)));
    pool_drop(&reader->pool, table.values);
    pool_drop(&reader->pool, table.times);
    return done;
}

static bool read_coefficient(struct reader *reader, const struct node *node,
                             siglq_coefficient coefficient)
{
    if (!json_is_object(node->value)) {
        return node->value == NULL || read_term(reader, node, coefficient, 0);
    }
    return node_check_keys(reader->session, node, "t_powers, times, values") &&
           (json_object_get(node->value, "t_powers") != NULL
                ? read_polynomial(reader, node, coefficient)
                : read_table(reader, node, coefficient));
}

/* The key of a coefficient within `group`, such as "A" for "cost.A"; NULL if it is not there. */
static const char *key_within(const struct node *group, siglq_coefficient coefficient)
{
    const char *key = siglq_coefficient_get_key(coefficient);
    const size_t length = strlen(group->path.text);
    return strncmp(key, group->path.text, length) == 0 && key[length] == '.' ? key + length + 1
                                                                             : NULL;
}

static bool read_group(struct reader *reader, const struct node *root, const char *name)
{
    const struct node group = node_member(root, name);
    char keys[KEY_PATH_SIZE] = "";
    for (siglq_coefficient each = 0; siglq_coefficient_get_key(each) != NULL; each++) {
        const char *key = key_within(&group, each);
        const size_t used = strlen(keys);
        if (key != NULL) {
            snprintf(keys + used, sizeof keys - used, "%s%s", used > 0 ? ", " : "", key);
        }
    }
    bool done = group.value == NULL || node_check_keys(reader->session, &group, keys);
    for (siglq_coefficient each = 0; done && siglq_coefficient_get_key(each) != NULL; each++) {
        const char *key = key_within(&group, each);
        if (key != NULL) {
            const struct node node = node_member(&group, key);
            done = read_coefficient(reader, &node, each);
        }
    }
    return done;
}

bool coefficients_read(struct reader *reader, const struct node *root)
{
    const struct node start = node_member(root, siglq_coefficient_get_key(SIGLQ_INITIAL_STATE));
    return read_coefficient(reader, &start, SIGLQ_INITIAL_STATE) &&
           read_group(reader, root, "dynamics") && read_group(reader, root, "cost");
}
