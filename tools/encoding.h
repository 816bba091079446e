/* Turning an input's bytes into UTF-8, whatever program saved them. */
#ifndef CLI_ENCODING_H
#define CLI_ENCODING_H

#include "input.h"

/* Replaces `text`, which is the pool's, by UTF-8 without a byte-order mark. Nothing marks a Windows
 * code page, so the one taken is the first that spells out the `count` names expected in the file.
 * An archive or a workbook is refused by name. */
bool encoding_decode(struct pool *pool, const char *const *names, size_t count, struct text *text);

#endif
