/* The saved form of a control: a header, the coefficients, and a CRC-32, all little-endian. */
#include "control/format.h"

#include <string.h>

#include "core/check.h"
#include "core/limit.h"

enum {
    FORMAT = 1,
    FORMAT_AT = 8,
    TRANSFORM_AT = 12,
    CONTROLS_AT = 16,
    NOISES_AT = 20,
    LEVEL_AT = 24,
    HORIZON_AT = 28,
    CHECKSUM_SIZE = 4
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

static void put(unsigned char *bytes, size_t size, uint64_t value)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (unsigned char)(value >> 8 * i);
    }
}

static uint64_t get(const unsigned char *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value |= (uint64_t)bytes[i] << 8 * i;
    }
    return value;
}

typedef union binary64 {
    double value;
    uint64_t bits;
} binary64;

size_t siglq_control_get_saved_size(const siglq_control *control)
{
    return control != NULL ? SLQ_HEADER_SIZE + 8 * siglq_control_get_length(control) + CHECKSUM_SIZE
                           : 0;
}

siglq_status siglq_control_save_buffer(siglq_context *context, const siglq_control *control,
                                       void *buffer, size_t capacity)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, buffer);
    const size_t size = siglq_control_get_saved_size(control);
    SLQ_TRY(slq_check_range(context, "capacity", capacity, size, SIZE_MAX));
    unsigned char *bytes = buffer;
    memcpy(bytes, MAGIC, sizeof MAGIC);
    put(bytes + FORMAT_AT, 4, FORMAT);
    put(bytes + TRANSFORM_AT, 4, control->transform);
    put(bytes + CONTROLS_AT, 4, control->controls);
    put(bytes + NOISES_AT, 4, control->noises);
    put(bytes + LEVEL_AT, 4, control->level);
    put(bytes + HORIZON_AT, 8, (binary64){control->horizon}.bits);
    for (size_t i = 0; i < siglq_control_get_length(control); i++) {
        put(bytes + SLQ_HEADER_SIZE + 8 * i, 8, (binary64){control->theta[i]}.bits);
    }
    put(bytes + size - CHECKSUM_SIZE, CHECKSUM_SIZE, checksum(bytes, size - CHECKSUM_SIZE));
    return SIGLQ_OK;
}

#define DAMAGED(context, ...)                                                                      \
    SLQ_FAIL(context, SIGLQ_DAMAGED_FILE, "the saved control is damaged: " __VA_ARGS__)

siglq_status slq_read_header(siglq_context *context, const unsigned char *header, size_t size,
                             siglq_control *shape)
{
    if (memcmp(header, MAGIC, slq_min(size, sizeof MAGIC)) != 0) {
        return SLQ_FAIL(context, SIGLQ_DAMAGED_FILE,
                        "this is not a saved control, or its first bytes are damaged");
    }
    const size_t format = size >= TRANSFORM_AT ? (size_t)get(header + FORMAT_AT, 4) : FORMAT;
    if (format > FORMAT) {
        return SLQ_FAIL(
            context, SIGLQ_NEWER_FORMAT,
            "the saved control has format %zu, newer than the format %d that siglq %s reads",
            format, FORMAT, siglq_version_get_string());
    }
    if (size < SLQ_HEADER_SIZE + CHECKSUM_SIZE) {
        return DAMAGED(context, "it is cut short at %zu bytes", size);
    }
    *shape = (siglq_control){.transform = (siglq_transform)get(header + TRANSFORM_AT, 4),
                             .controls = (size_t)get(header + CONTROLS_AT, 4),
                             .noises = (size_t)get(header + NOISES_AT, 4),
                             .level = (size_t)get(header + LEVEL_AT, 4),
                             .horizon = (binary64){.bits = get(header + HORIZON_AT, 8)}.value};
    if (slq_check_range(context, "format", format, 1, FORMAT) != SIGLQ_OK ||
        slq_control_check_shape(context, shape) != SIGLQ_OK) {
        return DAMAGED(context, "%s", context->message);
    }
    const double expected =
        SLQ_HEADER_SIZE + 8 * (double)shape->controls * (double)shape->words + CHECKSUM_SIZE;
    if ((double)size != expected) {
        return DAMAGED(context, "it has %zu bytes, but its header calls for %.0f", size, expected);
    }
    return slq_check_memory(context, "the saved control", 3 * expected);
}

siglq_status siglq_control_load_buffer(siglq_context *context, const void *buffer, size_t size,
                                       siglq_control **control)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(control);
    SLQ_NOT_NULL(context, buffer);
    const unsigned char *bytes = buffer;
    siglq_control shape;
    SLQ_TRY(slq_read_header(context, bytes, size, &shape));
    if (get(bytes + size - CHECKSUM_SIZE, CHECKSUM_SIZE) != checksum(bytes, size - CHECKSUM_SIZE)) {
        return DAMAGED(context, "its checksum does not match");
    }
    const size_t length = siglq_control_get_length(&shape);
    SLQ_ARENA(arena);
    shape.theta = SLQ_NEW(&arena, length, double);
    SLQ_TRY(slq_arena_check(context, &arena));
    for (size_t i = 0; i < length; i++) {
        shape.theta[i] = (binary64){.bits = get(bytes + SLQ_HEADER_SIZE + 8 * i, 8)}.value;
    }
    if (slq_check_finite(context, "theta", shape.theta, length) != SIGLQ_OK) {
        return DAMAGED(context, "%s", context->message);
    }
    return siglq_control_copy(context, &shape, control);
}
