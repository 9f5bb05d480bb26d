#include "console/reader.h"

#include "console/print.h"

#define LONGEST_TIME_US (100000LL * 3600 * TCTL_SECOND)
#define MOST_TRAINS_LISTED 16

static bool ends_line(char c)
{
    return c == '\0' || c == '\n' || c == '#';
}

/* The bytes of white space at `at`. Text pasted from a web page has no-break spaces. */
static size_t space_at(const char *at)
{
    if ((uint8_t)at[0] == 0xC2 && (uint8_t)at[1] == 0xA0) {
        return 2;
    }
    return at[0] == ' ' || at[0] == '\t' || at[0] == '\r' ? 1 : 0;
}

void tctl_reader_next(tctl_reader *reader)
{
    const char *line = reader->line;
    size_t at = reader->end;
    while (space_at(line + at) > 0) {
        at += space_at(line + at);
    }
    reader->start = at;
    tctl_text word = tctl_text_in(reader->word, sizeof reader->word - 3);
    for (; !ends_line(line[at]) && space_at(line + at) == 0; at++) {
        tctl_print(&word, "%c", (uint8_t)line[at] < ' ' || line[at] == 0x7F ? '?' : line[at]);
    }
    reader->end = at;
    if (word.length < at - reader->start) {
        /* The dots keep an overlong word from passing for its start. They replace a whole
         * character, so that the message stays UTF-8. */
        do {
            word.length--;
        } while (word.length > 0 && ((uint8_t)reader->word[word.length] & 0xC0U) == 0x80);
        word.size = sizeof reader->word;
        tctl_print(&word, "...");
    }
}

void tctl_reader_start(tctl_reader *reader, const tctl_vocabulary *vocabulary, const char *line,
                       tctl_parse_error *error)
{
    reader->vocabulary = vocabulary;
    reader->line = line;
    reader->usage = "";
    reader->end = 0;
    reader->status = TCTL_OK;
    reader->error = error;
    tctl_reader_next(reader);
}

/* The error's message so far, to add to. */
static tctl_text message_of(const tctl_reader *reader)
{
    char *message = reader->error->message;
    return (tctl_text){message, sizeof reader->error->message, tctl_string_length(message)};
}

bool tctl_reject(tctl_reader *reader, tctl_status status, const char *format, ...)
{
    reader->status = status;
    reader->error->column = reader->start + 1;
    reader->error->length = reader->end - reader->start;
    tctl_text message = tctl_text_in(reader->error->message, sizeof reader->error->message);
    va_list values;
    va_start(values, format);
    tctl_vprint(&message, format, values);
    va_end(values);
    return false;
}

bool tctl_reject_missing(tctl_reader *reader, const char *what)
{
    return tctl_reject(reader, TCTL_INVALID, "%s is missing; write '%s'", what, reader->usage);
}

static bool accept(tctl_reader *reader)
{
    tctl_reader_next(reader);
    return true;
}

bool tctl_read_if(tctl_reader *reader, const char *keyword)
{
    return tctl_name_equal(reader->word, keyword) && accept(reader);
}

bool tctl_read_end(tctl_reader *reader)
{
    return tctl_reader_at_end(reader) ||
           tctl_reject(reader, TCTL_INVALID, "unexpected '%s'; write '%s'", reader->word,
                       reader->usage);
}

void tctl_guess_offer(tctl_guess *guess, const char *name)
{
    unsigned distance = tctl_name_distance(guess->word, name);
    if (distance != TCTL_NONE && (guess->best == NULL || distance < guess->distance)) {
        guess->best = name;
        guess->distance = distance;
    }
}

bool tctl_reject_verb(tctl_reader *reader, tctl_guess *guess)
{
    for (tctl_verb verb = TCTL_VERB_ROUTE; tctl_verb_name(verb) != NULL; verb++) {
        tctl_guess_offer(guess, tctl_verb_name(verb));
    }
    if (guess->best != NULL) {
        return tctl_reject(reader, TCTL_INVALID, "unknown command '%s'; did you mean '%s'?",
                           reader->word, guess->best);
    }
    return tctl_reject(reader, TCTL_INVALID, "unknown command '%s'; 'help' lists the commands",
                       reader->word);
}

bool tctl_read_choice(tctl_reader *reader, const char *const *choices, int *index)
{
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, "a word");
    }
    tctl_guess guess = {.word = reader->word};
    for (int i = 0; choices[i] != NULL; i++) {
        if (tctl_read_if(reader, choices[i])) {
            *index = i;
            return true;
        }
        tctl_guess_offer(&guess, choices[i]);
    }
    if (guess.best != NULL && tctl_string_length(guess.best) > 1) {
        return tctl_reject(reader, TCTL_INVALID, "unknown word '%s'; did you mean '%s'?",
                           reader->word, guess.best);
    }
    tctl_reject(reader, TCTL_INVALID, "unknown word '%s'; write %s", reader->word, choices[0]);
    tctl_text message = message_of(reader);
    for (int i = 1; choices[i] != NULL; i++) {
        tctl_print(&message, "%s%s", choices[i + 1] != NULL ? ", " : " or ", choices[i]);
    }
    return false;
}

/* The value of a word of digits, or -1. */
static int whole_number(const char *word)
{
    int64_t number = 0;
    for (const char *c = word; *c != '\0'; c++) {
        number = number * 10 + (*c - '0');
        if (!tctl_is_digit(*c) || number > INT32_MAX) {
            return -1;
        }
    }
    return (int)number;
}

