/* The report handle, its layout, and the words that its parts share. */
#include <math.h>

#include "core/check.h"
#include "language/characters.h"
#include "report/subject.h"

enum {
    COLUMN_WIDTH = 16
};

struct siglq_report {
    slq_arena arena;
    const char *text;
};

const char *slq_report_count(const slq_text *draft, size_t count, const char *noun)
{
    return slq_format(draft->work, "%zu %s%s", count, noun, count == 1 ? "" : "s");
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

const char *slq_report_name(const slq_text *draft, const char *name)
{
    slq_text safe = {.work = draft->work};
    slq_write(&safe, "%s", "");
    while (*name != '\0') {
        const slq_character character = slq_read_character(name);
        slq_write(&safe, "%.*s", (int)character.size, is_printable(character) ? name : "?");
        name += character.size;
    }
    return safe.bytes.items;
}

const char *slq_report_variable(const slq_text *draft, const slq_subject *subject,
                                siglq_variable variable, size_t index)
{
    const char *name = siglq_problem_get_name(subject->problem, variable, index);
    if (name == NULL) {
        name = siglq_control_get_name(subject->control, variable, index);
    }
    if (name != NULL) {
        return slq_report_name(draft, name);
    }
    return slq_format(draft->work, "%c%zu", variable == SIGLQ_VARIABLE_STATE ? 'x' : 'u',
                      index + 1);
}

void slq_report_omitted(slq_text *draft, size_t count)
{
    if (count > SLQ_LIST_SHOWN) {
        slq_write(draft, "\n\tand %zu more", count - SLQ_LIST_SHOWN);
    }
}

/* Turns each tab into the spaces up to the next column, or into one past a cell that is too wide.
 * No line ends with any. */
static void lay_out(slq_text *page, const char *draft)
{
    int width = 0; /* the characters of the current cell */
    int spaces = 0;
    while (*draft != '\0') {
        const slq_character next = slq_read_character(draft);
        if (next.code == '\t') {
            spaces += width < COLUMN_WIDTH ? COLUMN_WIDTH - width : 1;
            width = 0;
        } else {
            const bool ends = next.code == '\n';
            slq_write(page, "%*s%.*s", ends ? 0 : spaces, "", (int)next.size, draft);
            spaces = 0;
            width = ends ? 0 : width + 1;
        }
        draft += next.size;
    }
}

/* As a task of slq_work_run(), it has the C locale. */
static void write_report(slq_work *work, void *data)
{
    const slq_subject *subject = data;
    slq_text draft = {.work = work};
    if (subject->noise != NULL) {
        slq_write(&draft, "\nNoise\t%s", slq_report_name(&draft, subject->noise));
    }
    slq_report_law(&draft, subject);
    slq_report_figures(&draft, subject);
    if (subject->seconds > 0) {
        slq_write(&draft, "\nSeconds\t%.3g", subject->seconds);
    }
    slq_report_notes(&draft, subject);
    slq_write(&draft, "\n");
    slq_text page = {.work = work};
    lay_out(&page, draft.bytes.items + 1);
    siglq_report *made = SLQ_KEPT(work, 1, siglq_report);
    made->text = SLQ_KEEP(work, page.bytes.items, page.bytes.count);
    slq_arena_move(&made->arena, &work->kept);
    *subject->report = made;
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

static siglq_status create(siglq_context *context, slq_subject *subject)
{
    if (!isfinite(subject->seconds) || subject->seconds < 0) {
        return SLQ_INVALID(context, "seconds is %g, but must be finite and at least 0",
                           subject->seconds);
    }
    SLQ_TRY(check_terms(context, subject, subject->result));
    SLQ_TRY(check_terms(context, subject, subject->result->holdout));
    return slq_work_run(context, write_report, subject);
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
    slq_subject subject = {problem, solver, control, result, certificate, noise, seconds, report};
    return create(context, &subject);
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
    slq_subject subject = {problem, NULL, control, result, certificate, noise, seconds, report};
    return create(context, &subject);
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
