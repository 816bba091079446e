/* Scans a line from one run of blanks to the next. */
#include "csv/text/lines.h"

#include <ctype.h>
#include <string.h>

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

/* Whether the word at `text` is the later part of a date. A line break or a NUL ends the line. */
static bool continues_date(const char *text)
{
    const size_t digits = strspn(text, "0123456789");
    if (digits > 0) {
        return digits <= 2 && text[digits] == ':';
    }
    return (text[0] == 'A' || text[0] == 'P') && text[1] == 'M' && !isalnum((unsigned char)text[2]);
}

static bool ends_cell(const char *at, enum spacing spacing)
{
    if (*at != ' ' || is_blank(at[1])) {
        return is_blank(*at);
    }
    return spacing == SPACING_ANY || (spacing == SPACING_NOT_IN_DATES && !continues_date(at + 1));
}

bool blanks_next_cell(const char **cursor, const char *end, enum spacing spacing, const char **cell,
                      size_t *size)
{
    const char *start = *cursor;
    while (start < end && is_blank(*start)) {
        start++;
    }
    if (start == end) {
        return false;
    }
    const char *stop = *start == '"' ? memchr(start + 1, '"', (size_t)(end - start - 1)) : NULL;
    const bool quoted = stop != NULL && (stop + 1 == end || is_blank(stop[1]));
    if (!quoted) {
        for (stop = start; stop < end && !ends_cell(stop, spacing);) {
            stop++;
        }
    }
    *cell = start + quoted;
    *size = (size_t)(stop - *cell);
    *cursor = stop + quoted;
    return true;
}
