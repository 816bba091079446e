/* One core's peak rate of fused multiply-adds. */
#include "bench.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum {
    CHAINS = 12, /* independent, to cover the latency of two pipes */
    ROUNDS = 2000000
};

/* `seed` holds a factor, and then receives the outcome, so that the work cannot be left out. */
#define RUN_CHAINS(type, fused, seed)                                                              \
    type sums[CHAINS];                                                                             \
    const type factor = *(double *)(seed) - (type){0};                                             \
    for (int i = 0; i < CHAINS; i++) {                                                             \
        sums[i] = factor * (double)i;                                                              \
    }                                                                                              \
    for (int round = 0; round < ROUNDS; round++) {                                                 \
        _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++)                                  \
        {                                                                                          \
            sums[i] = fused(sums[i], factor, factor);                                              \
        }                                                                                          \
    }                                                                                              \
    for (int i = 0; i < CHAINS; i++) {                                                             \
        ((double *)(seed))[1] += sums[i][0];                                                       \
    }

typedef double pair __attribute__((vector_size(16)));
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))

static void chains_portable(void *seed)
{
    RUN_CHAINS(pair, MULTIPLY_ADD, seed);
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) static void chains_avx2(void *seed)
{
    RUN_CHAINS(__m256d, _mm256_fmadd_pd, seed);
}

__attribute__((target("avx512f"))) static void chains_avx512(void *seed)
{
    RUN_CHAINS(__m512d, _mm512_fmadd_pd, seed);
}
#endif

double fma_peak(void)
{
    void (*chains)(void *) = chains_portable;
    double lanes = 2;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f")) {
        chains = chains_avx512;
        lanes = 8;
    } else if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        chains = chains_avx2;
        lanes = 4;
    }
#endif
    double seed[2] = {0.5, 0};
    return lanes * CHAINS * ROUNDS / best_seconds(chains, seed);
}
