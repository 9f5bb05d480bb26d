/* Atomic writing: a temporary file beside the target, renamed over it when it is complete. */
#include "files/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(files_output *output, files_error *error)
{
    files_report(error, files_in(output->path),
                 "cannot write it: %s; check the folder, its permissions and its free space",
                 strerror(errno));
    files_output_discard(output);
    return false;
}

/** `old` is the file that will be replaced, if there is one. */
static FILE *open_temporary(files_output *output, const struct stat *old)
{
    int descriptor = -1;
    unsigned attempt = 0;
    do {
        free(output->temporary);
        output->temporary = files_format("%s.%ld-%u.tmp", output->path, (long)getpid(), attempt++);
        descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor < 0 && errno == EEXIST);
    if (descriptor < 0) {
        return NULL;
    }
    if (old != NULL) {
        (void)fchmod(descriptor, old->st_mode & 0777U);
    }
    FILE *stream = fdopen(descriptor, "w");
    if (stream == NULL) {
        (void)close(descriptor);
    }
    return stream;
}

bool files_output_open(files_output *output, const char *path, files_error *error)
{
    *output = (files_output){.path = files_format("%s", path)};
    struct stat old;
    if (strcmp(path, "-") == 0) {
        output->stream = stdout;
    } else if (stat(path, &old) != 0) {
        output->stream = open_temporary(output, NULL);
    } else if (!S_ISREG(old.st_mode)) {
        output->stream = fopen(path, "w");
    } else if (access(path, W_OK) == 0) {
        /* Replace the file that a symbolic link leads to, and not the link. */
        char *target = realpath(path, NULL);
        if (target != NULL) {
            free(output->path);
            output->path = target;
        }
        output->stream = open_temporary(output, &old);
    }
    return output->stream != NULL || fail(output, error);
}

bool files_output_commit(files_output *output, files_error *error)
{
    if (fflush(output->stream) != 0 || ferror(output->stream)) {
        return fail(output, error);
    }
    if (output->temporary != NULL) {
        if (fsync(fileno(output->stream)) != 0 || rename(output->temporary, output->path) != 0) {
            return fail(output, error);
        }
        free(output->temporary);
        output->temporary = NULL;
    }
    files_output_discard(output);
    return true;
}

void files_output_discard(files_output *output)
{
    if (output->stream != NULL && output->stream != stdout) {
        (void)fclose(output->stream);
    }
    if (output->temporary != NULL) {
        (void)unlink(output->temporary);
    }
    free(output->temporary);
    free(output->path);
    *output = (files_output){0};
}

bool files_write_text(const char *path, const char *text, files_error *error)
{
    files_output output;
    if (!files_output_open(&output, path, error)) {
        return false;
    }
    (void)fputs(text, output.stream);
    return files_output_commit(&output, error);
}
