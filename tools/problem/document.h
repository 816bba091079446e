/* JSON documents: loading one within limits, and reading checked values out of it. */
#ifndef CLI_PROBLEM_DOCUMENT_H
#define CLI_PROBLEM_DOCUMENT_H

#include <jansson.h>

#include "input.h"
#include "problem/outline.h"

enum {
    SHAPE_MAX_RANK = 4
};

/* A value, or NULL where a key is absent, and the way to it. */
struct node {
    json_t *value;
    struct key_path path;
};

/* The extents of an array, outermost first, and what each one counts. */
struct shape {
    size_t rank;
    size_t extents[SHAPE_MAX_RANK];
    const char *nouns[SHAPE_MAX_RANK];
};

/* Parses UTF-8 that is the pool's, and drops it. The caller releases the result with
 * json_decref(). */
json_t *document_parse(struct pool *pool, struct text text);

struct node node_member(const struct node *object, const char *key);

struct node node_entry(const struct node *array, size_t index);

/* Refuses a node that is absent, or is not `expected`, saying what it is instead. */
void node_refuse(struct session *session, const struct node *node, const char *expected);

/* Checks that a node is an object with no key but those in `keys`, such as "a, b, c". */
bool node_check_keys(struct session *session, const struct node *node, const char *keys);

bool node_read_number(struct session *session, const struct node *node, double *number);

/* Reads the number under `key`, and leaves `number` as it is if the object has no such key. */
bool node_read_optional(struct session *session, const struct node *object, const char *key,
                        double *number);

/* Reads text that is one of `count` words, and gives its position among them. */
bool node_read_choice(struct session *session, const struct node *node, const char *const *words,
                      size_t count, size_t *choice);

/* The number of entries of an array of this shape. */
size_t shape_size(const struct shape *shape);

/* Reads nested arrays into row-major memory of the pool. A bare number stands for any part that has
 * one entry. */
double *node_read_array(struct pool *pool, const struct node *node, const struct shape *shape);

#endif
