/* Sorts the arguments into flags and files, and checks that they go together. getopt_long() is not
 * used: it accepts abbreviations, which a new flag would later break. */
#include "options.h"

#include <string.h>

static const struct {
    const char *name;
    const char *value; /* What it takes, as the help calls it, or NULL. */
    enum command commands;
} flags[FLAG_COUNT] = {
    [FLAG_SET] = {"--set", "NAME=VALUE", COMMAND_ANY},
    [FLAG_CONTROL_LEVEL] = {"--control-level", "M|auto", COMMAND_SOLVE},
    [FLAG_TOLERANCE] = {"--tolerance", "GAP", COMMAND_SOLVE},
    [FLAG_STATE_LEVEL] = {"--state-level", "L", COMMAND_SOLVE},
    [FLAG_FEEDBACK] = {"--feedback", NULL, COMMAND_SOLVE},
    [FLAG_NOISE_DEGREE] = {"--noise-degree", "P", COMMAND_SOLVE},
    [FLAG_MEMORY] = {"--memory", "SPAN[,SPAN...]", COMMAND_SOLVE},
    [FLAG_RIDGE] = {"--ridge", "X|auto", COMMAND_SOLVE},
    [FLAG_HOLDOUT] = {"--holdout", "FRACTION", COMMAND_SOLVE},
    [FLAG_OUT] = {"--out", "CONTROL", COMMAND_SOLVE},
    [FLAG_DISTANCE] = {"--distance", NULL, COMMAND_SOLVE},
    [FLAG_BASELINE] = {"--baseline", "CONTROL", COMMAND_BACKTEST},
    [FLAG_COSTS] = {"--costs", "FILE.csv", COMMAND_BACKTEST},
    [FLAG_TRAJECTORIES] = {"--trajectories", "FILE.csv", COMMAND_BACKTEST},
    [FLAG_HURST] = {"--hurst", "H", COMMAND_EITHER},
    [FLAG_SAMPLES] = {"--samples", "P", COMMAND_EITHER},
    [FLAG_STEPS] = {"--steps", "S", COMMAND_EITHER},
    [FLAG_SEED] = {"--seed", "N", COMMAND_EITHER},
    [FLAG_CERTIFY] = {"--certify", NULL, COMMAND_EITHER},
    [FLAG_PATHS] = {"--paths", "FILE.csv", COMMAND_EITHER},
    [FLAG_SERIES] = {"--series", "FILE.csv", COMMAND_EITHER},
    [FLAG_COLUMNS] = {"--columns", "NAME[,NAME...]", COMMAND_EITHER},
    [FLAG_WINDOW] = {"--window", "STEPS", COMMAND_EITHER},
    [FLAG_STRIDE] = {"--stride", "STEPS", COMMAND_EITHER},
    [FLAG_START] = {"--start", "HH:MM", COMMAND_EITHER},
    [FLAG_MAX_GAP] = {"--max-gap", "DURATION", COMMAND_EITHER},
    [FLAG_EVERY] = {"--every", "DURATION", COMMAND_EITHER},
    [FLAG_MISSING] = {"--missing", "CODE[,CODE...]", COMMAND_EITHER},
    [FLAG_WHERE] = {"--where", "COLUMN=TEXT", COMMAND_EITHER},
    [FLAG_NO_HEADER] = {"--no-header", NULL, COMMAND_EITHER},
    [FLAG_SORT] = {"--sort", NULL, COMMAND_EITHER},
    [FLAG_TIME] = {"--time", "COLUMN", COMMAND_EITHER},
    [FLAG_TRANSFORM] = {"--transform", "T[,T...]", COMMAND_EITHER},
    [FLAG_LOOKBACK] = {"--lookback", "STEPS", COMMAND_EITHER},
    [FLAG_SEASON] = {"--season", "P[xC]", COMMAND_EITHER},
    [FLAG_SQUASH] = {"--squash", NULL, COMMAND_EITHER},
    [FLAG_JSON] = {"--json", NULL, COMMAND_EITHER},
    [FLAG_THREADS] = {"--threads", "N", COMMAND_EITHER},
    [FLAG_PLOT] = {"--plot", "FILE.svg", COMMAND_EITHER},
    [FLAG_HELP] = {"--help", NULL, COMMAND_ANY},
    [FLAG_VERSION] = {"--version", NULL, COMMAND_ANY},
};

