#include "files/layout_check.h"

#include "files/layout_source.h"
#include "trainctl/place.h"

#include <stdlib.h>
#include <string.h>

/** The main part of a layout is sought from this many evenly spread edges. */
#define STARTS_TRIED 32

typedef struct checker {
    const files_layout *layout;
    const tctl_layout *track;
    FILE *stream;
    files_findings findings;
    tctl_edge_id *stack;
} checker;

typedef enum travel {
    FORWARDS,  /**< Where trains may go. */
    BACKWARDS, /**< Where they may come from. */
    ANY_WAY,   /**< All that is joined on. */
} travel;

static void report(checker *check, tctl_edge_id edge, bool is_problem, char *text)
{
    files_error line;
    files_report(&line, check->layout->source->pieces[edge / 2].at, "%s: %s",
                 is_problem ? "problem" : "warning", text);
    fprintf(check->stream, "%s\n", line.message);
    *(is_problem ? &check->findings.problems : &check->findings.warnings) += 1;
    free(text);
}

static const char *from_name(const checker *check, tctl_edge_id edge)
{
    return check->track->nodes[check->track->edges[edge].from].name;
}

static const char *to_name(const checker *check, tctl_edge_id edge)
{
    return check->track->nodes[check->track->edges[edge].to].name;
}

/** Marks the unmarked edges that travel from `start` leads to, and returns their length. */
static tctl_um flood(checker *check, tctl_edge_id start, travel way, bool *marked)
{
    const tctl_layout *track = check->track;
    unsigned flip = way == BACKWARDS;
    tctl_um length_um = 0;
    size_t count = 0;
    marked[start] = true;
    check->stack[count++] = start;
    while (count > 0) {
        tctl_edge_id edge = check->stack[--count];
        const tctl_node *node = &track->nodes[track->edges[edge ^ flip].to];
        bool may_turn = way == ANY_WAY || !track->no_reversing;
        tctl_edge_id onward[] = {node->out[0], node->out[1],
                                 may_turn ? (tctl_edge_id)(edge ^ flip ^ 1U) : TCTL_NONE};
        length_um += track->edges[edge].length_um;
        for (size_t i = 0; i < 3; i++) {
            tctl_edge_id next = (tctl_edge_id)(onward[i] ^ flip);
            if (onward[i] != TCTL_NONE && !marked[next] &&
                (way == ANY_WAY || !tctl_rules_of(track, next).no_entry)) {
                marked[next] = true;
                check->stack[count++] = next;
            }
        }
    }
    return length_um;
}

static tctl_um flood_afresh(checker *check, tctl_edge_id start, travel way, bool *marked)
{
    memset(marked, 0, check->track->edge_count * sizeof *marked);
    return flood(check, start, way, marked);
}

/** Marks the edges that the layout's main part leads to, and those that lead to it. That part is
 *  the most track on which trains can go to and fro, or failing any, the most that is joined. */
static void find_main_part(checker *check, bool *reached, bool *returns)
{
    size_t edges = check->track->edge_count;
    tctl_edge_id best[2] = {0, 0};
    tctl_um best_um[2] = {0, 0};
    for (size_t i = 0; i < STARTS_TRIED; i++) {
        tctl_edge_id start = (tctl_edge_id)(i * edges / STARTS_TRIED);
        start ^= tctl_rules_of(check->track, start).no_entry;
        tctl_um sizes_um[2] = {0, flood_afresh(check, start, ANY_WAY, reached)};
        flood_afresh(check, start, FORWARDS, reached);
        flood_afresh(check, start, BACKWARDS, returns);
        for (size_t edge = 0; edge < edges; edge++) {
            bool shared = edge != start && reached[edge] && returns[edge];
            sizes_um[0] += shared ? check->track->edges[edge].length_um : 0;
        }
        sizes_um[0] += sizes_um[0] > 0 ? check->track->edges[start].length_um : 0;
        for (size_t kind = 0; kind < 2; kind++) {
            best[kind] = sizes_um[kind] > best_um[kind] ? start : best[kind];
            best_um[kind] = sizes_um[kind] > best_um[kind] ? sizes_um[kind] : best_um[kind];
        }
    }
    bool circulates = best_um[0] > 0;
    flood_afresh(check, best[!circulates], circulates ? FORWARDS : ANY_WAY, reached);
    flood_afresh(check, best[!circulates], circulates ? BACKWARDS : ANY_WAY, returns);
}

/** Reports each joined patch of pieces that are not `fine` once. */
static void report_patches(checker *check, bool *fine, bool is_problem, const char *trouble)
{
    for (tctl_edge_id edge = 0; edge < check->track->edge_count; edge += 2) {
        if (!fine[edge]) {
            char length[TCTL_PLACE_TEXT_SIZE];
            tctl_length_format(flood(check, edge, ANY_WAY, fine) / 2, length);
            report(check, edge, is_problem,
                   files_format("%s mm of track around %s>%s %s", length, from_name(check, edge),
                                to_name(check, edge), trouble));
        }
    }
}

