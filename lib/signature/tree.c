/* The tree of all words, or of the prefixes of Lyndon words.
 *
 * A Lyndon word comes before all its rotations. If a prefix w of one repeats with least period p,
 * the letter that continues the period keeps it a prefix, any later letter makes a Lyndon word, and
 * any earlier one ends the line (Duval). */
#include "signature/tree.h"

#include "words/words.h"

typedef struct builder {
    slq_shape shape;
    bool lyndon;
    size_t spelling[SLQ_MAX_LEVEL];
    slq_node *nodes;
    size_t count;
    double cycles;
} builder;

/* Adds the node of `word`, whose `length` letters have the least period `period`, and its subtree.
 * Its parent's partial sums are at `row`. Returns whether the word belongs to the tree. */
static bool add_node(builder *tree, size_t word, size_t length, size_t period, size_t row)
{
    const size_t letters = tree->shape.letters;
    const size_t height = tree->shape.level - length;
    const size_t repeat = tree->lyndon ? tree->spelling[length - period] : 0;
    const size_t first_leaf = tree->lyndon ? repeat + 1 : 0;
    const size_t self = tree->count++;
    bool has_children = height == 1 && first_leaf < letters;
    for (size_t a = repeat; height > 1 && a < letters; a++) {
        tree->spelling[length] = a;
        has_children |= add_node(tree, slq_append_letter(letters, word, a), length + 1,
                                 a == repeat ? period : length + 1, row + height + 1);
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
        node->first_leaf = (uint32_t)first_leaf;
        tree->cycles += 1.3 + 0.7 * (double)(letters - first_leaf);
    } else {
        node->children = (uint32_t)(tree->count - self - 1);
        tree->cycles += node->height == 2 ? 2.5 : 1.2 + 1.4 * node->height;
    }
    return true;
}

slq_tree slq_tree_create(slq_arena *arena, slq_shape shape, bool lyndon)
{
    builder tree = {.shape = shape, .lyndon = lyndon};
    tree.nodes =
        SLQ_NEW(arena, slq_level_start(shape.letters, shape.level) + shape.letters, slq_node);
    for (size_t a = 0; tree.nodes != NULL && a < shape.letters; a++) {
        tree.spelling[0] = a;
        add_node(&tree, slq_append_letter(shape.letters, 0, a), 1, 1, 0);
    }
    return (slq_tree){tree.count, tree.nodes, tree.cycles, slq_weights_create(arena, shape.level)};
}
