#include "files/layout_export.h"

#include <ctype.h>
#include <inttypes.h>

/** Anything that C might read as more than text goes out in octal. */
static void write_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; *c != '\0'; c++) {
        if (isalnum(*c) || *c == '_' || *c == '-' || *c == ' ') {
            fputc(*c, stream);
        } else {
            fprintf(stream, "\\%03o", *c);
        }
    }
    fputc('"', stream);
}

static void write_id(FILE *stream, const char *before, uint16_t id)
{
    if (id == TCTL_NONE) {
        fprintf(stream, "%sTCTL_NONE", before);
    } else {
        fprintf(stream, "%s%d", before, id);
    }
}

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

static void write_setting(FILE *stream, const char *before, tctl_turnout_setting setting)
{
    fprintf(stream, "%s{%d, %s}", before, setting.turnout,
            setting.setting == TCTL_CURVED ? "TCTL_CURVED" : "TCTL_STRAIGHT");
}

static void write_node(FILE *stream, const tctl_node *node)
{
    static const char *const kinds[] = {"SENSOR", "BRANCH", "MERGE", "ENTER", "EXIT", "JOINT"};
    fprintf(stream, "    {\"%s\", TCTL_NODE_%s, %d", node->name, kinds[node->kind], node->reverse);
    write_id(stream, ", {", node->out[0]);
    write_id(stream, ", ", node->out[1]);
    write_id(stream, "}, ", node->sensor);
    write_id(stream, ", ", node->turnout);
    fputs("},\n", stream);
}

/** The tables that have been written, for the layout to point to. C has no empty ones. */
typedef struct tables {
    FILE *stream;
    const char *prefix;
    const char *names[16];
    size_t count;
    bool is_open;
} tables;

static void end_table(tables *out)
{
    fputs(out->is_open ? "};\n" : "", out->stream);
    out->is_open = false;
}

/** Starts the table that field `name` points to, and returns `rows`. */
static size_t start_table(tables *out, const char *type, const char *name, size_t rows)
{
    end_table(out);
    if (rows > 0) {
        fprintf(out->stream, "\nstatic const tctl_%s %s_%s[] = {\n", type, out->prefix, name);
        out->names[out->count++] = name;
        out->is_open = true;
    }
    return rows;
}

static void write_graph(tables *out, const tctl_layout *track)
{
    FILE *stream = out->stream;
    start_table(out, "node", "nodes", track->node_count);
    for (size_t i = 0; i < track->node_count; i++) {
        write_node(stream, &track->nodes[i]);
    }
    start_table(out, "edge", "edges", track->edge_count);
    for (size_t i = 0; i < track->edge_count; i++) {
        tctl_edge edge = track->edges[i];
        fprintf(stream, "    {%d, %d, %" PRId64 "}, /* %s>%s */\n", edge.from, edge.to,
                edge.length_um, track->nodes[edge.from].name, track->nodes[edge.to].name);
    }
    start_table(out, "turnout", "turnouts", track->turnout_count);
    for (size_t i = 0; i < track->turnout_count; i++) {
        tctl_turnout turnout = track->turnouts[i];
        fprintf(stream, "    {%d, %d, %d, %" PRId64 ", %s},\n", turnout.number, turnout.address,
                turnout.branch, turnout.fouling_um, truth(turnout.no_trailing));
    }
    start_table(out, "forbidden_pair", "forbidden", track->forbidden_count);
    for (size_t i = 0; i < track->forbidden_count; i++) {
        write_setting(stream, "    {", track->forbidden[i].first);
        write_setting(stream, ", ", track->forbidden[i].second);
        fputs("},\n", stream);
    }
    start_table(out, "turnout_setting", "loop", track->loop_count);
    for (size_t i = 0; i < track->loop_count; i++) {
        write_setting(stream, "    ", track->loop[i]);
        fputs(",\n", stream);
    }
}

static void write_blocks(tables *out, const tctl_layout *track)
{
    FILE *stream = out->stream;
    size_t rows = start_table(out, "edge_rules", "rules", track->rules ? track->edge_count : 0);
    for (size_t i = 0; i < rows; i++) {
        tctl_edge_rules rules = tctl_rules_of(track, (tctl_edge_id)i);
        write_id(stream, "    {", rules.block);
        write_id(stream, ", ", rules.signal);
        write_id(stream, ", ", rules.crossing);
        fprintf(stream, ", %s, %s, %" PRId32 "},\n", truth(rules.no_entry), truth(rules.no_stop),
                rules.speed_limit);
    }
    start_table(out, "block", "blocks", track->block_count);
    for (size_t i = 0; i < track->block_count; i++) {
        const tctl_block *block = &track->blocks[i];
        fprintf(stream, "    {\"%s\", %d, %d", block->name, block->first_edge, block->edge_count);
        write_id(stream, ", ", block->station);
        write_id(stream, ", ", block->group);
        fprintf(stream, ", {%d, %" PRId64 "}, %" PRId64 "},\n", block->middle.edge,
                block->middle.offset_um, block->length_um);
    }
    start_table(out, "group", "groups", track->group_count);
    for (size_t i = 0; i < track->group_count; i++) {
        fprintf(stream, "    {\"%s\", %d, %s},\n", track->groups[i].name, track->groups[i].capacity,
                truth(track->groups[i].one_direction));
    }
}

