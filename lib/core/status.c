/* The library's version, and the status codes in words. */
#include <siglq/core.h>

#define TEXT(token) #token
#define VERSION_TEXT(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

int siglq_version_get_number(void)
{
    return SIGLQ_VERSION_NUMBER;
}

const char *siglq_version_get_string(void)
{
    return VERSION_TEXT(SIGLQ_VERSION_MAJOR, SIGLQ_VERSION_MINOR, SIGLQ_VERSION_PATCH);
}

const char *siglq_status_describe(siglq_status status)
{
    static const char *const descriptions[] = {
        [SIGLQ_OK] = "success",
        [SIGLQ_INVALID_ARGUMENT] = "invalid argument",
        [SIGLQ_OUT_OF_MEMORY] = "out of memory",
        [SIGLQ_OVER_LIMIT] = "over a limit",
        [SIGLQ_CANCELLED] = "cancelled",
        [SIGLQ_NON_CONVEX] = "not convex",
        [SIGLQ_UNBOUNDED] = "unbounded",
        [SIGLQ_INFEASIBLE] = "infeasible",
        [SIGLQ_NUMERICAL_ERROR] = "numerical error",
        [SIGLQ_TOLERANCE_NOT_MET] = "tolerance not met",
        [SIGLQ_UNAVAILABLE] = "unavailable",
        [SIGLQ_IO_ERROR] = "input or output error",
        [SIGLQ_DAMAGED_FILE] = "damaged file",
        [SIGLQ_NEWER_FORMAT] = "newer format",
    };
    const size_t known = sizeof descriptions / sizeof *descriptions;
    return (size_t)status < known ? descriptions[status] : "unknown status";
}
