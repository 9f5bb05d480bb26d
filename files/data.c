#include "files/data.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#define SUFFIX ".yaml"

static const struct {
    const char *folder;
    const char *noun;
} kinds[] = {{"tracks", "layout"}, {"rosters", "roster"}, {"scenarios", "scenario"}};

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

char *files_data_folder(files_data_kind kind)
{
    char *above = realpath("/proc/self/exe", NULL);
    char *folder = NULL;
    while (folder == NULL && above != NULL && strrchr(above, '/') != NULL) {
        *strrchr(above, '/') = '\0';
        folder = files_format("%s/share/trainctl/%s", above, kinds[kind].folder);
        if (!is_folder(folder)) {
            free(folder);
            folder = NULL;
        }
    }
    free(above);
    return folder;
}

static int is_yaml(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot != NULL && strcmp(dot, SUFFIX) == 0;
}

/** Looks through the shipped files for `name` in any letter case; otherwise says what there is. */
static char *search_folder(const char *folder, const char *name, char **advice)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_yaml, alphasort);
    files_guess guess = {.word = name};
    char *found = NULL;
    char *list = files_format("the shipped ones are:");
    for (int i = 0; i < count; i++) {
        char *stem = entries[i]->d_name;
        *strrchr(stem, '.') = '\0';
        if (found == NULL && strcasecmp(stem, name) == 0) {
            found = files_format("%s/%s" SUFFIX, folder, stem);
        }
        files_guess_offer(&guess, stem);
        char *longer = files_format("%s %s", list, stem);
        free(list);
        list = longer;
    }
    *advice = files_format("%s", files_guess_advice(&guess, list));
    for (int i = 0; i < count; i++) {
        free(entries[i]);
    }
    free((void *)entries);
    free(list);
    return found;
}

/** A shipped name may lead into a subfolder, as in `faults/stall`. */
static char *find_shipped(files_data_kind kind, const char *name, char **advice)
{
    char *folder = files_data_folder(kind);
    if (folder == NULL) {
        *advice = files_format("the shipped files are missing from share/trainctl; install again");
        return NULL;
    }
    char *path = files_format("%s/%s" SUFFIX, folder, name);
    if (strstr(name, "..") != NULL || !is_file(path)) {
        free(path);
        path = search_folder(folder, name, advice);
    }
    free(folder);
    return path;
}

char *files_find_shipped(files_data_kind kind, const char *name, files_position from,
                         files_error *error)
{
    char *advice = NULL;
    char *path = find_shipped(kind, name, &advice);
    if (path == NULL) {
        files_report(error, from, "'%.80s' is not a shipped %s; %s", name, kinds[kind].noun,
                     advice);
    }
    free(advice);
    return path;
}

char *files_find(files_data_kind kind, const char *name, files_position from, files_error *error)
{
    const char *slash = from.path == NULL || name[0] == '/' ? NULL : strrchr(from.path, '/');
    char *path = slash == NULL ? files_format("%s", name)
                               : files_format("%.*s/%s", (int)(slash - from.path), from.path, name);
    if (is_file(path)) {
        return path;
    }
    char *advice = NULL;
    char *shipped = find_shipped(kind, name, &advice);
    if (shipped == NULL && strpbrk(name, "./") != NULL) {
        files_report(error, from, "there is no %s file '%s'; check the path", kinds[kind].noun,
                     path);
    } else if (shipped == NULL) {
        files_report(error, from, "'%.80s' is neither a file nor a shipped %s; %s", name,
                     kinds[kind].noun, advice);
    }
    free(advice);
    free(path);
    return shipped;
}
