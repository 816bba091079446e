/* Fuzzes the reader of --paths, with one noise and with two. */
#include "csv/paths.h"
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    for (size_t noises = 1; noises <= 2; noises++) {
        fuzz_finish_driver(paths_read(fuzz_start(), path, noises, 1));
    }
    return 0;
}
