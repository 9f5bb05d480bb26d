/* Users' text in JSON. */
#ifndef FILES_JSON_H
#define FILES_JSON_H

#include <jansson.h>

/** A new JSON string. If `text` is not UTF-8, as a file's name need not be, each byte outside ASCII
 *  becomes `?`. */
json_t *files_json_text(const char *text);

#endif
