/* Opens, reads and writes serial ports and sockets. */
#include "shim/linux/port.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { CONNECT_TIMEOUT_MS = 3000, STALE_AFTER_MS = 2000, LENGTH_AT = 4, DATA_AT = 5 };

/* Closes the descriptor, keeps errno, and returns -1. */
static int abandon(int fd)
{
    int cause = errno;
    if (fd >= 0) {
        close(fd);
    }
    errno = cause;
    return -1;
}

static int open_serial(const char *device)
{
    int fd = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct termios line;
    if (fd < 0 || tcgetattr(fd, &line) != 0 || flock(fd, LOCK_EX | LOCK_NB) != 0) {
        return abandon(fd);
    }
    cfmakeraw(&line);
    cfsetspeed(&line, B2400);
    /* The driver's own flow control would let a FIFO's worth of bytes through. */
    line.c_cflag = (line.c_cflag | CSTOPB | CLOCAL | CREAD) & ~(tcflag_t)CRTSCTS;
    /* A garbled byte is dropped: that spoils its dump, where it would have made false reports. */
    line.c_iflag = (line.c_iflag | IGNBRK | IGNPAR | INPCK) & ~(tcflag_t)(IXOFF | IXANY);
    if (tcsetattr(fd, TCSANOW, &line) != 0) {
        return abandon(fd);
    }
    tcflush(fd, TCIFLUSH);
    /* Where it works, this cuts a USB adapter's delay from 16 ms to 1 ms. */
    struct serial_struct details;
    if (ioctl(fd, TIOCGSERIAL, &details) == 0) {
        details.flags |= (int)ASYNC_LOW_LATENCY;
        ioctl(fd, TIOCSSERIAL, &details);
    }
    return fd;
}

shim_cts shim_port_cts(int fd)
{
    /* The count comes first, so that a drop between the two calls cannot pass for a whole pulse. */
    struct serial_icounter_struct counts = {0};
    ioctl(fd, TIOCGICOUNT, &counts);
    int lines = 0;
    return (shim_cts){ioctl(fd, TIOCMGET, &lines) == 0 && (lines & TIOCM_CTS) != 0, counts.cts};
}

static int open_can(const char *interface)
{
    struct sockaddr_can address = {.can_family = AF_CAN};
    address.can_ifindex = (int)if_nametoindex(interface);
    if (address.can_ifindex == 0) {
        errno = ENODEV;
        return -1;
    }
    int fd = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
    if (fd < 0 || bind(fd, (const struct sockaddr *)&address, sizeof address) != 0) {
        return abandon(fd);
    }
    /* Binding to an interface that is down succeeds, and leaves the error for later. */
    errno = shim_port_await_connection(fd, CONNECT_TIMEOUT_MS);
    return errno == 0 ? fd : abandon(fd);
}

static int start_connecting(const shim_port *port)
{
    int fd = socket(port->address.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0) {
        return -1;
    }
    const int yes = 1;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    /* Commands that have waited this long must not reach the trains after all. */
    const int stale_ms = STALE_AFTER_MS;
    setsockopt(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &stale_ms, sizeof stale_ms);
    if (connect(fd, (const struct sockaddr *)&port->address, port->address_size) != 0 &&
        errno != EINPROGRESS) {
        return abandon(fd);
    }
    return fd;
}

int shim_port_await_connection(int fd, int timeout_ms)
{
    struct pollfd wanted = {fd, POLLOUT, 0};
    if (poll(&wanted, 1, timeout_ms) <= 0) {
        return ETIMEDOUT;
    }
    int cause = 0;
    socklen_t size = sizeof cause;
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &cause, &size) == 0 ? cause : 0;
}

int shim_port_reopen(const shim_port *port)
{
    if (port->kind == SHIM_SERIAL) {
        return open_serial(port->name);
    }
    return port->kind == SHIM_SOCKETCAN ? open_can(port->name) : start_connecting(port);
}

static const char *advice_for(const shim_port *port, int cause)
{
    if (port->kind == SHIM_SERIAL) {
        switch (cause) {
        case EACCES:
            return "join the device's group (sudo adduser $USER dialout), and log in again";
        case EBUSY:
        case EWOULDBLOCK: return "another program has the port; close it first";
        case EISDIR:
        case ENOTTY: return "this is not a serial port; look in /dev/serial/by-id";
        default: return "check that the adapter is plugged in, and look in /dev/serial/by-id";
        }
    }
    if (port->kind == SHIM_SOCKETCAN) {
        return "check the name with 'ip link', and bring it up with "
               "'sudo ip link set NAME up type can bitrate 250000'";
    }
    return cause == ECONNREFUSED
               ? "nothing listens there; start the server first, and check the port"
               : "check the address, the cable and any firewall";
}

