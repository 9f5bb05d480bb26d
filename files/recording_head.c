#include "files/recording_head.h"

#include "files/json.h"
#include "trainctl/version.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_UM TCTL_MM(100000)
#define VERSION_CHARACTERS "0123456789.+-abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static json_t *train_to_json(const tctl_train_spec *spec)
{
    json_t *train = json_pack("{s:i, s:i, s:I}", "id", spec->id, "loco", spec->loco->id,
                              "length_um", (json_int_t)spec->length_um);
    if (spec->known) {
        json_object_set_new(train, "edge", json_integer(spec->at.edge));
        json_object_set_new(train, "offset_um", json_integer(spec->at.offset_um));
    }
    return train;
}

void files_recording_write_head(FILE *stream, const files_scenario *scenario,
                                const tctl_config *config)
{
    json_t *trains = json_array();
    for (size_t i = 0; i < scenario->train_count; i++) {
        json_array_append_new(trains, train_to_json(&scenario->trains[i].spec));
    }
    char key[17];
    snprintf(key, sizeof key, "%016" PRIx64, config->roam_key);
    json_t *head =
        json_pack("{s:s, s:o, s:s, s:b, s:i, s:s, s:b, s:I, s:o, s:o, s:o, s:o}", "version",
                  TCTL_VERSION, "scenario", files_json_text(scenario->name), "protocol",
                  files_protocol_names[config->protocol], "guarded", config->guarded_turnouts,
                  "max_trains", config->max_trains, "roam_key", key, "whole_routes",
                  config->whole_routes, "link_slack_us", (json_int_t)config->link_slack_us,
                  "trains", trains, "track", files_json_text(scenario->layout->track.name),
                  "track_text", files_json_text(files_layout_text(scenario->layout)), "roster_text",
                  files_json_text(scenario->roster->text));
    json_dumpf(head, stream, 0);
    fputc('\n', stream);
    json_decref(head);
}

static bool reject(files_position at, const char *cause, files_error *error)
{
    return FILES_FAIL(error, at, "the recording's head is damaged (%s); record it again", cause);
}

/* A recording from a board with no file system names its layout and roster instead. */
static bool read_parts(files_scenario *scenario, json_t *head, files_position at,
                       files_substitutes substitutes, files_error *error)
{
    const char *name = "recording";
    const char *track = "";
    const char *roster = FILES_DEFAULT_ROSTER;
    const char *track_text = NULL;
    const char *roster_text = NULL;
    json_error_t fault;
    if (json_unpack_ex(head, &fault, 0, "{s?s, s:s, s?s, s?s, s?s}", "scenario", &name, "track",
                       &track, "roster", &roster, "track_text", &track_text, "roster_text",
                       &roster_text) != 0) {
        return reject(at, fault.text, error);
    }
    scenario->name = files_format("%s", name);
    scenario->path = files_format("%s", at.path);
    scenario->layout_path = files_format("%s", track);
    scenario->roster_path = files_format("%s", roster);
    scenario->layout = substitutes.track != NULL
                           ? files_layout_open(substitutes.track, files_in(NULL), error)
                       : track_text != NULL ? files_layout_parse(track, track_text, error)
                                            : files_layout_open(track, at, error);
    if (scenario->layout != NULL) {
        scenario->roster = substitutes.roster != NULL
                               ? files_roster_open(substitutes.roster, files_in(NULL), error)
                           : roster_text != NULL ? files_roster_parse(roster, roster_text, error)
                                                 : files_roster_open(roster, at, error);
    }
    return scenario->roster != NULL;
}

