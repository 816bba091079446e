/* Values whose shape or range comes from the problem's dimensions. */
#include "problem/reader.h"

#include <math.h>

static void add_axis(struct shape *shape, size_t extent, const char *noun)
{
    shape->extents[shape->rank] = extent;
    shape->nouns[shape->rank++] = noun;
}

static void add_axes(struct shape *shape, const siglq_problem *problem, const char *axes)
{
    for (; *axes != '\0' && shape->rank < SHAPE_MAX_RANK; axes++) {
        if (*axes == 'N') {
            add_axis(shape, siglq_problem_get_states(problem), "state");
        } else if (*axes == 'K') {
            add_axis(shape, siglq_problem_get_controls(problem), "control");
        } else {
            add_axis(shape, siglq_problem_get_noises(problem), "noise");
        }
    }
}

struct shape reader_shape(const struct reader *reader, const char *axes)
{
    struct shape shape = {0};
    add_axes(&shape, reader->problem, axes);
    return shape;
}

bool reader_read_index(const struct reader *reader, const struct node *node, const char *axis,
                       size_t *index)
{
    const struct shape shape = reader_shape(reader, axis);
    const double number = json_is_number(node->value) ? json_number_value(node->value) : -1;
    if (number >= 0 && number < (double)shape.extents[0] && number == floor(number)) {
        *index = (size_t)number;
        return true;
    }
    char expected[KEY_PATH_SIZE];
    snprintf(expected, sizeof expected, "the index of a %s, from 0 to %zu", shape.nouns[0],
             shape.extents[0] - 1);
    node_refuse(reader->session, node, expected);
    return false;
}

static bool check_times(struct session *session, const struct node *node,
                        const struct timetable *table)
{
    if (table->times[0] != 0) {
        return REFUSE(session, "%s must start at 0, not at %.15g", node->path.text,
                      table->times[0]);
    }
    for (size_t i = 1; i < table->rows; i++) {
        if (table->times[i] <= table->times[i - 1]) {
            return REFUSE(session, "%s[%zu] is %.15g, after %.15g, but the times must rise",
                          node->path.text, i, table->times[i], table->times[i - 1]);
        }
    }
    return true;
}

bool reader_read_timetable(struct reader *reader, const struct node *node, const char *axes,
                           struct timetable *table)
{
    const struct node times = node_member(node, "times");
    const struct node values = node_member(node, "values");
    if (!node_check_keys(reader->session, node, "times, values")) {
        return false;
    }
    table->rows = json_is_number(times.value) ? 1 : json_array_size(times.value);
    if (table->rows == 0) {
        node_refuse(reader->session, &times, "an array of times that rise from 0");
        return false;
    }
    struct shape shape = {0};
    add_axis(&shape, table->rows, "time");
    table->times = node_read_array(&reader->pool, &times, &shape);
    if (table->times == NULL || !check_times(reader->session, &times, table)) {
        return false;
    }
    add_axes(&shape, reader->problem, axes);
    table->values = node_read_array(&reader->pool, &values, &shape);
    return table->values != NULL;
}
