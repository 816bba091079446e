/* Reading an input, from a file or a pipe, within stated limits. */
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

/* Bytes that can be read in any order. A file is read as they are needed. What comes from a pipe
 * cannot be read twice, so it is held in memory. */
struct input {
    size_t size;
    char *held; /* All the bytes, or NULL. */
    FILE *file;
};

/* Opens `path`, and refuses it if it is empty. Close it afterwards, even if this fails. */
bool input_open(struct pool *pool, const char *path, const struct input_limits *limits,
                struct input *input);

/* Copies `size` bytes that lie within the input. Returns why that failed, or NULL. */
const char *input_copy(const struct input *input, size_t offset, char *bytes, size_t size);

/* Releases what the pool does not own. A zeroed input may be closed. */
void input_close(struct input *input);

/* Reads all the bytes of `path` into the pool. An empty input is refused. */
bool input_read(struct pool *pool, const char *path, const struct input_limits *limits,
                struct text *text);

#endif
