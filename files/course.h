/* A layout as the course's formats give it: a table of nodes. Private to files/. */
#ifndef FILES_COURSE_H
#define FILES_COURSE_H

#include "files/layout_source.h"

#define COURSE_MAX_PARTS 64
#define COURSE_WORD_SIZE 64

/** Nodes refer to each other by their index + 1, so that 0 means "not given". */
typedef struct course_way {
    size_t to;
    tctl_um length_um;
    files_position at;
    files_position length_at; /**< Line 0 if no length is given. */
    struct course_way *reverse;
    bool written;
} course_way;

typedef struct course_node {
    char name[COURSE_WORD_SIZE];
    bool has_kind;
    bool has_number;
    tctl_node_kind kind;
    long number;
    size_t reverse;
    course_way ways[2];
    files_position at; /**< Line 0 for an index that the file never uses. */
} course_node;

/** A function of the file that holds a layout. */
typedef struct course_part {
    char function[COURSE_WORD_SIZE];
    size_t ordinal;
} course_part;

/** A file is read twice: to list its parts, and then to fill `nodes` from the wanted one. */
typedef struct course_file {
    const char *path;
    const char *text;
    files_error *error;
    course_part parts[COURSE_MAX_PARTS];
    size_t part_count;
    const course_part *wanted; /**< NULL on the first reading. */
    course_part current;
    course_node *nodes;
    size_t node_count;
    struct course_name *names; /**< One per node, in order of name. */
} course_file;

/* course_graph.c */
void course_start_part(course_file *file, const char *function);

/** Notes that the current part holds a layout. */
void course_note_layout(course_file *file);
bool course_is_wanted(const course_file *file);

/** Makes the table long enough, unless the index is past the limit. */
course_node *course_node_at(course_file *file, size_t index, files_position at);

/** Reads sensor, branch, merge, enter or exit from the end of a word such as NODE_SENSOR. */
bool course_read_kind(const char *word, tctl_node_kind *kind);

/** Checks the names, and readies course_find(). */
bool course_sort_names(course_file *file);

/** The index + 1 of the node with this name, or 0. */
size_t course_find(const course_file *file, const char *name);

/** Checks directions, pairs each way with its reverse, and gives both their length. */
bool course_check(course_file *file);

/* course_text.c and course_c.c */
bool course_read_text(course_file *file);
bool course_read_c(course_file *file);

/* course_write.c */

/** Writes the keys of a layout file that hold the graph. */
void course_write_graph(FILE *stream, course_file *file);

#endif
