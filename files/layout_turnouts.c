/* A layout's turnouts, their forbidden settings and the loop; and accessory addresses. */
#include "files/layout_source.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#define DEFAULT_FOULING_UM TCTL_MM(190)

bool layout_claim_address(layout_source *source, int64_t address, files_position at)
{
    if (source->track->protocol == TCTL_PROTOCOL_6051 && address > LAYOUT_6051_ADDRESSES) {
        return FILES_FAIL(source->error, at,
                          "address %" PRId64 " is beyond the 6051's %d; give a lower 'address', or "
                          "write 'protocol: can'",
                          address, LAYOUT_6051_ADDRESSES);
    }
    if (address > LAYOUT_CAN_ADDRESSES) {
        return FILES_FAIL(source->error, at,
                          "address %" PRId64 " is beyond CAN's %d; give a lower 'address'", address,
                          LAYOUT_CAN_ADDRESSES);
    }
    files_position *user = &source->address_at[address];
    if (user->line != 0) {
        return FILES_FAIL(source->error, at,
                          "address %" PRId64 " is also used on line %d; give each turnout, signal "
                          "and lamp its own",
                          address, user->line);
    }
    *user = at;
    return true;
}

bool layout_read_address(layout_source *source, const files_node *node, uint16_t *address)
{
    if (node == NULL) {
        return true;
    }
    int64_t value = 0;
    bool sound = files_as_integer(node, 1, TCTL_NONE - 1, &value, source->error) &&
                 layout_claim_address(source, value, node->at);
    *address = (uint16_t)value;
    return sound;
}

static int compare_numbers(const void *a, const void *b)
{
    return ((const tctl_turnout *)a)->number - ((const tctl_turnout *)b)->number;
}

/** Makes the table, in order of number. */
static bool list_turnouts(layout_source *source, tctl_turnout pattern)
{
    tctl_layout *track = source->track;
    track->turnouts = source->turnouts = files_allocate(track->node_count / 2U, sizeof pattern);
    for (tctl_node_id node = 0; node < track->node_count; node++) {
        if (track->nodes[node].kind == TCTL_NODE_BRANCH) {
            pattern.number = track->nodes[node].turnout;
            pattern.branch = node;
            source->turnouts[track->turnout_count++] = pattern;
        }
    }
    qsort(source->turnouts, track->turnout_count, sizeof pattern, compare_numbers);
    for (tctl_turnout_id id = 0; id < track->turnout_count; id++) {
        const tctl_turnout *turnout = &track->turnouts[id];
        source->nodes[turnout->branch].turnout = source->nodes[turnout->branch ^ 1U].turnout = id;
        if (id > 0 && turnout[-1].number == turnout->number) {
            return FILES_FAIL(source->error, source->point_at[turnout->branch / 2],
                              "%s and %s are both turnout %d; give each its own number",
                              track->nodes[turnout[-1].branch].name,
                              track->nodes[turnout->branch].name, turnout->number);
        }
    }
    return true;
}

static tctl_turnout *find_turnout(layout_source *source, const files_node *key)
{
    int64_t number = 0;
    if (!files_as_integer(key, 0, TCTL_NONE - 1, &number, source->error)) {
        return NULL;
    }
    tctl_turnout wanted = {.number = (uint16_t)number};
    tctl_turnout *found = bsearch(&wanted, source->turnouts, source->track->turnout_count,
                                  sizeof wanted, compare_numbers);
    if (found == NULL) {
        files_report(source->error, key->at,
                     "there is no turnout %d on the track; check the number, or add BR%d to a run",
                     wanted.number, wanted.number);
    }
    return found;
}

static bool read_details(layout_source *source, const files_node *details, bool of_all,
                         tctl_turnout *turnout)
{
    static const char *const keys[] = {"address", "fouling", "trailing", NULL};
    bool trailing = !turnout->no_trailing;
    bool sound = files_as_map(details, of_all ? keys + 1 : keys, source->error) &&
                 files_as_length(files_get(details, "fouling"), 0, TCTL_MM(10000),
                                 &turnout->fouling_um, source->error) &&
                 files_as_bool(files_get(details, "trailing"), &trailing, source->error) &&
                 layout_read_address(source, files_get(details, "address"), &turnout->address);
    turnout->no_trailing = !trailing;
    return sound;
}

static bool default_addresses(layout_source *source)
{
    for (size_t i = 0; i < source->track->turnout_count; i++) {
        tctl_turnout *turnout = &source->turnouts[i];
        files_position at = source->point_at[turnout->branch / 2];
        if (turnout->address != 0) {
            continue;
        }
        if (turnout->number == 0) {
            return FILES_FAIL(source->error, at,
                              "addresses count from 1, so turnout 0 needs one; under 'turnouts' "
                              "write '0: {address: N}'");
        }
        turnout->address = turnout->number;
        if (!layout_claim_address(source, turnout->address, at)) {
            return false;
        }
    }
    return true;
}

