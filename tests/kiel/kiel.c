#include "tests/kiel/kiel.h"

#include <stdlib.h>
#include <string.h>

bool next_row(FILE *stream, char line[256], char *fields[MOST_FIELDS])
{
    if (fgets(line, 256, stream) == NULL) {
        return false;
    }
    for (size_t i = 0; i < MOST_FIELDS; i++) {
        fields[i] = line;
        line += strcspn(line, ",\r\n");
        if (*line != '\0') {
            *line++ = '\0';
        }
    }
    return true;
}

void begin_on_kiel(play *game, const char *settings, const char *trains, const char *script,
                   uint64_t seed)
{
    static const int locos[] = {24, 58, 78, 79, 1, 77, 74, 2, 47};
    files_draft draft;
    FILE *text = files_draft_open(&draft);
    fprintf(text, "format: 1\ntrack: kiel\n%s\ntrains:\n", settings);
    for (size_t i = 0; *trains != '\0'; i++) {
        int length = (int)strcspn(trains, " <");
        bool rev = trains[length] == '<';
        fprintf(text, "  - {id: %zu, loco: %d, length: 1000, at: %.*s, facing: %s}\n", i + 1,
                locos[i % (sizeof locos / sizeof *locos)], length, trains, rev ? "rev" : "fwd");
        trains += length;
        trains += strspn(trains, " <");
    }
    fputs("script: |\n  ", text);
    for (; *script != '\0'; script++) {
        fprintf(text, *script == ';' ? "\n  " : "%c", *script);
        script += *script == ';' && script[1] == ' ';
    }
    char *whole = files_draft_close(&draft);
    play_begin(game, whole, (run_options){.seed = seed, .list_journeys = true});
    free(whole);
}

bool goes_on(play *game)
{
    play_for(game, TCTL_MS(100));
    return !run_has_ended(game->run);
}

const run_results *must_pass(play *game)
{
    play_for(game, game->scenario->limit_us + 1);
    const run_results *results = run_results_so_far(game->run);
    ck_assert_msg(results->incident_count == 0, "%s",
                  sim_incident_name(results->incidents[0].what.kind));
    ck_assert_msg(results->failure_count == 0, "%s", results->failures[0].message);
    ck_assert(results->passed);
    return results;
}

const tctl_layout *track_of(const play *game)
{
    return &game->scenario->layout->track;
}

sim_train_view truth_of(const play *game, tctl_train_id train)
{
    sim_train_view view = {0};
    sim_view_train(run_world(game->run), train, &view);
    return view;
}

bool lies_in(const play *game, tctl_place place, const char *block)
{
    const tctl_layout *track = track_of(game);
    return strcmp(track->blocks[track->rules[place.edge].block].name, block) == 0;
}

bool holds_some_of(const play *game, tctl_train_id train, tctl_block_id block)
{
    tctl_stretch held[128];
    size_t count = tctl_held_track(run_controller(game->run), train, held, 128);
    for (size_t i = 0; i < count && i < 128; i++) {
        if (track_of(game)->rules[held[i].edge].block == block) {
            return true;
        }
    }
    return false;
}
