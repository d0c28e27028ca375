/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: all that a line knows of its display */
#ifndef _SEGLCD_LINE_DISPLAY_H
#define _SEGLCD_LINE_DISPLAY_H

#include <linux/types.h>

struct seglcd_line;

/**
 * enum seglcd_delivery - how what a line has painted gets to the chip
 * @SEGLCD_NOW: before the call returns, with any error; for user space
 * @SEGLCD_SYNC: likewise, but only if a change is on its way
 * @SEGLCD_BACKGROUND: before the call returns, unless the bus is failing; for work items
 * @SEGLCD_SOON: in a moment; the only one for which the line's lock may be held
 * @SEGLCD_LATER: with the next update that somebody else brings about
 */
enum seglcd_delivery {
	SEGLCD_NOW,
	SEGLCD_SYNC,
	SEGLCD_BACKGROUND,
	SEGLCD_SOON,
	SEGLCD_LATER,
};

/**
 * struct seglcd_line_ops - what a display does for a line
 * @paint: replace all that the line lights, under the line's lock
 * @send: get that to the chip. A signal gives -ERESTARTNOINTR.
 * @ticket: what a writer takes before it waits for anything, and gives to @send.
 *	It shares the error of an update that has failed since.
 * @blink: call seglcd_line_pick_digits(), and return once the chip has the result
 * @free: the last reference to the line has gone
 */
struct seglcd_line_ops {
	void (*paint)(struct seglcd_line *line, const unsigned long *lit);
	int (*send)(struct seglcd_line *line, enum seglcd_delivery delivery, unsigned int ticket);
	unsigned int (*ticket)(struct seglcd_line *line);
	int (*blink)(struct seglcd_line *line, const unsigned long *digits);
	void (*free)(struct seglcd_line *line);
};

#endif /* _SEGLCD_LINE_DISPLAY_H */
