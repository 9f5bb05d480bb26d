/* `trainctl path`: the shortest way between two places. */
#include "cli/commands.h"

#include "files/layout.h"
#include "trainctl/place.h"
#include "trainctl/route.h"

#include <jansson.h>
#include <stdlib.h>

/** Of two equal ways, the one with fewer reversals wins. */
#define TIE_BREAK_UM 1

/** One end of the path. A block means its middle, facing any way that trains may run there, and a
 *  station means any of its platforms. */
typedef struct path_end {
    tctl_place *places;
    size_t count;
} path_end;

static void add_place(path_end *end, tctl_place place)
{
    end->places = files_grow(end->places, end->count, sizeof place);
    end->places[end->count++] = place;
}

static bool read_end(const tctl_layout *track, const char *text, path_end *end, files_error *error)
{
    tctl_place place;
    if (!files_parse_place(track, text, NULL, files_in(NULL), &place, error)) {
        return false;
    }
    tctl_block_id named = tctl_block_find(track, text);
    tctl_station_id station = tctl_station_find(track, text);
    for (tctl_block_id id = 0; id < track->block_count; id++) {
        const tctl_block *block = &track->blocks[id];
        tctl_place ways[] = {block->middle, tctl_place_reverse(track, block->middle)};
        bool meant = id == named || (station != TCTL_NONE && block->station == station);
        for (size_t i = 0; meant && i < 2; i++) {
            if (!tctl_rules_of(track, ways[i].edge).no_entry) {
                add_place(end, ways[i]);
            }
        }
    }
    if (end->count == 0) {
        add_place(end, place);
    }
    return true;
}

static bool read_length(const cli_arguments *arguments, const char *option, tctl_um *length_um,
                        files_error *error)
{
    const char *text = cli_value(arguments, option);
    return text == NULL || (tctl_length_parse(text, length_um) == TCTL_OK && *length_um >= 0) ||
           FILES_FAIL(error, files_in(NULL), "--%s %s is not a length; write it as 215 or 21.5cm",
                      option, text);
}

static bool read_request(const cli_arguments *arguments, tctl_route_request *request,
                         files_error *error)
{
    tctl_um train_um = 0;
    *request = tctl_route_default_request((tctl_place){0, 0}, (tctl_place){0, 0});
    request->may_reverse = !cli_flag(arguments, "no-reverse");
    request->reverse_penalty_um = TIE_BREAK_UM;
    bool sound = read_length(arguments, "length", &train_um, error) &&
                 read_length(arguments, "penalty", &request->reverse_penalty_um, error);
    request->ahead_um = request->behind_um = train_um / 2;
    return sound;
}

static bool find_best(tctl_router *router, tctl_route_request request, const path_end ends[2],
                      tctl_route *route)
{
    tctl_route_request best = request;
    tctl_um best_um = TCTL_FAR;
    for (size_t i = 0; i < ends[0].count * ends[1].count; i++) {
        request.from = ends[0].places[i / ends[1].count];
        request.to = ends[1].places[i % ends[1].count];
        if (tctl_route_find(router, &request, route) == TCTL_OK) {
            tctl_um cost_um =
                route->length_um + (tctl_um)route->reversals * request.reverse_penalty_um;
            best = cost_um < best_um ? request : best;
            best_um = cost_um < best_um ? cost_um : best_um;
        }
    }
    return best_um < TCTL_FAR && tctl_route_find(router, &best, route) == TCTL_OK;
}

/** The route as lists: of its nodes, of its turnouts' settings, and of words for a person. */
typedef struct description {
    json_t *nodes;
    json_t *turnouts;
    json_t *words;
    tctl_node_id last_node;
} description;

static void pass_node(description *out, const tctl_layout *track, tctl_node_id node)
{
    if (node != out->last_node) {
        json_array_append_new(out->nodes, json_string(track->nodes[node].name));
        json_array_append_new(out->words, json_string(track->nodes[node].name));
    }
    out->last_node = node;
}

static void pass_leg(description *out, const tctl_layout *track, tctl_edge_id edge)
{
    const tctl_node *node = &track->nodes[track->edges[edge].from];
    if (node->kind == TCTL_NODE_BRANCH) {
        json_array_append_new(out->turnouts,
                              json_pack("{siss}", "turnout", track->turnouts[node->turnout].number,
                                        "setting", node->out[0] == edge ? "straight" : "curved"));
    }
}

