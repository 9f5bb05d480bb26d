/* Plays a run's script, and the lines given by hand. */
#include "cli/run/state.h"
#include "cli/run/truth.h"
#include "libtrainctl/src/console/print.h"

#include <stdlib.h>
#include <string.h>

/* How soon to look again at a true train that rolls on when the controller is done with it. */
#define ROLLING_PERIOD_US TCTL_MS(10)
/* Long enough for the last bytes to cross the line, and for the locos to act on them. */
#define FLUSH_US TCTL_MS(200)

static bool parse(const run *self, const char *text, script_line *line, tctl_parse_error *error)
{
    tctl_vocabulary vocabulary = run_vocabulary(self);
    return script_parse(&vocabulary, self->world == NULL, text, line, error);
}

void run_script_start(run *self)
{
    for (size_t i = 0; i < self->scenario->line_count; i++) {
        script_line line;
        tctl_parse_error error;
        if (parse(self, self->scenario->script[i].text, &line, &error) &&
            line.action == SCRIPT_EXPECT_INCIDENT) {
            self->state.cursor.expects_left[line.value]++;
        }
    }
}

void run_script_stop(run *self)
{
    run_cursor *cursor = &self->state.cursor;
    *cursor = (run_cursor){.ended = true, .line = cursor->line, .wake_us = TCTL_NEVER};
    if (!self->options.interactive) {
        run_end(self);
    }
}

/* The length of a command without its comment and the space around it. */
static size_t command_length(const char *text)
{
    size_t length = strcspn(text, "#\n");
    while (length > 0 && strchr(" \t\r", text[length - 1]) != NULL) {
        length--;
    }
    return length;
}

static void log_command(run *self, const script_line *line, const char *text)
{
    char command[1024];
    text += strspn(text, " \t");
    snprintf(command, sizeof command, "%.*s", (int)command_length(text), text);
    run_log(self, script_is_fault(line) ? RUN_LOG_FAULT : RUN_LOG_COMMAND,
            line->command.train_count == 1 ? line->command.trains[0] : TCTL_NONE, command);
}

static bool orders_journeys(tctl_verb verb)
{
    return (verb >= TCTL_VERB_ROUTE && verb <= TCTL_VERB_HOME) || verb == TCTL_VERB_MS ||
           verb == TCTL_VERB_CAL;
}

static void note_effects(run *self, const tctl_command *command, run_origin origin)
{
    const tctl_controller *controller = self->console.controller;
    size_t count = command->all_trains ? tctl_train_count(controller) : command->train_count;
    for (size_t i = 0; orders_journeys(command->verb) && i < count; i++) {
        tctl_train_id id = command->all_trains ? tctl_train_at(controller, i) : command->trains[i];
        run_train_of(self, id)->origin = origin;
    }
    if (command->verb == TCTL_VERB_HLT || command->verb == TCTL_VERB_GO) {
        self->state.halted = command->verb == TCTL_VERB_HLT;
    }
    if (command->verb == TCTL_VERB_Q && !self->state.quitting) {
        self->state.quitting = true;
        self->state.quit_us = self->state.now_us;
    }
}

bool run_execute(run *self, const script_line *line, const char *text, run_origin origin,
                 tctl_text *reply)
{
    const tctl_command *command = &line->command;
    log_command(self, line, text);
    if (self->recording != NULL && !script_only_looks(line)) {
        files_recording_add(self->recording, self->state.now_us, TCTL_RECORD_COMMAND,
                            text + line->start, command_length(text + line->start));
    }
    bool done = tctl_console_execute(&self->console, command, self->state.now_us, reply) == TCTL_OK;
    if (done || command->all_trains || command->train_count > 1) {
        note_effects(self, command, origin);
    }
    run_take_events(self, !done);
    if (done) {
        run_log(self, RUN_LOG_REPLY, TCTL_NONE, reply->chars);
    } else {
        run_fail(self, RUN_REFUSED, origin, reply->chars);
    }
    return done;
}

static bool give_command(run *self, const script_line *line, const char *text, run_origin origin,
                         tctl_text *reply)
{
    bool acts = !script_only_looks(line);
    if (acts) {
        run_step(self);
    }
    bool done = run_execute(self, line, text, origin, reply);
    if (acts) {
        run_step(self);
    }
    return done;
}

void run_quit(run *self)
{
    const script_line line = {.action = SCRIPT_CONSOLE, .command.verb = TCTL_VERB_Q};
    self->reply = tctl_text_in(self->reply.chars, self->reply.size);
    give_command(self, &line, "q", (run_origin){0, true}, &self->reply);
}

