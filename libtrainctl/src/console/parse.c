/* Turns a line into a tctl_command. */
#include "console/grammar.h"
#include "console/reader.h"

/* On the 6051 a speed byte is the step, plus 16 for the lights; step 15 reverses. */
#define LIGHTS 16
#define MOST_FUNCTION 31

static bool read_one_train(tctl_reader *reader, tctl_command *command)
{
    if (command->train_count == TCTL_MAX_NAMED_TRAINS) {
        return tctl_reject(reader, TCTL_NO_MEMORY,
                           "'%s' is one train too many; name at most %d, or write 'all'",
                           reader->word, TCTL_MAX_NAMED_TRAINS);
    }
    return tctl_read_train(reader, &command->trains[command->train_count++]);
}

static bool read_trains(tctl_reader *reader, tctl_command *command)
{
    command->all_trains = tctl_read_if(reader, "all");
    bool good = command->all_trains || read_one_train(reader, command);
    while (good && !command->all_trains && !tctl_reader_at_end(reader)) {
        good = read_one_train(reader, command);
    }
    return good;
}

static bool read_new_train(tctl_reader *reader, tctl_command *command)
{
    const tctl_roster *roster = reader->vocabulary->roster;
    if (roster == NULL) {
        return read_one_train(reader, command);
    }
    size_t start = reader->start;
    int id = 0;
    if (!tctl_read_number(reader, "a train", 1, TCTL_NONE - 1, &id)) {
        return false;
    }
    command->trains[command->train_count++] = (tctl_train_id)id;
    if (tctl_vocabulary_has_train(reader->vocabulary, id) ||
        tctl_roster_find(roster, (uint16_t)id) != NULL) {
        return true;
    }
    reader->end = start;
    tctl_reader_next(reader);
    return tctl_reject(reader, TCTL_UNKNOWN_TRAIN,
                       "the roster has no loco '%s'; add it there first", reader->word);
}

static bool read_stop(tctl_reader *reader, tctl_offset_rule rule, tctl_command *command)
{
    if (command->place_count == TCTL_MAX_STOPS) {
        return tctl_reject(reader, TCTL_NO_MEMORY, "'%s' is one stop too many; give at most %d",
                           reader->word, TCTL_MAX_STOPS);
    }
    return tctl_read_place(reader, rule, &command->places[command->place_count++]);
}

/* Whether the current word is meant to start `dwell TIME` or `repeat`, though perhaps misspelt. */
static bool at_timetable(const tctl_reader *reader)
{
    tctl_place place;
    const char *word = reader->word;
    return (tctl_name_distance(word, "dwell") != TCTL_NONE ||
            tctl_name_distance(word, "repeat") != TCTL_NONE) &&
           tctl_place_parse(reader->vocabulary->layout, word, NULL, &place) == TCTL_UNKNOWN_PLACE;
}

static bool read_stops(tctl_reader *reader, tctl_command *command)
{
    bool good = at_timetable(reader) ? tctl_reject_missing(reader, "a place")
                                     : read_stop(reader, TCTL_NO_OFFSET, command);
    while (good && !tctl_reader_at_end(reader) && !at_timetable(reader)) {
        good = read_stop(reader, TCTL_NO_OFFSET, command);
    }
    return good;
}

static bool read_timetable(tctl_reader *reader, tctl_command *command)
{
    bool seen[2] = {false, false};
    const char *const *words = tctl_operand_words(TCTL_ARG_DWELL_AND_REPEAT);
    while (at_timetable(reader) && !(seen[0] && tctl_name_equal(reader->word, words[0]))) {
        int which = 0;
        if (!tctl_read_choice(reader, words, &which) ||
            (which == 0 && !tctl_read_time(reader, &command->dwell_us))) {
            return false;
        }
        seen[which] = true;
    }
    command->repeat = seen[1] || command->verb == TCTL_VERB_SHUTTLE;
    return true;
}

static bool read_via(tctl_reader *reader, tctl_command *command)
{
    tctl_goal via;
    if (!tctl_read_place(reader, TCTL_NO_OFFSET, &via)) {
        return false;
    }
    command->via = via.place;
    return true;
}

static bool read_hand_step(tctl_reader *reader, tctl_command *command)
{
    if (tctl_name_equal(reader->word, "15") || tctl_name_equal(reader->word, "31")) {
        return tctl_reject(reader, TCTL_INVALID,
                           "step '%s' would reverse the loco at speed; write 'rv %d' instead",
                           reader->word, command->trains[0]);
    }
    int step = 0;
    bool good = tctl_read_number(reader, "a step", 0, LIGHTS + TCTL_TOP_STEP, &step);
    command->on = step >= LIGHTS;
    command->step = (uint8_t)(step % LIGHTS);
    return good;
}

