/* The log pane. Lines are wrapped as they are drawn, so that they follow the terminal's width. */
#include "console/print.h"
#include "console/screen_state.h"

#define HANGING_INDENT 2

/* The length of the row that `text` starts with: as many words as fit. */
static size_t row_length(const char *text, size_t width)
{
    size_t last_space = 0;
    for (size_t i = 0; i <= width; i++) {
        if (text[i] == '\0') {
            return i;
        }
        last_space = text[i] == ' ' ? i : last_space;
    }
    return last_space > width / 2 ? last_space : width;
}

static size_t indent_of(const tctl_screen *screen, size_t row)
{
    return row > 0 && screen->columns > (size_t)4 * HANGING_INDENT ? HANGING_INDENT : 0;
}

/* What is left of a line after its row number `row`, which starts at `text`. */
static const char *after_row(const tctl_screen *screen, const char *text, size_t row)
{
    text += row_length(text, screen->columns - indent_of(screen, row));
    while (*text == ' ') {
        text++;
    }
    return text;
}

static size_t rows_of(const tctl_screen *screen, const tctl_log_line *line)
{
    size_t count = 0;
    for (const char *rest = line->text; *rest != '\0'; count++) {
        rest = after_row(screen, rest, count);
    }
    return count;
}

/* The line that is `age` before the latest, or NULL. */
static const tctl_log_line *line_at(const tctl_screen *screen, size_t age)
{
    bool kept = age < screen->log_count && age < TCTL_LOG_LINES;
    return kept ? &screen->log[(screen->log_count - 1 - age) % TCTL_LOG_LINES] : NULL;
}

static size_t most_rows_back(const tctl_screen *screen)
{
    size_t total = 0;
    for (size_t age = 0; line_at(screen, age) != NULL; age++) {
        total += line_at(screen, age)->row_count;
    }
    size_t height = screen->heights[TCTL_PANE_LOG];
    return total > height ? total - height : 0;
}

static void go_back(tctl_screen *screen, size_t rows)
{
    size_t most = most_rows_back(screen);
    screen->rows_back = screen->rows_back + rows < most ? screen->rows_back + rows : most;
}

void tctl_screen_log(tctl_screen *screen, tctl_us time_us, tctl_screen_tone tone, const char *text)
{
    if (tone == TCTL_TONE_COMMAND) {
        screen->rows_back = 0;
    }
    size_t added = 0;
    while (*text != '\0') {
        tctl_log_line *line = &screen->log[screen->log_count++ % TCTL_LOG_LINES];
        tctl_text kept = tctl_text_in(line->text, sizeof line->text);
        line->tone = tone;
        if (tone != TCTL_TONE_REPLY) {
            long long tenths = time_us / 100000;
            tctl_print(&kept, "%4lld.%lld %s", tenths / 10, tenths % 10,
                       tone == TCTL_TONE_COMMAND   ? "> "
                       : tone == TCTL_TONE_TROUBLE ? "! "
                                                   : "  ");
        }
        for (; *text != '\0' && *text != '\n' && kept.length + 1 < kept.size; text++) {
            tctl_print(&kept, "%c", *text);
        }
        text += *text == '\n';
        line->row_count = rows_of(screen, line);
        added += line->row_count;
    }
    if (screen->rows_back > 0) {
        go_back(screen, added);
    } else {
        screen->rows_added += added;
    }
}

void tctl_screen_page(tctl_screen *screen, bool back)
{
    size_t page = screen->heights[TCTL_PANE_LOG];
    if (back) {
        go_back(screen, page);
    } else {
        screen->rows_back -= page < screen->rows_back ? page : screen->rows_back;
    }
}

void tctl_log_compose(const tctl_screen *screen, size_t index, tctl_row *row)
{
    static const uint8_t styles[] = {[TCTL_TONE_EVENT] = TCTL_STYLE_PLAIN,
                                     [TCTL_TONE_COMMAND] = TCTL_STYLE_BOLD,
                                     [TCTL_TONE_REPLY] = TCTL_STYLE_PLAIN,
                                     [TCTL_TONE_TROUBLE] = TCTL_STYLE_TROUBLE};
    size_t from_end = screen->heights[TCTL_PANE_LOG] - 1 - index + screen->rows_back;
    for (size_t age = 0; line_at(screen, age) != NULL; age++) {
        const tctl_log_line *line = line_at(screen, age);
        size_t count = line->row_count;
        if (from_end >= count) {
            from_end -= count;
            continue;
        }
        const char *text = line->text;
        size_t wanted = count - 1 - from_end;
        for (size_t i = 0; i < wanted; i++) {
            text = after_row(screen, text, i);
        }
        tctl_row_fill(row, TCTL_STYLE_PLAIN, ' ', indent_of(screen, wanted));
        row->width = row->used + row_length(text, row->width - row->used);
        tctl_row_add(row, styles[line->tone], "%s", text);
        return;
    }
}

void tctl_log_rewrap(tctl_screen *screen)
{
    for (size_t i = 0; i < TCTL_LOG_LINES; i++) {
        screen->log[i].row_count = rows_of(screen, &screen->log[i]);
    }
}
