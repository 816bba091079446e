/* Messages, and the exit status that each kind of failure gives. */
#include "session.h"

#include <stdarg.h>

#include "progress.h"
#include "unicode.h"

enum {
    MESSAGE_SIZE = 4096
};

void session_say(struct session *session, enum outcome outcome, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    char line[2 * MESSAGE_SIZE];
    const bool in_file = session->file != NULL;
    snprintf(line, sizeof line, "siglq: %s%.1000s%s%s", outcome == OUTCOME_DONE ? "warning: " : "",
             in_file ? session->file : "", in_file ? ": " : "", message);
    unicode_make_printable(line);
    progress_clear();
    fprintf(session->messages, "%s\n", line);
    if (session->outcome == OUTCOME_DONE) {
        session->outcome = outcome;
    }
}

bool session_check(struct session *session, const char *subject, siglq_status status)
{
    if (status == SIGLQ_OK) {
        return true;
    }
    const bool bad_input = status == SIGLQ_INVALID_ARGUMENT || status == SIGLQ_IO_ERROR ||
                           status == SIGLQ_DAMAGED_FILE || status == SIGLQ_NEWER_FORMAT;
    session_say(session, bad_input ? OUTCOME_BAD_INPUT : OUTCOME_FAILED, "%s%s%s",
                subject != NULL ? subject : "", subject != NULL ? ": " : "",
                siglq_context_get_message(session->context));
    return false;
}

const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}
