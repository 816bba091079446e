/* Reads an input in pieces, so that one past a limit is refused as soon as that shows. */
#include "input.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIECE = 1 << 16
};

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

static void hold(struct pool *pool, const struct input_limits *limits, struct input *input)
{
    size_t capacity = 0;
    size_t line = 0;
    while (!feof(input->file)) {
        if (capacity < input->size + PIECE) {
            capacity += capacity / 4 + PIECE;
            input->held = pool_resize(pool, input->held, capacity, 1);
        }
        const size_t size = fread(input->held + input->size, 1, PIECE, input->file);
        if (ferror(input->file)) {
            REFUSE(pool->session, "cannot read it: %s", strerror(errno));
        }
        line = extend_line(line, input->held + input->size, size);
        input->size += size;
        if (input->size > limits->stream) {
            REFUSE(pool->session, "larger than the limit of %zu MiB for a pipe or device",
                   limits->stream / MEBIBYTE);
        }
        if (line > limits->line) {
            REFUSE(pool->session, "a line is longer than the limit of %zu MiB",
                   limits->line / MEBIBYTE);
        }
    }
}

void input_open(struct pool *pool, const char *path, const struct input_limits *limits,
                struct input *input)
{
    struct session *session = pool->session;
    struct stat status;
    session->subject = path;
    *input = (struct input){.session = session, .file = fopen(path, "rbe")};
    if (input->file == NULL || fstat(fileno(input->file), &status) != 0) {
        REFUSE(session, "cannot read it: %s", strerror(errno));
    }
    if (!S_ISREG(status.st_mode) || status.st_size == 0) {
        hold(pool, limits, input);
    } else if ((uintmax_t)status.st_size <= limits->file) {
        input->size = (size_t)status.st_size;
    } else {
        REFUSE(session, "larger than the limit of %zu MiB", limits->file / MEBIBYTE);
    }
    if (input->size == 0) {
        REFUSE(session, "the file is empty");
    }
}

void input_copy(const struct input *input, size_t offset, char *bytes, size_t size)
{
    if (input->held != NULL) {
        memcpy(bytes, input->held + offset, size);
        return;
    }
    for (size_t done = 0; done < size;) {
        const ssize_t more =
            pread(fileno(input->file), bytes + done, size - done, (off_t)(offset + done));
        if (more <= 0) {
            REFUSE(input->session, "cannot read it: %s",
                   more < 0 ? strerror(errno) : "the file was cut short while it was being read");
        }
        done += (size_t)more;
    }
}

void input_close(struct input *input)
{
    if (input->file != NULL) {
        fclose(input->file);
    }
    if (input->converter != NULL) {
        iconv_close(input->converter);
    }
}
