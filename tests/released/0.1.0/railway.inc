/* Written by `trainctl track export --c`. Edit the layout or the roster, not this. */
#include <trainctl/roster.h>
#include <trainctl/track.h>

extern const tctl_layout trainctl_layout;
extern const tctl_roster trainctl_roster;

static const tctl_node trainctl_nodes[] = {
    {"A1", TCTL_NODE_SENSOR, 1, {0, TCTL_NONE}, 0, TCTL_NONE},
    {"A2", TCTL_NODE_SENSOR, 0, {17, TCTL_NONE}, 1, TCTL_NONE},
    {"BR1", TCTL_NODE_BRANCH, 3, {2, 18}, TCTL_NONE, 0},
    {"MR1", TCTL_NODE_MERGE, 2, {1, TCTL_NONE}, TCTL_NONE, 0},
    {"A3", TCTL_NODE_SENSOR, 5, {4, TCTL_NONE}, 2, TCTL_NONE},
    {"A4", TCTL_NODE_SENSOR, 4, {3, TCTL_NONE}, 3, TCTL_NONE},
    {"A5", TCTL_NODE_SENSOR, 7, {6, TCTL_NONE}, 4, TCTL_NONE},
    {"A6", TCTL_NODE_SENSOR, 6, {5, TCTL_NONE}, 5, TCTL_NONE},
    {"BR2", TCTL_NODE_BRANCH, 9, {7, 23}, TCTL_NONE, 1},
    {"MR2", TCTL_NODE_MERGE, 8, {8, TCTL_NONE}, TCTL_NONE, 1},
    {"A7", TCTL_NODE_SENSOR, 11, {10, TCTL_NONE}, 6, TCTL_NONE},
    {"A8", TCTL_NODE_SENSOR, 10, {9, TCTL_NONE}, 7, TCTL_NONE},
    {"A9", TCTL_NODE_SENSOR, 13, {12, TCTL_NONE}, 8, TCTL_NONE},
    {"A10", TCTL_NODE_SENSOR, 12, {11, TCTL_NONE}, 9, TCTL_NONE},
    {"BR3", TCTL_NODE_BRANCH, 15, {14, 24}, TCTL_NONE, 2},
    {"MR3", TCTL_NODE_MERGE, 14, {13, TCTL_NONE}, TCTL_NONE, 2},
    {"A11", TCTL_NODE_SENSOR, 17, {16, TCTL_NONE}, 10, TCTL_NONE},
    {"A12", TCTL_NODE_SENSOR, 16, {15, TCTL_NONE}, 11, TCTL_NONE},
    {"A13", TCTL_NODE_SENSOR, 19, {20, TCTL_NONE}, 12, TCTL_NONE},
    {"A14", TCTL_NODE_SENSOR, 18, {19, TCTL_NONE}, 13, TCTL_NONE},
    {"A15", TCTL_NODE_SENSOR, 21, {22, TCTL_NONE}, 14, TCTL_NONE},
    {"A16", TCTL_NODE_SENSOR, 20, {21, TCTL_NONE}, 15, TCTL_NONE},
    {"B1", TCTL_NODE_SENSOR, 23, {26, TCTL_NONE}, 16, TCTL_NONE},
    {"B2", TCTL_NODE_SENSOR, 22, {25, TCTL_NONE}, 17, TCTL_NONE},
    {"EN1", TCTL_NODE_ENTER, 25, {27, TCTL_NONE}, TCTL_NONE, TCTL_NONE},
    {"EX1", TCTL_NODE_EXIT, 24, {TCTL_NONE, TCTL_NONE}, TCTL_NONE, TCTL_NONE},
};

