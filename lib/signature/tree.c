/* The tree of all words, of the prefixes of Lyndon words, or of the words of one stem.
 *
 * A Lyndon word comes before all its rotations. If a prefix w of one repeats with least period p,
 * the letter that continues the period keeps it a prefix, any later letter makes a Lyndon word, and
 * any earlier one ends the line (Duval). */
#include "signature/tree.h"

#include "core/check.h"
#include "words/words.h"

typedef struct builder {
    slq_shape shape;
    bool lyndon;
    size_t stem;
    size_t spelling[SLQ_MAX_LEVEL];
    slq_node *nodes;
    size_t count;
    double cycles;
} builder;

static size_t child_of(const builder *tree, size_t word, size_t letter)
{
    const size_t stem = tree->stem;
    if (word < stem) {
        return word + 1;
    }
    return stem + slq_append_letter(tree->shape.letters, word - stem, letter - stem);
}

/* One past the last letter that may follow a word of `length` letters. */
static size_t end_of_letters(const builder *tree, size_t length)
{
    return length < tree->stem ? length + 1 : tree->stem + tree->shape.letters;
}

/* Adds the node of `word`, whose `length` letters have the least period `period`, and its subtree.
 * Its parent's partial sums are at `row`. Returns whether the word belongs to the tree. */
static bool add_node(builder *tree, size_t word, size_t length, size_t period, size_t row)
{
    const size_t height = tree->shape.level - length;
    const size_t first =
        tree->lyndon ? tree->spelling[length - period] : slq_min(length, tree->stem);
    const size_t end = end_of_letters(tree, length);
    const size_t leaf_letter = tree->lyndon ? first + 1 : first;
    const size_t self = tree->count++;
    bool has_children = height == 1 && leaf_letter < end;
    for (size_t a = first; height > 1 && a < end; a++) {
        tree->spelling[length] = a;
        has_children |= add_node(tree, child_of(tree, word, a), length + 1,
                                 a == first ? period : length + 1, row + height + 1);
    }
    if (!has_children && length > 1) {
        tree->count = self;
        return false;
    }
    slq_node *node = &tree->nodes[self];
    *node = (slq_node){.word = (uint32_t)word,
                       .letter = (uint32_t)tree->spelling[length - 1],
                       .row = (uint16_t)row,
                       .height = (uint16_t)(has_children ? height : 0)};
    if (node->height == 1) {
        node->leaves = (uint32_t)(end - leaf_letter);
        node->leaf_word = (uint32_t)child_of(tree, word, leaf_letter);
        node->leaf_letter = (uint32_t)leaf_letter;
        tree->cycles += 1.3 + 0.7 * node->leaves;
    } else {
        node->descendants = (uint32_t)(tree->count - self - 1);
        tree->cycles += node->height == 2 ? 2.5 : 1.2 + 1.4 * node->height;
    }
    return true;
}

slq_tree slq_tree_create(slq_arena *arena, slq_shape shape, bool lyndon, size_t stem)
{
    builder tree = {.shape = shape, .lyndon = lyndon, .stem = stem};
    const size_t first_letters = shape.level > 0 ? end_of_letters(&tree, 0) : 0;
    const size_t most = first_letters + stem + slq_level_start(shape.letters, shape.level - stem);
    tree.nodes = SLQ_NEW(arena, most, slq_node);
    for (size_t a = 0; tree.nodes != NULL && a < first_letters; a++) {
        tree.spelling[0] = a;
        add_node(&tree, child_of(&tree, 0, a), 1, 1, 0);
    }
    return (slq_tree){tree.count, tree.nodes, tree.cycles, slq_weights_create(arena, shape.level)};
}
