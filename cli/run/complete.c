/* Completes a line that is typed at a run: a console command, a `fault` or an `expect`. */
#include "cli/run/state.h"
#include "libtrainctl/src/console/print.h"
#include "libtrainctl/src/console/reader.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_WORDS 5

/* After a `<` comes the start of a console line that takes the same kind of name next. */
static const char *const forms[][MOST_WORDS] = {
    {"fault", "sensor", "<n ", "dead stuck ghost ok"},
    {"fault", "turnout", "<sw ", "stuck flip ok"},
    {"fault", "train", "<rv ", "stall slow"},
    {"fault", "train", "<rv ", "move", "<n "},
    {"fault", "link", "down drop junk"},
    {"fault", "power", "off"},
    {"expect", "<rv ", "at", "<n ", "within"},
};
#define FORM_COUNT (sizeof forms / sizeof *forms)

/* What comes at the last word of `line`, if the words before it fit the form. */
static const char *expected_by(const char *const *form, const char *line, const char *last)
{
    tctl_reader reader;
    tctl_reader_start(&reader, NULL, line, NULL);
    size_t index = 0;
    for (; line + reader.start < last; index++) {
        if (index + 1 == MOST_WORDS || form[index] == NULL || tctl_reader_at_end(&reader) ||
            (form[index][0] != '<' && !tctl_name_equal(reader.word, form[index]))) {
            return NULL;
        }
        tctl_reader_next(&reader);
    }
    return form[index];
}

/* Counts `*skip` down through the words of `list` that start with `start`, and appends the one at
 * which it is 0. */
static bool pick_word(const char *list, const char *start, size_t *skip, tctl_text *word)
{
    while (*list != '\0') {
        size_t length = strcspn(list, " ");
        if (strlen(start) <= length && strncasecmp(list, start, strlen(start)) == 0 &&
            (*skip)-- == 0) {
            for (size_t i = 0; i < length; i++) {
                tctl_print(word, "%c", list[i]);
            }
            return true;
        }
        list += length + (list[length] == ' ');
    }
    return false;
}

/* The same through the completions of a console line. */
static bool pick_name(const tctl_vocabulary *vocabulary, const char *line, size_t *skip,
                      tctl_text *word)
{
    char name[TCTL_NAME_SIZE];
    tctl_text text = tctl_text_in(name, sizeof name);
    for (size_t cursor = 0; tctl_complete(vocabulary, line, &cursor, &text);) {
        if ((*skip)-- == 0) {
            tctl_print(word, "%s", name);
            return true;
        }
        text = tctl_text_in(name, sizeof name);
    }
    return false;
}

bool run_complete(const run *self, const char *line, size_t *cursor, tctl_text *word)
{
    tctl_vocabulary vocabulary = run_vocabulary(self);
    size_t skip = (*cursor)++;
    if (pick_name(&vocabulary, line, &skip, word)) {
        return true;
    }
    const char *space = strrchr(line, ' ');
    const char *last = space != NULL ? space + 1 : line;
    const char *previous = "";
    bool found = false;
    for (size_t i = 0; i < FORM_COUNT && !found && self->world != NULL; i++) {
        const char *expected = expected_by(forms[i], line, last);
        if (expected == NULL || strcmp(expected, previous) == 0) {
            continue;
        }
        previous = expected;
        if (expected[0] == '<') {
            char *like = files_format("%s%s", expected + 1, last);
            found = pick_name(&vocabulary, like, &skip, word);
            free(like);
        } else {
            found = pick_word(expected, last, &skip, word);
        }
    }
    return found;
}
