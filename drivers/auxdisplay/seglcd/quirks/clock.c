// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD workaround: finding out whether the external clock is really running
 *
 * A clock's provider may gate the clock for suspend, even though this driver has enabled
 * it. Driving an LCD without a clock damages the LCD, so the driver needs to detect this.
 *
 * The clock consumer API cannot show that the clock is gated, because the rate stays the
 * same. This file is therefore the only place where the driver uses the provider API. It
 * can be removed once the consumer API has such a function.
 */
#include <linux/clk-provider.h>
#include <linux/clk.h>

#include "quirks.h"

/*
 * Return whether @clk, which the driver has enabled, is running. Most providers cannot
 * report their state, and their clocks are assumed to be running. A NULL @clk means that
 * the chip uses its own oscillator, which also counts as running.
 */
bool seglcd_clock_runs(struct clk *clk)
{
	if (!clk)
		return true;

	if (!clk_get_rate(clk))
		return false;

	return !IS_ENABLED(CONFIG_COMMON_CLK) || __clk_is_enabled(clk);
}
