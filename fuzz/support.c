#include "fuzz/support.h"

#include "files/text.h"

void fuzz_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    abort();
}

void fuzz_text(const uint8_t *bytes, size_t size, bool (*parse)(const char *, files_error *))
{
    files_error error = {""};
    char *text = files_decode_text("input", bytes, size, &error);
    if (text == NULL || !parse(text, &error)) {
        FUZZ_REQUIRE(error.message[0] != '\0' && strchr(error.message, '\n') == NULL);
    }
    free(text);
}

const tctl_layout *fuzz_layout(unsigned which)
{
    static const char *const names[] = {"waterloo-a", "village"};
    static files_layout *layouts[2];
    files_error error;
    which %= 2;
    if (layouts[which] == NULL) {
        layouts[which] = files_layout_open(names[which], files_in(NULL), &error);
        FUZZ_REQUIRE(layouts[which] != NULL);
    }
    return &layouts[which]->track;
}

const tctl_roster *fuzz_roster(void)
{
    static files_roster *file;
    files_error error;
    if (file == NULL) {
        file = files_roster_open(FILES_DEFAULT_ROSTER, files_in(NULL), &error);
        FUZZ_REQUIRE(file != NULL);
    }
    return &file->roster;
}
