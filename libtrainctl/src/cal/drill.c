#include "cal/drill.h"

#include "model/fixed.h"

#define MOST_MISSED 3
#define SILENCE_US (45 * TCTL_SECOND)
/* The record's times and positions are 32 bits wide. */
#define LONGEST_DRILL_US (1500 * TCTL_SECOND)
#define SLICE_US TCTL_MS(1)
#define SHORTEST_RUN_US (5 * TCTL_SECOND / 2)
#define STEP_CHANGE_US TCTL_MS(420)
#define MOVE_STEP 7
/* A crawl that has not found its sensor after this long, or starts past it, is tried again. */
#define CRAWL_PATIENCE_US (9 * TCTL_SECOND)
#define MOST_TRIES 3
#define CRAWL_ROUNDS 12
#define LONGEST_CRAWL_UM TCTL_MM(450)
#define CRAWL_RUN_UP_UM TCTL_MM(22)

typedef enum exercise_kind {
    RUN,   /* Holds a step for `amount` mm from sensor to sensor, once the speed is steady. */
    ABOVE, /* The same, coming from a higher step. */
    STOP,  /* The creeping that follows shows where it ended. */
    FIT,   /* Stops, and fits for `amount` rounds. */
    CRAWL, /* Moves up to a sensor, and takes a step over it and, if `amount`, on to the next. */
} exercise_kind;

enum { STEPPED = 1 << TCTL_DECODER_STEPPED, LINEAR = 1 << TCTL_DECODER_LINEAR };
enum { BOTH = STEPPED | LINEAR, CREEP = TCTL_STEP_COUNT };

typedef struct exercise {
    exercise_kind kind;
    uint8_t step;
    uint16_t amount;
    uint8_t families;
} exercise;

/* The first two tell the decoder's family. Running both again later tells how cold the loco was. */
static const exercise exercises[] = {
    {RUN, 7, 600, BOTH},       {RUN, 14, 1500, BOTH},  {STOP, 0, 0, BOTH},
    {RUN, CREEP, 300, BOTH},   {RUN, 3, 800, LINEAR},  {RUN, 4, 1000, LINEAR},
    {RUN, 5, 1200, LINEAR},    {RUN, 6, 500, BOTH},    {STOP, 0, 0, BOTH},
    {RUN, CREEP, 0, BOTH},     {RUN, 8, 1000, BOTH},   {STOP, 0, 0, BOTH},
    {RUN, CREEP, 0, BOTH},     {RUN, 10, 1400, BOTH},  {STOP, 0, 0, BOTH},
    {RUN, CREEP, 0, BOTH},     {RUN, 12, 1800, BOTH},  {STOP, 0, 0, BOTH},
    {RUN, CREEP, 0, BOTH},     {RUN, 7, 500, BOTH},    {RUN, 9, 1200, BOTH},
    {RUN, 11, 1600, BOTH},     {RUN, 13, 1800, BOTH},  {RUN, 14, 1800, BOTH},
    {ABOVE, 9, 1000, STEPPED}, {FIT, 0, 30, BOTH},     {CRAWL, 4, 1, STEPPED},

    {CRAWL, 3, 0, STEPPED},    {CRAWL, 2, 0, STEPPED}, {CRAWL, 1, 0, BOTH},
    {FIT, 0, 70, BOTH},
};

#define EXERCISE_COUNT (sizeof exercises / sizeof exercises[0])

enum { BEGIN, STOPPING, MOVING_UP, MOVED_UP, CRAWLING_UP, MEASURING, OVER };

void tctl_drill_start(tctl_drill *drill, tctl_us now_us)
{
    /* What a stepped loco usually crawls at, until it has been measured. */
    static const tctl_speed crawl[] = {0, 12000, 16000, 20000, 40000};
    uint8_t *bytes = (uint8_t *)drill;
    for (size_t i = offsetof(tctl_drill, fit); i < sizeof *drill; i++) {
        bytes[i] = 0;
    }
    for (size_t step = 0; step < sizeof crawl / sizeof crawl[0]; step++) {
        tctl_fit_guess(&drill->fit, (uint8_t)step, crawl[step]);
    }
    drill->start_us = now_us;
    drill->heard_us = now_us;
}

