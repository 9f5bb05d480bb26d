#include "tests/faults/play.h"

#include "cli/run/open.h"

#include <stdlib.h>

void play_begin(play *self, const char *text, run_options options)
{
    files_error error;
    self->run = NULL;
    self->scenario = files_scenario_parse("case.yaml", text, NULL, &error);
    if (self->scenario != NULL && run_check(self->scenario, false, &error)) {
        options.seed += self->scenario->seed;
        self->run = run_create(self->scenario, &options, &error);
    }
    if (self->run == NULL) {
        fprintf(stderr, "%s\n", error.message);
        abort();
    }
}

void play_end(play *self)
{
    run_destroy(self->run);
    files_scenario_free(self->scenario);
}

void play_for(play *self, tctl_us duration_us)
{
    tctl_us until_us = run_now_us(self->run) + duration_us;
    while (run_now_us(self->run) < until_us && !run_has_ended(self->run)) {
        run_advance(self->run, until_us);
    }
}

const char *play_say(play *self, const char *line)
{
    tctl_text reply = tctl_text_in(self->reply, sizeof self->reply);
    run_command(self->run, line, &reply);
    return self->reply;
}
