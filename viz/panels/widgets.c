#include "viz/panels/panels.h"

#include <stdarg.h>
#include <string.h>

viz_colour viz_tone_colour(viz_tone tone)
{
    static const viz_colour colours[] = {
        [VIZ_QUIET] = VIZ_DIM,    [VIZ_PLAIN] = VIZ_INK,     [VIZ_ORDER] = VIZ_ACCENT,
        [VIZ_SUCCESS] = VIZ_GOOD, [VIZ_FAULT] = VIZ_WARNING, [VIZ_ALARM] = VIZ_DANGER,
    };
    return colours[tone];
}

viz_colour viz_colour_of(const viz_frame *frame, tctl_train_id train)
{
    const viz_train *found = viz_frame_find(frame, train);
    return found == NULL ? VIZ_FAINT : viz_train_colour((size_t)(found - frame->trains));
}

float viz_print(viz_view *view, viz_box box, viz_style style, const char *format, ...)
{
    char text[VIZ_LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return viz_text(&view->canvas, view->fonts, box, style, text);
}

viz_point viz_paragraph(viz_view *view, viz_box box, viz_font font, viz_colour colour,
                        const char *text)
{
    viz_point size = {0, 0};
    while (*text != '\0') {
        size_t length = viz_text_line(view->fonts, font, text, box.w);
        char line[VIZ_LINE_SIZE];
        snprintf(line, sizeof line, "%.*s", (int)length - (text[length - 1] == '\n'), text);
        if (colour != 0) {
            viz_text(&view->canvas, view->fonts, (viz_box){box.x, box.y + size.y, box.w, VIZ_ROW},
                     (viz_style){font, colour, VIZ_LEFT}, line);
        }
        size =
            (viz_point){viz_max(size.x, viz_text_width(view->fonts, font, line)), size.y + VIZ_ROW};
        text += length;
    }
    return size;
}

void viz_bubble(viz_view *view, viz_point at, viz_font font, viz_colour rim, const char *text)
{
    viz_box window = viz_inset(viz_canvas_box(&view->canvas), 6, 6);
    viz_box room = {0, 0, viz_min(font == VIZ_MONO ? 900 : 380, window.w - 20), 0};
    viz_point size = viz_paragraph(view, room, font, 0, text);
    viz_box card = {at.x + 14, at.y + 18, size.x + 20, size.y + 12};
    if (card.y + card.h > window.y + window.h) {
        card.y = at.y - 14 - card.h;
    }
    card = viz_keep_inside(card, window);
    viz_plate(&view->canvas, (viz_box){card.x - 2, card.y, card.w + 4, card.h + 4}, 9, 0x50000000U);
    viz_card(&view->canvas, card, 6, VIZ_RAISED, rim);
    viz_paragraph(view, (viz_box){card.x + 10, card.y + 6, room.w, 0}, font, VIZ_WHITE, text);
}

viz_request viz_command(const char *format, ...)
{
    viz_request request = {.verb = VIZ_DO_COMMAND};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(request.text, sizeof request.text, format, arguments);
    va_end(arguments);
    return request;
}

bool viz_add_control(viz_view *view, viz_box box, const char *name, const char *tip,
                     viz_request request)
{
    viz_pixels seen = viz_pixels_of(&view->canvas, box);
    float scale = view->canvas.scale;
    box =
        (viz_box){(float)seen.left / scale, (float)seen.top / scale,
                  (float)(seen.right - seen.left) / scale, (float)(seen.bottom - seen.top) / scale};
    view->controls = files_grow(view->controls, view->control_count, sizeof *view->controls);
    viz_control *control = &view->controls[view->control_count++];
    *control = (viz_control){.box = box, .tip = tip, .request = request};
    snprintf(control->name, sizeof control->name, "%s", name);
    return viz_contains(box, view->mouse);
}

const viz_control *viz_hovered(const viz_view *view)
{
    for (size_t i = view->control_count; i > 0; i--) {
        if (viz_contains(view->controls[i - 1].box, view->mouse)) {
            return &view->controls[i - 1];
        }
    }
    return NULL;
}

float viz_button_width(viz_view *view, const char *label)
{
    return viz_text_width(view->fonts, VIZ_BODY, label) + 16;
}

void viz_button(viz_view *view, viz_box box, const char *label, const char *tip, bool on,
                viz_request request)
{
    bool hovered = viz_add_control(view, box, label, tip, request);
    viz_colour face = on ? 0xFF26343FU : VIZ_PANEL;
    viz_card(&view->canvas, box, 5, hovered ? viz_mix(face, VIZ_WHITE, 0.1F) : face,
             on ? 0xFF344654U : VIZ_RIM);
    viz_text(&view->canvas, view->fonts, box,
             (viz_style){VIZ_BODY, on ? VIZ_WHITE : VIZ_DIM, VIZ_CENTRE}, label);
}

const char *viz_clock(tctl_us time_us, char text[VIZ_CLOCK_SIZE])
{
    int tenths = (int)(time_us / TCTL_MS(100) % 600);
    int minutes = (int)(time_us / TCTL_SECOND / 60);
    if (minutes < 60) {
        snprintf(text, VIZ_CLOCK_SIZE, "%d:%02d.%d", minutes, tenths / 10, tenths % 10);
    } else {
        snprintf(text, VIZ_CLOCK_SIZE, "%d:%02d:%02d.%d", minutes / 60, minutes % 60, tenths / 10,
                 tenths % 10);
    }
    return text;
}

void viz_scroll(viz_view *view, viz_scroller *scroller, viz_box box, float content, bool from_end)
{
    scroller->box = box;
    scroller->offset = viz_clamp(scroller->offset, 0, viz_max(content - box.h, 0));
    viz_clip(&view->canvas, box);
    if (content > box.h) {
        float part = scroller->offset / (content - box.h);
        float length = viz_max(box.h * box.h / content, 16);
        float y = box.y + (box.h - length) * (from_end ? 1 - part : part);
        viz_plate(&view->canvas, (viz_box){box.x + box.w - 5, y, 3, length}, 1.5F, VIZ_RIM);
    }
}
