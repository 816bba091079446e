/* Lays out the page: a heading, a legend, a panel for each quantity, and the costs of the paths. */
#include <math.h>
#include <string.h>

#include "output.h"
#include "plot/panels.h"

enum {
    PAGE_WIDTH = 1000,
    PAGE_MARGIN = 16,
    TEXT_WIDTH = PAGE_WIDTH - 2 * PAGE_MARGIN,
    HEAD_HEIGHT = 116,
    PANEL_HEIGHT = 236,
    NOTE_HEIGHT = 20,
    BROWNIAN_PATHS = 400,
    BROWNIAN_STEPS = FAN_GRID - 1
};

static const char style_sheet[] =
    "text{font-family:Helvetica,Arial,sans-serif;font-size:12px;fill:#333}\n"
    ".title{font-size:18px;font-weight:bold;fill:#111}.panel{font-size:13px;font-weight:bold}\n"
    ".middle{text-anchor:middle}.right{text-anchor:end}\n"
    ".grid{stroke:#e8e8e8;fill:none}.axis{stroke:#555;fill:none}\n"
    ".outer{fill:#4a86c5;fill-opacity:.18}.inner{fill:#4a86c5;fill-opacity:.3}\n"
    ".median{stroke:#123a63;stroke-width:2;fill:none;stroke-linejoin:round}\n"
    ".path{fill:none;stroke-width:1.1;stroke-linejoin:round}\n"
    ".a{stroke:#d55e00}.b{stroke:#009e73}.c{stroke:#a8479a}\n"
    ".limit{stroke:#111;stroke-width:1.5;stroke-dasharray:5 4}\n"
    ".bars{stroke-width:1.3}.mean{stroke-width:2;stroke-dasharray:6 3}\n"
    ".control{fill:#4a86c5;fill-opacity:.45;stroke:#123a63}.baseline{fill:none;stroke:#d55e00}\n";

static const struct {
    const char *title;
    const char *noun;
    char symbol;
} quantities[QUANTITY_KINDS] = {
    {"Noise", "noises", 'W'}, {"State", "states", 'X'}, {"Control", "controls", 'u'}};

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

static void draw_heading(FILE *svg, const struct job *job)
{
    const bool solved = job->options.command == COMMAND_SOLVE;
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    const double cost = job_figure(job, job->result, SIGLQ_FIGURE_COST);
    const double error = job_figure(job, job->result, SIGLQ_FIGURE_STANDARD_ERROR);
    const double optimum = job_figure(job, job_optimum(job), SIGLQ_FIGURE_OPTIMAL_COST);
    char text[DESCRIPTION_SIZE];
    if (options_want_regulator(&job->options)) {
        snprintf(text, sizeof text, "The regulator for %s", base_name(job->options.problem));
    } else {
        snprintf(text, sizeof text, "%s level-%zu %scontrol for %s",
                 solved ? "The" : "Backtest of a", siglq_control_get_level(job->control),
                 siglq_control_get_states(job->control) > 0 ? "feedback " : "",
                 base_name(job->options.problem));
    }
    svg_text(svg, PAGE_MARGIN, 30, "title", TEXT_WIDTH, text);
    driver_describe(job, text);
    svg_text(svg, PAGE_MARGIN, 52, "left", TEXT_WIDTH, text);
    if (isnan(cost)) {
        return;
    }
    const char *kind = !solved                              ? "Mean cost"
                       : options_are_sampled(&job->options) ? "In-sample cost"
                                                            : "Cost";
    const size_t used = (size_t)snprintf(text, sizeof text, "%s %.7g", kind, cost);
    if (!isnan(error)) {
        snprintf(text + used, sizeof text - used, ", standard error %.3g", error);
    } else if (holdout == NULL && !isnan(optimum)) {
        snprintf(text + used, sizeof text - used, "; the optimum is %.7g", optimum);
    } else if (holdout != NULL) {
        const bool stated = siglq_problem_has_objective(job->problem);
        snprintf(text + used, sizeof text - used,
                 "; holdout %s %.7g, against %.7g for the baseline%s",
                 stated ? "objective" : "cost",
                 job_figure(job, holdout, stated ? SIGLQ_FIGURE_OBJECTIVE : SIGLQ_FIGURE_COST),
                 job_figure(job, holdout,
                            stated ? SIGLQ_FIGURE_BASELINE_OBJECTIVE : SIGLQ_FIGURE_BASELINE_COST),
                 job_warns(job, SIGLQ_WARNING_NO_GAIN) ? ": no better" : "");
    }
    svg_text(svg, PAGE_MARGIN, 70, "left", TEXT_WIDTH, text);
}

