/* Asks which railway to run, runs it, and reboots. */
#include "console/print.h"
#include "shim/pi/board.h"
#include "shim/pi/boot/cpu.h"
#include "shim/pi/io.h"
#include "shim/pi/session.h"
#include "trainctl/place.h"

static pi_editor editor;

static const char *ask(const char *question)
{
    pi_editor_clear(&editor);
    pi_print(question);
    for (bool complete = false; !complete;) {
        uint8_t unwanted[TCTL_WIRE_BURST];
        pi_link_read(unwanted, sizeof unwanted); /* Or they would keep the core awake. */
        pi_sleep(TCTL_NEVER);
        char key = 0;
        size_t length = editor.length;
        complete = pi_next_key(&key) && pi_editor_key(&editor, key) == PI_EDIT_LINE;
        for (; length > editor.length; length--) {
            pi_print("\b \b");
        }
        pi_print(&editor.line[length]);
    }
    pi_print("\n");
    if (tctl_name_equal(editor.line, "q")) {
        pi_reboot();
    }
    return editor.line;
}

static const pi_railway *choose_railway(void)
{
    char line[80];
    for (size_t i = 0; i < pi_railway_count; i++) {
        tctl_text text = tctl_text_in(line, sizeof line);
        tctl_print(&text, "%3d  %s\n", (int)i + 1, pi_railways[i].layout->name);
        pi_print(line);
    }
    for (;;) {
        const char *answer = ask("Layout [1]: ");
        for (size_t i = 0; i < pi_railway_count; i++) {
            tctl_text number = tctl_text_in(line, sizeof line);
            tctl_print(&number, "%d", (int)i + 1);
            if (*answer == '\0' || tctl_name_equal(answer, line) ||
                tctl_name_equal(answer, pi_railways[i].layout->name)) {
                return &pi_railways[i];
            }
        }
        pi_print("There is no such layout; type a number or a name from the list.\n");
    }
}

static tctl_protocol open_link(const tctl_layout *layout)
{
    for (;;) {
        const char *answer =
            ask(layout->protocol == TCTL_PROTOCOL_CAN ? "Link, 6051 or can [can]: "
                                                      : "Link, 6051 or can [6051]: ");
        tctl_protocol protocol =
            tctl_name_equal(answer, "can") ? TCTL_PROTOCOL_CAN : TCTL_PROTOCOL_6051;
        if (*answer == '\0') {
            protocol = layout->protocol;
        } else if (protocol == TCTL_PROTOCOL_6051 && !tctl_name_equal(answer, "6051")) {
            pi_print("There is no such link; type 6051 or can.\n");
            continue;
        }
        if (!tctl_wire_can_carry(layout, protocol)) {
            pi_print("The layout has more addresses than that link can carry; choose the other.\n");
        } else if (!pi_link_open(protocol)) {
            pi_print("No MCP2515 answers; check its power and GPIO 8 to 11, or choose 6051.\n");
        } else {
            return protocol;
        }
    }
}

void pi_main(void)
{
    pi_io_start();
    pi_print("\ntrainctl on ");
    pi_print(pi_board_name);
    pi_print("\n");
    const pi_railway *railway = choose_railway();
    tctl_protocol protocol = open_link(railway->layout);
    pi_editor_clear(&editor);
    pi_run_session(railway, protocol, &editor);
    pi_reboot();
}
