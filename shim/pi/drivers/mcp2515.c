#include "shim/pi/drivers/mcp2515.h"

#include "shim/pi/drivers/gpio.h"
#include "shim/pi/drivers/registers.h"
#include "shim/pi/drivers/timer.h"

enum { SPI_CS = 0x204000, SPI_FIFO = 0x204004, SPI_CLK = 0x204008, DIVIDER_10_MHZ = 50 };
enum {
    CLEAR_FIFOS = 0x30,
    ACTIVE = 1 << 7,
    DONE = 1 << 16,
    CAN_READ = 1 << 17,
    CAN_WRITE = 1 << 18
};
enum { FIRST_SPI_PIN = 8, LAST_SPI_PIN = 11, INTERRUPT_PIN = 17, SPI_PATIENCE = 10000 };

enum { WRITE = 0x02, READ = 0x03, MODIFY = 0x05, LOAD_TX0 = 0x40, SEND_TX0 = 0x81 };
enum { READ_RX0 = 0x90, READ_RX1 = 0x94, READ_STATUS = 0xA0, RESET = 0xC0 };
enum { CANSTAT = 0x0E, CANCTRL = 0x0F, CNF3 = 0x28, CNF2, CNF1, CANINTE };
enum { TXB0CTRL = 0x30, RXB0CTRL = 0x60, RXB1CTRL = 0x70 };
enum { RX0_FULL = 1, RX1_FULL = 2, TX0_PENDING = 4, TX_REQUEST = 0x08 };
enum { MODE_MASK = 0xE0, NORMAL = 0x00, CONFIGURATION = 0x80, EXTENDED = 0x08, REMOTE = 0x40 };
enum { FRAME_SIZE = 13, LENGTH_AT = 4, LENGTH_MASK = 0x0F, MOST_FRAMES_AT_ONCE = 8 };

#define MODE_TIMEOUT_US TCTL_MS(50)
#define RESET_US TCTL_MS(1)
#define FRAME_US ((tctl_us)640)
/* With nobody on the bus the chip tries for ever, and would deliver a stale command one day. */
#define STALE_US TCTL_MS(10)

/* Gives up in the end, so that a missing device cannot hang the controller. */
static void await_spi(uint32_t flag)
{
    for (int i = 0; i < SPI_PATIENCE && (pi_read(SPI_CS) & flag) == 0; i++) {
    }
}

/* One instruction: each byte is replaced by the one that comes back. Returns the last. */
static uint8_t transfer(uint8_t *bytes, size_t count)
{
    pi_write(SPI_CS, CLEAR_FIFOS | ACTIVE);
    for (size_t i = 0; i < count; i++) {
        await_spi(CAN_WRITE);
        pi_write(SPI_FIFO, bytes[i]);
        await_spi(CAN_READ);
        bytes[i] = (uint8_t)pi_read(SPI_FIFO);
    }
    await_spi(DONE);
    pi_write(SPI_CS, 0);
    return bytes[count - 1];
}

static void write_register(uint8_t address, uint8_t value)
{
    transfer((uint8_t[]){WRITE, address, value}, 3);
}

static bool await_mode(uint8_t mode)
{
    tctl_us until_us = pi_now_us() + MODE_TIMEOUT_US;
    while ((transfer((uint8_t[]){READ, CANSTAT, 0}, 3) & MODE_MASK) != mode) {
        if (pi_now_us() > until_us) {
            return false;
        }
    }
    return true;
}

bool pi_mcp2515_start(pi_mcp2515 *chip)
{
    *chip = (pi_mcp2515){0};
    for (uint32_t pin = FIRST_SPI_PIN; pin <= LAST_SPI_PIN; pin++) {
        pi_gpio_set_up(pin, PI_PIN_ALT0, PI_PULL_NONE);
    }
    pi_gpio_set_up(INTERRUPT_PIN, PI_PIN_INPUT, PI_PULL_UP);
    pi_write(SPI_CS, CLEAR_FIFOS);
    pi_write(SPI_CLK, DIVIDER_10_MHZ);
    transfer((uint8_t[]){RESET}, 1);
    for (tctl_us until_us = pi_now_us() + RESET_US; pi_now_us() < until_us;) {
    }
    if (!await_mode(CONFIGURATION)) {
        return false;
    }
    /* 16 quanta of 250 ns, sampled at 62.5%. */
    write_register(CNF1, 0x41);
    write_register(CNF2, 0xF1);
    write_register(CNF3, 0x85);
    /* Accept every frame, and roll over into the second buffer. */
    write_register(RXB0CTRL, 0x64);
    write_register(RXB1CTRL, 0x60);
    write_register(CANINTE, RX0_FULL | RX1_FULL);
    transfer((uint8_t[]){MODIFY, CANCTRL, MODE_MASK, NORMAL}, 4);
    pi_gpio_watch_low(INTERRUPT_PIN);
    return await_mode(NORMAL);
}

/* The chip keeps identifier bits 28 to 18 in the top 11 bits of two bytes, and bits 17 and 16 in
 * the bottom two. The rest is as on the network. */
static void read_frame(uint8_t instruction, pi_ring *in)
{
    uint8_t bytes[1 + FRAME_SIZE] = {instruction};
    uint8_t *frame = bytes + 1;
    transfer(bytes, sizeof bytes);
    if ((frame[1] & EXTENDED) == 0 || (frame[LENGTH_AT] & REMOTE) != 0) {
        return;
    }
    frame[1] = (uint8_t)(frame[0] << 5 | (frame[1] & 0xE0) >> 3 | (frame[1] & 0x03));
    frame[0] >>= 3;
    frame[LENGTH_AT] &= LENGTH_MASK;
    pi_ring_put(in, frame, FRAME_SIZE);
}

static void send_frame(pi_ring *out)
{
    uint8_t bytes[1 + FRAME_SIZE] = {LOAD_TX0};
    uint8_t *frame = bytes + 1;
    pi_ring_take(out, frame, FRAME_SIZE);
    frame[0] = (uint8_t)(frame[0] << 3 | frame[1] >> 5);
    frame[1] = (uint8_t)((frame[1] << 3 & 0xE0) | EXTENDED | (frame[1] & 0x03));
    transfer(bytes, sizeof bytes);
    transfer((uint8_t[]){SEND_TX0}, 1);
}

tctl_us pi_mcp2515_serve(pi_mcp2515 *chip, pi_ring *in, pi_ring *out, tctl_us now_us)
{
    uint8_t status = transfer((uint8_t[]){READ_STATUS, 0}, 2);
    for (int i = 0; i < MOST_FRAMES_AT_ONCE && (status & (RX0_FULL | RX1_FULL)) != 0; i++) {
        bool second = (status & RX0_FULL) == 0 || chip->second_is_older;
        read_frame(second ? READ_RX1 : READ_RX0, in);
        status = transfer((uint8_t[]){READ_STATUS, 0}, 2);
        chip->second_is_older = !second && (status & RX1_FULL) != 0;
    }
    pi_gpio_clear_event(INTERRUPT_PIN);
    bool pending = (status & TX0_PENDING) != 0;
    if (pending && now_us > chip->loaded_us + STALE_US) {
        transfer((uint8_t[]){MODIFY, TXB0CTRL, TX_REQUEST, 0}, 4);
    } else if (!pending && out->count >= FRAME_SIZE) {
        send_frame(out);
        chip->loaded_us = now_us;
        pending = true;
    }
    return pending ? now_us + FRAME_US : TCTL_NEVER;
}
