/* The course's text format: `node A1:` and `edge A1 MR12:`, each followed by its details. */
#include "files/course.h"

#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_WORDS 4
#define GAPS " \t:"

typedef struct line {
    char words[MOST_WORDS][COURSE_WORD_SIZE];
    files_position at[MOST_WORDS];
    size_t count;
} line;

typedef struct reader {
    course_file *file;
    course_node *node;
    course_way *ways[2]; /**< Those that the open `edge` means. */
} reader;

/** Splits the line at `text`, and returns the next one. */
static const char *split(const char *text, files_position at, line *out)
{
    const char *start = text;
    *out = (line){.at = {at, at, at, at}};
    for (text += strspn(text, GAPS); strchr("#\n", *text) == NULL; text += strspn(text, GAPS)) {
        size_t length = strcspn(text, GAPS "#\n");
        if (out->count < MOST_WORDS) {
            memcpy(out->words[out->count], text,
                   length < COURSE_WORD_SIZE ? length : COURSE_WORD_SIZE - 1);
            out->at[out->count++].column = (int)(text - start) + 1;
        }
        text += length;
    }
    text += strcspn(text, "\n");
    return *text == '\0' ? text : text + 1;
}

/** The index + 1 of the node that word `word` names, or 0 with an error. */
static size_t find_node(const reader *read, const line *words, size_t word)
{
    const course_file *file = read->file;
    size_t found = course_find(file, words->words[word]);
    if (found != 0) {
        return found;
    }
    files_guess guess = {.word = words->words[word]};
    for (size_t i = 0; i < file->node_count; i++) {
        files_guess_offer(&guess, file->nodes[i].name);
    }
    if (word >= words->count) {
        files_report(file->error, words->at[0], "a name is missing after '%s'; add it",
                     words->words[word - 1]);
    } else {
        files_report(file->error, words->at[word], "there is no 'node %s:'; add it, or %s",
                     guess.word, files_guess_advice(&guess, "correct the name"));
    }
    return 0;
}

static bool open_edge(reader *read, const line *words)
{
    size_t from = find_node(read, words, 1);
    size_t to = from == 0 ? 0 : find_node(read, words, 2);
    if (to == 0) {
        return false;
    }
    course_node *node = &read->file->nodes[from - 1];
    for (size_t leg = 0; leg < 2; leg++) {
        read->ways[leg] = node->ways[leg].to == to ? &node->ways[leg] : NULL;
    }
    return read->ways[0] != NULL || read->ways[1] != NULL ||
           FILES_FAIL(read->file->error, words->at[1],
                      "%s does not lead to %s; correct this edge, or the node on line %d",
                      words->words[1], words->words[2], node->at.line);
}

static bool read_distance(reader *read, const line *words)
{
    char text[2 * COURSE_WORD_SIZE];
    (void)snprintf(text, sizeof text, "%s %s", words->words[1], words->words[2]);
    tctl_um length_um = 0;
    if (read->ways[0] == NULL && read->ways[1] == NULL) {
        return FILES_FAIL(read->file->error, words->at[0],
                          "this distance belongs to no edge; put 'edge FROM TO:' above it");
    }
    if (words->count > 3 || tctl_length_parse(text, &length_um) != TCTL_OK || length_um < 0) {
        return FILES_FAIL(read->file->error, words->at[1],
                          "'%s' is not a length; write it as in 'distance 231 mm'", text);
    }
    for (size_t leg = 0; leg < 2; leg++) {
        course_way *way = read->ways[leg];
        if (way != NULL && way->length_at.line != 0 && way->length_um != length_um) {
            return FILES_FAIL(read->file->error, words->at[1],
                              "this edge has another length on line %d; remove one",
                              way->length_at.line);
        }
        if (way != NULL) {
            way->length_um = length_um;
            way->length_at = words->at[1];
        }
    }
    return true;
}

