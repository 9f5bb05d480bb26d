#include "plan/frontier.h"

#define BUCKETS 256U
#define UNREACHED (INT32_MAX / 2)

/* No reversal takes less time than running this far. */
#define REVERSAL_MM 900

/* What a plan pays for its sections; and for waiting, on the part of a journey that is far off. The
 * second is set high, which gives up a little of a long plan's quality for a much smaller search.
 */
#define TRACK_US_PER_MM 2000
#define DISTANT_US_PER_MM 12000

#define HINT_PERCENT 66

/* A train that cannot reverse, and is further than this past a target, must go round again. */
#define OVERSHOT_MM 10

void tctl_finder_carve(tctl_finder *finder, tctl_arena *arena, const tctl_layout *layout,
                       const tctl_sections *sections)
{
    finder->label_capacity = (uint16_t)tctl_clamp((int64_t)layout->sensor_count * 5, 400, 8000);
    finder->cell_capacity = (uint16_t)(finder->label_capacity * 8);
    finder->labels = tctl_arena_take(arena, finder->label_capacity, sizeof *finder->labels);
    finder->cells = tctl_arena_take(arena, finder->cell_capacity, sizeof *finder->cells);
    finder->open = tctl_arena_take(arena, finder->label_capacity, sizeof *finder->open);
    finder->buckets = tctl_arena_take(arena, BUCKETS, sizeof *finder->buckets);
    finder->ring = tctl_arena_take(arena, layout->node_count, sizeof *finder->ring);
    finder->moves.footprint = tctl_footprint_carve(arena, layout, sections);
    finder->unpassed =
        tctl_arena_take(arena, finder->moves.footprint.capacity, sizeof *finder->unpassed);
}

/* The nodes whose distance has shrunk, as a list through `ring`. TCTL_NONE is off the list. */
typedef struct node_list {
    tctl_node_id first;
    tctl_node_id last;
} node_list;

static void improve(tctl_finder *finder, node_list *list, tctl_node_id node, int32_t to_go_mm)
{
    if (to_go_mm >= finder->to_go_mm[node]) {
        return;
    }
    finder->to_go_mm[node] = to_go_mm;
    if (finder->ring[node] == TCTL_NONE) {
        finder->ring[node] = node;
        *(list->first == TCTL_NONE ? &list->first : &finder->ring[list->last]) = node;
        list->last = node;
    }
}

static bool will_do_either_way(const tctl_layout *layout, const tctl_target *target)
{
    return target->anchor == TCTL_BY_MIDDLE || !layout->no_reversing;
}

static void aim_at(tctl_finder *finder, node_list *list, const tctl_target *target)
{
    const tctl_layout *layout = finder->traffic->layout;
    tctl_place place = target->place;
    tctl_place mirror = tctl_place_reverse(layout, place);
    improve(finder, list, layout->edges[place.edge].from, (int32_t)(place.offset_um / 1000));
    if (will_do_either_way(layout, target)) {
        improve(finder, list, layout->edges[mirror.edge].from, (int32_t)(mirror.offset_um / 1000));
    }
}

static void find_distances(tctl_finder *finder, const tctl_target *targets, size_t count)
{
    const tctl_layout *layout = finder->traffic->layout;
    for (size_t node = 0; node < layout->node_count; node++) {
        finder->to_go_mm[node] = UNREACHED;
        finder->ring[node] = TCTL_NONE;
    }
    node_list list = {TCTL_NONE, TCTL_NONE};
    for (size_t i = 0; i < count; i++) {
        aim_at(finder, &list, &targets[i]);
    }
    while (list.first != TCTL_NONE) {
        tctl_node_id node = list.first;
        list.first = node == list.last ? TCTL_NONE : finder->ring[node];
        finder->ring[node] = TCTL_NONE;
        tctl_node_id reverse = layout->nodes[node].reverse;
        for (size_t leg = 0; leg < 2 && layout->nodes[reverse].out[leg] != TCTL_NONE; leg++) {
            tctl_edge_id edge = tctl_edge_reverse(layout->nodes[reverse].out[leg]);
            if (!tctl_rules_of(layout, edge).no_entry) {
                improve(finder, &list, layout->edges[edge].from,
                        finder->to_go_mm[node] + (int32_t)(layout->edges[edge].length_um / 1000));
            }
        }
        if (!layout->no_reversing && layout->nodes[node].kind == TCTL_NODE_SENSOR) {
            improve(finder, &list, reverse, finder->to_go_mm[node] + REVERSAL_MM);
        }
    }
}

