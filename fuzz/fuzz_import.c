/* The course's text format and track_data.c. What is imported loads as a layout file. */
#include "fuzz/support.h"

#include "files/layout_import.h"

static bool parse(const char *text, files_error *error)
{
    files_import_report report;
    const char *which = strlen(text) % 4 == 0 ? "a" : NULL;
    files_is_course_layout(text);
    files_layout *layout = files_layout_import("input", text, which, &report, error);
    if (layout == NULL) {
        return false;
    }
    files_layout *again = files_layout_parse("imported", files_layout_text(layout), error);
    FUZZ_REQUIRE(again != NULL && again->track.edge_count == layout->track.edge_count);
    files_layout_free(again);
    files_layout_free(layout);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_text(bytes, size, parse);
    return 0;
}
