#include "cli/serve/address.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define LOOPBACK "127.0.0.1"

static const struct {
    const char *name;
    uint16_t port;
} schemes[] = {[SERVE_TCP] = {"tcp", 3018}, [SERVE_PTY] = {"pty", 0}, [SERVE_CS3] = {"cs3", 15731}};

static bool is_number(const char *text)
{
    return text[0] != '\0' && text[strspn(text, DIGITS)] == '\0';
}

static bool parse_host(const char *url, const char *text, serve_address *address,
                       files_error *error)
{
    const char *bracket = text[0] == '[' ? strchr(text, ']') : NULL;
    const char *host = bracket != NULL ? text + 1 : text;
    size_t length = bracket != NULL ? (size_t)(bracket - host) : strcspn(host, ":");
    const char *port = host + length + (bracket != NULL);
    port += port[0] == ':';
    if (is_number(text)) {
        length = 0;
        port = text;
    }
    if (port[0] != '\0') {
        unsigned long number = strtoul(port, NULL, 10);
        if (!is_number(port) || number > UINT16_MAX) {
            return FILES_FAIL(error, files_in(NULL),
                              "--listen %s: '%s' is not a port; give a number up to 65535, or 0 "
                              "for any that is free",
                              url, port);
        }
        address->port = (uint16_t)number;
    }
    snprintf(address->name, sizeof address->name, "%.*s",
             length > 0 ? (int)length : SERVE_NAME_SIZE, length > 0 ? host : LOOPBACK);
    return true;
}

bool serve_address_parse(const char *url, serve_address *address, files_error *error)
{
    if (strlen(url) >= sizeof address->name) {
        return FILES_FAIL(error, files_in(NULL),
                          "--listen %.40s...: that is over %d characters; use a shorter name", url,
                          SERVE_NAME_SIZE - 1);
    }
    size_t length = strcspn(url, ":");
    const char *rest = url + length + (url[length] == ':');
    for (size_t i = 0; i < sizeof schemes / sizeof *schemes; i++) {
        if (length != strlen(schemes[i].name) || strncmp(url, schemes[i].name, length) != 0) {
            continue;
        }
        *address = (serve_address){.kind = (serve_kind)i, .port = schemes[i].port};
        if (address->kind != SERVE_PTY) {
            return parse_host(url, rest + (strncmp(rest, "//", 2) == 0 ? 2 : 0), address, error);
        }
        snprintf(address->name, sizeof address->name, "%s", rest);
        return true;
    }
    return FILES_FAIL(error, files_in(NULL),
                      "--listen %s: unknown kind of port; use tcp:HOST:PORT, cs3:HOST:PORT or "
                      "pty:LINK, where all after the first colon may be left out",
                      url);
}
