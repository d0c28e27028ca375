// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: from characters to cells, and where they all fit
 *
 * A character opens a cell on the next digit. A mark joins the open cell if
 * that has had none of its kind and the digit has the element; else it too
 * opens one. No mark is dropped, and no digit draws half a character.
 */
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

/* The marks that a cell has had. Shifted, they are the cell's bits for them. */
#define POINT		BIT(0)
#define COLON		BIT(1)
#define BOTH		(POINT | COLON)

#define MAX_WORDS	SEGLCD_PLACE_WORDS(SEGLCD_MAX_DIGITS)

static unsigned int seglcd_mark(u8 c)
{
	if (seglcd_is_point(c))
		return POINT;

	return seglcd_is_colon(c) ? COLON : 0;
}

/* Numerals and letters, which are most of any text, take one digit and never join a cell. */
static bool seglcd_is_plain(u8 c)
{
	return c >= '0' && c != ':';
}

/* The kind of mark that a character adds to the cell before it, or 0 */
static unsigned int seglcd_joins_as(u8 c, unsigned int fallbacks)
{
	return c == ' ' && fallbacks & SEGLCD_SPACE_COLON ? COLON : seglcd_mark(c);
}

/* The fallbacks that apply to the character at @pos */
static unsigned int seglcd_fallbacks_at(const struct seglcd_row *row, const u8 *chars,
					unsigned int len, unsigned int pos, unsigned int fallbacks)
{
	if (fallbacks & SEGLCD_SPACE_COLON && chars[pos] == ' ' &&
	    seglcd_space_is_needed(row->glyphs, chars, len, pos))
		return fallbacks & ~SEGLCD_SPACE_COLON;

	if (fallbacks & SEGLCD_TIME_COLON && seglcd_time_colon_at(chars, len, pos))
		return fallbacks | SEGLCD_POINT_COLON;

	return fallbacks;
}

static bool seglcd_has_mark(const struct seglcd_digit *digit, unsigned int mark)
{
	return seglcd_digit_has(digit, mark == POINT ? SEGLCD_POINT : SEGLCD_COLON);
}

/*
 * The general case of seglcd_cell_take(), where decimal points and colons may
 * join the cell. If it were inlined, the simple case would pay for its registers.
 */
static noinline u32 seglcd_cell_take_marks(const struct seglcd_row *row,
					   const struct seglcd_digit *digit,
					   struct seglcd_cursor *at, unsigned int fallbacks)
{
	u8 c = at->chars[at->pos++];
	unsigned int mark, here, had = seglcd_mark(c);
	u32 cell = row->glyphs[c];

	if (had && !at->stray && seglcd_has_mark(digit, had))
		cell = c == SEGLCD_UNLIT ? 0 : had << SEGLCD_POINT;

	for (at->stray = false; at->pos < at->len; at->pos++) {
		c = at->chars[at->pos];
		mark = seglcd_joins_as(c, fallbacks);
		if (!mark || had & mark)
			break;

		here = seglcd_fallbacks_at(row, at->chars, at->len, at->pos, fallbacks);
		if (!seglcd_joins_as(c, here))
			break;

		if (seglcd_has_mark(digit, mark)) {
			had |= mark;
		} else if (!had && c != ' ' && seglcd_has_mark(digit, POINT) &&
			   here & SEGLCD_POINT_COLON) {
			mark = POINT;
			had = BOTH;
		} else {
			at->stray = c != ' ';
			break;
		}

		if (c != ' ' && c != SEGLCD_UNLIT)
			cell |= mark << SEGLCD_POINT;
	}

	return cell;
}

/* The cell of one digit, from the characters at a cursor, which moves past them. */
u32 seglcd_cell_take(const struct seglcd_row *row, const struct seglcd_digit *digit,
		     struct seglcd_cursor *at, unsigned int fallbacks)
{
	const u8 *c = at->chars + at->pos;

	if (!seglcd_is_plain(c[0]) || (at->pos + 1 < at->len && !seglcd_is_plain(c[1])))
		return seglcd_cell_take_marks(row, digit, at, fallbacks);

