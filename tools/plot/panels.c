/* Draws the panel of one quantity. Colours come from the classes that plot.c defines. */
#include "plot/panels.h"

#include <math.h>

void trace_widen(const struct trace *trace, double *low, double *high)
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

void trace_draw(const struct chart *chart, const char *style, const struct trace *trace,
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

/* Widens the range to the bounds that are within `reach` of it. */
static void widen_to_bound(const struct trace *bound, double reach, double *low, double *high)
{
    const double least = *low - reach;
    const double most = *high + reach;
    for (size_t i = 0; i < bound->points; i++) {
        if (isfinite(bound->values[i]) && bound->values[i] >= least && bound->values[i] <= most) {
            *low = fmin(*low, bound->values[i]);
            *high = fmax(*high, bound->values[i]);
        }
    }
}

/* Draws a level line for each run of equal values. A state's bound at one sample is a dot. */
static void draw_bound(const struct chart *chart, const struct trace *bound, bool held)
{
    for (size_t first = 0, end = 0; first < bound->points; first = end) {
        const double value = bound->values[first];
        while (++end < bound->points && bound->values[end] == value) {
        }
        if (value < chart->y.low || value > chart->y.high) {
            continue;
        }
        const double left = chart_x(chart, bound->times[first]);
        const double right =
            chart_x(chart, bound->times[held && end < bound->points ? end : end - 1]);
        if (right > left) {
            fprintf(chart->svg, "<path class=\"limit\" d=\"M%.1f %.1fH%.1f\"/>\n", left,
                    chart_y(chart, value), right);
        } else {
            fprintf(chart->svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>\n", left,
                    chart_y(chart, value));
        }
    }
}

void panel_draw_fan(FILE *svg, struct box box, const struct fan *fan, size_t traces,
                    const char *title, const char *symbol)
{
    static const char *const styles[FAN_TRACES] = {"path a", "path b", "path c"};
    const struct trace *quantiles = fan->quantiles;
    const bool held = fan->quantity == QUANTITY_CONTROL;
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    trace_widen(&quantiles[QUANTILE_5], &low, &high);
    trace_widen(&quantiles[QUANTILE_95], &low, &high);
    for (size_t i = 0; i < traces; i++) {
        trace_widen(&fan->traces[i], &low, &high);
    }
    const double reach = high > low ? high - low : HUGE_VAL;
    for (size_t side = 0; side < COUNT_OF(fan->limits); side++) {
        widen_to_bound(&fan->limits[side], reach, &low, &high);
    }
    struct chart chart = {.svg = svg,
                          .x = axis_around(0, quantiles->times[quantiles->points - 1], 0, "time t"),
                          .y = axis_around(low, high, 0.05, symbol)};
    chart_draw_frame(&chart, box, title);
    trace_draw(&chart, "outer", &quantiles[QUANTILE_95], &quantiles[QUANTILE_5], held);
    trace_draw(&chart, "inner", &quantiles[QUANTILE_75], &quantiles[QUANTILE_25], held);
    for (size_t i = 0; i < traces && i < FAN_TRACES; i++) {
        trace_draw(&chart, styles[i], &fan->traces[i], NULL, held);
    }
    trace_draw(&chart, "median", &quantiles[QUANTILE_50], NULL, held);
    for (size_t side = 0; side < COUNT_OF(fan->limits); side++) {
        draw_bound(&chart, &fan->limits[side], held);
    }
}
