/* Cutting a history at its gaps, and resampling the pieces. */
#include "calendar/history.h"
#include "core/limit.h"

enum {
    MAX_SAMPLES = 1000000000
};

siglq_status slq_cut_pieces(siglq_context *context, slq_history *history)
{
    const double max_gap = history->calendar->max_gap;
    history->pieces = SLQ_NEW(history->scratch, max_gap > 0 ? history->rows + 1 : 2, size_t);
    SLQ_TRY(slq_arena_check(context, history->scratch));
    for (size_t row = 0; row < history->rows; row++) {
        if (row == 0 || (max_gap > 0 && history->times[row] - history->times[row - 1] > max_gap)) {
            history->pieces[history->piece_count++] = row;
        }
    }
    history->pieces[history->piece_count] = history->rows;
    return SIGLQ_OK;
}

/* The multiples of the calendar's step within the rows from `first` to before `end`. */
typedef struct grid {
    const slq_history *history;
    size_t first;
    size_t end;
    double start;
    double count;
} grid;

/* The offset of the clock on which the multiples are counted. Longer steps than an hour follow the
 * clock on the wall. Shorter ones keep to the piece's first zone, so that an hour that repeats is
 * sampled twice. */
static double grid_offset(const grid *piece, size_t row)
{
    const slq_history *history = piece->history;
    return slq_offset(history, history->calendar->every > SLQ_HOUR ? row : piece->first);
}

static double grid_time(const grid *piece, size_t row)
{
    return piece->history->times[row] + grid_offset(piece, row);
}

static grid lay_grid(const slq_history *history, size_t index)
{
    const double every = history->calendar->every;
    grid piece = {history, history->pieces[index], history->pieces[index + 1], 0, 0};
    const double lowest = ceil(grid_time(&piece, piece.first) / every);
    piece.start = lowest * every;
    piece.count = fmax(floor(grid_time(&piece, piece.end - 1) / every) - lowest + 1, 0);
    return piece;
}

/* Appends the samples of a piece to `result`, whose values are `values`. */
static void sample_piece(const grid *piece, slq_history *result, double *values)
{
    const slq_history *history = piece->history;
    const size_t columns = history->columns;
    size_t next = piece->first;
    for (size_t i = 0; i < (size_t)piece->count; i++, result->rows++) {
        const double time = piece->start + (double)i * history->calendar->every;
        const size_t fresh = next;
        while (next < piece->end && (next == piece->first || grid_time(piece, next) <= time)) {
            next++;
        }
        const size_t last = next - 1;
        for (size_t column = 0; column < columns; column++) {
            const bool sums = history->transforms[column] == SIGLQ_TRANSFORM_SUM;
            for (size_t row = sums ? fresh : last; row <= last; row++) {
                values[result->rows * columns + column] += history->values[row * columns + column];
            }
        }
        result->times[result->rows] = time - grid_offset(piece, last);
        if (result->offsets != NULL) {
            result->offsets[result->rows] = history->offsets[last];
        }
    }
}

siglq_status slq_resample(siglq_context *context, slq_history *history)
{
    double rows = 0;
    for (size_t index = 0; index < history->piece_count; index++) {
        rows += lay_grid(history, index).count;
    }
    if (rows > MAX_SAMPLES) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "resampling would make %.3g rows, over the limit of %d; take a longer "
                        "step, or leave the gaps out",
                        rows, MAX_SAMPLES);
    }
    SLQ_TRY(slq_check_memory(context, "resampling the series",
                             sizeof(double) * rows * (3 + 2 * (double)history->columns)));
    slq_history result = *history;
    double *values = SLQ_NEW(history->scratch, (size_t)rows * history->columns, double);
    SLQ_TRY(slq_arena_check(context, history->scratch));
    result.rows = 0;
    result.values = values;
    result.times = SLQ_NEW(history->kept, (size_t)rows, double);
    if (history->offsets != NULL) {
        result.offsets = SLQ_NEW(history->kept, (size_t)rows, double);
    }
    SLQ_TRY(slq_arena_check(context, history->kept));
    for (size_t index = 0; index < history->piece_count; index++) {
        const grid piece = lay_grid(history, index);
        result.pieces[index] = result.rows;
        sample_piece(&piece, &result, values);
    }
    result.pieces[result.piece_count] = result.rows;
    *history = result;
    return SIGLQ_OK;
}
