// SPDX-License-Identifier: GPL-2.0-only
/*
 * A PCA9554 GPIO expander on the I2C bus, for the kernel's own gpio-pca953x
 * driver. Its pin 0 drives the board's reset line. All pins have pull-ups.
 */
#include <linux/bits.h>

#include "sim.h"

enum { EXPANDER_INPUT, EXPANDER_OUTPUT, EXPANDER_POLARITY, EXPANDER_CONFIG, EXPANDER_REGISTERS };

static struct {
	u8 reg[EXPANDER_REGISTERS];
	unsigned int pointer;
} expander;

static void expander_write(unsigned int reg, u8 value)
{
	u8 levels;

	expander.reg[reg] = value;

	/* A 1 in the configuration register makes that pin an input. */
	levels = expander.reg[EXPANDER_OUTPUT] | expander.reg[EXPANDER_CONFIG];
	expander.reg[EXPANDER_INPUT] = levels ^ expander.reg[EXPANDER_POLARITY];
	sim_switch_locked(&sim.reset, "reset", !(levels & BIT(0)));
}

/* Put the expander on the bus, in its power-on state. */
void sim_add_expander(void)
{
	sim.has_expander = true;
	expander_write(EXPANDER_CONFIG, 0xff);
	expander_write(EXPANDER_OUTPUT, 0xff);
	expander_write(EXPANDER_POLARITY, 0);
}

/* The first byte of a write selects a register. The pointer does not advance. */
int sim_expander_message(bool read, u8 *buf, unsigned int len)
{
	struct wire wire;
	unsigned int i;

	wire_begin(&wire, false, SIM_EXPANDER_ADDRESS, 1 + len);
	wire_clock(&wire);

	for (i = 0; i < len && wire_clock(&wire); i++) {
		if (read)
			buf[i] = expander.reg[expander.pointer];
		else if (!i)
			expander.pointer = buf[i] % EXPANDER_REGISTERS;
		else
			expander_write(expander.pointer, buf[i]);
	}

	return wire_end(&wire);
}
