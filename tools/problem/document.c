/* Jansson's values, with errors that name the key path. */
#include "problem/document.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

enum {
    MAX_VALUES = 2000000,
    BYTES_PER_VALUE = 160 /* The most that Jansson takes, for an object with one member. */
};

static bool check_size(struct pool *pool, const struct text *text)
{
    const struct outline outline = outline_scan(text->data, text->size);
    if (outline.too_deep) {
        return REFUSE(pool->session, "line %zu: nested deeper than the limit of %d", outline.line,
                      OUTLINE_MAX_DEPTH);
    }
    if (outline.values > MAX_VALUES) {
        return REFUSE(pool->session, "more values than the limit of %d", MAX_VALUES);
    }
    /* Jansson can abort when memory runs out in the middle of a token, so make sure first. */
    return pool_has_room(pool, (double)outline.values * BYTES_PER_VALUE + 4 * (double)text->size);
}

/* Names the slips of those who write JSON by hand. `end` is just past the token that failed. */
static const char *advise(const char *text, size_t end)
{
    const char *token = end > 0 ? text + end - 1 : text;
    if (*token == '/' || *token == '#') {
        return "; JSON has no comments";
    }
    if (*token == '\'') {
        return "; JSON needs double quotes";
    }
    if (*token != '}' && *token != ']') {
        return "";
    }
    while (token > text && isspace((unsigned char)*--token)) {
    }
    return *token == ',' ? "; remove the comma before it" : "";
}

static bool explain(struct session *session, const struct text *text, const json_error_t *error)
{
    if (errno == ENOMEM) {
        return GIVE_UP(session, "out of memory");
    }
    const size_t position = error->position > 0 ? (size_t)error->position : 0;
    const size_t end = smaller(position, text->size);
    const struct outline at = outline_scan(text->data, end);
    const bool not_finite = json_error_code(error) == json_error_numeric_overflow ||
                            strcasestr(error->text, "token near 'nan") != NULL ||
                            strcasestr(error->text, "token near 'inf") != NULL;
    return REFUSE(session, "line %zu: %s%s%s: %s%s", at.line, at.path.text,
                  at.path.text[0] != '\0' ? ": " : "",
                  not_finite ? "not a finite number" : "not valid JSON", error->text,
                  advise(text->data, end));
}

