// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek's HT1621, bit by bit. Names in capitals are those of its data sheet.
 *
 * The data sheet does not say what becomes of part of a nibble, or of data past
 * the last address, so sim.unstated picks one of two ways for each. Nor does it
 * say that the RAM can be written while the oscillator is off, so here it cannot.
 */
#include <linux/kernel.h>

#include "sim.h"

enum { HOLTEK_ID, HOLTEK_COMMAND, HOLTEK_ADDRESS, HOLTEK_DATA, HOLTEK_IGNORING };

/* Bits of sim_chip.running */
#define SYS_EN		0x01
#define LCD_ON		0x02

/* Values of sim_chip.source */
#define XTAL_32K	0x14
#define RC_256K		0x18
#define EXT_256K	0x1c

/* Bits of sim_chip.extras */
#define TIMER_EN	0x01
#define WDT_EN		0x02
#define TONE_ON		0x04
#define IRQ_EN		0x08
#define TEST		0x10

/* CS must be high for this long between two frames, which covers the 250 ns of tCS. */
#define CS_HIGH_NS	4000

/* The low bits of BIAS & COM are a b x c. */
static unsigned int holtek_backplanes(const struct sim_chip *chip)
{
	return 2 + (chip->mode >> 2);
}

/* SYS DIS cannot stop an external clock. */
static bool is_clocked(const struct sim_chip *chip)
{
	return chip->running & SYS_EN || chip->source == EXT_256K;
}

static bool holtek_is_enabled(const struct sim_chip *chip)
{
	return is_clocked(chip) && chip->running & LCD_ON;
}

static void holtek_reset(struct sim_chip *chip)
{
	chip->running = 0;
	chip->source = RC_256K;
	chip->extras = 0;
	chip->mode = 0;
}

static void holtek_scramble(struct sim_chip *chip)
{
	sim_scramble_ram(chip);
	chip->running = sim_random() & (SYS_EN | LCD_ON);
	chip->source = XTAL_32K + sim_random() % 3 * 4;
	chip->extras = sim_random() & 0x1f;
	chip->mode = sim_random() % 3 << 2 | (sim_random() & 1);
}

/* The data sheet warns that the power-on reset may fail. */
static void holtek_power_on(struct sim_chip *chip, bool settled)
{
	holtek_scramble(chip);
	if (settled)
		holtek_reset(chip);

	sim_power_on_ram(chip, settled);
	chip->stopped_at = 0;
}

static struct sim_drive holtek_drive(const struct sim_chip *chip)
{
	return (struct sim_drive) {
		.enabled = holtek_is_enabled(chip),
		.backplanes = holtek_backplanes(chip),
		.bias = chip->mode & 1 ? 3 : 2,
	};
}

/* What test mode shows is not documented. */
static u8 holtek_shown(const struct sim_chip *chip, u8 column)
{
	if (!holtek_is_enabled(chip) || chip->extras & TEST)
		return 0;

	return (column & ((1 << holtek_backplanes(chip)) - 1)) * 0x11;
}

static u8 holtek_output(const struct sim_chip *chip, unsigned int seg)
{
	return holtek_shown(chip, chip->ram[seg]);
}

static bool holtek_start(struct sim_chip *chip, bool read)
{
	if (ktime_to_ns(ktime_sub(ktime_get(), chip->stopped_at)) < CS_HIGH_NS)
		sim_forbid(chip, "CS high for under 4 us");

	chip->phase = HOLTEK_ID;
	chip->shift = 0;
	chip->bits = 0;

	return true;
}

static void set_bits(u8 *byte, u8 bits, bool on)
{
	*byte = on ? *byte | bits : *byte & ~bits;
}

