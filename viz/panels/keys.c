/* No plain letter is a shortcut, so that a command can be typed at any time. */
#include "viz/panels/panels.h"

#include <SDL_keycode.h>

const viz_key viz_keys[] = {
    {' ', false, VIZ_DO_PAUSE, 0, "Space", "Pause, or go on"},
    {'[', false, VIZ_DO_SPEED, -1, "[  ]", "Slower, faster"},
    {']', false, VIZ_DO_SPEED, 1, NULL, NULL},
    {',', false, VIZ_DO_STEP, -TCTL_MS(50), ",  .", "50 ms back, on"},
    {'.', false, VIZ_DO_STEP, TCTL_MS(50), NULL, NULL},
    {'>', false, VIZ_DO_NEXT, 0, ">", "On to the next event"},
    {SDLK_LEFT, false, VIZ_DO_SKIP, -5 * TCTL_SECOND, "←  →", "5 s back, on"},
    {SDLK_RIGHT, false, VIZ_DO_SKIP, 5 * TCTL_SECOND, NULL, NULL},
    {SDLK_HOME, false, VIZ_DO_SEEK, 0, "Home  End", "To the first, last moment"},
    {SDLK_END, false, VIZ_DO_SEEK, TCTL_NEVER, NULL, NULL},
    {'+', false, VIZ_DO_ZOOM, 1, "+  −  0", "Zoom in, out, to fit"},
    {'=', false, VIZ_DO_ZOOM, 1, NULL, NULL},
    {'-', false, VIZ_DO_ZOOM, -1, NULL, NULL},
    {'0', false, VIZ_DO_FIT, 0, NULL, NULL},
    {'1', false, VIZ_DO_LAYER, VIZ_LAYER_TRUTH, "1 to 7", "Layers on and off"},
    {'2', false, VIZ_DO_LAYER, VIZ_LAYER_ESTIMATE, NULL, NULL},
    {'3', false, VIZ_DO_LAYER, VIZ_LAYER_BOUNDS, NULL, NULL},
    {'4', false, VIZ_DO_LAYER, VIZ_LAYER_RIVALS, NULL, NULL},
    {'5', false, VIZ_DO_LAYER, VIZ_LAYER_HELD, NULL, NULL},
    {'6', false, VIZ_DO_LAYER, VIZ_LAYER_ROUTES, NULL, NULL},
    {'7', false, VIZ_DO_LAYER, VIZ_LAYER_NAMES, NULL, NULL},
    {SDLK_TAB, false, VIZ_DO_PANELS, 0, "Tab", "Panels; complete a word"},
    {SDLK_RETURN, false, VIZ_DO_TYPE, 0, "A to Z", "Type a command"},
    {SDLK_UP, false, VIZ_DO_RECALL, 1, "↑  ↓", "Earlier commands"},
    {SDLK_ESCAPE, false, VIZ_DO_ESCAPE, 0, "Esc", "Cancel, close, let go"},
    {SDLK_s, true, VIZ_DO_SAVE, 0, "Ctrl+S", "Save as a scenario"},
    {SDLK_o, true, VIZ_DO_CHOOSE, 0, "Ctrl+O", "Open a shipped scenario"},
    {SDLK_r, true, VIZ_DO_RELOAD, 0, "Ctrl+R", "Reload and start afresh"},
    {SDLK_q, true, VIZ_DO_QUIT, 0, "Ctrl+Q", "Quit"},
    {'?', false, VIZ_DO_HELP, 0, NULL, NULL},
    {SDLK_F1, false, VIZ_DO_HELP, 0, NULL, NULL},
};

const size_t viz_key_count = sizeof viz_keys / sizeof *viz_keys;
