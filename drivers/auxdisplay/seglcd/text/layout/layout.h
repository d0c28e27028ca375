/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD text: types and functions of the text layout
 *
 * The layout turns the bytes of a text into the elements to light on one line of
 * digits. An element is one area of the glass (the LCD panel) that can be lit. The
 * layout uses no locks, timers or hardware, so the tests also run it on the host.
 *
 * text/line.c and text/notice.c use the layout in three steps:
 *
 * 1. seglcd_text_set() decodes the bytes into characters. A character is printable
 *    ASCII, or one of the special codes below. This step also picks out the symbols,
 *    which are units or words that are printed on the glass, such as "kWh".
 * 2. seglcd_text_lay_out() works out a pattern for each digit position. A pattern is a
 *    bitmask of the segments, decimal point and colon to light there. If the text has
 *    to scroll, seglcd_text_fill_window() works out the patterns instead.
 * 3. seglcd_text_draw() draws the patterns in a frame buffer, a bitmap of elements.
 *
 * A "digit" is always a position on the glass. The characters 0 to 9 are "numerals".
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

/* The special character codes. They reuse the values of the ASCII control codes. */
#define SEGLCD_DEGREE		1
/* A "+" directly before a number. Any other "+" keeps its ASCII code. */
#define SEGLCD_PLUS		2
/* A space where the previous text had a colon, as when a clock blinks its colon */
#define SEGLCD_UNLIT_COLON	3
/* These three characters are drawn as "?", but they can match a symbol on the glass. */
#define SEGLCD_OHM		4
#define SEGLCD_EURO		5
#define SEGLCD_POUND		6
/*
 * The first of ten codes for the "small numerals", the superscripts and subscripts 0 to
 * 9. They are drawn as ordinary numerals, as in "CO2", unless they are next to a
 * number.
 */
#define SEGLCD_SMALL_0		10
/*
 * The first of ten codes for small numerals that are next to a number. They are drawn
 * as "?", because 10 with a superscript 3 must not look like 103.
 */
#define SEGLCD_EXPONENT_0	20
/* The number of character codes, ASCII included */
#define SEGLCD_CHARS		128
/*
 * The first of ten more glyphs, the "plain" numerals, which no text contains. Each is the
 * numeral's 7-segment shape if a digit of the line needs that, and otherwise the font's.
 */
#define SEGLCD_PLAIN_0		SEGLCD_CHARS
#define SEGLCD_GLYPHS		(SEGLCD_PLAIN_0 + 10)

/* The most characters that @bytes bytes decode to. A Latin-1 sharp s becomes "ss". */
#define SEGLCD_MAX_CHARS(bytes)	(2 * (bytes))

/* A range of character indices, from @first up to but not including @end */
struct seglcd_span {
	unsigned int first;
	unsigned int end;
};

static inline bool seglcd_is_numeral(u8 c)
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
	return c == ':' || c == SEGLCD_UNLIT_COLON;
}

static inline bool seglcd_is_small_numeral(u8 c)
{
	return c >= SEGLCD_SMALL_0 && c < SEGLCD_EXPONENT_0 + 10;
}

static inline bool seglcd_is_sign(u8 c)
{
	return c == '-' || c == SEGLCD_PLUS;
}

/* Return whether there is a numeral at @pos, or a decimal point and then a numeral. */
static inline bool seglcd_number_at(const u8 *chars, unsigned int len, unsigned int pos)
{
	if (pos < len && seglcd_is_point(chars[pos]))
		pos++;

	return pos < len && seglcd_is_numeral(chars[pos]);
}

/* Return whether the character at @pos is a colon between two numerals, as in "9:45". */
static inline bool seglcd_time_colon_at(const u8 *chars, unsigned int len, unsigned int pos)
{
	return pos && pos + 1 < len && seglcd_is_colon(chars[pos]) &&
	       seglcd_is_numeral(chars[pos - 1]) && seglcd_is_numeral(chars[pos + 1]);
}

