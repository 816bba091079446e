/* Runs a saved control. Each line of input is a time, the observations, and for a control with
 * feedback the state. Usage: live CONTROL < TICKS */
#include "example.h"

enum {
    MOST = 64 /* numbers on a line, and controls */
};

int main(int argc, char **argv)
{
    siglq_context *context = new_context();
    siglq_control *control = NULL;
    siglq_live *live = NULL;
    must(context, siglq_control_load_file(context, argc > 1 ? argv[1] : "order.control", &control));
    must(context, siglq_live_create(context, control, &live));
    const size_t columns = siglq_control_get_noises(control) + siglq_control_get_inputs(control);
    const size_t states = siglq_control_get_states(control);
    const size_t controls = siglq_control_get_controls(control);

    for (char line[4096]; controls <= MOST && fgets(line, sizeof line, stdin) != NULL;) {
        double tick[MOST];
        double u[MOST];
        unsigned flags = 0;
        if (read_numbers(line, tick, MOST) != 1 + columns + states) {
            printf("skipped: a tick has %zu numbers\n", 1 + columns + states);
        } else if (siglq_live_push_state(context, live, tick[0], tick + 1, columns,
                                         tick + 1 + columns, states, u, controls,
                                         &flags) != SIGLQ_OK) {
            printf("skipped: %s\n", siglq_context_get_message(context));
        } else {
            printf("at %g:", tick[0]);
            for (size_t k = 0; k < controls; k++) {
                printf(" %.3f", u[k]);
            }
            printf("%s%s%s\n", flags & SIGLQ_TICK_SATURATED ? ", at a limit" : "",
                   flags & SIGLQ_TICK_LIMIT_UNMET ? ", and another cannot be met" : "",
                   flags & SIGLQ_TICK_MISSED ? ", after a missed tick" : "");
        }
    }
    siglq_live_free(live);
    siglq_control_free(control);
    siglq_context_free(context);
    return controls > MOST;
}
