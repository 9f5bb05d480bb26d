/* The sockets or the pseudo-terminal at an address. */
#ifndef CLI_SERVE_OPENING_H
#define CLI_SERVE_OPENING_H

#include "cli/serve/address.h"

/** No descriptor blocks, and one that does not apply is -1. */
typedef struct serve_opening {
    serve_address address; /**< With the port that it really got. */
    int listener;
    int datagrams;
    int pty;
    int pty_slave; /**< Kept open, so that the pty outlives each of its users. */
    char pty_path[SERVE_NAME_SIZE];
    bool has_link;
    char url[SERVE_NAME_SIZE + 16]; /**< What a controller gives to --link. */
} serve_opening;

/** Either way, serve_opening_close() releases it. */
bool serve_opening_open(serve_opening *opening, const serve_address *address, files_error *error);
void serve_opening_close(serve_opening *opening);

/** A new connection, or -1 if none waits. */
int serve_opening_accept(const serve_opening *opening);

#endif
