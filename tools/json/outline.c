/* Follows brackets, commas and keys. Jansson does the parsing, but it has no limit on memory and
 * gives a position, not a key, for a syntax error. */
#include "json/outline.h"

#include <stdio.h>
#include <string.h>

enum {
    KEY_SHOWN = 60
};

/* An array or object that is open. */
struct container {
    bool is_object;
    size_t index;
    const char *key; /* Of the member under way, or NULL. */
    size_t key_length;
};

struct key_path key_path_member(const struct key_path *object, const char *key, size_t length)
{
    struct key_path path = *object;
    const size_t used = strlen(path.text);
    snprintf(path.text + used, sizeof path.text - used, "%s%.*s", used > 0 ? "." : "",
             length < KEY_SHOWN ? (int)length : KEY_SHOWN, key);
    return path;
}

struct key_path key_path_entry(const struct key_path *array, size_t index)
{
    struct key_path path = *array;
    const size_t used = strlen(path.text);
    snprintf(path.text + used, sizeof path.text - used, "[%zu]", index);
    return path;
}

/* The position of the quote that closes the string whose contents begin at `position`. */
static size_t skip_string(const char *text, size_t size, size_t position)
{
    while (position < size && text[position] != '"') {
        position += text[position] == '\\' ? 2 : 1;
    }
    return position < size ? position : size;
}

struct outline outline_scan(const char *text, size_t size)
{
    struct outline outline = {.values = 1, .line = 1};
    struct container open[OUTLINE_MAX_DEPTH + 1] = {{0}};
    size_t depth = 0;
    for (size_t i = 0; i < size && !outline.too_deep; i++) {
        struct container *inner = &open[depth];
        if (text[i] == '"') {
            const size_t start = i + 1;
            i = skip_string(text, size, start);
            if (inner->key == NULL) {
                inner->key = text + start;
                inner->key_length = i - start;
            }
        } else if (text[i] == '[' || text[i] == '{') {
            outline.values++;
            outline.too_deep = depth == OUTLINE_MAX_DEPTH;
            depth += !outline.too_deep;
            open[depth] = (struct container){.is_object = text[i] == '{'};
        } else if ((text[i] == ']' || text[i] == '}') && depth > 0) {
            depth--;
        } else if (text[i] == ',') {
            outline.values++;
            inner->index++;
            inner->key = NULL;
        } else if (text[i] == '\r' || (text[i] == '\n' && (i == 0 || text[i - 1] != '\r'))) {
            outline.line++;
        }
    }
    for (size_t level = 1; level <= depth; level++) {
        if (!open[level].is_object) {
            outline.path = key_path_entry(&outline.path, open[level].index);
        } else if (open[level].key != NULL) {
            outline.path = key_path_member(&outline.path, open[level].key, open[level].key_length);
        }
    }
    return outline;
}
