/* trainctl shrink */
#include "cli/shrink/shrink.h"

#include "cli/interrupt.h"
#include "cli/report/plain.h"
#include "cli/run/open.h"
#include "files/text.h"

#include <inttypes.h>

#define DEFAULT_SEEDS_PER_TRY 12
#define MOST_SEEDS_PER_TRY 100000

static void describe(const char *heading, const shrinker *self)
{
    const files_scenario *scenario = &self->best;
    fprintf(stderr, "%s %zu train%s, %zu line%s, seed %" PRIu64 "; at %.1f s: %s\n", heading,
            scenario->train_count, report_plural(scenario->train_count), scenario->line_count,
            report_plural(scenario->line_count), scenario->seed,
            (double)self->symptom.time_us / 1e6, self->symptom.text);
}

static bool can_write(const char *path, files_error *error)
{
    files_output output;
    bool opened = files_output_open(&output, path, error);
    if (opened) {
        files_output_discard(&output);
    }
    return opened;
}

static int shrink_main(const cli_arguments *arguments)
{
    const char *path = cli_value(arguments, "output");
    shrinker self = {.seeds_per_try = DEFAULT_SEEDS_PER_TRY};
    if (path == NULL) {
        return cli_bad_input(arguments,
                             "say where to write the small scenario, as in -o small.yaml");
    }
    if (!cli_number(arguments, "tries", 1, MOST_SEEDS_PER_TRY, &self.seeds_per_try)) {
        return CLI_BAD_INPUT;
    }
    files_error error;
    files_scenario *scenario = run_open(arguments, arguments->operands[0], &error);
    cli_catch_interrupts(false);
    bool good =
        scenario != NULL && can_write(path, &error) && shrink_start(&self, scenario, &error);
    if (good) {
        describe("Before:", &self);
        shrink_all(&self);
        describe("After: ", &self);
        good = files_scenario_save(&self.best, path, &error);
    }
    if (good) {
        fprintf(stderr, "Wrote %s after %" PRIu64 " runs%s\n", path, self.run_count,
                cli_interrupted() ? ", when interrupted" : "");
    }
    shrink_free(&self);
    files_scenario_free(scenario);
    return !good ? cli_file_error(&error) : cli_interrupted() ? CLI_INTERRUPTED : CLI_PASSED;
}

static const cli_option options[] = {
    {"output", "FILE", "Where to write the small scenario", 'o'},
    RUN_SCENARIO_OPTIONS,
    {"tries", "N", "Seeds to try before giving up on a cut (default 12)", 0},
    {0},
};

const cli_command cli_shrink = {
    .name = "shrink",
    .operands = "SCENARIO -o SMALL",
    .summary = "Cut a failing run down to the fewest trains and lines that fail the same way",
    .example = "trainctl shrink yard.yaml --seed 4711 -o small.yaml",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = shrink_main,
};
