/* Fractional Brownian motion by the method of Davies and Harte. The increments' covariance,
 *
 *     c(k) = (|k + 1|^2H - 2 |k|^2H + |k - 1|^2H) / 2,
 *
 * embeds in a circulant matrix whose eigenvalues, its Fourier transform, are never negative. */
#include "driver/fractional.h"

#include <math.h>
#include <string.h>

#include <gsl/gsl_fft_real.h>

#include "core/check.h"
#include "core/limit.h"
#include "driver/source.h"

enum {
    MOST_STEPS = 1 << 26
};

typedef struct reader {
    const slq_fractional_kernel *kernel;
    size_t first_pair; /* of those drawn last */
    double *paths;
    double *scratch;
} reader;

double slq_fractional_covariance(double hurst, size_t lag)
{
    if (lag < 2) {
        return lag == 0 ? 1 : expm1((2 * hurst - 1) * M_LN2);
    }
    /* The plain second difference would lose lag^2 roundings. */
    const double k = (double)lag;
    return pow(k, 2 * hurst) / 2 *
           (expm1(2 * hurst * log1p(1 / k)) + expm1(2 * hurst * log1p(-1 / k)));
}

static size_t reverse_bits(size_t index, size_t size)
{
    size_t reversed = 0;
    for (; size > 1; size /= 2, index /= 2) {
        reversed = 2 * reversed + index % 2;
    }
    return reversed;
}

/* `spectrum` is scratch of the same size. */
static void fill_amplitudes(double hurst, double step, size_t size, double *spectrum,
                            double *amplitudes)
{
    for (size_t k = 0; k <= size / 2; k++) {
        spectrum[k] = slq_fractional_covariance(hurst, k);
        spectrum[(size - k) % size] = spectrum[k];
    }
    /* It allocates nothing, and fails only if the size is not a power of two. */
    (void)gsl_fft_real_radix2_transform(spectrum, 1, size);
    const double scale = pow(step, hurst);
    for (size_t k = 0; k < size; k++) {
        const double eigenvalue = fmax(spectrum[slq_min(k, size - k)], 0); /* less its rounding */
        amplitudes[reverse_bits(k, size)] = scale * sqrt(eigenvalue / (double)size);
    }
}

static void *open_reader(const siglq_context *context, slq_arena *arena, const slq_source *source)
{
    const slq_embedding *embedding = source->data;
    reader self = {.kernel = SLQ_PICK_KERNEL(context, slq_fractional_kernel),
                   .first_pair = SIZE_MAX};
    self.paths =
        SLQ_NEW(arena, 2 * source->max_points * source->noises * self.kernel->lanes, double);
    self.scratch = SLQ_NEW(arena, 2 * embedding->size * self.kernel->lanes, double);
    return slq_duplicate(arena, &self, 1, sizeof self);
}

static siglq_status read_path(siglq_context *context, const slq_source *source, void *workspace,
                              size_t index, slq_path *path)
{
    (void)context;
    const slq_embedding *embedding = source->data;
    reader *self = workspace;
    const size_t lanes = self->kernel->lanes;
    const size_t lane = index / 2 % lanes;
    if (self->first_pair != index / 2 - lane) {
        self->first_pair = index / 2 - lane;
        self->kernel->draw(embedding, self->first_pair, self->paths, self->scratch);
    }
    const size_t length = source->max_points * source->noises;
    const double *drawn = self->paths + index % 2 * length * lanes + lane;
    for (size_t i = 0; i < length; i++) {
        path->values[i] = drawn[i * lanes];
    }
    memcpy(path->times, embedding->times, source->max_points * sizeof *path->times);
    path->points = source->max_points;
    return SIGLQ_OK;
}

siglq_status siglq_driver_create_fractional(siglq_context *context, size_t noises, double horizon,
                                            double hurst, size_t steps, size_t paths, uint64_t seed,
                                            siglq_driver **driver)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(driver);
    SLQ_TRY(slq_check_noise(context, noises, horizon));
    if (!(hurst > 0 && hurst < 1)) {
        return SLQ_INVALID(context, "hurst is %g, but must lie strictly between 0 and 1", hurst);
    }
    SLQ_TRY(slq_check_range(context, "steps", steps, 1, SIZE_MAX));
    SLQ_TRY(slq_check_range(context, "paths", paths, 1, SIZE_MAX));
    if (steps > MOST_STEPS) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT, "steps is %zu, but the limit is %d", steps,
                        MOST_STEPS);
    }
    size_t size = 2;
    while (size < 2 * steps) {
        size *= 2;
    }
    const double reader_bytes =
        2 * sizeof(double) * SLQ_MAX_LANES * ((double)size + (double)(steps + 1) * (double)noises);
    SLQ_TRY(slq_check_memory(context, "sampling paths of that many steps",
                             reader_bytes + 4 * sizeof(double) * (double)size));

    SLQ_ARENA(arena);
    double *amplitudes = SLQ_NEW(&arena, size, double);
    double *twiddles = SLQ_NEW(&arena, size, double);
    double *times = SLQ_NEW(&arena, steps + 1, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    fill_amplitudes(hurst, horizon / (double)steps, size, twiddles, amplitudes);
    for (size_t k = 0; k < size / 2; k++) {
        twiddles[2 * k] = cos(2 * M_PI * (double)k / (double)size);
        twiddles[2 * k + 1] = -sin(2 * M_PI * (double)k / (double)size);
    }
    for (size_t i = 0; i <= steps; i++) {
        times[i] = slq_grid_time(horizon, steps, i);
    }

    const slq_embedding embedding = {noises, steps, size, amplitudes, twiddles, times, seed};
    const slq_source source = {.noises = noises,
                               .horizon = horizon,
                               .brownian = hurst == 0.5,
                               .hurst = hurst,
                               .even = true,
                               .data = slq_duplicate(&arena, &embedding, 1, sizeof embedding),
                               .read = read_path,
                               .open = open_reader,
                               .reader_bytes = reader_bytes,
                               .max_points = steps + 1};
    return slq_driver_create(context, &arena, &source, paths, driver);
}
