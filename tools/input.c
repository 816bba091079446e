/* Reads an input in pieces, so that one past a limit is refused as soon as that shows. */
#include "input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIECE = 1 << 16
};

static bool refuse_size(struct session *session, size_t limit, bool regular)
{
    return REFUSE(session, "larger than the limit of %zu MiB%s", limit / MEBIBYTE,
                  regular ? "" : " for a pipe or device");
}

/* The length of the unfinished line after `piece`, given the length before it. */
static size_t extend_line(size_t length, const char *piece, size_t size)
{
    for (size_t i = size; i-- > 0;) {
        if (piece[i] == '\n' || piece[i] == '\r') {
            return size - 1 - i;
        }
    }
    return length + size;
}

static bool read_all(struct pool *pool, int file, const struct input_limits *limits,
                     struct text *text)
{
    struct stat status;
    if (fstat(file, &status) != 0) {
        return REFUSE(pool->session, "cannot read it: %s", strerror(errno));
    }
    const bool regular = S_ISREG(status.st_mode);
    const size_t limit = regular ? limits->file : limits->stream;
    if (regular && (uintmax_t)status.st_size > limit) {
        return refuse_size(pool->session, limit, regular);
    }
    size_t capacity = 0;
    size_t line = 0;
    for (;;) {
        if (capacity <= text->size + PIECE) {
            const bool first = regular && capacity == 0;
            capacity = (first ? (size_t)status.st_size : capacity + capacity / 4) + PIECE + 1;
            text->data = pool_resize(pool, text->data, capacity, 1);
            if (text->data == NULL) {
                return false;
            }
        }
        const ssize_t size = read(file, text->data + text->size, PIECE);
        if (size < 0) {
            return REFUSE(pool->session, "cannot read it: %s", strerror(errno));
        }
        if (size == 0) {
            text->data[text->size] = '\0';
            return text->size > 0 || REFUSE(pool->session, "the file is empty");
        }
        line = extend_line(line, text->data + text->size, (size_t)size);
        text->size += (size_t)size;
        if (text->size > limit) {
            return refuse_size(pool->session, limit, regular);
        }
        if (line > limits->line) {
            return REFUSE(pool->session, "a line is longer than the limit of %zu MiB",
                          limits->line / MEBIBYTE);
        }
    }
}

bool input_read(struct pool *pool, const char *path, const struct input_limits *limits,
                struct text *text)
{
    *text = (struct text){0};
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return REFUSE(pool->session, "cannot read it: %s", strerror(errno));
    }
    const bool done = read_all(pool, file, limits, text);
    close(file);
    return done;
}