static void write_equipment(tables *out, const tctl_layout *track)
{
    FILE *stream = out->stream;
    start_table(out, "signal", "signals", track->signal_count);
    for (size_t i = 0; i < track->signal_count; i++) {
        const tctl_signal *signal = &track->signals[i];
        fprintf(stream, "    {\"%s\", {%d, %" PRId64 "}, %d, %d},\n", signal->name,
                signal->place.edge, signal->place.offset_um, signal->address,
                signal->yellow_address);
    }
    start_table(out, "station", "stations", track->station_count);
    for (size_t i = 0; i < track->station_count; i++) {
        const tctl_station *station = &track->stations[i];
        fprintf(stream, "    {\"%s\", (const tctl_block_id[])", station->name);
        for (size_t k = 0; k < station->platform_count; k++) {
            write_id(stream, k == 0 ? "{" : ", ", station->platforms[k]);
        }
        fprintf(stream, "}, %d},\n", station->platform_count);
    }
    start_table(out, "lamp", "lamps", track->lamp_count);
    for (size_t i = 0; i < track->lamp_count; i++) {
        fprintf(stream, "    {%d, %d},\n", track->lamps[i].block, track->lamps[i].address);
    }
}

static void write_layout(FILE *stream, const tctl_layout *track, const char *prefix)
{
    tables out = {.stream = stream, .prefix = prefix};
    write_graph(&out, track);
    write_blocks(&out, track);
    write_equipment(&out, track);
    end_table(&out);

    fprintf(stream, "\nconst tctl_layout %s_layout = {\n    .name = ", prefix);
    write_string(stream, track->name);
    fputs(",\n", stream);
    for (size_t i = 0; i < out.count; i++) {
        fprintf(stream, "    .%s = %s_%s,\n", out.names[i], prefix, out.names[i]);
    }
    const struct {
        const char *name;
        uint16_t value;
    } counts[] = {{"node", track->node_count},       {"edge", track->edge_count},
                  {"turnout", track->turnout_count}, {"forbidden", track->forbidden_count},
                  {"loop", track->loop_count},       {"sensor", track->sensor_count},
                  {"block", track->block_count},     {"signal", track->signal_count},
                  {"station", track->station_count}, {"group", track->group_count},
                  {"lamp", track->lamp_count},       {"crossing", track->crossing_count}};
    for (size_t i = 0; i < sizeof counts / sizeof counts[0]; i++) {
        fprintf(stream, "    .%s_count = %d,\n", counts[i].name, counts[i].value);
    }
    fprintf(stream,
            "    .protocol = TCTL_PROTOCOL_%s,\n    .sensor_reach_um = %" PRId64 ",\n"
            "    .no_reversing = %s,\n    .end_magnets = %s,\n    .no_latching = %s,\n};\n",
            track->protocol == TCTL_PROTOCOL_CAN ? "CAN" : "6051", track->sensor_reach_um,
            truth(track->no_reversing), truth(track->end_magnets), truth(track->no_latching));
}

static void write_steps(FILE *stream, const char *field, const int32_t *values)
{
    fprintf(stream, "        .%s = {", field);
    for (size_t step = 0; step < TCTL_STEP_COUNT; step++) {
        fprintf(stream, "%s%" PRId32, step == 0 ? "" : ", ", values[step]);
    }
    fputs("},\n", stream);
}

static void write_roster(FILE *stream, const tctl_roster *roster, const char *prefix)
{
    tables out = {.stream = stream, .prefix = prefix};
    start_table(&out, "loco", "locos", roster->count);
    for (size_t i = 0; i < roster->count; i++) {
        const tctl_loco *loco = &roster->locos[i];
        fprintf(stream,
                "    {\n        .id = %d,\n        .decoder = TCTL_DECODER_%s,\n"
                "        .length_um = %" PRId64 ",\n        .pickup_um = %" PRId64 ",\n",
                loco->id, loco->decoder == TCTL_DECODER_LINEAR ? "LINEAR" : "STEPPED",
                loco->length_um, loco->pickup_um);
        write_steps(stream, "speed", loco->speed);
        write_steps(stream, "speed_from_above", loco->speed_from_above);
        write_steps(stream, "rise_us", loco->rise_us);
        write_steps(stream, "fall_us", loco->fall_us);
        fputs("    },\n", stream);
    }
    end_table(&out);
    fprintf(stream, "\nconst tctl_roster %s_roster = {%s%s, %d};\n", prefix,
            roster->count == 0 ? "" : prefix, roster->count == 0 ? "NULL" : "_locos",
            roster->count);
}

void files_export_c(FILE *stream, const tctl_layout *track, const tctl_roster *roster,
                    const char *prefix)
{
    fputs("/* Written by `trainctl track export --c`. Edit the layout or the roster, not this. */\n"
          "#include <trainctl/roster.h>\n#include <trainctl/track.h>\n\n",
          stream);
    fprintf(stream, "extern const tctl_layout %s_layout;\n", prefix);
    if (roster != NULL) {
        fprintf(stream, "extern const tctl_roster %s_roster;\n", prefix);
    }
    write_layout(stream, track, prefix);
    if (roster != NULL) {
        write_roster(stream, roster, prefix);
    }
}