/* A train is searched for many times on one journey, so its distances are kept. */
static void choose_guide(tctl_finder *finder)
{
    const tctl_destination *destination = finder->request.destination;
    tctl_plan *plan = &finder->traffic->plans[finder->request.mover];
    tctl_target hint = {.place = plan->hint, .anchor = TCTL_BY_MIDDLE};
    bool has_goal = destination->target_count > 0;
    const tctl_target *targets = has_goal ? destination->targets : &hint;
    size_t count = has_goal ? destination->target_count : hint.place.edge != TCTL_NONE;
    uint32_t key = 0;
    for (size_t i = 0; i < count; i++) {
        key = tctl_mix(key, (uint32_t)targets[i].place.offset_um);
        key = tctl_mix(key, targets[i].place.edge * 2U +
                                will_do_either_way(finder->traffic->layout, &targets[i]));
    }
    finder->to_go_mm = plan->to_go_mm;
    finder->guided = count > 0;
    if (finder->guided && plan->to_go_key != (key | 1U)) {
        plan->to_go_key = key | 1U;
        find_distances(finder, targets, count);
    }
}

void tctl_frontier_begin(tctl_finder *finder)
{
    finder->label_limit = finder->label_capacity;
    finder->label_count = 0;
    finder->cell_count = 0;
    finder->open_count = 0;
    finder->incomplete = false;
    for (size_t i = 0; i < BUCKETS; i++) {
        finder->buckets[i] = TCTL_NONE;
    }
    choose_guide(finder);
}

tctl_um tctl_frontier_to_go(const tctl_finder *finder, const tctl_course *course,
                            tctl_um position_um)
{
    tctl_place place = tctl_course_place(course, position_um);
    const tctl_edge *edge = &course->layout->edges[place.edge];
    int64_t onward_mm = finder->to_go_mm[edge->from] - place.offset_um / 1000;
    if (onward_mm < -OVERSHOT_MM && course->layout->no_reversing) {
        onward_mm = finder->to_go_mm[edge->to] + (edge->length_um - place.offset_um) / 1000;
    }
    return TCTL_MM(tctl_clamp(onward_mm, 0, 1000000));
}

/* A guess at the cost still to come. */
static tctl_us still_needed_us(const tctl_finder *finder, const tctl_label *label,
                               const tctl_course *course)
{
    bool has_goal = finder->request.destination->target_count > 0;
    if (!finder->guided || (has_goal && (label->stage == TCTL_AFTER_GOAL || label->mirrored))) {
        return 0;
    }
    const tctl_plan *plan = finder->moves.plan;
    tctl_um to_go_um = tctl_frontier_to_go(finder, course, label->hop.stand.aim_um);
    tctl_us time_us = to_go_um * TCTL_SECOND / tctl_max(plan->pace.speed, 1000);
    if (!has_goal) {
        /* A hint only tips the choice of where to stand aside. */
        return time_us * HINT_PERCENT / 100;
    }
    tctl_us beyond_us =
        (to_go_um * TRACK_US_PER_MM + tctl_max(to_go_um - TCTL_NEARBY_UM, 0) * DISTANT_US_PER_MM) /
        1000;
    return time_us + plan->pace.stop_us + (finder->request.by_legs ? 0 : beyond_us);
}

