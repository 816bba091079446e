/* Each job counts what it will make, takes the memory for it, and goes over the rows again. */
#include "csv/pieces.h"

#include <math.h>

enum {
    MAX_SAMPLES = 1000000000
};

static bool starts_piece(const struct history *history, size_t row, double max_gap)
{
    return row == 0 || (max_gap > 0 && history->times[row] - history->times[row - 1] > max_gap);
}

bool pieces_cut(struct history *history, double max_gap)
{
    size_t count = 0;
    for (size_t row = 0; row < history->rows; row++) {
        count += starts_piece(history, row, max_gap);
    }
    history->pieces = pool_take(history->pool, count + 1, sizeof *history->pieces);
    if (history->pieces == NULL) {
        return false;
    }
    for (size_t row = 0; row < history->rows; row++) {
        if (starts_piece(history, row, max_gap)) {
            history->pieces[history->piece_count++] = row;
        }
    }
    history->pieces[count] = history->rows;
    return true;
}

/* The multiples of `every` within the rows from `first` to before `end`. */
struct grid {
    const struct history *history;
    double every;
    size_t first;
    size_t end;
    double start;
    double count;
};

/* The time on which the multiples are counted. Longer steps than an hour follow the clock on the
 * wall. Shorter ones keep to the piece's first zone, so that an hour that repeats is sampled twice.
 */
static double grid_time(const struct grid *grid, size_t row)
{
    const struct history *history = grid->history;
    const size_t zoned = grid->every > HOUR ? row : grid->first;
    return history->times[row] + (history->zones != NULL ? history->zones[zoned] : 0);
}

static struct grid lay_grid(const struct history *history, size_t piece, double every)
{
    struct grid grid = {history, every, history->pieces[piece], history->pieces[piece + 1], 0, 0};
    const double lowest = ceil(grid_time(&grid, grid.first) / every);
    grid.start = lowest * every;
    grid.count = fmax(floor(grid_time(&grid, grid.end - 1) / every) - lowest + 1, 0);
    return grid;
}

static void sample_piece(const struct grid *grid, struct history *result)
{
    const struct history *history = grid->history;
    const siglq_transform *transforms = history->observation->transforms;
    const size_t noises = history->observation->noises;
    size_t next = grid->first;
    for (size_t i = 0; i < (size_t)grid->count; i++, result->rows++) {
        const double time = grid->start + (double)i * grid->every;
        const size_t fresh = next;
        while (next < grid->end && (next == grid->first || grid_time(grid, next) <= time)) {
            next++;
        }
        const size_t last = next - 1;
        for (size_t noise = 0; noise < noises; noise++) {
            double value = 0;
            for (size_t row = transforms[noise] == SIGLQ_TRANSFORM_SUM ? fresh : last; row <= last;
                 row++) {
                value += history->values[row * noises + noise];
            }
            result->values[result->rows * noises + noise] = value;
        }
        result->times[result->rows] =
            time - grid_time(grid, last) + history_wall_time(history, last);
    }
}

bool pieces_resample(struct history *history, double every)
{
    struct pool *pool = history->pool;
    const size_t noises = history->observation->noises;
    double rows = 0;
    for (size_t piece = 0; piece < history->piece_count; piece++) {
        rows += lay_grid(history, piece, every).count;
    }
    if (rows > MAX_SAMPLES) {
        return REFUSE(pool->session,
                      "--every would make %.3g rows, over the limit of %d; give a longer duration, "
                      "or leave the gaps out with --max-gap",
                      rows, MAX_SAMPLES);
    }
    struct history result = *history;
    result.rows = 0;
    result.zones = NULL;
    result.values = pool_take(pool, (size_t)rows, noises * sizeof *result.values);
    result.times = pool_take(pool, (size_t)rows, sizeof *result.times);
    if (result.times == NULL) {
        return false;
    }
    for (size_t piece = 0; piece < history->piece_count; piece++) {
        const struct grid grid = lay_grid(history, piece, every);
        result.pieces[piece] = result.rows;
        sample_piece(&grid, &result);
    }
    result.pieces[result.piece_count] = result.rows;
    pool_drop(pool, history->values);
    pool_drop(pool, history->times);
    pool_drop(pool, history->zones);
    *history = result;
    return true;
}
