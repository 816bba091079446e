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

static bool shows_no_gain(const siglq_result *result)
{
    for (size_t i = 0; siglq_result_get_warning(result, i) != SIGLQ_WARNING_NONE; i++) {
        if (siglq_result_get_warning(result, i) == SIGLQ_WARNING_NO_GAIN) {
            return true;
        }
    }
    return false;
}

/* What follows the cost in the heading. */
static const char *judge_cost(struct job *job)
{
    const siglq_result *holdout = siglq_result_get_holdout(job->result);
    const double error = job_figure(job, job->result, SIGLQ_FIGURE_STANDARD_ERROR);
    const double optimum = job_figure(job, job_optimum(job), SIGLQ_FIGURE_OPTIMAL_COST);
    const bool stated = siglq_problem_has_objective(job->problem);
    if (!isnan(error)) {
        return pool_text(&job->pool, ", standard error %.3g", error);
    }
    if (holdout == NULL) {
        return isnan(optimum) ? "" : pool_text(&job->pool, "; the optimum is %.7g", optimum);
    }
    return pool_text(
        &job->pool, "; holdout %s %.7g, against %.7g for the baseline%s",
        stated ? "objective" : "cost",
        job_figure(job, holdout, stated ? SIGLQ_FIGURE_OBJECTIVE : SIGLQ_FIGURE_COST),
        job_figure(job, holdout,
                   stated ? SIGLQ_FIGURE_BASELINE_OBJECTIVE : SIGLQ_FIGURE_BASELINE_COST),
        shows_no_gain(job->result) ? ": no better" : "");
}

static void draw_heading(FILE *svg, struct job *job)
{
    const bool solved = job->options.command == COMMAND_SOLVE;
    const char *file = basename(job->options.problem);
    if (options_want_regulator(&job->options)) {
        svg_text(svg, PAGE_MARGIN, 30, "title", TEXT_WIDTH, "The regulator for %s", file);
    } else {
        svg_text(svg, PAGE_MARGIN, 30, "title", TEXT_WIDTH, "%s level-%zu %scontrol for %s",
                 solved ? "The" : "Backtest of a", siglq_control_get_level(job->control),
                 siglq_control_get_states(job->control) > 0 ? "feedback " : "", file);
    }
    svg_text(svg, PAGE_MARGIN, 52, "left", TEXT_WIDTH, "%s", job->noise);
    const double cost = job_figure(job, job->result, SIGLQ_FIGURE_COST);
    const char *fitted = options_are_sampled(&job->options) ? "In-sample cost" : "Cost";
    if (!isnan(cost)) {
        svg_text(svg, PAGE_MARGIN, 70, "left", TEXT_WIDTH, "%s %.7g%s",
                 solved ? fitted : "Mean cost", cost, judge_cost(job));
    }
}

static void draw_legend(FILE *svg, const struct job *job, const struct fans *fans)
{
    const size_t paths = siglq_driver_get_paths(job->driver);
    fprintf(svg, "<g transform=\"translate(%d 96)\">\n", PAGE_MARGIN);
    fputs("<path class=\"outer\" d=\"M0 -6h26v12h-26zM110 -6h26v12h-26z\"/>\n"
          "<path class=\"inner\" d=\"M110 -6h26v12h-26z\"/>\n"
          "<path class=\"median\" d=\"M226 0h26\"/>\n"
          "<path class=\"path a\" d=\"M320 -4h26\"/><path class=\"path b\" d=\"M320 0h26\"/>"
          "<path class=\"path c\" d=\"M320 4h26\"/>\n",
          svg);
    svg_text(svg, 32, 4, "left", HUGE_VAL, "5%% to 95%%");
    svg_text(svg, 142, 4, "left", HUGE_VAL, "25%% to 75%%");
    svg_text(svg, 258, 4, "left", HUGE_VAL, "median");
    svg_text(svg, 352, 4, "left", HUGE_VAL, "sample paths");
    if (siglq_result_has_figure(job->result, SIGLQ_FIGURE_SATURATED)) {
        fputs("<path class=\"limit\" d=\"M450 0h26\"/>\n", svg);
        svg_text(svg, 482, 4, "left", HUGE_VAL, "limits");
    }
    const double right = TEXT_WIDTH - 24;
    if (job->brownian != NULL) {
        svg_text(svg, right, 4, "right", HUGE_VAL, "Quantiles of %zu simulated paths of %zu steps",
                 fans->paths, siglq_driver_get_max_points(job->brownian) - 1);
    } else if (fans->paths == paths) {
        svg_text(svg, right, 4, "right", HUGE_VAL, "Quantiles of %zu path%s", paths, plural(paths));
    } else {
        svg_text(svg, right, 4, "right", HUGE_VAL, "Quantiles of %zu of the %zu paths", fans->paths,
                 paths);
    }
    fputs("</g>\n", svg);
}

