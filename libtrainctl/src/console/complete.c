/* Completes the last word of a line. */
#include "console/grammar.h"
#include "console/print.h"
#include "console/reader.h"

static bool repeats(tctl_operand operand)
{
    return operand == TCTL_ARG_TRAINS || operand == TCTL_ARG_PLACES ||
           operand == TCTL_ARG_DWELL_AND_REPEAT;
}

static bool may_take_offset(tctl_operand operand)
{
    return operand == TCTL_ARG_PLACE_MAYBE_OFFSET || operand == TCTL_ARG_PLACE_AND_OFFSET;
}

/* Moves the reader to the word being typed, which may be empty, and says what belongs there. */
static tctl_operand find_last_word(tctl_reader *reader)
{
    if (reader->line[reader->end] == '\0') {
        return TCTL_ARG_MAYBE_VERB;
    }
    const tctl_operand *operands = tctl_syntax_of(tctl_verb_find(reader->word))->operands;
    size_t index = 0;
    bool after_place = false;
    for (tctl_reader_next(reader); reader->line[reader->end] != '\0'; tctl_reader_next(reader)) {
        tctl_um offset_um = 0;
        if (index == TCTL_MAX_OPERANDS || tctl_reader_at_end(reader)) {
            return TCTL_ARG_END;
        }
        if (after_place && tctl_length_parse(reader->word, &offset_um) == TCTL_OK) {
            after_place = false;
        } else if (!repeats(operands[index])) {
            after_place = may_take_offset(operands[index++]);
        }
    }
    return index < TCTL_MAX_OPERANDS ? operands[index] : TCTL_ARG_END;
}

/* Stations, then blocks, then nodes; "" past the last. */
static const char *place_name(const tctl_layout *layout, size_t index)
{
    if (index < layout->station_count) {
        return layout->stations[index].name;
    }
    index -= layout->station_count;
    if (index < layout->block_count) {
        return layout->blocks[index].name;
    }
    index -= layout->block_count;
    return index < layout->node_count ? layout->nodes[index].name : "";
}

/* Writes name number `index` of the kind that `operand` takes. False past the last. */
static bool name_for(const tctl_vocabulary *vocabulary, tctl_operand operand, size_t index,
                     tctl_text *name)
{
    const tctl_layout *layout = vocabulary->layout;
    switch (operand) {
    case TCTL_ARG_TRAIN:
    case TCTL_ARG_TRAINS:
    case TCTL_ARG_NEW_TRAIN:
        if (index < tctl_vocabulary_train_count(vocabulary)) {
            tctl_print(name, "%d", tctl_vocabulary_train(vocabulary, index));
        }
        break;
    case TCTL_ARG_PLACE:
    case TCTL_ARG_PLACE_MAYBE_OFFSET:
    case TCTL_ARG_PLACE_AND_OFFSET:
    case TCTL_ARG_MAYBE_PLACE:
    case TCTL_ARG_PLACES:
    case TCTL_ARG_VIA: tctl_print(name, "%s", place_name(layout, index)); break;
    case TCTL_ARG_TURNOUT:
        if (index < layout->turnout_count) {
            tctl_print(name, "%d", layout->turnouts[index].number);
        }
        break;
    case TCTL_ARG_MAYBE_VERB:
        if (tctl_verb_name((tctl_verb)(index + 1)) != NULL) {
            tctl_print(name, "%s", tctl_verb_name((tctl_verb)(index + 1)));
        }
        break;
    default: break;
    }
    return name->length > 0;
}

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool starts_with(const char *name, const char *start)
{
    while (*start != '\0' && lower(*start) == lower(*name)) {
        start++;
        name++;
    }
    return *start == '\0';
}

bool tctl_complete(const tctl_vocabulary *vocabulary, const char *line, size_t *cursor,
                   tctl_text *word)
{
    tctl_reader reader;
    tctl_reader_start(&reader, vocabulary, line, NULL);
    tctl_operand operand = find_last_word(&reader);
    const char *const *fixed = tctl_operand_words(operand);
    size_t fixed_count = 0;
    while (fixed[fixed_count] != NULL) {
        fixed_count++;
    }
    for (;;) {
        char buffer[TCTL_NAME_SIZE];
        tctl_text name = tctl_text_in(buffer, sizeof buffer);
        if (*cursor < fixed_count) {
            tctl_print(&name, "%s", fixed[*cursor]);
        } else if (!name_for(vocabulary, operand, *cursor - fixed_count, &name)) {
            return false;
        }
        ++*cursor;
        if (starts_with(buffer, reader.word)) {
            tctl_print(word, "%s", buffer);
            return true;
        }
    }
}
