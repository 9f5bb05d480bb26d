/* A scenario file: whatever passes the check must also run. */
#include "cli/run/open.h"
#include "cli/run/run.h"
#include "fuzz/support.h"

static bool parse(const char *text, files_error *error)
{
    /* The layout and the roster are fixed, so that no input opens another of the machine's files.
     */
    files_tree *tree = files_tree_parse("input", text, error);
    bool names_roster = tree != NULL && files_get(files_tree_root(tree), "roster") != NULL;
    files_tree_free(tree);
    if (names_roster) {
        return true;
    }
    const char *track = strstr(text, "village") != NULL ? "village" : "waterloo-a";
    files_scenario *scenario = files_scenario_parse("input", text, track, error);
    run *trial = scenario != NULL && run_check(scenario, false, error)
                     ? run_create(scenario, &(run_options){.log_capacity = 2}, error)
                     : NULL;
    bool started = trial != NULL;
    if (started) {
        run_advance(trial, 10 * TCTL_SECOND);
        const run_results *results = run_results_so_far(trial);
        FUZZ_REQUIRE(results->passed || results->failure_count + results->incident_count > 0);
    }
    run_destroy(trial);
    files_scenario_free(scenario);
    return started;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_text(bytes, size, parse);
    return 0;
}
