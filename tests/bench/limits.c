/* The time to plan for the limits of a battery with a ramp limit, as in cases/limits/ramp.json. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "limit/bands.h"

#define RAMP                                                                                       \
    "horizon 24\n noise price\n state charge\n state output\n control ramp\n"                      \
    "d(charge) = -output * dt\n d(output) = ramp * dt\n"                                           \
    "cost wear = ramp^2 * dt\n"                                                                    \
    "limit -0.3 <= ramp <= 0.3\n limit -1 <= output <= 1\n limit -2 <= charge <= 2\n"

static const struct {
    const char *name;
    const char *text;
    size_t steps;
    double target; /* in seconds, or 0 */
} plans[] = {
    {"ramp", RAMP, 24, 0},
    {"ramp", RAMP, 96, 0},
    {"ramp", RAMP, 288, 1},
    {"ramp", RAMP, 720, 0},
    {"ramp with carry", RAMP "carry charge, output\n", 288, 0},
};

static siglq_status time_plan(siglq_context *context, size_t index)
{
    const char *text = plans[index].text;
    siglq_problem *problem = NULL;
    SLQ_TRY(siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem));
    SLQ_ARENA(arena);
    siglq_control control = {.controls = 1, .steps = plans[index].steps, .states = problem->states};
    char unplanned[SLQ_MESSAGE_SIZE];
    const clock_t start = clock();
    const siglq_status status = slq_bands_create(context, &arena, problem, &control, unplanned);
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("%-16s %6zu %6zu %12.3f %s", plans[index].name, control.steps, control.band_count,
           seconds, unplanned);
    if (plans[index].target > 0) {
        printf("(at most %g)%s", plans[index].target,
               seconds > plans[index].target ? " MISSED" : "");
    }
    printf("\n");
    siglq_problem_free(problem);
    return status;
}

int main(void)
{
    siglq_context *context = NULL;
    siglq_status status = siglq_context_create(&context);
    printf("%-16s %6s %6s %12s\n", "Planning", "steps", "bands", "CPU seconds");
    for (size_t i = 0; status == SIGLQ_OK && i < sizeof plans / sizeof *plans; i++) {
        status = time_plan(context, i);
    }
    if (status != SIGLQ_OK) {
        fprintf(stderr, "%s\n", siglq_context_get_message(context));
    }
    siglq_context_free(context);
    return status != SIGLQ_OK;
}