static bool read_kind(reader *read, const line *words, tctl_node_kind kind)
{
    course_node *node = read->node;
    char *end = NULL;
    const char *number = words->words[1];
    node->has_kind = true;
    node->kind = kind;
    node->has_number = words->count > 1;
    node->number = strtol(number, &end, strncasecmp(number, "0x", 2) == 0 ? 16 : 10);
    return *end == '\0' || FILES_FAIL(read->file->error, words->at[1],
                                      "'%s' is not a whole number; write one", number);
}

static const char *const keywords[] = {"reverse", "ahead",    "straight", "curved", "sensor",
                                       "branch",  "merge",    "enter",    "exit",   "node",
                                       "edge",    "distance", "function"};

static bool read_node_detail(reader *read, const line *words, size_t keyword)
{
    course_node *node = read->node;
    tctl_node_kind kind = TCTL_NODE_SENSOR;
    if (node == NULL) {
        return FILES_FAIL(read->file->error, words->at[0],
                          "'%s' belongs to no node; put 'node NAME:' above it", words->words[0]);
    }
    if (course_read_kind(words->words[0], &kind)) {
        return read_kind(read, words, kind);
    }
    size_t *target = &node->reverse;
    if (keyword > 0) {
        course_way *way = &node->ways[strcmp(keywords[keyword], "curved") == 0];
        way->at = words->at[1];
        target = &way->to;
    }
    if (*target != 0) {
        return FILES_FAIL(read->file->error, words->at[0], "%s already has this way; remove one",
                          node->name);
    }
    *target = find_node(read, words, 1);
    return *target != 0;
}

static bool is(const line *words, const char *keyword)
{
    return strcasecmp(words->words[0], keyword) == 0;
}

/* Names may be used before they are defined, so each of these has a reading to itself. */

static bool list_nodes(reader *read, const line *words)
{
    if (!is(words, "node")) {
        return true;
    }
    course_node *node = course_node_at(read->file, read->file->node_count, words->at[1]);
    if (node != NULL) {
        memcpy(node->name, words->words[1], sizeof node->name);
    }
    return node != NULL;
}

static bool read_nodes(reader *read, const line *words)
{
    if (is(words, "node")) {
        size_t node = find_node(read, words, 1);
        read->node = node == 0 ? NULL : &read->file->nodes[node - 1];
        return node != 0;
    }
    if (is(words, "edge") || is(words, "distance")) {
        read->node = NULL;
        return true;
    }
    files_guess guess = {.word = words->words[0]};
    for (size_t i = 0; i < sizeof keywords / sizeof keywords[0]; i++) {
        if (is(words, keywords[i])) {
            return read_node_detail(read, words, i);
        }
        files_guess_offer(&guess, keywords[i]);
    }
    return FILES_FAIL(read->file->error, words->at[0], "unknown word '%s'; %s", guess.word,
                      files_guess_advice(&guess, "start a comment with '#'"));
}

static bool read_edges(reader *read, const line *words)
{
    if (is(words, "node")) {
        read->ways[0] = read->ways[1] = NULL;
    }
    if (is(words, "edge")) {
        return open_edge(read, words);
    }
    return !is(words, "distance") || read_distance(read, words);
}

static bool each_line(reader *read, bool (*take)(reader *, const line *))
{
    course_file *file = read->file;
    file->current = (course_part){0};
    files_position at = {file->path, 1, 1};
    for (const char *text = file->text; *text != '\0'; at.line++) {
        line words;
        text = split(text, at, &words);
        if (is(&words, "function")) {
            course_start_part(file, words.words[1]);
        } else if (file->wanted == NULL && is(&words, "node")) {
            course_note_layout(file);
        } else if (words.count > 0 && course_is_wanted(file) && !take(read, &words)) {
            return false;
        }
    }
    return true;
}

bool course_read_text(course_file *file)
{
    reader read = {.file = file};
    return each_line(&read, list_nodes) &&
           (file->wanted == NULL || (course_sort_names(file) && each_line(&read, read_nodes) &&
                                     each_line(&read, read_edges)));
}
