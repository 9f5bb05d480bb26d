#include "shim/linux/guardian.h"

#include "shim/last_words.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TRIES = 5, CONNECT_TIMEOUT_MS = 300, PAUSE_MS = 30 };
/* Longer than a dump that the box may still be sending. */
enum { DUMP_MS = 80 };

static void pause_ms(int duration_ms)
{
    poll(NULL, 0, duration_ms);
}

static bool say_last_words(const shim_port *port, int fd)
{
    shim_words words = shim_last_words(shim_port_protocol(port));
    size_t stride = shim_port_protocol(port) == TCTL_PROTOCOL_CAN ? SHIM_FRAME_SIZE : 1;
    for (size_t at = 0; at < words.count; at += stride) {
        if (!shim_port_write(port, fd, words.bytes + at, stride)) {
            return false;
        }
        pause_ms(PAUSE_MS);
    }
    return true;
}

static void cut_power(const shim_port *port)
{
    pause_ms(shim_port_protocol(port) == TCTL_PROTOCOL_CAN ? 0 : DUMP_MS);
    bool said = false;
    for (int i = 0; i < TRIES && !said; i++) {
        int fd = shim_port_reopen(port);
        if (fd >= 0) {
            said =
                shim_port_await_connection(fd, CONNECT_TIMEOUT_MS) == 0 && say_last_words(port, fd);
            close(fd);
        }
        pause_ms(PAUSE_MS);
    }
}

static _Noreturn void guard(const shim_port *port, int leash)
{
    /* What ends the controller, from a terminal or a service manager, must not end this. */
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    char word = 0;
    if (read(leash, &word, 1) != 1) {
        cut_power(port);
    }
    _exit(0);
}

bool shim_guardian_start(shim_guardian *guardian, const shim_port *port, int port_fd)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    *guardian = (shim_guardian){fork(), ends[1]};
    if (guardian->pid == 0) {
        close(port_fd);
        close(ends[1]);
        guard(port, ends[0]);
    }
    close(ends[0]);
    if (guardian->pid < 0) {
        close(ends[1]);
    }
    return guardian->pid > 0;
}

void shim_guardian_dismiss(shim_guardian *guardian, bool all_is_well)
{
    if (all_is_well) {
        send(guardian->leash, "", 1, MSG_NOSIGNAL);
    }
    close(guardian->leash);
    while (waitpid(guardian->pid, NULL, 0) < 0 && errno == EINTR) {
    }
}
