/* The console on a pipe: lines in, lines out. */
#include "cli/report/plain.h"
#include "cli/run/script.h"
#include "cli/terminal/session.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define TICK_US TCTL_MS(50)
#define LONGEST_LINE 8192

static void print_entry(void *context, const run_log_entry *entry)
{
    (void)context;
    report_print_log_entry(stdout, entry);
    fflush(stdout);
}

/* Holds back the lines after a `wait` or a `sleep`. The simulator need not keep real time for it.
 */
static void hold(console_session *session, const script_line *line)
{
    run *self = session->run;
    bool waits = line->action == SCRIPT_WAIT;
    tctl_us until_us = run_now_us(self) + (waits ? run_scenario(self)->limit_us : line->time_us);
    while (session_is_on(session) && run_now_us(self) < until_us) {
        if (waits && run_trains_are_done(self, line->command.trains, line->command.train_count)) {
            return;
        }
        tctl_us next_us = run_now_us(self) + TICK_US;
        run_advance(self, next_us < until_us ? next_us : until_us);
    }
    if (waits && session_is_on(session)) {
        run_reach_limit(self);
    }
}

static void take_line(console_session *session, const char *text)
{
    tctl_vocabulary vocabulary = run_vocabulary(session->run);
    script_line line;
    tctl_parse_error error;
    if (script_parse(&vocabulary, session->real_track, text, &line, &error) &&
        (line.action == SCRIPT_WAIT || line.action == SCRIPT_SLEEP)) {
        hold(session, &line);
    } else {
        session_command(session, text);
    }
}

typedef struct line_buffer {
    char text[LONGEST_LINE];
    size_t length;
    bool overflowed;
} line_buffer;

static void end_line(console_session *session, line_buffer *line)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    line->text[line->length] = '\0';
    if (line->overflowed) {
        fprintf(stderr, "trainctl console: a line of over %d bytes is ignored\n", LONGEST_LINE - 1);
    } else {
        size_t mark = strlen(byte_order_mark);
        take_line(session, line->text + (strncmp(line->text, byte_order_mark, mark) ? 0 : mark));
    }
    line->length = 0;
    line->overflowed = false;
}

static bool takes_lines(const console_session *session)
{
    return session_is_on(session) && !run_is_quitting(session->run);
}

void console_with_lines(console_session *session)
{
    session->show = print_entry;
    line_buffer line = {0};
    while (takes_lines(session)) {
        if (!session_pass_time(session, TICK_US)) {
            continue;
        }
        char bytes[4096];
        ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
        if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) {
            end_line(session, &line);
            break;
        }
        for (ssize_t i = 0; i < count && takes_lines(session); i++) {
            if (bytes[i] == '\n') {
                end_line(session, &line);
            } else if (line.length + 1 < sizeof line.text) {
                line.text[line.length++] = bytes[i];
            } else {
                line.overflowed = true;
            }
        }
    }
    session_quit(session);
}
