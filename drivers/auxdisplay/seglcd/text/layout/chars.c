// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: decoding bytes into characters
 *
 * layout.c calls seglcd_decode() to turn UTF-8 into the characters that the font can
 * draw: printable ASCII, and the special SEGLCD_* codes in layout.h. Any other code
 * point is replaced by a similar character or by "?", or is dropped if it is invisible.
 * stream.c calls seglcd_drop_last_char() to handle a backspace.
 *
 * Two texts have the same "shape" if they differ only in the values of their numerals,
 * or in a colon that stands where the other text has a space. For example, "12:59" and
 * "13 00" have the same shape. A new text that has the shape of the old text keeps the
 * scroll position. A space that replaces a colon then becomes SEGLCD_UNLIT_COLON, so
 * that the digits of a clock do not move when its colon blinks.
 *
 * A "small numeral" is a superscript or a subscript.
 */
#include <linux/types.h>

#include "layout.h"

/*
 * Return the code point at *@pos, and advance *@pos past it. If the byte at *@pos does
 * not start a valid UTF-8 sequence, treat that one byte as Latin-1.
 */
static u32 seglcd_next_code_point(const u8 *text, unsigned int len, unsigned int *pos)
{
	/* The smallest valid code point for each number of continuation bytes */
	static const u32 min_code[] = { 0, 0x80, 0x800, 0x10000 };
	u8 lead = text[(*pos)++];
	unsigned int i, extra_bytes;
	u32 code;

	/* Only the bytes 0xc0 to 0xf4 can start a sequence of several bytes. */
	if (lead < 0xc0 || lead > 0xf4)
		return lead;

	if (lead < 0xe0)
		extra_bytes = 1;
	else if (lead < 0xf0)
		extra_bytes = 2;
	else
		extra_bytes = 3;
	if (extra_bytes > len - *pos)
		return lead;

	/* Each continuation byte has the form 10xxxxxx, and adds six bits. */
	code = lead & (0x3f >> extra_bytes);
	for (i = 0; i < extra_bytes; i++) {
		if ((text[*pos + i] & 0xc0) != 0x80)
			return lead;
		code = code << 6 | (text[*pos + i] & 0x3f);
	}

	/* Reject overlong forms, values beyond Unicode, and UTF-16 surrogates. */
	if (code < min_code[extra_bytes] || code > 0x10ffff ||
	    (code >= 0xd800 && code <= 0xdfff))
		return lead;

	*pos += extra_bytes;

	return code;
}

