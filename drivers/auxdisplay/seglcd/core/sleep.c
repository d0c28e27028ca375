// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: suspend, shutdown and unbind, dark or lit */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/errno.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "blink.h"
#include "display.h"
#include "power.h"
#include "sleep.h"
#include "state.h"
#include "update.h"

#define SEGLCD_LAST_TRIES	3

/* No work item will retry this update, so retry it here. */
static bool seglcd_update_retrying(struct seglcd *lcd, unsigned int flags)
{
	unsigned int tries;

	for (tries = 0; tries < SEGLCD_LAST_TRIES; tries++)
		if (!__seglcd_update(lcd, flags))
			return true;

	return false;
}

/* Send the picture that is to stay. Return whether the glass can be left lit. */
static bool seglcd_leave_lit(struct seglcd *lcd)
{
	if (!lcd->settings.enable)
		return false;

	if (lcd->power.clock_sleeps || !seglcd_power_clock_runs(&lcd->power)) {
		dev_warn(lcd->dev, "the clock cannot be kept, so powering down\n");
		return false;
	}

	return lcd->state == SEGLCD_KEPT || seglcd_update_retrying(lcd, 0);
}

/* Return whether the glass is known not to be driven. */
static bool seglcd_blank(struct seglcd *lcd)
{
	return !seglcd_state_is(lcd->state, SEGLCD_SUPPLIED) ||
	       seglcd_update_retrying(lcd, SEGLCD_BLANK);
}

/* Stop all activity, until seglcd_wake() or @for_good; with the glass @lit if it can be. */
void seglcd_sleep(struct seglcd *lcd, bool lit, bool for_good)
{
	enum seglcd_event event = for_good ? SEGLCD_REMOVE : SEGLCD_SLEEP;

	/* A change that was waiting counts, also against the boot loader's picture. */
	if (lit)
		flush_delayed_work(&lcd->update_work);

	scoped_guard(mutex, &lcd->lock) {
		seglcd_set_motion(lcd, for_good ? SEGLCD_FINAL : SEGLCD_FROZEN);
		seglcd_blink_stop(lcd);

		if (lit && seglcd_leave_lit(lcd)) {
			event = for_good ? SEGLCD_LEAVE : SEGLCD_SLEEP_LIT;
		} else if (!seglcd_blank(lcd) && !for_good) {
			/* Glass that may still be driven sleeps with its clock on. */
			seglcd_state_move(&lcd->state, &lcd->power, SEGLCD_SLEEP_DRIVEN);
			if (!seglcd_power_is_cut(&lcd->power))
				event = SEGLCD_SLEEP_DRIVEN;
		}

		seglcd_state_move(&lcd->state, &lcd->power, event);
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

	if (!seglcd_state_is(lcd->state, SEGLCD_SUPPLIED) ||
	    seglcd_power_clock_runs(&lcd->power))
		return 0;

	lcd->power.clock_sleeps = true;
	dev_err(lcd->dev, "the clock stops in suspend; the next one will power down\n");

	return -EBUSY;
}

/* A failure is logged and retried; the system resumes all the same. */
void seglcd_wake(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	/* Whatever we asked for, power may have gone and only just returned. */
	if (lcd->state == SEGLCD_ASLEEP_LIT)
		seglcd_power_settle();

	seglcd_state_move(&lcd->state, &lcd->power, SEGLCD_RESUME);
	seglcd_set_motion(lcd, SEGLCD_PAUSED);

	if (lcd->state != SEGLCD_KEPT)
		__seglcd_update(lcd, SEGLCD_CHECK);
}
