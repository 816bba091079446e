/* Fuzzes the reader of --series, under each way to name columns, choose rows and cut windows. */
#include <string.h>

#include "csv/series.h"
#include "harness.h"

static const siglq_transform differences[1];
static const siglq_transform others[] = {SIGLQ_TRANSFORM_LOG, SIGLQ_TRANSFORM_SUM};

static const struct {
    const char *needs; /* Text without which an input is not worth the time of this reading. */
    struct series series;
    struct observation observation;
} readings[] = {
    {"", {.columns = "P", .schedule = {.window = 2, .stride = 1}}, {1, differences, .lookback = 0}},
    {"Time",
     {.columns = "P,Time", .schedule = {.window = 1, .stride = 2}},
     {2, others, .lookback = 0}},
    {"ture",
     {.columns = "P,Clôture", .schedule = {.window = 1, .stride = 2}},
     {2, others, .lookback = 0}},
    {"B",
     {.columns = "P/A,P/B", .schedule = {.window = 1, .stride = 1, .every = 2 * DAY}},
     {2, others, .lookback = 1}},
    {"S",
     {.columns = "P",
      .filters = (const char *const[]){"S=A"},
      .filter_count = 1,
      .missing = "-9,x",
      .schedule = {.window = 1, .stride = 1, .max_gap = DAY}},
     {1, differences, .lookback = 0}},
    {":",
     {.columns = "P",
      .schedule =
          {.window = 1, .daily = true, .start = 2 * HOUR, .max_gap = 3 * HOUR, .every = HOUR}},
     {1, differences, .lookback = 1}},
    {"Date",
     {.time = "Date",
      .sort = true,
      .schedule = {.window = 1, .stride = 1, .every = 12 * HOUR, .max_gap = 2 * DAY}},
     {1, differences, .names = (const char *const[]){"price"}}},
    {"",
     {.columns = "2", .no_header = true, .schedule = {.window = 1, .stride = 1}},
     {1, differences, .lookback = 0}},
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        struct series series = readings[i].series;
        series.path = path;
        if (memmem(data, size, readings[i].needs, strlen(readings[i].needs)) != NULL) {
            fuzz_finish_driver(
                series_read(fuzz_start(), &series, &readings[i].observation, 1, NULL, NULL));
        }
    }
    return 0;
}
