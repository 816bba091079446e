/* The lines of a report: a label, a value and a remark, in columns. */
#ifndef SLQ_REPORT_PAGE_H
#define SLQ_REPORT_PAGE_H

#include "language/text.h"

enum {
    SLQ_LIST_SHOWN = 10 /* the most rows for the constraints, the limits or the states */
};

typedef struct slq_page {
    slq_text text;
    size_t width;  /* the characters of the current cell */
    size_t spaces; /* owed to the next character, so that no line ends with any */
} slq_page;

/* Adds to the line, as printf() would. Users' text goes through slq_page_name(). */
__attribute__((format(printf, 2, 3))) void slq_page_print(slq_page *page, const char *format, ...);

/* Adds any text, with a ? for each character that a terminal would obey, or that is malformed. */
void slq_page_name(slq_page *page, const char *name);

/* Adds a count and its noun, such as "1 path" or "2 paths". */
void slq_page_count(slq_page *page, size_t count, const char *noun);

/* Moves to the next column: from the label to the value, or from the value to the remark. */
void slq_page_tab(slq_page *page);

/* Ends the line, unless the page is empty. */
void slq_page_break(slq_page *page);

/* Starts a line, up to its value. */
void slq_page_label(slq_page *page, const char *label);

/* Starts a line with a label and a number, up to its remark. */
void slq_page_row(slq_page *page, const char *label, double value, int digits);

/* Ends a list of `count` rows, if it was cut short. */
void slq_page_omitted(slq_page *page, size_t count);

#endif
