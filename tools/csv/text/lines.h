/* The lines of an input, through a window that is all of it that is in memory. */
#ifndef CLI_CSV_LINES_H
#define CLI_CSV_LINES_H

#include "input.h"

#define LINES_MAX_BYTES MEBIBYTE

struct line {
    const char *text; /* It lasts until the next line is read. */
    size_t length;    /* Over LINES_MAX_BYTES if the line is, and then not all of it. */
    size_t ending;    /* The bytes of the line break after it. */
    bool has_nul;
};

struct lines {
    const struct input *input;
    size_t offset; /* In the input, of what follows the window. */
    char *window;  /* `size` bytes of the text from offset `start`, and a NUL. */
    size_t start;
    size_t size;
    size_t capacity;
};

struct lines lines_open(struct pool *pool, const struct input *input);

/* Reads the line at an offset of the UTF-8 text, or returns false at the end. Going back past the
 * window decodes the text again from its start. */
bool lines_read(struct lines *lines, size_t offset, struct line *line);

/* ---- blanks.c: the cells of a line that is aligned by spaces ---- */

/* Whether a single space parts two cells. A tab, or several spaces, always does. */
enum spacing {
    SPACING_WIDE,        /* Never. */
    SPACING_ANY,         /* Always. */
    SPACING_NOT_IN_DATES /* Unless a time of day, AM or PM follows it. */
};

/* Finds the next cell before `end`, without any quotes round it, and moves past it. */
bool blanks_next_cell(const char **cursor, const char *end, enum spacing spacing, const char **cell,
                      size_t *size);

#endif