/* The steps of the paths that stand for Brownian motion in closed form. A regulator has its own. */
static size_t brownian_steps(const struct job *job)
{
    const size_t steps = siglq_control_get_steps(job->control);
    return steps > 0 ? steps : BROWNIAN_STEPS;
}

static void draw_legend(FILE *svg, const struct job *job, const struct fans *fans)
{
    char text[DESCRIPTION_SIZE];
    fprintf(svg, "<g transform=\"translate(%d 96)\">\n", PAGE_MARGIN);
    fputs("<path class=\"outer\" d=\"M0 -6h26v12h-26zM110 -6h26v12h-26z\"/>\n"
          "<path class=\"inner\" d=\"M110 -6h26v12h-26z\"/>\n"
          "<path class=\"median\" d=\"M226 0h26\"/>\n"
          "<path class=\"path a\" d=\"M320 -4h26\"/><path class=\"path b\" d=\"M320 0h26\"/>"
          "<path class=\"path c\" d=\"M320 4h26\"/>\n",
          svg);
    svg_text(svg, 32, 4, "left", HUGE_VAL, "5% to 95%");
    svg_text(svg, 142, 4, "left", HUGE_VAL, "25% to 75%");
    svg_text(svg, 258, 4, "left", HUGE_VAL, "median");
    svg_text(svg, 352, 4, "left", HUGE_VAL, "sample paths");
    if (siglq_result_has_figure(job->result, SIGLQ_FIGURE_SATURATED)) {
        fputs("<path class=\"limit\" d=\"M450 0h26\"/>\n", svg);
        svg_text(svg, 482, 4, "left", HUGE_VAL, "limits");
    }
    if (!options_are_sampled(&job->options)) {
        snprintf(text, sizeof text, "Quantiles of %zu simulated paths of %zu steps", fans->paths,
                 brownian_steps(job));
    } else if (fans->paths == siglq_driver_get_paths(job->driver)) {
        snprintf(text, sizeof text, "Quantiles of %zu path%s", fans->paths, plural(fans->paths));
    } else {
        snprintf(text, sizeof text, "Quantiles of %zu of the %zu paths", fans->paths,
                 siglq_driver_get_paths(job->driver));
    }
    svg_text(svg, TEXT_WIDTH - 24, 4, "right", HUGE_VAL, text);
    fputs("</g>\n", svg);
}

/* A column goes by the file's label for it, or else by the problem's name. */
static void title_column(const struct job *job, size_t column, const char *symbol,
                         char title[DESCRIPTION_SIZE])
{
    const struct observation *observation = &job->observation;
    const bool input = column >= siglq_problem_get_noises(job->problem);
    const char *name = observation->labels != NULL
                           ? observation->labels[column]
                           : siglq_problem_get_column_name(job->problem, column);
    char transform[NAME_SIZE] = "";
    if (job->options.given[FLAG_SERIES] != NULL && !input) {
        snprintf(transform, sizeof transform, " (%s)",
                 transform_name(observation->transforms[column]));
    }
    snprintf(title, DESCRIPTION_SIZE, "%s %s%s%.255s%s", input ? "Input" : "Noise", symbol,
             name != NULL ? ": " : "", name != NULL ? name : "", transform);
}

static void draw_fan(FILE *svg, const struct job *job, const struct fans *fans, size_t index,
                     struct box box)
{
    const struct fan *fan = &fans->list[index];
    const char *name = quantity_given_name(job, fan->quantity, fan->component);
    char symbol[NAME_SIZE];
    char title[DESCRIPTION_SIZE];
    snprintf(symbol, sizeof symbol, "%c%zu", quantities[fan->quantity].symbol, fan->component + 1);
    if (fan->quantity == QUANTITY_NOISE) {
        title_column(job, fan->component, symbol, title);
    } else {
        snprintf(title, sizeof title, "%s %s%s%s", quantities[fan->quantity].title, symbol,
                 name != NULL ? ": " : "", name != NULL ? name : "");
    }
    panel_draw_fan(svg, box, fan, fans->traces, title, symbol);
}

