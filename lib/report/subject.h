/* What a report is about, and its parts.
 *
 * The parts write a draft, in which each line starts with a newline, and tabs part its label, its
 * value and its remark. report.c lays that out in columns. */
#ifndef SLQ_REPORT_SUBJECT_H
#define SLQ_REPORT_SUBJECT_H

#include <siglq/report.h>

#include "evaluate/result.h"
#include "fit/options.h"
#include "language/text.h"

enum {
    SLQ_LIST_SHOWN = 10 /* the most rows for the constraints, the limits or the states */
};

typedef struct slq_subject {
    const siglq_problem *problem;
    const siglq_solver *solver; /* NULL in a test */
    const siglq_control *control;
    const siglq_result *result;
    const siglq_result *certificate; /* may be NULL, as may the noise */
    const char *noise;
    double seconds;
    siglq_report **report;
} slq_subject;

static inline bool slq_subject_is_regulator(const slq_subject *subject)
{
    return subject->solver != NULL && subject->solver->steps > 0;
}

/* A count and its noun, such as "1 path" or "2 paths". */
const char *slq_report_count(const slq_text *draft, size_t count, const char *noun);

/* Any text, with a ? for each character that a terminal would obey, or that is malformed. */
const char *slq_report_name(const slq_text *draft, const char *name);

/* The problem's name for a variable, or else the control's, or else x1, u1 and so on. */
const char *slq_report_variable(const slq_text *draft, const slq_subject *subject,
                                siglq_variable variable, size_t index);

/* Ends a list of `count` rows, if it was cut short. */
void slq_report_omitted(slq_text *draft, size_t count);

/* The lines on the control: what it sees, its feedback and its limits. */
void slq_report_law(slq_text *draft, const slq_subject *subject);

/* The lines on its costs and its risks. */
void slq_report_figures(slq_text *draft, const slq_subject *subject);

/* Last paragraphs: if the holdout shows no gain, or the problem seems not to say what was meant. */
void slq_report_notes(slq_text *draft, const slq_subject *subject);

#endif
