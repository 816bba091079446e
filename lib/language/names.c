/* The names that a text declares, in a hash table, and the nearest to one that it does not. */
#include "language/names.h"

#include <string.h>

#include "core/check.h"
#include "language/characters.h"

enum {
    LEAST_SLOTS = 64,
    COMPARED = 32 /* the characters of a word that a guess looks at */
};

const char *const slq_nouns[SLQ_COST + 1] = {
    [SLQ_STATE] = "state", [SLQ_NOISE] = "noise",    [SLQ_CONTROL] = "control",
    [SLQ_INPUT] = "input", [SLQ_CONSTANT] = "const", [SLQ_TABLE] = "table",
    [SLQ_COST] = "cost"};

slq_span slq_span_of(const char *text)
{
    return (slq_span){text, strlen(text)};
}

bool slq_span_is(slq_span word, const char *text)
{
    return strncmp(text, word.text, word.length) == 0 && text[word.length] == '\0';
}

bool slq_span_is_reserved(slq_span word)
{
    return slq_span_is(word, "t") || slq_span_is(word, "dt") || slq_span_is(word, "at") ||
           slq_span_is(word, "from");
}

/* The slot that has this name, or the empty one that would get it. */
static slq_symbol **find_slot(const slq_names *names, slq_span word, bool cost)
{
    const uint64_t hash = slq_hash(SLQ_HASH_START, word.text, word.length);
    for (size_t i = hash ^ hash >> 32;; i++) {
        slq_symbol **slot = names->slots + (i & (names->capacity - 1));
        if (*slot == NULL ||
            (((*slot)->noun == SLQ_COST) == cost && slq_span_is(word, (*slot)->name))) {
            return slot;
        }
    }
}

slq_symbol *slq_names_find(const slq_names *names, slq_span word, bool cost)
{
    return names->count > 0 ? *find_slot(names, word, cost) : NULL;
}

static void insert(const slq_names *names, slq_symbol *symbol)
{
    *find_slot(names, slq_span_of(symbol->name), symbol->noun == SLQ_COST) = symbol;
}

static void grow(slq_names *names)
{
    slq_symbol **slots = names->slots;
    const size_t capacity = names->capacity;
    names->capacity = slq_max(2 * capacity, LEAST_SLOTS);
    names->slots = SLQ_SCRATCH(names->work, names->capacity, slq_symbol *);
    for (size_t i = 0; i < capacity; i++) {
        if (slots[i] != NULL) {
            insert(names, slots[i]);
        }
    }
}

slq_symbol *slq_names_add(slq_names *names, slq_span word, slq_noun noun)
{
    if (2 * names->count >= names->capacity) {
        grow(names);
    }
    slq_symbol *symbol = SLQ_SCRATCH(names->work, 1, slq_symbol);
    symbol->name = slq_work_keep(names->work, word.text, word.length, 1);
    symbol->noun = noun;
    insert(names, symbol);
    names->count++;
    return symbol;
}

/* Writes the first characters of a word, with ASCII in lower case, and returns their number. */
static size_t spell(slq_span word, uint32_t codes[COMPARED])
{
    size_t count = 0;
    for (size_t i = 0; i < word.length && count < COMPARED; count++) {
        const slq_character character = slq_read_character(word.text + i);
        const bool capital = character.code >= 'A' && character.code <= 'Z';
        codes[count] = capital ? character.code - 'A' + 'a' : character.code;
        i += character.size;
    }
    return count;
}

/* The least number of characters to add, drop, change or swap with a neighbour (Damerau 1964). */
static size_t count_slips(const uint32_t *a, size_t a_count, const uint32_t *b, size_t b_count)
{
    uint8_t slips[COMPARED + 1][COMPARED + 1];
    for (size_t i = 0; i <= a_count; i++) {
        for (size_t j = 0; j <= b_count; j++) {
            size_t least = i + j;
            if (i > 0 && j > 0) {
                least = slq_min(slips[i - 1][j], slips[i][j - 1]) + 1;
                least = slq_min(least, (size_t)slips[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                least = slq_min(least, (size_t)slips[i - 2][j - 2] + 1);
            }
            slips[i][j] = (uint8_t)least;
        }
    }
    return slips[a_count][b_count];
}

void slq_guess_word(slq_guess *guess, const char *candidate)
{
    uint32_t typed[COMPARED];
    uint32_t meant[COMPARED];
    const size_t typed_count = spell(guess->word, typed);
    const size_t meant_count = spell(slq_span_of(candidate), meant);
    const size_t distance = count_slips(typed, typed_count, meant, meant_count);
    const size_t longer = slq_max(typed_count, meant_count);
    const bool near = 2 * distance < longer || (distance == 1 && longer == 2);
    if (near && (guess->nearest == NULL || distance < guess->distance)) {
        guess->nearest = candidate;
        guess->distance = distance;
    }
}

void slq_guess_name(slq_guess *guess, const slq_names *names, unsigned nouns)
{
    for (size_t i = 0; i < names->capacity; i++) {
        const slq_symbol *symbol = names->slots[i];
        if (symbol != NULL && (nouns >> symbol->noun & 1)) {
            slq_guess_word(guess, symbol->name);
        }
    }
}
