// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: the time that a reading may stand without a write */
#include <linux/jiffies.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/timekeeping.h>
#include <linux/workqueue.h>

#include "text.h"

/* Keeps a wait within the range of a timer on any machine. */
#define SEGLCD_MAX_WAIT_MS	(3600 * MSEC_PER_SEC)

/* Return whether the deadline has passed. If it has not, queue the work. */
bool seglcd_timeout_check(struct seglcd_timeout *timeout)
{
	s64 left = timeout->ms - ktime_ms_delta(ktime_get_boottime(), timeout->written);
	unsigned long wait;

	if (left <= 0)
		return true;

	/* A timer may fire an eighth late, so approach the deadline in steps. */
	wait = msecs_to_jiffies(min_t(s64, left, SEGLCD_MAX_WAIT_MS));
	mod_delayed_work(seglcd_wq, &timeout->work, wait - wait / 8);

	return false;
}
