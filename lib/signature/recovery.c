/* The shuffle identities that give a whole signature from the prefixes of Lyndon words.
 *
 * Cut a word w between two factors of its Lyndon factorisation, into u and v. Then w is the last
 * word, in word order, of the shuffle of u and v (Radford), so S[u] S[v] = <u shuffled with v, S>
 * gives S[w] from earlier words. The cut nearest an end has the fewest terms. */
#include "signature/tree.h"

#include <string.h>

#include "core/check.h"
#include "words/words.h"

typedef struct builder {
    size_t letters;
    size_t spelling[SLQ_MAX_LEVEL];
    size_t length;
    size_t cut;
    uint32_t *place; /* for each word, 1 + where it last stood among the terms */
    slq_term *terms;
    size_t first_term; /* of the identity being built */
    size_t term_count;
} builder;

/* Spells the word after the builder's, in word order. */
static void next_word(builder *self)
{
    size_t i = self->length;
    while (i > 0 && ++self->spelling[i - 1] == self->letters) {
        self->spelling[--i] = 0;
    }
    if (i == 0) {
        self->spelling[self->length++] = 0;
    }
}

/* Finds the factors by Duval's algorithm. The word is not a Lyndon word. */
static size_t best_cut(const size_t *word, size_t length)
{
    size_t first = 0;
    size_t last = 0;
    for (size_t start = 0; start < length;) {
        size_t match = start;
        size_t end = start + 1;
        for (; end < length && word[match] <= word[end]; end++) {
            match = word[match] < word[end] ? start : match + 1;
        }
        for (; start <= match; start += end - match) {
            first = first == 0 ? start : first;
            last = start;
        }
    }
    return first <= length - last ? first : last;
}

static size_t append_letters(const builder *self, size_t word, size_t from, size_t to)
{
    for (size_t i = from; i < to; i++) {
        word = slq_append_letter(self->letters, word, self->spelling[i]);
    }
    return word;
}

/* Adds a term for each way to interleave the letters from `left` to the cut with those from `right`
 * to the end, after `prefix`. */
static void interleave(builder *self, size_t prefix, size_t left, size_t right)
{
    for (; left < self->cut && right < self->length; right++) {
        interleave(self, append_letters(self, prefix, left, left + 1), left + 1, right);
        prefix = append_letters(self, prefix, right, right + 1);
    }
    const size_t word =
        append_letters(self, append_letters(self, prefix, left, self->cut), right, self->length);
    if (self->place[word] <= self->first_term) {
        self->terms[self->term_count] = (slq_term){word, 0};
        self->place[word] = (uint32_t)++self->term_count;
    }
    self->terms[self->place[word] - 1].weight--;
}

static slq_identity build_identity(builder *self, size_t word)
{
    self->first_term = self->term_count;
    interleave(self, 0, 0, self->cut);
    /* The first interleaving is the word itself, which is not one of its terms. */
    const double multiplicity = -self->terms[self->first_term].weight;
    self->terms[self->first_term] = self->terms[--self->term_count];
    self->place[self->terms[self->first_term].word] = 0;
    self->place[word] = 0;
    if (self->term_count % 2 != 0) {
        self->terms[self->term_count++] = (slq_term){0, 0};
    }
    return (slq_identity){.word = (uint32_t)word,
                          .left = (uint32_t)append_letters(self, 0, 0, self->cut),
                          .right = (uint32_t)append_letters(self, 0, self->cut, self->length),
                          .first_term = (uint32_t)self->first_term,
                          .share = 1 / multiplicity};
}

static size_t binomial(size_t n, size_t k)
{
    size_t value = 1;
    for (size_t i = 1; i <= slq_min(k, n - k); i++) {
        value = value * (n + 1 - i) / i;
    }
    return value;
}

slq_recovery slq_recovery_create(slq_arena *arena, slq_shape shape, const slq_tree *tree)
{
    builder self = {.letters = shape.letters, .place = SLQ_NEW(arena, shape.words, uint32_t)};
    slq_identity *identities = SLQ_NEW(arena, shape.words, slq_identity);
    uint8_t *cuts = SLQ_NEW(arena, shape.words, uint8_t); /* 0 for a word of the tree */
    if (cuts == NULL) {
        return (slq_recovery){0};
    }
    memset(cuts, 1, shape.words);
    for (const slq_node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        cuts[node->word] = 0;
        memset(cuts + node->leaf_word, 0, node->leaves);
    }
    size_t most_terms = 0;
    for (size_t word = 1; word < shape.words; word++) {
        next_word(&self);
        if (cuts[word] != 0) {
            cuts[word] = (uint8_t)best_cut(self.spelling, self.length);
            most_terms += binomial(self.length, cuts[word]);
        }
    }

    slq_recovery recovery = {.identities = identities};
    size_t count = 0;
    self.terms = SLQ_NEW(arena, most_terms, slq_term);
    self.length = 0;
    for (size_t word = 1; self.terms != NULL && word < shape.words; word++) {
        next_word(&self);
        self.cut = cuts[word];
        if (self.cut != 0) {
            identities[count++] = build_identity(&self, word);
        }
        recovery.level_ends[self.length] = count;
    }
    identities[count].first_term = (uint32_t)self.term_count;
    recovery.terms = self.terms;
    return recovery;
}
