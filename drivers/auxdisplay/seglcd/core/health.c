// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: when to check or retry, and what to count and log */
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

#define SEGLCD_RETRY_MIN_MS	25
#define SEGLCD_RETRY_MAX_MS	1600U

/* Set the time of the next health check, unless a retry is to come first. */
void seglcd_health_schedule(struct seglcd *lcd)
{
	unsigned long period = msecs_to_jiffies(lcd->refresh_ms);

	lockdep_assert_held(&lcd->lock);

	if (lcd->state.life != SEGLCD_RUNNING || lcd->state.contents != SEGLCD_KNOWN ||
	    seglcd_is_failing(lcd))
		return;

	/* A timer may fire an eighth late, and the period is a promise. */
	if (period)
		mod_delayed_work(seglcd_wq, &lcd->check_work, period - period / 8);
	else
		cancel_delayed_work(&lcd->check_work);
}

/* Set the time of the first retry, or of another after twice the pause. */
void seglcd_health_retry(struct seglcd *lcd, bool again)
{
	lcd->backoff_ms = again ? min(2 * lcd->backoff_ms, SEGLCD_RETRY_MAX_MS) :
				  SEGLCD_RETRY_MIN_MS;
	mod_delayed_work(seglcd_wq, &lcd->check_work, msecs_to_jiffies(lcd->backoff_ms));
}

void seglcd_health_count_error(struct seglcd *lcd)
{
	lcd->bus_errors++;
	sysfs_notify(&lcd->dev->kobj, NULL, "bus_errors");
}

void seglcd_health_log_error(struct seglcd *lcd, int err)
{
	const char *fault = lcd->ctrl->fault;

	if (__ratelimit(&lcd->log_limit))
		dev_err(lcd->dev, "%s: %pe\n", *fault ? fault : "transfer failed",
			ERR_PTR(err));
}

void seglcd_health_count_recovery(struct seglcd *lcd)
{
	lcd->recoveries++;
	sysfs_notify(&lcd->dev->kobj, NULL, "recoveries");

	if (__ratelimit(&lcd->log_limit))
		dev_warn(lcd->dev, "chip was upset, now restored\n");
}
