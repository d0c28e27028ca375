/* SPDX-License-Identifier: GPL-2.0-only */
/* ROHM BU9796A and related chips: what the two buses share */
#ifndef _BU9796_H
#define _BU9796_H

#include <linux/types.h>

struct seglcd_bus;

/**
 * struct bu9796_chip - one part of the family
 * @columns: segment outputs
 * @wraps: its data sheet says that data past the last column goes to the first
 */
struct bu9796_chip {
	u8 columns;
	bool wraps;
};

int bu9796_probe(const struct seglcd_bus *bus, const struct bu9796_chip *chip);

#endif /* _BU9796_H */
