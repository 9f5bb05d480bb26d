/* Where `serve` listens: the value of --listen. */
#ifndef CLI_SERVE_ADDRESS_H
#define CLI_SERVE_ADDRESS_H

#include "files/error.h"
#include "trainctl/track.h"

typedef enum serve_kind { SERVE_TCP, SERVE_PTY, SERVE_CS3 } serve_kind;

#define SERVE_NAME_SIZE 256

typedef struct serve_address {
    serve_kind kind;
    char name[SERVE_NAME_SIZE]; /**< The host; or the path of a link to the pty, or nothing. */
    uint16_t port;              /**< 0 for any that is free. */
} serve_address;

/** Reads `tcp:[HOST][:PORT]`, `cs3:[HOST][:PORT]` or `pty:[LINK]`. A number alone is a port. */
bool serve_address_parse(const char *url, serve_address *address, files_error *error);

static inline tctl_protocol serve_protocol(const serve_address *address)
{
    return address->kind == SERVE_CS3 ? TCTL_PROTOCOL_CAN : TCTL_PROTOCOL_6051;
}

#endif