static void expect_incident(run *self, sim_incident_kind kind, run_origin origin)
{
    run_cursor *cursor = &self->state.cursor;
    uint64_t seen = self->state.totals.incidents[kind];
    cursor->expects_left[kind] -= cursor->expects_left[kind] > 0;
    if (seen > cursor->claimed[kind]) {
        cursor->claimed[kind]++;
    } else if (!origin.tolerated) {
        cursor->unmet_line[kind] = origin.line > 0 ? origin.line : 1;
    }
}

static bool save_roster(run *self, const char *words, tctl_text *reply)
{
    char *path = files_format("%.*s", (int)command_length(words), words);
    bool saved = run_save_roster(self, path, reply);
    free(path);
    if (saved) {
        run_log(self, RUN_LOG_REPLY, TCTL_NONE, reply->chars);
    }
    return saved;
}

/* Carries out a line, or begins it. Returns false if it is refused or does not hold. */
static bool perform(run *self, const script_line *line, const char *text, run_origin origin,
                    tctl_text *reply)
{
    run_cursor *cursor = &self->state.cursor;
    if (self->options.interactive && !script_only_looks(line) && !self->state.quitting &&
        line->command.verb != TCTL_VERB_Q) {
        run_transcribe(self, text + line->start, command_length(text + line->start));
    }
    if (line->action == SCRIPT_CONSOLE && self->options.served) {
        return run_skip_order(self, line);
    }
    if (line->action == SCRIPT_CONSOLE) {
        return line->command.verb == TCTL_VERB_NOTHING ||
               give_command(self, line, text, origin, reply);
    }
    log_command(self, line, text);
    bool done = true;
    switch (line->action) {
    case SCRIPT_WAIT:
        cursor->waiting = true;
        cursor->awaited_count = line->command.train_count;
        memcpy(cursor->awaited, line->command.trains, sizeof cursor->awaited);
        break;
    case SCRIPT_SLEEP: cursor->wake_us = self->state.now_us + line->time_us; break;
    case SCRIPT_EXPECT_INCIDENT:
        expect_incident(self, (sim_incident_kind)line->value, origin);
        break;
    case SCRIPT_SAVE: done = save_roster(self, text + line->path_start, reply); break;
    case SCRIPT_EXPECT_AT:
        done = self->world != NULL
                   ? truth_train_is_at(self->world, self->layout, line, reply)
                   : truth_train_is_believed_at(&self->console, line, self->state.now_us, reply);
        break;
    default:
        done = truth_apply_fault(self->world, self->layout, line, reply);
        run_take_incidents(self);
        run_take_reply(self);
        break;
    }
    if (!done) {
        run_fail(self, line->action == SCRIPT_EXPECT_AT ? RUN_EXPECT_FAILED : RUN_REFUSED, origin,
                 reply->chars);
    }
    return done;
}

static bool any_truly_moves(const run *self, size_t count, const tctl_train_id *trains)
{
    for (size_t i = 0; self->world != NULL && i < (count ? count : sim_train_count(self->world));
         i++) {
        if (sim_train_is_moving(self->world, count ? trains[i] : sim_train_at(self->world, i))) {
            return true;
        }
    }
    return false;
}

static bool orders_are_done(const run *self, const tctl_train_id *trains, size_t count)
{
    const tctl_controller *controller = self->console.controller;
    for (size_t i = 0; i < (count > 0 ? count : tctl_train_count(controller)); i++) {
        if (!tctl_train_is_done(controller, count > 0 ? trains[i] : tctl_train_at(controller, i))) {
            return false;
        }
    }
    return true;
}

bool run_trains_are_done(const run *self, const tctl_train_id *trains, size_t count)
{
    return orders_are_done(self, trains, count) && !any_truly_moves(self, count, trains);
}

static bool wait_is_over(run *self)
{
    if (self->options.served) {
        return run_served_wait_is_over(self);
    }
    run_cursor *cursor = &self->state.cursor;
    cursor->wake_us = TCTL_NEVER;
    if (!orders_are_done(self, cursor->awaited, cursor->awaited_count)) {
        return false;
    }
    if (any_truly_moves(self, cursor->awaited_count, cursor->awaited)) {
        cursor->wake_us = self->state.now_us + ROLLING_PERIOD_US;
        return false;
    }
    cursor->waiting = false;
    cursor->wake_us = self->state.now_us;
    return true;
}

