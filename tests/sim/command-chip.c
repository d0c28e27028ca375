// SPDX-License-Identifier: GPL-2.0-only
/*
 * The PCA85276, its siblings and Belling's parts. Numbers in brackets are from
 * its data sheet.
 *
 * Each chip of a cascade follows every transfer with its own pointer and
 * subaddress counter, as the real ones do.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim.h"

enum { COMMAND, DATA, CONTROL, ONE_COMMAND, ONE_DATA, COMMANDS_ONLY };

/* Bits of sim_chip.untold: state that the host cannot know */
#define UNTOLD_MODE	0x01
#define UNTOLD_BANK	0x02
#define UNTOLD_BLINK	0x04
#define UNTOLD_POINTER	0x08
#define UNTOLD_COUNTER	0x10
#define UNTOLD_ALL	0x1f

/* [table 7] */
static unsigned int backplanes(const struct sim_chip *chip)
{
	return (chip->mode & 3) ?: 4;
}

static bool has_banks(const struct sim_chip *chip)
{
	return backplanes(chip) <= 2;
}

static bool is_enabled(const struct sim_chip *chip)
{
	return chip->mode & 8 && !chip->asleep;
}

/* The BL55028's data sheet does not say whether it counts subaddresses. */
static unsigned int subaddress_mask(const struct sim_chip *chip)
{
	if (chip->model->alone && sim.unstated & SIM_WRAPS)
		return 0;

	return (1 << chip->model->subaddress_bits) - 1;
}

static void cmd_reset(struct sim_chip *chip)
{
	chip->mode = 0;
	chip->bank = 0;
	chip->blink = 0;
	chip->pointer = 0;
	chip->counter = 0;
	chip->asleep = false;
}

static void cmd_scramble(struct sim_chip *chip)
{
	sim_scramble_ram(chip);
	chip->mode = sim_random() & (chip->model->low_power_bit ? 0x1f : 0xf);
	chip->bank = sim_random() & (chip->model->alone ? 0 : 3);
	chip->blink = sim_random() & 7;
	chip->pointer = sim_random() % chip->model->outputs;
	chip->counter = sim_random() & subaddress_mask(chip);
	chip->asleep = chip->model->sleep_command && sim_random() & 1;
}

/* No sibling's power-on reset clears the RAM, and the PCA85276 has none [7.4]. */
static void cmd_power_on(struct sim_chip *chip, bool settled)
{
	cmd_scramble(chip);
	if (settled || !chip->model->no_por)
		cmd_reset(chip);

	sim_power_on_ram(chip, settled);
	chip->untold = settled ? 0 : UNTOLD_ALL;
	if (chip->model->alone)
		chip->untold &= ~UNTOLD_BANK;
	chip->awake = settled || !chip->model->no_por;
}

static struct sim_drive cmd_drive(const struct sim_chip *chip)
{
	unsigned int code = chip->blink & 3;

	return (struct sim_drive) {
		.enabled = is_enabled(chip),
		.backplanes = backplanes(chip),
		.bias = chip->mode & 4 ? 2 : 3,
		.blink_mhz = code ? chip->model->blink_mhz >> (code - 1) : 0,
	};
}

/* What a column of RAM shows, as lit and while blinked [7.3.5, 7.1.5.1] */
static u8 shown(const struct sim_chip *chip, u8 column)
{
	unsigned int shift = has_banks(chip) && (chip->bank & 1) ? 2 : 0;
	u8 rows = (1 << backplanes(chip)) - 1;
	u8 lit = column >> shift & rows;

	if (!is_enabled(chip))
		return 0;
	if (!(chip->blink & 3))
		return lit * 0x11;
	if ((chip->blink & 4) && has_banks(chip))
		return lit | (column >> (2 - shift) & rows) << 4;

	return lit;
}

static u8 cmd_output(const struct sim_chip *chip, unsigned int seg)
{
	return shown(chip, chip->ram[seg]);
}

static bool cmd_start(struct sim_chip *chip, bool read)
{
	if (read) {
		sim_forbid(chip, "read from a write-only chip");
		return false;
	}

	/* Any transfer puts the interface in order, but is itself lost. */
	if (!chip->awake) {
		if (sim.can_send_empty && !chip->called)
			sim_forbid(chip, "addressed before the bus was initialised");
		chip->awake = true;
		return false;
	}

	if (chip->untold && !chip->model->no_por &&
	    ktime_us_delta(ktime_get(), chip->powered_at) < 1000)
		sim_forbid(chip, "addressed within 1 ms of power-on");

	chip->phase = chip->model->control_byte ? CONTROL : COMMAND;
	chip->wrapped = false;

	return true;
}

/* The host has changed what is on show. */
static void cmd_check_glass(struct sim_chip *chip)
{
	sim_look_all(chip);
	if (!chip->told || !(chip->mode & 8))
		return;

	sim_check_drive(chip, chip->on_clock);
	if (chip->untold & (UNTOLD_BANK | UNTOLD_BLINK))
		sim_forbid(chip, "enabled before bank and blink were set");

	sim_check_ram(chip, shown);
}

