/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: supplies, clock and reset pin */
#ifndef _SEGLCD_POWER_H
#define _SEGLCD_POWER_H

#include <linux/types.h>

#include "state.h"

struct clk;
struct device;
struct gpio_desc;
struct regulator;

/**
 * struct seglcd_power - what the chip needs to run; each part is optional
 * @dev: the controller's device
 * @vdd: logic supply
 * @vlcd: supply of the glass
 * @clk: external clock
 * @reset: reset pin
 * @on: which of SEGLCD_VDD, SEGLCD_CLOCK and SEGLCD_VLCD we have enabled
 * @clock_sleeps: the clock has been seen to stop in suspend, though enabled
 */
struct seglcd_power {
	struct device *dev;
	struct regulator *vdd;
	struct regulator *vlcd;
	struct clk *clk;
	struct gpio_desc *reset;
	unsigned int on;
	bool clock_sleeps;
};

int seglcd_power_get(struct device *dev, struct seglcd_power *power, struct seglcd_state *state,
		     bool running);
int seglcd_power_event(struct seglcd_power *power, struct seglcd_state *state,
		       enum seglcd_event event);
void seglcd_power_release(struct seglcd_power *power, struct seglcd_state *state);
void seglcd_power_drop_clock(struct seglcd_power *power);
void seglcd_power_resync(struct seglcd_power *power, struct seglcd_state *state);
int seglcd_power_reset(struct seglcd_power *power);
void seglcd_power_settle(void);

#endif /* _SEGLCD_POWER_H */
