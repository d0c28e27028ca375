// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: the timing of a line's scroll steps */
#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/workqueue.h>

#include "text.h"

static unsigned long seglcd_scroll_next(const struct seglcd_scroll *scroll, bool at_start)
{
	return scroll->last_step + msecs_to_jiffies(scroll->step_ms) +
	       (at_start ? msecs_to_jiffies(scroll->pause_ms) : 0);
}

bool seglcd_scroll_is_due(const struct seglcd_scroll *scroll, bool at_start)
{
	return scroll->armed && !time_before(jiffies, seglcd_scroll_next(scroll, at_start));
}

/* The next step is timed from the last, so rewriting the text does not delay it. */
void seglcd_scroll_schedule(struct seglcd_scroll *scroll, bool moves, bool at_start)
{
	if (moves && !scroll->armed)
		scroll->last_step = jiffies;

	if (scroll->armed && delayed_work_pending(&scroll->work))
		cancel_delayed_work(&scroll->work);
	if (moves)
		queue_delayed_work(seglcd_wq, &scroll->work,
				   max_t(long, seglcd_scroll_next(scroll, at_start) - jiffies, 0));

	scroll->armed = moves;
}
