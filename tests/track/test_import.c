#include "files/layout_import.h"
#include "files/text.h"
#include "tests/track/layouts.h"

#include <stdlib.h>
#include <string.h>

/** One way in which a team keeps its track_data.c. */
typedef struct habit {
    const char *top;
    const char *functions[2]; /**< How each layout's function starts; NULL to leave it out. */
    const char *table;
    const char *type_prefix;
    const char *after_length;
    const char *after_node;
    const char *bottom;
} habit;

static const habit habits[] = {
    {"#include \"track_data.h\"\nstatic void *memset(void *s, int c, unsigned n) {\n"
     "  for (char *p = s; n > 0; --n) { *p++ = c; } return s;\n}\n",
     {"void init_tracka(track_node *track) {\n  memset(track, 0, TRACK_MAX*sizeof(track_node));",
      "void init_trackb(track_node *track) {"},
     "track",
     "NODE_",
     "",
     "",
     ""},
    {"",
     {"void init_track_a(track_t *t)\n{", "void init_track_b(track_t *t)\n{"},
     "t->nodes",
     "NODE_",
     "000",
     "",
     ""},
    {"#define UM 1000 // per mm\n",
     {"track_t tracka_init(void) { track_t track;", "track_t trackb_init() {"},
     "track.nodes",
     "NODE_",
     " * UM",
     "  track.nodes[0].reserved_by = -1; // }\n",
     ""},
    {"namespace lab {\nstruct Node { int num; };\n",
     {"auto Track::initTrackA(std::array<Node, 144> &nodes) noexcept -> void {",
      "void Track::initTrackB(std::array<Node, 144> &nodes) {"},
     "nodes",
     "NodeType::",
     ".0f",
     "  /* track[0].name = \"old\"; */ log(\"{;\", '}');\n",
     "}\n"},
    {"#if 0\nvoid init_tracka(void) { track[0].name = \"X1\"; track[1].name = \"X2\"; }\n#endif\n",
     {NULL, "void init(track_node *track) {"},
     "(*track)",
     "TRACK_NODE_",
     "",
     "",
     "void scale(track_node *track) { for (int i = 0; i < 9; i++) track[i].edge[0].dist *= 2; }\n"},
};

static void write_node(FILE *out, const habit *style, const tctl_layout *track, int id)
{
    static const char *const types[] = {"SENSOR", "BRANCH", "MERGE", "ENTER", "EXIT"};
    const tctl_node *node = &track->nodes[id];
    const char *table = style->table;
    fprintf(out, "  %s[%d].name = \"%s\";\n", table, id, node->name);
    fprintf(out, "  %s[%d].type = %s%s;\n", table, id, style->type_prefix, types[node->kind]);
    if (node->kind < TCTL_NODE_ENTER) {
        fprintf(out, "  %s[%d].num = %d;\n", table, id,
                node->turnout == TCTL_NONE ? node->sensor : track->turnouts[node->turnout].number);
    }
    fprintf(out, "  %s[%d].reverse = &%s[%d];\n", table, id, table, node->reverse);
    for (int leg = 0; leg < 2 && node->out[leg] != TCTL_NONE; leg++) {
        const tctl_edge *edge = &track->edges[node->out[leg]];
        const char *straight = node->kind == TCTL_NODE_BRANCH ? "STRAIGHT" : "AHEAD";
        char *way = files_format("%s[%d].edge[DIR_%s]", table, id, leg == 1 ? "CURVED" : straight);
        fprintf(out, "  %s.reverse = &%s[%d].edge[DIR_AHEAD];\n", way, table, edge->to ^ 1);
        fprintf(out, "  %s.src = &%s[%d];\n  %s.dest = &%s[%d];\n", way, table, id, way, table,
                edge->to);
        fprintf(out, "  %s.dist = %d%s;\n", way, (int)(edge->length_um / 1000),
                style->after_length);
        free(way);
    }
    fputs(style->after_node, out);
}

static char *track_data(const habit *style, const tctl_layout *a, const tctl_layout *b)
{
    files_draft draft;
    fputs(style->top, files_draft_open(&draft));
    for (int which = 0; which < 2; which++) {
        const tctl_layout *track = which == 0 ? a : b;
        if (style->functions[which] != NULL && track != NULL) {
            fprintf(draft.stream, "%s\n", style->functions[which]);
            for (int id = 0; id < track->node_count; id++) {
                write_node(draft.stream, style, track, id);
            }
            fputs("}\n", draft.stream);
        }
    }
    fputs(style->bottom, draft.stream);
    return files_draft_close(&draft);
}

static files_layout *imported(const char *text, const char *which, files_import_report *report)
{
    files_error error;
    files_layout *layout = files_layout_import("t.c", text, which, report, &error);
    ck_assert_msg(layout != NULL, "%s", error.message);
    return layout;
}

