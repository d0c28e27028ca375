// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: suspend, shutdown and unbind, dark or lit */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/errno.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "core.h"
#include "quirks/quirks.h"
#include "state.h"

/* No work item will retry the last update, so it is retried on the spot. */
#define SEGLCD_TRIES	3

/* Send the picture that is to stay. Return whether the glass can be left lit. */
static bool seglcd_leave_lit(struct seglcd *lcd)
{
	unsigned int tries;

	if (!lcd->settings.enable)
		return false;

	if (lcd->power.clock_sleeps || !seglcd_clock_runs(lcd->power.clk)) {
		dev_warn(lcd->dev, "the clock cannot be kept, so powering down\n");
		return false;
	}

	if (seglcd_keeps_boot_picture(lcd))
		return true;

	for (tries = 0; tries < SEGLCD_TRIES; tries++)
		if (!__seglcd_update(lcd, 0))
			return true;

	return false;
}

/* Return whether every chip has confirmed that it is disabled. */
static bool seglcd_blank(struct seglcd *lcd)
{
	unsigned int tries;

	if (!lcd->state.in_use || lcd->state.life != SEGLCD_RUNNING)
		return false;

	/* Further tries also look for the missing chips of a cascade. */
	for (tries = 0; tries < SEGLCD_TRIES; tries++) {
		__seglcd_update(lcd, tries ? SEGLCD_BLANK | SEGLCD_CHECK : SEGLCD_BLANK);
		if (!seglcd_is_failing(lcd))
			return true;
	}

	return false;
}

static void seglcd_turn_off(struct seglcd *lcd)
{
	seglcd_backlight_switch(&lcd->backlight, false);

	if (seglcd_blank(lcd))
		seglcd_state_change(&lcd->state, SEGLCD_DISABLED);

	seglcd_power_release(&lcd->power, &lcd->state);
}

/*
 * Stop all activity for SEGLCD_SUSPEND, SEGLCD_SHUTDOWN or SEGLCD_UNBIND. If
 * @lit is set, leave the glass lit where that is possible. @motion tells the
 * lines whether that is for a while, or may be for good.
 */
void seglcd_sleep(struct seglcd *lcd, enum seglcd_event event, enum seglcd_motion motion,
		  bool lit)
{
	scoped_guard(mutex, &lcd->lock) {
		seglcd_set_motion(lcd, motion);
		seglcd_blink_stop(lcd);

		if (!lit || !seglcd_leave_lit(lcd))
			seglcd_turn_off(lcd);

		seglcd_power_event(&lcd->power, &lcd->state, event);

		if (!lcd->state.in_use && lcd->state.may_drive && lcd->power.clk)
			dev_warn(lcd->dev,
				 "the glass may still be driven, so leaving the clock running\n");
	}

	cancel_delayed_work_sync(&lcd->update_work);
	cancel_delayed_work_sync(&lcd->check_work);
	cancel_delayed_work_sync(&lcd->blink_work);
}

/*
 * Once the clock's provider sleeps too: has it stopped the clock under a lit
 * glass? The bus may be gone by now, so only calling off the suspend helps.
 */
int seglcd_sleep_verify(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	if (!lcd->state.in_use || seglcd_clock_runs(lcd->power.clk))
		return 0;

	lcd->power.clock_sleeps = true;
	dev_err(lcd->dev, "the clock stops in suspend; the next one will power down\n");

	return -EBUSY;
}

/*
 * Hibernation may have lost the clock, and most providers cannot tell. Only
 * enabling it anew makes sure, and before it may stop, the glass must be off.
 */
static void seglcd_let_clock_go(struct seglcd *lcd)
{
	seglcd_state_change(&lcd->state, SEGLCD_FAILED);
	seglcd_turn_off(lcd);
	seglcd_power_drop_clock(&lcd->power);
}

/* A failure is logged and retried; the system resumes all the same. */
void seglcd_wake(struct seglcd *lcd, bool hibernated)
{
	guard(mutex)(&lcd->lock);

	seglcd_power_resync(&lcd->power, &lcd->state);
	seglcd_power_event(&lcd->power, &lcd->state, SEGLCD_RESUME);

	/* Whatever we asked for, power may have gone and only just returned. */
	if (lcd->state.in_use)
		seglcd_power_settle();

	seglcd_set_motion(lcd, SEGLCD_PAUSED);

	if (hibernated && lcd->power.clk)
		seglcd_let_clock_go(lcd);

	/* If the bus still fails, log that again and retry soon. */
	lcd->error = 0;

	/* The backlight's own driver may have switched it. */
	lcd->backlight.known = false;

	if (seglcd_keeps_boot_picture(lcd))
		seglcd_backlight_switch(&lcd->backlight, true);
	else
		__seglcd_update(lcd, SEGLCD_CHECK);
}
