/* The `save` command: writes the locos that `cal` has measured into a roster file. */
#include "files/roster.h"
#include "cli/run/state.h"
#include "libtrainctl/src/console/print.h"

#include <stdlib.h>

bool run_save_roster(const run *self, const char *path, tctl_text *reply)
{
    const tctl_controller *controller = self->console.controller;
    size_t train_count = controller != NULL ? tctl_train_count(controller) : 0;
    tctl_loco *locos = files_allocate(train_count + 1, sizeof *locos);
    tctl_roster measured = {locos, 0};
    for (size_t i = 0; i < train_count; i++) {
        tctl_train_view view;
        tctl_view_train(controller, tctl_train_at(controller, i), self->state.now_us, &view);
        if (view.calibrated) {
            locos[measured.count++] = *view.loco;
        }
    }
    files_error error;
    bool saved = measured.count > 0 && files_roster_update(path, &measured, &error);
    if (saved) {
        tctl_print(reply, "saved %d %s in %s", measured.count,
                   measured.count == 1 ? "loco" : "locos", path);
    } else {
        tctl_print(reply, "save: refused, %s",
                   measured.count > 0 ? error.message
                                      : "no train has been calibrated; use 'cal', and wait for it");
    }
    free(locos);
    return saved;
}
