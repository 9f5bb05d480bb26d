/* UTF-8 text on a canvas, in the DejaVu fonts, rendered at the canvas's own pixel density. */
#ifndef VIZ_PAINT_TEXT_H
#define VIZ_PAINT_TEXT_H

#include "files/error.h"
#include "viz/paint/canvas.h"

typedef enum viz_font {
    VIZ_SMALL,
    VIZ_SMALL_BOLD,
    VIZ_BODY,
    VIZ_BOLD,
    VIZ_MONO,
    VIZ_TITLE,
    VIZ_FONT_COUNT
} viz_font;

typedef enum viz_align { VIZ_LEFT, VIZ_CENTRE, VIZ_RIGHT } viz_align;

typedef struct viz_style {
    viz_font font;
    viz_colour colour;
    viz_align align;
} viz_style;

typedef struct viz_fonts viz_fonts;

/** Looks in $TRAINCTL_FONTS, then in the system's font folders. NULL if the fonts are missing. */
viz_fonts *viz_fonts_open(float scale, files_error *error);

/** Takes NULL. */
void viz_fonts_close(viz_fonts *fonts);

float viz_text_width(viz_fonts *fonts, viz_font font, const char *text);

/** How many bytes of `text` make a line of at most `width`. It breaks after a space if it can, and
 *  always takes at least one character. */
size_t viz_text_line(viz_fonts *fonts, viz_font font, const char *text, float width);

/** Writes one line, centred in the height of `box`; one that is too long ends in an ellipsis.
 *  Returns its width. */
float viz_text(viz_canvas *canvas, viz_fonts *fonts, viz_box box, viz_style style,
               const char *text);

/** Writes one line that reads upwards, centred in `box`. */
void viz_text_upwards(viz_canvas *canvas, viz_fonts *fonts, viz_box box, viz_style style,
                      const char *text);

#endif
