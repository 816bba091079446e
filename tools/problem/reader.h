/* What the readers of the parts of a problem file share. */
#ifndef CLI_PROBLEM_READER_H
#define CLI_PROBLEM_READER_H

#include <siglq/lq.h>

#include "problem/document.h"

struct reader {
    struct session *session;
    struct pool pool;
    siglq_problem *problem;
};

/* Values that each hold from their time to the next. The arrays are the pool's. */
struct timetable {
    size_t rows;
    double *times;
    double *values;
};

/* The shape that `axes` spells: N for states, K for controls and D for noises. */
struct shape reader_shape(const struct reader *reader, const char *axes);

/* Reads the number, from 0, of one of the states, controls or noises that `axis` spells. */
bool reader_read_index(const struct reader *reader, const struct node *node, const char *axis,
                       size_t *index);

/* Reads {"times", "values"}, where each value has the shape `axes`. */
bool reader_read_timetable(struct reader *reader, const struct node *node, const char *axes,
                           struct timetable *table);

/* Reads x0, the dynamics and the cost. */
bool coefficients_read(struct reader *reader, const struct node *root);

/* Each of these reads one entry of its list. */
bool constraint_read(struct reader *reader, const struct node *node);
bool limit_read(struct reader *reader, const struct node *node);
bool leg_read(struct reader *reader, const struct node *node);

#endif
