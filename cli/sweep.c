#include "cli/sweep.h"

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "cli/report/json.h"
#include "cli/report/summary.h"
#include "cli/run/open.h"
#include "files/json.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* How many finished runs may wait, per job, for an earlier one that is slow. */
#define SLOTS_PER_JOB 16
/* How far a run goes between two looks for an interrupt. */
#define CHUNK_US (20 * TCTL_SECOND)
#define BAR_WIDTH 30
#define BAR_PERIOD_S 0.2

typedef struct slot {
    json_t *result; /**< NULL until its run is finished. */
    run_totals totals;
} slot;

typedef struct sweep {
    const cli_arguments *arguments;
    const files_scenario *scenario;
    sweep_seeds seeds;
    uint64_t count;
    size_t slot_count;
    bool shows_bar;
    double started_s;
    /* The lock guards all below. */
    pthread_mutex_t lock;
    pthread_cond_t moved_on;
    uint64_t taken;
    uint64_t printed;
    slot *slots;
    sweep_summary summary;
    bool broken;
    files_error error;
    bool bar_is_drawn;
    double bar_s;
} sweep;

static void write_shell_word(FILE *stream, const char *word)
{
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:";
    if (word[0] != '\0' && word[strspn(word, plain)] == '\0') {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word != '\0'; word++) {
        fputs(*word == '\'' ? "'\\''" : (char[]){*word, '\0'}, stream);
    }
    fputc('\'', stream);
}

static json_t *replay_command(const cli_arguments *arguments, uint64_t seed)
{
    static const char *const overrides[] = {"track", "world", "protocol", "turnouts"};
    files_draft draft;
    FILE *stream = files_draft_open(&draft);
    fputs(arguments->operands[0][0] == '-' ? "trainctl run ./" : "trainctl run ", stream);
    write_shell_word(stream, arguments->operands[0]);
    fprintf(stream, " --seed %" PRIu64, seed);
    for (size_t i = 0; i < sizeof overrides / sizeof *overrides; i++) {
        if (cli_flag(arguments, overrides[i])) {
            fprintf(stream, " --%s ", overrides[i]);
            write_shell_word(stream, cli_value(arguments, overrides[i]));
        }
    }
    char *text = files_draft_close(&draft);
    json_t *command = files_json_text(text);
    free(text);
    return command;
}

json_t *sweep_result_of(const cli_arguments *arguments, run *finished)
{
    const run_results *results = run_results_so_far(finished);
    bool simulated = run_world(finished) != NULL;
    json_t *result = report_json(run_scenario(finished), results, simulated);
    if (!results->passed && simulated) {
        json_object_set_new(result, "replay", replay_command(arguments, results->seed));
    }
    return result;
}

static bool parse_range(const char *text, sweep_seeds *seeds)
{
    const char *rest = run_parse_seed(text, &seeds->first);
    seeds->last = seeds->first;
    if (rest != NULL && strncmp(rest, "..", 2) == 0) {
        rest = run_parse_seed(rest + 2, &seeds->last);
    }
    return rest != NULL && *rest == '\0' && seeds->first <= seeds->last;
}

static bool parse_shard(const char *text, sweep_seeds *seeds)
{
    const char *rest = run_parse_seed(text, &seeds->shard);
    rest = rest != NULL && *rest == '/' ? run_parse_seed(rest + 1, &seeds->shard_count) : NULL;
    if (rest == NULL || *rest != '\0' || seeds->shard_count == 0) {
        return false;
    }
    /* Some job schedulers count from 0, and others from 1. */
    seeds->shard = seeds->shard == 0 ? seeds->shard_count : seeds->shard;
    return seeds->shard <= seeds->shard_count;
}

static double clock_s(void)
{
    return (double)cli_clock_us() / 1e6;
}

static void clear_bar(sweep *self)
{
    if (self->bar_is_drawn) {
        fputs("\r\033[K", stderr);
        self->bar_is_drawn = false;
    }
}

static void draw_bar(sweep *self)
{
    double now_s = self->shows_bar ? clock_s() : 0;
    if (now_s < self->bar_s + BAR_PERIOD_S || self->printed == 0) {
        return;
    }
    self->bar_s = now_s;
    self->bar_is_drawn = true;
    double done = (double)self->printed / (double)self->count;
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '#', (size_t)(done * BAR_WIDTH));
    fprintf(stderr, "\r[%-*s] %" PRIu64 "/%" PRIu64 ", %" PRIu64 " failed, %.0f s left\033[K",
            BAR_WIDTH, bar, self->printed, self->count, self->summary.failed_count,
            (now_s - self->started_s) * (1 - done) / done);
}

static void print_slot(sweep *self, slot *next)
{
    if (self->summary.json || self->summary.run_count == 0 ||
        !json_is_true(json_object_get(next->result, "passed"))) {
        clear_bar(self);
    }
    summary_add(&self->summary, next->result, &next->totals);
    json_decref(next->result);
    next->result = NULL;
}

