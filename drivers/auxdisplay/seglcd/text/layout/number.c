// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: finding, parsing and rounding numbers
 *
 * layout.c uses this file to shorten a number that does not fit on the digits, and to
 * avoid cutting a number in two. symbols.c uses it to find the text on either side of a
 * number. Numbers stay strings of characters throughout, so they can have any length.
 *
 * A "reading" is a text that consists of one number and an optional unit, such as
 * "-21.5 kg" or "1.2e-05A". The characters come from seglcd_decode(), and the decimal
 * point may be "." or ",".
 */
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

/* The most characters in the unit of a reading */
#define SEGLCD_MAX_UNIT	4
/* The length of "nan" and of "inf" */
#define SEGLCD_NAN_LEN	3

/* Advance *@cursor past characters in the range @low to @high. Return how many it passed. */
static unsigned int seglcd_skip_range(const u8 **cursor, const u8 *end, u8 low, u8 high)
{
	const u8 *start = *cursor;

	while (*cursor < end && **cursor >= low && **cursor <= high)
		(*cursor)++;

	return *cursor - start;
}

/*
 * If an exponent starts at @chars, return the length of the part before its numerals: 1
 * for "e5" and 2 for "e-05". Otherwise return 0.
 */
static unsigned int seglcd_exponent_prefix_len(const u8 *chars, const u8 *end)
{
	unsigned int len;

	if (end - chars < 2 || (*chars != 'e' && *chars != 'E'))
		return 0;

	len = seglcd_is_sign(chars[1]) ? 2 : 1;
	if (chars + len < end && seglcd_is_numeral(chars[len]))
		return len;

	return 0;
}

/* Return whether @chars starts with "nan" or "inf", in upper or lower case. */
static bool seglcd_nan_or_inf_at(const u8 *chars, const u8 *end)
{
	const char *word = (const char *)chars;

	return end - chars >= SEGLCD_NAN_LEN && (!strncasecmp(word, "nan", SEGLCD_NAN_LEN) ||
						 !strncasecmp(word, "inf", SEGLCD_NAN_LEN));
}

/*
 * Split @chars into the parts of a reading, ignoring leading and trailing spaces.
 * Return false, and leave @reading undefined, if the text is not a reading.
 */
bool seglcd_reading_parse(struct seglcd_reading *reading, const u8 *chars, unsigned int len)
{
	const u8 *end = chars + len;

	while (end > chars && end[-1] == ' ')
		end--;
	seglcd_skip_range(&chars, end, ' ', ' ');

	reading->sign = 0;
	if (chars < end && seglcd_is_sign(*chars))
		reading->sign = *chars++;

	/* The integer part is either numerals, or "nan" or "inf" before a space or the end. */
	reading->int_part = chars;
	if (!seglcd_skip_range(&chars, end, '0', '9') && seglcd_nan_or_inf_at(chars, end) &&
	    (chars + SEGLCD_NAN_LEN == end || chars[SEGLCD_NAN_LEN] == ' '))
		chars += SEGLCD_NAN_LEN;
	reading->int_len = chars - reading->int_part;

	reading->point = 0;
	if (chars < end && seglcd_is_point(*chars))
		reading->point = *chars++;
	reading->decimals = chars;
	reading->decimals_len = seglcd_skip_range(&chars, end, '0', '9');

	reading->exponent = chars;
	chars += seglcd_exponent_prefix_len(chars, end);
	seglcd_skip_range(&chars, end, '0', '9');
	reading->exponent_len = chars - reading->exponent;

	reading->gap = seglcd_skip_range(&chars, end, ' ', ' ');
	reading->unit = chars;
	reading->unit_len = end - chars;

	/* A unit must not contain a numeral. */
	for (; chars < end; chars++)
		if (seglcd_is_numeral(*chars))
			return false;

	return reading->int_len + reading->decimals_len &&
	       reading->unit_len <= SEGLCD_MAX_UNIT;
}

/*
 * Add 1 to the last numeral in @numerals, and carry to the left, skipping a decimal
 * point. Return true if there is a carry out of the first numeral, as when "9.9"
 * becomes "0.0".
 */
static bool seglcd_round_up(u8 *numerals, unsigned int len)
{
	while (len--) {
		if (seglcd_is_point(numerals[len]))
			continue;
		if (numerals[len]++ != '9')
			return false;
		numerals[len] = '0';
	}

	return true;
}

/* Return whether every numeral is 0. A decimal point is ignored, as its code is below '0'. */
static bool seglcd_is_zero(const u8 *numerals, unsigned int len)
{
	while (len--)
		if (numerals[len] > '0')
			return false;

	return true;
}

/**
 * seglcd_reading_format() - turn a parsed reading back into characters
 * @reading: the result of seglcd_reading_parse()
 * @decimals: the number of decimals to round to, at most @reading->decimals_len; or
 *	SEGLCD_AS_WRITTEN for no rounding
 * @gap: number of spaces to put before the unit
 * @out: buffer for the result
 * @capacity: size of @out
 *
 * A half is rounded away from zero. A number that is rounded to zero loses its sign.
 * For example, with one decimal, "-9.96" becomes "-10.0" and "-0.04" becomes "0.0".
 *
 * Return: the length of the result, or 0 if @out is too small. @out needs up to three
 * bytes more than the result.
 */
