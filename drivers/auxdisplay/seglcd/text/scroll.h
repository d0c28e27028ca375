/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the timing of a line's scroll steps */
#ifndef _SEGLCD_LINE_SCROLL_H
#define _SEGLCD_LINE_SCROLL_H

#include <linux/types.h>
#include <linux/workqueue.h>

/**
 * struct seglcd_scroll - when the next step is due
 * @step_ms: time between steps, or 0
 * @pause_ms: extra time at the start of a pass
 * @last_step: when the text last moved or began to
 * @armed: @work is to run
 * @work: takes a step, if it is still due
 */
struct seglcd_scroll {
	unsigned int step_ms;
	unsigned int pause_ms;
	unsigned long last_step;
	bool armed;
	struct delayed_work work;
};

bool seglcd_scroll_is_due(const struct seglcd_scroll *scroll, bool at_start);
void seglcd_scroll_schedule(struct seglcd_scroll *scroll, bool moves, bool at_start);

#endif /* _SEGLCD_LINE_SCROLL_H */
