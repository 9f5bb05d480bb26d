/* track_data.c: picks out assignments such as `track[3].edge[DIR_AHEAD].dist = 437;`, and passes
 * over all else. What the table is called and how it is reached do not matter. */
#include "files/course_tokens.h"

#include "trainctl/place.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_TOKENS 96
#define NO_INDEX SIZE_MAX

typedef struct span {
    const course_token *start;
    const course_token *end;
} span;

typedef struct reader {
    course_file *file;
    course_lexer lexer;
    course_token statement[MOST_TOKENS];
    size_t count;
    int depth;          /**< Of braces inside a function. */
    size_t first_named; /**< The index that the current part named first. */
} reader;

typedef struct assignment {
    size_t node;
    const course_token *leg; /**< NULL unless the field is an edge's. */
    const course_token *field;
    span value;
} assignment;

static bool is_sign(const course_token *token, char sign)
{
    return token->kind == COURSE_SIGN && token->text[0] == sign;
}

static bool is_word(const course_token *token, const char *word)
{
    return token->kind == COURSE_WORD && strcasecmp(token->text, word) == 0;
}

static const course_token *find_sign(span tokens, char sign)
{
    while (tokens.start < tokens.end && !is_sign(tokens.start, sign)) {
        tokens.start++;
    }
    return tokens.start;
}

static size_t index_of(const course_token *token)
{
    return token->kind == COURSE_NUMBER ? (size_t)fmin(token->number, LAYOUT_MAX_COUNT) : NO_INDEX;
}

/** Takes `[...].` or `[...])->` off the end of `tokens`, and returns what the brackets hold. */
static span take_subscript(span *tokens)
{
    const course_token *end = tokens->end;
    while (end > tokens->start && end[-1].kind == COURSE_SIGN && strchr(".->)", end[-1].text[0])) {
        end--;
    }
    if (end == tokens->start || !is_sign(--end, ']')) {
        return (span){NULL, NULL};
    }
    const course_token *start = end;
    while (start > tokens->start && !is_sign(start - 1, '[')) {
        start--;
    }
    if (start == tokens->start || start == end) {
        return (span){NULL, NULL};
    }
    tokens->end = start - 1;
    return (span){start, end};
}

/** Reads `track[3].name` or `track[3].edge[DIR_AHEAD].dist`. */
static bool read_target(span target, assignment *found)
{
    if (target.start == target.end) {
        return false;
    }
    found->field = --target.end;
    span index = take_subscript(&target);
    if (index.start != NULL && target.end > target.start &&
        (is_word(target.end - 1, "edge") || is_word(target.end - 1, "edges"))) {
        found->leg = index.end - 1;
        while (found->leg > index.start && is_sign(found->leg, ')')) {
            found->leg--;
        }
        target.end--;
        index = take_subscript(&target);
    }
    found->node =
        index.start != NULL && index.end - index.start == 1 ? index_of(index.start) : NO_INDEX;
    return found->node != NO_INDEX;
}

/** Also takes `strcpy(track[3].name, "A4")`. A compound assignment keeps its operator as the
 *  start of its value, which then fails to read. */
static bool read_assignment(span statement, assignment *found)
{
    const course_token *middle = find_sign(statement, '=');
    if (middle == statement.end) {
        middle = find_sign(statement, ',');
        *found = (assignment){.value = {middle + (middle < statement.end), statement.end}};
        return middle + 1 < statement.end && middle[1].kind == COURSE_STRING &&
               strstr(statement.start->text, "cpy") != NULL &&
               read_target((span){statement.start, middle}, found);
    }
    *found = (assignment){.value = {middle + 1, statement.end}};
    if (middle > statement.start && middle[-1].kind == COURSE_SIGN &&
        strchr("+-*/", middle[-1].text[0])) {
        found->value.start = --middle;
    }
    return found->value.start < statement.end && !is_sign(found->value.start, '=') &&
           read_target((span){statement.start, middle}, found);
}

