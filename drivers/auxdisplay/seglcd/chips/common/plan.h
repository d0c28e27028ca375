/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD chips: the cheapest set of writes for a change */
#ifndef _SEGLCD_PLAN_H
#define _SEGLCD_PLAN_H

#include <linux/types.h>

#define SEGLCD_PLAN_MAX_WIDTH	8
#define SEGLCD_PLAN_STATES	(SEGLCD_PLAN_MAX_WIDTH + 1)

/**
 * struct seglcd_plan - writes to a memory with an auto-incrementing pointer
 * @width: addresses that one byte fills, and by which the pointer advances
 * @overhead: bytes that each transfer costs on top of its data
 * @skips_first: the first address of a transfer is not written, because the
 *	transfer's header takes that part of its first byte. Needs a @width of 2.
 * @dirty: bitmap of the addresses to write
 * @deep: NULL, or bitmap of those among @dirty for which the last address of
 *	a byte will not do, as the byte only fills part of it. Needs a @width
 *	of 3.
 * @starts: the result, a bitmap of the addresses where a byte starts
 * @trail: scratch space, one entry for each address
 */
struct seglcd_plan {
	unsigned int width;
	unsigned int overhead;
	bool skips_first;
	const unsigned long *dirty;
	const unsigned long *deep;
	unsigned long *starts;
	u8 (*trail)[SEGLCD_PLAN_STATES];
};

void seglcd_plan(const struct seglcd_plan *plan, unsigned int first,
		 unsigned int end);
unsigned int seglcd_plan_next(const struct seglcd_plan *plan,
			      unsigned int *start, unsigned int end);

#endif /* _SEGLCD_PLAN_H */
