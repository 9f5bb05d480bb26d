/* The command line, with history and completion. */
#include "viz/panels/panels.h"

#include <SDL_clipboard.h>
#include <SDL_keycode.h>
#include <ctype.h>
#include <string.h>

void viz_prompt_insert(viz_prompt *prompt, const char *text)
{
    size_t added = strcspn(text, "\r\n");
    size_t length = strlen(prompt->text);
    prompt->focused = true;
    if (length + added < sizeof prompt->text) {
        char *at = prompt->text + prompt->cursor;
        memmove(at + added, at, length - prompt->cursor + 1);
        memcpy(at, text, added);
        prompt->cursor += added;
    }
}

static void erase(viz_prompt *prompt, size_t from, size_t to)
{
    memmove(prompt->text + from, prompt->text + to, strlen(prompt->text + to) + 1);
    prompt->cursor = from;
}

static void clear(viz_prompt *prompt)
{
    erase(prompt, 0, strlen(prompt->text));
}

/* The start of the character before or after the cursor. */
static size_t neighbour(const viz_prompt *prompt, bool after)
{
    size_t at = prompt->cursor;
    while (after ? prompt->text[at] != '\0' : at > 0) {
        at = after ? at + 1 : at - 1;
        if (((unsigned char)prompt->text[at] & 0xC0U) != 0x80) {
            break;
        }
    }
    return at;
}

static size_t word_start(const viz_prompt *prompt, size_t at)
{
    while (at > 0 && prompt->text[at - 1] != ' ') {
        at--;
    }
    return at;
}

void viz_prompt_recall(viz_prompt *prompt, int further)
{
    size_t kept = prompt->past_count < VIZ_RECALLED_LINES ? prompt->past_count : VIZ_RECALLED_LINES;
    if (further > 0 ? prompt->recalled == kept : prompt->recalled == 0) {
        return;
    }
    prompt->recalled = further > 0 ? prompt->recalled + 1 : prompt->recalled - 1;
    clear(prompt);
    if (prompt->recalled > 0) {
        size_t index = (prompt->past_count - prompt->recalled) % VIZ_RECALLED_LINES;
        viz_prompt_insert(prompt, prompt->past[index]);
    }
}

/* Lists the words that could end the text before the cursor, and finds the start that they share.
 * Returns how many there are. */
static size_t completions(const viz_prompt *prompt, const viz_scene *scene,
                          char list[VIZ_LINE_SIZE], char shared[VIZ_LINE_SIZE])
{
    char line[VIZ_LINE_SIZE];
    snprintf(line, sizeof line, "%.*s", (int)prompt->cursor, prompt->text);
    size_t count = 0;
    size_t cursor = 0;
    list[0] = shared[0] = '\0';
    for (; scene->complete != NULL; count++) {
        char buffer[VIZ_LINE_SIZE];
        tctl_text word = tctl_text_in(buffer, sizeof buffer);
        if (!scene->complete(scene->context, line, &cursor, &word)) {
            break;
        }
        size_t used = strlen(list);
        snprintf(list + used, VIZ_LINE_SIZE - used, "%.64s  ", buffer);
        if (count == 0) {
            memcpy(shared, buffer, word.length + 1);
        }
        size_t same = 0;
        while (shared[same] != '\0' &&
               tolower((unsigned char)shared[same]) == tolower((unsigned char)buffer[same])) {
            same++;
        }
        shared[same] = '\0';
    }
    return count;
}

static void complete(viz_prompt *prompt, const viz_scene *scene)
{
    char list[VIZ_LINE_SIZE];
    char shared[VIZ_LINE_SIZE];
    size_t count = completions(prompt, scene, list, shared);
    size_t start = word_start(prompt, prompt->cursor);
    if (count > 0 && strlen(shared) >= prompt->cursor - start) {
        erase(prompt, start, prompt->cursor);
        viz_prompt_insert(prompt, shared);
        viz_prompt_insert(prompt, count == 1 ? " " : "");
    }
}

static viz_request finish(viz_prompt *prompt, bool submitted)
{
    viz_request request = {0};
    if (submitted && prompt->text[strspn(prompt->text, " ")] != '\0') {
        request = viz_command("%s", prompt->text);
        memcpy(prompt->past[prompt->past_count++ % VIZ_RECALLED_LINES], prompt->text,
               VIZ_LINE_SIZE);
    }
    clear(prompt);
    prompt->recalled = 0;
    prompt->focused = false;
    return request;
}

