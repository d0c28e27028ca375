// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: recognising thousands separators
 *
 * seglcd_decode() drops the thousands separators from a text, because they would light
 * decimal points. Both "." and "," can be either a separator or a decimal point, so
 * this file reports a separator only where no other meaning is likely:
 *
 *	1,234.5		"," is a separator, because "." follows as the decimal point
 *	1.234,5		"." is a separator, because "," follows as the decimal point
 *	1,234,567	"," is a separator, because it occurs more than once
 *	1,234		"," is a decimal point
 *	192.168.100.200	every "." is kept, because the text may be an IP address
 */
#include <linux/ctype.h>
#include <linux/types.h>

#include "layout.h"

/* The number of numerals in a group of thousands */
#define SEGLCD_GROUP_LEN	3

static bool seglcd_is_separator(u8 c)
{
	return c == '.' || c == ',';
}

/* Return how many numerals follow the "." or "," at @pos, or 0 if @pos holds neither. */
static unsigned int seglcd_numerals_after(const u8 *text, unsigned int len, unsigned int pos)
{
	unsigned int end = pos + 1;

	if (pos >= len || !seglcd_is_separator(text[pos]))
		return 0;

	while (end < len && isdigit(text[end]))
		end++;

	return end - pos - 1;
}

/*
 * Check whether the "." or "," at @pos is the first thousands separator of a number. If
 * so, return the index just after the number's last group of three numerals. Otherwise
 * return 0.
 */
unsigned int seglcd_thousands_end(const u8 *text, unsigned int len, unsigned int pos)
{
	unsigned int decimals, groups = 0, first = pos;
	u8 separator = text[pos];

	/* The number must begin with one to three numerals, with no "." or "," before them. */
	while (first && isdigit(text[first - 1]) && pos - first <= SEGLCD_GROUP_LEN)
		first--;
	if (first == pos || pos - first > SEGLCD_GROUP_LEN ||
	    (first && seglcd_is_separator(text[first - 1])))
		return 0;

	while (seglcd_numerals_after(text, len, pos) == SEGLCD_GROUP_LEN &&
	       text[pos] == separator) {
		pos += 1 + SEGLCD_GROUP_LEN;
		groups++;
	}

	/* Without decimals, accept only two or more commas, as in 1,234,567. */
	decimals = seglcd_numerals_after(text, len, pos);
	if (!decimals)
		return groups > 1 && separator == ',' ? pos : 0;

	/* The decimal point must differ from the separator, and nothing like ".5" may follow. */
	if (!groups || text[pos] == separator ||
	    seglcd_numerals_after(text, len, pos + 1 + decimals))
		return 0;

	return pos;
}
