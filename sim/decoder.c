/* A loco's decoder: its true speed table, its ramps and the commands on their way to it. */
#include "sim/railway.h"

#define PACE_PER_UM_PER_S 1e-6

/* Two steps that the roster runs at one speed stay at one speed, and two that differ stay in their
 * order. So each band keeps the time that the roster gives it. */
static void draw_speed_table(sim_decoder *decoder, const tctl_loco *loco, sim_random *random,
                             double spread)
{
    double *below = decoder->pace_from_below;
    double *above = decoder->pace_from_above;
    for (int step = 1; step < TCTL_STEP_COUNT; step++) {
        double scale = sim_random_factor(random, spread) * PACE_PER_UM_PER_S;
        below[step] = below[step - 1];
        if (loco->speed[step] > loco->speed[step - 1]) {
            below[step] = sim_max(loco->speed[step] * scale, below[step] + PACE_PER_UM_PER_S);
        }
        above[step] = loco->speed_from_above[step] > loco->speed[step]
                          ? loco->speed_from_above[step] * scale
                          : 0;
    }
    for (int step = 1; step < TCTL_STEP_COUNT; step++) {
        double next = below[step < TCTL_TOP_STEP ? step + 1 : step];
        above[step] = sim_clamp(above[step], below[step], next);
    }
}

void sim_decoder_init(sim_train *train, const tctl_loco *loco, uint64_t seed,
                      const sim_world_rules *rules)
{
    sim_random random = sim_random_stream(seed, SIM_FOR_LOCO, train->id);
    train->loco_factor = sim_random_factor(&random, rules->loco_speed_spread);
    train->motion.cold = sim_random_chance(&random, rules->cold_chance) ? rules->cold_slowness : 0;
    double start_factor = sim_random_factor(&random, rules->ramp_time_spread);
    double brake_factor = sim_random_factor(&random, rules->ramp_time_spread);
    for (int band = 1; band < TCTL_STEP_COUNT; band++) {
        train->decoder.rise_us[band] = loco->rise_us[band] * start_factor;
        train->decoder.fall_us[band] = loco->fall_us[band] * brake_factor;
    }
    draw_speed_table(&train->decoder, loco, &random, rules->step_speed_spread);
}

double sim_decoder_ramp_us(sim_decoder *decoder, double goal_pace)
{
    const double *tops = decoder->pace_from_below;
    while (decoder->pace != goal_pace) {
        bool rising = goal_pace > decoder->pace;
        int band = 1;
        while (band < TCTL_TOP_STEP &&
               (rising ? tops[band] <= decoder->pace : tops[band] < decoder->pace)) {
            band++;
        }
        double crossing_us = rising ? decoder->rise_us[band] : decoder->fall_us[band];
        decoder->ramp_end_pace =
            rising ? sim_min(goal_pace, tops[band]) : sim_max(goal_pace, tops[band - 1]);
        if (crossing_us > 0) {
            decoder->rate = (tops[band] - tops[band - 1]) / (rising ? crossing_us : -crossing_us);
            return (decoder->ramp_end_pace - decoder->pace) / decoder->rate;
        }
        decoder->pace = decoder->ramp_end_pace;
    }
    decoder->rate = 0;
    decoder->ramp_end_pace = goal_pace;
    return SIM_NEVER;
}

static void set_step(sim_decoder *decoder, uint8_t step)
{
    decoder->wanted_pace =
        step > decoder->step ? decoder->pace_from_below[step] : decoder->pace_from_above[step];
    decoder->step = step;
}

static void obey(sim_railway *sim, sim_train *train, const sim_command *command)
{
    sim_decoder *decoder = &train->decoder;
    bool reverses =
        command->kind == SIM_COMMAND_REVERSE || command->kind == SIM_COMMAND_BRAKE_REVERSE;
    sim_train_settle(sim, train);
    if (reverses && train->moving) {
        sim_call(sim, SIM_HARD_REVERSE, train, NULL);
        sim_note_misuse(sim, SIM_MISUSE_REVERSE_AT_SPEED, train->id);
    }
    if (command->kind == SIM_COMMAND_REVERSE || command->kind == SIM_COMMAND_STOP_DEAD) {
        decoder->pace = 0;
    }
    decoder->turns_at_rest ^= reverses;
    set_step(decoder, command->kind == SIM_COMMAND_STEP ? command->step : 0);
    sim_train_replan(sim, train);
}

void sim_decoder_receive(sim_railway *sim, sim_train *train)
{
    sim_decoder *decoder = &train->decoder;
    sim_command command = decoder->commands[decoder->first_command];
    decoder->first_command = (decoder->first_command + 1) % SIM_PENDING_COMMANDS;
    decoder->command_count--;
    decoder->functions = command.functions;
    if (command.kind == SIM_COMMAND_FUNCTIONS ||
        (command.kind == SIM_COMMAND_STEP && command.step == decoder->step)) {
        sim_train_schedule(sim, train);
    } else {
        obey(sim, train, &command);
    }
}

void sim_decoder_send(sim_railway *sim, sim_train *train, sim_command_kind kind, uint8_t step)
{
    sim_decoder *decoder = &train->decoder;
    if (decoder->command_count == SIM_PENDING_COMMANDS) {
        sim_decoder_receive(sim, train);
    }
    /* Only the oldest command is ever due, so one with a short delay waits for those before it. */
    double delay_us = sim_random_between(&train->delay_random, 0, sim->rules.longest_delay_us);
    uint32_t slot = (decoder->first_command + decoder->command_count++) % SIM_PENDING_COMMANDS;
    decoder->commands[slot] =
        (sim_command){sim->state->now_us + delay_us, train->told.functions, (uint8_t)kind, step};
    sim_train_schedule(sim, train);
}
