/* Working through a train's orders, one journey at a time. */
#include "control/state.h"

#include "trainctl/place.h"

/* What each step down a station's order of preference costs. */
#define LESSER_PLATFORM_US TCTL_MS(3000)

#define JOURNEYS_REMEMBERED 32

/* SplitMix64. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t value = *state += UINT64_C(0x9E3779B97F4A7C15);
    value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
    return value ^ value >> 31;
}

/* Any sensor but the one at which the train has just stopped. TCTL_NONE if draws find none. */
static tctl_node_id draw_sensor(const tctl_controller *controller, const tctl_train *train,
                                uint64_t *state)
{
    for (int draw = 0; draw < 64 && controller->layout->sensor_count > 0; draw++) {
        tctl_node_id node =
            controller->sensor_nodes[next_random(state) % controller->layout->sensor_count];
        if (node != TCTL_NONE && node != train->journey.goal.named_node) {
            return node;
        }
    }
    return TCTL_NONE;
}

bool tctl_has_more_stops(const tctl_train *train)
{
    const tctl_orders_held *orders = &train->orders;
    return orders->duty == TCTL_DUTY_ROAM ||
           (orders->duty == TCTL_DUTY_STOPS &&
            (orders->repeat || orders->next_stop < orders->stop_count));
}

tctl_place tctl_next_place(const tctl_controller *controller, const tctl_train *train)
{
    const tctl_orders_held *orders = &train->orders;
    uint64_t state = orders->roam_state;
    tctl_node_id node =
        orders->duty == TCTL_DUTY_ROAM ? draw_sensor(controller, train, &state) : TCTL_NONE;
    if (node != TCTL_NONE) {
        return tctl_node_place(controller->layout, node);
    }
    bool has_stop = orders->duty == TCTL_DUTY_STOPS && tctl_has_more_stops(train);
    return has_stop ? orders->stops[orders->next_stop % orders->stop_count].place
                    : (tctl_place){TCTL_NONE, 0};
}

static void raise_for_journey(tctl_controller *controller, const tctl_train *train,
                              tctl_event_kind kind, tctl_status status)
{
    tctl_event *event = tctl_raise(controller, kind, train);
    event->journey = train->journey.number;
    event->goal = train->journey.goal;
    event->status = status;
}

void tctl_announce_journey(tctl_controller *controller, tctl_train *train)
{
    tctl_journey *journey = &train->journey;
    journey->unchecked = false;
    journey->announced = !train->orders.silent;
    if (journey->announced) {
        journey->number = ++controller->journey_count;
        raise_for_journey(controller, train, TCTL_EVENT_JOURNEY_ORDERED, TCTL_OK);
    }
}

void tctl_begin_next_journey(tctl_controller *controller, tctl_train *train)
{
    tctl_orders_held *orders = &train->orders;
    if (train->journey.open || !tctl_has_more_stops(train)) {
        return;
    }
    tctl_us ready_us = tctl_plan_of(controller, train)->ready_us;
    if (controller->now_us < ready_us) {
        train->look_us = tctl_min(train->look_us, ready_us);
        return;
    }
    tctl_goal goal;
    if (orders->duty == TCTL_DUTY_ROAM) {
        tctl_node_id node = draw_sensor(controller, train, &orders->roam_state);
        if (node == TCTL_NONE) {
            orders->duty = TCTL_DUTY_NONE;
            return;
        }
        goal = (tctl_goal){.place = tctl_node_place(controller->layout, node), .named_node = node};
    } else {
        orders->next_stop %= orders->stop_count;
        goal = orders->stops[orders->next_stop++];
        orders->nose_first = orders->goes_home;
    }
    train->journey = (tctl_journey){.open = true,
                                    .unchecked = true,
                                    .goal = goal,
                                    .via = {TCTL_NONE, 0},
                                    .ordered_us = controller->now_us};
    train->prospects = (tctl_prospects){.blocker = TCTL_NONE, .obstacle = TCTL_WAIT_PLAN};
    if (orders->duty != TCTL_DUTY_ROAM) {
        tctl_announce_journey(controller, train);
    }
    tctl_call_planner(controller);
}

