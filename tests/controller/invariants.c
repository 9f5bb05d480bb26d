#include "tests/controller/invariants.h"

#include "control/state.h"
#include "tests/controller/rig.h"
#include "trainctl/place.h"

#define MOST_TRAINS 8
#define MOST_STRETCHES 256

static tctl_um past_um(tctl_train_id train, tctl_place place)
{
    sim_distance distance;
    REQUIRE(sim_distance_to(run_world(railway), train, place, &distance) == TCTL_OK,
            "train %d is nowhere near its bounds", train);
    return distance.past_um;
}

/* The simulator rounds to the micrometre. */
#define ROUNDING_UM 2

/* Bounds that are far apart may be nearer the other way round a loop, which the snapshot alone does
 * not show. The train's course tells which way is meant. */
static bool lies_between_on_its_course(size_t index)
{
    const tctl_train *train = &run_controller(railway)->trains[index];
    const tctl_follower *follower = &train->follower;
    tctl_place pickup = truth(train->id).pickup;
    tctl_um from_um = follower->floor_um - ROUNDING_UM;
    tctl_um at_um = tctl_min(
        tctl_course_find(&follower->course, pickup, from_um),
        tctl_course_find(&follower->course, tctl_place_reverse(layout_in_use(), pickup), from_um));
    return at_um <= tctl_tracker_front(&follower->tracker, run_now_us(railway)) + ROUNDING_UM;
}

void check_trains_are_within_bounds(void)
{
    const tctl_controller *controller = run_controller(railway);
    for (size_t i = 0; i < tctl_train_count(controller); i++) {
        tctl_train_view train = belief(tctl_train_at(controller, i));
        if (!train.located || !train.is_protected) {
            continue;
        }
        tctl_um behind_um = -past_um(train.id, train.rearmost);
        tctl_um ahead_um = past_um(train.id, train.foremost);
        REQUIRE(tctl_max(behind_um, ahead_um) <= ROUNDING_UM || lies_between_on_its_course(i),
                "train %d is %lld um behind its rear bound and %lld um past its front bound",
                train.id, (long long)behind_um, (long long)ahead_um);
    }
}

void check_no_forbidden_pair_is_set(void)
{
    const tctl_layout *layout = layout_in_use();
    const uint8_t *blades = sim_turnout_settings(run_world(railway));
    for (size_t i = 0; i < layout->forbidden_count; i++) {
        tctl_forbidden_pair pair = layout->forbidden[i];
        REQUIRE(blades[pair.first.turnout] != pair.first.setting ||
                    blades[pair.second.turnout] != pair.second.setting,
                "turnouts %d and %d lie in a forbidden way",
                layout->turnouts[pair.first.turnout].number,
                layout->turnouts[pair.second.turnout].number);
    }
}

void check_passing_order_has_no_cycle(void)
{
    REQUIRE(run_controller(railway)->order_cycles == 0, "the passing order had a cycle");
}

typedef struct holding {
    tctl_train_id train;
    size_t count;
    tctl_stretch stretches[MOST_STRETCHES];
} holding;

static tctl_stretch along_even_edge(tctl_stretch stretch)
{
    tctl_um length_um = layout_in_use()->edges[stretch.edge].length_um;
    return stretch.edge % 2 == 0
               ? stretch
               : (tctl_stretch){tctl_edge_reverse(stretch.edge), length_um - stretch.to_um,
                                length_um - stretch.from_um};
}

static void list_held(tctl_train_id train, holding *held)
{
    held->train = train;
    held->count = tctl_held_track(run_controller(railway), train, held->stretches, MOST_STRETCHES);
    REQUIRE(held->count <= MOST_STRETCHES, "train %d holds too many stretches", train);
    for (size_t i = 0; i < held->count; i++) {
        held->stretches[i] = along_even_edge(held->stretches[i]);
    }
}

static bool overlaps(const holding *held, tctl_stretch stretch)
{
    stretch = along_even_edge(stretch);
    for (size_t i = 0; i < held->count; i++) {
        const tctl_stretch *own = &held->stretches[i];
        if (own->edge == stretch.edge && own->from_um < stretch.to_um &&
            stretch.from_um < own->to_um) {
            return true;
        }
    }
    return false;
}

