/* The help. Its flags are the tables of docs/command.md, which flags.awk turns into rows. */
#include "options.h"

static const struct {
    enum command commands;
    const char *usage;
    const char *example;
} commands[] = {
    {COMMAND_SOLVE,
     "  siglq solve PROBLEM DRIVER --control-level M|auto [FLAGS]\n"
     "      Fit a control to paths of noise, from --series, --paths or --hurst.\n"
     "  siglq solve PROBLEM (--control-level M | --tolerance GAP) [FLAGS]\n"
     "      Find a control for Brownian noise, in closed form.\n"
     "  siglq solve PROBLEM --feedback --steps S [FLAGS]\n"
     "      Find the plain regulator: feedback alone, held over S steps.\n",
     "  siglq solve storage.lq --series prices.csv --columns Price --window 24 \\\n"
     "      --feedback --control-level auto --holdout 0.3 --out best.control\n"},
    {COMMAND_BACKTEST,
     "  siglq backtest PROBLEM CONTROL DRIVER [FLAGS]\n"
     "      Run a saved control on paths from --series, --paths or --hurst.\n",
     "  siglq backtest storage.lq best.control \\\n"
     "      --series later.csv --window 24 --plot later.svg\n"},
    {COMMAND_SHOW,
     "  siglq show PROBLEM [FLAGS]\n"
     "      Print a problem in words, as it was understood.\n",
     "  siglq show storage.lq --set efficiency=0.9\n"},
};

static const struct {
    const char *flag; /* NULL in a heading. */
    const char *text;
} rows[] = {
#include "flags.inc"
};

/* A heading waits for the first flag under it that applies. */
static void print_flags(enum command shown)
{
    const char *heading = "";
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (rows[i].flag == NULL) {
            heading = rows[i].text;
        } else if (flag_applies(rows[i].flag, shown)) {
            printf("%s%s", heading, rows[i].text);
            heading = "";
        }
    }
}

void help_print(enum command command)
{
    const enum command shown = command != COMMAND_NONE ? command : COMMAND_ANY;
    fputs("Usage:\n", stdout);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fputs((commands[i].commands & shown) != 0 ? commands[i].usage : "", stdout);
    }
    print_flags(shown);
    fputs("\nExit status: 0 done, 1 could not solve or write, 2 bad usage or input.\n"
          "\nFor example:\n",
          stdout);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fputs((commands[i].commands & shown) != 0 ? commands[i].example : "", stdout);
    }
}
