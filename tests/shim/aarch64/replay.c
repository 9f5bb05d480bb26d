/* Replays a recording from standard input with the library and libc alone, so that it builds for
 * another processor with no other cross libraries. The layout and the roster are compiled in. */
#include "trainctl/record.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const tctl_layout trainctl_layout;
extern const tctl_roster trainctl_roster;

static char line[1 << 20];
static int64_t memory[1 << 18];
static int64_t router_memory[1 << 16];

/* What follows `"key": ` in the head's JSON. */
static const char *value_of(const char *json, const char *key)
{
    char pattern[64];
    snprintf(pattern, sizeof pattern, "\"%s\": ", key);
    const char *found = strstr(json, pattern);
    return found == NULL ? "" : found + strlen(pattern);
}

static long long number_of(const char *json, const char *key)
{
    return strtoll(value_of(json, key), NULL, 10);
}

static bool create(const char *head, tctl_controller **controller)
{
    tctl_config config = tctl_default_config(&trainctl_layout);
    config.protocol = strncmp(value_of(head, "protocol"), "\"can", 4) == 0 ? TCTL_PROTOCOL_CAN
                                                                           : TCTL_PROTOCOL_6051;
    config.guarded_turnouts = *value_of(head, "guarded") == 't';
    config.max_trains = (uint16_t)number_of(head, "max_trains");
    config.roam_key = strtoull(value_of(head, "roam_key") + 1, NULL, 16);
    bool sound = tctl_create(&config, memory, sizeof memory, 0, controller) == TCTL_OK;
    for (const char *at = strstr(head, "{\"id\": "); sound && at != NULL;
         at = strstr(at + 1, "{\"id\": ")) {
        tctl_train_spec train = {
            .id = (tctl_train_id)number_of(at, "id"),
            .loco = tctl_roster_find(&trainctl_roster, (uint16_t)number_of(at, "loco")),
            .length_um = number_of(at, "length_um"),
            .at = {(tctl_edge_id)number_of(at, "edge"), number_of(at, "offset_um")},
            .known = true};
        sound = tctl_add_train(*controller, &train) == TCTL_OK;
    }
    return sound;
}

static void receive(tctl_controller *controller, tctl_us time_us, const char *hex)
{
    uint8_t bytes[1024];
    size_t count = 0;
    for (; count < sizeof bytes && hex[0] != '\n'; hex += 2) {
        bytes[count++] = (uint8_t)strtoul((const char[]){hex[0], hex[1], '\0'}, NULL, 16);
    }
    tctl_receive(controller, time_us, bytes, count);
}

/* False if the controller does something other than the record in `line` says. */
static bool play(const tctl_console *console)
{
    char *rest = NULL;
    tctl_us time_us = strtoll(line, &rest, 10);
    char buffer[TCTL_REPLY_SIZE];
    tctl_text text = tctl_text_in(buffer, sizeof buffer);
    if (rest[1] == TCTL_RECORD_RECEIVED) {
        receive(console->controller, time_us, rest + 3);
    } else if (rest[1] == TCTL_RECORD_COMMAND) {
        tctl_console_line(console, rest + 3, time_us, &text);
    } else if (rest[1] == TCTL_RECORD_STEPPED) {
        tctl_output output = tctl_step(console->controller, time_us);
        tctl_record(time_us, TCTL_RECORD_STEPPED, output.bytes, output.count, &text);
        return strcmp(buffer, line) == 0;
    }
    return true;
}

int main(void)
{
    tctl_console console = {
        NULL, &trainctl_roster,
        tctl_router_init(&trainctl_layout, router_memory, sizeof router_memory)};
    long number = 0;
    while (fgets(line, sizeof line, stdin) != NULL) {
        number++;
        if (number == 2 ? !create(line, &console.controller) : number > 2 && !play(&console)) {
            printf("first difference at line %ld\n", number);
            return EXIT_FAILURE;
        }
    }
    printf("%ld lines replayed byte for byte\n", number);
    return number > 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
