/* The window's colours. */
#ifndef VIZ_PAINT_THEME_H
#define VIZ_PAINT_THEME_H

#include "viz/paint/canvas.h"

#define VIZ_GROUND 0xFF14201FU
#define VIZ_GRID 0xFF192726U
#define VIZ_BALLAST 0xFF2D3334U
#define VIZ_BALLAST_HIGH 0xFF47566BU
#define VIZ_SLEEPER 0xFF6B5B48U
#define VIZ_RAIL 0xFFA9B4BCU
#define VIZ_PLATFORM 0xFF6A6554U

#define VIZ_PANEL 0xFF0D1216U
#define VIZ_RAISED 0xFF182027U
#define VIZ_RIM 0xFF2A3640U
#define VIZ_BLACK 0xFF070A0CU

#define VIZ_WHITE 0xFFF2F6F8U
#define VIZ_INK 0xFFCBD5DCU
#define VIZ_DIM 0xFF8E9DA9U
#define VIZ_FAINT 0xFF5F6E7AU

#define VIZ_ACCENT 0xFF6CC4FFU
#define VIZ_LIT 0xFFFFE27AU
#define VIZ_GOOD 0xFF3FDCA0U
#define VIZ_WARNING 0xFFFFB347U
#define VIZ_DANGER 0xFFFF5F5FU

#define VIZ_TRAIN_COLOURS 11

/** Six of Okabe and Ito's colours for colour-blind readers, and five that stay as far apart from
 * those under simulated colour blindness. Colour is never the only cue: every train also wears its
 * number. */
static inline viz_colour viz_train_colour(size_t index)
{
    static const viz_colour colours[VIZ_TRAIN_COLOURS] = {
        0xFFE69F00U, 0xFF56B4E9U, 0xFF009E73U, 0xFFF0E442U, 0xFFCC79A7U, 0xFFD55E00U,
        0xFF8E78FCU, 0xFFE6E6FCU, 0xFF20FCBAU, 0xFF8EBA62U, 0xFFBAFC8EU,
    };
    return colours[index % VIZ_TRAIN_COLOURS];
}

#endif
