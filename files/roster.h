/* Roster files. docs/rosters.md has the format. */
#ifndef FILES_ROSTER_H
#define FILES_ROSTER_H

#include "files/error.h"
#include "trainctl/roster.h"

#include <stdio.h>

#define FILES_DEFAULT_ROSTER "waterloo"
#define FILES_ROSTER_MAX_LOCOS 1000
#define FILES_LOCO_MAX_ID 65534
#define FILES_LOCO_MAX_MM_S 5000
#define FILES_LOCO_MAX_BAND_MS 60000

/** The words for a tctl_decoder, ending with NULL. */
extern const char *const files_decoder_names[];

/** Owns the table that `roster` points to. */
typedef struct files_roster {
    tctl_roster roster;
    char *text;       /**< The file's text, which files_roster_parse() turns into the same. */
    int *first_lines; /**< Where each loco's entry starts in `text`. */
} files_roster;

/** Loads a roster by path or shipped name; see files_find() for `from`. NULL on failure. */
files_roster *files_roster_open(const char *name, files_position from, files_error *error);

/** The same, from UTF-8 text. `path` is only for messages. */
files_roster *files_roster_parse(const char *path, const char *text, files_error *error);

/** The roster file at `path`, or an empty roster if there is no file yet. NULL on failure. */
files_roster *files_roster_open_or_start(const char *path, files_error *error);

/** Takes NULL. */
void files_roster_free(files_roster *roster);

/** Writes a whole roster file. Speeds are rounded to 0.1 mm/s and times to 1 ms. */
void files_roster_write(FILE *stream, const tctl_roster *roster);

/** Puts `locos` into the roster file at `path`, which need not exist. They replace the entries with
 *  their ids; every other entry, and its comments, stays as it is. On failure so does the file. */
bool files_roster_update(const char *path, const tctl_roster *locos, files_error *error);

/** A loco of the usual size, with no speeds. */
tctl_loco files_blank_loco(uint16_t id);

/** The seconds that a usual loco of this family takes from one speed to another in mm/s, where
 *  these are the speeds of neighbouring steps. A roster's entry has these unless it says more. */
double files_usual_rise_s(tctl_decoder decoder, double low_mm_s, double high_mm_s);
double files_usual_fall_s(tctl_decoder decoder, double low_mm_s, double high_mm_s);

#endif
