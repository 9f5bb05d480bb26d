/* `trainctl console`, typed at through a pseudo-terminal and read through a terminal emulator. */
#include "tests/cli/shell.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

/* Only a guard against hangs. */
#define PATIENCE_MS 120000

static int master = -1;
static pid_t child;
static VTerm *emulator;
static struct termios before;

static void resize(int columns, int rows)
{
    vterm_set_size(emulator, rows, columns);
    struct winsize size = {.ws_row = (unsigned short)rows, .ws_col = (unsigned short)columns};
    ck_assert_int_eq(ioctl(master, TIOCSWINSZ, &size), 0);
}

static void start(void)
{
    shell_write("s.yaml", TWO_TRAINS);
    master = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    emulator = emulator_new(80, 24);
    resize(80, 24);
    tcgetattr(master, &before);
    int terminal = open(ptsname(master), O_RDWR | O_NOCTTY);
    child = fork();
    if (child == 0) {
        setsid();
        ioctl(terminal, TIOCSCTTY, 0);
        for (int fd = 0; fd < 3; fd++) {
            dup2(terminal, fd);
        }
        close(master);
        setenv("TERM", "xterm", 1);
        execlp("trainctl", "trainctl", "console", "s.yaml", "--speed", "40", "--record", "r.rec",
               (char *)NULL);
        _exit(127);
    }
    close(terminal);
}

/* False once the console has closed the terminal. */
static bool take_output(void)
{
    char bytes[4096];
    ck_assert_int_eq(poll(&(struct pollfd){.fd = master, .events = POLLIN}, 1, PATIENCE_MS), 1);
    ssize_t count = read(master, bytes, sizeof bytes);
    if (count > 0) {
        vterm_input_write(emulator, bytes, (size_t)count);
    }
    return count > 0;
}

static void await(const char *part)
{
    for (int reads = 0;
         reads < 500 && strstr(emulator_text(emulator), part) == NULL && take_output();) {
        reads++;
    }
    assert_has(emulator_text(emulator), part);
}

static void type(const char *keys)
{
    ck_assert_int_eq(write(master, keys, strlen(keys)), (ssize_t)strlen(keys));
}

static void await_exit(void)
{
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(WIFEXITED(status) && WEXITSTATUS(status) == 0, "status %d", status);
    vterm_free(emulator);
}

static void quit_with(const char *keys)
{
    type(keys);
    while (take_output()) {
    }
    struct termios after;
    tcgetattr(master, &after);
    ck_assert(after.c_lflag == before.c_lflag && after.c_iflag == before.c_iflag);
    assert_has(emulator_text(emulator), "Ended after");
    assert_lacks(emulator_text(emulator), "Turnouts");
    close(master);
    await_exit();
}

START_TEST(a_typed_route_moves_the_train_and_the_panes_follow_a_resize)
{
    start();
    await("Turnouts");
    type("rou\t24 e7 -100\r");
    await("train 24 has arrived at E7-100");
    await("C13:24");
    resize(120, 40);
    type("sw 8 c\r");
    await(" 8C ");
    await("----------------------------------------------------------------------------------------"
          "-----------\n");
    resize(50, 12);
    type("expect 24 at A1\r");
    await("! expected train 24");
    quit_with("q\r");
}
END_TEST

START_TEST(the_prompt_edits_and_remembers_and_debug_logs_reports)
{
    start();
    await("Turnouts");
    type("n C13 1000\r");
    await("E7+125");
    type("\033[A\177\177\1779\r");
    await("C13+19");
    type("debug on\rroute 24 E7\r");
    await("reports train 24");
    type("route 24 C1\t");
    await("C16");
    await("\n> route 24 C1\n");
    quit_with("\025\004");
}
END_TEST

START_TEST(every_way_out_stops_the_trains)
{
    start();
    await("Turnouts");
    type("roam all\r");
    await("has arrived");
    if (_i < 2) {
        quit_with(_i == 0 ? "q\r" : "\003");
    } else {
        close(master);
        await_exit();
    }
    files_error error;
    files_recording *recording = files_recording_open("r.rec", NULL, NULL, &error);
    ck_assert(recording != NULL && !recording->cut_off);
    run *played = run_create(recording->scenario, &(run_options){.playback = recording}, &error);
    run_advance(played, TCTL_NEVER);
    ck_assert(run_results_so_far(played)->passed && tctl_has_quit(run_controller(played)));
    run_destroy(played);
    files_recording_free(recording);
}
END_TEST

START_TEST(on_a_pipe_it_reads_and_writes_plain_lines)
{
    shell_write_script("roam all");
    assert_exits("printf 'route 24 E7\\r\\nbogus\\nwait\\nstatus' | trainctl console s.yaml "
                 "--no-script --save again.yaml >said",
                 0);
    assert_has(shell_read("said"), "unknown command 'bogus'");
    assert_has(shell_read("said"), "train 24 has arrived at E7");
    assert_has(shell_read("said"), "train 58: idle");
    assert_lacks(shell_read("said"), "\033");
    assert_exits("trainctl run again.yaml | grep \"$(grep -o 'hash .*' said)\"", 0);
}
END_TEST

void add_tests(TCase *tests)
{
    shell_use(tests);
    tcase_add_test(tests, a_typed_route_moves_the_train_and_the_panes_follow_a_resize);
    tcase_add_test(tests, the_prompt_edits_and_remembers_and_debug_logs_reports);
    tcase_add_loop_test(tests, every_way_out_stops_the_trains, 0, 3);
    tcase_add_test(tests, on_a_pipe_it_reads_and_writes_plain_lines);
}
