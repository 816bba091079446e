/* Reads the entries of a problem's lists: its constraints, its limits and the legs of its payoff.
 */
#include <math.h>

#include "json/node.h"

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

static struct array read_weights(struct node node, const char *axes)
{
    return node.value != NULL ? node_array(node, axes) : (struct array){0};
}

void entries_read_constraint(struct node node)
{
    node_check_keys(node, "time, state, control, lower, upper");
    const double time = node_number(node_member(node, "time"));
    const struct array state = read_weights(node_member(node, "state"), "N");
    const struct array control = read_weights(node_member(node, "control"), "K");
    const double lower = node_optional(node, "lower", -HUGE_VAL);
    const double upper = node_optional(node, "upper", HUGE_VAL);
    node_require(node, siglq_problem_add_constraint(
                           node_session(node)->context, node.document->problem, time, state.values,
                           state.length, control.values, control.length, lower, upper));
}

/* A number, or the infinity `absent`, is a table of one row. */
static struct timetable read_bound(struct node node, bool once, double absent)
{
    if (json_is_object(node.value) && !once) {
        return node_timetable(node, "");
    }
    if (node.value != NULL && !json_is_number(node.value)) {
        node_refuse(node, once ? "a number, since the limit has a time" : "a number or a table");
    }
    double *row = pool_take(&node.document->pool, 2, sizeof *row);
    row[0] = 0;
    row[1] = node.value != NULL ? json_number_value(node.value) : absent;
    return (struct timetable){{row, 1}, {row + 1, 1}};
}

static double next_time(const struct timetable *bound, size_t row)
{
    return row + 1 < bound->times.length ? bound->times.values[row + 1] : HUGE_VAL;
}

/* The library takes one table, with a row wherever either bound changes. */
static void add_merged(struct node node, siglq_variable variable, size_t index,
                       const struct timetable *lower, const struct timetable *upper)
{
    const size_t most = lower->times.length + upper->times.length;
    double *times = pool_take(&node.document->pool, most, 3 * sizeof *times);
    double *lows = times + most;
    double *highs = lows + most;
    size_t rows = 0;
    for (size_t low = 0, high = 0; low < lower->times.length; rows++) {
        times[rows] = fmax(lower->times.values[low], upper->times.values[high]);
        lows[rows] = lower->rows.values[low];
        highs[rows] = upper->rows.values[high];
        const double next = fmin(next_time(lower, low), next_time(upper, high));
        low += next_time(lower, low) == next;
        high += next_time(upper, high) == next;
    }
    node_require(node,
                 siglq_problem_add_limit_table(node_session(node)->context, node.document->problem,
                                               variable, index, rows, times, lows, highs));
}

void entries_read_limit(struct node node)
{
    node_check_keys(node, "state, control, time, lower, upper");
    const struct node state = node_member(node, "state");
    const struct node control = node_member(node, "control");
    const struct node time = node_member(node, "time");
    const bool on_state = state.value != NULL;
    const bool once = time.value != NULL;
    if (on_state == (control.value != NULL)) {
        REFUSE(node_session(node), "%s must have either a \"state\" or a \"control\"",
               node.path.text);
    }
    const siglq_variable variable = on_state ? SIGLQ_VARIABLE_STATE : SIGLQ_VARIABLE_CONTROL;
    const size_t index = on_state ? node_index(state, 'N') : node_index(control, 'K');
    const struct timetable lower = read_bound(node_member(node, "lower"), once, -HUGE_VAL);
    const struct timetable upper = read_bound(node_member(node, "upper"), once, HUGE_VAL);
    if (once) {
        node_require(node, siglq_problem_add_limit_at(
                               node_session(node)->context, node.document->problem, variable, index,
                               node_number(time), *lower.rows.values, *upper.rows.values));
    } else {
        add_merged(node, variable, index, &lower, &upper);
    }
}

void entries_read_leg(struct node node)
{
    node_check_keys(node, "state, noise, kind, on, strike, quantity");
    const size_t state = node_index(node_member(node, "state"), 'N');
    const size_t noise = node_index(node_member(node, "noise"), 'D');
    const size_t kind = node_choice(node_member(node, "kind"), kinds, COUNT_OF(kinds));
    const struct node on = node_member(node, "on");
    const size_t fixing =
        on.value != NULL ? node_choice(on, fixings, COUNT_OF(fixings)) : SIGLQ_FIXING_LAST;
    const double strike = node_optional(node, "strike", 0);
    const double quantity = node_optional(node, "quantity", 1);
    node_require(node, siglq_problem_add_leg(node_session(node)->context, node.document->problem,
                                             state, noise, (siglq_leg)kind, (siglq_fixing)fixing,
                                             strike, quantity));
}
