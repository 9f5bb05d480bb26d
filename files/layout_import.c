#include "files/layout_import.h"

#include "files/course.h"
#include "files/data.h"
#include "files/drawing.h"
#include "trainctl/place.h"

#include <ctype.h>
#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/** No model railway has pieces of this length as a rule; such a file means micrometres. */
#define IMPLAUSIBLE_UM TCTL_MM(20000)

static bool has_line_starting(const char *text, const char *word, const char *then)
{
    for (size_t length = strlen(word); *text != '\0'; text += strcspn(text, "\n")) {
        text += strspn(text, " \t\n");
        if (strncasecmp(text, word, length) == 0 && strspn(text + length, then) > 0) {
            return true;
        }
    }
    return false;
}

typedef bool course_reader(course_file *file);

/** Lists the file's layouts, and returns the reader of its format; NULL if it has none. */
static course_reader *survey(course_file *file)
{
    if (has_line_starting(file->text, "format", ":")) {
        return NULL;
    }
    if (course_read_c(file) && file->part_count > 0) {
        return course_read_c;
    }
    bool is_text = has_line_starting(file->text, "node", " \t") &&
                   has_line_starting(file->text, "reverse", " \t");
    return is_text && course_read_text(file) && file->part_count > 0 ? course_read_text : NULL;
}

bool files_is_course_layout(const char *text)
{
    course_file file = {.text = text};
    return survey(&file) != NULL;
}

/** The letter in init_tracka, init_track_a, tracka_init, initTrackA or init_a; otherwise 0. */
static int letter_of(const char *function)
{
    size_t length = strlen(function);
    for (const char *at = function; *at != '\0'; at++) {
        if (strncasecmp(at, "track", 5) == 0) {
            const char *letter = at + 5 + (at[5] == '_');
            if (isalpha((unsigned char)letter[0]) && !islower((unsigned char)letter[1]) &&
                (islower((unsigned char)letter[0]) || !isupper((unsigned char)letter[1]) ||
                 islower((unsigned char)letter[2]))) {
                return tolower((unsigned char)letter[0]);
            }
        }
    }
    bool ends_in_letter = length >= 2 && function[length - 2] == '_';
    return ends_in_letter ? tolower((unsigned char)function[length - 1]) : 0;
}

/** Where no function's name has a letter, the first layout is a and the second b. */
static const course_part *find_part(const course_file *file, const char *which)
{
    int letter = strlen(which) == 1 ? tolower((unsigned char)which[0]) : -1;
    bool lettered = false;
    for (const course_part *part = file->parts; part < file->parts + file->part_count; part++) {
        if (strcasecmp(part->function, which) == 0 || letter_of(part->function) == letter) {
            return part;
        }
        lettered = lettered || letter_of(part->function) != 0;
    }
    size_t index = file->part_count == 1 ? 0 : (size_t)(letter - 'a');
    return !lettered && letter >= 'a' && index < file->part_count ? &file->parts[index] : NULL;
}

static bool choose_part(course_file *file, const char *which)
{
    if (which != NULL || file->part_count == 1) {
        file->wanted = which == NULL ? file->parts : find_part(file, which);
    }
    char list[FILES_MESSAGE_SIZE / 4] = "";
    for (size_t i = 0; i < file->part_count; i++) {
        const char *function = file->parts[i].function;
        size_t used = strlen(list);
        (void)snprintf(list + used, sizeof list - used, "%s%s", i == 0 ? "" : ", ",
                       function[0] == '\0' ? "one without a name" : function);
    }
    if (file->wanted == NULL && which == NULL) {
        return FILES_FAIL(file->error, files_in(file->path),
                          "it holds %zu layouts (%s); choose one with --layout a or --layout b",
                          file->part_count, list);
    }
    return file->wanted != NULL ||
           FILES_FAIL(file->error, files_in(file->path),
                      "it holds no layout '%.40s', only %s; change --layout, or use another file",
                      which, list);
}

