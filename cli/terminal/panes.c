/* The console on a terminal. libedit edits the line, unseen; the library's screen draws it. */
#include "cli/clock.h"
#include "cli/terminal/session.h"
#include "trainctl/screen.h"

#include <errno.h>
#include <fcntl.h>
#include <histedit.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define FRAME_US TCTL_MS(200)
#define LOAD_PERIOD_US TCTL_SECOND
#define HISTORY_LINES 1000
#define MOST_CANDIDATES_SHOWN 60
#define LONGEST_LINE 4096

typedef struct terminal {
    console_session *session;
    tctl_screen *screen;
    EditLine *editor;
    History *history;
    int output; /**< Never blocks, so that a stalled terminal cannot hold up the trains. */
    char unsent[16384];
    size_t unsent_count;
    struct winsize size;
    tctl_us load_us;
} terminal;

static void show_entry(void *context, const run_log_entry *entry)
{
    static const tctl_screen_tone tones[] = {
        [RUN_LOG_DETAIL] = TCTL_TONE_EVENT,    [RUN_LOG_EVENT] = TCTL_TONE_EVENT,
        [RUN_LOG_COMMAND] = TCTL_TONE_COMMAND, [RUN_LOG_REPLY] = TCTL_TONE_REPLY,
        [RUN_LOG_FAULT] = TCTL_TONE_COMMAND,   [RUN_LOG_FAILURE] = TCTL_TONE_TROUBLE,
        [RUN_LOG_INCIDENT] = TCTL_TONE_TROUBLE};
    terminal *self = context;
    tctl_screen_log(self->screen, entry->time_us, tones[entry->kind], entry->text);
}

static void show_event(void *context, const tctl_event *event)
{
    tctl_screen_note_event(((terminal *)context)->screen, event);
}

static void follow_size(terminal *self)
{
    struct winsize size = {0};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0) {
        size = (struct winsize){.ws_row = 24, .ws_col = 80};
    }
    if (size.ws_col != self->size.ws_col || size.ws_row != self->size.ws_row) {
        self->size = size;
        tctl_screen_resize(self->screen, size.ws_col, size.ws_row);
    }
}

static void send_unsent(terminal *self)
{
    ssize_t sent =
        self->unsent_count > 0 ? write(self->output, self->unsent, self->unsent_count) : 0;
    if (sent > 0) {
        self->unsent_count -= (size_t)sent;
        memmove(self->unsent, self->unsent + sent, self->unsent_count);
    }
}

/* Copies the line being edited, up to its cursor or its end. Returns the place of the cursor. */
static size_t copy_line(EditLine *editor, bool whole, char line[LONGEST_LINE])
{
    const LineInfo *info = el_line(editor);
    snprintf(line, LONGEST_LINE, "%.*s",
             (int)((whole ? info->lastchar : info->cursor) - info->buffer), info->buffer);
    return (size_t)(info->cursor - info->buffer);
}

static void draw(terminal *self, const char *line, size_t cursor)
{
    run *current = self->session->run;
    tctl_us wall_us = cli_clock_us();
    if (wall_us >= self->load_us + LOAD_PERIOD_US) {
        run_load load = run_take_load(current);
        tctl_screen_note_load(self->screen, wall_us - self->load_us, load.busy_ns / 1000,
                              load.longest_ns / 1000);
        self->load_us = wall_us;
    }
    follow_size(self);
    send_unsent(self);
    if (self->unsent_count == 0) {
        tctl_text out = tctl_text_in(self->unsent, sizeof self->unsent);
        tctl_screen_draw(self->screen, run_controller(current), run_now_us(current), line, cursor,
                         &out);
        self->unsent_count = out.length;
        send_unsent(self);
    }
}

static terminal *terminal_of(EditLine *editor)
{
    void *self = NULL;
    el_get(editor, EL_CLIENTDATA, &self);
    return self;
}

