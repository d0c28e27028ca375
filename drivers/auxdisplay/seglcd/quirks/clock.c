// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: asking whether the external clock runs */
#include <linux/clk-provider.h>
#include <linux/clk.h>

#include "quirks.h"

/*
 * Does a clock that we have enabled really run? Its provider may have
 * gated it for suspend. No consumer call shows that, as the rate stays the same,
 * so this is the one place that uses the provider interface. Most providers
 * cannot tell, and their clocks are taken to run. This could go once consumers
 * have such a call.
 */
bool seglcd_clock_runs(struct clk *clk)
{
	if (!clk)
		return true;

	return clk_get_rate(clk) && (!IS_ENABLED(CONFIG_COMMON_CLK) || __clk_is_enabled(clk));
}
