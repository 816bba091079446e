/* Draws the panel of costs. Colours come from the classes that plot.c defines. */
#include "plot/panels.h"

#include <math.h>

enum {
    MAX_BINS = 60,
    LABEL_SIZE = 160,
    KEY_WIDTH = 220
};

struct histogram {
    const double *sorted;
    double mean;
    double heights[MAX_BINS];
};

/* Costs have long tails. Where the extremes would squeeze the rest, they are only counted. */
static void widen(const struct histogram *histogram, size_t count, double *low, double *high)
{
    const double *sorted = histogram->sorted;
    const double near_low = sorted[count / 100];
    const double near_high = sorted[count - 1 - count / 100];
    const double reach = near_high / 2 - near_low / 2;
    const double least = near_low - sorted[0] > reach ? near_low : sorted[0];
    const double most = sorted[count - 1] - near_high > reach ? near_high : sorted[count - 1];
    *low = fmin(*low, fmin(least, histogram->mean));
    *high = fmax(*high, fmax(most, histogram->mean));
}

/* Returns the number of costs that are off the axis. */
static size_t fill(struct histogram *histogram, size_t count, const struct axis *axis, size_t bins,
                   double *tallest)
{
    const double width = (axis->high - axis->low) / (double)bins;
    size_t outside = 0;
    for (size_t i = 0; i < count; i++) {
        const double bin = floor((histogram->sorted[i] - axis->low) / width);
        if (bin >= 0 && bin < (double)bins) {
            *tallest = fmax(*tallest, ++histogram->heights[(size_t)bin]);
        } else {
            outside++;
        }
    }
    return outside;
}

/* Draws the outline of the bars, a line at the mean, and a row of the key at `key`. */
static void draw(const struct chart *chart, const struct histogram *histogram, size_t bins,
                 struct box key, const char *style)
{
    const struct box *area = &chart->area;
    const double bottom = area->top + area->height;
    fprintf(chart->svg, "<path class=\"bars %s\" d=\"M%.1f %.1fh26v12h-26zM%.1f %.1f", style,
            key.left, key.top, area->left, bottom);
    for (size_t bin = 0; bin < bins; bin++) {
        fprintf(chart->svg, "V%.1fH%.1f", chart_y(chart, histogram->heights[bin]),
                area->left + area->width * (double)(bin + 1) / (double)bins);
    }
    fprintf(chart->svg, "V%.1f\"/>\n<path class=\"mean %s\" d=\"M%.1f %.1fV%.1f\"/>\n", bottom,
            style, chart_x(chart, histogram->mean), area->top, bottom);
    svg_text(chart->svg, key.left + 32, key.top + 10, "left", HUGE_VAL, "%s: mean %.6g", style,
             histogram->mean);
}

void panel_draw_costs(FILE *svg, struct box box, const struct costs *costs, double mean,
                      double baseline_mean, const char *title)
{
    struct histogram histograms[] = {{.sorted = costs->control, .mean = mean},
                                     {.sorted = costs->baseline, .mean = baseline_mean}};
    const size_t count = costs->baseline != NULL ? 2 : 1;
    const size_t paths = costs->paths;
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (size_t i = 0; i < count; i++) {
        widen(&histograms[i], paths, &low, &high);
    }
    char label[LABEL_SIZE] = "cost of a path";
    struct chart chart = {.svg = svg, .x = axis_around(low, high, 0.02, label)};

    const size_t bins = (size_t)fmin(MAX_BINS - 1, 2 * sqrt((double)paths) + 8) | 1;
    double tallest = 4;
    size_t outside = 0;
    for (size_t i = 0; i < count; i++) {
        outside += fill(&histograms[i], paths, &chart.x, bins, &tallest);
        low = fmin(low, histograms[i].sorted[0]);
        high = fmax(high, histograms[i].sorted[paths - 1]);
    }
    if (outside > 0) {
        snprintf(label, sizeof label,
                 "cost of a path (%zu off the scale; all lie from %.4g to %.4g)", outside, low,
                 high);
    }
    chart.y = axis_around(0, 1.1 * tallest, 0, "paths");
    chart_draw_frame(&chart, box, title);

    /* The key goes on the side that is further from the bulk of the costs. */
    const struct box *area = &chart.area;
    const bool on_left = chart_x(&chart, costs->control[paths / 2]) > area->left + area->width / 2;
    const double left = area->left + (on_left ? 12 : area->width - KEY_WIDTH);
    for (size_t i = 0; i < count; i++) {
        draw(&chart, &histograms[i], bins,
             (struct box){.left = left, .top = area->top + 6 + 20 * (double)i},
             i == 0 ? "control" : "baseline");
    }
}
