/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: from characters to cells, and where they all fit */
#ifndef _SEGLCD_CELLS_H
#define _SEGLCD_CELLS_H

#include <linux/bits.h>
#include <linux/types.h>

#include "row.h"

/* Fallbacks, for a text that does not fit as it is written. A mark is . , or : */

/* A mark whose digit has no element for it takes a digit of its own. */
#define SEGLCD_STRAY_MARKS	BIT(0)
/* A space stands for an unlit colon. */
#define SEGLCD_SPACE_COLON	BIT(1)
/* A digit's point stands for the colon that it lacks. */
#define SEGLCD_POINT_COLON	BIT(2)
/* The same, but only between two figures, as in a time. */
#define SEGLCD_TIME_COLON	BIT(3)

/* A character, its point and its colon */
#define SEGLCD_CHARS_IN_CELL	3

/**
 * struct seglcd_cursor - a place in some characters
 * @chars: all of them
 * @len: how many
 * @pos: the next
 * @stray: the next is a mark, and the digit before it has no element for it
 */
struct seglcd_cursor {
	const u8 *chars;
	unsigned int len;
	unsigned int pos;
	bool stray;
};

u32 seglcd_cell_take(const struct seglcd_row *row, const struct seglcd_digit *digit,
		     struct seglcd_cursor *at, unsigned int fallbacks);
int seglcd_cells_place(const struct seglcd_row *row, const u8 *chars, unsigned int len,
		       unsigned int fallbacks, bool right);

#endif /* _SEGLCD_CELLS_H */
