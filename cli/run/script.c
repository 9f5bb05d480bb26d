#include "cli/run/script.h"

#include "libtrainctl/src/console/grammar.h"
#include "libtrainctl/src/console/reader.h"

#include <string.h>

#define DEFAULT_WITHIN_UM TCTL_MM(40)
#define MOST_BYTES 1000000

static bool read_train(tctl_reader *reader, script_line *line)
{
    tctl_command *command = &line->command;
    if (command->train_count == TCTL_MAX_NAMED_TRAINS) {
        return tctl_reject(reader, TCTL_NO_MEMORY, "'%s' is one train too many; name at most %d",
                           reader->word, TCTL_MAX_NAMED_TRAINS);
    }
    return tctl_read_train(reader, &command->trains[command->train_count++]);
}

static bool read_place(tctl_reader *reader, script_line *line)
{
    line->command.place_count = 1;
    return tctl_read_place(reader, TCTL_MAY_HAVE_OFFSET, &line->command.places[0]);
}

static bool read_keyword(tctl_reader *reader, const char *keyword)
{
    const char *const choices[] = {keyword, NULL};
    int index = 0;
    return tctl_read_choice(reader, choices, &index);
}

static bool read_wait(tctl_reader *reader, script_line *line)
{
    reader->usage = "wait [TRAIN...]";
    line->action = SCRIPT_WAIT;
    tctl_us time_us = 0;
    if (tctl_time_parse(reader->word, &time_us) == TCTL_OK && time_us > 0) {
        return tctl_reject(reader, TCTL_INVALID, "'wait' takes trains; write 'sleep %s' for a time",
                           reader->word);
    }
    line->command.all_trains = tctl_reader_at_end(reader) || tctl_read_if(reader, "all");
    bool good = true;
    while (good && !line->command.all_trains && !tctl_reader_at_end(reader)) {
        good = read_train(reader, line);
    }
    return good;
}

static bool read_sleep(tctl_reader *reader, script_line *line)
{
    reader->usage = "sleep TIME";
    line->action = SCRIPT_SLEEP;
    return tctl_read_time(reader, &line->time_us);
}

static bool read_save(tctl_reader *reader, script_line *line)
{
    reader->usage = "save ROSTER_FILE";
    line->action = SCRIPT_SAVE;
    line->path_start = reader->start;
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, "a file");
    }
    while (!tctl_reader_at_end(reader)) {
        tctl_reader_next(reader);
    }
    return true;
}

static bool read_expect(tctl_reader *reader, script_line *line)
{
    if (tctl_name_distance(reader->word, "incident") != TCTL_NONE) {
        const char *kinds[SIM_INCIDENT_KIND_COUNT + 1] = {NULL};
        for (int kind = 0; kind < SIM_INCIDENT_KIND_COUNT; kind++) {
            kinds[kind] = sim_incident_name((sim_incident_kind)kind);
        }
        reader->usage = "expect incident KIND";
        line->action = SCRIPT_EXPECT_INCIDENT;
        return read_keyword(reader, "incident") && tctl_read_choice(reader, kinds, &line->value);
    }
    reader->usage = "expect TRAIN at PLACE [within MM]";
    line->action = SCRIPT_EXPECT_AT;
    line->within_um = DEFAULT_WITHIN_UM;
    if (!read_train(reader, line) || !read_keyword(reader, "at")) {
        return false;
    }
    if (!read_place(reader, line) || tctl_reader_at_end(reader)) {
        return reader->status == TCTL_OK;
    }
    if (!read_keyword(reader, "within")) {
        return false;
    }
    if (reader->word[0] == '-') {
        return tctl_reject(reader, TCTL_INVALID, "'%s' is negative; it counts both ways already",
                           reader->word);
    }
    return tctl_read_length(reader, "a distance", &line->within_um);
}

static bool read_sensor(tctl_reader *reader, tctl_sensor_id *sensor)
{
    const tctl_layout *layout = reader->vocabulary->layout;
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, "a sensor");
    }
    tctl_guess guess = {.word = reader->word};
    for (size_t i = 0; i < layout->node_count; i++) {
        const tctl_node *node = &layout->nodes[i];
        if (node->sensor == TCTL_NONE) {
            continue;
        }
        if (tctl_read_if(reader, node->name)) {
            *sensor = node->sensor;
            return true;
        }
        tctl_guess_offer(&guess, node->name);
    }
    if (guess.best != NULL) {
        return tctl_reject(reader, TCTL_UNKNOWN_PLACE, "unknown sensor '%s'; did you mean '%s'?",
                           reader->word, guess.best);
    }
    return tctl_reject(reader, TCTL_UNKNOWN_PLACE, "unknown sensor '%s'; use one from layout %s",
                       reader->word, layout->name);
}

static bool read_sensor_fault(tctl_reader *reader, script_line *line)
{
    static const char *const faults[] = {[SIM_SENSOR_OK] = "ok",
                                         [SIM_SENSOR_DEAD] = "dead",
                                         [SIM_SENSOR_STUCK] = "stuck",
                                         [SIM_SENSOR_GHOST] = "ghost",
                                         NULL};
    reader->usage = "fault sensor NAME dead|stuck|ghost|ok";
    line->action = SCRIPT_FAULT_SENSOR;
    return read_sensor(reader, &line->sensor) && tctl_read_choice(reader, faults, &line->value);
}

static bool read_turnout_fault(tctl_reader *reader, script_line *line)
{
    static const char *const faults[] = {
        [SIM_TURNOUT_OK] = "ok", [SIM_TURNOUT_STUCK] = "stuck", [SIM_TURNOUT_FLIP] = "flip", NULL};
    reader->usage = "fault turnout N stuck|flip|ok";
    line->action = SCRIPT_FAULT_TURNOUT;
    return tctl_read_turnout(reader, &line->command.turnout.turnout) &&
           tctl_read_choice(reader, faults, &line->value);
}

