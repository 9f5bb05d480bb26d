/* The BCM2711's pins. */
#ifndef SHIM_PI_GPIO_H
#define SHIM_PI_GPIO_H

#include "trainctl/types.h"

typedef enum pi_pin_function { PI_PIN_INPUT = 0, PI_PIN_ALT4 = 3, PI_PIN_ALT0 = 4 } pi_pin_function;
typedef enum pi_pin_pull { PI_PULL_NONE = 0, PI_PULL_UP = 1 } pi_pin_pull;

void pi_gpio_set_up(uint32_t pin, pi_pin_function function, pi_pin_pull pull);

/** From now on the pin, which is below 32, raises an interrupt while it is low. */
void pi_gpio_watch_low(uint32_t pin);
void pi_gpio_clear_event(uint32_t pin);

#endif