static int connect_to_any(shim_port *port, const struct addrinfo *found)
{
    for (; found != NULL; found = found->ai_next) {
        memcpy(&port->address, found->ai_addr, found->ai_addrlen);
        port->address_size = found->ai_addrlen;
        int fd = start_connecting(port);
        if (fd >= 0) {
            errno = shim_port_await_connection(fd, CONNECT_TIMEOUT_MS);
            if (errno == 0) {
                return fd;
            }
            abandon(fd);
        }
    }
    return -1;
}

int shim_port_open(shim_port *port, shim_message *error)
{
    struct addrinfo *found = NULL;
    if (port->service[0] != '\0') {
        const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
        int failure = getaddrinfo(port->name, port->service, &hints, &found);
        if (failure != 0) {
            shim_say(error, "%s: cannot find host '%s' (%s); check the name, or give its address",
                     port->url, port->name, gai_strerror(failure));
            return -1;
        }
    }
    int fd = found != NULL ? connect_to_any(port, found) : shim_port_reopen(port);
    int cause = errno;
    if (fd < 0) {
        shim_say(error, "%s: %s; %s", port->url, strerror(cause == EWOULDBLOCK ? EBUSY : cause),
                 advice_for(port, cause));
    }
    if (found != NULL) {
        freeaddrinfo(found);
    }
    return fd;
}

static bool is_passing(int cause)
{
    return cause == EAGAIN || cause == EINTR || cause == ENOBUFS;
}

static bool write_frames(int fd, const uint8_t *bytes, size_t count)
{
    for (; count >= SHIM_FRAME_SIZE; bytes += SHIM_FRAME_SIZE, count -= SHIM_FRAME_SIZE) {
        struct can_frame frame = {.can_dlc = bytes[LENGTH_AT]};
        memcpy(&frame.can_id, bytes, sizeof frame.can_id);
        frame.can_id = ntohl(frame.can_id) | CAN_EFF_FLAG;
        memcpy(frame.data, bytes + DATA_AT, sizeof frame.data);
        if (write(fd, &frame, sizeof frame) < 0 && !is_passing(errno)) {
            return false;
        }
    }
    return true;
}

bool shim_port_write(const shim_port *port, int fd, const uint8_t *bytes, size_t count)
{
    if (port->kind == SHIM_SOCKETCAN) {
        return write_frames(fd, bytes, count);
    }
    ssize_t written =
        port->kind == SHIM_SERIAL ? write(fd, bytes, count) : send(fd, bytes, count, MSG_NOSIGNAL);
    /* Half a frame would shift all the others, so the connection starts afresh. */
    return written < 0 ? is_passing(errno) : (size_t)written == count;
}

static ssize_t read_frames(int fd, uint8_t *bytes, size_t capacity)
{
    size_t count = 0;
    struct can_frame frame;
    while (count + SHIM_FRAME_SIZE <= capacity) {
        ssize_t size = read(fd, &frame, sizeof frame);
        if (size != (ssize_t)sizeof frame) {
            return count > 0 || (size < 0 && is_passing(errno)) ? (ssize_t)count : -1;
        }
        if ((frame.can_id & ~CAN_EFF_MASK) == CAN_EFF_FLAG) {
            uint32_t id = htonl(frame.can_id & CAN_EFF_MASK);
            memcpy(bytes + count, &id, sizeof id);
            bytes[count + LENGTH_AT] = frame.can_dlc;
            memcpy(bytes + count + DATA_AT, frame.data, sizeof frame.data);
            count += SHIM_FRAME_SIZE;
        }
    }
    return (ssize_t)count;
}

ssize_t shim_port_read(const shim_port *port, int fd, uint8_t *bytes, size_t capacity)
{
    if (port->kind == SHIM_SOCKETCAN) {
        return read_frames(fd, bytes, capacity);
    }
    ssize_t count = read(fd, bytes, capacity);
    if (count < 0 && is_passing(errno)) {
        return 0;
    }
    return count > 0 ? count : -1;
}