static void finish_script(run *self)
{
    run_cursor *cursor = &self->state.cursor;
    for (int kind = 0; kind < SIM_INCIDENT_KIND_COUNT; kind++) {
        char message[96];
        const char *name = sim_incident_name((sim_incident_kind)kind);
        if (cursor->unmet_line[kind] != 0) {
            snprintf(message, sizeof message, "expected incident %s, but it did not happen", name);
            run_fail(self, RUN_EXPECT_FAILED, (run_origin){cursor->unmet_line[kind], false},
                     message);
        } else if (cursor->expects_left[kind] > 0) {
            snprintf(message, sizeof message, "the run ended before 'expect incident %s'", name);
            run_fail(self, RUN_EXPECT_FAILED, (run_origin){cursor->line, self->options.interactive},
                     message);
        }
    }
    run_script_stop(self);
}

/* After `q`, the run goes on until the link is flushed and the true trains stand. */
static void continue_quitting(run *self)
{
    run_state *state = &self->state;
    run_cursor *cursor = &state->cursor;
    cursor->waiting = false;
    if (!tctl_has_quit(self->console.controller)) {
        cursor->wake_us = TCTL_NEVER;
    } else if (state->flushed_us == 0) {
        state->flushed_us = state->now_us + FLUSH_US;
        cursor->wake_us = state->flushed_us;
    } else if (state->now_us < state->flushed_us) {
        cursor->wake_us = state->flushed_us;
    } else if (any_truly_moves(self, 0, NULL)) {
        cursor->wake_us = state->now_us + ROLLING_PERIOD_US;
    } else {
        finish_script(self);
        run_end(self);
    }
}

/* A script on real track does not end before the railway has answered, or a dead link would pass.
 */
static bool waits_for_link(run *self)
{
    bool waits = self->link != NULL && !tctl_is_ready(self->console.controller);
    if (waits) {
        self->state.cursor.wake_us = self->state.now_us + ROLLING_PERIOD_US;
    }
    return waits;
}

static void play_next_line(run *self)
{
    run_cursor *cursor = &self->state.cursor;
    const files_script_line *source = &self->scenario->script[cursor->next++];
    cursor->line = source->at.line;
    script_line line;
    tctl_parse_error error;
    bool parsed = parse(self, source->text, &line, &error);
    run_origin origin = {cursor->line, line.tried};
    if (parsed && line.command.verb == TCTL_VERB_Q && waits_for_link(self)) {
        cursor->next--;
    } else if (parsed) {
        self->reply = tctl_text_in(self->reply.chars, self->reply.size);
        perform(self, &line, source->text, origin, &self->reply);
    } else {
        /* An offset can run off the track as the turnouts lie now. */
        run_fail(self, RUN_REFUSED, origin, error.message);
    }
}

void run_script_continue(run *self)
{
    run_state *state = &self->state;
    run_cursor *cursor = &state->cursor;
    while (!cursor->ended && !state->quitting && (!cursor->waiting || wait_is_over(self)) &&
           cursor->wake_us <= state->now_us) {
        if (cursor->next < self->scenario->line_count) {
            play_next_line(self);
        } else if (!waits_for_link(self)) {
            finish_script(self);
        }
    }
    if (state->quitting && !state->ended) {
        continue_quitting(self);
    }
}

static const char *reason_against(const run *self, const script_line *line)
{
    if (line->action == SCRIPT_WAIT || line->action == SCRIPT_SLEEP ||
        line->action == SCRIPT_EXPECT_INCIDENT) {
        return "that command works only in a scenario's script";
    }
    if (line->action == SCRIPT_CONSOLE && self->options.served) {
        return "the controller at the other end gives the orders; 'fault' and 'expect' work";
    }
    if (script_only_looks(line)) {
        return NULL;
    }
    if (self->options.playback != NULL) {
        return "a recording takes no orders; 'status', 'n' and 'path' work";
    }
    return self->state.ended || self->state.quitting ? "the run is over" : NULL;
}

bool run_command(run *self, const char *line, tctl_text *reply)
{
    const run_origin by_hand = {0, true};
    run_advance(self, self->state.now_us);
    script_line parsed;
    tctl_parse_error error;
    const char *refusal =
        parse(self, line, &parsed, &error) ? reason_against(self, &parsed) : error.message;
    self->reply = tctl_text_in(self->reply.chars, self->reply.size);
    if (refusal != NULL) {
        parsed.action = SCRIPT_CONSOLE;
        log_command(self, &parsed, line);
        run_fail(self, RUN_REFUSED, by_hand, refusal);
        tctl_print(reply, "%s", refusal);
        return false;
    }
    bool done = perform(self, &parsed, line, by_hand, &self->reply);
    if (parsed.command.verb == TCTL_VERB_Q) {
        continue_quitting(self);
    }
    tctl_print(reply, "%s", self->reply.chars);
    return done;
}
