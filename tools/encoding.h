/* Turning an input's bytes into UTF-8, whatever program saved them. */
#ifndef CLI_ENCODING_H
#define CLI_ENCODING_H

#include <iconv.h>

#include "input.h"

enum {
    DECODER_LEAST_ROOM = 16
};

/* An input, and how its text is written. */
struct source {
    struct input input;
    const char *encoding; /* As iconv calls it, or NULL for sound UTF-8. */
    size_t unit;          /* The bytes of one code unit. */
    size_t start;         /* Where the text starts, after a byte-order mark. */
    bool has_quotes;      /* False if it is known to have no double quote. */
};

/* Reads a source from its start, as UTF-8. */
struct decoder {
    const struct source *source;
    iconv_t converter; /* NULL if none is needed. */
    size_t offset;
    const char *fault; /* Why the input could not be read, or NULL. */
};

/* Fills the rest of a source whose input is open. Nothing marks a Windows code page, so the one
 * taken is the first that spells out the `count` names expected in the file. An archive or a
 * workbook is refused by name. */
bool encoding_detect(struct pool *pool, const char *const *names, size_t count,
                     struct source *source);

/* Replaces `text`, which is the pool's, by UTF-8 without a byte-order mark. */
bool encoding_decode(struct pool *pool, struct text *text);

/* A bound on the size of the source's text in UTF-8. */
size_t source_bound(const struct source *source);

bool decoder_open(struct session *session, const struct source *source, struct decoder *decoder);

/* Writes the next part of the text, given DECODER_LEAST_ROOM or more, and returns its size: 0 at
 * the end or at a fault. */
size_t decoder_read(struct decoder *decoder, char *text, size_t room);

void decoder_rewind(struct decoder *decoder);

/* A zeroed decoder may be closed. */
void decoder_close(struct decoder *decoder);

#endif
