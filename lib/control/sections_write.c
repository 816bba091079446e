/* Writes the body of saved format 2. */
#include "control/format.h"
