/* Detects an encoding from marks, zero bytes and expected names, and converts it with iconv. */
#include "encoding.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "unicode.h"

enum {
    SNIFF_BYTES = 1024,
    NAME_BYTES = 256
};

struct magic {
    const char *bytes;
    size_t size;
    const char *name;
    size_t unit; /* The bytes of one code unit. */
};

static const struct magic order_marks[] = {
    {"\xEF\xBB\xBF", 3, "UTF-8", 1},    {"\xFF\xFE\0\0", 4, "UTF-32LE", 4},
    {"\0\0\xFE\xFF", 4, "UTF-32BE", 4}, {"\xFF\xFE", 2, "UTF-16LE", 2},
    {"\xFE\xFF", 2, "UTF-16BE", 2},
};

static const struct magic binary_formats[] = {
    {"PK\3\4", 4, "an Excel workbook or a zip archive", 0},
    {"\xD0\xCF\x11\xE0", 4, "an Excel workbook", 0},
    {"\x1F\x8B", 2, "compressed with gzip", 0},
    {"PAR1\x15", 5, "a Parquet file", 0},
};

static const char *const code_pages[] = {"CP1252", "UTF-8",  "CP1250", "CP1251", "CP1253",
                                         "CP1254", "CP1255", "CP1256", "CP1257", "CP874",
                                         "CP932",  "CP936",  "CP949",  "CP950"};

static const struct magic *find_magic(const struct text *text, const struct magic *list,
                                      size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (text->size >= list[i].size && memcmp(text->data, list[i].bytes, list[i].size) == 0) {
            return &list[i];
        }
    }
    return NULL;
}

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

/* Whether `name`, spelt in `code_page`, occurs near the start of the text. */
static bool spells(const struct text *text, const char *code_page, const char *name)
{
    char source[NAME_BYTES];
    char spelt[NAME_BYTES];
    snprintf(source, sizeof source, "%s", name);
    iconv_t converter = iconv_open(code_page, "UTF-8");
    if (!is_open(converter)) {
        return false;
    }
    char *from = source;
    char *to = spelt;
    size_t left = strlen(source);
    size_t room = sizeof spelt;
    const bool exact = iconv(converter, &from, &left, &to, &room) == 0;
    iconv_close(converter);
    const size_t searched = text->size < MEBIBYTE ? text->size : MEBIBYTE;
    return exact && memmem(text->data, searched, spelt, sizeof spelt - room) != NULL;
}

static const char *find_code_page(const struct text *text, const char *const *names, size_t count)
{
    for (size_t page = 0; page < COUNT_OF(code_pages); page++) {
        size_t found = 0;
        while (found < count &&
               (unicode_is_ascii(names[found]) || spells(text, code_pages[page], names[found]))) {
            found++;
        }
        if (found == count) {
            return code_pages[page];
        }
    }
    return code_pages[0];
}

/* Digits and punctuation in UTF-16 have a zero in every other byte. */
static struct magic detect(const struct text *text)
{
    const struct magic *mark = find_magic(text, order_marks, COUNT_OF(order_marks));
    if (mark != NULL) {
        return *mark;
    }
    const size_t size = text->size < SNIFF_BYTES ? text->size : SNIFF_BYTES;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++) {
        zeros[i % 2] += text->data[i] == '\0';
    }
    for (size_t side = 0; side < 2; side++) {
        if (zeros[side] > size / 8 + 4 * zeros[1 - side]) {
            return (struct magic){.name = side == 0 ? "UTF-16BE" : "UTF-16LE", .unit = 2};
        }
    }
    return (struct magic){.name = "UTF-8", .unit = 1};
}

/* A unit that is no character becomes '?', which no number or date contains. */
static bool convert(struct pool *pool, iconv_t converter, size_t unit, struct text *text)
{
    struct text result = {0};
    char *from = text->data;
    size_t left = text->size;
    size_t capacity = 0;
    do {
        capacity += left / unit + left / 16 + 16;
        result.data = pool_resize(pool, result.data, capacity + 1, 1);
        if (result.data == NULL) {
            return false;
        }
        char *to = result.data + result.size;
        size_t room = capacity - result.size;
        while (left > 0 && iconv(converter, &from, &left, &to, &room) == (size_t)-1 &&
               errno != E2BIG && room > 0) {
            const size_t skipped = left < unit ? left : unit;
            from += skipped;
            left -= skipped;
            *to++ = '?';
            room--;
        }
        result.size = capacity - room;
    } while (left > 0);
    result.data[result.size] = '\0';
    pool_drop(pool, text->data);
    *text = result;
    return true;
}

bool encoding_decode(struct pool *pool, const char *const *names, size_t count, struct text *text)
{
    const struct magic *binary = find_magic(text, binary_formats, COUNT_OF(binary_formats));
    if (binary != NULL) {
        return REFUSE(pool->session, "this is %s; save or unpack it as plain text", binary->name);
    }
    struct magic encoding = detect(text);
    if (encoding.size > 0) {
        text->size -= encoding.size;
        memmove(text->data, text->data + encoding.size, text->size + 1);
    }
    if (encoding.unit == 1 && unicode_is_valid(text->data, text->size)) {
        return true;
    }
    if (encoding.unit == 1 && encoding.size == 0) {
        encoding.name = find_code_page(text, names, count);
    }
    iconv_t converter = iconv_open("UTF-8", encoding.name);
    if (!is_open(converter)) {
        return GIVE_UP(pool->session, "cannot convert from %s: %s; save the file as UTF-8",
                       encoding.name, strerror(errno));
    }
    const bool done = convert(pool, converter, encoding.unit, text);
    iconv_close(converter);
    return done;
}
