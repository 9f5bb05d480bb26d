#include "shim/linux/link.h"

#include "shim/linux/guardian.h"
#include "shim/pacer.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define REOPEN_EVERY_US TCTL_MS(100)
#define CONNECT_TIMEOUT_US TCTL_SECOND
#define SILENCE_US (2 * TCTL_SECOND)
#define LINGER_US TCTL_MS(30)

enum { NS_PER_US = 1000 };

static const int handled_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP};
enum { SIGNAL_COUNT = sizeof handled_signals / sizeof handled_signals[0] };

static volatile sig_atomic_t interrupted;

struct shim_link {
    shim_port port;
    int fd; /* -1 while the link is broken. */
    bool connecting;
    tctl_us retry_us; /* When to give up connecting, or to try again. */
    tctl_us opened_us;
    tctl_us unanswered_us; /* The first write since the last read, or TCTL_NEVER. */
    bool told_broken;
    bool told_silent;
    bool has_notice;
    shim_message notice;
    shim_pacer pacer;
    int cts_changes; /* When the last byte was written. */
    shim_guardian guardian;
    struct sigaction old_actions[SIGNAL_COUNT];
};

static tctl_us earlier(tctl_us a, tctl_us b)
{
    return a < b ? a : b;
}

tctl_us shim_link_now_us(const shim_link *link)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * TCTL_SECOND + now.tv_nsec / NS_PER_US - link->opened_us;
}

static void note_signal(int number)
{
    /* A suspended controller would leave its trains running. */
    interrupted = interrupted || number != SIGTSTP;
}

shim_link *shim_link_open(const char *url, shim_message *error)
{
    shim_link *link = calloc(1, sizeof *link);
    if (link == NULL) {
        shim_say(error, "%s: out of memory", url);
        return NULL;
    }
    link->fd = shim_port_parse(url, &link->port, error) ? shim_port_open(&link->port, error) : -1;
    if (link->fd >= 0 && !shim_guardian_start(&link->guardian, &link->port, link->fd)) {
        shim_say(error, "%s: cannot start the process that cuts the power after a crash: %s", url,
                 strerror(errno));
        close(link->fd);
        link->fd = -1;
    }
    if (link->fd < 0) {
        free(link);
        return NULL;
    }
    interrupted = 0;
    const struct sigaction action = {.sa_handler = note_signal};
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        sigaction(handled_signals[i], &action, &link->old_actions[i]);
    }
    link->unanswered_us = TCTL_NEVER;
    link->opened_us = shim_link_now_us(link);
    return link;
}

static void tell(shim_link *link, const char *news, const char *advice)
{
    shim_say(&link->notice, "%s: %s%s", link->port.url, news, advice);
    link->has_notice = true;
}

static void hang_up(shim_link *link)
{
    close(link->fd);
    link->fd = -1;
    link->connecting = false;
    link->pacer.count = 0;
    link->unanswered_us = TCTL_NEVER;
    link->retry_us = shim_link_now_us(link) + REOPEN_EVERY_US;
    if (!link->told_broken) {
        link->told_broken = true;
        tell(link, "the link is broken, so no train can be stopped from here; ",
             "trying to open it again");
    }
}

static void mend(shim_link *link, tctl_us now_us)
{
    if (link->fd < 0 && now_us >= link->retry_us) {
        link->fd = shim_port_reopen(&link->port);
        link->connecting = link->fd >= 0;
        link->retry_us = now_us + (link->connecting ? CONNECT_TIMEOUT_US : REOPEN_EVERY_US);
    }
    if (link->connecting) {
        int cause = shim_port_await_connection(link->fd, 0);
        if (cause == 0) {
            link->connecting = false;
        } else if (cause != ETIMEDOUT || now_us >= link->retry_us) {
            hang_up(link);
        }
    }
}

static bool is_up(const shim_link *link)
{
    return link->fd >= 0 && !link->connecting;
}

static void send_now(shim_link *link, const uint8_t *bytes, size_t count)
{
    if (!shim_port_write(&link->port, link->fd, bytes, count)) {
        hang_up(link);
    }
}

