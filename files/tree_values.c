/* Typed reading of a tree's nodes. */
#include "files/tree.h"

#include "trainctl/place.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_empty(const files_node *node)
{
    return node->kind == FILES_SCALAR && node->text[0] == '\0';
}

static bool expected(const files_node *node, const char *wanted, files_error *error)
{
    if (node->kind != FILES_SCALAR) {
        return FILES_FAIL(error, node->at, "found %s; write %s here",
                          node->kind == FILES_LIST ? "a list" : "keys and values", wanted);
    }
    if (is_empty(node)) {
        return FILES_FAIL(error, node->at, "the value is missing; write %s here", wanted);
    }
    return FILES_FAIL(error, node->at, "'%.80s' will not do here; write %s", node->text, wanted);
}

const files_node *files_get(const files_node *map, const char *key)
{
    for (size_t i = 0; map != NULL && map->kind == FILES_MAP && i < map->count; i++) {
        if (strcasecmp(map->keys[i]->text, key) == 0) {
            return map->items[i];
        }
    }
    return NULL;
}

const files_node *files_require(const files_node *map, const char *key, files_error *error)
{
    const files_node *value = files_get(map, key);
    if (value == NULL) {
        files_report(error, map->at, "the key '%s' is missing; add it", key);
    }
    return value;
}

/* Catches a file of one of our other kinds, by a key that only that kind has. */
static bool check_kind(const files_node *root, const char *what, files_error *error)
{
    static const struct {
        const char *key;
        const char *kind;
        bool only_as_list;
    } signs[] = {{"trains", "scenario", false}, {"script", "scenario", false},
                 {"locos", "roster", false},    {"blocks", "layout", false},
                 {"based_on", "layout", false}, {"track", "layout", true}};
    const char *other = NULL;
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        const files_node *value = files_get(root, signs[i].key);
        if (value != NULL && (!signs[i].only_as_list || value->kind == FILES_LIST)) {
            if (strcmp(signs[i].kind, what) == 0) {
                return true;
            }
            other = other != NULL ? other : signs[i].kind;
        }
    }
    return other == NULL ||
           FILES_FAIL(error, root->at, "this looks like a %s; give a %s here", other, what);
}

bool files_check_format(const files_node *root, const char *what, int newest, files_error *error)
{
    if (root->kind != FILES_MAP) {
        return FILES_FAIL(error, root->at, "this is %s a %s; start it with 'format: %d'",
                          is_empty(root) ? "empty, not" : "not", what, newest);
    }
    if (!check_kind(root, what, error)) {
        return false;
    }
    const files_node *format = files_get(root, "format");
    if (format == NULL) {
        for (size_t i = 0; i < root->count; i++) {
            if (tctl_name_distance(root->keys[i]->text, "format") != TCTL_NONE) {
                return FILES_FAIL(error, root->keys[i]->at,
                                  "unknown key '%s'; did you mean 'format'?", root->keys[i]->text);
            }
        }
        return FILES_FAIL(error, root->at,
                          "the key 'format' is missing; start the %s with 'format: %d'", what,
                          newest);
    }
    int64_t version = 0;
    if (!files_as_integer(format, 1, INT32_MAX, &version, error)) {
        return FILES_FAIL(error, format->at, "'%.80s' is not a format; write 'format: %d'",
                          format->text, newest);
    }
    return version <= newest ||
           FILES_FAIL(error, format->at,
                      "this %s has format %" PRId64 ", and this trainctl reads up to format %d; "
                      "use a newer trainctl",
                      what, version, newest);
}

/** The index of the node's word, or -1 with an error. */
static int find_word(const files_node *node, const char *const *words, const char *noun,
                     files_error *error)
{
    for (int i = 0; words[i] != NULL; i++) {
        if (strcasecmp(node->text, words[i]) == 0) {
            return i;
        }
    }
    files_guess guess = {.word = node->text};
    char list[FILES_MESSAGE_SIZE / 2] = "one of";
    for (int i = 0; words[i] != NULL; i++) {
        files_guess_offer(&guess, words[i]);
        size_t used = strlen(list);
        (void)snprintf(list + used, sizeof list - used, "%s %s", i == 0 ? ":" : ",", words[i]);
    }
    if (node->text[0] == '\0') {
        expected(node, list, error);
    } else {
        files_report(error, node->at, "unknown %s '%.80s'; %s%s", noun, node->text,
                     guess.best == NULL ? "use " : "", files_guess_advice(&guess, list));
    }
    return -1;
}

