#include "files/json.h"

#include "files/error.h"

#include <stdlib.h>

json_t *files_json_text(const char *text)
{
    json_t *string = json_string(text);
    if (string != NULL) {
        return string;
    }
    char *plain = files_format("%s", text);
    for (char *c = plain; *c != '\0'; c++) {
        if ((unsigned char)*c > 0x7F) {
            *c = '?';
        }
    }
    string = json_string(plain);
    free(plain);
    return string;
}
