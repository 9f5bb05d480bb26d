/* What the panes above the log show. */
#include "console/print.h"
#include "console/screen_state.h"
#include "numbers.h"
#include "trainctl/place.h"

#define LABEL_WIDTH 9
#define TURNOUT_WIDTH 5
#define LEAST_HELD_WIDTH 8
#define LEAST_LOG_ROWS 3
#define HELD_STRETCHES_SHOWN 48

static size_t divide_up(size_t count, size_t by)
{
    return (count + by - 1) / by;
}

static size_t turnouts_per_row(const tctl_screen *screen)
{
    return (size_t)tctl_max(1, ((int64_t)screen->columns - LABEL_WIDTH) / TURNOUT_WIDTH);
}

/* Gives a pane up to `wanted` more of the rows that are left. */
static void grant(size_t *height, size_t wanted, size_t *left)
{
    size_t given = wanted < *left ? wanted : *left;
    *height += given;
    *left -= given;
}

void tctl_panes_arrange(const tctl_screen *screen, const tctl_controller *controller,
                        size_t heights[TCTL_PANE_COUNT])
{
    static const tctl_pane one_each[] = {TCTL_PANE_PROMPT, TCTL_PANE_LOG, TCTL_PANE_BAR};
    size_t trains = tctl_train_count(controller);
    size_t turnout_rows =
        divide_up(tctl_controller_layout(controller)->turnout_count, turnouts_per_row(screen));
    size_t left = screen->rows;
    for (size_t i = 0; i < TCTL_PANE_COUNT; i++) {
        heights[i] = 0;
    }
    for (size_t i = 0; i < sizeof one_each / sizeof *one_each; i++) {
        grant(&heights[one_each[i]], 1, &left);
    }
    grant(&heights[TCTL_PANE_TRAINS], trains < screen->rows / 2 ? trains : screen->rows / 2, &left);
    grant(&heights[TCTL_PANE_LOG], LEAST_LOG_ROWS - 1, &left);
    grant(&heights[TCTL_PANE_RULE], 1, &left);
    grant(&heights[TCTL_PANE_HEADINGS], trains > 0, &left);
    grant(&heights[TCTL_PANE_SENSORS], 1, &left);
    bool crowded = LABEL_WIDTH + trains * LEAST_HELD_WIDTH > screen->columns;
    grant(&heights[TCTL_PANE_HELD], (size_t)(trains > 0) + (trains > 1 && crowded), &left);
    grant(&heights[TCTL_PANE_TURNOUTS],
          turnout_rows < screen->rows / 6 ? turnout_rows : screen->rows / 6, &left);
    if (heights[TCTL_PANE_HELD] > 0) {
        size_t per_row = divide_up(trains, heights[TCTL_PANE_HELD] + left / 3);
        grant(&heights[TCTL_PANE_HELD], divide_up(trains, per_row) - heights[TCTL_PANE_HELD],
              &left);
    }
    grant(&heights[TCTL_PANE_LOG], left, &left);
}

static int style_of_train(const tctl_controller *controller, tctl_train_id train, int otherwise)
{
    for (size_t i = 0; train != TCTL_NONE && i < tctl_train_count(controller); i++) {
        if (tctl_train_at(controller, i) == train) {
            return TCTL_STYLE_TRAIN + (int)(i % TCTL_TRAIN_COLOURS);
        }
    }
    return otherwise;
}

static const char *alarm_text(const tctl_controller *controller)
{
    if (tctl_link_health(controller) != TCTL_HEALTHY) {
        return "LINK DOWN";
    }
    if (!tctl_is_ready(controller)) {
        return "starting";
    }
    if (!tctl_has_power(controller)) {
        return "POWER OFF";
    }
    return tctl_has_protection(controller) ? tctl_controller_layout(controller)->name
                                           : "UNPROTECTED";
}

static void compose_bar(const tctl_screen *screen, const tctl_controller *controller,
                        tctl_us now_us, tctl_row *row)
{
    /* Each mark is about three times the load of the one before. */
    static const char marks[] = "_.:-=+*#";
    long long tenths = now_us / 100000;
    int load = screen->load_permille[TCTL_LOAD_SAMPLES - 1];
    tctl_row_add(row, TCTL_STYLE_BAR, " %lld:%02lld:%02lld.%lld  %-11s load %2d.%d%% ",
                 tenths / 36000, tenths / 600 % 60, tenths / 10 % 60, tenths % 10,
                 alarm_text(controller), load / 10, load % 10);
    for (size_t i = 0; i < TCTL_LOAD_SAMPLES; i++) {
        size_t mark = 0;
        for (int rest = screen->load_permille[i]; rest > 0; rest /= 3) {
            mark++;
        }
        tctl_row_add(row, TCTL_STYLE_BAR, "%c", marks[mark]);
    }
    tctl_row_add(row, TCTL_STYLE_BAR, " idle %d.%d%%  longest %lld us", (1000 - load) / 10,
                 (1000 - load) % 10, (long long)screen->longest_call_us);
    tctl_row_fill(row, TCTL_STYLE_BAR, ' ', row->width);
}

