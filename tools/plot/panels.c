/* Draws the data of a panel. Colours come from the classes that plot.c defines. */
#include "plot/panels.h"

#include <math.h>

enum {
    MAX_BINS = 60,
    LABEL_SIZE = 160
};

static void widen(const struct trace *trace, double *low, double *high)
{
    for (size_t i = 0; i < trace->points; i++) {
        *low = fmin(*low, trace->values[i]);
        *high = fmax(*high, trace->values[i]);
    }
}

/* Adds a trace to a path that is already at its first point, or with `backward` at its last. A held
 * value is drawn as steps. */
static void follow(const struct chart *chart, const struct trace *trace, bool held, bool backward)
{
    for (size_t step = 1; step < trace->points; step++) {
        const size_t i = backward ? trace->points - 1 - step : step;
        const double x = chart_x(chart, trace->times[i]);
        const double y = chart_y(chart, trace->values[i]);
        if (!held) {
            fprintf(chart->svg, "L%.1f %.1f", x, y);
        } else if (backward) {
            fprintf(chart->svg, "V%.1fH%.1f", y, x);
        } else {
            fprintf(chart->svg, "H%.1fV%.1f", x, y);
        }
    }
}

/* Draws a line, or with a `lower` trace the band between the two. */
static void draw(const struct chart *chart, const char *style, const struct trace *trace,
                 const struct trace *lower, bool held)
{
    fprintf(chart->svg, "<path class=\"%s\" d=\"M%.1f %.1f", style, chart_x(chart, trace->times[0]),
            chart_y(chart, trace->values[0]));
    follow(chart, trace, held, false);
    if (lower != NULL) {
        fprintf(chart->svg, "V%.1f", chart_y(chart, lower->values[lower->points - 1]));
        follow(chart, lower, held, true);
    }
    fputs("\"/>\n", chart->svg);
}

void panel_draw_fan(FILE *svg, struct box box, const struct fan *fan, size_t traces,
                    const char *title, const char *symbol)
{
    static const char *const styles[FAN_TRACES] = {"path a", "path b", "path c"};
    const struct trace *quantiles = fan->quantiles;
    const bool held = fan->quantity == QUANTITY_CONTROL;
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    widen(&quantiles[QUANTILE_5], &low, &high);
    widen(&quantiles[QUANTILE_95], &low, &high);
    for (size_t i = 0; i < traces; i++) {
        widen(&fan->traces[i], &low, &high);
    }
    struct chart chart = {.svg = svg,
                          .x = axis_around(0, quantiles->times[quantiles->points - 1], 0, "time t"),
                          .y = axis_around(low, high, 0.05, symbol)};
    chart_draw_frame(&chart, box, title);
    draw(&chart, "outer", &quantiles[QUANTILE_95], &quantiles[QUANTILE_5], held);
    draw(&chart, "inner", &quantiles[QUANTILE_75], &quantiles[QUANTILE_25], held);
    for (size_t i = 0; i < traces && i < FAN_TRACES; i++) {
        draw(&chart, styles[i], &fan->traces[i], NULL, held);
    }
    draw(&chart, "median", &quantiles[QUANTILE_50], NULL, held);
}

static void draw_mean(const struct chart *chart, double mean)
{
    const struct box *area = &chart->area;
    const double x = chart_x(chart, mean);
    const bool on_left = x > area->left + area->width / 2;
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, "mean %.6g", mean);
    fprintf(chart->svg, "<path class=\"mean\" d=\"M%.1f %.1fv%.1f\"/>\n", x, area->top,
            area->height);
    svg_text(chart->svg, x + (on_left ? -6 : 6), area->top + 12, on_left ? "right" : "left",
             HUGE_VAL, label);
}

void panel_draw_costs(FILE *svg, struct box box, const double *sorted, size_t count, double mean)
{
    /* Costs have long tails. Where the extremes would squeeze the rest, they are only counted. */
    const double near_low = sorted[count / 200];
    const double near_high = sorted[count - 1 - count / 200];
    const double reach = near_high / 2 - near_low / 2;
    const double low = near_low - sorted[0] > reach ? near_low : sorted[0];
    const double high = sorted[count - 1] - near_high > reach ? near_high : sorted[count - 1];
    char label[LABEL_SIZE] = "cost of a path";
    struct chart chart = {.svg = svg,
                          .x = axis_around(fmin(low, mean), fmax(high, mean), 0.02, label)};

    const size_t bins = (size_t)fmin(MAX_BINS - 1, 2 * sqrt((double)count) + 8) | 1;
    const double width = (chart.x.high - chart.x.low) / (double)bins;
    double heights[MAX_BINS] = {0};
    double tallest = 4;
    size_t outside = 0;
    for (size_t i = 0; i < count; i++) {
        const double bin = floor((sorted[i] - chart.x.low) / width);
        if (bin >= 0 && bin < (double)bins) {
            tallest = fmax(tallest, ++heights[(size_t)bin]);
        } else {
            outside++;
        }
    }
    if (outside > 0) {
        snprintf(label, sizeof label,
                 "cost of a path (%zu off the scale; all lie from %.6g to %.6g)", outside,
                 sorted[0], sorted[count - 1]);
    }
    chart.y = axis_around(0, 1.15 * tallest, 0, "paths");
    chart_draw_frame(&chart, box, "Spread of costs");
    for (size_t bin = 0; bin < bins; bin++) {
        const double left = chart_x(&chart, chart.x.low + width * (double)bin);
        const double top = chart_y(&chart, heights[bin]);
        if (heights[bin] > 0) {
            fprintf(svg,
                    "<rect class=\"bar\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>\n",
                    left, top - 0.5, chart.area.width / (double)bins - 1,
                    chart_y(&chart, 0) - top + 0.5);
        }
    }
    draw_mean(&chart, mean);
}
