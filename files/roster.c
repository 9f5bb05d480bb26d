/* Reads a roster file. */
#include "files/roster.h"

#include "files/data.h"
#include "files/text.h"
#include "files/tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const files_decoder_names[] = {"stepped", "linear", NULL};

tctl_loco files_blank_loco(uint16_t id)
{
    return (tctl_loco){.id = id, .length_um = TCTL_MM(215), .pickup_um = TCTL_MM(49)};
}

double files_usual_rise_s(tctl_decoder decoder, double low_mm_s, double high_mm_s)
{
    double middle_mm_s = (low_mm_s + high_mm_s) / 2;
    double mm_s2 = decoder == TCTL_DECODER_STEPPED ? 130 + middle_mm_s / 20 : 50 + middle_mm_s / 3;
    return (high_mm_s - low_mm_s) / mm_s2;
}

double files_usual_fall_s(tctl_decoder decoder, double low_mm_s, double high_mm_s)
{
    double width_mm_s = high_mm_s - low_mm_s;
    if (decoder == TCTL_DECODER_STEPPED) {
        /* 0.41 s a step, but less where two steps hardly differ. */
        return 0.41 * width_mm_s / hypot(width_mm_s, 20);
    }
    /* Braking in proportion to speed would never end; the 30 mm/s cuts off its tail. */
    return 1.45 * width_mm_s / ((low_mm_s + high_mm_s) / 2 + 30);
}

static bool read_list(const files_node *node, double most, double *values, files_error *error)
{
    if (node->count != TCTL_TOP_STEP) {
        return FILES_FAIL(error, node->at,
                          "this list has %zu numbers; give 14, for steps 1 to 14, or name the "
                          "steps, as in {7: 170, 14: 614}",
                          node->count);
    }
    for (size_t i = 0; i < node->count; i++) {
        if (!files_as_number(node->items[i], 0, most, &values[i + 1], error)) {
            return false;
        }
    }
    return true;
}

/** Reads one number for all steps, a list of 14, or a map of some. The rest become NaN. */
static bool read_steps(const files_node *node, double most, double *values, files_error *error)
{
    double every = NAN;
    if (node != NULL && node->kind == FILES_SCALAR &&
        !files_as_number(node, 0, most, &every, error)) {
        return false;
    }
    values[0] = 0;
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        values[step] = every;
    }
    if (node != NULL && node->kind == FILES_LIST) {
        return read_list(node, most, values, error);
    }
    for (size_t i = 0; i < files_count(node); i++) {
        int64_t step = 0;
        if (!files_as_integer(node->keys[i], 1, TCTL_TOP_STEP, &step, error) ||
            !files_as_number(node->items[i], 0, most, &values[step], error)) {
            return false;
        }
    }
    return true;
}

/** Fills each gap with a straight line. The first and the last value are present. */
static void interpolate(double *values)
{
    for (int step = 1; step < TCTL_TOP_STEP; step++) {
        int next = step;
        while (next < TCTL_TOP_STEP && isnan(values[next])) {
            next++;
        }
        if (next > step) {
            values[step] = values[step - 1] + (values[next] - values[step - 1]) / (next - step + 1);
        }
    }
}

static int32_t thousandths(double value)
{
    return (int32_t)lround(value * 1000);
}

static bool read_speeds(const files_node *node, tctl_loco *loco, files_error *error)
{
    double mm_s[TCTL_STEP_COUNT];
    if (node == NULL || !read_steps(node, FILES_LOCO_MAX_MM_S, mm_s, error)) {
        return false;
    }
    if (node->kind == FILES_SCALAR) {
        return FILES_FAIL(error, node->at,
                          "one speed is not enough; give a list for steps 1 to "
                          "14, or name the steps, as in {7: 170, 14: 614}");
    }
    if (isnan(mm_s[TCTL_TOP_STEP]) || mm_s[TCTL_TOP_STEP] < 10) {
        return FILES_FAIL(error, node->at,
                          "loco %u needs a speed of at least 10 for step 14; speeds are in mm/s",
                          loco->id);
    }
    interpolate(mm_s);
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        loco->speed[step] = thousandths(mm_s[step]);
        if (loco->speed[step] < loco->speed[step - 1]) {
            return FILES_FAIL(error, node->at,
                              "loco %u is slower at step %d (%g mm/s) than at step %d (%g mm/s); "
                              "make the speeds rise or stay level",
                              loco->id, step, mm_s[step], step - 1, mm_s[step - 1]);
        }
    }
    return true;
}

static bool read_speeds_from_above(const files_node *node, tctl_loco *loco, files_error *error)
{
    double mm_s[TCTL_STEP_COUNT];
    if (!read_steps(node, FILES_LOCO_MAX_MM_S, mm_s, error)) {
        return false;
    }
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        tctl_speed least = loco->speed[step];
        tctl_speed most = loco->speed[step < TCTL_TOP_STEP ? step + 1 : step];
        tctl_speed speed = loco->decoder == TCTL_DECODER_STEPPED ? (least + most) / 2 : least;
        if (node != NULL && !isnan(mm_s[step])) {
            speed = thousandths(mm_s[step]);
            if (speed < least || speed > most) {
                return FILES_FAIL(error, node->at,
                                  "step %d from above is %g mm/s; give %g to %g, the speeds of "
                                  "that step and the next",
                                  step, mm_s[step], least / 1e3, most / 1e3);
            }
        }
        loco->speed_from_above[step] = speed;
    }
    return true;
}

