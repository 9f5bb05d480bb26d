#include "tests/cli/shell.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static char *folder;
static char *last_text;
static json_t *last_json;

static int run_shell(const char *command)
{
    pid_t child = fork();
    if (child == 0) {
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void enter_folder(void)
{
    folder = files_format("%s/trainctl-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    char *path = files_format(COMMAND_DIR ":%s", getenv("PATH") ? getenv("PATH") : "/usr/bin:/bin");
    setenv("PATH", path, 1);
    setenv("TEST_FOLDER", folder, 1);
    free(path);
}

static void leave_folder(void)
{
    ck_assert(chdir("/") == 0 && run_shell("rm -r \"$TEST_FOLDER\"") == 0);
    free(folder);
}

void shell_use(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
}

void shell_write(const char *path, const char *text)
{
    FILE *stream = fopen(path, "w");
    ck_assert(stream != NULL && fputs(text, stream) >= 0 && fclose(stream) == 0);
}

void shell_write_script(const char *script)
{
    files_draft draft;
    fputs(TWO_TRAINS "script: |\n  ", files_draft_open(&draft));
    for (; *script != '\0'; script++) {
        fputs(*script == '\n' ? "\n  " : (char[]){*script, '\0'}, draft.stream);
    }
    char *text = files_draft_close(&draft);
    shell_write("s.yaml", text);
    free(text);
}

const char *shell_read(const char *path)
{
    FILE *stream = fopen(path, "r");
    ck_assert_msg(stream != NULL, "no file %s", path);
    size_t capacity = 0;
    free(last_text);
    last_text = NULL;
    bool empty = getdelim(&last_text, &capacity, '\0', stream) < 0;
    fclose(stream);
    return empty ? "" : last_text;
}

int shell(const char *command)
{
    char *redirected = files_format("{ %s\n} >out 2>err </dev/null", command);
    int status = run_shell(redirected);
    free(redirected);
    return status;
}

const char *shell_outputs(void)
{
    run_shell("cat err out >outputs");
    return shell_read("outputs");
}

json_t *shell_json(void)
{
    json_error_t error;
    json_decref(last_json);
    last_json = json_loads(shell_read("out"), 0, &error);
    ck_assert_msg(json_is_object(last_json), "%s", error.text);
    return last_json;
}

json_t *shell_field(const char *path)
{
    json_t *part = shell_json();
    for (const char *step = path; *step != '\0'; step += *step == '.') {
        size_t length = strcspn(step, ".");
        part = json_is_array(part) ? json_array_get(part, strtoul(step, NULL, 10))
                                   : json_object_getn(part, step, length);
        step += length;
    }
    ck_assert_msg(part != NULL, "no %s in %.2000s", path, shell_read("out"));
    return part;
}
