// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek's HT16C22 in its 52-pin package, from revision 1.60 of the data sheet.
 * Names in capitals are those of the data sheet.
 *
 * The first byte of a write is either a command or a RAM address. Each byte of
 * RAM holds two SEG outputs, with the even one in the low nibble.
 *
 * The 1 us between the edges of VDD and VLCD is not checked, because switching
 * a simulated supply takes longer than that.
 */
#include <linux/kernel.h>

#include "sim.h"

enum { HT16C22_FIRST_BYTE, HT16C22_DATA, HT16C22_AFTER_COMMAND, HT16C22_FINISHED };

#define HT16C22_ADDRESS		0x3f
#define HT16C22_RAM_BYTES	22
/* This SEG output shares its pin with VLCD. */
#define HT16C22_SHARED_SEG	43

/* Bits of the mode command */
#define HT16C22_F		0x10	/* 160 Hz instead of 80 Hz */
#define HT16C22_S		0x08	/* The oscillator runs. */
#define HT16C22_E		0x04	/* The display is on. */
#define HT16C22_M0		0x01	/* 1/2 bias instead of 1/3 */
#define HT16C22_MODE_BITS	(HT16C22_F | HT16C22_S | HT16C22_E | HT16C22_M0)

/* Bits of the voltage command */
#define HT16C22_DE		0x20	/* The shared pin is a SEG output instead of VLCD. */
#define HT16C22_VE		0x10	/* The internal voltage adjustment is on. */
#define HT16C22_DA		0x0f	/* The voltage step; 0 is the highest voltage. */

static void ht16c22_reset(struct sim_chip *chip)
{
	chip->mode = 0;
	chip->blink = 0;
	chip->voltage = HT16C22_DE | HT16C22_VE;
	chip->pointer = 0;
	chip->pointer_unknown = false;
}

static void ht16c22_scramble(struct sim_chip *chip)
{
	sim_scramble_ram(chip);
	chip->mode = sim_random() & HT16C22_MODE_BITS;
	chip->blink = sim_random() & 3;
	chip->voltage = sim_random() & (HT16C22_DE | HT16C22_VE | HT16C22_DA);
	chip->pointer = sim_random() % HT16C22_RAM_BYTES;
}

/* The data sheet does not say that the power-on reset clears the RAM, so here it does not. */
static void ht16c22_power_on(struct sim_chip *chip, bool settled)
{
	ht16c22_reset(chip);
	sim_scramble_ram(chip);
	sim_power_on_ram(chip, settled);
}

static struct sim_drive ht16c22_drive(const struct sim_chip *chip)
{
	return (struct sim_drive) {
		.enabled = chip->mode & HT16C22_S && chip->mode & HT16C22_E,
		.backplanes = 4,
		.bias = chip->mode & HT16C22_M0 ? 2 : 3,
		.blink_mhz = chip->blink ? 4000 >> chip->blink : 0,
	};
}

static u8 ht16c22_shown(const struct sim_chip *chip, u8 column)
{
	if (!ht16c22_drive(chip).enabled)
		return 0;

	return chip->blink ? column : column * 0x11;
}

static u8 ht16c22_output(const struct sim_chip *chip, unsigned int seg)
{
	if (seg == HT16C22_SHARED_SEG && !(chip->voltage & HT16C22_DE))
		return 0;

	return ht16c22_shown(chip, chip->ram[seg]);
}

static bool ht16c22_start(struct sim_chip *chip, bool read)
{
	if (chip->address != HT16C22_ADDRESS)
		return false;

	if (read && chip->pointer_unknown)
		sim_forbid(chip, "read while the address pointer is undefined");

	chip->phase = HT16C22_FIRST_BYTE;

	return true;
}

/*
 * Check the voltage setting of a board that supplies the shared pin. The pin
 * starts as a SEG output, so the host has until it enables the display.
 */