static bool unreadable(reader *read, const assignment *found, const char *wanted)
{
    return FILES_FAIL(read->file->error, found->value.start->at,
                      "cannot tell this %s without running the file; write %s", found->field->text,
                      wanted);
}

/** Drops casts and the brackets around a whole value. */
static span unwrap(const reader *read, span value)
{
    while (value.end - value.start >= 3 && is_sign(value.start, '(')) {
        double unused = 0;
        const course_token *close = find_sign(value, ')');
        if (close + 1 == value.end) {
            value = (span){value.start + 1, close};
        } else if (close < value.end &&
                   !course_token_value(&read->lexer, value.start + 1, &unused)) {
            value.start = close + 1;
        } else {
            break;
        }
    }
    return value;
}

/** Numbers joined by + - * and /. */
static bool evaluate(const reader *read, span value, double *result)
{
    value = unwrap(read, value);
    double sum = 0;
    double product = 0;
    char operation = '+';
    if (value.start < value.end && is_sign(value.start, '-')) {
        operation = *value.start++->text;
    }
    for (const course_token *token = value.start; token < value.end; token += 2) {
        double number = 0;
        if (!course_token_value(&read->lexer, token, &number) ||
            (operation == '/' && number == 0)) {
            return false;
        }
        if (operation == '*' || operation == '/') {
            product = operation == '*' ? product * number : product / number;
        } else {
            sum += product;
            product = operation == '-' ? -number : number;
        }
        if (token + 1 == value.end) {
            *result = sum + product;
            return fabs(*result) <= (double)TCTL_LONGEST_UM;
        }
        operation = token[1].text[0];
        if (token[1].kind != COURSE_SIGN || strchr("+-*/", operation) == NULL) {
            return false;
        }
    }
    return false;
}

/** Reads `&track[3]` or `track + 3` as the index + 1, and a null pointer as 0. */
static bool read_reference(reader *read, const assignment *found, size_t *reference)
{
    const course_token *last = found->value.end - 1;
    while (last > found->value.start && (is_sign(last, ')') || is_sign(last, ']'))) {
        last--;
    }
    if (is_word(last, "NULL") || is_word(last, "nullptr")) {
        return true;
    }
    bool alone = last == found->value.start;
    if (index_of(last) == NO_INDEX || (alone && last->number != 0) ||
        (!alone && !is_sign(last - 1, '[') && !is_sign(last - 1, '+'))) {
        return unreadable(read, found, "it as &track[3]");
    }
    *reference = alone ? 0 : index_of(last) + 1;
    return true;
}

static bool assign_way(reader *read, const assignment *found, course_node *node)
{
    const char *leg = found->leg->text;
    const char *suffix = strrchr(leg, '_') == NULL ? leg : strrchr(leg, '_') + 1;
    bool curved = strncasecmp(suffix, "curve", 5) == 0 || strcmp(leg, "1") == 0;
    if (!curved && strcasecmp(suffix, "ahead") != 0 && strcasecmp(suffix, "straight") != 0 &&
        strcmp(leg, "0") != 0) {
        return FILES_FAIL(read->file->error, found->leg->at,
                          "unknown direction '%s'; write DIR_AHEAD, DIR_STRAIGHT or DIR_CURVED",
                          leg);
    }
    course_way *way = &node->ways[curved];
    if (is_word(found->field, "dest")) {
        way->at = found->value.start->at;
        return read_reference(read, found, &way->to);
    }
    double length = 0;
    if (!evaluate(read, found->value, &length) || length < 0) {
        return unreadable(read, found, "a length such as 231");
    }
    way->length_um = llround(length * TCTL_MM(1));
    way->length_at = found->value.start->at;
    return true;
}

