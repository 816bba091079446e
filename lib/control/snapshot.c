/* The snapshot of a live handle: the ticks of its history and of its run, which another handle can
 * play again. docs/live.md gives the format. */
#include "control/tick.h"

#include "control/format.h"
#include "core/check.h"

enum {
    FORMAT = 1,
    MAGIC_SIZE = 8,
    HEADER_SIZE = 80,
    KINDS_OF_NAME = 2 /* a column has the problem's name, and the label of the data */
};

static const unsigned char MAGIC[MAGIC_SIZE] = {0x89, 'S', 'L', 'I', 'V', 'E', '\r', '\n'};

/* What follows the magic and the format, in the order of the bytes. */
typedef struct header {
    uint64_t columns; /* in 4 bytes */
    double step;
    uint64_t history; /* that its control needs */
    uint64_t earlier; /* the ticks before the run */
    uint64_t ticks;   /* of the run */
    double start;
    uint64_t first_sample;
    uint64_t due;
    uint64_t past;
} header;

static const char *name_of(char *const *names, size_t column)
{
    return names != NULL && names[column] != NULL ? names[column] : "";
}

/* A label may be longer than a snapshot holds, and is then known by its start. */
static void put_name(slq_writer *writer, const char *name)
{
    const size_t length = strnlen(name, SLQ_MAX_NAME);
    slq_put_integer(writer, 1, length);
    slq_put_bytes(writer, length, name);
}

static void write_snapshot(slq_writer *writer, const siglq_live *live, header head)
{
    slq_put_bytes(writer, MAGIC_SIZE, MAGIC);
    slq_put_integer(writer, 4, FORMAT);
    slq_put_integer(writer, 4, head.columns);
    slq_put_reals(writer, 1, &head.step);
    slq_put_integer(writer, 8, head.history);
    slq_put_integer(writer, 8, head.earlier);
    slq_put_integer(writer, 8, head.ticks);
    slq_put_reals(writer, 1, &head.start);
    slq_put_integer(writer, 8, head.first_sample);
    slq_put_integer(writer, 8, head.due);
    slq_put_integer(writer, 8, head.past);
    for (size_t age = head.earlier + head.ticks; age-- > 0;) {
        slq_put_reals(writer, SLQ_RECORD_VALUES + head.columns, slq_record(live, age));
    }
    for (size_t c = 0; c < head.columns; c++) {
        put_name(writer, name_of(live->control.column_names, c));
        put_name(writer, name_of(live->control.labels, c));
    }
    slq_seal(writer);
}

static size_t measure(const siglq_live *live, header head)
{
    slq_writer counter = {NULL, 0};
    write_snapshot(&counter, live, head);
    return counter.size;
}

static siglq_status check_replayable(siglq_context *context, const siglq_live *live)
{
    if (live->control.steps == 0) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "the control has no even grid, so a snapshot cannot hold its run: fit it "
                        "with feedback, a memory or a look-back");
    }
    if (live->at.crowded) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "this run has had more ticks than samples, but a snapshot holds one tick "
                        "a sample");
    }
    return SIGLQ_OK;
}

siglq_status siglq_live_save_snapshot(siglq_context *context, const siglq_live *live, void *buffer,
                                      size_t capacity, size_t *size)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, live, size);
    const slq_tick_position *at = &live->at;
    const size_t history = slq_features_history(&live->control.features);
    header head = {.columns = slq_features_columns(&live->control.features),
                   .step = live->step,
                   .history = history,
                   .due = at->place.due,
                   .past = at->past};
    if (buffer == NULL && capacity == 0) {
        head.earlier = history + 1;
        head.ticks = live->control.steps + 1;
        *size = measure(live, head);
        return SIGLQ_OK;
    }
    SLQ_NOT_NULL(context, buffer);
    if (at->started) {
        SLQ_TRY(check_replayable(context, live));
        head.ticks = at->records - at->earlier;
        head.start = at->place.start;
        head.first_sample = at->first_sample;
    }
    /* The tick before the history may have to fill its first samples. */
    head.earlier = slq_min(at->records - head.ticks, history + 1);
    SLQ_TRY(slq_check_range(context, "capacity", capacity, measure(live, head), SIZE_MAX));
    slq_writer writer = {buffer, 0};
    write_snapshot(&writer, live, head);
    *size = writer.size;
    return SIGLQ_OK;
}

