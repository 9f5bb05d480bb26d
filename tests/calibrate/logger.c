#include "tests/calibrate/logger.h"

#include <check.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define POLL_S 0.0654
#define DELAY_S 0.04
#define STARTING_MM_S2 120.0

/** Each sensor, and the distance to the next. */
static const struct {
    const char *name;
    double next_mm;
} loop[] = {{"E7", 384},  {"D7", 780}, {"D9", 369},  {"E12", 281}, {"D11", 404},
            {"C16", 300}, {"C6", 483}, {"B15", 437}, {"A3", 581},  {"C13", 875}};
enum { LOOP_COUNT = sizeof loop / sizeof *loop };

typedef struct logger {
    FILE *stream;
    logger_options options;
    double start_s;
} logger;

double logger_mm_s(bool linear, int step)
{
    return linear ? fmin(50.0 * step - 25, 600) : 2.9 * step * step;
}

static void write_time(const logger *log, double run_s)
{
    uint32_t ticks = log->options.first_tick + (uint32_t)((log->start_s + run_s) * 508000);
    fprintf(log->stream, ",\"time\":%u},\n", ticks);
}

static void write_report(const logger *log, const char *sensor, double run_s)
{
    if (sensor != NULL && (log->options.dead == NULL || strcmp(sensor, log->options.dead) != 0)) {
        fprintf(log->stream, "{\"event\":\"sensor\",\"sensor\":\"%s\"", sensor);
        write_time(log, run_s);
    }
}

static double travelled_mm(double top_mm_s, double run_s)
{
    double moving_s = fmax(run_s - DELAY_S, 0);
    double rising_s = fmin(moving_s, top_mm_s / STARTING_MM_S2);
    return STARTING_MM_S2 * rising_s * rising_s / 2 + top_mm_s * (moving_s - rising_s);
}

static void write_stop(const logger *log, double mm_s, double past_mm, double run_s)
{
    double stop_mm = past_mm + mm_s * DELAY_S + mm_s * mm_s / (2 * LOGGER_BRAKING_MM_S2);
    fputs("{\"event\":\"stop\"", log->stream);
    write_time(log, run_s + 0.25);
    fprintf(log->stream, "{\"event\":\"stopped\",\"distance_cm\":%.0f", stop_mm / 10);
    write_time(log, run_s + 5);
}

static void write_run(const logger *log, int step)
{
    double mm_s = logger_mm_s(log->options.linear, step);
    double sensor_mm = 200;
    fprintf(log->stream, "// step %d {\n{\"event\":\"speed\",\"val\":%d", step, step);
    write_time(log, log->options.stops ? 0.25 : 0);
    write_report(log, "B15", 0.31);
    for (int poll = 6, passes = 0; passes < 14; poll++) {
        double run_s = poll * POLL_S;
        double past_mm = travelled_mm(mm_s, run_s) - sensor_mm;
        write_report(log, poll == 100 ? log->options.ghost : NULL, run_s);
        write_report(log, past_mm >= 0 ? loop[passes % LOOP_COUNT].name : NULL, run_s);
        if (past_mm >= 0 && passes == 13 && log->options.stops) {
            write_stop(log, mm_s, past_mm, run_s);
            return;
        }
        if (past_mm > 40) {
            sensor_mm += loop[passes++ % LOOP_COUNT].next_mm;
        }
    }
}

void logger_write(const char *path, const int *steps, logger_options options)
{
    logger log = {fopen(path, "w"), options, 0};
    ck_assert_ptr_nonnull(log.stream);
    fprintf(log.stream, "RedBoot> go {0x218000}\n\033[2J{ \"train\": %d, \"events\": [\n",
            LOGGER_LOCO);
    for (; *steps != 0; steps++) {
        write_run(&log, *steps);
        log.start_s += 150;
    }
    fputs("]}\nProgram completed with status 0\nRedBoot> ", log.stream);
    fclose(log.stream);
}
