#include "tests/console/stage.h"
#include "trainctl/screen.h"

#include <stdlib.h>

static tctl_screen *screen;
static VTerm *emulator;
static run *staged;

static void show_entry(void *context, const run_log_entry *entry)
{
    (void)context;
    tctl_screen_log(screen, entry->time_us, TCTL_TONE_EVENT, entry->text);
}

static void show_event(void *context, const tctl_event *event)
{
    (void)context;
    tctl_screen_note_event(screen, event);
}

static void open_screen(int columns, int rows, bool colour)
{
    size_t size = tctl_screen_memory_needed((size_t)columns, (size_t)rows);
    screen =
        tctl_screen_create((size_t)columns, (size_t)rows, colour, files_allocate(size, 1), size);
    emulator = emulator_new(columns, rows);
    staged = stage_open(TWO_TRAINS "script: roam all\n", (run_options){.interactive = true,
                                                                       .log_details = true,
                                                                       .on_log = show_entry,
                                                                       .on_event = show_event});
}

static void close_screen(void)
{
    stage_close(staged);
    vterm_free(emulator);
    free(screen);
}

/* Draws through a buffer of `size` bytes, and returns how many were sent. */
static size_t draw(const char *line, size_t size)
{
    size_t total = 0;
    char *buffer = files_allocate(size, 1);
    for (bool complete = false; !complete;) {
        tctl_text out = tctl_text_in(buffer, size);
        complete = tctl_screen_draw(screen, run_controller(staged), run_now_us(staged), line,
                                    strlen(line), &out);
        vterm_input_write(emulator, buffer, out.length);
        total += out.length;
    }
    free(buffer);
    return total;
}

static const int sizes[][2] = {{80, 24}, {132, 50}, {40, 12}, {12, 4}, {1, 1}};

START_TEST(sending_only_changes_leaves_the_same_picture_as_drawing_afresh)
{
    open_screen(sizes[_i][0], sizes[_i][1], true);
    for (int frame = 1; frame <= 150; frame++) {
        stage_advance(staged, frame * TCTL_MS(200));
        draw(frame % 3 ? "route 24 E12" : "", frame % 2 ? 128 : 4096);
        if (frame % 25 == 0) {
            char *patched = files_format("%s", emulator_text(emulator));
            tctl_screen_resize(screen, (size_t)sizes[_i][0], (size_t)sizes[_i][1]);
            draw(frame % 3 ? "route 24 E12" : "", 4096);
            ck_assert_msg(strcmp(patched, emulator_text(emulator)) == 0, "frame %d:\n%.2000s",
                          frame, patched);
            free(patched);
        }
    }
    close_screen();
}
END_TEST

START_TEST(a_busy_screen_fits_a_serial_line_and_a_still_one_sends_nothing)
{
    open_screen(80, 24, true);
    size_t total = 0;
    for (int frame = 1; frame <= 300; frame++) {
        stage_advance(staged, frame * TCTL_MS(200));
        total += draw("", 4096);
    }
    /* 115,200 baud carries 11,520 bytes a second. */
    ck_assert_uint_lt(total / 60, 11520 / 4);
    ck_assert_uint_eq(draw("", 4096), 0);
    close_screen();
}
END_TEST

START_TEST(every_pane_is_there_at_80_by_24)
{
    static const char *const parts[] = {
        " 0:00:20.0 ",  "load 25.0%", "idle 75.0%", "longest 321 us", "\n 24 ",    "\n 58 ",
        "Held     24:", " 156",       "Sensors  ",  "reports train",  "\n> sw 5\n"};
    open_screen(80, 24, true);
    stage_advance(staged, 20 * TCTL_SECOND);
    tctl_screen_note_load(screen, 1000000, 250000, 321);
    draw("sw 5", 4096);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        assert_has(emulator_text(emulator), parts[i]);
    }
    close_screen();
}
END_TEST

START_TEST(trains_have_colours_unless_colour_is_off)
{
    open_screen(80, 24, _i == 0);
    draw("", 4096);
    VTermScreenCell cell;
    vterm_screen_get_cell(vterm_obtain_screen(emulator), (VTermPos){2, 1}, &cell);
    ck_assert_int_eq(cell.chars[0], '2');
    ck_assert_int_eq(VTERM_COLOR_IS_DEFAULT_FG(&cell.fg), _i != 0);
    close_screen();
}
END_TEST

START_TEST(the_log_pages_back_and_shows_no_control_characters)
{
    open_screen(80, 24, true);
    tctl_screen_log(screen, 0, TCTL_TONE_REPLY, "first \033[2J line");
    for (int i = 0; i < 16; i++) {
        tctl_screen_log(screen, 0, TCTL_TONE_REPLY, "filler");
    }
    draw("", 4096);
    assert_lacks(emulator_text(emulator), "first");
    tctl_screen_page(screen, true);
    draw("", 4096);
    assert_has(emulator_text(emulator), "first ?[2J line");
    close_screen();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sending_only_changes_leaves_the_same_picture_as_drawing_afresh, 0,
                        sizeof sizes / sizeof *sizes);
    tcase_add_test(tests, a_busy_screen_fits_a_serial_line_and_a_still_one_sends_nothing);
    tcase_add_test(tests, every_pane_is_there_at_80_by_24);
    tcase_add_loop_test(tests, trains_have_colours_unless_colour_is_off, 0, 2);
    tcase_add_test(tests, the_log_pages_back_and_shows_no_control_characters);
}
