#include "line.h"

#include <math.h>

#define TICK_S (LINE_TICK_US / 1e6)

double line_draw(line *world, double low, double high)
{
    world->random = world->random * 6364136223846793005ULL + 1442695040888963407ULL;
    uint64_t mixed = (world->random ^ (world->random >> 29U)) * 0xBF58476D1CE4E5B9ULL;
    return low + (high - low) * (double)(mixed >> 11U) / 9007199254740992.0;
}

static void lay_track(line *world)
{
    double start_mm = 0;
    for (int i = 0; i < LINE_PIECES;) {
        double gap_mm = 200 + 675 * line_draw(world, 0, 1) * line_draw(world, 0.3, 1);
        int count = 1 + (int)line_draw(world, 0, 1 + gap_mm / 200);
        count = count < LINE_PIECES - i ? count : LINE_PIECES - i;
        for (int k = 0; k < count; k++, i++) {
            double length_mm = gap_mm / count;
            double stretch = (length_mm + line_draw(world, -5, 5)) / length_mm;
            world->pieces[i] =
                (line_piece){start_mm, line_draw(world, 0.98, 1.02) / stretch, k == 0};
            start_mm += length_mm;
        }
    }
    world->pieces[LINE_PIECES] = (line_piece){start_mm, 1, true};
}

void line_init(line *world, const tctl_loco *loco, uint64_t seed)
{
    *world = (line){.random = seed * 0x9E3779B97F4A7C15ULL, .health = 1, .direction = 1};
    lay_track(world);
    double scale = line_draw(world, 0.95, 1.05) / 1000;
    double rise = line_draw(world, 0.9, 1.1) / 1e6;
    double fall = line_draw(world, 0.9, 1.1) / 1e6;
    for (int k = 1; k <= TCTL_TOP_STEP; k++) {
        double speed = loco->speed[k] * scale * line_draw(world, 0.98, 1.02);
        world->speed[k] = fmax(speed, world->speed[k - 1] + 1e-6);
        world->rise_s[k] = loco->rise_us[k] * rise;
        world->fall_s[k] = loco->fall_us[k] * fall;
    }
    for (int k = 1; k < TCTL_TOP_STEP; k++) {
        double speed = world->speed[k] * loco->speed_from_above[k] / fmax(loco->speed[k], 1);
        world->speed_from_above[k] = fmin(speed, world->speed[k + 1]);
    }
    world->cold = line_draw(world, 0, 3) < 1 ? 0.15 : 0;
    world->position_mm = line_draw(world, 0, world->pieces[LINE_PIECES].start_mm);
}

void line_command(line *world, int step)
{
    if (step != world->step) {
        world->target = step > world->step ? world->speed[step] : world->speed_from_above[step];
        world->step = step;
    }
}

void line_reverse(line *world)
{
    world->direction = -world->direction;
    world->position_mm = -world->position_mm;
}

/* The piece under a point of the ring, and in `*lap_mm` where that lap of it starts. */
static int piece_at(const line *world, double ring_mm, double *lap_mm)
{
    double length_mm = world->pieces[LINE_PIECES].start_mm;
    *lap_mm = floor(ring_mm / length_mm) * length_mm;
    int piece = 0;
    for (int stride = LINE_PIECES / 2; stride > 0; stride /= 2) {
        piece += world->pieces[piece + stride].start_mm <= ring_mm - *lap_mm ? stride : 0;
    }
    return piece;
}

int line_piece_at(const line *world, double position_mm, double *from_mm, double *to_mm)
{
    double lap_mm = 0;
    int piece = piece_at(world, position_mm * world->direction, &lap_mm);
    double one_mm = (lap_mm + world->pieces[piece].start_mm) * world->direction;
    double other_mm = (lap_mm + world->pieces[piece + 1].start_mm) * world->direction;
    *from_mm = fmin(one_mm, other_mm);
    *to_mm = fmax(one_mm, other_mm);
    return piece;
}

double line_next_sensor_mm(const line *world, double position_mm)
{
    double lap_mm = 0;
    int piece = piece_at(world, (position_mm + 1e-3) * world->direction, &lap_mm);
    piece += world->direction > 0;
    while (!world->pieces[piece].has_sensor) {
        piece += world->direction;
    }
    return (lap_mm + world->pieces[piece].start_mm) * world->direction;
}

static double follow_target(const line *world, double speed, double target)
{
    bool rising = target > speed;
    for (double left_s = TICK_S; left_s > 0 && speed != target;) {
        int k = 1;
        while (k < TCTL_TOP_STEP && (rising ? world->speed[k] <= speed : world->speed[k] < speed)) {
            k++;
        }
        double end = rising ? fmin(target, world->speed[k]) : fmax(target, world->speed[k - 1]);
        double needs_s = fabs(end - speed) / (world->speed[k] - world->speed[k - 1]) *
                         (rising ? world->rise_s[k] : world->fall_s[k]);
        speed = needs_s <= left_s ? end : speed + (end - speed) * left_s / needs_s;
        left_s -= needs_s;
    }
    return speed;
}

void line_tick(line *world, tctl_us now_us)
{
    double before = world->decoder_speed;
    world->decoder_speed =
        now_us < world->stalled_until_us ? 0 : follow_target(world, before, world->target);
    double lap_mm = 0;
    int piece = piece_at(world, world->position_mm * world->direction, &lap_mm);
    double factor = (1 - world->cold) * world->health;
    world->true_speed = world->decoder_speed * factor;
    world->position_mm +=
        (before + world->decoder_speed) / 2 * factor * world->pieces[piece].pace * TICK_S;
    world->cold *= before > 0 ? 1 - TICK_S / 20 : 1;
}

static double stopping_mm(const line *world, double speed, double *time_s)
{
    double distance_mm = 0;
    *time_s = 0;
    for (int k = 1; k <= TCTL_TOP_STEP && world->speed[k - 1] < speed; k++) {
        double low = world->speed[k - 1];
        double high = fmin(speed, world->speed[k]);
        double band_s = world->fall_s[k] * (high - low) / (world->speed[k] - low);
        distance_mm += (low + high) / 2 * band_s;
        *time_s += band_s;
    }
    return distance_mm;
}

double line_fastest_s(const line *world, double distance_mm)
{
    double cold = world->cold;
    double speed = 0;
    double stop_s = 0;
    int ticks = 0;
    for (; stopping_mm(world, speed, &stop_s) * (1 - cold) < distance_mm; ticks++) {
        speed = follow_target(world, speed, world->speed[TCTL_TOP_STEP]);
        distance_mm -= speed * (1 - cold) * TICK_S;
        cold *= 1 - TICK_S / 20;
    }
    return ticks * TICK_S + stop_s;
}
