/* An input, from a file or a pipe, read as UTF-8 whatever program saved it. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include <iconv.h>

#include "pool.h"

#define MEBIBYTE ((size_t)1 << 20)

enum {
    INPUT_LEAST_ROOM = 16
};

/* In bytes, each a whole number of mebibytes. */
struct input_limits {
    size_t file;
    size_t stream; /* For a pipe or a device, whose size is known only by reading it. */
    size_t line;   /* Likewise. */
};

/* A file is read as its bytes are needed. What comes from a pipe cannot be read twice, so it is
 * held in memory. */
struct input {
    struct session *session;
    FILE *file;
    char *held; /* All the bytes, or NULL. */
    size_t size;

    iconv_t converter; /* NULL for sound UTF-8. */
    size_t unit;       /* The bytes of one code unit. */
    size_t start;      /* Where the text starts, after a byte-order mark. */
    bool lacks_quotes; /* It is known to have no double quote. */
};

/* Opens `path`, which messages then name, and refuses it if it is empty. */
void input_open(struct pool *pool, const char *path, const struct input_limits *limits,
                struct input *input);

/* Copies `size` bytes that lie within the input. */
void input_copy(const struct input *input, size_t offset, char *bytes, size_t size);

/* Releases what the pool does not own. A zeroed input may be closed. */
void input_close(struct input *input);

/* ---- encoding.c ---- */

/* Finds how an open input is written. Nothing marks a Windows code page, so the one taken is the
 * first that spells out the `count` names expected in the file. An archive or a workbook is refused
 * by name. */
void encoding_detect(struct pool *pool, const char *const *names, size_t count,
                     struct input *input);

/* A bound on the size of the input's text in UTF-8. */
size_t encoding_bound(const struct input *input);

/* Writes some of the text from `*offset` on, given INPUT_LEAST_ROOM or more, and moves past it.
 * Returns its size, which is 0 at the end. */
size_t encoding_read(const struct input *input, size_t *offset, char *text, size_t room);

#endif
