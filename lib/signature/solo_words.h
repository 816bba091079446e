/* The part of the solo kernel that writes a signature in word order: from a state, or for one or
 * two steps, which would not repay a state, from their increments. */
#ifndef SLQ_SIGNATURE_SOLO_WORDS_H
#define SLQ_SIGNATURE_SOLO_WORDS_H

#include "signature/solo_form.h"

/* A multiple of a run of consecutive words. */
typedef struct term {
    double factor;
    const double *words;
} term;

FORM_INLINE void write_vector(const term *terms, size_t count, size_t at, double *to)
{
    slq_vector sum = terms[0].factor * slq_load(terms[0].words + at);
    if (count > 1) {
        sum = SLQ_FMA(slq_splat(terms[1].factor), slq_load(terms[1].words + at), sum);
    }
    slq_store(to + at, sum);
}

/* Writes the sum of one or two terms of `size` words. */
FORM_INLINE void write_run(const term *terms, size_t count, size_t size, double *to)
{
    /* Two vectors for one word more would wait longer on the stores before than single words do. */
    if (size < SLQ_LANES || size == SLQ_LANES + 1) {
        for (size_t w = 0; w < size; w++) {
            const double first = terms[0].factor * terms[0].words[w];
            to[w] = count > 1 ? first + terms[1].factor * terms[1].words[w] : first;
        }
        return;
    }
    /* A long run gains more from aligned stores than it loses by one store more. */
    const size_t excess = size > 4 * (size_t)SLQ_LANES ? (uintptr_t)to / sizeof *to % SLQ_LANES : 0;
    write_vector(terms, count, 0, to);
    UNROLL_NEVER
    for (size_t at = SLQ_LANES - excess; at + SLQ_LANES < size; at += SLQ_LANES) {
        write_vector(terms, count, at, to);
    }
    write_vector(terms, count, size - SLQ_LANES, to);
}

/* Writes the levels 2 to `level` of exp(x), whose level 1 is x, and is in place. */
FORM_INLINE void write_exponential(size_t letters, size_t level, double *x)
{
    double *shorter = x;
    size_t size = letters;
    UNROLL_SMALL
    for (size_t n = 2; n <= level; n++) {
        for (size_t a = 0; a < letters; a++) {
            const term multiple = {x[a] * (1 / (double)n), shorter};
            write_run(&multiple, 1, size, shorter + (1 + a) * size);
        }
        shorter += size;
        size *= letters;
    }
}

/* Writes the levels from 2 on of exp(x) exp(y), where x is at level 1 and y starts the scratch.
 * With E = exp(y), level n is
 *
 *     E_n + x (E_(n-1) + x (... (E_1 + x / n) ...) / 2),     where E_j = y E_(j-1) / j.
 *
 * The top level is written once and never read, which is most of the work. */
FORM_INLINE void write_corner(form sizes, double *signature, double *scratch)
{
    const size_t letters = sizes.letters;
    double *x = signature + 1;
    double *y = scratch;
    double *sums = y + slq_words(letters, sizes.level - 1);
    write_exponential(letters, sizes.level - 1, y);
    UNROLL_SMALL
    for (size_t n = 2; n <= sizes.level; n++) {
        for (size_t a = 0; a < letters; a++) {
            sums[a] = y[a] + x[a] * (1 / (double)n);
        }
        size_t start = 0;
        size_t size = letters;
        UNROLL_SMALL
        for (size_t j = 2; j <= n; j++) {
            double *longer = (j < n ? sums : signature + 1) + start + size;
            for (size_t a = 0; a < letters; a++) {
                const term terms[] = {{y[a] * (1 / (double)j), y + start},
                                      {x[a] * (1 / (double)(n + 1 - j)), sums + start}};
                write_run(terms, 2, size, longer + a * size);
            }
            start += size;
            size *= letters;
        }
    }
}

/* Writes the words of a state with a row for each node, from level 1 on. */
FORM_INLINE void write_state(form sizes, const slq_solo *solo, const double *state, double *words)
{
    const double *units = solo->weights.units;
    const size_t *order = solo->order;
    const size_t pitch = count_groups(sizes) * SLQ_LANES;
    size_t size = 1;
    UNROLL_SMALL
    for (size_t k = 0; k < sizes.stem_length; k++) {
        size *= sizes.letters;
        write_run(&(term){units[sizes.level - 1 - k], state + k * pitch}, 1, size, words);
        words += size;
    }
    size_t runs = 1;
    for (size_t height = sizes.level - sizes.stem_length; height-- > 0;) {
        const double unit = units[height];
        runs *= sizes.letters;
        for (size_t i = 0; i < runs; i++, words += size) {
            write_run(&(term){unit, state + *order++ * pitch}, 1, size, words);
        }
    }
}

#endif
