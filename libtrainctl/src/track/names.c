/* Comparing names, and finding what they name. */
#include "trainctl/place.h"

#include "numbers.h"
#include "track/letters.h"

static const char *skip_leading_zeros(const char *text)
{
    while (text[0] == '0' && tctl_is_digit(text[1])) {
        text++;
    }
    return text;
}

bool tctl_name_equal(const char *a, const char *b)
{
    bool in_number = false;
    for (;; a++, b++) {
        if (!in_number) {
            a = skip_leading_zeros(a);
            b = skip_leading_zeros(b);
        }
        if (tctl_upper(*a) != tctl_upper(*b)) {
            return false;
        }
        if (*a == '\0') {
            return true;
        }
        in_number = tctl_is_digit(*a);
    }
}

#define LONGEST_GUESS 48

static size_t capped_length(const char *text)
{
    size_t length = 0;
    while (length < LONGEST_GUESS && text[length] != '\0') {
        length++;
    }
    return length;
}

static bool same_letter(char a, char b)
{
    return tctl_upper(a) == tctl_upper(b);
}

/** Edit distance, in which swapping two neighbours is one slip. Both lengths are capped. */
static unsigned count_slips(const char *a, size_t a_length, const char *b, size_t b_length)
{
    uint8_t rows[3][LONGEST_GUESS];
    for (size_t i = 0; i <= a_length; i++) {
        uint8_t *row = rows[i % 3];
        const uint8_t *above = rows[(i + 2) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            int64_t best = (int64_t)(i + j);
            if (i > 0 && j > 0) {
                best = tctl_min(tctl_min(above[j], row[j - 1]) + 1,
                                above[j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0 : 1));
            }
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                best = tctl_min(best, rows[(i + 1) % 3][j - 2] + 1);
            }
            row[j] = (uint8_t)best;
        }
    }
    return rows[a_length % 3][b_length];
}

unsigned tctl_name_distance(const char *word, const char *name)
{
    size_t word_length = capped_length(word);
    size_t name_length = capped_length(name);
    if (word_length >= LONGEST_GUESS || name_length >= LONGEST_GUESS) {
        return TCTL_NONE;
    }
    unsigned slips = count_slips(word, word_length, name, name_length);
    int64_t longer = tctl_max((int64_t)word_length, (int64_t)name_length);
    return slips <= tctl_clamp((longer + 1) / 3, 0, 3) ? slips : TCTL_NONE;
}

tctl_node_id tctl_node_find(const tctl_layout *layout, const char *name)
{
    for (tctl_node_id node = 0; node < layout->node_count; node++) {
        if (tctl_name_equal(layout->nodes[node].name, name)) {
            return node;
        }
    }
    return TCTL_NONE;
}

tctl_turnout_id tctl_turnout_find(const tctl_layout *layout, uint32_t number)
{
    for (tctl_turnout_id turnout = 0; turnout < layout->turnout_count; turnout++) {
        if (layout->turnouts[turnout].number == number) {
            return turnout;
        }
    }
    return TCTL_NONE;
}

tctl_block_id tctl_block_find(const tctl_layout *layout, const char *name)
{
    tctl_block_id block = 0;
    while (block < layout->block_count && !tctl_name_equal(layout->blocks[block].name, name)) {
        block++;
    }
    return block < layout->block_count ? block : TCTL_NONE;
}

tctl_station_id tctl_station_find(const tctl_layout *layout, const char *name)
{
    for (tctl_station_id station = 0; station < layout->station_count; station++) {
        if (tctl_name_equal(layout->stations[station].name, name)) {
            return station;
        }
    }
    return TCTL_NONE;
}
