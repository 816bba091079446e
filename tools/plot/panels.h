/* The kinds of panel. */
#ifndef CLI_PLOT_PANELS_H
#define CLI_PLOT_PANELS_H

#include "plot/chart.h"
#include "plot/fan.h"

/* Widens a range to hold a trace. */
void trace_widen(const struct trace *trace, double *low, double *high);

/* Draws a line, or with a `lower` trace the band between the two. A `held` value makes steps. */
void trace_draw(const struct chart *chart, const char *style, const struct trace *trace,
                const struct trace *lower, bool held);

/* Quantile bands, the median, the first `traces` sample paths, and the limits that lie near them.
 * `symbol` labels the values. */
void panel_draw_fan(FILE *svg, struct box box, const struct fan *fan, size_t traces,
                    const char *title, const char *symbol);

/* A histogram of sorted costs, with the baseline's over it, and their means. */
void panel_draw_costs(FILE *svg, struct box box, const struct costs *costs, double mean,
                      double baseline_mean, const char *title);

/* The running total of minus the costs, which are in the order of time, and the baseline's. */
void panel_draw_earnings(FILE *svg, struct box box, const struct costs *costs, const char *title);

#endif
