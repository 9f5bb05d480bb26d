/* Reservations alone: two trains want the same three-way turnout, from different legs. */
#include <trainctl/interlock.h>
#include <trainctl/place.h>

#include <stdio.h>

/* From: trainctl track export waterloo-a --c --roster waterloo -o railway.c */
extern const tctl_layout trainctl_layout;

enum { MOST_SECTIONS = 16 };

typedef struct claim {
    tctl_train_id train;
    tctl_section_id sections[MOST_SECTIONS];
    size_t count;
} claim;

/* The sections of the whole edge that `text` is on. */
static claim claim_edge(const tctl_sections *sections, tctl_train_id train, const char *text)
{
    claim wanted = {.train = train};
    tctl_place place;
    if (tctl_place_parse(sections->layout, text, NULL, &place) == TCTL_OK) {
        tctl_stretch whole = {place.edge, 0, sections->layout->edges[place.edge].length_um};
        wanted.count = tctl_sections_on(sections, whole, wanted.sections, MOST_SECTIONS);
    }
    return wanted;
}

static void ask(tctl_interlock *interlock, const claim *wanted, uint32_t number)
{
    const tctl_layout *layout = &trainctl_layout;
    tctl_train_id blocker = TCTL_NONE;
    tctl_turnout_setting curved = {tctl_turnout_find(layout, number), TCTL_CURVED};
    tctl_throws throws;
    /* The train is still far off, so it lists no sections that it may be on. */
    if (tctl_interlock_acquire(interlock, wanted->train, wanted->sections, wanted->count,
                               &blocker) != TCTL_OK ||
        tctl_interlock_throw(interlock, wanted->train, curved, NULL, 0, &throws, &blocker) !=
            TCTL_OK) {
        printf("train %d waits for train %d\n", wanted->train, blocker);
        return;
    }
    printf("train %d may go, after:", wanted->train);
    for (size_t i = 0; i < throws.count; i++) {
        printf(" sw %d %c", layout->turnouts[throws.moves[i].turnout].number,
               throws.moves[i].setting == TCTL_CURVED ? 'c' : 's');
    }
    printf("\n");
}

int main(void)
{
    static int64_t memory[2][2048];
    tctl_sections *sections = tctl_sections_create(&trainctl_layout, memory[0], sizeof memory[0]);
    tctl_interlock *interlock =
        sections == NULL ? NULL : tctl_interlock_create(sections, memory[1], sizeof memory[1]);
    if (interlock == NULL) {
        return 1;
    }

    claim first = claim_edge(sections, 24, "BR153>C1+0");
    claim second = claim_edge(sections, 58, "BR154>B14+0");
    ask(interlock, &first, 153);
    ask(interlock, &second, 154);

    printf("a sensor shows that train 24 has passed\n");
    for (size_t i = 0; i < first.count; i++) {
        tctl_interlock_release(interlock, first.train, first.sections[i]);
    }
    ask(interlock, &second, 154);
    return 0;
}
