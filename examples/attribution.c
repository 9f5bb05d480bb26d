/* Attribution alone: two trains follow each other round the outer loop. Whose report is it? */
#include <trainctl/locate.h>
#include <trainctl/place.h>

#include <stdio.h>

/* From: trainctl track export waterloo-a --c --roster waterloo -o railway.c */
extern const tctl_layout trainctl_layout;
extern const tctl_roster trainctl_roster;

#define POLL_US TCTL_MS(70)

/* When a poll found each sensor newly closed. */
static const struct {
    int ms;
    const char *sensor;
} reports[] = {{3190, "E7"},  {3640, "D9"}, {4200, "D7"}, {4500, "B9"},
               {5650, "D11"}, {6390, "D9"}, {6910, "C16"}};

static bool start(tctl_locator *locator, tctl_train_id train, const char *text)
{
    tctl_place place;
    return tctl_place_parse(&trainctl_layout, text, NULL, &place) == TCTL_OK &&
           tctl_locator_add_train(locator, train, tctl_roster_find(&trainctl_roster, train), 0,
                                  0) == TCTL_OK &&
           tctl_locator_place(locator, train, place, TCTL_MM(10), 0) == TCTL_OK &&
           tctl_locator_set_step(locator, train, 10, 0) == TCTL_OK;
}

int main(void)
{
    static int64_t memory[4096];
    const tctl_layout *layout = &trainctl_layout;
    tctl_locator *locator = tctl_locator_create(layout, 2, memory, sizeof memory);
    if (locator == NULL || !start(locator, 24, "C13+300") || !start(locator, 58, "D7+150")) {
        return 1;
    }

    tctl_us now_us = 0;
    for (size_t i = 0; i < sizeof reports / sizeof *reports; i++) {
        const tctl_node *node = &layout->nodes[tctl_node_find(layout, reports[i].sensor)];
        now_us = TCTL_MS(reports[i].ms);
        tctl_attribution who = tctl_locator_report(locator, node->sensor, now_us - POLL_US, now_us);
        if (who.train == TCTL_NONE) {
            printf("%s: no train can have been there\n", node->name);
        } else {
            printf("%s: train %d%s\n", node->name, who.train,
                   who.missed > 0 ? ", and the sensor before it was silent" : "");
        }
    }

    tctl_location where;
    if (tctl_locator_find(locator, 24, now_us, &where) != TCTL_OK) {
        return 1;
    }
    printf("train 24 comes to %s next\n", layout->nodes[where.next_sensor].name);
    return 0;
}
