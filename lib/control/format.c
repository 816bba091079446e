/* The saved form of a control: a header, a body, and a CRC-32, all little-endian. */
#include "control/format.h"

#include <string.h>

#include "core/check.h"

enum {
    NEWEST_FORMAT = 2,
    FORMAT_AT = 8,
    SECTIONS_AT = 20 /* in format 2 */
};

/* As in PNG, the high bit and the line end show a transfer that treated the file as text. */
static const unsigned char MAGIC[FORMAT_AT] = {0x89, 'S', 'I', 'G', 'L', 'Q', '\r', '\n'};

/* The CRC-32 of zlib and PNG. */
static uint32_t checksum(const unsigned char *bytes, size_t size)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (UINT32_C(0xedb88320) & -(crc & 1));
        }
    }
    return ~crc;
}

typedef union binary64 {
    double value;
    uint64_t bits;
} binary64;

void slq_put_integer(slq_writer *writer, size_t size, uint64_t value)
{
    for (size_t i = 0; writer->bytes != NULL && i < size; i++) {
        writer->bytes[writer->size + i] = (unsigned char)(value >> 8 * i);
    }
    writer->size += size;
}

void slq_put_reals(slq_writer *writer, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++) {
        slq_put_integer(writer, 8, (binary64){values[i]}.bits);
    }
}

void slq_put_bytes(slq_writer *writer, size_t size, const void *bytes)
{
    if (writer->bytes != NULL) {
        memcpy(writer->bytes + writer->size, bytes, size);
    }
    writer->size += size;
}

void slq_seal(slq_writer *writer)
{
    const uint32_t sum = writer->bytes != NULL ? checksum(writer->bytes, writer->size) : 0;
    slq_put_integer(writer, SLQ_CHECKSUM_SIZE, sum);
}

bool slq_is_sealed(const unsigned char *bytes, size_t size)
{
    const unsigned char *end = bytes + size - SLQ_CHECKSUM_SIZE;
    return slq_take_integer(&end, SLQ_CHECKSUM_SIZE) == checksum(bytes, size - SLQ_CHECKSUM_SIZE);
}

uint64_t slq_take_integer(const unsigned char **cursor, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value |= (uint64_t)(*cursor)[i] << 8 * i;
    }
    *cursor += size;
    return value;
}

void slq_take_reals(const unsigned char **cursor, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = (binary64){.bits = slq_take_integer(cursor, 8)}.value;
    }
}

/* Writes all but the checksum, in the oldest format that holds the control. */
static void write_control(slq_writer *writer, const siglq_control *control, size_t saved_size)
{
    const slq_features *features = &control->features;
    slq_put_bytes(writer, sizeof MAGIC, MAGIC);
    if (!slq_control_is_plain(control)) {
        slq_put_integer(writer, 4, 2);
        slq_put_integer(writer, 8, saved_size);
        slq_sections_write(writer, control);
        return;
    }
    const size_t fields[] = {1, features->transforms[0], control->controls, features->noises,
                             features->level};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        slq_put_integer(writer, 4, fields[i]);
    }
    slq_put_reals(writer, 1, &control->horizon);
    slq_put_reals(writer, siglq_control_get_length(control), control->theta);
}

size_t siglq_control_get_saved_size(const siglq_control *control)
{
    if (control == NULL) {
        return 0;
    }
    slq_writer counter = {NULL, 0};
    write_control(&counter, control, 0);
    return counter.size + SLQ_CHECKSUM_SIZE;
}

siglq_status siglq_control_save_buffer(siglq_context *context, const siglq_control *control,
                                       void *buffer, size_t capacity)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, buffer);
    const size_t size = siglq_control_get_saved_size(control);
    SLQ_TRY(slq_check_range(context, "capacity", capacity, size, SIZE_MAX));
    slq_writer writer = {buffer, 0};
    write_control(&writer, control, size);
    slq_seal(&writer);
    return SIGLQ_OK;
}

#define DAMAGED(context, ...)                                                                      \
    SLQ_FAIL(context, SIGLQ_DAMAGED_FILE, "the saved control is damaged: " __VA_ARGS__)

static size_t format_of(const unsigned char *header)
{
    header += FORMAT_AT;
    return (size_t)slq_take_integer(&header, 4);
}

