#include "tests/controller/rig.h"

#include "cli/run/open.h"
#include "tests/controller/invariants.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define LOOK_US TCTL_MS(50)
#define PATIENCE_US (600 * TCTL_SECOND)
#define MOST_IDS 81

run *railway;

static struct {
    files_scenario *scenario;
    int variant;
    uint64_t random;
    tctl_event *events;
    size_t event_count;
    uint8_t top_steps[MOST_IDS];
    uint32_t holds_version;
    char reply[4096];
} rig;

static void rig_close(void)
{
    run_destroy(railway);
    railway = NULL;
    files_scenario_free(rig.scenario);
    free(rig.events);
    memset(&rig, 0, sizeof rig);
}

void rig_attach(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, rig_close);
}

void rig_fail(const char *format, ...)
{
    char what[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    const files_scenario *scenario = rig.scenario;
    const char *folder = getenv("TRAINCTL_TEST_KEEP");
    if (folder != NULL) {
        char *path = files_format("%s/%s-%d-%llu.yaml", folder, tcase_name(), rig.variant,
                                  (unsigned long long)scenario->seed);
        files_error ignored;
        run_write_scenario(railway, path, &ignored);
        free(path);
    }
    ck_abort_msg("%s, %s, %s, seed %llu, at %.2f s: %s", scenario->name,
                 files_turnouts_names[scenario->guarded], files_protocol_names[scenario->protocol],
                 (unsigned long long)scenario->seed, (double)run_now_us(railway) / 1e6, what);
    abort();
}

static void keep_event(void *context, const tctl_event *event)
{
    (void)context;
    rig.events = files_grow(rig.events, rig.event_count, sizeof *event);
    rig.events[rig.event_count++] = *event;
}

static void start(int variant, uint64_t seed, bool interactive, files_error *error)
{
    ck_assert_msg(rig.scenario != NULL, "%s", error->message);
    rig.scenario->guarded = (variant & VARIANT_GUARDED) != 0;
    rig.scenario->protocol = variant & VARIANT_CAN ? TCTL_PROTOCOL_CAN : TCTL_PROTOCOL_6051;
    rig.scenario->seed = rig.random = seed;
    rig.variant = variant;
    ck_assert_msg(run_check(rig.scenario, false, error), "%s", error->message);
    run_options options = {
        .seed = seed, .interactive = interactive, .list_journeys = true, .on_event = keep_event};
    railway = run_create(rig.scenario, &options, error);
    ck_assert_msg(railway != NULL, "%s", error->message);
    run_advance(railway, 0);
}

void rig_open(int variant, uint64_t seed, const char *track, const char *trains)
{
    rig_close();
    char *text =
        files_format("format: 1\ntrack: \"%s\"\ntrains: [%s]\nscript: sleep 0s\n", track, trains);
    files_error error;
    rig.scenario = files_scenario_parse(track, text, NULL, &error);
    free(text);
    start(variant, seed, true, &error);
}

void rig_open_crowd(int variant, uint64_t seed, const char *track, size_t count)
{
    static const char *const trains[] = {"24, at: A1-150",  "58, at: C13+400", "74, at: B1+200",
                                         "78, at: A5-200",  "79, at: C4-200",  "1, at: D4+200",
                                         "77, at: D11+200", "2, at: B15+250"};
    files_draft draft;
    FILE *list = files_draft_open(&draft);
    for (size_t i = 0; i < count && i < sizeof trains / sizeof *trains; i++) {
        fprintf(list, "{id: %s}, ", trains[i]);
    }
    char *text = files_draft_close(&draft);
    rig_open(variant, seed, track, text);
    free(text);
}

static void check_results(void)
{
    const run_results *results = run_results_so_far(railway);
    for (size_t i = 0; i < results->incident_count; i++) {
        REQUIRE(results->incidents[i].expected, "%s",
                sim_incident_name(results->incidents[i].what.kind));
    }
    REQUIRE(results->failure_count == 0, "%s", results->failures[0].message);
    REQUIRE(results->totals.misattributed == 0, "a report went to the wrong train");
    REQUIRE(results->totals.power_cuts == 0, "the power was cut");
}

static void advance_to(tctl_us until_us)
{
    run_advance(railway, until_us);
    const tctl_controller *controller = run_controller(railway);
    for (size_t i = 0; i < tctl_train_count(controller); i++) {
        sim_train_view train = truth(tctl_train_at(controller, i));
        uint8_t *top = &rig.top_steps[train.id];
        *top = train.step > *top ? train.step : *top;
    }
    if (!tctl_has_protection(controller)) {
        return;
    }
    check_trains_are_within_bounds();
    check_no_forbidden_pair_is_set();
    check_passing_order_has_no_cycle();
    if (rig.holds_version != tctl_holds_version(controller, TCTL_NONE)) {
        rig.holds_version = tctl_holds_version(controller, TCTL_NONE);
        check_held_track_does_not_overlap();
    }
}

/* Results are costly to gather, so while time passes they are read only now and then. */
static void pass_one_look(tctl_us latest_us)
{
    tctl_us next_us = (run_now_us(railway) / LOOK_US + 1) * LOOK_US;
    advance_to(next_us < latest_us ? next_us : latest_us);
    if (run_now_us(railway) != next_us || next_us % (5 * TCTL_SECOND) == 0) {
        check_results();
    }
}

void rig_play(int variant, uint64_t seed, const char *path)
{
    rig_close();
    files_error error;
    rig.scenario = files_scenario_open(path, NULL, &error);
    start(variant, seed, false, &error);
    while (!run_has_ended(railway)) {
        pass_one_look(TCTL_NEVER);
    }
    check_results();
    REQUIRE(run_results_so_far(railway)->passed, "the run did not pass");
}

void pass_ms(int64_t duration_ms)
{
    tctl_us end_us = run_now_us(railway) + TCTL_MS(duration_ms);
    while (run_now_us(railway) < end_us && !run_has_ended(railway)) {
        pass_one_look(end_us);
    }
    check_results();
}

void finish(void)
{
    tctl_us limit_us = run_now_us(railway) + PATIENCE_US;
    do {
        REQUIRE(run_now_us(railway) < limit_us, "not done:\n%s", give("status"));
        pass_one_look(limit_us);
    } while (!run_trains_are_done(railway, NULL, 0));
    check_results();
}

void await_events(tctl_event_kind kind, tctl_train_id train, size_t count)
{
    tctl_us limit_us = run_now_us(railway) + PATIENCE_US;
    for (size_t seen = SIZE_MAX;; pass_one_look(limit_us)) {
        if (seen != rig.event_count && event_count(kind, train) >= count) {
            return;
        }
        seen = rig.event_count;
        REQUIRE(run_now_us(railway) < limit_us, "train %d gets no further:\n%s", train,
                give("status"));
    }
}

static bool submit(const char *line)
{
    tctl_text reply = tctl_text_in(rig.reply, sizeof rig.reply);
    return run_command(railway, line, &reply);
}

static bool submit_formatted(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));