static void assert_same_graph(const tctl_layout *found, const tctl_layout *expected)
{
    ck_assert_int_eq(found->edge_count, expected->edge_count);
    for (tctl_edge_id id = 0; id < expected->edge_count; id++) {
        const tctl_edge *edge = &expected->edges[id];
        const tctl_node *from = &expected->nodes[edge->from];
        const tctl_node *twin = &found->nodes[tctl_node_find(found, from->name)];
        const tctl_edge *same = &found->edges[twin->out[from->out[1] == id]];
        ck_assert_msg(strcmp(found->nodes[same->to].name, expected->nodes[edge->to].name) == 0 &&
                          same->length_um == edge->length_um && twin->sensor == from->sensor,
                      "the edge from %s differs", from->name);
    }
}

START_TEST(track_data_imports_however_a_team_keeps_it)
{
    files_layout *labs[] = {shipped("waterloo-a"), shipped("waterloo-b")};
    char *text = track_data(&habits[_i], &labs[0]->track, &labs[1]->track);
    for (int which = habits[_i].functions[0] == NULL; which < 2; which++) {
        files_import_report report;
        files_layout *layout = imported(text, which == 0 ? "a" : "B", &report);
        assert_same_graph(&layout->track, &labs[which]->track);
        ck_assert_str_eq(report.recognised, labs[which]->track.name);
        ck_assert_int_eq(layout->track.forbidden_count, 2);
        files_layout_free(layout);
    }
    free(text);
    files_layout_free(labs[0]);
    files_layout_free(labs[1]);
}
END_TEST

START_TEST(a_known_layout_keeps_the_lengths_of_the_file)
{
    files_layout *lab = shipped("waterloo-b");
    tctl_edge *edges = (tctl_edge *)lab->track.edges;
    for (size_t edge = 0; edge < lab->track.edge_count; edge++) {
        edges[edge].length_um *= edge / 2 % 5 == 0 ? 4 : 1;
    }
    char *text = track_data(&habits[0], NULL, &lab->track);
    files_import_report report;
    files_layout *layout = imported(text, NULL, &report);
    assert_same_graph(&layout->track, &lab->track);
    ck_assert_str_eq(report.recognised, "waterloo-b");
    ck_assert_double_eq_tol(files_layout_pose(layout, place_at(&layout->track, "E7")).x_mm, 1825,
                            0.1);
    free(text);
    files_layout_free(layout);
    files_layout_free(lab);
}
END_TEST

START_TEST(an_unknown_layout_keeps_its_graph_and_names)
{
    files_layout *own =
        written("nodes: [{sensor: [In, Out], contacts: [B3, C1]},\n"
                "  {turnout: [Fork, Join], number: 300}, {end: [FromQuay, Quay]},\n"
                "  {sensor: [A1, A3], contacts: [A1, A3]}]\nprotocol: can\n"
                "track: [EN1 100 In 1000 Fork/s 200 Quay, Fork/c 90 A1 9 BR2/c 300 D5\n"
                "  300 MR2/s, E1 400 E1]");
    char *text = track_data(&habits[0], &own->track, NULL);
    files_import_report report;
    files_layout *layout = imported(text, NULL, &report);
    assert_same_graph(&layout->track, &own->track);
    ck_assert_str_eq(report.recognised, "");
    assert_contains(files_layout_text(layout), "\ndrawing:");
    free(text);
    files_layout_free(layout);
    files_layout_free(own);
}
END_TEST

START_TEST(the_published_course_files_import_to_the_shipped_graphs)
{
    FILE *published = open_published(_i == 0 ? "waterloo/course-files/tracka_new"
                                             : "waterloo/course-files/trackb_new");
    if (published == NULL) {
        return;
    }
    static char text[20000];
    text[fread(text, 1, sizeof text - 1, published)] = '\0';
    (void)fclose(published);
    files_import_report report;
    files_layout *layout = imported(text, NULL, &report);
    files_layout *lab = shipped(_i == 0 ? "waterloo-a" : "waterloo-b");
    assert_same_graph(&layout->track, &lab->track);
    files_layout_free(layout);
    files_layout_free(lab);
}
END_TEST

/* Lines 1 to 14: EN1, A1 and EX2 in a row. */
#define ENDS                                                                                       \
    "node EN1:\n enter\n reverse EX1\n ahead a01 # the first\nnode EX1:\n exit\n reverse EN1\n"    \
    "node EN2:\n enter\n reverse EX2\n ahead A2\nnode EX2:\n exit\n reverse EN2\n"