static bool assign_node(reader *read, const assignment *found, course_node *node)
{
    const course_token *last = unwrap(read, found->value).end - 1;
    double number = 0;
    if (is_word(found->field, "name")) {
        const course_token *name = found->value.start;
        while (name < found->value.end - 1 && name->kind != COURSE_STRING) {
            name++;
        }
        if (name->kind == COURSE_STRING) {
            memcpy(node->name, name->text, sizeof node->name);
        }
        return name->kind == COURSE_STRING || unreadable(read, found, "it as \"A1\"");
    }
    if (is_word(found->field, "type")) {
        node->has_kind = course_read_kind(last->text, &node->kind);
        return node->has_kind || is_word(last, "NODE_NONE") || is_word(last, "none") ||
               unreadable(read, found,
                          "NODE_SENSOR, NODE_BRANCH, NODE_MERGE, NODE_ENTER or NODE_EXIT");
    }
    if (is_word(found->field, "num")) {
        node->has_number = evaluate(read, found->value, &number);
        node->number = node->has_number ? lround(number) : 0;
        return node->has_number || unreadable(read, found, "a whole number");
    }
    return read_reference(read, found, &node->reverse);
}

static bool is_understood(const assignment *found)
{
    const course_token *field = found->field;
    if (found->leg != NULL) {
        return is_word(field, "dest") || is_word(field, "dist") || is_word(field, "distance");
    }
    return is_word(field, "name") || is_word(field, "type") || is_word(field, "num") ||
           is_word(field, "reverse");
}

/** A part is a layout once it names two nodes. Naming its first again starts another, as when one
 *  function holds both layouts. */
static void note_name(reader *read, size_t index)
{
    if (read->first_named == index) {
        course_start_part(read->file, "");
    } else if (read->first_named == NO_INDEX) {
        read->first_named = index;
    } else {
        course_note_layout(read->file);
    }
}

static bool end_statement(reader *read)
{
    assignment found;
    if (!read_assignment((span){read->statement, read->statement + read->count}, &found) ||
        !is_understood(&found)) {
        return true;
    }
    if (is_word(found.field, "name")) {
        note_name(read, found.node);
    }
    if (!course_is_wanted(read->file)) {
        return true;
    }
    course_node *node = course_node_at(read->file, found.node, read->statement[0].at);
    return node != NULL &&
           (found.leg != NULL ? assign_way(read, &found, node) : assign_node(read, &found, node));
}

/** Outside a function, a brace after `name(` opens one; any other is a namespace's or a type's. */
static void open_brace(reader *read)
{
    const course_token *end = read->statement + read->count;
    const course_token *bracket = find_sign((span){read->statement, end}, '(');
    while (bracket < end && bracket > read->statement && is_word(bracket - 1, "__attribute__")) {
        bracket = find_sign((span){find_sign((span){bracket, end}, ')'), end}, '(');
    }
    if (read->depth > 0) {
        read->depth++;
    } else if (bracket > read->statement && bracket < end) {
        course_start_part(read->file, bracket[-1].text);
        read->first_named = NO_INDEX;
        read->depth = 1;
    }
}

bool course_read_c(course_file *file)
{
    reader *read = files_allocate(1, sizeof *read);
    read->file = file;
    read->first_named = NO_INDEX;
    read->lexer.next = read->lexer.line_start = file->text;
    read->lexer.at = (files_position){file->path, 1, 1};
    file->current = (course_part){0};
    bool sound = true;
    for (course_token token = course_next_token(&read->lexer); sound && token.kind != COURSE_END;
         token = course_next_token(&read->lexer)) {
        if (is_sign(&token, ';')) {
            sound = end_statement(read);
        } else if (is_sign(&token, '{')) {
            open_brace(read);
        } else if (is_sign(&token, '}')) {
            read->depth -= read->depth > 0;
        } else {
            read->count -= read->count == MOST_TOKENS;
            read->statement[read->count++] = token;
            continue;
        }
        read->count = 0;
    }
    free(read);
    return sound && (file->wanted == NULL || course_sort_names(file));
}
