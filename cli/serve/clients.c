#include "cli/serve/clients.h"

#include <errno.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>

static bool is_station(const serve_clients *clients)
{
    return clients->opening->address.kind == SERVE_CS3;
}

static bool has_room(const serve_clients *clients)
{
    return SERVE_INBOX_SIZE - clients->inbox_count >= SERVE_FRAME_SIZE;
}

static void watch(int fd, fd_set *watched, int *limit)
{
    if (fd >= 0 && fd < FD_SETSIZE) {
        FD_SET(fd, watched);
        *limit = fd >= *limit ? fd + 1 : *limit;
    }
}

void serve_clients_wait(const serve_clients *clients, tctl_us duration_us)
{
    fd_set watched;
    int limit = 0;
    FD_ZERO(&watched);
    watch(clients->opening->listener, &watched, &limit);
    if (has_room(clients)) {
        watch(clients->opening->datagrams, &watched, &limit);
        watch(clients->opening->pty, &watched, &limit);
        for (size_t i = 0; i < clients->stream_count; i++) {
            watch(clients->streams[i].fd, &watched, &limit);
        }
    }
    duration_us = duration_us > 0 ? duration_us : 0;
    struct timeval timeout = {duration_us / TCTL_SECOND, duration_us % TCTL_SECOND};
    select(limit, &watched, NULL, NULL, &timeout);
}

static void hang_up(serve_clients *clients, size_t index, const char *news)
{
    close(clients->streams[index].fd);
    clients->streams[index] = clients->streams[--clients->stream_count];
    clients->tell(clients->context, news);
}

/* Reads all that there is room for. False once the other end has closed. */
static bool read_stream(serve_clients *clients, serve_stream *stream)
{
    size_t unit = is_station(clients) ? SERVE_FRAME_SIZE : 1;
    while (has_room(clients)) {
        uint8_t *end = &clients->inbox[clients->inbox_count];
        size_t held = stream->partial_count;
        memcpy(end, stream->partial, held);
        ssize_t count =
            read(stream->fd, end + held, SERVE_INBOX_SIZE - clients->inbox_count - held);
        if (count <= 0) {
            return count < 0 && (errno == EAGAIN || errno == EINTR);
        }
        held += (size_t)count;
        stream->partial_count = held % unit;
        memcpy(stream->partial, end + held - held % unit, held % unit);
        clients->inbox_count += held - held % unit;
        clients->anyone_came = true;
    }
    return true;
}

/* A station listens on 15731 and sends to 15730, whichever port a datagram came from. */
static void remember_peer(serve_clients *clients, serve_peer peer)
{
    in_port_t port = htons((uint16_t)(clients->opening->address.port - 1));
    if (peer.address.ss_family == AF_INET6) {
        ((struct sockaddr_in6 *)&peer.address)->sin6_port = port;
    } else {
        ((struct sockaddr_in *)&peer.address)->sin_port = port;
    }
    for (size_t i = 0; i < SERVE_MOST_CLIENTS; i++) {
        const serve_peer *known = &clients->peers[i];
        if (known->size == peer.size && memcmp(&known->address, &peer.address, peer.size) == 0) {
            return;
        }
    }
    clients->peers[clients->next_peer++ % SERVE_MOST_CLIENTS] = peer;
    clients->anyone_came = true;
    clients->tell(clients->context, "a controller is sending over UDP");
}

static void read_datagrams(serve_clients *clients)
{
    for (size_t i = 0; i < SERVE_INBOX_SIZE && has_room(clients); i++) {
        uint8_t frame[SERVE_FRAME_SIZE + 1];
        serve_peer peer = {.size = sizeof peer.address};
        ssize_t count = recvfrom(clients->opening->datagrams, frame, sizeof frame, 0,
                                 (struct sockaddr *)&peer.address, &peer.size);
        if (count < 0) {
            return;
        }
        if (count == SERVE_FRAME_SIZE) {
            memcpy(&clients->inbox[clients->inbox_count], frame, SERVE_FRAME_SIZE);
            clients->inbox_count += SERVE_FRAME_SIZE;
            remember_peer(clients, peer);
        }
    }
}

static void admit(serve_clients *clients, int fd)
{
    if (clients->stream_count == (is_station(clients) ? SERVE_MOST_CLIENTS : 1)) {
        close(fd);
        clients->tell(clients->context, "turned a connection away: the port is in use");
        return;
    }
    clients->streams[clients->stream_count++] = (serve_stream){.fd = fd};
    clients->anyone_came = true;
    clients->tell(clients->context, "a controller has connected");
}

/* One that has left is noticed before a new one is judged, so that it can come straight back. */
void serve_clients_receive(serve_clients *clients)
{
    int newcomer = serve_opening_accept(clients->opening);
    for (size_t i = clients->stream_count; i-- > 0;) {
        if (!read_stream(clients, &clients->streams[i])) {
            hang_up(clients, i, "a controller has disconnected; the railway carries on");
        }
    }
    if (newcomer >= 0) {
        admit(clients, newcomer);
    }
    if (clients->opening->pty >= 0) {
        read_stream(clients, &(serve_stream){.fd = clients->opening->pty});
    }
    if (clients->opening->datagrams >= 0) {
        read_datagrams(clients);
    }
}

void serve_clients_consume(serve_clients *clients, size_t count)
{
    clients->inbox_count -= count;
    memmove(clients->inbox, &clients->inbox[count], clients->inbox_count);
}

void serve_clients_send(serve_clients *clients, const uint8_t *bytes, size_t count)
{
    for (size_t i = clients->stream_count; i-- > 0;) {
        ssize_t sent = send(clients->streams[i].fd, bytes, count, MSG_NOSIGNAL);
        /* After half a frame, every later one would be out of step. */
        if (sent > 0 && is_station(clients) && (size_t)sent % SERVE_FRAME_SIZE != 0) {
            hang_up(clients, i, "dropped a controller that does not read its replies");
        }
    }
    for (size_t i = 0; i < SERVE_MOST_CLIENTS; i++) {
        const serve_peer *peer = &clients->peers[i];
        for (size_t at = 0; peer->size > 0 && at < count; at += SERVE_FRAME_SIZE) {
            sendto(clients->opening->datagrams, &bytes[at], SERVE_FRAME_SIZE, 0,
                   (const struct sockaddr *)&peer->address, peer->size);
        }
    }
    if (clients->opening->pty >= 0) {
        ssize_t written = write(clients->opening->pty, bytes, count);
        (void)written;
    }
}

void serve_clients_close(serve_clients *clients)
{
    while (clients->stream_count > 0) {
        close(clients->streams[--clients->stream_count].fd);
    }
}
