// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: supplies, clock and reset pin
 *
 * Liquid crystal is damaged by DC, which is what it gets from a chip that has
 * VLCD but no logic supply or no clock. So VLCD comes last and goes first.
 */
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "core.h"
#include "quirks/quirks.h"
#include "state.h"

#define SEGLCD_RESET_US		10
#define SEGLCD_POWER_ON_US	1000

/* The supply is NULL if firmware names none. */
static int seglcd_supply_get(struct device *dev, const char *name,
			     struct regulator **supply)
{
	struct regulator *found = regulator_get_optional(dev, name);

	if (IS_ERR(found) && PTR_ERR(found) != -ENODEV)
		return dev_err_probe(dev, PTR_ERR(found), "cannot get %s-supply\n",
				     name);

	*supply = IS_ERR(found) ? NULL : found;

	return 0;
}

static void seglcd_power_put(void *data)
{
	struct seglcd_power *power = data;
	struct regulator *vdd_left = power->on & SEGLCD_VDD ? power->vdd : NULL;
	struct clk *clk_left = power->on & SEGLCD_CLOCK ? power->clk : NULL;

	seglcd_handover_leave(power->dev, clk_left, vdd_left);

	if (!clk_left)
		clk_put(power->clk);
	if (!vdd_left)
		regulator_put(power->vdd);
	regulator_put(power->vlcd);
}

/* The chip is held in reset, unless it is @running and is to go on. */
int seglcd_power_get(struct device *dev, struct seglcd_power *power, struct seglcd_state *state,
		     bool running)
{
	struct clk *clk;
	int ret;

	power->dev = dev;

	ret = devm_add_action(dev, seglcd_power_put, power);
	if (ret)
		return ret;

	ret = seglcd_supply_get(dev, "vdd", &power->vdd);
	if (ret)
		return ret;

	ret = seglcd_supply_get(dev, "vlcd", &power->vlcd);
	if (ret)
		return ret;

	state->one_supply = power->vdd && power->vlcd &&
			    regulator_is_equal(power->vdd, power->vlcd);

	clk = clk_get_optional(dev, NULL);
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk), "cannot get clocks\n");
	power->clk = clk;

	power->reset = devm_gpiod_get_optional(dev, "reset",
					       running ? GPIOD_OUT_LOW : GPIOD_OUT_HIGH);
	if (IS_ERR(power->reset))
		return dev_err_probe(dev, PTR_ERR(power->reset),
				     "cannot get reset-gpios\n");

	return 0;
}

/* The supplies, the clock and the reset pin may all be behind a bus that signals interrupt. */
static int seglcd_try_supply_enable(void *supply)
{
	return regulator_enable(supply);
}

static int seglcd_try_supply_disable(void *supply)
{
	return regulator_disable(supply);
}

static int seglcd_try_clock_enable(void *clk)
{
	return clk_prepare_enable(clk);
}

static int seglcd_supply_enable(struct seglcd_power *power, struct regulator *supply,
				unsigned int which)
{
	int ret = supply ? seglcd_call_uninterruptible(seglcd_try_supply_enable, supply) : 0;

	if (!ret)
		power->on |= which;

	return ret;
}

static void seglcd_supply_disable(struct seglcd_power *power, struct regulator *supply,
				  unsigned int which)
{
	if (supply)
		seglcd_call_uninterruptible(seglcd_try_supply_disable, supply);
	power->on &= ~which;
}

static bool seglcd_supply_is_off(struct regulator *supply)
{
	return supply && !regulator_is_enabled(supply);
}

/* Enable what is @wanted and not yet on. Stop at the first error. */
static int seglcd_power_up(struct seglcd_power *power, unsigned int wanted)
{
	unsigned int missing = wanted & ~power->on;
	int ret;

	if (missing & SEGLCD_VDD) {
		ret = seglcd_supply_enable(power, power->vdd, SEGLCD_VDD);
		if (ret)
			return ret;
	}

	if (missing & SEGLCD_CLOCK) {
		ret = seglcd_call_uninterruptible(seglcd_try_clock_enable, power->clk);
		if (ret)
			return ret;
		power->on |= SEGLCD_CLOCK;
	}

	if (!(missing & SEGLCD_VLCD))
		return 0;

	/* VLCD is only ever wanted with the other two. */
	seglcd_handover_take(power->dev, power->clk, power->vdd);

	return seglcd_supply_enable(power, power->vlcd, SEGLCD_VLCD);
}

