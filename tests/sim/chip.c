// SPDX-License-Identifier: GPL-2.0-only
/* What all simulated chips share: the parts, the glass and the log */
#include <linux/hex.h>
#include <linux/kernel.h>
#include <linux/printk.h>
#include <linux/string.h>

#include "sim.h"

#define REGISTERS	(&sim_register_family)
#define COMMANDS	(&sim_command_family)
#define ROHM		(&sim_rohm_family)
#define HT1621		(&sim_ht1621_family)
#define HT1622		(&sim_ht1622_family)
#define HT16C22		(&sim_ht16c22_family)
#define LC75823		(&sim_lc75823_family)

/* NXP's register chips want SCL low for 150 ns. */
#define NXP_SPI		.spi_hz = 3333333
/* Holtek's want WR high and low for 3.34 us each. */
#define HOLTEK_SPI	.spi_hz = 149700
/* The power-on reset of the HT1622 and the HT16C22 */
#define HOLTEK_POR	.power_on_us = 1000, .power_off_ms = 20
#define LIKE_PCF8576	.low_power_bit = true, .drives_from_vdd = true

/*
 * After a command chip's outputs come the bits of its subaddress and its
 * fastest blink on its own oscillator, which is nominal where not known.
 */
static const struct sim_model sim_models[] = {
	{ "pca8551", REGISTERS, 36, NXP_SPI, .ff_bits = 3 },
	{ "pca8553", REGISTERS, 40, NXP_SPI, .ff_bits = 3 },
	{ "pca8561", REGISTERS, 18, NXP_SPI, .ff_bits = 3, .reg0_write_only = true },
	{ "pcf8551", REGISTERS, 36, NXP_SPI, .ff_bits = 2 },
	{ "pcf8553", REGISTERS, 40, NXP_SPI, .ff_bits = 2 },
	{ "pca85276", COMMANDS, 40, 2, 6250, .no_por = true },
	{ "pca85262", COMMANDS, 32, 2, 2000, .no_por = true, .no_streaming = true },
	{ "pcf85176", COMMANDS, 40, 3, 2409 },
	{ "pca85176", COMMANDS, 40, 3, 2000 },
	{ "pcf8576d", COMMANDS, 40, 3, 2409 },
	{ "pcf8576e", COMMANDS, 40, 3, 2409 },
	{ "pca8576f", COMMANDS, 40, 3, 6250 },
	{ "pcf8562", COMMANDS, 32, 3, 2000, .no_streaming = true },
	{ "pcf85162", COMMANDS, 32, 3, 2000, .no_streaming = true },
	{ "pca85162", COMMANDS, 32, 3, 2000, .no_streaming = true },
	{ "pcf8566", COMMANDS, 24, 3, 2000, LIKE_PCF8576 },
	{ "pcf8576", COMMANDS, 40, 3, 2000, LIKE_PCF8576 },
	{ "pcf8576c", COMMANDS, 40, 3, 2000, LIKE_PCF8576 },
	{ "pca8576c", COMMANDS, 40, 3, 2000, LIKE_PCF8576 },
	{ "pcf85134", COMMANDS, 60, 3, 2562, .control_byte = true, .no_streaming = true },
	{ "pca85134", COMMANDS, 60, 3, 2562, .control_byte = true, .no_streaming = true },
	{ "pcf8534a", COMMANDS, 60, 3, 2000, .control_byte = true, .no_streaming = true },
	{ "pca8534a", COMMANDS, 60, 3, 2000, .control_byte = true, .no_streaming = true },
	{ "pcf8533", COMMANDS, 80, 3, 2000, .control_byte = true, .no_streaming = true },
	{ "pcf85133", COMMANDS, 80, 3, 2000, .control_byte = true, .no_streaming = true },
	{ "pca85133", COMMANDS, 80, 3, 2000, .control_byte = true, .no_streaming = true },
	{ "pca85233", COMMANDS, 80, 3, 2000, .control_byte = true, .no_streaming = true },
	{ "bl55077", COMMANDS, 40, 3, 2000, LIKE_PCF8576, .no_streaming = true,
	  .sleep_command = true },
	{ "bl55066", COMMANDS, 24, 3, 2000, LIKE_PCF8576 },
	{ "bl55028", COMMANDS, 19, 3, 2000, LIKE_PCF8576, .alone = true },
	{ "bu9796a", ROHM, 20, .wraps = true, .drives_from_vdd = true },
	{ "bu9795a", ROHM, 35, .wraps = true, .drives_from_vdd = true, .spi_hz = 2500000 },
	{ "bu9792a", ROHM, 36, .drives_from_vdd = true },
	{ "aip31620e", ROHM, 36, .drives_from_vdd = true },
	{ "gnv1792s", ROHM, 36, .drives_from_vdd = true },
	{ "ht1621", HT1621, 32, HOLTEK_SPI, .timing = sim_ht1621_timing },
	{ "tm1621", HT1621, 32, HOLTEK_SPI, .timing = sim_ht1621_timing },
	{ "ht1622", HT1622, 32, HOLTEK_SPI, HOLTEK_POR, .timing = sim_ht1622_timing,
	  .spi_min_hz = 4000, .eight_backplanes = true },
	{ "ht16c22", HT16C22, 44, HOLTEK_POR, .timing = sim_ht16c22_timing },
	{ "lc75823", LC75823, 52, .timing = sim_lc75823_timing },
	{ "sc75823", LC75823, 52, .timing = sim_lc75823_timing },
};

