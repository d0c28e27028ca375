// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD text: from bytes to characters */
#include <linux/types.h>

#include "layout.h"

/* Decode one code point. A byte that starts no valid sequence is Latin-1. */
static u32 seglcd_code(const u8 *text, unsigned int len, unsigned int *pos)
{
	static const u32 least[] = { 0, 0x80, 0x800, 0x10000 };
	u8 lead = text[(*pos)++];
	unsigned int i, more;
	u32 code;

	if (lead < 0xc0 || lead > 0xf4)
		return lead;

	more = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
	if (more > len - *pos)
		return lead;

	code = lead & (0x3f >> more);
	for (i = 0; i < more; i++) {
		if ((text[*pos + i] & 0xc0) != 0x80)
			return lead;
		code = code << 6 | (text[*pos + i] & 0x3f);
	}

	if (code < least[more] || code > 0x10ffff ||
	    (code >= 0xd800 && code <= 0xdfff))
		return lead;

	*pos += more;

	return code;
}

static const struct {
	u16 first, last;
	u8 drawn;
} seglcd_folds[] = {
	{ 0x0300, 0x036f, 0 },			/* combining marks */
	{ 0x00b0, 0x00b0, SEGLCD_DEGREE },
	{ 0x2103, 0x2103, SEGLCD_DEGREE },	/* Celsius */
	{ 0x2109, 0x2109, SEGLCD_DEGREE },	/* Fahrenheit */
	{ 0x00ba, 0x00ba, SEGLCD_DEGREE },	/* masculine ordinal */
	{ 0x00b5, 0x00b5, 'u' },		/* micro */
	{ 0x03bc, 0x03bc, 'u' },		/* mu */
	{ 0x03a9, 0x03a9, SEGLCD_OHM },		/* omega */
	{ 0x2126, 0x2126, SEGLCD_OHM },
	{ 0x20ac, 0x20ac, SEGLCD_EURO },
	{ 0x00a3, 0x00a3, SEGLCD_POUND },
	{ 0x2018, 0x201b, '\'' },		/* curly quotes */
	{ 0x201c, 0x201f, '"' },
	{ 0x00a0, 0x00a0, ' ' },		/* no-break spaces */
	{ 0x2007, 0x2007, ' ' },
	{ 0x202f, 0x202f, ' ' },
	{ 0x2009, 0x2009, ' ' },		/* thin space */
	{ 0x2212, 0x2212, '-' },		/* minus and dashes */
	{ 0x2010, 0x2015, '-' },
	{ 0xfe58, 0xfe58, '-' },
	{ 0xfe63, 0xfe63, '-' },
	{ 0xff0d, 0xff0d, '-' },
	{ 0x1ab0, 0x1aff, 0 },			/* more combining marks */
	{ 0x1dc0, 0x1dff, 0 },
	{ 0x20d0, 0x20ff, 0 },
	{ 0xfe20, 0xfe2f, 0 },
	{ 0xfe00, 0xfe0f, 0 },			/* variation selectors */
	{ 0x200b, 0x200f, 0 },			/* zero width and direction */
	{ 0xfeff, 0xfeff, 0 },			/* byte-order mark */
	{ }
};

/* The value of a raised or lowered figure, or -1. */
static int seglcd_raised_value(u32 code)
{
	if (code == 0x00b9)
		return 1;
	if (code == 0x00b2 || code == 0x00b3 || code == 0x2070 ||
	    (code >= 0x2074 && code <= 0x2079) || (code >= 0x2080 && code <= 0x2089))
		return code & 0xf;

	return -1;
}

/* The character that a code point is drawn as, or the first of two; 0 for none. */
static u8 seglcd_fold(u32 code)
{
	/* The base letters of Latin-1 and Latin Extended-A, 64 to a row */
	static const char latin[][65] = {
		"AAAAAA?CEEEEIIII?NOOOOO?OUUUUY?saaaaaa?ceeeeiiii?nooooo?ouuuuy?y",
		"AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL",
		"lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs",
	};
	unsigned int i;

	if (code < 0x80)
		return code < ' ' ? 0 : code;

	if (code >= 0xc0 && code <= 0x17f)
		return latin[(code - 0xc0) / 64][code % 64];

	for (i = 0; seglcd_folds[i].first; i++)
		if (code >= seglcd_folds[i].first && code <= seglcd_folds[i].last)
			return seglcd_folds[i].drawn;

	if (seglcd_raised_value(code) >= 0)
		return SEGLCD_RAISED + seglcd_raised_value(code);

	return '?';
}

/* The second character of a code point that is drawn as two, or 0. */
static u8 seglcd_fold_second(u32 code)
{
	switch (code) {
	case 0x00df:	/* sharp s */
		return 's';
	case 0x0132:	/* the ligatures IJ and OE */
		return 'J';
	case 0x0133:
		return 'j';
	case 0x0152:
		return 'E';
	case 0x0153:
		return 'e';
	case 0x2103:
		return 'C';
	case 0x2109:
		return 'F';
	default:
		return 0;
	}
}