/* Disable what is on and not @wanted. */
static void seglcd_power_down(struct seglcd_power *power, unsigned int wanted)
{
	unsigned int spare = power->on & ~wanted;

	if (spare & SEGLCD_VLCD)
		seglcd_supply_disable(power, power->vlcd, SEGLCD_VLCD);

	if (spare & SEGLCD_CLOCK) {
		clk_disable_unprepare(power->clk);
		power->on &= ~SEGLCD_CLOCK;
	}

	if (spare & SEGLCD_VDD)
		seglcd_supply_disable(power, power->vdd, SEGLCD_VDD);
}

/*
 * Assert the reset pin, which must exist. Return 0 or a negative error.
 *
 * The pin may be on a GPIO expander whose bus has failed. This file sets the pin
 * with gpiod_direction_output(), because older kernels discard the errors of
 * gpiod_set_value_cansleep().
 */
static int seglcd_try_reset_assert(void *reset)
{
	int ret;

	ret = gpiod_direction_output(reset, 1);

	/*
	 * The expander's driver may have cached the level that it failed to write.
	 * It would then skip the next attempt and report success, so undo that.
	 */
	if (ret)
		gpiod_direction_output(reset, 0);

	return ret;
}

static int seglcd_try_reset_release(void *reset)
{
	return gpiod_direction_output(reset, 0);
}

/* Give up the chip. Whether its clock and VDD may go depends on what that achieves. */
void seglcd_power_release(struct seglcd_power *power, struct seglcd_state *state)
{
	seglcd_state_change(state, SEGLCD_RELEASE);

	if (power->reset && !seglcd_call_uninterruptible(seglcd_try_reset_assert, power->reset))
		seglcd_state_change(state, SEGLCD_IN_RESET);

	/* VLCD may have other users, who keep it on. */
	seglcd_power_down(power, SEGLCD_VDD | SEGLCD_CLOCK);
	if (seglcd_supply_is_off(power->vlcd))
		seglcd_state_change(state, SEGLCD_VLCD_OFF);

	seglcd_power_down(power, seglcd_state_power(state));
}

/*
 * Change the state, and switch the power to match. On an error, the chip is
 * released. A chip in reset stays so until seglcd_power_reset().
 */
int seglcd_power_event(struct seglcd_power *power, struct seglcd_state *state,
		       enum seglcd_event event)
{
	unsigned int wanted;
	int ret;

	seglcd_state_change(state, event);
	wanted = seglcd_state_power(state);
	if (wanted == power->on)
		return 0;

	ret = seglcd_power_up(power, wanted);
	if (ret)
		seglcd_power_release(power, state);
	else
		seglcd_power_down(power, wanted);

	return ret;
}

/* Switch the clock off whatever the state, so that the next event starts it afresh. */
void seglcd_power_drop_clock(struct seglcd_power *power)
{
	seglcd_power_down(power, SEGLCD_VDD | SEGLCD_VLCD);
}

/*
 * After sleep, the kernel's use counts are as they were, but the hardware may
 * not be. Drop whatever is known to be off, so that the next event enables it
 * again.
 */
void seglcd_power_resync(struct seglcd_power *power, struct seglcd_state *state)
{
	bool vdd_lost = seglcd_supply_is_off(power->vdd);

	if (state->in_use && (vdd_lost || seglcd_supply_is_off(power->vlcd)))
		seglcd_power_release(power, state);

	if (vdd_lost)
		seglcd_power_down(power, SEGLCD_CLOCK);

	if (power->on & SEGLCD_CLOCK && !seglcd_clock_runs(power->clk))
		seglcd_power_drop_clock(power);

	/* If the pin cannot be released, the next update tries again with a full reset. */
	if (state->in_use && power->reset &&
	    seglcd_call_uninterruptible(seglcd_try_reset_release, power->reset))
		seglcd_state_change(state, SEGLCD_FAILED);
}

/* Give a chip that has just got power its time. */
void seglcd_power_settle(void)
{
	fsleep(SEGLCD_POWER_ON_US);
}

static int seglcd_try_reset_pulse(void *reset)
{
	int ret;

	ret = seglcd_try_reset_assert(reset);
	if (ret)
		return ret;

	fsleep(SEGLCD_RESET_US);

	return seglcd_try_reset_release(reset);
}

/*
 * Pulse the reset pin, if there is one, and wait until the chip is ready. After
 * an error, the chip may still be held in reset.
 */
int seglcd_power_reset(struct seglcd_power *power)
{
	int ret = 0;

	if (power->reset)
		ret = seglcd_call_uninterruptible(seglcd_try_reset_pulse, power->reset);

	seglcd_power_settle();

	return ret;
}