static bool scale_lengths(course_file *file, files_import_report *report)
{
    int vote = 0;
    for (size_t i = 0; i < 2 * file->node_count; i++) {
        tctl_um length_um = file->nodes[i / 2].ways[i % 2].length_um;
        vote += length_um == 0 ? 0 : length_um >= IMPLAUSIBLE_UM ? 1 : -1;
    }
    report->in_micrometres = vote > 0;
    for (size_t i = 0; i < 2 * file->node_count; i++) {
        course_way *way = &file->nodes[i / 2].ways[i % 2];
        way->length_um /= report->in_micrometres ? TCTL_MM(1) : 1;
        if (way->length_um > LAYOUT_MAX_PIECE_UM ||
            (way->length_um > 0 && way->length_um < TCTL_MM(1))) {
            return FILES_FAIL(file->error, way->length_at,
                              "most of the file's lengths are in %s, and this one is then not from "
                              "1 mm to 1000 m; correct it",
                              report->in_micrometres ? "micrometres" : "millimetres");
        }
    }
    return true;
}

static const course_node *counterpart(const course_file *file, const tctl_layout *track,
                                      size_t node)
{
    size_t found = course_find(file, track->nodes[node].name);
    return found == 0 ? NULL : &file->nodes[found - 1];
}

/** The file's way that an edge of the layout starts or ends as. */
static const course_way *way_of(const course_file *file, const tctl_layout *track, size_t edge)
{
    const course_node *node = counterpart(file, track, track->edges[edge].from);
    return node == NULL ? NULL : &node->ways[track->nodes[track->edges[edge].from].out[1] == edge];
}

/** The number of pieces that differ in length, or SIZE_MAX if anything else differs. */
static size_t compare(const course_file *file, const tctl_layout *track)
{
    size_t named = 0;
    for (size_t i = 0; i < file->node_count; i++) {
        named += file->nodes[i].name[0] != '\0';
    }
    size_t changed = 0;
    for (size_t id = 0; id < track->edge_count; id++) {
        const tctl_edge *edge = &track->edges[id];
        const tctl_node *node = &track->nodes[edge->from];
        const course_node *theirs = counterpart(file, track, edge->from);
        const course_way *way = way_of(file, track, id);
        long number =
            node->turnout == TCTL_NONE ? node->sensor : track->turnouts[node->turnout].number;
        if (named != track->node_count || theirs == NULL || theirs->kind != node->kind ||
            way->to != course_find(file, track->nodes[edge->to].name) ||
            (number != TCTL_NONE && number != theirs->number)) {
            return SIZE_MAX;
        }
        changed += way->length_um != edge->length_um;
    }
    return changed / 2;
}

/** The shipped layout with the file's graph and lengths, or else the first with its graph. */
static files_layout *recognise(const course_file *file, files_import_report *report)
{
    char *folder = files_data_folder(FILES_TRACKS);
    struct dirent **entries = NULL;
    int count = folder == NULL ? 0 : scandir(folder, &entries, NULL, alphasort);
    files_layout *best = NULL;
    for (int i = 0; i < count; i++) {
        files_error ignored;
        char *path = files_format("%s/%s", folder, entries[i]->d_name);
        files_layout *known = files_layout_open(path, files_in(NULL), &ignored);
        bool is_original = known != NULL && known->source->bases[0] == NULL;
        size_t changed = is_original ? compare(file, &known->track) : SIZE_MAX;
        if (changed == 0 || (changed != SIZE_MAX && best == NULL)) {
            files_layout_free(best);
            best = known;
            report->changed_pieces = changed;
        } else {
            files_layout_free(known);
        }
        free(path);
        free(entries[i]);
    }
    free((void *)entries);
    free(folder);
    return best;
}

/** Copies the known layout's file from its first key on, with the course file's lengths.
 *  Its name is left out, so that a report never passes the copy off as the shipped layout. */
