/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD text: from bytes to lit elements
 *
 * These are pure functions, which are also tested and fuzzed on the host.
 * Bytes are decoded into characters. A character is printable ASCII, or one of
 * the SEGLCD_* codes below, which take the place of ASCII's control codes.
 */
#ifndef _SEGLCD_LAYOUT_H
#define _SEGLCD_LAYOUT_H

#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/limits.h>
#include <linux/types.h>

#include "panel/panel.h"
#include "panel/text.h"

struct seg14_conversion_map;
struct seg7_conversion_map;

/* chars.c */
#define SEGLCD_DEGREE	1
/* A plus that leads a number */
#define SEGLCD_PLUS	2
/* A space that has taken a colon's place */
#define SEGLCD_UNLIT	3
/* These are drawn as "?", but can spell a symbol. */
#define SEGLCD_OHM	4
#define SEGLCD_EURO	5
#define SEGLCD_POUND	6
/* Ten raised or lowered figures. They are drawn as digits, but are no part of a number. */
#define SEGLCD_RAISED	10
/* The same ten where they touch a number, and are drawn as "?" */
#define SEGLCD_EXPONENT	20
#define SEGLCD_CHARS	128

/* The most characters that some bytes can make: one byte of Latin-1 can be "ss". */
#define SEGLCD_MAX_CHARS(bytes)	(2 * (bytes))

/* The characters from @first up to @end */
struct seglcd_span {
	unsigned int first;
	unsigned int end;
};

static inline bool seglcd_is_digit(u8 c)
{
	return c >= '0' && c <= '9';
}

