/* Fuzzes the library's reader of problems in words. What it accepts must print as a text that it
 * accepts too, with the same sizes. */
#include <stdlib.h>
#include <string.h>

#include <siglq/lq.h>

#include "harness.h"
#include "unicode.h"

static void require_reads_back(siglq_context *context, const siglq_problem *problem)
{
    size_t size = 0;
    if (siglq_problem_print(context, problem, NULL, 0, &size) == SIGLQ_OVER_LIMIT) {
        return;
    }
    char *text = malloc(size);
    require(text != NULL && siglq_problem_print(context, problem, text, size, &size) == SIGLQ_OK);
    siglq_problem *again = NULL;
    if (siglq_problem_parse(context, text, size - 1, 0, NULL, NULL, &again) != SIGLQ_OVER_LIMIT) {
        require(again != NULL);
        require(siglq_problem_get_states(again) == siglq_problem_get_states(problem));
        require(siglq_problem_get_costs(again) == siglq_problem_get_costs(problem));
        require(siglq_problem_get_constraints(again) == siglq_problem_get_constraints(problem));
    }
    siglq_problem_free(again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct session *session = fuzz_start();
    siglq_context *context = session->context;
    siglq_problem *problem = NULL;
    const siglq_status status = siglq_problem_parse(context, data, size, 0, NULL, NULL, &problem);
    if (session_check(session, NULL, status)) {
        require_reads_back(context, problem);
    } else {
        const char *message = siglq_context_get_message(context);
        require(unicode_is_valid(message, strlen(message)));
    }
    fuzz_finish(problem != NULL);
    siglq_problem_free(problem);
    return 0;
}
