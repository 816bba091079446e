/* The layout of a signature with a word in each lane. */
#include "signature/stems.h"

#include "core/check.h"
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
        (length < shape.level ? shape.letters : 0) + shape.level * (shape.level + 2);
    const size_t scratch =
        SLQ_STEMS_STEPS * shape.letters + (rows + 2) * SLQ_MAX_BLOCK * SLQ_MAX_LANES;
    /* The letters and the tree are no longer than a state. */
    return sizeof(double) * (((double)states + 1) * state + (double)(shape.words + scratch));
}

slq_stems slq_stems_allocate(slq_arena *arena, size_t lanes, size_t block, slq_shape shape,
                             size_t length, size_t count)
{
    const size_t height = shape.level - length;
    const size_t row = block * lanes;
    slq_stems stems = {.shape = shape,
                       .tree = slq_tree_create(arena, shape, false, length),
                       .length = length,
                       .lanes = lanes,
                       .groups = slq_divide_up(count, lanes),
                       .words = length + slq_words(shape.letters, height) - 1};
    stems.state_length = (1 + stems.groups * stems.words) * lanes;
    stems.letters = SLQ_NEW(arena, stems.groups * length * lanes, uint64_t);
    stems.slots = SLQ_NEW(arena, shape.words, size_t);
    /* slq_pick() may read two vectors. */
    stems.moves = SLQ_NEW(arena, SLQ_STEMS_STEPS * shape.letters + 2 * lanes, double);
    stems.rows = SLQ_NEW(arena, (length + (height > 0 ? shape.letters : 0)) * row, double);
    stems.stack = SLQ_NEW(arena, shape.level * (shape.level + 1) / 2 * row, double);
    if (stems.stack != NULL) {
        slq_weights_start(&stems.tree.weights, shape.level, row, stems.stack);
    }
    return stems;
}

/* The place of a stem in one of the `vectors` vectors that an array has for each group. */
static size_t place(const slq_stems *stems, size_t vectors, size_t stem, size_t vector)
{
    return (stem / stems->lanes * vectors + vector) * stems->lanes + stem % stems->lanes;
}

void slq_stems_set_letter(const slq_stems *stems, size_t stem, size_t position, size_t letter,
                          size_t word)
{
    stems->letters[place(stems, stems->length, stem, position)] = letter;
    stems->slots[word] = place(stems, stems->words, stem, 1 + position);
}

/* Gives its letters and its words to the stem that is the word `word`. */
static void place_stem(const slq_stems *stems, size_t stem, size_t word)
{
    const size_t letters = stems->shape.letters;
    for (size_t k = stems->length, prefix = word; k-- > 0; prefix = slq_parent(letters, prefix)) {
        slq_stems_set_letter(stems, stem, k, slq_last_letter(letters, prefix), prefix);
    }
    size_t slot = stems->slots[word];
    for (size_t count = letters, n = stems->length; n < stems->shape.level; n++, count *= letters) {
        word = slq_append_letter(letters, word, 0);
        for (size_t i = 0; i < count; i++) {
            slot += stems->lanes;
            stems->slots[word + i] = slot;
        }
    }
}

slq_stems slq_stems_create(slq_arena *arena, size_t lanes, size_t block, slq_shape shape)
{
    const size_t length = slq_stems_length(shape);
    const size_t count = slq_power(shape.letters, length);
    const slq_stems stems = slq_stems_allocate(arena, lanes, block, shape, length, count);
    for (size_t stem = 0; arena->refused == 0 && stem < count; stem++) {
        place_stem(&stems, stem, slq_level_start(shape.letters, length) + stem);
    }
    return stems;
}
