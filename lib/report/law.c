/* Describes a control: what it sees, its feedback and its limits. */
#include <math.h>

#include "report/subject.h"

static const char CHOSEN[] = "chosen by cross-validation";

void slq_report_variable(slq_page *page, const slq_subject *subject, siglq_variable variable,
                         size_t index)
{
    const char *name = siglq_problem_get_name(subject->problem, variable, index);
    if (name == NULL) {
        name = siglq_control_get_name(subject->control, variable, index);
    }
    if (name != NULL) {
        slq_page_name(page, name);
    } else {
        slq_page_print(page, "%c%zu", variable == SIGLQ_VARIABLE_STATE ? 'x' : 'u', index + 1);
    }
}

static void write_level(slq_page *page, const slq_subject *subject, bool chosen)
{
    const siglq_result *result = subject->result;
    slq_page_row(page, "Control level", (double)subject->control->features.level, 10);
    if (chosen) {
        slq_page_print(page, "%s; ", CHOSEN);
    }
    slq_page_count(page, siglq_control_get_length(subject->control), "coefficient");
    if (result->known[SIGLQ_FIGURE_RANK]) {
        slq_page_print(page, ", rank %.0f", result->figures[SIGLQ_FIGURE_RANK]);
    }
}

static void write_memory(slq_page *page, const slq_features *features, bool chosen)
{
    slq_page_label(page, "Memory");
    if (features->memories == 0) {
        slq_page_print(page, "none");
    }
    for (size_t i = 0; i < features->memories; i++) {
        slq_page_print(page, "%s%g", i > 0 ? "," : "", features->spans[i]);
    }
    slq_page_tab(page);
    slq_page_print(page, "%s", chosen ? CHOSEN : "spans, in steps");
}

/* What the control sees besides the words, and how. */
static void write_extras(slq_page *page, const slq_features *features)
{
    if (features->inputs > 0) {
        slq_page_row(page, "Inputs", (double)features->inputs, 10);
    }
    if (features->period > 0) {
        slq_page_row(page, "Season", (double)features->period, 10);
        slq_page_print(page, "steps, as the mean of the last ");
        slq_page_count(page, features->cycles, "cycle");
    }
    if (features->squash != NULL) {
        slq_page_label(page, "Squash");
        slq_page_print(page, "the control sees each column through asinh, about its median");
    }
}

static void write_features(slq_page *page, const slq_subject *subject)
{
    static const siglq_solver no_options = {0};
    const siglq_solver *solver = subject->solver != NULL ? subject->solver : &no_options;
    const slq_features *features = &subject->control->features;
    const double *figures = subject->result->figures;
    const bool automatic = solver->level_rule == SLQ_LEVEL_AUTO;
    write_level(page, subject, automatic);
    if (automatic || features->degree < features->level) {
        slq_page_row(page, "Noise degree", (double)features->degree, 10);
        slq_page_print(page, "%s", automatic && !solver->has_degree ? CHOSEN : "");
    }
    const bool chose_memory = automatic && !solver->has_memory;
    if (chose_memory || features->memories > 0) {
        write_memory(page, features, chose_memory);
    }
    write_extras(page, features);
    if (subject->result->known[SIGLQ_FIGURE_STATE_LEVEL]) {
        slq_page_row(page, "State level", figures[SIGLQ_FIGURE_STATE_LEVEL], 10);
    }
    const bool chose_ridge = solver->auto_ridge || (automatic && !solver->has_ridge);
    if (chose_ridge || solver->has_ridge) {
        slq_page_row(page, "Ridge", figures[SIGLQ_FIGURE_RIDGE], 6);
        slq_page_print(page, "%s", chose_ridge ? CHOSEN : "");
    }
}

/* Gives the widest bounds of all the samples, and says if some samples have others. */
static void write_bounds(slq_page *page, const double *limits, size_t steps)
{
    double lower = limits[0];
    double upper = limits[1];
    bool constant = true;
    for (size_t i = 1; i <= steps; i++) {
        constant &= limits[2 * i] == limits[0] && limits[2 * i + 1] == limits[1];
        lower = fmin(lower, limits[2 * i]);
        upper = fmax(upper, limits[2 * i + 1]);
    }
    if (isfinite(lower) && isfinite(upper)) {
        slq_page_print(page, "from %g to %g", lower, upper);
    } else if (isfinite(lower)) {
        slq_page_print(page, "at least %g", lower);
    } else if (isfinite(upper)) {
        slq_page_print(page, "at most %g", upper);
    } else {
        slq_page_print(page, "%s", constant ? "no bounds" : "only at some times");
        return;
    }
    slq_page_print(page, "%s", constant ? "" : ", but tighter at some times");
}

static void write_limits(slq_page *page, const slq_subject *subject)
{
    const siglq_control *control = subject->control;
    const size_t counts[] = {[SIGLQ_VARIABLE_STATE] = siglq_control_get_states(control),
                             [SIGLQ_VARIABLE_CONTROL] = control->controls};
    size_t listed = 0;
    for (siglq_variable kind = SIGLQ_VARIABLE_STATE; kind <= SIGLQ_VARIABLE_CONTROL; kind++) {
        for (size_t i = 0; i < counts[kind]; i++) {
            const double *limits = siglq_control_get_limits(control, kind, i);
            listed += limits != NULL;
            if (limits != NULL && listed <= SLQ_LIST_SHOWN) {
                slq_page_label(page, listed == 1 ? "Limits" : "");
                slq_report_variable(page, subject, kind, i);
                slq_page_print(page, ": ");
                write_bounds(page, limits, control->steps);
            }
        }
    }
    slq_page_omitted(page, listed);
}

void slq_report_law(slq_page *page, const slq_subject *subject)
{
    const siglq_control *control = subject->control;
    const bool regulator = slq_subject_is_regulator(subject);
    if (!regulator) {
        write_features(page, subject);
    }
    if (control->gains != NULL) {
        slq_page_label(page, "Feedback");
        slq_page_print(page, "on ");
        slq_page_count(page, siglq_control_get_states(control), "state");
        slq_page_print(page, ", held over each of ");
        slq_page_count(page, control->steps, "step");
        slq_page_print(page, "%s", regulator ? ": the plain regulator" : "");
    }
    if (control->widths != NULL) {
        slq_page_label(page, "No-trade zone");
        slq_page_print(page, "its width is fitted to the same features");
    }
    write_limits(page, subject);
}
