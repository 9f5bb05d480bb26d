#include "files/layout_generate.h"

#include "files/drawing.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* All in millimetres. A side runs clockwise, from one corner's end to the next one's start. */
enum {
    RADIUS = 400,   /* Of a ring's corners. */
    SPACING = 80,   /* Between parallel tracks. */
    NEAR_TOE = 100, /* From a side's end to a crossover's turnouts. */
    FAR_TOE = 470,
    OUTER_SENSOR = 620,
    INNER_TOE = 750, /* From a side's end to the turnouts of whatever lies inside it. */
    INNER_JOINT = 1000,
    INNER_SENSOR = 1100,
    STUB_END = 820,
    SHORTEST_SIDE = 2500,
    SENSOR_GAP = 650, /* At most, on a turning line. */
};

enum { TOP, RIGHT, BOTTOM, LEFT, SIDES };

typedef enum feature {
    PLAIN,
    PASSING_PLACE,
    STATION,
    STUB_AHEAD,
    STUB_BEHIND,
    TURNING_LINE
} feature;

typedef struct point {
    char name[TCTL_NAME_SIZE];
    files_pose pose;
} point;

typedef struct side {
    files_pose start;
    int length;
    feature inside;
    bool crosses[2]; /**< Whether the side has its first crossover, and its second. */
    point toes[2];   /**< Their turnouts. */
    point inner_toe;
    point first;
    point last;
} side;

typedef struct generator {
    uint64_t random;
    files_draft track, blocks, stations, drawing;
    files_draft places; /**< Where trains may start, one on each line. */
    FILE *run;          /**< Where the open run is printed. */
    point at;           /**< Where it has got to. */
    int pieces_on_line;
    int sensors, turnouts, joints, ends, station_count;
    size_t rings;
    size_t columns;
    side (*sides)[SIDES];
} generator;

/** SplitMix64. */
static int draw_below(generator *make, int bound)
{
    uint64_t bits = make->random += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30U) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27U) * UINT64_C(0x94D049BB133111EB);
    return (int)((bits ^ bits >> 31U) % (uint64_t)bound);
}

/** Exact, so that the file is the same on every machine: headings are whole right angles. */
static files_pose moved(files_pose from, int ahead, int inwards, int turn_deg)
{
    static const int east[] = {1, 0, -1, 0};
    int quarter = (int)from.heading_deg / 90;
    int cosine = east[quarter];
    int sine = east[(quarter + 3) % 4];
    return (files_pose){from.x_mm + ahead * cosine - inwards * sine,
                        from.y_mm + ahead * sine + inwards * cosine,
                        ((int)from.heading_deg + turn_deg + 360) % 360};
}

/** `kind` is a name's prefix, or "" for a sensor. */
static point new_point(generator *make, const char *kind, files_pose pose)
{
    point made = {.pose = pose};
    if (kind[0] == '\0') {
        layout_contact_name((tctl_sensor_id)(2 * make->sensors++), made.name);
    } else {
        int *count = kind[0] == 'J'   ? &make->joints
                     : kind[0] == 'E' ? &make->ends
                                      : &make->turnouts;
        (void)snprintf(made.name, sizeof made.name, "%s%d", kind, ++*count);
    }
    fprintf(make->drawing.stream, "  %s: [%.0f, %.0f, %.0f]\n", made.name, pose.x_mm, pose.y_mm,
            pose.heading_deg);
    return made;
}

static bool is_turnout(const point *at)
{
    return at->name[1] == 'R';
}

static void start_run(generator *make, point from, const char *leg)
{
    make->run = make->track.stream;
    make->at = from;
    make->pieces_on_line = 0;
    fprintf(make->run, "%s  - %s%s", ftell(make->run) > 0 ? "\n" : "", from.name, leg);
}

/** Lays a straight, a gentle S or a quarter circle. */
static void run_to(generator *make, point to, const char *leg)
{
    double dx = to.pose.x_mm - make->at.pose.x_mm;
    double dy = to.pose.y_mm - make->at.pose.y_mm;
    bool turns = (int)(to.pose.heading_deg - make->at.pose.heading_deg) % 180 != 0;
    double length = turns ? fabs(dx) * 1.5708 : sqrt(dx * dx + dy * dy);
    fprintf(make->run, "%s %.0f %s%s", ++make->pieces_on_line % 7 == 0 ? "\n   " : "", length,
            to.name, leg);
    make->at = to;
}

/** Runs on to a new point of the side, `along` from its start. */
static point lay(generator *make, const side *on, const char *kind, int along, int inwards)
{
    point to = new_point(make, kind, moved(on->start, along, inwards, 0));
    run_to(make, to, is_turnout(&to) ? "/s" : "");
    return to;
}

/** A pair of sensors that a train may stand between, on the ring or beside it. */
static void lay_standing_room(generator *make, const side *on, int inwards)
{
    lay(make, on, "", INNER_SENSOR, inwards);
    lay(make, on, "", on->length - INNER_SENSOR, inwards);
}

