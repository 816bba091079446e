/* The arithmetic of a live tick. */
#include "control/tick.h"

#include "core/blas.h"
#include "words/words.h"

#define INLINE static inline __attribute__((always_inline))

void slq_tick_reorder(siglq_control *control)
{
    const size_t letters = control->noises + 1;
    for (size_t w = 0; w < control->words; w++) {
        size_t reversed = 0;
        for (size_t rest = w; rest > 0; rest = slq_parent(letters, rest)) {
            reversed = slq_append_letter(letters, reversed, slq_last_letter(letters, rest));
        }
        for (size_t k = 0; reversed > w && k < control->controls; k++) {
            double *theta = control->theta + k * control->words;
            const double kept = theta[w];
            theta[w] = theta[reversed];
            theta[reversed] = kept;
        }
    }
}

/* Takes Horner's partial sums for some level from the `size` words at `start` to the next longer
 * words. That level is `left` letters on. */
INLINE void lengthen(size_t letters, size_t start, size_t size, size_t left,
                     const double *restrict increment, const double *restrict from, double *to,
                     double *scratch)
{
    const double *restrict partial = scratch + start;
    double *restrict next = (left > 1 ? scratch : to) + start + size;
    for (size_t a = 0; a < letters; a++) {
        const double factor = increment[a] * (1 / (double)left);
        for (size_t w = 0; w < size; w++) {
            next[a * size + w] = from[start + size + a * size + w] + partial[w] * factor;
        }
    }
}

INLINE void pair(size_t words, const siglq_control *control, const double *signature,
                 double *output)
{
    for (size_t k = 0; k < control->controls; k++) {
        const double *theta = control->theta + k * words;
        double sums[4] = {theta[0], 0, 0, 0};
        size_t w = 1;
        for (; w + 4 <= words; w += 4) {
            for (size_t i = 0; i < 4; i++) {
                sums[i] += theta[w + i] * signature[w + i];
            }
        }
        output[k] = (sums[0] + sums[2]) + (sums[1] + sums[3]) +
                    slq_dot(words - w, theta + w, signature + w);
    }
}

static void tick_any(const siglq_control *control, const double *increment, const double *from,
                     double *to, double *scratch, double *output)
{
    const size_t letters = control->noises + 1;
    scratch[0] = 1;
    for (size_t n = 1; n <= control->level; n++) {
        for (size_t left = n, start = 0, size = 1; left > 0;
             left--, start += size, size *= letters) {
            lengthen(letters, start, size, left, increment, from, to, scratch);
        }
    }
    pair(control->words, control, to, output);
}

/* A small signature is stepped in less time than its loops take to count, so each of the commonest
 * shapes has its loops laid out by the compiler, and its partial sums in registers. */
#define DEFINE_TICK(letters, level)                                                                \
    static void tick_##letters##_##level(const siglq_control *control, const double *increment,    \
                                         const double *from, double *restrict to, double *scratch, \
                                         double *output)                                           \
    {                                                                                              \
        (void)scratch;                                                                             \
        tick_small(letters, level, control, increment, from, to, output);                          \
    }

INLINE void tick_small(size_t letters, size_t level, const siglq_control *control,
                       const double *increment, const double *from, double *to, double *output)
{
    double partial[64];
    partial[0] = 1;
#pragma GCC unroll 5
    for (size_t n = 1; n <= level; n++) {
        size_t start = 0;
        size_t size = 1;
#pragma GCC unroll 5
        for (size_t left = n; left > 0; left--) {
            lengthen(letters, start, size, left, increment, from, to, partial);
            start += size;
            size *= letters;
        }
    }
    pair(slq_words(letters, level), control, to, output);
}

/* NOLINTBEGIN(readability-non-const-parameter): slq_tick_fn sets the types */
DEFINE_TICK(2, 2)
DEFINE_TICK(2, 3)
DEFINE_TICK(2, 4)
DEFINE_TICK(2, 5)
DEFINE_TICK(3, 2)
DEFINE_TICK(3, 3)
DEFINE_TICK(3, 4)
/* NOLINTEND(readability-non-const-parameter) */

slq_tick_fn *slq_tick_choose(const siglq_control *control)
{
    static slq_tick_fn *const small[3][6] = {[1] = {[2] = tick_2_2, tick_2_3, tick_2_4, tick_2_5},
                                             [2] = {[2] = tick_3_2, tick_3_3, tick_3_4}};
    slq_tick_fn *tick =
        control->noises < 3 && control->level < 6 ? small[control->noises][control->level] : NULL;
    return tick != NULL ? tick : tick_any;
}
