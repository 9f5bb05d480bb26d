#include "trainctl/record.h"

#include "console/print.h"
#include "trainctl/version.h"

static void print_json_string(tctl_text *text, const char *key, const char *string)
{
    tctl_print(text, "\"%s\": \"", key);
    for (; *string != '\0'; string++) {
        tctl_print(text, "%s%c", *string == '"' || *string == '\\' ? "\\" : "",
                   (uint8_t)*string < ' ' ? '?' : *string);
    }
    tctl_print(text, "\", ");
}

void tctl_record_head(const tctl_config *config, const char *roster_name, tctl_text *text)
{
    tctl_print(text, TCTL_RECORDING_MAGIC "%d\n{", TCTL_RECORDING_FORMAT);
    print_json_string(text, "version", TCTL_VERSION);
    print_json_string(text, "track", config->layout->name);
    print_json_string(text, "roster", roster_name);
    print_json_string(text, "protocol", config->protocol == TCTL_PROTOCOL_CAN ? "can" : "6051");
    tctl_print(text, "\"roam_key\": \"");
    for (unsigned shift = 64; shift > 0; shift -= 8) {
        tctl_print_hex(text, (uint8_t)(config->roam_key >> (shift - 8)));
    }
    tctl_print(text,
               "\", \"guarded\": %s, \"max_trains\": %d, \"whole_routes\": %s, "
               "\"link_slack_us\": %lld}\n",
               config->guarded_turnouts ? "true" : "false", config->max_trains,
               config->whole_routes ? "true" : "false", (long long)config->link_slack_us);
}

void tctl_record(tctl_us time_us, tctl_record_kind kind, const void *data, size_t size,
                 tctl_text *text)
{
    const uint8_t *bytes = data;
    tctl_print(text, "%lld %c%s", (long long)time_us, (char)kind, size > 0 ? " " : "");
    for (size_t i = 0; i < size; i++) {
        if (kind == TCTL_RECORD_COMMAND) {
            tctl_print(text, "%c", bytes[i] == '\r' ? ' ' : bytes[i]);
        } else {
            tctl_print_hex(text, bytes[i]);
        }
    }
    tctl_print(text, "\n");
}