json_t *document_parse(struct pool *pool, struct text text)
{
    if (!check_size(pool, &text)) {
        return NULL;
    }
    json_error_t error;
    errno = 0;
    json_t *root =
        json_loadb(text.data, text.size, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (root == NULL) {
        explain(pool->session, &text, &error);
    }
    pool_drop(pool, text.data);
    return root;
}

struct node node_member(const struct node *object, const char *key)
{
    return (struct node){json_object_get(object->value, key),
                         key_path_member(&object->path, key, strlen(key))};
}

struct node node_entry(const struct node *array, size_t index)
{
    return (struct node){json_array_get(array->value, index), key_path_entry(&array->path, index)};
}

void node_refuse(struct session *session, const struct node *node, const char *expected)
{
    const json_t *value = node->value;
    char found[KEY_PATH_SIZE];
    if (value == NULL) {
        session_say(session, OUTCOME_BAD_INPUT, "%s is missing; it must be %s", node->path.text,
                    expected);
        return;
    }
    if (json_is_array(value)) {
        snprintf(found, sizeof found, "an array of %zu", json_array_size(value));
    } else if (json_is_string(value)) {
        snprintf(found, sizeof found, "the text \"%.60s\"", json_string_value(value));
    } else if (json_is_number(value)) {
        snprintf(found, sizeof found, "the number %.15g", json_number_value(value));
    } else {
        snprintf(found, sizeof found, "%s",
                 json_is_object(value) ? "an object"
                 : json_is_null(value) ? "null"
                                       : "a boolean");
    }
    session_say(session, OUTCOME_BAD_INPUT, "%s must be %s, not %s",
                node->path.text[0] != '\0' ? node->path.text : "the file", expected, found);
}

static bool is_listed(const char *key, const char *keys)
{
    while (*keys != '\0') {
        const size_t length = strcspn(keys, ",");
        if (strncmp(key, keys, length) == 0 && key[length] == '\0') {
            return true;
        }
        keys += length + strspn(keys + length, ", ");
    }
    return false;
}

bool node_check_keys(struct session *session, const struct node *node, const char *keys)
{
    if (!json_is_object(node->value)) {
        node_refuse(session, node, "an object");
        return false;
    }
    for (void *member = json_object_iter(node->value); member != NULL;
         member = json_object_iter_next(node->value, member)) {
        const char *key = json_object_iter_key(member);
        if (!is_listed(key, keys)) {
            const struct node unknown = node_member(node, key);
            return REFUSE(session, "unknown key \"%s\"; the keys allowed there are %s",
                          unknown.path.text, keys);
        }
    }
    return true;
}

bool node_read_number(struct session *session, const struct node *node, double *number)
{
    if (!json_is_number(node->value)) {
        node_refuse(session, node, "a number");
        return false;
    }
    *number = json_number_value(node->value);
    return true;
}

bool node_read_optional(struct session *session, const struct node *object, const char *key,
                        double *number)
{
    const struct node node = node_member(object, key);
    return node.value == NULL || node_read_number(session, &node, number);
}

bool node_read_choice(struct session *session, const struct node *node, const char *const *words,
                      size_t count, size_t *choice)
{
    char expected[KEY_PATH_SIZE] = "";
    for (size_t i = 0; i < count; i++) {
        if (json_is_string(node->value) && strcmp(json_string_value(node->value), words[i]) == 0) {
            *choice = i;
            return true;
        }
        const size_t used = strlen(expected);
        const char *separator = i + 1 < count ? ", " : " or ";
        snprintf(expected + used, sizeof expected - used, "%s\"%s\"", i > 0 ? separator : "",
                 words[i]);
    }
    node_refuse(session, node, expected);
    return false;
}

/* The entries of one part that lies `depth` arrays deep. */
static size_t part_size(const struct shape *shape, size_t depth)
{
    size_t size = 1;
    for (size_t axis = depth; axis < shape->rank; axis++) {
        size *= shape->extents[axis];
    }
    return size;
}

size_t shape_size(const struct shape *shape)
{
    return part_size(shape, 0);
}

static bool check_shape(struct session *session, const struct node *node, const struct shape *shape,
                        size_t depth)
{
    if (json_is_number(node->value) && part_size(shape, depth) == 1) {
        return true;
    }
    const bool innermost = depth == shape->rank || depth == SHAPE_MAX_RANK;
    if (innermost || (part_size(shape, depth) == 1 && !json_is_array(node->value))) {
        node_refuse(session, node, "a number");
        return false;
    }
    if (json_array_size(node->value) != shape->extents[depth]) {
        char expected[KEY_PATH_SIZE];
        snprintf(expected, sizeof expected, "an array of %zu (one %s for each %s)",
                 shape->extents[depth], depth + 1 < shape->rank ? "row" : "number",
                 shape->nouns[depth]);
        node_refuse(session, node, expected);
        return false;
    }
    for (size_t i = 0; i < shape->extents[depth]; i++) {
        const struct node entry = node_entry(node, i);
        if (!check_shape(session, &entry, shape, depth + 1)) {
            return false;
        }
    }
    return true;
}

/* Writes the numbers under `value` in order, and returns the end of them. */
static double *flatten(const json_t *value, double *numbers)
{
    if (json_is_number(value)) {
        *numbers++ = json_number_value(value);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        numbers = flatten(json_array_get(value, i), numbers);
    }
    return numbers;
}

double *node_read_array(struct pool *pool, const struct node *node, const struct shape *shape)
{
    if (!check_shape(pool->session, node, shape, 0)) {
        return NULL;
    }
    double *numbers = pool_take(pool, shape_size(shape), sizeof *numbers);
    if (numbers != NULL) {
        flatten(node->value, numbers);
    }
    return numbers;
}
