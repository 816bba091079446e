/* The report handle. */
#include <siglq/report.h>

#include <math.h>

#include "core/check.h"
#include "report/subject.h"

struct siglq_report {
    slq_arena arena;
    const char *text;
};

static void write_page(slq_page *page, const slq_subject *subject)
{
    if (subject->noise != NULL) {
        slq_page_label(page, "Noise");
        slq_page_name(page, subject->noise);
    }
    slq_report_law(page, subject);
    slq_report_figures(page, subject);
    if (subject->seconds > 0) {
        slq_page_row(page, "Seconds", subject->seconds, 3);
    }
    slq_report_verdict(page, subject);
    slq_page_break(page);
}

typedef struct task {
    const slq_subject *subject;
    siglq_report **report;
} task;

/* As a task of slq_work_run(), it has the C locale. */
static void write_report(slq_work *work, void *data)
{
    const task *self = data;
    slq_page page = {.text = {.work = work}};
    write_page(&page, self->subject);
    siglq_report *made = SLQ_KEPT(work, 1, siglq_report);
    made->text = slq_work_keep(work, page.text.bytes.items, page.text.bytes.count, 1);
    slq_arena_move(&made->arena, &work->kept);
    *self->report = made;
}

/* The report takes the names of a result's costs from the problem. */
static siglq_status check_terms(siglq_context *context, const slq_subject *subject,
                                const siglq_result *result)
{
    const size_t terms = siglq_result_get_array_length(result, SIGLQ_ARRAY_TERMS);
    if (terms > 0 && terms != subject->problem->cost_count) {
        return SLQ_INVALID(context,
                           "the result is of another problem: it has %zu named costs, not %zu",
                           terms, subject->problem->cost_count);
    }
    return SIGLQ_OK;
}

static siglq_status create(siglq_context *context, const slq_subject *subject,
                           siglq_report **report)
{
    if (!isfinite(subject->seconds) || subject->seconds < 0) {
        return SLQ_INVALID(context, "seconds is %g, but must be finite and at least 0",
                           subject->seconds);
    }
    SLQ_TRY(check_terms(context, subject, subject->result));
    SLQ_TRY(check_terms(context, subject, subject->result->holdout));
    return slq_work_run(context, write_report, &(task){subject, report});
}

siglq_status siglq_report_create_solve(siglq_context *context, const siglq_problem *problem,
                                       const siglq_solver *solver, const siglq_result *result,
                                       const siglq_result *certificate, const char *noise,
                                       double seconds, siglq_report **report)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(report);
    SLQ_NOT_NULL(context, problem, solver, result);
    const siglq_control *control = siglq_result_get_control(result);
    if (control == NULL) {
        return SLQ_INVALID(context, "the result is of a test, not of a solve");
    }
    const slq_subject subject = {problem, solver, control, result, certificate, noise, seconds};
    return create(context, &subject, report);
}

siglq_status siglq_report_create_test(siglq_context *context, const siglq_problem *problem,
                                      const siglq_control *control, const siglq_result *result,
                                      const siglq_result *certificate, const char *noise,
                                      double seconds, siglq_report **report)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(report);
    SLQ_NOT_NULL(context, problem, control, result);
    if (siglq_result_get_control(result) != NULL) {
        return SLQ_INVALID(context, "the result is of a solve, not of a test");
    }
    const slq_subject subject = {problem, NULL, control, result, certificate, noise, seconds};
    return create(context, &subject, report);
}

void siglq_report_free(siglq_report *report)
{
    if (report != NULL) {
        slq_arena_free(&report->arena);
    }
}

const char *siglq_report_get_text(const siglq_report *report)
{
    return report != NULL ? report->text : NULL;
}