bool seglcd_decode(u8 *chars, unsigned int *len, const char *bytes, unsigned int count);
unsigned int seglcd_drop_last_char(const char *bytes, unsigned int count);

/* thousands.c */
unsigned int seglcd_thousands_end(const u8 *text, unsigned int len, unsigned int pos);

/* number.c */

/* Pass this to seglcd_reading_format() as @decimals to leave the number unrounded. */
#define SEGLCD_AS_WRITTEN	UINT_MAX

/**
 * struct seglcd_reading - the parts of a reading: one number and an optional unit
 * @sign: the sign character, or 0 if the number has no sign
 * @point: the decimal point character, "." or ",", or 0 if there is none
 * @int_part: the numerals before the decimal point, or the word "nan" or "inf"
 * @int_len: length of @int_part
 * @decimals: the numerals after the decimal point
 * @decimals_len: length of @decimals
 * @exponent: the exponent, such as "e-05"
 * @exponent_len: length of @exponent, or 0
 * @gap: number of spaces between the number and the unit
 * @unit: the unit, such as "kWh"
 * @unit_len: length of @unit, or 0
 *
 * The pointers point into the characters that were given to seglcd_reading_parse().
 */
struct seglcd_reading {
	u8 sign;
	u8 point;
	const u8 *int_part;
	unsigned int int_len;
	const u8 *decimals;
	unsigned int decimals_len;
	const u8 *exponent;
	unsigned int exponent_len;
	unsigned int gap;
	const u8 *unit;
	unsigned int unit_len;
};

/* Return whether @reading is written like "0.5" or ".5". */
static inline bool seglcd_reading_is_fraction(const struct seglcd_reading *reading)
{
	return reading->decimals_len &&
	       (!reading->int_len || (reading->int_len == 1 && *reading->int_part == '0'));
}

bool seglcd_reading_parse(struct seglcd_reading *reading, const u8 *chars, unsigned int len);
unsigned int seglcd_reading_format(const struct seglcd_reading *reading,
				   unsigned int decimals, unsigned int gap,
				   u8 *out, unsigned int capacity);
bool seglcd_number_next(const u8 *chars, unsigned int len, struct seglcd_span *number);
bool seglcd_has_several_numbers(const u8 *chars, unsigned int len);
bool seglcd_splits_number(const u8 *chars, unsigned int len, unsigned int pos);

/* font.c */
void seglcd_font_fix_seg7(struct seg7_conversion_map *map);
void seglcd_font_from_seg7(u16 *glyphs, struct seg7_conversion_map *map);
void seglcd_font_from_seg14(u16 *glyphs, struct seg14_conversion_map *map, bool seg16);
bool seglcd_looks_like_numeral(const u16 *glyphs, u16 glyph);
bool seglcd_space_is_needed(const u16 *glyphs, const u8 *chars, unsigned int len, unsigned int pos);

/* symbols.c */
#define SEGLCD_SYMBOL_WORDS	BITS_TO_LONGS(SEGLCD_MAX_SYMBOLS)

struct seglcd_span seglcd_symbols_find(const struct seglcd_symbols *symbols, const u8 *chars,
				       unsigned int len, unsigned long *lit);
void seglcd_symbols_draw(const struct seglcd_symbols *symbols, const unsigned long *lit,
			 unsigned long *frame_buffer);

/* caps.c */

/* The bits of a pattern that stand for segments, and not for the decimal point or colon */
#define SEGLCD_ALL_SEGMENTS	0xffffU

/*
 * A capability mask is a bitmap of the digits of a line. There is one mask for each
 * character code, with the digits that can draw that character. The mask of a plain
 * numeral holds the digits that use it. Two more masks hold the digits that have a
 * decimal point, and those that have a colon. Bit n + 1 stands for digit n, which saves
 * placement.c a shift. Bit 0 is always clear.
 */
