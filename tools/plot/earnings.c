/* Draws the running total of a series' earnings. Colours come from the classes of plot.c. */
#include "plot/panels.h"

#include <math.h>

enum {
    KEY_WIDTH = 200
};

/* Minus the cost of the windows so far, at as many of their ends as a trace holds. */
static void accumulate(const double *costs, size_t windows, struct trace *trace)
{
    const size_t steps = windows < FAN_TRACE_POINTS ? windows : FAN_TRACE_POINTS - 1;
    size_t done = 0;
    double total = 0;
    trace->points = steps + 1;
    for (size_t i = 0; i <= steps; i++) {
        for (; done < i * windows / steps; done++) {
            total -= costs[done];
        }
        trace->times[i] = (double)done;
        trace->values[i] = total;
    }
}

void panel_draw_earnings(FILE *svg, struct box box, const struct costs *costs, const char *title)
{
    static const char *const names[] = {"control", "baseline"};
    static const char *const styles[] = {"median", "path a"};
    const double *const sources[] = {costs->control, costs->baseline};
    const size_t count = costs->baseline != NULL ? 2 : 1;
    struct trace totals[2];
    double low = 0;
    double high = 0;
    for (size_t i = 0; i < count; i++) {
        accumulate(sources[i], costs->paths, &totals[i]);
        trace_widen(&totals[i], &low, &high);
    }
    struct chart chart = {.svg = svg,
                          .x = axis_around(0, (double)costs->paths, 0, "windows"),
                          .y = axis_around(low, high, 0.05, "minus the cost so far")};
    chart_draw_frame(&chart, box, title);

    /* The totals may wander anywhere, so the key goes above them, beside the title. */
    const double y = chart.area.top - 12;
    for (size_t i = 0; i < count; i++) {
        const double x = chart.area.left + chart.area.width - KEY_WIDTH * (double)(count - i);
        trace_draw(&chart, styles[i], &totals[i], NULL, false);
        fprintf(svg, "<path class=\"%s\" d=\"M%.1f %.1fh26\"/>\n", styles[i], x, y);
        svg_text(svg, x + 32, y + 4, "left", HUGE_VAL, "%s: total %.6g", names[i],
                 totals[i].values[totals[i].points - 1]);
    }
}
