/* The followers that the controller uses, for a caller that holds no track for its trains. */
#include "trainctl/locate.h"

#include "locate/follower.h"
#include "locate/health.h"

/* A course is laid this far ahead of its train, to have the next sensor on it. */
#define SIGHT_UM TCTL_MM(3000)

/* Wrong legs multiply with distance, so they are searched only this far from the last report. */
#define SEARCH_UM TCTL_MM(4000)

typedef struct located_train {
    tctl_train_id id;
    bool placed;
    tctl_follower follower;
} located_train;

struct tctl_locator {
    const tctl_layout *layout;
    tctl_conditions conditions;
    uint8_t *settings;
    tctl_piece *pieces;
    located_train *trains;
    size_t train_count;
    size_t max_trains;
};

static tctl_locator *carve(tctl_arena *arena, const tctl_layout *layout, size_t max_trains)
{
    tctl_locator *locator = tctl_arena_take(arena, 1, sizeof *locator);
    tctl_locator parts = {.layout = layout, .max_trains = max_trains};
    parts.conditions = tctl_health_carve(arena, layout).conditions;
    parts.conditions.commanded = parts.settings = tctl_arena_take(arena, layout->turnout_count, 1);
    parts.pieces = tctl_arena_take(arena, layout->edge_count / 2U, sizeof *parts.pieces);
    parts.trains = tctl_arena_take(arena, max_trains, sizeof *parts.trains);
    if (locator != NULL) {
        *locator = parts;
    }
    return locator;
}

size_t tctl_locator_memory_needed(const tctl_layout *layout, size_t max_trains)
{
    tctl_arena arena = {0};
    carve(&arena, layout, max_trains);
    return arena.used;
}

tctl_locator *tctl_locator_create(const tctl_layout *layout, size_t max_trains, void *memory,
                                  size_t size)
{
    if (memory == NULL || size < tctl_locator_memory_needed(layout, max_trains)) {
        return NULL;
    }
    tctl_locator *locator = carve(&(tctl_arena){.base = memory}, layout, max_trains);
    for (tctl_turnout_id turnout = 0; turnout < layout->turnout_count; turnout++) {
        locator->conditions.proven[turnout] = TCTL_EITHER_WAY;
    }
    return locator;
}

static located_train *train_with(const tctl_locator *locator, tctl_train_id id)
{
    for (size_t i = 0; i < locator->train_count; i++) {
        if (locator->trains[i].id == id) {
            return &locator->trains[i];
        }
    }
    return NULL;
}

tctl_status tctl_locator_add_train(tctl_locator *locator, tctl_train_id train,
                                   const tctl_loco *loco, tctl_um length_um, tctl_us now_us)
{
    if (loco == NULL || train == TCTL_NONE || train_with(locator, train) != NULL) {
        return TCTL_INVALID;
    }
    if (locator->train_count == locator->max_trains) {
        return TCTL_NO_MEMORY;
    }
    located_train *added = &locator->trains[locator->train_count++];
    tctl_body body = {loco->pickup_um, tctl_max(length_um, loco->length_um) - loco->pickup_um};
    added->id = train;
    tctl_follower_init(&added->follower, locator->layout, loco, body, now_us);
    return TCTL_OK;
}

