#include "tests/track/layouts.h"

#include <stdlib.h>
#include <string.h>

files_layout *shipped(const char *name)
{
    files_error error;
    files_layout *layout = files_layout_open(name, files_in(NULL), &error);
    ck_assert_msg(layout != NULL, "%s", error.message);
    return layout;
}

files_layout *written(const char *body)
{
    files_error error;
    char *text = files_format("format: 1\n%s", body);
    files_layout *layout = files_layout_parse("t.yaml", text, &error);
    free(text);
    ck_assert_msg(layout != NULL, "%s", error.message);
    return layout;
}

tctl_place place_at(const tctl_layout *track, const char *text)
{
    tctl_place place;
    ck_assert_msg(tctl_place_parse(track, text, NULL, &place) == TCTL_OK, "no place %s", text);
    return place;
}

tctl_edge_id edge_between(const tctl_layout *track, const char *from, const char *to)
{
    for (tctl_edge_id edge = 0; edge < track->edge_count; edge++) {
        if (strcmp(track->nodes[track->edges[edge].from].name, from) == 0 &&
            strcmp(track->nodes[track->edges[edge].to].name, to) == 0) {
            return edge;
        }
    }
    return TCTL_NONE;
}

FILE *open_published(const char *name)
{
    char *path = files_format(SOURCE_DIR "/../shared/data/%s", name);
    FILE *stream = fopen(path, "r");
    if (stream == NULL) {
        printf("skipped: no %s\n", name);
    }
    free(path);
    return stream;
}

void assert_contains(const char *text, const char *part)
{
    ck_assert_msg(strstr(text, part) != NULL, "\"%.1500s\" lacks \"%s\"", text, part);
}
