/* CSV tables. The model has an answer for every measurement that is accepted. */
#include "fuzz/support.h"

#include "calibrate/family.h"

#include <math.h>

static bool parse(const char *text, files_error *error)
{
    static const double usual[CALIBRATE_PARAMETER_COUNT];
    calibrate_model model = calibrate_family_model(TCTL_DECODER_STEPPED, usual);
    calibrate_data data = {0};
    bool good = calibrate_add_table(&data, "input", text, error);
    for (size_t i = 0; i < data.count; i++) {
        FUZZ_REQUIRE(isfinite(data.measurements[i].value));
        FUZZ_REQUIRE(isfinite(calibrate_predict(&model, &data.measurements[i], data.commands)));
    }
    calibrate_data_free(&data);
    return good;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_text(bytes, size, parse);
    return 0;
}
