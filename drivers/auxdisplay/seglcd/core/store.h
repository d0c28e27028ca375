/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the end of a write to one of the controller's files */
#ifndef _SEGLCD_USER_STORE_H
#define _SEGLCD_USER_STORE_H

#include <linux/types.h>

#include "update.h"

/* End a store that began with seglcd_change_begin(), and give its result. */
static inline ssize_t seglcd_store_commit(struct seglcd *lcd, const unsigned long *needed,
					  size_t count)
{
	int ret;

	ret = seglcd_change_commit(lcd, needed);
	if (ret)
		return ret;

	return count;
}

#endif /* _SEGLCD_USER_STORE_H */
