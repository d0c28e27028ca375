// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: switching the supplies, the external clock and the reset pin
 *
 * A DC voltage damages the glass (the LCD panel). The chip puts DC on the glass if it has
 * VLCD (the LCD supply) but lacks VDD (the logic supply) or a clock. So the driver
 * switches on VDD, the clock and VLCD in that order, and switches them off in the reverse
 * order.
 *
 * The state machine in state.c decides what must be on, and this file does the switching.
 * A "power mask" is a combination of SEGLCD_VDD, SEGLCD_CLOCK and SEGLCD_VLCD. power->on
 * is the power mask of what the driver has enabled.
 */
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>
#include <linux/time64.h>

#include "core.h"
#include "quirks/quirks.h"
#include "state.h"

/* Length of a reset pulse */
#define SEGLCD_RESET_US		10
/* Time that the chip needs after power-on or reset, before the first transfer */
#define SEGLCD_POWER_ON_US	1000

/* Get an optional regulator. Set *@supply to NULL if the firmware node does not name one. */
static int seglcd_supply_get(struct device *dev, const char *name,
			     struct regulator **supply)
{
	struct regulator *regulator = regulator_get_optional(dev, name);

	if (IS_ERR(regulator) && PTR_ERR(regulator) != -ENODEV)
		return dev_err_probe(dev, PTR_ERR(regulator), "cannot get %s-supply\n",
				     name);

	*supply = IS_ERR(regulator) ? NULL : regulator;

	return 0;
}

/*
 * Release the supplies and the clock at unbind. If the clock or VDD had to stay enabled to
 * protect the glass, pass its handle to handover.c, which keeps it until the next probe.
 */
static void seglcd_power_put(void *data)
{
	struct seglcd_power *power = data;
	struct regulator *enabled_vdd = power->on & SEGLCD_VDD ? power->vdd : NULL;
	struct clk *enabled_clk = power->on & SEGLCD_CLOCK ? power->clk : NULL;

	seglcd_handover_save(power->dev, enabled_clk, enabled_vdd);

	if (!enabled_clk)
		clk_put(power->clk);
	if (!enabled_vdd)
		regulator_put(power->vdd);
	regulator_put(power->vlcd);
}

/*
 * Get the supplies, the clock and the reset pin, without enabling the supplies or the
 * clock. Assert the reset pin, unless @keep_running is set because the chip must go on
 * showing the boot loader's picture.
 */
int seglcd_power_get(struct device *dev, struct seglcd_power *power, struct seglcd_state *state,
		     bool keep_running)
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

	if (power->vlcd)
		state->single_supply = power->vdd && regulator_is_equal(power->vdd, power->vlcd);

	clk = clk_get_optional(dev, NULL);
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk), "cannot get clocks\n");
	power->clk = clk;

	power->reset = devm_gpiod_get_optional(dev, "reset",
					       keep_running ? GPIOD_OUT_LOW : GPIOD_OUT_HIGH);
	if (IS_ERR(power->reset))
		return dev_err_probe(dev, PTR_ERR(power->reset),
				     "cannot get reset-gpios\n");

	return 0;
}

/*
 * The seglcd_try_*() functions are callbacks for seglcd_call_uninterruptible(). A
 * regulator, a clock or a GPIO expander may be on a bus whose driver abandons a transfer
 * when the task receives a signal. seglcd_call_uninterruptible() then repeats the
 * callback.
 */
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

/* Enable @supply, which may be NULL, and set @power_bit in power->on. */
static int seglcd_supply_enable(struct seglcd_power *power, struct regulator *supply,
				unsigned int power_bit)
{
	int ret = supply ? seglcd_call_uninterruptible(seglcd_try_supply_enable, supply) : 0;

	if (!ret)
		power->on |= power_bit;

	return ret;
}

static void seglcd_supply_disable(struct seglcd_power *power, struct regulator *supply,
				  unsigned int power_bit)
{
	if (supply)
		seglcd_call_uninterruptible(seglcd_try_supply_disable, supply);
	power->on &= ~power_bit;
}

/* Return whether @supply is known to be off. The state of a NULL supply is not known. */
static bool seglcd_supply_is_off(struct regulator *supply)
{
	return supply && !regulator_is_enabled(supply);
}

/* Enable everything in the power mask @wanted that is still off. Stop at the first error. */
static int seglcd_power_up(struct seglcd_power *power, unsigned int wanted)
{
	unsigned int to_enable = wanted & ~power->on;
	int ret;

	if (to_enable & SEGLCD_VDD) {
		ret = seglcd_supply_enable(power, power->vdd, SEGLCD_VDD);
		if (ret)
			return ret;
	}

	if (to_enable & SEGLCD_CLOCK) {
		ret = seglcd_call_uninterruptible(seglcd_try_clock_enable, power->clk);
		if (ret)
			return ret;
		power->on |= SEGLCD_CLOCK;
	}

	if (!(to_enable & SEGLCD_VLCD))
		return 0;

	/*
	 * An earlier unbind may have left VDD or the clock enabled through its old
	 * handles. This driver's own handles are enabled by now, so the old ones can be
	 * released.
	 */
	seglcd_handover_release(power->dev, power->clk, power->vdd);

	return seglcd_supply_enable(power, power->vlcd, SEGLCD_VLCD);
}

