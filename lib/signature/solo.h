/* The signature of one path, with a word in each lane.
 *
 * A word's first few letters are its stem. A word is stepped from its prefixes alone, so the words
 * of one stem need no others. Each lane takes a stem: it steps its own copy of the stem's prefixes,
 * and then the tree of words below the stem, which is alike in all lanes. The stems that share a
 * vector are a group.
 *
 * A state holds the U of weights.h, group after group. A group has a vector for each node: each
 * prefix of the stem, and then each word below it, depth first. Stems are numbered with their
 * letters as digits, the first one lowest. The state of the signature 1 is all zeros. */
#ifndef SLQ_SIGNATURE_SOLO_H
#define SLQ_SIGNATURE_SOLO_H

#include "signature/step.h"
#include "signature/weights.h"

enum {
    SLQ_LONGEST_STEM = 3,
    SLQ_SOLO_BLOCK = 4,  /* the most steps in one pass over a state */
    SLQ_SOLO_STEPS = 128 /* the most increments that are held at once */
};

typedef struct slq_solo slq_solo;

/* to = from exp(increment), for states; `to` may be `from`. All arrays but the increment are
 * aligned as an arena's are. If the solo has a row, this returns the sum of row[i] to[i], which
 * costs far less than a second pass over the state would. */
typedef double slq_solo_step_fn(const slq_solo *solo, const double *increment, const double *from,
                                double *to, double *scratch);

/* Writes the signature of a track, in word order. False if it is not finite. */
typedef bool slq_solo_sign_fn(const slq_solo *solo, const slq_track *track, double *signature,
                              double *work);

/* Constant once it is made, so threads may share it. */
struct slq_solo {
    slq_solo_step_fn *step;
    slq_solo_sign_fn *sign;
    size_t state_length; /* these three count doubles */
    size_t scratch_length;
    size_t work_length;
    const double *row; /* NULL, or as long as a state: its maker may set it */

    slq_shape shape;
    slq_weights weights;
    double safe_length; /* in the 1-norm: no signature of a shorter path overflows */
    size_t stem_length;
    size_t lanes;
    size_t groups;
    size_t nodes;
    const uint64_t *stem_letters; /* groups x stem_length x lanes */
    const double *root_sums;      /* g(empty word, 1) to g(empty word, level) */
    const size_t *order; /* the nodes below the stem, by the order of their words backwards */
};

typedef struct slq_solo_kernel {
    size_t lanes;
    void (*choose)(slq_solo *solo); /* sets `step` and `sign` */
} slq_solo_kernel;

SLQ_DECLARE_KERNEL(slq_solo_kernel, slq_solo_kernel);

/* For a shape with 2 letters or more, and level 1 or more. Reports a lack of memory through the
 * arena. */
slq_solo slq_solo_create(const siglq_context *context, slq_arena *arena, slq_shape shape);

/* Only the sizes and the weights, for any `stems` words of one length as the stems. The caller adds
 * their letters and a step. Reports a lack of memory through the arena. */
slq_solo slq_solo_create_stems(slq_arena *arena, slq_shape shape, size_t lanes, size_t stems,
                               size_t length);

/* The longest state that any kernel has for a shape. */
size_t slq_solo_state_length(slq_shape shape);

/* A bound on the memory of a solo with its work; or of a solo with one state and its scratch. */
double slq_solo_bytes(size_t letters, size_t level);

/* Where a state holds a word, not the empty one: S[word] = *unit x state[the index returned]. */
size_t slq_solo_find(const slq_solo *solo, size_t word, double *unit);

#endif