/* The rest of the header of format 1. Its transform is returned apart. */
static siglq_status read_plain_shape(siglq_context *context, const unsigned char *header,
                                     siglq_control *shape, siglq_transform *transform)
{
    const unsigned char *cursor = header + FORMAT_AT + 4;
    const size_t number = (size_t)slq_take_integer(&cursor, 4);
    *shape = (siglq_control){.controls = (size_t)slq_take_integer(&cursor, 4)};
    const size_t noises = (size_t)slq_take_integer(&cursor, 4);
    shape->features = slq_features_plain(noises, (size_t)slq_take_integer(&cursor, 4));
    slq_take_reals(&cursor, 1, &shape->horizon);
    SLQ_TRY(slq_check_range(context, "transform", number, 0, SIGLQ_TRANSFORM_LOG));
    *transform = (siglq_transform)number;
    return slq_control_check_shape(context, shape);
}

static double plain_length(const siglq_control *shape)
{
    return (double)shape->controls * slq_features_estimate(&shape->features);
}

siglq_status slq_read_header(siglq_context *context, const unsigned char *header, size_t size,
                             siglq_control *shape)
{
    if (memcmp(header, MAGIC, slq_min(size, sizeof MAGIC)) != 0) {
        return SLQ_FAIL(context, SIGLQ_DAMAGED_FILE,
                        "this is not a saved control, or its first bytes are damaged");
    }
    const size_t format = size >= FORMAT_AT + 4 ? format_of(header) : 1;
    if (format > NEWEST_FORMAT) {
        return SLQ_FAIL(
            context, SIGLQ_NEWER_FORMAT,
            "the saved control has format %zu, newer than the format %d that siglq %s reads",
            format, NEWEST_FORMAT, siglq_version_get_string());
    }
    if (size < SLQ_HEADER_SIZE + SLQ_CHECKSUM_SIZE) {
        return DAMAGED(context, "it is cut short at %zu bytes", size);
    }
    siglq_transform transform;
    if (slq_check_range(context, "format", format, 1, NEWEST_FORMAT) != SIGLQ_OK ||
        (format == 1 && read_plain_shape(context, header, shape, &transform) != SIGLQ_OK)) {
        return DAMAGED(context, "%s", context->message);
    }
    const unsigned char *cursor = header + FORMAT_AT + 4;
    const double expected = format == 1
                                ? SLQ_HEADER_SIZE + 8 * plain_length(shape) + SLQ_CHECKSUM_SIZE
                                : (double)slq_take_integer(&cursor, 8);
    if ((double)size != expected) {
        return DAMAGED(context, "it has %zu bytes, but its header calls for %.0f", size, expected);
    }
    return slq_check_memory(context, "the saved control", 3 * expected);
}

static siglq_status read_plain(siglq_context *context, slq_arena *arena, const unsigned char *bytes,
                               siglq_control *control)
{
    siglq_transform transform;
    SLQ_TRY(read_plain_shape(context, bytes, control, &transform));
    const size_t length = (size_t)plain_length(control);
    control->features.transforms = slq_repeat_transform(arena, transform, control->features.noises);
    control->theta = SLQ_NEW(arena, length, double);
    SLQ_TRY(slq_arena_check(context, arena));
    bytes += SLQ_HEADER_SIZE;
    slq_take_reals(&bytes, length, control->theta);
    return slq_check_finite(context, "theta", control->theta, length);
}

siglq_status siglq_control_load_buffer(siglq_context *context, const void *buffer, size_t size,
                                       siglq_control **control)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(control);
    SLQ_NOT_NULL(context, buffer);
    const unsigned char *bytes = buffer;
    siglq_control read;
    SLQ_TRY(slq_read_header(context, bytes, size, &read));
    if (!slq_is_sealed(bytes, size)) {
        return DAMAGED(context, "its checksum does not match");
    }
    SLQ_ARENA(arena);
    const size_t body = size - SECTIONS_AT - SLQ_CHECKSUM_SIZE;
    const siglq_status status =
        format_of(bytes) == 1
            ? read_plain(context, &arena, bytes, &read)
            : slq_sections_read(context, &arena, bytes + SECTIONS_AT, body, &read);
    if (status == SIGLQ_INVALID_ARGUMENT) {
        return DAMAGED(context, "%s", context->message);
    }
    SLQ_TRY(status);
    return siglq_control_copy(context, &read, control);
}