static void lay_platform(generator *make, const side *on, int number)
{
    int inwards = number == 1 ? 0 : SPACING;
    point entry = lay(make, on, "JF", INNER_JOINT, inwards);
    make->run = make->blocks.stream;
    make->pieces_on_line = 0;
    fprintf(make->run, "  TOWN%d_%d: {track: %s", make->station_count, number, entry.name);
    lay_standing_room(make, on, inwards);
    point exit = lay(make, on, "JF", on->length - INNER_JOINT, inwards);
    fputs("}\n", make->run);
    start_run(make, exit, "");
}

/** The track beside the ring, from the turnout `from` to the turnout `to`. */
static void lay_inner_track(generator *make, const side *on, point from, point to)
{
    if (on->inside == STUB_BEHIND) {
        from = new_point(make, "EN", moved(on->start, STUB_END, SPACING, 0));
    }
    start_run(make, from, on->inside == STUB_BEHIND ? "" : "/c");
    if (on->inside == STATION) {
        lay_platform(make, on, 2);
        fprintf(make->stations.stream, "  TOWN%d: [TOWN%d_2, TOWN%d_1]\n", make->station_count,
                make->station_count, make->station_count);
    } else {
        lay_standing_room(make, on, SPACING);
    }
    if (on->inside == STUB_AHEAD) {
        lay(make, on, "EX", on->length - STUB_END, SPACING);
    } else {
        run_to(make, to, "/c");
    }
}

/** The right and bottom sides have their crossovers' turnouts near their ends, and the sides that
 *  face them have the others further in. */
static void lay_side(generator *make, side *on, int which)
{
    bool near = which == RIGHT || which == BOTTOM;
    int toe = near ? NEAR_TOE : FAR_TOE;
    point inner_merge = {0};
    on->first = new_point(make, "", on->start);
    start_run(make, on->first, "");
    if (on->crosses[0]) {
        on->toes[0] = lay(make, on, near ? "BR" : "MR", toe, 0);
    }
    lay(make, on, "", OUTER_SENSOR, 0);
    if (on->inside != PLAIN && on->inside != STUB_BEHIND) {
        on->inner_toe = lay(make, on, "BR", INNER_TOE, 0);
    }
    if (on->inside == STATION) {
        make->station_count++;
        lay_platform(make, on, 1);
    } else {
        lay_standing_room(make, on, 0);
        if (which == TOP || which == BOTTOM) {
            fprintf(make->places.stream, "%s-200\n", make->at.name);
        }
    }
    if (on->inside == PASSING_PLACE || on->inside == STATION || on->inside == STUB_BEHIND) {
        inner_merge = lay(make, on, "MR", on->length - INNER_TOE, 0);
    }
    lay(make, on, "", on->length - OUTER_SENSOR, 0);
    if (on->crosses[1]) {
        on->toes[1] = lay(make, on, near ? "MR" : "BR", on->length - toe, 0);
    }
    on->last = lay(make, on, "", on->length, 0);
    if (on->inside != PLAIN && on->inside != TURNING_LINE) {
        lay_inner_track(make, on, on->inner_toe, inner_merge);
    }
    fprintf(make->places.stream, "%s+200\n", on->last.name);
}

/** The same turnout, met from the other direction. */
static point reversed(point turnout)
{
    turnout.name[0] = turnout.name[0] == 'B' ? 'M' : 'B';
    return turnout;
}

/** An S from the top of a ring to its bottom, which turns a train round. */
static void lay_turning_line(generator *make, const side *ring)
{
    int radius = ring[TOP].length / 2 - INNER_TOE;
    int straight = ring[RIGHT].length + 2 * (RADIUS - radius);
    int gaps = straight / SENSOR_GAP + 1;
    files_pose top = moved(ring[TOP].inner_toe.pose, radius, radius, 90);
    start_run(make, ring[TOP].inner_toe, "/c");
    for (int i = 0; i <= gaps; i++) {
        run_to(make, new_point(make, "", moved(top, straight * i / gaps, 0, 0)), "");
    }
    run_to(make, reversed(ring[BOTTOM].inner_toe), "/c");
}

/** Neighbouring rings run opposite ways along the side that they share. */
static void lay_crossovers(generator *make, const side *near, const side *far)
{
    if (near->crosses[0]) {
        start_run(make, near->toes[0], "/c");
        run_to(make, reversed(far->toes[1]), "/c");
    }
    if (near->crosses[1]) {
        start_run(make, reversed(far->toes[0]), "/c");
        run_to(make, near->toes[1], "/c");
    }
}

static void plan_crossovers(generator *make, side *near, side *far)
{
    int missing = draw_below(make, 8);
    near->crosses[0] = far->crosses[1] = missing != 0;
    near->crosses[1] = far->crosses[0] = missing != 1;
}

