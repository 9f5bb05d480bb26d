#include "cli/view/tape.h"

#include "cli/run/script.h"
#include "libtrainctl/src/numbers.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_INTERVAL_US (5 * TCTL_SECOND)

viz_note view_note_of(const run_log_entry *entry)
{
    static const viz_tone tones[] = {
        [RUN_LOG_DETAIL] = VIZ_QUIET,   [RUN_LOG_EVENT] = VIZ_PLAIN, [RUN_LOG_COMMAND] = VIZ_ORDER,
        [RUN_LOG_REPLY] = VIZ_QUIET,    [RUN_LOG_FAULT] = VIZ_FAULT, [RUN_LOG_FAILURE] = VIZ_ALARM,
        [RUN_LOG_INCIDENT] = VIZ_ALARM,
    };
    viz_note note = {entry->time_us, tones[entry->kind], entry->train, ""};
    snprintf(note.text, sizeof note.text, "%s", entry->text);
    return note;
}

size_t view_tape_bytes(const view_tape *tape)
{
    size_t bytes = 0;
    for (size_t i = 0; i < tape->copy_count; i++) {
        bytes += run_saved_size(tape->copies[i].state);
    }
    return bytes;
}

static void thin_copies(view_tape *tape)
{
    size_t kept = 0;
    tape->interval_us *= 2;
    for (size_t i = 0; i < tape->copy_count; i++) {
        if (tape->copies[i].time_us % tape->interval_us == 0) {
            tape->copies[kept++] = tape->copies[i];
        } else {
            run_saved_free(tape->copies[i].state);
        }
    }
    tape->copy_count = kept;
}

static void keep_copy(view_tape *tape)
{
    tctl_us now_us = run_now_us(tape->run);
    if (!tape->rewinds || now_us % tape->interval_us != 0 ||
        (tape->copy_count > 0 && tape->copies[tape->copy_count - 1].time_us >= now_us)) {
        return;
    }
    tape->copies[tape->copy_count++] =
        (view_copy){now_us, tape->commands_given, run_save(tape->run)};
    while (tape->copy_count == VIEW_MOST_COPIES ||
           (tape->copy_count > 1 && view_tape_bytes(tape) > VIEW_MOST_COPY_BYTES)) {
        thin_copies(tape);
    }
}

/* A full list loses its oldest mark of the least grave kind. */
static void add_mark(view_tape *tape, viz_note mark)
{
    if (tape->mark_count == VIEW_MOST_MARKS) {
        size_t least = 0;
        for (size_t i = 1; i < tape->mark_count; i++) {
            least = tape->marks[i].tone < tape->marks[least].tone ? i : least;
        }
        tape->mark_count--;
        memmove(&tape->marks[least], &tape->marks[least + 1],
                (tape->mark_count - least) * sizeof mark);
    }
    tape->marks[tape->mark_count++] = mark;
}

view_outcome view_tape_outcome(view_tape *tape)
{
    const run_results *results = run_results_so_far(tape->run);
    return (view_outcome){true, results->passed, run_now_us(tape->run), results->hash};
}

/* Takes in what has happened for the first time, from log entry `logged` on. */
static void take_news(view_tape *tape, uint64_t logged, viz_tone least)
{
    for (; logged < run_log_count(tape->run); logged++) {
        const run_log_entry *entry = run_log_at(tape->run, logged);
        if (entry != NULL && view_note_of(entry).tone >= least) {
            add_mark(tape, view_note_of(entry));
        }
    }
    bool over = tape->recorded ? run_has_ended(tape->run) : run_script_has_ended(tape->run);
    if (!tape->script_end.known && over) {
        tape->script_end = view_tape_outcome(tape);
    }
    tape->end_us = run_now_us(tape->run);
}

static void take_sample(view_tape *tape)
{
    viz_frame_glance(tape->frame, run_controller(tape->run), run_world(tape->run),
                     run_now_us(tape->run));
    viz_history_add(&tape->history, tape->frame);
}

view_tape *view_tape_create(run *played, const run_options *options)
{
    view_tape *tape = files_allocate(1, sizeof *tape);
    tape->run = played;
    tape->live = options->link != NULL;
    tape->recorded = options->playback != NULL;
    tape->rewinds = !tape->live && options->record_path == NULL;
    tape->frame = viz_frame_create(&run_scenario(played)->layout->track);
    tape->interval_us = FIRST_INTERVAL_US;
    run_advance(played, 0);
    take_news(tape, 0, VIZ_FAULT);
    keep_copy(tape);
    take_sample(tape);
    return tape;
}

void view_tape_free(view_tape *tape)
{
    if (tape == NULL) {
        return;
    }
    for (size_t i = 0; i < tape->copy_count; i++) {
        run_saved_free(tape->copies[i].state);
    }
    viz_history_clear(&tape->history);
    viz_frame_free(tape->frame);
    run_destroy(tape->run);
    free(tape->commands);
    free(tape);
}

