/* Reading a whole input, from a file or a pipe, within stated limits. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "pool.h"

#define MEBIBYTE ((size_t)1 << 20)

/* `size` bytes, and a NUL after them. */
struct text {
    char *data;
    size_t size;
};

/* In bytes, each a whole number of mebibytes. */
struct input_limits {
    size_t file;
    size_t stream; /* For a pipe or a device, whose size is known only by reading it. */
    size_t line;
};

/* Reads the bytes of `path` into the pool. An empty input is refused. */
bool input_read(struct pool *pool, const char *path, const struct input_limits *limits,
                struct text *text);

#endif
