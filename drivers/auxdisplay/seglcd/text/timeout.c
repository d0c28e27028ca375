// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: the timeout for stale numbers
 *
 * If a program stops writing, its last number would stay on the display and look
 * current. The user can therefore set timeout_ms in sysfs. When that much time has
 * passed since the latest write, line.c replaces the number with dashes. This file
 * checks the deadline, and schedules line.c's work item to check it again.
 */
#include <linux/jiffies.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/timekeeping.h>
#include <linux/workqueue.h>

#include "text.h"

/* Wait at most an hour at a time, which is within the range of a timer on any machine. */
#define SEGLCD_MAX_WAIT_MS	(3600 * MSEC_PER_SEC)

/* Return whether the deadline has passed. If it has not, schedule the next check. */
bool seglcd_timeout_check(struct seglcd_timeout *timeout)
{
	s64 elapsed_ms = ktime_ms_delta(ktime_get_boottime(), timeout->last_write);
	s64 remaining_ms = timeout->duration_ms - elapsed_ms;
	unsigned long wait;

	if (remaining_ms <= 0)
		return true;

	/*
	 * A kernel timer can fire late by up to an eighth of its delay. So wait for
	 * seven eighths of the remaining time, and then check again.
	 */
	wait = msecs_to_jiffies(min_t(s64, remaining_ms, SEGLCD_MAX_WAIT_MS));
	mod_delayed_work(seglcd_wq, &timeout->work, wait - wait / 8);

	return false;
}
