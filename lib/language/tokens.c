/* A text as tokens, and the mistakes in it. */
#include "language/tokens.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "control/handle.h"
#include "language/text.h"

enum {
    MOST_QUOTED = 80 /* bytes */
};

static slq_character character_at(const slq_scanner *scanner, size_t at)
{
    return at < scanner->size ? slq_read_character(scanner->text + at)
                              : (slq_character){0, SLQ_TEXT_END, 0};
}

/* Passes spaces and comments, and also the ends of lines if asked to. */
static size_t skip_blanks(const slq_scanner *scanner, size_t at, bool lines)
{
    for (bool comment = false;;) {
        const slq_character next = character_at(scanner, at);
        const bool line_end = next.meaning == SLQ_LINE_END;
        comment = next.meaning == '#' || (comment && !line_end && next.meaning != SLQ_TEXT_END);
        if (!comment && next.meaning != SLQ_SPACE && !(line_end && lines)) {
            return at;
        }
        at += next.size;
    }
}

/* ---- Mistakes ---- */

static size_t locate(const slq_scanner *scanner, size_t start, size_t *column)
{
    size_t line = 1;
    *column = 1;
    for (size_t at = 0; at < start;) {
        const slq_character next = character_at(scanner, at);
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
        const size_t next = skip_blanks(scanner, at, true);
        const size_t size = character_at(scanner, next).size;
        slq_write(&quoted, "%s%.*s", next > at ? " " : "", (int)size, scanner->text + next);
        at = next + size;
    }
    slq_write(&quoted, "%s\"", at < end ? "..." : "");
    return quoted.bytes.items;
}

const char *slq_suggest(const slq_scanner *scanner, slq_guess guess)
{
    if (guess.nearest == NULL) {
        return "";
    }
    slq_text text = {.work = scanner->work};
    slq_write(&text, "; did you mean \"%s\"?", guess.nearest);
    return text.bytes.items;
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
    if (token.kind == '/' && text[1] == '/') {
        return "; JSON has no comments, and in words they start with #";
    }
    return "";
}

void slq_unexpected(const slq_scanner *scanner, const char *expected)
{
    const slq_token token = scanner->token;
    if (token.kind == SLQ_LINE_END || token.kind == SLQ_TEXT_END) {
        slq_mistake(scanner, scanner->previous_end, "expected %s, but the line ends", expected);
    }
    slq_mistake(scanner, token.start, "expected %s, but found %s%s", expected,
                slq_quote(scanner, token.start, token.end), advise(scanner));
}

static _Noreturn void refuse_character(const slq_scanner *scanner, size_t at)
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
    const slq_character stray = character_at(scanner, at);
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

/* ---- Tokens ---- */

static size_t count_digits(const char *text)
{
    return strspn(text, "0123456789");
}

static slq_token scan_number(const slq_scanner *scanner, size_t start)
{
    const char *text = scanner->text;
    size_t end = start + count_digits(text + start);
    if (text[end] == '.') {
        end += 1 + count_digits(text + end + 1);
    }
    slq_text digits = {.work = scanner->work};
    const char *number = text + start;
    if (text[end] == 'e' || text[end] == 'E') {
        const slq_character sign = character_at(scanner, end + 1);
        const size_t first = end + 1 + (sign.meaning == '-' || sign.meaning == '+' ? sign.size : 0);
        const size_t count = count_digits(text + first);
        if (count > 0 && sign.size > 1) {
            slq_write(&digits, "%.*se%c%.*s", (int)(end - start), number, sign.meaning, (int)count,
                      text + first);
            number = digits.bytes.items;
        }
        end = count > 0 ? first + count : end;
    }
    const slq_token token = {SLQ_NUMBER, start, end, slq_work_read_number(scanner->work, number)};
    if (isinf(token.number)) {
        slq_mistake(scanner, start, "the number %s is too large", slq_quote(scanner, start, end));
    }
    return token;
}

