// SPDX-License-Identifier: GPL-2.0-only
/*
 * ROHM's BU9796A and BU9795A, and the parts that copy their commands. Names in
 * capitals are those of the two data sheets.
 */
#include <linux/kernel.h>
#include <linux/math64.h>

#include "sim.h"

enum { ROHM_COMMAND, ROHM_DATA };

/* In MODESET */
#define DISPLAY_ON	0x08
#define HALF_BIAS	0x04
/* In ICSET */
#define ADDRESS_5	0x04
#define RESET		0x02
#define EXTERNAL_CLOCK	0x01
/* In APCTL */
#define APON		0x02
#define APOFF		0x01

static void rohm_reset(struct sim_chip *chip)
{
	chip->mode = 0;
	chip->display = 0x02;
	chip->ic = 0;
	chip->blink = 0;
	chip->pixels = 0;
	chip->pointer = 0;
}

/* The BU9796A has no address above 31, and ignores that bit. */
static u8 ic_bits(const struct sim_chip *chip)
{
	return chip->model->outputs > 32 ? ADDRESS_5 | EXTERNAL_CLOCK : EXTERNAL_CLOCK;
}

static void rohm_scramble(struct sim_chip *chip)
{
	sim_scramble_ram(chip);
	chip->mode = sim_random() & (DISPLAY_ON | HALF_BIAS);
	chip->display = sim_random() & 0x1f;
	chip->ic = sim_random() & ic_bits(chip);
	chip->blink = sim_random() & 3;
	chip->pixels = sim_random() & 3;
	chip->pointer = sim_random() % chip->model->outputs;
}

/* The power-on reset can be strapped off, and fails on a slow supply. */
static void rohm_power_on(struct sim_chip *chip, bool settled)
{
	rohm_scramble(chip);
	if (settled)
		rohm_reset(chip);

	sim_power_on_ram(chip, settled);
	chip->needs_reset = !settled;
	chip->awake = settled || chip->spi;
	chip->driven_until = 0;
}

static struct sim_drive rohm_drive(const struct sim_chip *chip)
{
	return (struct sim_drive) {
		.enabled = chip->mode & DISPLAY_ON,
		.backplanes = 4,
		.bias = chip->mode & HALF_BIAS ? 2 : 3,
		.blink_mhz = chip->blink ? 250 << chip->blink : 0,
	};
}

static u8 rohm_shown(const struct sim_chip *chip, u8 column)
{
	if (!(chip->mode & DISPLAY_ON) || chip->pixels & APOFF)
		return 0;

	return chip->blink ? column : column * 0x11;
}

static u8 rohm_output(const struct sim_chip *chip, unsigned int seg)
{
	return rohm_shown(chip, chip->pixels & APON ? 0xf : chip->ram[seg]);
}

static bool rohm_start(struct sim_chip *chip, bool read)
{
	if (read) {
		sim_forbid(chip, "read from a write-only chip");
		return false;
	}

	/* On I2C, the interface needs a STOP first, which ends this transfer. */
	if (!chip->awake) {
		chip->awake = true;
		return false;
	}

	if (chip->needs_reset && ktime_us_delta(ktime_get(), chip->powered_at) < 100)
		sim_forbid(chip, "addressed within 100 us of power-on");

	chip->phase = ROHM_COMMAND;
	chip->wrapped = false;

	return true;
}

static void rohm_set_mode(struct sim_chip *chip, u8 code)
{
	static const unsigned int frame_clocks[] = { 512, 576, 648, 768 };

	if (chip->mode & ~code & DISPLAY_ON && chip->ic & EXTERNAL_CLOCK && sim.clock_hz)
		chip->driven_until = ktime_add_ns(ktime_get(),
						  div_u64((u64)frame_clocks[chip->display >> 3] *
							  NSEC_PER_SEC, sim.clock_hz));

	chip->mode = code & (DISPLAY_ON | HALF_BIAS);
	chip->told = true;
}

static void rohm_point(struct sim_chip *chip, u8 code)
{
	chip->pointer = (chip->ic & ADDRESS_5) << 3 | code;
	if (chip->pointer >= chip->model->outputs) {
		sim_forbid(chip, "no column %u", chip->pointer);
		chip->pointer = 0;
	}
}

/* Without the bit that says whether a command or data comes next */
static void rohm_command(struct sim_chip *chip, u8 code)
{
	if ((code & 0x78) == 0x68 && code & RESET) {
		rohm_reset(chip);
		chip->needs_reset = false;
	} else if (chip->needs_reset) {
		sim_forbid(chip, "written before a reset");
	}

	if (code < 0x20) {
		rohm_point(chip, code);
		return;
	}

	if (code < 0x40)
		chip->display = code & 0x1f;
	else if (code < 0x60)
		rohm_set_mode(chip, code);
	else if ((code & 0x78) == 0x68)
		chip->ic = code & ic_bits(chip);
	else if ((code & 0x78) == 0x70)
		chip->blink = code & 3;
	else if ((code & 0x7c) == 0x7c)
		chip->pixels = code & 3;
	else
		sim_forbid(chip, "no command %#x", code);

	sim_look_all(chip);
	if (chip->told) {
		sim_check_drive(chip, chip->ic & EXTERNAL_CLOCK);
		sim_check_ram(chip, rohm_shown);
	}
}

/* The high bit of a nibble is COM0's. */
static void rohm_nibble(struct sim_chip *chip, u8 nibble)
{
	unsigned int seg = chip->pointer, com;

	if (chip->wrapped && !chip->model->wraps)
		sim_forbid(chip, "data past the last address");

	chip->ram[seg] = 0;
	for (com = 0; com < 4; com++)
		chip->ram[seg] |= !!(nibble & 8 >> com) << com;
	chip->garbage[seg] = 0;
	sim_look(chip, seg);

	chip->pointer = (seg + 1) % chip->model->outputs;
	chip->wrapped |= !chip->pointer;
}

static bool rohm_write(struct sim_chip *chip, u8 byte)
{
	if (chip->phase == ROHM_DATA) {
		rohm_nibble(chip, byte >> 4);
		rohm_nibble(chip, byte & 0xf);
	} else {
		rohm_command(chip, byte & 0x7f);
		chip->phase = byte & 0x80 ? ROHM_COMMAND : ROHM_DATA;
	}

	return true;
}

/* A byte that is broken off may have filled one address already. */
static void rohm_broken_off(struct sim_chip *chip)
{
	if (chip->phase == ROHM_DATA && sim_random() & 1)
		chip->pointer = (chip->pointer + 1) % chip->model->outputs;
}

static int rohm_describe(const struct sim_chip *chip, char *buf, size_t size)
{
	return scnprintf(buf, size, "control=%02x%02x%02x%02x%02x ram=%s", chip->mode,
			 chip->display, chip->ic, chip->blink, chip->pixels,
			 sim_hex(chip->ram, chip->model->outputs));
}

const struct sim_family sim_rohm_family = {
	.power_on = rohm_power_on,
	.reset = rohm_reset,
	.scramble = rohm_scramble,
	.poke = sim_poke_ram,
	.start = rohm_start,
	.write = rohm_write,
	.broken_off = rohm_broken_off,
	.drive = rohm_drive,
	.output = rohm_output,
	.describe = rohm_describe,
};
