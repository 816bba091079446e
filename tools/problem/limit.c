/* Reads a limit: bounds on one state or control that hold on every path. */
#include <math.h>

#include "problem/reader.h"

/* A number, or the infinity `absent`, is a table of one row. */
static bool read_bound(struct reader *reader, const struct node *limit, const char *key,
                       double absent, struct timetable *bound)
{
    const struct node node = node_member(limit, key);
    const bool once = json_object_get(limit->value, "time") != NULL;
    if (json_is_object(node.value) && !once) {
        return reader_read_timetable(reader, &node, "", bound);
    }
    if (node.value != NULL && !json_is_number(node.value)) {
        node_refuse(reader->session, &node,
                    once ? "a number, since the limit has a time" : "a number or a table");
        return false;
    }
    double *row = pool_take(&reader->pool, 2, sizeof *row);
    if (row == NULL) {
        return false;
    }
    row[0] = 0;
    row[1] = node.value != NULL ? json_number_value(node.value) : absent;
    *bound = (struct timetable){1, row, row + 1};
    return true;
}

static double next_time(const struct timetable *bound, size_t row)
{
    return row + 1 < bound->rows ? bound->times[row + 1] : HUGE_VAL;
}

/* The library takes one table, with a row wherever either bound changes. */
static bool add_merged(struct reader *reader, const struct node *node, siglq_variable variable,
                       size_t index, const struct timetable *lower, const struct timetable *upper)
{
    const size_t most = lower->rows + upper->rows;
    double *times = pool_take(&reader->pool, most, 3 * sizeof *times);
    if (times == NULL) {
        return false;
    }
    double *lows = times + most;
    double *highs = lows + most;
    size_t rows = 0;
    for (size_t low = 0, high = 0; low < lower->rows; rows++) {
        times[rows] = fmax(lower->times[low], upper->times[high]);
        lows[rows] = lower->values[low];
        highs[rows] = upper->values[high];
        const double next = fmin(next_time(lower, low), next_time(upper, high));
        low += next_time(lower, low) == next;
        high += next_time(upper, high) == next;
    }
    return session_check(reader->session, node->path.text,
                         siglq_problem_add_limit_table(reader->session->context, reader->problem,
                                                       variable, index, rows, times, lows, highs));
}

bool limit_read(struct reader *reader, const struct node *node)
{
    struct session *session = reader->session;
    const struct node state = node_member(node, "state");
    const struct node control = node_member(node, "control");
    const struct node time_node = node_member(node, "time");
    if (!node_check_keys(session, node, "state, control, time, lower, upper")) {
        return false;
    }
    const bool on_state = state.value != NULL;
    if (on_state == (control.value != NULL)) {
        return REFUSE(session, "%s must have either a \"state\" or a \"control\"", node->path.text);
    }
    const siglq_variable variable = on_state ? SIGLQ_VARIABLE_STATE : SIGLQ_VARIABLE_CONTROL;
    size_t index = 0;
    struct timetable lower = {0};
    struct timetable upper = {0};
    if (!reader_read_index(reader, on_state ? &state : &control, on_state ? "N" : "K", &index) ||
        !read_bound(reader, node, "lower", -HUGE_VAL, &lower) ||
        !read_bound(reader, node, "upper", HUGE_VAL, &upper)) {
        return false;
    }
    if (time_node.value == NULL) {
        return add_merged(reader, node, variable, index, &lower, &upper);
    }
    double time = 0;
    return node_read_number(session, &time_node, &time) &&
           session_check(session, node->path.text,
                         siglq_problem_add_limit_at(session->context, reader->problem, variable,
                                                    index, time, *lower.values, *upper.values));
}