static void holtek_command(struct sim_chip *chip, u8 code)
{
	switch (code) {
	case 0x00: /* SYS DIS, which turns the bias generator off too */
		chip->running = 0;
		break;
	case 0x01:
		chip->running |= SYS_EN;
		break;
	case 0x02 ... 0x03:
		set_bits(&chip->running, LCD_ON, code & 1);
		chip->told = true;
		break;
	case 0x04 ... 0x07:
		set_bits(&chip->extras, code & 1 ? WDT_EN : TIMER_EN, code & 2);
		break;
	case 0x08 ... 0x09:
		set_bits(&chip->extras, TONE_ON, code & 1);
		break;
	case 0x14 ... 0x1f:
		chip->source = code & ~3;
		break;
	case 0x20 ... 0x2b:
		chip->mode = code & 0x0d;
		break;
	case 0x80 ... 0x9f:
		set_bits(&chip->extras, IRQ_EN, code & 8);
		break;
	case 0xe3:
		chip->extras &= ~TEST;
		break;
	case 0x0c ... 0x0f: /* CLR TIMER, CLR WDT */
	case 0x40 ... 0x7f: /* The tone's pitch */
	case 0xa0 ... 0xbf: /* The timer's rate */
		break;
	default:
		sim_forbid(chip, "no command %#x", code);
	}

	sim_look_all(chip);
	if (chip->told) {
		sim_check_drive(chip, chip->source != RC_256K);
		sim_check_ram(chip, holtek_shown);
	}
}

/* Store the bits that have come of a nibble. The first is COM0's. */
static void holtek_store(struct sim_chip *chip)
{
	unsigned int com, seg = chip->pointer;

	if (sim.unstated & SIM_WRAPS)
		seg %= chip->model->outputs;
	if (seg >= chip->model->outputs || !is_clocked(chip))
		return;

	for (com = 0; com < chip->bits; com++) {
		set_bits(&chip->ram[seg], 1 << com, chip->shift >> (chip->bits - 1 - com) & 1);
		chip->garbage[seg] &= ~(1 << com);
	}
	sim_look(chip, seg);
}

static void holtek_write_bit(struct sim_chip *chip, bool bit)
{
	static const u8 lengths[] = {
		[HOLTEK_ID] = 3, [HOLTEK_COMMAND] = 9, [HOLTEK_ADDRESS] = 6, [HOLTEK_DATA] = 4,
	};

	if (chip->phase == HOLTEK_IGNORING)
		return;

	chip->shift = chip->shift << 1 | bit;
	if (++chip->bits < lengths[chip->phase]) {
		if (chip->phase == HOLTEK_DATA && sim.unstated & SIM_STORES_PARTS)
			holtek_store(chip);
		return;
	}

	switch (chip->phase) {
	case HOLTEK_ID:
		chip->phase = chip->shift == 4 ? HOLTEK_COMMAND :
			      chip->shift == 5 ? HOLTEK_ADDRESS : HOLTEK_IGNORING;
		if (chip->phase == HOLTEK_IGNORING)
			sim_forbid(chip, "no frame starts with %#x", chip->shift);
		break;
	case HOLTEK_COMMAND:
		holtek_command(chip, chip->shift >> 1);
		break;
	case HOLTEK_ADDRESS:
		if (chip->shift >= chip->model->outputs)
			sim_forbid(chip, "no column %u", chip->shift);
		chip->pointer = chip->shift;
		chip->phase = HOLTEK_DATA;
		break;
	default:
		holtek_store(chip);
		chip->pointer++;
	}

	chip->shift = 0;
	chip->bits = 0;
}

static bool holtek_write(struct sim_chip *chip, u8 byte)
{
	int bit;

	for (bit = 7; bit >= 0; bit--)
		holtek_write_bit(chip, byte >> bit & 1);

	return true;
}

static void holtek_broken_off(struct sim_chip *chip)
{
	chip->phase = HOLTEK_IGNORING;
}

static void holtek_stop(struct sim_chip *chip)
{
	if (chip->phase == HOLTEK_COMMAND && chip->bits)
		sim_forbid(chip, "part of a command");

	chip->stopped_at = ktime_get();
}

static int holtek_describe(const struct sim_chip *chip, char *buf, size_t size)
{
	return scnprintf(buf, size, "control=%02x%02x%02x%02x ram=%s", chip->running, chip->mode,
			 chip->source, chip->extras, sim_hex(chip->ram, chip->model->outputs));
}

const struct sim_family sim_holtek_family = {
	.power_on = holtek_power_on,
	.reset = holtek_reset,
	.scramble = holtek_scramble,
	.poke = sim_poke_ram,
	.start = holtek_start,
	.write = holtek_write,
	.write_bit = holtek_write_bit,
	.broken_off = holtek_broken_off,
	.stop = holtek_stop,
	.drive = holtek_drive,
	.output = holtek_output,
	.describe = holtek_describe,
};
