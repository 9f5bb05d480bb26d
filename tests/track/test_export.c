#include "files/layout_export.h"
#include "files/roster.h"
#include "tests/track/layouts.h"

#include <stdlib.h>
#include <string.h>

extern const tctl_layout kiel_layout;
extern const tctl_layout waterloo_a_layout;
extern const tctl_roster kiel_roster;

#define SAME(field) (a->field == b->field)
#define SAME_NAME(field) (strcmp(a->field, b->field) == 0)
#define SAME_SETTING(field)                                                                        \
    (a->field.turnout == b->field.turnout && a->field.setting == b->field.setting)
#define SAME_PLACE(field)                                                                          \
    (a->field.edge == b->field.edge && a->field.offset_um == b->field.offset_um)
#define ASSERT_EACH(count, condition)                                                              \
    ck_assert(SAME(count));                                                                        \
    for (size_t i = 0; i < a->count; i++) {                                                        \
        ck_assert(condition);                                                                      \
    }

static void assert_same_graph(const tctl_layout *a, const tctl_layout *b)
{
    ck_assert(SAME_NAME(name) && SAME(sensor_count) && SAME(protocol) && SAME(sensor_reach_um));
    ASSERT_EACH(node_count, SAME_NAME(nodes[i].name) && SAME(nodes[i].kind) &&
                                SAME(nodes[i].reverse) && SAME(nodes[i].out[0]) &&
                                SAME(nodes[i].out[1]) && SAME(nodes[i].sensor) &&
                                SAME(nodes[i].turnout))
    ASSERT_EACH(edge_count, SAME(edges[i].from) && SAME(edges[i].to) && SAME(edges[i].length_um))
    ASSERT_EACH(turnout_count, SAME(turnouts[i].number) && SAME(turnouts[i].address) &&
                                   SAME(turnouts[i].branch) && SAME(turnouts[i].fouling_um) &&
                                   SAME(turnouts[i].no_trailing))
    ASSERT_EACH(forbidden_count,
                SAME_SETTING(forbidden[i].first) && SAME_SETTING(forbidden[i].second))
    ASSERT_EACH(loop_count, SAME_SETTING(loop[i]))
}

static void assert_same_rules(const tctl_layout *a, const tctl_layout *b)
{
    ck_assert(SAME(no_reversing) && SAME(end_magnets) && SAME(no_latching) && SAME(crossing_count));
    ASSERT_EACH(edge_count, SAME(rules[i].block) && SAME(rules[i].signal) &&
                                SAME(rules[i].crossing) && SAME(rules[i].no_entry) &&
                                SAME(rules[i].no_stop) && SAME(rules[i].speed_limit))
    ASSERT_EACH(block_count, SAME_NAME(blocks[i].name) && SAME(blocks[i].first_edge) &&
                                 SAME(blocks[i].edge_count) && SAME(blocks[i].station) &&
                                 SAME(blocks[i].group) && SAME_PLACE(blocks[i].middle) &&
                                 SAME(blocks[i].length_um))
    ASSERT_EACH(signal_count, SAME_NAME(signals[i].name) && SAME_PLACE(signals[i].place) &&
                                  SAME(signals[i].address) && SAME(signals[i].yellow_address))
    ASSERT_EACH(station_count, SAME_NAME(stations[i].name) && SAME(stations[i].platform_count) &&
                                   SAME(stations[i].platforms[0]) && SAME(stations[i].platforms[2]))
    ASSERT_EACH(group_count, SAME(groups[i].capacity) && SAME(groups[i].one_direction))
    ASSERT_EACH(lamp_count, SAME(lamps[i].block) && SAME(lamps[i].address))
}

START_TEST(compiled_tables_equal_the_loaded_layout)
{
    files_layout *kiel = shipped("kiel");
    files_layout *lab = shipped("waterloo-a");
    assert_same_graph(&kiel_layout, &kiel->track);
    assert_same_rules(&kiel_layout, &kiel->track);
    assert_same_graph(&waterloo_a_layout, &lab->track);
    ck_assert_ptr_null(waterloo_a_layout.rules);
    files_layout_free(kiel);
    files_layout_free(lab);
}
END_TEST

START_TEST(compiled_tables_equal_the_loaded_roster)
{
    files_error error;
    files_roster *loaded = files_roster_open("waterloo", files_in(NULL), &error);
    const tctl_roster *a = &kiel_roster;
    const tctl_roster *b = &loaded->roster;
    ASSERT_EACH(count, SAME(locos[i].id) && SAME(locos[i].decoder) && SAME(locos[i].length_um) &&
                           SAME(locos[i].pickup_um))
    for (size_t step = 0; step < TCTL_STEP_COUNT; step++) {
        ASSERT_EACH(count, SAME(locos[i].speed[step]) && SAME(locos[i].speed_from_above[step]) &&
                               SAME(locos[i].rise_us[step]) && SAME(locos[i].fall_us[step]))
    }
    files_roster_free(loaded);
}
END_TEST

START_TEST(a_name_stays_text_in_every_format)
{
    files_layout *layout =
        written("name: '\"<a>&\\'\ntrack: [EN1 500 A1 300 BR7/s 90 EX2, BR7/c 80 EX3]");
    files_draft draft;
    files_export_c(files_draft_open(&draft), &layout->track, NULL, "t");
    files_export_svg(draft.stream, layout);
    files_export_dot(draft.stream, &layout->track);
    char *text = files_draft_close(&draft);
    assert_contains(text, ".name = \"\\042\\074a\\076\\046\\134\",");
    assert_contains(text, "<title>\"&#60;a&#62;&#38;\\</title>");
    assert_contains(text, "<title>A1&gt;BR7: 300 mm</title>");
    assert_contains(text, "digraph \"\\\"<a>&\\\\\" {");
    assert_contains(text, "\"BR7\" -> \"EX3\" [label=\"80 curved\"];");
    free(text);
    files_layout_free(layout);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, compiled_tables_equal_the_loaded_layout);
    tcase_add_test(tests, compiled_tables_equal_the_loaded_roster);
    tcase_add_test(tests, a_name_stays_text_in_every_format);
}
