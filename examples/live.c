/* Runs a saved control of one noise and one control. Each line of input is a time and a price.
 * Usage: live CONTROL < TICKS */
#include "example.h"

int main(int argc, char **argv)
{
    siglq_context *context = new_context();
    siglq_control *control = NULL;
    siglq_live *live = NULL;
    must(context, siglq_control_load_file(context, argc > 1 ? argv[1] : "order.control", &control));
    must(context, siglq_live_create(context, control, &live));

    for (char line[256]; fgets(line, sizeof line, stdin) != NULL;) {
        char *middle = NULL;
        char *end = NULL;
        const double time = strtod(line, &middle);
        const double price = strtod(middle, &end);
        double rate = 0;
        if (end == middle) {
            puts("skipped: not a time and a price");
        } else if (siglq_live_push(context, live, time, &price, 1, &rate, 1) != SIGLQ_OK) {
            printf("skipped: %s\n", siglq_context_get_message(context));
        } else {
            printf("at %g, sell at the rate %.3f\n", time, rate);
        }
    }
    siglq_live_free(live);
    siglq_control_free(control);
    siglq_context_free(context);
    return 0;
}
