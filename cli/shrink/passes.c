/* The ways to make a scenario smaller. Each pass returns whether it found one. */
#include "cli/interrupt.h"
#include "cli/shrink/shrink.h"

#include <stdlib.h>
#include <string.h>

#define RETELLINGS 4
#define SPACE " \t"

static void remove_lines(files_scenario *scenario, size_t first, size_t count)
{
    scenario->line_count -= count;
    memmove(scenario->script + first, scenario->script + first + count,
            (scenario->line_count - first) * sizeof *scenario->script);
}

static bool drop_lines(shrinker *self)
{
    bool shrunk = false;
    for (size_t count = self->best.line_count; count > 0; count /= 2) {
        for (size_t end = self->best.line_count; end >= count; end -= count) {
            files_scenario candidate = shrink_copy(&self->best);
            remove_lines(&candidate, end - count, count);
            shrunk |= shrink_try(self, &candidate, 1);
        }
    }
    return shrunk;
}

/* Where word `index` of a command starts; at its end or its comment if there is none. */
static const char *word_at(const char *text, size_t index)
{
    text += strspn(text, SPACE);
    for (; index > 0; index--) {
        text += strcspn(text, SPACE "#");
        text += strspn(text, SPACE);
    }
    return text;
}

static bool is_word(const char *word)
{
    return *word != '\0' && *word != '#';
}

static char *without_words(shrinker *self, const char *text, size_t index, size_t count)
{
    const char *rest = word_at(text, index + count);
    int length = (int)(word_at(text, index) - text);
    while (*rest == '\0' && length > 0 && text[length - 1] == ' ') {
        length--;
    }
    return shrink_keep(self, files_format("%.*s%s", length, text, rest));
}

/* Takes a train out of the lines that name it, and drops those that name no other. */
static void forget_train(shrinker *self, files_scenario *candidate, tctl_train_id train)
{
    for (size_t i = candidate->line_count; i-- > 0;) {
        char **text = &candidate->script[i].text;
        script_line line;
        shrink_parse(&self->best, *text, &line);
        const tctl_command *command = &line.command;
        size_t others = command->train_count;
        for (size_t k = command->train_count; k-- > 0;) {
            if (command->trains[k] == train) {
                others--;
                *text = without_words(self, *text, k + 1 + line.tried, 1);
            }
        }
        if (command->train_count > 0 && others == 0) {
            remove_lines(candidate, i, 1);
        }
    }
}

/* Without one train the others meet at other moments, so this pass looks at other seeds too. */
static bool drop_trains(shrinker *self, uint64_t seeds)
{
    bool shrunk = false;
    for (size_t i = self->best.train_count; i-- > 0;) {
        files_scenario candidate = shrink_copy(&self->best);
        forget_train(self, &candidate, candidate.trains[i].spec.id);
        memmove(candidate.trains + i, candidate.trains + i + 1,
                (--candidate.train_count - i) * sizeof *candidate.trains);
        shrunk |= shrink_try(self, &candidate, seeds);
    }
    return shrunk;
}

static bool try_line(shrinker *self, size_t index, char *text)
{
    files_scenario candidate = shrink_copy(&self->best);
    candidate.script[index].text = text;
    return shrink_try(self, &candidate, 1);
}

/* Stops of a schedule, trains of a list, `dwell 5s`: whatever a line parses without. */
static bool drop_words(shrinker *self)
{
    bool shrunk = false;
    for (size_t i = 0; i < self->best.line_count; i++) {
        for (size_t word = 1; is_word(word_at(self->best.script[i].text, word));) {
            const char *text = self->best.script[i].text;
            bool dropped = try_line(self, i, without_words(self, text, word, 1)) ||
                           (is_word(word_at(text, word + 1)) &&
                            try_line(self, i, without_words(self, text, word, 2)));
            shrunk |= dropped;
            word += !dropped;
        }
    }
    return shrunk;
}

static tctl_us sleep_of(const shrinker *self, size_t index)
{
    script_line line;
    shrink_parse(&self->best, self->best.script[index].text, &line);
    return line.action == SCRIPT_SLEEP ? line.time_us : 0;
}

static char *sleep_line(shrinker *self, tctl_us time_us)
{
    char text[FILES_TIME_SIZE];
    return shrink_keep(self, files_format("sleep %s", files_time_text(time_us, text)));
}