static void send_paced(shim_link *link, tctl_us now_us)
{
    shim_cts cts = shim_port_cts(link->fd);
    bool invited =
        shim_pacer_is_invited(&link->pacer, now_us, cts.asserted, cts.changes != link->cts_changes);
    uint8_t byte = 0;
    if (shim_pacer_take(&link->pacer, now_us, invited, &byte)) {
        link->cts_changes = cts.changes;
        send_now(link, &byte, 1);
    }
}

/* Does what is due, and returns when more will be. */
static tctl_us tend(shim_link *link)
{
    tctl_us now_us = shim_link_now_us(link);
    mend(link, now_us);
    if (link->pacer.count > 0) {
        send_paced(link, now_us);
    }
    if (!link->told_silent && now_us > link->unanswered_us + SILENCE_US) {
        link->told_silent = true;
        tell(link, "nothing answers; ", shim_port_silence_advice(&link->port));
    }
    return is_up(link) ? shim_pacer_deadline_us(&link->pacer, now_us) : link->retry_us;
}

bool shim_link_wait(shim_link *link, tctl_us until_us, int other_fd)
{
    for (;;) {
        tctl_us wake_us = earlier(until_us, tend(link));
        tctl_us left_us = wake_us - earlier(wake_us, shim_link_now_us(link));
        struct timespec left = {left_us / TCTL_SECOND, left_us % TCTL_SECOND * NS_PER_US};
        struct pollfd wanted[] = {{link->fd, link->connecting ? POLLOUT : POLLIN, 0},
                                  {other_fd, POLLIN, 0}};
        int ready = ppoll(wanted, 2, &left, NULL);
        if (ready < 0 || wanted[1].revents != 0 || (wanted[0].revents != 0 && !link->connecting) ||
            shim_link_now_us(link) >= until_us) {
            return wanted[1].revents != 0;
        }
    }
}

size_t shim_link_read(shim_link *link, uint8_t *bytes, size_t capacity)
{
    ssize_t count = is_up(link) ? shim_port_read(&link->port, link->fd, bytes, capacity) : 0;
    if (count < 0) {
        hang_up(link);
    }
    if (count <= 0) {
        return 0;
    }
    if (link->told_broken || link->told_silent) {
        tell(link, "the link answers again", "");
    }
    link->told_broken = link->told_silent = false;
    link->unanswered_us = TCTL_NEVER;
    return (size_t)count;
}

void shim_link_write(shim_link *link, const uint8_t *bytes, size_t count)
{
    if (count == 0 || !is_up(link)) {
        return;
    }
    tctl_us now_us = shim_link_now_us(link);
    link->unanswered_us = earlier(link->unanswered_us, now_us);
    if (link->port.kind == SHIM_SERIAL) {
        shim_pacer_add(&link->pacer, now_us, bytes, count);
        tend(link);
    } else {
        send_now(link, bytes, count);
    }
}

/* Closing a socket with unread bytes would throw away those that are still to be sent. */
static void drain(shim_link *link)
{
    tctl_us until_us = shim_link_now_us(link) + LINGER_US;
    while (is_up(link) && shim_link_now_us(link) < until_us) {
        uint8_t unread[4 * SHIM_FRAME_SIZE];
        shim_link_wait(link, until_us, -1);
        shim_link_read(link, unread, sizeof unread);
        if (link->pacer.count > 0 || link->pacer.free_us > until_us) {
            until_us = shim_link_now_us(link) + LINGER_US;
        }
    }
}

void shim_link_close(shim_link *link, bool trains_stopped)
{
    if (link == NULL) {
        return;
    }
    /* If it was broken a moment ago, the stops may have gone nowhere. */
    bool delivered = is_up(link) && !link->told_broken;
    drain(link);
    if (link->fd >= 0) {
        close(link->fd);
    }
    shim_guardian_dismiss(&link->guardian, trains_stopped && delivered);
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        sigaction(handled_signals[i], &link->old_actions[i], NULL);
    }
    free(link);
}

tctl_protocol shim_link_protocol(const shim_link *link)
{
    return shim_port_protocol(&link->port);
}

tctl_us shim_link_slack_us(const shim_link *link)
{
    return link->port.slack_us;
}

bool shim_link_interrupted(const shim_link *link)
{
    (void)link;
    return interrupted != 0;
}

bool shim_link_next_notice(shim_link *link, shim_message *notice)
{
    bool has_notice = link->has_notice;
    *notice = link->notice;
    link->has_notice = false;
    return has_notice;
}
