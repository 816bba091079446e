/* Paths have their own grids, so each is read off at common times before quantiles are taken. */
#include "plot/fan.h"

#include <stdlib.h>
#include <string.h>

#include "progress.h"

enum {
    MAX_PATHS = 400,
    MAX_TOTAL_POINTS = 2000000
};

static const double probabilities[QUANTILE_COUNT] = {0.05, 0.25, 0.5, 0.75, 0.95};

static int compare_numbers(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void sort_numbers(double *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, compare_numbers);
}

static double blend(double from, double to, double weight)
{
    return from == to ? from : (1 - weight) * from + weight * to;
}

/* A quantile of `count` > 0 sorted numbers, by linear interpolation. */
static double sorted_quantile(const double *sorted, size_t count, double probability)
{
    const double position = probability * (double)(count - 1);
    const size_t below = (size_t)position;
    return blend(sorted[below], sorted[below + (below + 1 < count)], position - (double)below);
}

static double grid_time(const struct fans *fans, double horizon, size_t index)
{
    return horizon * ((double)index / (double)(fans->grid - 1));
}

/* Spreads `kept` samples evenly over `points`, the first and the last among them. */
static size_t kept_sample(size_t index, size_t kept, size_t points)
{
    return kept > 1 ? (size_t)((uint64_t)index * (points - 1) / (kept - 1)) : 0;
}

static void keep_trace(const struct trajectory *path, const double *values, size_t pitch,
                       struct trace *trace)
{
    trace->points = smaller(path->points, FAN_TRACE_POINTS);
    for (size_t i = 0; i < trace->points; i++) {
        const size_t sample = kept_sample(i, trace->points, path->points);
        trace->times[i] = path->times[sample];
        trace->values[i] = values[sample * pitch];
    }
}

/* Thins one side of the limits as keep_trace() does a path. */
static void keep_bound(const struct job *job, const struct fan *fan, size_t side,
                       struct trace *trace)
{
    const double *limits =
        fan->quantity == QUANTITY_NOISE
            ? NULL
            : siglq_control_get_limits(job->control, quantity_variable(fan->quantity),
                                       fan->component);
    const size_t steps = siglq_control_get_steps(job->control);
    trace->points = limits != NULL ? smaller(steps + 1, FAN_TRACE_POINTS) : 0;
    for (size_t i = 0; i < trace->points; i++) {
        const size_t sample = kept_sample(i, trace->points, steps + 1);
        trace->times[i] = siglq_control_get_horizon(job->control) * (double)sample / (double)steps;
        trace->values[i] = limits[2 * sample + side];
    }
}

/* Writes a path's value at each time of the grid, as many entries apart as there are paths. */
static void resample(const struct fans *fans, const struct trajectory *path, const double *values,
                     size_t pitch, bool held, double *samples)
{
    const double *times = path->times;
    const double horizon = times[path->points - 1];
    size_t step = 0;
    for (size_t i = 0; i < fans->grid; i++) {
        const double time = grid_time(fans, horizon, i);
        while (step + 2 < path->points && times[step + 1] <= time + 1e-12 * horizon) {
            step++;
        }
        const double weight = held ? 0 : (time - times[step]) / (times[step + 1] - times[step]);
        samples[i * fans->paths] =
            blend(values[step * pitch], values[(step + 1) * pitch], weight > 0 ? weight : 0);
    }
}

static void take_quantiles(const struct fans *fans, struct fan *fan, double *samples,
                           double horizon)
{
    const size_t paths = fans->paths;
    for (size_t i = 0; i < fans->grid; i++) {
        sort_numbers(samples + i * paths, paths);
        for (size_t level = 0; level < QUANTILE_COUNT; level++) {
            struct trace *trace = &fan->quantiles[level];
            trace->points = fans->grid;
            trace->times[i] = grid_time(fans, horizon, i);
            trace->values[i] = sorted_quantile(samples + i * paths, paths, probabilities[level]);
        }
    }
}

static void choose_fans(const struct job *job, const struct trajectory *path, struct fans *fans)
{
    const siglq_driver *driver = path->driver;
    const size_t affordable = FAN_TRACES + MAX_TOTAL_POINTS / siglq_driver_get_max_points(driver);
    memcpy(fans->dimensions, path->dimensions, sizeof fans->dimensions);
    fans->paths = smaller(siglq_driver_get_paths(driver), smaller(MAX_PATHS, affordable));
    fans->traces = smaller(fans->paths, FAN_TRACES);
    /* Between the samples that even paths share, interpolation would narrow the bands. */
    const bool even =
        job->options.given[FLAG_PATHS] == NULL || siglq_control_get_steps(job->control) > 0;
    fans->grid = even ? smaller(siglq_driver_get_max_points(driver), FAN_GRID) : FAN_GRID;
    fans->count = 0;
    for (enum quantity quantity = 0; quantity < QUANTITY_KINDS; quantity++) {
        for (size_t i = 0; i < smaller(fans->dimensions[quantity], FAN_COMPONENTS); i++) {
            struct fan *fan = &fans->list[fans->count++];
            fan->quantity = quantity;
            fan->component = i;
            for (size_t side = 0; side < COUNT_OF(fan->limits); side++) {
                keep_bound(job, fan, side, &fan->limits[side]);
            }
        }
    }
}

struct fans *fans_simulate(struct job *job, const siglq_driver *driver)
{
    struct fans *fans = pool_take(&job->pool, 1, sizeof *fans);
    struct trajectory path = trajectory_open(job, driver, false);
    choose_fans(job, &path, fans);
    const size_t paths = fans->paths;
    double *samples = pool_take(&job->pool, fans->count * FAN_GRID * paths, sizeof *samples);
    const double spacing = (double)siglq_driver_get_paths(driver) / (double)paths;
    for (size_t p = 0, traces = 0; p < paths; p++) {
        trajectory_simulate(&path, (size_t)((double)p * spacing));
        const bool traced = p * fans->traces >= traces * paths;
        for (size_t f = 0; f < fans->count; f++) {
            struct fan *fan = &fans->list[f];
            const double *values = path.values[fan->quantity] + fan->component;
            const size_t pitch = fans->dimensions[fan->quantity];
            resample(fans, &path, values, pitch, fan->quantity == QUANTITY_CONTROL,
                     samples + f * FAN_GRID * paths + p);
            if (traced) {
                keep_trace(&path, values, pitch, &fan->traces[traces]);
            }
        }
        traces += traced;
        progress_show(NULL, "drawing paths", (double)p / (double)paths);
    }
    for (size_t f = 0; f < fans->count; f++) {
        take_quantiles(fans, &fans->list[f], samples + f * FAN_GRID * paths,
                       siglq_driver_get_horizon(driver));
    }
    return fans;
}
