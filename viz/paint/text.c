#include "viz/paint/text.h"

#include <SDL_ttf.h>
#include <stdlib.h>
#include <string.h>

enum { CACHED_GLYPHS = 512, ELLIPSIS = 0x2026, REPLACEMENT = 0xFFFD };

typedef struct glyph {
    uint32_t code;
    SDL_Surface *image; /* NULL for a character that leaves no mark. */
    int left;
    int advance;
} glyph;

typedef struct face {
    TTF_Font *font;
    int middle; /* From the top of a glyph's image to half the height of a capital. */
    glyph glyphs[CACHED_GLYPHS];
} face;

struct viz_fonts {
    float scale;
    face faces[VIZ_FONT_COUNT];
};

static TTF_Font *open_font(const char *file, int pixels)
{
    const char *folders[] = {
        getenv("TRAINCTL_FONTS"),    "/usr/share/fonts/truetype/dejavu",
        "/usr/share/fonts/dejavu",   "/usr/share/fonts/dejavu-sans-fonts",
        "/usr/share/fonts/TTF",      "/usr/share/fonts/dejavu-sans-mono-fonts",
        "/usr/share/fonts/truetype", "/usr/local/share/fonts/dejavu",
    };
    TTF_Font *font = NULL;
    for (size_t i = 0; font == NULL && i < SDL_arraysize(folders); i++) {
        if (folders[i] != NULL) {
            char *path = files_format("%s/%s", folders[i], file);
            font = TTF_OpenFont(path, pixels);
            free(path);
        }
    }
    return font;
}

viz_fonts *viz_fonts_open(float scale, files_error *error)
{
    static const struct {
        const char *file;
        float size;
    } wanted[VIZ_FONT_COUNT] = {
        [VIZ_SMALL] = {"DejaVuSans.ttf", 10},    [VIZ_SMALL_BOLD] = {"DejaVuSans-Bold.ttf", 10},
        [VIZ_BODY] = {"DejaVuSans.ttf", 12},     [VIZ_BOLD] = {"DejaVuSans-Bold.ttf", 12},
        [VIZ_MONO] = {"DejaVuSansMono.ttf", 12}, [VIZ_TITLE] = {"DejaVuSans-Bold.ttf", 16},
    };
    if (TTF_Init() != 0) {
        files_report(error, files_in(NULL), "cannot start SDL2_ttf: %s", TTF_GetError());
        return NULL;
    }
    viz_fonts *fonts = files_allocate(1, sizeof *fonts);
    fonts->scale = scale;
    for (int i = 0; i < VIZ_FONT_COUNT; i++) {
        TTF_Font *font = open_font(wanted[i].file, (int)lroundf(wanted[i].size * scale));
        if (font == NULL) {
            files_report(error, files_in(NULL),
                         "the font %s is missing; install fonts-dejavu-core, or name its folder in "
                         "TRAINCTL_FONTS",
                         wanted[i].file);
            viz_fonts_close(fonts);
            return NULL;
        }
        TTF_SetFontHinting(font, TTF_HINTING_LIGHT);
        int capital = 0;
        TTF_GlyphMetrics32(font, 'H', NULL, NULL, NULL, &capital, NULL);
        fonts->faces[i].font = font;
        fonts->faces[i].middle = TTF_FontAscent(font) - capital / 2;
    }
    return fonts;
}

void viz_fonts_close(viz_fonts *fonts)
{
    if (fonts == NULL) {
        return;
    }
    for (int i = 0; i < VIZ_FONT_COUNT; i++) {
        for (int k = 0; k < CACHED_GLYPHS; k++) {
            SDL_FreeSurface(fonts->faces[i].glyphs[k].image);
        }
        TTF_CloseFont(fonts->faces[i].font);
    }
    free(fonts);
    TTF_Quit();
}

static const glyph *glyph_of(face *from, uint32_t code)
{
    glyph *cached = &from->glyphs[code % CACHED_GLYPHS];
    if (cached->code != code) {
        SDL_FreeSurface(cached->image);
        *cached = (glyph){.code = code};
        cached->image =
            TTF_RenderGlyph32_Blended(from->font, code, (SDL_Color){255, 255, 255, 255});
        TTF_GlyphMetrics32(from->font, code, &cached->left, NULL, NULL, NULL, &cached->advance);
        cached->left = cached->left < 0 ? cached->left : 0;
    }
    return cached;
}

/* Takes one character off `*text`. */
static uint32_t next_code(const char **text)
{
    uint32_t code = (unsigned char)*(*text)++;
    if (code < 0x80) {
        return code < ' ' ? ' ' : code;
    }
    unsigned more = code >= 0xF0 ? 3 : (code >= 0xE0 ? 2 : 1);
    if (code < 0xC2) {
        return REPLACEMENT;
    }
    code &= 0x3FU >> more;
    for (; more > 0 && ((unsigned char)**text & 0xC0U) == 0x80; more--) {
        code = (code << 6U) | ((unsigned char)*(*text)++ & 0x3FU);
    }
    return more == 0 && code >= 0x80 ? code : REPLACEMENT;
}

