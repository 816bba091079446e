/* The text of --help. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "options.h"

/* Prints the help of one command, or with COMMAND_NONE that of both. */
void help_print(enum command command);

#endif
