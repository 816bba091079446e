/* What a cut found. */
#include <stdarg.h>
#include <stdio.h>

#include "calendar/calendar.h"

void slq_windows_warn(siglq_windows *windows, siglq_warning kind, double value, size_t row,
                      const char *format, ...)
{
    slq_notice *notice = &windows->notices[windows->notice_count++];
    *notice = (slq_notice){.kind = kind, .value = value, .row = row};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice->text, sizeof notice->text, format, arguments);
    va_end(arguments);
}

void siglq_windows_free(siglq_windows *windows)
{
    if (windows != NULL) {
        siglq_driver_free(windows->driver);
        slq_arena_free(&windows->arena);
    }
}

const siglq_driver *siglq_windows_get_driver(const siglq_windows *windows)
{
    return windows != NULL ? windows->driver : NULL;
}

size_t siglq_windows_get_rows(const siglq_windows *windows)
{
    return windows != NULL ? windows->rows : 0;
}

const size_t *siglq_windows_get_starts(const siglq_windows *windows)
{
    return windows != NULL ? windows->starts : NULL;
}

const double *siglq_windows_get_times(const siglq_windows *windows)
{
    return windows != NULL ? windows->times : NULL;
}

const double *siglq_windows_get_offsets(const siglq_windows *windows)
{
    return windows != NULL ? windows->offsets : NULL;
}

/* Past the last warning, it is all zeros. */
static const slq_notice *find_notice(const siglq_windows *windows, size_t index)
{
    static const slq_notice none = {.kind = SIGLQ_WARNING_NONE};
    return windows != NULL && index < windows->notice_count ? &windows->notices[index] : &none;
}

siglq_warning siglq_windows_get_warning(const siglq_windows *windows, size_t index)
{
    return find_notice(windows, index)->kind;
}

const char *siglq_windows_get_warning_text(const siglq_windows *windows, size_t index)
{
    const slq_notice *notice = find_notice(windows, index);
    return notice->kind != SIGLQ_WARNING_NONE ? notice->text : NULL;
}

double siglq_windows_get_warning_value(const siglq_windows *windows, size_t index)
{
    return find_notice(windows, index)->value;
}

size_t siglq_windows_get_warning_row(const siglq_windows *windows, size_t index)
{
    return find_notice(windows, index)->row;
}