static bool comes_before(tctl_open_label a, tctl_open_label b)
{
    return a.rank < b.rank || (a.rank == b.rank && a.label > b.label);
}

static void push(tctl_finder *finder, tctl_open_label entry)
{
    size_t at = finder->open_count++;
    while (at > 0 && comes_before(entry, finder->open[(at - 1) / 2])) {
        finder->open[at] = finder->open[(at - 1) / 2];
        at = (at - 1) / 2;
    }
    finder->open[at] = entry;
}

static uint16_t pop(tctl_finder *finder)
{
    uint16_t first = finder->open[0].label;
    tctl_open_label entry = finder->open[--finder->open_count];
    size_t at = 0;
    for (size_t child = 1; child < finder->open_count; child = 2 * at + 1) {
        if (child + 1 < finder->open_count &&
            comes_before(finder->open[child + 1], finder->open[child])) {
            child++;
        }
        if (!comes_before(finder->open[child], entry)) {
            break;
        }
        finder->open[at] = finder->open[child];
        at = child;
    }
    finder->open[at] = entry;
    return first;
}

uint16_t tctl_frontier_take(tctl_finder *finder)
{
    while (finder->open_count > 0) {
        uint16_t label = pop(finder);
        if (!finder->labels[label].beaten) {
            return label;
        }
    }
    return TCTL_NONE;
}

static uint16_t label_with(const tctl_finder *finder, uint32_t key)
{
    uint16_t alike = finder->buckets[key % BUCKETS];
    while (alike != TCTL_NONE && finder->labels[alike].key != key) {
        alike = finder->labels[alike].link;
    }
    return alike;
}

bool tctl_frontier_is_hopeless(const tctl_finder *finder, const tctl_label *best_case,
                               const tctl_course *course)
{
    uint16_t alike = label_with(finder, tctl_mix(best_case->key, (uint32_t)TCTL_NEVER));
    const tctl_label *known =
        alike == TCTL_NONE || best_case->hop.is_goal ? NULL : &finder->labels[alike];
    if (known != NULL && known->cost_us <= best_case->cost_us &&
        known->hop.done_us <= best_case->hop.done_us) {
        return true;
    }
    return finder->request.beat_us < TCTL_NEVER &&
           best_case->cost_us + still_needed_us(finder, best_case, course) >=
               finder->request.beat_us;
}

void tctl_frontier_add(tctl_finder *finder, const tctl_label *label, const tctl_course *course)
{
    uint16_t *bucket = &finder->buckets[label->key % BUCKETS];
    uint16_t alike = label_with(finder, label->key);
    if (alike != TCTL_NONE && finder->labels[alike].cost_us <= label->cost_us) {
        return;
    }
    tctl_us rank_us = label->cost_us + still_needed_us(finder, label, course);
    if (rank_us >= finder->request.beat_us) {
        return;
    }
    /* The last few labels are kept for ends, so that a full table still yields a plan. */
    if (finder->label_count + (label->ends ? 0 : 8) >= finder->label_limit ||
        finder->cell_count + course->count * (label->ends ? 1 : 4) > finder->cell_capacity) {
        finder->incomplete = true;
        return;
    }
    if (alike != TCTL_NONE) {
        finder->labels[alike].beaten = true;
    }
    if (label->ends) {
        finder->request.beat_us = rank_us;
    }
    tctl_label *kept = &finder->labels[finder->label_count];
    *kept = *label;
    kept->hop.first_cell = finder->cell_count;
    kept->hop.cell_count = (uint8_t)course->count;
    kept->hop.start_um = course->start_um;
    for (size_t i = 0; i < course->count; i++) {
        finder->cells[finder->cell_count++] = course->cells[i];
    }
    kept->link = *bucket;
    *bucket = finder->label_count;
    int64_t rank_ms = tctl_min((rank_us - finder->start_us) / 1000, INT32_MAX);
    push(finder, (tctl_open_label){(int32_t)rank_ms, finder->label_count++});
}