static tctl_us next_command_us(const view_tape *tape)
{
    return tape->commands_given < tape->command_count ? tape->commands[tape->commands_given].time_us
                                                      : TCTL_NEVER;
}

static void give_due_commands(view_tape *tape)
{
    while (next_command_us(tape) <= run_now_us(tape->run)) {
        char buffer[TCTL_REPLY_SIZE];
        tctl_text reply = tctl_text_in(buffer, sizeof buffer);
        run_command(tape->run, tape->commands[tape->commands_given++].line, &reply);
    }
}

/* Plays to the next sample or command at most. True if it has logged an incident on the way. */
static bool play_step(view_tape *tape, tctl_us until_us)
{
    tctl_us before_us = run_now_us(tape->run);
    uint64_t logged = run_log_count(tape->run);
    tctl_us sample_us = (before_us / VIZ_SAMPLE_US + 1) * VIZ_SAMPLE_US;
    run_advance(tape->run, tctl_min(tctl_min(until_us, sample_us), next_command_us(tape)));
    tctl_us now_us = run_now_us(tape->run);
    keep_copy(tape);
    give_due_commands(tape);
    if (now_us >= sample_us && until_us - now_us <= VIZ_HISTORY_US) {
        take_sample(tape);
    }
    if (now_us > tape->end_us || before_us == tape->end_us) {
        take_news(tape, logged, VIZ_FAULT);
    }
    bool incident = false;
    for (; logged < run_log_count(tape->run); logged++) {
        const run_log_entry *entry = run_log_at(tape->run, logged);
        incident = incident || (entry != NULL && entry->kind == RUN_LOG_INCIDENT);
    }
    return incident;
}

const sim_incident *view_tape_play(view_tape *tape, tctl_us until_us)
{
    give_due_commands(tape);
    while (run_now_us(tape->run) < until_us && !run_has_ended(tape->run)) {
        /* A step that straddled the end would mark some events twice. */
        bool behind = run_now_us(tape->run) < tape->end_us && tape->end_us < until_us;
        if (play_step(tape, behind ? tape->end_us : until_us)) {
            const run_results *results = run_results_so_far(tape->run);
            return &results->incidents[results->incident_count - 1].what;
        }
    }
    return NULL;
}

void view_tape_seek(view_tape *tape, tctl_us time_us)
{
    time_us = tctl_max(time_us, 0);
    /* It starts early enough to fill the plots. */
    size_t index = 0;
    while (index + 1 < tape->copy_count &&
           tape->copies[index + 1].time_us < time_us - VIZ_HISTORY_US) {
        index++;
    }
    const view_copy *copy = &tape->copies[index];
    tctl_us now_us = run_now_us(tape->run);
    if (tape->copy_count > 0 && (time_us < now_us || copy->time_us > now_us)) {
        run_restore(tape->run, copy->state);
        tape->commands_given = copy->commands_given;
        viz_history_clear(&tape->history);
        take_sample(tape);
    }
    while (view_tape_play(tape, time_us) != NULL) {
    }
}

static void forget_future(view_tape *tape)
{
    tctl_us now_us = run_now_us(tape->run);
    while (tape->copy_count > 0 && tape->copies[tape->copy_count - 1].time_us > now_us) {
        run_saved_free(tape->copies[--tape->copy_count].state);
    }
    while (tape->mark_count > 0 && tape->marks[tape->mark_count - 1].time_us > now_us) {
        tape->mark_count--;
    }
    tape->script_end.known = tape->script_end.known && tape->script_end.time_us <= now_us;
    tape->command_count = tape->commands_given;
}

static bool changes_the_run(const view_tape *tape, const char *text)
{
    tctl_vocabulary vocabulary = run_vocabulary(tape->run);
    script_line line;
    tctl_parse_error error;
    return run_world(tape->run) != NULL && script_parse(&vocabulary, false, text, &line, &error) &&
           !script_only_looks(&line);
}

bool view_tape_command(view_tape *tape, const char *line, tctl_text *reply)
{
    if (!changes_the_run(tape, line)) {
        return run_command(tape->run, line, reply);
    }
    forget_future(tape);
    tape->commands = files_grow(tape->commands, tape->command_count, sizeof *tape->commands);
    view_command *command = &tape->commands[tape->command_count++];
    command->time_us = run_now_us(tape->run);
    snprintf(command->line, sizeof command->line, "%s", line);
    tape->commands_given++;
    uint64_t logged = run_log_count(tape->run);
    bool accepted = run_command(tape->run, line, reply);
    take_news(tape, logged, accepted ? VIZ_ORDER : VIZ_ALARM);
    return accepted;
}

void view_tape_inherit(view_tape *tape, view_tape *from)
{
    tape->commands = from->commands;
    tape->command_count = from->command_count;
    from->commands = NULL;
    from->command_count = from->commands_given = 0;
}
