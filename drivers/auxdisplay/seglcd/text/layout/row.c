// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD text: a row of digits, what they can show, and from cells to elements */
#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/types.h>

#include "layout.h"

/* What lights in place of some strokes: those that the digit has, and all tied to them */
static unsigned long seglcd_digit_strokes(const struct seglcd_digit *digit, unsigned long strokes)
{
	unsigned long lit = 0;
	unsigned int i, j;

	for_each_set_bit(i, &strokes, SEGLCD_MAX_SEGMENTS)
		for (j = 0; j < SEGLCD_MAX_SEGMENTS && seglcd_digit_has(digit, i); j++)
			if (digit->element[j] == digit->element[i])
				lit |= BIT(j);

	return lit;
}

static bool seglcd_is_part_of_number(u8 c)
{
	return seglcd_is_digit(c) || seglcd_is_point(c) || seglcd_is_sign(c) ||
	       c == 'e' || c == 'E';
}

/* The two halves of the middle bar, which many glasses join */
static unsigned long seglcd_middle_halves(const struct seglcd_row *row)
{
	return row->segments == 7 ? 0 : GENMASK(row->segments - 7, row->segments - 8);
}

/*
 * A complete digit may add tied strokes to a character, unless they make it
 * another. To a part of a number, it may add only the rest of the middle bar.
 */
static bool seglcd_digit_can_show(const struct seglcd_row *row,
				  const struct seglcd_digit *digit, unsigned int set)
{
	unsigned long lit;
	unsigned int c;

	if (set >= SEGLCD_AFTER_POINT)
		return seglcd_digit_has(digit, SEGLCD_POINT + set - SEGLCD_AFTER_POINT);

	lit = seglcd_digit_strokes(digit, row->glyphs[set]);
	if (lit == row->glyphs[set])
		return true;

	if (seglcd_is_part_of_number(set) && (lit ^ row->glyphs[set]) & ~seglcd_middle_halves(row))
		return false;

	for (c = 0; c < SEGLCD_CHARS; c++)
		if (lit == row->glyphs[c])
			return false;

	return digit->complete;
}

/* Work out what each digit can show, once the wiring and the glyphs are set. */
void seglcd_row_update_places(struct seglcd_row *row)
{
	unsigned int i, set;

	row->num_complete = 0;

	for (i = 0; i < row->num_digits; i++) {
		row->num_complete += row->digits[i].complete;

		for (set = 0; set < SEGLCD_PLACE_SETS; set++)
			__assign_bit(i + 1, seglcd_row_places(row, set),
				     seglcd_digit_can_show(row, &row->digits[i], set));
	}
}

static void seglcd_light(u16 element, unsigned long *frame)
{
	if (element != SEGLCD_NO_ELEMENT)
		__set_bit(element, frame);
}

void seglcd_row_draw_sign(const struct seglcd_row *row, u8 sign, unsigned long *frame)
{
	if (sign == '-')
		seglcd_light(row->minus, frame);

	if (sign == SEGLCD_PLUS) {
		seglcd_light(row->plus[0], frame);
		seglcd_light(row->plus[1], frame);
	}
}
