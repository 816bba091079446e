/* Fuzzes the reader of --paths: with one noise, with two, and with transforms and a look-back. */
#include "csv/paths.h"
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const siglq_transform differences[2];
    static const siglq_transform others[] = {SIGLQ_TRANSFORM_LOG, SIGLQ_TRANSFORM_SUM};
    static const struct observation observations[] = {{1, differences, .lookback = 0},
                                                      {2, differences, .lookback = 0},
                                                      {2, others, .lookback = 1}};
    const char *path = fuzz_file(data, size);
    for (size_t i = 0; i < COUNT_OF(observations); i++) {
        fuzz_finish_driver(paths_read(fuzz_start(), path, &observations[i], 1));
    }
    return 0;
}
