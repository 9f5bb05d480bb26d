#include "viz/panels/panels.h"

void viz_draw_log(viz_view *view, const viz_scene *scene, viz_box box)
{
    viz_print(view, viz_inset(viz_cut_top(&box, 30), VIZ_PAD, 0),
              (viz_style){VIZ_SMALL_BOLD, VIZ_DIM, VIZ_LEFT}, "EVENTS");
    box.h = floorf((box.h - 4) / VIZ_ROW) * VIZ_ROW;
    float content = VIZ_ROW * (float)scene->log_count;
    viz_scroll(view, &view->log, box, content, true);
    viz_box rows = viz_inset(box, VIZ_PAD, 0);
    rows.y += viz_min(box.h - content, 0) + view->log.offset;
    for (size_t i = 0; i < scene->log_count; i++) {
        const viz_note *note = &scene->log[i];
        viz_box row = viz_cut_top(&rows, VIZ_ROW);
        if (!viz_overlap(row, box)) {
            continue;
        }
        bool cut_short = viz_text_width(view->fonts, VIZ_BODY, note->text) > row.w - 72;
        viz_request seek = {.verb = scene->live ? VIZ_DO_NOTHING : VIZ_DO_SEEK,
                            .value = note->time_us};
        if (viz_add_control(view, row, "Event", cut_short ? note->text : NULL, seek)) {
            viz_plate(&view->canvas, viz_inset(row, -4, 0), 3, VIZ_RAISED);
        }
        char clock[VIZ_CLOCK_SIZE];
        viz_print(view, viz_cut_left(&row, 52), (viz_style){VIZ_SMALL, VIZ_DIM, VIZ_RIGHT}, "%s",
                  viz_clock(note->time_us, clock));
        viz_point dot = viz_centre(viz_cut_left(&row, 20));
        if (note->train != TCTL_NONE) {
            viz_disc(&view->canvas, dot, 3, viz_colour_of(scene->frame, note->train));
        }
        viz_print(view, row, (viz_style){VIZ_BODY, viz_tone_colour(note->tone), VIZ_LEFT}, "%s",
                  note->text);
    }
}
