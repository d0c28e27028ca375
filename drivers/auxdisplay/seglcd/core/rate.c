// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD text: rates, as users write them */
#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/limits.h>
#include <linux/types.h>
#include <linux/units.h>

#include "parse.h"

/*
 * Parse a decimal number of hertz, with or without a newline, into microhertz.
 * It is rounded up, so that only zero gives zero.
 */
int seglcd_parse_hz(const char *text, u64 *uhz)
{
	u32 fraction = 0, weight = MICRO;
	bool digits = false, rest = false;
	u64 whole = 0;

	for (; isdigit(*text); text++) {
		digits = true;
		whole = whole * 10 + (*text - '0');
		if (whole > U32_MAX)
			return -EINVAL;
	}

	if (*text == '.') {
		for (text++; isdigit(*text); text++) {
			digits = true;
			weight /= 10;
			fraction += (*text - '0') * weight;
			rest |= !weight && *text != '0';
		}
	}

	if (*text == '\n')
		text++;
	if (!digits || *text)
		return -EINVAL;

	*uhz = whole * MICRO + fraction + rest;

	return 0;
}