/* Where the text stops fitting into `room` pixels, and the width of what fits. */
static const char *fitting(face *from, const char *text, float room, int *width)
{
    *width = 0;
    while (*text != '\0') {
        const char *next = text;
        int wider = *width + glyph_of(from, next_code(&next))->advance;
        if ((float)wider > room + 0.5F) {
            break;
        }
        *width = wider;
        text = next;
    }
    return text;
}

float viz_text_width(viz_fonts *fonts, viz_font font, const char *text)
{
    int width = 0;
    fitting(&fonts->faces[font], text, INFINITY, &width);
    return (float)width / fonts->scale;
}

size_t viz_text_line(viz_fonts *fonts, viz_font font, const char *text, float width)
{
    int used = 0;
    const char *end = fitting(&fonts->faces[font], text, width * fonts->scale, &used);
    const char *newline = memchr(text, '\n', (size_t)(end - text));
    if (newline != NULL) {
        return (size_t)(newline + 1 - text);
    }
    for (const char *word = end; *end != '\0' && word > text; word--) {
        if (word[-1] == ' ') {
            return (size_t)(word - text);
        }
    }
    if (end == text && *end != '\0') {
        next_code(&end);
    }
    return (size_t)(end - text);
}

static int stamp(viz_canvas *canvas, const glyph *mark, int x, int y, viz_colour colour)
{
    const SDL_Surface *image = mark->image;
    viz_pixels clip = canvas->clip;
    x += mark->left;
    for (int row = SDL_max(0, clip.top - y); image != NULL && row < image->h; row++) {
        if (y + row >= clip.bottom) {
            break;
        }
        const uint32_t *source =
            (const uint32_t *)image->pixels + (ptrdiff_t)row * image->pitch / 4;
        size_t start = (size_t)(y + row) * (size_t)canvas->width;
        int end = SDL_min(image->w, clip.right - x);
        for (int column = SDL_max(0, clip.left - x); column < end; column++) {
            if (source[column] >> 24U != 0) {
                viz_blend(canvas, start + (size_t)(x + column), colour, source[column] >> 24U);
            }
        }
    }
    return mark->advance;
}

float viz_text(viz_canvas *canvas, viz_fonts *fonts, viz_box box, viz_style style, const char *text)
{
    face *from = &fonts->faces[style.font];
    float room = box.w * fonts->scale;
    int width = 0;
    const char *end = fitting(from, text, room, &width);
    bool shortened = *end != '\0';
    if (shortened) {
        int dots = glyph_of(from, ELLIPSIS)->advance;
        if ((float)dots > room) {
            return 0;
        }
        end = fitting(from, text, room - (float)dots, &width);
        width += dots;
    }
    int x = (int)lroundf(box.x * fonts->scale + (room - (float)width) * (float)style.align / 2);
    int y = (int)lroundf(viz_centre(box).y * fonts->scale) - from->middle;
    while (text < end) {
        x += stamp(canvas, glyph_of(from, next_code(&text)), x, y, style.colour);
    }
    if (shortened) {
        stamp(canvas, glyph_of(from, ELLIPSIS), x, y, style.colour);
    }
    return (float)width / fonts->scale;
}

static int stamp_upwards(viz_canvas *canvas, const glyph *mark, int x, int y, viz_colour colour)
{
    const SDL_Surface *image = mark->image;
    viz_pixels clip = canvas->clip;
    for (int row = 0; image != NULL && row < image->h; row++) {
        const uint32_t *source =
            (const uint32_t *)image->pixels + (ptrdiff_t)row * image->pitch / 4;
        for (int column = 0; x + row >= clip.left && x + row < clip.right && column < image->w;
             column++) {
            int line = y - mark->left - column;
            if (line >= clip.top && line < clip.bottom && source[column] >> 24U != 0) {
                viz_blend(canvas, (size_t)line * (size_t)canvas->width + (size_t)(x + row), colour,
                          source[column] >> 24U);
            }
        }
    }
    return mark->advance;
}

void viz_text_upwards(viz_canvas *canvas, viz_fonts *fonts, viz_box box, viz_style style,
                      const char *text)
{
    face *from = &fonts->faces[style.font];
    viz_point centre = viz_centre(box);
    int x = (int)lroundf(centre.x * fonts->scale) - from->middle;
    int y = (int)lroundf((centre.y + viz_text_width(fonts, style.font, text) / 2) * fonts->scale);
    while (*text != '\0') {
        y -= stamp_upwards(canvas, glyph_of(from, next_code(&text)), x, y - 1, style.colour);
    }
}
