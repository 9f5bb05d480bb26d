#include "calibrate/measurements.h"

#include <stdlib.h>

void calibrate_add(calibrate_data *data, calibrate_measurement measurement)
{
    data->measurements = files_grow(data->measurements, data->count, sizeof measurement);
    data->measurements[data->count++] = measurement;
}

size_t calibrate_add_command(calibrate_data *data, double at_s, int step)
{
    data->commands = files_grow(data->commands, data->command_count, sizeof *data->commands);
    data->commands[data->command_count] = (calibrate_command){at_s, step};
    return data->command_count++;
}

uint16_t calibrate_next_loco(const calibrate_data *data, uint16_t id)
{
    uint16_t next = 0;
    for (size_t i = 0; i < data->count; i++) {
        uint16_t loco = data->measurements[i].loco;
        if (loco > id && (next == 0 || loco < next)) {
            next = loco;
        }
    }
    return next;
}

void calibrate_data_free(calibrate_data *data)
{
    free(data->measurements);
    free(data->commands);
    *data = (calibrate_data){0};
}
