#include "cli/run/open.h"

#include "cli/run/truth.h"
#include "libtrainctl/src/console/reader.h"
#include "shim/linux/port.h"

#include <stdlib.h>
#include <string.h>

#define MOST_6051_ADDRESS 80

static bool override_choice(const cli_arguments *arguments, const char *name,
                            const char *const *choices, int *value, files_error *error)
{
    const char *word = cli_value(arguments, name);
    for (int i = 0; word != NULL && choices[i] != NULL; i++) {
        if (tctl_name_equal(word, choices[i])) {
            *value = i;
            return true;
        }
    }
    return word == NULL ||
           FILES_FAIL(error, files_in(NULL), "unknown --%s '%s'; use %s%s%s%s%s", name, word,
                      choices[0], choices[2] ? ", " : " or ", choices[1], choices[2] ? " or " : "",
                      choices[2] ? choices[2] : "");
}

const char *run_parse_seed(const char *text, uint64_t *seed)
{
    if (*text < '0' || *text > '9') {
        return NULL;
    }
    char *end = NULL;
    *seed = strtoull(text, &end, 10);
    return *seed <= FILES_MAX_SEED ? end : NULL;
}

static bool apply_overrides(const cli_arguments *arguments, files_scenario *scenario,
                            files_error *error)
{
    const char *seed = cli_value(arguments, "seed");
    const char *end = seed != NULL ? run_parse_seed(seed, &scenario->seed) : "";
    if (end == NULL || *end != '\0') {
        return FILES_FAIL(error, files_in(NULL), "--seed '%s': give a whole number from 0 to %llu",
                          seed, (unsigned long long)FILES_MAX_SEED);
    }
    int world = (int)scenario->world;
    int protocol = (int)scenario->protocol;
    int guarded = scenario->guarded;
    bool good = override_choice(arguments, "world", files_world_names, &world, error) &&
                override_choice(arguments, "protocol", files_protocol_names, &protocol, error) &&
                override_choice(arguments, "turnouts", files_turnouts_names, &guarded, error);
    scenario->world = (files_world)world;
    scenario->protocol = (tctl_protocol)protocol;
    scenario->guarded = guarded != 0;
    return good;
}

/* The kind of link decides the protocol. */
static bool apply_link(const cli_arguments *arguments, files_scenario *scenario, files_error *error)
{
    const char *url = cli_value(arguments, "link");
    shim_port port;
    shim_message message;
    if (url == NULL) {
        return true;
    }
    if (!shim_port_parse(url, &port, &message)) {
        return FILES_FAIL(error, files_in(NULL), "%s", message.text);
    }
    tctl_protocol spoken = shim_port_protocol(&port);
    if (cli_flag(arguments, "protocol") && scenario->protocol != spoken) {
        return FILES_FAIL(error, files_in(NULL), "--link '%s' speaks %s; leave out --protocol", url,
                          files_protocol_names[spoken]);
    }
    scenario->protocol = spoken;
    return true;
}

files_scenario *run_open(const cli_arguments *arguments, const char *name, files_error *error)
{
    files_scenario *scenario = files_scenario_open(name, cli_value(arguments, "track"), error);
    if (scenario != NULL && apply_overrides(arguments, scenario, error) &&
        apply_link(arguments, scenario, error) &&
        run_check(scenario, cli_flag(arguments, "link"), error)) {
        return scenario;
    }
    files_scenario_free(scenario);
    return NULL;
}

sim_railway *run_build_world(const files_scenario *scenario, uint64_t seed, files_error *error)
{
    static const sim_world worlds[] = {
        [FILES_IDEAL] = SIM_IDEAL, [FILES_LAB] = SIM_LAB, [FILES_HARSH] = SIM_HARSH};
    sim_config config = sim_default_config(&scenario->layout->track);
    config.world = worlds[scenario->world];
    config.protocol = scenario->protocol;
    config.seed = seed;
    config.max_trains = (uint16_t)(scenario->train_count > 0 ? scenario->train_count : 1);
    sim_railway *world = sim_create(&config);
    if (world == NULL) {
        files_report(error, files_in(scenario->path), "no memory for the simulator");
    }
    for (size_t i = 0; world != NULL && i < scenario->train_count; i++) {
        const files_train *train = &scenario->trains[i];
        const tctl_train_spec *spec = &train->spec;
        sim_overlap overlap = {TCTL_NONE, 0};
        tctl_status status = sim_add_train(
            world, &(sim_train_spec){spec->id, spec->loco, spec->at, spec->length_um}, &overlap);
        if (status != TCTL_OK) {
            char reason[128];
            tctl_text text = tctl_text_in(reason, sizeof reason);
            truth_describe_misfit(spec->id, status, overlap, &text);
            files_report(error, train->at, "train %d at %s %s", spec->id, train->place, reason);
            sim_destroy(world);
            world = NULL;
        }
    }
    return world;
}

static bool check_trains(const files_scenario *scenario, files_error *error)
{
    for (size_t i = 0; i < scenario->train_count; i++) {
        const files_train *train = &scenario->trains[i];
        if (scenario->protocol == TCTL_PROTOCOL_6051 && train->spec.id > MOST_6051_ADDRESS) {
            return FILES_FAIL(error, train->at,
                              "the 6051 cannot address train '%d'; use an id from 1 to %d, or "
                              "'protocol: can'",
                              train->spec.id, MOST_6051_ADDRESS);
        }
    }
    sim_railway *world = run_build_world(scenario, scenario->seed, error);
    bool fit = world != NULL;
    sim_destroy(world);
    return fit;
}

/* Without the `|`, YAML joins a script's lines, and the next command turns up as a stray word. */
static bool blames_next_command(const char *text, const tctl_parse_error *fault)
{
    char *word = files_format("%.*s", (int)fault->length, text + fault->column - 1);
    bool is_command = fault->column > 1 + strspn(text, " \t") && script_is_command_word(word);
    free(word);
    return is_command;
}

static bool check_script(const files_scenario *scenario, bool real_track, files_error *error)
{
    tctl_train_id *trains =
        files_allocate(scenario->train_count + scenario->roster->roster.count + 1, sizeof *trains);
    /* The simulator has no train that the scenario does not list. */
    tctl_vocabulary vocabulary = {.layout = &scenario->layout->track,
                                  .trains = trains,
                                  .roster = real_track ? &scenario->roster->roster : NULL};
    for (size_t i = 0; i < scenario->train_count; i++) {
        trains[vocabulary.train_count++] = scenario->trains[i].spec.id;
    }
    bool good = true;
    for (size_t i = 0; good && i < scenario->line_count; i++) {
        script_line line;
        tctl_parse_error fault;
        good = script_parse(&vocabulary, real_track, scenario->script[i].text, &line, &fault);
        if (!good) {
            files_position at = scenario->script[i].at;
            at.column += (int)fault.column - 1;
            files_report(error, at, "%s%s", fault.message,
                         blames_next_command(scenario->script[i].text, &fault)
                             ? ", or if that starts another command, give each a line of its own "
                               "under 'script: |'"
                             : "");
        } else if (line.command.verb == TCTL_VERB_ADDTR &&
                   !tctl_vocabulary_has_train(&vocabulary, line.command.trains[0])) {
            trains[vocabulary.train_count++] = line.command.trains[0];
        }
        vocabulary.settings_may_differ |= good && !script_only_looks(&line);
    }
    free(trains);
    return good;
}

bool run_check(const files_scenario *scenario, bool real_track, files_error *error)
{
    return check_trains(scenario, error) && check_script(scenario, real_track, error);
}
