#include "tests/console/stage.h"
#include "trainctl/place.h"

static files_layout *layout;
static tctl_vocabulary vocabulary;
static tctl_command command;
static tctl_parse_error error;

static void set_up(void)
{
    static const tctl_train_id trains[] = {24, 58};
    files_error fault;
    layout = files_layout_open("waterloo-a", files_in(NULL), &fault);
    vocabulary = (tctl_vocabulary){.layout = &layout->track, .trains = trains, .train_count = 2};
}

static void tear_down(void)
{
    files_layout_free(layout);
}

static void parse(const char *line)
{
    ck_assert_msg(tctl_command_parse(&vocabulary, line, &command, &error) == TCTL_OK, "%s: %s",
                  line, error.message);
}

static const char *goal(size_t index)
{
    static char buffer[TCTL_PLACE_TEXT_SIZE];
    tctl_text text = tctl_text_in(buffer, sizeof buffer);
    tctl_describe_goal(&layout->track, &command.places[index], &text);
    return buffer;
}

static const struct {
    const char *line;
    const char *named;
    const char *normalised; /* C13 to E7 is 875 mm, and MR11 to C13 is 43 mm. */
    int step;
} routes[] = {
    {"route 24 C13", "C13", "C13", 0},
    {"route 24 C13 +120 med", "C13+120", "C13+120", 9},
    {"route 24 C13 120 lo", "C13+120", "C13+120", 7},
    {"route 24 C13 -40 hi", "C13-40", "MR11+3", 11},
    {"route 24 C13+900 10cm", "C13+1000", "E7+125", 0},
    {"\tROUTE  24 c013+1m HI  # a comment\r", "C13+1000", "E7+125", 11},
    {"route\xC2\xA0"
     "24 C13#tight",
     "C13", "C13", 0},
    {"route 24 BR14>C11+100", "BR14>C11+100", "BR14>C11+100", 0},
    {"dr 24 5 E7-75", "E7-75", "C13+800", 5},
    {"tc A1 C13 -3 24 med", "C13-3", "MR11+40", 9},
};

START_TEST(a_goal_keeps_its_name_and_finds_its_place)
{
    char place[TCTL_PLACE_TEXT_SIZE];
    parse(routes[_i].line);
    ck_assert_int_eq(command.trains[0], 24);
    ck_assert_str_eq(goal(0), routes[_i].named);
    ck_assert_str_eq(tctl_place_format(&layout->track, command.places[0].place, NULL, place),
                     routes[_i].normalised);
    ck_assert_int_eq(command.step, routes[_i].step);
    ck_assert_int_eq(command.via.edge != TCTL_NONE, command.verb == TCTL_VERB_TC);
}
END_TEST

static const struct {
    const char *line;
    size_t column;
    const char *message;
} mistakes[] = {
    {"rout 24 E12", 1, "unknown command 'rout'; did you mean 'route'?"},
    {"  explode", 3, "unknown command 'explode'; 'help' lists"},
    {"route 25 E12", 7, "unknown train '25'; use one of 24, 58"},
    {"route 65560 E12", 7, "unknown train '65560'"},
    {"route 24", 9, "a place is missing; write 'route TRAIN PLACE"},
    {"route 24 E122", 10, "unknown place 'E122'; did you mean"},
    {"route 24 E12+x", 10, "'E12+x' has a bad offset"},
    {"route 24 E12 12x", 14, "'12x' is not an offset"},
    {"route 24 C3 600", 10, "'C3+600' is past the end of the track"},
    {"route 24 E12 fast", 14, "unknown word 'fast'; write lo, med or hi"},
    {"route 24 E12 lo now", 17, "unexpected 'now'"},
    {"tr 24 15", 7, "write 'rv 24'"},
    {"tr 24 31", 7, "write 'rv 24'"},
    {"tr 24 32", 7, "'32' is not a step"},
    {"tr 24 -1", 7, "'-1' is not a step"},
    {"dr 24 0 E12", 7, "from 1 to 14"},
    {"sw 19 c", 4, "unknown turnout '19'; use one of 1 to 18, 153 to 156"},
    {"sw 5 left", 6, "write s or c"},
    {"schedule 24 A1 B5 dwel 5s", 19, "did you mean 'dwell'?"},
    {"schedule 24 A1 dwell 5", 22, "'5' is not a time"},
    {"schedule 24 repeat", 13, "a place is missing"},
    {"shuttle 24 A1", 14, "a place is missing"},
    {"roam all 24", 10, "unexpected '24'"},
    {"addtr 77", 7, "unknown train '77'"},
    {"n \033[2J", 3, "unknown place '?[2J'"},
};

START_TEST(a_mistake_is_named_with_its_column_and_the_fix)
{
    ck_assert_int_ne(tctl_command_parse(&vocabulary, mistakes[_i].line, &command, &error), TCTL_OK);
    assert_has(error.message, mistakes[_i].message);
    ck_assert_uint_eq(error.column, mistakes[_i].column);
}
END_TEST

START_TEST(steps_from_16_switch_the_lights_on)
{
    parse("tr 24 26");
    ck_assert(command.step == 10 && command.on);
    parse("tr 24 16");
    ck_assert(command.step == 0 && command.on);
    parse("tr 24 14");
    ck_assert(command.step == 14 && !command.on);
}
END_TEST

