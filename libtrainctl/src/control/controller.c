/* Building the controller, and its one step. */
#include "control/state.h"

#define DEFAULT_TRAINS 8
/* Work that one step makes for the next waits this long, so that other tasks get a turn. */
#define PAUSE_US 200

/* A train that queues looks at news of any kind this often. */
#define QUEUEING_US TCTL_MS(2000)

#define REVIEW_US TCTL_MS(500)

tctl_config tctl_default_config(const tctl_layout *layout)
{
    return (tctl_config){.layout = layout,
                         .protocol = layout->protocol,
                         .max_trains = DEFAULT_TRAINS,
                         .guarded_turnouts = true};
}

/* With a NULL base in `arena`, only measures: `controller` is then a throwaway. */
static void carve(tctl_controller *controller, const tctl_config *config, tctl_arena *arena,
                  tctl_us now_us)
{
    const tctl_layout *layout = config->layout;
    size_t size = tctl_sections_memory_needed(layout);
    void *memory = tctl_arena_take(arena, size, 1);
    controller->sections = tctl_sections_create(layout, memory, size);
    size = tctl_interlock_memory_needed(layout);
    memory = tctl_arena_take(arena, size, 1);
    controller->interlock = controller->sections == NULL
                                ? NULL
                                : tctl_interlock_create(controller->sections, memory, size);
    size = tctl_wire_memory_needed(layout, config->max_trains);
    memory = tctl_arena_take(arena, size, 1);
    controller->wire = memory == NULL ? NULL
                                      : tctl_wire_create(layout, config->protocol,
                                                         config->max_trains, memory, size, now_us);

    controller->health = tctl_health_carve(arena, layout);
    controller->traffic = tctl_traffic_carve(arena, layout, config->max_trains);
    tctl_solver_carve(&controller->solver, arena, layout, controller->sections);
    controller->probe_way = tctl_arena_take(arena, controller->solver.set_size, 1);
    controller->footprint = tctl_footprint_carve(arena, layout, controller->sections);
    controller->sensor_nodes =
        tctl_arena_take(arena, layout->sensor_count, sizeof *controller->sensor_nodes);
    controller->blades_moving =
        tctl_arena_take(arena, layout->turnout_count, sizeof *controller->blades_moving);
    controller->powered = tctl_arena_take(arena, layout->turnout_count, 1);
    controller->cal.drill = tctl_arena_take(arena, 1, sizeof *controller->cal.drill);
    controller->pieces =
        tctl_arena_take(arena, layout->edge_count / 2U, sizeof *controller->pieces);
    controller->events.capacity = 16 + 6U * config->max_trains;
    controller->events.ring =
        tctl_arena_take(arena, controller->events.capacity, sizeof *controller->events.ring);
    controller->trains = tctl_arena_take(arena, config->max_trains, sizeof *controller->trains);
    for (size_t i = 0; i < config->max_trains; i++) {
        tctl_section_id *held =
            tctl_arena_take(arena, controller->footprint.capacity, sizeof *held);
        if (controller->trains != NULL) {
            controller->trains[i].held = held;
        }
    }
}

size_t tctl_memory_needed(const tctl_config *config)
{
    tctl_controller throwaway;
    tctl_arena arena = {NULL, 0};
    tctl_arena_take(&arena, 1, sizeof throwaway);
    carve(&throwaway, config, &arena, 0);
    return arena.used;
}

static void index_sensors(tctl_controller *controller)
{
    const tctl_layout *layout = controller->layout;
    for (size_t sensor = 0; sensor < layout->sensor_count; sensor++) {
        controller->sensor_nodes[sensor] = TCTL_NONE;
    }
    for (tctl_node_id node = layout->node_count; node-- > 0;) {
        if (layout->nodes[node].kind == TCTL_NODE_SENSOR) {
            controller->sensor_nodes[layout->nodes[node].sensor] = node;
        }
    }
}

/* The highest speed limit, or INT32_MAX if some track has none. */
static tctl_speed line_speed_of(const tctl_layout *layout)
{
    tctl_speed fastest = 0;
    for (tctl_edge_id edge = 0; edge < layout->edge_count; edge++) {
        tctl_speed limit = tctl_rules_of(layout, edge).speed_limit;
        fastest = (tctl_speed)tctl_max(fastest, limit == 0 ? INT32_MAX : limit);
    }
    return fastest;
}

tctl_status tctl_create(const tctl_config *config, void *memory, size_t size, tctl_us now_us,
                        tctl_controller **created)
{
    if (config->layout == NULL || config->max_trains >= TCTL_CLOSED || config->link_slack_us < 0 ||
        (config->protocol != TCTL_PROTOCOL_6051 && config->protocol != TCTL_PROTOCOL_CAN) ||
        !tctl_wire_can_carry(config->layout, config->protocol)) {
        return TCTL_INVALID;
    }
    if (memory == NULL || size < tctl_memory_needed(config)) {
        return TCTL_NO_MEMORY;
    }
    tctl_arena arena = {memory, 0};
    tctl_controller *controller = tctl_arena_take(&arena, 1, sizeof *controller);
    carve(controller, config, &arena, now_us);
    if (controller->interlock == NULL || controller->wire == NULL) {
        return TCTL_NO_MEMORY;
    }
    controller->config = *config;
    controller->layout = config->layout;
    controller->health.conditions.interlock = controller->interlock;
    controller->health.conditions.commanded = tctl_interlock_settings(controller->interlock);
    controller->health.conditions.guarded = config->guarded_turnouts;
    controller->course =
        (tctl_course){config->layout, controller->cells, 0, TCTL_COURSE_CELLS, 0, 0};
    controller->now_us = controller->review_us = now_us;
    controller->trains_due_us = controller->job.due_us = TCTL_NEVER;
    controller->refusal.train = TCTL_NONE;
    controller->power_wanted = true;
    controller->protection = true;
    controller->last_stray.sensor = TCTL_NONE;
    for (size_t i = 0; i < TCTL_MOST_STRAYS; i++) {
        controller->strays[i].sensor = TCTL_NONE;
    }
    index_sensors(controller);
    controller->line_speed = line_speed_of(config->layout);
    tctl_wire_set_slack(controller->wire, config->link_slack_us);
    *created = controller;
    return TCTL_OK;
}

