// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek's HT1621 and HT1622, bit by bit. Names in capitals are those of their data sheets.
 *
 * The data sheets do not say what becomes of part of a nibble, or of data past
 * the last address, so sim.unstated picks one of two ways for each. Nor do they
 * say that the RAM can be written while the oscillator is off, so here it cannot.
 */
#include <linux/kernel.h>

#include "sim.h"

enum { HOLTEK_ID, HOLTEK_COMMAND, HOLTEK_ADDRESS, HOLTEK_DATA, HOLTEK_IGNORING };

/* Bits of sim_chip.running */
#define SYS_EN		0x01
#define LCD_ON		0x02

/* Values of sim_chip.source. On the HT1622, the last two are called RC 32K and EXT 32K. */
#define XTAL_32K	0x14
#define RC_256K		0x18
#define EXT_256K	0x1c

/* Bits of sim_chip.extras */
#define TIMER_EN	0x01
#define WDT_EN		0x02
#define TONE_ON		0x04
#define IRQ_EN		0x08
#define TEST		0x10

/* The low bits of the HT1621's BIAS & COM command are a b x c. */
static unsigned int holtek_backplanes(const struct sim_chip *chip)
{
	return chip->model->eight_backplanes ? 8 : 2 + (chip->mode >> 2);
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

static void ht1621_scramble(struct sim_chip *chip)
{
	sim_scramble_ram(chip);
	chip->running = sim_random() & (SYS_EN | LCD_ON);
	chip->source = XTAL_32K + sim_random() % 3 * 4;
	chip->extras = sim_random() & 0x1f;
	chip->mode = sim_random() % 3 << 2 | (sim_random() & 1);
}

/* The HT1622 has no crystal oscillator, and its bias and duty are fixed. */
static void ht1622_scramble(struct sim_chip *chip)
{
	ht1621_scramble(chip);
	chip->source = sim_random() & 1 ? RC_256K : EXT_256K;
	chip->mode = 0;
}

/* Both data sheets warn that the power-on reset may fail. */
static void holtek_power_on(struct sim_chip *chip, bool settled)
{
	chip->model->family->scramble(chip);
	if (settled)
		holtek_reset(chip);

	sim_power_on_ram(chip, settled);
}

static struct sim_drive holtek_drive(const struct sim_chip *chip)
{
	return (struct sim_drive) {
		.enabled = holtek_is_enabled(chip),
		.backplanes = holtek_backplanes(chip),
		.bias = chip->model->eight_backplanes ? 4 : 2 + (chip->mode & 1),
	};
}

/* What test mode shows is not documented. */
static u8 holtek_shown(const struct sim_chip *chip, u8 column)
{
	if (!holtek_is_enabled(chip) || chip->extras & TEST)
		return 0;

	return (column & ((1 << holtek_backplanes(chip)) - 1)) * 0x11;
}

static u8 holtek_output(const struct sim_chip *chip, unsigned int nibble)
{
	return holtek_shown(chip, chip->ram[nibble]);
}

static bool holtek_start(struct sim_chip *chip, bool read)
{
	sim_time_edge(chip, SIM_SELECT, ktime_get());

	chip->phase = HOLTEK_ID;
	chip->shift = 0;
	chip->bits = 0;

	return true;
}

static void set_bits(u8 *byte, u8 bits, bool on)
{
	*byte = on ? *byte | bits : *byte & ~bits;
}

static void ht1621_command(struct sim_chip *chip, u8 code)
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
}

/* Handle the commands that differ from the HT1621's, and pass the others on. */
static void ht1622_command(struct sim_chip *chip, u8 code)
{
	switch (code) {
	case 0x00: /* SYS DIS is "invalid" while the external clock is selected. */
		if (chip->source != EXT_256K)
			chip->running = 0;
		break;
	case 0x40 ... 0x6f: /* TONE 4K and TONE 2K also start the tone. */
		chip->extras |= TONE_ON;
		break;
	case 0x01 ... 0x08:
	case 0x0d:
	case 0x0f:
	case 0x18 ... 0x1f:
	case 0x80 ... 0xa7:
	case 0xb0 ... 0xb7:
	case 0xe3:
		ht1621_command(chip, code);
		break;
	default:
		sim_forbid(chip, "no command %#x", code);
	}
}

static void holtek_command(struct sim_chip *chip, u8 code)
{
	if (chip->model->family == &sim_ht1622_family)
		ht1622_command(chip, code);
	else
		ht1621_command(chip, code);

	sim_look_all(chip);
	if (chip->told) {
		sim_check_drive(chip, chip->source != RC_256K);
		sim_check_ram(chip, holtek_shown);
	}
}

/* Store the bits that have come of a nibble. The first is COM0's, or COM4's. */
static void holtek_store(struct sim_chip *chip)
{
	unsigned int com, nibble = chip->pointer;

	if (sim.unstated & SIM_WRAPS)
		nibble %= sim_nibbles(chip);
	if (nibble >= sim_nibbles(chip) || !is_clocked(chip))
		return;

	for (com = 0; com < chip->bits; com++) {
		set_bits(&chip->ram[nibble], 1 << com, chip->shift >> (chip->bits - 1 - com) & 1);
		chip->garbage[nibble] &= ~(1 << com);
	}
	sim_look(chip, nibble);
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
		if (chip->shift >= sim_nibbles(chip))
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
	sim_time_edge(chip, SIM_DESELECT, ktime_get());

	if (chip->phase == HOLTEK_COMMAND && chip->bits)
		sim_forbid(chip, "part of a command");
}

static int holtek_describe(const struct sim_chip *chip, char *buf, size_t size)
{
	return scnprintf(buf, size, "control=%02x%02x%02x%02x ram=%s", chip->running, chip->mode,
			 chip->source, chip->extras, sim_hex(chip->ram, sim_nibbles(chip)));
}

const struct sim_family sim_ht1621_family = {
	.clock_may_idle_high = true,
	.power_on = holtek_power_on,
	.reset = holtek_reset,
	.scramble = ht1621_scramble,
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

const struct sim_family sim_ht1622_family = {
	.clock_may_idle_high = true,
	.power_on = holtek_power_on,
	.reset = holtek_reset,
	.scramble = ht1622_scramble,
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
