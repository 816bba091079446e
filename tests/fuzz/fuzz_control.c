/* Fuzzes the loader of saved controls, as given and with the checksum repaired. Whatever loads must
 * save to the same bytes. */
#include <stdlib.h>
#include <string.h>

#include <siglq/control.h>

#include "harness.h"

enum {
    CHECKSUM_SIZE = 4
};

static uint32_t crc32(const uint8_t *bytes, size_t size)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc >> 1) ^ (0xEDB88320U * (crc & 1));
        }
    }
    return ~crc;
}

static void load(const uint8_t *bytes, size_t size)
{
    struct session *session = fuzz_start();
    siglq_control *control = NULL;
    if (session_check(session, NULL,
                      siglq_control_load_buffer(session->context, bytes, size, &control))) {
        uint8_t *saved = malloc(size);
        require(saved != NULL && siglq_control_get_saved_size(control) == size &&
                siglq_control_save_buffer(session->context, control, saved, size) == SIGLQ_OK &&
                memcmp(saved, bytes, size) == 0);
        free(saved);
    }
    fuzz_finish(control != NULL);
    siglq_control_free(control);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0) {
        load(data, size);
    }
    uint8_t *repaired = size > CHECKSUM_SIZE ? malloc(size) : NULL;
    if (repaired != NULL) {
        const size_t body = size - CHECKSUM_SIZE;
        const uint32_t checksum = crc32(data, body);
        memcpy(repaired, data, body);
        for (size_t i = 0; i < CHECKSUM_SIZE; i++) {
            repaired[body + i] = (uint8_t)(checksum >> (8 * i));
        }
        load(repaired, size);
        free(repaired);
    }
    return 0;
}
