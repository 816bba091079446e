/* Lays out the lines of a report. */
#include "report/page.h"

#include <stdarg.h>
#include <stdio.h>

#include "language/characters.h"

enum {
    COLUMN_WIDTH = 16,
    PIECE_SIZE = 256 /* more than any one call prints */
};

static void put_character(slq_page *page, const char *bytes, size_t size)
{
    slq_write(&page->text, "%*s%.*s", (int)page->spaces, "", (int)size, bytes);
    page->spaces = 0;
    page->width++;
}

void slq_page_print(slq_page *page, const char *format, ...)
{
    char piece[PIECE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    for (const char *at = piece; *at != '\0'; at++) {
        put_character(page, at, 1);
    }
}

static bool is_printable(slq_character character)
{
    /* Controls, separators of lines, marks that reorder text, and codes that are no character. */
    static const uint32_t unsafe[][2] = {
        {0, 0x1F}, {0x7F, 0x9F}, {0x2028, 0x202E}, {0x2066, 0x2069}, {0xFFFE, 0xFFFF}};
    for (size_t i = 0; i < sizeof unsafe / sizeof *unsafe; i++) {
        if (character.code >= unsafe[i][0] && character.code <= unsafe[i][1]) {
            return false;
        }
    }
    return character.meaning != SLQ_NOT_UTF8;
}

void slq_page_name(slq_page *page, const char *name)
{
    while (*name != '\0') {
        const slq_character character = slq_read_character(name);
        if (is_printable(character)) {
            put_character(page, name, character.size);
        } else {
            put_character(page, "?", 1);
        }
        name += character.size;
    }
}

void slq_page_count(slq_page *page, size_t count, const char *noun)
{
    slq_page_print(page, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

void slq_page_tab(slq_page *page)
{
    page->spaces += page->width < COLUMN_WIDTH ? COLUMN_WIDTH - page->width : 1;
    page->width = 0;
}

void slq_page_break(slq_page *page)
{
    if (page->text.bytes.count > 0) {
        slq_write(&page->text, "\n");
    }
    page->spaces = 0;
    page->width = 0;
}

void slq_page_label(slq_page *page, const char *label)
{
    slq_page_break(page);
    slq_page_name(page, label);
    slq_page_tab(page);
}

void slq_page_row(slq_page *page, const char *label, double value, int digits)
{
    slq_page_label(page, label);
    slq_page_print(page, "%.*g", digits, value);
    slq_page_tab(page);
}

void slq_page_omitted(slq_page *page, size_t count)
{
    if (count > SLQ_LIST_SHOWN) {
        slq_page_label(page, "");
        slq_page_print(page, "and %zu more", count - SLQ_LIST_SHOWN);
    }
}
