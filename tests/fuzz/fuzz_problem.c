/* Fuzzes the reader of problem files. */
#include "harness.h"
#include "load.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    siglq_problem *problem = problem_load(fuzz_start(), fuzz_file(data, size), NULL, 0);
    fuzz_finish(problem != NULL);
    siglq_problem_free(problem);
    return 0;
}
