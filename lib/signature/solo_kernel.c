/* The kernel of solo.h: one step of a stream, and the signature of a track. */
#include "signature/solo_group.h"
#include "signature/solo_words.h"

FORM_INLINE double step(form sizes, const slq_solo *solo, const double *increment,
                        const double *from, double *to, double *scratch)
{
    const size_t groups = count_groups(sizes);
    const size_t nodes = solo->nodes;
    slq_vector gathered[2];
    increment = gather_increment(sizes.letters, increment, gathered);
    slq_vector *next = (slq_vector *)to;
    const slq_vector *row = (const slq_vector *)(solo->row != NULL ? solo->row : from);
    total sum = {0};
    UNROLL_NEVER
    for (size_t group = 0; group < groups; group++) {
        const pass way = {&solo->weights,
                          sizes.letters,
                          1,
                          increment,
                          (const slq_vector *)from + group * nodes,
                          1,
                          next + group * nodes,
                          1,
                          row + group * nodes,
                          &sum};
        step_group(sizes, solo, group, way, 1, scratch);
    }
    return finish_total(&sum);
}

/* Writes the move of a track from sample `first` to sample `last`, and returns its 1-norm. */
FORM_INLINE double write_move(size_t letters, const slq_track *track, size_t first, size_t last,
                              double *move)
{
    const size_t timed = track->times != NULL;
    const double *from = track->values + first * (letters - timed);
    const double *to = track->values + last * (letters - timed);
    move[0] = timed ? track->times[last] - track->times[first] : to[0] - from[0];
    double norm = fabs(move[0]);
    for (size_t a = 1; a < letters; a++) {
        move[a] = to[a - timed] - from[a - timed];
        norm += fabs(move[a]);
    }
    return norm;
}

/* Writes the increments of `steps` steps, and zeros for the rest of the last block. Returns a bound
 * on their 1-norm. */
FORM_INLINE double write_increments(size_t letters, const slq_track *track, size_t first,
                                    size_t steps, double *restrict increments)
{
    const size_t length = steps * letters;
    UNROLL_NEVER
    for (size_t i = 0; i < (BLOCK - 1) * letters; i += SLQ_LANES) {
        slq_store(increments + length + i, slq_splat(0));
    }
    if (track->times != NULL || length < SLQ_LANES) {
        double norm = 0;
        for (size_t i = 0; i < steps; i++) {
            norm += write_move(letters, track, first + i, first + i + 1, increments + i * letters);
        }
        return norm;
    }
    const double *values = track->values + first * letters;
    slq_vector norms = slq_splat(0);
    for (size_t i = 0; i < length; i += SLQ_LANES) {
        const size_t at = slq_min(i, length - SLQ_LANES);
        const slq_vector moves = slq_load(values + at + letters) - slq_load(values + at);
        slq_store(increments + at, moves);
        norms += slq_abs(moves);
    }
    return slq_sum_lanes(norms);
}

/* Reads the track backwards, which spells each word backwards. The stems of a node are then the
 * ends of consecutive words, so this state keeps them together, in a row for each node. A group
 * takes many steps before the next one starts, and so stays in the fastest cache. Returns a bound
 * on the length of the track. */
FORM_INLINE double step_backwards(form sizes, const slq_solo *solo, const slq_track *track,
                                  double *state)
{
    static const slq_vector zeros;
    const size_t groups = count_groups(sizes);
    double *scratch = state + solo->state_length;
    double *increments = scratch + SLQ_SOLO_BLOCK * solo->scratch_length;
    double length = 0;
    for (size_t end = track->steps; end > 0;) {
        const bool fresh = end == track->steps;
        const size_t steps = slq_min(end, SLQ_SOLO_STEPS);
        end -= steps;
        length += write_increments(sizes.letters, track, end, steps, increments);
        UNROLL_NEVER
        for (size_t group = 0; group < groups; group++) {
            slq_vector *own = (slq_vector *)state + group;
            const pass way = {
                &solo->weights,     sizes.letters, BLOCK,  increments, fresh ? &zeros : own,
                fresh ? 0 : groups, own,           groups, NULL,       NULL};
            step_group(sizes, solo, group, way, slq_divide_up(steps, BLOCK), scratch);
        }
    }
    return length;
}

