#include "cli/report/trace.h"

#include "trainctl/place.h"

void trace_write_header(FILE *stream)
{
    fputs("t_s,train,step,speed_mm_s,pickup,front,rear\n", stream);
}

/* A layout's names hold no comma or quote, so no field needs quoting. */
void trace_write_rows(FILE *stream, const tctl_layout *layout, const sim_railway *world)
{
    for (size_t i = 0; i < sim_train_count(world); i++) {
        sim_train_view train;
        sim_view_train(world, sim_train_at(world, i), &train);
        char places[3][TCTL_PLACE_TEXT_SIZE];
        fprintf(stream, "%.3f,%d,%d,%.1f,%s,%s,%s\n", (double)sim_now_us(world) / 1e6, train.id,
                train.step, train.speed / 1000.0,
                tctl_place_format_edge(layout, train.pickup, places[0]),
                tctl_place_format_edge(layout, train.front, places[1]),
                tctl_place_format_edge(layout, train.rear, places[2]));
    }
}
