/* The values of flags. */
#ifndef CLI_VALUES_H
#define CLI_VALUES_H

#include "options.h"

/* Fills the numbers of `options` from the text that was given, or from their defaults. */
bool values_parse(struct session *session, struct options *options);

#endif