static void check_reach(checker *check)
{
    size_t edges = check->track->edge_count;
    bool *reached = files_allocate(edges, sizeof(bool));
    bool *returns = files_allocate(edges, sizeof(bool));
    find_main_part(check, reached, returns);
    for (size_t edge = 0; edge < edges; edge += 2) {
        bool traps = (reached[edge] && !returns[edge]) || (reached[edge + 1] && !returns[edge + 1]);
        returns[edge] = returns[edge + 1] = !traps;
        reached[edge] = reached[edge + 1] = reached[edge] || reached[edge + 1];
    }
    report_patches(check, reached, true,
                   "cannot be reached from the rest of the layout; join it on, or check the "
                   "one-way rules");
    report_patches(check, returns, false,
                   "can be entered but not left; check the one-way rules and 'reversing'");
    free(reached);
    free(returns);
}

/** The longest way from the start of an edge to a sensor or a dead end, and where it ends. */
typedef struct gap {
    tctl_um length_um;
    tctl_edge_id last;
    uint8_t waiting; /**< For this many edges that follow; it stays above 0 on a circle. */
} gap;

static bool ends_gap(const tctl_node *node)
{
    return node->kind == TCTL_NODE_SENSOR || node->kind == TCTL_NODE_EXIT;
}

/** Works back from the sensors. */
static void measure_gaps(checker *check, gap *gaps)
{
    const tctl_layout *track = check->track;
    size_t count = 0;
    for (tctl_edge_id edge = 0; edge < track->edge_count; edge++) {
        const tctl_node *to = &track->nodes[track->edges[edge].to];
        gaps[edge] =
            (gap){track->edges[edge].length_um, edge, to->kind == TCTL_NODE_BRANCH ? 2 : 1};
        if (ends_gap(to)) {
            gaps[edge].waiting = 0;
            check->stack[count++] = edge;
        }
    }
    while (count > 0) {
        tctl_edge_id edge = check->stack[--count];
        const tctl_node *back = &track->nodes[track->edges[tctl_edge_reverse(edge)].to];
        for (size_t leg = 0; !ends_gap(back) && leg < 2 && back->out[leg] != TCTL_NONE; leg++) {
            tctl_edge_id before = tctl_edge_reverse(back->out[leg]);
            tctl_um length_um = track->edges[before].length_um + gaps[edge].length_um;
            if (length_um >= gaps[before].length_um) {
                gaps[before] = (gap){length_um, gaps[edge].last, gaps[before].waiting};
            }
            if (--gaps[before].waiting == 0) {
                check->stack[count++] = before;
            }
        }
    }
}

static void check_sensors(checker *check)
{
    const tctl_layout *track = check->track;
    gap *gaps = files_allocate(track->edge_count, sizeof *gaps);
    bool *fine = files_allocate(track->edge_count, sizeof *fine);
    measure_gaps(check, gaps);
    for (tctl_edge_id edge = 0; edge < track->edge_count; edge++) {
        const gap *found = &gaps[edge];
        bool starts = ends_gap(&track->nodes[track->edges[tctl_edge_reverse(edge)].to]);
        tctl_edge_id back = tctl_edge_reverse(found->last);
        bool told = back < edge && gaps[back].last == tctl_edge_reverse(edge);
        tctl_um limit_um = tctl_rules_of(track, edge).block == TCTL_NONE
                               ? FILES_LONGEST_GAP_UM
                               : FILES_LONGEST_GAP_IN_BLOCK_UM;
        if (starts && !told && found->waiting == 0 && found->length_um > limit_um) {
            char length[TCTL_PLACE_TEXT_SIZE];
            report(check, edge, false,
                   files_format("%s mm with no sensor from %s to %s, so stops there are inexact; "
                                "add a sensor",
                                tctl_length_format(found->length_um, length),
                                from_name(check, edge), to_name(check, found->last)));
        }
        fine[edge] = found->waiting == 0 || gaps[tctl_edge_reverse(edge)].waiting == 0;
    }
    report_patches(check, fine, false,
                   "is a circle with no sensor, where a train would be lost; add one");
    free(gaps);
    free(fine);
}

files_findings files_layout_check(const files_layout *layout, FILE *stream)
{
    checker check = {layout, &layout->track, stream, {0, 0}, NULL};
    check.stack = files_allocate(layout->track.edge_count, sizeof *check.stack);
    check_reach(&check);
    check_sensors(&check);
    free(check.stack);
    return check.findings;
}