static void describe(description *out, const tctl_layout *track, const tctl_route *route)
{
    for (size_t i = 0; i < route->step_count; i++) {
        tctl_stretch stretch = route->steps[i].stretch;
        const tctl_edge *edge = &track->edges[stretch.edge];
        bool stands = route->steps[i].stands;
        if (route->steps[i].reverses) {
            json_array_append_new(out->words, json_string("(reverse)"));
            out->last_node = TCTL_NONE;
        }
        if (stretch.from_um == 0) {
            pass_node(out, track, edge->from);
        }
        if (stretch.from_um == 0 && !stands) {
            pass_leg(out, track, stretch.edge);
            out->last_node = TCTL_NONE;
        }
        if (stretch.to_um == edge->length_um && !stands) {
            pass_leg(out, track, tctl_edge_reverse(stretch.edge));
        }
        if (stretch.to_um == edge->length_um && (!stands || stretch.to_um > 0)) {
            pass_node(out, track, edge->to);
        }
    }
}

static void print_text(const description *described, const tctl_route *route)
{
    char length[TCTL_PLACE_TEXT_SIZE];
    printf("%s mm", tctl_length_format(route->length_um, length));
    if (route->reversals > 0) {
        printf(", %zu reversal%s", route->reversals, route->reversals == 1 ? "" : "s");
    }
    for (size_t i = 0; i < json_array_size(described->words); i++) {
        printf("%s %s", i == 0 ? ":" : "", json_string_value(json_array_get(described->words, i)));
    }
    for (size_t i = 0; i < json_array_size(described->turnouts); i++) {
        const json_t *entry = json_array_get(described->turnouts, i);
        printf("%s %d %s", i == 0 ? "\nturnouts:" : ",",
               (int)json_integer_value(json_object_get(entry, "turnout")),
               json_string_value(json_object_get(entry, "setting")));
    }
    putchar('\n');
}

/** `route` is NULL if there is none. */
static void print_json(const description *described, const tctl_route *route)
{
    json_t *mm = json_null();
    if (route != NULL) {
        mm = route->length_um % TCTL_MM(1) == 0 ? json_integer(route->length_um / TCTL_MM(1))
                                                : json_real((double)route->length_um / TCTL_MM(1));
    }
    json_t *object =
        json_pack("{sosOsisO}", "mm", mm, "nodes", described->nodes, "reversals",
                  route == NULL ? 0 : (int)route->reversals, "turnouts", described->turnouts);
    json_dumpf(object, stdout, JSON_REAL_PRECISION(15));
    putchar('\n');
    json_decref(object);
}

static int show_path(const cli_arguments *arguments, const tctl_layout *track,
                     tctl_route_request request, const path_end ends[2])
{
    size_t size = tctl_router_size(track);
    void *memory = files_allocate(size, 1);
    tctl_route route;
    bool found = find_best(tctl_router_init(track, memory, size), request, ends, &route);
    description described = {json_array(), json_array(), json_array(), TCTL_NONE};
    if (found) {
        describe(&described, track, &route);
    } else {
        (void)fprintf(stderr, "trainctl path: no way leads from %s to %s%s\n",
                      arguments->operands[1], arguments->operands[2],
                      request.may_reverse && !track->no_reversing ? "" : " without reversing");
    }
    if (cli_flag(arguments, "json")) {
        print_json(&described, found ? &route : NULL);
    } else if (found) {
        print_text(&described, &route);
    }
    json_decref(described.nodes);
    json_decref(described.turnouts);
    json_decref(described.words);
    free(memory);
    return found ? CLI_PASSED : CLI_FAILED;
}

static int run(const cli_arguments *arguments)
{
    files_error error;
    tctl_route_request request;
    path_end ends[2] = {{0}};
    files_layout *layout = files_layout_open(arguments->operands[0], files_in(NULL), &error);
    bool sound = layout != NULL && read_request(arguments, &request, &error) &&
                 read_end(&layout->track, arguments->operands[1], &ends[0], &error) &&
                 read_end(&layout->track, arguments->operands[2], &ends[1], &error);
    int status =
        sound ? show_path(arguments, &layout->track, request, ends) : cli_file_error(&error);
    free(ends[0].places);
    free(ends[1].places);
    files_layout_free(layout);
    return status;
}

static const cli_option options[] = {
    {"no-reverse", NULL, "Never reverse", 0},
    {"length", "MM", "Leave room for a train this long; the path is that of its middle", 0},
    {"penalty", "MM", "Count each reversal as this much track when choosing", 0},
    {"json", NULL, "Print one JSON object", 0},
    {0},
};

const cli_command cli_path = {
    .name = "path",
    .operands = "TRACK FROM TO",
    .summary = "Show the shortest way between two places",
    .example = "trainctl path waterloo-a C13 D7",
    .options = options,
    .min_operands = 3,
    .max_operands = 3,
    .run = run,
};
