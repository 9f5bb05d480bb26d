#include "cli/view/player.h"

#include "libtrainctl/src/numbers.h"

#include <SDL_timer.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const float speeds[] = {0.1F, 0.25F, 0.5F, 1, 2, 5, 10, 30, 100, INFINITY};
enum { REAL_TIME = 3, FASTEST = sizeof speeds / sizeof *speeds - 1 };

/* However fast it is told to go, it stops to draw after this much real time. */
#define MOST_WORK_US 12000U

uint64_t view_wall_us(void)
{
    return (uint64_t)((double)SDL_GetPerformanceCounter() * 1e6 /
                      (double)SDL_GetPerformanceFrequency());
}

view_player *view_player_create(const cli_arguments *arguments, int width, int height, float scale,
                                files_error *error)
{
    viz_view *view = viz_view_create(width, height, scale, error);
    if (view == NULL) {
        return NULL;
    }
    view_player *player = files_allocate(1, sizeof *player);
    player->arguments = arguments;
    player->view = view;
    player->speed = REAL_TIME;
    player->stale = true;
    player->choices = view_choices(&player->choice_count);
    return player;
}

void view_player_free(view_player *player)
{
    if (player != NULL) {
        viz_view_free(player->view);
        view_subject_free(player->subject);
        view_choices_free(player->choices, player->choice_count);
        free(player);
    }
}

static void print_outcome(view_player *player, const char *if_passed, view_outcome outcome)
{
    printf("%s: %s after %.1f s; hash %016" PRIx64 "\n", player->subject->scenario->name,
           outcome.passed ? if_passed : "failed", (double)outcome.time_us / TCTL_SECOND,
           outcome.hash);
    fflush(stdout);
    player->printed = outcome;
}

static void announce_end(view_player *player)
{
    view_outcome end = player->subject->tape->script_end;
    bool scripted = player->subject->scenario->line_count > 0 || player->subject->recording != NULL;
    if (scripted && end.known && (!player->printed.known || player->printed.hash != end.hash)) {
        print_outcome(player, "passed", end);
    }
}

static bool load(view_player *player, const char *name, bool keep_commands)
{
    view_subject *subject = view_subject_open(player->arguments, name, &player->error);
    player->stale = true;
    if (subject == NULL) {
        return false;
    }
    if (keep_commands) {
        view_tape_inherit(subject->tape, player->subject->tape);
    }
    viz_view_set_layout(player->view, subject->scenario->layout);
    view_subject_free(player->subject);
    player->subject = subject;
    player->error.message[0] = '\0';
    player->printed.known = false;
    view_player_scene(player);
    return true;
}

bool view_player_open(view_player *player, const char *name)
{
    bool opened = load(player, name, false);
    player->paused = player->paused && !opened;
    return opened;
}

void view_player_watch(view_player *player)
{
    if (player->subject == NULL || !view_subject_has_changed(player->subject)) {
        return;
    }
    tctl_us now_us = run_now_us(player->subject->tape->run);
    if (load(player, player->subject->path, true)) {
        view_player_seek(player, player->paused ? now_us : 0);
    }
}

/* Marks the latest incident, for as long as the run stands at its moment. */
static void point_at_incident(view_player *player)
{
    run *played = player->subject->tape->run;
    const run_results *results = run_results_so_far(played);
    for (uint64_t i = run_log_count(played); i > 0 && results->incident_count > 0; i--) {
        const run_log_entry *entry = run_log_at(played, i - 1);
        if (entry == NULL || entry->time_us != run_now_us(played)) {
            return;
        }
        if (entry->kind == RUN_LOG_INCIDENT) {
            tctl_place place = results->incidents[results->incident_count - 1].what.place;
            viz_view_point_at(player->view, place, entry->time_us, entry->text);
            return;
        }
    }
}

void view_player_seek(view_player *player, tctl_us time_us)
{
    view_tape_seek(player->subject->tape, time_us);
    point_at_incident(player);
    announce_end(player);
    player->stale = true;
}