tctl_status tctl_locator_place(tctl_locator *locator, tctl_train_id train, tctl_place place,
                               tctl_um slack_um, tctl_us now_us)
{
    const tctl_layout *layout = locator->layout;
    located_train *found = train_with(locator, train);
    if (found == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    if (place.edge >= layout->edge_count || place.offset_um < 0 ||
        place.offset_um > layout->edges[place.edge].length_um) {
        return TCTL_UNKNOWN_PLACE;
    }
    tctl_follower *follower = &found->follower;
    slack_um = tctl_clamp(slack_um, 0, SEARCH_UM);
    tctl_lay_course(&follower->course, place,
                    tctl_body_behind(follower->body, follower->backwards) + slack_um, 0,
                    locator->settings);
    tctl_course_drop_after(&follower->course, 0);
    tctl_follower_place(follower, &follower->course, slack_um, now_us);
    found->placed = true;
    return TCTL_OK;
}

static void lay_ground(const tctl_locator *locator, tctl_follower *follower)
{
    tctl_ground ground[TCTL_GROUND_PIECES];
    size_t count = 0;
    TCTL_EACH_CELL (at, &follower->course) {
        if (count < TCTL_GROUND_PIECES && at.end_um > tctl_max(at.start_um, follower->floor_um)) {
            ground[count++] = (tctl_ground){at.start_um, at.end_um, &locator->pieces[at.edge / 2]};
        }
    }
    tctl_tracker_ground(&follower->tracker, ground, count);
}

static void extend_course(const tctl_locator *locator, tctl_course *course, tctl_um until_um)
{
    bool has_room = true;
    while (has_room && tctl_course_falls_short(course, until_um)) {
        tctl_edge_id last = course->cells[course->count - 1].edge;
        bool forks = tctl_course_last_node(course)->kind == TCTL_NODE_BRANCH;
        tctl_cell next = {.edge = tctl_edge_next(course->layout, last, locator->settings),
                          .flags = forks ? TCTL_FACING_UNPROVEN : 0};
        has_room = tctl_course_append(course, next);
    }
}

/* Keeps the way that the train has come, and lays the rest along the turnouts as they lie now. */
static void catch_up(const tctl_locator *locator, located_train *train, tctl_us now_us)
{
    tctl_follower *follower = &train->follower;
    tctl_tracker_advance(&follower->tracker, now_us);
    if (!train->placed) {
        return;
    }
    tctl_um front_um = tctl_tracker_front(&follower->tracker, now_us);
    tctl_um position_um = tctl_tracker_position(&follower->tracker, now_us);
    tctl_course_drop_before(&follower->course, tctl_follower_rear(follower));
    tctl_course_drop_after(&follower->course, tctl_max(position_um, follower->floor_um));
    extend_course(locator, &follower->course, front_um + SIGHT_UM);
    follower->guard_um =
        tctl_min(front_um + tctl_follower_ahead(follower) + locator->layout->sensor_reach_um,
                 follower->floor_um + SEARCH_UM);
    lay_ground(locator, follower);
}

tctl_status tctl_locator_set_step(tctl_locator *locator, tctl_train_id train, uint8_t step,
                                  tctl_us at_us)
{
    located_train *found = train_with(locator, train);
    if (found == NULL || step > TCTL_TOP_STEP) {
        return found == NULL ? TCTL_UNKNOWN_TRAIN : TCTL_INVALID;
    }
    tctl_tracker_command(&found->follower.tracker, step, at_us);
    return TCTL_OK;
}

tctl_status tctl_locator_reverse(tctl_locator *locator, tctl_train_id train, tctl_us now_us)
{
    located_train *found = train_with(locator, train);
    if (found == NULL) {
        return TCTL_UNKNOWN_TRAIN;
    }
    catch_up(locator, found, now_us);
    tctl_follower_reverse(&found->follower, now_us);
    return TCTL_OK;
}

tctl_status tctl_locator_set_turnout(tctl_locator *locator, tctl_turnout_id turnout,
                                     tctl_setting setting, tctl_us now_us)
{
    if (turnout >= locator->layout->turnout_count) {
        return TCTL_UNKNOWN_TURNOUT;
    }
    for (size_t i = 0; i < locator->train_count; i++) {
        catch_up(locator, &locator->trains[i], now_us);
    }
    locator->settings[turnout] = setting == TCTL_CURVED;
    for (size_t i = 0; i < locator->train_count; i++) {
        catch_up(locator, &locator->trains[i], now_us);
    }
    return TCTL_OK;
}

void tctl_locator_set_power(tctl_locator *locator, bool on, tctl_us at_us)
{
    for (size_t i = 0; i < locator->train_count; i++) {
        tctl_tracker_power(&locator->trains[i].follower.tracker, on, at_us);
    }
}

static void find_next_sensor(const tctl_follower *follower, tctl_location *location)
{
    const tctl_layout *layout = follower->course.layout;
    TCTL_EACH_CELL (at, &follower->course) {
        if (tctl_edge_end(layout, at.edge)->kind != TCTL_NODE_SENSOR) {
            continue;
        }
        for (size_t i = 0; i < tctl_marks_per_sensor(layout); i++) {
            tctl_mark mark =
                tctl_mark_of(layout, follower->body, follower->backwards, at.end_um, i);
            if (mark.closes_um > follower->seen_um) {
                location->next_sensor = layout->edges[at.edge].to;
                location->next_sensor_us = tctl_tracker_time_at(&follower->tracker, mark.closes_um);
                return;
            }
        }
    }
}

tctl_status tctl_locator_find(tctl_locator *locator, tctl_train_id train, tctl_us now_us,
                              tctl_location *location)
{
    located_train *found = train_with(locator, train);
    if (found == NULL || !found->placed) {
        return found == NULL ? TCTL_UNKNOWN_TRAIN : TCTL_UNKNOWN_PLACE;
    }
    catch_up(locator, found, now_us);
    const tctl_follower *follower = &found->follower;
    const tctl_tracker *tracker = &follower->tracker;
    *location = (tctl_location){
        .place = tctl_course_place(&follower->course, tctl_tracker_position(tracker, now_us)),
        .rearmost = tctl_course_place(&follower->course, follower->floor_um),
        .foremost = tctl_course_place(&follower->course, tctl_tracker_front(tracker, now_us)),
        .speed = tctl_tracker_speed(tracker, now_us),
        .next_sensor = TCTL_NONE,
        .next_sensor_us = TCTL_NEVER,
    };
    find_next_sensor(follower, location);
    return TCTL_OK;
}

/* Several trains may be able to explain a report. The one that needs the fewest excuses gets it. */
static int excuses(const tctl_pass *pass)
{
    return (pass->on_time ? 0 : 2) + (pass->astray ? 3 : 0) + (pass->repeats ? 1 : 0);
}

static tctl_attribution take_pass(tctl_locator *locator, located_train *train,
                                  const tctl_pass *pass)
{
    tctl_follower *follower = &train->follower;
    tctl_follower_closed(follower, pass);
    tctl_pass *open = tctl_follower_pass(follower, locator->layout->nodes[pass->node].sensor);
    tctl_findings findings = tctl_follower_confirmed(follower, &locator->conditions, open);
    open->node = TCTL_NONE;
    for (size_t i = 0; i < findings.proof_count; i++) {
        locator->settings[findings.proofs[i].turnout] = (uint8_t)findings.proofs[i].setting;
    }
    return (tctl_attribution){.train = train->id,
                              .astray = findings.went_astray,
                              .missed = findings.missed_count,
                              .predicted = pass->predicted,
                              .error_us = pass->error_us,
                              .error_um = pass->error_um};
}

tctl_attribution tctl_locator_report(tctl_locator *locator, tctl_sensor_id sensor,
                                     tctl_us earliest_us, tctl_us latest_us)
{
    located_train *best = NULL;
    tctl_pass best_pass;
    for (size_t i = 0; i < locator->train_count && sensor < locator->layout->sensor_count; i++) {
        located_train *train = &locator->trains[i];
        tctl_pass pass;
        catch_up(locator, train, latest_us);
        if (train->placed &&
            tctl_follower_explains(&train->follower, &locator->conditions, sensor, earliest_us,
                                   latest_us, &pass) &&
            (best == NULL || excuses(&pass) < excuses(&best_pass))) {
            best = train;
            best_pass = pass;
        }
    }
    if (best == NULL || best_pass.repeats) {
        return (tctl_attribution){.train = best == NULL ? TCTL_NONE : best->id,
                                  .repeats = best != NULL};
    }
    return take_pass(locator, best, &best_pass);
}
