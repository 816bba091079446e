/* Reads each flag's value strictly, and checks its range. */
#include "options.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "threads.h"

enum {
    SOLVE_SEED = 1,
    BACKTEST_SEED = 2, /* Another, so that a backtest meets fresh paths. */
    USUAL_CYCLES = 7
};

struct parser {
    struct session *session;
    const char *const *given;
};

/* A decimal number, or NaN. strtod() alone would take spaces, hexadecimal and "inf" too. */
static double part_to_real(const char *text, size_t length)
{
    char *end = NULL;
    const double value = strtod(text, &end);
    return end == text + length && strspn(text, "0123456789+-.eE") == length ? value : (double)NAN;
}

static double to_real(const char *text)
{
    return part_to_real(text, strlen(text));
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
        return REFUSE(parser->session, "%s must be %sa whole number of 0 or more, not \"%.60s\"",
                      flag_name(flag), flag == FLAG_CONTROL_LEVEL ? "auto or " : "", text);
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

/* Reads a number and its unit, such as 90s, as seconds. */
static bool read_duration(const struct parser *parser, enum flag flag, double *duration)
{
    static const struct {
        const char *name;
        double length;
    } units[] = {{"ms", 1e-3}, {"s", 1}, {"min", MINUTE}, {"h", HOUR}, {"d", DAY}};
    const char *text = parser->given[flag];
    if (text == NULL) {
        return true;
    }
    char *unit = NULL;
    const double number = strtod(text, &unit);
    for (size_t i = 0; unit == text + strspn(text, "0123456789.") && i < COUNT_OF(units); i++) {
        const double length = number * units[i].length;
        if (strcmp(unit, units[i].name) == 0 && length >= 1e-6 && isfinite(length)) {
            *duration = fmin(length, LATEST_TIME);
            return true;
        }
    }
    return REFUSE(parser->session,
                  "%s must be a duration such as 250ms, 90s, 5min, 2h or 3d, not \"%.60s\"",
                  flag_name(flag), text);
}

static bool read_start(const struct parser *parser, struct schedule *schedule)
{
    const char *text = parser->given[FLAG_START];
    schedule->daily = text != NULL;
    if (text == NULL) {
        return true;
    }
    struct tm clock = {0};
    const char *end = strptime(text, "%H:%M", &clock);
    schedule->start = clock.tm_hour * HOUR + clock.tm_min * MINUTE;
    return (end != NULL && *end == '\0') ||
           REFUSE(parser->session,
                  "--start must be a time of day from 00:00 to 23:59, not \"%.60s\"", text);
}

static bool read_schedule(const struct parser *parser, struct schedule *schedule)
{
    if (!read_count(parser, FLAG_WINDOW, 1, SIZE_MAX, &schedule->window)) {
        return false;
    }
    schedule->stride = schedule->window;
    return read_count(parser, FLAG_STRIDE, 1, SIZE_MAX, &schedule->stride) &&
           read_start(parser, schedule) &&
           read_duration(parser, FLAG_MAX_GAP, &schedule->max_gap) &&
           read_duration(parser, FLAG_EVERY, &schedule->every);
}

static bool read_series(const struct parser *parser, struct options *options)
{
    struct series *series = &options->series;
    series->path = parser->given[FLAG_SERIES];
    series->columns = parser->given[FLAG_COLUMNS];
    series->missing = parser->given[FLAG_MISSING];
    series->filters = options->filters.texts;
    series->filter_count = options->filters.count;
    series->time = parser->given[FLAG_TIME];
    series->sort = parser->given[FLAG_SORT] != NULL;
    series->no_header = parser->given[FLAG_NO_HEADER] != NULL;
    return read_schedule(parser, &series->schedule);
}

/* Reads P or PxC. The library has the limits of each; these only keep their product in range. */
static bool read_season(const struct parser *parser, struct options *options)
{
    const char *text = parser->given[FLAG_SEASON];
    if (text == NULL) {
        return true;
    }
    const size_t length = strcspn(text, "x");
    const double period = part_to_real(text, length);
    const double cycles = text[length] == 'x' ? to_real(text + length + 1) : USUAL_CYCLES;
    if (!(period >= 1 && period == floor(period) && cycles >= 1 && cycles == floor(cycles))) {
        return REFUSE(parser->session,
                      "--season must be a period in steps, such as 24, or a period and a number of "
                      "cycles, such as 24x7, not \"%.60s\"",
                      text);
    }
    if (period * cycles > UINT32_MAX) {
        return REFUSE(parser->session, "--season is too large: \"%.60s\"", text);
    }
    options->period = (size_t)period;
    options->cycles = (size_t)cycles;
    return true;
}

/* Reads each of the words between the commas of a flag's value, of which there are up to `most`. */
static bool read_list(const struct parser *parser, enum flag flag, size_t most,
                      bool (*read_word)(struct session *, const char *, size_t, struct options *),
                      struct options *options)
{
    const char *word = parser->given[flag];
    for (size_t count = 0; word != NULL; count++) {
        word += strspn(word, " ");
        const size_t length = strcspn(word, ",");
        if (count == most) {
            return REFUSE(parser->session, "%s has more entries than the limit of %zu",
                          flag_name(flag), most);
        }
        if (!read_word(parser->session, word, length, options)) {
            return false;
        }
        word = word[length] == ',' ? word + length + 1 : NULL;
    }
    return true;
}

static bool read_transform(struct session *session, const char *word, size_t length,
                           struct options *options)
{
    return transform_find(word, length, &options->transforms[options->transform_count++]) ||
           REFUSE(session,
                  "--transform takes difference, relative, log, level or sum, not \"%.*s\"",
                  (int)smaller(length, 60), word);
}

static bool read_span(struct session *session, const char *word, size_t length,
                      struct options *options)
{
    const double span = part_to_real(word, length);
    options->spans[options->memories++] = span;
    return (span > 0 && isfinite(span)) ||
           REFUSE(session, "a span of --memory must be a positive number of steps, not \"%.*s\"",
                  (int)smaller(length, 60), word);
}

static bool is_auto(const char *text)
{
    return text != NULL && strcmp(text, "auto") == 0;
}

bool values_parse(struct session *session, struct options *options)
{
    const struct parser parser = {session, options->given};
    options->auto_level = is_auto(options->given[FLAG_CONTROL_LEVEL]);
    options->auto_ridge = is_auto(options->given[FLAG_RIDGE]);
    options->seed = options->command == COMMAND_SOLVE ? SOLVE_SEED : BACKTEST_SEED;
    options->threads = threads_available();
    return (options->auto_level ||
            read_level(&parser, FLAG_CONTROL_LEVEL, &options->control_level)) &&
           read_level(&parser, FLAG_NOISE_DEGREE, &options->noise_degree) &&
           read_list(&parser, FLAG_MEMORY, MAX_SPANS, read_span, options) &&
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
           read_count(&parser, FLAG_LOOKBACK, 0, SIZE_MAX, &options->lookback) &&
           read_list(&parser, FLAG_TRANSFORM, MAX_DIMENSION, read_transform, options) &&
           read_season(&parser, options) && read_series(&parser, options);
}
