/* Times one route, averaged over every pair of nodes, beside a textbook Dijkstra's search that
 * never reverses. Usage: bench_routing [TRACK] */
#include "files/layout.h"
#include "trainctl/place.h"
#include "trainctl/route.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#define PAIRS 20000
#define ROUNDS 15

typedef struct entry {
    tctl_um distance_um;
    tctl_node_id node;
} entry;

typedef struct bench {
    const tctl_layout *track;
    tctl_router *router;
    tctl_route_request train;
    tctl_um *distance_um;
    tctl_node_id *previous;
    tctl_node_id *path;
    bool *settled;
    entry *heap;
} bench;

/** Returns the length of the route, or 0 if there is none. */
typedef tctl_um method(bench *with, tctl_node_id from, tctl_node_id to);

static void start(bench *with, tctl_node_id from)
{
    for (size_t node = 0; node < with->track->node_count; node++) {
        with->distance_um[node] = TCTL_FAR;
        with->previous[node] = TCTL_NONE;
        with->settled[node] = false;
    }
    with->distance_um[from] = 0;
}

/** Returns the node that the leg leads to, if that is a better way there; otherwise TCTL_NONE. */
static tctl_node_id relax(bench *with, tctl_node_id node, size_t leg)
{
    tctl_edge_id out = with->track->nodes[node].out[leg];
    const tctl_edge *edge = out == TCTL_NONE ? NULL : &with->track->edges[out];
    if (edge == NULL || with->distance_um[node] + edge->length_um >= with->distance_um[edge->to]) {
        return TCTL_NONE;
    }
    with->distance_um[edge->to] = with->distance_um[node] + edge->length_um;
    with->previous[edge->to] = node;
    return edge->to;
}

static tctl_um finish(bench *with, tctl_node_id to)
{
    size_t count = 0;
    for (tctl_node_id node = to; node != TCTL_NONE; node = with->previous[node]) {
        with->path[count++] = node;
    }
    return with->distance_um[to] == TCTL_FAR ? 0 : with->distance_um[to];
}

/** Dijkstra's own form, which scans all nodes for the nearest. */
static tctl_um by_scanning(bench *with, tctl_node_id from, tctl_node_id to)
{
    start(with, from);
    for (tctl_node_id nearest = from; nearest != TCTL_NONE && nearest != to;) {
        with->settled[nearest] = true;
        relax(with, nearest, 0);
        relax(with, nearest, 1);
        nearest = TCTL_NONE;
        tctl_um least_um = TCTL_FAR;
        for (tctl_node_id node = 0; node < with->track->node_count; node++) {
            if (!with->settled[node] && with->distance_um[node] < least_um) {
                least_um = with->distance_um[nearest = node];
            }
        }
    }
    return finish(with, to);
}

static entry pop(entry *heap, size_t count)
{
    entry top = heap[1];
    size_t hole = 1;
    while (2 * hole < count) {
        size_t child = 2 * hole + (heap[2 * hole + 1].distance_um < heap[2 * hole].distance_um);
        if (heap[count].distance_um <= heap[child].distance_um) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = heap[count];
    return top;
}

/** The usual form, with a binary heap. Like the other, it stops at the goal. */
static tctl_um by_heap(bench *with, tctl_node_id from, tctl_node_id to)
{
    start(with, from);
    entry *heap = with->heap;
    heap[1] = (entry){0, from};
    for (size_t count = 1; count > 0 && heap[1].node != to;) {
        tctl_node_id node = pop(heap, count--).node;
        for (size_t leg = 0; leg < 2 && !with->settled[node]; leg++) {
            tctl_node_id next = relax(with, node, leg);
            if (next != TCTL_NONE) {
                size_t hole = ++count;
                for (; hole > 1 && heap[hole / 2].distance_um > with->distance_um[next];
                     hole /= 2) {
                    heap[hole] = heap[hole / 2];
                }
                heap[hole] = (entry){with->distance_um[next], next};
            }
        }
        with->settled[node] = true;
    }
    return finish(with, to);
}

static tctl_um by_router(bench *with, tctl_node_id from, tctl_node_id to)
{
    tctl_route route;
    with->train.from = tctl_node_place(with->track, from);
    with->train.to = tctl_node_place(with->track, to);
    return tctl_route_find(with->router, &with->train, &route) == TCTL_OK ? route.length_um : 0;
}

/** Prints the best round, since other programs can only slow one down. The pairs come in a
 *  scrambled order, so that the processor cannot learn one search from the last. */
static void measure(bench *with, const char *name, method *find)
{
    double best_ns = INFINITY;
    tctl_um total_um = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct timespec times[2];
        uint64_t random = 1;
        total_um = 0;
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &times[0]);
        for (int pair = 0; pair < PAIRS; pair++) {
            random = random * UINT64_C(6364136223846793005) + 1;
            total_um +=
                find(with, (tctl_node_id)((random >> 48U) * with->track->node_count >> 16U),
                     (tctl_node_id)((random >> 32U & 0xFFFFU) * with->track->node_count >> 16U));
        }
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &times[1]);
        best_ns = fmin(best_ns, 1e9 * (double)(times[1].tv_sec - times[0].tv_sec) +
                                    (double)(times[1].tv_nsec - times[0].tv_nsec));
    }
    printf("%-48s %8.0f %10.1f\n", name, best_ns / PAIRS, (double)total_um / PAIRS / TCTL_MM(1));
}

static void measure_router(bench *with, const char *name, bool may_reverse, bool for_a_loco)
{
    with->train = tctl_route_default_request(with->train.from, with->train.to);
    with->train.may_reverse = may_reverse;
    if (for_a_loco) {
        with->train.ahead_um = TCTL_MM(49);
        with->train.behind_um = TCTL_MM(166);
        with->train.reverse_penalty_um = TCTL_MM(500);
    }
    measure(with, name, by_router);
}

int main(int argc, char **argv)
{
    files_error error;
    files_layout *layout =
        files_layout_open(argc > 1 ? argv[1] : "waterloo-a", files_in(NULL), &error);
    if (layout == NULL) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    size_t nodes = layout->track.node_count;
    size_t size = tctl_router_size(&layout->track);
    void *memory = files_allocate(size, 1);
    bench with = {
        .track = &layout->track,
        .router = tctl_router_init(&layout->track, memory, size),
        .distance_um = files_allocate(nodes, sizeof(tctl_um)),
        .previous = files_allocate(nodes, sizeof(tctl_node_id)),
        .path = files_allocate(nodes, sizeof(tctl_node_id)),
        .settled = files_allocate(nodes, sizeof(bool)),
        .heap = files_allocate(2 * nodes + 2, sizeof(entry)),
    };
    printf("%-48s %8s %10s\n", layout->track.name, "ns", "mean mm");
    measure(&with, "Dijkstra by scanning, no reversals", by_scanning);
    measure(&with, "Dijkstra with a heap, no reversals", by_heap);
    measure_router(&with, "router, no reversals", false, false);
    measure_router(&with, "router, free reversals", true, false);
    measure_router(&with, "router, reversals for a loco, at a penalty", true, true);
    printf("the router takes %zu bytes\n", size);
    void *owned[] = {memory, with.distance_um, with.previous, with.path, with.settled, with.heap};
    for (size_t i = 0; i < sizeof owned / sizeof owned[0]; i++) {
        free(owned[i]);
    }
    files_layout_free(layout);
    return 0;
}
