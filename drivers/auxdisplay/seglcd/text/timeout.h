/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the time that a reading may stand without a write */
#ifndef _SEGLCD_TIMEOUT_H
#define _SEGLCD_TIMEOUT_H

#include <linux/ktime.h>
#include <linux/timekeeping.h>
#include <linux/types.h>
#include <linux/workqueue.h>

/**
 * struct seglcd_timeout - a deadline that each write puts off
 * @ms: its distance from the last write, or 0 for none
 * @written: the time of that write, on a clock that counts suspend
 * @work: runs at the deadline or before it, and must then check again
 */
struct seglcd_timeout {
	unsigned int ms;
	ktime_t written;
	struct delayed_work work;
};

static inline void seglcd_timeout_renew(struct seglcd_timeout *timeout)
{
	/* Without a deadline, the time only matters if one is set later. */
	timeout->written = timeout->ms ? ktime_get_boottime() : ktime_get_coarse_boottime();
}

bool seglcd_timeout_check(struct seglcd_timeout *timeout);

#endif /* _SEGLCD_TIMEOUT_H */