	at->pos++;
	at->stray = false;

	return row->glyphs[*c];
}

/* Like seglcd_cells_prepend(), for a character that opens a cell whatever comes before it. */
static bool seglcd_cells_prepend_plain(const struct seglcd_row *row, u8 c,
				       unsigned long (*fits)[BOTH + 1])
{
	const unsigned long *drawn = seglcd_row_places(row, c);
	unsigned int i = SEGLCD_PLACE_WORDS(row->num_digits);
	unsigned long opens, places, any = 0, carry = 0;

	while (i--) {
		opens = fits[i][0] & drawn[i];
		places = opens >> 1 | carry;
		carry = opens << (BITS_PER_LONG - 1);

		fits[i][0] = places;
		fits[i][POINT] = places;
		fits[i][COLON] = places;
		fits[i][BOTH] = places;
		any |= places;
	}

	return any;
}

/*
 * @fits has, for each set of marks that the open cell has had, the places from
 * which the characters after @c fit. Make it say the same with @c before them,
 * and return whether any place is left.
 */
static bool seglcd_cells_prepend(const struct seglcd_row *row, u8 c, unsigned int fallbacks,
				 unsigned long (*fits)[BOTH + 1])
{
	const unsigned long *points = seglcd_row_places(row, SEGLCD_AFTER_POINT);
	const unsigned long *colons = seglcd_row_places(row, SEGLCD_AFTER_COLON);
	unsigned int had, mark = seglcd_mark(c), joins = seglcd_joins_as(c, fallbacks);
	unsigned int i = SEGLCD_PLACE_WORDS(row->num_digits);
	/* What a shift brings down from the word above */
	unsigned long any = 0, carry[BOTH + 1] = {};

	while (i--) {
		unsigned long has = joins == POINT ? points[i] : colons[i];
		unsigned long drawn = !mark || fallbacks & SEGLCD_STRAY_MARKS ?
				      seglcd_row_places(row, c)[i] : 0;
		unsigned long rest = fits[i][mark];

		/* Upwards, as joining a cell only ever adds to what it has had. */
		for (had = 0; had <= BOTH; had++) {
			bool belongs = joins & ~had;
			unsigned long opens = rest & (mark && !belongs ? drawn | has : drawn);
			unsigned long places = opens >> 1 | carry[had];
			unsigned long lends = points[i] & ~has;

			carry[had] = opens << (BITS_PER_LONG - 1);

			if (belongs)
				places = (places & ~has) | (fits[i][had | joins] & has);
			if (!had && mark == COLON && fallbacks & SEGLCD_POINT_COLON)
				places = (places & ~lends) | (fits[i][BOTH] & lends);

			fits[i][had] = places;
			any |= places;
		}
	}

	return any;
}

/*
 * Return the first digit from which all the characters fit, or for @right the
 * last, or else -1. All places are tried at once, from the end backwards.
 */
int seglcd_cells_place(const struct seglcd_row *row, const u8 *chars, unsigned int len,
		       unsigned int fallbacks, bool right)
{
	unsigned int i, here, words = SEGLCD_PLACE_WORDS(row->num_digits);
	unsigned long fits[MAX_WORDS][BOTH + 1];
	bool any = true;
	int place = -1;

	if (!len)
		return 0;
	if (len > SEGLCD_CHARS_IN_CELL * row->num_digits)
		return -1;

	memset(fits, 0xff, words * sizeof(*fits));
	for (i = len; i-- && any;) {
		if (seglcd_is_plain(chars[i])) {
			any = seglcd_cells_prepend_plain(row, chars[i], fits);
		} else {
			here = seglcd_fallbacks_at(row, chars, len, i, fallbacks);
			any = seglcd_cells_prepend(row, chars[i], here, fits);
		}
	}
	if (!any)
		return -1;

	/* Nothing joins a cell before the first. */
	for (i = 0; i < words && (right || place < 0); i++)
		if (fits[i][BOTH])
			place = i * BITS_PER_LONG +
				(right ? __fls(fits[i][BOTH]) : __ffs(fits[i][BOTH]));

	return place;
}
