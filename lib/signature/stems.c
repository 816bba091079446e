/* The layout of a signature with a word in each lane. */
#include "signature/stems.h"

#include "core/check.h"
#include "signature/plan.h"
#include "words/words.h"

/* Long enough that the stems fill whole vectors with little left over. A longer stem would only
 * repeat more prefixes. */
size_t slq_stems_length(slq_shape shape)
{
    if (shape.letters < 4) {
        return slq_min(shape.level, shape.letters == 2 || shape.level > 4 ? 3 : 2);
    }
    return slq_min(shape.level, shape.letters < 20 && shape.level > 2 ? 2 : 1);
}

double slq_stems_bytes(slq_shape shape, size_t length, double count, size_t states)
{
    const double endings = slq_words_estimate(shape.letters, shape.level - length);
    const double state = (count + SLQ_MAX_LANES) * ((double)length + endings);
    const size_t rows =
        (length < shape.level ? shape.letters : 0) + shape.level * (shape.level + 1);
    const size_t scratch =
        SLQ_STEMS_STEPS * shape.letters + (rows + 2) * SLQ_MAX_BLOCK * SLQ_MAX_LANES;
    /* The letters and the tree are no longer than a state. */
    return sizeof(double) * (((double)states + 1) * state + (double)(shape.words + scratch));
}

slq_stems slq_stems_allocate(slq_arena *arena, slq_stems_pass pass, slq_shape shape, size_t length,
                             size_t count)
{
    const size_t height = shape.level - length;
    const slq_shape endings = {0, shape.letters, height, slq_words(shape.letters, height)};
    const size_t row = pass.block * pass.lanes;
    slq_stems stems = {.shape = shape,
                       .weights = slq_weights_create(arena, shape.level),
                       .length = length,
                       .lanes = pass.lanes,
                       .groups = slq_divide_up(count, pass.lanes),
                       .nodes = length + endings.words - 1};
    stems.state_length = stems.groups * stems.nodes * pass.lanes;
    if (height > 0) {
        stems.endings = slq_tree_create(arena, endings, false);
    }
    stems.letters = SLQ_NEW(arena, stems.groups * length * pass.lanes, uint64_t);
    stems.slots = SLQ_NEW(arena, shape.words, size_t);
    /* slq_pick() may read two vectors. */
    stems.moves = SLQ_NEW(arena, SLQ_STEMS_STEPS * shape.letters + 2 * pass.lanes, double);
    stems.rows = SLQ_NEW(arena, (height > 0 ? shape.letters : 0) * row, double);
    stems.stack = SLQ_NEW(arena, shape.level * (shape.level + 1) / 2 * row, double);
    if (stems.stack != NULL) {
        slq_weights_start(&stems.weights, shape.level, row, stems.stack);
    }
    return stems;
}

/* Gives its letters and its words to the stem that is the word `word`. */
static void place_stem(const slq_stems *stems, size_t stem, size_t word)
{
    const size_t letters = stems->shape.letters;
    for (size_t k = stems->length, prefix = word; k-- > 0; prefix = slq_parent(letters, prefix)) {
        stems->letters[slq_stems_place(stems, stems->length, stem, k)] =
            slq_last_letter(letters, prefix);
        stems->slots[prefix] = slq_stems_place(stems, stems->nodes, stem, k);
    }
    size_t slot = slq_stems_place(stems, stems->nodes, stem, stems->length);
    for (size_t count = letters, n = stems->length; n < stems->shape.level; n++, count *= letters) {
        word = slq_append_letter(letters, word, 0);
        for (size_t i = 0; i < count; i++, slot += stems->lanes) {
            stems->slots[word + i] = slot;
        }
    }
}

slq_stems slq_stems_create(slq_arena *arena, slq_stems_pass pass, slq_shape shape)
{
    const size_t length = slq_stems_length(shape);
    const size_t count = slq_power(shape.letters, length);
    const slq_stems stems = slq_stems_allocate(arena, pass, shape, length, count);
    for (size_t stem = 0; arena->refused == 0 && stem < count; stem++) {
        place_stem(&stems, stem, slq_level_start(shape.letters, length) + stem);
    }
    return stems;
}
