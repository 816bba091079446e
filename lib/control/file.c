/* A saved control in a file. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "control/format.h"
#include "core/check.h"
#include "core/file.h"

siglq_status siglq_control_save_file(siglq_context *context, const siglq_control *control,
                                     const char *path)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, control, path);
    const size_t size = siglq_control_get_saved_size(control);
    SLQ_ARENA(arena);
    unsigned char *bytes = SLQ_NEW(&arena, size, unsigned char);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(siglq_control_save_buffer(context, control, bytes, size));
    return siglq_file_write(context, path, bytes, size);
}

static siglq_status read_start(siglq_context *context, const char *path, int file,
                               unsigned char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = pread(file, bytes + done, size - done, (off_t)done);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return slq_file_error(context, "read", path, count == 0 ? SLQ_CUT_SHORT : errno);
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return SIGLQ_OK;
}

/* The header is checked first, so that a large file of another kind is refused unread. */
static siglq_status load(siglq_context *context, const char *path, int file,
                         siglq_control **control)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode)) {
        return slq_file_error(context, "read", path, SLQ_NOT_REGULAR);
    }
    const size_t size = (size_t)status.st_size;
    unsigned char header[SLQ_HEADER_SIZE];
    SLQ_TRY(read_start(context, path, file, header, slq_min(size, sizeof header)));
    SLQ_TRY(slq_read_header(context, header, size, &(siglq_control){.controls = 0}));
    SLQ_ARENA(arena);
    unsigned char *bytes = SLQ_NEW(&arena, size, unsigned char);
    SLQ_TRY(slq_arena_check(context, &arena));
    SLQ_TRY(read_start(context, path, file, bytes, size));
    return siglq_control_load_buffer(context, bytes, size, control);
}

siglq_status siglq_control_load_file(siglq_context *context, const char *path,
                                     siglq_control **control)
{
    SLQ_ENTER();
    SLQ_CLEAR_OUTPUT(control);
    SLQ_NOT_NULL(context, path);
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not hold it up */
    if (file < 0) {
        return slq_file_error(context, "read", path, errno);
    }
    const siglq_status status = load(context, path, file, control);
    close(file);
    if (status != SIGLQ_OK && status != SIGLQ_IO_ERROR) {
        return SLQ_FAIL(context, status, "%.300s: %s", path, context->message);
    }
    return status;
}
