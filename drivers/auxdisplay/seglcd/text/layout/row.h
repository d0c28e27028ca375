/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: a row of digits, what they can show, and from cells to elements */
#ifndef _SEGLCD_ROW_H
#define _SEGLCD_ROW_H

#include <linux/bitops.h>
#include <linux/types.h>

#include "chars.h"
#include "symbols.h"

#define SEGLCD_MAX_DIGITS	256

/*
 * A digit's parts: up to 16 strokes, in the font's order, then its marks. A
 * cell is the parts that one digit lights, a bit for each.
 */
#define SEGLCD_MAX_STROKES	16
#define SEGLCD_ALL_STROKES	0xffffU
#define SEGLCD_POINT		16
#define SEGLCD_COLON		17
#define SEGLCD_COLON_LOWER	18
#define SEGLCD_PARTS		19

#define SEGLCD_NO_ELEMENT	0xffff

/* A place is the number of digits to its left. These are the sets of them. */
#define SEGLCD_PLACE_WORDS(digits)	BITS_TO_LONGS((digits) + 1)
#define SEGLCD_AFTER_POINT		SEGLCD_CHARS
#define SEGLCD_AFTER_COLON		(SEGLCD_CHARS + 1)
#define SEGLCD_PLACE_SETS		(SEGLCD_CHARS + 2)

/**
 * struct seglcd_digit - one character position
 * @element: the element of each part, or SEGLCD_NO_ELEMENT
 * @complete: it lacks no stroke
 */
struct seglcd_digit {
	u16 element[SEGLCD_PARTS];
	bool complete;
};

/**
 * struct seglcd_row - the wiring of a line, and its font
 * @digits: from left to right
 * @num_digits: how many
 * @num_complete: how many of them lack no stroke
 * @strokes: 7, 14 or 16
 * @minus: the sign before the first digit, or SEGLCD_NO_ELEMENT
 * @plus: likewise, in one or two elements
 * @symbols: the words beside the digits
 * @glyphs: the strokes of each character
 * @places: for each character, the places after a digit that can show it;
 *	then those after a point, and after a colon
 */
struct seglcd_row {
	struct seglcd_digit *digits;
	unsigned int num_digits;
	unsigned int num_complete;
	unsigned int strokes;
	u16 minus;
	u16 plus[2];
	struct seglcd_symbols symbols;
	u16 glyphs[SEGLCD_CHARS];
	unsigned long *places;
};

static inline bool seglcd_digit_has(const struct seglcd_digit *digit, unsigned int part)
{
	return digit->element[part] != SEGLCD_NO_ELEMENT;
}

static inline unsigned long *seglcd_row_places(const struct seglcd_row *row, unsigned int set)
{
	return row->places + set * SEGLCD_PLACE_WORDS(row->num_digits);
}

static inline bool seglcd_row_can_show(const struct seglcd_row *row, unsigned int digit, u8 c)
{
	return test_bit(digit + 1, seglcd_row_places(row, c));
}

void seglcd_row_update_places(struct seglcd_row *row);
void seglcd_digit_draw(const struct seglcd_digit *digit, u32 cell, unsigned long *frame);
void seglcd_row_draw_sign(const struct seglcd_row *row, u8 sign, unsigned long *frame);

#endif /* _SEGLCD_ROW_H */