/* Disable everything that is on, except what is in the power mask @keep. */
static void seglcd_power_down_except(struct seglcd_power *power, unsigned int keep)
{
	unsigned int to_disable = power->on & ~keep;

	if (to_disable & SEGLCD_VLCD)
		seglcd_supply_disable(power, power->vlcd, SEGLCD_VLCD);

	if (to_disable & SEGLCD_CLOCK) {
		clk_disable_unprepare(power->clk);
		power->on &= ~SEGLCD_CLOCK;
	}

	if (to_disable & SEGLCD_VDD) {
		seglcd_supply_disable(power, power->vdd, SEGLCD_VDD);
		/*
		 * Wait now, because a later probe would not know when VDD went off. Do not
		 * use msleep(), which returns early if the jiffies counter is lagging.
		 */
		if (power->vdd && power->vdd_off_ms)
			usleep_range(power->vdd_off_ms * USEC_PER_MSEC,
				     (power->vdd_off_ms + 5) * USEC_PER_MSEC);
	}
}

/*
 * Assert the reset pin, which must exist. Return 0 or a negative error.
 *
 * The pin may be on a GPIO expander whose bus has failed. This file sets the pin with
 * gpiod_direction_output(), because older kernels discard the errors of
 * gpiod_set_value_cansleep().
 */
static int seglcd_try_reset_assert(void *reset)
{
	int ret;

	ret = gpiod_direction_output(reset, 1);

	/*
	 * The expander's driver may have cached the level that it failed to write. It
	 * would then skip the next attempt to assert the pin, and report success. Setting
	 * the pin back to 0 corrects the cache.
	 */
	if (ret)
		gpiod_direction_output(reset, 0);

	return ret;
}

static int seglcd_try_reset_release(void *reset)
{
	return gpiod_direction_output(reset, 0);
}

/*
 * Power the chip down as far as is safe. First assert the reset pin and disable VLCD. Then
 * disable the clock and VDD, but only if the state machine says that the glass is safe
 * without them.
 */
void seglcd_power_release(struct seglcd_power *power, struct seglcd_state *state)
{
	seglcd_state_change(state, SEGLCD_EVENT_RELEASE);

	if (power->reset && !seglcd_call_uninterruptible(seglcd_try_reset_assert, power->reset))
		seglcd_state_change(state, SEGLCD_EVENT_IN_RESET);

	/* Disable VLCD. Other users of the regulator may keep it on, so check the result. */
	seglcd_power_down_except(power, SEGLCD_VDD | SEGLCD_CLOCK);
	if (seglcd_supply_is_off(power->vlcd))
		seglcd_state_change(state, SEGLCD_EVENT_VLCD_OFF);

	seglcd_power_down_except(power, seglcd_state_power(state));
}

/*
 * Apply @event to the state, and switch the supplies and the clock to match. If something
 * cannot be enabled, power the chip down and return the error.
 *
 * This function does not release the reset pin; seglcd_power_reset() does that.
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
		seglcd_power_down_except(power, wanted);

	return ret;
}

/*
 * Disable the clock, even if the state says that it must run. The next call of
 * seglcd_power_event() enables the clock again if it is needed.
 */
void seglcd_power_force_clock_off(struct seglcd_power *power)
{
	seglcd_power_down_except(power, SEGLCD_VDD | SEGLCD_VLCD);
}

/*
 * Make power->on match the hardware after resume. The kernel's enable counts survive
 * suspend, but a supply or the clock may have gone off anyway. Drop the driver's enable
 * count for whatever is known to be off, so that the next call of seglcd_power_event()
 * enables it again.
 */
void seglcd_power_resync(struct seglcd_power *power, struct seglcd_state *state)
{
	bool vdd_lost = seglcd_supply_is_off(power->vdd);

	if (state->in_use && (vdd_lost || seglcd_supply_is_off(power->vlcd)))
		seglcd_power_release(power, state);

	/* seglcd_power_release() keeps VDD enabled if VLCD may be on, but VDD is off anyway. */
	if (vdd_lost)
		seglcd_power_down_except(power, SEGLCD_CLOCK);

	if (power->on & SEGLCD_CLOCK && !seglcd_clock_runs(power->clk))
		seglcd_power_force_clock_off(power);

	/*
	 * Set the reset pin to its inactive level again. If that fails, mark the chip as
	 * uninitialised, so that the next update does a full reset.
	 */
	if (state->in_use && power->reset &&
	    seglcd_call_uninterruptible(seglcd_try_reset_release, power->reset))
		seglcd_state_change(state, SEGLCD_EVENT_FAILED);
}

/* Wait until a chip that has just been powered on or reset can accept a transfer. */
void seglcd_power_wait_ready(void)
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
 * Pulse the reset pin, if there is one, and wait until the chip is ready. After an error,
 * the chip may still be held in reset.
 */
int seglcd_power_reset(struct seglcd_power *power)
{
	int ret = 0;

	if (power->reset)
		ret = seglcd_call_uninterruptible(seglcd_try_reset_pulse, power->reset);

	seglcd_power_wait_ready();

	return ret;
}
