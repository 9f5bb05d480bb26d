#include "shim/pi/drivers/gpio.h"

#include "shim/pi/drivers/registers.h"

enum { FUNCTIONS = 0x200000, EVENTS = 0x200040, LOW_DETECT = 0x200070, PULLS = 0x2000E4 };

/* Sets a pin's field in a row of registers that hold as many whole fields as fit. */
static void set_field(uint32_t row, uint32_t width, uint32_t pin, uint32_t value)
{
    uint32_t per_word = 32 / width;
    uint32_t offset = row + 4 * (pin / per_word);
    uint32_t shift = width * (pin % per_word);
    pi_write(offset, (pi_read(offset) & ~(((1U << width) - 1) << shift)) | value << shift);
}

void pi_gpio_set_up(uint32_t pin, pi_pin_function function, pi_pin_pull pull)
{
    set_field(PULLS, 2, pin, pull);
    set_field(FUNCTIONS, 3, pin, function);
}

void pi_gpio_watch_low(uint32_t pin)
{
    set_field(LOW_DETECT, 1, pin, 1);
}

void pi_gpio_clear_event(uint32_t pin)
{
    pi_write(EVENTS, 1U << pin);
}
