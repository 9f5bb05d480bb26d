/* The frame of a log is walked by hand and jansson reads each value in it. That gives every event
 * its line, and lets pass what a kernel's printf leaves: comments, and a comma too many or few. */
#include "files/log.h"

#include "files/roster.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct reader {
    const char *next;
    const char *end;
    files_position at;
    files_log *log;
    files_error *error;
} reader;

static void move_to(reader *in, const char *place)
{
    for (; in->next < place; in->next++) {
        in->at.line += *in->next == '\n';
    }
}

static const char *past_filler(const char *text)
{
    text += strspn(text, " \t\r\n,");
    while (strncmp(text, "//", 2) == 0) {
        text += strcspn(text, "\n");
        text += strspn(text, " \t\r\n,");
    }
    return text;
}

static const char *find_start(const char *text)
{
    static const char *const keys[] = {"\"train\"", "\"events\""};
    const char *brace = NULL;
    while (*text != '\0') {
        for (size_t i = 0; i < 2 && brace != NULL; i++) {
            if (strncasecmp(text, keys[i], strlen(keys[i])) == 0) {
                return brace;
            }
        }
        if (*text == '{' || *text == '}') {
            brace = *text == '{' ? text : NULL;
        }
        text = past_filler(text + 1);
    }
    return NULL;
}

bool files_is_log(const char *text)
{
    return find_start(past_filler(text)) != NULL;
}

static bool take(reader *in, char mark)
{
    move_to(in, past_filler(in->next));
    bool found = *in->next == mark;
    in->next += found;
    return found;
}

static bool fail_damaged(const reader *in, const char *cause)
{
    if (strchr(in->next, ']') == NULL) {
        return FILES_FAIL(in->error, in->at,
                          "the log is cut off before its closing ']}'; capture it again, or end it "
                          "with ']}' after the last whole event");
    }
    return FILES_FAIL(in->error, in->at, "the log is damaged or cut off here (%s); mend this line",
                      cause);
}

static json_t *read_value(reader *in)
{
    json_error_t fault;
    move_to(in, past_filler(in->next));
    json_t *value = json_loadb(in->next, (size_t)(in->end - in->next),
                               JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &fault);
    if (value == NULL) {
        fail_damaged(in, fault.text);
    } else {
        move_to(in, in->next + fault.position);
    }
    return value;
}

static const json_t *field(json_t *object, const char *name)
{
    for (void *entry = json_object_iter(object); entry != NULL;
         entry = json_object_iter_next(object, entry)) {
        if (strcasecmp(json_object_iter_key(entry), name) == 0) {
            return json_object_iter_value(entry);
        }
    }
    return NULL;
}

static bool read_whole(const reader *in, const json_t *value, const char *name, double least,
                       double most, int64_t *number)
{
    double real = json_number_value(value);
    if (!json_is_number(value) || real < least || real > most || real != floor(real)) {
        return FILES_FAIL(in->error, in->at,
                          "\"%s\" is missing or wrong; give a whole number from "
                          "%.0f to %.0f",
                          name, least, most);
    }
    *number = (int64_t)real;
    return true;
}

static bool read_kind(const reader *in, const char *word, files_log_kind *kind)
{
    static const char *const words[] = {"speed", "sensor", "stop", "stopped"};
    files_guess guess = {.word = word == NULL ? "" : word};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(guess.word, words[i]) == 0) {
            *kind = (files_log_kind)i;
            return true;
        }
        files_guess_offer(&guess, words[i]);
    }
    return FILES_FAIL(in->error, in->at, "unknown \"event\" '%s'; %s", guess.word,
                      files_guess_advice(&guess, "write speed, sensor, stop or stopped"));
}

static bool read_details(const reader *in, json_t *object, files_log_event *event)
{
    if (event->kind == FILES_LOG_SPEED) {
        int64_t step = 0;
        if (!read_whole(in, field(object, "val"), "val", 0, 30, &step)) {
            return false;
        }
        event->step = (int)step % 16; /* 16 more is the same step with the lights on. */
        return event->step <= TCTL_TOP_STEP ||
               FILES_FAIL(in->error, in->at, "15 is a reversal, not a step; give 0 to 14");
    }
    if (event->kind == FILES_LOG_SENSOR) {
        const char *name = json_string_value(field(object, "sensor"));
        if (name == NULL || strlen(name) >= sizeof event->sensor) {
            return FILES_FAIL(in->error, in->at, "\"sensor\" needs a name, such as \"E12\"");
        }
        memcpy(event->sensor, name, strlen(name));
    }
    if (event->kind == FILES_LOG_STOPPED) {
        const json_t *cm = field(object, "distance_cm");
        event->distance_mm = 10 * json_number_value(cm);
        return (json_is_number(cm) && event->distance_mm >= 0 && event->distance_mm <= 1e5) ||
               FILES_FAIL(in->error, in->at, "\"distance_cm\" needs a number from 0 to 10000");
    }
    return true;
}

static bool read_events(reader *in)
{
    if (!take(in, '[')) {
        return fail_damaged(in, "'[' expected");
    }
    bool good = true;
    while (good && !take(in, ']')) {
        files_log *log = in->log;
        log->events = files_grow(log->events, log->count, sizeof *log->events);
        files_log_event *event = &log->events[log->count++];
        event->line = in->at.line;
        json_t *object = read_value(in);
        good = object != NULL &&
               read_kind(in, json_string_value(field(object, "event")), &event->kind) &&
               read_whole(in, field(object, "time"), "time", INT32_MIN, 1e15, &event->ticks) &&
               read_details(in, object, event);
        json_decref(object);
    }
    return good;
}

static bool read_member(reader *in, const char *key, int64_t *loco)
{
    if (key == NULL || !take(in, ':')) {
        return fail_damaged(in, "a key and ':' expected");
    }
    if (strcasecmp(key, "events") == 0) {
        return read_events(in);
    }
    json_t *value = read_value(in);
    bool good = value != NULL && (strcasecmp(key, "train") != 0 ||
                                  read_whole(in, value, "train", 1, FILES_LOCO_MAX_ID, loco));
    json_decref(value);
    return good;
}

static bool read_log(reader *in)
{
    files_position start = in->at;
    size_t first = in->log->count;
    int64_t loco = 0;
    bool good = true;
    while (good && !take(in, '}')) {
        json_t *key = read_value(in);
        good = key != NULL && read_member(in, json_string_value(key), &loco);
        json_decref(key);
    }
    for (size_t i = first; i < in->log->count; i++) {
        in->log->events[i].loco = (uint16_t)loco;
    }
    return good && (loco != 0 ||
                    FILES_FAIL(in->error, start, "this log names no loco; add \"train\": NUMBER"));
}

bool files_log_parse(const char *path, const char *text, files_log *log, files_error *error)
{
    *log = (files_log){0};
    reader in = {text, text + strlen(text), {path, 1, 0}, log, error};
    const char *start = find_start(past_filler(text));
    bool good = start != NULL ||
                FILES_FAIL(error, files_in(path),
                           "this is not a sensor log, which starts {\"train\": N, \"events\": [");
    while (good && start != NULL) {
        move_to(&in, start + 1);
        good = read_log(&in);
        start = find_start(past_filler(in.next));
    }
    if (!good) {
        free(log->events);
        *log = (files_log){0};
    }
    return good;
}
