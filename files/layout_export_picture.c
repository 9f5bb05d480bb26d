/* SVG and Graphviz. Names of nodes and blocks hold only letters, digits and '_'. */
#include "files/layout_export.h"

#include "files/drawing.h"
#include "trainctl/place.h"

#include <math.h>

/** Lines and letters grow with the drawing, up to the size that suits track 77 mm apart. */
#define UNITS_ACROSS 500
#define LARGEST_UNIT_MM 10.0

static void write_xml_text(FILE *stream, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c != '\0'; c++) {
        if (*c == '<' || *c == '>' || *c == '&') {
            fprintf(stream, "&#%d;", *c);
        } else {
            fputc(*c < ' ' ? ' ' : *c, stream);
        }
    }
}

static bool is_curved_leg(const tctl_layout *track, tctl_edge_id edge)
{
    return track->nodes[track->edges[edge].from].out[TCTL_CURVED] == edge;
}

static void draw_piece(FILE *stream, const files_layout *layout, tctl_edge_id edge)
{
    const tctl_layout *track = &layout->track;
    const files_drawing *drawing = layout->drawing;
    char length[TCTL_PLACE_TEXT_SIZE];
    bool curved = is_curved_leg(track, edge) || is_curved_leg(track, tctl_edge_reverse(edge));
    fprintf(stream, "<polyline stroke=\"%s\" points=\"", curved ? "#c2571a" : "#333");
    for (size_t i = drawing->first_corner[edge / 2]; i < drawing->first_corner[edge / 2 + 1]; i++) {
        fprintf(stream, " %.1f,%.1f", drawing->corners[i].pose.x_mm, drawing->corners[i].pose.y_mm);
    }
    fprintf(stream, "\"><title>%s&gt;%s: %s mm</title></polyline>\n",
            track->nodes[track->edges[edge].from].name, track->nodes[track->edges[edge].to].name,
            tctl_length_format(track->edges[edge].length_um, length));
}

/** Text beside the track: to the left of the way it faces, or to the right if `left_mm` < 0. */
static void draw_label(FILE *stream, files_pose pose, double left_mm, const char *colour,
                       const char *text)
{
    double heading = pose.heading_deg * DRAWING_RADIANS_PER_DEGREE;
    double across_mm = sin(heading) * left_mm;
    const char *anchor = across_mm > 0 ? "start" : "end";
    fprintf(stream,
            "<text x=\"%.1f\" y=\"%.1f\" dy=\".35em\" fill=\"%s\" text-anchor=\"%s\">%s</text>\n",
            pose.x_mm + across_mm * 0.6, pose.y_mm - cos(heading) * left_mm, colour,
            fabs(sin(heading)) < 0.7 ? "middle" : anchor, text);
}

static void draw_dot(FILE *stream, files_pose pose, double radius_mm, const char *colour)
{
    fprintf(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\"/>\n", pose.x_mm,
            pose.y_mm, radius_mm, colour);
}

static void draw_node(FILE *stream, const files_layout *layout, tctl_node_id id, double unit_mm)
{
    const tctl_layout *track = &layout->track;
    const tctl_node *node = &track->nodes[id];
    tctl_place place = tctl_node_place(track, id);
    files_pose pose = files_layout_pose(layout, place);
    if (node->kind == TCTL_NODE_BRANCH) {
        /* Turnouts may share a toe, but never a curved leg. */
        char number[8];
        (void)snprintf(number, sizeof number, "%d", track->turnouts[node->turnout].number);
        place = (tctl_place){node->out[TCTL_CURVED], 0};
        place.offset_um = track->edges[place.edge].length_um * 2 / 5;
        draw_dot(stream, pose, unit_mm, "#c2571a");
        draw_label(stream, files_layout_pose(layout, place), -4 * unit_mm, "#c2571a", number);
    } else if (node->kind == TCTL_NODE_SENSOR || node->kind == TCTL_NODE_ENTER) {
        const char *colour = node->kind == TCTL_NODE_SENSOR ? "#1a5fb4" : "#333";
        draw_dot(stream, pose, unit_mm, colour);
        draw_label(stream, pose, (node->kind == TCTL_NODE_SENSOR ? 3.5 : -3.5) * unit_mm, colour,
                   node->name);
    } else if (node->kind == TCTL_NODE_JOINT) {
        draw_dot(stream, pose, 0.7 * unit_mm, "#aaa");
    }
}

