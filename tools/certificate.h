/* The work of --distance and --certify. Without either flag, these do nothing. */
#ifndef CLI_CERTIFICATE_H
#define CLI_CERTIFICATE_H

#include "job.h"

/* Refuses a certificate that cannot be had, before any time is spent on a fit. */
bool certificate_check(struct job *job);

/* Sets the job's certificate, for its control. */
bool certificate_add(struct job *job);

#endif
