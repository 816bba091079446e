/* Makes the edited bytes of a saved control pass the checks of length and checksum. It follows
 * docs/saved-control.md, and shares no code with the library. */
#ifndef TESTS_CONTROL_SEAL_H
#define TESTS_CONTROL_SEAL_H

#include <stddef.h>
#include <stdint.h>

enum {
    FORMAT_AT = 8,
    FILE_SIZE_AT = 12, /* in format 2 */
    SECTIONS_AT = 20,
    CHECKSUM_SIZE = 4
};

static inline void write_integer(unsigned char *bytes, size_t size, uint64_t value)
{
    for (size_t i = 0; i < size; i++, value >>= 8) {
        bytes[i] = (unsigned char)value;
    }
}

/* `size` is at least SECTIONS_AT + CHECKSUM_SIZE. */
static inline void seal(unsigned char *bytes, size_t size)
{
    if (bytes[FORMAT_AT] == 2) {
        write_integer(bytes + FILE_SIZE_AT, 8, size);
    }
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * (size - CHECKSUM_SIZE); bit++) {
        crc = (crc >> 1) ^ (0xEDB88320U * ((crc ^ (unsigned)bytes[bit / 8] >> bit % 8) & 1));
    }
    write_integer(bytes + size - CHECKSUM_SIZE, CHECKSUM_SIZE, ~crc);
}

#endif