static void write_known(FILE *stream, const course_file *file, const files_layout *known)
{
    const layout_source *source = known->source;
    files_position first_key = files_tree_root(source->tree)->at;
    files_position at = {NULL, 1, 1};
    size_t edge = 0;
    fprintf(stream, "# All but the lengths is from the shipped layout %s.\n", known->track.name);
    for (const char *text = source->text; *text != '\0';) {
        size_t taken = 1;
        if (edge < known->track.edge_count && at.line == source->pieces[edge / 2].at.line &&
            at.column == source->pieces[edge / 2].at.column) {
            char length[TCTL_PLACE_TEXT_SIZE];
            fputs(tctl_length_format(way_of(file, &known->track, edge)->length_um, length), stream);
            taken = strcspn(text, " \t\n");
            edge += 2;
        } else if (at.column == 1 && strncmp(text, "name:", strlen("name:")) == 0) {
            text += strcspn(text, "\n");
            taken = *text == '\n';
        } else if (at.line >= first_key.line) {
            fputc(*text, stream);
        }
        at = *text == '\n' ? (files_position){NULL, at.line + 1, 1}
                           : (files_position){NULL, at.line, at.column + (int)taken};
        text += taken;
    }
}

static void write_drawing(FILE *stream, const files_layout *layout)
{
    fputs("\ndrawing: # automatic: x, y and heading, to be moved as you like\n", stream);
    for (size_t node = 0; node < layout->track.node_count; node += 2) {
        files_pose pose = layout->drawing->points[node / 2].pose;
        fprintf(stream, "  %s: [%ld, %ld, %ld]\n", layout->track.nodes[node].name,
                lround(pose.x_mm), lround(pose.y_mm), lround(pose.heading_deg));
    }
}

/** The user has never seen the text, so a message leaves out the position in it. */
static files_layout *parse_draft(const course_file *file, files_draft *draft)
{
    files_layout *layout = files_layout_parse(file->path, files_draft_text(draft), file->error);
    if (layout == NULL) {
        const char *cause = file->error->message + strnlen(file->path, FILES_LONGEST_PATH_SHOWN);
        files_report(file->error, files_in(file->path), "%s",
                     cause + strspn(cause, ":0123456789 "));
    }
    return layout;
}

/** Findings about the layout should point into the file that the user has. */
static void point_at_original(const course_file *file, files_layout *layout)
{
    const tctl_layout *track = &layout->track;
    const char *path = files_tree_root(layout->source->tree)->at.path;
    for (size_t edge = 0; edge < track->edge_count; edge++) {
        const course_way *way = way_of(file, track, edge);
        if (way != NULL) {
            layout->source->pieces[edge / 2].at =
                (files_position){path, way->length_at.line, way->length_at.column};
        }
    }
}

static files_layout *convert(course_file *file, files_import_report *report)
{
    files_draft draft;
    files_draft_open(&draft);
    files_layout *known = recognise(file, report);
    fputs("# Written by `trainctl track import`.\n", draft.stream);
    if (known != NULL) {
        memcpy(report->recognised, known->track.name, sizeof report->recognised);
        write_known(draft.stream, file, known);
    } else {
        fputs("format: 1\n", draft.stream);
        course_write_graph(draft.stream, file);
    }
    files_layout *layout = parse_draft(file, &draft);
    if (layout != NULL && known == NULL) {
        write_drawing(draft.stream, layout);
        files_layout_free(layout);
        layout = parse_draft(file, &draft);
    }
    if (layout != NULL) {
        point_at_original(file, layout);
    }
    files_layout_free(known);
    free(files_draft_close(&draft));
    return layout;
}

files_layout *files_layout_import(const char *path, const char *text, const char *which,
                                  files_import_report *report, files_error *error)
{
    *report = (files_import_report){0};
    course_file file = {.path = path, .text = text, .error = error};
    course_reader *read = survey(&file);
    if (read == NULL) {
        files_report(error, files_in(path), "%s",
                     has_line_starting(text, "format", ":")
                         ? "this is one of trainctl's own files already; use it as it is"
                         : "found no layout; give a file of 'node NAME:' lines, or a track_data.c "
                           "with lines such as track[0].name = \"A1\";");
        return NULL;
    }
    bool sound = choose_part(&file, which) && read(&file) && course_check(&file) &&
                 scale_lengths(&file, report);
    files_layout *layout = sound ? convert(&file, report) : NULL;
    free(file.nodes);
    free(file.names);
    return layout;
}
