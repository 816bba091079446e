/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "csv/series.h"
#include "load.h"

enum {
    MAX_SPANS = 16,
    MAX_REPEATS = 1024
};

enum command {
    COMMAND_NONE = 0,
    COMMAND_SOLVE = 1,
    COMMAND_BACKTEST = 2,
    COMMAND_SHOW = 4,
    COMMAND_EITHER = COMMAND_SOLVE | COMMAND_BACKTEST,
    COMMAND_ANY = COMMAND_EITHER | COMMAND_SHOW
};

enum flag {
    FLAG_SET,
    FLAG_CONTROL_LEVEL,
    FLAG_TOLERANCE,
    FLAG_STATE_LEVEL,
    FLAG_FEEDBACK,
    FLAG_NOISE_DEGREE,
    FLAG_MEMORY,
    FLAG_RIDGE,
    FLAG_HOLDOUT,
    FLAG_OUT,
    FLAG_DISTANCE,
    FLAG_BASELINE,
    FLAG_COSTS,
    FLAG_TRAJECTORIES,
    FLAG_HURST,
    FLAG_SAMPLES,
    FLAG_STEPS,
    FLAG_SEED,
    FLAG_CERTIFY,
    FLAG_PATHS,
    FLAG_SERIES,
    FLAG_COLUMNS,
    FLAG_WINDOW,
    FLAG_STRIDE,
    FLAG_START,
    FLAG_MAX_GAP,
    FLAG_EVERY,
    FLAG_MISSING,
    FLAG_WHERE,
    FLAG_NO_HEADER,
    FLAG_SORT,
    FLAG_TIME,
    FLAG_TRANSFORM,
    FLAG_LOOKBACK,
    FLAG_SEASON,
    FLAG_SQUASH,
    FLAG_JSON,
    FLAG_THREADS,
    FLAG_PLOT,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_COUNT
};

/* The values of a flag that may be repeated, as typed. Each is a name, an = and the rest. */
struct pairs {
    const char *texts[MAX_REPEATS];
    size_t count;
};

struct options {
    enum command command;
    const char *problem;
    const char *control;
    const char *given[FLAG_COUNT]; /* Each flag's value as typed, or NULL without the flag. */
    struct pairs constants;        /* Of --set. */
    struct pairs filters;          /* Of --where. */

    /* The values that are not text, with their defaults. */
    size_t control_level;
    bool auto_level;
    size_t state_level;
    size_t noise_degree;
    double spans[MAX_SPANS];
    size_t memories;
    double tolerance;
    double ridge;
    bool auto_ridge;
    double holdout;
    double hurst;
    size_t samples;
    size_t steps;
    uint64_t seed;
    struct series series;
    siglq_transform transforms[MAX_DIMENSION];
    size_t transform_count; /* 0 without --transform. */
    size_t lookback;
    size_t period; /* These two are 0 without --season. */
    size_t cycles;
    size_t threads;
};

/* Reads and checks the arguments, which end with NULL, into zeroed options. With --help or
 * --version, only the command is read besides. */
void options_parse(struct session *session, char **arguments, struct options *options);

/* Whether the driver is a set of paths, and not Brownian motion in closed form. */
bool options_are_sampled(const struct options *options);

/* Whether a solve is for the plain regulator: feedback with no paths to fit. */
bool options_want_regulator(const struct options *options);

/* A flag as it is typed. */
const char *flag_name(enum flag flag);

/* Whether there is a flag of this name for any of the `commands`. */
bool flag_applies(const char *name, enum command commands);

/* ---- values.c ---- */

/* Fills the numbers of `options` from the text that was given, or from their defaults. */
void values_parse(struct session *session, struct options *options);

/* ---- help.c ---- */

/* Prints the help of one command, or with COMMAND_NONE that of all. */
void help_print(enum command command);

#endif
