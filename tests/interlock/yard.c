#include "tests/interlock/yard.h"

#include "files/layout.h"
#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>

const tctl_layout *layout;
tctl_sections *sections;
tctl_interlock *interlock;

static files_layout *file;
static void *blocks[2];

static void yard_close(void)
{
    files_layout_free(file);
    free(blocks[0]);
    free(blocks[1]);
    file = blocks[0] = blocks[1] = NULL;
}

void yard_attach(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, yard_close);
}

static void *rubbish(size_t size)
{
    return memset(files_allocate(size, 1), 0xA5, size);
}

void yard_open(const char *text)
{
    files_error error;
    char *whole = files_format("format: 1\n%s", text);
    file = strchr(text, ':') == NULL ? files_layout_open(text, files_in(NULL), &error)
                                     : files_layout_parse("yard", whole, &error);
    free(whole);
    ck_assert_msg(file != NULL, "%s", error.message);
    layout = &file->track;
    size_t size = tctl_sections_memory_needed(layout);
    sections = tctl_sections_create(layout, blocks[0] = rubbish(size), size);
    ck_assert_ptr_nonnull(sections);
    size = tctl_interlock_memory_needed(layout);
    interlock = tctl_interlock_create(sections, blocks[1] = rubbish(size), size);
    ck_assert_ptr_nonnull(interlock);
}

tctl_turnout_id turnout_numbered(uint32_t number)
{
    tctl_turnout_id id = tctl_turnout_find(layout, number);
    ck_assert_uint_ne(id, TCTL_NONE);
    return id;
}

bool covers(tctl_section_id section, tctl_place place)
{
    tctl_section_id found[32];
    tctl_stretch point = {place.edge, place.offset_um, place.offset_um};
    size_t count = tctl_sections_on(sections, point, found, 32);
    for (size_t i = 0; i < count && i < 32; i++) {
        if (found[i] == section) {
            return true;
        }
    }
    return false;
}
