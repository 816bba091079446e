/* The two kinds of panel. */
#ifndef CLI_PLOT_PANELS_H
#define CLI_PLOT_PANELS_H

#include "plot/chart.h"
#include "plot/fan.h"

/* Quantile bands, the median, the first `traces` sample paths, and the limits that lie near them.
 * `symbol` labels the values. */
void panel_draw_fan(FILE *svg, struct box box, const struct fan *fan, size_t traces,
                    const char *title, const char *symbol);

/* A histogram of sorted costs, with the baseline's over it, and their means. */
void panel_draw_costs(FILE *svg, struct box box, const struct costs *costs, double mean,
                      double baseline_mean, const char *title);

#endif
