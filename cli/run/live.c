/* Drives a run over a link to real track, in real time. */
#include "cli/run/state.h"
#include "libtrainctl/src/numbers.h"

/* A box that has not answered by then is not going to. */
#define START_US (10 * TCTL_SECOND)
/* The longest wait for the last stops to leave: on a sound link they may queue behind start-up. */
#define QUIT_US (30 * TCTL_SECOND)
#define QUIT_ON_DEAD_LINK_US (3 * TCTL_SECOND)
#define FLUSH_PERIOD_US TCTL_SECOND

/* Sleeps, and then hands over what has come in. Returns whether anything has. */
static bool listen_to_link(run *self, tctl_us until_us, int fd, bool *has_input)
{
    *has_input = shim_link_wait(self->link, until_us, fd);
    uint8_t bytes[20 * TCTL_WIRE_BURST];
    size_t count = shim_link_read(self->link, bytes, sizeof bytes);
    tctl_us now_us = shim_link_now_us(self->link);
    if (self->recording != NULL &&
        now_us / FLUSH_PERIOD_US != self->state.now_us / FLUSH_PERIOD_US) {
        fflush(self->recording);
    }
    self->state.now_us = now_us;
    if (count > 0) {
        run_receive(self, bytes, count);
    }
    shim_message notice;
    while (shim_link_next_notice(self->link, &notice)) {
        /* After `q` nothing is polled, so silence is no news. */
        if (!self->state.quitting) {
            run_log_notice(self, notice.text);
        }
    }
    return count > 0;
}

static bool link_is_dead(const run *self)
{
    return tctl_link_health(self->console.controller) == TCTL_HEALTH_DEAD;
}

static bool quit_is_overdue(const run *self)
{
    return self->state.quitting && self->state.now_us - self->state.quit_us >
                                       (link_is_dead(self) ? QUIT_ON_DEAD_LINK_US : QUIT_US);
}

static void fail_link(run *self, const char *message)
{
    run_fail(self, RUN_LINK_FAILED, (run_origin){0, false}, message);
}

void run_close_link(run *self)
{
    run_state *state = &self->state;
    const tctl_controller *controller = self->console.controller;
    if (!state->quitting) {
        state->now_us = shim_link_now_us(self->link);
        run_quit(self);
    }
    while (!tctl_has_quit(controller) && !quit_is_overdue(self)) {
        bool ignored = false;
        tctl_us until_us = tctl_min(state->deadline_us, state->now_us + TCTL_MS(100));
        if (listen_to_link(self, until_us, -1, &ignored) || state->now_us >= state->deadline_us) {
            run_step(self);
        }
    }
    bool stopped = tctl_has_quit(controller) && !link_is_dead(self);
    if (!stopped) {
        fail_link(self, "the link is down, so trains may still be running; switch the power off");
    }
    shim_link_close(self->link, stopped);
    self->link = NULL;
}

bool run_advance_live(run *self, tctl_us until_us, int fd)
{
    run_state *state = &self->state;
    bool has_input = false;
    while (!state->ended) {
        tctl_us due_us = tctl_min(state->deadline_us, state->cursor.wake_us);
        due_us = tctl_min(tctl_min(due_us, self->limit_us), state->now_us + FLUSH_PERIOD_US);
        run_attend(self, listen_to_link(self, tctl_min(due_us, until_us), fd, &has_input));
        if (shim_link_interrupted(self->link) && !state->quitting) {
            run_interrupt(self);
        } else if (quit_is_overdue(self)) {
            run_end(self);
        } else if (!self->options.interactive && state->now_us > START_US && link_is_dead(self) &&
                   !tctl_is_ready(self->console.controller)) {
            fail_link(self, "the railway never answered; check the link");
            run_end(self);
        }
        if (has_input || state->now_us >= until_us) {
            break;
        }
    }
    if (state->ended && self->link != NULL) {
        run_close_link(self);
    }
    return has_input;
}
