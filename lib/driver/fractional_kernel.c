/* Draws fractional paths, a pair in each lane: counter-based random bits, Box and Muller's normals,
 * and a Fourier transform.
 *
 * GSL and libm offer these one number at a time, which would cost more than fitting a control to
 * the paths. Only correctly rounded operations are used here, none fused, so every instruction set
 * gives the same bits. */
#include "driver/fractional.h"

#include <Random123/threefry.h>

#include "core/vector.h"

enum {
    BATCH = 32 /* counters drawn in one loop, for the compiler to vectorise */
};

typedef struct complex_vector {
    slq_vector real;
    slq_vector imaginary;
} complex_vector;

static const uint64_t ONE = UINT64_C(0x3ff) << 52;

SLQ_INLINE slq_vector square_root(slq_vector x)
{
    SLQ_UNROLL
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        x[lane] = sqrt(x[lane]);
    }
    return x;
}

/* The middle of one of 2^52 equal parts of (0, 1), chosen by the top bits. */
SLQ_INLINE slq_vector uniform(slq_bits bits)
{
    return (slq_vector)(bits >> 12 | ONE) - (1 - 0x1p-53);
}

/* With x = 2^e m and m within a factor sqrt(2) of 1, log x = e log 2 + 2 atanh((m - 1) / (m + 1)).
 */
SLQ_INLINE slq_vector logarithm(slq_vector x)
{
    const slq_bits biased = ((slq_bits)x + (ONE - (slq_bits)slq_splat(M_SQRT1_2))) >> 52;
    const slq_vector exponent =
        (slq_vector)(biased | (slq_bits)slq_splat(0x1p52)) - (0x1p52 + 1023);
    const slq_vector mantissa = (slq_vector)((slq_bits)x - (biased << 52) + ONE);
    const slq_vector ratio = (mantissa - 1) / (mantissa + 1);
    slq_vector series = slq_splat(2.0 / 19);
    SLQ_UNROLL
    for (int k = 17; k > 0; k -= 2) {
        series = series * (ratio * ratio) + 2.0 / k;
    }
    return exponent * M_LN2 + ratio * series;
}

/* For |x| <= pi / 4. */
SLQ_INLINE slq_vector sine(slq_vector x)
{
    double term = -1.0 / 1307674368000; /* -1 / 15! */
    slq_vector series = slq_splat(term);
    SLQ_UNROLL
    for (int k = 15; k > 1; k -= 2) {
        term *= -k * (k - 1);
        series = series * (x * x) + term;
    }
    return x * series;
}

/* Two independent normals of standard deviation `amplitude`. The angle is drawn in a quarter of the
 * circle, and its two lowest bits reflect that onto the other three. */
SLQ_INLINE complex_vector normal_pair(slq_bits radial, slq_bits angular, double amplitude)
{
    const slq_vector length = amplitude * square_root(-2 * logarithm(uniform(radial)));
    const slq_vector radius = (slq_vector)((slq_bits)length ^ angular << 63);
    const slq_vector up = sine((uniform(angular) - 0.5) * M_PI_2);
    const slq_vector along = square_root(1 - up * up);
    const slq_bits swap = -(angular >> 1 & 1);
    return (complex_vector){radius * slq_select(swap, up, along),
                            radius * slq_select(swap, along, up)};
}

/* Entries 2j and 2j + 1 of a pair's spectrum come from the counter (j, pair, component). */
static void draw_spectrum(const slq_embedding *embedding, uint64_t first_pair, uint64_t component,
                          complex_vector *spectrum)
{
    const threefry4x64_key_t key = {{embedding->seed, 0, 0, 0}};
    const size_t counters = embedding->size / 2;
    for (size_t first = 0; first < counters; first += BATCH / SLQ_LANES) {
        _Alignas(slq_bits) uint64_t bits[4][BATCH];
        for (uint64_t i = 0; i < BATCH; i++) {
            const threefry4x64_ctr_t counter = {
                {first + i / SLQ_LANES, first_pair + i % SLQ_LANES, component, 0}};
            const threefry4x64_ctr_t random = threefry4x64(counter, key);
            for (size_t k = 0; k < 4; k++) {
                bits[k][i] = random.v[k];
            }
        }
        for (size_t j = 0; j < BATCH / SLQ_LANES && first + j < counters; j++) {
            for (size_t half = 0; half < 2; half++) {
                const size_t at = 2 * (first + j) + half;
                spectrum[at] = normal_pair(((const slq_bits *)bits[2 * half])[j],
                                           ((const slq_bits *)bits[2 * half + 1])[j],
                                           embedding->amplitudes[at]);
            }
        }
    }
}

/* (a, b) = (a + w b, a - w b), for w = real + i imaginary. */
SLQ_INLINE void butterfly(complex_vector *a, complex_vector *b, double real, double imaginary)
{
    const complex_vector turned = {b->real * real - b->imaginary * imaginary,
                                   b->real * imaginary + b->imaginary * real};
    *b = (complex_vector){a->real - turned.real, a->imaginary - turned.imaginary};
    *a = (complex_vector){a->real + turned.real, a->imaginary + turned.imaginary};
}

/* The Fourier transform, in place, from bit-reversed to natural order: two halvings a pass, depth
 * first to stay in cache. The roots of unity of this size are `spacing` doubles apart. */
static void transform(complex_vector *x, size_t size, const double *twiddles, size_t spacing)
{
    if (size == 2) {
        butterfly(&x[0], &x[1], 1, 0);
    }
    const size_t quarter = size / 4;
    for (size_t part = 0; part < 4 && quarter > 1; part++) {
        transform(x + part * quarter, quarter, twiddles, 4 * spacing);
    }
    for (size_t k = 0; k < quarter; k++) {
        const double *inner = twiddles + 2 * k * spacing;
        const double *outer = twiddles + k * spacing;
        complex_vector v[4] = {x[k], x[k + quarter], x[k + 2 * quarter], x[k + 3 * quarter]};
        butterfly(&v[0], &v[1], inner[0], inner[1]);
        butterfly(&v[2], &v[3], inner[0], inner[1]);
        butterfly(&v[0], &v[2], outer[0], outer[1]);
        butterfly(&v[1], &v[3], outer[1], -outer[0]);
        SLQ_UNROLL
        for (size_t part = 0; part < 4; part++) {
            x[k + part * quarter] = v[part];
        }
    }
}

static void draw(const slq_embedding *embedding, uint64_t first_pair, double *paths,
                 double *scratch)
{
    const size_t noises = embedding->noises;
    complex_vector *increments = (complex_vector *)scratch;
    slq_vector *evens = (slq_vector *)paths;
    slq_vector *odds = evens + (embedding->steps + 1) * noises;
    for (size_t d = 0; d < noises; d++) {
        draw_spectrum(embedding, first_pair, d, increments);
        transform(increments, embedding->size, embedding->twiddles, 2);
        complex_vector sum = {slq_splat(0), slq_splat(0)};
        for (size_t i = 0; i <= embedding->steps; i++) {
            evens[i * noises + d] = sum.real;
            odds[i * noises + d] = sum.imaginary;
            sum.real += increments[i].real;
            sum.imaginary += increments[i].imaginary;
        }
    }
}

const slq_fractional_kernel SLQ_KERNEL(slq_fractional_kernel) = {SLQ_LANES, draw};