#define A1 "node A1:\n sensor 0\n reverse A2\n ahead EX2\n"
#define A2 "node A2:\n sensor 1\n reverse A1\n ahead EX1\n"
#define EDGES "edge EN1 A1:\n distance 100 mm\nedge EN2 A2:\n distance 25 cm\n"
#define TWO_NAMES(function) "void " function "() { t[0].name = \"A1\"; t[1].name = \"A2\";\n"

START_TEST(a_distance_in_the_text_format_holds_for_both_directions)
{
    files_import_report report;
    files_layout *layout = imported(EDGES ENDS A1 A2, NULL, &report);
    files_layout *expected = written("track: [EN1 100 A1 250 EX2]");
    assert_same_graph(&layout->track, &expected->track);
    files_layout_free(layout);
    files_layout_free(expected);
}
END_TEST

START_TEST(a_loop_from_one_leg_to_the_other_gets_a_joint)
{
    files_import_report report;
    files_layout *layout =
        imported("node EN1\nenter\nreverse EX1\nahead BR1\nnode EX1\nexit\nreverse EN1\n"
                 "node BR1\nbranch 1\nreverse MR1\nstraight MR1\ncurved MR1\n"
                 "node MR1\nmerge 1\nreverse BR1\nahead EX1\n"
                 "edge EN1 BR1\ndistance 100\nedge BR1 MR1\ndistance 900\n",
                 NULL, &report);
    files_layout *expected = written("track: [EN1 100 BR1/s 450 JF1 450 MR1/c]");
    assert_same_graph(&layout->track, &expected->track);
    files_layout_free(layout);
    files_layout_free(expected);
}
END_TEST

static const char *const mistakes[][2] = {
    {ENDS A1 A2 EDGES "edge A2 EX1:\n distance 105 mm\n",
     "t.c:24:11: the directions disagree in length"},
    {ENDS A1 A2 "edge EN1 A1:\n distance 1 mm\n", "from EN2 to A2 has no length"},
    {ENDS A1 A2 A1 EDGES, "t.c:23:6: the name 'A1' is used twice, first on line 15"},
    {ENDS A1 "node A2:\n sensor 1\n reverse A1\n" EDGES, "t.c:19:6: loose end"},
    {ENDS A1 "node A2:\n sensor 1\n reverse A1\n ahead EX2\n" EDGES, "does not lead back to EX1"},
    {ENDS A1 "node A2:\n sensor 1\n reverse EX1\n ahead EX1\n" EDGES,
     "but not the other way round"},
    {ENDS A1 "node A2:\n sensr 1\n", "t.c:20:2: unknown word 'sensr'; did you mean 'sensor'?"},
    {ENDS A1, "t.c:11:8: there is no 'node A2:'"},
    {TWO_NAMES("init_tracka") "}" TWO_NAMES("init_trackb") "}", "choose one with --layout"},
    {TWO_NAMES("init") "t[0].edge[DIR_AHEAD].dist = measure(3); }",
     "t.c:2:29: cannot tell this dist"},
    {TWO_NAMES("init") "t[0].edge[DIR_AHEAD].dist += 3; }", "cannot tell this dist"},
    {TWO_NAMES("init") "t[99999999999].num = 3; }", "more than the limit"},
    {TWO_NAMES("init") "t[0].type = NODE_SENS", "A1 has no type"},
    {"int main(void) { return 0; }", "found no layout"},
    {"format: 1\ntrack: [A1 9 A1]", "use it as it is"},
};

START_TEST(a_mistake_is_named_with_its_position)
{
    files_error error;
    files_import_report report;
    ck_assert_ptr_null(files_layout_import("t.c", mistakes[_i][0], NULL, &report, &error));
    assert_contains(error.message, mistakes[_i][1]);
}
END_TEST

START_TEST(a_layout_that_the_file_lacks_is_not_replaced_by_the_other)
{
    files_error error;
    files_import_report report;
    ck_assert_ptr_null(
        files_layout_import("t", "function init_tracka\n" ENDS A1 A2 EDGES, "b", &report, &error));
    assert_contains(error.message, "no layout 'b', only init_tracka");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, track_data_imports_however_a_team_keeps_it, 0,
                        sizeof habits / sizeof habits[0]);
    tcase_add_test(tests, a_known_layout_keeps_the_lengths_of_the_file);
    tcase_add_test(tests, an_unknown_layout_keeps_its_graph_and_names);
    tcase_add_loop_test(tests, the_published_course_files_import_to_the_shipped_graphs, 0, 2);
    tcase_add_test(tests, a_distance_in_the_text_format_holds_for_both_directions);
    tcase_add_test(tests, a_loop_from_one_leg_to_the_other_gets_a_joint);
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_position, 0,
                        sizeof mistakes / sizeof mistakes[0]);
    tcase_add_test(tests, a_layout_that_the_file_lacks_is_not_replaced_by_the_other);
}
