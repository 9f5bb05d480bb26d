/* The picture of the railway. What never moves is painted once per camera position. */
#ifndef VIZ_MAP_MAP_H
#define VIZ_MAP_MAP_H

#include "viz/history.h"
#include "viz/map/camera.h"
#include "viz/map/geometry.h"
#include "viz/paint/text.h"

typedef enum viz_layer {
    VIZ_LAYER_TRUTH,
    VIZ_LAYER_ESTIMATE,
    VIZ_LAYER_BOUNDS,
    VIZ_LAYER_RIVALS,
    VIZ_LAYER_HELD,
    VIZ_LAYER_ROUTES,
    VIZ_LAYER_NAMES,
    VIZ_LAYER_COUNT
} viz_layer;

typedef enum viz_kind {
    VIZ_NOTHING,
    VIZ_TRAIN,
    VIZ_SENSOR, /**< Its id is the sensor's node. */
    VIZ_TURNOUT,
    VIZ_SIGNAL,
    VIZ_BLOCK,
    VIZ_STATION,
    VIZ_END, /**< A dead end; its id is the exit node. */
    VIZ_TRACK,
} viz_kind;

/** Something that can be named and pointed at. */
typedef struct viz_thing {
    viz_kind kind;
    uint16_t id;
    tctl_place place;
} viz_thing;

typedef struct viz_label {
    viz_thing thing;
    char text[2 * TCTL_NAME_SIZE];
    viz_font font;
    viz_box box;
    viz_point anchor;
    bool has_leader; /**< It stands so far off that a line joins it to its anchor. */
    bool reads_upwards;
} viz_label;

typedef struct viz_labels {
    viz_label *items;
    size_t count;
} viz_labels;

typedef struct viz_map {
    viz_geometry geometry;
    viz_camera camera;
    bool hidden[VIZ_LAYER_COUNT];
    viz_canvas scenery;
    viz_camera scenery_camera; /**< As it was when the scenery was painted. */
    viz_labels names;
    size_t names_left_out; /**< In view, but with no room at this zoom. */
    viz_labels badges;     /**< The trains' numbers, as last painted. */
    viz_point *path;       /**< Scratch. */
    size_t path_count;
    size_t path_capacity;
} viz_map;

/* Widths on an H0 railway, in millimetres. */
#define VIZ_BALLAST_MM 42.0F
#define VIZ_GAUGE_MM 16.5F
#define VIZ_VEHICLE_MM 34.0F

/** Gives a zeroed or used map a layout, which must outlive it. */
void viz_map_set_layout(viz_map *map, const files_layout *layout);
void viz_map_free(viz_map *map);

void viz_map_draw(viz_map *map, viz_canvas *canvas, viz_fonts *fonts, const viz_frame *frame,
                  const viz_history *history, tctl_train_id selected);

/** What is under a point of the window. With `for_goal`, a turnout's legs are plain track. */
viz_thing viz_map_pick(const viz_map *map, const viz_frame *frame, viz_point point, bool for_goal);

/** Where a place is in the window. */
viz_pose viz_map_pose(const viz_map *map, tctl_place place);

/** An H0 width in points. It stops shrinking before things become specks. */
float viz_map_width(const viz_map *map, float mm);

/** Strokes stretches that follow one another, `aside` points to the right of their centre line. */
void viz_map_stroke(viz_map *map, viz_canvas *canvas, const tctl_stretch *stretches, size_t count,
                    float aside, viz_pen pen);

/** A ring with an arrow, where a journey ends. */
void viz_map_goal(const viz_map *map, viz_canvas *canvas, tctl_place place, viz_colour colour);

/* ---- Between the parts of the map ---- */

bool viz_map_sees(const viz_map *map, tctl_edge_id edge);
uint8_t viz_map_deck(const viz_map *map, tctl_edge_id edge);
void viz_map_rails(viz_map *map, viz_canvas *canvas, const tctl_stretch *stretches, size_t count,
                   float boldness, viz_colour colour);

/** The length of track that is drawn `points` long on an edge. */
tctl_um viz_map_span_um(const viz_map *map, tctl_edge_id edge, float points);

/** How many points long a stretch is drawn. */
float viz_map_drawn(const viz_map *map, tctl_stretch stretch);

/** The part of a turnout's leg that is painted, and clicked, as its blades. */
tctl_stretch viz_map_blade(const viz_map *map, tctl_edge_id leg);

/** A contact may be a sensor in each direction. This is true for just one node of the two. */
bool viz_is_first_sensor(const tctl_layout *track, tctl_node_id node);

viz_point viz_signal_head(const viz_map *map, const tctl_signal *signal);
viz_point viz_lamp_point(const viz_map *map, const tctl_lamp *lamp);

/** How a contact or a turnout is shown: in `healthy`, unless something is wrong with it. */
viz_colour viz_trouble_colour(const viz_frame *frame, viz_thing thing, viz_colour healthy);

/** How brightly a contact is lit, from 0 to 1. */
float viz_sensor_light(const viz_frame *frame, const viz_history *history, tctl_node_id node);

/** The body that stands for a train: the true one if that is shown, or else the estimate. */
const viz_track *viz_shown_body(const viz_map *map, const viz_train *train);

viz_label *viz_labels_add(viz_labels *labels);

/** Brings the scenery up to date with the camera, for a canvas like `like`. */
void viz_paint_scenery(viz_map *map, const viz_canvas *like);
void viz_place_names(viz_map *map, viz_fonts *fonts);
void viz_draw_turnouts(viz_map *map, viz_canvas *canvas, const viz_frame *frame);
void viz_draw_equipment(viz_map *map, viz_canvas *canvas, const viz_frame *frame,
                        const viz_history *history);
void viz_draw_lamps(const viz_map *map, viz_canvas *canvas, const viz_frame *frame);
void viz_draw_trains(viz_map *map, viz_canvas *canvas, const viz_frame *frame,
                     tctl_train_id selected);
void viz_place_badges(viz_map *map, viz_fonts *fonts, const viz_frame *frame);
void viz_draw_labels(const viz_map *map, viz_canvas *canvas, viz_fonts *fonts,
                     const viz_frame *frame, const viz_history *history);

#endif
