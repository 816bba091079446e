/* The data of a plot: for each quantity, a few whole paths and its quantiles over time. */
#ifndef CLI_PLOT_FAN_H
#define CLI_PLOT_FAN_H

#include "trajectory.h"

enum {
    FAN_GRID = 241,
    FAN_TRACES = 3,
    FAN_TRACE_POINTS = 501,
    FAN_COMPONENTS = 4 /* Of each kind. */
};

enum quantile {
    QUANTILE_5,
    QUANTILE_25,
    QUANTILE_50,
    QUANTILE_75,
    QUANTILE_95,
    QUANTILE_COUNT
};

struct trace {
    size_t points;
    double times[FAN_TRACE_POINTS];
    double values[FAN_TRACE_POINTS];
};

/* One component of one quantity. */
struct fan {
    enum quantity quantity;
    size_t component;
    struct trace traces[FAN_TRACES];
    struct trace quantiles[QUANTILE_COUNT];
    struct trace limits[2]; /* Lower and upper: infinite where there is none, or with no points. */
};

struct fans {
    size_t dimensions[QUANTITY_KINDS];
    size_t paths; /* Behind the quantiles. */
    size_t grid;  /* The times at which they are taken. */
    size_t traces;
    size_t count;
    struct fan list[QUANTITY_KINDS * FAN_COMPONENTS];
};

/* Runs the job's control on a bounded number of the driver's paths, spread evenly over them. The
 * result is the job's pool's. */
struct fans *fans_simulate(struct job *job, const siglq_driver *driver);

void sort_numbers(double *numbers, size_t count);

#endif
