#include "cli/serve/opening.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#define BACKLOG 8

static void close_if_open(int *fd)
{
    if (*fd >= 0) {
        close(*fd);
    }
    *fd = -1;
}

static void switch_on(int fd, int level, int option)
{
    const int on = 1;
    setsockopt(fd, level, option, &on, sizeof on);
}

static uint16_t port_of(const struct sockaddr_storage *where)
{
    return ntohs(where->ss_family == AF_INET6 ? ((const struct sockaddr_in6 *)where)->sin6_port
                                              : ((const struct sockaddr_in *)where)->sin_port);
}

/* A station takes datagrams on the port of its listener. On failure, errno says why. */
static bool bind_sockets(serve_opening *opening, const struct addrinfo *found)
{
    const int flags = SOCK_NONBLOCK | SOCK_CLOEXEC;
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof bound;
    opening->listener = socket(found->ai_family, SOCK_STREAM | flags, 0);
    if (opening->listener < 0) {
        return false;
    }
    switch_on(opening->listener, SOL_SOCKET, SO_REUSEADDR);
    if (bind(opening->listener, found->ai_addr, found->ai_addrlen) != 0 ||
        listen(opening->listener, BACKLOG) != 0 ||
        getsockname(opening->listener, (struct sockaddr *)&bound, &size) != 0) {
        return false;
    }
    opening->address.port = port_of(&bound);
    if (opening->address.kind != SERVE_CS3) {
        return true;
    }
    opening->datagrams = socket(found->ai_family, SOCK_DGRAM | flags, 0);
    return opening->datagrams >= 0 &&
           bind(opening->datagrams, (const struct sockaddr *)&bound, size) == 0;
}

static const char *advice_for(int cause)
{
    switch (cause) {
    case EADDRINUSE: return "stop the program that has it, or give another port";
    case EACCES: return "give a port from 1024 up";
    default: return "give an address of this machine, or leave the host out";
    }
}

static bool open_sockets(serve_opening *opening, files_error *error)
{
    const serve_address *address = &opening->address;
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    char service[8];
    snprintf(service, sizeof service, "%u", address->port);
    int status = getaddrinfo(address->name, service, &hints, &found);
    if (status != 0) {
        return FILES_FAIL(error, files_in(NULL), "cannot listen on host '%s': %s; %s",
                          address->name, gai_strerror(status), advice_for(0));
    }
    /* A name such as localhost has both kinds of address, and QEMU's users dial 127.0.0.1. */
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next != NULL) {
        chosen = chosen->ai_next;
    }
    int cause = bind_sockets(opening, chosen) ? 0 : errno;
    freeaddrinfo(found);
    bool bracketed = strchr(address->name, ':') != NULL;
    snprintf(opening->url, sizeof opening->url, "%s:%s%s%s:%u",
             address->kind == SERVE_CS3 ? "cs3" : "tcp", bracketed ? "[" : "", address->name,
             bracketed ? "]" : "", address->port);
    return cause == 0 || FILES_FAIL(error, files_in(NULL), "cannot listen on %s: %s; %s",
                                    opening->url, strerror(cause), advice_for(cause));
}

/* Every byte passes unchanged, even for a user who sets nothing up. */
static bool make_raw(int fd)
{
    struct termios modes;
    if (tcgetattr(fd, &modes) != 0) {
        return false;
    }
    modes.c_iflag = 0;
    modes.c_oflag = 0;
    modes.c_lflag = 0;
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    return tcsetattr(fd, TCSANOW, &modes) == 0;
}

static bool link_leads_to(const char *link, const char *target)
{
    char found[SERVE_NAME_SIZE] = "";
    return readlink(link, found, sizeof found - 1) > 0 && strcmp(found, target) == 0;
}

/* Only a link that a killed server left behind is replaced: it leads nowhere, or to the pty that
 * has just been handed out again. */
static bool make_link(serve_opening *opening, files_error *error)
{
    const char *path = opening->address.name;
    char target[SERVE_NAME_SIZE] = "";
    struct stat ignored;
    if (readlink(path, target, sizeof target - 1) > 0 && strncmp(target, "/dev/pts/", 9) == 0 &&
        (stat(path, &ignored) != 0 || link_leads_to(path, opening->pty_path))) {
        unlink(path);
    }
    opening->has_link = symlink(opening->pty_path, path) == 0;
    return opening->has_link ||
           FILES_FAIL(error, files_in(path), "cannot make a link to the pty: %s; give a new name",
                      strerror(errno));
}

static bool open_pty(serve_opening *opening, files_error *error)
{
    opening->pty = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    bool granted = opening->pty >= 0 && grantpt(opening->pty) == 0 && unlockpt(opening->pty) == 0;
    const char *path = granted ? ptsname(opening->pty) : NULL;
    opening->pty_slave = path != NULL ? open(path, O_RDWR | O_NOCTTY | O_CLOEXEC) : -1;
    if (opening->pty_slave < 0 || !make_raw(opening->pty_slave)) {
        return FILES_FAIL(error, files_in(NULL),
                          "cannot make a pty: %s; use --listen tcp:", strerror(errno));
    }
    const char *link = opening->address.name;
    snprintf(opening->pty_path, sizeof opening->pty_path, "%s", path);
    snprintf(opening->url, sizeof opening->url, "serial:%s", link[0] != '\0' ? link : path);
    return link[0] == '\0' || make_link(opening, error);
}

bool serve_opening_open(serve_opening *opening, const serve_address *address, files_error *error)
{
    *opening = (serve_opening){
        .address = *address, .listener = -1, .datagrams = -1, .pty = -1, .pty_slave = -1};
    return address->kind == SERVE_PTY ? open_pty(opening, error) : open_sockets(opening, error);
}

void serve_opening_close(serve_opening *opening)
{
    if (opening->has_link && link_leads_to(opening->address.name, opening->pty_path)) {
        unlink(opening->address.name);
    }
    close_if_open(&opening->listener);
    close_if_open(&opening->datagrams);
    close_if_open(&opening->pty);
    close_if_open(&opening->pty_slave);
}

int serve_opening_accept(const serve_opening *opening)
{
    int fd = opening->listener >= 0 ? accept(opening->listener, NULL, NULL) : -1;
    if (fd >= 0) {
        fcntl(fd, F_SETFL, O_NONBLOCK);
        switch_on(fd, IPPROTO_TCP, TCP_NODELAY);
    }
    return fd;
}