static int sensor_index(const tctl_circuit *circuit, int passed)
{
    if (passed < circuit->count) {
        return passed;
    }
    return circuit->lap_start +
           (passed - circuit->lap_start) % (circuit->count - circuit->lap_start);
}

tctl_um tctl_drill_sensor_um(const tctl_drill *drill, int passed)
{
    const tctl_circuit *circuit = &drill->circuit;
    int index = sensor_index(circuit, passed);
    return circuit->positions_um[index] +
           (passed - index) / (circuit->count - circuit->lap_start) * circuit->lap_um;
}

tctl_um tctl_drill_lap_um(const tctl_drill *drill)
{
    return drill->circuit.positions_um[sensor_index(&drill->circuit, drill->passed - 1)];
}

bool tctl_circuit_has(const tctl_circuit *circuit, tctl_sensor_id sensor)
{
    for (int i = 0; i < circuit->count; i++) {
        if (circuit->sensors[i] == sensor) {
            return true;
        }
    }
    return false;
}

/* A sensor on the way to the lap may be on the lap too. */
static uint8_t place_of(const tctl_circuit *circuit, int passed)
{
    tctl_sensor_id sensor = circuit->sensors[sensor_index(circuit, passed)];
    uint8_t place = 0;
    while (circuit->sensors[place] != sensor) {
        place++;
    }
    return place;
}

/* Whether the speed since the sensor before is like that up to it, as it is unless there has been a
 * stall or a false report. */
static bool runs_evenly(const tctl_drill *drill, tctl_um run_um, tctl_us run_us)
{
    if (drill->run_us == 0 || run_us <= drill->run_us) {
        return true;
    }
    int64_t before = drill->run_um * TCTL_SECOND / drill->run_us;
    int64_t since = (run_um - drill->run_um) * TCTL_SECOND / (run_us - drill->run_us);
    return 3 * since > 2 * before && 3 * before > 2 * since;
}

static void measure_run(tctl_drill *drill, const exercise *task, tctl_us at_us)
{
    if (at_us < drill->until_us) {
        return;
    }
    if (drill->first_pass == 0) {
        drill->first_pass = drill->passed;
        drill->first_us = at_us;
        drill->run_us = 0;
    }
    tctl_um run_um = tctl_drill_sensor_um(drill, drill->passed - 1) -
                     tctl_drill_sensor_um(drill, drill->first_pass - 1);
    tctl_us run_us = at_us - drill->first_us;
    if (!runs_evenly(drill, run_um, run_us) && drill->tries++ < MOST_TRIES) {
        drill->first_pass = 0;
        drill->until_us = at_us + STEP_CHANGE_US * drill->step;
        return;
    }
    bool enough = drill->run_us > 0 && run_um >= TCTL_MM(task->amount) && run_us >= SHORTEST_RUN_US;
    drill->run_um = run_um;
    drill->run_us = run_us;
    if (task->amount > 0 && !enough) {
        return;
    }
    const tctl_speed *guess = drill->fit.guess;
    if (task->kind == RUN && run_um > 0) {
        tctl_fit_guess(&drill->fit, drill->step, run_um * TCTL_SECOND / tctl_max(run_us, 1));
    }
    if (drill->exercise == 1) {
        bool linear = guess[TCTL_TOP_STEP / 2] > guess[TCTL_TOP_STEP] / 5 * 2;
        drill->fit.decoder = linear ? TCTL_DECODER_LINEAR : TCTL_DECODER_STEPPED;
    }
    drill->stage = OVER;
}

static void measure_crawl(tctl_drill *drill, const exercise *task, bool closed, tctl_us at_us)
{
    if (drill->stage == CRAWLING_UP && drill->passed >= drill->first_pass) {
        drill->stage = MEASURING;
        drill->first_us = at_us;
    } else if (drill->stage == MEASURING && !closed && drill->passed == drill->first_pass) {
        tctl_us over_us = tctl_max(at_us - drill->first_us, TCTL_MS(100));
        tctl_fit_guess(&drill->fit, task->step,
                       2 * drill->circuit.reach_um * TCTL_SECOND / over_us);
        drill->stage = task->amount == 0 ? OVER : MEASURING;
    } else if (drill->stage == MEASURING && drill->passed > drill->first_pass) {
        drill->stage = OVER;
    }
}

