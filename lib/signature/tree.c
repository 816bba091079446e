/* The tree of all words, or of the prefixes of Lyndon words.
 *
 * A Lyndon word comes before all its rotations. If a prefix w of one repeats with least period p,
 * the letter that continues the period keeps it a prefix, any later letter makes a Lyndon word, and
 * any earlier one ends the line (Duval). */
#include "signature/tree.h"

#include <math.h>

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
        node->twigs = (uint32_t)(tree->count - self - 1);
        tree->cycles += node->height == 2 ? 2.5 : 1.2 + 1.4 * node->height;
    }
    return true;
}

static void add_weights(slq_arena *arena, size_t level, slq_tree *tree)
{
    double *units = SLQ_NEW(arena, level + 1, double);
    tree->binomials = SLQ_NEW(arena, (level + 1) * (level + 2) / 2, double);
    if (tree->binomials == NULL) {
        return;
    }
    for (size_t h = 0; h <= level; h++) {
        double *row = slq_binomials(tree, h);
        for (size_t j = 0; j <= h; j++) {
            row[j] = j == 0 || j == h
                         ? 1
                         : slq_binomials(tree, h - 1)[j - 1] + slq_binomials(tree, h - 1)[j];
        }
        units[h] = h == 0 ? 1 : units[h - 1] * (double)h;
    }
    /* The top level is held at about its own size, so that nothing overflows before it does. */
    tree->root = ldexp(1, -1 - ilogb(units[level]));
    const double constant = tree->root * units[level];
    for (size_t h = 0; h <= level; h++) {
        units[h] /= constant;
    }
    tree->units = units;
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
    slq_tree made = {.count = tree.count, .nodes = tree.nodes, .cycles = tree.cycles};
    add_weights(arena, shape.level, &made);
    return made;
}
