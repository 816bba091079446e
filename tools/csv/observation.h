/* How the values of a file become the noise that a control sees. */
#ifndef CLI_CSV_OBSERVATION_H
#define CLI_CSV_OBSERVATION_H

#include <siglq/driver.h>

#include "pool.h"

struct table;

struct observation {
    size_t columns;                    /* The noises, and then any inputs. */
    const siglq_transform *transforms; /* One for each column. */
    size_t lookback;                   /* The steps before time 0, with a season's. */
    /* A control's transform that is left out, since the values should be noise already. */
    siglq_transform skipped;
    const char *const *names;         /* The problem's name for each column, or NULL. */
    const char *const *fitted_labels; /* The columns that the control was fitted to, or NULL. */
    const char *const *labels;        /* Those that were read from a series, or NULL. */
};

/* Refuses a value that its transform cannot take. The columns are the table's last. */
void observation_check(const struct observation *observation, const struct table *table);

/* Says how many noises and inputs there are, as in "1 noise and 2 inputs". */
const char *observation_count(struct pool *pool, const struct observation *observation);

/* Puts the transforms and any look-back of the signature into words. */
const char *observation_describe(struct pool *pool, const struct observation *observation,
                                 size_t lookback);

/* The word for a transform, as --transform takes it. */
const char *transform_name(siglq_transform transform);

/* Finds the transform of a word of `length` bytes, with no message if there is none. */
bool transform_find(const char *word, size_t length, siglq_transform *transform);

#endif
