/* Messages, and the exit status that each kind of failure gives. */
#include "session.h"

#include <jansson.h>
#include <stdarg.h>

#include "progress.h"
#include "unicode.h"

enum {
    MESSAGE_SIZE = 8192
};

bool session_try(struct session *session, void (*task)(void *), void *data)
{
    const char *subject = session->subject;
    jmp_buf *outer = session->escape;
    jmp_buf escape;
    volatile bool done = false;
    session->escape = &escape;
    if (setjmp(escape) == 0) {
        task(data);
        done = true;
    }
    session->escape = outer;
    session->subject = subject;
    return done;
}

void session_leave(struct session *session)
{
    longjmp(*session->escape, 1);
}

/* Prints a message after its subject, and leaves both in `text`. */
__attribute__((format(printf, 4, 0))) static void print(const struct session *session,
                                                        const char *heading,
                                                        char text[MESSAGE_SIZE], const char *format,
                                                        va_list arguments)
{
    const int used =
        session->subject != NULL ? snprintf(text, MESSAGE_SIZE, "%.1000s: ", session->subject) : 0;
    vsnprintf(text + used, (size_t)(MESSAGE_SIZE - used), format, arguments);
    unicode_make_printable(text);
    progress_clear();
    fprintf(session->messages, "siglq: %s%s\n", heading, text);
}

void session_say(struct session *session, enum outcome outcome, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    print(session, "", text, format, arguments);
    va_end(arguments);
    if (session->outcome == OUTCOME_DONE) {
        session->outcome = outcome;
    }
}

void session_warn(struct session *session, const char *kind, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    print(session, "warning: ", text, format, arguments);
    va_end(arguments);
    if (session->warnings != NULL &&
        json_array_append_new(session->warnings, json_pack("{ssss}", "kind", kind, "text", text)) !=
            0) {
        session_say(session, OUTCOME_FAILED, "out of memory");
    }
}

enum outcome outcome_of(siglq_status failure)
{
    const bool bad_input = failure == SIGLQ_INVALID_ARGUMENT || failure == SIGLQ_IO_ERROR ||
                           failure == SIGLQ_DAMAGED_FILE || failure == SIGLQ_NEWER_FORMAT;
    return bad_input ? OUTCOME_BAD_INPUT : OUTCOME_FAILED;
}

bool session_check(struct session *session, const char *cause, siglq_status status)
{
    if (status == SIGLQ_OK) {
        return true;
    }
    session_say(session, outcome_of(status), "%s%s%s", cause != NULL ? cause : "",
                cause != NULL ? ": " : "", siglq_context_get_message(session->context));
    return false;
}

void session_require(struct session *session, siglq_status status)
{
    if (!session_check(session, NULL, status)) {
        session_leave(session);
    }
}

const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}