static bool submit_formatted(const char *format, va_list arguments)
{
    char line[1024];
    vsnprintf(line, sizeof line, format, arguments);
    return submit(line);
}

const char *give(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    bool accepted = submit_formatted(format, arguments);
    va_end(arguments);
    REQUIRE(accepted, "%s", rig.reply);
    return rig.reply;
}

bool attempt(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    bool accepted = submit_formatted(format, arguments);
    va_end(arguments);
    return accepted;
}

void refuse(const char *line, const char *words)
{
    REQUIRE(!submit(line), "'%s' was accepted", line);
    REQUIRE(strstr(rig.reply, words) != NULL, "no '%s' in: %s", words, rig.reply);
}

void status_says(const char *words)
{
    REQUIRE(strstr(give("status"), words) != NULL, "no '%s' in:\n%s", words, rig.reply);
}

sim_train_view truth(tctl_train_id train)
{
    sim_train_view view;
    REQUIRE(sim_view_train(run_world(railway), train, &view) == TCTL_OK, "no train %d", train);
    return view;
}

tctl_train_view belief(tctl_train_id train)
{
    tctl_train_view view;
    REQUIRE(tctl_view_train(run_controller(railway), train, run_now_us(railway), &view) == TCTL_OK,
            "no train %d", train);
    return view;
}

static bool matches(const tctl_event *event, tctl_event_kind kind, tctl_train_id train)
{
    return event->kind == kind && (train == TCTL_NONE || event->train == train);
}

const tctl_event *event_at(tctl_event_kind kind, tctl_train_id train, size_t index)
{
    for (size_t i = 0; i < rig.event_count; i++) {
        if (matches(&rig.events[i], kind, train) && index-- == 0) {
            return &rig.events[i];
        }
    }
    return NULL;
}

size_t event_count(tctl_event_kind kind, tctl_train_id train)
{
    size_t count = 0;
    for (size_t i = 0; i < rig.event_count; i++) {
        count += matches(&rig.events[i], kind, train);
    }
    return count;
}

uint8_t take_top_step(tctl_train_id train)
{
    uint8_t top = rig.top_steps[train];
    rig.top_steps[train] = 0;
    return top;
}

const tctl_layout *layout_in_use(void)
{
    return &rig.scenario->layout->track;
}

const char *node_name(tctl_node_id node)
{
    return node == TCTL_NONE ? "none" : layout_in_use()->nodes[node].name;
}

uint32_t draw(uint32_t count)
{
    rig.random = rig.random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((rig.random >> 32U) * count >> 32U);
}
