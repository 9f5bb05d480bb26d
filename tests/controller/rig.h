/* A controller on a simulated railway, driven by console lines and watched all the time.
 *
 * Whenever the rig lets time pass, it fails the test on an incident, a failed journey or a breach
 * of any rule in invariants.h. If the environment names a folder in TRAINCTL_TEST_KEEP, the run so
 * far is written there as a scenario. */
#ifndef TESTS_CONTROLLER_RIG_H
#define TESTS_CONTROLLER_RIG_H

#include "cli/run/run.h"
#include "tests/support/suite.h"

/** Variants are the two `turnouts:` modes on the two protocols. 0 is trusted, on a 6051. */
enum { VARIANTS = 4, VARIANT_CAN = 1, VARIANT_GUARDED = 2 };

#define LAYOUTS SOURCE_DIR "/tests/controller/layouts/"

extern run *railway;

/** Closes the rig after each test. */
void rig_attach(TCase *tests);

/** `trains` is a YAML list without its brackets, such as "{id: 24, at: A1-150}". */
void rig_open(int variant, uint64_t seed, const char *track, const char *trains);

/** The first `count` of eight bare locos, spread over one of the two lab layouts. */
void rig_open_crowd(int variant, uint64_t seed, const char *track, size_t count);

/** Plays a scenario file to its end. Only the incidents that it expects may happen. */
void rig_play(int variant, uint64_t seed, const char *path);

void rig_fail(const char *format, ...) __attribute__((format(printf, 1, 2), noreturn));

/** Fails the test, with the seed and the time, unless `condition` holds. Cheap in a loop. */
#define REQUIRE(condition, ...) ((condition) ? (void)0 : rig_fail(__VA_ARGS__))

/** A line that must be accepted. Returns the reply, which lasts until the next line. */
const char *give(const char *format, ...) __attribute__((format(printf, 1, 2)));

/** A line that must be refused, with `words` in the reason. */
void refuse(const char *line, const char *words);

/** A line that may be either. Returns whether it was accepted. */
bool attempt(const char *format, ...) __attribute__((format(printf, 1, 2)));

void status_says(const char *words);

void pass_ms(int64_t duration_ms);

/** Lets time pass until every train is done and stands. That must take under ten minutes. */
void finish(void);

/** Lets time pass until there are `count` such events in all, with the same limit. */
void await_events(tctl_event_kind kind, tctl_train_id train, size_t count);

sim_train_view truth(tctl_train_id train);
tctl_train_view belief(tctl_train_id train);

/** Event number `index` of a kind, for one train or with TCTL_NONE for all. NULL if there is none.
 */
const tctl_event *event_at(tctl_event_kind kind, tctl_train_id train, size_t index);
size_t event_count(tctl_event_kind kind, tctl_train_id train);

/** The highest step that the loco has really received since this was last asked. */
uint8_t take_top_step(tctl_train_id train);

const tctl_layout *layout_in_use(void);
const char *node_name(tctl_node_id node);

/** A number below `count`, from a sequence that the rig's seed decides. */
uint32_t draw(uint32_t count);

#endif