static void list_body(tctl_train_id train, holding *body)
{
    body->train = train;
    body->count = sim_train_body(run_world(railway), train, body->stretches, MOST_STRETCHES);
    for (size_t i = 0; i < body->count; i++) {
        body->stretches[i] = along_even_edge(body->stretches[i]);
    }
}

/* The zones of two turnouts may overlap. No train can go there unless it holds both. */
static bool lies_in_two_zones(tctl_stretch stretch)
{
    const tctl_sections *sections = run_controller(railway)->sections;
    size_t zones = 0;
    const uint32_t *first = &sections->first_span[stretch.edge / 2];
    for (const tctl_span *span = &sections->spans[first[0]]; span < &sections->spans[first[1]];
         span++) {
        zones += span->section < layout_in_use()->turnout_count &&
                 span->from_um <= stretch.from_um && span->to_um >= stretch.to_um;
    }
    return zones > 1;
}

static void check_apart(const holding *one, const holding *other, bool may_share_zones)
{
    for (size_t i = 0; i < one->count; i++) {
        for (size_t k = 0; k < other->count; k++) {
            tctl_stretch a = one->stretches[i];
            tctl_stretch b = other->stretches[k];
            tctl_stretch both = {a.edge, tctl_max(a.from_um, b.from_um),
                                 tctl_min(a.to_um, b.to_um)};
            const tctl_edge *edge = &layout_in_use()->edges[a.edge];
            REQUIRE(a.edge != b.edge || both.from_um >= both.to_um ||
                        (may_share_zones && lies_in_two_zones(both)),
                    "train %d %s track of train %d at %s>%s", one->train,
                    may_share_zones ? "holds" : "is on", other->train, node_name(edge->from),
                    node_name(edge->to));
        }
    }
}

void check_held_track_does_not_overlap(void)
{
    const tctl_controller *controller = run_controller(railway);
    static holding all[MOST_TRAINS];
    REQUIRE(tctl_train_count(controller) <= MOST_TRAINS, "the rig has too many trains");
    size_t count = tctl_train_count(controller);
    for (size_t i = 0; i < count; i++) {
        list_held(tctl_train_at(controller, i), &all[i]);
    }
    for (size_t i = 0; i < count; i++) {
        static holding body;
        list_body(all[i].train, &body);
        for (size_t k = 0; k < count; k++) {
            if (k != i) {
                check_apart(&body, &all[k], false);
            }
            if (k < i) {
                check_apart(&all[i], &all[k], true);
            }
        }
    }
}

/* A section is held whole, and the longest on the lab layouts is 300 mm. */
#define MOST_BEYOND_UM TCTL_MM(320)

void check_nothing_is_held_ahead(tctl_train_id train)
{
    REQUIRE(tctl_planned_track(run_controller(railway), train, NULL, 0) == 0,
            "train %d still has a plan", train);
    static holding held;
    list_held(train, &held);
    tctl_train_view view = belief(train);
    if (view.health != TCTL_HEALTHY) {
        return; /* It has missed a report, and rightly keeps the track to look for the next. */
    }
    tctl_place place = view.foremost;
    const uint8_t *blades = sim_turnout_settings(run_world(railway));
    for (tctl_um ahead_um = 0;
         tctl_place_move(layout_in_use(), &place, TCTL_MM(10), blades) == TCTL_OK &&
         overlaps(&held, (tctl_stretch){place.edge, place.offset_um - 1, place.offset_um + 1});
         ahead_um += TCTL_MM(10)) {
        REQUIRE(ahead_um < view.ahead_um + MOST_BEYOND_UM, "train %d still holds the track ahead",
                train);
    }
}

void check_train_fouls_no_turnout(tctl_train_id train)
{
    const tctl_layout *layout = layout_in_use();
    static holding body;
    list_body(train, &body);
    for (size_t i = 0; i < 2 * (size_t)layout->turnout_count; i++) {
        const tctl_turnout *turnout = &layout->turnouts[i / 2];
        tctl_edge_id edge = layout->nodes[turnout->branch].out[i % 2];
        for (tctl_um left_um = turnout->fouling_um; left_um > 0 && edge != TCTL_NONE;
             edge = tctl_edge_next(layout, edge, NULL)) {
            tctl_um length_um = layout->edges[edge].length_um;
            REQUIRE(!overlaps(&body, (tctl_stretch){edge, 0, tctl_min(left_um, length_um)}),
                    "train %d stands foul of turnout %d", train, turnout->number);
            left_um -= length_um;
        }
    }
}