/* The first flag of a pair applies only with the second, which may in turn require it. */
static const struct {
    enum flag flag;
    enum flag driver;
    bool required;
} driver_parts[] = {
    {FLAG_SAMPLES, FLAG_HURST, true},  {FLAG_STEPS, FLAG_HURST, true},
    {FLAG_SEED, FLAG_HURST, false},    {FLAG_COLUMNS, FLAG_SERIES, false},
    {FLAG_WINDOW, FLAG_SERIES, true},  {FLAG_STRIDE, FLAG_SERIES, false},
    {FLAG_START, FLAG_SERIES, false},  {FLAG_MAX_GAP, FLAG_SERIES, false},
    {FLAG_EVERY, FLAG_SERIES, false},  {FLAG_MISSING, FLAG_SERIES, false},
    {FLAG_WHERE, FLAG_SERIES, false},  {FLAG_NO_HEADER, FLAG_SERIES, false},
    {FLAG_SORT, FLAG_SERIES, false},   {FLAG_TIME, FLAG_SERIES, false},
    {FLAG_SEASON, FLAG_SERIES, false}, {FLAG_CERTIFY, FLAG_HURST, false},
};

/* These apply to either driver that is read from a file. */
static const enum flag file_parts[] = {FLAG_TRANSFORM, FLAG_LOOKBACK};

static const char one_driver[] = "choose one driver";
static const char needs_closed_form[] =
    "it is for Brownian noise in closed form; with --hurst, --certify gives the distance";

/* Flags that contradict each other. Which options a solve can serve is for the library to say. */
static const struct {
    enum flag first;
    enum flag second;
    const char *reason;
} conflicts[] = {
    {FLAG_HURST, FLAG_PATHS, one_driver},
    {FLAG_HURST, FLAG_SERIES, one_driver},
    {FLAG_PATHS, FLAG_SERIES, one_driver},
    {FLAG_START, FLAG_STRIDE, "a window starts each day"},
    {FLAG_TOLERANCE, FLAG_CONTROL_LEVEL, "the tolerance chooses the level"},
    {FLAG_TOLERANCE, FLAG_RIDGE, "a ridge keeps the gap open"},
    {FLAG_DISTANCE, FLAG_HURST, needs_closed_form},
    {FLAG_DISTANCE, FLAG_PATHS, needs_closed_form},
    {FLAG_DISTANCE, FLAG_SERIES, needs_closed_form},
    {FLAG_DISTANCE, FLAG_FEEDBACK, "it is for open-loop controls; use --hurst with --certify"},
};

const char *flag_name(enum flag flag)
{
    return flags[flag].name;
}

/* The flag with a name of `length` bytes, or FLAG_COUNT. */
static enum flag find_flag(const char *name, size_t length)
{
    enum flag flag = 0;
    while (flag < FLAG_COUNT &&
           (strncmp(name, flags[flag].name, length) != 0 || flags[flag].name[length] != '\0')) {
        flag++;
    }
    return flag;
}

bool flag_applies(const char *name, enum command commands)
{
    const enum flag flag = find_flag(name, strlen(name));
    return flag < FLAG_COUNT && (flags[flag].commands & commands) != 0;
}

bool options_are_sampled(const struct options *options)
{
    const char *const *given = options->given;
    return given[FLAG_HURST] != NULL || given[FLAG_PATHS] != NULL || given[FLAG_SERIES] != NULL;
}

bool options_want_regulator(const struct options *options)
{
    return options->given[FLAG_FEEDBACK] != NULL && !options_are_sampled(options);
}

static const char *command_name(enum command command)
{
    static const char *const names[] = {
        [COMMAND_SOLVE] = "solve", [COMMAND_BACKTEST] = "backtest", [COMMAND_SHOW] = "show"};
    return names[command];
}

static void add_pair(struct session *session, enum flag flag, const char *text, struct pairs *pairs)
{
    if (text[0] == '=' || strchr(text, '=') == NULL) {
        REFUSE(session, "%s must be %s, not \"%.60s\"", flags[flag].name, flags[flag].value, text);
    }
    if (pairs->count == MAX_REPEATS) {
        REFUSE(session, "%s is given more than %d times", flags[flag].name, MAX_REPEATS);
    }
    pairs->texts[pairs->count++] = text;
}

/* Takes the flag at `cursor`, and returns its last argument. */
static char **take_flag(struct session *session, char **cursor, struct options *options)
{
    const char *argument = *cursor;
    const size_t length = strcspn(argument, "=");
    const enum flag flag = find_flag(argument, length);
    if (flag == FLAG_COUNT) {
        REFUSE(session, "unknown flag %.60s; see siglq %s --help", argument,
               command_name(options->command));
    }
    const char *name = flags[flag].name;
    const char *value = argument[length] == '=' ? argument + length + 1 : NULL;
    const bool may_repeat = flag == FLAG_SET || flag == FLAG_WHERE;
    if ((flags[flag].commands & options->command) == 0) {
        REFUSE(session, "%s does not apply to %s", name, command_name(options->command));
    }
    if (options->given[flag] != NULL && !may_repeat) {
        REFUSE(session, "%s is given twice", name);
    }
    if (flags[flag].value == NULL) {
        if (value != NULL) {
            REFUSE(session, "%s takes no value", name);
        }
        options->given[flag] = "";
        return cursor;
    }
    if (value == NULL && cursor[1] != NULL && strncmp(cursor[1], "--", 2) != 0) {
        value = *++cursor;
    }
    if (value == NULL || *value == '\0') {
        REFUSE(session, "%s needs a value: %s %s", name, name, flags[flag].value);
    }
    options->given[flag] = value;
    if (may_repeat) {
        add_pair(session, flag, value, flag == FLAG_SET ? &options->constants : &options->filters);
    }
    return cursor;
}

