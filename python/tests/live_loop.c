/* Runs a saved control of two noises, three states and one control. Input is records of doubles:
 * a time, the observations and the state. A tick before time 0 is history. For each other tick,
 * output is two doubles: the control and the flags. */
#include <stdio.h>

#include <siglq/siglq.h>

int main(int argc, char **argv)
{
    siglq_context *context = NULL;
    siglq_control *control = NULL;
    siglq_live *live = NULL;
    int failed = argc != 2 || siglq_context_create(&context) ||
                 siglq_control_load_file(context, argv[1], &control) ||
                 siglq_live_create(context, control, &live);
    for (double tick[6]; !failed && fread(tick, sizeof tick, 1, stdin) == 1;) {
        if (tick[0] < 0) {
            failed = siglq_live_push_history(context, live, tick[0], tick + 1, 2) != SIGLQ_OK;
            continue;
        }
        double answer[2] = {0};
        unsigned flags = 0;
        failed = siglq_live_push_state(context, live, tick[0], tick + 1, 2, tick + 3, 3, answer, 1,
                                       &flags) != SIGLQ_OK;
        answer[1] = flags;
        failed = failed || fwrite(answer, sizeof answer, 1, stdout) != 1;
    }
    fputs(siglq_context_get_message(context), stderr);
    siglq_live_free(live);
    siglq_control_free(control);
    siglq_context_free(context);
    return failed;
}
