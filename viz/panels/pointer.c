/* What pointing at the map shows, and what a click on it orders. */
#include "viz/panels/panels.h"

#include <stdarg.h>
#include <string.h>

#define REVERSAL_UM TCTL_MM(1000)
#define CLEARANCE_UM TCTL_MM(50)

const char *viz_place_text(const viz_frame *frame, tctl_place place, char *text)
{
    place.offset_um -= place.offset_um % TCTL_MM(1);
    return tctl_place_format(frame->layout, place, frame->settings, text);
}

const char *viz_fault_text(sim_sensor_fault fault)
{
    return fault == SIM_SENSOR_DEAD ? "dead" : (fault == SIM_SENSOR_STUCK ? "stuck on" : NULL);
}

void viz_name_thing(const viz_frame *frame, viz_thing thing, char text[TCTL_PLACE_TEXT_SIZE])
{
    const tctl_layout *track = frame->layout;
    size_t size = TCTL_PLACE_TEXT_SIZE;
    switch (thing.kind) {
    case VIZ_NOTHING: snprintf(text, size, "The railway"); break;
    case VIZ_TRAIN: snprintf(text, size, "Train %u", thing.id); break;
    case VIZ_SENSOR: snprintf(text, size, "Sensor %s", track->nodes[thing.id].name); break;
    case VIZ_TURNOUT: snprintf(text, size, "Turnout %u", track->turnouts[thing.id].number); break;
    case VIZ_SIGNAL: snprintf(text, size, "Signal %s", track->signals[thing.id].name); break;
    case VIZ_BLOCK: snprintf(text, size, "Block %s", track->blocks[thing.id].name); break;
    case VIZ_STATION: snprintf(text, size, "Station %s", track->stations[thing.id].name); break;
    case VIZ_END:
    case VIZ_TRACK: viz_place_text(frame, thing.place, text); break;
    }
}

/* The chosen train, if it can be sent somewhere. */
static const viz_train *traveller(const viz_view *view, const viz_frame *frame)
{
    const viz_train *train = viz_frame_find(frame, view->selected);
    return train != NULL && train->has_belief && train->belief.located ? train : NULL;
}

viz_thing viz_pointed_at(const viz_view *view, const viz_scene *scene)
{
    if (scene->frame == NULL || viz_hovered(view) != NULL || view->drag == VIZ_PANNING) {
        return (viz_thing){VIZ_NOTHING, TCTL_NONE, {TCTL_NONE, 0}};
    }
    return viz_map_pick(&view->map, scene->frame, view->mouse,
                        traveller(view, scene->frame) != NULL);
}

typedef struct journey {
    tctl_place goal;
    char name[TCTL_PLACE_TEXT_SIZE];
    bool possible;
    bool either_way; /* The user may choose the way that the train faces at the goal. */
    tctl_route route;
} journey;

/* The cost of the best way to `trip->goal`, which is left in `trip->route`. */
static tctl_um survey(const viz_frame *frame, const tctl_train_view *train, journey *trip)
{
    tctl_route_request request = tctl_route_default_request(train->place, trip->goal);
    request.may_reverse = !frame->layout->no_reversing;
    request.either_facing = !trip->either_way;
    request.reverse_penalty_um = REVERSAL_UM;
    request.clearance_um = CLEARANCE_UM;
    request.ahead_um = train->ahead_um;
    request.behind_um = train->behind_um;
    trip->possible = tctl_route_find(frame->router, &request, &trip->route) == TCTL_OK;
    return trip->possible ? trip->route.length_um + (tctl_um)trip->route.reversals * REVERSAL_UM
                          : TCTL_FAR;
}

/* The journey that a click on `thing` stands for: facing the cheaper way, or with Shift the other.
 * Where there are blocks, a click on plain track means its block. */
