#include "tests/calibrate/desk.h"

#include "cli/commands.h"
#include "files/text.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

static char *folder;
static char *last_read;

static void enter_folder(void)
{
    const char *parent = getenv("TMPDIR");
    folder = files_format("%s/trainctl-XXXXXX", parent != NULL ? parent : "/tmp");
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(folder);
    free(last_read);
    last_read = NULL;
}

void desk_use(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, remove_folder);
}

void desk_write(const char *path, const char *text)
{
    FILE *stream = fopen(path, "w");
    ck_assert_ptr_nonnull(stream);
    fputs(text, stream);
    fclose(stream);
}

const char *desk_read(const char *path)
{
    files_error error;
    free(last_read);
    last_read = files_read_text(path, FILES_MIB(8), &error);
    ck_assert_msg(last_read != NULL, "%s", error.message);
    return last_read;
}

/** Sends `descriptor` to `target`, which is closed, and returns where it went before. */
static int redirect(int descriptor, int target)
{
    fflush(NULL);
    int before = dup(descriptor);
    dup2(target, descriptor);
    close(target);
    return before;
}

int desk_run(const char *first, ...)
{
    char *words[24] = {"trainctl", (char *)first};
    int count = 2;
    va_list rest;
    va_start(rest, first);
    while ((words[count] = va_arg(rest, char *)) != NULL) {
        count++;
    }
    va_end(rest);
    int out = redirect(STDOUT_FILENO, creat("out", 0600));
    int err = redirect(STDERR_FILENO, creat("err", 0600));
    int status = cli_main(count, words);
    close(redirect(STDOUT_FILENO, out));
    close(redirect(STDERR_FILENO, err));
    return status;
}

tctl_loco desk_loco(const char *roster, uint16_t id)
{
    files_error error;
    files_roster *file = files_roster_open(roster, files_in(NULL), &error);
    ck_assert_msg(file != NULL, "%s", error.message);
    const tctl_loco *found = tctl_roster_find(&file->roster, id);
    ck_assert_ptr_nonnull(found);
    tctl_loco loco = *found;
    files_roster_free(file);
    return loco;
}

calibrate_data desk_waterloo_data(void)
{
    static const char *const paths[] = {MEASUREMENTS "steady.csv", MEASUREMENTS "moves.csv"};
    calibrate_data data = {0};
    files_error error;
    for (size_t i = 0; i < 2; i++) {
        bool read = calibrate_add_table(&data, paths[i], desk_read(paths[i]), &error);
        ck_assert_msg(read, "%s", error.message);
    }
    return data;
}
