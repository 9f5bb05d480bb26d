#include "cal/fit.h"

#include "model/forecast.h"

#define COMMAND_ROOM 32
/* Errors are compared in this many parts of their spread. */
#define PARTS 1024
#define FASTEST_GUESS 5000000
#define LEAST_STALL_UM TCTL_MM(100)
#define SHORTEST_STALL_US TCTL_MS(1500)
#define KNOT_STEPS 3
#define FIRST_KNOT 2
/* The variance per micrometre run that is left once each sensor has a place of its own. */
#define WANDER 12

void tctl_fit_record(tctl_fit *fit, tctl_fit_entry entry)
{
    if (fit->entry_count >= TCTL_FIT_ENTRIES - (entry.is_command ? 0 : COMMAND_ROOM)) {
        return;
    }
    if (entry.is_command) {
        entry.at_us += (int32_t)(TCTL_DECODER_DELAY_US / 2);
    } else if (entry.what < TCTL_FIT_SENSORS && entry.what >= fit->sensor_count) {
        fit->sensor_count = (uint8_t)(entry.what + 1);
    }
    int at = fit->entry_count++;
    for (; at > 0 && fit->entries[at - 1].at_us > entry.at_us; at--) {
        fit->entries[at] = fit->entries[at - 1];
    }
    fit->entries[at] = entry;
}

void tctl_fit_guess(tctl_fit *fit, uint8_t step, int64_t speed)
{
    if (step > 0) {
        fit->guess[step] = (tctl_speed)tctl_min(speed, FASTEST_GUESS);
        fit->parameters[TCTL_FIT_SPEED + step - 1] = 0;
    }
}

/* How far a parameter is expected to be from 0. */
static int64_t prior_spread(int parameter)
{
    if (parameter >= TCTL_FIT_SENSOR) {
        return TCTL_MM(8);
    }
    if (parameter == TCTL_FIT_COLD) {
        return TCTL_PERMILLE(100);
    }
    return TCTL_PERMILLE(parameter < TCTL_FIT_HALF_STEP ? 150 : 300);
}

/* A stepped decoder takes the same time for all but its narrowest bands, and a linear one a time in
 * proportion to the share of its speed that changes. */
static int64_t usual_band_us(tctl_decoder decoder, int64_t low, int64_t high)
{
    if (decoder == TCTL_DECODER_LINEAR) {
        return TCTL_MS(1750) * (high - low) / ((low + high) / 2 + 45000);
    }
    return tctl_min(TCTL_MS(30) + (high - low) * 16, TCTL_MS(420));
}

static int32_t band_us(const int32_t *knots, int band, int64_t usual_us)
{
    int along = band > FIRST_KNOT ? band - FIRST_KNOT : 0;
    int knot = along / KNOT_STEPS;
    int past = along % KNOT_STEPS;
    int64_t extra = knots[knot];
    if (past > 0) {
        extra += (knots[knot + 1] - extra) * past / KNOT_STEPS;
    }
    return (int32_t)(usual_us * (TCTL_ONE + extra) / TCTL_ONE + TCTL_MS(1));
}

static void build(const tctl_fit *fit, const int32_t *parameters, tctl_loco *loco)
{
    loco->decoder = fit->decoder;
    loco->speed[0] = 0;
    loco->speed_from_above[0] = 0;
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        int64_t low = loco->speed[step - 1];
        int64_t ratio = TCTL_ONE + parameters[TCTL_FIT_SPEED + step - 1];
        int64_t high = tctl_max(fit->guess[step] * ratio / TCTL_ONE, low + 100);
        int64_t usual_us = usual_band_us(fit->decoder, low, high);
        loco->speed[step] = (tctl_speed)high;
        loco->rise_us[step] = band_us(&parameters[TCTL_FIT_RISE], step, usual_us);
        loco->fall_us[step] = band_us(&parameters[TCTL_FIT_FALL], step, usual_us);
    }
    int64_t share = TCTL_PERMILLE(450) + parameters[TCTL_FIT_HALF_STEP];
    share = fit->decoder == TCTL_DECODER_STEPPED ? tctl_clamp(share, 0, TCTL_ONE) : 0;
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        int64_t width = loco->speed[step + (step < TCTL_TOP_STEP)] - loco->speed[step];
        loco->speed_from_above[step] = (tctl_speed)(loco->speed[step] + width * share / TCTL_ONE);
    }
}

void tctl_fit_result(const tctl_fit *fit, tctl_loco *loco)
{
    build(fit, fit->parameters, loco);
}

/* The record as one set of parameters tells it. */
typedef struct telling {
    int32_t parameters[TCTL_FIT_PARAMETERS];
    tctl_loco loco;
    tctl_motion motion;
    tctl_um position_um;
} telling;

/* The first telling is the fit as it stands. The second, of a changed fit, shares its filter. */
typedef struct replay {
    telling tellings[2];
    tctl_us time_us;
    tctl_us restarted_us; /* Until then, it may be starting again after a stall. */
    int32_t chill;
    int64_t variance;
    int64_t slope; /* Sums over the edges: error times change in error, and that change squared. */
    int64_t curve;
    uint16_t misfits;
} replay;

