/* Reads each flag's value strictly, and checks its range. */
#include "options.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    SOLVE_SEED = 1,
    BACKTEST_SEED = 2, /* Another, so that a backtest meets fresh paths. */
    USUAL_CYCLES = 7,
    MAX_THREADS = 1024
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

static _Noreturn void refuse(const struct parser *parser, enum flag flag, const char *expected)
{
    REFUSE(parser->session, "%s must be %s, not \"%.60s\"", flag_name(flag), expected,
           parser->given[flag]);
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

/* Reads a whole number in [least, most], which `range` puts into words. Without the flag it is
 * `usual`. */
static uint64_t read_whole(const struct parser *parser, enum flag flag, uint64_t least,
                           uint64_t most, const char *range, uint64_t usual)
{
    const char *text = parser->given[flag];
    uint64_t value = usual;
    if (text == NULL || (to_whole(text, &value) && value >= least && value <= most)) {
        return value;
    }
    if (to_real(text) >= 0x1p53) {
        REFUSE(parser->session, "%s is too large: \"%.60s\"", flag_name(flag), text);
    }
    refuse(parser, flag, range);
}

/* The library refuses a count that is too high, and says which would fit. */
static size_t read_count(const struct parser *parser, enum flag flag, size_t least, size_t usual)
{
    const char *range = least == 0 ? "a whole number of 0 or more" : "a whole number of 1 or more";
    return (size_t)read_whole(parser, flag, least, SIZE_MAX, range, usual);
}

/* Reads a number in [least, bound), which `range` puts into words. Without the flag it is 0. */
static double read_real(const struct parser *parser, enum flag flag, double least, double bound,
                        const char *range)
{
    const char *text = parser->given[flag];
    const double value = text != NULL ? to_real(text) : 0;
    if (text != NULL && !(value >= least && value < bound)) {
        refuse(parser, flag, range);
    }
    return value;
}

/* Reads a number and its unit, such as 90s, as seconds. Without the flag it is 0. */
static double read_duration(const struct parser *parser, enum flag flag)
{
    static const struct {
        const char *name;
        double length;
    } units[] = {{"ms", 1e-3}, {"s", 1}, {"min", MINUTE}, {"h", HOUR}, {"d", DAY}};
    const char *text = parser->given[flag];
    if (text == NULL) {
        return 0;
    }
    char *unit = NULL;
    const double number = strtod(text, &unit);
    for (size_t i = 0; unit == text + strspn(text, "0123456789.") && i < COUNT_OF(units); i++) {
        const double length = number * units[i].length;
        if (strcmp(unit, units[i].name) == 0 && length >= 1e-6 && isfinite(length)) {
            return fmin(length, LATEST_TIME);
        }
    }
    refuse(parser, flag, "a duration such as 250ms, 90s, 5min, 2h or 3d");
}

static double read_start(const struct parser *parser)
{
    struct tm clock = {0};
    const char *text = parser->given[FLAG_START];
    const char *end = text != NULL ? strptime(text, "%H:%M", &clock) : "";
    if (end == NULL || *end != '\0') {
        refuse(parser, FLAG_START, "a time of day from 00:00 to 23:59");
    }
    return clock.tm_hour * HOUR + clock.tm_min * MINUTE;
}

static void read_series(const struct parser *parser, struct options *options)
{
    struct series *series = &options->series;
    struct schedule *schedule = &series->schedule;
    series->path = parser->given[FLAG_SERIES];
    series->columns = parser->given[FLAG_COLUMNS];
    series->missing = parser->given[FLAG_MISSING];
    series->filters = options->filters.texts;
    series->filter_count = options->filters.count;
    series->time = parser->given[FLAG_TIME];
    series->sort = parser->given[FLAG_SORT] != NULL;
    series->no_header = parser->given[FLAG_NO_HEADER] != NULL;
    schedule->window = read_count(parser, FLAG_WINDOW, 1, 0);
    schedule->stride = read_count(parser, FLAG_STRIDE, 1, schedule->window);
    schedule->daily = parser->given[FLAG_START] != NULL;
    schedule->start = read_start(parser);
    schedule->max_gap = read_duration(parser, FLAG_MAX_GAP);
    schedule->every = read_duration(parser, FLAG_EVERY);
}

/* Reads P or PxC. The library has the limits of each; these only keep their product in range. */
static void read_season(const struct parser *parser, struct options *options)
{
    const char *text = parser->given[FLAG_SEASON];
    if (text == NULL) {
        return;
    }
    const size_t length = strcspn(text, "x");
    const double period = part_to_real(text, length);
    const double cycles = text[length] == 'x' ? to_real(text + length + 1) : USUAL_CYCLES;
    if (!(period >= 1 && period == floor(period) && cycles >= 1 && cycles == floor(cycles))) {
        refuse(parser, FLAG_SEASON,
               "a period in steps, such as 24, or a period and a number of cycles, such as 24x7");
    }
    if (period * cycles > UINT32_MAX) {
        REFUSE(parser->session, "--season is too large: \"%.60s\"", text);
    }
    options->period = (size_t)period;
    options->cycles = (size_t)cycles;
}

/* Reads each of the words between the commas of a flag's value, of which there are up to `most`. */
static void read_list(const struct parser *parser, enum flag flag, size_t most,
                      void (*read_word)(struct session *, const char *, size_t, struct options *),
                      struct options *options)
{
    const char *word = parser->given[flag];
    for (size_t count = 0; word != NULL; count++) {
        word += strspn(word, " ");
        const size_t length = strcspn(word, ",");
        if (count == most) {
            REFUSE(parser->session, "%s has more entries than the limit of %zu", flag_name(flag),
                   most);
        }
        read_word(parser->session, word, length, options);
        word = word[length] == ',' ? word + length + 1 : NULL;
    }
}

static void read_transform(struct session *session, const char *word, size_t length,
                           struct options *options)
{
    if (!transform_find(word, length, &options->transforms[options->transform_count++])) {
        REFUSE(session, "--transform takes difference, relative, log, level or sum, not \"%.*s\"",
               (int)smaller(length, 60), word);
    }
}

static void read_span(struct session *session, const char *word, size_t length,
                      struct options *options)
{
    const double span = part_to_real(word, length);
    if (!(span > 0 && isfinite(span))) {
        REFUSE(session, "a span of --memory must be a positive number of steps, not \"%.*s\"",
               (int)smaller(length, 60), word);
    }
    options->spans[options->memories++] = span;
}

static bool is_auto(const char *text)
{
    return text != NULL && strcmp(text, "auto") == 0;
}

void values_parse(struct session *session, struct options *options)
{
    const struct parser *parser = &(struct parser){session, options->given};
    options->auto_level = is_auto(options->given[FLAG_CONTROL_LEVEL]);
    if (!options->auto_level) {
        options->control_level = (size_t)read_whole(parser, FLAG_CONTROL_LEVEL, 0, SIZE_MAX,
                                                    "auto or a whole number of 0 or more", 0);
    }
    options->auto_ridge = is_auto(options->given[FLAG_RIDGE]);
    if (!options->auto_ridge) {
        options->ridge =
            read_real(parser, FLAG_RIDGE, 0, HUGE_VAL, "auto or a number of 0 or more");
    }
    options->noise_degree = read_count(parser, FLAG_NOISE_DEGREE, 0, 0);
    options->state_level = read_count(parser, FLAG_STATE_LEVEL, 0, 0);
    options->tolerance =
        read_real(parser, FLAG_TOLERANCE, DBL_TRUE_MIN, HUGE_VAL, "a number above 0");
    options->holdout =
        read_real(parser, FLAG_HOLDOUT, 0, 1, "a fraction of at least 0 and below 1");
    options->hurst = read_real(parser, FLAG_HURST, DBL_TRUE_MIN, 1, "a number above 0 and below 1");
    options->samples = read_count(parser, FLAG_SAMPLES, 1, 0);
    options->steps = read_count(parser, FLAG_STEPS, 1, 0);
    options->seed = read_whole(parser, FLAG_SEED, 0, UINT64_MAX, "a whole number of 0 or more",
                               options->command == COMMAND_SOLVE ? SOLVE_SEED : BACKTEST_SEED);
    options->threads =
        (size_t)read_whole(parser, FLAG_THREADS, 1, MAX_THREADS, "a whole number from 1 to 1024",
                           siglq_process_get_cores());
    options->lookback = read_count(parser, FLAG_LOOKBACK, 0, 0);
    read_list(parser, FLAG_MEMORY, MAX_SPANS, read_span, options);
    read_list(parser, FLAG_TRANSFORM, MAX_DIMENSION, read_transform, options);
    read_season(parser, options);
    read_series(parser, options);
}
