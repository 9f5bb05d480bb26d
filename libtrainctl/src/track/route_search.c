/* A* search over junctions, by cost: the length plus the penalties.
 *
 * Without bounds a junction keeps one label for each end of the train that may lead. With bounds a
 * dearer way may be the only one that fits, so it keeps every label that no other beats. */
#include "track/router.h"

#include "trainctl/place.h"

#define LABEL_MASK ((1U << ROUTE_LABEL_BITS) - 1)
#define DEAREST_UM ((tctl_um)1 << (63U - ROUTE_LABEL_BITS))

tctl_route_request tctl_route_default_request(tctl_place from, tctl_place to)
{
    return (tctl_route_request){.from = from, .to = to, .may_reverse = true, .most_um = TCTL_FAR};
}

static void enqueue(route_search *search, uint64_t key)
{
    uint64_t *heap = search->router->queue;
    size_t hole = search->queue_count++;
    for (; hole > 0 && heap[(hole - 1) / 2] > key; hole = (hole - 1) / 2) {
        heap[hole] = heap[(hole - 1) / 2];
    }
    heap[hole] = key;
}

static uint32_t dequeue(route_search *search)
{
    uint64_t *heap = search->router->queue;
    uint32_t cheapest = LABEL_MASK - (heap[0] & LABEL_MASK);
    size_t count = --search->queue_count;
    uint64_t key = heap[count];
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += heap[child + 1] < heap[child];
        if (heap[child] >= key) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = key;
    return cheapest;
}

static uint32_t ban_of(const tctl_router *router, const route_label *label)
{
    bool ran_link = label->move == ROUTE_LINK || label->move == ROUTE_LEAVE;
    return ran_link ? router->links[label->link].bans : ROUTE_NO_LINK;
}

/** The ban of the link before the label's own. */
static uint32_t earlier_ban_of(const tctl_router *router, const route_label *label)
{
    return label->move == ROUTE_LINK ? ban_of(router, &router->labels[label->parent])
                                     : ROUTE_NO_LINK;
}

/** Whether every way on from the label's junction is open to it. */
static bool is_free(const tctl_router *router, const route_label *label)
{
    return !label->confined &&
           (!router->has_bans || (ban_of(router, label) == ROUTE_NO_LINK &&
                                  earlier_ban_of(router, label) == ROUTE_NO_LINK));
}

static bool beats(const route_search *search, const route_label *winner, const route_label *loser)
{
    if (winner->cost_um > loser->cost_um) {
        return false;
    }
    if (!search->bounded) {
        return true;
    }
    const tctl_route_request *request = search->request;
    if (winner->length_um < request->least_um) {
        return loser->length_um < request->least_um &&
               winner->length_um / search->grain_um == loser->length_um / search->grain_um;
    }
    return request->most_um >= TCTL_FAR || winner->length_um <= loser->length_um;
}

/** Enters a new label among those of its junction, unless one of them beats it. */
static bool compete(route_search *search, uint32_t id)
{
    tctl_router *router = search->router;
    route_label *label = &router->labels[id];
    uint32_t *first = &router->rivals[2 * label->junction + (search->lopsided & label->turned)];
    for (uint32_t rival = *first; rival != ROUTE_NO_LABEL; rival = router->labels[rival].rival) {
        if (beats(search, &router->labels[rival], label)) {
            return false;
        }
    }
    if (!is_free(router, label)) {
        return true;
    }
    for (uint32_t *entry = first; *entry != ROUTE_NO_LABEL;) {
        route_label *rival = &router->labels[*entry];
        rival->beaten = beats(search, label, rival);
        if (rival->beaten) {
            *entry = rival->rival;
        } else {
            entry = &rival->rival;
        }
    }
    label->rival = *first;
    *first = id;
    return true;
}

/** Drafts the next label, one move after `parent`. It counts only once it is offered. */
static inline route_label *draft(route_search *search, uint32_t parent, route_move move,
                                 uint16_t junction, tctl_um length_um)
{
    const route_label *before = &search->router->labels[parent];
    route_label *label = &search->router->labels[search->label_count];
    label->cost_um = before->cost_um + length_um;
    label->length_um = before->length_um + length_um;
    label->parent = parent;
    label->junction = junction;
    label->move = (uint8_t)move;
    label->turned = before->turned;
    label->confined = before->confined;
    label->beaten = false;
    return label;
}

