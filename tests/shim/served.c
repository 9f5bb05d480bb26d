#include "tests/shim/served.h"

#include "tests/shim/loopback.h"
#include "tests/support/suite.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define SCENARIO SOURCE_DIR "/tests/shim/short-line.yaml"

typedef struct process {
    pid_t pid;
    FILE *output; /* Both of its streams. */
} process;

static process spawn(const char *command, const char *option, const char *url)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    pid_t pid = fork();
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        execl(TRAINCTL, TRAINCTL, command, SCENARIO, option, url, "--json", (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    close(ends[1]);
    return (process){pid, fdopen(ends[0], "r")};
}

static const char *expect_success(process child)
{
    static char text[3000];
    text[fread(text, 1, sizeof text - 1, child.output)] = '\0';
    fclose(child.output);
    int status = 0;
    waitpid(child.pid, &status, 0);
    ck_assert_msg(status == 0 && strstr(text, "\"passed\": true") != NULL, "%s", text);
    return text;
}

static bool forward(int from, int to)
{
    char bytes[256];
    ssize_t count = read(from, bytes, sizeof bytes);
    return count > 0 && send(to, bytes, (size_t)count, MSG_NOSIGNAL) == count;
}

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* Passes one connection's bytes on, until either end hangs up or the time is over. */
static void relay(int listener, int server_port, double duration_s)
{
    struct pollfd knock = {listener, POLLIN, 0};
    ck_assert_msg(poll(&knock, 1, 30000) == 1, "the controller did not connect");
    struct pollfd ends[] = {{accept(listener, NULL, NULL), POLLIN, 0},
                            {socket(AF_INET, SOCK_STREAM, 0), POLLIN, 0}};
    struct sockaddr_in server = {.sin_family = AF_INET,
                                 .sin_port = htons((uint16_t)server_port),
                                 .sin_addr = {htonl(INADDR_LOOPBACK)}};
    ck_assert_int_eq(connect(ends[1].fd, (struct sockaddr *)&server, sizeof server), 0);
    const int yes = 1;
    for (int i = 0; i < 2; i++) {
        setsockopt(ends[i].fd, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    }
    bool open = true;
    for (double until_s = now_s() + duration_s; open && now_s() < until_s;) {
        poll(ends, 2, 10);
        for (int i = 0; i < 2; i++) {
            open = open && (ends[i].revents == 0 || forward(ends[i].fd, ends[1 - i].fd));
        }
    }
    close(ends[0].fd);
    close(ends[1].fd);
}

void served_journey(const char *listen_url, const char *scheme, bool drop)
{
    process server = spawn("serve", "--listen", listen_url);
    char served[200];
    ck_assert_int_eq(fscanf(server.output, "listening on %199s", served), 1);
    int relay_port = 0;
    int listener = loopback_listen(&relay_port);
    char url[256];
    /* Enough slack for a computer that is busy with other tests. */
    if (drop) {
        snprintf(url, sizeof url, "%s:127.0.0.1:%d?slack=300ms", scheme, relay_port);
    } else {
        snprintf(url, sizeof url, "%s?slack=300ms", served);
    }
    process controller = spawn("run", "--link", url);
    if (drop) {
        int server_port = (int)strtol(strrchr(served, ':') + 1, NULL, 10);
        relay(listener, server_port, 1.5);
        relay(listener, server_port, 120);
    }
    const char *results = expect_success(controller);
    ck_assert_msg(strstr(results, "\"arrived\"") != NULL &&
                      strstr(results, "\"reports\": 0") == NULL,
                  "%s", results);
    kill(server.pid, SIGINT);
    expect_success(server);
}
