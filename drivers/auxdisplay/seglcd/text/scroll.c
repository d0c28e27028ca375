// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: the timing of scroll steps
 *
 * A text that is too long for a line of digits scrolls by one digit at each step.
 * line.c performs the steps in a work item, and calls this file, with the line's lock
 * held, to schedule that work item. In each function, @at_start means that the text is
 * at its first character, where it waits for an extra pause.
 */
#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/workqueue.h>

#include "text.h"

/* Return the time of the next step, in jiffies. */
static unsigned long seglcd_scroll_next_time(const struct seglcd_scroll *scroll, bool at_start)
{
	return scroll->last_step + msecs_to_jiffies(scroll->step_ms) +
	       (at_start ? msecs_to_jiffies(scroll->pause_ms) : 0);
}

/* Return whether a step is scheduled and its time has come. */
bool seglcd_scroll_is_due(const struct seglcd_scroll *scroll, bool at_start)
{
	return scroll->armed && !time_before(jiffies, seglcd_scroll_next_time(scroll, at_start));
}

/*
 * Schedule the next step if @scrolling is set, and otherwise cancel the scheduled step.
 * The delay counts from the previous step, so frequent calls to this function do not
 * hold up scrolling.
 */
void seglcd_scroll_schedule(struct seglcd_scroll *scroll, bool scrolling, bool at_start)
{
	if (scrolling && !scroll->armed)
		scroll->last_step = jiffies;

	if (scroll->armed && delayed_work_pending(&scroll->work))
		cancel_delayed_work(&scroll->work);
	if (scrolling) {
		long delay = seglcd_scroll_next_time(scroll, at_start) - jiffies;

		queue_delayed_work(seglcd_wq, &scroll->work, max(delay, 0L));
	}

	scroll->armed = scrolling;
}