void files_export_svg(FILE *stream, const files_layout *layout)
{
    const tctl_layout *track = &layout->track;
    files_pose least;
    files_pose most;
    files_layout_bounds(layout, &least, &most);
    double span_mm = fmax(100, fmax(most.x_mm - least.x_mm, most.y_mm - least.y_mm));
    double unit_mm = fmin(span_mm / UNITS_ACROSS, LARGEST_UNIT_MM);
    double margin_mm = 30 * unit_mm;
    double width_mm = most.x_mm - least.x_mm + 2 * margin_mm;
    double height_mm = most.y_mm - least.y_mm + 2 * margin_mm;
    fprintf(
        stream,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
        "viewBox=\"%.1f %.1f %.1f %.1f\" font-family=\"sans-serif\" font-size=\"%.1f\">\n<title>",
        2.5 * width_mm / unit_mm, 2.5 * height_mm / unit_mm, least.x_mm - margin_mm,
        least.y_mm - margin_mm, width_mm, height_mm, 4.2 * unit_mm);
    write_xml_text(stream, track->name);
    fprintf(
        stream,
        "</title>\n<rect x=\"%.1f\" y=\"%.1f\" width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
        "<g fill=\"none\" stroke-width=\"%.1f\" stroke-linejoin=\"round\">\n",
        least.x_mm - margin_mm, least.y_mm - margin_mm, 0.8 * unit_mm);
    for (tctl_edge_id edge = 0; edge < track->edge_count; edge += 2) {
        draw_piece(stream, layout, edge);
    }
    fputs("</g>\n", stream);
    for (tctl_node_id node = 0; node < track->node_count; node += 2) {
        draw_node(stream, layout, node, unit_mm);
    }
    for (size_t i = 0; i < track->signal_count; i++) {
        files_pose pose = files_layout_pose(layout, track->signals[i].place);
        draw_label(stream, pose, -3 * unit_mm, "#c01c28", "&#9679;");
    }
    for (size_t i = 0; i < track->block_count; i++) {
        draw_label(stream, files_layout_pose(layout, track->blocks[i].middle), -4 * unit_mm,
                   "#26734d", track->blocks[i].name);
    }
    fputs("</svg>\n", stream);
}

void files_export_dot(FILE *stream, const tctl_layout *track)
{
    static const char *const shapes[] = {"ellipse", "diamond", "diamond", "box", "box", "plain"};
    fputs("digraph \"", stream);
    for (const char *c = track->name; *c != '\0'; c++) {
        fputs(*c == '"' || *c == '\\' ? "\\" : "", stream);
        fputc(*c, stream);
    }
    fputs("\" {\n", stream);
    for (size_t i = 0; i < track->node_count; i++) {
        fprintf(stream, "  \"%s\" [shape=%s];\n", track->nodes[i].name,
                shapes[track->nodes[i].kind]);
    }
    for (tctl_edge_id id = 0; id < track->edge_count; id++) {
        const tctl_edge *edge = &track->edges[id];
        char length[TCTL_PLACE_TEXT_SIZE];
        fprintf(stream, "  \"%s\" -> \"%s\" [label=\"%s%s\"%s];\n", track->nodes[edge->from].name,
                track->nodes[edge->to].name, tctl_length_format(edge->length_um, length),
                is_curved_leg(track, id) ? " curved" : "",
                tctl_rules_of(track, id).no_entry ? ", style=dotted" : "");
    }
    fputs("}\n", stream);
}
