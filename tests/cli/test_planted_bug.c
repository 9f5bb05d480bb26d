/* A sweep finds a bug in the controller, and `shrink` cuts it down. The linker plants the bug: in
 * this program alone, the controller takes the fouling zone of turnout 14 for an eighth of what it
 * is. */
#include "cli/commands.h"
#include "tests/cli/shell.h"
#include "trainctl/place.h"

#include <stdlib.h>

typedef tctl_status creator(const tctl_config *config, void *memory, size_t size, tctl_us now_us,
                            tctl_controller **controller);
creator sound_create __asm__("__real_tctl_create");
creator faulty_create __asm__("__wrap_tctl_create");

tctl_status faulty_create(const tctl_config *config, void *memory, size_t size, tctl_us now_us,
                          tctl_controller **controller)
{
    static tctl_layout layout;
    static tctl_turnout turnouts[32];
    layout = *config->layout;
    memcpy(turnouts, layout.turnouts, layout.turnout_count * sizeof *turnouts);
    turnouts[tctl_turnout_find(&layout, 14)].fouling_um /= 8;
    layout.turnouts = turnouts;
    tctl_config faulty = *config;
    faulty.layout = &layout;
    /* The caller has sized its block for the true layout, which has other sections. */
    static void *block;
    (void)memory;
    free(block);
    size = tctl_memory_needed(&faulty);
    block = files_allocate(size, 1);
    return sound_create(&faulty, block, size, now_us, controller);
}

START_TEST(a_planted_bug_is_found_and_shrunk_to_three_trains_and_ten_lines)
{
    shell_write("s.yaml", TWO_TRAINS "  - {id: 74, at: B1+200}\n  - {id: 78, at: C13+400}\n"
                                     "turnouts: trusted\nscript: [roam all, sleep 5min]\n");
    ck_assert(freopen("said", "w", stdout) != NULL);
    ck_assert_int_eq(
        cli_main(6, (char *[]){"trainctl", "run", "s.yaml", "--seeds", "1..4", "-j1", NULL}), 1);
    const char *replay = strstr(shell_read("said"), "--seed ");
    ck_assert_ptr_nonnull(replay);
    char *seed = files_format("--seed=%lu", strtoul(replay + strlen("--seed "), NULL, 10));
    ck_assert_int_eq(cli_main(6, (char *[]){"trainctl", "shrink", "s.yaml", seed, "-osmall.yaml",
                                            "--tries=4", NULL}),
                     0);
    free(seed);

    files_error error;
    files_scenario *small = files_scenario_open("small.yaml", NULL, &error);
    ck_assert(small != NULL && small->train_count <= 3 && small->line_count <= 10);
    files_scenario_free(small);
    ck_assert_int_eq(cli_main(3, (char *[]){"trainctl", "run", "small.yaml", NULL}), 1);
    assert_exits("trainctl run small.yaml", 0);
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_test(tests, a_planted_bug_is_found_and_shrunk_to_three_trains_and_ten_lines);
}
