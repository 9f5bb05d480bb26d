/* The controllers at an opening, and the bytes to and from them.
 *
 * A 6051 has one controller at a time, and a second is turned away. A station has several, over TCP
 * and UDP, and each hears every reply. */
#ifndef CLI_SERVE_CLIENTS_H
#define CLI_SERVE_CLIENTS_H

#include "cli/serve/opening.h"

#include <sys/socket.h>

#define SERVE_FRAME_SIZE 13U
#define SERVE_MOST_CLIENTS 8U
#define SERVE_INBOX_SIZE 4096U

typedef struct serve_stream {
    int fd;
    size_t partial_count; /**< Of a CAN frame that is not yet whole. */
    uint8_t partial[SERVE_FRAME_SIZE];
} serve_stream;

typedef struct serve_peer {
    struct sockaddr_storage address;
    socklen_t size; /**< 0 if there is no peer here. */
} serve_peer;

/** Starts zeroed, apart from the first three fields. */
typedef struct serve_clients {
    const serve_opening *opening;
    void (*tell)(void *context, const char *news);
    void *context;
    serve_stream streams[SERVE_MOST_CLIENTS];
    size_t stream_count;
    serve_peer peers[SERVE_MOST_CLIENTS];
    size_t next_peer;
    bool anyone_came;
    /** What has come in, in whole frames. While it is full, senders have to wait. */
    uint8_t inbox[SERVE_INBOX_SIZE];
    size_t inbox_count;
} serve_clients;

/** Sleeps until something comes in, a signal arrives or the time is up. */
void serve_clients_wait(const serve_clients *clients, tctl_us duration_us);

/** Takes in connections and bytes, without blocking. */
void serve_clients_receive(serve_clients *clients);

/** Removes the oldest bytes from the inbox. */
void serve_clients_consume(serve_clients *clients, size_t count);

/** CAN goes in whole frames. A controller that does not read loses bytes, or its connection. */
void serve_clients_send(serve_clients *clients, const uint8_t *bytes, size_t count);

void serve_clients_close(serve_clients *clients);

#endif