bool tctl_read_number(tctl_reader *reader, const char *what, int least, int most, int *number)
{
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, what);
    }
    *number = whole_number(reader->word);
    if (*number < least || *number > most) {
        return tctl_reject(reader, TCTL_INVALID, "'%s' is not %s; give a number from %d to %d",
                           reader->word, what, least, most);
    }
    return accept(reader);
}

bool tctl_read_length(tctl_reader *reader, const char *what, tctl_um *length_um)
{
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, what);
    }
    if (tctl_length_parse(reader->word, length_um) != TCTL_OK) {
        return tctl_reject(reader, TCTL_INVALID,
                           "'%s' is not %s; give millimetres, as in 120, or a unit, as in 12cm",
                           reader->word, what);
    }
    return accept(reader);
}

static tctl_us time_unit_us(const char *unit)
{
    static const struct {
        char name[4];
        tctl_us length_us;
    } units[] = {{"us", 1},
                 {"ms", TCTL_MS(1)},
                 {"s", TCTL_SECOND},
                 {"min", 60 * TCTL_SECOND},
                 {"h", 3600 * TCTL_SECOND}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (tctl_name_equal(unit, units[i].name)) {
            return units[i].length_us;
        }
    }
    return 0;
}

tctl_status tctl_time_parse(const char *text, tctl_us *time_us)
{
    int64_t whole = 0;
    int64_t fraction = 0;
    int64_t scale = 1;
    const char *c = text;
    for (; tctl_is_digit(*c) && whole <= LONGEST_TIME_US; c++) {
        whole = whole * 10 + (*c - '0');
    }
    bool has_digit = c != text;
    if (*c == '.') {
        for (c++; tctl_is_digit(*c); c++) {
            has_digit = true;
            if (scale < 1000000000) {
                fraction = fraction * 10 + (*c - '0');
                scale *= 10;
            }
        }
    }
    /* No time at all needs no unit. */
    tctl_us unit_us = *c == '\0' && whole == 0 && fraction == 0 ? 1 : time_unit_us(c);
    if (!has_digit || unit_us == 0 || whole > LONGEST_TIME_US / unit_us) {
        return TCTL_INVALID;
    }
    *time_us = whole * unit_us + (fraction * unit_us + scale / 2) / scale;
    return TCTL_OK;
}

bool tctl_read_time(tctl_reader *reader, tctl_us *time_us)
{
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, "a time");
    }
    if (tctl_time_parse(reader->word, time_us) != TCTL_OK) {
        return tctl_reject(
            reader, TCTL_INVALID,
            "'%s' is not a time; write it with its unit, as in 250ms, 5s, 10min or 2h",
            reader->word);
    }
    return accept(reader);
}

size_t tctl_vocabulary_train_count(const tctl_vocabulary *vocabulary)
{
    return vocabulary->controller != NULL ? tctl_train_count(vocabulary->controller)
                                          : vocabulary->train_count;
}

tctl_train_id tctl_vocabulary_train(const tctl_vocabulary *vocabulary, size_t index)
{
    return vocabulary->controller != NULL ? tctl_train_at(vocabulary->controller, index)
                                          : vocabulary->trains[index];
}

bool tctl_vocabulary_has_train(const tctl_vocabulary *vocabulary, int train)
{
    for (size_t i = 0; i < tctl_vocabulary_train_count(vocabulary); i++) {
        if (tctl_vocabulary_train(vocabulary, i) == train) {
            return true;
        }
    }
    return false;
}

bool tctl_read_train(tctl_reader *reader, tctl_train_id *train)
{
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, "a train");
    }
    int number = whole_number(reader->word);
    if (tctl_vocabulary_has_train(reader->vocabulary, number)) {
        *train = (tctl_train_id)number;
        return accept(reader);
    }
    size_t count = tctl_vocabulary_train_count(reader->vocabulary);
    tctl_reject(reader, TCTL_UNKNOWN_TRAIN, "unknown train '%s'; %s", reader->word,
                count == 0   ? "there are no trains yet, so add one first"
                : count == 1 ? "the only train is"
                             : "use one of");
    tctl_text message = message_of(reader);
    for (size_t i = 0; i < count && i < MOST_TRAINS_LISTED; i++) {
        tctl_print(&message, "%s %d", i > 0 ? "," : "",
                   tctl_vocabulary_train(reader->vocabulary, i));
    }
    tctl_print(&message, "%s", count > MOST_TRAINS_LISTED ? ", ..." : "");
    return false;
}

bool tctl_read_turnout(tctl_reader *reader, tctl_turnout_id *turnout)
{
    if (tctl_reader_at_end(reader)) {
        return tctl_reject_missing(reader, "a turnout");
    }
    const tctl_layout *layout = reader->vocabulary->layout;
    int number = whole_number(reader->word);
    *turnout = number < 0 ? TCTL_NONE : tctl_turnout_find(layout, (uint32_t)number);
    if (*turnout != TCTL_NONE) {
        return accept(reader);
    }
    tctl_reject(reader, TCTL_UNKNOWN_TURNOUT, "unknown turnout '%s'; %s", reader->word,
                layout->turnout_count > 0 ? "use one of" : "this layout has none");
    tctl_text message = message_of(reader);
    for (size_t first = 0, last = 0; first < layout->turnout_count; first = ++last) {
        while (last + 1 < layout->turnout_count &&
               layout->turnouts[last + 1].number == layout->turnouts[last].number + 1) {
            last++;
        }
        tctl_print(&message, "%s %d", first > 0 ? "," : "", layout->turnouts[first].number);
        if (last > first) {
            tctl_print(&message, " to %d", layout->turnouts[last].number);
        }
    }
    return false;
}
