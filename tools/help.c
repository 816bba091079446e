/* The help, in sections that the commands share. */
#include "help.h"

static const struct {
    enum command commands;
    const char *text;
} sections[] = {
    {COMMAND_EITHER, "Usage:\n"},
    {COMMAND_SOLVE, "  siglq solve PROBLEM DRIVER --control-level M|auto [FLAGS]\n"
                    "      Fit a control of a linear-quadratic problem to paths of noise.\n"
                    "  siglq solve PROBLEM (--control-level M | --tolerance GAP) [FLAGS]\n"
                    "      Find a control for Brownian noise, in closed form.\n"
                    "  siglq solve PROBLEM --feedback --steps S [FLAGS]\n"
                    "      Find the plain regulator: feedback alone, held over S steps.\n"},
    {COMMAND_BACKTEST, "  siglq backtest PROBLEM CONTROL DRIVER [FLAGS]\n"
                       "      Run a saved control on paths, and report its mean cost.\n"},
    {COMMAND_SOLVE,
     "\nSolving:\n"
     "  --feedback           Let the control see the state. Limits need this.\n"
     "  --control-level M    Use the words of the signature up to length M.\n"
     "  --control-level auto Choose M, the noise degree, the memory and the ridge by\n"
     "                       cross-validation.\n"
     "  --noise-degree P     Use only words with at most P letters other than time.\n"
     "  --memory SPAN[,SPAN...]\n"
     "                       Add sums of the noise that fade over these many steps.\n"
     "  --ridge X|auto       Shrink toward the control that ignores the noise.\n"
     "  --holdout FRACTION   Keep the last paths from the fit, and test on them.\n"
     "  --state-level L      Truncate the state at level L (default: the exact state).\n"
     "  --out CONTROL        Save the control to this file.\n"
     "\nIn closed form:\n"
     "  --tolerance GAP      Raise M until the cost is within this relative gap of\n"
     "                       the optimum.\n"
     "  --distance           Report the L2 distance from the optimal control.\n"},
    {COMMAND_BACKTEST,
     "\nBacktesting:\n"
     "  --baseline CONTROL   Compare with another control on the same paths.\n"
     "  --costs FILE.csv     Write the cost of each path.\n"
     "  --trajectories FILE.csv\n"
     "                       Write the noise, state and control at every sample.\n"},
    {COMMAND_EITHER,
     "\nDRIVER is one of:\n"
     "  --hurst H --samples P --steps S [--seed N]\n"
     "                       P paths of fractional Brownian motion; 0.5 is Brownian.\n"
     "                       The seed defaults to 1 in solve and 2 in backtest.\n"
     "  --paths FILE.csv     Your paths: columns path,t,w1..wD, a time grid per path.\n"
     "  --series FILE.csv --columns NAME[,NAME...] --window STEPS\n"
     "                       One history, cut into windows that each span the horizon.\n"
     "\nWith --hurst:\n"
     "  --certify            Report the exact optimum, and the control's gap to it.\n"
     "\nWith --paths or --series:\n"
     "  --transform T[,T...] How values become noise, for all columns or for each:\n"
     "                       difference (the default), relative, log, level or sum.\n"
     "  --lookback STEPS     Let the control see this many steps before time 0.\n"
     "                       In a backtest, both default to the control's.\n"
     "\nWith --series (a DURATION is like 90s, 5min, 2h or 3d):\n"
     "  --stride STEPS       Start windows this far apart (default: the window).\n"
     "  --start HH:MM        Start one window a day, at this time.\n"
     "  --max-gap DURATION   Let no window span two rows that are further apart.\n"
     "  --every DURATION     Resample: take the last value at each multiple of it.\n"
     "  --missing CODE[,CODE...]\n"
     "                       Drop the rows with one of these values, such as -999.\n"
     "  --where COLUMN=TEXT  Read only the rows with this text in this column.\n"
     "  --no-header          The file has no header: name its columns 1, 2, ...\n"
     "\nOther flags:\n"
     "  --json               Print one JSON object instead of the report.\n"
     "  --plot FILE.svg      Draw the noise, the state, the control and the costs.\n"
     "  --threads N          Use N threads (default: all cores). No digit changes.\n"
     "  --help, --version\n"
     "\nExit status: 0 done, 1 could not solve or write, 2 bad usage or input.\n"
     "\nFor example:\n"},
    {COMMAND_SOLVE,
     "  siglq solve problem.json --series prices.csv --columns Price --window 24 \\\n"
     "      --feedback --control-level auto --holdout 0.3 --out best.control\n"},
    {COMMAND_BACKTEST, "  siglq backtest problem.json best.control \\\n"
                       "      --series later.csv --columns Price --window 24 --plot later.svg\n"},
    {COMMAND_EITHER, "\nSee 'man siglq' for the file formats.\n"},
};

void help_print(enum command command)
{
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (command == COMMAND_NONE || (sections[i].commands & command) != 0) {
            fputs(sections[i].text, stdout);
        }
    }
}
