// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: supplies, clock and reset pin
 *
 * Liquid crystal is damaged by DC, which is what it gets from a chip that has
 * VLCD but no logic supply or no clock. So VLCD comes last and goes first.
 */
#include <linux/clk-provider.h>
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "power.h"

#define SEGLCD_RESET_US		10
#define SEGLCD_POWER_ON_US	1000

static int seglcd_supply_get(struct device *dev, const char *name,
			     struct regulator **supply)
{
	struct regulator *found = devm_regulator_get_optional(dev, name);

	if (IS_ERR(found) && PTR_ERR(found) != -ENODEV)
		return dev_err_probe(dev, PTR_ERR(found), "cannot get %s-supply\n",
				     name);

	*supply = IS_ERR(found) ? NULL : found;

	return 0;
}

static int seglcd_supply_on(struct regulator *supply)
{
	return supply ? regulator_enable(supply) : 0;
}

static void seglcd_supply_off(struct regulator *supply)
{
	if (supply)
		regulator_disable(supply);
}

/* The chip is held in reset, unless it is @running and is to go on. */
int seglcd_power_get(struct device *dev, struct seglcd_power *power, bool running)
{
	int ret;

	ret = seglcd_supply_get(dev, "vdd", &power->vdd);
	if (ret)
		return ret;

	ret = seglcd_supply_get(dev, "vlcd", &power->vlcd);
	if (ret)
		return ret;

	power->clk = devm_clk_get_optional(dev, NULL);
	if (IS_ERR(power->clk))
		return dev_err_probe(dev, PTR_ERR(power->clk), "cannot get clocks\n");

	power->reset = devm_gpiod_get_optional(dev, "reset",
					       running ? GPIOD_OUT_LOW : GPIOD_OUT_HIGH);
	if (IS_ERR(power->reset))
		return dev_err_probe(dev, PTR_ERR(power->reset),
				     "cannot get reset-gpios\n");

	return 0;
}

static int seglcd_power_up(struct seglcd_power *power, unsigned int what)
{
	struct regulator *vdd = what & SEGLCD_SUPPLIED ? power->vdd : NULL;
	struct regulator *vlcd = what & SEGLCD_SUPPLIED ? power->vlcd : NULL;
	struct clk *clk = what & SEGLCD_CLOCKED ? power->clk : NULL;
	int ret;

	ret = seglcd_supply_on(vdd);
	if (ret)
		return ret;

	ret = clk_prepare_enable(clk);
	if (!ret) {
		ret = seglcd_supply_on(vlcd);
		if (ret)
			clk_disable_unprepare(clk);
	}
	if (ret)
		seglcd_supply_off(vdd);

	return ret;
}

static void seglcd_power_down(struct seglcd_power *power, unsigned int what)
{
	if (what & SEGLCD_SUPPLIED) {
		gpiod_set_value_cansleep(power->reset, 1);
		seglcd_supply_off(power->vlcd);
	}
	if (what & SEGLCD_CLOCKED)
		clk_disable_unprepare(power->clk);
	if (what & SEGLCD_SUPPLIED)
		seglcd_supply_off(power->vdd);
}

/*
 * Go from one set of SEGLCD_SUPPLIED and SEGLCD_CLOCKED to another, or on an
 * error change nothing. A chip in reset stays so until seglcd_power_reset().
 */
int seglcd_power_switch(struct seglcd_power *power, unsigned int from, unsigned int to)
{
	int ret = seglcd_power_up(power, to & ~from);

	if (!ret)
		seglcd_power_down(power, from & ~to);

	return ret;
}

/* Give a chip that has just got power its time. */
void seglcd_power_settle(void)
{
	fsleep(SEGLCD_POWER_ON_US);
}

void seglcd_power_reset(struct seglcd_power *power)
{
	if (power->reset) {
		gpiod_set_value_cansleep(power->reset, 1);
		fsleep(SEGLCD_RESET_US);
		gpiod_set_value_cansleep(power->reset, 0);
	}

	seglcd_power_settle();
}

/* Has letting go of the supplies stopped the drive? They may have other users. */
bool seglcd_power_is_cut(struct seglcd_power *power)
{
	return power->reset || (power->vlcd && !regulator_is_enabled(power->vlcd));
}

/* Does an enabled clock really run? Only its provider knows. */
bool seglcd_power_clock_runs(struct seglcd_power *power)
{
	return !power->clk || (clk_get_rate(power->clk) &&
			       (!IS_ENABLED(CONFIG_COMMON_CLK) || __clk_is_enabled(power->clk)));
}
