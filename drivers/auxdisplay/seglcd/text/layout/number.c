// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD text: numbers and their units, worked on as decimal digits */
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

#define SEGLCD_MAX_UNIT	4
#define SEGLCD_NAN_LEN	3

/* The number of characters from @low to @high in a row at @at, which moves on. */
static unsigned int seglcd_skip(const u8 **at, const u8 *end, u8 low, u8 high)
{
	const u8 *start = *at;

	while (*at < end && **at >= low && **at <= high)
		(*at)++;

	return *at - start;
}

/* The length of the "e" or "e-" at @at that leads to the digits of an exponent, or 0 */
static unsigned int seglcd_exponent_mark(const u8 *at, const u8 *end)
{
	unsigned int len;

	if (end - at < 2 || (*at != 'e' && *at != 'E'))
		return 0;

	len = 1 + seglcd_is_sign(at[1]);

	return at + len < end && seglcd_is_digit(at[len]) ? len : 0;
}

/* Is there "nan" or "inf" at @at? */
static bool seglcd_is_nan(const u8 *at, const u8 *end)
{
	const char *word = (const char *)at;

	return end - at >= SEGLCD_NAN_LEN && (!strncasecmp(word, "nan", SEGLCD_NAN_LEN) ||
					      !strncasecmp(word, "inf", SEGLCD_NAN_LEN));
}

/* Take a text apart. Return whether it is a reading, with only spaces around. */
bool seglcd_reading_parse(struct seglcd_reading *reading, const u8 *chars, unsigned int len)
{
	const u8 *end = chars + len;

	while (end > chars && end[-1] == ' ')
		end--;
	seglcd_skip(&chars, end, ' ', ' ');

	reading->sign = chars < end && seglcd_is_sign(*chars) ? *chars++ : 0;
	reading->whole = chars;
	if (!seglcd_skip(&chars, end, '0', '9') && seglcd_is_nan(chars, end) &&
	    (chars + SEGLCD_NAN_LEN == end || chars[SEGLCD_NAN_LEN] == ' '))
		chars += SEGLCD_NAN_LEN;
	reading->whole_len = chars - reading->whole;
	reading->point = chars < end && seglcd_is_point(*chars) ? *chars++ : 0;
	reading->decimals = chars;
	reading->decimals_len = seglcd_skip(&chars, end, '0', '9');
	reading->exponent = chars;
	chars += seglcd_exponent_mark(chars, end);
	seglcd_skip(&chars, end, '0', '9');
	reading->exponent_len = chars - reading->exponent;
	reading->gap = seglcd_skip(&chars, end, ' ', ' ');
	reading->unit = chars;
	reading->unit_len = end - chars;

	for (; chars < end; chars++)
		if (seglcd_is_digit(*chars))
			return false;

	return reading->whole_len + reading->decimals_len &&
	       reading->unit_len <= SEGLCD_MAX_UNIT;
}

/* Add one to the last of some digits. Return whether the first overflowed. */
static bool seglcd_round_up(u8 *digits, unsigned int len)
{
	while (len--) {
		if (seglcd_is_point(digits[len]))
			continue;
		if (digits[len]++ != '9')
			return false;
		digits[len] = '0';
	}

	return true;
}

static bool seglcd_is_zero(const u8 *digits, unsigned int len)
{
	while (len--)
		if (digits[len] > '0')
			return false;

	return true;
}

/**
 * seglcd_reading_format() - put a reading together again, perhaps shorter
 * @reading: as parsed
 * @decimals: SEGLCD_AS_WRITTEN, or how many to round to, half away from zero;
 *	no more than it has
 * @gap: spaces to put before the unit
 * @out: for the result
 * @room: its size
 *
 * Return: the length, or 0 if there may not be room.
 */