/* What a character is when shapes are compared */
static u8 seglcd_shape(u8 c)
{
	if (seglcd_is_digit(c))
		return '0';
	if (seglcd_is_colon(c))
		return ' ';
	if (seglcd_is_raised(c))
		return SEGLCD_RAISED;

	return c == SEGLCD_PLUS ? '+' : c;
}

/* Add a character, over the one that the text before had in its place. */
static void seglcd_put_char(u8 *chars, unsigned int *len, unsigned int *same, u8 c)
{
	u8 *place = &chars[(*len)++];

	if (*len > *same || (*place != c && seglcd_shape(*place) != seglcd_shape(c)))
		*same = 0;
	else if (c == ' ' && *place != ' ')
		c = SEGLCD_UNLIT;

	*place = c;
}

/* Is the next character in a direction a digit, perhaps behind a point or a colon? */
static bool seglcd_digit_beside(const u8 *chars, unsigned int len, unsigned int pos, int step)
{
	pos += step;
	if (pos < len && (seglcd_is_point(chars[pos]) || seglcd_is_colon(chars[pos])))
		pos += step;

	return pos < len && seglcd_is_digit(chars[pos]);
}

/* Keep the raised figures from @first on from joining a number. Return their last. */
static unsigned int seglcd_mark_exponent(u8 *chars, unsigned int len, unsigned int first)
{
	unsigned int last = first;

	while (last + 1 < len && seglcd_is_raised(chars[last + 1]))
		last++;

	if (seglcd_digit_beside(chars, len, first, -1) || seglcd_digit_beside(chars, len, last, 1))
		for (; first <= last; first++)
			chars[first] += SEGLCD_EXPONENT - SEGLCD_RAISED;

	return last;
}

/* Settle the characters whose meaning depends on their neighbours or on the last text. */
static void seglcd_apply_context(u8 *chars, unsigned int len, bool same_shape)
{
	unsigned int i;

	for (i = 0; !same_shape && i < len; i++)
		if (chars[i] == SEGLCD_UNLIT)
			chars[i] = ' ';

	for (i = 0; i < len; i++) {
		if (chars[i] == '+' && seglcd_figure_at(chars, len, i + 1))
			chars[i] = SEGLCD_PLUS;
		else if (seglcd_is_raised(chars[i]))
			i = seglcd_mark_exponent(chars, len, i);
	}
}

/**
 * seglcd_decode() - replace a text's characters with those of new bytes
 * @chars: the old characters, with room for SEGLCD_MAX_CHARS(@count)
 * @len: how many there are; updated
 * @bytes: the new text
 * @count: its length
 *
 * Return: whether the two have the same shape.
 */
bool seglcd_decode(u8 *chars, unsigned int *len, const char *bytes, unsigned int count)
{
	const u8 *text = (const u8 *)bytes;
	/* The old length for as long as the shapes agree, then 0 */
	unsigned int same = *len;
	unsigned int pos = 0, n = 0, groups_end = 0;
	bool plain = true;

	while (pos < count) {
		u8 c = text[pos];
		u32 code;

		/* Most of a text is figures and letters, which stand for themselves. */
		if (c > '.' && c < 0x80) {
			seglcd_put_char(chars, &n, &same, c);
			pos++;
			continue;
		}

		if (seglcd_is_point(c)) {
			if (pos >= groups_end && pos && seglcd_is_digit(text[pos - 1]))
				groups_end = seglcd_groups_end(text, count, pos);
			if (pos++ >= groups_end)
				seglcd_put_char(chars, &n, &same, c);
			continue;
		}

		code = seglcd_code(text, count, &pos);
		c = seglcd_fold(code);
		if (!c)
			continue;

		plain = false;
		seglcd_put_char(chars, &n, &same, c);
		if (code >= 0x80 && seglcd_fold_second(code))
			seglcd_put_char(chars, &n, &same, seglcd_fold_second(code));
	}

	if (!plain)
		seglcd_apply_context(chars, n, same == n);

	*len = n;

	return n && same == n;
}

/* The length of some bytes without their last character and its combining marks. */
unsigned int seglcd_drop_char(const char *bytes, unsigned int count)
{
	const u8 *text = (const u8 *)bytes;
	u32 code = 0;

	while (count && !seglcd_fold(code)) {
		unsigned int pos, start = count - 1;

		while (start && count - start < 4 && (text[start] & 0xc0) == 0x80)
			start--;

		pos = start;
		code = seglcd_code(text, count, &pos);
		if (pos != count) {
			start = count - 1;
			code = text[start];
		}
		count = start;
	}

	return count;
}