/* The result of run number `index`; NULL if it was interrupted or could not start. */
static json_t *run_one(sweep *self, uint64_t index, run_totals *totals)
{
    const sweep_seeds *seeds = &self->seeds;
    uint64_t skipped = seeds->shard_count ? seeds->shard - 1 + index * seeds->shard_count : index;
    run_options options = {.seed = seeds->first + skipped, .list_journeys = self->summary.json};
    files_error error;
    run *one = run_create(self->scenario, &options, &error);
    if (one == NULL) {
        pthread_mutex_lock(&self->lock);
        self->broken = true;
        self->error = error;
        pthread_mutex_unlock(&self->lock);
        return NULL;
    }
    while (!run_has_ended(one) && !cli_interrupted()) {
        run_advance(one, run_now_us(one) + CHUNK_US);
    }
    json_t *result = run_has_ended(one) ? sweep_result_of(self->arguments, one) : NULL;
    if (result != NULL && seeds->shard_count > 0) {
        json_object_set_new(result, "shard",
                            json_pack("{s:I, s:I, s:I, s:I}", "index", (json_int_t)seeds->shard,
                                      "count", (json_int_t)seeds->shard_count, "first_seed",
                                      (json_int_t)seeds->first, "last_seed",
                                      (json_int_t)seeds->last));
    }
    *totals = run_results_so_far(one)->totals;
    run_destroy(one);
    return result;
}

static void *work(void *context)
{
    sweep *self = context;
    pthread_mutex_lock(&self->lock);
    while (self->taken < self->count && !self->broken && !cli_interrupted()) {
        if (self->taken >= self->printed + self->slot_count) {
            pthread_cond_wait(&self->moved_on, &self->lock);
            continue;
        }
        uint64_t index = self->taken++;
        slot *mine = &self->slots[index % self->slot_count];
        pthread_mutex_unlock(&self->lock);
        json_t *result = run_one(self, index, &mine->totals);
        pthread_mutex_lock(&self->lock);
        mine->result = result;
        while (self->slots[self->printed % self->slot_count].result != NULL) {
            print_slot(self, &self->slots[self->printed++ % self->slot_count]);
        }
        draw_bar(self);
        pthread_cond_broadcast(&self->moved_on);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static void run_jobs(sweep *self, size_t jobs)
{
    pthread_t *threads = files_allocate(jobs, sizeof *threads);
    size_t started = 0;
    /* jansson seeds its tables on first use, which is not safe in threads. */
    json_object_seed(0);
    while (started + 1 < jobs && pthread_create(&threads[started], NULL, work, self) == 0) {
        started++;
    }
    work(self);
    for (size_t i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
    }
    free(threads);
    /* After an interrupt, finished runs may lie beyond one that is not. */
    for (; self->printed < self->taken; self->printed++) {
        slot *next = &self->slots[self->printed % self->slot_count];
        if (next->result != NULL) {
            print_slot(self, next);
        }
    }
    clear_bar(self);
}

static bool read_seeds(const cli_arguments *arguments, sweep *self)
{
    const char *range = cli_value(arguments, "seeds");
    const char *shard = cli_value(arguments, "shard");
    sweep_seeds *seeds = &self->seeds;
    if (range == NULL) {
        cli_bad_input(arguments, "--shard divides a sweep; give --seeds too");
        return false;
    }
    if (!parse_range(range, seeds)) {
        cli_bad_input(arguments, "--seeds '%s': give the first and the last seed, as in 1..500",
                      range);
        return false;
    }
    if (shard != NULL && !parse_shard(shard, seeds)) {
        cli_bad_input(arguments, "--shard '%s': give this shard and their number, as in 2/8",
                      shard);
        return false;
    }
    self->count = seeds->last - seeds->first + 1;
    if (shard != NULL) {
        self->count = (self->count + seeds->shard_count - seeds->shard) / seeds->shard_count;
    }
    return true;
}

static int conclude(sweep *self)
{
    if (self->broken) {
        files_error ignored;
        junit_close(&self->summary.junit, &ignored);
        return cli_file_error(&self->error);
    }
    int status = summary_finish(&self->summary);
    if (self->summary.run_count < self->count) {
        fflush(stdout);
        fprintf(stderr, "Interrupted: %" PRIu64 " of %" PRIu64 " seeds are finished\n",
                self->summary.run_count, self->count);
        return CLI_INTERRUPTED;
    }
    return status;
}

int sweep_run(const cli_arguments *arguments, const files_scenario *scenario)
{
    sweep self = {.arguments = arguments,
                  .scenario = scenario,
                  .shows_bar = isatty(STDERR_FILENO) != 0,
                  .started_s = clock_s(),
                  .bar_s = clock_s(),
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .moved_on = PTHREAD_COND_INITIALIZER,
                  .summary.json = cli_flag(arguments, "json")};
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    uint64_t jobs = cores > 0 ? (uint64_t)cores : 1;
    if (!read_seeds(arguments, &self) ||
        !cli_number(arguments, "jobs", 1, SWEEP_MOST_JOBS, &jobs)) {
        return CLI_BAD_INPUT;
    }
    if (!junit_open(&self.summary.junit, cli_value(arguments, "junit"), &self.error)) {
        return cli_file_error(&self.error);
    }
    jobs = jobs <= self.count ? jobs : self.count + (self.count == 0);
    self.slot_count = jobs * SLOTS_PER_JOB;
    self.slots = files_allocate(self.slot_count, sizeof *self.slots);
    cli_catch_interrupts(false);
    run_jobs(&self, jobs);
    free(self.slots);
    return conclude(&self);
}