void tctl_receive(tctl_controller *controller, tctl_us now_us, const uint8_t *bytes, size_t count)
{
    tctl_wire_receive(controller->wire, now_us, bytes, count);
}

static bool read_wire_events(tctl_controller *controller)
{
    bool any = false;
    tctl_wire_event event;
    while (tctl_wire_next_event(controller->wire, &event)) {
        tctl_on_wire_event(controller, &event);
        any = true;
    }
    return any;
}

/* Grows whenever a train's plan or holds change. */
static uint32_t state_of(const tctl_controller *controller, const tctl_train *train)
{
    return train->holds_version + tctl_plan_of(controller, train)->changes;
}

/* News comes with every move of every train, and most of it is nothing to a train that queues. */
static bool is_concerned(const tctl_controller *controller, tctl_train *train)
{
    if (train->awaited == NULL || train->holds_stale || train->wish_stale ||
        controller->now_us >= train->awaits_until_us ||
        train->awaited_state !=
            state_of(controller, train) + state_of(controller, train->awaited)) {
        return true;
    }
    train->look_us = tctl_min(train->look_us, train->awaits_until_us);
    return false;
}

static void tend(tctl_controller *controller, tctl_train *train)
{
    tctl_tend(controller, train);
    const tctl_plan *plan = tctl_plan_of(controller, train);
    if (train->waits_for != TCTL_WAIT_TRAIN || plan->granted + 1 >= plan->hop_count) {
        train->awaited = NULL;
        return;
    }
    if (train->awaited == NULL || train->awaited->id != train->blocker) {
        train->awaited = tctl_find_train(controller, train->blocker);
    }
    if (train->awaited != NULL) {
        train->awaited_state = state_of(controller, train) + state_of(controller, train->awaited);
        train->awaits_until_us = controller->now_us + QUEUEING_US;
    }
}

static void tend_trains(tctl_controller *controller)
{
    bool news =
        controller->traffic_seen != controller->traffic.version && !tctl_is_planning(controller);
    if (!news && controller->now_us < controller->trains_due_us) {
        return;
    }
    controller->traffic_seen = news ? controller->traffic.version : controller->traffic_seen;
    TCTL_EACH_TRAIN (train, controller) {
        if (train->look_us <= controller->now_us ||
            (news && train->wants_news && is_concerned(controller, train))) {
            tend(controller, train);
        }
    }
    tctl_us due_us = TCTL_NEVER;
    tctl_us critical_us = TCTL_NEVER;
    TCTL_EACH_TRAIN (train, controller) {
        due_us = tctl_min(due_us, train->look_us);
        critical_us = tctl_min(critical_us, train->critical ? train->decide_us : TCTL_NEVER);
    }
    controller->trains_due_us = due_us;
    tctl_wire_keep_free(controller->wire, critical_us);
}

static tctl_us own_deadline_us(const tctl_controller *controller)
{
    bool news =
        controller->traffic_seen != controller->traffic.version && !tctl_is_planning(controller);
    tctl_us due_us = news ? 0 : tctl_min(controller->trains_due_us, controller->job.due_us);
    due_us = tctl_max(tctl_min(due_us, controller->review_us), controller->pause_ends_us);
    /* A train that has asked for a moment within the pause gets it. */
    bool asked = controller->trains_due_us > controller->pause_ends_us - PAUSE_US;
    return asked ? tctl_min(due_us, controller->trains_due_us) : due_us;
}

static void work(tctl_controller *controller)
{
    tctl_us now_us = controller->now_us;
    if (controller->link_down || controller->power_cut || controller->quitting) {
        tctl_watch_link(controller);
    }
    if (now_us >= controller->review_us) {
        controller->review_us = now_us + REVIEW_US;
        tctl_review_health(controller);
        tctl_rethrow(controller);
        tctl_set_lamps(controller);
    }
    tend_trains(controller);
    if (now_us >= controller->job.due_us) {
        tctl_work_on_jobs(controller);
    }
    controller->pause_ends_us = now_us + PAUSE_US;
}

tctl_output tctl_step(tctl_controller *controller, tctl_us now_us)
{
    /* Work is done only at moments that the controller or the wire has asked for, so that a step at
     * any other moment changes nothing. */
    bool due =
        now_us >= own_deadline_us(controller) || now_us >= tctl_wire_deadline_us(controller->wire);
    controller->now_us = now_us;
    controller->stepped = true;
    tctl_wire_advance(controller->wire, now_us);
    if (read_wire_events(controller) || due) {
        work(controller);
    }
    tctl_output output;
    output.count = tctl_wire_transmit(controller->wire, now_us, output.bytes);
    read_wire_events(controller);
    output.deadline_us = tctl_max(
        tctl_min(own_deadline_us(controller), tctl_wire_deadline_us(controller->wire)), now_us + 1);
    return output;
}

const tctl_layout *tctl_controller_layout(const tctl_controller *controller)
{
    return controller->layout;
}

const uint8_t *tctl_turnout_settings(const tctl_controller *controller)
{
    return tctl_interlock_settings(controller->interlock);
}

tctl_refusal tctl_last_refusal(const tctl_controller *controller)
{
    return controller->refusal;
}
