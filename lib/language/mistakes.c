/* Words a mistake: where it is, what was found, and what to write instead. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "language/text.h"
#include "language/tokens.h"

enum {
    MOST_QUOTED = 80 /* bytes */
};

static size_t locate(const slq_scanner *scanner, size_t start, size_t *column)
{
    size_t line = 1;
    *column = 1;
    for (size_t at = 0; at < start;) {
        const slq_character next = slq_character_at(scanner, at);
        at += next.size;
        ++*column;
        if (next.meaning == SLQ_LINE_END) {
            line++;
            *column = 1;
        }
    }
    return line;
}

size_t slq_line_of(const slq_scanner *scanner, size_t start)
{
    return locate(scanner, start, &(size_t){0});
}

void slq_mistake(const slq_scanner *scanner, size_t start, const char *format, ...)
{
    char message[SLQ_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    size_t column = 0;
    const size_t line = locate(scanner, start, &column);
    siglq_context *context = scanner->work->context;
    slq_set_message(context, "line %zu, column %zu: %s", line, column, message);
    /* A long name may have been cut in the middle of a character. */
    for (char *next = context->message; *next != '\0'; next += slq_read_character(next).size) {
        if (slq_read_character(next).meaning == SLQ_NOT_UTF8) {
            *next = '.';
        }
    }
    slq_work_fail(scanner->work, SIGLQ_INVALID_ARGUMENT);
}

const char *slq_quote(const slq_scanner *scanner, size_t start, size_t end)
{
    slq_text quoted = {.work = scanner->work};
    slq_write(&quoted, "\"");
    size_t at = start;
    while (at < end && quoted.bytes.count < MOST_QUOTED) {
        const size_t next = slq_skip_blanks(scanner, at, true);
        const size_t size = slq_character_at(scanner, next).size;
        slq_write(&quoted, "%s%.*s", next > at ? " " : "", (int)size, scanner->text + next);
        at = next + size;
    }
    slq_write(&quoted, "%s\"", at < end ? "..." : "");
    return quoted.bytes.items;
}

const char *slq_quote_token(const slq_scanner *scanner, slq_token token)
{
    return slq_quote(scanner, token.start, token.end);
}

const char *slq_suggest(const slq_scanner *scanner, slq_guess guess)
{
    if (guess.nearest == NULL) {
        return "";
    }
    return slq_format(scanner->work, "; did you mean \"%s\"?", guess.nearest);
}

const char *slq_correct(const slq_scanner *scanner, slq_guess guess)
{
    static const char tail[] = "; write shortfall(0.05) for the mean of the worst 5%";
    static const char gain[] = "; to maximise, make it a negative cost: \"cost gain = -wealth\"";
    static const struct {
        const char *word;
        const char *advice;
    } HABITS[] = {
        {"and", "; chain two bounds as in \"0 <= u <= 1\", or use two lines"},
        {"at",
         "; only a limit or a constraint has a time, and a cost without dt is paid at the horizon"},
        {"from", "; what changes over time is a table, declared on its own line"},
        {"avg", "; write mean"},
        {"max", "; write high"},
        {"min", "; write low"},
        {"var", "; write variance"},
        {"cvar", tail},
        {"CVaR", tail},
        {"maximise", gain},
        {"maximize", gain},
    };
    for (size_t i = 0; i < sizeof HABITS / sizeof *HABITS; i++) {
        if (strcmp(guess.word, HABITS[i].word) == 0) {
            return HABITS[i].advice;
        }
    }
    return slq_suggest(scanner, guess);
}

/* What to write in place of a token that is out of place. */
static const char *advise(const slq_scanner *scanner)
{
    const slq_token token = scanner->token;
    const char *text = scanner->text + token.start;
    const bool joined = token.start == scanner->previous_end && token.start > 0;
    if (token.kind == '<' || token.kind == '>') {
        return "; a bound can be reached, so write <= or >=";
    }
    if (joined && token.kind == '*' && text[-1] == '*') {
        return "; write a power with ^";
    }
    if (joined && token.kind == ',' && slq_read_character(text + 1).meaning == SLQ_DIGIT) {
        return "; write a number with a decimal point, and no separator of thousands";
    }
    if (token.kind == '/' && (text[1] == '/' || (joined && text[-1] == '/'))) {
        return "; JSON has no comments, and in words they start with #";
    }
    return token.symbol != NULL ? slq_correct(scanner, (slq_guess){.word = token.symbol->name})
                                : "";
}

void slq_unexpected(const slq_scanner *scanner, const char *expected)
{
    const slq_token token = scanner->token;
    if (token.kind == SLQ_LINE_END || token.kind == SLQ_TEXT_END) {
        slq_mistake(scanner, scanner->previous_end, "expected %s, but the line ends", expected);
    }
    slq_mistake(scanner, token.start, "expected %s, but found %s%s", expected,
                slq_quote_token(scanner, token), advise(scanner));
}

void slq_refuse_character(const slq_scanner *scanner, size_t at)
{
    static const struct {
        const char *characters;
        const char *advice;
    } HINTS[] = {{"²³", "; write a power with ^"},
                 {"|", "; write abs(u)"},
                 {"%", "; write a share as a number, such as 0.05, and start a comment with #"},
                 {";", "; write one statement a line, and start a comment with #"},
                 {"[]", "; only ( ) group, and each variable has a name of its own"},
                 {"{}", "; JSON has no comments, and only the command and Python read it: \"siglq "
                        "show\" turns it into words"},
                 {"\\", "; a line continues inside parentheses or after an operator"},
                 {"∞", "; leave out a bound that there is not"}};
    const slq_character stray = slq_character_at(scanner, at);
    if (stray.meaning == SLQ_NOT_UTF8) {
        slq_mistake(scanner, at, "the byte 0x%02X is not UTF-8; save the file as UTF-8",
                    stray.code);
    }
    char shown[8] = "";
    const char *advice = "";
    const bool visible = (stray.code > ' ' && stray.code < 0x7F) ||
                         (stray.code > 0xA0 && stray.code < 0x2028) || stray.code >= 0x2070;
    if (!visible) {
        slq_mistake(scanner, at, "the character U+%04X has no meaning here", stray.code);
    }
    memcpy(shown, scanner->text + at, stray.size);
    for (size_t i = 0; i < sizeof HINTS / sizeof *HINTS; i++) {
        if (strstr(HINTS[i].characters, shown) != NULL) {
            advice = HINTS[i].advice;
        }
    }
    slq_mistake(scanner, at, "the character \"%s\" has no meaning here%s", shown, advice);
}
