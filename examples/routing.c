/* Routing alone: the shortest way for a train, and the turnouts to set for it. */
#include <trainctl/place.h>
#include <trainctl/route.h>

#include <stdio.h>

/* From: trainctl track export waterloo-a --c --roster waterloo -o railway.c */
extern const tctl_layout trainctl_layout;

static void print_route(const tctl_layout *layout, const tctl_route *route)
{
    printf("%lld mm:", (long long)(route->length_um / 1000));
    for (size_t i = 0; i < route->step_count; i++) {
        const tctl_route_step *step = &route->steps[i];
        const tctl_node *from = &layout->nodes[layout->edges[step->stretch.edge].from];
        if (step->reverses) {
            printf(" (reverse)");
        }
        if (step->stretch.from_um == 0 && from->kind == TCTL_NODE_SENSOR) {
            printf(" %s", from->name);
        } else if (step->stretch.from_um == 0 && from->kind == TCTL_NODE_BRANCH) {
            bool curved = from->out[TCTL_CURVED] == step->stretch.edge;
            printf(" %d%c", layout->turnouts[from->turnout].number, curved ? 'c' : 's');
        }
    }
    printf("\n");
}

int main(void)
{
    static int64_t memory[8192];
    const tctl_layout *layout = &trainctl_layout;
    tctl_router *router = tctl_router_init(layout, memory, sizeof memory);
    tctl_place from;
    tctl_place to;
    if (router == NULL || tctl_place_parse(layout, "A1", NULL, &from) != TCTL_OK ||
        tctl_place_parse(layout, "A4+100", NULL, &to) != TCTL_OK) {
        return 1;
    }

    /* A bare loco, which must be wholly past a turnout before it reverses over it. */
    tctl_route_request request = tctl_route_default_request(from, to);
    request.ahead_um = TCTL_MM(49);
    request.behind_um = TCTL_MM(166);
    request.clearance_um = TCTL_MM(50);

    const tctl_um penalties_um[] = {TCTL_MM(500), TCTL_MM(10000)};
    for (size_t i = 0; i < 2; i++) {
        request.reverse_penalty_um = penalties_um[i];
        tctl_route route;
        tctl_status status = tctl_route_find(router, &request, &route);
        if (status != TCTL_OK) {
            printf("%s\n", tctl_status_text(status));
            return 1;
        }
        print_route(layout, &route);
    }
    return 0;
}