static inline void offer(route_search *search, const route_label *label)
{
    bool at_junction = label->junction != TCTL_NONE;
    tctl_um total_um =
        label->cost_um + (at_junction ? tctl_route_guess_um(search, label->junction) : 0);
    uint32_t id = (uint32_t)search->label_count;
    if (total_um >= search->best_um || label->length_um > search->request->most_um ||
        (at_junction && !compete(search, id))) {
        return;
    }
    /* The last label is kept free for drafts. */
    search->overflowed |= id + 1 == search->router->label_room;
    if (!search->overflowed) {
        search->label_count++;
        search->best_um = label->move >= ROUTE_ARRIVE ? total_um : search->best_um;
        enqueue(search, (uint64_t)total_um << ROUTE_LABEL_BITS | (LABEL_MASK - id));
    }
}

static inline bool has_room(const route_search *search, tctl_place from, tctl_um length_um,
                            bool and_back)
{
    return length_um == 0 || tctl_route_find_room(search, from, length_um, and_back) > 0;
}

/** Offers the goal, or the goal reversed, `length_um` after label `id`. */
static void offer_arrival(route_search *search, uint32_t id, bool against, tctl_um length_um)
{
    const tctl_route_request *request = search->request;
    route_label *next =
        draft(search, id, against ? ROUTE_ARRIVE_REVERSED : ROUTE_ARRIVE, TCTL_NONE, length_um);
    if (against && !request->either_facing) {
        next->cost_um += search->may_reverse ? request->reverse_penalty_um : TCTL_FAR;
    }
    if (next->cost_um < search->best_um && next->length_um >= request->least_um &&
        search->fits[against][next->turned]) {
        offer(search, next);
    }
}

static inline bool may_take(const route_search *search, const route_label *label, uint32_t link)
{
    const tctl_router *router = search->router;
    if (router->links[link].first == TCTL_NONE ||
        (label->confined && router->junctions[link / 2].kind == TCTL_NODE_BRANCH)) {
        return false;
    }
    return !router->has_bans ||
           (ban_of(router, label) != link && earlier_ban_of(router, label) != link);
}

static inline void try_link(route_search *search, uint32_t id, uint32_t link_id)
{
    const route_link *link = &search->router->links[link_id];
    tctl_um length_um = search->all_open
                            ? link->length_um
                            : tctl_route_walk_um(search, (tctl_place){link->first, 0}, NULL);
    route_label *next = draft(search, id, ROUTE_LINK, link->to, length_um);
    next->link = link_id;
    offer(search, next);
}

static void try_reversal(route_search *search, uint32_t id)
{
    const route_label *label = &search->router->labels[id];
    const route_link *beyond = &search->router->links[2 * (size_t)label->junction];
    tctl_um clearing_um = tctl_route_clearing_um(search, label->turned);
    tctl_um room_um = clearing_um + search->ahead_um[label->turned];
    if (beyond->first == TCTL_NONE) {
        return;
    }
    if ((search->all_open && beyond->length_um >= room_um) ||
        has_room(search, (tctl_place){beyond->first, 0}, room_um, true)) {
        route_label *next = draft(search, id, ROUTE_REVERSE, label->junction ^ 1U, 2 * clearing_um);
        next->turned = !next->turned;
        next->confined = false;
        next->cost_um += search->request->reverse_penalty_um;
        offer(search, next);
    }
}

/** From a start between junctions: to a goal on the same link, and to the link's end. */
static void leave_start(route_search *search, uint32_t id)
{
    const route_spot *start = &search->starts[search->router->labels[id].turned];
    for (int against = 0; against < 2; against++) {
        if (search->goals[against].link == start->link) {
            offer_arrival(search, id, against,
                          tctl_route_walk_um(search, start->place, &search->goals[against]));
        }
    }
    route_label *next = draft(search, id, ROUTE_LEAVE, search->router->links[start->link].to,
                              tctl_route_walk_um(search, start->place, NULL));
    next->link = start->link;
    offer(search, next);
}

static void expand(route_search *search, uint32_t id)
{
    const route_label *label = &search->router->labels[id];
    if (label->junction == TCTL_NONE) {
        leave_start(search, id);
        return;
    }
    for (int against = 0; against < 2; against++) {
        const route_spot *goal = &search->goals[against];
        if (goal->junction == label->junction &&
            (goal->link == ROUTE_NO_LINK || may_take(search, label, goal->link))) {
            offer_arrival(search, id, against, search->goal_um[against]);
        }
    }
    for (uint32_t link = 2U * label->junction; link < 2U * label->junction + 2; link++) {
        if (may_take(search, label, link)) {
            try_link(search, id, link);
        }
    }
    if (search->may_reverse && search->router->junctions[label->junction].kind == TCTL_NODE_MERGE) {
        try_reversal(search, id);
    }
}

