// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: the display watchdog
 *
 * An LCD keeps its picture when the application that drew it has died. To avoid a stale
 * picture, the application can keep writing a timeout to the sysfs file watchdog_ms. If the
 * writes stop, the watchdog expires, and sends a fixed "fail-safe picture" to the chip. Text,
 * LEDs and settings can still be changed meanwhile. The live picture returns at the next write
 * to watchdog_ms.
 *
 * The watchdog's state is protected by lcd->draw_lock instead of lcd->lock, so that a slow
 * or hung bus cannot delay feeding the watchdog or reporting that it has expired.
 */
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/sysfs.h>
#include <linux/workqueue.h>

#include "core.h"

/*
 * Add a dash to the fail-safe picture for each digit of @line that can show a dash. Skip a
 * digit that lacks a middle segment, or in which other segments would light along with the dash.
 */
static void seglcd_failsafe_add_line(struct seglcd *lcd, const struct seglcd_panel_line *line)
{
	/* The dash is segment g (bit 6) on a 7-segment digit, and g1 with g2 on other digits. */
	u16 dash = line->segments == 7 ? BIT(6) : seglcd_middle_bar(line->segments);
	unsigned int i;

	for (i = 0; i < line->num_digits; i++)
		if (seglcd_segments_lit(&line->digits[i], dash) == dash)
			seglcd_digit_draw(&line->digits[i], dash, lcd->failsafe_picture);
}

/*
 * Mark a running watchdog as expired if its deadline has passed. Otherwise schedule the
 * next check. Return true if the watchdog has just expired, in which case the caller must
 * update the chip.
 */
bool seglcd_watchdog_check(struct seglcd *lcd)
{
	bool expires;

	spin_lock_irq(&lcd->draw_lock);
	expires = lcd->watchdog.duration_ms && !lcd->watchdog_expired &&
		  seglcd_timeout_check(&lcd->watchdog);
	if (expires)
		WRITE_ONCE(lcd->watchdog_expired, true);
	spin_unlock_irq(&lcd->draw_lock);

	if (expires)
		sysfs_notify(&lcd->dev->kobj, NULL, "watchdog_expired");

	return expires;
}

static void seglcd_watchdog_work(struct work_struct *work)
{
	struct seglcd *lcd = container_of(work, struct seglcd, watchdog.work.work);

	if (seglcd_watchdog_check(lcd))
		seglcd_update_background(lcd);
}

/*
 * Restart the watchdog with a timeout of @ms, or stop it if @ms is 0. This only accesses the
 * bus if the watchdog had expired. Return 0, or the error from restoring the live picture.
 */
int seglcd_watchdog_feed(struct seglcd *lcd, unsigned int ms)
{
	bool had_expired;
	int ret;

	spin_lock_irq(&lcd->draw_lock);
	had_expired = lcd->watchdog_expired;
	WRITE_ONCE(lcd->watchdog_expired, false);
	WRITE_ONCE(lcd->watchdog.duration_ms, ms);
	seglcd_timeout_restart(&lcd->watchdog);
	if (ms)
		seglcd_timeout_schedule(&lcd->watchdog, ms);
	else
		cancel_delayed_work(&lcd->watchdog.work);
	spin_unlock_irq(&lcd->draw_lock);

	if (!had_expired)
		return 0;

	sysfs_notify(&lcd->dev->kobj, NULL, "watchdog_expired");

	ret = seglcd_change_begin(lcd);
	if (ret) {
		/*
		 * A signal interrupted the wait for the lock. The restarted system call will see
		 * that the watchdog is not expired, and send nothing. So queue the update now.
		 */
		seglcd_schedule_update(lcd);
		return ret;
	}

	return seglcd_change_commit(lcd, lcd->ctrl->wired);
}

/* Set up the watchdog, stopped. The fail-safe picture has dashes and the LEDs' default states. */
void seglcd_watchdog_init(struct seglcd *lcd, const struct seglcd_panel *panel)
{
	const struct seglcd_panel_line *line;
	const struct seglcd_panel_led *led;

	INIT_DELAYED_WORK(&lcd->watchdog.work, seglcd_watchdog_work);

	list_for_each_entry(line, &panel->lines, node)
		seglcd_failsafe_add_line(lcd, line);

	list_for_each_entry(led, &panel->leds, node)
		seglcd_led_draw(led, led->brightness, lcd->failsafe_picture);
}