void tctl_end_journey(tctl_controller *controller, tctl_train *train, tctl_event_kind how,
                      tctl_status status)
{
    tctl_journey *journey = &train->journey;
    if (!journey->open) {
        return;
    }
    if (journey->announced) {
        raise_for_journey(controller, train, how, status);
    }
    journey->open = journey->announced = false;
    journey->arrived_us = controller->now_us;
    journey->rests = how == TCTL_EVENT_ARRIVED && !tctl_has_more_stops(train);
    if (how == TCTL_EVENT_ARRIVED) {
        tctl_plan_of(controller, train)->ready_us =
            controller->now_us + (journey->rests ? 0 : train->orders.dwell_us);
        train->orders.draws = 0;
        controller->usual_journey_us +=
            (controller->now_us - journey->ordered_us - controller->usual_journey_us) /
            JOURNEYS_REMEMBERED;
    }
    bool roams_on = how == TCTL_EVENT_JOURNEY_FAILED && train->orders.duty == TCTL_DUTY_ROAM;
    if ((how != TCTL_EVENT_ARRIVED && !roams_on) || journey->rests) {
        train->orders.duty = TCTL_DUTY_NONE;
    }
}

static void add_target(tctl_destination *destination, tctl_target target)
{
    if (destination->target_count < TCTL_MOST_TARGETS) {
        destination->targets[destination->target_count++] = target;
    }
}

/* Just past the last sensor of a block, in the direction of `from`. Edge TCTL_NONE if it has none.
 */
static tctl_place exit_of(const tctl_layout *layout, tctl_place from)
{
    tctl_block_id block = layout->rules[from.edge].block;
    tctl_place exit = {TCTL_NONE, 0};
    tctl_edge_id edge = tctl_edge_next(layout, from.edge, NULL);
    for (size_t tried = 0; edge != TCTL_NONE && layout->rules[edge].block == block &&
                           tried < layout->blocks[block].edge_count;
         tried++) {
        if (tctl_edge_start(layout, edge)->kind == TCTL_NODE_SENSOR) {
            exit = (tctl_place){edge,
                                tctl_min(layout->sensor_reach_um, layout->edges[edge].length_um)};
        }
        edge = tctl_edge_next(layout, edge, NULL);
    }
    return exit;
}

/* Where a train's front closes sensors, it draws up to the block's last one: only that report shows
 * that it has left the first, on which a neighbouring train's wrong leg would end. */
static void add_block(const tctl_layout *layout, tctl_block_id block, tctl_us penalty_us,
                      tctl_destination *destination)
{
    tctl_place middle = layout->blocks[block].middle;
    tctl_place exits[2] = {exit_of(layout, middle),
                           exit_of(layout, tctl_place_reverse(layout, middle))};
    if (!layout->end_magnets || exits[0].edge == TCTL_NONE || exits[1].edge == TCTL_NONE) {
        add_target(destination, (tctl_target){middle, penalty_us, TCTL_BY_MIDDLE});
        return;
    }
    for (size_t way = 0; way < 2; way++) {
        if (!layout->rules[exits[way].edge].no_entry) {
            add_target(destination, (tctl_target){exits[way], penalty_us, TCTL_BY_FRONT});
        }
    }
}

/* The same for a home in a block, wherever in that the train last stood. */
static tctl_place home_exit(const tctl_layout *layout, tctl_place home)
{
    tctl_block_id block = tctl_rules_of(layout, home.edge).block;
    if (!layout->end_magnets || block == TCTL_NONE) {
        return (tctl_place){TCTL_NONE, 0};
    }
    tctl_place middle = layout->blocks[block].middle;
    return exit_of(layout,
                   middle.edge % 2 == home.edge % 2 ? middle : tctl_place_reverse(layout, middle));
}

void tctl_destination_for(const tctl_controller *controller, const tctl_goal *goal, bool is_home,
                          tctl_destination *destination)
{
    const tctl_layout *layout = controller->layout;
    *destination = (tctl_destination){.nose_first = is_home, .via = {TCTL_NONE, 0}};
    if (goal->kind == TCTL_GOAL_BLOCK) {
        add_block(layout, goal->area, 0, destination);
    } else if (goal->kind == TCTL_GOAL_STATION) {
        const tctl_station *station = &layout->stations[goal->area];
        for (uint16_t i = 0; i < station->platform_count; i++) {
            add_block(layout, station->platforms[i], i == 0 ? 0 : LESSER_PLATFORM_US + i,
                      destination);
        }
    } else if (is_home && home_exit(layout, goal->place).edge != TCTL_NONE) {
        add_target(destination, (tctl_target){home_exit(layout, goal->place), 0, TCTL_BY_FRONT});
    } else {
        add_target(destination, (tctl_target){.place = goal->place});
    }
}
