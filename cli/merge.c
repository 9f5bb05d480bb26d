/* trainctl merge: joins the JSON of a sweep's shards, as if it had run in one piece. */
#include "cli/report/json.h"
#include "cli/report/summary.h"
#include "cli/sweep.h"
#include "files/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MOST_SHARDS 1000000
#define MOST_COMPLAINTS 50

/** Where one run is, so that a long sweep need not fit in memory. */
typedef struct entry {
    uint64_t seed;
    files_position at;
    long offset;
} entry;

typedef struct merger {
    entry *entries;
    size_t count;
    json_t *sweep; /**< What all runs have in common. */
    sweep_seeds seeds;
    size_t complaints;
    files_error error;
} merger;

/* The part of a result that tells which sweep it is from; NULL if it is not a shard's result. */
static json_t *sweep_of(json_t *result, sweep_seeds *seeds, uint64_t *seed)
{
    const char *names[5];
    json_int_t numbers[5];
    if (json_unpack(result, "{s:s, s:s, s:s, s:s, s:s, s:I, s:I, s:{s:I, s:I, s:I}}", "scenario",
                    &names[0], "track", &names[1], "world", &names[2], "protocol", &names[3],
                    "turnouts", &names[4], "format", &numbers[0], "seed", &numbers[1], "shard",
                    "count", &numbers[2], "first_seed", &numbers[3], "last_seed",
                    &numbers[4]) != 0 ||
        numbers[0] != REPORT_FORMAT || numbers[2] < 1 || numbers[2] > MOST_SHARDS ||
        numbers[3] < 0 || numbers[1] < numbers[3] || numbers[1] > numbers[4]) {
        return NULL;
    }
    *seed = (uint64_t)numbers[1];
    *seeds = (sweep_seeds){(uint64_t)numbers[3], (uint64_t)numbers[4], 0, (uint64_t)numbers[2]};
    return json_pack("[sssssIII]", names[0], names[1], names[2], names[3], names[4], numbers[2],
                     numbers[3], numbers[4]);
}

static bool index_line(merger *self, const char *line, entry next)
{
    json_t *result = json_loads(line, 0, NULL);
    sweep_seeds seeds;
    json_t *sweep = sweep_of(result, &seeds, &next.seed);
    json_decref(result);
    if (sweep == NULL) {
        return FILES_FAIL(&self->error, next.at,
                          "this is not a shard's result; give the output of 'trainctl run --shard "
                          "I/N --json'");
    }
    if (self->sweep == NULL) {
        self->sweep = json_incref(sweep);
        self->seeds = seeds;
    }
    bool same = json_equal(sweep, self->sweep);
    json_decref(sweep);
    self->entries = files_grow(self->entries, self->count, sizeof next);
    self->entries[self->count++] = next;
    return same || FILES_FAIL(&self->error, next.at,
                              "this run is from another sweep than %s; give every shard the same "
                              "scenario, --seeds, options and number of shards",
                              self->entries[0].at.path);
}

/* A shard that was killed may end in half a line. Its seed then counts as missing. */
static bool is_cut_off(const char *line, files_line_end end)
{
    return end == FILES_LINE_LAST && line[0] == '{' && line[strlen(line) - 1] != '}';
}

static bool index_file(merger *self, const char *path)
{
    files_lines lines;
    bool good = files_lines_open(&lines, path, &self->error);
    for (files_line_end end = FILES_LINE_WHOLE; good && end == FILES_LINE_WHOLE;) {
        long offset = ftell(lines.stream);
        end = files_lines_next(&lines);
        if (end == FILES_LINE_TOO_LONG) {
            good = FILES_FAIL(&self->error, lines.at,
                              "the line is longer than the limit of %d MiB; check that it is the "
                              "right file",
                              FILES_LINE_MAX_MIB);
        } else if (lines.text[0] != '\0') {
            good = index_line(self, lines.text, (entry){.at = lines.at, .offset = offset}) ||
                   is_cut_off(lines.text, end);
        }
    }
    if (good && ferror(lines.stream)) {
        good = FILES_FAIL(&self->error, files_in(path), "cannot be read: %s", strerror(errno));
    }
    files_lines_close(&lines);
    return good;
}

static int by_seed(const void *a, const void *b)
{
    const entry *first = a;
    const entry *second = b;
    if (first->seed != second->seed) {
        return first->seed < second->seed ? -1 : 1;
    }
    return strcmp(first->at.path, second->at.path);
}

