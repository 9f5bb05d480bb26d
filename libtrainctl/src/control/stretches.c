/* Held, planned and closed track, as stretches that a caller can draw or check. */
#include "control/state.h"

typedef struct stretch_list {
    tctl_stretch *items;
    size_t capacity;
    size_t count;
    tctl_stretch last;
} stretch_list;

/* A stretch that carries on from the last one joins it. */
static void add(stretch_list *list, tctl_stretch stretch)
{
    if (list->count > 0 && list->last.edge == stretch.edge && stretch.from_um <= list->last.to_um &&
        stretch.to_um >= list->last.from_um) {
        stretch.from_um = tctl_min(stretch.from_um, list->last.from_um);
        stretch.to_um = tctl_max(stretch.to_um, list->last.to_um);
        list->count--;
    }
    if (list->count < list->capacity) {
        list->items[list->count] = stretch;
    }
    list->last = stretch;
    list->count++;
}

static void add_section(stretch_list *list, const tctl_sections *sections, tctl_section_id section)
{
    for (uint32_t i = sections->first_part[section]; i < sections->first_part[section + 1]; i++) {
        const tctl_span *span = &sections->spans[sections->parts[i]];
        add(list, (tctl_stretch){(tctl_edge_id)(2 * span->piece), span->from_um, span->to_um});
    }
}

size_t tctl_held_track(const tctl_controller *controller, tctl_train_id id, tctl_stretch *stretches,
                       size_t capacity)
{
    const tctl_train *train = tctl_find_train(controller, id);
    stretch_list list = {.items = stretches, .capacity = capacity};
    for (size_t i = 0; train != NULL && i < train->held_count; i++) {
        add_section(&list, controller->sections, train->held[i]);
    }
    return list.count;
}

size_t tctl_closed_track(const tctl_controller *controller, tctl_stretch *stretches,
                         size_t capacity)
{
    stretch_list list = {.items = stretches, .capacity = capacity};
    for (tctl_section_id section = 0; section < controller->sections->count; section++) {
        if (tctl_interlock_holder(controller->interlock, section) == TCTL_CLOSED) {
            add_section(&list, controller->sections, section);
        }
    }
    return list.count;
}

size_t tctl_planned_track(const tctl_controller *controller, tctl_train_id id,
                          tctl_stretch *stretches, size_t capacity)
{
    const tctl_train *train = tctl_find_train(controller, id);
    stretch_list list = {.items = stretches, .capacity = capacity};
    if (train == NULL) {
        return 0;
    }
    const tctl_traffic *traffic = &controller->traffic;
    const tctl_plan *live = tctl_plan_of(controller, train);
    const tctl_plan *plan = traffic->replaced_mover == train->index ? &traffic->replaced : live;
    tctl_um from_um = tctl_tracker_position(&train->follower.tracker, controller->now_us);
    for (size_t i = 1; i < live->committed_hop_count; i++) {
        const tctl_hop *hop = &plan->hops[i];
        tctl_course course = tctl_hop_course(controller->layout, plan->cells, hop);
        from_um = hop->reverses && i > live->granted ? -from_um : from_um;
        TCTL_EACH_CELL (at, &course) {
            tctl_um start_um = tctl_max(at.start_um, from_um);
            tctl_um end_um = tctl_min(at.end_um, hop->stand.aim_um);
            if (start_um < end_um) {
                add(&list, (tctl_stretch){at.edge, start_um - at.start_um, end_um - at.start_um});
            }
        }
        from_um = tctl_max(from_um, hop->stand.aim_um);
    }
    return list.count;
}

size_t tctl_rival_places(const tctl_controller *controller, tctl_train_id id, tctl_us now_us,
                         tctl_place *places, size_t capacity)
{
    const tctl_train *train = tctl_find_train(controller, id);
    if (train == NULL || !train->doubts.located) {
        return 0;
    }
    const tctl_follower *follower = &train->follower;
    tctl_extent extent = {0, tctl_tracker_position(&follower->tracker, now_us),
                          tctl_follower_proven(follower)};
    size_t count = 0;
    TCTL_EACH_CELL (at, &follower->course) {
        tctl_fan fan;
        tctl_fan_edge leg;
        bool forks = tctl_wrong_leg(&fan, controller->layout, at, extent);
        while (forks && tctl_fan_next(&fan, controller->health.conditions.proven, &leg)) {
            tctl_stretch part = tctl_fan_stretch(&fan, leg);
            bool ends_here = leg.start_um + part.to_um == extent.front_um ||
                             tctl_edge_end(controller->layout, leg.edge)->kind == TCTL_NODE_EXIT;
            if (ends_here && count++ < capacity) {
                places[count - 1] = (tctl_place){leg.edge, part.to_um};
            }
        }
    }
    return count;
}