static inline bool seglcd_is_letter(u8 c)
{
	return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

static inline bool seglcd_is_point(u8 c)
{
	return c == '.' || c == ',';
}

static inline bool seglcd_is_colon(u8 c)
{
	return c == ':' || c == SEGLCD_UNLIT;
}

static inline bool seglcd_is_raised(u8 c)
{
	return c >= SEGLCD_RAISED && c < SEGLCD_EXPONENT + 10;
}

static inline bool seglcd_is_sign(u8 c)
{
	return c == '-' || c == SEGLCD_PLUS;
}

/* Is there a digit at @pos, or a point and then a digit? */
static inline bool seglcd_figure_at(const u8 *chars, unsigned int len, unsigned int pos)
{
	pos += pos < len && seglcd_is_point(chars[pos]);

	return pos < len && seglcd_is_digit(chars[pos]);
}

/* Is the character at @pos a colon between two digits, as in a time? */
static inline bool seglcd_time_colon_at(const u8 *chars, unsigned int len, unsigned int pos)
{
	return pos && pos + 1 < len && seglcd_is_colon(chars[pos]) &&
	       seglcd_is_digit(chars[pos - 1]) && seglcd_is_digit(chars[pos + 1]);
}

bool seglcd_decode(u8 *chars, unsigned int *len, const char *bytes, unsigned int count);
unsigned int seglcd_drop_char(const char *bytes, unsigned int count);

/* groups.c */
unsigned int seglcd_groups_end(const u8 *text, unsigned int len, unsigned int pos);

/* number.c */

/* In place of a number of decimals */
#define SEGLCD_AS_WRITTEN	UINT_MAX

/**
 * struct seglcd_reading - a text that is one number, perhaps with a unit
 * @sign: its sign, or 0
 * @point: its point, or 0
 * @whole: the digits before the point, or the word nan or inf
 * @whole_len: how many
 * @decimals: the digits after it
 * @decimals_len: how many
 * @exponent: what follows them, as e-05 does
 * @exponent_len: its length, or 0
 * @gap: spaces before the unit
 * @unit: the unit
 * @unit_len: its length
 */
struct seglcd_reading {
	u8 sign;
	u8 point;
	const u8 *whole;
	unsigned int whole_len;
	const u8 *decimals;
	unsigned int decimals_len;
	const u8 *exponent;
	unsigned int exponent_len;
	unsigned int gap;
	const u8 *unit;
	unsigned int unit_len;
};

bool seglcd_reading_parse(struct seglcd_reading *reading, const u8 *chars, unsigned int len);
unsigned int seglcd_reading_format(const struct seglcd_reading *reading,
				   unsigned int decimals, unsigned int gap,
				   u8 *out, unsigned int room);
bool seglcd_number_next(const u8 *chars, unsigned int len, struct seglcd_span *number);
bool seglcd_has_several_numbers(const u8 *chars, unsigned int len);
bool seglcd_splits_number(const u8 *chars, unsigned int len, unsigned int pos);

/* font.c */
void seglcd_font_fix_seg7(struct seg7_conversion_map *map);
void seglcd_font_from_seg7(u16 *glyphs, struct seg7_conversion_map *map);
void seglcd_font_from_seg14(u16 *glyphs, struct seg14_conversion_map *map, bool halves);
bool seglcd_looks_like_digit(const u16 *glyphs, u8 c);
bool seglcd_space_is_needed(const u16 *glyphs, const u8 *chars, unsigned int len, unsigned int pos);

/* symbols.c */
#define SEGLCD_SYMBOL_WORDS	BITS_TO_LONGS(SEGLCD_MAX_SYMBOLS)

struct seglcd_span seglcd_symbols_find(const struct seglcd_symbols *symbols, const u8 *chars,
				       unsigned int len, unsigned long *lit);
void seglcd_symbols_draw(const struct seglcd_symbols *symbols, const unsigned long *lit,
			 unsigned long *frame);

/* row.c */

/* A cell is the set of parts that one digit lights, with a bit for each. */
#define SEGLCD_ALL_SEGMENTS	0xffffU

/* A place is the number of digits to its left. These are the sets of them. */
#define SEGLCD_PLACE_WORDS(digits)	BITS_TO_LONGS((digits) + 1)
#define SEGLCD_AFTER_POINT		SEGLCD_CHARS
#define SEGLCD_AFTER_COLON		(SEGLCD_CHARS + 1)
#define SEGLCD_PLACE_SETS		(SEGLCD_CHARS + 2)

/**
 * struct seglcd_row - the wiring of a line, and its font
 * @digits: from left to right
 * @num_digits: how many
 * @num_complete: how many of them lack no stroke
 * @segments: 7, 14 or 16
 * @minus: the sign before the first digit, or SEGLCD_NO_ELEMENT
 * @plus: likewise, in one or two elements
 * @symbols: the words beside the digits
 * @glyphs: the strokes of each character
 * @places: for each character, the places after a digit that can show it;
 *	then those after a point, and after a colon
 */
struct seglcd_row {
	const struct seglcd_digit *digits;
	unsigned int num_digits;
	unsigned int num_complete;
	unsigned int segments;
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
void seglcd_row_draw_sign(const struct seglcd_row *row, u8 sign, unsigned long *frame);

/* cells.c */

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

/* layout.c */
/* Enough for any reading that could fit, while it is being put together */
#define SEGLCD_SCRATCH(digits)	(SEGLCD_CHARS_IN_CELL * (digits) + 4)

/**
 * struct seglcd_text - a text on a row
 * @row: the digits
 * @chars: the characters
 * @len: how many
 * @body: those that are no symbols, and go on the digits
 * @symbols: a bit for each of the row's symbols that the others spell
 * @start: the characters that scroll, and how far they have
 * @align_right: pad on the left
 * @overflow: an enum seglcd_overflow
 * @scrolls: it cannot stand still
 * @spelt_out: it scrolls whole, and lights none of @symbols
 * @negative: it is a negative reading that scrolls without its sign
 * @sign: the character that is on the row's sign, or 0
 * @cells: what each digit shows
 * @scratch: SEGLCD_SCRATCH() bytes
 */
struct seglcd_text {
	const struct seglcd_row *row;
	const u8 *chars;
	unsigned int len;
	struct seglcd_span body;
	unsigned long symbols[SEGLCD_SYMBOL_WORDS];
	struct seglcd_cursor start;
	unsigned int align_right;
	unsigned int overflow;
	bool scrolls;
	bool spelt_out;
	bool negative;
	u8 sign;
	u32 *cells;
	u8 *scratch;
};

/* Has a text that scrolls just once gone out of sight? */
static inline bool seglcd_text_has_passed(const struct seglcd_text *text)
{
	return text->overflow == SEGLCD_ONCE && text->start.pos == text->start.len;
}

static inline void seglcd_text_rewind(struct seglcd_text *text)
{
	text->start.pos = 0;
	text->start.stray = false;
}

bool seglcd_text_set(struct seglcd_text *text, u8 *chars, const char *bytes, unsigned int count);
bool seglcd_text_has_figure(const struct seglcd_text *text);
void seglcd_text_dashes(struct seglcd_text *text);
void seglcd_text_place(struct seglcd_text *text);
void seglcd_text_step(struct seglcd_text *text);
void seglcd_text_window(struct seglcd_text *text, bool moves);
void seglcd_text_draw(const struct seglcd_text *text, unsigned long *frame);

#endif /* _SEGLCD_LAYOUT_H */
