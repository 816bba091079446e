/* Describes a control: what it sees, its feedback and its limits. */
#include <math.h>

#include "report/subject.h"

#define CHOSEN "chosen by cross-validation"

static void write_memory(slq_text *draft, const slq_features *features, bool chosen)
{
    slq_write(draft, "\nMemory\t%s", features->memories == 0 ? "none" : "");
    for (size_t i = 0; i < features->memories; i++) {
        slq_write(draft, "%s%g", i > 0 ? "," : "", features->spans[i]);
    }
    slq_write(draft, "\t%s", chosen ? CHOSEN : "spans, in steps");
}

/* What the control sees besides the words, and how. */
static void write_extras(slq_text *draft, const slq_features *features)
{
    if (features->inputs > 0) {
        slq_write(draft, "\nInputs\t%zu", features->inputs);
    }
    if (features->period > 0) {
        slq_write(draft, "\nSeason\t%zu\tsteps, as the mean of the last %s", features->period,
                  slq_report_count(draft, features->cycles, "cycle"));
    }
    if (features->squash != NULL) {
        slq_write(draft, "\nSquash\tthe control sees each column through asinh, about its median");
    }
}

static void write_features(slq_text *draft, const slq_subject *subject)
{
    static const siglq_solver no_options = {0};
    const siglq_solver *solver = subject->solver != NULL ? subject->solver : &no_options;
    const slq_features *features = &subject->control->features;
    const siglq_result *result = subject->result;
    const bool automatic = solver->level_rule == SLQ_LEVEL_AUTO;
    slq_write(draft, "\nControl level\t%zu\t%s%s", features->level, automatic ? CHOSEN "; " : "",
              slq_report_count(draft, siglq_control_get_length(subject->control), "coefficient"));
    if (result->known[SIGLQ_FIGURE_RANK]) {
        slq_write(draft, ", rank %.0f", result->figures[SIGLQ_FIGURE_RANK]);
    }
    if (automatic || features->degree < features->level) {
        slq_write(draft, "\nNoise degree\t%zu\t%s", features->degree,
                  automatic && !solver->has_degree ? CHOSEN : "");
    }
    const bool chose_memory = automatic && !solver->has_memory;
    if (chose_memory || features->memories > 0) {
        write_memory(draft, features, chose_memory);
    }
    write_extras(draft, features);
    if (result->known[SIGLQ_FIGURE_STATE_LEVEL]) {
        slq_write(draft, "\nState level\t%.0f", result->figures[SIGLQ_FIGURE_STATE_LEVEL]);
    }
    const bool chose_ridge = solver->auto_ridge || (automatic && !solver->has_ridge);
    if (chose_ridge || solver->has_ridge) {
        slq_write(draft, "\nRidge\t%.6g\t%s", result->figures[SIGLQ_FIGURE_RIDGE],
                  chose_ridge ? CHOSEN : "");
    }
}

/* Gives the widest bounds of all the samples, and says if some samples have others. */
static void write_bounds(slq_text *draft, const double *limits, size_t steps)
{
    double lower = limits[0];
    double upper = limits[1];
    bool constant = true;
    for (size_t i = 1; i <= steps; i++) {
        constant &= limits[2 * i] == limits[0] && limits[2 * i + 1] == limits[1];
        lower = fmin(lower, limits[2 * i]);
        upper = fmax(upper, limits[2 * i + 1]);
    }
    const char *others = constant ? "" : ", but tighter at some times";
    if (isfinite(lower) && isfinite(upper)) {
        slq_write(draft, "from %g to %g%s", lower, upper, others);
    } else if (isfinite(lower)) {
        slq_write(draft, "at least %g%s", lower, others);
    } else if (isfinite(upper)) {
        slq_write(draft, "at most %g%s", upper, others);
    } else {
        slq_write(draft, "%s", constant ? "no bounds" : "only at some times");
    }
}

static void write_limits(slq_text *draft, const slq_subject *subject)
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
                slq_write(draft, "\n%s\t%s: ", listed == 1 ? "Limits" : "",
                          slq_report_variable(draft, subject, kind, i));
                write_bounds(draft, limits, control->steps);
            }
        }
    }
    slq_report_omitted(draft, listed);
}

void slq_report_law(slq_text *draft, const slq_subject *subject)
{
    const siglq_control *control = subject->control;
    const bool regulator = slq_subject_is_regulator(subject);
    if (!regulator) {
        write_features(draft, subject);
    }
    if (control->gains != NULL) {
        slq_write(draft, "\nFeedback\ton %s, held over each of %s%s",
                  slq_report_count(draft, siglq_control_get_states(control), "state"),
                  slq_report_count(draft, control->steps, "step"),
                  regulator ? ": the plain regulator" : "");
    }
    if (control->widths != NULL) {
        slq_write(draft, "\nNo-trade zone\tits width is fitted to the same features");
    }
    write_limits(draft, subject);
}