/* Ranges of code points, and the character that replaces each range; 0 drops the code point */
static const struct {
	u16 first, last;
	u8 substitute;
} seglcd_substitutes[] = {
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

/*
 * Return the value of a small numeral, or -1 for any other code point. Except for
 * superscript 1 (U+00B9), the value is the last hex digit of the code point.
 */
static int seglcd_small_numeral_value(u32 code)
{
	if (code == 0x00b9)
		return 1;
	if (code == 0x00b2 || code == 0x00b3 || code == 0x2070 ||
	    (code >= 0x2074 && code <= 0x2079) || (code >= 0x2080 && code <= 0x2089))
		return code & 0xf;

	return -1;
}

/*
 * Return the character that replaces the code point @code, or 0 if @code is dropped. A
 * few code points become two characters; seglcd_second_char() returns the second.
 */
static u8 seglcd_first_char(u32 code)
{
	/* The unaccented letter for each code point from U+00C0 to U+017F, 64 per string */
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

	for (i = 0; seglcd_substitutes[i].first; i++)
		if (code >= seglcd_substitutes[i].first && code <= seglcd_substitutes[i].last)
			return seglcd_substitutes[i].substitute;

	if (seglcd_small_numeral_value(code) >= 0)
		return SEGLCD_SMALL_0 + seglcd_small_numeral_value(code);

	return '?';
}

/* Return the second character that replaces @code, or 0 if @code becomes only one character. */
static u8 seglcd_second_char(u32 code)
{
	switch (code) {
	case 0x00df:	/* sharp s */
		return 's';
	case 0x0132:	/* the ligatures IJ, ij, OE and oe */
		return 'J';
	case 0x0133:
		return 'j';
	case 0x0152:
		return 'E';
	case 0x0153:
		return 'e';
	case 0x2103:	/* degrees Celsius */
		return 'C';
	case 0x2109:	/* degrees Fahrenheit */
		return 'F';
	default:
		return 0;
	}
}

/* Map @c to a representative of its class. Characters in one class have the same shape. */
static u8 seglcd_shape_class(u8 c)
{
	if (seglcd_is_numeral(c))
		return '0';
	if (seglcd_is_colon(c))
		return ' ';
	if (seglcd_is_small_numeral(c))
		return SEGLCD_SMALL_0;

	return c == SEGLCD_PLUS ? '+' : c;
}

/*
 * Append @c to the new text, which overwrites the old text in @chars. *@len is the
 * length of the new text so far. *@old_len is the length of the old text; this function
 * sets it to 0 as soon as the shapes of the two texts differ.
 */
static void seglcd_put_char(u8 *chars, unsigned int *len, unsigned int *old_len, u8 c)
{
	u8 *slot = &chars[(*len)++];

	if (*len > *old_len || (*slot != c && seglcd_shape_class(*slot) != seglcd_shape_class(c)))
		*old_len = 0;
	else if (c == ' ' && *slot != ' ')	/* The old character was a colon. */
		c = SEGLCD_UNLIT_COLON;

	*slot = c;
}

/*
 * Return whether the neighbour of @pos is a numeral, skipping one decimal point or
 * colon. @step is -1 for the left neighbour and 1 for the right neighbour. An index
 * before the start wraps around to a huge value, and so fails the comparison with @len.
 */
static bool seglcd_numeral_beside(const u8 *chars, unsigned int len, unsigned int pos, int step)
{
	pos += step;
	if (pos < len && (seglcd_is_point(chars[pos]) || seglcd_is_colon(chars[pos])))
		pos += step;

	return pos < len && seglcd_is_numeral(chars[pos]);
}

/*
 * If the run of small numerals that starts at @first is next to a number, convert it to
 * exponent codes, which are drawn as "?". This keeps 10 with a superscript 3 from
 * looking like 103. Return the index of the last character of the run.
 */
static unsigned int seglcd_convert_exponent(u8 *chars, unsigned int len, unsigned int first)
{
	unsigned int last = first;

	while (last + 1 < len && seglcd_is_small_numeral(chars[last + 1]))
		last++;

	if (seglcd_numeral_beside(chars, len, first, -1) ||
	    seglcd_numeral_beside(chars, len, last, 1))
		for (; first <= last; first++)
			chars[first] += SEGLCD_EXPONENT_0 - SEGLCD_SMALL_0;

	return last;
}

/*
 * Finish decoding the characters whose meaning depends on their context:
 *
 * - An unlit colon becomes a space again unless @same_shape is set.
 * - A "+" before a number becomes SEGLCD_PLUS.
 * - Small numerals next to a number become exponent codes.
 */
static void seglcd_apply_context(u8 *chars, unsigned int len, bool same_shape)
{
	unsigned int i;

	for (i = 0; !same_shape && i < len; i++)
		if (chars[i] == SEGLCD_UNLIT_COLON)
			chars[i] = ' ';

	for (i = 0; i < len; i++) {
		if (chars[i] == '+' && seglcd_number_at(chars, len, i + 1))
			chars[i] = SEGLCD_PLUS;
		else if (seglcd_is_small_numeral(chars[i]))
			i = seglcd_convert_exponent(chars, len, i);
	}
}

/**
 * seglcd_decode() - decode a new text over the characters of the old text
 * @chars: buffer that holds the old characters and receives the new characters; at
 *	least SEGLCD_MAX_CHARS(@count) bytes
 * @len: the number of old characters on entry, and of new characters on return
 * @bytes: the new text, in UTF-8
 * @count: length of @bytes
 *
 * Return: true if the new text is not empty and has the same shape as the old text.
 */
bool seglcd_decode(u8 *chars, unsigned int *len, const char *bytes, unsigned int count)
{
	const u8 *text = (const u8 *)bytes;
	unsigned int old_len = *len;	/* becomes 0 once the shapes differ */
	unsigned int pos = 0, new_len = 0, thousands_end = 0;
	bool needs_context = false;

	while (pos < count) {
		u8 c = text[pos];
		u32 code;

		/* Fast path: copy the ASCII codes above ".", such as numerals and letters. */
		if (c > '.' && c < 0x80) {
			seglcd_put_char(chars, &new_len, &old_len, c);
			pos++;
			continue;
		}

		/* Keep a "." or ",", unless it is a thousands separator. */
		if (seglcd_is_point(c)) {
			if (pos >= thousands_end && pos && seglcd_is_numeral(text[pos - 1]))
				thousands_end = seglcd_thousands_end(text, count, pos);
			if (pos >= thousands_end)
				seglcd_put_char(chars, &new_len, &old_len, c);
			pos++;
			continue;
		}

		code = seglcd_next_code_point(text, count, &pos);
		c = seglcd_first_char(code);
		if (!c)
			continue;

		needs_context = true;
		seglcd_put_char(chars, &new_len, &old_len, c);
		if (code >= 0x80 && seglcd_second_char(code))
			seglcd_put_char(chars, &new_len, &old_len, seglcd_second_char(code));
	}

	if (needs_context)
		seglcd_apply_context(chars, new_len, old_len == new_len);

	*len = new_len;

	return new_len && old_len == new_len;
}

/*
 * Return the length of @bytes without the last visible character and any invisible code
 * points, such as combining accents, that follow that character.
 */
unsigned int seglcd_drop_last_char(const char *bytes, unsigned int count)
{
	const u8 *text = (const u8 *)bytes;
	u32 code = 0;

	while (count && !seglcd_first_char(code)) {
		unsigned int pos, start = count - 1;

		/* Go back over up to three UTF-8 continuation bytes. */
		while (start && count - start < 4 && (text[start] & 0xc0) == 0x80)
			start--;

		/* If those bytes are not one valid sequence, the last byte is Latin-1. */
		pos = start;
		code = seglcd_next_code_point(text, count, &pos);
		if (pos != count) {
			start = count - 1;
			code = text[start];
		}
		count = start;
	}

	return count;
}
