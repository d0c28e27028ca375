// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: parsing the rate that a user writes to the sysfs file "blink" */
#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/limits.h>
#include <linux/types.h>
#include <linux/units.h>

#include "parse.h"

/*
 * Parse a decimal number of hertz, with an optional final newline, and store it in @uhz as
 * microhertz. Return 0 or -EINVAL.
 *
 * The result is rounded up, so that a tiny rate is not mistaken for zero, which means
 * "off". For example, "1.5" gives 1500000, and "0.0000001" gives 1.
 */
int seglcd_parse_hz(const char *text, u64 *uhz)
{
	u32 fraction = 0, weight = MICRO;
	bool has_digits = false, round_up = false;
	u64 whole = 0;

	for (; isdigit(*text); text++) {
		has_digits = true;
		whole = whole * 10 + (*text - '0');
		if (whole > U32_MAX)
			return -EINVAL;
	}

	if (*text == '.') {
		for (text++; isdigit(*text); text++) {
			has_digits = true;
			/* The weight in microhertz reaches 0 after the sixth decimal place. */
			weight /= 10;
			fraction += (*text - '0') * weight;
			round_up |= !weight && *text != '0';
		}
	}

	if (*text == '\n')
		text++;
	if (!has_digits || *text)
		return -EINVAL;

	*uhz = whole * MICRO + fraction + round_up;

	return 0;
}