static void run_to(replay *run, tctl_us at_us)
{
    tctl_us time_us = at_us - run->time_us;
    tctl_motion motion = run->tellings[0].motion;
    tctl_us moving_us = time_us;
    if (motion.target == 0) {
        moving_us =
            tctl_min(time_us, tctl_model_stop(&run->tellings[0].loco, motion.speed).time_us);
    }
    int64_t chill = tctl_warm_up(&run->chill, moving_us);
    for (int i = 0; i < 2; i++) {
        telling *told = &run->tellings[i];
        tctl_um moved_um = tctl_model_run(&told->loco, &told->motion, time_us);
        told->position_um +=
            moved_um - moved_um * (told->parameters[TCTL_FIT_COLD] * chill / TCTL_ONE) / TCTL_ONE;
        if (i == 0) {
            run->variance +=
                run->time_us < run->restarted_us ? tctl_square(moved_um / 4) : moved_um * WANDER;
        }
    }
    /* A command's delay varies, and the true change of speed has a shape of its own. */
    tctl_um change_um = tctl_distance_um(run->tellings[0].motion.speed - motion.speed, TCTL_MS(24));
    run->variance += tctl_square(change_um);
    run->time_us = at_us;
}

static void take_edge(replay *run, const tctl_fit_entry *entry)
{
    tctl_um errors_um[2];
    for (int i = 0; i < 2; i++) {
        const telling *told = &run->tellings[i];
        errors_um[i] = entry->position_um - told->position_um;
        if (entry->what < TCTL_FIT_SENSORS) {
            errors_um[i] += told->parameters[TCTL_FIT_SENSOR + entry->what];
        }
    }
    tctl_um window_um = tctl_distance_um(run->tellings[0].motion.speed, TCTL_MS(entry->window_ms));
    int64_t noise = tctl_square(window_um) / 12 + tctl_square(300);
    /* A wild error, as after a stall, moves the position and has little say in the fit. */
    int64_t excess = tctl_square(errors_um[0]) / 9 - run->variance - noise;
    run->misfits = (uint16_t)(run->misfits + (excess > 2 * (run->variance + noise)));
    run->variance += tctl_max(excess, 0);
    const telling *first = &run->tellings[0];
    if (excess > 0 && errors_um[0] < -LEAST_STALL_UM &&
        errors_um[0] < -tctl_distance_um(first->motion.speed, SHORTEST_STALL_US)) {
        run->variance += tctl_square(tctl_min(-errors_um[0], TCTL_MM(20000)));
        run->restarted_us =
            run->time_us + tctl_model_change(&first->loco, 0, first->motion.speed).time_us;
    }

    int64_t spread_um = tctl_root(run->variance + noise);
    int64_t change = (errors_um[1] - errors_um[0]) * PARTS / spread_um;
    run->slope += errors_um[0] * PARTS / spread_um * change;
    run->curve += change * change;
    int64_t trust = TCTL_ONE - noise * TCTL_ONE / (run->variance + noise);
    for (int i = 0; i < 2; i++) {
        run->tellings[i].position_um += errors_um[i] * trust / TCTL_ONE;
    }
    run->variance = tctl_scaled(noise, trust);
}

static void replay_with(const tctl_fit *fit, int parameter, int32_t change, replay *run)
{
    *run = (replay){.chill = TCTL_ONE, .variance = tctl_square(TCTL_MM(500))};
    for (int i = 0; i < 2; i++) {
        telling *told = &run->tellings[i];
        for (int k = 0; k < TCTL_FIT_PARAMETERS; k++) {
            told->parameters[k] = fit->parameters[k];
        }
        told->parameters[parameter] += i * change;
        build(fit, told->parameters, &told->loco);
    }
    for (int k = 0; k < fit->entry_count; k++) {
        const tctl_fit_entry *entry = &fit->entries[k];
        run_to(run, entry->at_us);
        if (!entry->is_command) {
            take_edge(run, entry);
            continue;
        }
        for (int i = 0; i < 2; i++) {
            telling *told = &run->tellings[i];
            told->motion = tctl_model_command(&told->loco, told->motion, entry->what);
        }
    }
}

static uint32_t parameter_count(const tctl_fit *fit)
{
    return (uint32_t)TCTL_FIT_SENSOR + fit->sensor_count;
}

void tctl_fit_slice(tctl_fit *fit)
{
    enum { PROBES_PER_SPREAD = 32 };
    int parameter = (int)(fit->slices++ % parameter_count(fit));
    int64_t spread = prior_spread(parameter);
    int64_t probe = spread / PROBES_PER_SPREAD;
    replay run;
    replay_with(fit, parameter, (int32_t)probe, &run);
    int64_t value = fit->parameters[parameter];
    int64_t slope = run.slope + value * PARTS / spread * (PARTS / PROBES_PER_SPREAD);
    int64_t curve = run.curve + tctl_square(PARTS / PROBES_PER_SPREAD);
    /* The parameters depend on each other, and going a little too far settles them sooner. */
    value += tctl_clamp(-slope * probe / curve * 3 / 2, -spread / 2, spread / 2);
    fit->parameters[parameter] = (int32_t)tctl_clamp(value, -TCTL_PERMILLE(800), 4 * TCTL_ONE);
    fit->misfits = run.misfits;
}

uint32_t tctl_fit_rounds(const tctl_fit *fit)
{
    return fit->slices / parameter_count(fit);
}

tctl_um tctl_fit_resting_um(const tctl_fit *fit)
{
    replay run;
    replay_with(fit, 0, 0, &run);
    const telling *told = &run.tellings[0];
    return told->position_um + tctl_model_stop(&told->loco, told->motion.speed).distance_um;
}
