// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: stopping the display for suspend, shutdown or unbind, and resuming it
 *
 * Normally the driver turns the display off and powers the chip down. With
 * retain-state-suspended or retain-state-shutdown, the glass (the LCD panel) stays lit
 * during suspend or after shutdown instead.
 *
 * A chip that drives the glass without a clock outputs a DC voltage, and DC damages the
 * glass. So if the chip uses an external clock, the glass may only stay lit while that
 * clock keeps running, and the clock may only stop once the glass is known to be off.
 *
 * An "update" makes the chip match the requested picture and settings; see update.c.
 * Several chips may drive one glass.
 */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/errno.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "core.h"
#include "quirks/quirks.h"
#include "state.h"

/*
 * Number of attempts at the last update before suspend, shutdown or unbind. A work item
 * normally retries a failed update, but the work items are about to be cancelled.
 */
#define SEGLCD_MAX_ATTEMPTS	3

/* Send the final picture. Return whether the glass can stay lit. */
static bool seglcd_leave_lit(struct seglcd *lcd)
{
	unsigned int attempt;

	if (!lcd->settings.enable)
		return false;

	if (lcd->power.clock_stops_in_suspend || !seglcd_clock_runs(lcd->power.clk)) {
		dev_warn(lcd->dev,
			 "turning the display off, because its clock does not keep running\n");
		return false;
	}

	if (seglcd_shows_boot_picture(lcd))
		return true;

	for (attempt = 0; attempt < SEGLCD_MAX_ATTEMPTS; attempt++)
		if (!__seglcd_update(lcd, 0))
			return true;

	return false;
}

/*
 * Disable the glass. Return whether every chip has confirmed that it is disabled. If the
 * chip is already powered down or the driver has already stopped, send nothing and return
 * false.
 */
static bool seglcd_blank(struct seglcd *lcd)
{
	unsigned int attempt;

	if (!lcd->state.in_use || lcd->state.lifecycle != SEGLCD_RUNNING)
		return false;

	for (attempt = 0; attempt < SEGLCD_MAX_ATTEMPTS; attempt++) {
		/* After the first attempt, also try any chips that had stopped answering. */
		__seglcd_update(lcd, attempt ? SEGLCD_UPDATE_BLANK | SEGLCD_UPDATE_CHECK :
					       SEGLCD_UPDATE_BLANK);
		if (!seglcd_is_failing(lcd))
			return true;
	}

	return false;
}

/* Turn off the backlight and the glass, and power the chip down as far as is safe. */
static void seglcd_turn_off(struct seglcd *lcd)
{
	seglcd_backlight_switch(&lcd->backlight, false);

	if (seglcd_blank(lcd))
		seglcd_state_change(&lcd->state, SEGLCD_EVENT_DISABLED);

	seglcd_power_release(&lcd->power, &lcd->state);
}

/*
 * Stop all activity, and turn the display off unless it is to stay lit.
 *
 * - @event is SEGLCD_EVENT_SUSPEND, SEGLCD_EVENT_SHUTDOWN or SEGLCD_EVENT_UNBIND.
 * - @animation stops the scrolling of text. It is SEGLCD_ANIM_FROZEN if the system will
 *   resume, or SEGLCD_ANIM_FINAL if the picture may never be updated again.
 * - @stay_lit asks to leave the glass lit, if that is possible.
 */
void seglcd_sleep(struct seglcd *lcd, enum seglcd_event event,
		  enum seglcd_animation animation, bool stay_lit)
{
	scoped_guard(mutex, &lcd->lock) {
		seglcd_set_animation(lcd, animation);
		seglcd_blink_stop(lcd);

		if (!stay_lit || !seglcd_leave_lit(lcd))
			seglcd_turn_off(lcd);

		seglcd_power_event(&lcd->power, &lcd->state, event);

		if (!lcd->state.in_use && lcd->state.may_drive && lcd->power.clk)
			dev_warn(lcd->dev,
				 "cannot confirm that the display is off; leaving the clock running to protect the LCD from DC\n");
	}

	cancel_delayed_work_sync(&lcd->watchdog.work);
	cancel_delayed_work_sync(&lcd->flash_work);
	cancel_delayed_work_sync(&lcd->update_work);
	cancel_delayed_work_sync(&lcd->check_work);
	cancel_delayed_work_sync(&lcd->blink_work);
}

/*
 * Check that the external clock still runs if the glass was left lit. This is called in
 * the late phase of suspend, after the clock's provider has suspended.
 *
 * If the clock has stopped, it is too late to disable the glass, because the bus may be
 * suspended too. So return -EBUSY to abort the suspend, and set a flag that makes later
 * suspends turn the display off.
 */
int seglcd_check_suspend_clock(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	if (!lcd->state.in_use || seglcd_clock_runs(lcd->power.clk))
		return 0;

	lcd->power.clock_stops_in_suspend = true;
	dev_err(lcd->dev,
		"the clock stops in suspend; aborting this suspend, and turning the display off in later ones\n");

	return -EBUSY;
}

/*
 * Turn the display off and disable the clock, so that the next update enables the clock
 * again.
 *
 * Hibernation may have stopped the clock while the kernel still counts it as enabled, and
 * most providers cannot report that. Enabling the clock then has no effect unless it is
 * disabled first.
 */
static void seglcd_stop_clock_after_hibernation(struct seglcd *lcd)
{
	/* After hibernation, the state of the chip is unknown, just as after a failed update. */
	seglcd_state_change(&lcd->state, SEGLCD_EVENT_FAILED);
	seglcd_turn_off(lcd);
	seglcd_power_force_clock_off(&lcd->power);
}

/*
 * Restore the display after suspend, or after hibernation if @hibernated is set. A failure
 * does not stop the system from resuming; it is logged, and the update is retried.
 */
void seglcd_wake(struct seglcd *lcd, bool hibernated)
{
	guard(mutex)(&lcd->lock);

	seglcd_power_resync(&lcd->power, &lcd->state);
	seglcd_power_event(&lcd->power, &lcd->state, SEGLCD_EVENT_RESUME);

	/* Even if the driver left the chip powered, power may have been lost and just returned. */
	if (lcd->state.in_use)
		seglcd_power_wait_ready();

	/* The next update restarts scrolling if the display is enabled. */
	seglcd_set_animation(lcd, SEGLCD_ANIM_PAUSED);

	/* The watchdog's deadline may have passed while the system was asleep. */
	seglcd_watchdog_check(lcd);

	if (hibernated && lcd->power.clk)
		seglcd_stop_clock_after_hibernation(lcd);

	/* Forget any earlier error, so that a new failure is logged and gets a quick retry. */
	lcd->error = 0;

	/* The backlight's own driver may have switched the backlight during suspend or resume. */
	lcd->backlight.on_is_valid = false;

	if (seglcd_shows_boot_picture(lcd))
		seglcd_backlight_switch(&lcd->backlight, true);
	else
		__seglcd_update(lcd, SEGLCD_UPDATE_CHECK);
}
