/* A result in words, as the command prints it: a label, a value and a remark on each line.
 *
 * A report is for people, and a later release may word it otherwise. Programs should read the
 * result. Its numbers have a decimal point in every locale, and the problem's names are made safe
 * to show on a terminal. The rules at the top of core.h apply. Everything here is since 1.2.0. */
#ifndef SIGLQ_REPORT_H
#define SIGLQ_REPORT_H

#include <siglq/control.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A text that never changes once made. */
typedef struct siglq_report siglq_report;

/* Reports the `result` that `solver` found for `problem`, with its holdout. The last three inputs
 * each add lines, unless they are NULL or 0: a `certificate` of the control, one line that says
 * where the `noise` came from, and the `seconds` that the work took. */
SIGLQ_API siglq_status siglq_report_create_solve(siglq_context *context,
                                                 const siglq_problem *problem,
                                                 const siglq_solver *solver,
                                                 const siglq_result *result,
                                                 const siglq_result *certificate, const char *noise,
                                                 double seconds, siglq_report **report);

/* The same for a test of `control`: `result` is a backtest, a comparison, a holdout or a
 * certificate. */
SIGLQ_API siglq_status siglq_report_create_test(siglq_context *context,
                                                const siglq_problem *problem,
                                                const siglq_control *control,
                                                const siglq_result *result,
                                                const siglq_result *certificate, const char *noise,
                                                double seconds, siglq_report **report);

/* Frees a report. */
SIGLQ_API void siglq_report_free(siglq_report *report);

/* The text, in UTF-8, with a newline after each line. The report owns it. */
SIGLQ_API const char *siglq_report_get_text(const siglq_report *report);

#ifdef __cplusplus
}
#endif

#endif
