// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: which characters each digit of a line can show
 *
 * Not every digit can show every character. A partial digit lacks segments, like the
 * leading "1" of a voltmeter. Other digits have tied segments: two segments that are
 * wired as one element, and so always light together.
 *
 * The 14-segment font draws some numerals with diagonals or uprights. A digit in which
 * those are missing or tied draws the "plain" numeral instead, which is the 7-segment
 * shape. The layout works with the font's glyphs throughout, and seglcd_text_draw()
 * substitutes the plain numerals last.
 *
 * Whenever the font changes, seglcd_caps_update() records what each digit can show in
 * the line's capability masks, which layout.h describes. placement.c uses the masks to
 * find where a text fits. This file also draws the elements outside the digits: the
 * signs, the leading decimal point and the half step.
 */
#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

static bool seglcd_can_be_in_number(u8 c)
{
	return seglcd_is_numeral(c) || seglcd_is_point(c) || seglcd_is_sign(c) ||
	       c == 'e' || c == 'E';
}

/*
 * Return whether @digit can show the character @c in the font's shape.
 *
 * A digit can always show a character that it draws exactly. A complete digit can also
 * show a character with extra tied segments lit, provided that:
 *
 * - the result is not the glyph of another character; and
 * - the character cannot occur in a number, or the only extra segment is the other half
 *   of the middle bar.
 */
static bool seglcd_digit_can_show(const struct seglcd_line_caps *caps,
				  const struct seglcd_digit *digit, u8 c)
{
	u16 glyph = caps->glyphs[c], lit = seglcd_segments_lit(digit, glyph);
	unsigned int other;

	if (lit == glyph)
		return true;

	if (seglcd_can_be_in_number(c) && (lit ^ glyph) & ~seglcd_middle_bar(caps->segments))
		return false;

	for (other = 0; other < SEGLCD_GLYPHS; other++)
		if (lit == caps->glyphs[other])
			return false;

	return digit->complete && !(glyph & ~lit);
}

/* Return the plain numeral that digit number @digit draws in place of @glyph, or else @glyph. */
u16 seglcd_caps_substitute(const struct seglcd_line_caps *caps, unsigned int digit, u16 glyph)
{
	unsigned int n;

	for (n = 0; n < 10; n++)
		if (glyph == caps->glyphs['0' + n] &&
		    seglcd_caps_can_show(caps, digit, SEGLCD_PLAIN_0 + n))
			return caps->glyphs[SEGLCD_PLAIN_0 + n];

	return glyph;
}

/*
 * Find the digits that cannot draw a numeral in the font's shape, but can draw its plain
 * shape. Never use a plain shape that the font has assigned to a numeral: in a mirrored
 * font, the plain 5 means 2.
 */
static void seglcd_caps_find_plain(struct seglcd_line_caps *caps)
{
	unsigned int i, n;

	memcpy(caps->glyphs + SEGLCD_PLAIN_0, caps->glyphs + '0', 10 * sizeof(*caps->glyphs));
	caps->has_plain = false;

	for (n = 0; n < 10 && caps->segments != 7; n++) {
		u16 plain = seglcd_plain_numeral(caps->segments, n);
		bool taken = seglcd_looks_like_numeral(caps->glyphs, plain);

		for (i = 0; i < caps->num_digits; i++) {
			const struct seglcd_digit *digit = &caps->digits[i];
			bool use = !taken && !seglcd_digit_can_show(caps, digit, '0' + n) &&
				   seglcd_segments_lit(digit, plain) == plain;

			__assign_bit(i + 1, seglcd_caps_mask(caps, SEGLCD_PLAIN_0 + n), use);
			if (use) {
				caps->glyphs[SEGLCD_PLAIN_0 + n] = plain;
				caps->has_plain = true;
			}
		}
	}
}

/* Compute the rest of @caps from its wiring and the glyphs of its font. */
void seglcd_caps_update(struct seglcd_line_caps *caps)
{
	unsigned int i, c;

	seglcd_caps_find_plain(caps);
	caps->num_complete = 0;

	for (i = 0; i < caps->num_digits; i++) {
		const struct seglcd_digit *digit = &caps->digits[i];

		caps->num_complete += digit->complete;
		__assign_bit(i + 1, seglcd_caps_mask(caps, SEGLCD_MASK_OF_POINTS),
			     seglcd_digit_has(digit, SEGLCD_POINT));
		__assign_bit(i + 1, seglcd_caps_mask(caps, SEGLCD_MASK_OF_COLONS),
			     seglcd_digit_has(digit, SEGLCD_COLON));

		for (c = 0; c < SEGLCD_CHARS; c++)
			__assign_bit(i + 1, seglcd_caps_mask(caps, c),
				     seglcd_digit_can_show(caps, digit, c) ||
				     seglcd_caps_substitute(caps, i, caps->glyphs[c]) !=
				     caps->glyphs[c]);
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
