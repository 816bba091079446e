/* What a report is about, and its parts. */
#ifndef SLQ_REPORT_SUBJECT_H
#define SLQ_REPORT_SUBJECT_H

#include "evaluate/result.h"
#include "fit/options.h"
#include "report/page.h"

typedef struct slq_subject {
    const siglq_problem *problem;
    const siglq_solver *solver; /* NULL in a test */
    const siglq_control *control;
    const siglq_result *result;
    const siglq_result *certificate; /* may be NULL, as may the noise */
    const char *noise;
    double seconds;
} slq_subject;

static inline bool slq_subject_is_regulator(const slq_subject *subject)
{
    return subject->solver != NULL && subject->solver->steps > 0;
}

/* Adds the problem's name for a variable, or else the control's, or else x1, u1 and so on. */
void slq_report_variable(slq_page *page, const slq_subject *subject, siglq_variable variable,
                         size_t index);

/* The lines on the control: what it sees, its feedback and its limits. */
void slq_report_law(slq_page *page, const slq_subject *subject);

/* The lines on its costs and its risks. */
void slq_report_figures(slq_page *page, const slq_subject *subject);

/* A last paragraph, if the holdout shows no gain. */
void slq_report_verdict(slq_page *page, const slq_subject *subject);

#endif
