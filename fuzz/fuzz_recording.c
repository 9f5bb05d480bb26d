/* Recordings. The layout and the roster are given, so that no input can name another file. */
#include "fuzz/support.h"

#include "cli/follow/cues.h"
#include "cli/follow/follow.h"

#include <stdlib.h>

/* Following takes time in step with the recording's clock. */
#define LONGEST_FOLLOWED_US (10 * TCTL_SECOND)

static void check(const files_recording *recording)
{
    tctl_us last_us = 0;
    for (size_t i = 0; i < recording->count; i++) {
        const files_record *record = &recording->records[i];
        FUZZ_REQUIRE(record->time_us >= last_us);
        FUZZ_REQUIRE(record->kind != TCTL_RECORD_COMMAND ||
                     recording->data[record->start + record->size - 1] == '\0');
        last_us = record->time_us;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    FILE *stream = tmpfile();
    FUZZ_REQUIRE(stream != NULL && fwrite(bytes, 1, size, stream) == size && fflush(stream) == 0);
    char *path = files_format("/dev/fd/%d", fileno(stream));
    files_error error = {""};
    files_recording *recording =
        files_recording_open(path, "waterloo-a", FILES_DEFAULT_ROSTER, &error);
    FUZZ_REQUIRE(recording != NULL || error.message[0] != '\0');
    if (recording != NULL) {
        check(recording);
        size_t count = recording->count;
        if (count > 0 && recording->records[count - 1].time_us > LONGEST_FOLLOWED_US) {
            free(follow_read_cues(recording, &count));
        } else if (follow_recording(recording)) {
            check(recording);
        }
    }
    files_recording_free(recording);
    free(path);
    fclose(stream);
    return 0;
}
