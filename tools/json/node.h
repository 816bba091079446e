/* A problem in JSON: its values, each of which knows its key and is read or refused by it. */
#ifndef CLI_JSON_NODE_H
#define CLI_JSON_NODE_H

#include <jansson.h>

#include <siglq/lq.h>

#include "pool.h"
#include "json/outline.h"

struct document {
    struct pool pool;
    json_t *root;
    siglq_problem *problem; /* What has been read so far. */
};

/* A value, or NULL where a key is absent, and the way to it. */
struct node {
    struct document *document;
    json_t *value;
    struct key_path path;
};

/* Numbers in row-major order, which are the pool's. */
struct array {
    double *values;
    size_t length;
};

/* Values that each hold from their time to the next. */
struct timetable {
    struct array times;
    struct array rows;
};

/* Parses UTF-8 that is the pool's, and drops it. Returns the root. */
struct node document_parse(struct document *document, char *text, size_t size);

struct node node_member(struct node object, const char *key);

struct node node_entry(struct node array, size_t index);

static inline struct session *node_session(struct node node)
{
    return node.document->pool.session;
}

/* Refuses a node that is absent, or is not what the format describes, saying what it is instead. */
_Noreturn void node_refuse(struct node node, const char *format, ...) PRINTF_LIKE(2);

/* Ends the task if the library has refused what a node holds. */
void node_require(struct node node, siglq_status status);

/* Checks that a node is an object with no key but those in `keys`, such as "a, b, c". */
void node_check_keys(struct node node, const char *keys);

double node_number(struct node node);

/* The number under `key`, or `absent` if the object has no such key. */
double node_optional(struct node object, const char *key, double absent);

/* The position of a node's text among `count` words. */
size_t node_choice(struct node node, const char *const *words, size_t count);

/* The rest take their sizes from the problem. In `axes`, N is for its states, K for its controls
 * and D for its noises. */

/* The number, from 0, of a state, a control or a noise. */
size_t node_index(struct node node, char axis);

/* Checks that a node is an array with one `entry` for each state, control or noise. */
void node_check_length(struct node node, char axis, const char *entry);

/* Reads nested arrays. A bare number stands for any part that has one entry. */
struct array node_array(struct node node, const char *axes);

/* Reads {"times", "values"}, where each value has the shape `axes`. */
struct timetable node_timetable(struct node node, const char *axes);

/* ---- keys.c: the keys of format 1, from which it makes the document's problem ---- */

void keys_read(struct node root);

/* ---- coefficients.c: x0, the dynamics and the cost ---- */

void coefficients_read(struct node root);

/* ---- entries.c: one entry of each list ---- */

void entries_read_constraint(struct node node);
void entries_read_limit(struct node node);
void entries_read_leg(struct node node);

#endif
