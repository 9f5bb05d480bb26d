#include "tests/shim/pi/model.h"

#include "shim/pi/board.h"
#include "shim/pi/drivers/registers.h"

#include <string.h>

#define UART0 0xFE201000U
#define UART3 0xFE201600U
#define SPI0 0xFE204000U
#define CTS_DROPS_AFTER_US 200

model_pi model;

static struct {
    uint32_t address;
    uint32_t value;
} cells[128];
static int spi_reply; /* -1 while the receive FIFO is empty. */

void model_reset(void)
{
    model = (model_pi){.now_us = TCTL_SECOND, .access_us = 1};
    memset(cells, 0, sizeof cells);
    spi_reply = -1;
}

uint32_t *model_register(uint32_t address)
{
    size_t i = 0;
    while (cells[i].address != address && cells[i].address != 0) {
        i++;
    }
    cells[i].address = address;
    return &cells[i].value;
}

static model_uart *uart_at(uint32_t base)
{
    if (base == UART0) {
        return &model.uart0;
    }
    return base == UART3 ? &model.uart3 : NULL;
}

static uint32_t read_uart(model_uart *uart, uint32_t address)
{
    tctl_us last_us = uart->sent_count > 0 ? uart->sent_us[uart->sent_count - 1] : 0;
    tctl_us drop_us = last_us + CTS_DROPS_AFTER_US;
    bool low = model.now_us >= drop_us && model.now_us < drop_us + uart->cts_low_us;
    /* At 115200 baud a byte takes 87 us, and the FIFO holds 16. */
    bool full =
        uart->sent_count >= 16 && model.now_us < uart->sent_us[uart->sent_count - 16] + 1392;
    uint16_t byte = uart->received[0];
    switch (address & 0xFF) {
    case 0x00:
        ck_assert_uint_gt(uart->received_count, 0);
        memmove(uart->received, uart->received + 1, --uart->received_count * sizeof byte);
        return byte;
    case 0x18:
        return (uart->cts_low_us > 0 && !low ? 0x01U : 0) |
               (uart->received_count == 0 ? 0x10U : 0) | (full ? 0x20U : 0);
    case 0x3C:
        return uart->cts_low_us > 0 && model.now_us >= drop_us && uart->cts_cleared_us < drop_us
                   ? 0x02
                   : 0;
    default: return *model_register(address);
    }
}

static void write_uart(model_uart *uart, uint32_t address, uint32_t value)
{
    uint32_t base = address & ~0xFFU;
    if (address == base) {
        ck_assert_uint_eq(*model_register(base + 0x30), 0x301);
        ck_assert_uint_eq(read_uart(uart, base + 0x18) & 0x20, 0);
        uart->sent_us[uart->sent_count] = model.now_us;
        uart->sent[uart->sent_count++] = (uint8_t)value;
    } else if (address == base + 0x2C) {
        ck_assert_uint_eq(*model_register(base + 0x30) & 1, 0);
        uart->divisor_64ths = *model_register(base + 0x24) * 64 + *model_register(base + 0x28);
    } else if (address == base + 0x44 && (value & 0x02) != 0) {
        uart->cts_cleared_us = model.now_us;
    }
}

static void write_spi(uint32_t address, uint32_t value)
{
    bool active = (*model_register(SPI0) & 0x80) != 0;
    if (address == SPI0 && active != ((value & 0x80) != 0)) {
        ck_assert_uint_eq(value & 0x0F, 0); /* Chip 0, mode 0. */
        model_mcp2515_select(!active);
    } else if (address == SPI0 + 4) {
        ck_assert(active && spi_reply < 0);
        spi_reply = model_mcp2515_exchange((uint8_t)value);
    }
}

uint32_t pi_read(uint32_t offset)
{
    uint32_t address = (uint32_t)pi_board_base + offset;
    model.now_us += model.access_us;
    model_uart *uart = uart_at(address & ~0xFFU);
    int reply = spi_reply;
    switch (address) {
    case 0xFE003004: return (uint32_t)model.now_us;
    case 0xFE003008: return (uint32_t)(model.now_us >> 32);
    case SPI0: return *model_register(SPI0) | 1U << 18 | (reply >= 0 ? 1U << 17 : 1U << 16);
    case SPI0 + 4: spi_reply = -1; return (uint32_t)reply;
    default: return uart != NULL ? read_uart(uart, address) : *model_register(address);
    }
}

void pi_write(uint32_t offset, uint32_t value)
{
    uint32_t address = (uint32_t)pi_board_base + offset;
    model.now_us += model.access_us;
    model_uart *uart = uart_at(address & ~0xFFU);
    if (uart != NULL) {
        write_uart(uart, address, value);
    }
    write_spi(address, value);
    /* Writing 0 to a bit of the GIC's set-enable registers changes nothing. */
    bool sets_bits = (address & ~0x7FU) == 0xFF841100;
    *model_register(address) = value | (sets_bits ? *model_register(address) : 0);
}
