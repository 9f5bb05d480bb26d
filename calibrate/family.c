#include "calibrate/family.h"

#include "files/roster.h"

#include <math.h>

/** Where each group of parameters starts. A group has one for each of the steps 1 to 14. */
enum { WIDTH = 0, ABOVE = TCTL_TOP_STEP, RISE = 2 * TCTL_TOP_STEP, FALL = 3 * TCTL_TOP_STEP };

/** Keeps neighbouring steps apart in a roster file, which rounds to 0.1 mm/s. */
#define NARROWEST_BAND_MM_S 0.2

#define MEAN_SPREAD 0.6

/** Rounded means of the Waterloo locos. */
static const double usual_mm_s[][TCTL_STEP_COUNT] = {
    [TCTL_DECODER_STEPPED] = {0, 10, 14, 18, 37, 68, 108, 162, 214, 276, 337, 402, 473, 541, 607},
    [TCTL_DECODER_LINEAR] = {0, 12, 74, 127, 173, 225, 277, 334, 388, 442, 494, 547, 593, 620, 630},
};

static double factor(double parameter)
{
    return exp(fmax(-8, fmin(parameter, 4)));
}

static double band_s(double usual_s, double parameter)
{
    return fmin(usual_s * factor(parameter), FILES_LOCO_MAX_BAND_MS / 1e3);
}

calibrate_model calibrate_family_model(tctl_decoder decoder, const double *parameters)
{
    const double *usual = usual_mm_s[decoder];
    calibrate_model model = {.decoder = decoder};
    for (int i = 0; i < TCTL_TOP_STEP; i++) {
        double low = model.mm_s[i];
        double width =
            NARROWEST_BAND_MM_S + (usual[i + 1] - usual[i]) * factor(parameters[WIDTH + i]);
        double high = low + width;
        model.mm_s[i + 1] = model.from_above_mm_s[i + 1] = high;
        model.rise_s[i + 1] = band_s(files_usual_rise_s(decoder, low, high), parameters[RISE + i]);
        model.fall_s[i + 1] = band_s(files_usual_fall_s(decoder, low, high), parameters[FALL + i]);
        if (i > 0 && decoder == TCTL_DECODER_STEPPED) {
            model.from_above_mm_s[i] = low + width / (1 + factor(-parameters[ABOVE + i]));
        }
    }
    return model;
}

/** Writes two residuals per step: for its departure from the mean, and from the step before. The
 *  mean takes the first step's spare one, and is held loosely: a decoder's rates are adjustable. */
static double *smooth(const double *departures, double spread, double step_spread, double *out)
{
    double mean = 0;
    for (int i = 0; i < TCTL_TOP_STEP; i++) {
        mean += departures[i] / TCTL_TOP_STEP;
    }
    for (int i = 0; i < TCTL_TOP_STEP; i++) {
        *out++ = (departures[i] - mean) / spread;
        *out++ = i == 0 ? mean / MEAN_SPREAD : (departures[i] - departures[i - 1]) / step_spread;
    }
    return out;
}

void calibrate_family_residuals(const calibrate_model *model, const double *parameters,
                                double *residuals)
{
    const double *usual = usual_mm_s[model->decoder];
    for (int step = 1; step <= TCTL_TOP_STEP; step++) {
        double ratio = model->mm_s[step] / usual[step];
        double last_ratio = step == 1 ? ratio : model->mm_s[step - 1] / usual[step - 1];
        /* Locos differ most, in proportion, at their lowest steps. */
        double spread = 0.02 + 5 / usual[step == 1 ? 1 : step - 1];
        *residuals++ = log(ratio / last_ratio) / spread;
        *residuals++ = parameters[WIDTH + step - 1] / 2;
    }
    residuals = smooth(parameters + ABOVE, 2, 0.5, residuals);
    residuals = smooth(parameters + RISE, 1.2, 0.3, residuals);
    smooth(parameters + FALL, 0.5, 0.2, residuals);
}
