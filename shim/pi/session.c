#include "shim/pi/session.h"

#include "shim/last_words.h"
#include "shim/pi/board.h"
#include "shim/pi/drivers/timer.h"
#include "shim/pi/io.h"
#include "trainctl/place.h"
#include "trainctl/record.h"
#include "trainctl/screen.h"

#define DRAW_EVERY_US TCTL_MS(200)
#define QUIT_US (30 * TCTL_SECOND)
#define QUIT_ON_DEAD_LINK_US (3 * TCTL_SECOND)
/* Moves the cursor as far as it goes, and asks where it is. */
#define ASK_FOR_SIZE "\033[999;999H\033[6n"

enum { MAX_TRAINS = 16, MOST_BYTES = 4 * TCTL_WIRE_BURST, COLUMNS = 80, ROWS = 24 };

/* From the linker script. */
extern char pi_spare_start[];
extern char pi_spare_end[];

typedef struct session {
    tctl_console console;
    tctl_screen *screen;
    pi_editor *editor;
    char *spare;         /* Memory that is not in use yet. */
    tctl_text recording; /* Takes all that is left. */
    tctl_us started_us;
    tctl_us now_us; /* Since the start, like the other times. */
    tctl_us deadline_us;
    tctl_us draw_us;
    tctl_us quit_us;
    tctl_us load_from_us;
    tctl_us slept_us;
    tctl_us longest_step_us;
    bool recording_is_full;
    bool recording_is_wanted;
} session;

static char scratch[TCTL_REPLY_SIZE];

static void *take_memory(session *self, size_t size)
{
    char *memory = self->spare;
    self->spare += (size + sizeof(int64_t) - 1) / sizeof(int64_t) * sizeof(int64_t);
    return memory;
}

static void record(session *self, tctl_record_kind kind, const void *data, size_t size)
{
    tctl_text *text = &self->recording;
    if (!self->recording_is_full && text->length + TCTL_RECORD_SIZE(size) >= text->size) {
        self->recording_is_full = true;
        tctl_screen_log(self->screen, self->now_us, TCTL_TONE_TROUBLE,
                        "the recording is full, and ends here");
    }
    if (!self->recording_is_full) {
        tctl_record(self->now_us, kind, data, size, text);
    }
}

static void show_events(session *self)
{
    for (tctl_event event; tctl_next_event(self->console.controller, &event);) {
        tctl_screen_note_event(self->screen, &event);
        if (event.kind != TCTL_EVENT_REPORT && event.kind != TCTL_EVENT_NODE_PASSED) {
            char line[256];
            tctl_text text = tctl_text_in(line, sizeof line);
            tctl_describe_event(self->console.controller, &event, &text);
            tctl_screen_log(self->screen, event.time_us, TCTL_TONE_EVENT, line);
        }
    }
}

static void step(session *self)
{
    tctl_us from_us = pi_now_us();
    tctl_output output = tctl_step(self->console.controller, self->now_us);
    tctl_us took_us = pi_now_us() - from_us;
    pi_link_write(output.bytes, output.count);
    self->longest_step_us = took_us > self->longest_step_us ? took_us : self->longest_step_us;
    self->deadline_us = output.deadline_us;
    record(self, TCTL_RECORD_STEPPED, output.bytes, output.count);
    show_events(self);
}

static void obey(session *self, const char *line, size_t length)
{
    static tctl_command command;
    tctl_parse_error error;
    tctl_vocabulary vocabulary = tctl_console_vocabulary(&self->console);
    if (tctl_command_parse(&vocabulary, line, &command, &error) != TCTL_OK) {
        tctl_screen_log(self->screen, self->now_us, TCTL_TONE_TROUBLE, error.message);
        return;
    }
    step(self);
    record(self, TCTL_RECORD_COMMAND, line, length);
    tctl_text reply = tctl_text_in(scratch, sizeof scratch);
    bool done = tctl_console_execute(&self->console, &command, self->now_us, &reply) == TCTL_OK;
    if (reply.length > 0) {
        tctl_screen_log(self->screen, self->now_us, done ? TCTL_TONE_REPLY : TCTL_TONE_TROUBLE,
                        scratch);
    }
    show_events(self);
    step(self);
    if (command.verb == TCTL_VERB_Q && self->quit_us == TCTL_NEVER) {
        self->quit_us = self->now_us;
    }
}

static void take_line(session *self)
{
    pi_editor *editor = self->editor;
    if (editor->length > 0) {
        tctl_screen_log(self->screen, self->now_us, TCTL_TONE_COMMAND, editor->line);
    }
    if (editor->overlong) {
        tctl_screen_log(self->screen, self->now_us, TCTL_TONE_TROUBLE,
                        "the line is too long, and was not carried out; use fewer words");
    } else if (tctl_name_equal(editor->line, "recording")) {
        self->recording_is_wanted = true;
        obey(self, "q", 1);
    } else if (editor->length > 0) {
        obey(self, editor->line, editor->length);
    }
    pi_editor_clear(editor);
}