static bool join_sleeps(shrinker *self)
{
    bool shrunk = false;
    for (size_t i = self->best.line_count; i-- > 1;) {
        if (sleep_of(self, i) > 0 && sleep_of(self, i - 1) > 0) {
            files_scenario candidate = shrink_copy(&self->best);
            candidate.script[i - 1].text =
                sleep_line(self, sleep_of(self, i - 1) + sleep_of(self, i));
            remove_lines(&candidate, i, 1);
            shrunk |= shrink_try(self, &candidate, 1);
        }
    }
    return shrunk;
}

static bool simplify_world(shrinker *self)
{
    for (files_world world = FILES_IDEAL; world < self->best.world; world++) {
        files_scenario candidate = shrink_copy(&self->best);
        candidate.world = world;
        if (shrink_try(self, &candidate, 1)) {
            return true;
        }
    }
    return false;
}

/* Brings each sleep down to whole seconds, and as few as a bisection finds. */
static void shorten_sleeps(shrinker *self)
{
    for (size_t i = 0; i < self->best.line_count; i++) {
        int64_t enough_s = (sleep_of(self, i) + TCTL_SECOND - 1) / TCTL_SECOND;
        for (int64_t too_few_s = 0; enough_s - too_few_s > 1;) {
            int64_t middle_s = (enough_s + too_few_s) / 2;
            bool fails = try_line(self, i, sleep_line(self, middle_s * TCTL_SECOND));
            *(fails ? &enough_s : &too_few_s) = middle_s;
        }
        if (sleep_of(self, i) % TCTL_SECOND != 0) {
            try_line(self, i, sleep_line(self, enough_s * TCTL_SECOND));
        }
    }
}

/* The cheap passes go first, and the search over seeds only once they are stuck. */
static void cut_down(shrinker *self)
{
    for (bool shrunk = true; shrunk && !cli_interrupted();) {
        shrunk = drop_trains(self, 1);
        shrunk |= drop_lines(self);
        shrunk |= join_sleeps(self);
        shrunk |= drop_words(self);
        shrunk = shrunk || drop_trains(self, self->seeds_per_try) || simplify_world(self);
    }
}

/* Fewer trains count most, then plain orders in a short script, then an early failure. */
static bool is_simpler(const shrinker *self, const files_scenario *other, tctl_us other_us)
{
    const files_scenario *best = &self->best;
    if (best->train_count != other->train_count) {
        return best->train_count < other->train_count;
    }
    if (best->line_count > SHRINK_SHORT_SCRIPT_LINES ||
        other->line_count > SHRINK_SHORT_SCRIPT_LINES) {
        return best->line_count < other->line_count;
    }
    if (shrink_is_plain(best) != shrink_is_plain(other)) {
        return shrink_is_plain(best);
    }
    return self->symptom.time_us < other_us;
}

static void adopt(shrinker *self, const files_scenario *scenario, shrink_symptom symptom)
{
    shrink_discard(&self->best);
    self->best = shrink_copy(scenario);
    self->symptom = symptom;
}

/* Not every failure survives a retelling in plain orders, so this tries those of a few seeds. */
static void retell(shrinker *self)
{
    files_scenario source = shrink_copy(&self->best);
    files_scenario simplest = shrink_copy(&self->best);
    shrink_symptom symptom = self->symptom;
    for (int attempt = 0; attempt < RETELLINGS && !shrink_is_plain(&simplest); attempt++) {
        files_scenario next = shrink_copy(&source);
        next.seed = (source.seed + (attempt > 0)) & FILES_MAX_SEED;
        if (!shrink_try(self, &next, self->seeds_per_try)) {
            break;
        }
        source.seed = self->best.seed;
        if (shrink_skip_ahead(self)) {
            cut_down(self);
        }
        if (is_simpler(self, &simplest, symptom.time_us)) {
            shrink_discard(&simplest);
            simplest = shrink_copy(&self->best);
            symptom = self->symptom;
        }
        adopt(self, &simplest, symptom);
    }
    shrink_discard(&simplest);
    shrink_discard(&source);
}

void shrink_all(shrinker *self)
{
    cut_down(self);
    if (!self->symptom.is_time_limit) {
        retell(self);
    }
    shorten_sleeps(self);
}