static bool read_config(files_recording *recording, json_t *head, files_position at,
                        files_error *error)
{
    const char *protocol = "";
    const char *key = "0";
    const char *version = "0.1.0"; /* The only one that does not name itself. */
    int guarded = 0;
    int whole_routes = 0;
    json_int_t max_trains = 0;
    json_int_t slack_us = 0;
    json_error_t fault;
    if (json_unpack_ex(head, &fault, 0, "{s:s, s:b, s:I, s?s, s?b, s?I, s?s}", "protocol",
                       &protocol, "guarded", &guarded, "max_trains", &max_trains, "roam_key", &key,
                       "whole_routes", &whole_routes, "link_slack_us", &slack_us, "version",
                       &version) != 0) {
        return reject(at, fault.text, error);
    }
    bool can = strcmp(protocol, files_protocol_names[TCTL_PROTOCOL_CAN]) == 0;
    if ((!can && strcmp(protocol, files_protocol_names[TCTL_PROTOCOL_6051]) != 0) ||
        max_trains < 1 || max_trains > 2L * FILES_SCENARIO_MAX_TRAINS || slack_us < 0 ||
        slack_us > 60 * TCTL_SECOND || strlen(version) >= sizeof recording->version ||
        version[strspn(version, VERSION_CHARACTERS)] != '\0') {
        return reject(at, "a setting is out of range", error);
    }
    snprintf(recording->version, sizeof recording->version, "%s", version);
    files_scenario *scenario = recording->scenario;
    scenario->protocol = can ? TCTL_PROTOCOL_CAN : TCTL_PROTOCOL_6051;
    scenario->guarded = guarded != 0;
    scenario->limit_us = TCTL_NEVER;
    tctl_config *config = &recording->config;
    *config = tctl_default_config(&scenario->layout->track);
    config->protocol = scenario->protocol;
    config->guarded_turnouts = scenario->guarded;
    config->max_trains = (uint16_t)max_trains;
    config->roam_key = strtoull(key, NULL, 16);
    config->whole_routes = whole_routes != 0;
    config->link_slack_us = slack_us;
    return true;
}

static bool read_train(files_scenario *scenario, json_t *entry, files_position at,
                       files_error *error)
{
    const tctl_layout *track = &scenario->layout->track;
    int id = 0;
    int loco = 0;
    int edge = -1;
    json_int_t length_um = 0;
    json_int_t offset_um = 0;
    json_error_t fault;
    if (json_unpack_ex(entry, &fault, 0, "{s:i, s:i, s?I, s?i, s?I}", "id", &id, "loco", &loco,
                       "length_um", &length_um, "edge", &edge, "offset_um", &offset_um) != 0) {
        return reject(at, fault.text, error);
    }
    tctl_train_spec spec = {.id = (tctl_train_id)id,
                            .loco = tctl_roster_find(&scenario->roster->roster, (uint16_t)loco),
                            .length_um = length_um,
                            .at = {(tctl_edge_id)(edge < 0 ? 0 : edge), offset_um},
                            .known = edge >= 0};
    if (id < 1 || id > FILES_LOCO_MAX_ID || spec.loco == NULL || length_um < 0 ||
        length_um > LONGEST_UM || edge >= track->edge_count || offset_um < 0 ||
        offset_um > track->edges[spec.at.edge].length_um) {
        return FILES_FAIL(
            error, at,
            "train %d does not suit this layout and roster; use those that it was recorded with",
            id);
    }
    scenario->trains = files_grow(scenario->trains, scenario->train_count, sizeof(files_train));
    scenario->trains[scenario->train_count++] =
        (files_train){.spec = spec, .place = "its place", .at = {scenario->path, at.line, 0}};
    return true;
}

bool files_recording_read_head(files_recording *recording, const char *text, files_position at,
                               files_substitutes substitutes, files_error *error)
{
    json_error_t fault;
    json_t *head = json_loads(text, 0, &fault);
    if (head == NULL) {
        return reject(at, fault.text, error);
    }
    recording->scenario = files_allocate(1, sizeof *recording->scenario);
    bool good = read_parts(recording->scenario, head, at, substitutes, error) &&
                read_config(recording, head, at, error);
    json_t *trains = json_object_get(head, "trains");
    for (size_t i = 0; good && i < json_array_size(trains); i++) {
        good = read_train(recording->scenario, json_array_get(trains, i), at, error);
    }
    json_decref(head);
    return good;
}