static bool plan(const viz_view *view, const viz_frame *frame, viz_thing thing, journey *trip)
{
    const tctl_layout *track = frame->layout;
    const viz_train *train = traveller(view, frame);
    if (train == NULL || (thing.kind != VIZ_TRACK && thing.kind != VIZ_SENSOR &&
                          thing.kind != VIZ_BLOCK && thing.kind != VIZ_STATION)) {
        return false;
    }
    tctl_block_id block = tctl_rules_of(track, thing.place.edge).block;
    *trip = (journey){.goal = thing.place,
                      .either_way = thing.kind == VIZ_SENSOR || block == TCTL_NONE};
    if (!trip->either_way) {
        trip->goal = track->blocks[block].middle;
        snprintf(trip->name, sizeof trip->name, "%s",
                 thing.kind == VIZ_STATION ? track->stations[thing.id].name
                                           : track->blocks[block].name);
        survey(frame, &train->belief, trip);
        return true;
    }
    tctl_place ways[] = {thing.place, tctl_place_reverse(track, thing.place)};
    if (thing.kind == VIZ_SENSOR) {
        ways[1] = tctl_node_place(track, track->nodes[thing.id].reverse);
    }
    tctl_um forwards_um = survey(frame, &train->belief, trip);
    trip->goal = ways[1];
    trip->goal = ways[(survey(frame, &train->belief, trip) < forwards_um) != view->shift];
    survey(frame, &train->belief, trip);
    viz_place_text(frame, trip->goal, trip->name);
    return true;
}

viz_request viz_click(const viz_view *view, const viz_scene *scene)
{
    const viz_frame *frame = scene->frame;
    viz_thing thing = viz_pointed_at(view, scene);
    journey trip;
    if (frame != NULL && plan(view, frame, thing, &trip)) {
        return viz_command("route %u %s", view->selected, trip.name);
    }
    if (frame != NULL && thing.kind == VIZ_TURNOUT && frame->has_belief) {
        return viz_command("sw %u %s", frame->layout->turnouts[thing.id].number,
                           frame->settings[thing.id] == TCTL_CURVED ? "s" : "c");
    }
    bool another = thing.kind == VIZ_TRAIN && thing.id != view->selected;
    return (viz_request){.verb = VIZ_DO_SELECT, .value = another ? thing.id : TCTL_NONE};
}

void viz_draw_preview(viz_view *view, const viz_scene *scene)
{
    viz_thing thing = viz_pointed_at(view, scene);
    journey trip;
    if (view->menu_open || !plan(view, scene->frame, thing, &trip)) {
        return;
    }
    viz_colour colour = viz_colour_of(scene->frame, view->selected);
    viz_pen pen = {.colour = viz_mix(colour, VIZ_WHITE, 0.45F),
                   .width = viz_max(viz_map_width(&view->map, 9), 2.5F)};
    for (size_t i = 0; trip.possible && i < trip.route.step_count; i++) {
        const tctl_route_step *step = &trip.route.steps[i];
        viz_map_stroke(&view->map, &view->canvas, &step->stretch, 1, 0, pen);
        if (step->reverses) {
            tctl_place turn = {step->stretch.edge, step->stretch.from_um};
            viz_disc(&view->canvas, viz_map_pose(&view->map, turn).at, pen.width * 1.5F, VIZ_WHITE);
        }
    }
    viz_map_goal(&view->map, &view->canvas, trip.goal, trip.possible ? pen.colour : VIZ_DANGER);
}

__attribute__((format(printf, 2, 3))) static void add(char text[VIZ_LINE_SIZE], const char *format,
                                                      ...)
{
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, VIZ_LINE_SIZE - used, format, arguments);
    va_end(arguments);
}

