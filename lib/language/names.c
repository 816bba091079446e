/* The names in a text, in a hash table, and the nearest to one that it does not declare. */
#include "language/names.h"

#include <string.h>

#include "core/check.h"
#include "language/characters.h"

enum {
    COMPARED = 32 /* the characters of a word that a guess looks at */
};

const char *const slq_nouns[SLQ_RESERVED] = {
    [SLQ_STATE] = "state", [SLQ_NOISE] = "noise",    [SLQ_CONTROL] = "control",
    [SLQ_INPUT] = "input", [SLQ_CONSTANT] = "const", [SLQ_TABLE] = "table"};

slq_symbol *slq_intern(slq_names *names, const char *text, size_t length)
{
    slq_symbol **bucket =
        names->buckets + slq_hash(SLQ_HASH_START, text, length) % names->bucket_count;
    for (slq_symbol *symbol = *bucket; symbol != NULL; symbol = symbol->next) {
        if (strncmp(symbol->name, text, length) == 0 && symbol->name[length] == '\0') {
            return symbol;
        }
    }
    slq_symbol *symbol =
        slq_work_allocate(names->work, &names->work->kept, 1, sizeof *symbol + length + 1);
    symbol->next = *bucket;
    symbol->earlier = names->latest;
    symbol->noun = SLQ_UNDECLARED;
    memcpy(symbol->name, text, length);
    *bucket = symbol;
    names->latest = symbol;
    return symbol;
}

static void reserve(slq_names *names, const char *name, slq_term meaning)
{
    slq_symbol *symbol = slq_intern(names, name, strlen(name));
    symbol->noun = SLQ_RESERVED;
    symbol->term = meaning;
}

slq_names *slq_names_create(slq_work *work, size_t expected)
{
    slq_names *names = SLQ_SCRATCH(work, 1, slq_names);
    names->work = work;
    names->bucket_count = expected | 1;
    names->buckets = SLQ_SCRATCH(work, names->bucket_count, slq_symbol *);
    reserve(names, "t", (slq_term){.weight = 1, .power = 1});
    reserve(names, "dt", (slq_term){.weight = 1, .differential = SLQ_BY_TIME});
    reserve(names, "at", (slq_term){0});
    reserve(names, "from", (slq_term){0});
    return names;
}

/* Writes the first characters of a word, with ASCII in lower case, and returns their number. */
static size_t spell(const char *word, uint32_t codes[COMPARED])
{
    size_t count = 0;
    for (; *word != '\0' && count < COMPARED; count++) {
        const slq_character character = slq_read_character(word);
        const bool capital = character.code >= 'A' && character.code <= 'Z';
        codes[count] = capital ? character.code - 'A' + 'a' : character.code;
        word += character.size;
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
    const size_t meant_count = spell(candidate, meant);
    const size_t distance = count_slips(typed, typed_count, meant, meant_count);
    const size_t longer = slq_max(typed_count, meant_count);
    const bool near = 2 * distance < longer || (distance == 1 && longer == 2);
    if (near && (guess->nearest == NULL || distance < guess->distance)) {
        guess->nearest = candidate;
        guess->distance = distance;
    }
}

slq_guess slq_guess_name(const slq_names *names, const char *word, unsigned nouns)
{
    slq_guess guess = {.word = word};
    for (const slq_symbol *symbol = names->latest; symbol != NULL; symbol = symbol->earlier) {
        if (nouns >> symbol->noun & 1) {
            slq_guess_word(&guess, symbol->name);
        }
    }
    return guess;
}