static const tctl_edge trainctl_edges[] = {
    {0, 2, 400000}, /* A1>BR1 */
    {3, 1, 400000}, /* MR1>A2 */
    {2, 4, 500000}, /* BR1>A3 */
    {5, 3, 500000}, /* A4>MR1 */
    {4, 6, 900000}, /* A3>A5 */
    {7, 5, 900000}, /* A6>A4 */
    {6, 9, 500000}, /* A5>MR2 */
    {8, 7, 500000}, /* BR2>A6 */
    {9, 10, 400000}, /* MR2>A7 */
    {11, 8, 400000}, /* A8>BR2 */
    {10, 12, 900000}, /* A7>A9 */
    {13, 11, 900000}, /* A10>A8 */
    {12, 14, 400000}, /* A9>BR3 */
    {15, 13, 400000}, /* MR3>A10 */
    {14, 16, 500000}, /* BR3>A11 */
    {17, 15, 500000}, /* A12>MR3 */
    {16, 0, 900000}, /* A11>A1 */
    {1, 17, 900000}, /* A2>A12 */
    {2, 18, 520000}, /* BR1>A13 */
    {19, 3, 520000}, /* A14>MR1 */
    {18, 20, 900000}, /* A13>A15 */
    {21, 19, 900000}, /* A16>A14 */
    {20, 9, 520000}, /* A15>MR2 */
    {8, 21, 520000}, /* BR2>A16 */
    {14, 22, 400000}, /* BR3>B1 */
    {23, 15, 400000}, /* B2>MR3 */
    {22, 25, 900000}, /* B1>EX1 */
    {24, 23, 900000}, /* EN1>B2 */
};

static const tctl_turnout trainctl_turnouts[] = {
    {1, 1, 2, 190000, false},
    {2, 2, 8, 190000, false},
    {3, 3, 14, 190000, false},
};

static const tctl_turnout_setting trainctl_loop[] = {
    {0, TCTL_STRAIGHT},
    {1, TCTL_STRAIGHT},
    {2, TCTL_STRAIGHT},
};

const tctl_layout trainctl_layout = {
    .name = "oval",
    .nodes = trainctl_nodes,
    .edges = trainctl_edges,
    .turnouts = trainctl_turnouts,
    .loop = trainctl_loop,
    .node_count = 26,
    .edge_count = 28,
    .turnout_count = 3,
    .forbidden_count = 0,
    .loop_count = 3,
    .sensor_count = 18,
    .block_count = 0,
    .signal_count = 0,
    .station_count = 0,
    .group_count = 0,
    .lamp_count = 0,
    .crossing_count = 0,
    .protocol = TCTL_PROTOCOL_6051,
    .sensor_reach_um = 20000,
    .no_reversing = false,
    .end_magnets = false,
    .no_latching = false,
};

static const tctl_loco trainctl_locos[] = {
    {
        .id = 12,
        .decoder = TCTL_DECODER_STEPPED,
        .length_um = 215000,
        .pickup_um = 49000,
        .speed = {0, 14000, 19300, 24700, 49900, 85900, 132000, 193000, 249800, 312700, 373700, 438500, 497700, 551800, 602400},
        .speed_from_above = {0, 16700, 22000, 37300, 67900, 108900, 162500, 221400, 281200, 343200, 406100, 468100, 524700, 577100, 602400},
        .rise_us = {0, 108000, 41000, 41000, 191000, 270000, 340000, 442000, 403000, 437000, 414000, 431000, 386000, 347000, 319000},
        .fall_us = {0, 247000, 111000, 114000, 358000, 414000, 448000, 465000, 437000, 382000, 343000, 320000, 301000, 288000, 281000},
    },
    {
        .id = 13,
        .decoder = TCTL_DECODER_STEPPED,
        .length_um = 215000,
        .pickup_um = 49000,
        .speed = {0, 10900, 15200, 19600, 40000, 73000, 115200, 171600, 225100, 289100, 352100, 419400, 488100, 553100, 615700},
        .speed_from_above = {0, 13100, 17400, 29800, 56500, 94100, 143400, 198300, 257100, 320600, 385700, 453700, 520600, 584400, 615700},
        .rise_us = {0, 84000, 33000, 33000, 155000, 249000, 313000, 411000, 383000, 448000, 431000, 450000, 450000, 417000, 393000},
        .fall_us = {0, 225000, 101000, 101000, 346000, 421000, 452000, 474000, 461000, 442000, 421000, 409000, 399000, 390000, 385000},
    },
};

const tctl_roster trainctl_roster = {trainctl_locos, 2};