static slq_token scan_name(const slq_scanner *scanner, size_t start)
{
    size_t end = start;
    for (slq_character next; slq_is_in_name(next = character_at(scanner, end));) {
        end += next.size;
        if (end - start > SLQ_MAX_NAME) {
            slq_mistake(scanner, start, "the name %s is longer than the limit of %d bytes",
                        slq_quote(scanner, start, end), SLQ_MAX_NAME);
        }
    }
    if (character_at(scanner, end).meaning == SLQ_NOT_UTF8) {
        refuse_character(scanner, end);
    }
    return (slq_token){SLQ_NAME, start, end, 0};
}

static slq_token scan(const slq_scanner *scanner, size_t start)
{
    const slq_character first = character_at(scanner, start);
    const size_t end = start + first.size;
    if (first.meaning == SLQ_LETTER) {
        return scan_name(scanner, start);
    }
    if (first.meaning == SLQ_DIGIT ||
        (first.code == '.' && count_digits(scanner->text + end) > 0)) {
        return scan_number(scanner, start);
    }
    if (first.meaning == SLQ_STRAY || first.meaning == SLQ_NOT_UTF8) {
        refuse_character(scanner, start);
    }
    const slq_character second = character_at(scanner, end);
    if (second.meaning == '=') {
        static const int pairs[SLQ_TEXT_END] = {
            ['<'] = SLQ_AT_MOST, ['>'] = SLQ_AT_LEAST, ['='] = SLQ_EQUALS};
        if (pairs[first.meaning] != 0) {
            return (slq_token){pairs[first.meaning], start, end + second.size, 0};
        }
    }
    return (slq_token){first.meaning, start, end, 0};
}

slq_token slq_advance(slq_scanner *scanner)
{
    const slq_token read = scanner->token;
    scanner->parentheses += read.kind == '(';
    scanner->parentheses -= read.kind == ')';
    const bool may_end =
        read.kind == SLQ_NAME || read.kind == SLQ_NUMBER || read.kind == ')' || read.kind == ':';
    scanner->previous_end = read.end;
    scanner->token =
        scan(scanner, skip_blanks(scanner, read.end, !may_end || scanner->parentheses > 0));
    return read;
}

slq_scanner slq_scanner_start(slq_work *work, const void *bytes, size_t size)
{
    slq_scanner scanner = {.work = work, .size = size, .token = {.kind = SLQ_LINE_END}};
    scanner.text = slq_decode(work, bytes, &scanner.size);
    (void)slq_advance(&scanner);
    return scanner;
}

slq_span slq_token_span(const slq_scanner *scanner, slq_token token)
{
    return (slq_span){scanner->text + token.start, token.end - token.start};
}

bool slq_accept(slq_scanner *scanner, int kind)
{
    const bool found = scanner->token.kind == kind;
    if (found) {
        (void)slq_advance(scanner);
    }
    return found;
}

bool slq_accept_word(slq_scanner *scanner, const char *word)
{
    return slq_span_is(slq_token_span(scanner, scanner->token), word) &&
           slq_accept(scanner, SLQ_NAME);
}

slq_token slq_expect(slq_scanner *scanner, int kind, const char *expected)
{
    if (scanner->token.kind != kind) {
        slq_unexpected(scanner, expected);
    }
    return slq_advance(scanner);
}

void slq_expect_closing(slq_scanner *scanner, size_t open)
{
    const slq_token next = scanner->token;
    if (next.kind != ')' &&
        (next.kind == SLQ_TEXT_END ||
         slq_line_of(scanner, next.start) > slq_line_of(scanner, scanner->previous_end))) {
        slq_mistake(scanner, open,
                    "this \"(\" is not closed, or an operator is missing on line %zu",
                    slq_line_of(scanner, scanner->previous_end));
    }
    (void)slq_expect(scanner, ')', "an operator or \")\"");
}

size_t slq_expect_choice(slq_scanner *scanner, const char *const *words, const char *expected)
{
    const slq_token token = slq_expect(scanner, SLQ_NAME, expected);
    slq_guess guess = {.word = slq_token_span(scanner, token)};
    for (size_t i = 0; words[i] != NULL; i++) {
        if (slq_span_is(guess.word, words[i])) {
            return i;
        }
        slq_guess_word(&guess, words[i]);
    }
    slq_mistake(scanner, token.start, "expected %s, but found %s%s", expected,
                slq_quote(scanner, token.start, token.end), slq_suggest(scanner, guess));
}
