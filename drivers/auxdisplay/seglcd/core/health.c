// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: scheduling health checks and retries, and reporting errors
 *
 * The health check runs every lcd->refresh_ms. It repairs the chip's contents if noise or
 * an unexpected reset has corrupted them. A retry repeats an update of the chip that has
 * failed. Both use the same work item, lcd->check_work, whose function is in update.c.
 *
 * The caller of each function must hold lcd->lock.
 */
#include <linux/device.h>
#include <linux/err.h>
#include <linux/jiffies.h>
#include <linux/lockdep.h>
#include <linux/minmax.h>
#include <linux/ratelimit.h>
#include <linux/sysfs.h>
#include <linux/workqueue.h>

#include "core.h"
#include "state.h"

/* The shortest and the longest delay before a retry */
#define SEGLCD_RETRY_MIN_MS	25
#define SEGLCD_RETRY_MAX_MS	1600U

/*
 * Schedule the next health check, or cancel it if refresh_ms is 0. Do nothing if the
 * display is suspended or stopped, if the chip is not initialised, or if a retry is
 * pending.
 */
void seglcd_health_schedule(struct seglcd *lcd)
{
	unsigned long period = msecs_to_jiffies(lcd->refresh_ms);

	lockdep_assert_held(&lcd->lock);

	if (lcd->state.lifecycle != SEGLCD_RUNNING || lcd->state.init_state != SEGLCD_INITIALISED ||
	    seglcd_is_failing(lcd))
		return;

	/*
	 * A kernel timer may fire late by up to an eighth of its timeout. refresh_ms is
	 * documented as the longest time between checks, so shorten the timeout by an
	 * eighth.
	 */
	if (period)
		mod_delayed_work(seglcd_wq, &lcd->check_work, period - period / 8);
	else
		cancel_delayed_work(&lcd->check_work);
}

/*
 * Schedule a retry. @back_off is false for the first retry after a failure, which uses the
 * shortest delay. For later retries it is true, and the delay doubles each time.
 */
void seglcd_health_schedule_retry(struct seglcd *lcd, bool back_off)
{
	lcd->backoff_ms = back_off ? min(2 * lcd->backoff_ms, SEGLCD_RETRY_MAX_MS) :
				     SEGLCD_RETRY_MIN_MS;
	mod_delayed_work(seglcd_wq, &lcd->check_work, msecs_to_jiffies(lcd->backoff_ms));
}

void seglcd_health_count_bus_error(struct seglcd *lcd)
{
	lcd->bus_errors++;
	sysfs_notify(&lcd->dev->kobj, NULL, "bus_errors");
}

/* Log a failed update, with the explanation in ctrl->fault if there is one. */
void seglcd_health_log_error(struct seglcd *lcd, int err)
{
	const char *fault = lcd->ctrl->fault;

	if (__ratelimit(&lcd->log_limit))
		dev_err(lcd->dev, "%s: %pe\n", *fault ? fault : "transfer failed",
			ERR_PTR(err));
}

/* Count and log that the health check has repaired the chip. */
void seglcd_health_count_recovery(struct seglcd *lcd)
{
	lcd->recoveries++;
	sysfs_notify(&lcd->dev->kobj, NULL, "recoveries");

	if (__ratelimit(&lcd->log_limit))
		dev_warn(lcd->dev, "chip was corrupted or reset; restored its contents\n");
}
