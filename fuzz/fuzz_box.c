/* The simulator's side of both protocols. The first byte picks the protocol, the layout and the
 * world. Each later one lets time pass, or sends the bytes that follow. */
#include "fuzz/support.h"

#include "sim/sim.h"

static void pass_time(sim_railway *sim, tctl_us duration_us)
{
    tctl_us until_us = sim_now_us(sim) + duration_us;
    tctl_us now_us = 0;
    do {
        uint8_t reply[64];
        sim_incident incident;
        now_us = sim_advance(sim, until_us);
        while (sim_read(sim, reply, NULL, sizeof reply) > 0 || sim_next_incident(sim, &incident)) {
        }
    } while (now_us < until_us);
}

static sim_railway *create(uint8_t choice)
{
    static const tctl_train_id ids[] = {1, 24};
    sim_config config = sim_default_config(fuzz_layout(choice / 2U));
    config.protocol = choice % 2;
    config.world = choice / 4 % 3;
    config.max_trains = 2;
    sim_railway *sim = sim_create(&config);
    for (tctl_edge_id edge = 0; sim_train_count(sim) < 2; edge += 3) {
        FUZZ_REQUIRE(edge < config.layout->edge_count);
        tctl_train_id id = ids[sim_train_count(sim)];
        sim_train_spec train = {id, tctl_roster_find(fuzz_roster(), id), {edge, 0}, 0};
        sim_add_train(sim, &train, NULL);
    }
    return sim;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size == 0) {
        return 0;
    }
    sim_railway *sim = create(bytes[0]);
    for (size_t i = 1; i < size;) {
        size_t value = bytes[i] % 64;
        if (bytes[i++] < 128) {
            size_t count = value < size - i ? value : size - i;
            FUZZ_REQUIRE(sim_write(sim, bytes + i, count) <= count);
            i += count;
        } else {
            pass_time(sim, TCTL_MS(1) * (tctl_us)(value * value));
        }
        sim_train_view train;
        FUZZ_REQUIRE(sim_view_train(sim, 24, &train) == TCTL_OK);
        FUZZ_REQUIRE(train.step <= TCTL_TOP_STEP && train.speed >= 0);
    }
    pass_time(sim, TCTL_SECOND);
    sim_destroy(sim);
    return 0;
}
