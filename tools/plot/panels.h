/* The two kinds of panel. */
#ifndef CLI_PLOT_PANELS_H
#define CLI_PLOT_PANELS_H

#include "plot/chart.h"
#include "plot/fan.h"

/* Quantile bands, the median, and the first `traces` sample paths. `symbol` labels the values. */
void panel_draw_fan(FILE *svg, struct box box, const struct fan *fan, size_t traces,
                    const char *title, const char *symbol);

/* A histogram of `count` > 0 sorted costs, with their mean. */
void panel_draw_costs(FILE *svg, struct box box, const double *sorted, size_t count, double mean);

#endif