static bool read_small(tctl_reader *reader, const char *what, int least, int most, uint8_t *value)
{
    int number = 0;
    bool good = tctl_read_number(reader, what, least, most, &number);
    *value = (uint8_t)number;
    return good;
}

static bool read_word(tctl_reader *reader, tctl_operand operand, tctl_command *command)
{
    static const uint8_t pace_steps[] = {7, 9, 11};
    int index = 0;
    if (operand == TCTL_ARG_SETTING && tctl_read_if(reader, "curved")) {
        index = TCTL_CURVED;
    } else if (!(operand == TCTL_ARG_SETTING && tctl_read_if(reader, "straight")) &&
               !tctl_read_choice(reader, tctl_operand_words(operand), &index)) {
        return false;
    }
    switch (operand) {
    case TCTL_ARG_ON_OFF: command->on = index == 1; break;
    case TCTL_ARG_SETTING: command->turnout.setting = (tctl_setting)index; break;
    default: command->step = pace_steps[index]; break;
    }
    return true;
}

static bool read_verb(tctl_reader *reader, tctl_verb *verb)
{
    *verb = tctl_verb_find(reader->word);
    if (*verb == TCTL_VERB_NOTHING && !tctl_reader_at_end(reader)) {
        tctl_guess guess = {.word = reader->word};
        return tctl_reject_verb(reader, &guess);
    }
    tctl_reader_next(reader);
    return true;
}

static bool read_operand(tctl_reader *reader, tctl_operand operand, tctl_command *command)
{
    bool no_more = tctl_reader_at_end(reader);
    switch (operand) {
    case TCTL_ARG_END: return true;
    case TCTL_ARG_TRAIN: return read_one_train(reader, command);
    case TCTL_ARG_TRAINS: return read_trains(reader, command);
    case TCTL_ARG_NEW_TRAIN: return read_new_train(reader, command);
    case TCTL_ARG_PLACE: return read_stop(reader, TCTL_NO_OFFSET, command);
    case TCTL_ARG_PLACE_MAYBE_OFFSET: return read_stop(reader, TCTL_MAY_HAVE_OFFSET, command);
    case TCTL_ARG_PLACE_AND_OFFSET: return read_stop(reader, TCTL_HAS_OFFSET, command);
    case TCTL_ARG_MAYBE_PLACE: return no_more || read_stop(reader, TCTL_MAY_HAVE_OFFSET, command);
    case TCTL_ARG_PLACES: return read_stops(reader, command);
    case TCTL_ARG_VIA: return read_via(reader, command);
    case TCTL_ARG_MAYBE_PACE: return no_more || read_word(reader, operand, command);
    case TCTL_ARG_PACE:
    case TCTL_ARG_ON_OFF:
    case TCTL_ARG_SETTING: return read_word(reader, operand, command);
    case TCTL_ARG_TOP_STEP: return read_small(reader, "a step", 1, TCTL_TOP_STEP, &command->step);
    case TCTL_ARG_HAND_STEP: return read_hand_step(reader, command);
    case TCTL_ARG_DWELL_AND_REPEAT: return read_timetable(reader, command);
    case TCTL_ARG_FUNCTION:
        return read_small(reader, "a function", 0, MOST_FUNCTION, &command->function);
    case TCTL_ARG_DISTANCE: return tctl_read_length(reader, "a distance", &command->distance_um);
    case TCTL_ARG_TURNOUT: return tctl_read_turnout(reader, &command->turnout.turnout);
    case TCTL_ARG_MAYBE_VERB: return read_verb(reader, &command->topic);
    }
    return false;
}

tctl_status tctl_command_parse(const tctl_vocabulary *vocabulary, const char *line,
                               tctl_command *command, tctl_parse_error *error)
{
    *command = (tctl_command){.via = {TCTL_NONE, 0}};
    tctl_reader reader;
    tctl_reader_start(&reader, vocabulary, line, error);
    if (!read_verb(&reader, &command->verb)) {
        return reader.status;
    }
    const tctl_syntax *syntax = tctl_syntax_of(command->verb);
    reader.usage = syntax->usage;
    for (size_t i = 0; i < TCTL_MAX_OPERANDS; i++) {
        if (!read_operand(&reader, syntax->operands[i], command)) {
            return reader.status;
        }
    }
    tctl_read_end(&reader);
    return reader.status;
}