/* Where the columns of the trains' pane start. A wide screen has room for longer names. */
typedef struct train_columns {
    size_t place, next, error, doing;
} train_columns;

static train_columns train_columns_of(const tctl_screen *screen)
{
    size_t extra = screen->columns >= 110 ? 10 : 0;
    return (train_columns){14, 24 + extra, 34 + 2 * extra, 41 + 2 * extra};
}

/* Adds text that ends, with a space, before `end`. */
static void add_column(tctl_row *row, int style, const char *text, size_t end)
{
    size_t width = row->width;
    row->width = end - 1 < width ? end - 1 : width;
    tctl_row_add(row, style, "%s", text);
    row->width = width;
    tctl_row_fill(row, style, ' ', end);
}

static void compose_headings(const tctl_screen *screen, tctl_row *row)
{
    train_columns at = train_columns_of(screen);
    add_column(row, TCTL_STYLE_DIM, "No. Step mm/s", at.place);
    add_column(row, TCTL_STYLE_DIM, "Place", at.next);
    add_column(row, TCTL_STYLE_DIM, "Next", at.error);
    tctl_row_add(row, TCTL_STYLE_DIM, " Error Doing");
}

static void compose_train(const tctl_screen *screen, const tctl_controller *controller,
                          tctl_us now_us, size_t index, tctl_row *row)
{
    const tctl_layout *layout = tctl_controller_layout(controller);
    train_columns at = train_columns_of(screen);
    tctl_train_view train;
    if (tctl_view_train(controller, tctl_train_at(controller, index), now_us, &train) != TCTL_OK) {
        return;
    }
    int style = style_of_train(controller, train.id, TCTL_STYLE_PLAIN);
    tctl_row_add(row, style, "%3d %4d %4lld ", train.id, train.step, tctl_thousands(train.speed));
    char buffer[TCTL_PLACE_TEXT_SIZE];
    tctl_place place = {train.place.edge, train.place.offset_um / 1000 * 1000};
    const char *where = "unknown";
    if (train.located) {
        tctl_block_id block = tctl_rules_of(layout, place.edge).block;
        where = block != TCTL_NONE
                    ? layout->blocks[block].name
                    : tctl_place_format(layout, place, tctl_turnout_settings(controller), buffer);
    }
    add_column(row, style, where, at.next);
    tctl_text text = tctl_text_in(buffer, sizeof buffer);
    if (train.located && train.next_sensor != TCTL_NONE) {
        tctl_print(&text, "%s ", layout->nodes[train.next_sensor].name);
        if (train.next_sensor_us < TCTL_NEVER) {
            tctl_print_seconds(&text, train.next_sensor_us - now_us);
        }
    }
    add_column(row, style, buffer, at.error);
    if (train.last_sensor != TCTL_NONE) {
        tctl_row_add(row, style, "%+4lldms ", tctl_thousands(train.last_error_us));
    }
    tctl_row_fill(row, style, ' ', at.doing);
    if (train.health == TCTL_HEALTH_OVERDUE) {
        tctl_row_add(row, TCTL_STYLE_TROUBLE, "overdue, ");
    }
    text = tctl_text_in(buffer, sizeof buffer);
    tctl_describe_activity(layout, &train, &text);
    tctl_row_add(row, train.activity == TCTL_LOST ? TCTL_STYLE_TROUBLE : style, "%s", buffer);
}

static void add_label(tctl_row *row, size_t index, const char *label)
{
    add_column(row, TCTL_STYLE_DIM, index == 0 ? label : "", LABEL_WIDTH);
}

/* Adds a word if all of it fits before `end`. */
static void add_word(tctl_row *row, int style, const char *word, size_t end)
{
    if (row->used + tctl_string_length(word) < end) {
        tctl_row_add(row, style, "%s ", word);
    }
}

/* The length that a train holds, and the sensors and turnouts on it. */
static void add_held(const tctl_controller *controller, tctl_train_id train, tctl_row *row,
                     size_t end)
{
    const tctl_layout *layout = tctl_controller_layout(controller);
    tctl_stretch held[HELD_STRETCHES_SHOWN];
    size_t all = tctl_held_track(controller, train, held, HELD_STRETCHES_SHOWN);
    size_t count = all < HELD_STRETCHES_SHOWN ? all : HELD_STRETCHES_SHOWN;
    tctl_um length_um = 0;
    for (size_t i = 0; i < count; i++) {
        length_um += held[i].to_um - held[i].from_um;
    }
    int style = style_of_train(controller, train, TCTL_STYLE_PLAIN);
    char buffer[TCTL_NAME_SIZE];
    tctl_text text = tctl_text_in(buffer, sizeof buffer);
    long long tenths = (length_um + 50000) / 100000;
    tctl_print(&text, "%d:%s%lld.%lldm", train, all > count ? ">" : "", tenths / 10, tenths % 10);
    add_word(row, style, row->used + text.length < end ? buffer : "..", end);
    /* Each point is two nodes, and several stretches may end there; it is named once. */
    tctl_node_id named[2 * HELD_STRETCHES_SHOWN];
    size_t named_count = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        const tctl_stretch *stretch = &held[i / 2];
        const tctl_edge *edge = &layout->edges[stretch->edge];
        tctl_node_id id = i % 2 == 0 ? edge->from : edge->to;
        id = id < layout->nodes[id].reverse ? id : layout->nodes[id].reverse;
        bool wanted = (i % 2 == 0 ? stretch->from_um == 0 : stretch->to_um == edge->length_um) &&
                      layout->nodes[id].kind != TCTL_NODE_JOINT;
        for (size_t k = 0; wanted && k < named_count; k++) {
            wanted = named[k] != id;
        }
        if (wanted) {
            named[named_count++] = id;
            add_word(row, style, layout->nodes[id].name, end);
        }
    }
}

