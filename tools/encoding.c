/* Detects an encoding from marks, zero bytes and expected names, and converts it with iconv. */
#include "input.h"

#include <errno.h>
#include <string.h>

#include "unicode.h"

enum {
    SNIFF_BYTES = 1024,
    NAME_BYTES = 256,
    CONVERTED_BYTES = 1 << 14,
    CHECKED_BYTES = 1 << 16,
    MOST_GROWTH = 3 /* The bytes of UTF-8 that one of an input can become. */
};

/* The top of an input. */
struct text {
    char *data;
    size_t size;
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

/* Whether `name`, spelt in `code_page`, occurs in the text. */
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
    return exact && memmem(text->data, text->size, spelt, sizeof spelt - room) != NULL;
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
    const size_t size = smaller(text->size, SNIFF_BYTES);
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

/* Reads the whole input, since its first byte outside UTF-8 may be anywhere. */
static bool is_utf8(struct input *input)
{
    char piece[CHECKED_BYTES + 1];
    bool has_quotes = false;
    for (size_t offset = input->start, size = 0; offset < input->size; offset += size) {
        size = smaller(input->size - offset, CHECKED_BYTES);
        input_copy(input, offset, piece, size);
        /* The last character may be incomplete, so it is left for the next piece. */
        if (offset + size < input->size) {
            do {
                size--;
            } while (size > CHECKED_BYTES - 4 && (piece[size] & 0xC0) == 0x80);
        }
        piece[size] = '\0';
        if (!unicode_is_valid(piece, size)) {
            return false;
        }
        has_quotes = has_quotes || memchr(piece, '"', size) != NULL;
    }
    input->lacks_quotes = !has_quotes;
    return true;
}

void encoding_detect(struct pool *pool, const char *const *names, size_t count, struct input *input)
{
    const size_t size = smaller(input->size, MEBIBYTE);
    const struct text top = {pool_take(pool, size, 1), size};
    input_copy(input, 0, top.data, size);
    const struct magic *binary = find_magic(&top, binary_formats, COUNT_OF(binary_formats));
    if (binary != NULL) {
        REFUSE(pool->session, "this is %s; save or unpack it as plain text", binary->name);
    }
    const struct magic encoding = detect(&top);
    input->unit = encoding.unit;
    input->start = encoding.size;
    if (encoding.unit > 1 || !is_utf8(input)) {
        const bool known = encoding.unit > 1 || encoding.size > 0;
        const char *name = known ? encoding.name : find_code_page(&top, names, count);
        iconv_t converter = iconv_open("UTF-8", name);
        if (!is_open(converter)) {
            GIVE_UP(pool->session, "cannot convert from %s: %s; save the file as UTF-8", name,
                    strerror(errno));
        }
        input->converter = converter;
    }
    pool_drop(pool, top.data);
}

size_t encoding_bound(const struct input *input)
{
    return input->converter == NULL ? input->size
                                    : MOST_GROWTH * smaller(input->size, SIZE_MAX / 4);
}

/* A unit that is no character becomes '?', which no number or date contains. */
static size_t convert(const struct input *input, size_t *offset, char *text, size_t room)
{
    char bytes[CONVERTED_BYTES];
    char *from = bytes;
    char *to = text;
    size_t left = smaller(input->size - *offset, smaller(sizeof bytes, room / MOST_GROWTH));
    const bool is_last = *offset + left == input->size;
    input_copy(input, *offset, bytes, left);
    while (iconv(input->converter, &from, &left, &to, &room) == (size_t)-1 &&
           (errno == EILSEQ || (errno == EINVAL && is_last))) {
        const size_t skipped = smaller(left, input->unit);
        from += skipped;
        left -= skipped;
        *to++ = '?';
        room--;
    }
    /* Hebrew's converter holds a letter back, for any accent that follows. */
    iconv(input->converter, NULL, NULL, &to, &room);
    *offset += (size_t)(from - bytes);
    return (size_t)(to - text);
}

size_t encoding_read(const struct input *input, size_t *offset, char *text, size_t room)
{
    if (input->converter != NULL) {
        return convert(input, offset, text, room);
    }
    const size_t size = smaller(input->size - *offset, room);
    input_copy(input, *offset, text, size);
    *offset += size;
    return size;
}
