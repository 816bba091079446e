/* Reads an input in pieces, so that one past a limit is refused as soon as that shows. */
#include "input.h"

#include <errno.h>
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

static bool refuse_errno(struct session *session)
{
    return REFUSE(session, "cannot read it: %s", strerror(errno));
}

/* Reads to the end, which need not be where the size of a file said. */
static bool hold(struct pool *pool, const struct input_limits *limits, struct input *input)
{
    const bool regular = input->size > 0;
    const size_t limit = regular ? limits->file : limits->stream;
    size_t capacity = 0;
    size_t line = 0;
    for (size_t used = 0;;) {
        if (capacity <= used + PIECE) {
            capacity = (capacity == 0 ? input->size : capacity + capacity / 4) + PIECE + 1;
            input->held = pool_resize(pool, input->held, capacity, 1);
            if (input->held == NULL) {
                return false;
            }
        }
        const ssize_t size = read(fileno(input->file), input->held + used, PIECE);
        if (size < 0) {
            return refuse_errno(pool->session);
        }
        if (size == 0) {
            input->held[used] = '\0';
            input->size = used;
            return used > 0 || REFUSE(pool->session, "the file is empty");
        }
        line = extend_line(line, input->held + used, (size_t)size);
        used += (size_t)size;
        if (used > limit) {
            return refuse_size(pool->session, limit, regular);
        }
        if (line > limits->line) {
            return REFUSE(pool->session, "a line is longer than the limit of %zu MiB",
                          limits->line / MEBIBYTE);
        }
    }
}

bool input_open(struct pool *pool, const char *path, const struct input_limits *limits,
                struct input *input)
{
    struct stat status;
    *input = (struct input){.file = fopen(path, "rbe")};
    if (input->file == NULL || fstat(fileno(input->file), &status) != 0) {
        return refuse_errno(pool->session);
    }
    if (!S_ISREG(status.st_mode) || status.st_size == 0) {
        return hold(pool, limits, input);
    }
    input->size = (size_t)status.st_size;
    return (uintmax_t)status.st_size <= limits->file ||
           refuse_size(pool->session, limits->file, true);
}

const char *input_copy(const struct input *input, size_t offset, char *bytes, size_t size)
{
    if (input->held != NULL) {
        memcpy(bytes, input->held + offset, size);
        return NULL;
    }
    for (size_t done = 0; done < size;) {
        const ssize_t more =
            pread(fileno(input->file), bytes + done, size - done, (off_t)(offset + done));
        if (more <= 0) {
            return more < 0 ? strerror(errno) : "the file was cut short while it was being read";
        }
        done += (size_t)more;
    }
    return NULL;
}

void input_close(struct input *input)
{
    if (input->file != NULL) {
        fclose(input->file);
        input->file = NULL;
    }
}

bool input_read(struct pool *pool, const char *path, const struct input_limits *limits,
                struct text *text)
{
    struct input input;
    const bool done = input_open(pool, path, limits, &input) &&
                      (input.held != NULL || hold(pool, limits, &input));
    input_close(&input);
    *text = (struct text){input.held, input.size};
    return done;
}