static void draw_costs(FILE *svg, struct job *job, struct box box)
{
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    const siglq_result *result = holdout != NULL ? holdout : job->result;
    if (job->options.given[FLAG_SERIES] != NULL) {
        panel_draw_earnings(svg, box, &job->costs,
                            holdout != NULL ? "Earnings on the holdout" : "Earnings");
        box.top += PANEL_HEIGHT;
    }
    sort_numbers(job->costs.control, job->costs.paths);
    if (job->costs.baseline != NULL) {
        sort_numbers(job->costs.baseline, job->costs.paths);
    }
    panel_draw_costs(svg, box, &job->costs, job_figure(job, result, SIGLQ_FIGURE_COST),
                     job_figure(job, result, SIGLQ_FIGURE_BASELINE_COST),
                     holdout != NULL ? "Spread of costs on the holdout" : "Spread of costs");
}

/* Says which components have no panel: nothing if all have one. */
static void describe_omissions(const struct fans *fans, char note[DESCRIPTION_SIZE])
{
    size_t used = 0;
    note[0] = '\0';
    for (size_t kind = 0; kind < QUANTITY_KINDS; kind++) {
        if (fans->dimensions[kind] > FAN_COMPONENTS) {
            used += (size_t)snprintf(note + used, DESCRIPTION_SIZE - used,
                                     "Only the first %d of the %zu %s are shown. ", FAN_COMPONENTS,
                                     fans->dimensions[kind], quantities[kind].noun);
        }
    }
}

static void draw_page(FILE *svg, struct job *job, const struct fans *fans)
{
    const size_t columns = fans->count > QUANTITY_KINDS ? 2 : 1;
    const size_t fan_rows = (fans->count + columns - 1) / columns;
    const size_t cost_rows = job->options.given[FLAG_SERIES] != NULL ? 2 : 1;
    const size_t rows = fan_rows + (job->costs.paths > 0 ? cost_rows : 0);
    const double width = (double)TEXT_WIDTH / (double)columns;
    char note[DESCRIPTION_SIZE];
    describe_omissions(fans, note);
    const size_t top = HEAD_HEIGHT + (note[0] != '\0' ? NOTE_HEIGHT : 0);
    const size_t height = top + rows * PANEL_HEIGHT + PAGE_MARGIN / 2;
    fprintf(svg,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%zu\" "
            "viewBox=\"0 0 %d %zu\">\n<style>\n%s</style>\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            PAGE_WIDTH, height, PAGE_WIDTH, height, style_sheet);
    draw_heading(svg, job);
    draw_legend(svg, job, fans);
    svg_text(svg, PAGE_MARGIN, HEAD_HEIGHT + 8, "left", TEXT_WIDTH, note);
    for (size_t i = 0; i < fans->count; i++) {
        const size_t y = top + i / columns * PANEL_HEIGHT;
        draw_fan(svg, job, fans, i,
                 (struct box){PAGE_MARGIN + width * (double)(i % columns), (double)y, width,
                              PANEL_HEIGHT});
    }
    if (job->costs.paths > 0) {
        draw_costs(svg, job,
                   (struct box){PAGE_MARGIN, (double)(top + fan_rows * PANEL_HEIGHT), TEXT_WIDTH,
                                PANEL_HEIGHT});
    }
    fputs("</svg>\n", svg);
}

/* Brownian motion in closed form has no paths, so some are sampled. */
static const struct fans *simulate(struct job *job)
{
    struct session *session = job->session;
    if (options_are_sampled(&job->options)) {
        return fans_simulate(job, job->driver);
    }
    siglq_driver *brownian = NULL;
    const siglq_status status = siglq_driver_create_fractional(
        session->context, siglq_problem_get_noises(job->problem),
        siglq_problem_get_horizon(job->problem), 0.5, brownian_steps(job), BROWNIAN_PATHS,
        job->options.seed, &brownian);
    const struct fans *fans =
        session_check(session, "--plot", status) ? fans_simulate(job, brownian) : NULL;
    siglq_driver_free(brownian);
    return fans;
}

static bool print_plot(FILE *svg, void *job)
{
    const struct fans *fans = simulate(job);
    if (fans != NULL) {
        draw_page(svg, job, fans);
    }
    return fans != NULL;
}

bool plot_write(struct job *job, const char *path)
{
    return output_print(job->session, path, print_plot, job);
}
