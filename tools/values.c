/* Reads each flag's value strictly, and checks its range. */
#include "values.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "threads.h"

enum {
    SOLVE_SEED = 1,
    BACKTEST_SEED = 2 /* Another, so that a backtest meets fresh paths. */
};

struct parser {
    struct session *session;
    const char *const *given;
};

/* A decimal number, or NaN. strtod() alone would take spaces, hexadecimal and "inf" too. */
static double to_real(const char *text)
{
    char *end = NULL;
    const double value = strtod(text, &end);
    return *end == '\0' && text[strspn(text, "0123456789+-.eE")] == '\0' ? value : (double)NAN;
}

/* Plain digits are exact to 64 bits. Another spelling, such as 1e4, must be exact as a double. */
static bool to_whole(const char *text, uint64_t *value)
{
    if (text[strspn(text, "0123456789")] == '\0') {
        errno = 0;
        *value = strtoull(text, NULL, 10);
        return errno == 0;
    }
    const double real = to_real(text);
    const bool whole = !signbit(real) && real < 0x1p53 && real == floor(real);
    *value = whole ? (uint64_t)real : 0;
    return whole;
}

static bool read_whole(const struct parser *parser, enum flag flag, uint64_t least, uint64_t most,
                       uint64_t *value)
{
    const char *text = parser->given[flag];
    if (text == NULL || (to_whole(text, value) && *value >= least && *value <= most)) {
        return true;
    }
    if (most == SIZE_MAX && to_real(text) >= 0x1p53) {
        return REFUSE(parser->session, "%s is too large: \"%.60s\"", flag_name(flag), text);
    }
    char range[64];
    if (most < SIZE_MAX || least == 0) {
        snprintf(range, sizeof range, "from %" PRIu64 " to %" PRIu64, least, most);
    } else {
        snprintf(range, sizeof range, "of %" PRIu64 " or more", least);
    }
    return REFUSE(parser->session, "%s must be a whole number %s, not \"%.60s\"", flag_name(flag),
                  range, text);
}

static bool read_count(const struct parser *parser, enum flag flag, size_t least, size_t most,
                       size_t *count)
{
    uint64_t value = *count;
    const bool valid = read_whole(parser, flag, least, most, &value);
    *count = (size_t)value;
    return valid;
}

/* The library refuses a level that is too high, and says which would fit. */
static bool read_level(const struct parser *parser, enum flag flag, size_t *level)
{
    const char *text = parser->given[flag];
    uint64_t value = 0;
    if (text != NULL && (!to_whole(text, &value) || value != (size_t)value)) {
        return REFUSE(parser->session, "%s must be a whole number of 0 or more, not \"%.60s\"",
                      flag_name(flag), text);
    }
    *level = (size_t)value;
    return true;
}

/* Reads a number in [least, bound), which `range` puts into words. */
static bool read_real(const struct parser *parser, enum flag flag, double least, double bound,
                      const char *range, double *value)
{
    const char *text = parser->given[flag];
    if (text == NULL) {
        return true;
    }
    *value = to_real(text);
    return (*value >= least && *value < bound) ||
           REFUSE(parser->session, "%s must be %s, not \"%.60s\"", flag_name(flag), range, text);
}

static bool read_transform(const struct parser *parser, siglq_transform *transform)
{
    const char *text = parser->given[FLAG_TRANSFORM];
    for (*transform = SIGLQ_TRANSFORM_DIFFERENCE; transform_name(*transform) != NULL;
         ++*transform) {
        if (text == NULL || strcmp(text, transform_name(*transform)) == 0) {
            return true;
        }
    }
    return REFUSE(parser->session, "--transform must be difference, relative or log, not \"%.60s\"",
                  text);
}

static bool read_series(const struct parser *parser, struct series *series)
{
    series->path = parser->given[FLAG_SERIES];
    series->columns = parser->given[FLAG_COLUMNS];
    if (!read_count(parser, FLAG_WINDOW, 1, SIZE_MAX, &series->window)) {
        return false;
    }
    series->stride = series->window;
    return read_count(parser, FLAG_STRIDE, 1, SIZE_MAX, &series->stride) &&
           read_transform(parser, &series->transform);
}

bool values_parse(struct session *session, struct options *options)
{
    const struct parser parser = {session, options->given};
    const char *ridge = options->given[FLAG_RIDGE];
    options->auto_ridge = ridge != NULL && strcmp(ridge, "auto") == 0;
    options->seed = options->command == COMMAND_SOLVE ? SOLVE_SEED : BACKTEST_SEED;
    options->threads = threads_available();
    return read_level(&parser, FLAG_CONTROL_LEVEL, &options->control_level) &&
           read_level(&parser, FLAG_STATE_LEVEL, &options->state_level) &&
           read_real(&parser, FLAG_TOLERANCE, DBL_TRUE_MIN, HUGE_VAL, "a number above 0",
                     &options->tolerance) &&
           (options->auto_ridge || read_real(&parser, FLAG_RIDGE, 0, HUGE_VAL,
                                             "auto or a number of 0 or more", &options->ridge)) &&
           read_real(&parser, FLAG_HOLDOUT, 0, 1, "a fraction of at least 0 and below 1",
                     &options->holdout) &&
           read_real(&parser, FLAG_HURST, DBL_TRUE_MIN, 1, "a number above 0 and below 1",
                     &options->hurst) &&
           read_count(&parser, FLAG_SAMPLES, 1, SIZE_MAX, &options->samples) &&
           read_count(&parser, FLAG_STEPS, 1, SIZE_MAX, &options->steps) &&
           read_whole(&parser, FLAG_SEED, 0, UINT64_MAX, &options->seed) &&
           read_count(&parser, FLAG_THREADS, 1, MAX_THREADS, &options->threads) &&
           read_series(&parser, &options->series);
}
