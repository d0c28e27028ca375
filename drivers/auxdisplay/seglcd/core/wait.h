/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: where work runs, and how user space waits */
#ifndef _SEGLCD_UTIL_WAIT_H
#define _SEGLCD_UTIL_WAIT_H

#include <linux/errno.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#define seglcd_wq	system_power_efficient_wq

/*
 * Take a lock that may be held across a transfer, on behalf of user space. A
 * hung bus must not keep the task from being killed or frozen. Any other signal
 * restarts the system call, so that programs never see EINTR.
 */
static inline int seglcd_lock_user(struct mutex *lock)
{
	return mutex_lock_interruptible(lock) ? -ERESTARTNOINTR : 0;
}

#endif /* _SEGLCD_UTIL_WAIT_H */
