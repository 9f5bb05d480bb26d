/* `trainctl view` as a script uses it, with no display. */
#include "tests/viz/desk.h"

#include <SDL_image.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static char *output;

/* Runs the command, and keeps all that it prints. */
static int view(const char *options)
{
    char line[256];
    char *words[16] = {0};
    char *rest = NULL;
    int count = 0;
    snprintf(line, sizeof line, "trainctl view %s", options);
    for (char *word = strtok_r(line, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        words[count++] = word;
    }
    unsetenv("DISPLAY");
    unsetenv("WAYLAND_DISPLAY");
    unsetenv("SDL_VIDEODRIVER");
    ck_assert(freopen("output", "a", stdout) != NULL && freopen("output", "a", stderr) != NULL);
    int status = cli_main(count, words);
    fflush(NULL);
    files_error error;
    output = files_read_text("output", FILES_MIB(1), &error);
    return status;
}

static void free_output(void)
{
    free(output);
}

START_TEST(a_screenshot_has_the_size_asked_for_and_the_headless_hash_is_printed)
{
    desk_write(DESK_FILE, DESK_IDLE "script: |\n  route 24 D9\n  wait\n");
    char hash[32];
    snprintf(hash, sizeof hash, "hash %016" PRIx64, desk_headless_hash(DESK_FILE, NULL));
    ck_assert_int_eq(view(DESK_FILE " --at end --screenshot a.png --size 700x500 --scale 2"),
                     CLI_PASSED);
    ck_assert_ptr_nonnull(strstr(output, hash));
    SDL_Surface *picture = IMG_Load("a.png");
    ck_assert(picture != NULL && picture->w == 1400 && picture->h == 1000);
    SDL_FreeSurface(picture);
}
END_TEST

START_TEST(bad_input_exits_2_and_says_what_to_do)
{
    static const char *const cases[][2] = {
        {"demo", "use --screenshot"},
        {"demo --at soon", "give a time"},
        {"demo --size 10x10", "from 640x420"},
        {"demo --size 99999999999x500", "from 640x420"},
        {"demo --scale nan", "from 1 to 4"},
        {"--at 5s", "name the scenario"},
        {"dmeo --screenshot a.png", "did you mean"},
        {"demo --screenshot missing/a.png", "missing/a.png"},
    };
    ck_assert_int_eq(view(cases[_i][0]), CLI_BAD_INPUT);
    ck_assert_msg(strstr(output, cases[_i][1]) != NULL, "%s", output);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, desk_set_up, desk_tear_down);
    tcase_add_checked_fixture(tests, NULL, free_output);
    tcase_add_test(tests, a_screenshot_has_the_size_asked_for_and_the_headless_hash_is_printed);
    tcase_add_loop_test(tests, bad_input_exits_2_and_says_what_to_do, 0, 8);
}
