/* The truth for one loco on an endless line of random pieces, worked out tick by tick in floating
 * point so that it shares nothing with the model. Lengths are in mm and times in seconds. */
#ifndef TESTS_MODEL_LINE_H
#define TESTS_MODEL_LINE_H

#include "trainctl/roster.h"

#define LINE_PIECES 64
#define LINE_TICK_US 2000
#define LINE_SENSOR_REACH_MM 20.0

typedef struct line_piece {
    double start_mm;
    double pace; /**< Layout millimetres covered for each that the loco would on perfect track. */
    bool has_sensor; /**< At its start. */
} line_piece;

typedef struct line {
    uint64_t random;
    line_piece pieces[LINE_PIECES + 1];
    double speed[TCTL_STEP_COUNT];
    double speed_from_above[TCTL_STEP_COUNT];
    double rise_s[TCTL_STEP_COUNT];
    double fall_s[TCTL_STEP_COUNT];
    double cold;
    double health; /**< 1 for a sound loco, 0.8 for one that is 20% slow. */
    tctl_us stalled_until_us;

    double position_mm; /**< Grows in the direction that the loco is set to run. */
    int direction;
    double decoder_speed;
    double true_speed;
    double target;
    int step;
} line;

/** A loco and a line as the `lab` world draws them. */
void line_init(line *world, const tctl_loco *loco, uint64_t seed);

double line_draw(line *world, double low, double high);
void line_command(line *world, int step);
void line_reverse(line *world);
void line_tick(line *world, tctl_us now_us);

/** The index of the piece at `position_mm`, and where its two ends are. */
int line_piece_at(const line *world, double position_mm, double *from_mm, double *to_mm);

/** The first sensor beyond `position_mm`. */
double line_next_sensor_mm(const line *world, double position_mm);

/** The least time in which this loco, as warm as it is now, could go from rest to rest. */
double line_fastest_s(const line *world, double distance_mm);

#endif
