#include "locate/health.h"

/* One miss or one ignored command is everyday life; the same twice running is a fault. */
#define FAILURES_FOR_A_FAULT 2
#define FLAKY_OF_EIGHT 3

/* The wait before another chance doubles with each further failure. */
#define FIRST_WAIT_S 30U
#define MOST_DOUBLINGS 4

tctl_health_book tctl_health_carve(tctl_arena *arena, const tctl_layout *layout)
{
    tctl_health_book book = {.sensors = NULL};
    book.conditions.proven = tctl_arena_take(arena, layout->turnout_count, 1);
    book.conditions.turnout_health = tctl_arena_take(arena, layout->turnout_count, 1);
    book.conditions.sensor_health = tctl_arena_take(arena, layout->sensor_count, 1);
    book.conditions.unusable = tctl_arena_take(arena, layout->sensor_count, sizeof(bool));
    book.sensors = tctl_arena_take(arena, layout->sensor_count, sizeof *book.sensors);
    book.turnouts = tctl_arena_take(arena, layout->turnout_count, sizeof *book.turnouts);
    return book;
}

static bool set_health(uint8_t *health, tctl_health to)
{
    bool changed = *health != to;
    *health = (uint8_t)to;
    return changed;
}

static uint32_t seconds(tctl_us time_us)
{
    return (uint32_t)(time_us / TCTL_SECOND);
}

/* Returns whether that makes a fault. */
static bool count_failure(tctl_suspicion *suspicion, tctl_us now_us)
{
    suspicion->failures =
        (uint8_t)tctl_min(suspicion->failures + 1, FAILURES_FOR_A_FAULT + MOST_DOUBLINGS);
    suspicion->failed_s = seconds(now_us);
    return suspicion->failures >= FAILURES_FOR_A_FAULT;
}

static tctl_health record_pass(tctl_suspicion *suspicion, bool faulty)
{
    suspicion->record = (uint8_t)(suspicion->record << 1 | faulty);
    int faults = 0;
    for (unsigned record = suspicion->record; record != 0; record >>= 1) {
        faults += (int)(record & 1U);
    }
    return faults >= FLAKY_OF_EIGHT ? TCTL_HEALTH_FLAKY : TCTL_HEALTHY;
}

bool tctl_health_sensor_reported(tctl_health_book *book, tctl_sensor_id sensor)
{
    book->sensors[sensor].failures = 0;
    return set_health(&book->conditions.sensor_health[sensor],
                      record_pass(&book->sensors[sensor], false));
}

bool tctl_health_sensor_missed(tctl_health_book *book, tctl_sensor_id sensor, tctl_us now_us)
{
    if (book->conditions.sensor_health[sensor] == TCTL_HEALTH_STUCK_ON) {
        return false;
    }
    tctl_health health = record_pass(&book->sensors[sensor], true);
    return set_health(&book->conditions.sensor_health[sensor],
                      count_failure(&book->sensors[sensor], now_us) ? TCTL_HEALTH_DEAD : health);
}

bool tctl_health_sensor_invented(tctl_health_book *book, tctl_sensor_id sensor)
{
    tctl_health health = record_pass(&book->sensors[sensor], true);
    return tctl_sensor_works(&book->conditions, sensor) &&
           set_health(&book->conditions.sensor_health[sensor], health);
}

bool tctl_health_sensor_stuck(tctl_health_book *book, tctl_sensor_id sensor, bool stuck)
{
    uint8_t *health = &book->conditions.sensor_health[sensor];
    if (!stuck && *health != TCTL_HEALTH_STUCK_ON) {
        return false;
    }
    book->sensors[sensor].failures = 0;
    return set_health(health, stuck ? TCTL_HEALTH_STUCK_ON : TCTL_HEALTHY);
}

bool tctl_health_turnout_shown(tctl_health_book *book, tctl_turnout_setting shown, tctl_us now_us)
{
    tctl_suspicion *suspicion = &book->turnouts[shown.turnout];
    uint8_t *health = &book->conditions.turnout_health[shown.turnout];
    uint8_t commanded = book->conditions.commanded[shown.turnout];
    book->conditions.proven[shown.turnout] = (uint8_t)shown.setting;
    if (commanded == shown.setting) {
        if (suspicion->record != commanded) {
            return false;
        }
        suspicion->failures = 0;
        return set_health(health, TCTL_HEALTHY);
    }

    suspicion->failures = suspicion->record == commanded ? suspicion->failures : 0;
    suspicion->record = commanded;
    tctl_health stuck =
        shown.setting == TCTL_CURVED ? TCTL_HEALTH_STUCK_CURVED : TCTL_HEALTH_STUCK_STRAIGHT;
    return set_health(health, count_failure(suspicion, now_us) ? stuck : TCTL_HEALTH_FLAKY);
}

bool tctl_health_turnout_review(tctl_health_book *book, tctl_turnout_id turnout, bool urgent,
                                tctl_us now_us)
{
    const tctl_suspicion *suspicion = &book->turnouts[turnout];
    int64_t doublings = urgent ? 0 : tctl_max(suspicion->failures - FAILURES_FOR_A_FAULT, 0);
    return tctl_stuck_setting(&book->conditions, turnout) != TCTL_EITHER_WAY &&
           seconds(now_us) >= suspicion->failed_s + (FIRST_WAIT_S << doublings) &&
           set_health(&book->conditions.turnout_health[turnout], TCTL_HEALTH_FLAKY);
}
