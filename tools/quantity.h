/* The noises, states and controls of a job: their number, their names and their limits. */
#ifndef CLI_QUANTITY_H
#define CLI_QUANTITY_H

#include "job.h"

enum {
    NAME_SIZE = 256 /* The library's limit on a name, and a NUL. */
};

enum quantity {
    QUANTITY_NOISE,
    QUANTITY_STATE,
    QUANTITY_CONTROL,
    QUANTITY_KINDS
};

struct name {
    char text[NAME_SIZE];
};

/* D and the inputs, N, or K. */
size_t quantity_count(const struct job *job, enum quantity quantity);

/* The name in the problem file, or else in the saved control; NULL if neither has one. */
const char *quantity_given_name(const struct job *job, enum quantity quantity, size_t index);

/* w1, x1 or u1 for index 0, and so on. */
struct name quantity_symbol(enum quantity quantity, size_t index);

/* The name that was given, made safe to show, or else the symbol. */
struct name quantity_name(const struct job *job, enum quantity quantity, size_t index);

/* The limits of the job's control, as siglq_control_get_limits() gives them. A noise has none. */
const double *quantity_limits(const struct job *job, enum quantity quantity, size_t index);

#endif
