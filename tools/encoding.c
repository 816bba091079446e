/* Detects an encoding from marks, zero bytes and expected names, and converts it with iconv. */
#include "encoding.h"

#include <errno.h>
#include <string.h>

#include "unicode.h"

enum {
    SNIFF_BYTES = 1024,
    NAME_BYTES = 256,
    CONVERTED_BYTES = 1 << 14,
    CHECKED_BYTES = 1 << 16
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

/* Reads `size` bytes into `piece`, which has room for them and a NUL. */
static bool read_piece(struct session *session, const struct input *input, size_t offset,
                       size_t size, struct text *piece)
{
    const char *fault = input_copy(input, offset, piece->data, size);
    piece->size = size;
    piece->data[size] = '\0';
    return fault == NULL || REFUSE(session, "cannot read it: %s", fault);
}

/* Reads the whole input, since its first byte outside UTF-8 may be anywhere. If there is none, it
 * needs no converter. */
static bool check_utf8(struct session *session, struct source *source, struct text *piece)
{
    const struct input *input = &source->input;
    bool has_quotes = false;
    for (size_t offset = source->start; offset < input->size; offset += piece->size) {
        if (!read_piece(session, input, offset, smaller(input->size - offset, CHECKED_BYTES),
                        piece)) {
            return false;
        }
        /* The last character may be incomplete, so it is left for the next piece. */
        if (offset + piece->size < input->size) {
            do {
                piece->size--;
            } while (piece->size > CHECKED_BYTES - 4 && (piece->data[piece->size] & 0xC0) == 0x80);
            piece->data[piece->size] = '\0';
        }
        if (!unicode_is_valid(piece->data, piece->size)) {
            return true;
        }
        has_quotes = has_quotes || memchr(piece->data, '"', piece->size) != NULL;
    }
    source->encoding = NULL;
    source->has_quotes = has_quotes;
    return true;
}

static bool inspect(struct session *session, const char *const *names, size_t count,
                    struct source *source, struct text *piece)
{
    const struct input *input = &source->input;
    if (!read_piece(session, input, 0, smaller(input->size, SNIFF_BYTES), piece)) {
        return false;
    }
    const struct magic *binary = find_magic(piece, binary_formats, COUNT_OF(binary_formats));
    if (binary != NULL) {
        return REFUSE(session, "this is %s; save or unpack it as plain text", binary->name);
    }
    const struct magic encoding = detect(piece);
    source->encoding = encoding.name;
    source->unit = encoding.unit;
    source->start = encoding.size;
    source->has_quotes = true;
    if (encoding.unit == 1 && !check_utf8(session, source, piece)) {
        return false;
    }
    if (source->encoding != NULL && encoding.unit == 1 && encoding.size == 0) {
        if (!read_piece(session, input, 0, smaller(input->size, MEBIBYTE), piece)) {
            return false;
        }
        source->encoding = find_code_page(piece, names, count);
    }
    return true;
}

bool encoding_detect(struct pool *pool, const char *const *names, size_t count,
                     struct source *source)
{
    struct text piece = {pool_take(pool, smaller(source->input.size, MEBIBYTE) + 1, 1), 0};
    const bool done = piece.data != NULL && inspect(pool->session, names, count, source, &piece);
    pool_drop(pool, piece.data);
    return done;
}

size_t source_bound(const struct source *source)
{
    const size_t size = source->input.size;
    return source->encoding == NULL ? size : 3 * smaller(size, SIZE_MAX / 4);
}

bool decoder_open(struct session *session, const struct source *source, struct decoder *decoder)
{
    *decoder = (struct decoder){.source = source, .offset = source->start};
    if (source->encoding == NULL) {
        return true;
    }
    iconv_t converter = iconv_open("UTF-8", source->encoding);
    decoder->converter = is_open(converter) ? converter : NULL;
    return is_open(converter) ||
           GIVE_UP(session, "cannot convert from %s: %s; save the file as UTF-8", source->encoding,
                   strerror(errno));
}

/* Converts a piece of the input. A unit that is no character becomes '?', which no number or date
 * contains. */
static size_t convert(struct decoder *decoder, char *text, size_t room)
{
    const struct source *source = decoder->source;
    char bytes[CONVERTED_BYTES];
    char *from = bytes;
    char *to = text;
    size_t left = smaller(source->input.size - decoder->offset, sizeof bytes);
    const bool is_last = decoder->offset + left == source->input.size;
    decoder->fault = input_copy(&source->input, decoder->offset, bytes, left);
    while (decoder->fault == NULL && left > 0 &&
           iconv(decoder->converter, &from, &left, &to, &room) == (size_t)-1 && errno != E2BIG &&
           (errno != EINVAL || is_last) && room > 0) {
        const size_t skipped = smaller(left, source->unit);
        from += skipped;
        left -= skipped;
        *to++ = '?';
        room--;
    }
    decoder->offset += (size_t)(from - bytes);
    return (size_t)(to - text);
}

size_t decoder_read(struct decoder *decoder, char *text, size_t room)
{
    if (decoder->converter != NULL) {
        return convert(decoder, text, room);
    }
    const struct input *input = &decoder->source->input;
    const size_t size = smaller(input->size - decoder->offset, room);
    decoder->fault = input_copy(input, decoder->offset, text, size);
    decoder->offset += size;
    return decoder->fault == NULL ? size : 0;
}

void decoder_rewind(struct decoder *decoder)
{
    decoder->offset = decoder->source->start;
    if (decoder->converter != NULL) {
        iconv(decoder->converter, NULL, NULL, NULL, NULL);
    }
}

void decoder_close(struct decoder *decoder)
{
    if (decoder->converter != NULL) {
        iconv_close(decoder->converter);
        decoder->converter = NULL;
    }
}

bool encoding_decode(struct pool *pool, struct text *text)
{
    struct source source = {.input = {.size = text->size, .held = text->data}};
    struct decoder decoder;
    if (!encoding_detect(pool, NULL, 0, &source)) {
        return false;
    }
    if (source.encoding == NULL) {
        text->size -= source.start;
        memmove(text->data, text->data + source.start, text->size + 1);
        return true;
    }
    const size_t room = source_bound(&source) + DECODER_LEAST_ROOM;
    struct text result = {pool_take(pool, room, 1), 0};
    if (result.data == NULL || !decoder_open(pool->session, &source, &decoder)) {
        return false;
    }
    for (size_t size = 1; size > 0; result.size += size) {
        size = decoder_read(&decoder, result.data + result.size, room - result.size);
    }
    result.data[result.size] = '\0';
    decoder_close(&decoder);
    pool_drop(pool, text->data);
    *text = result;
    return true;
}
