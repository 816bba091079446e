/* Fuzzes the reader of --series, with a plain column name and with one that needs a code page. */
#include <string.h>

#include "csv/series.h"
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    const struct series one = {path, "P", 2, 1, SIGLQ_TRANSFORM_DIFFERENCE};
    /* Trying each code page is slow, so it is kept for inputs that may have the name. */
    const char *columns = memmem(data, size, "ture", 4) != NULL ? "P,Clôture" : "P,Time";
    const struct series two = {path, columns, 1, 2, SIGLQ_TRANSFORM_LOG};
    fuzz_finish_driver(series_read(fuzz_start(), &one, 1, 1));
    fuzz_finish_driver(series_read(fuzz_start(), &two, 2, 1));
    return 0;
}
