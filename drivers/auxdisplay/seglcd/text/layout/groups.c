// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: thousands separators
 *
 * A mark separates groups only where it cannot be a decimal point: in 1,234.5,
 * in 1.234,5 and in 1,234,567. So 1,234 stays a decimal, and 192.168.100.200
 * keeps its points.
 */
#include <linux/ctype.h>
#include <linux/types.h>

#include "layout.h"

#define SEGLCD_GROUP	3

static bool seglcd_is_separator(u8 c)
{
	return c == '.' || c == ',';
}

/* The number of digits after a separator at @pos; 0 if there is none. */
static unsigned int seglcd_digits_after(const u8 *text, unsigned int len, unsigned int pos)
{
	unsigned int end = pos + 1;

	if (pos >= len || !seglcd_is_separator(text[pos]))
		return 0;

	while (end < len && isdigit(text[end]))
		end++;

	return end - pos - 1;
}

/* If the byte at @pos is a number's first group mark, return where its groups end; else 0. */
unsigned int seglcd_groups_end(const u8 *text, unsigned int len, unsigned int pos)
{
	unsigned int decimals, groups = 0, first = pos;
	u8 mark = text[pos];

	while (first && isdigit(text[first - 1]) && pos - first <= SEGLCD_GROUP)
		first--;
	if (first == pos || pos - first > SEGLCD_GROUP ||
	    (first && seglcd_is_separator(text[first - 1])))
		return 0;

	while (seglcd_digits_after(text, len, pos) == SEGLCD_GROUP && text[pos] == mark) {
		pos += 1 + SEGLCD_GROUP;
		groups++;
	}

	decimals = seglcd_digits_after(text, len, pos);
	if (!decimals)
		return groups > 1 && mark == ',' ? pos : 0;

	if (!groups || text[pos] == mark || seglcd_digits_after(text, len, pos + 1 + decimals))
		return 0;

	return pos;
}
