/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD text: from bytes to characters
 *
 * A character is printable ASCII, or one of ours in place of a control code.
 */
#ifndef _SEGLCD_CHARS_H
#define _SEGLCD_CHARS_H

#include <linux/types.h>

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

#endif /* _SEGLCD_CHARS_H */
