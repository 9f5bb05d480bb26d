#include "files/course_tokens.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static void advance_to(course_lexer *lexer, const char *end)
{
    for (; lexer->next < end; lexer->next++) {
        if (*lexer->next == '\n') {
            lexer->at.line++;
            lexer->line_start = lexer->next + 1;
        }
    }
}

static const char *end_of_line(const char *text)
{
    const char *end = text + strcspn(text, "\n");
    while (*end == '\n' && end > text && end[-1] == '\\') {
        end += 1 + strcspn(end + 1, "\n");
    }
    return end;
}

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

static const char *end_of_word(const char *text)
{
    while (isalnum((unsigned char)*text) || *text == '_') {
        text++;
    }
    return text;
}

/** What follows `#word` if the line starts with that, or NULL. */
static const char *after_directive(const char *line, const char *word)
{
    line = skip_blanks(line);
    const char *name = *line == '#' ? skip_blanks(line + 1) : "";
    return strncmp(name, word, strlen(word)) == 0 ? skip_blanks(end_of_word(name)) : NULL;
}

/** The end of the `#else` or `#endif` line that closes the `#if` line at `text`. */
static const char *end_of_disabled(const char *text)
{
    for (int depth = 0; *text != '\0'; text += *text == '\n') {
        depth += (after_directive(text, "if") != NULL) - (after_directive(text, "endif") != NULL);
        bool ends = depth == 0 || (depth == 1 && after_directive(text, "el") != NULL);
        text = end_of_line(text);
        if (ends) {
            break;
        }
    }
    return text;
}

static void copy_text(course_token *token, const char *start, const char *end)
{
    size_t length = (size_t)(end - start);
    memcpy(token->text, start, length < COURSE_WORD_SIZE ? length : COURSE_WORD_SIZE - 1);
}

/** Reads a number, and returns the end of it and of any suffix. */
static const char *read_number(const char *text, double *number)
{
    char digits[COURSE_WORD_SIZE] = "";
    size_t length = 0;
    for (; isalnum((unsigned char)*text) || *text == '.' || *text == '\'' || *text == '_'; text++) {
        if (*text != '\'' && length + 1 < sizeof digits) {
            digits[length++] = *text;
        }
    }
    *number = strtod(digits, NULL);
    return text;
}

static void note_constant(course_lexer *lexer, const char *name)
{
    course_token constant = {.kind = COURSE_NUMBER};
    copy_text(&constant, name, end_of_word(name));
    const char *value = skip_blanks(end_of_word(name));
    value += strspn(value, "( ");
    if (isdigit((unsigned char)*value) && lexer->constant_count < COURSE_MAX_CONSTANTS) {
        const char *rest = read_number(value, &constant.number);
        rest += strspn(rest, ") \t");
        if (strchr("\n", *rest) != NULL || (rest[0] == '/' && (rest[1] == '/' || rest[1] == '*'))) {
            lexer->constants[lexer->constant_count++] = constant;
        }
    }
}

static const char *end_of_directive(course_lexer *lexer, const char *text)
{
    const char *condition = after_directive(text, "if");
    const char *definition = after_directive(text, "define");
    if (definition != NULL) {
        note_constant(lexer, definition);
    }
    bool disabled =
        condition != NULL && *condition == '0' && end_of_word(condition) == condition + 1;
    return disabled ? end_of_disabled(text) : end_of_line(text);
}

static void skip_to_token(course_lexer *lexer)
{
    for (;;) {
        const char *text = lexer->next;
        if (isspace((unsigned char)*text)) {
            advance_to(lexer, text + 1);
        } else if (*text == '#') {
            advance_to(lexer, end_of_directive(lexer, text));
        } else if (text[0] == '/' && text[1] == '/') {
            advance_to(lexer, end_of_line(text));
        } else if (text[0] == '/' && text[1] == '*') {
            const char *end = text + 2;
            while (*end != '\0' && (end[0] != '*' || end[1] != '/')) {
                end++;
            }
            advance_to(lexer, *end == '\0' ? end : end + 2);
        } else {
            return;
        }
    }
}

course_token course_next_token(course_lexer *lexer)
{
    skip_to_token(lexer);
    const char *start = lexer->next;
    const char *end = start + (*start != '\0');
    course_token token = {.kind = *start == '\0' ? COURSE_END : COURSE_SIGN, .at = lexer->at};
    token.at.column = (int)(start - lexer->line_start) + 1;
    if (*start == '"' || *start == '\'') {
        while (*end != *start && *end != '\n' && *end != '\0') {
            end += end[0] == '\\' && end[1] != '\0' ? 2 : 1;
        }
        token.kind = COURSE_STRING;
        copy_text(&token, start + 1, end);
        advance_to(lexer, end + (*end == *start));
        return token;
    }
    if (isdigit((unsigned char)*start)) {
        token.kind = COURSE_NUMBER;
        end = read_number(start, &token.number);
    } else if (end_of_word(start) != start) {
        token.kind = COURSE_WORD;
        end = end_of_word(start);
    }
    copy_text(&token, start, end);
    advance_to(lexer, end);
    return token;
}

bool course_token_value(const course_lexer *lexer, const course_token *token, double *value)
{
    for (size_t i = lexer->constant_count; token->kind == COURSE_WORD && i-- > 0;) {
        if (strcmp(lexer->constants[i].text, token->text) == 0) {
            token = &lexer->constants[i];
        }
    }
    *value = token->number;
    return token->kind == COURSE_NUMBER;
}
