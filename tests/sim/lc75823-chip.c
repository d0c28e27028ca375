// SPDX-License-Identifier: GPL-2.0-only
/*
 * The LC75823, from revision 1.2 of the data sheet of Silan's copy, the SC75823.
 * Names in capitals are those of the data sheet. ccb.c decodes the pins. The INH pin
 * is not modelled, because the driver leaves that pin to the board.
 *
 * After the address, a transfer has the display bits D1 to D156, and then DR, SC,
 * BU and an unused bit. They enter a shift register, which is latched when CE falls.
 *
 * The data sheet allows a shorter transfer, which omits the first SEG outputs if
 * they are unused. It does not say what those outputs show, so here they get
 * random data. A transfer that is cut short is latched in the same way.
 */
#include <linux/bitmap.h>
#include <linux/kernel.h>

#include "sim.h"

enum { LC75823_IGNORING, LC75823_IN_ADDRESS, LC75823_IN_DATA, LC75823_CUT_SHORT };

#define LC75823_ADDRESS		0x41
#define LC75823_BACKPLANES	3
#define LC75823_CONTROL_BITS	4

/* Bits of sim_chip.mode. They have the same places in the shift register. */
#define LC75823_DR		0x08	/* 1/3 bias instead of 1/2 */
#define LC75823_SC		0x04	/* All segments are off. */
#define LC75823_BU		0x02	/* Power-saving mode */
#define LC75823_MODE_BITS	(LC75823_DR | LC75823_SC | LC75823_BU)

/* The chip has no reset. As a disturbance, this turns the display off like other resets. */
static void lc75823_reset(struct sim_chip *chip)
{
	chip->mode = LC75823_SC | LC75823_BU;
}

static void lc75823_poke(struct sim_chip *chip, unsigned int seg, u8 flip)
{
	sim_poke_ram(chip, seg, flip & GENMASK(LC75823_BACKPLANES - 1, 0));
}

static void lc75823_scramble(struct sim_chip *chip)
{
	unsigned int seg;

	for (seg = 0; seg < chip->model->outputs; seg++)
		lc75823_poke(chip, seg, sim_random());
	chip->mode = sim_random() & LC75823_MODE_BITS;
}

/* The display data and the control bits are all undefined at power-on. */
static void lc75823_power_on(struct sim_chip *chip, bool settled)
{
	lc75823_scramble(chip);
	if (settled)
		lc75823_reset(chip);

	sim_power_on_ram(chip, settled);
	chip->phase = LC75823_IGNORING;
}

static struct sim_drive lc75823_drive(const struct sim_chip *chip)
{
	return (struct sim_drive) {
		.enabled = !(chip->mode & (LC75823_SC | LC75823_BU)),
		.backplanes = LC75823_BACKPLANES,
		.bias = chip->mode & LC75823_DR ? 3 : 2,
	};
}

static u8 lc75823_output(const struct sim_chip *chip, unsigned int seg)
{
	return lc75823_drive(chip).enabled ? chip->ram[seg] * 0x11 : 0;
}

static bool lc75823_start(struct sim_chip *chip, bool read)
{
	chip->phase = LC75823_IN_ADDRESS;
	chip->shift = 0;
	chip->bits = 0;
	prandom_bytes_state(&sim.random, chip->shifted, sizeof(chip->shifted));

	return true;
}

static void lc75823_write_bit(struct sim_chip *chip, bool bit)
{
	if (chip->phase == LC75823_IN_DATA) {
		bitmap_shift_left(chip->shifted, chip->shifted, 1, SIM_LC75823_BITS);
		chip->shifted[0] |= bit;
		chip->bits++;
	} else if (chip->phase == LC75823_IN_ADDRESS) {
		chip->shift |= bit << chip->bits;
		if (++chip->bits < 8)
			return;

		chip->bits = 0;
		chip->phase = LC75823_IN_DATA;
		if (chip->shift != LC75823_ADDRESS) {
			/* The simulated board has no other CCB device that it could be for. */
			sim_forbid(chip, "wrong CCB address %#x", chip->shift);
			chip->phase = LC75823_IGNORING;
		}
	}
}

static bool lc75823_write(struct sim_chip *chip, u8 byte)
{
	unsigned int bit;

	for (bit = 0; bit < 8; bit++)
		lc75823_write_bit(chip, byte >> bit & 1);

	return true;
}

static void lc75823_broken_off(struct sim_chip *chip)
{
	if (chip->phase == LC75823_IN_DATA)
		chip->phase = LC75823_CUT_SHORT;
}

/* The data sheet only shows transfers of the control bits and up to 52 whole SEG outputs. */
static bool lc75823_length_is_valid(unsigned int bits)
{
	return bits >= LC75823_CONTROL_BITS && bits <= SIM_LC75823_BITS &&
	       (bits - LC75823_CONTROL_BITS) % LC75823_BACKPLANES == 0;
}

static void lc75823_stop(struct sim_chip *chip)
{
	unsigned int com, seg = chip->model->outputs, at = LC75823_CONTROL_BITS;

	if (chip->phase != LC75823_IN_DATA && chip->phase != LC75823_CUT_SHORT)
		return;

	if (chip->phase == LC75823_IN_DATA && !lc75823_length_is_valid(chip->bits))
		sim_forbid(chip, "transfer of %u bits", chip->bits);

	/* Go from the newest bit to the oldest. D156 is COM1 of S52, and D1 is COM3 of S1. */
	chip->mode = chip->shifted[0] & LC75823_MODE_BITS;
	while (seg--) {
		chip->ram[seg] = 0;
		for (com = 0; com < LC75823_BACKPLANES; com++)
			chip->ram[seg] |= test_bit(at++, chip->shifted) << com;
	}

	chip->told = true;
	sim_look_all(chip);
}

static int lc75823_describe(const struct sim_chip *chip, char *buf, size_t size)
{
	return scnprintf(buf, size, "control=%02x%02x%02x ram=%s", !!(chip->mode & LC75823_DR),
			 !!(chip->mode & LC75823_SC), !!(chip->mode & LC75823_BU),
			 sim_hex(chip->ram, chip->model->outputs));
}

const struct sim_family sim_lc75823_family = {
	.internal_vlcd = true,
	.power_on = lc75823_power_on,
	.reset = lc75823_reset,
	.scramble = lc75823_scramble,
	.poke = lc75823_poke,
	.pin_changed = sim_ccb_pin_changed,
	.start = lc75823_start,
	.write = lc75823_write,
	.write_bit = lc75823_write_bit,
	.broken_off = lc75823_broken_off,
	.stop = lc75823_stop,
	.drive = lc75823_drive,
	.output = lc75823_output,
	.describe = lc75823_describe,
};