START_TEST(a_schedule_takes_64_stops_and_no_more)
{
    char line[512] = "schedule 58";
    char *end = line + strlen(line);
    for (int i = 0; i < 64; i++) {
        end = stpcpy(end, i % 2 ? " E12" : " B5");
    }
    stpcpy(end, " repeat dwell 1.5s");
    parse(line);
    ck_assert_uint_eq(command.place_count, 64);
    ck_assert_str_eq(goal(63), "E12");
    ck_assert(command.repeat && command.dwell_us == 1500000);
    stpcpy(end, " A1");
    ck_assert_int_eq(tctl_command_parse(&vocabulary, line, &command, &error), TCTL_NO_MEMORY);
}
END_TEST

START_TEST(an_offset_that_other_settings_could_save_passes_a_check_ahead)
{
    /* Straight on from C7 the track ends after 1,139 mm, but turnout 5 leads on to the loop. */
    ck_assert_int_eq(tctl_command_parse(&vocabulary, "n C7 2000", &command, &error),
                     TCTL_OFF_TRACK);
    vocabulary.settings_may_differ = true;
    parse("n C7 2000");
    ck_assert_int_eq(tctl_command_parse(&vocabulary, "n C3 2000", &command, &error),
                     TCTL_OFF_TRACK);
}
END_TEST

START_TEST(times_take_units_and_decimals)
{
    static const struct {
        const char *text;
        tctl_us time_us;
    } times[] = {{"250ms", 250000},
                 {"5S", 5000000},
                 {"10min", 600000000},
                 {"2h", 7200000000},
                 {"0.5h", 1800000000},
                 {".25s", 250000},
                 {"12.000001s", 12000001},
                 {"7us", 7},
                 {"0", 0},
                 {"5", -1},
                 {"s", -1},
                 {"-1s", -1},
                 {"1.2.3s", -1},
                 {"5m", -1},
                 {"", -1},
                 {"99999999999999999999999h", -1}};
    for (size_t i = 0; i < sizeof times / sizeof *times; i++) {
        tctl_us time_us = -1;
        tctl_status status = tctl_time_parse(times[i].text, &time_us);
        ck_assert_msg(time_us == times[i].time_us && (status == TCTL_OK) == (time_us >= 0), "%s",
                      times[i].text);
    }
}
END_TEST

START_TEST(any_jumble_of_words_parses_or_blames_a_part_of_the_line)
{
    char overlong[120] = "";
    memset(overlong, 'a', sizeof overlong - 1);
    const char *const words[] = {"24",
                                 "58",
                                 "all",
                                 "E12",
                                 "BR14>C11+",
                                 "C13-1e9",
                                 "-",
                                 "+5",
                                 "lo",
                                 "dwell",
                                 "5s",
                                 "repeat",
                                 "#",
                                 "on",
                                 "c",
                                 "15",
                                 "99999999999999999999",
                                 "\xFF\xFE",
                                 ">",
                                 "A1>A1",
                                 "%s%n",
                                 overlong};
    uint32_t random = 1;
    for (int round = 0; round < 20000; round++) {
        char line[1024];
        char *end = stpcpy(line, tctl_verb_name((tctl_verb)(round % (TCTL_VERB_Q + 1))));
        for (int count = round % 7; count > 0; count--) {
            random = random * 1664525 + 1013904223;
            end = stpcpy(stpcpy(end, " "), words[(random >> 16U) % (sizeof words / sizeof *words)]);
        }
        if (tctl_command_parse(&vocabulary, line, &command, &error) != TCTL_OK &&
            (error.column < 1 || error.column - 1 + error.length > strlen(line) ||
             error.message[0] == '\0')) {
            ck_abort_msg("%s", line);
        }
    }
}
END_TEST

START_TEST(blocks_and_stations_are_goals_under_their_own_names)
{
    files_error fault;
    files_layout_free(layout);
    layout = files_layout_open("village", files_in(NULL), &fault);
    vocabulary.layout = &layout->track;
    parse("schedule 24 village east A9");
    ck_assert(command.places[0].kind == TCTL_GOAL_STATION &&
              command.places[1].kind == TCTL_GOAL_BLOCK &&
              command.places[2].kind == TCTL_GOAL_PLACE);
    ck_assert_str_eq(goal(0), "VILLAGE");
    ck_assert_str_eq(goal(1), "EAST");
    /* The block is 1,600 mm long, and A9 is 250 mm into it. */
    parse("route 24 EAST +100");
    ck_assert_str_eq(goal(0), "A9>A11+650");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, a_goal_keeps_its_name_and_finds_its_place, 0,
                        sizeof routes / sizeof *routes);
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_column_and_the_fix, 0,
                        sizeof mistakes / sizeof *mistakes);
    tcase_add_test(tests, steps_from_16_switch_the_lights_on);
    tcase_add_test(tests, a_schedule_takes_64_stops_and_no_more);
    tcase_add_test(tests, an_offset_that_other_settings_could_save_passes_a_check_ahead);
    tcase_add_test(tests, blocks_and_stations_are_goals_under_their_own_names);
    tcase_add_test(tests, times_take_units_and_decimals);
    tcase_add_test(tests, any_jumble_of_words_parses_or_blames_a_part_of_the_line);
}
