/* Joins a CAN interface to `trainctl serve --listen cs3:` on this machine, as a Central Station
 * joins its bus to its network. It shares no code with the shim. Usage: bridge INTERFACE */
#include <arpa/inet.h>
#include <linux/can.h>
#include <net/if.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { STATION_PORT = 15731, FRAME_SIZE = 13 };

static bool to_server(int bus, int server)
{
    struct can_frame frame;
    if (read(bus, &frame, sizeof frame) != (ssize_t)sizeof frame) {
        return true; /* The interface is down for a while. */
    }
    uint32_t id = frame.can_id & CAN_EFF_MASK;
    uint8_t bytes[FRAME_SIZE] = {(uint8_t)(id >> 24U), (uint8_t)(id >> 16U), (uint8_t)(id >> 8U),
                                 (uint8_t)id, frame.can_dlc};
    memcpy(bytes + 5, frame.data, sizeof frame.data);
    return (frame.can_id & CAN_EFF_FLAG) != 0 && write(server, bytes, sizeof bytes) == FRAME_SIZE;
}

static bool to_bus(int server, int bus)
{
    uint8_t bytes[FRAME_SIZE];
    if (recv(server, bytes, sizeof bytes, MSG_WAITALL) != FRAME_SIZE) {
        return false;
    }
    struct can_frame frame = {.can_id = CAN_EFF_FLAG, .can_dlc = bytes[4]};
    for (unsigned i = 0; i < 4; i++) {
        frame.can_id |= (uint32_t)bytes[i] << (24 - 8 * i);
    }
    memcpy(frame.data, bytes + 5, sizeof frame.data);
    send(bus, &frame, sizeof frame, 0); /* It is lost if the interface is down. */
    return true;
}

int main(int argc, char **argv)
{
    const struct sockaddr_can interface = {.can_family = AF_CAN,
                                           .can_ifindex = (int)if_nametoindex(argv[argc - 1])};
    const struct sockaddr_in station = {.sin_family = AF_INET,
                                        .sin_port = htons(STATION_PORT),
                                        .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int bus = socket(PF_CAN, SOCK_RAW, CAN_RAW);
    int server = socket(AF_INET, SOCK_STREAM, 0);
    const int yes = 1;
    if (bind(bus, (const struct sockaddr *)&interface, sizeof interface) != 0 ||
        connect(server, (const struct sockaddr *)&station, sizeof station) != 0 ||
        setsockopt(server, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes) != 0) {
        perror("bridge");
        return 1;
    }
    struct pollfd ends[] = {{bus, POLLIN, 0}, {server, POLLIN, 0}};
    while (poll(ends, 2, -1) > 0 && (ends[0].revents == 0 || to_server(bus, server)) &&
           (ends[1].revents == 0 || to_bus(server, bus))) {
    }
    return 0;
}
