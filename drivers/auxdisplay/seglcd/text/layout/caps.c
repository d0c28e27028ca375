// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: which characters each digit of a line can show
 *
 * Not every digit can show every character. A partial digit lacks segments, like the
 * leading "1" of a voltmeter. Other digits have tied segments: two segments that are
 * wired as one element, and so always light together.
 *
 * Whenever the font changes, seglcd_caps_update() records what each digit can show in
 * the line's capability masks, which layout.h describes. placement.c uses the masks to
 * find where a text fits. This file also draws the elements outside the digits: the
 * signs, the leading decimal point and the half step.
 */
#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/types.h>

#include "layout.h"

/*
 * Return the segments that really light when @digit is given @glyph, the bitmask of a
 * character. Missing segments are left out, and tied segments are added.
 */
static unsigned long seglcd_segments_lit(const struct seglcd_digit *digit, unsigned long glyph)
{
	unsigned long lit = 0;
	unsigned int i, j;

	for_each_set_bit(i, &glyph, SEGLCD_MAX_SEGMENTS)
		for (j = 0; j < SEGLCD_MAX_SEGMENTS && seglcd_digit_has(digit, i); j++)
			if (digit->element[j] == digit->element[i])
				lit |= BIT(j);

	return lit;
}

static bool seglcd_can_be_in_number(u8 c)
{
	return seglcd_is_numeral(c) || seglcd_is_point(c) || seglcd_is_sign(c) ||
	       c == 'e' || c == 'E';
}

/*
 * Return the bits of the two halves of the middle bar, which many panels tie together.
 * They are bits 6 and 7 on a 14-segment digit, and bits 8 and 9 on a 16-segment digit.
 * The middle bar of a 7-segment digit has no halves.
 */
static unsigned long seglcd_middle_bar(const struct seglcd_line_caps *caps)
{
	return caps->segments == 7 ? 0 : GENMASK(caps->segments - 7, caps->segments - 8);
}

/*
 * Return whether @digit can show a character. @index is the character code. It can also
 * be SEGLCD_MASK_OF_POINTS or SEGLCD_MASK_OF_COLONS, to ask whether @digit has a
 * decimal point or a colon.
 *
 * A digit can always show a character that it draws exactly. A digit that has all its
 * segments can also show a character with extra tied segments lit, provided that:
 *
 * - the result is not the glyph of another character; and
 * - the character cannot occur in a number, or the only extra segment is the other half
 *   of the middle bar.
 */
static bool seglcd_digit_can_show(const struct seglcd_line_caps *caps,
				  const struct seglcd_digit *digit, unsigned int index)
{
	unsigned long lit;
	unsigned int c;

	if (index >= SEGLCD_MASK_OF_POINTS)
		return seglcd_digit_has(digit, SEGLCD_POINT + index - SEGLCD_MASK_OF_POINTS);

	lit = seglcd_segments_lit(digit, caps->glyphs[index]);
	if (lit == caps->glyphs[index])
		return true;

	if (seglcd_can_be_in_number(index) &&
	    (lit ^ caps->glyphs[index]) & ~seglcd_middle_bar(caps))
		return false;

	for (c = 0; c < SEGLCD_CHARS; c++)
		if (lit == caps->glyphs[c])
			return false;

	return digit->complete;
}

/* Compute @caps->masks and @caps->num_complete from the wiring and the glyphs in @caps. */
void seglcd_caps_update(struct seglcd_line_caps *caps)
{
	unsigned int i, index;

	caps->num_complete = 0;

	for (i = 0; i < caps->num_digits; i++) {
		caps->num_complete += caps->digits[i].complete;

		for (index = 0; index < SEGLCD_NUM_MASKS; index++)
			__assign_bit(i + 1, seglcd_caps_mask(caps, index),
				     seglcd_digit_can_show(caps, &caps->digits[i], index));
	}
}

static void seglcd_light_element(u16 element, unsigned long *frame_buffer)
{
	if (element != SEGLCD_NO_ELEMENT)
		__set_bit(element, frame_buffer);
}

/* Set the bits in @frame_buffer of the elements that the SEGLCD_EXTRA_* flags select. */
void seglcd_draw_extras(const struct seglcd_line_caps *caps, u8 extras,
			unsigned long *frame_buffer)
{
	if (extras & SEGLCD_EXTRA_MINUS)
		seglcd_light_element(caps->minus, frame_buffer);

	if (extras & SEGLCD_EXTRA_PLUS) {
		seglcd_light_element(caps->plus[0], frame_buffer);
		seglcd_light_element(caps->plus[1], frame_buffer);
	}

	if (extras & SEGLCD_EXTRA_POINT)
		seglcd_light_element(caps->point, frame_buffer);
	if (extras & SEGLCD_EXTRA_HALF_STEP)
		seglcd_light_element(caps->half_step, frame_buffer);
}
