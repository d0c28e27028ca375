// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: deadlines that each write postpones
 *
 * The display watchdog and the text engine's timeout for stale numbers both use a struct
 * seglcd_timeout. Its work item may run before the deadline, so the work item must call
 * seglcd_timeout_check(). The user of the structure provides the locking.
 */
#include <linux/jiffies.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/timekeeping.h>
#include <linux/workqueue.h>

#include "core.h"

/* Wait at most an hour at a time, which is within the range of a timer on any machine. */
#define SEGLCD_MAX_WAIT_MS	(3600 * MSEC_PER_SEC)

/* Schedule the work item to check a deadline that is @remaining_ms away. */
void seglcd_timeout_schedule(struct seglcd_timeout *timeout, u32 remaining_ms)
{
	unsigned long wait = msecs_to_jiffies(min_t(u32, remaining_ms, SEGLCD_MAX_WAIT_MS));

	/*
	 * A kernel timer can fire late by up to an eighth of its delay. So wait for
	 * seven eighths of the remaining time, and then check again.
	 */
	mod_delayed_work(seglcd_wq, &timeout->work, wait - wait / 8);
}

/* Return whether the deadline has passed. If it has not, schedule the next check. */
bool seglcd_timeout_check(struct seglcd_timeout *timeout)
{
	s64 elapsed_ms = ktime_ms_delta(ktime_get_boottime(), timeout->last_write);

	if (elapsed_ms >= timeout->duration_ms)
		return true;

	seglcd_timeout_schedule(timeout, timeout->duration_ms - elapsed_ms);

	return false;
}