/* libedit asks for a key, and the railway runs until there is one. Returns 0 to end the input. */
static int read_key(EditLine *editor, wchar_t *key)
{
    terminal *self = terminal_of(editor);
    /* Keys that are already there, as in a paste, need no drawing between them. */
    bool has_input = session_pass_time(self->session, 0);
    while (session_is_on(self->session)) {
        if (has_input) {
            unsigned char byte = 0;
            ssize_t count = read(STDIN_FILENO, &byte, 1);
            if (count == 1 || count == 0 || (errno != EINTR && errno != EAGAIN)) {
                *key = byte < 0x80 ? byte : '?';
                return count == 1;
            }
        }
        char line[LONGEST_LINE];
        size_t cursor = copy_line(editor, true, line);
        draw(self, line, cursor);
        has_input = session_pass_time(self->session, FRAME_US);
    }
    return 0;
}

static unsigned char complete(EditLine *editor, int key)
{
    (void)key;
    terminal *self = terminal_of(editor);
    char line[LONGEST_LINE];
    copy_line(editor, false, line);
    char common[TCTL_NAME_SIZE] = "";
    char word[TCTL_NAME_SIZE];
    files_draft list;
    files_draft_open(&list);
    size_t count = 0;
    tctl_text text = tctl_text_in(word, sizeof word);
    for (size_t cursor = 0; run_complete(self->session->run, line, &cursor, &text); count++) {
        size_t same = count == 0 ? sizeof common - 1 : 0;
        while (count > 0 && common[same] != '\0' &&
               strncasecmp(common + same, word + same, 1) == 0) {
            same++;
        }
        snprintf(common, same + 1, "%s", word);
        if (count <= MOST_CANDIDATES_SHOWN) {
            fprintf(list.stream, "%s ", count < MOST_CANDIDATES_SHOWN ? word : "...");
        }
        text = tctl_text_in(word, sizeof word);
    }
    const char *space = strrchr(line, ' ');
    size_t typed = strlen(space != NULL ? space + 1 : line);
    char *candidates = files_draft_close(&list);
    if (count == 1 || strlen(common) > typed) {
        el_deletestr(editor, (int)typed);
        el_insertstr(editor, common);
        el_insertstr(editor, count == 1 ? " " : "");
    } else {
        tctl_screen_log(self->screen, 0, TCTL_TONE_REPLY, candidates);
    }
    free(candidates);
    return CC_REFRESH;
}

static unsigned char page_back(EditLine *editor, int key)
{
    (void)key;
    tctl_screen_page(terminal_of(editor)->screen, true);
    return CC_NORM;
}

static unsigned char page_forward(EditLine *editor, int key)
{
    (void)key;
    tctl_screen_page(terminal_of(editor)->screen, false);
    return CC_NORM;
}

static unsigned char repaint(EditLine *editor, int key)
{
    (void)key;
    terminal_of(editor)->size.ws_col = 0;
    return CC_NORM;
}

static void set_up_editor(terminal *self)
{
    static const char *const bindings[][2] = {{"^I", "complete"},
                                              {"\033[5~", "page-back"},
                                              {"\033[6~", "page-forward"},
                                              {"^L", "repaint"},
                                              {"\033[3~", "ed-delete-next-char"},
                                              {"^W", "ed-delete-prev-word"},
                                              {"\033[1~", "ed-move-to-beg"},
                                              {"\033[4~", "ed-move-to-end"},
                                              {"^R", "em-inc-search-prev"}};
    EditLine *editor = self->editor;
    HistEvent event;
    history(self->history, &event, H_SETSIZE, HISTORY_LINES);
    history(self->history, &event, H_SETUNIQUE, 1);
    el_set(editor, EL_CLIENTDATA, self);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_HIST, history, self->history);
    el_set(editor, EL_GETCFN, read_key);
    /* Between two lines libedit would let the terminal echo what is typed. */
    el_set(editor, EL_SETTY, "-x", "-echo", "-icanon", NULL);
    /* The narrow form of this call leaks its two strings. */
    el_wset(editor, EL_ADDFN, L"complete", L"Complete a word", complete);
    el_wset(editor, EL_ADDFN, L"page-back", L"Turn the log back", page_back);
    el_wset(editor, EL_ADDFN, L"page-forward", L"Turn the log forward", page_forward);
    el_wset(editor, EL_ADDFN, L"repaint", L"Draw the screen afresh", repaint);
    for (size_t i = 0; i < sizeof bindings / sizeof *bindings; i++) {
        el_set(editor, EL_BIND, bindings[i][0], bindings[i][1], NULL);
    }
}

