/* The vector type of a kernel. A file named *_kernel.c is compiled once for each instruction set,
 * and names what it exports with SLQ_KERNEL(). A lane usually holds one path. */
#ifndef SLQ_CORE_VECTOR_H
#define SLQ_CORE_VECTOR_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(SLQ_BUILD_AVX512)
#include <immintrin.h>
#define SLQ_KERNEL(name) name##_avx512
#define SLQ_LANES 8
#define SLQ_REGISTERS 32
#define SLQ_EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define SLQ_ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define SLQ_FMA(a, b, c) _mm512_fmadd_pd(a, b, c)
#define SLQ_LARGER(a, b) _mm512_max_pd(a, b)
#elif defined(SLQ_BUILD_AVX2)
#include <immintrin.h>
#define SLQ_KERNEL(name) name##_avx2
#define SLQ_LANES 4
#define SLQ_REGISTERS 16
#define SLQ_EVEN_LANES 0, 2, 4, 6
#define SLQ_ODD_LANES 1, 3, 5, 7
#define SLQ_FMA(a, b, c) _mm256_fmadd_pd(a, b, c)
#define SLQ_LARGER(a, b) _mm256_max_pd(a, b)
#else
#define SLQ_KERNEL(name) name##_portable
#define SLQ_LANES 2
#define SLQ_REGISTERS 16
#define SLQ_EVEN_LANES 0, 2
#define SLQ_ODD_LANES 1, 3
#define SLQ_FMA(a, b, c) ((a) * (b) + (c))
#define SLQ_LARGER(a, b) slq_select((slq_bits)((a) > (b)), a, b)
#endif

/* Both may alias the arrays of doubles that the rest of the library allocates for them. */
typedef double slq_vector __attribute__((vector_size(8 * SLQ_LANES), may_alias));
typedef uint64_t slq_bits __attribute__((vector_size(8 * SLQ_LANES), may_alias));

#ifdef __clang__
#define SLQ_SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define SLQ_SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (slq_bits){lanes})
#endif

/* Before a loop of a fixed, small count whose arrays must stay in registers. */
#define SLQ_UNROLL _Pragma("GCC unroll 16")
#define SLQ_INLINE static inline __attribute__((always_inline))

SLQ_INLINE slq_vector slq_splat(double value)
{
    return value - (slq_vector){0};
}

/* Loads from an address of any alignment. */
SLQ_INLINE slq_vector slq_load(const double *values)
{
    slq_vector vector;
    memcpy(&vector, values, sizeof vector);
    return vector;
}

/* Lane i is values[indices[i]]. The indices are below `count`, but two vectors may be read. */
SLQ_INLINE slq_vector slq_pick(const double *values, size_t count, slq_bits indices)
{
#ifdef SLQ_BUILD_AVX512
    if (count <= SLQ_LANES) {
        return _mm512_permutexvar_pd((__m512i)indices, slq_load(values));
    }
    if (count <= 2 * (size_t)SLQ_LANES) {
        return _mm512_permutex2var_pd(slq_load(values), (__m512i)indices,
                                      slq_load(values + SLQ_LANES));
    }
#endif
    (void)count;
    slq_vector picked = {0};
    SLQ_UNROLL
    for (size_t lane = 0; lane < SLQ_LANES; lane++) {
        picked[lane] = values[indices[lane]];
    }
    return picked;
}

/* The even lanes of a and then of b. */
SLQ_INLINE slq_vector slq_evens(slq_vector a, slq_vector b)
{
    return SLQ_SHUFFLE(a, b, SLQ_EVEN_LANES);
}

SLQ_INLINE slq_vector slq_odds(slq_vector a, slq_vector b)
{
    return SLQ_SHUFFLE(a, b, SLQ_ODD_LANES);
}

/* a where `mask` is all ones, and b where it is zero. */
SLQ_INLINE slq_vector slq_select(slq_bits mask, slq_vector a, slq_vector b)
{
    return (slq_vector)((mask & (slq_bits)a) | (~mask & (slq_bits)b));
}

SLQ_INLINE slq_vector slq_abs(slq_vector a)
{
    return (slq_vector)((slq_bits)a & (UINT64_MAX >> 1));
}

SLQ_INLINE slq_vector slq_larger(slq_vector a, slq_vector b)
{
    return SLQ_LARGER(a, b);
}

SLQ_INLINE double slq_sum_lanes(slq_vector a)
{
    SLQ_UNROLL
    for (int width = SLQ_LANES; width > 1; width /= 2) {
        a = slq_evens(a, a) + slq_odds(a, a);
    }
    return a[0];
}

SLQ_INLINE double slq_largest_lane(slq_vector a)
{
    SLQ_UNROLL
    for (int width = SLQ_LANES; width > 1; width /= 2) {
        a = slq_larger(slq_evens(a, a), slq_odds(a, a));
    }
    return a[0];
}

SLQ_INLINE void slq_transpose(slq_vector rows[SLQ_LANES])
{
    SLQ_UNROLL
    for (int width = SLQ_LANES; width > 1; width /= 2) {
        slq_vector next[SLQ_LANES];
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_LANES / 2; i++) {
            next[i] = slq_evens(rows[2 * i], rows[2 * i + 1]);
            next[i + SLQ_LANES / 2] = slq_odds(rows[2 * i], rows[2 * i + 1]);
        }
        SLQ_UNROLL
        for (size_t i = 0; i < SLQ_LANES; i++) {
            rows[i] = next[i];
        }
    }
}

SLQ_INLINE void slq_clear(slq_vector *vectors, size_t count)
{
    memset(vectors, 0, count * sizeof *vectors);
}

#endif
