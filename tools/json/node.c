/* Jansson's values, with errors that name the key path. */
#include "json/node.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

enum {
    MAX_VALUES = 2000000,
    BYTES_PER_VALUE = 160 /* The most that Jansson takes, for an object with one member. */
};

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

static _Noreturn void explain(struct session *session, const char *text, size_t size,
                              const json_error_t *error)
{
    if (errno == ENOMEM) {
        GIVE_UP(session, "out of memory");
    }
    const size_t end = smaller(error->position > 0 ? (size_t)error->position : 0, size);
    const struct outline at = outline_scan(text, end);
    const bool not_finite = json_error_code(error) == json_error_numeric_overflow ||
                            strcasestr(error->text, "token near 'nan") != NULL ||
                            strcasestr(error->text, "token near 'inf") != NULL;
    REFUSE(session, "line %zu: %s%s%s: %s%s", at.line, at.path.text,
           at.path.text[0] != '\0' ? ": " : "",
           not_finite ? "not a finite number" : "not valid JSON", error->text, advise(text, end));
}

struct node document_parse(struct document *document, char *text, size_t size)
{
    struct pool *pool = &document->pool;
    const struct outline outline = outline_scan(text, size);
    if (outline.too_deep) {
        REFUSE(pool->session, "line %zu: nested deeper than the limit of %d", outline.line,
               OUTLINE_MAX_DEPTH);
    }
    if (outline.values > MAX_VALUES) {
        REFUSE(pool->session, "more values than the limit of %d", MAX_VALUES);
    }
    /* Jansson can abort when memory runs out in the middle of a token, so make sure first. */
    pool_check_room(pool, (double)outline.values * BYTES_PER_VALUE + 4 * (double)size);
    json_error_t error;
    errno = 0;
    document->root =
        json_loadb(text, size, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (document->root == NULL) {
        explain(pool->session, text, size, &error);
    }
    pool_drop(pool, text);
    return (struct node){.document = document, .value = document->root};
}

struct node node_member(struct node object, const char *key)
{
    return (struct node){object.document, json_object_get(object.value, key),
                         key_path_member(&object.path, key, strlen(key))};
}

struct node node_entry(struct node array, size_t index)
{
    return (struct node){array.document, json_array_get(array.value, index),
                         key_path_entry(&array.path, index)};
}

static const char *describe(struct pool *pool, const json_t *value)
{
    switch (json_typeof(value)) {
    case JSON_ARRAY:
        return pool_text(pool, "an array of %zu", json_array_size(value));
    case JSON_STRING:
        return pool_text(pool, "the text \"%.60s\"", json_string_value(value));
    case JSON_REAL:
        return pool_text(pool, "the number %.15g", json_number_value(value));
    case JSON_OBJECT:
        return "an object";
    default:
        return json_is_null(value) ? "null" : "a boolean";
    }
}

void node_refuse(struct node node, const char *format, ...)
{
    char expected[KEY_PATH_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(expected, sizeof expected, format, arguments);
    va_end(arguments);
    if (node.value == NULL) {
        REFUSE(node_session(node), "%s is missing; it must be %s", node.path.text, expected);
    }
    REFUSE(node_session(node), "%s must be %s, not %s", node.path.text, expected,
           describe(&node.document->pool, node.value));
}

void node_require(struct node node, siglq_status status)
{
    if (!session_check(node_session(node), node.path.text, status)) {
        session_leave(node_session(node));
    }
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

void node_check_keys(struct node node, const char *keys)
{
    if (!json_is_object(node.value)) {
        node_refuse(node, "an object");
    }
    for (void *member = json_object_iter(node.value); member != NULL;
         member = json_object_iter_next(node.value, member)) {
        const char *key = json_object_iter_key(member);
        if (!is_listed(key, keys)) {
            const struct node unknown = node_member(node, key);
            REFUSE(node_session(node), "unknown key \"%s\"; the keys allowed there are %s",
                   unknown.path.text, keys);
        }
    }
}

double node_number(struct node node)
{
    if (!json_is_number(node.value)) {
        node_refuse(node, "a number");
    }
    return json_number_value(node.value);
}

double node_optional(struct node object, const char *key, double absent)
{
    const struct node node = node_member(object, key);
    return node.value != NULL ? node_number(node) : absent;
}

size_t node_choice(struct node node, const char *const *words, size_t count)
{
    for (size_t i = 0; json_is_string(node.value) && i < count; i++) {
        if (strcmp(json_string_value(node.value), words[i]) == 0) {
            return i;
        }
    }
    const char *list = words[0];
    for (size_t i = 1; i + 1 < count; i++) {
        list = pool_text(&node.document->pool, "%s\", \"%s", list, words[i]);
    }
    node_refuse(node, "\"%s\" or \"%s\"", list, words[count - 1]);
}

/* One extent of an array, and what it counts. */
struct axis {
    size_t extent;
    const char *noun;
};

static struct axis axis_of(const struct document *document, char letter)
{
    if (letter == 'N') {
        return (struct axis){siglq_problem_get_states(document->problem), "state"};
    }
    if (letter == 'K') {
        return (struct axis){siglq_problem_get_controls(document->problem), "control"};
    }
    return (struct axis){siglq_problem_get_noises(document->problem), "noise"};
}

size_t node_index(struct node node, char axis)
{
    const struct axis range = axis_of(node.document, axis);
    const double number = json_is_number(node.value) ? json_number_value(node.value) : -1;
    if (number < 0 || number >= (double)range.extent || number != floor(number)) {
        node_refuse(node, "the index of a %s, from 0 to %zu", range.noun, range.extent - 1);
    }
    return (size_t)number;
}

static void check_length(struct node node, struct axis axis, const char *entry)
{
    if (json_array_size(node.value) != axis.extent) {
        node_refuse(node, "an array of %zu (one %s for each %s)", axis.extent, entry, axis.noun);
    }
}

void node_check_length(struct node node, char axis, const char *entry)
{
    check_length(node, axis_of(node.document, axis), entry);
}

/* Appends the numbers of an array that has the axis `outer`, and within it the axes `inner`. */
static void append_numbers(struct node node, struct axis outer, const char *inner,
                           struct array *array)
{
    bool single = outer.extent == 1;
    for (const char *letter = inner; *letter != '\0'; letter++) {
        single &= axis_of(node.document, *letter).extent == 1;
    }
    const bool bare = single && !json_is_array(node.value);
    if (!bare) {
        check_length(node, outer, *inner != '\0' ? "row" : "number");
    }
    for (size_t i = 0; i < outer.extent; i++) {
        const struct node entry = bare ? node : node_entry(node, i);
        if (*inner != '\0') {
            append_numbers(entry, axis_of(node.document, *inner), inner + 1, array);
        } else {
            array->values =
                pool_grow(&node.document->pool, array->values, array->length, sizeof(double));
            array->values[array->length++] = node_number(entry);
        }
    }
}

struct array node_array(struct node node, const char *axes)
{
    struct array array = {0};
    append_numbers(node, axis_of(node.document, *axes), axes + 1, &array);
    return array;
}

struct timetable node_timetable(struct node node, const char *axes)
{
    node_check_keys(node, "times, values");
    const struct node times = node_member(node, "times");
    const struct axis rows = {json_is_number(times.value) ? 1 : json_array_size(times.value),
                              "time"};
    if (rows.extent == 0) {
        node_refuse(times, "an array of times that rise from 0");
    }
    struct timetable table = {0};
    append_numbers(times, rows, "", &table.times);
    const double *time = table.times.values;
    if (time[0] != 0) {
        REFUSE(node_session(node), "%s must start at 0, not at %.15g", times.path.text, time[0]);
    }
    for (size_t i = 1; i < rows.extent; i++) {
        if (time[i] <= time[i - 1]) {
            REFUSE(node_session(node), "%s[%zu] is %.15g, after %.15g, but the times must rise",
                   times.path.text, i, time[i], time[i - 1]);
        }
    }
    append_numbers(node_member(node, "values"), rows, axes, &table.rows);
    return table;
}
