/* A run's log, and its list of failures. */
#include "cli/run/state.h"

#include <string.h>

/* How much of `text` goes into one entry: a line, or as many of its words as fit. */
static size_t entry_length(const char *text, size_t room)
{
    size_t length = strcspn(text, "\n");
    if (length <= room) {
        return length;
    }
    length = room;
    while (length > 0 && text[length] != ' ') {
        length--;
    }
    return length > 0 ? length : room;
}

static void log_lines(run *self, run_log_entry entry, const char *text)
{
    run_list *ring = &self->lists[RUN_LOG];
    size_t capacity = self->options.log_capacity;
    while (self->logs && *text != '\0') {
        entry.time_us = self->state.now_us;
        size_t length = entry_length(text, sizeof entry.text - 1);
        memcpy(entry.text, text, length);
        entry.text[length] = '\0';
        text += length + (text[length] == '\n' || text[length] == ' ');
        if (ring->count < capacity) {
            run_list_add(ring);
        }
        if (capacity > 0) {
            ((run_log_entry *)ring->items)[self->state.log_count % capacity] = entry;
        }
        self->state.log_count++;
        if (self->options.on_log != NULL) {
            self->options.on_log(self->options.context, &entry);
        }
    }
}

void run_log(run *self, run_log_kind kind, tctl_train_id train, const char *text)
{
    log_lines(self, (run_log_entry){.kind = kind, .train = train}, text);
}

void run_log_notice(run *self, const char *text)
{
    run_log_entry entry = {
        .kind = RUN_LOG_FAILURE, .train = TCTL_NONE, .tolerated = true, .notice = true};
    log_lines(self, entry, text);
}

uint64_t run_log_count(const run *self)
{
    return self->state.log_count;
}

const run_log_entry *run_log_at(const run *self, uint64_t index)
{
    const run_list *ring = &self->lists[RUN_LOG];
    if (index >= self->state.log_count || self->state.log_count - index > ring->count) {
        return NULL;
    }
    return (const run_log_entry *)ring->items + index % self->options.log_capacity;
}

void run_fail(run *self, run_failure_kind kind, run_origin origin, const char *message)
{
    run_log_entry entry = {
        .kind = RUN_LOG_FAILURE, .train = TCTL_NONE, .tolerated = origin.tolerated};
    log_lines(self, entry, message);
    if (origin.tolerated) {
        return;
    }
    self->state.failed = true;
    if (self->lists[RUN_FAILURES].count < RUN_MOST_LISTED) {
        run_failure *failure = run_list_add(&self->lists[RUN_FAILURES]);
        *failure = (run_failure){.kind = kind, .time_us = self->state.now_us, .line = origin.line};
        snprintf(failure->message, sizeof failure->message, "%s", message);
    }
}
