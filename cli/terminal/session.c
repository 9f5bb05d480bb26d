#include "cli/terminal/session.h"

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "libtrainctl/src/console/reader.h"

#include <poll.h>
#include <unistd.h>

/* After a pause of the whole program, the simulator catches up on no more than this. */
#define LONGEST_STRIDE_US TCTL_SECOND
#define LONGEST_QUIT_US (60 * TCTL_SECOND)

static void pass_entry(void *context, const run_log_entry *entry)
{
    const console_session *session = context;
    if (session->show != NULL && (entry->kind != RUN_LOG_DETAIL || session->debug)) {
        session->show(session->context, entry);
    }
}

static void pass_event(void *context, const tctl_event *event)
{
    const console_session *session = context;
    if (session->show_event != NULL) {
        session->show_event(session->context, event);
    }
}

bool session_start(console_session *session, const files_scenario *scenario, run_options options,
                   files_error *error)
{
    options.interactive = true;
    options.log_details = true;
    options.times_calls = true;
    options.on_log = pass_entry;
    options.on_event = pass_event;
    options.context = session;
    session->real_track = options.link != NULL;
    session->run = run_create(scenario, &options, error);
    session->wall_us = cli_clock_us();
    return session->run != NULL;
}

static void advance_by(run *self, tctl_us time_us)
{
    tctl_us until_us = run_now_us(self) + time_us;
    do {
        run_advance(self, until_us);
    } while (run_now_us(self) < until_us && !run_has_ended(self));
}

bool session_pass_time(console_session *session, tctl_us wait_us)
{
    if (session->real_track) {
        return run_advance_live(session->run, run_now_us(session->run) + wait_us, STDIN_FILENO);
    }
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    bool has_input = poll(&input, 1, (int)((wait_us + 999) / 1000)) > 0;
    tctl_us now_us = cli_clock_us();
    tctl_us stride_us = now_us - session->wall_us;
    session->wall_us = now_us;
    stride_us = stride_us < LONGEST_STRIDE_US ? stride_us : LONGEST_STRIDE_US;
    advance_by(session->run, (tctl_us)((double)stride_us * session->speed));
    return has_input;
}

static void say(console_session *session, run_log_kind kind, const char *text)
{
    run_log_entry entry = {.time_us = run_now_us(session->run), .kind = kind, .train = TCTL_NONE};
    snprintf(entry.text, sizeof entry.text, "%.*s", (int)sizeof entry.text - 1, text);
    pass_entry(session, &entry);
}

void session_command(console_session *session, const char *line)
{
    static const char *const switches[] = {"off", "on", NULL};
    tctl_parse_error error;
    tctl_reader reader;
    tctl_reader_start(&reader, NULL, line, &error);
    if (tctl_read_if(&reader, "debug")) {
        int on = 0;
        reader.usage = "debug on|off";
        bool good = tctl_read_choice(&reader, switches, &on) && tctl_read_end(&reader);
        session->debug = good ? on != 0 : session->debug;
        say(session, good ? RUN_LOG_COMMAND : RUN_LOG_FAILURE,
            !good ? error.message
            : on  ? "debug on"
                  : "debug off");
        return;
    }
    char unused[1];
    tctl_text reply = tctl_text_in(unused, sizeof unused);
    run_command(session->run, line, &reply);
}

bool session_is_on(const console_session *session)
{
    return !run_has_ended(session->run) && !cli_interrupted();
}

void session_quit(console_session *session)
{
    if (!run_has_ended(session->run) && !run_is_quitting(session->run)) {
        session_command(session, "q");
    }
    advance_by(session->run, LONGEST_QUIT_US);
}