static bool read_times(const files_node *node, double (*usual_s)(tctl_decoder, double, double),
                       const tctl_loco *loco, int32_t *times_us, files_error *error)
{
    double ms[TCTL_STEP_COUNT];
    if (!read_steps(node, FILES_LOCO_MAX_BAND_MS, ms, error)) {
        return false;
    }
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        double low = loco->speed[step - 1] / 1e3;
        double high = loco->speed[step] / 1e3;
        if (node == NULL || isnan(ms[step])) {
            ms[step] = fmin(ceil(1000 * usual_s(loco->decoder, low, high)), FILES_LOCO_MAX_BAND_MS);
        } else if (ms[step] < 1 && high > low) {
            return FILES_FAIL(error, node->at,
                              "the time for step %d is %g; give at least 1, in milliseconds", step,
                              ms[step]);
        }
        times_us[step] = thousandths(ms[step]);
    }
    return true;
}

static bool read_size(const files_node *entry, tctl_loco *loco, files_error *error)
{
    if (!files_as_length(files_get(entry, "length"), TCTL_MM(10), TCTL_MM(5000), &loco->length_um,
                         error) ||
        !files_as_length(files_get(entry, "pickup"), 0, loco->length_um, &loco->pickup_um, error)) {
        return false;
    }
    return loco->pickup_um <= loco->length_um ||
           FILES_FAIL(error, entry->at,
                      "loco %u is too short for the usual pickup, 49 mm behind the nose; add "
                      "'pickup'",
                      loco->id);
}

static bool read_loco(const files_node *entry, tctl_loco *loco, files_error *error)
{
    static const char *const keys[] = {"id",      "decoder", "length",
                                       "pickup",  "speed",   "speed_from_above",
                                       "rise_ms", "fall_ms", NULL};
    int64_t id = 0;
    int decoder = TCTL_DECODER_STEPPED;
    if (!files_as_map(entry, keys, error) || files_require(entry, "id", error) == NULL ||
        !files_as_integer(files_get(entry, "id"), 1, FILES_LOCO_MAX_ID, &id, error) ||
        !files_as_choice(files_get(entry, "decoder"), files_decoder_names, &decoder, error)) {
        return false;
    }
    *loco = files_blank_loco((uint16_t)id);
    loco->decoder = (tctl_decoder)decoder;
    return read_size(entry, loco, error) &&
           read_speeds(files_require(entry, "speed", error), loco, error) &&
           read_speeds_from_above(files_get(entry, "speed_from_above"), loco, error) &&
           read_times(files_get(entry, "rise_ms"), files_usual_rise_s, loco, loco->rise_us,
                      error) &&
           read_times(files_get(entry, "fall_ms"), files_usual_fall_s, loco, loco->fall_us, error);
}

static bool read_roster(const files_node *root, files_roster *file, files_error *error)
{
    static const char *const keys[] = {"format", "locos", NULL};
    if (!files_check_format(root, "roster", 1, error) || !files_as_map(root, keys, error)) {
        return false;
    }
    const files_node *list = files_require(root, "locos", error);
    if (list == NULL || !files_as_list(list, error)) {
        return false;
    }
    if (list->count > FILES_ROSTER_MAX_LOCOS) {
        return FILES_FAIL(error, list->at, "a roster holds at most %d locos; split this one",
                          FILES_ROSTER_MAX_LOCOS);
    }
    tctl_loco *locos = files_allocate(list->count + 1, sizeof *locos);
    file->roster.locos = locos;
    file->first_lines = files_allocate(list->count + 1, sizeof *file->first_lines);
    for (size_t i = 0; i < list->count; i++) {
        if (!read_loco(list->items[i], &locos[i], error)) {
            return false;
        }
        const tctl_loco *twin = tctl_roster_find(&file->roster, locos[i].id);
        if (twin != NULL) {
            return FILES_FAIL(error, list->items[i]->at,
                              "loco %u is already on line %d; remove one, or change its id",
                              twin->id, file->first_lines[twin - locos]);
        }
        file->first_lines[file->roster.count++] = list->items[i]->at.line;
    }
    return true;
}

files_roster *files_roster_parse(const char *path, const char *text, files_error *error)
{
    files_tree *tree = files_tree_parse(path, text, error);
    if (tree == NULL) {
        return NULL;
    }
    files_roster *file = files_allocate(1, sizeof *file);
    file->text = files_format("%s", text);
    if (!read_roster(files_tree_root(tree), file, error)) {
        files_roster_free(file);
        file = NULL;
    }
    files_tree_free(tree);
    return file;
}

files_roster *files_roster_open(const char *name, files_position from, files_error *error)
{
    char *path = files_find(FILES_ROSTERS, name, from, error);
    char *text = path == NULL ? NULL : files_read_text(path, FILES_MIB(FILES_YAML_MAX_MIB), error);
    files_roster *file = text == NULL ? NULL : files_roster_parse(path, text, error);
    free(text);
    free(path);
    return file;
}

void files_roster_free(files_roster *roster)
{
    if (roster != NULL) {
        free((void *)roster->roster.locos);
        free(roster->first_lines);
        free(roster->text);
        free(roster);
    }
}
