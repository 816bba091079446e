/* SVG text, and a panel with a title, two scaled axes, ticks and labels. */
#ifndef CLI_PLOT_CHART_H
#define CLI_PLOT_CHART_H

#include "session.h"

/* A rectangle in pixels. */
struct box {
    double left;
    double top;
    double width;
    double height;
};

/* A range of values, with a tick at each multiple of `step`. */
struct axis {
    double low;
    double high;
    double step;
    const char *label;
};

struct chart {
    FILE *svg;
    struct axis x;
    struct axis y;
    struct box area; /* Inside the axes. */
};

/* Writes any text, escaped and cut to about `max_width` pixels, in the style `style`: "title",
 * "panel", or plain text aligned "left", "middle" or "right". */
void svg_text(FILE *svg, double x, double y, const char *style, double max_width,
              const char *format, ...) PRINTF_LIKE(6);

/* An axis that holds [low, high] with a margin of that fraction on both sides. A range too narrow
 * to tell from rounding is widened. */
struct axis axis_around(double low, double high, double margin, const char *label);

/* Draws all but the data within `box`, and sets the chart's area. */
void chart_draw_frame(struct chart *chart, struct box box, const char *title);

/* Pixels, kept within the area. */
double chart_x(const struct chart *chart, double value);
double chart_y(const struct chart *chart, double value);

#endif
