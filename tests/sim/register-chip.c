// SPDX-License-Identifier: GPL-2.0-only
/* The PCA8551 and its siblings. Numbers in brackets are its data sheet's. */
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim.h"

enum { ADDRESS_BYTE, WRITING, READING, IGNORING };

static unsigned int row_bytes(const struct sim_chip *chip)
{
	return (chip->model->outputs + 7) / 8;
}

static unsigned int last_register(const struct sim_chip *chip)
{
	return 3 + 4 * row_bytes(chip);
}

/* The bits that exist [table 4] */
static u8 real_bits(const struct sim_chip *chip, unsigned int reg)
{
	unsigned int rest = chip->model->outputs % 8;

	switch (reg) {
	case 0:
		return 0;
	case 1:
		return chip->model->ff_bits == 3 ? 0x1f : 0x0f;
	case 2:
		return 0x1f;
	case 3:
		return 0x07;
	default:
		return rest && (reg - 3) % row_bytes(chip) == 0 ? (1 << rest) - 1 : 0xff;
	}
}

static void reg_reset(struct sim_chip *chip)
{
	memset(chip->reg, 0, sizeof(chip->reg));
	chip->reg[1] = 0x04;
	chip->pointer = 0;
	chip->needs_reset = false;
}

static void reg_scramble(struct sim_chip *chip)
{
	unsigned int reg;

	for (reg = 0; reg <= last_register(chip); reg++)
		chip->reg[reg] = sim_random() & real_bits(chip, reg);
}

/* The power-on reset is strapped off, so nothing is defined [7.3.2]. */
static void reg_power_on(struct sim_chip *chip, bool settled)
{
	reg_reset(chip);
	chip->awake = settled;
	chip->needs_reset = !settled;
	if (!settled)
		reg_scramble(chip);
}

static void reg_poke(struct sim_chip *chip, unsigned int reg, u8 flip)
{
	if (reg <= last_register(chip))
		chip->reg[reg] ^= flip & real_bits(chip, reg);
}

/* The first access only supplies the clocks that the chip needs [15.1, 15.2]. */
static bool reg_start(struct sim_chip *chip, bool read)
{
	bool awake = chip->awake;

	chip->awake = true;
	chip->phase = !awake ? IGNORING : read ? READING : ADDRESS_BYTE;

	return awake;
}

static void reg_address(struct sim_chip *chip, u8 byte)
{
	chip->phase = chip->spi && (byte & 0x80) ? READING : WRITING;
	if (chip->spi)
		byte &= 0x7f;

	if (byte > last_register(chip)) {
		sim_forbid(chip, "no register %#x", byte);
		chip->phase = IGNORING;
		return;
	}

	chip->pointer = byte;
}

static void reg_store(struct sim_chip *chip, unsigned int reg, u8 byte)
{
	if (reg == 0) {
		if (byte == 0x2c) {
			reg_reset(chip);
			/* More needs a new START [7.3]. */
			chip->pointer = last_register(chip) + 1;
		} else if (byte) {
			sim_forbid(chip, "%#x in the reset register", byte);
		}
		return;
	}

	if (chip->needs_reset)
		sim_forbid(chip, "register %#x written before a reset", reg);
	if (reg <= 3 && (byte & ~real_bits(chip, reg)))
		sim_forbid(chip, "reserved bits set in register %#x", reg);
	if (reg == 1 && (byte & 1) && ((byte & 2) || chip->on_clock))
		sim_forbid(chip, "clock pin driven from both sides");

	chip->reg[reg] = byte & real_bits(chip, reg);

	if (reg == 2)
		chip->told = true;
	if (reg <= 2)
		sim_check_drive(chip, chip->reg[1] & 2);
}

static bool reg_write(struct sim_chip *chip, u8 byte)
{
	if (chip->phase == ADDRESS_BYTE) {
		reg_address(chip, byte);
	} else if (chip->phase == WRITING) {
		if (chip->pointer > last_register(chip))
			sim_forbid(chip, "data with no register to take it");
		else
			reg_store(chip, chip->pointer++, byte);
		sim_look_all(chip);
	}

	return true;
}

/* What the missing bits read as is not stated, so they are noise. */
static u8 reg_read(struct sim_chip *chip)
{
	unsigned int reg = chip->pointer;

	if (chip->phase != READING)
		return 0xff;

	if (reg > last_register(chip) || (reg == 0 && chip->model->reg0_write_only)) {
		sim_forbid(chip, "register %#x cannot be read", reg);
		return sim_random();
	}

	chip->pointer++;

	return chip->reg[reg] | (reg > 3 ? sim_random() & ~real_bits(chip, reg) : 0);
}

static void reg_broken_off(struct sim_chip *chip)
{
	chip->pointer = last_register(chip) + 1;
}

/* [tables 6 and 7] */
static struct sim_drive reg_drive(const struct sim_chip *chip)
{
	static const unsigned int backplanes[] = { 4, 3, 2, 1 };
	static const unsigned int blink_mhz[] = { 0, 500, 1000, 2000 };

	return (struct sim_drive) {
		.enabled = chip->reg[2] & 1,
		.backplanes = backplanes[chip->reg[2] >> 2 & 3],
		.bias = chip->reg[2] & 2 ? 2 : 3,
		.blink_mhz = blink_mhz[chip->reg[3] >> 1 & 3],
	};
}

/* [table 9] */
static u8 reg_output(const struct sim_chip *chip, unsigned int seg)
{
	struct sim_drive drive = reg_drive(chip);
	unsigned int com;
	u8 lit = 0;

	for (com = 0; drive.enabled && com < drive.backplanes; com++)
		lit |= (chip->reg[4 + com * row_bytes(chip) + seg / 8] >> seg % 8 & 1) << com;

	return drive.blink_mhz ? lit : lit * 0x11;
}

static int reg_describe(const struct sim_chip *chip, char *buf, size_t size)
{
	return scnprintf(buf, size, "control=%3phN ram=%*phN", chip->reg + 1,
			 last_register(chip) - 3, chip->reg + 4);
}

const struct sim_family sim_register_family = {
	.power_on = reg_power_on,
	.reset = reg_reset,
	.scramble = reg_scramble,
	.poke = reg_poke,
	.start = reg_start,
	.write = reg_write,
	.read = reg_read,
	.broken_off = reg_broken_off,
	.drive = reg_drive,
	.output = reg_output,
	.describe = reg_describe,
};