#define DAMAGED(context, ...)                                                                      \
    SLQ_FAIL(context, SIGLQ_DAMAGED_FILE, "the snapshot is damaged: " __VA_ARGS__)

static siglq_status check_seal(siglq_context *context, const unsigned char *bytes, size_t size)
{
    if (memcmp(bytes, MAGIC, slq_min(size, MAGIC_SIZE)) != 0) {
        return SLQ_FAIL(context, SIGLQ_DAMAGED_FILE, "this is not a snapshot of a live control");
    }
    if (size < HEADER_SIZE + SLQ_CHECKSUM_SIZE) {
        return DAMAGED(context, "it is cut short at %zu bytes", size);
    }
    if (!slq_is_sealed(bytes, size)) {
        return DAMAGED(context, "its checksum does not match");
    }
    const unsigned char *cursor = bytes + MAGIC_SIZE;
    const size_t format = slq_take_integer(&cursor, 4);
    if (format != FORMAT) {
        return SLQ_FAIL(context, format > FORMAT ? SIGLQ_NEWER_FORMAT : SIGLQ_DAMAGED_FILE,
                        "the snapshot is in format %zu, but this release reads format %d", format,
                        FORMAT);
    }
    return SIGLQ_OK;
}

/* The parts of a snapshot whose sizes agree. */
typedef struct contents {
    header head;
    const unsigned char *records;
    const unsigned char *names;
} contents;

static siglq_status read_contents(siglq_context *context, const unsigned char *bytes, size_t size,
                                  contents *parts)
{
    SLQ_TRY(check_seal(context, bytes, size));
    const unsigned char *cursor = bytes + MAGIC_SIZE + 4;
    header *head = &parts->head;
    head->columns = slq_take_integer(&cursor, 4);
    slq_take_reals(&cursor, 1, &head->step);
    head->history = slq_take_integer(&cursor, 8);
    head->earlier = slq_take_integer(&cursor, 8);
    head->ticks = slq_take_integer(&cursor, 8);
    slq_take_reals(&cursor, 1, &head->start);
    head->first_sample = slq_take_integer(&cursor, 8);
    head->due = slq_take_integer(&cursor, 8);
    head->past = slq_take_integer(&cursor, 8);
    if (!isfinite(head->start) || head->past > 1 || (head->past == 1 && head->ticks > 0)) {
        return DAMAGED(context, "its header describes no run");
    }

    const size_t end = size - SLQ_CHECKSUM_SIZE;
    const double records_size = ((double)head->earlier + (double)head->ticks) *
                                (double)(SLQ_RECORD_VALUES + head->columns) * sizeof(double);
    const size_t names_at = HEADER_SIZE + (size_t)fmin(records_size, (double)size);
    size_t at = names_at;
    size_t names = 0;
    for (; names < KINDS_OF_NAME * head->columns && at < end; names++) {
        at += 1 + (size_t)bytes[at];
    }
    if (at != end || names < KINDS_OF_NAME * head->columns) {
        return DAMAGED(context, "its %zu bytes are not what its header calls for", size);
    }
    parts->records = cursor;
    parts->names = bytes + names_at;
    return SIGLQ_OK;
}

/* A column is known by its label if both sides have one, and failing that by its name. */
static siglq_status check_names(siglq_context *context, const siglq_control *control,
                                const unsigned char *cursor)
{
    for (size_t c = 0; c < slq_features_columns(&control->features); c++) {
        const char *ours[] = {name_of(control->column_names, c), name_of(control->labels, c)};
        const char *own = "";
        char other[SLQ_MAX_NAME + 1] = "";
        for (size_t kind = 0; kind < KINDS_OF_NAME; kind++) {
            const size_t length = *cursor++;
            if (length > 0 && ours[kind][0] != '\0') {
                own = ours[kind];
                memcpy(other, cursor, length);
                other[length] = '\0';
            }
            cursor += length;
        }
        if (strncmp(own, other, SLQ_MAX_NAME) != 0) {
            return SLQ_INVALID(
                context, "column %zu is \"%.200s\" in the snapshot, but \"%.200s\" in the control",
                c, other, own);
        }
    }
    return SIGLQ_OK;
}

