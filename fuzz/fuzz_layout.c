/* Layout files. One that loads is a sound graph, and can be drawn. */
#include "fuzz/support.h"

#include <math.h>

static bool parse(const char *text, files_error *error)
{
    files_layout *layout = files_layout_parse("input", text, error);
    if (layout == NULL) {
        return false;
    }
    const tctl_layout *track = &layout->track;
    for (tctl_edge_id id = 0; id < track->edge_count; id++) {
        const tctl_edge *edge = &track->edges[id];
        const tctl_edge *reverse = &track->edges[tctl_edge_reverse(id)];
        FUZZ_REQUIRE(track->nodes[edge->to].reverse == reverse->from);
        FUZZ_REQUIRE(edge->length_um == reverse->length_um && edge->length_um >= 0);
        files_pose pose = files_layout_pose(layout, (tctl_place){id, edge->length_um / 2});
        FUZZ_REQUIRE(isfinite(pose.x_mm) && isfinite(pose.y_mm));
    }
    files_layout_free(layout);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_text(bytes, size, parse);
    return 0;
}
