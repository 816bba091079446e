/* UTF-8, decoded here so that nothing depends on the user's locale. */
#include "unicode.h"

#include <locale.h>
#include <stdint.h>
#include <string.h>
#include <wctype.h>

enum {
    MALFORMED = 0x110000 /* Plus the byte, so that unlike bytes stay unlike. */
};

/* Decodes one character and moves past it. */
static uint32_t next_character(const char **cursor)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80) {
        return bytes[0];
    }
    const int extra = (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x3FU >> extra);
    for (int i = 1; i <= extra; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return MALFORMED + bytes[0];
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (extra == 0 || bytes[0] > 0xF4 || code < least[extra] || code >= MALFORMED ||
        (code >= 0xD800 && code <= 0xDFFF)) {
        return MALFORMED + bytes[0];
    }
    *cursor += extra;
    return code;
}

bool unicode_is_valid(const char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        uint64_t word = UINT64_MAX;
        if (end - text >= (ptrdiff_t)sizeof word) {
            memcpy(&word, text, sizeof word);
        }
        if ((word & 0x8080808080808080U) == 0) {
            text += sizeof word; /* All ASCII. */
        } else if (next_character(&text) >= MALFORMED) {
            return false;
        }
    }
    return true;
}

bool unicode_is_ascii(const char *text)
{
    while (*text != '\0' && (unsigned char)*text < 0x80) {
        text++;
    }
    return *text == '\0';
}

static uint32_t lower_case(uint32_t code)
{
    static locale_t unicode; /* Loaded when first needed, and kept. */
    if (code < 0x80) {
        return code >= 'A' && code <= 'Z' ? code - 'A' + 'a' : code;
    }
    if (unicode == (locale_t)0) {
        unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    }
    return unicode != (locale_t)0 ? towlower_l(code, unicode) : code;
}

bool unicode_same_name(const char *left, const char *right)
{
    while (*left != '\0' && *right != '\0') {
        if (lower_case(next_character(&left)) != lower_case(next_character(&right))) {
            return false;
        }
    }
    return *left == *right;
}

static bool is_printable(uint32_t code)
{
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return !control && !reorders && code != 0xFFFE && code != 0xFFFF && code < MALFORMED;
}

void unicode_make_printable(char *text)
{
    for (const char *cursor = text; *cursor != '\0';) {
        const char *start = cursor;
        if (is_printable(next_character(&cursor))) {
            memmove(text, start, (size_t)(cursor - start));
            text += cursor - start;
        } else {
            *text++ = '?';
        }
    }
    *text = '\0';
}
