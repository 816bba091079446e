/* The window moves by a piece that fits the processor's cache, and grows only for a long line. */
#include "csv/text/lines.h"

#include <string.h>

enum {
    PIECE = 1 << 16
};

struct lines lines_open(struct pool *pool, const struct input *input)
{
    const size_t capacity =
        smaller(encoding_bound(input), LINES_MAX_BYTES + PIECE) + INPUT_LEAST_ROOM;
    return (struct lines){.input = input,
                          .offset = input->start,
                          .window = pool_take(pool, capacity + 1, 1),
                          .capacity = capacity};
}

/* Forgets the text before `offset`, and reads more. False if there is none. */
static bool advance(struct lines *lines, size_t offset)
{
    const size_t passed = smaller(offset - lines->start, lines->size);
    lines->start += passed;
    lines->size -= passed;
    memmove(lines->window, lines->window + passed, lines->size);
    const size_t room = lines->capacity - lines->size;
    const size_t more = encoding_read(lines->input, &lines->offset, lines->window + lines->size,
                                      smaller(room, PIECE));
    lines->size += more;
    lines->window[lines->size] = '\0';
    return more > 0;
}

static bool reach(struct lines *lines, size_t offset)
{
    if (offset < lines->start) {
        lines->offset = lines->input->start;
        lines->start = 0;
        lines->size = 0;
    }
    while (offset >= lines->start + lines->size) {
        if (!advance(lines, offset)) {
            return false;
        }
    }
    return true;
}

bool lines_read(struct lines *lines, size_t offset, struct line *line)
{
    *line = (struct line){0};
    if (!reach(lines, offset)) {
        return false;
    }
    for (bool ended = false;;) {
        const size_t left = lines->start + lines->size - offset;
        line->text = lines->window + (offset - lines->start);
        line->length += strcspn(line->text + line->length, "\r\n");
        const char *stop = line->text + line->length;
        if (line->length > LINES_MAX_BYTES) {
            return true;
        }
        if (*stop == '\0' && line->length < left) {
            line->has_nul = true;
            line->length++;
        } else if (line->length + 1 < left || ended) { /* A line feed may follow a last return. */
            if (*stop != '\0') {
                line->ending = stop[0] == '\r' && stop[1] == '\n' ? 2 : 1;
            }
            return true;
        } else {
            ended = !advance(lines, offset);
        }
    }
}