static void offer_start(route_search *search, route_move move)
{
    bool turned = move != ROUTE_START;
    const route_spot *start = &search->starts[turned];
    tctl_um length_um = move == ROUTE_START_CLEARED ? 2 * search->run_on_um : 0;
    route_label *label = &search->router->labels[search->label_count];
    *label = (route_label){
        .cost_um = length_um + (turned ? search->request->reverse_penalty_um : 0),
        .length_um = length_um,
        .parent = ROUTE_NO_LABEL,
        .junction = start->link == ROUTE_NO_LINK ? start->junction : TCTL_NONE,
        .move = (uint8_t)move,
        .turned = turned,
        .confined = move == ROUTE_START_REVERSED && search->run_on_um > 0,
    };
    offer(search, label);
}

/** The label of the cheapest arrival, or ROUTE_NO_LABEL. */
static uint32_t run_search(route_search *search)
{
    tctl_router *router = search->router;
    for (size_t i = 0, count = 2 * router->junction_count; i < count; i++) {
        router->rivals[i] = ROUTE_NO_LABEL;
    }
    search->label_count = search->queue_count = 0;
    search->overflowed = false;
    search->best_um = DEAREST_UM;
    offer_start(search, ROUTE_START);
    if (search->may_reverse) {
        offer_start(search, ROUTE_START_REVERSED);
        if (search->run_on_um > 0 && has_room(search, search->starts[0].place,
                                              search->run_on_um + search->ahead_um[0], true)) {
            offer_start(search, ROUTE_START_CLEARED);
        }
    }
    while (search->queue_count > 0 && !search->overflowed) {
        uint32_t id = dequeue(search);
        if (router->labels[id].move >= ROUTE_ARRIVE) {
            return id;
        }
        if (!router->labels[id].beaten) {
            expand(search, id);
        }
    }
    return ROUTE_NO_LABEL;
}

static bool is_on_track(const tctl_layout *layout, tctl_place place)
{
    return place.edge < layout->edge_count && place.offset_um >= 0 &&
           place.offset_um <= layout->edges[place.edge].length_um;
}

static bool is_valid(const tctl_layout *layout, const tctl_route_request *request)
{
    const tctl_um sizes_um[] = {request->reverse_penalty_um, request->ahead_um, request->behind_um,
                                request->clearance_um};
    for (size_t i = 0; i < sizeof sizes_um / sizeof sizes_um[0]; i++) {
        if (sizes_um[i] < 0 || sizes_um[i] > TCTL_LONGEST_UM) {
            return false;
        }
    }
    return is_on_track(layout, request->from) && is_on_track(layout, request->to) &&
           request->least_um >= 0 && request->most_um >= 0;
}

static void prepare(route_search *search, tctl_router *router, const tctl_route_request *request)
{
    search->router = router;
    search->request = request;
    search->ahead_um[0] = request->ahead_um;
    search->ahead_um[1] = request->behind_um;
    search->may_reverse = request->may_reverse && !router->layout->no_reversing;
    search->bounded = request->least_um > 0 || request->most_um < TCTL_FAR;
    search->grain_um = 1;
    tctl_route_spots(router, request->from, search->starts);
    tctl_route_spots(router, request->to, search->goals);
    search->run_on_um = search->may_reverse ? tctl_route_run_on_um(search) : 0;
    search->lopsided = request->ahead_um != request->behind_um;
    search->all_open = request->closed == NULL && router->layout->rules == NULL;
    for (size_t against = 0; against < 2; against++) {
        const route_spot *goal = &search->goals[against];
        bool *fits = search->fits[against];
        fits[0] = has_room(search, goal->place, request->ahead_um, false);
        fits[1] =
            search->lopsided ? has_room(search, goal->place, request->behind_um, false) : fits[0];
        search->goal_um[against] = fits[0] || fits[1] ? 0 : TCTL_FAR;
        if (goal->link != ROUTE_NO_LINK && search->goal_um[against] == 0) {
            tctl_place from = {router->links[goal->link].first, 0};
            search->goal_um[against] =
                from.edge == TCTL_NONE ? TCTL_FAR : tctl_route_walk_um(search, from, goal);
        }
    }
    tctl_route_prepare_guide(search);
}

tctl_status tctl_route_find(tctl_router *router, const tctl_route_request *request,
                            tctl_route *route)
{
    if (!is_valid(router->layout, request)) {
        return TCTL_INVALID;
    }
    if (request->least_um > request->most_um) {
        return TCTL_NO_ROUTE;
    }
    route_search search;
    prepare(&search, router, request);
    uint32_t last = run_search(&search);
    bool exhaustive = !search.overflowed;
    for (tctl_um parts = 256; search.overflowed && parts > 0; parts /= 2) {
        search.grain_um = request->least_um / parts + 1;
        last = run_search(&search);
    }
    if (last == ROUTE_NO_LABEL) {
        return exhaustive ? TCTL_NO_ROUTE : TCTL_NO_MEMORY;
    }
    return tctl_route_write_steps(&search, last, route);
}