bool tctl_drill_report(tctl_drill *drill, tctl_sensor_id sensor, bool closed, tctl_us earliest_us,
                       tctl_us latest_us)
{
    const tctl_circuit *circuit = &drill->circuit;
    int pass = closed ? drill->passed : drill->passed - 1;
    int64_t last =
        pass + (closed ? tctl_min(MOST_MISSED, circuit->count - circuit->lap_start - 2) : 0);
    while (pass >= 0 && pass <= last && circuit->sensors[sensor_index(circuit, pass)] != sensor) {
        pass++;
    }
    if (pass < 0 || pass > last) {
        return false;
    }
    tctl_us at_us = (earliest_us + latest_us) / 2;
    tctl_um edge_um =
        tctl_drill_sensor_um(drill, pass) + (closed ? -circuit->reach_um : circuit->reach_um);
    tctl_fit_record(&drill->fit,
                    (tctl_fit_entry){
                        .at_us = (int32_t)(at_us - drill->start_us),
                        .position_um = (int32_t)edge_um,
                        .window_ms = (uint16_t)tctl_min((latest_us - earliest_us) / 1000, 5000),
                        .what = place_of(circuit, pass),
                    });
    drill->passed = pass + 1;
    drill->heard_us = tctl_max(drill->heard_us, at_us);
    const exercise *task = &exercises[drill->exercise];
    if (task->kind == CRAWL) {
        measure_crawl(drill, task, closed, at_us);
    } else if (drill->stage == MEASURING && closed) {
        measure_run(drill, task, at_us);
    }
    return true;
}

void tctl_drill_sent(tctl_drill *drill, uint8_t step, tctl_us at_us)
{
    tctl_fit_record(&drill->fit, (tctl_fit_entry){.at_us = (int32_t)(at_us - drill->start_us),
                                                  .what = step,
                                                  .is_command = true});
    drill->heard_us = tctl_max(drill->heard_us, at_us);
}

/* Gives a step, and waits for about as long as a decoder takes to get there. */
static void change_step(tctl_drill *drill, uint8_t step, uint8_t stage, tctl_us now_us)
{
    drill->until_us = now_us + TCTL_MS(800) + STEP_CHANGE_US * tctl_abs(step - drill->step);
    drill->step = step;
    drill->stage = stage;
}

static void move_up(tctl_drill *drill, const exercise *task, tctl_us now_us)
{
    tctl_loco loco;
    tctl_fit_result(&drill->fit, &loco);
    tctl_um from_um = tctl_fit_resting_um(&drill->fit) + drill->circuit.reach_um;
    int pass = drill->passed;
    while (tctl_drill_sensor_um(drill, pass) < from_um + CRAWL_RUN_UP_UM) {
        pass++;
    }
    for (int skips = 0; task->amount > 0 && skips < 2; skips++) {
        pass += tctl_drill_sensor_um(drill, pass + 1) - tctl_drill_sensor_um(drill, pass) >
                LONGEST_CRAWL_UM;
    }
    drill->tries++;
    tctl_um distance_um =
        tctl_drill_sensor_um(drill, pass) - from_um - CRAWL_RUN_UP_UM * drill->tries;
    drill->first_pass = pass + 1;
    drill->step = MOVE_STEP;
    drill->until_us = now_us + tctl_model_short_move_us(&loco, MOVE_STEP, distance_um);
    drill->stage = MOVING_UP;
}

/* Stops, and waits for as long as the fit so far says. */
static void stop_by_fit(tctl_drill *drill, uint8_t stage, tctl_us now_us)
{
    tctl_loco loco;
    tctl_fit_result(&drill->fit, &loco);
    drill->until_us = now_us + tctl_model_stop(&loco, loco.speed[drill->step]).time_us;
    drill->step = 0;
    drill->stage = stage;
}