unsigned int seglcd_reading_format(const struct seglcd_reading *reading,
				   unsigned int decimals, unsigned int gap,
				   u8 *out, unsigned int capacity)
{
	bool rounding = decimals != SEGLCD_AS_WRITTEN;
	/* Leave two bytes free at the front, for a sign and for a carry from rounding. */
	u8 *start = out + 2, *end = start;
	bool has_point = reading->point;

	if (rounding)
		has_point = decimals > 0;
	else
		decimals = reading->decimals_len;

	/* The 3 extra bytes are for the sign, the carry and the decimal point. */
	if (3 + reading->int_len + decimals + reading->exponent_len + gap +
	    reading->unit_len > capacity)
		return 0;

	memcpy(end, reading->int_part, reading->int_len);
	end += reading->int_len;
	if (has_point)
		*end++ = reading->point;
	memcpy(end, reading->decimals, decimals);
	end += decimals;

	if (decimals < reading->decimals_len && reading->decimals[decimals] >= '5' &&
	    seglcd_round_up(start, end - start))
		*--start = '1';
	/* Rounding ".4" to no decimals leaves no numeral at all. */
	if (start == end)
		*--start = '0';
	if (reading->sign && !(rounding && seglcd_is_zero(start, end - start)))
		*--start = reading->sign;

	memcpy(end, reading->exponent, reading->exponent_len);
	end += reading->exponent_len;
	memset(end, ' ', gap);
	memcpy(end + gap, reading->unit, reading->unit_len);
	end += gap + reading->unit_len;
	memmove(out, start, end - start);

	return end - start;
}

/*
 * Return the index just after the number or time that starts at @pos, such as "-1.5e3"
 * or "9:45". Return @pos if neither starts there.
 */
static unsigned int seglcd_number_end(const u8 *chars, unsigned int len, unsigned int pos)
{
	unsigned int prefix_len, skip, end = pos + seglcd_is_sign(chars[pos]);

	if (!seglcd_number_at(chars, len, end))
		return pos;

	for (;;) {
		while (seglcd_number_at(chars, len, end) || seglcd_time_colon_at(chars, len, end))
			end++;

		/* Continue if an exponent follows. A decimal point may precede it: "1.e5". */
		skip = end < len && seglcd_is_point(chars[end]) ? 1 : 0;
		prefix_len = seglcd_exponent_prefix_len(chars + end + skip, chars + len);
		if (!prefix_len)
			return end;
		end += skip + prefix_len;
	}
}

/*
 * Return the index just after the placeholder that starts at @pos, or @pos if no
 * placeholder starts there. A placeholder is what programs print when they have no
 * value: "nan" or "inf" with an optional sign, or dashes as in "--.-".
 */
static unsigned int seglcd_placeholder_end(const u8 *chars, unsigned int len, unsigned int pos)
{
	bool has_sign = chars[pos] == '-' || chars[pos] == '+';
	unsigned int next = pos + has_sign, end = pos;

	/* A placeholder cannot start in the middle of a word or number. */
	if (pos && (seglcd_is_letter(chars[pos - 1]) || seglcd_is_numeral(chars[pos - 1])))
		return pos;

	if (seglcd_nan_or_inf_at(chars + next, chars + len))
		return next + SEGLCD_NAN_LEN;

	/* Accept dashes, but stop at a dash that is the minus sign of a number. */
	next = pos;
	while (next < len && chars[next] == '-' && !seglcd_number_at(chars, len, next + 1)) {
		end = ++next;
		if (next < len && (seglcd_is_point(chars[next]) || seglcd_is_colon(chars[next])))
			next++;
	}

	return end;
}

/*
 * Find the next number in a text. On entry, @number is the range of the previous match, or
 * is zeroed to search from the start. Store the new range in @number, or return false if
 * there are no more numbers.
 *
 * A number includes its sign and its exponent. A time such as "9:45" counts as one
 * number, and so does a placeholder such as "inf". A placeholder also matches when letters
 * follow it: the match in "infV" is "inf".
 */
bool seglcd_number_next(const u8 *chars, unsigned int len, struct seglcd_span *number)
{
	unsigned int pos, end;

	for (pos = number->end; pos < len; pos++) {
		end = seglcd_number_end(chars, len, pos);
		if (end == pos)
			end = seglcd_placeholder_end(chars, len, pos);

		if (end > pos) {
			*number = (struct seglcd_span) { pos, end };
			return true;
		}
	}

	return false;
}

/*
 * Like seglcd_number_next(), but skip "nan" or "inf" if any letter follows, as in "info".
 * Those two are the only matches that end in a letter.
 */
static bool seglcd_number_next_strict(const u8 *chars, unsigned int len, struct seglcd_span *number)
{
	while (seglcd_number_next(chars, len, number))
		if (number->end == len || !seglcd_is_letter(chars[number->end - 1]) ||
		    !seglcd_is_letter(chars[number->end]))
			return true;

	return false;
}

bool seglcd_has_several_numbers(const u8 *chars, unsigned int len)
{
	struct seglcd_span number = {};

	if (!seglcd_number_next_strict(chars, len, &number))
		return false;

	return seglcd_number_next_strict(chars, len, &number);
}

/* Return whether cutting the text just before index @pos would cut a number in two. */
bool seglcd_splits_number(const u8 *chars, unsigned int len, unsigned int pos)
{
	struct seglcd_span number = {};

	while (number.end <= pos)
		if (!seglcd_number_next_strict(chars, len, &number))
			return false;

	return number.first < pos;
}
