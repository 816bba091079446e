/* Cholesky's method with pivoting, on a Gram matrix with a unit diagonal. The words of time are
 * taken first, so that the others are measured apart from what a baseline can do. */
#include "descent/whitening.h"

#include "core/blas.h"
#include "core/check.h"

static const double LEAST_PIVOT = 1e-12;

/* Every diagonal entry starts at 1, so ties are common. The earlier feature wins them, whatever
 * rounding does, and so the units of the noise do not change the choice. */
static const double CLEARLY_LARGER = 1.001;

/* The feature with most left of its diagonal entry, or their count if none has enough. */
static size_t find_pivot(const slq_features *features, const double *left, bool time)
{
    size_t pivot = features->count;
    double largest = LEAST_PIVOT;
    for (size_t i = 0; i < features->count; i++) {
        if (slq_feature_is_time(features, i) == time && left[i] > largest) {
            largest = CLEARLY_LARGER * left[i];
            pivot = i;
        }
    }
    return pivot;
}

/* Makes row `rank` of the factor, whose columns are still in the order of the features. */
static void eliminate(size_t count, const double *gram, size_t pitch, const double *sizes,
                      size_t pivot, size_t rank, double *rows, double *left)
{
    double *row = rows + rank * count;
    for (size_t j = 0; j < count; j++) {
        const double entry = gram[slq_min(pivot, j) * pitch + slq_max(pivot, j)];
        row[j] = sizes[j] > 0 ? entry / sizes[pivot] / sizes[j] : 0;
    }
    for (size_t earlier = 0; earlier < rank; earlier++) {
        slq_add_scaled(count, -rows[earlier * count + pivot], rows + earlier * count, row);
    }
    slq_scale(count, 1 / sqrt(left[pivot]), row);
    for (size_t j = 0; j < count; j++) {
        left[j] -= row[j] * row[j];
    }
    left[pivot] = 0;
}

siglq_status slq_whitening_create(siglq_context *context, slq_arena *arena,
                                  const slq_features *features, double *gram, size_t pitch,
                                  slq_whitening *whitening)
{
    const size_t count = features->count;
    SLQ_ARENA(scratch);
    double *rows = SLQ_NEW(&scratch, (count + 2) * count, double);
    slq_whitening self = {.pivots = SLQ_NEW(arena, count, size_t), .factor = gram};
    self.sizes = SLQ_NEW(arena, count, double);
    SLQ_TRY(slq_arena_check(context, &scratch));
    SLQ_TRY(slq_arena_check(context, arena));
    double *sizes = rows + count * count;
    double *left = sizes + count;
    for (size_t i = 0; i < count; i++) {
        sizes[i] = sqrt(gram[i * pitch + i]);
        left[i] = sizes[i] > 0;
    }
    SLQ_TRY(slq_check_result(context, "a feature", sizes, count));

    for (int time = 1; time >= 0; time--) {
        size_t pivot = 0;
        while ((pivot = find_pivot(features, left, time)) < count) {
            if (self.rank % 256 == 255) {
                SLQ_TRY(slq_progress(context, "whitening", (double)self.rank / (double)count));
            }
            eliminate(count, gram, pitch, sizes, pivot, self.rank, rows, left);
            self.sizes[self.rank] = sizes[pivot];
            self.pivots[self.rank++] = pivot;
        }
        self.time_rank = time ? self.rank : self.time_rank;
    }
    for (size_t i = 0; i < self.rank; i++) {
        for (size_t j = i; j < self.rank; j++) {
            self.factor[i * self.rank + j] = rows[i * count + self.pivots[j]];
        }
    }
    *whitening = self;
    return SIGLQ_OK;
}
