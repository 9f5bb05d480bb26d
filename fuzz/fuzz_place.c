/* Places, lengths and times. Whatever parses is on the track, and reads back once written. */
#include "fuzz/support.h"

#include "trainctl/console.h"
#include "trainctl/place.h"

static void try_place(const tctl_layout *layout, const char *text)
{
    tctl_place place;
    char written[TCTL_PLACE_TEXT_SIZE];
    if (tctl_place_parse(layout, text, NULL, &place) != TCTL_OK) {
        tctl_place_suggest(layout, text);
        return;
    }
    FUZZ_REQUIRE(place.edge < layout->edge_count && place.offset_um >= 0 &&
                 place.offset_um <= layout->edges[place.edge].length_um);
    tctl_place_format(layout, place, NULL, written);
    FUZZ_REQUIRE(tctl_place_parse(layout, written, NULL, &place) == TCTL_OK);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *text = memcpy(files_allocate(size + 1, 1), bytes, size);
    char written[TCTL_PLACE_TEXT_SIZE];
    tctl_um length_um = 0;
    tctl_um again_um = 0;
    tctl_us time_us = 0;
    try_place(fuzz_layout(0), text);
    try_place(fuzz_layout(1), text);
    if (tctl_length_parse(text, &length_um) == TCTL_OK) {
        tctl_length_parse(tctl_length_format(length_um, written), &again_um);
        FUZZ_REQUIRE(again_um == length_um);
    }
    FUZZ_REQUIRE(tctl_time_parse(text, &time_us) != TCTL_OK || time_us >= 0);
    free(text);
    return 0;
}
