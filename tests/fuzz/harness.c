/* The input lives in a memory file, so that the readers are fuzzed from their entry points. */
#include "harness.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "unicode.h"

static struct session session;
static char *messages;
static size_t messages_size;

void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

struct session *fuzz_start(void)
{
    static siglq_context *context;
    if (context == NULL) {
        require(siglq_context_create(&context) == SIGLQ_OK &&
                siglq_context_set_memory_limit(context, (size_t)64 << 20) == SIGLQ_OK);
    }
    session =
        (struct session){.context = context, .messages = open_memstream(&messages, &messages_size)};
    require(session.messages != NULL);
    return &session;
}

const char *fuzz_file(const uint8_t *data, size_t size)
{
    static int file = -1;
    static char path[32];
    if (file < 0) {
        file = memfd_create("input", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    }
    require(pwrite(file, data, size, 0) == (ssize_t)size && ftruncate(file, (off_t)size) == 0);
    return path;
}

void fuzz_finish(bool succeeded)
{
    require(fclose(session.messages) == 0);
    require(succeeded == (session.outcome == OUTCOME_DONE) && (succeeded || messages_size > 0));
    require(unicode_is_valid(messages, messages_size));
    for (size_t i = 0; i < messages_size; i++) {
        require((unsigned char)messages[i] >= ' ' || messages[i] == '\n');
    }
    free(messages);
}

void fuzz_finish_driver(siglq_driver *driver)
{
    if (driver != NULL) {
        const size_t capacity = siglq_driver_get_max_points(driver);
        const size_t noises = siglq_driver_get_noises(driver);
        double *samples = calloc(capacity * (noises + 1), sizeof *samples);
        size_t points = 0;
        require(samples != NULL);
        if (siglq_driver_read_path(session.context, driver, siglq_driver_get_paths(driver) - 1,
                                   samples, samples + capacity, capacity, &points) == SIGLQ_OK) {
            for (size_t i = 0; i < capacity * (noises + 1); i++) {
                require(isfinite(samples[i]));
            }
        }
        free(samples);
    }
    fuzz_finish(driver != NULL);
    siglq_driver_free(driver);
}