/* Level 1 is the difference of the ends, so a loop closes exactly. */
FORM_INLINE bool sign(form sizes, const slq_solo *solo, const slq_track *track, double *signature,
                      double *work)
{
    const size_t letters = sizes.letters;
    double length = 0;
    signature[0] = 1;
    if (track->steps < 2) {
        length = write_move(letters, track, 0, track->steps, signature + 1);
        write_exponential(letters, sizes.level, signature + 1);
    } else {
        if (track->steps == 2) {
            length = write_move(letters, track, 0, 1, signature + 1) +
                     write_move(letters, track, 1, 2, work);
            write_corner(sizes, signature, work);
        } else {
            length = step_backwards(sizes, solo, track, work);
            write_state(sizes, solo, work, signature + 1);
        }
        write_move(letters, track, 0, track->steps, signature + 1);
    }
    /* Level n is at most length^n, so few signatures need a look. */
    return length <= solo->safe_length ||
           (slq_all_finite(track->values, (track->steps + 1) * solo->shape.channels) &&
            slq_all_finite(signature, solo->shape.words));
}

/* A small signature is stepped in less time than its loops take to count, so the compiler lays out
 * those of the commonest shapes. A row has letters, level and stem length, or 0 for any. */
/* clang-format off */
#define FOR_EACH_FORM(apply)                                                                       \
    apply(2, 2, 2) apply(2, 3, 3) apply(2, 4, 3) apply(2, 5, 3) apply(2, 0, 3)                     \
    apply(3, 2, 2) apply(3, 3, 3) apply(3, 4, 3) apply(3, 5, 3) apply(3, 6, 3)                     \
    apply(4, 4, 2) apply(6, 3, 2) apply(0, 2, 1) apply(0, 3, 2) apply(0, 4, 2) apply(0, 0, 0)
/* clang-format on */

FORM_INLINE form fill_form(form fixed, const slq_solo *solo)
{
    return (form){fixed.letters > 0 ? fixed.letters : solo->shape.letters,
                  fixed.level > 0 ? fixed.level : solo->shape.level,
                  fixed.stem_length > 0 ? fixed.stem_length
                                        : slq_min(solo->stem_length, SLQ_LONGEST_STEM),
                  fixed.level > 0};
}

#define DEFINE_FORM(d, m, k)                                                                       \
    static double step_##d##_##m(const slq_solo *solo, const double *increment,                    \
                                 const double *from, double *to, double *scratch)                  \
    {                                                                                              \
        return step(fill_form((form){d, m, k, false}, solo), solo, increment, from, to, scratch);  \
    }                                                                                              \
    static bool sign_##d##_##m(const slq_solo *solo, const slq_track *track, double *signature,    \
                               double *work)                                                       \
    {                                                                                              \
        return sign(fill_form((form){d, m, k, false}, solo), solo, track, signature, work);        \
    }
FOR_EACH_FORM(DEFINE_FORM)

static void choose(slq_solo *solo)
{
#define LIST_FORM(d, m, k) {{d, m, k, false}, step_##d##_##m, sign_##d##_##m},
    static const struct {
        form fixed;
        slq_solo_step_fn *step;
        slq_solo_sign_fn *sign;
    } builds[] = {FOR_EACH_FORM(LIST_FORM)};
    for (size_t i = 0; solo->step == NULL; i++) {
        const form sizes = fill_form(builds[i].fixed, solo);
        if (sizes.letters == solo->shape.letters && sizes.level == solo->shape.level &&
            sizes.stem_length == solo->stem_length) {
            solo->step = builds[i].step;
            solo->sign = builds[i].sign;
        }
    }
}

const slq_solo_kernel SLQ_KERNEL(slq_solo_kernel) = {SLQ_LANES, choose};