bool files_as_map(const files_node *node, const char *const *known, files_error *error)
{
    if (node == NULL || is_empty(node)) {
        return true;
    }
    if (node->kind != FILES_MAP) {
        return expected(node, "keys and values, as in {key: value}", error);
    }
    for (size_t i = 0; known != NULL && i < node->count; i++) {
        if (find_word(node->keys[i], known, "key", error) < 0) {
            return false;
        }
    }
    return true;
}

bool files_as_list(const files_node *node, files_error *error)
{
    return node == NULL || is_empty(node) || node->kind == FILES_LIST ||
           expected(node, "a list, in [brackets] or with '- ' before each item", error);
}

bool files_as_text(const files_node *node, const char **value, files_error *error)
{
    if (node == NULL) {
        return true;
    }
    if (node->kind != FILES_SCALAR) {
        return expected(node, "plain text", error);
    }
    *value = node->text;
    return true;
}

bool files_as_choice(const files_node *node, const char *const *choices, int *value,
                     files_error *error)
{
    int found = node == NULL ? *value : find_word(node, choices, "value", error);
    if (node != NULL && found < 0) {
        return false;
    }
    *value = found;
    return true;
}

bool files_as_bool(const files_node *node, bool *value, files_error *error)
{
    static const char *const words[] = {"true", "false", "yes", "no", "on", "off", NULL};
    if (node == NULL) {
        return true;
    }
    int found = find_word(node, words, "value", error);
    if (found >= 0) {
        *value = found % 2 == 0;
    }
    return found >= 0;
}

bool files_as_integer(const files_node *node, int64_t least, int64_t most, int64_t *value,
                      files_error *error)
{
    if (node == NULL) {
        return true;
    }
    char *end = NULL;
    errno = 0;
    int64_t number = strtoll(node->text, &end, 10);
    if (end == node->text || *end != '\0' || errno != 0 || number < least || number > most) {
        char wanted[96];
        (void)snprintf(wanted, sizeof wanted, "a whole number from %" PRId64 " to %" PRId64, least,
                       most);
        return expected(node, wanted, error);
    }
    *value = number;
    return true;
}

bool files_as_number(const files_node *node, double least, double most, double *value,
                     files_error *error)
{
    if (node == NULL) {
        return true;
    }
    char *end = NULL;
    double number = strtod(node->text, &end);
    bool decimal = end != node->text && end == node->text + strspn(node->text, "0123456789+-.eE");
    if (!decimal || *end != '\0' || number < least || number > most) {
        char wanted[96];
        (void)snprintf(wanted, sizeof wanted, "a number from %.10g to %.10g", least, most);
        return expected(node, wanted, error);
    }
    *value = number;
    return true;
}

bool files_as_length(const files_node *node, tctl_um least_um, tctl_um most_um, tctl_um *value_um,
                     files_error *error)
{
    if (node == NULL) {
        return true;
    }
    tctl_um length_um = 0;
    if (tctl_length_parse(node->text, &length_um) != TCTL_OK || length_um < least_um ||
        length_um > most_um) {
        char least[TCTL_PLACE_TEXT_SIZE];
        char most[TCTL_PLACE_TEXT_SIZE];
        char wanted[3 * TCTL_PLACE_TEXT_SIZE];
        (void)snprintf(wanted, sizeof wanted, "a length from %s to %s mm",
                       tctl_length_format(least_um, least), tctl_length_format(most_um, most));
        return expected(node, wanted, error);
    }
    *value_um = length_um;
    return true;
}

static bool needs_quotes(const char *text)
{
    size_t length = strlen(text);
    for (size_t i = 0; i < length; i++) {
        if (!isalnum((unsigned char)text[i]) && (i == 0 || strchr("_-+./> ", text[i]) == NULL)) {
            return true;
        }
    }
    return length == 0 || text[length - 1] == ' ';
}

void files_write_scalar(FILE *stream, const char *text)
{
    if (!needs_quotes(text)) {
        (void)fputs(text, stream);
        return;
    }
    (void)fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; *c != '\0'; c++) {
        if (c[0] == 0xC2 && c[1] >= 0x80 && c[1] <= 0xA0) {
            (void)fprintf(stream, "\\x%02X", *++c);
        } else if (*c < ' ' || *c == 0x7F) {
            (void)fprintf(stream, "\\x%02X", *c);
        } else {
            (void)fprintf(stream, *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
        }
    }
    (void)fputc('"', stream);
}
