// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sanyo's three-wire bus, CCB, as a chip on GPIO lines sees it.
 *
 * The chip samples DI at each rising edge of CL. The last eight bits before CE
 * rises are an address, and the bits while CE is high are data. This file turns
 * both into one transfer, whose first byte is the address. The first bit of each
 * byte is the least significant one.
 */
#include <linux/kernel.h>

#include "sim.h"

static void ccb_send_byte(struct sim_ccb *ccb)
{
	if (wire_clock(&ccb->wire))
		wire_write(&ccb->wire, ccb->byte);

	ccb->byte = 0;
	ccb->bits = 0;
}

static void ccb_select(struct sim_chip *chip, bool cl)
{
	struct sim_ccb *ccb = &chip->ccb;

	ccb->open = true;
	ccb->idle_level = cl;
	wire_begin(&ccb->wire, true, chip->address, UINT_MAX);
	wire_start(&ccb->wire, false);
	ccb_send_byte(ccb);
}

static void ccb_deselect(struct sim_chip *chip, bool cl)
{
	struct sim_ccb *ccb = &chip->ccb;
	unsigned int bit;

	/* CL may rest low or high, but the data sheet shows no mixture of the two. */
	if (cl != ccb->idle_level)
		sim_forbid(chip, "CL has different levels when CE rises and falls");

	/* An incomplete last byte counts as a byte, but is not in the log. */
	if (ccb->bits && wire_clock(&ccb->wire) && ccb->wire.chips)
		for (bit = 8 - ccb->bits; bit < 8; bit++)
			chip->model->family->write_bit(chip, ccb->byte >> bit & 1);

	wire_end(&ccb->wire);

	/* The data sheet does not say that the chip remembers the address. */
	*ccb = (struct sim_ccb) {};
}

/* Handle a change of @pin. @levels has the new levels of all three pins. */
void sim_ccb_pin_changed(struct sim_chip *chip, enum sim_pin pin, const bool *levels)
{
	static const enum sim_edge edges[SIM_PINS][2] = {
		[SIM_PIN_SELECT] = { SIM_DESELECT, SIM_SELECT },
		[SIM_PIN_CLOCK] = { SIM_CLOCK_FALLS, SIM_CLOCK_RISES },
		[SIM_PIN_DATA] = { SIM_DATA_CHANGES, SIM_DATA_CHANGES },
	};
	enum sim_edge edge = edges[pin][levels[pin]];
	struct sim_ccb *ccb = &chip->ccb;

	/* Until the host first drives CE, a pull-up holds it high, which is no transfer. */
	if (edge == SIM_DESELECT && !ccb->open) {
		ccb->byte = 0;
		return;
	}

	sim_time_edge(chip, edge, ktime_get());

	if (edge == SIM_SELECT) {
		ccb_select(chip, levels[SIM_PIN_CLOCK]);
	} else if (edge == SIM_DESELECT) {
		ccb_deselect(chip, levels[SIM_PIN_CLOCK]);
	} else if (edge == SIM_CLOCK_RISES) {
		ccb->byte = ccb->byte >> 1 | levels[SIM_PIN_DATA] << 7;
		if (ccb->open && ++ccb->bits == 8)
			ccb_send_byte(ccb);
	}
}