/** Every ring has a station. With its crossovers it has at most 15 turnouts. */
static void plan_features(generator *make, side *ring)
{
    static const feature others[] = {PASSING_PLACE, STUB_AHEAD, STUB_BEHIND};
    int first = draw_below(make, 2) == 0 ? RIGHT : LEFT;
    ring[first].inside = STATION;
    ring[(first + 2) % SIDES].inside = others[draw_below(make, 3)];
    if (draw_below(make, 3) == 0) {
        ring[TOP].inside = ring[BOTTOM].inside = TURNING_LINE;
    } else {
        int passing = draw_below(make, 2) == 0 ? TOP : BOTTOM;
        ring[passing].inside = PASSING_PLACE;
        ring[(passing + 2) % SIDES].inside = others[1 + draw_below(make, 2)];
    }
}

static void plan_ring(generator *make, size_t index)
{
    side *ring = make->sides[index];
    bool has_left = index % make->columns > 0;
    bool has_above = index >= make->columns;
    side *left = make->sides[has_left ? index - 1 : index];
    side *above = make->sides[has_above ? index - make->columns : index];
    int width = !has_above ? SHORTEST_SIDE + 100 * draw_below(make, 5) : above[TOP].length;
    int height = !has_left ? SHORTEST_SIDE + 100 * draw_below(make, 5) : left[RIGHT].length;
    files_pose start = {RADIUS, 0, 0};
    if (has_left) {
        start = moved(left[TOP].start, left[TOP].length + 2 * RADIUS + SPACING, 0, 0);
        plan_crossovers(make, &left[RIGHT], &ring[LEFT]);
    }
    if (has_above) {
        start = moved(above[TOP].start, 0, above[RIGHT].length + 2 * RADIUS + SPACING, 0);
        plan_crossovers(make, &above[BOTTOM], &ring[TOP]);
    }
    for (int which = 0; which < SIDES; which++) {
        ring[which].start = start;
        ring[which].length = which % 2 == 0 ? width : height;
        start = moved(start, ring[which].length + RADIUS, RADIUS, 90);
    }
    plan_features(make, ring);
}

static void lay_ring(generator *make, size_t index)
{
    side *ring = make->sides[index];
    for (int which = 0; which < SIDES; which++) {
        lay_side(make, &ring[which], which);
    }
    for (int which = 0; which < SIDES; which++) {
        start_run(make, ring[which].last, "");
        run_to(make, ring[(which + 1) % SIDES].first, "");
    }
    if (ring[TOP].inside == TURNING_LINE) {
        lay_turning_line(make, ring);
    }
    if (index % make->columns > 0) {
        lay_crossovers(make, &make->sides[index - 1][RIGHT], &ring[LEFT]);
    }
    if (index >= make->columns) {
        lay_crossovers(make, &make->sides[index - make->columns][BOTTOM], &ring[TOP]);
    }
}

static void generate(generator *make, size_t trains, uint64_t seed)
{
    *make = (generator){.random = seed, .rings = (trains - 1) / FILES_TRAINS_PER_RING + 1};
    while (make->columns * make->columns < make->rings) {
        make->columns++;
    }
    make->sides = files_allocate(make->rings, sizeof *make->sides);
    files_draft *drafts[] = {&make->track, &make->blocks, &make->stations, &make->drawing,
                             &make->places};
    for (size_t i = 0; i < sizeof drafts / sizeof drafts[0]; i++) {
        files_draft_open(drafts[i]);
    }
    for (size_t i = 0; i < make->rings; i++) {
        plan_ring(make, i);
    }
    for (size_t i = 0; i < make->rings; i++) {
        lay_ring(make, i);
    }
    for (size_t i = 0; i < sizeof drafts / sizeof drafts[0]; i++) {
        files_draft_close(drafts[i]);
    }
    free(make->sides);
}

static void release(generator *make)
{
    free(make->track.text);
    free(make->blocks.text);
    free(make->stations.text);
    free(make->drawing.text);
    free(make->places.text);
}

void files_generate_layout(FILE *stream, size_t trains, uint64_t seed)
{
    generator make;
    generate(&make, trains, seed);
    fprintf(stream,
            "# Written by `trainctl track generate --trains %zu --seed %" PRIu64 "`.\n"
            "format: 1\nprotocol: can\n\ntrack:\n%s\n\nblocks:\n%s\nstations:\n%s\ndrawing:\n%s",
            trains, seed, make.track.text, make.blocks.text, make.stations.text, make.drawing.text);
    release(&make);
}

void files_generate_scenario(FILE *stream, size_t trains, uint64_t seed, const char *layout_path,
                             const tctl_roster *roster)
{
    generator make;
    generate(&make, trains, seed);
    fputs("# Written by `trainctl track generate`.\nformat: 1\ntrack: ", stream);
    files_write_scalar(stream, layout_path);
    fputs("\nlimit: 2h\ntrains:\n", stream);
    const char *place = make.places.text;
    for (size_t i = 0; i < trains; i++) {
        int length = (int)strcspn(place, "\n");
        fprintf(stream, "  - {id: %zu, loco: %d, at: %.*s}\n", i + 1,
                roster->locos[i % roster->count].id, length, place);
        place += length + 1;
    }
    fputs("script: |\n  roam all\n  sleep 1h\n", stream);
    release(&make);
}