/* False if an incident has paused it. */
static bool play(view_player *player, tctl_us until_us)
{
    bool clear = view_tape_play(player->subject->tape, until_us) == NULL || player->quitting;
    if (!clear) {
        player->paused = true;
        point_at_incident(player);
    }
    announce_end(player);
    player->stale = true;
    return clear;
}

void view_player_run(view_player *player, tctl_us wall_us)
{
    if (player->subject == NULL || player->paused) {
        return;
    }
    run *played = player->subject->tape->run;
    float speed = speeds[player->speed];
    tctl_us until_us =
        isinf(speed) ? TCTL_NEVER : run_now_us(played) + (tctl_us)((float)wall_us * speed);
    uint64_t began_us = view_wall_us();
    bool going = true;
    while (going && run_now_us(played) < until_us && !run_has_ended(played)) {
        going = play(player, tctl_min(until_us, run_now_us(played) + TCTL_SECOND)) &&
                view_wall_us() - began_us < MOST_WORK_US;
    }
    if (run_has_ended(played)) {
        player->paused = true;
        player->closed = player->quitting || player->subject->tape->live;
        player->stale = true;
    }
}

static void play_to_next_event(view_player *player)
{
    run *played = player->subject->tape->run;
    uint64_t logged = run_log_count(played);
    tctl_us until_us = run_now_us(played) + VIZ_HISTORY_US;
    while (run_log_count(played) == logged && run_now_us(played) < until_us &&
           !run_has_ended(played)) {
        play(player, run_now_us(played) + TCTL_MS(10));
    }
}

static void wind(view_player *player, const viz_request *request)
{
    view_tape *tape = player->subject->tape;
    tctl_us target_us = run_now_us(tape->run) + request->value;
    player->paused = player->paused || request->verb == VIZ_DO_STEP || request->verb == VIZ_DO_NEXT;
    if (request->verb == VIZ_DO_PAUSE) {
        player->paused = !player->paused;
    } else if (request->verb == VIZ_DO_SPEED) {
        player->speed =
            (size_t)tctl_max(0, tctl_min((int64_t)player->speed + request->value, FASTEST));
    } else if (request->verb == VIZ_DO_NEXT) {
        play_to_next_event(player);
    } else if (request->verb == VIZ_DO_SEEK) {
        player->paused = true;
        view_player_seek(player, tctl_min(request->value, tape->end_us));
    } else if (request->value < 0) {
        view_player_seek(player, target_us);
    } else {
        play(player, target_us);
    }
}

static void command(view_player *player, const char *line)
{
    view_tape *tape = player->subject->tape;
    char buffer[TCTL_REPLY_SIZE];
    tctl_text reply = tctl_text_in(buffer, sizeof buffer);
    bool was_quitting = run_is_quitting(tape->run);
    bool accepted = view_tape_command(tape, line, &reply);
    viz_view_say(player->view, buffer, accepted ? VIZ_QUIET : VIZ_ALARM);
    if (accepted && reply.length == 0 && player->paused) {
        viz_view_say(player->view, "the run is paused; Space goes on", VIZ_QUIET);
    }
    point_at_incident(player);
    if (accepted && !was_quitting && run_is_quitting(tape->run)) {
        player->quitting = true;
        player->paused = false;
    }
}

static void save(view_player *player)
{
    files_error message;
    bool saved = view_subject_save(player->subject, &message);
    viz_view_say(player->view, message.message, saved ? VIZ_SUCCESS : VIZ_ALARM);
    if (saved) {
        puts(message.message);
    }
}

/* Why a request cannot be met, or NULL. */
static const char *objection(const view_tape *tape, const viz_request *request)
{
    viz_verb verb = request->verb;
    if (tape->rewinds || verb == VIZ_DO_COMMAND || verb == VIZ_DO_SAVE) {
        return NULL;
    }
    if (tape->live) {
        return "real track runs in real time; type `st all` to stop the trains";
    }
    bool back = verb == VIZ_DO_SEEK || verb == VIZ_DO_OPEN || verb == VIZ_DO_RELOAD ||
                (verb != VIZ_DO_SPEED && request->value < 0);
    return back ? "a run that is being recorded only goes forwards; view the recording to wind back"
                : NULL;
}