static void control_key(viz_prompt *prompt, int32_t key)
{
    size_t end = prompt->cursor;
    switch (key) {
    case SDLK_a: prompt->cursor = 0; break;
    case SDLK_e: prompt->cursor = strlen(prompt->text); break;
    case SDLK_u: erase(prompt, 0, end); break;
    case SDLK_k: prompt->text[end] = '\0'; break;
    case SDLK_w:
        while (end > 0 && prompt->text[end - 1] == ' ') {
            end--;
        }
        erase(prompt, word_start(prompt, end), prompt->cursor);
        break;
    case SDLK_v: {
        char *pasted = SDL_GetClipboardText();
        viz_prompt_insert(prompt, pasted != NULL ? pasted : "");
        SDL_free(pasted);
        break;
    }
    default: break;
    }
}

viz_request viz_prompt_key(viz_view *view, const viz_scene *scene, int32_t key, bool control)
{
    viz_prompt *prompt = &view->prompt;
    switch (key) {
    case SDLK_RETURN:
    case SDLK_KP_ENTER: return finish(prompt, true);
    case SDLK_ESCAPE: return finish(prompt, false);
    case SDLK_TAB: complete(prompt, scene); break;
    case SDLK_BACKSPACE: erase(prompt, neighbour(prompt, false), prompt->cursor); break;
    case SDLK_DELETE: erase(prompt, prompt->cursor, neighbour(prompt, true)); break;
    case SDLK_LEFT:
    case SDLK_RIGHT: prompt->cursor = neighbour(prompt, key == SDLK_RIGHT); break;
    case SDLK_HOME: control_key(prompt, SDLK_a); break;
    case SDLK_END: control_key(prompt, SDLK_e); break;
    case SDLK_UP: viz_prompt_recall(prompt, 1); break;
    case SDLK_DOWN: viz_prompt_recall(prompt, -1); break;
    default: control_key(prompt, control ? key : SDLK_UNKNOWN); break;
    }
    return (viz_request){0};
}

static void draw_typed(viz_view *view, const viz_scene *scene, viz_box row)
{
    const viz_prompt *prompt = &view->prompt;
    char before[VIZ_LINE_SIZE];
    snprintf(before, sizeof before, "%.*s", (int)prompt->cursor, prompt->text);
    float caret = viz_text_width(view->fonts, VIZ_MONO, before);
    float shift = viz_max(caret + 4 - row.w, 0);
    viz_clip(&view->canvas, row);
    float width = viz_text(&view->canvas, view->fonts, (viz_box){row.x - shift, row.y, 1e4F, row.h},
                           (viz_style){VIZ_MONO, VIZ_WHITE, VIZ_LEFT}, prompt->text);
    if (prompt->focused) {
        viz_fill(&view->canvas, (viz_box){row.x - shift + caret, viz_centre(row).y - 7, 2, 15},
                 VIZ_ACCENT);
        char list[VIZ_LINE_SIZE];
        completions(prompt, scene, list, before);
        viz_cut_left(&row, width + 28);
        viz_text(&view->canvas, view->fonts, row, (viz_style){VIZ_MONO, VIZ_FAINT, VIZ_LEFT}, list);
    }
}

void viz_draw_prompt(viz_view *view, const viz_scene *scene, viz_box box)
{
    const viz_prompt *prompt = &view->prompt;
    view->prompt_box = box;
    viz_fill(&view->canvas, viz_cut_top(&box, 1), prompt->focused ? VIZ_ACCENT : VIZ_RIM);
    viz_fill(&view->canvas, box, VIZ_BLACK);
    viz_add_control(view, box, "Command line", NULL, (viz_request){.verb = VIZ_DO_TYPE});
    viz_box row = viz_inset(box, VIZ_PAD, 0);
    viz_print(view, viz_cut_left(&row, 18), (viz_style){VIZ_MONO, VIZ_ACCENT, VIZ_LEFT}, ">");
    if (prompt->focused || prompt->text[0] != '\0') {
        draw_typed(view, scene, row);
        return;
    }
    if (scene->verdict != NULL) {
        viz_style style = {VIZ_BODY, viz_tone_colour(scene->verdict_tone), VIZ_RIGHT};
        viz_cut_right(&row, viz_print(view, row, style, "%s", scene->verdict) + 16);
    }
    const char *hint = "Click a train and then a place, or type a command. ? lists the keys.";
    if (!scene->frame->has_belief || viz_text_width(view->fonts, VIZ_BODY, hint) > row.w) {
        hint = "Type a command";
    }
    hint = scene->recorded ? "A recording takes no orders. ? lists the keys." : hint;
    viz_print(view, row, (viz_style){VIZ_BODY, VIZ_FAINT, VIZ_LEFT}, "%s", hint);
}