static void add_train(const viz_frame *frame, const viz_train *train, char *text)
{
    char words[256];
    if (train->has_belief) {
        tctl_text activity = tctl_text_in(words, sizeof words);
        tctl_describe_activity(frame->layout, &train->belief, &activity);
        add(text, ", loco %u: %s", train->belief.loco->id, words);
    }
    if (train->has_truth) {
        add(text, "\nTruly at %s, %d mm/s", viz_place_text(frame, train->truth.pickup, words),
            train->truth.speed / 1000);
    }
    if (train->has_belief && train->belief.located) {
        add(text, "\nBelieved at %s, %d mm/s", viz_place_text(frame, train->belief.place, words),
            train->belief.speed / 1000);
        add(text, "\nBetween %s", viz_place_text(frame, train->belief.rearmost, words));
        add(text, " and %s", viz_place_text(frame, train->belief.foremost, words));
        add(text, "\nHolds %d mm of track", (int)(viz_track_length_um(&train->held) / 1000));
    }
}

static void add_sensor(const viz_frame *frame, tctl_node_id id, char *text)
{
    const tctl_node *nodes = frame->layout->nodes;
    const tctl_node *ways[] = {&nodes[id], &nodes[nodes[id].reverse]};
    bool pair = ways[1]->sensor != TCTL_NONE && ways[1]->sensor != ways[0]->sensor;
    if (pair) {
        add(text, " the way of the arrow, %s against it", ways[1]->name);
    }
    for (int i = 0; i <= (int)pair; i++) {
        viz_sensor sensor = frame->sensors[ways[i]->sensor];
        if (viz_fault_text(sensor.fault) != NULL) {
            add(text, "\n%s is %s", ways[i]->name, viz_fault_text(sensor.fault));
        }
        if (sensor.health != TCTL_HEALTHY) {
            add(text, "\nThe controller takes %s to be %s", ways[i]->name,
                tctl_health_text(sensor.health));
        }
    }
}

static void add_turnout(const viz_frame *frame, tctl_turnout_id id, char *text)
{
    static const char *const settings[] = {"straight", "curved"};
    viz_turnout turnout = frame->turnouts[id];
    add(text, " lies %s%s", settings[turnout.lies],
        turnout.fault == SIM_TURNOUT_OK ? "" : ", stuck");
    if (frame->settings[id] != turnout.lies) {
        add(text, "\nIt was told to lie %s", settings[frame->settings[id]]);
    }
    if (turnout.health != TCTL_HEALTHY) {
        add(text, "\nThe controller takes it to be %s", tctl_health_text(turnout.health));
    }
    if (turnout.holder != TCTL_NONE) {
        add(text, "\nTrain %u holds it", turnout.holder);
    } else if (frame->has_belief) {
        add(text, "\nClick to throw it");
    }
}

static void add_journey(const viz_view *view, const journey *trip, char *text)
{
    add(text, "route %u %s\n", view->selected, trip->name);
    if (!trip->possible) {
        add(text, "No way leads there");
        return;
    }
    add(text, "%.2f m", (double)trip->route.length_um / 1e6);
    if (trip->route.reversals > 0) {
        add(text, ", %zu reversal%s", trip->route.reversals, trip->route.reversals > 1 ? "s" : "");
    }
    add(text, "%s", trip->either_way ? "; Shift faces the other way" : "");
}

void viz_draw_details(viz_view *view, const viz_scene *scene)
{
    static const char *const aspects[] = {"red", "green", "green and yellow"};
    const viz_frame *frame = scene->frame;
    viz_thing thing = viz_pointed_at(view, scene);
    char text[VIZ_LINE_SIZE] = "";
    journey trip;
    if (thing.kind == VIZ_NOTHING) {
        return;
    }
    if (plan(view, frame, thing, &trip)) {
        add_journey(view, &trip, text);
    } else {
        viz_name_thing(frame, thing, text);
        switch (thing.kind) {
        case VIZ_TRAIN: add_train(frame, viz_frame_find(frame, thing.id), text); break;
        case VIZ_SENSOR: add_sensor(frame, thing.id, text); break;
        case VIZ_TURNOUT: add_turnout(frame, thing.id, text); break;
        case VIZ_SIGNAL: add(text, " shows %s", aspects[frame->aspects[thing.id]]); break;
        default: break;
        }
    }
    viz_bubble(view, view->mouse, VIZ_BODY, VIZ_FAINT, text);
}