static siglq_status check_suits(siglq_context *context, const siglq_live *live,
                                const contents *parts)
{
    const header head = parts->head;
    const size_t columns = slq_features_columns(&live->control.features);
    const size_t history = slq_features_history(&live->control.features);
    if (head.columns != columns) {
        return SLQ_INVALID(context, "the snapshot has %zu columns, but the control has %zu",
                           (size_t)head.columns, columns);
    }
    if (!(fabs(head.step - live->step) <= 1e-9 * live->step)) {
        return SLQ_INVALID(context, "the snapshot has a step of %.12g, but the control of %.12g",
                           head.step, live->step);
    }
    if (head.first_sample >= slq_max(live->control.steps, 1)) {
        return SLQ_FAIL(context, SIGLQ_OVER_LIMIT,
                        "the snapshot's first tick is past the control's horizon");
    }
    /* A run tells for itself what it lacks. And a handle may be saved before it has all its own. */
    if (head.ticks == 0 && head.earlier < history && head.history < history) {
        return SLQ_FAIL(context, SIGLQ_UNAVAILABLE,
                        "the control looks back %zu steps, but the snapshot has only %zu ticks",
                        history, (size_t)head.earlier);
    }
    return check_names(context, &live->control, parts->names);
}

/* The gaps before a run, and that run's start, are as the snapshot has them. Later ticks find their
 * places as they did when they came. */
static siglq_status play_tick(siglq_context *context, siglq_live *live, const header *head,
                              size_t index, const double *record)
{
    const double time = record[SLQ_RECORD_TIME];
    const double *observation = record + SLQ_RECORD_VALUES;
    if (!slq_all_finite(record, SLQ_RECORD_VALUES + head->columns) ||
        record[SLQ_RECORD_MISSED] < 0) {
        return DAMAGED(context, "its tick %zu holds a number that no tick can", index);
    }
    slq_tick_place place = {0};
    SLQ_TRY(slq_tick_locate(context, live, time, observation, &place));
    if (index <= head->earlier) {
        place = (slq_tick_place){.opens = true,
                                 .missed = record[SLQ_RECORD_MISSED],
                                 .start = head->start,
                                 .sample = head->first_sample};
    }
    if (index < head->earlier) {
        slq_tick_record(live, &place, time, observation);
        return SIGLQ_OK;
    }
    return slq_tick_follow(context, live, &place, time, observation);
}

static siglq_status play(siglq_context *context, siglq_live *live, const contents *parts)
{
    SLQ_TRY(check_suits(context, live, parts));
    const header *head = &parts->head;
    const unsigned char *cursor = parts->records;
    double *record = live->backup;
    for (size_t i = 0; i < head->earlier + head->ticks; i++) {
        slq_take_reals(&cursor, SLQ_RECORD_VALUES + head->columns, record);
        const siglq_status status = play_tick(context, live, head, i, record);
        if (status != SIGLQ_OK && status != SIGLQ_DAMAGED_FILE) {
            slq_set_message(context, "the snapshot does not suit the control: %s",
                            context->message);
        }
        SLQ_TRY(status);
    }
    live->at.place.due = head->due;
    live->at.past = head->past != 0;
    return slq_check_result(context, "the signature of the snapshot's ticks", live->signature.slots,
                            live->layout.length);
}

siglq_status siglq_live_load_snapshot(siglq_context *context, const siglq_control *control,
                                      const void *buffer, size_t size, siglq_live **live)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(live);
    SLQ_NOT_NULL(context, control, buffer);
    contents parts = {0};
    SLQ_TRY(read_contents(context, buffer, size, &parts));
    SLQ_TRY(siglq_live_create(context, control, live));
    const siglq_status status = play(context, *live, &parts);
    if (status != SIGLQ_OK) {
        siglq_live_free(*live);
        *live = NULL;
    }
    return status;
}
