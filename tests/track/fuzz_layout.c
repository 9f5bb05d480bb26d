#include "tests/track/fuzz_layout.h"

#include "files/layout_check.h"
#include "files/layout_export.h"
#include "files/layout_import.h"
#include "files/text.h"
#include "trainctl/place.h"
#include "trainctl/route.h"

#include <stdlib.h>
#include <string.h>

static void require(bool promise)
{
    if (!promise) {
        abort();
    }
}

static void try_place(const tctl_layout *track, const char *text)
{
    tctl_place place;
    tctl_place again;
    char written[TCTL_PLACE_TEXT_SIZE];
    tctl_place_suggest(track, text);
    if (tctl_place_parse(track, text, NULL, &place) == TCTL_OK) {
        require(place.offset_um >= 0 && place.offset_um <= track->edges[place.edge].length_um);
        tctl_place_format_edge(track, place, written);
        require(tctl_place_parse(track, written, NULL, &again) == TCTL_OK &&
                again.edge == place.edge);
    }
}

static void try_routes(const tctl_layout *track)
{
    size_t size = tctl_router_size(track);
    void *memory = malloc(size);
    tctl_router *router = tctl_router_init(track, memory, size);
    for (tctl_edge_id edge = 0; edge < track->edge_count && edge < 16; edge++) {
        tctl_route_request request = tctl_route_default_request(
            (tctl_place){edge, track->edges[edge].length_um / 2},
            tctl_node_place(track, (tctl_node_id)(edge * 7U % track->node_count)));
        request.behind_um = TCTL_MM(100) * (edge % 3);
        tctl_route route;
        tctl_status status = tctl_route_find(router, &request, &route);
        require(status == TCTL_OK || status == TCTL_NO_ROUTE);
        for (size_t i = 0; status == TCTL_OK && i < route.step_count; i++) {
            route.length_um -= route.steps[i].stretch.to_um - route.steps[i].stretch.from_um;
        }
        require(status != TCTL_OK || route.length_um == 0);
    }
    free(memory);
}

static void use(files_layout *layout)
{
    if (layout == NULL) {
        return;
    }
    files_draft draft;
    files_layout_check(layout, files_draft_open(&draft));
    files_export_svg(draft.stream, layout);
    free(files_draft_close(&draft));
    try_routes(&layout->track);
    files_layout_free(layout);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    files_error error;
    files_import_report report;
    char *text = files_decode_text("input", data, size, &error);
    if (text == NULL) {
        return 0;
    }
    if (strchr(text, '\n') == NULL) {
        files_layout *layout =
            files_layout_parse("ring",
                               "format: 1\ndrawing: {A1: [0, 0], BR2: [1, 1], EN3: [2, 0]}\n"
                               "blocks: {UP: {track: [A1 900m BR2/s 0 A1, BR2/c 9 EX3]}}",
                               &error);
        try_place(&layout->track, text);
        files_layout_free(layout);
    }
    use(files_layout_parse("input", text, &error));
    use(files_layout_import("input", text, size % 2 == 0 ? NULL : "a", &report, &error));
    free(text);
    return 0;
}
