/* Turns the rows of a CSV table into measurements. The cells that a row fills say what it is. */
#include "calibrate/measurements.h"

#include "files/csv.h"
#include "files/roster.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LOCO,
    STEP,
    SPEED,
    STOP,
    FROM_STEP,
    TO_STEP,
    DISTANCE,
    TIME,
    SINCE,
    ON,
    WEIGHT,
    NUMBER_COUNT,
    APPROACH = NUMBER_COUNT,
};

static const char *const columns[] = {"loco",    "step",        "mm_per_s", "stop_mm",  "from_step",
                                      "to_step", "distance_mm", "time_ms",  "since_ms", "on_ms",
                                      "weight",  "approach",    NULL};

static const files_unit lengths[] = {{"mm", 1}, {"cm", 10}, {"m", 1000}, {"in", 25.4}, {NULL, 0}};
static const files_unit speeds[] = {{"mm/s", 1}, {"cm/s", 10}, {"m/s", 1000}, {NULL, 0}};
static const files_unit times[] = {{"ms", 1}, {"s", 1000}, {"min", 60000}, {NULL, 0}};

/** A column without units holds whole numbers, except for the weight. */
static const struct {
    const files_unit *units;
    double least;
    double most;
} formats[NUMBER_COUNT] = {
    [LOCO] = {NULL, 1, FILES_LOCO_MAX_ID},
    [STEP] = {NULL, 0, TCTL_TOP_STEP},
    [SPEED] = {speeds, 0, FILES_LOCO_MAX_MM_S},
    [STOP] = {lengths, 0, 1e5},
    [FROM_STEP] = {NULL, 0, TCTL_TOP_STEP},
    [TO_STEP] = {NULL, 0, TCTL_TOP_STEP},
    [DISTANCE] = {lengths, 0, 1e6},
    [TIME] = {times, 1, 3.6e6},
    [SINCE] = {times, 0, 3.6e6},
    [ON] = {times, 1, 3.6e6},
    [WEIGHT] = {NULL, 0, 1000},
};

static bool read_numbers(const files_csv *csv, double *row, files_error *error)
{
    for (int column = 0; column < NUMBER_COUNT; column++) {
        double *value = &row[column];
        *value = NAN;
        if (!files_csv_number(csv, column, formats[column].units, formats[column].least,
                              formats[column].most, value, error)) {
            return false;
        }
        if (formats[column].units == NULL && column != WEIGHT && *value > floor(*value)) {
            return FILES_FAIL(error, files_csv_position(csv), "%s is %g; give a whole number",
                              columns[column], *value);
        }
    }
    return true;
}

static bool read_approach(const files_csv *csv, bool *from_above, files_error *error)
{
    static const char *const words[] = {"above", "below", "unknown", ""};
    files_guess guess = {.word = files_csv_text(csv, APPROACH)};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(guess.word, words[i]) == 0) {
            *from_above = i == 0;
            return true;
        }
        files_guess_offer(&guess, words[i]);
    }
    return FILES_FAIL(error, files_csv_position(csv), "unknown approach '%s'; %s", guess.word,
                      files_guess_advice(&guess, "write below, above or unknown"));
}

static void add(calibrate_data *data, calibrate_measurement base, calibrate_kind kind, double value)
{
    base.kind = kind;
    base.value = value;
    base.command_count = data->command_count - base.first_command;
    /* Step 0 tells nothing unless the loco has moved first. */
    if (base.weight > 0 && (base.step > 0 || base.first_step > 0)) {
        calibrate_add(data, base);
    }
}

static bool add_move(calibrate_data *data, calibrate_measurement base, const double *row,
                     files_error *error)
{
    base.first_step = isnan(row[FROM_STEP]) ? 0 : (int)row[FROM_STEP];
    base.first_command = calibrate_add_command(data, 0, base.step);
    if (!isnan(row[ON])) {
        calibrate_add_command(data, row[ON] / 1e3, 0);
        add(data, base, CALIBRATE_SHORT_MOVE, row[DISTANCE]);
    } else if (row[SINCE] >= row[TIME]) {
        return FILES_FAIL(error, base.at,
                          "since_ms is not before time_ms; count both from the command");
    } else if (!isnan(row[SINCE])) {
        base.since_s = row[SINCE] / 1e3;
        base.until_s = row[TIME] / 1e3;
        add(data, base, CALIBRATE_PASSAGE, row[DISTANCE]);
    } else {
        base.distance_mm = row[DISTANCE];
        add(data, base, CALIBRATE_CHANGE, row[TIME] / 1e3);
    }
    return true;
}

static bool add_row(calibrate_data *data, const files_csv *csv, files_error *error)
{
    double row[NUMBER_COUNT];
    calibrate_measurement base = {.at = files_csv_position(csv), .until_s = INFINITY};
    if (!read_numbers(csv, row, error) || !read_approach(csv, &base.from_above, error)) {
        return false;
    }
    if (!files_csv_has_column(csv, TIME) && !files_csv_has_column(csv, ON) && isnan(row[STOP])) {
        row[STOP] = row[DISTANCE];
    }
    double step = isnan(row[TO_STEP]) ? row[STEP] : row[TO_STEP];
    bool moves = !isnan(row[DISTANCE]) && (!isnan(row[TIME]) || !isnan(row[ON]));
    if (isnan(row[LOCO]) || isnan(step) || (!moves && isnan(row[SPEED]) && isnan(row[STOP]))) {
        return FILES_FAIL(error, base.at,
                          "this row is incomplete, or the file is cut off; a row needs loco, step, "
                          "and mm_per_s, stop_mm, or distance_mm with time_ms or on_ms");
    }
    base.loco = (uint16_t)row[LOCO];
    base.step = base.first_step = (int)step;
    base.weight = isnan(row[WEIGHT]) ? 1 : row[WEIGHT];
    base.first_command = data->command_count;
    if (!isnan(row[SPEED])) {
        add(data, base, CALIBRATE_SPEED, row[SPEED]);
    }
    if (!isnan(row[STOP])) {
        calibrate_add_command(data, 0, 0);
        add(data, base, CALIBRATE_STOP, row[STOP]);
    }
    return !moves || add_move(data, base, row, error);
}

static bool check_format(const char *path, const char *text, files_error *error)
{
    static const char mark[] = "# format:";
    return strncasecmp(text, mark, strlen(mark)) != 0 ||
           strtol(text + strlen(mark), NULL, 10) == 1 ||
           FILES_FAIL(error, (files_position){path, 1, 0},
                      "this trainctl reads tables of format 1; use a newer trainctl");
}

bool calibrate_add_table(calibrate_data *data, const char *path, const char *text,
                         files_error *error)
{
    if (!check_format(path, text, error)) {
        return false;
    }
    files_csv *csv = files_csv_open(path, text, columns, error);
    bool good = csv != NULL;
    for (bool ended = false; good && !ended;) {
        good = files_csv_next(csv, &ended, error) && (ended || add_row(data, csv, error));
    }
    files_csv_free(csv);
    return good;
}