static void ht16c22_check_vlcd_pin(struct sim_chip *chip)
{
	if (!chip->vlcd || !ht16c22_drive(chip).enabled)
		return;

	if (chip->voltage & (HT16C22_DE | HT16C22_VE))
		sim_forbid(chip, "VLCD pin driven from both sides");
	else if (chip->vlcd == &sim.vdd && chip->voltage & HT16C22_DA)
		sim_forbid(chip, "voltage follower enabled while VLCD is tied to VDD");
}

static void ht16c22_command(struct sim_chip *chip, u8 code)
{
	if ((code & ~HT16C22_MODE_BITS) == 0x80) {
		chip->mode = code & HT16C22_MODE_BITS;
		chip->told = true;
	} else if ((code & 0xfc) == 0xc0) {
		chip->blink = code & 3;
	} else if ((code & 0xc0) == 0x40) {
		chip->voltage = code & 0x3f;
	} else {
		sim_forbid(chip, "no command or address %#x", code);
	}

	/* The data sheet does not say that the address pointer survives a command. */
	chip->pointer_unknown = true;

	sim_look_all(chip);
	if (chip->told) {
		sim_check_drive(chip, false);
		sim_check_ram(chip, ht16c22_shown);
		ht16c22_check_vlcd_pin(chip);
	}
}

static void ht16c22_store(struct sim_chip *chip, unsigned int seg, u8 nibble)
{
	chip->ram[seg] = nibble;
	chip->garbage[seg] = 0;
	sim_look(chip, seg);
}

static bool ht16c22_write(struct sim_chip *chip, u8 byte)
{
	switch (chip->phase) {
	case HT16C22_FIRST_BYTE:
		if (byte < HT16C22_RAM_BYTES) {
			chip->pointer = byte;
			chip->pointer_unknown = false;
			chip->phase = HT16C22_DATA;
		} else {
			ht16c22_command(chip, byte);
			chip->phase = HT16C22_AFTER_COMMAND;
		}
		break;
	case HT16C22_DATA:
		ht16c22_store(chip, 2 * chip->pointer, byte & 0xf);
		ht16c22_store(chip, 2 * chip->pointer + 1, byte >> 4);
		chip->pointer = (chip->pointer + 1) % HT16C22_RAM_BYTES;
		break;
	case HT16C22_AFTER_COMMAND:
		/* The data sheet says that this byte is ignored, but not what a third does. */
		chip->phase = HT16C22_FINISHED;
		break;
	default:
		sim_forbid(chip, "more than one byte after a command");
	}

	return true;
}

/*
 * The pointer only advances when the host acknowledges a byte, and the host does
 * not acknowledge the last byte. So advance before each byte except the first.
 */
static u8 ht16c22_read(struct sim_chip *chip)
{
	if (chip->phase == HT16C22_DATA)
		chip->pointer = (chip->pointer + 1) % HT16C22_RAM_BYTES;
	chip->phase = HT16C22_DATA;

	return chip->ram[2 * chip->pointer] | chip->ram[2 * chip->pointer + 1] << 4;
}

/* After a failed transfer, the host cannot know how many bytes have arrived. */
static void ht16c22_broken_off(struct sim_chip *chip)
{
	chip->pointer = sim_random() % HT16C22_RAM_BYTES;
	chip->pointer_unknown = true;
}

static int ht16c22_describe(const struct sim_chip *chip, char *buf, size_t size)
{
	return scnprintf(buf, size, "control=%02x%02x%02x%02x ram=%s", chip->mode, chip->blink,
			 chip->voltage & HT16C22_DA, chip->voltage & ~HT16C22_DA,
			 sim_hex(chip->ram, chip->model->outputs));
}

const struct sim_family sim_ht16c22_family = {
	.internal_vlcd = true,
	.power_on = ht16c22_power_on,
	.reset = ht16c22_reset,
	.scramble = ht16c22_scramble,
	.poke = sim_poke_ram,
	.start = ht16c22_start,
	.write = ht16c22_write,
	.read = ht16c22_read,
	.broken_off = ht16c22_broken_off,
	.drive = ht16c22_drive,
	.output = ht16c22_output,
	.describe = ht16c22_describe,
};
