#include "tests/console/stage.h"

#include "cli/run/open.h"

run *stage_open(const char *text, run_options options)
{
    files_error error = {""};
    files_scenario *scenario = files_scenario_parse("staged.yaml", text, NULL, &error);
    ck_assert_msg(scenario != NULL && run_check(scenario, false, &error), "%s", error.message);
    run *staged = run_create(scenario, &options, &error);
    ck_assert_msg(staged != NULL, "%s", error.message);
    return staged;
}

void stage_close(run *staged)
{
    files_scenario *scenario = (files_scenario *)run_scenario(staged);
    run_destroy(staged);
    files_scenario_free(scenario);
}

void stage_advance(run *staged, tctl_us time_us)
{
    while (run_now_us(staged) < time_us && !run_has_ended(staged)) {
        run_advance(staged, time_us);
    }
}

const char *stage_say(run *staged, const char *line)
{
    static char buffer[TCTL_REPLY_SIZE];
    tctl_text reply = tctl_text_in(buffer, sizeof buffer);
    run_command(staged, line, &reply);
    return buffer;
}

VTerm *emulator_new(int columns, int rows)
{
    VTerm *emulator = vterm_new(rows, columns);
    vterm_set_utf8(emulator, 1);
    vterm_screen_enable_altscreen(vterm_obtain_screen(emulator), 1);
    vterm_screen_reset(vterm_obtain_screen(emulator), 1);
    return emulator;
}

const char *emulator_text(VTerm *emulator)
{
    static char text[65536];
    int rows = 0;
    int columns = 0;
    vterm_get_size(emulator, &rows, &columns);
    size_t length = 0;
    for (int row = 0; row < rows; row++) {
        size_t start = length;
        for (int column = 0; column < columns; column++) {
            VTermScreenCell cell;
            vterm_screen_get_cell(vterm_obtain_screen(emulator), (VTermPos){row, column}, &cell);
            text[length++] = (char)(cell.chars[0] != 0 ? cell.chars[0] : ' ');
        }
        while (length > start && text[length - 1] == ' ') {
            length--;
        }
        text[length++] = '\n';
    }
    text[length] = '\0';
    return text;
}