#define SEGLCD_MASK_WORDS(digits)	BITS_TO_LONGS((digits) + 1)
#define SEGLCD_MASK_OF_POINTS		SEGLCD_GLYPHS
#define SEGLCD_MASK_OF_COLONS		(SEGLCD_GLYPHS + 1)
#define SEGLCD_NUM_MASKS		(SEGLCD_GLYPHS + 2)

/**
 * struct seglcd_line_caps - the capabilities of a line: its wiring and its font
 * @digits: the wiring of each digit, from left to right
 * @num_digits: length of @digits
 * @num_complete: number of digits that have all their outer and middle segments
 * @segments: segments listed for each digit: 7, 14 or 16
 * @minus: the element of the minus sign before the first digit, or SEGLCD_NO_ELEMENT
 * @plus: the elements of the plus sign; unused entries are SEGLCD_NO_ELEMENT
 * @point: the element of the decimal point before the first digit, or SEGLCD_NO_ELEMENT
 * @half_step: the element of the ".5" after the last digit, or SEGLCD_NO_ELEMENT
 * @symbols: the units and words that are printed beside the digits
 * @glyphs: the font: a bitmask of segments for each character code and plain numeral
 * @has_plain: some digit uses a plain numeral
 * @masks: SEGLCD_NUM_MASKS capability masks, filled in by seglcd_caps_update()
 */
struct seglcd_line_caps {
	const struct seglcd_digit *digits;
	unsigned int num_digits;
	unsigned int num_complete;
	unsigned int segments;
	u16 minus;
	u16 plus[2];
	u16 point;
	u16 half_step;
	struct seglcd_symbols symbols;
	u16 glyphs[SEGLCD_GLYPHS];
	bool has_plain;
	unsigned long *masks;
};

/* Return whether @digit has @part, which is a segment number, SEGLCD_POINT or SEGLCD_COLON. */
static inline bool seglcd_digit_has(const struct seglcd_digit *digit, unsigned int part)
{
	return digit->element[part] != SEGLCD_NO_ELEMENT;
}

/* Return a capability mask. @index is a character code or one of SEGLCD_MASK_OF_*. */
static inline unsigned long *seglcd_caps_mask(const struct seglcd_line_caps *caps,
					      unsigned int index)
{
	return caps->masks + index * SEGLCD_MASK_WORDS(caps->num_digits);
}

static inline bool seglcd_caps_can_show(const struct seglcd_line_caps *caps, unsigned int digit,
					u8 c)
{
	return test_bit(digit + 1, seglcd_caps_mask(caps, c));
}

/* The "extras" are the parts of a number that have their own elements, outside the digits. */
#define SEGLCD_EXTRA_MINUS	BIT(0)
#define SEGLCD_EXTRA_PLUS	BIT(1)
#define SEGLCD_EXTRA_POINT	BIT(2)
#define SEGLCD_EXTRA_HALF_STEP	BIT(3)
#define SEGLCD_ALL_EXTRAS	GENMASK(3, 0)

void seglcd_caps_update(struct seglcd_line_caps *caps);
u16 seglcd_caps_substitute(const struct seglcd_line_caps *caps, unsigned int digit, u16 glyph);
void seglcd_draw_extras(const struct seglcd_line_caps *caps, u8 extras,
			unsigned long *frame_buffer);

/* placement.c */

/*
 * Fallbacks are flags that relax the rules for a text that does not fit as it is written.
 * "Punctuation" (punct) means a decimal point or a colon.
 */

/* If a digit has no element for the punctuation that follows, draw it on the next digit. */
#define SEGLCD_PUNCT_OWN_DIGIT	BIT(0)
/* Treat a space as an unlit colon, so that the space needs no digit. */
#define SEGLCD_SPACE_AS_COLON	BIT(1)
/* If a digit has no colon, light its decimal point instead. */
#define SEGLCD_POINT_AS_COLON	BIT(2)
/* Like SEGLCD_POINT_AS_COLON, but only for a colon between two numerals, as in "9:45". */
#define SEGLCD_POINT_IN_TIME	BIT(3)
/* Align the text to the right, whatever the line's alignment is. Only layout.c reads this. */
#define SEGLCD_FORCE_RIGHT	BIT(4)

