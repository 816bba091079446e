/* Cuts a text into tokens. */
#include "language/tokens.h"

#include <string.h>

#include "control/handle.h"
#include "language/text.h"

enum {
    BYTES_PER_NAME = 16 /* in a text that is all declarations */
};

slq_character slq_character_at(const slq_scanner *scanner, size_t at)
{
    return at < scanner->size ? slq_read_character(scanner->text + at)
                              : (slq_character){0, SLQ_TEXT_END, 0};
}

size_t slq_skip_blanks(const slq_scanner *scanner, size_t at, bool lines)
{
    for (bool comment = false;;) {
        const slq_character next = slq_character_at(scanner, at);
        const bool line_end = next.meaning == SLQ_LINE_END;
        comment = next.meaning == '#' || (comment && !line_end && next.meaning != SLQ_TEXT_END);
        if (!comment && next.meaning != SLQ_SPACE && !(line_end && lines)) {
            return at;
        }
        at += next.size;
    }
}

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
    const char *number = text + start;
    if (text[end] == 'e' || text[end] == 'E') {
        const slq_character sign = slq_character_at(scanner, end + 1);
        const size_t first = end + 1 + (sign.meaning == '-' || sign.meaning == '+' ? sign.size : 0);
        const size_t count = count_digits(text + first);
        if (count > 0 && sign.size > 1) {
            number = slq_format(scanner->work, "%.*se%c%.*s", (int)(end - start), number,
                                sign.meaning, (int)count, text + first);
        }
        end = count > 0 ? first + count : end;
    }
    const slq_token token = {SLQ_NUMBER, start, end, slq_work_read_number(scanner->work, number),
                             NULL};
    if (isinf(token.number)) {
        slq_mistake(scanner, start, "the number %s is too large", slq_quote(scanner, start, end));
    }
    return token;
}

static slq_token scan_name(const slq_scanner *scanner, size_t start)
{
    size_t end = start;
    for (slq_character next; slq_is_in_name(next = slq_character_at(scanner, end));) {
        end += next.size;
        if (end - start > SLQ_MAX_NAME) {
            slq_mistake(scanner, start, "the name %s is longer than the limit of %d bytes",
                        slq_quote(scanner, start, end), SLQ_MAX_NAME);
        }
    }
    if (slq_character_at(scanner, end).meaning == SLQ_NOT_UTF8) {
        slq_refuse_character(scanner, end);
    }
    return (slq_token){SLQ_NAME, start, end, 0,
                       slq_intern(scanner->names, scanner->text + start, end - start)};
}

static slq_token scan(const slq_scanner *scanner, size_t start)
{
    const slq_character first = slq_character_at(scanner, start);
    const size_t end = start + first.size;
    if (first.meaning == SLQ_LETTER) {
        return scan_name(scanner, start);
    }
    if (first.meaning == SLQ_DIGIT ||
        (first.code == '.' && count_digits(scanner->text + end) > 0)) {
        return scan_number(scanner, start);
    }
    if (first.meaning == SLQ_STRAY || first.meaning == SLQ_NOT_UTF8) {
        slq_refuse_character(scanner, start);
    }
    const slq_character second = slq_character_at(scanner, end);
    if (second.meaning == '=') {
        static const int pairs[SLQ_TEXT_END] = {
            ['<'] = SLQ_AT_MOST, ['>'] = SLQ_AT_LEAST, ['='] = SLQ_EQUALS};
        if (pairs[first.meaning] != 0) {
            return (slq_token){pairs[first.meaning], start, end + second.size, 0, NULL};
        }
    }
    return (slq_token){first.meaning, start, end, 0, NULL};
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
        scan(scanner, slq_skip_blanks(scanner, read.end, !may_end || scanner->parentheses > 0));
    return read;
}

slq_scanner slq_scanner_start(slq_work *work, const void *bytes, size_t size)
{
    slq_scanner scanner = {.work = work, .size = size, .token = {.kind = SLQ_LINE_END}};
    scanner.text = slq_decode(work, bytes, &scanner.size);
    scanner.names = slq_names_create(work, scanner.size / BYTES_PER_NAME);
    (void)slq_advance(&scanner);
    return scanner;
}

bool slq_token_is(slq_token token, const char *word)
{
    return token.symbol != NULL && strcmp(token.symbol->name, word) == 0;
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
    return slq_token_is(scanner->token, word) && slq_accept(scanner, SLQ_NAME);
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
    slq_guess guess = {.word = token.symbol->name};
    for (size_t i = 0; words[i] != NULL; i++) {
        if (slq_token_is(token, words[i])) {
            return i;
        }
        slq_guess_word(&guess, words[i]);
    }
    slq_mistake(scanner, token.start, "expected %s, but found %s%s", expected,
                slq_quote_token(scanner, token), slq_correct(scanner, guess));
}