const struct sim_model *sim_find_model(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sim_models); i++)
		if (!strcmp(name, sim_models[i].name))
			return &sim_models[i];

	return NULL;
}

/*
 * Return the size of a chip's RAM and picture, in groups of four elements.
 *
 * A SEG output has one group, or two on a chip with eight backplanes: COM0 to
 * COM3, and then COM4 to COM7. The picture has a byte for each group. Its low
 * four bits are the lit elements, and its high four bits are the elements that
 * stay lit in the off phase of blinking.
 */
unsigned int sim_nibbles(const struct sim_chip *chip)
{
	return chip->model->outputs * (chip->model->eight_backplanes ? 2 : 1);
}

u8 sim_random(void)
{
	return prandom_u32_state(&sim.random);
}

/* Up to SIM_NIBBLES bytes in hexadecimal, which is more than %ph takes. */
const char *sim_hex(const u8 *bytes, unsigned int len)
{
	static char text[2 * SIM_NIBBLES + 1];

	*bin2hex(text, bytes, len) = '\0';

	return text;
}

/* Append to the log; when it is full, the older half goes. */
void sim_log(const char *fmt, ...)
{
	va_list args;

	if (!sim.logging)
		return;

	if (sim.log_len > SIM_LOG_SIZE - 1024) {
		sim.log_len -= SIM_LOG_SIZE / 2;
		memmove(sim.log, sim.log + SIM_LOG_SIZE / 2, sim.log_len);
	}

	va_start(args, fmt);
	sim.log_len += vscnprintf(sim.log + sim.log_len, SIM_LOG_SIZE - sim.log_len,
				  fmt, args);
	va_end(args);
}

/* The host did something that a data sheet rules out. */
void sim_forbid(const struct sim_chip *chip, const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	unsigned int i = 0;
	va_list args;

	while (i < SIM_OFFENCES - 1 && sim.offences[i] && sim.offences[i] != fmt)
		i++;
	sim.offences[i] = fmt;

	if (++sim.forbidden > 10)
		return;

	va_start(args, fmt);
	vaf.va = &args;
	pr_err("sim: forbidden: %s: %pV\n", chip ? chip->model->name : "bus", &vaf);
	va_end(args);
}

/* Update one byte of the picture, and note which elements have changed. */
void sim_look(struct sim_chip *chip, unsigned int nibble)
{
	u8 now = chip->powered ? chip->model->family->output(chip, nibble) : 0;
	u8 change = now ^ chip->glass[nibble];

	chip->twice[nibble] |= chip->once[nibble] & change;
	chip->once[nibble] |= change;
	chip->glass[nibble] = now;
}

void sim_look_all(struct sim_chip *chip)
{
	unsigned int nibble;

	for (nibble = 0; nibble < sim_nibbles(chip); nibble++)
		sim_look(chip, nibble);
}

