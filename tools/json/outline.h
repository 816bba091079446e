/* A quick pass over JSON text, which may be malformed, for its size and for where a byte lies. */
#ifndef CLI_JSON_OUTLINE_H
#define CLI_JSON_OUTLINE_H

#include <stdbool.h>
#include <stddef.h>

enum {
    OUTLINE_MAX_DEPTH = 16,
    KEY_PATH_SIZE = 256
};

/* The way to a value, such as "dynamics.b1[0]". A long one is cut short. */
struct key_path {
    char text[KEY_PATH_SIZE];
};

/* The state of the text where the pass stopped: at its end, or at one bracket too deep. */
struct outline {
    bool too_deep;
    size_t values; /* Numbers, strings and containers, an empty container counting twice. */
    size_t line;
    struct key_path path;
};

struct outline outline_scan(const char *text, size_t size);

/* The path of the member whose key is the `length` bytes at `key`. */
struct key_path key_path_member(const struct key_path *object, const char *key, size_t length);

/* The path of an array's entry. */
struct key_path key_path_entry(const struct key_path *array, size_t index);

#endif
