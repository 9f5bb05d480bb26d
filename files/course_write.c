/* Writes a course's table of nodes as runs. */
#include "files/course.h"

#include "trainctl/place.h"

#include <stdlib.h>

#define WRAP_COLUMN 80

typedef struct writer {
    FILE *stream;
    course_file *file;
    int column;
    int joints;
} writer;

static course_node *reverse_of(const course_file *file, const course_node *node)
{
    return &file->nodes[node->reverse - 1];
}

/** Whether the node is the first of a pair that a run may name without more ado. */
static bool is_standard(const course_file *file, const course_node *node)
{
    const course_node *reverse = reverse_of(file, node);
    layout_point point;
    if (!layout_standard_point(node->name, &point) || point.kind != node->kind) {
        return false;
    }
    bool numbered = node->kind == TCTL_NODE_ENTER ||
                    (node->number == point.numbers[0] && reverse->number == point.numbers[1]);
    return numbered && tctl_name_equal(point.names[0], node->name) &&
           tctl_name_equal(point.names[1], reverse->name);
}

static bool is_first_of_pair(const course_file *file, const course_node *node)
{
    if (node->name[0] == '\0' || node->kind != TCTL_NODE_SENSOR) {
        return node->name[0] != '\0' &&
               (node->kind == TCTL_NODE_BRANCH || node->kind == TCTL_NODE_ENTER);
    }
    const course_node *reverse = reverse_of(file, node);
    return node->number == reverse->number ? node < reverse : node->number < reverse->number;
}

static void declare(FILE *stream, const course_node *node, const course_node *reverse)
{
    char contacts[2][TCTL_NAME_SIZE];
    if (node->kind == TCTL_NODE_SENSOR) {
        layout_contact_name((tctl_sensor_id)node->number, contacts[0]);
        layout_contact_name((tctl_sensor_id)reverse->number, contacts[1]);
        fprintf(stream, "  - {sensor: [%s, %s], contacts: [%s, %s]}\n", node->name, reverse->name,
                contacts[0], contacts[1]);
    } else if (node->kind == TCTL_NODE_BRANCH) {
        fprintf(stream, "  - {turnout: [%s, %s], number: %ld}\n", node->name, reverse->name,
                node->number);
    } else {
        fprintf(stream, "  - {end: [%s, %s]}\n", node->name, reverse->name);
    }
}

static void write_declarations(FILE *stream, const course_file *file)
{
    const char *heading = "\nnodes:\n";
    for (const course_node *node = file->nodes; node < file->nodes + file->node_count; node++) {
        if (is_first_of_pair(file, node) && !is_standard(file, node)) {
            fputs(heading, stream);
            heading = "";
            declare(stream, node, reverse_of(file, node));
        }
    }
}

/** The protocol that can reach all the equipment, and an address for a turnout 0. */
static void write_equipment(FILE *stream, const course_file *file)
{
    bool *taken = files_allocate(TCTL_NONE, sizeof *taken);
    bool serial = true;
    for (const course_node *node = file->nodes; node < file->nodes + file->node_count; node++) {
        if (node->has_kind && node->kind == TCTL_NODE_BRANCH) {
            taken[node->number] = true;
            serial = serial && node->number <= LAYOUT_6051_ADDRESSES;
        } else if (node->has_kind && node->kind == TCTL_NODE_SENSOR) {
            serial = serial && node->number < LAYOUT_6051_CONTACTS;
        }
    }
    size_t spare = 0;
    while (taken[spare]) {
        spare++;
    }
    fprintf(stream, "protocol: %s\n", serial && spare <= LAYOUT_6051_ADDRESSES ? "6051" : "can");
    if (taken[0]) {
        fprintf(stream, "turnouts: {0: {address: %zu}} # a guess: addresses count from 1\n", spare);
    }
    free(taken);
}

static void write_stretch(writer *out, tctl_um length_um, const char *name)
{
    char length[TCTL_PLACE_TEXT_SIZE];
    if (out->column > WRAP_COLUMN) {
        out->column = fprintf(out->stream, "\n   ");
    }
    out->column += fprintf(out->stream, " %s %s", tctl_length_format(length_um, length), name);
}

static bool is_twin_leg(const course_node *node, const course_way *way)
{
    return way == &node->ways[TCTL_CURVED] && node->ways[TCTL_STRAIGHT].to == way->to;
}

/** Two legs that join the same nodes could not be told apart, so one gets a joint half-way. */
static void write_way(writer *out, const course_node *from, course_way *way)
{
    const course_node *to = &out->file->nodes[way->to - 1];
    const course_node *back = reverse_of(out->file, to);
    tctl_um length_um = way->length_um;
    way->written = way->reverse->written = true;
    if (is_twin_leg(from, way) || is_twin_leg(back, way->reverse)) {
        char names[2][TCTL_NAME_SIZE];
        do {
            (void)snprintf(names[0], TCTL_NAME_SIZE, "JF%d", ++out->joints);
            (void)snprintf(names[1], TCTL_NAME_SIZE, "JR%d", out->joints);
        } while (course_find(out->file, names[0]) != 0 || course_find(out->file, names[1]) != 0);
        write_stretch(out, length_um / 2, names[0]);
        length_um -= length_um / 2;
    }
    write_stretch(out, length_um, to->name);
    if (to->kind == TCTL_NODE_MERGE) {
        out->column += fprintf(out->stream, "/%c", way->reverse == back->ways ? 's' : 'c');
    }
}

static course_way *unwritten_way(course_node *node)
{
    for (course_way *way = node->ways; way < node->ways + 2; way++) {
        if (way->to != 0 && !way->written) {
            return way;
        }
    }
    return NULL;
}

static void write_run(writer *out, course_node *node)
{
    out->column = fprintf(out->stream, "  - %s", node->name);
    for (course_way *way = unwritten_way(node); way != NULL; way = unwritten_way(node)) {
        if (node->kind == TCTL_NODE_BRANCH) {
            out->column += fprintf(out->stream, "/%c", way == node->ways ? 's' : 'c');
        }
        write_way(out, node, way);
        node = &out->file->nodes[way->to - 1];
    }
    fputc('\n', out->stream);
}

void course_write_graph(FILE *stream, course_file *file)
{
    /* Runs that start in this order are long, and so few. */
    static const tctl_node_kind starts[] = {TCTL_NODE_ENTER, TCTL_NODE_BRANCH, TCTL_NODE_MERGE,
                                            TCTL_NODE_SENSOR};
    write_equipment(stream, file);
    write_declarations(stream, file);
    fputs("\ntrack:\n", stream);
    writer out = {.stream = stream, .file = file};
    for (size_t i = 0; i < sizeof starts / sizeof starts[0]; i++) {
        for (course_node *node = file->nodes; node < file->nodes + file->node_count; node++) {
            while (node->kind == starts[i] && unwritten_way(node) != NULL) {
                write_run(&out, node);
            }
        }
    }
}
