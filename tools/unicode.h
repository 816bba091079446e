/* UTF-8 strings: checking, comparing, and making them safe to show. */
#ifndef CLI_UNICODE_H
#define CLI_UNICODE_H

#include <stdbool.h>
#include <stddef.h>

/* Whether the `size` bytes at `text`, which a NUL follows, are well-formed UTF-8. */
bool unicode_is_valid(const char *text, size_t size);

/* Whether a string is all ASCII. */
bool unicode_is_ascii(const char *text);

/* Whether two strings are the same but for letter case. */
bool unicode_same_name(const char *left, const char *right);

/* Replaces by '?' each malformed byte and each character that steers a terminal or is barred from
 * XML. */
void unicode_make_printable(char *text);

#endif