static void draw_fan(FILE *svg, struct job *job, const struct fans *fans, size_t index,
                     struct box box)
{
    const struct observation *observation = &job->observation;
    const struct fan *fan = &fans->list[index];
    const size_t i = fan->component;
    const char *title = quantities[fan->quantity].title;
    const char *symbol = pool_text(&job->pool, "%c%zu", quantities[fan->quantity].symbol, i + 1);
    const char *name = quantity_name(job, fan->quantity, i);
    const char *transform = "";
    if (fan->quantity == QUANTITY_NOISE) {
        /* A column goes by the file's label for it, or else by the problem's name. */
        name = observation->labels != NULL ? observation->labels[i]
                                           : siglq_problem_get_column_name(job->problem, i);
        if (i >= siglq_problem_get_noises(job->problem)) {
            title = "Input";
        } else if (job->options.given[FLAG_SERIES] != NULL) {
            transform = pool_text(&job->pool, " (%s)", transform_name(observation->transforms[i]));
        }
    }
    title = pool_text(&job->pool, "%s %s%s%s%s", title, symbol, name != NULL ? ": " : "",
                      name != NULL ? name : "", transform);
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
static const char *describe_omissions(struct pool *pool, const struct fans *fans)
{
    const char *note = "";
    for (size_t kind = 0; kind < QUANTITY_KINDS; kind++) {
        if (fans->dimensions[kind] > FAN_COMPONENTS) {
            note = pool_text(pool, "%sOnly the first %d of the %zu %s are shown. ", note,
                             FAN_COMPONENTS, fans->dimensions[kind], quantities[kind].noun);
        }
    }
    return note;
}

static void draw_page(FILE *svg, struct job *job, const struct fans *fans)
{
    const size_t columns = fans->count > QUANTITY_KINDS ? 2 : 1;
    const size_t fan_rows = (fans->count + columns - 1) / columns;
    const size_t cost_rows = job->options.given[FLAG_SERIES] != NULL ? 2 : 1;
    const size_t rows = fan_rows + (job->costs.paths > 0 ? cost_rows : 0);
    const double width = (double)TEXT_WIDTH / (double)columns;
    const char *note = describe_omissions(&job->pool, fans);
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
    svg_text(svg, PAGE_MARGIN, HEAD_HEIGHT + 8, "left", TEXT_WIDTH, "%s", note);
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

void plot_print(void *data)
{
    struct job *job = data;
    /* Brownian motion in closed form has no paths, so some are sampled: on a regulator's own steps.
     */
    if (!options_are_sampled(&job->options)) {
        const size_t steps = siglq_control_get_steps(job->control);
        session_require(job->session,
                        siglq_driver_create_fractional(
                            job->session->context, siglq_problem_get_noises(job->problem),
                            siglq_problem_get_horizon(job->problem), 0.5,
                            steps > 0 ? steps : BROWNIAN_STEPS, BROWNIAN_PATHS, job->options.seed,
                            &job->brownian));
    }
    draw_page(job->out, job,
              fans_simulate(job, job->brownian != NULL ? job->brownian : job->driver));
}