/* Add the chip's picture to the history, if the picture has changed. */
void sim_record(struct sim_chip *chip)
{
	struct sim_picture *picture;

	if (!sim.recording || !memcmp(chip->recorded, chip->glass, SIM_NIBBLES))
		return;

	picture = &sim.history[sim.pictures++ % SIM_HISTORY];
	picture->us = ktime_to_us(ktime_get());
	picture->chip = chip - sim.chip;
	memcpy(picture->glass, chip->glass, SIM_NIBBLES);
	memcpy(chip->recorded, chip->glass, SIM_NIBBLES);
}

void sim_power(struct sim_chip *chip, bool on, bool settled)
{
	chip->powered = on;
	chip->powered_at = settled ? 0 : ktime_get();
	chip->told = false;
	chip->called = false;
	chip->model->family->power_on(chip, settled);
	sim_look_all(chip);
}

void sim_scramble_ram(struct sim_chip *chip)
{
	unsigned int nibble;

	for (nibble = 0; nibble < sim_nibbles(chip); nibble++)
		chip->ram[nibble] = sim_random() & 0xf;
}

/* After sim_scramble_ram(): power-on leaves the RAM undefined. */
void sim_power_on_ram(struct sim_chip *chip, bool settled)
{
	if (settled)
		memset(chip->ram, 0, sizeof(chip->ram));

	memset(chip->garbage, settled ? 0 : 0xf, sizeof(chip->garbage));
}

void sim_poke_ram(struct sim_chip *chip, unsigned int nibble, u8 flip)
{
	if (nibble < sim_nibbles(chip))
		chip->ram[nibble] ^= flip & 0xf;
}

/* The host must not show RAM that it has not written since power-on. */
void sim_check_ram(struct sim_chip *chip, u8 (*shown)(const struct sim_chip *chip, u8 column))
{
	unsigned int nibble;

	for (nibble = 0; nibble < sim_nibbles(chip); nibble++) {
		if (shown(chip, chip->garbage[nibble])) {
			sim_forbid(chip, "undefined RAM on show in nibble %u", nibble);
			return;
		}
	}
}

static bool sim_has_vlcd(const struct sim_chip *chip)
{
	if (chip->vlcd)
		return *chip->vlcd;

	return sim.vdd || !chip->on_supplies || !chip->model->family->internal_vlcd;
}

/* Once the host has enabled the glass, it must keep it supplied. */
void sim_check_drive(struct sim_chip *chip, bool needs_clock)
{
	if (!chip->powered || !chip->told || !chip->model->family->drive(chip).enabled)
		return;

	if (chip->on_supplies && !(sim.vdd && sim_has_vlcd(chip)))
		sim_forbid(chip, "enabled without its supplies");
	if (needs_clock && !(chip->on_clock && sim.clock) && sim_has_vlcd(chip))
		sim_forbid(chip, "enabled without a clock");
}

/*
 * The host has stopped the clock. A glass that is driven gets DC from now on,
 * whoever enabled it, and whether or not the chip still answers.
 */
void sim_check_clock_stop(struct sim_chip *chip)
{
	const struct sim_family *family = chip->model->family;
	bool driven = family->drive(chip).enabled || ktime_before(ktime_get(), chip->driven_until);

	if (!chip->on_clock || !chip->powered)
		return;

	if (driven && (sim_has_vlcd(chip) || chip->model->drives_from_vdd))
		sim_forbid(chip, "clock stopped under driven glass");
	else if (family->always_clocked && sim_has_vlcd(chip))
		sim_forbid(chip, "clock stopped under a disabled chip that has VLCD");
}

/* The host has switched VDD on. */
void sim_check_vdd_start(struct sim_chip *chip)
{
	s64 ms = ktime_ms_delta(ktime_get(), sim.vdd_off_at);

	if (chip->on_supplies && ms < chip->model->power_off_ms)
		sim_forbid(chip, "VDD is off for only %lld ms", ms);
}

/* The host has switched VDD off. */
void sim_check_vdd_stop(struct sim_chip *chip)
{
	if (chip->on_supplies && sim_has_vlcd(chip))
		sim_forbid(chip, "VLCD without VDD");
}
