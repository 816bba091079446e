/* Where a job's noise comes from. */
#ifndef CLI_DRIVER_H
#define CLI_DRIVER_H

#include "job.h"

enum {
    DESCRIPTION_SIZE = 1024
};

/* Sets the job's driver and observation, once its problem and any saved controls are read. */
bool driver_load(struct job *job);

/* Says in one printable line where the noise comes from. */
void driver_describe(const struct job *job, char description[DESCRIPTION_SIZE]);

#endif