void view_player_request(view_player *player, const viz_request *request)
{
    view_subject *subject = player->subject;
    if (request->verb == VIZ_DO_NOTHING) {
        return;
    }
    player->stale = true;
    const char *refusal = subject != NULL ? objection(subject->tape, request) : NULL;
    if (request->verb == VIZ_DO_QUIT) {
        player->closed = true;
    } else if (refusal != NULL) {
        viz_view_say(player->view, refusal, VIZ_ALARM);
    } else if (request->verb == VIZ_DO_OPEN) {
        view_player_open(player, request->text);
    } else if (subject == NULL) {
        return;
    } else if (request->verb == VIZ_DO_COMMAND) {
        command(player, request->text);
    } else if (request->verb == VIZ_DO_SAVE) {
        save(player);
    } else if (request->verb == VIZ_DO_RELOAD) {
        view_player_open(player, subject->path);
    } else {
        wind(player, request);
    }
}

static bool complete(const void *context, const char *line, size_t *cursor, tctl_text *word)
{
    return run_complete(context, line, cursor, word);
}

static void set_run_scene(view_player *player, viz_scene *scene)
{
    view_tape *tape = player->subject->tape;
    run *played = tape->run;
    viz_frame_capture(tape->frame, run_controller(played), run_world(played), run_now_us(played));
    scene->frame = tape->frame;
    scene->history = &tape->history;
    scene->title = player->subject->scenario->name;
    scene->subtitle = player->subject->subtitle;
    scene->live = tape->live;
    scene->recorded = tape->recorded;
    scene->end_us = tape->end_us;
    scene->marks = tape->marks;
    scene->mark_count = tape->mark_count;
    scene->complete = complete;
    scene->context = played;
    uint64_t count = run_log_count(played);
    for (uint64_t i = count > VIEW_LOG_LINES ? count - VIEW_LOG_LINES : 0; i < count; i++) {
        if (run_log_at(played, i) != NULL) {
            player->log[scene->log_count++] = view_note_of(run_log_at(played, i));
        }
    }
    view_outcome end = tape->script_end;
    if (end.known && end.time_us <= run_now_us(played) && (end.time_us > 0 || !end.passed)) {
        snprintf(player->verdict, sizeof player->verdict, "%s %s · hash %016" PRIx64,
                 player->subject->recording != NULL ? "The replay" : "The script",
                 end.passed ? "passed" : "failed", end.hash);
        scene->verdict = player->verdict;
        scene->verdict_tone = end.passed ? VIZ_SUCCESS : VIZ_ALARM;
    }
}

const viz_scene *view_player_scene(view_player *player)
{
    player->scene = (viz_scene){
        .error = player->error.message[0] != '\0' ? player->error.message : NULL,
        .paused = player->paused,
        .speed = speeds[player->speed],
        .log = player->log,
        .choices = player->choices,
        .choice_count = player->choice_count,
    };
    if (player->subject != NULL) {
        set_run_scene(player, &player->scene);
    }
    return &player->scene;
}

int view_player_finish(view_player *player)
{
    if (player->subject == NULL) {
        return CLI_PASSED;
    }
    view_tape *tape = player->subject->tape;
    announce_end(player);
    bool cut_short = !player->printed.known || run_now_us(tape->run) < tape->script_end.time_us;
    uint64_t logged = run_log_count(tape->run);
    files_error error;
    bool closed = run_close(tape->run, &error);
    /* With the window gone, what went wrong in stopping real trains must still be told. */
    for (; logged < run_log_count(tape->run); logged++) {
        const run_log_entry *entry = run_log_at(tape->run, logged);
        if (entry != NULL && entry->kind == RUN_LOG_FAILURE) {
            fprintf(stderr, "%s\n", entry->text);
        }
    }
    view_outcome now = view_tape_outcome(tape);
    if (cut_short || tape->commands_given > 0 || now.passed != tape->script_end.passed) {
        print_outcome(player, "stopped", now);
    }
    if (!closed) {
        fprintf(stderr, "%s\n", error.message);
    }
    return closed && now.passed ? CLI_PASSED : CLI_FAILED;
}
