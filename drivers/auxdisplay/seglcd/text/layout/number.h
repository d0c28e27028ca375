/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: numbers and their units */
#ifndef _SEGLCD_NUMBER_H
#define _SEGLCD_NUMBER_H

#include <linux/limits.h>
#include <linux/types.h>

#include "chars.h"

/* In place of a number of decimals */
#define SEGLCD_AS_WRITTEN	UINT_MAX

/**
 * struct seglcd_reading - a text that is one number, perhaps with a unit
 * @sign: its sign, or 0
 * @point: its point, or 0
 * @whole: the digits before the point, or the word nan or inf
 * @whole_len: how many
 * @decimals: the digits after it
 * @decimals_len: how many
 * @exponent: what follows them, as e-05 does
 * @exponent_len: its length, or 0
 * @gap: spaces before the unit
 * @unit: the unit
 * @unit_len: its length
 */
struct seglcd_reading {
	u8 sign;
	u8 point;
	const u8 *whole;
	unsigned int whole_len;
	const u8 *decimals;
	unsigned int decimals_len;
	const u8 *exponent;
	unsigned int exponent_len;
	unsigned int gap;
	const u8 *unit;
	unsigned int unit_len;
};

bool seglcd_reading_parse(struct seglcd_reading *reading, const u8 *chars, unsigned int len);
unsigned int seglcd_reading_format(const struct seglcd_reading *reading,
				   unsigned int decimals, unsigned int gap,
				   u8 *out, unsigned int room);
bool seglcd_number_next(const u8 *chars, unsigned int len, struct seglcd_span *number);
bool seglcd_has_several_numbers(const u8 *chars, unsigned int len);
bool seglcd_splits_number(const u8 *chars, unsigned int len, unsigned int pos);

#endif /* _SEGLCD_NUMBER_H */