static void take_key(session *self, char key)
{
    const uint16_t *position = self->editor->numbers;
    switch (pi_editor_key(self->editor, key)) {
    case PI_EDIT_TYPING: break;
    case PI_EDIT_LINE: take_line(self); break;
    case PI_EDIT_PAGE_UP: tctl_screen_page(self->screen, true); break;
    case PI_EDIT_PAGE_DOWN: tctl_screen_page(self->screen, false); break;
    case PI_EDIT_POSITION: tctl_screen_resize(self->screen, position[1], position[0]); break;
    case PI_EDIT_REDRAW:
        pi_print(ASK_FOR_SIZE);
        tctl_screen_resize(self->screen, COLUMNS, ROWS);
        break;
    }
    tctl_us soon_us = self->now_us + DRAW_EVERY_US / 10;
    self->draw_us = soon_us < self->draw_us ? soon_us : self->draw_us;
}

static void draw(session *self)
{
    tctl_us period_us = self->now_us - self->load_from_us;
    if (period_us >= TCTL_SECOND) {
        tctl_screen_note_load(self->screen, period_us, period_us - self->slept_us,
                              self->longest_step_us);
        self->load_from_us = self->now_us;
        self->slept_us = self->longest_step_us = 0;
    }
    /* Only into an empty queue, so that drawing never waits for the console. */
    if (pi_print_backlog() == 0) {
        tctl_text text = tctl_text_in(scratch, sizeof scratch);
        tctl_screen_draw(self->screen, self->console.controller, self->now_us, self->editor->line,
                         self->editor->length, &text);
        pi_print(scratch);
    }
    self->draw_us = self->now_us + DRAW_EVERY_US;
}

static void attend(session *self)
{
    tctl_us wake_us = self->deadline_us < self->draw_us ? self->deadline_us : self->draw_us;
    self->slept_us += pi_sleep(self->started_us + wake_us);
    uint8_t bytes[MOST_BYTES];
    size_t count = pi_link_read(bytes, sizeof bytes);
    self->now_us = pi_now_us() - self->started_us;
    if (count > 0) {
        tctl_receive(self->console.controller, self->now_us, bytes, count);
        record(self, TCTL_RECORD_RECEIVED, bytes, count);
    }
    char key = 0;
    if (count > 0 || self->now_us >= self->deadline_us) {
        step(self);
    }
    if (pi_next_key(&key)) {
        take_key(self, key);
    }
    if (self->now_us >= self->draw_us) {
        draw(self);
    }
}

static tctl_status start(session *self, const pi_railway *railway, tctl_protocol protocol)
{
    tctl_config config = tctl_default_config(railway->layout);
    config.protocol = protocol;
    config.max_trains = MAX_TRAINS;
    config.link_slack_us = pi_board_slack_us;
    size_t size = tctl_memory_needed(&config);
    size_t router_size = tctl_router_size(railway->layout);
    size_t screen_size = tctl_screen_memory_needed(TCTL_SCREEN_MAX_COLUMNS, TCTL_SCREEN_MAX_ROWS);
    size_t spare_size = (uintptr_t)pi_spare_end - (uintptr_t)pi_spare_start;
    if (size + router_size + screen_size > spare_size / 2) {
        return TCTL_NO_MEMORY;
    }
    tctl_status status =
        tctl_create(&config, take_memory(self, size), size, 0, &self->console.controller);
    self->console.roster = railway->roster;
    self->console.router =
        tctl_router_init(railway->layout, take_memory(self, router_size), router_size);
    self->screen = tctl_screen_create(TCTL_SCREEN_MAX_COLUMNS, TCTL_SCREEN_MAX_ROWS, true,
                                      take_memory(self, screen_size), screen_size);
    tctl_screen_resize(self->screen, COLUMNS, ROWS);
    self->recording = tctl_text_in(self->spare, (uintptr_t)pi_spare_end - (uintptr_t)self->spare);
    tctl_record_head(&config, railway->roster_name, &self->recording);
    self->started_us = pi_now_us();
    return status;
}

static bool link_is_dead(const session *self)
{
    return tctl_link_health(self->console.controller) == TCTL_HEALTH_DEAD;
}

void pi_run_session(const pi_railway *railway, tctl_protocol protocol, pi_editor *editor)
{
    session self = {.editor = editor, .spare = pi_spare_start, .quit_us = TCTL_NEVER};
    tctl_status status = start(&self, railway, protocol);
    if (status != TCTL_OK) {
        pi_print("This layout cannot be run: ");
        pi_print(tctl_status_text(status));
        pi_print("\n");
        return;
    }
    pi_print(TCTL_SCREEN_ENTER ASK_FOR_SIZE);
    tctl_screen_log(self.screen, 0, TCTL_TONE_REPLY,
                    "Say where each train is, like `addtr 24 A1`. `help` lists the commands.\n"
                    "`q` stops the trains and reboots; `recording` prints the recording first.");
    while (!tctl_has_quit(self.console.controller) &&
           self.now_us < self.quit_us + (link_is_dead(&self) ? QUIT_ON_DEAD_LINK_US : QUIT_US)) {
        attend(&self);
    }
    record(&self, TCTL_RECORD_END, "", 0);
    pi_print(TCTL_SCREEN_LEAVE "\n");
    if (!tctl_has_quit(self.console.controller) || link_is_dead(&self)) {
        shim_words words = shim_last_words(protocol);
        pi_link_write(words.bytes, words.count);
        pi_print("The link is down, so trains may still be running; switch the power off.\n");
    }
    if (self.recording_is_wanted) {
        pi_print(self.recording.chars);
    }
}
