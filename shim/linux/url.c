/* Reads a link's URL. */
#include "shim/linux/port.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SLACK_MS = 5000 };

static const struct scheme {
    const char *prefix;
    const char *service;
    tctl_us slack_us;
    const char *example;
    const char *silence_advice;
} schemes[] = {
    [SHIM_SERIAL] = {"serial:", "", TCTL_MS(60), "serial:/dev/ttyUSB0",
                     "check that the 6051 and its control unit have power, and that the cable "
                     "has TX and RX the right way round"},
    /* MarklinSim answers after 100 ms. */
    [SHIM_TCP] = {"tcp:", "3018", TCTL_MS(80), "tcp:localhost:3018",
                  "check that the server speaks the 6051's bytes, and has no other client"},
    [SHIM_CS3] = {"cs3:", "15731", TCTL_MS(40), "cs3:192.168.1.20",
                  "check that the Central Station has finished starting, and that its CAN gateway "
                  "is switched on"},
    [SHIM_SOCKETCAN] = {"socketcan:", "", TCTL_MS(20), "socketcan:can0",
                        "check the bit rate (250000), CAN high and low, the termination, and that "
                        "the station has power"},
};

bool shim_say(shim_message *message, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message->text, sizeof message->text, format, arguments);
    va_end(arguments);
    return false;
}

tctl_protocol shim_port_protocol(const shim_port *port)
{
    return port->kind == SHIM_CS3 || port->kind == SHIM_SOCKETCAN ? TCTL_PROTOCOL_CAN
                                                                  : TCTL_PROTOCOL_6051;
}

const char *shim_port_silence_advice(const shim_port *port)
{
    return schemes[port->kind].silence_advice;
}

static bool cut_option(shim_port *port, shim_message *error)
{
    static const char slack[] = "?slack=";
    char *option = strchr(port->name, '?');
    if (option == NULL) {
        return true;
    }
    char *unit = option;
    long slack_ms =
        strncmp(option, slack, strlen(slack)) == 0 ? strtol(option + strlen(slack), &unit, 10) : -1;
    if (slack_ms < 0 || slack_ms > MOST_SLACK_MS || strcmp(unit, "ms") != 0) {
        return shim_say(error, "%s: '%s' is not an option; write ?slack=250ms, with up to 5000ms",
                        port->url, option);
    }
    port->slack_us = TCTL_MS(slack_ms);
    *option = '\0';
    return true;
}

/* HOST, HOST:PORT, [IPV6] or [IPV6]:PORT. */
static bool cut_service(shim_port *port, shim_message *error)
{
    char *bracket = port->name[0] == '[' ? strchr(port->name, ']') : NULL;
    char *colon = strchr(bracket != NULL ? bracket : port->name, ':');
    if (colon != NULL) {
        char *end = NULL;
        long number = strtol(colon + 1, &end, 10);
        if (*end != '\0' || number < 1 || number > UINT16_MAX) {
            return shim_say(error, "%s: '%s' is not a port; give a number from 1 to 65535",
                            port->url, colon + 1);
        }
        (void)snprintf(port->service, sizeof port->service, "%ld", number);
        *colon = '\0';
    }
    if (bracket != NULL) {
        *bracket = '\0';
        memmove(port->name, port->name + 1, (size_t)(bracket - port->name));
    }
    return true;
}

static bool parse_rest(shim_port *port, const struct scheme *scheme, shim_message *error)
{
    const char *rest = port->url + strlen(scheme->prefix);
    rest += strncmp(rest, "//", 2) == 0 ? 2 : 0;
    memmove(port->name, rest, strlen(rest) + 1);
    (void)snprintf(port->service, sizeof port->service, "%s", scheme->service);
    port->slack_us = scheme->slack_us;
    if (!cut_option(port, error) || (port->service[0] != '\0' && !cut_service(port, error))) {
        return false;
    }
    return port->name[0] != '\0' ||
           shim_say(error, "%s: the link does not say where to; write it like %s", port->url,
                    scheme->example);
}

bool shim_port_parse(const char *url, shim_port *port, shim_message *error)
{
    *port = (shim_port){0};
    if (strlen(url) >= sizeof port->url) {
        return shim_say(error, "%.40s...: a link has at most %zu characters; use a shorter name",
                        url, sizeof port->url - 1);
    }
    memcpy(port->url, url, strlen(url) + 1);
    for (size_t i = 0; i < sizeof schemes / sizeof schemes[0]; i++) {
        if (strncmp(url, schemes[i].prefix, strlen(schemes[i].prefix)) == 0) {
            port->kind = (shim_port_kind)i;
            return parse_rest(port, &schemes[i], error);
        }
    }
    return shim_say(error,
                    "%s: not a link; use serial:/dev/ttyUSB0, tcp:HOST:3018, cs3:HOST or "
                    "socketcan:can0",
                    url);
}