/* One digit shows at most three characters: a glyph, a decimal point and a colon. */
#define SEGLCD_CHARS_PER_DIGIT	3

/**
 * struct seglcd_cursor - a read position in an array of characters
 * @chars: the array
 * @len: length of @chars
 * @pos: index of the next character to read
 * @punct_needs_glyph: the next character is punctuation for which the previous digit
 * has
 *	no element, so the character must be drawn with segments
 */
struct seglcd_cursor {
	const u8 *chars;
	unsigned int len;
	unsigned int pos;
	bool punct_needs_glyph;
};

u32 seglcd_next_pattern(const struct seglcd_line_caps *caps, const struct seglcd_digit *digit,
			struct seglcd_cursor *cursor, unsigned int fallbacks);
int seglcd_find_start_digit(const struct seglcd_line_caps *caps, const u8 *chars, unsigned int len,
			    unsigned int fallbacks, bool align_right);

/* layout.c */

/* The buffer for a shortened text. The 4 spare bytes allow for a sign and a rounding carry. */
#define SEGLCD_SCRATCH_SIZE(digits)	(SEGLCD_CHARS_PER_DIGIT * (digits) + 4)

/**
 * struct seglcd_text - a text and its layout on one line
 * @caps: the capabilities of the line
 * @chars: the decoded characters
 * @len: length of @chars
 * @body: the range of @chars that remains after removing the symbols at both ends
 * @symbols: bitmap of the line's symbols that the characters outside @body match
 * @content: all the characters that go on the digits. If the text scrolls, @content.pos
 *	is the first visible character.
 * @align_right: 1 to align a short text to the right, 0 to align it to the left
 * @overflow: what to do with a text that does not fit; an enum seglcd_overflow
 * @scrolls: the text does not fit on the digits
 * @symbols_as_text: the symbols scroll as ordinary characters, and are not lit
 * @minus_pinned: the text is a negative reading that scrolls. Its sign stays on the
 *	line's minus element, and is not part of @content.
 * @extras: the SEGLCD_EXTRA_* flags of the elements to light outside the digits
 * @patterns: the pattern of each digit
 * @scratch: a work buffer of SEGLCD_SCRATCH_SIZE() bytes
 */
struct seglcd_text {
	const struct seglcd_line_caps *caps;
	const u8 *chars;
	unsigned int len;
	struct seglcd_span body;
	unsigned long symbols[SEGLCD_SYMBOL_WORDS];
	struct seglcd_cursor content;
	unsigned int align_right;
	unsigned int overflow;
	bool scrolls;
	bool symbols_as_text;
	bool minus_pinned;
	u8 extras;
	u32 *patterns;
	u8 *scratch;
};

/* Return whether the overflow mode is "once" and the text has scrolled out of sight. */
static inline bool seglcd_text_scrolled_off(const struct seglcd_text *text)
{
	return text->overflow == SEGLCD_ONCE && text->content.pos == text->content.len;
}

/* Move a scrolling text back to its first character. */
static inline void seglcd_text_rewind(struct seglcd_text *text)
{
	text->content.pos = 0;
	text->content.punct_needs_glyph = false;
}

bool seglcd_text_set(struct seglcd_text *text, u8 *chars, const char *bytes, unsigned int count);
bool seglcd_text_has_numeral(const struct seglcd_text *text);
void seglcd_text_show_dashes(struct seglcd_text *text);
void seglcd_text_lay_out(struct seglcd_text *text);
void seglcd_text_step(struct seglcd_text *text);
void seglcd_text_fill_window(struct seglcd_text *text, bool can_scroll);
void seglcd_text_draw(const struct seglcd_text *text, unsigned long *frame_buffer);

#endif /* _SEGLCD_LAYOUT_H */
