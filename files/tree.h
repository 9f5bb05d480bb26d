/* A YAML file as a tree whose every node knows where it was written.
 *
 * Keys and choices match in any letter case. The files_as_...() functions take NULL for an absent
 * key: they then succeed and leave the value, the caller's default, alone. */
#ifndef FILES_TREE_H
#define FILES_TREE_H

#include "files/error.h"
#include "trainctl/types.h"

#include <stdio.h>

#define FILES_YAML_MAX_MIB 16
#define FILES_YAML_MAX_DEPTH 32
#define FILES_YAML_MAX_NODES 2000000 /**< An alias counts as all that it stands for. */

typedef enum files_node_kind { FILES_SCALAR, FILES_LIST, FILES_MAP } files_node_kind;

typedef struct files_node {
    files_node_kind kind;
    files_position at;
    const char *text;                /**< A scalar's text; "" for a list or a map. */
    size_t count;                    /**< Of a list's items or a map's entries; 0 for a scalar. */
    const struct files_node **items; /**< A list's items, or a map's values. */
    const struct files_node **keys;  /**< A map's keys: scalars, no two the same. */
    const struct files_landmark *landmarks; /**< For finding positions inside a scalar. */
    size_t landmark_count;
} files_node;

typedef struct files_tree files_tree;

/** Reads a file of one YAML document. NULL on failure. The tree keeps its own copy of `path`. */
files_tree *files_tree_load(const char *path, files_error *error);

/** The same, from UTF-8 text. `path` is only for positions. */
files_tree *files_tree_parse(const char *path, const char *text, files_error *error);

/** Frees every node, text and position of the tree. Takes NULL. */
void files_tree_free(files_tree *tree);

/** Never NULL. */
const files_node *files_tree_root(const files_tree *tree);

/** Where line `index` (from 0) of a scalar's text starts in the file, as in `script: |`. */
files_position files_line_position(const files_node *scalar, size_t index);

/** Where byte `offset` of a scalar's text is in the file. */
files_position files_text_position(const files_node *scalar, size_t offset);

/** The value of `key`, or NULL; also NULL if `map` is NULL or not a map. O(count). */
const files_node *files_get(const files_node *map, const char *key);

/** The value of `key`, or NULL with an error. */
const files_node *files_require(const files_node *map, const char *key, files_error *error);

/** Checks that the root is a map with `format: N`, from 1 to `newest`. `what` is "layout",
 *  "scenario" or "roster", and a file of one of the other two kinds is refused. */
bool files_check_format(const files_node *root, const char *what, int newest, files_error *error);

/** Checks that `node` is a map, with no key outside `known`, which ends with NULL.
 *  A NULL `known` allows any key. A key with no value counts as an empty map. */
bool files_as_map(const files_node *node, const char *const *known, files_error *error);

/** Checks that `node` is a list. A key with no value counts as an empty one. */
bool files_as_list(const files_node *node, files_error *error);

/** The number of items or entries; 0 for NULL. */
static inline size_t files_count(const files_node *node)
{
    return node == NULL ? 0 : node->count;
}

/** The text belongs to the tree. */
bool files_as_text(const files_node *node, const char **value, files_error *error);

/** true, false, yes, no, on or off. */
bool files_as_bool(const files_node *node, bool *value, files_error *error);

/** The index of the word in `choices`, which ends with NULL. */
bool files_as_choice(const files_node *node, const char *const *choices, int *value,
                     files_error *error);

bool files_as_integer(const files_node *node, int64_t least, int64_t most, int64_t *value,
                      files_error *error);

/** A finite decimal number. */
bool files_as_number(const files_node *node, double least, double most, double *value,
                     files_error *error);

/** Millimetres, or a number with a unit: `120`, `12.5cm`. */
bool files_as_length(const files_node *node, tctl_um least_um, tctl_um most_um, tctl_um *value_um,
                     files_error *error);

/** Writes `text` as a YAML scalar that reads back the same, in quotes if it needs them. */
void files_write_scalar(FILE *stream, const char *text);

#endif