static bool may_complain(merger *self, uint64_t shard)
{
    if (self->complaints++ < MOST_COMPLAINTS) {
        fprintf(stderr, "trainctl merge: shard %" PRIu64 "/%" PRIu64 " ", shard,
                self->seeds.shard_count);
    }
    return self->complaints <= MOST_COMPLAINTS;
}

/* Names each shard that is doubled, missing or unfinished. */
static void check_shards(merger *self)
{
    const sweep_seeds *seeds = &self->seeds;
    uint64_t *found = files_allocate(seeds->shard_count + 1, sizeof *found);
    bool *doubled = files_allocate(seeds->shard_count + 1, sizeof *doubled);
    for (const entry *next = self->entries; next < self->entries + self->count; next++) {
        uint64_t shard = sweep_shard_of(seeds, next->seed);
        if (next == self->entries || next[-1].seed != next->seed) {
            found[shard]++;
        } else if (!doubled[shard]) {
            doubled[shard] = true;
            if (may_complain(self, shard)) {
                fprintf(stderr, "is doubled: seed %" PRIu64 " is in %s and in %s; leave one out\n",
                        next->seed, next[-1].at.path, next->at.path);
            }
        }
    }
    for (uint64_t shard = 1; shard <= seeds->shard_count; shard++) {
        uint64_t due =
            (seeds->last - seeds->first + 1 + seeds->shard_count - shard) / seeds->shard_count;
        if (found[shard] < due && may_complain(self, shard)) {
            fprintf(stderr, "is %s: it has %" PRIu64 " of its %" PRIu64 " seeds; run it again\n",
                    found[shard] == 0 ? "missing" : "unfinished", found[shard], due);
        }
    }
    if (self->complaints > MOST_COMPLAINTS) {
        fprintf(stderr, "trainctl merge: ... and %zu more\n", self->complaints - MOST_COMPLAINTS);
    }
    free(doubled);
    free(found);
}

static json_t *load_entry(merger *self, const entry *wanted)
{
    files_lines lines;
    json_t *result = NULL;
    if (files_lines_open(&lines, wanted->at.path, &self->error) &&
        fseek(lines.stream, wanted->offset, SEEK_SET) == 0) {
        /* Where lines end in CRLF, the offset is that of the LF before. */
        if (files_lines_next(&lines) == FILES_LINE_WHOLE && lines.text[0] == '\0') {
            files_lines_next(&lines);
        }
        result = json_loads(lines.text, 0, NULL);
    }
    files_lines_close(&lines);
    if (result == NULL) {
        files_report(&self->error, wanted->at, "the file changed while it was read; merge again");
    }
    return result;
}

static int print_runs(merger *self, const cli_arguments *arguments)
{
    sweep_summary summary = {.json = cli_flag(arguments, "json")};
    if (!junit_open(&summary.junit, cli_value(arguments, "junit"), &self->error)) {
        return cli_file_error(&self->error);
    }
    for (size_t i = 0; i < self->count; i++) {
        json_t *result = load_entry(self, &self->entries[i]);
        if (result == NULL) {
            summary.junit.test_count = 0;
            junit_close(&summary.junit, &self->error);
            return cli_file_error(&self->error);
        }
        json_object_del(result, "shard");
        run_totals totals;
        report_totals_of(result, &totals);
        summary_add(&summary, result, &totals);
        json_decref(result);
    }
    return summary_finish(&summary);
}

static int merge_files(merger *self, const cli_arguments *arguments)
{
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (!index_file(self, arguments->operands[i])) {
            return cli_file_error(&self->error);
        }
    }
    if (self->count == 0) {
        return cli_bad_input(arguments, "these files hold no run; run the shards with --json");
    }
    qsort(self->entries, self->count, sizeof *self->entries, by_seed);
    check_shards(self);
    return self->complaints > 0 ? CLI_BAD_INPUT : print_runs(self, arguments);
}

static int merge_main(const cli_arguments *arguments)
{
    merger self = {0};
    int status = merge_files(&self, arguments);
    json_decref(self.sweep);
    free(self.entries);
    return status;
}

static const cli_option options[] = {
    {"json", NULL, "Print the runs in seed order, and nothing else", 0},
    {"junit", "FILE", "Write the results as JUnit XML", 0},
    {0},
};

const cli_command cli_merge = {
    .name = "merge",
    .operands = "SHARD...",
    .summary = "Join the JSON of a sweep's shards, and check that none is missing",
    .example = "trainctl merge shard-*.json",
    .options = options,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = merge_main,
};
