#include "viz/map/geometry.h"

#include <stdlib.h>

#define RADIANS_PER_DEGREE (3.14159265358979 / 180)
#define H0_TRACK_SPACING_MM 77.0F
#define SAMPLE_MM 4.0F

enum { ROUGH_STEPS = 16, MOST_STEPS = 1024, PROBES = 64, MOST_DECKS = 16 };

static void sample(viz_piece *piece, const files_layout *layout, tctl_edge_id edge, size_t steps)
{
    free(piece->samples);
    *piece = (viz_piece){.samples = files_allocate(steps + 1, sizeof(viz_pose)), .steps = steps};
    viz_point least = {INFINITY, INFINITY};
    viz_point most = {-INFINITY, -INFINITY};
    for (size_t i = 0; i <= steps; i++) {
        tctl_um offset_um = layout->track.edges[edge].length_um * (tctl_um)i / (tctl_um)steps;
        files_pose pose = files_layout_pose(layout, (tctl_place){edge, offset_um});
        double angle = pose.heading_deg * RADIANS_PER_DEGREE;
        viz_point at = {(float)pose.x_mm, (float)pose.y_mm};
        piece->samples[i] = (viz_pose){at, {(float)cos(angle), (float)sin(angle)}};
        piece->drawn_mm += i > 0 ? viz_distance(piece->samples[i - 1].at, at) : 0;
        least = (viz_point){viz_min(least.x, at.x), viz_min(least.y, at.y)};
        most = (viz_point){viz_max(most.x, at.x), viz_max(most.y, at.y)};
    }
    piece->box = (viz_box){least.x, least.y, most.x - least.x, most.y - least.y};
}

/* How far it is, sideways from a pose, to the next track that runs parallel on the same deck. */
static float spacing_at(const viz_geometry *geometry, viz_pose from, uint8_t deck)
{
    float nearest_mm = INFINITY;
    for (size_t i = 0; i < geometry->piece_count; i++) {
        const viz_piece *piece = &geometry->pieces[i];
        for (size_t k = 0; piece->deck == deck && k < piece->steps; k++) {
            viz_point a = viz_from_to(from.at, piece->samples[k].at);
            viz_point b = viz_from_to(from.at, piece->samples[k + 1].at);
            float aside_mm = fabsf(viz_dot(a, viz_right_of(from.heading)));
            if (viz_dot(a, from.heading) * viz_dot(b, from.heading) <= 0 && aside_mm > 2 &&
                fabsf(viz_dot(piece->samples[k].heading, from.heading)) > 0.999F) {
                nearest_mm = viz_min(nearest_mm, aside_mm);
            }
        }
    }
    return nearest_mm;
}

static int by_size(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static float girth_of(const viz_geometry *geometry)
{
    float spacings_mm[PROBES];
    size_t count = geometry->piece_count < PROBES ? geometry->piece_count : PROBES;
    for (size_t i = 0; i < count; i++) {
        const viz_piece *piece = &geometry->pieces[i * geometry->piece_count / count];
        spacings_mm[i] = spacing_at(geometry, piece->samples[piece->steps / 2], piece->deck);
    }
    qsort(spacings_mm, count, sizeof *spacings_mm, by_size);
    float usual = count > 0 ? spacings_mm[count / 4] / H0_TRACK_SPACING_MM : 1;
    /* Where few tracks run side by side, such as on a plain oval, the whole sets the size. */
    float most = viz_max(1, viz_max(geometry->bounds.w, geometry->bounds.h) / 3000);
    return viz_clamp(usual, 0.1F, most);
}

void viz_geometry_init(viz_geometry *geometry, const files_layout *layout)
{
    files_pose least;
    files_pose most;
    files_layout_bounds(layout, &least, &most);
    size_t count = layout->track.edge_count / 2U;
    *geometry = (viz_geometry){
        .track = &layout->track,
        .pieces = files_allocate(count, sizeof(viz_piece)),
        .piece_count = count,
        .bounds = {(float)least.x_mm, (float)least.y_mm, (float)(most.x_mm - least.x_mm),
                   (float)(most.y_mm - least.y_mm)},
    };
    float lowest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        lowest = viz_min(lowest, (float)files_layout_level(layout, (tctl_edge_id)(2 * i)));
    }
    for (size_t i = 0; i < count; i++) {
        viz_piece *piece = &geometry->pieces[i];
        tctl_edge_id edge = (tctl_edge_id)(2 * i);
        sample(piece, layout, edge, ROUGH_STEPS);
        sample(piece, layout, edge, (size_t)viz_clamp(piece->drawn_mm / SAMPLE_MM, 4, MOST_STEPS));
        piece->deck =
            (uint8_t)viz_min((float)files_layout_level(layout, edge) - lowest + 1, MOST_DECKS);
        geometry->top_deck = piece->deck > geometry->top_deck ? piece->deck : geometry->top_deck;
    }
    /* The names of blocks need room between parallel tracks. */
    geometry->girth = girth_of(geometry) * (geometry->track->block_count > 0 ? 0.72F : 1);
}

void viz_geometry_free(viz_geometry *geometry)
{
    for (size_t i = 0; i < geometry->piece_count; i++) {
        free(geometry->pieces[i].samples);
    }
    free(geometry->pieces);
    *geometry = (viz_geometry){0};
}

viz_pose viz_geometry_pose(const viz_geometry *geometry, tctl_place place)
{
    const viz_piece *piece = &geometry->pieces[place.edge / 2];
    tctl_um length_um = geometry->track->edges[place.edge].length_um;
    bool odd = place.edge % 2 == 1;
    float part = length_um > 0 ? viz_clamp((float)place.offset_um / (float)length_um, 0, 1) : 0;
    float steps = (odd ? 1 - part : part) * (float)piece->steps;
    size_t index = (size_t)viz_min(steps, (float)piece->steps - 1);
    viz_pose a = piece->samples[index];
    viz_pose b = piece->samples[index + 1];
    viz_point origin = {0, 0};
    viz_point heading = viz_between(a.heading, b.heading, steps - (float)index);
    return (viz_pose){viz_between(a.at, b.at, steps - (float)index),
                      odd ? viz_heading(heading, origin) : viz_heading(origin, heading)};
}

bool viz_geometry_nearest(const viz_geometry *geometry, viz_point point, float reach_mm,
                          tctl_place *place)
{
    bool found = false;
    for (size_t i = 0; i < geometry->piece_count; i++) {
        const viz_piece *piece = &geometry->pieces[i];
        tctl_um length_um = geometry->track->edges[2 * i].length_um;
        if (length_um == 0 || !viz_contains(viz_inset(piece->box, -reach_mm, -reach_mm), point)) {
            continue;
        }
        for (size_t k = 0; k < piece->steps; k++) {
            viz_point a = piece->samples[k].at;
            viz_point b = piece->samples[k + 1].at;
            float part = viz_nearest_part(a, b, point);
            float distance_mm = viz_distance(viz_between(a, b, part), point);
            if (distance_mm < reach_mm) {
                double along = ((double)k + part) / (double)piece->steps;
                *place = (tctl_place){(tctl_edge_id)(2 * i), (tctl_um)(along * (double)length_um)};
                reach_mm = distance_mm;
                found = true;
            }
        }
    }
    return found;
}