static void take_arguments(struct session *session, char **cursor, struct options *options)
{
    for (bool flags_ended = false; *cursor != NULL; cursor++) {
        if (!flags_ended && strcmp(*cursor, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && **cursor == '-') {
            cursor = take_flag(session, cursor, options);
        } else if (options->problem == NULL) {
            options->problem = *cursor;
        } else if (options->command == COMMAND_BACKTEST && options->control == NULL) {
            options->control = *cursor;
        } else {
            REFUSE(session, "unexpected argument \"%.60s\"; see siglq %s --help", *cursor,
                   command_name(options->command));
        }
    }
}

static void check_pairs(struct session *session, const struct options *options)
{
    const char *const *given = options->given;
    for (size_t i = 0; i < COUNT_OF(conflicts); i++) {
        if (given[conflicts[i].first] != NULL && given[conflicts[i].second] != NULL) {
            REFUSE(session, "%s cannot go with %s: %s", flags[conflicts[i].first].name,
                   flags[conflicts[i].second].name, conflicts[i].reason);
        }
    }
    for (size_t i = 0; i < COUNT_OF(driver_parts); i++) {
        const enum flag part = driver_parts[i].flag;
        const enum flag driver = driver_parts[i].driver;
        const bool steps = part == FLAG_STEPS;
        if (given[part] != NULL && given[driver] == NULL &&
            !(steps && options_want_regulator(options))) {
            REFUSE(session, "%s applies only with %s%s", flags[part].name, flags[driver].name,
                   steps ? ", or with --feedback and no driver" : "");
        }
        if (given[part] == NULL && given[driver] != NULL && driver_parts[i].required) {
            REFUSE(session, "%s needs %s %s", flags[driver].name, flags[part].name,
                   flags[part].value);
        }
    }
    for (size_t i = 0; i < COUNT_OF(file_parts); i++) {
        if (given[file_parts[i]] != NULL && given[FLAG_PATHS] == NULL &&
            given[FLAG_SERIES] == NULL) {
            REFUSE(session, "%s applies only with --paths or --series", flags[file_parts[i]].name);
        }
    }
}

static void check_complete(struct session *session, const struct options *options)
{
    static const char drivers[] = "--hurst, --paths or --series";
    const char *const *given = options->given;
    const enum command command = options->command;
    const bool sampled = options_are_sampled(options);
    if (options->problem == NULL) {
        REFUSE(session, "%s needs a PROBLEM file; see siglq %s --help", command_name(command),
               command_name(command));
    }
    if (command == COMMAND_BACKTEST && options->control == NULL) {
        REFUSE(session, "backtest needs a CONTROL file after the problem");
    }
    if (command == COMMAND_BACKTEST && !sampled) {
        REFUSE(session, "backtest needs a driver: %s", drivers);
    }
    if (command == COMMAND_SOLVE && given[FLAG_CONTROL_LEVEL] == NULL &&
        given[FLAG_TOLERANCE] == NULL && !options_want_regulator(options)) {
        REFUSE(session, "solve needs --control-level M%s",
               sampled ? " or --control-level auto" : " or --tolerance GAP");
    }
    if (given[FLAG_HOLDOUT] != NULL && !sampled) {
        REFUSE(session, "--holdout needs sampled paths: %s", drivers);
    }
}

void options_parse(struct session *session, char **arguments, struct options *options)
{
    if (*arguments == NULL) {
        REFUSE(session, "give a command: show, solve or backtest; see siglq --help");
    }
    for (enum command command = COMMAND_SOLVE; command <= COMMAND_SHOW; command <<= 1) {
        if (strcmp(*arguments, command_name(command)) == 0) {
            options->command = command;
        }
    }
    /* --help and --version win over any mistake beside them. */
    for (char **cursor = arguments; *cursor != NULL && strcmp(*cursor, "--") != 0; cursor++) {
        const enum flag flag = find_flag(*cursor, strlen(*cursor));
        if (flag == FLAG_HELP || flag == FLAG_VERSION) {
            options->given[flag] = "";
            return;
        }
    }
    if (options->command == COMMAND_NONE) {
        REFUSE(session, "the command is show, solve or backtest, not \"%.60s\"; see siglq --help",
               *arguments);
    }
    take_arguments(session, arguments + 1, options);
    values_parse(session, options);
    check_pairs(session, options);
    check_complete(session, options);
}