static void cmd_point(struct sim_chip *chip, u8 column)
{
	if (column >= chip->model->outputs)
		sim_forbid(chip, "no column %u", column);
	chip->pointer = column % chip->model->outputs;
	chip->untold &= ~UNTOLD_POINTER;
}

/* [table 5], without the continuation bit */
static void cmd_command(struct sim_chip *chip, u8 code)
{
	/* Any command wakes a BL55077. */
	if (chip->asleep) {
		chip->asleep = false;
		sim_look_all(chip);
	}

	if (code < 0x40) {
		cmd_point(chip, code);
		return;
	}

	if (chip->model->alone ? code == 0x60 : (code & ~subaddress_mask(chip)) == 0x60) {
		chip->counter = code & subaddress_mask(chip);
		chip->untold &= ~UNTOLD_COUNTER;
		return;
	}

	if ((code & 0x60) == 0x40) {
		chip->mode = code & (chip->model->low_power_bit ? 0x1f : 0xf);
		chip->untold &= ~UNTOLD_MODE;
		chip->told = true;
	} else if ((code & 0x78) == 0x68 && chip->model->sleep_command) {
		chip->asleep = code & 4;
	} else if ((code & 0x7c) == 0x78 && !chip->model->alone) {
		chip->bank = code & 3;
		chip->untold &= ~UNTOLD_BANK;
	} else if ((code & 0x78) == 0x70) {
		chip->blink = code & 7;
		chip->untold &= ~UNTOLD_BLINK;
	} else {
		sim_forbid(chip, "no command %#x", code);
	}

	cmd_check_glass(chip);
}

/* [7.3 to 7.3.4]. The chip that takes the last bit acknowledges. */
static bool cmd_data(struct sim_chip *chip, u8 byte)
{
	unsigned int row, first = has_banks(chip) && (chip->bank & 2) ? 2 : 0;
	unsigned int bit = 0x80;
	bool mine = false;

	if (chip->untold & ~UNTOLD_BLINK)
		sim_forbid(chip, "data with state %#x left to chance", chip->untold);
	if (chip->wrapped && chip->model->no_streaming)
		sim_forbid(chip, "data streamed on from one chip to the next");

	while (bit) {
		unsigned int seg = chip->pointer;

		mine = chip->counter == chip->subaddress;
		for (row = first; row < first + backplanes(chip) && bit; row++, bit >>= 1) {
			if (!mine)
				continue;
			chip->ram[seg] = (chip->ram[seg] & ~(1 << row)) | !!(byte & bit) << row;
			chip->garbage[seg] &= ~(1 << row);
		}
		if (mine)
			sim_look(chip, seg);

		if (++chip->pointer == chip->model->outputs) {
			chip->pointer = 0;
			chip->counter = (chip->counter + 1) & subaddress_mask(chip);
			chip->wrapped = true;
		}
	}

	return mine;
}

/* The PCF85134: bit 7 says that another control byte follows, bit 6 data. */
static void cmd_control(struct sim_chip *chip, u8 byte)
{
	if (byte & 0x3f)
		sim_forbid(chip, "no control byte %#x", byte);

	if (byte & 0x80)
		chip->phase = byte & 0x40 ? ONE_DATA : ONE_COMMAND;
	else
		chip->phase = byte & 0x40 ? DATA : COMMANDS_ONLY;
}

static bool cmd_write(struct sim_chip *chip, u8 byte)
{
	switch (chip->phase) {
	case CONTROL:
		cmd_control(chip, byte);
		return true;
	case COMMAND:
		cmd_command(chip, byte & 0x7f);
		if (!(byte & 0x80))
			chip->phase = DATA;
		return true;
	case ONE_COMMAND:
		chip->phase = CONTROL;
		fallthrough;
	case COMMANDS_ONLY:
		if (!(byte & 0x80))
			cmd_point(chip, byte);
		else if (!(byte & 0x40))
			sim_forbid(chip, "no command %#x", byte);
		else
			cmd_command(chip, byte & 0x7f);
		return true;
	case ONE_DATA:
		chip->phase = CONTROL;
		fallthrough;
	default:
		return cmd_data(chip, byte);
	}
}

/* [7.3.1] */
static void cmd_broken_off(struct sim_chip *chip)
{
	chip->pointer = sim_random() % chip->model->outputs;
	chip->untold |= UNTOLD_POINTER;
}

static int cmd_describe(const struct sim_chip *chip, char *buf, size_t size)
{
	return scnprintf(buf, size, "control=%02x%02x%02x ram=%s", chip->mode, chip->bank,
			 chip->blink, sim_hex(chip->ram, chip->model->outputs));
}

const struct sim_family sim_command_family = {
	.always_clocked = true, /* [7.2.2] */
	.power_on = cmd_power_on,
	.reset = cmd_reset,
	.scramble = cmd_scramble,
	.poke = sim_poke_ram,
	.start = cmd_start,
	.write = cmd_write,
	.broken_off = cmd_broken_off,
	.drive = cmd_drive,
	.output = cmd_output,
	.describe = cmd_describe,
};
