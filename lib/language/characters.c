/* The characters of a text: their encodings, and what each is to the language. */
#include "language/characters.h"

#include <string.h>

enum {
    LAST_CODE = 0x10FFFF,
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATES = 0x400, /* of either half */
    ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD
};

enum {
    ITSELF = -1,
    WIDE = -2, /* East Asian keyboards type ASCII in a wide form. */
    WIDENING = 0xFEE0
};

/* The first range that holds a character gives its meaning. Any other is a letter, so that names
 * may be in any script without the tables of Unicode. */
static const struct {
    uint32_t first;
    uint32_t last;
    int meaning;
} RANGES[] = {
    {'a', 'z', SLQ_LETTER},
    {'0', '9', SLQ_DIGIT},
    {' ', ' ', SLQ_SPACE},
    {'(', '/', ITSELF},
    {'<', '>', ITSELF},
    {'^', '^', ITSELF},
    {'#', '#', ITSELF},
    {':', ':', ITSELF},
    {'A', 'Z', SLQ_LETTER},
    {'_', '_', SLQ_LETTER},
    {'\n', '\n', SLQ_LINE_END},
    {'\r', '\r', SLQ_LINE_END},
    {'\t', '\f', SLQ_SPACE},
    {0x0085, 0x0085, SLQ_LINE_END},
    {0x2028, 0x2029, SLQ_LINE_END},
    /* Spaces of every width, and marks that cannot be seen. */
    {0x001A, 0x001A, SLQ_SPACE},
    {0x00A0, 0x00A0, SLQ_SPACE},
    {0x00AD, 0x00AD, SLQ_SPACE},
    {0x2000, 0x200B, SLQ_SPACE},
    {0x200E, 0x200F, SLQ_SPACE},
    {0x202F, 0x202F, SLQ_SPACE},
    {0x205F, 0x2060, SLQ_SPACE},
    {0x3000, 0x3000, SLQ_SPACE},
    {0xFEFF, 0xFEFF, SLQ_SPACE},
    /* What typesetting makes of the operators. */
    {0x2010, 0x2013, '-'},
    {0x2212, 0x2212, '-'},
    {0x00B7, 0x00B7, '*'},
    {0x00D7, 0x00D7, '*'},
    {0x2217, 0x2217, '*'},
    {0x22C5, 0x22C5, '*'},
    {0x00F7, 0x00F7, '/'},
    {0x2215, 0x2215, '/'},
    {0x2264, 0x2264, SLQ_AT_MOST},
    {0x2266, 0x2266, SLQ_AT_MOST},
    {0x2A7D, 0x2A7D, SLQ_AT_MOST},
    {0x2265, 0x2265, SLQ_AT_LEAST},
    {0x2267, 0x2267, SLQ_AT_LEAST},
    {0x2A7E, 0x2A7E, SLQ_AT_LEAST},
    /* Letters among the signs: micro, joiners, subscripts, letterlike symbols and repeat marks. */
    {0x00B5, 0x00B5, SLQ_LETTER},
    {0x200C, 0x200D, SLQ_LETTER},
    {0x2080, 0x209C, SLQ_LETTER},
    {0x2100, 0x214F, SLQ_LETTER},
    {0x3005, 0x3007, SLQ_LETTER},
    {0x0000, 0x00BF, SLQ_STRAY},
    {0x2000, 0x2BFF, SLQ_STRAY},
    {0x3000, 0x303F, SLQ_STRAY},
    {0xFF10, 0xFF19, SLQ_LETTER},
    {0xFF01, 0xFF5E, WIDE},
    {0xFFE0, 0xFFFF, SLQ_STRAY},
};

static int meaning_of(uint32_t code)
{
    for (size_t i = 0; i < sizeof RANGES / sizeof *RANGES; i++) {
        if (code < RANGES[i].first || code > RANGES[i].last) {
            continue;
        }
        if (RANGES[i].meaning == WIDE) {
            return meaning_of(code - WIDENING);
        }
        return RANGES[i].meaning == ITSELF ? (int)code : RANGES[i].meaning;
    }
    return SLQ_LETTER;
}

/* The least code that UTF-8 writes in each number of bytes. */
static const uint32_t LEAST_CODES[] = {0, 0, 0x80, 0x800, 0x10000};

static bool is_character(uint32_t code)
{
    return code <= LAST_CODE && code - HIGH_SURROGATES >= 2 * SURROGATES;
}

slq_character slq_read_character(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80) {
        const bool pair = bytes[0] == '\r' && bytes[1] == '\n';
        return (slq_character){bytes[0], meaning_of(bytes[0]), pair ? 2 : 1};
    }
    const slq_character broken = {bytes[0], SLQ_NOT_UTF8, 1};
    const size_t size = (size_t)__builtin_clz(~((uint32_t)bytes[0] << 24));
    if (size < 2 || size > 4) {
        return broken;
    }
    uint32_t code = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return broken;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < LEAST_CODES[size] || !is_character(code)) {
        return broken;
    }
    return (slq_character){code, meaning_of(code), size};
}

static size_t write_character(uint32_t code, char *text)
{
    size_t size = 4;
    while (code < LEAST_CODES[size]) {
        size--;
    }
    for (size_t i = size - 1; i > 0; i--) {
        text[i] = (char)(0x80 | (code & 0x3F));
        code >>= 6;
    }
    text[0] = (char)(size > 1 ? code | 0xFF00U >> size : code);
    return size;
}

typedef struct encoding {
    size_t unit; /* bytes */
    bool big_endian;
} encoding;

static uint32_t read_unit(encoding form, const unsigned char *bytes)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < form.unit; i++) {
        unit = unit << 8 | bytes[form.big_endian ? i : form.unit - 1 - i];
    }
    return unit;
}

/* A problem starts with a byte-order mark or a character of ASCII. */
static encoding detect(const unsigned char *bytes, size_t size)
{
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++) {
        const uint32_t first = size >= wide[i].unit ? read_unit(wide[i], bytes) : 0;
        if (first == ORDER_MARK || (first > 0 && first < 0x80)) {
            return wide[i];
        }
    }
    return (encoding){1, false};
}

/* Returns the size of the text. What is no character becomes one that no statement allows. */
static size_t convert(encoding form, const unsigned char *bytes, size_t size, char *text)
{
    size_t written = 0;
    for (size_t i = 0; i < size; i += form.unit) {
        uint32_t code = i + form.unit <= size ? read_unit(form, bytes + i) : REPLACEMENT;
        const uint32_t next =
            i + 2 * form.unit <= size ? read_unit(form, bytes + i + form.unit) : 0;
        if (code - HIGH_SURROGATES < SURROGATES && next - LOW_SURROGATES < SURROGATES) {
            code = 0x10000 + (code - HIGH_SURROGATES) * SURROGATES + (next - LOW_SURROGATES);
            i += form.unit;
        }
        written += write_character(is_character(code) ? code : REPLACEMENT, text + written);
    }
    return written;
}

const char *slq_decode(slq_work *work, const unsigned char *bytes, size_t *size)
{
    const encoding form = detect(bytes, *size);
    char *text = SLQ_SCRATCH(work, (form.unit == 1 ? *size : 2 * *size) + 4, char);
    if (form.unit == 1) {
        memcpy(text, bytes, *size);
    } else {
        *size = convert(form, bytes, *size, text);
    }
    const slq_character first = slq_read_character(text);
    const size_t mark = first.code == ORDER_MARK ? first.size : 0;
    *size -= mark;
    return text + mark;
}