/** Reads a map such as {8: curved, 9: s} into `settings`. */
static bool read_settings(layout_source *source, const files_node *map,
                          tctl_turnout_setting *settings)
{
    static const char *const words[] = {"straight", "curved", "s", "c", NULL};
    for (size_t i = 0; i < files_count(map); i++) {
        const tctl_turnout *turnout = find_turnout(source, map->keys[i]);
        int word = 0;
        if (turnout == NULL || !files_as_choice(map->items[i], words, &word, source->error)) {
            return false;
        }
        settings[i] = (tctl_turnout_setting){(tctl_turnout_id)(turnout - source->turnouts),
                                             (tctl_setting)(word % 2)};
    }
    return true;
}

static bool read_forbidden_pair(layout_source *source, const files_node *map)
{
    tctl_turnout_setting pair[2] = {{0}};
    if (map->kind == FILES_MAP && map->count == 2 && !read_settings(source, map, pair)) {
        return false;
    }
    if (pair[0].turnout == pair[1].turnout) {
        return FILES_FAIL(source->error, map->at,
                          "this is not a pair of turnouts; write it as {153: curved, 154: curved}");
    }
    if (pair[0].setting == TCTL_STRAIGHT && pair[1].setting == TCTL_STRAIGHT) {
        return FILES_FAIL(source->error, map->at,
                          "every turnout starts straight, so that cannot be forbidden; check which "
                          "leg is which");
    }
    if (source->track->forbidden_count == LAYOUT_MAX_COUNT) {
        return FILES_FAIL(source->error, map->at, "more than the limit of %d pairs; list fewer",
                          LAYOUT_MAX_COUNT);
    }
    source->forbidden[source->track->forbidden_count++] = (tctl_forbidden_pair){pair[0], pair[1]};
    return true;
}

static bool check_loop(layout_source *source, const files_node *loop)
{
    const tctl_layout *track = source->track;
    uint8_t *wanted = files_allocate(track->turnout_count, 1); /* The setting + 1, or 0. */
    bool sound = true;
    for (size_t i = 0; sound && i < loop->count; i++) {
        sound = wanted[track->loop[i].turnout] == 0 ||
                FILES_FAIL(source->error, loop->keys[i]->at,
                           "turnout %s is in the loop twice; remove one", loop->keys[i]->text);
        wanted[track->loop[i].turnout] = (uint8_t)(track->loop[i].setting + 1);
    }
    for (size_t i = 0; sound && i < track->forbidden_count; i++) {
        tctl_forbidden_pair pair = track->forbidden[i];
        sound = wanted[pair.first.turnout] != pair.first.setting + 1 ||
                wanted[pair.second.turnout] != pair.second.setting + 1 ||
                FILES_FAIL(source->error, loop->at,
                           "the loop sets turnouts %d and %d in a forbidden way; change one",
                           track->turnouts[pair.first.turnout].number,
                           track->turnouts[pair.second.turnout].number);
    }
    free(wanted);
    return sound;
}

static bool read_forbidden_and_loop(layout_source *source, const files_node *forbidden,
                                    const files_node *loop)
{
    tctl_layout *track = source->track;
    track->forbidden = source->forbidden =
        files_allocate(files_count(forbidden), sizeof *source->forbidden);
    track->loop = source->loop = files_allocate(files_count(loop), sizeof *source->loop);
    bool sound = files_as_list(forbidden, source->error) && files_as_map(loop, NULL, source->error);
    for (size_t i = 0; sound && i < files_count(forbidden); i++) {
        sound = read_forbidden_pair(source, forbidden->items[i]);
    }
    track->loop_count = (uint16_t)files_count(loop);
    return sound && read_settings(source, loop, source->loop) &&
           (loop == NULL || check_loop(source, loop));
}

bool layout_read_turnouts(layout_source *source, const files_node *root)
{
    const files_node *turnouts = files_get(root, "turnouts");
    const files_node *all = files_get(turnouts, "all");
    tctl_turnout pattern = {.fouling_um = DEFAULT_FOULING_UM};
    if (!files_as_map(turnouts, NULL, source->error) ||
        !read_details(source, all, true, &pattern) || !list_turnouts(source, pattern)) {
        return false;
    }
    for (size_t i = 0; i < files_count(turnouts); i++) {
        if (strcasecmp(turnouts->keys[i]->text, "all") != 0) {
            tctl_turnout *turnout = find_turnout(source, turnouts->keys[i]);
            if (turnout == NULL || !read_details(source, turnouts->items[i], false, turnout)) {
                return false;
            }
        }
    }
    return default_addresses(source) &&
           read_forbidden_and_loop(source, files_get(root, "forbidden"), files_get(root, "loop"));
}