unsigned int seglcd_reading_format(const struct seglcd_reading *reading,
				   unsigned int decimals, unsigned int gap,
				   u8 *out, unsigned int room)
{
	bool rounds = decimals != SEGLCD_AS_WRITTEN;
	/* Past the places of a sign and a carry */
	u8 *start = out + 2, *end = start;

	if (!rounds)
		decimals = reading->decimals_len;
	if (3 + reading->whole_len + decimals + reading->exponent_len + gap +
	    reading->unit_len > room)
		return 0;

	memcpy(end, reading->whole, reading->whole_len);
	end += reading->whole_len;
	if (rounds ? decimals : reading->point)
		*end++ = reading->point;
	memcpy(end, reading->decimals, decimals);
	end += decimals;

	if (decimals < reading->decimals_len && reading->decimals[decimals] >= '5' &&
	    seglcd_round_up(start, end - start))
		*--start = '1';
	if (start == end)
		*--start = '0';
	if (reading->sign && !(rounds && seglcd_is_zero(start, end - start)))
		*--start = reading->sign;

	memcpy(end, reading->exponent, reading->exponent_len);
	end += reading->exponent_len;
	memset(end, ' ', gap);
	memcpy(end + gap, reading->unit, reading->unit_len);
	end += gap + reading->unit_len;
	memmove(out, start, end - start);

	return end - start;
}

/* Where a number or a time that starts at @pos ends; @pos if there is none. */
static unsigned int seglcd_figures_end(const u8 *chars, unsigned int len, unsigned int pos)
{
	unsigned int mark, point, end = pos + seglcd_is_sign(chars[pos]);

	if (!seglcd_figure_at(chars, len, end))
		return pos;

	for (;; end += point + mark) {
		while (seglcd_figure_at(chars, len, end) || seglcd_time_colon_at(chars, len, end))
			end++;

		point = end < len && seglcd_is_point(chars[end]);
		mark = seglcd_exponent_mark(chars + end + point, chars + len);
		if (!mark)
			return end;
	}
}

/* Likewise for what stands for a number: nan, inf, or dashes as in --.- */
static unsigned int seglcd_stand_in_end(const u8 *chars, unsigned int len, unsigned int pos)
{
	unsigned int next = pos + (chars[pos] == '-' || chars[pos] == '+'), end = pos;

	if (pos && (seglcd_is_letter(chars[pos - 1]) || seglcd_is_digit(chars[pos - 1])))
		return pos;

	if (seglcd_is_nan(chars + next, chars + len))
		return next + SEGLCD_NAN_LEN;

	next = pos;
	while (next < len && chars[next] == '-' && !seglcd_figure_at(chars, len, next + 1)) {
		end = ++next;
		if (next < len && (seglcd_is_point(chars[next]) || seglcd_is_colon(chars[next])))
			next++;
	}

	return end;
}

/*
 * Move a span on to the next number, and return whether there is one. A sign and
 * an exponent are part of their number, and a time is one whole.
 */
bool seglcd_number_next(const u8 *chars, unsigned int len, struct seglcd_span *number)
{
	unsigned int pos, end;

	for (pos = number->end; pos < len; pos++) {
		end = seglcd_figures_end(chars, len, pos);
		if (end == pos)
			end = seglcd_stand_in_end(chars, len, pos);

		if (end > pos) {
			*number = (struct seglcd_span) { pos, end };
			return true;
		}
	}

	return false;
}

/* The same, but without the "inf" of "info", which is a number only before a symbol. */
static bool seglcd_number_next_whole(const u8 *chars, unsigned int len, struct seglcd_span *number)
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

	if (!seglcd_number_next_whole(chars, len, &number))
		return false;

	return seglcd_number_next_whole(chars, len, &number);
}

/* Would a cut just before @pos leave parts of a number on both sides? */
bool seglcd_splits_number(const u8 *chars, unsigned int len, unsigned int pos)
{
	struct seglcd_span number = {};

	while (number.end <= pos)
		if (!seglcd_number_next_whole(chars, len, &number))
			return false;

	return number.first < pos;
}