static void begin(tctl_drill *drill, const exercise *task, tctl_us now_us)
{
    uint8_t creep_step = drill->fit.decoder == TCTL_DECODER_LINEAR ? 2 : 5;
    drill->first_pass = 0;
    drill->tries = 0;
    switch (task->kind) {
    case RUN:
    case ABOVE:
        change_step(drill, task->step == CREEP ? creep_step : task->step, MEASURING, now_us);
        break;
    case STOP:
    case FIT: change_step(drill, 0, STOPPING, now_us); break;
    case CRAWL: stop_by_fit(drill, STOPPING, now_us); break;
    }
}

/* Does a slice of the fit, and tells whether that was the last. */
static bool fit_for(tctl_drill *drill, uint32_t rounds, tctl_us now_us)
{
    tctl_fit_slice(&drill->fit);
    drill->heard_us = now_us;
    bool over = tctl_fit_rounds(&drill->fit) >= rounds;
    drill->fit.slices = over ? 0 : drill->fit.slices;
    return over;
}

static void end_timed_stage(tctl_drill *drill, const exercise *task, tctl_us now_us)
{
    if (task->kind == FIT) {
        drill->stage = fit_for(drill, task->amount, now_us) ? OVER : STOPPING;
    } else if (task->kind == STOP) {
        drill->stage = OVER;
    } else if (drill->stage == STOPPING) {
        /* Each slow pass says much about where the loco really stops. */
        if (fit_for(drill, CRAWL_ROUNDS, now_us)) {
            move_up(drill, task, now_us);
        }
    } else if (drill->stage == MOVING_UP) {
        stop_by_fit(drill, MOVED_UP, now_us);
    } else if (drill->stage == MOVED_UP && drill->passed < drill->first_pass) {
        drill->step = task->step;
        drill->until_us = now_us + CRAWL_PATIENCE_US;
        drill->stage = CRAWLING_UP;
    } else {
        stop_by_fit(drill, drill->tries < MOST_TRIES ? STOPPING : OVER, now_us);
    }
}

static void next_exercise(tctl_drill *drill)
{
    if (drill->exercise == EXERCISE_COUNT - 1) {
        bool explained = drill->fit.misfits < drill->fit.entry_count / 20;
        drill->state = explained ? TCTL_DRILL_DONE : TCTL_DRILL_NO_FIT;
        return;
    }
    do {
        drill->exercise++;
    } while ((exercises[drill->exercise].families & (1U << drill->fit.decoder)) == 0);
    drill->stage = BEGIN;
}

tctl_us tctl_drill_work(tctl_drill *drill, tctl_us now_us)
{
    if (drill->state == TCTL_DRILL_RUNNING &&
        (now_us >= drill->heard_us + SILENCE_US || now_us > drill->start_us + LONGEST_DRILL_US)) {
        drill->state = TCTL_DRILL_NO_REPORTS;
    }
    if (drill->state == TCTL_DRILL_RUNNING && drill->stage > BEGIN && drill->stage < MEASURING &&
        now_us >= drill->until_us) {
        end_timed_stage(drill, &exercises[drill->exercise], now_us);
    }
    if (drill->state == TCTL_DRILL_RUNNING && drill->stage == OVER) {
        next_exercise(drill);
    }
    if (drill->state != TCTL_DRILL_RUNNING) {
        drill->step = 0;
        return TCTL_NEVER;
    }
    if (drill->stage == BEGIN) {
        begin(drill, &exercises[drill->exercise], now_us);
    }
    return drill->stage == MEASURING ? drill->heard_us + SILENCE_US
                                     : tctl_max(drill->until_us, now_us + SLICE_US);
}

uint8_t tctl_drill_percent(const tctl_drill *drill)
{
    int64_t done = 0;
    int64_t left = 0;
    for (size_t i = 0; i < EXERCISE_COUNT; i++) {
        bool counts = (exercises[i].families & (1U << drill->fit.decoder)) != 0;
        done += counts && i < drill->exercise;
        left += counts && i >= drill->exercise;
    }
    return (uint8_t)(100 * done / tctl_max(done + left, 1));
}
