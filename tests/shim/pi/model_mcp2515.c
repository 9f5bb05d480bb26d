#include "tests/shim/pi/model.h"

#include <string.h>

enum { CANSTAT = 0x0E, CANCTRL = 0x0F, CANINTF = 0x2C, TXB0CTRL = 0x30, RXB0CTRL = 0x60 };

static uint8_t instruction[4];
static size_t position;

static void store(uint8_t address, uint8_t value)
{
    uint8_t *registers = model.can.registers;
    bool is_timing = address >= 0x28 && address <= 0x2A;
    ck_assert_msg(!is_timing || registers[CANSTAT] == 0x80,
                  "timing set outside configuration mode");
    registers[address] = value;
    registers[CANSTAT] = registers[CANCTRL] & 0xE0;
}

void model_mcp2515_receive(const uint8_t *buffer)
{
    uint8_t *registers = model.can.registers;
    int second = registers[CANINTF] & 1;
    ck_assert_msg(!second || ((registers[RXB0CTRL] & 4) != 0 && (registers[CANINTF] & 2) == 0),
                  "overrun");
    memcpy(&registers[RXB0CTRL + 1 + 16 * second], buffer, 13);
    registers[CANINTF] |= (uint8_t)(1 << second);
}

static void finish_instruction(void)
{
    model_mcp2515 *chip = &model.can;
    uint8_t *registers = chip->registers;
    switch (instruction[0]) {
    case 0xC0:
        memset(registers, 0, sizeof chip->registers);
        store(CANCTRL, 0x87);
        break;
    case 0x02: store(instruction[1], instruction[2]); break;
    case 0x05:
        store(instruction[1], (uint8_t)((registers[instruction[1]] & ~instruction[2]) |
                                        (instruction[3] & instruction[2])));
        break;
    case 0x81: registers[TXB0CTRL] |= 0x08; break;
    case 0x90:
    case 0x94:
        registers[CANINTF] &= instruction[0] == 0x90 ? 0xFE : 0xFD;
        if (chip->arrives_after_read != NULL) {
            model_mcp2515_receive(chip->arrives_after_read);
            chip->arrives_after_read = NULL;
        }
        break;
    default: break;
    }
    if ((registers[TXB0CTRL] & 0x08) != 0 && registers[CANSTAT] == 0 && !chip->bus_is_dead) {
        memcpy(chip->sent[chip->sent_count++], &registers[TXB0CTRL + 1], 13);
        registers[TXB0CTRL] = 0;
    }
}

void model_mcp2515_select(bool selected)
{
    if (!selected && !model.can.absent) {
        finish_instruction();
    }
    position = 0;
}

uint8_t model_mcp2515_exchange(uint8_t byte)
{
    uint8_t *registers = model.can.registers;
    size_t at = position++;
    if (at < sizeof instruction) {
        instruction[at] = byte;
    }
    if (at == 0 || model.can.absent) {
        return 0;
    }
    switch (instruction[0]) {
    case 0x03: return at == 2 ? registers[instruction[1]] : 0;
    case 0xA0: return (uint8_t)((registers[CANINTF] & 3) | (registers[TXB0CTRL] & 0x08) >> 1);
    case 0x90: return registers[0x60 + at];
    case 0x94: return registers[0x70 + at];
    case 0x40:
        ck_assert_msg((registers[TXB0CTRL] & 0x08) == 0, "a pending frame was overwritten");
        registers[TXB0CTRL + at] = byte;
        return 0;
    default: return 0;
    }
}