static void compose_held(const tctl_screen *screen, const tctl_controller *controller, size_t index,
                         tctl_row *row)
{
    size_t trains = tctl_train_count(controller);
    size_t per_row = divide_up(trains, screen->heights[TCTL_PANE_HELD]);
    add_label(row, index, "Held");
    size_t start = row->used;
    size_t width = (size_t)tctl_max(LEAST_HELD_WIDTH, (int64_t)((row->width - start) / per_row));
    for (size_t i = 0; i < per_row && index * per_row + i < trains && row->used < row->width; i++) {
        size_t end = start + (i + 1) * width;
        add_held(controller, tctl_train_at(controller, index * per_row + i), row,
                 end < row->width ? end : row->width);
        tctl_row_fill(row, TCTL_STYLE_PLAIN, ' ', end);
    }
}

static void compose_turnouts(const tctl_screen *screen, const tctl_controller *controller,
                             size_t index, tctl_row *row)
{
    const tctl_layout *layout = tctl_controller_layout(controller);
    size_t per_row = turnouts_per_row(screen);
    add_label(row, index, "Turnouts");
    for (size_t i = index * per_row; i < (index + 1) * per_row && i < layout->turnout_count; i++) {
        tctl_turnout_id id = (tctl_turnout_id)i;
        bool suspect = tctl_turnout_health(controller, id) != TCTL_HEALTHY;
        int style =
            style_of_train(controller, tctl_turnout_holder(controller, id), TCTL_STYLE_PLAIN);
        tctl_row_add(
            row, suspect ? TCTL_STYLE_TROUBLE : style, "%3d%c%c", layout->turnouts[i].number,
            tctl_turnout_settings(controller)[i] == TCTL_CURVED ? 'C' : 's', suspect ? '!' : ' ');
    }
}

static void compose_sensors(const tctl_screen *screen, const tctl_controller *controller,
                            tctl_row *row)
{
    const tctl_layout *layout = tctl_controller_layout(controller);
    add_label(row, 0, "Sensors");
    for (size_t age = 0; age < screen->report_count && age < TCTL_RECENT_REPORTS; age++) {
        tctl_recent_report report =
            screen->reports[(screen->report_count - 1 - age) % TCTL_RECENT_REPORTS];
        char buffer[TCTL_NAME_SIZE + 8];
        tctl_text text = tctl_text_in(buffer, sizeof buffer);
        tctl_print(&text, "%s:", layout->nodes[report.node].name);
        if (report.train != TCTL_NONE) {
            tctl_print(&text, "%d", report.train);
        } else {
            tctl_print(&text, "?");
        }
        if (row->used + text.length >= row->width) {
            break;
        }
        add_word(row, style_of_train(controller, report.train, TCTL_STYLE_TROUBLE), buffer,
                 row->width);
    }
}

void tctl_pane_compose(const tctl_screen *screen, const tctl_controller *controller, tctl_us now_us,
                       tctl_pane pane, size_t index, tctl_row *row)
{
    size_t hidden = tctl_train_count(controller) - screen->heights[TCTL_PANE_TRAINS];
    switch (pane) {
    case TCTL_PANE_BAR: compose_bar(screen, controller, now_us, row); break;
    case TCTL_PANE_HEADINGS: compose_headings(screen, row); break;
    case TCTL_PANE_TRAINS:
        if (hidden > 0 && index + 1 == screen->heights[pane]) {
            tctl_row_add(row, TCTL_STYLE_DIM, "... and %d more; see 'status'", (int)hidden + 1);
        } else {
            compose_train(screen, controller, now_us, index, row);
        }
        break;
    case TCTL_PANE_HELD: compose_held(screen, controller, index, row); break;
    case TCTL_PANE_TURNOUTS: compose_turnouts(screen, controller, index, row); break;
    case TCTL_PANE_SENSORS: compose_sensors(screen, controller, row); break;
    default:
        tctl_row_add(row, TCTL_STYLE_DIM, "-- Log%s ", screen->rows_back > 0 ? ", paged back" : "");
        tctl_row_fill(row, TCTL_STYLE_DIM, '-', row->width);
        break;
    }
}