static void take_lines(terminal *self)
{
    tctl_screen_log(self->screen, 0, TCTL_TONE_REPLY,
                    "Try 'help', 'debug on' and 'q'. Tab completes; PgUp and PgDn turn the log.");
    int count = 0;
    const char *typed = NULL;
    while (!run_is_quitting(self->session->run) &&
           (typed = el_gets(self->editor, &count)) != NULL && count > 0 &&
           typed[count - 1] == '\n') {
        char *line = files_format("%.*s", count - 1, typed);
        if (line[strspn(line, " \t")] != '\0') {
            HistEvent event;
            history(self->history, &event, H_ENTER, line);
            session_command(self->session, line);
        }
        free(line);
    }
    draw(self, "", 0);
    session_quit(self->session);
}

static void work_screen(terminal *self, FILE *nowhere)
{
    struct termios before;
    tcgetattr(STDIN_FILENO, &before);
    self->editor =
        el_init_fd("trainctl", stdin, nowhere, nowhere, STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO);
    self->history = history_init();
    set_up_editor(self);
    self->unsent_count = (size_t)(stpcpy(self->unsent, TCTL_SCREEN_ENTER) - self->unsent);
    take_lines(self);
    el_end(self->editor);
    history_end(self->history);
    tcsetattr(STDIN_FILENO, TCSANOW, &before);
    fwrite(self->unsent, 1, self->unsent_count, stdout);
    fputs(TCTL_SCREEN_LEAVE, stdout);
    /* A terminal that was closed is an orderly end, and leaves nobody to tell the rest. */
    if (fflush(stdout) != 0 || ferror(stdout)) {
        dup2(fileno(nowhere), STDOUT_FILENO);
        clearerr(stdout);
    }
}

void console_with_panes(console_session *session)
{
    /* An opening of its own, because not blocking would otherwise outlast us in the shell. */
    const char *device = ttyname(STDOUT_FILENO);
    int output = device != NULL ? open(device, O_WRONLY | O_NONBLOCK | O_NOCTTY) : -1;
    FILE *nowhere = fopen("/dev/null", "w");
    if (nowhere == NULL) {
        console_with_lines(session);
    } else {
        const char *no_colour = getenv("NO_COLOR");
        size_t size = tctl_screen_memory_needed(TCTL_SCREEN_MAX_COLUMNS, TCTL_SCREEN_MAX_ROWS);
        void *memory = files_allocate(size, 1);
        terminal self = {.session = session,
                         .screen = tctl_screen_create(TCTL_SCREEN_MAX_COLUMNS, TCTL_SCREEN_MAX_ROWS,
                                                      no_colour == NULL || *no_colour == '\0',
                                                      memory, size),
                         .output = output >= 0 ? output : STDOUT_FILENO,
                         .load_us = cli_clock_us()};
        follow_size(&self);
        session->show = show_entry;
        session->show_event = show_event;
        session->context = &self;
        /* A suspended console could neither stop trains nor give the terminal back. */
        signal(SIGTSTP, SIG_IGN);
        work_screen(&self, nowhere);
        session->show = NULL;
        session->show_event = NULL;
        session->context = NULL;
        free(memory);
        fclose(nowhere);
    }
    if (output >= 0) {
        close(output);
    }
}
