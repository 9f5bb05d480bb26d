/* The four kinds of port that a link may use. */
#ifndef SHIM_LINUX_PORT_H
#define SHIM_LINUX_PORT_H

#include "shim/linux/link.h"

#include <linux/can.h>
#include <sys/socket.h>

enum { SHIM_FRAME_SIZE = 13 };

typedef enum shim_port_kind { SHIM_SERIAL, SHIM_TCP, SHIM_CS3, SHIM_SOCKETCAN } shim_port_kind;

typedef struct shim_port {
    shim_port_kind kind;
    char url[200];
    char name[200]; /* A device, a host or an interface. */
    char service[8];
    tctl_us slack_us;
    struct sockaddr_storage address; /* The one that answered, so that none is looked up later. */
    socklen_t address_size;
} shim_port;

bool shim_port_parse(const char *url, shim_port *port, shim_message *error);

/** A non-blocking descriptor, or -1. It waits a few seconds for a host. */
int shim_port_open(shim_port *port, shim_message *error);

/** The same for a port that has been open before, at once: a socket may still be connecting. */
int shim_port_reopen(const shim_port *port);

/** Waits up to `timeout_ms` for a socket to connect. Returns 0 or an errno. */
int shim_port_await_connection(int fd, int timeout_ms);

/** False if the port is broken. Bytes for which there is no room are lost. */
bool shim_port_write(const shim_port *port, int fd, const uint8_t *bytes, size_t count);

/** The number of bytes read, which may be 0; or -1 if the port is broken. */
ssize_t shim_port_read(const shim_port *port, int fd, uint8_t *bytes, size_t capacity);

typedef struct shim_cts {
    bool asserted;
    int changes; /* Since the port was opened; 0 if its driver does not count them. */
} shim_cts;

shim_cts shim_port_cts(int fd);
tctl_protocol shim_port_protocol(const shim_port *port);

/** What to check when nothing answers. */
const char *shim_port_silence_advice(const shim_port *port);

/** Fills in the message, and returns false. */
bool shim_say(shim_message *message, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