static bool read_percent(tctl_reader *reader, int *percent)
{
    size_t length = strlen(reader->word);
    if (length > 1 && reader->word[length - 1] == '%') {
        reader->word[length - 1] = '\0';
    }
    return tctl_read_number(reader, "a percentage", 0, 100, percent);
}

/* Picks the action that is as many after `first` as the word is after the first of `words`. */
static bool read_action(tctl_reader *reader, const char *const *words, script_action first,
                        script_line *line)
{
    int index = 0;
    bool good = tctl_read_choice(reader, words, &index);
    line->action = (script_action)((int)first + index);
    return good;
}

static bool read_train_fault(tctl_reader *reader, script_line *line)
{
    static const char *const faults[] = {"stall", "slow", "move", NULL};
    reader->usage = "fault train N stall TIME | slow PERCENT | move PLACE";
    if (!read_train(reader, line) || !read_action(reader, faults, SCRIPT_FAULT_STALL, line)) {
        return false;
    }
    switch (line->action) {
    case SCRIPT_FAULT_STALL: return tctl_read_time(reader, &line->time_us);
    case SCRIPT_FAULT_SLOW: return read_percent(reader, &line->value);
    default: return read_place(reader, line);
    }
}

static bool read_link_fault(tctl_reader *reader, script_line *line)
{
    static const char *const faults[] = {"down", "drop", "junk", NULL};
    reader->usage = "fault link down TIME | drop N | junk N";
    return read_action(reader, faults, SCRIPT_FAULT_LINK_DOWN, line) &&
           (line->action == SCRIPT_FAULT_LINK_DOWN
                ? tctl_read_time(reader, &line->time_us)
                : tctl_read_number(reader, "a count", 0, MOST_BYTES, &line->value));
}

static bool read_power_fault(tctl_reader *reader, script_line *line)
{
    reader->usage = "fault power off TIME";
    line->action = SCRIPT_FAULT_POWER;
    return read_keyword(reader, "off") && tctl_read_time(reader, &line->time_us);
}

typedef bool line_reader(tctl_reader *reader, script_line *line);

static bool read_fault(tctl_reader *reader, script_line *line)
{
    static const char *const parts[] = {"sensor", "turnout", "train", "link", "power", NULL};
    static line_reader *const readers[] = {read_sensor_fault, read_turnout_fault, read_train_fault,
                                           read_link_fault, read_power_fault};
    reader->usage = "fault sensor|turnout|train|link|power ...";
    int part = 0;
    return tctl_read_choice(reader, parts, &part) && readers[part](reader, line);
}

static const struct {
    const char *name;
    line_reader *read;
} script_words[] = {{"wait", read_wait},
                    {"sleep", read_sleep},
                    {"expect", read_expect},
                    {"fault", read_fault},
                    {"save", read_save}};
#define SCRIPT_WORD_COUNT (sizeof script_words / sizeof *script_words)

bool script_is_command_word(const char *word)
{
    bool found = tctl_verb_find(word) != TCTL_VERB_NOTHING || tctl_name_equal(word, "try");
    for (size_t i = 0; i < SCRIPT_WORD_COUNT; i++) {
        found |= tctl_name_equal(word, script_words[i].name);
    }
    return found;
}

static bool read_console_command(tctl_reader *reader, script_line *line)
{
    tctl_parse_error *error = reader->error;
    if (tctl_command_parse(reader->vocabulary, reader->line + line->start, &line->command, error) ==
        TCTL_OK) {
        return true;
    }
    error->column += line->start;
    if (line->command.verb != TCTL_VERB_NOTHING) {
        return false;
    }
    tctl_guess guess = {.word = reader->word};
    for (size_t i = 0; i < SCRIPT_WORD_COUNT; i++) {
        tctl_guess_offer(&guess, script_words[i].name);
    }
    tctl_guess_offer(&guess, "try");
    return tctl_reject_verb(reader, &guess);
}

bool script_parse(const tctl_vocabulary *vocabulary, bool real_track, const char *text,
                  script_line *line, tctl_parse_error *error)
{
    *line = (script_line){.action = SCRIPT_CONSOLE};
    tctl_reader reader;
    tctl_reader_start(&reader, vocabulary, text, error);
    while (tctl_read_if(&reader, "try")) {
        line->tried = true;
    }
    if (line->tried && tctl_reader_at_end(&reader)) {
        reader.usage = "try COMMAND";
        return tctl_reject_missing(&reader, "a command");
    }
    line->start = reader.start;
    tctl_reader first_word = reader;
    for (size_t i = 0; i < SCRIPT_WORD_COUNT; i++) {
        if (!tctl_read_if(&reader, script_words[i].name)) {
            continue;
        }
        if (!script_words[i].read(&reader, line) || !tctl_read_end(&reader)) {
            return false;
        }
        return !real_track || line->action < SCRIPT_EXPECT_INCIDENT ||
               tctl_reject(&first_word, TCTL_INVALID,
                           "this '%s' needs the simulator; remove it, or run without --link",
                           first_word.word);
    }
    return read_console_command(&reader, line);
}

bool script_only_looks(const script_line *line)
{
    if (line->action != SCRIPT_CONSOLE) {
        return !script_is_fault(line);
    }
    tctl_verb verb = line->command.verb;
    return verb == TCTL_VERB_NOTHING || verb == TCTL_VERB_N || verb == TCTL_VERB_PATH ||
           verb == TCTL_VERB_STATUS || verb == TCTL_VERB_HELP;
}
